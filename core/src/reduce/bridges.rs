//! Bridges, by depth-first search: a tree edge is one when nothing below it reaches above it.

use super::SEARCH_NANOS;
use crate::Result;
use crate::context::Context;
use crate::graph::{Adjacency, Link};
use crate::memory::Table;

/// For each edge, whether it is on no cycle.
pub(crate) fn bridges(adjacency: &Adjacency, edges: usize, cx: &mut Context) -> Result<Table<bool>> {
    struct Visit {
        by: Link,
        low: u32,
        next: u32,
    }
    let mut is_bridge = Table::filled(edges, false, &cx.budget)?;
    let mut entered = Table::filled(adjacency.vertex_count(), 0u32, &cx.budget)?;
    let mut path = Table::new(&cx.budget);
    let mut time = 0;
    for root in 0..adjacency.vertex_count() {
        let mut enter = (entered[root] == 0).then_some(Link { to: root as u32, edge: u32::MAX });
        loop {
            cx.tick(SEARCH_NANOS)?;
            if let Some(by) = enter.take() {
                time += 1;
                entered[by.to as usize] = time;
                path.push(Visit { by, low: time, next: 0 })?;
            }
            let Some(visit) = path.last_mut() else { break };
            if let Some(&link) = adjacency.links(visit.by.to as usize).get(visit.next as usize) {
                visit.next += 1;
                match entered[link.to as usize] {
                    0 => enter = Some(link),
                    earlier if link.edge != visit.by.edge => visit.low = visit.low.min(earlier),
                    _ => {}
                }
                continue;
            }
            let (by, low) = (visit.by, visit.low);
            path.pop();
            if let Some(parent) = path.last_mut() {
                parent.low = parent.low.min(low);
                is_bridge[by.edge as usize] = low == entered[by.to as usize];
            }
        }
    }
    Ok(is_bridge)
}
