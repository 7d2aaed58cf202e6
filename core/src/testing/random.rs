//! Seeded random graphs.

use fastrand::Rng;
use num_bigint::{BigInt, Sign};

use crate::{Graph, Rational, RationalGraph};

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

/// Kinds of exact value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Values {
    /// Integers of up to so many words of 32 bits, often all ones.
    Long(usize),
    /// Around the ends of the 64-bit range, where the codes of a palette are.
    Borderline,
    /// With up to 25 places, and an exponent.
    Decimal,
    /// With parts below 12, so that sums often cancel.
    Simple,
    /// With long parts.
    Fraction,
    /// Any of those, or 1.
    Mixed,
}

impl Values {
    pub(crate) const ALL: [Self; 6] =
        [Self::Long(6), Self::Borderline, Self::Decimal, Self::Simple, Self::Fraction, Self::Mixed];

    pub(crate) fn draw(self, rng: &mut Rng) -> Rational {
        let sign = [Sign::Minus, Sign::Plus][rng.usize(..2)];
        let mut long = |words: usize| {
            let words = rng.usize(1..=words);
            BigInt::new(sign, (0..words).map(|_| if rng.bool() { u32::MAX } else { rng.u32(1..) }).collect())
        };
        match self {
            Self::Long(words) => long(words).into(),
            Self::Fraction => Rational::new(long(3), long(3).magnitude().clone().into()).unwrap(),
            Self::Decimal => Rational::new(long(2), BigInt::from(10).pow(rng.u32(..25))).unwrap(),
            Self::Borderline => (BigInt::from_biguint(sign, (1u64 << 63).into()) + rng.i64(-3..=3)).into(),
            Self::Simple => Rational::new(rng.i64(-3..=3).into(), rng.i64(1..12).into()).unwrap(),
            Self::Mixed if rng.bool() => 1.into(),
            Self::Mixed => Self::ALL[rng.usize(..5)].draw(rng),
        }
    }

    /// The graph with a value for each of its weights: the same for equal ones if `keeps_equal`, so that twins stay.
    pub(crate) fn on(self, graph: &Graph, keeps_equal: bool, rng: &mut Rng) -> RationalGraph {
        let (mut weighted, salt) = (RationalGraph::new(graph.vertex_count()).unwrap(), rng.u64(..));
        for edge in graph.edges() {
            let value =
                self.draw(&mut if keeps_equal { Rng::with_seed(salt ^ edge.weight as u64) } else { rng.fork() });
            weighted.add_edge(edge.u as usize, edge.v as usize, value).unwrap();
        }
        weighted
    }
}
