//! The seeded graphs of the workloads.

use alloc::vec::Vec;

use fastrand::Rng;

use crate::Graph;
use crate::testing::{Weights, random_bipartite, random_graph};

fn rng() -> Rng {
    Rng::with_seed(1)
}

pub(super) fn dense(vertices: usize, density: f64) -> Graph {
    random_graph(&mut rng(), vertices, density, Weights::Unit)
}

/// A matrix of zeros and ones.
pub(super) fn bipartite(rows: usize, columns: usize, density: f64) -> Graph {
    random_bipartite(&mut rng(), rows, columns, density, Weights::Unit)
}

/// A box with these sides.
pub(super) fn lattice(sides: &[usize]) -> Graph {
    let (cells, mut stride, mut edges) = (sides.iter().product(), 1, Vec::new());
    for &side in sides {
        edges.extend((0..cells).filter(|cell| cell / stride % side + 1 < side).map(|cell| (cell, cell + stride)));
        stride *= side;
    }
    Graph::from_edges(cells, edges).unwrap()
}

/// A board with a diagonal in each square: planar, and not bipartite.
pub(super) fn triangular(width: usize, height: usize) -> Graph {
    let mut graph = lattice(&[width, height]);
    for cell in (0..width * (height - 1)).filter(|cell| (cell + 1) % width != 0) {
        graph.add_edge(cell, cell + width + 1, 1).unwrap();
    }
    graph
}

/// The union of so many random perfect matchings, between two sides or among all vertices.
pub(super) fn regular(vertices: usize, degree: usize, is_bipartite: bool) -> Graph {
    let (mut rng, mut order, mut edges) = (rng(), Vec::from_iter(0..vertices), Vec::new());
    for _ in 0..degree {
        rng.shuffle(&mut order[if is_bipartite { vertices / 2 } else { 0 }..]);
        edges.extend((0..vertices / 2).map(|pair| (order[pair], order[vertices / 2 + pair])));
    }
    Graph::from_edges(vertices, edges).unwrap()
}

/// A binary tree of copies of a graph, each tied to its parent by so many random edges: thin as a tree, wide as a path.
pub(super) fn clusters(count: usize, cluster: &Graph, ties: usize) -> Graph {
    let (mut rng, size, mut edges) = (rng(), cluster.vertex_count(), Vec::new());
    for copy in 0..count {
        edges.extend(cluster.edges().iter().map(|edge| (copy * size + edge.u as usize, copy * size + edge.v as usize)));
        if copy > 0 {
            edges.extend(
                (0..ties).map(|_| ((copy - 1) / 2 * size + rng.usize(..size), copy * size + rng.usize(..size))),
            );
        }
    }
    Graph::from_edges(count * size, edges).unwrap()
}

/// Each vertex becomes as many twins as `class` says.
pub(super) fn blown_up(graph: &Graph, class: impl Fn(usize) -> usize) -> Graph {
    let first = |vertex: u32| (0..vertex as usize).map(&class).sum::<usize>();
    let mut larger = Graph::new(first(graph.vertex_count() as u32)).unwrap();
    for edge in graph.edges() {
        for u in first(edge.u)..first(edge.u + 1) {
            (first(edge.v)..first(edge.v + 1)).for_each(|v| larger.add_edge(u, v, edge.weight).unwrap());
        }
    }
    larger
}

/// The same edges, with random weights in this range.
pub(super) fn weighted(graph: Graph, weights: core::ops::RangeInclusive<i64>) -> Graph {
    let mut rng = rng();
    let edges = graph.edges().iter().map(|edge| (edge.u as usize, edge.v as usize, rng.i64(weights.clone())));
    Graph::from_weighted_edges(graph.vertex_count(), edges).unwrap()
}
