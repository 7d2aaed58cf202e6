//! Edges that lie in no perfect matching.
//!
//! Fix one perfect matching. Any other differs from it along alternating cycles, and such a cycle is a directed cycle
//! of the arcs u -> mate(v), one for each edge uv. So uv is useless unless u and mate(v) are strongly connected. In a
//! bipartite graph this finds every useless edge and leaves the Dulmage-Mendelsohn blocks. In any graph it isolates
//! the edges that leaves force, however long the chain.
//!
//! A bridge is on no cycle, so it is in every perfect matching or in none.

use super::{SEARCH_NANOS, bridges};
use crate::context::Context;
use crate::graph::Adjacency;
use crate::graph::matching::{NONE, maximum_matching};
use crate::memory::Table;
use crate::{Graph, Result};

/// The graph without the edges found useless, or `None` if it has no perfect matching. It must have no loops.
pub(crate) fn without_useless(graph: &Graph, cx: &mut Context) -> Result<Option<Graph>> {
    let adjacency = Adjacency::new(graph, &cx.budget)?;
    let mate = maximum_matching(&adjacency, cx)?;
    if mate.contains(&NONE) {
        return Ok(None);
    }
    let _copies = cx.budget.charge(2 * graph.bytes())?;
    let pruned = on_cycles(graph, &adjacency, &mate, cx)?;
    let mut adjacency = adjacency;
    if pruned.edges().len() < graph.edges().len() {
        adjacency = Adjacency::new(&pruned, &cx.budget)?;
    }

    let is_bridge = bridges(&adjacency, pruned.edges().len(), cx)?;
    let mut forced = Table::filled(mate.len(), false, &cx.budget)?;
    for (edge, _) in pruned.edges().iter().zip(&*is_bridge).filter(|&(e, &bridge)| bridge && mate[e.u as usize] == e.v)
    {
        (forced[edge.u as usize], forced[edge.v as usize]) = (true, true);
    }
    let before = pruned.edges().len();
    let pruned = { pruned }.filtered(|index, edge| {
        mate[edge.u as usize] == edge.v || !(is_bridge[index] || forced[edge.u as usize] || forced[edge.v as usize])
    })?;
    if pruned.edges().len() == before {
        return Ok(Some(pruned));
    }
    on_cycles(&pruned, &Adjacency::new(&pruned, &cx.budget)?, &mate, cx).map(Some)
}

fn on_cycles(graph: &Graph, adjacency: &Adjacency, mate: &[u32], cx: &mut Context) -> Result<Graph> {
    let component = strong_components(adjacency, mate, cx)?;
    graph.filtered(|_, edge| component[edge.u as usize] == component[mate[edge.v as usize] as usize])
}

/// Tarjan's algorithm on the arcs u -> mate(v). Equal labels mean the same component.
fn strong_components(adjacency: &Adjacency, mate: &[u32], cx: &mut Context) -> Result<Table<u32>> {
    /// Finished components are labelled from here up, above every visiting time, so that they lower nothing.
    const FINISHED: u32 = 1 << 31;
    struct Visit {
        vertex: u32,
        time: u32,
        next: u32,
    }
    let mut low = Table::filled(mate.len(), 0u32, &cx.budget)?;
    let (mut path, mut open) = (Table::<Visit>::new(&cx.budget), Table::new(&cx.budget));
    let mut time = 0;
    for root in 0..mate.len() as u32 {
        let mut enter = Some(root).filter(|&root| low[root as usize] == 0);
        loop {
            cx.tick(SEARCH_NANOS)?;
            if let Some(vertex) = enter.take() {
                time += 1;
                low[vertex as usize] = time;
                path.push(Visit { vertex, time, next: 0 })?;
                open.push(vertex)?;
            }
            let Some(visit) = path.last_mut() else { break };
            let vertex = visit.vertex as usize;
            if let Some(link) = adjacency.links(vertex).get(visit.next as usize) {
                // An arc to a new vertex is looked at again when that vertex returns.
                let target = mate[link.to as usize];
                if low[target as usize] == 0 {
                    enter = Some(target);
                } else {
                    low[vertex] = low[vertex].min(low[target as usize]);
                    visit.next += 1;
                }
                continue;
            }
            if low[vertex] == visit.time {
                while low[vertex] < FINISHED {
                    low[open.pop().expect("a root is open until it is labelled") as usize] = FINISHED + visit.time;
                }
            }
            path.pop();
        }
    }
    Ok(low)
}
