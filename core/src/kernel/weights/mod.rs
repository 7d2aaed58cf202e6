//! Kernels that tally weights: of cuts, and of codewords.
//!
//! Both enumerate subsets in blocks. The low bits of a subset pick a lane, the others follow a Gray code, and each
//! block is a row of small keys, one to a lane, that is then counted.

mod codewords;
mod histogram;
mod rows;
mod terms;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use codewords::{Codewords, codewords_cost};
pub(crate) use histogram::take_nonzero;
pub(crate) use terms::{Input, Terms};
pub(crate) use walk::{Histogram, Walk};

use crate::costs::weights as costs;
use crate::lanes::{Isa, Level};

/// The most keys in a block.
pub(crate) const MAX_LANES: usize = 1 << 11;

/// An unsigned integer in a lane.
pub(crate) trait Key: Copy + Default + Into<u64> + 'static {
    /// The low bits of `value`.
    fn wrap(value: u64) -> Self;

    /// Adds 1 to `counts[key]` for each key.
    fn tally(_: Isa, keys: &[Self], counts: &mut [u32]) {
        histogram::count_each(keys, counts);
    }
}

impl Key for u8 {
    fn wrap(value: u64) -> Self {
        value as Self
    }

    fn tally(isa: Isa, keys: &[u8], counts: &mut [u32]) {
        with_lanes!(isa, |lanes| histogram::count_bytes(lanes, isa, keys, counts));
    }
}

macro_rules! wide_keys {
    ($($key:ty),*) => { $(impl Key for $key {
        fn wrap(value: u64) -> Self {
            value as Self
        }
    })* };
}
wide_keys!(u16, u32, u64);

/// The nanoseconds to count one byte key, in a block of this many whose keys range over this many values.
pub(crate) fn byte_nanos(range: f64, lanes: f64, level: Level) -> f64 {
    let per_value = costs::BYTE_COMPARISON.at(level) + costs::BYTE_VALUE.get() / lanes;
    (costs::BYTE_KEY.get() + range * per_value).min(costs::LONE_BYTE_KEY.get())
}
