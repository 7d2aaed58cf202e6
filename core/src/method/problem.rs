//! What a method is asked to compute.

use alloc::sync::Arc;

use crate::arith::{Integer, Modulus, Multipliers};
use crate::context::Context;
use crate::memory::{Budget, Charge};
use crate::rational::Palette;
use crate::{Graph, RationalGraph, Result};

/// The longest result of a wide problem, and the longest denominator. Joining the primes and cancelling a fraction take
/// quadratic time, and here that is many minutes. The primes number 600,000 at most, and are all above 2^27.
pub(crate) const MAX_WIDE_BITS: u64 = 1 << 24;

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
    /// The integers that the weights of the graph are codes for. If there are any, the problem is *wide*: it is about
    /// matchings, and has no parallel edges and no modulus.
    pub palette: Palette,
    _charge: Charge,
}

impl Problem {
    pub(crate) fn new(goal: Goal, mut graph: Graph, modulus: Option<u64>, budget: &Budget) -> Result<Arc<Self>> {
        let _charge = budget.charge(graph.bytes())?;
        graph.simplify();
        Ok(Arc::new(Self { goal, graph, modulus, palette: Palette::default(), _charge }))
    }

    /// From a graph without loops or parallel edges, whose weights are the codes of integers. It is wide only if it has
    /// to be: under a modulus, a long integer is as good as its residue.
    pub(crate) fn coded(
        goal: Goal,
        mut weighted: RationalGraph,
        modulus: Option<u64>,
        cx: &mut Context,
    ) -> Result<Arc<Self>> {
        if let Some(modulus) = modulus.filter(|_| !weighted.palette.is_empty()) {
            let _charge = cx.budget.charge(weighted.memory() + weighted.codes.bytes())?;
            weighted = weighted.palette.residues(&weighted.codes, Modulus::new(modulus), cx)?.into();
        }
        let RationalGraph { codes: mut graph, palette } = weighted;
        if palette.is_empty() {
            return Self::new(goal, graph, modulus, &cx.budget);
        }
        let _charge = cx.budget.charge(graph.bytes() + palette.bytes())?;
        graph.sort();
        let problem = Self { goal, graph, modulus, palette, _charge };
        if problem.bound(&cx.budget)?.bits > MAX_WIDE_BITS {
            return Err(error!(
                Limit,
                "with weights this long, the result may be over the limit of {MAX_WIDE_BITS} bits"
            ));
        }
        Ok(Arc::new(problem))
    }

    pub(crate) fn is_wide(&self) -> bool {
        !self.palette.is_empty()
    }

    /// What the weight of an edge stands for. A method that takes wide problems reads no weight in any other way, but to
    /// compare it with another or with 1.
    #[inline]
    pub(crate) fn integer(&self, weight: i64) -> Integer<'_> {
        self.palette.integer(weight)
    }

    /// What cannot compute it: whole products and digits take a weight as one word.
    pub(crate) fn barred(&self) -> Multipliers {
        if self.is_wide() { Multipliers::LIMBS | Multipliers::DIGITS } else { Multipliers::NONE }
    }
}
