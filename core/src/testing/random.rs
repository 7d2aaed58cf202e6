//! Seeded random graphs.

use fastrand::Rng;

use crate::Graph;

/// One generator for each seed below `count`.
pub(crate) fn seeded(count: u64) -> impl Iterator<Item = Rng> {
    (0..count).map(Rng::with_seed)
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Weights {
    Unit,
    /// 1 to 3.
    Positive,
    /// -9 to 9.
    Signed,
    /// Of either sign and any length.
    Wide,
    /// The ends of the 64-bit range.
    Extreme,
}

impl Weights {
    pub(crate) fn any(rng: &mut Rng) -> Self {
        [Self::Unit, Self::Positive, Self::Signed, Self::Wide, Self::Extreme][rng.usize(0..5)]
    }

    pub(crate) fn draw(self, rng: &mut Rng) -> i64 {
        match self {
            Self::Unit => 1,
            Self::Positive => rng.i64(1..=3),
            Self::Signed => rng.i64(-9..=9),
            Self::Wide => rng.i64(..) >> rng.u32(0..64),
            Self::Extreme => [i64::MIN, i64::MIN + 1, i64::MAX, i64::MAX][rng.usize(0..4)],
        }
    }
}

/// Each pair gets `density` edges on average: above 1, some are parallel.
fn random(
    rng: &mut Rng,
    n: usize,
    pairs: impl Iterator<Item = (usize, usize)>,
    density: f64,
    weights: Weights,
) -> Graph {
    let mut graph = Graph::new(n).unwrap();
    for (u, v) in pairs {
        for _ in 0..(density + rng.f64()) as usize {
            graph.add_edge(u, v, weights.draw(rng)).unwrap();
        }
    }
    graph
}

pub(crate) fn random_graph(rng: &mut Rng, n: usize, density: f64, weights: Weights) -> Graph {
    random(rng, n, (0..n).flat_map(|v| (0..v).map(move |u| (u, v))), density, weights)
}

/// The same graph with none, some or all of its weights negated.
pub(crate) fn with_signs(rng: &mut Rng, graph: &Graph) -> Graph {
    let share = 1.2 * rng.f64() - 0.1;
    let mut signed = |weight: i64| if rng.f64() < share { -weight } else { weight };
    let edges = graph.edges().iter().map(|edge| (edge.u as usize, edge.v as usize, signed(edge.weight)));
    Graph::from_weighted_edges(graph.vertex_count(), edges).unwrap()
}

/// The rows are the first vertices.
pub(crate) fn random_bipartite(rng: &mut Rng, rows: usize, columns: usize, density: f64, weights: Weights) -> Graph {
    let pairs = (0..rows).flat_map(|u| (rows..rows + columns).map(move |v| (u, v)));
    random(rng, rows + columns, pairs, density, weights)
}
