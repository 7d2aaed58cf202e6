//! What a method is asked to compute.

use alloc::sync::Arc;

use crate::memory::{Budget, Charge};
use crate::{Graph, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// One number: the sum over perfect matchings of the product of their weights.
    Matchings,
    /// One number: the same over the matchings that cover the first `rows` vertices. Each edge joins one of those to
    /// one of the others, which are more numerous. This is a rectangular permanent.
    Injections { rows: u32 },
    /// Entry k: the same over the matchings of k edges.
    MatchingSizes,
    /// Entry k: the number of cuts of weight k plus the sum of the negative weights, each cut counted once. So a
    /// negative edge adds its magnitude to k where it is not cut. The magnitudes have a sum below 2^31.
    Cuts,
    /// Entry k: the number of words of weight k in a binary linear code. The first `rows` vertices are its
    /// generators, perhaps dependent, the others its positions, and an edge is a 1.
    Codewords { rows: u32 },
}

impl Goal {
    /// Whether a graph is of the kind that this goal promises its methods.
    pub(crate) fn admits(self, graph: &Graph) -> bool {
        let edges = graph.edges();
        let across = |rows: u32| edges.iter().all(|edge| (edge.u < rows) != (edge.v < rows));
        match self {
            Self::Matchings | Self::MatchingSizes => true,
            Self::Injections { rows } => 2 * (rows as u64) < graph.vertex_count() as u64 && across(rows),
            Self::Cuts => graph.magnitude() < 1 << 31,
            Self::Codewords { rows } => {
                rows as usize <= graph.vertex_count() && across(rows) && edges.iter().all(|edge| edge.weight == 1)
            }
        }
    }
}

pub(crate) struct Problem {
    pub goal: Goal,
    /// No loops, and edges sorted with `u < v`. Parallel edges remain only where their sum would pass 64 bits.
    /// It may be empty, disconnected or of odd order, and have isolated vertices.
    pub graph: Graph,
    /// If given, from 1 to 2^63: any result congruent to the true one will do.
    pub modulus: Option<u64>,
    _charge: Charge,
}

impl Problem {
    pub(crate) fn new(goal: Goal, mut graph: Graph, modulus: Option<u64>, budget: &Budget) -> Result<Arc<Self>> {
        let _charge = budget.charge(graph.bytes())?;
        graph.simplify();
        Ok(Arc::new(Self { goal, graph, modulus, _charge }))
    }
}
