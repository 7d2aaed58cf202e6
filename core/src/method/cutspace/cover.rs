//! A small vertex cover: the vertices whose subsets are enumerated. The others form an independent set, and each one
//! more of those halves the subsets.

use crate::context::Context;
use crate::graph::{Adjacency, Components};
use crate::memory::Table;
use crate::sort::heapsort;
use crate::{Graph, Result};

/// The vertices of a cover, rising. A search for a smaller one takes at most `effort(its size)` nanoseconds.
pub(super) fn small_cover(
    graph: &Graph,
    adjacency: &Adjacency,
    effort: impl Fn(usize) -> f64,
    cx: &mut Context,
) -> Result<Table<u32>> {
    let order = graph.vertex_count();
    let mut by_degree = Table::collect(0..order as u32, &cx.budget)?;
    heapsort(&mut by_degree, |&vertex| (adjacency.degree(vertex as usize), vertex));
    let mut covers = Table::filled(order, false, &cx.budget)?;
    for &vertex in by_degree.iter() {
        cx.tick(20)?;
        if !covers[vertex as usize] {
            adjacency.neighbours(vertex as usize).for_each(|neighbour| covers[neighbour] = true);
        }
    }

    // In a bipartite component, either side may beat the greedy choice.
    let components = Components::new(graph, &cx.budget)?;
    let mut sizes = Table::filled(components.count(), [0u32; 3], &cx.budget)?;
    let choices = |vertex: usize, greedy: bool| [!components.side[vertex], components.side[vertex], greedy];
    for (vertex, &label) in components.label.iter().enumerate() {
        let sizes = sizes[label as usize].iter_mut();
        sizes.zip(choices(vertex, covers[vertex])).for_each(|(size, covers)| *size += u32::from(covers));
    }
    for (vertex, &label) in components.label.iter().enumerate() {
        if components.bipartite[label as usize] {
            let best = (0..3).min_by_key(|&choice| sizes[label as usize][choice]).unwrap_or(0);
            covers[vertex] = choices(vertex, covers[vertex])[best];
        }
    }

    if order <= 128 && !components.is_bipartite() {
        let start = (0..order).filter(|&vertex| !covers[vertex]).fold(0, |set, vertex| set | 1 << vertex);
        let independent = improved(adjacency, start, effort, cx)?;
        covers.iter_mut().enumerate().for_each(|(vertex, covers)| *covers = independent >> vertex & 1 == 0);
    }
    Table::collect((0..order as u32).filter(|&vertex| covers[vertex as usize]), &cx.budget)
}

/// A random walk on independent sets: a vertex enters if it displaces at most one, and now and then if two.
fn improved(adjacency: &Adjacency, mut set: u128, effort: impl Fn(usize) -> f64, cx: &mut Context) -> Result<u128> {
    const ROUND: u32 = 256;
    const ROUND_NANOS: u32 = 12 * ROUND;
    const MAX_ROUNDS: u32 = 4096;
    let order = adjacency.vertex_count();
    let masks = (0..order).map(|vertex| adjacency.neighbours(vertex).fold(0u128, |mask, other| mask | 1 << other));
    let neighbours = Table::collect(masks, &cx.budget)?;
    let (mut rng, mut best) = (fastrand::Rng::with_seed(0), set);
    for round in 1..=MAX_ROUNDS {
        if f64::from(round * ROUND_NANOS) > effort(order - best.count_ones() as usize) {
            break;
        }
        cx.tick(ROUND_NANOS.into())?;
        for _ in 0..ROUND {
            let vertex = rng.u32(..order as u32);
            let displaced = set & neighbours[vertex as usize];
            if displaced.count_ones() <= 1 + u32::from(rng.u8(..) < 2) {
                set = set ^ displaced | 1 << vertex;
                best = core::cmp::max_by_key(set, best, |set| set.count_ones());
            }
        }
    }
    Ok(best)
}
