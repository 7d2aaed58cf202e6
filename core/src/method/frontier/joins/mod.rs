//! Joins, for graphs that are thin as trees and wide as paths.
//!
//! The edges are the leaves of a binary tree. The open vertices of a subtree are those with edges both inside and
//! outside it, and its table F(S) weighs its matchings that cover all its other vertices and, of the open ones, exactly
//! S. Where two subtrees are joined and the vertices K close,
//!
//! ```text
//! F(S) = sum of L(P) * R(Q) over disjoint P and Q whose union is S + K.
//! ```
//!
//! For cuts, P and Q instead agree on the colours of the vertices that both sides have. Values are residues in channels,
//! so a product is one operation on a vector however long the result is.
//!
//! `search` and `rotations` find a `tree`, and `planner` makes it a `job`. A `worker` finds the `layout` of a piece, and
//! makes each `join`.

mod job;
mod join;
mod layout;
mod lookup;
mod model;
mod planner;
mod rotations;
mod search;
#[cfg(test)]
mod tests;
mod tree;
mod worker;

pub(super) use job::VERSION;
pub(super) use planner::{Draft, restore};
pub(super) use search::Search;
