//! Reductions: near-linear rewritings of a graph into smaller independent parts, whose results multiply.

mod bridges;
mod complement;
mod contract;
mod denominators;
mod expand;
mod parts;
mod rectangular;
mod summands;
#[cfg(test)]
mod tests;
mod useless;

pub(crate) use bridges::bridges;
pub(crate) use complement::complement;
pub(crate) use contract::contract;
pub(crate) use denominators::{Cleared, check_factor, without_denominators};
pub(crate) use expand::expanded;
pub(crate) use parts::{Parts, without_isolated};
pub(crate) use rectangular::without_crowding;
pub(crate) use summands::summands;
pub(crate) use useless::without_useless;

// What the reductions tick. These only space the polls, so their order of magnitude is all that counts.
/// Looking at an edge: a load that may miss the cache.
const EDGE_NANOS: u64 = 10;
/// One turn of a depth-first search: an edge, and the stack.
const SEARCH_NANOS: u64 = 20;
/// Looking at a pair of vertices, in order.
const PAIR_NANOS: u64 = 2;
