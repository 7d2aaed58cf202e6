//! The `frontier` method: dynamic programming over the edges, in an order that keeps few vertices open.
//!
//! After some of the edges, let F(S) be the weight of their matchings that cover every finished vertex and, of the open
//! ones, exactly S. The next edge uv, of weight w, gives F'(S) = F(S) + w * F(S - u - v). For cuts, S is the set of
//! open vertices of colour 1, and F(S) is a polynomial in x whose exponent is the weight cut so far.
//!
//! `order` and `planner` decide what to do, `schedule` turns one piece into moves, and `sweep` makes them. The states
//! are in a `list` or an `array`; either way the moves become a `program`, which the `machine` runs on `values`.
//!
//! Where the graph branches, `joins` run the same recurrence along a tree instead. `choice` takes the quicker way.

pub(crate) mod quick;

mod array;
mod blocks;
mod choice;
mod effort;
mod halving;
mod indexing;
mod invariant;
mod job;
mod joins;
mod list;
mod machine;
mod network;
mod order;
mod phases;
mod planner;
mod program;
mod registers;
mod restriction;
mod room;
mod schedule;
mod slices;
mod sweep;
#[cfg(test)]
mod tests;
mod trial;
mod value_cost;
mod values;
mod worker;

use alloc::boxed::Box;
use alloc::sync::Arc;

use self::network::Network;
use super::{Demand, Goal, Job, Offer, Problem};
use crate::Result;
use crate::context::Context;
use crate::costs::frontier as costs;

pub(crate) fn plan(problem: &Arc<Problem>, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    if matches!(problem.goal, Goal::Codewords { .. }) {
        return Ok(Offer::Declined("it works on graphs, not on codes"));
    }
    // Even with a single state, each edge is a move.
    let least = 2000.0 + 2.0 * costs::MOVE.get() * problem.graph.edges().len() as f64;
    if least > demand.rival {
        return Ok(Offer::TooSlow(least));
    }
    choice::plan(Network::new(problem, cx)?, demand, cx)
}

pub(crate) fn restore(
    problem: &Arc<Problem>,
    split: &[i64],
    demand: &Demand,
    cx: &mut Context,
) -> Result<Box<dyn Job>> {
    if matches!(problem.goal, Goal::Codewords { .. }) {
        return Err(error!(Input, "the stored plan is for a graph, not for a code"));
    }
    let restore = if split.first() == Some(&joins::VERSION) { joins::restore } else { planner::restore };
    restore(Network::new(problem, cx)?, split, demand, cx)
}
