//! The coarse Dulmage-Mendelsohn split of a wide matrix.
//!
//! Match every row. The rows that no alternating path from a free column reaches have as many columns between them as
//! they are many. They use those columns up in every injection, so the other rows' entries there are useless.

use super::EDGE_NANOS;
use crate::context::Context;
use crate::graph::Adjacency;
use crate::graph::matching::{NONE, maximum_matching};
use crate::memory::Table;
use crate::{Graph, Result};

/// The graph without those entries, or `None` if its first `rows` vertices cannot all be matched.
pub(crate) fn without_crowding(graph: &Graph, rows: usize, cx: &mut Context) -> Result<Option<Graph>> {
    let adjacency = Adjacency::new(graph, &cx.budget)?;
    let mate = maximum_matching(&adjacency, cx)?;
    if mate[..rows].contains(&NONE) {
        return Ok(None);
    }
    let mut reached = Table::collect(mate.iter().map(|&mate| mate == NONE), &cx.budget)?;
    let mut columns = Table::collect((rows..mate.len()).filter(|&column| reached[column]), &cx.budget)?;
    while let Some(column) = columns.pop() {
        cx.tick(EDGE_NANOS * adjacency.degree(column) as u64)?;
        for row in adjacency.neighbours(column) {
            if !core::mem::replace(&mut reached[row], true) {
                reached[mate[row] as usize] = true;
                columns.push(mate[row] as usize)?;
            }
        }
    }
    graph.filtered(|_, edge| reached[edge.u as usize] == reached[edge.v as usize]).map(Some)
}
