//! Kernels for permanents. Each sums the terms of one [`Subcube`](super::subcube::Subcube).

pub(crate) mod glynn;
pub(crate) mod paired;
pub(crate) mod residues;
pub(crate) mod sieve;

mod shorts;
#[cfg(test)]
mod tests;

/// The most rows that a kernel takes: a choice for each is a bit of one word.
pub(crate) const MAX_ORDER: usize = 64;
