//! Exact arithmetic. Nothing here knows of graphs.

pub(crate) mod limbs;
mod multipliers;
pub(crate) mod primes;

pub(crate) use multipliers::Multipliers;
