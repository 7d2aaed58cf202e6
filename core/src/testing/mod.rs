//! What the tests share: seeded inputs, answers by brute force, and one checker for every method.

mod brute;
mod checker;
mod random;
mod threads;

pub(crate) use brute::brute_force;
pub(crate) use checker::{Subject, demand, problem, widened};
pub(crate) use random::{Values, Weights, random_bipartite, random_graph, seeded, with_signs};
pub(crate) use threads::Threads;
