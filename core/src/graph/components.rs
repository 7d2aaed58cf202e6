//! Connected components and a two-colouring, from one union-find pass that tracks the parity of each path.

use super::Graph;
use crate::Result;
use crate::context::Context;
use crate::memory::{Budget, Table};

pub(crate) struct Components {
    /// The component of each vertex, numbered in the order of their first vertices.
    pub label: Table<u32>,
    /// The side of each vertex, where its component is bipartite. A component's first vertex has `false`.
    pub side: Table<bool>,
    /// For each component, whether it has no odd cycle other than loops.
    pub bipartite: Table<bool>,
}

impl Components {
    pub(crate) fn new(graph: &Graph, budget: &Budget) -> Result<Self> {
        Self::find(graph, budget, || Ok(()))
    }

    /// The same, for a graph so large that the search must be able to stop.
    pub(crate) fn watched(graph: &Graph, cx: &mut Context) -> Result<Self> {
        Self::find(graph, &cx.budget.clone(), || cx.tick(20))
    }

    /// Calls `tick` for each edge and vertex that a pass visits.
    fn find(graph: &Graph, budget: &Budget, mut tick: impl FnMut() -> Result<()>) -> Result<Self> {
        let vertices = graph.vertex_count();
        // Until the last loop, `label` is a parent, never above its child, and `side` is relative to that parent.
        let mut label = Table::collect(0..vertices as u32, budget)?;
        let mut side = Table::filled(vertices, false, budget)?;
        for edge in graph.edges() {
            tick()?;
            let (u, u_side) = root(&mut label, &mut side, edge.u as usize);
            let (v, v_side) = root(&mut label, &mut side, edge.v as usize);
            if u != v {
                label[u.max(v)] = u.min(v) as u32;
                side[u.max(v)] = u_side == v_side;
            }
        }
        let mut count = 0;
        for vertex in 0..vertices {
            tick()?;
            let parent = label[vertex] as usize;
            if parent == vertex {
                label[vertex] = count;
                count += 1;
            } else {
                label[vertex] = label[parent];
                side[vertex] ^= side[parent];
            }
        }
        let mut bipartite = Table::filled(count as usize, true, budget)?;
        for edge in graph.edges() {
            tick()?;
            if edge.u != edge.v && side[edge.u as usize] == side[edge.v as usize] {
                bipartite[label[edge.u as usize] as usize] = false;
            }
        }
        Ok(Self { label, side, bipartite })
    }

    pub(crate) fn count(&self) -> usize {
        self.bipartite.len()
    }

    pub(crate) fn is_bipartite(&self) -> bool {
        self.bipartite.iter().all(|&bipartite| bipartite)
    }
}

/// The root of `vertex`, and whether they are on different sides. Halves the path on the way.
fn root(parent: &mut [u32], side: &mut [bool], mut vertex: usize) -> (usize, bool) {
    let mut differs = false;
    while parent[vertex] as usize != vertex {
        let above = parent[vertex] as usize;
        side[vertex] ^= side[above];
        parent[vertex] = parent[above];
        differs ^= side[vertex];
        vertex = parent[vertex] as usize;
    }
    (vertex, differs)
}

#[cfg(test)]
mod tests {
    use crate::testing::{Weights, random_graph, seeded};
    use alloc::vec::Vec;

    #[test]
    fn labels_and_sides_agree_with_brute_force() {
        for mut rng in seeded(300) {
            let n = rng.usize(0..9);
            let graph = random_graph(&mut rng, n, 0.25, Weights::Unit);
            let mut least: Vec<usize> = (0..n).collect();
            for edge in (0..n).flat_map(|_| graph.edges()) {
                let low = least[edge.u as usize].min(least[edge.v as usize]);
                (least[edge.u as usize], least[edge.v as usize]) = (low, low);
            }
            let label = graph.components().unwrap();
            assert!((0..n).all(|u| (0..n).all(|v| label[u].cmp(&label[v]) == least[u].cmp(&least[v]))));

            let splits = |side: &dyn Fn(u32) -> bool| graph.edges().iter().all(|e| side(e.u) != side(e.v));
            match graph.bipartition().unwrap() {
                Some(side) => assert!(splits(&|v| side[v as usize])),
                None => assert!((0..1u32 << n).all(|mask| !splits(&|v| mask >> v & 1 == 1))),
            }
        }
    }
}
