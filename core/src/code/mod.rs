//! Binary linear codes and the MacWilliams identity: the steps by which Izumi and Wadayama count perfect matchings.
//!
//! 1. [`odd_graph`] makes every degree odd and keeps the count. Say the result has N vertices and m edges.
//! 2. Its cuts form a code of length m, [`Code::cut_space`], whose dual is [`Code::cycle_space`].
//! 3. The perfect matchings are the complements of the words of weight m - N/2 in the cycle space.
//! 4. [`macwilliams_entry`] counts those words from the weights of the cuts, through [`krawtchouk`] values.
//!
//! The functions here have no memory budget and run to their end. A [`Solver`](crate::Solver) has methods for the same
//! steps that keep to its budget and can be stopped.
//!
//! ```
//! use permatch::{BigUint, code};
//!
//! // Every degree of K3,3 is odd already. It has 6 vertices, 9 edges, and this many cuts of each weight:
//! let cuts = [1u8, 0, 0, 6, 9, 9, 6, 0, 0, 1].map(BigUint::from);
//! assert_eq!(code::macwilliams_entry(&cuts, 9, 9 - 3)?, BigUint::from(6u8));
//! # Ok::<(), permatch::Error>(())
//! ```

mod bits;
mod krawtchouk;
mod linear;
pub(crate) mod macwilliams;
mod odd;
mod spaces;
#[cfg(test)]
mod tests;

pub use krawtchouk::krawtchouk;
pub use linear::Code;
pub use macwilliams::{macwilliams, macwilliams_entry};
pub use odd::odd_graph;
pub(crate) use {krawtchouk::krawtchouk_in, odd::odd_graph_in};

use crate::{Graph, Result};

/// The most positions in a code, and the most vertices in a graph that is made odd or turned into a code.
const MAX_LENGTH: usize = 1 << 24;

fn check_length(length: u128) -> Result<usize> {
    if length > MAX_LENGTH as u128 {
        return Err(error!(Limit, "a code of length {length} is over the limit of {MAX_LENGTH}"));
    }
    Ok(length as usize)
}

fn check_order(graph: &Graph) -> Result<usize> {
    let order = graph.vertex_count();
    if order > MAX_LENGTH {
        return Err(error!(Limit, "{order} vertices are over the limit of {MAX_LENGTH} for odd graphs and codes"));
    }
    Ok(order)
}
