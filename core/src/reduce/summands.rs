//! A code that is a direct sum has the product of its summands' weight enumerators.
//!
//! Whatever generator was given, the summands show in a systematic one: a row of [I | P] is a word of minimal support,
//! so it lies within one summand. They are the components of the graph that joins each row to its ones.

use crate::code::Code;
use crate::context::Context;
use crate::graph::Components;
use crate::{Graph, Matrix, Result};

/// A code of no higher rank is listed in less time than it takes to split.
const LISTED_RANK: usize = 12;

/// A generator as a graph, whose first vertices are its rows.
pub(crate) struct Summands {
    pub graph: Graph,
    pub rows: usize,
}

/// A generator with a component for each summand, if the code is worth splitting: it has two or more, or positions
/// that are always zero.
pub(crate) fn summands(generator: &Matrix, cx: &mut Context) -> Result<Option<Summands>> {
    if generator.rows().min(generator.columns()) <= LISTED_RANK {
        return Ok(None);
    }
    let code = Code::from_generator_in(generator, cx)?;
    if !code.has_generator() {
        return Ok(None);
    }
    let systematic = code.generator_in(cx)?;
    let graph = systematic.to_bipartite_graph()?;
    let _charge = cx.budget.charge(2 * graph.bytes())?;
    let is_sum = Components::new(&graph, &cx.budget)?.count() > 1;
    Ok(is_sum.then_some(Summands { graph, rows: systematic.rows() }))
}
