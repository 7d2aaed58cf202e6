//! Products of small numbers. Runs of columns multiply in 16-bit lanes, four times as many to a vector as reals,
//! and four such shorts make a factor.

use super::MAX_ORDER;
use crate::arith::products::{BATCH, Batch, Carries, MAX_FACTOR, unit};
use crate::lanes::Lanes;

pub(super) const MAX_SHORT: u64 = i16::MAX as u64;

/// Which columns go into which short, such that no short and no factor can overflow.
#[derive(Clone, Copy, Default)]
pub(super) struct Grouping {
    /// The number of columns in each short of each factor. Any three shorts fit a factor.
    lengths: [[u8; 4]; MAX_ORDER.div_ceil(3)],
    pub carries: Carries,
}

/// The vectors of shorts in a batch.
pub(super) const fn parts<L: Lanes>() -> usize {
    BATCH / 8 / L::WIDTH
}

impl Grouping {
    /// For columns with these bounds, each from 1 to [`MAX_SHORT`].
    #[inline]
    pub(super) fn new(bounds: impl Iterator<Item = u64>) -> Self {
        let Self { mut lengths, mut carries } = Self::default();
        let (mut place, mut short, mut factor) = (0, 1, 1u64);
        for bound in bounds {
            debug_assert!((1..=MAX_SHORT).contains(&bound));
            if short * bound > MAX_SHORT {
                (place, short) = (place + 1, 1);
            }
            if place == 4 || factor.saturating_mul(bound) > MAX_FACTOR {
                carries.push(factor);
                (place, short, factor) = (0, 1, 1);
            }
            (short, factor) = (short * bound, factor * bound);
            lengths[carries.factors()][place] += 1;
        }
        carries.push(factor);
        Self { lengths, carries }
    }

    /// Writes one part of a batch: `signs` times the `value` of every column.
    #[inline(always)]
    pub(super) fn multiply_out<L: Lanes, C>(
        &self,
        lanes: L,
        signs: L::Shorts,
        mut columns: impl Iterator<Item = C>,
        value: impl Fn(C) -> L::Shorts,
        factors: &mut [Batch],
        part: usize,
    ) {
        for (index, (factor, lengths)) in factors.iter_mut().zip(&self.lengths).enumerate() {
            let mut shorts = [lanes.splat_short(&[1; 2]); 4];
            // Spelt out, so that the shorts stay in registers.
            multiply_run(lanes, &mut shorts[0], &mut columns, lengths[0], &value);
            multiply_run(lanes, &mut shorts[1], &mut columns, lengths[1], &value);
            multiply_run(lanes, &mut shorts[2], &mut columns, lengths[2], &value);
            multiply_run(lanes, &mut shorts[3], &mut columns, lengths[3], &value);
            let out = &mut factor.0[part * 8 * L::WIDTH..][..8 * L::WIDTH];
            if index == 0 {
                shorts[0] = lanes.mul_shorts(shorts[0], signs);
                lanes.store_products(&shorts, unit::<L>(), out);
            } else {
                lanes.store_products(&shorts, 1.0, out);
            }
        }
    }
}

/// Takes `length` columns from the front, and if there are any, sets the short to their product.
#[inline(always)]
fn multiply_run<L: Lanes, C>(
    lanes: L,
    short: &mut L::Shorts,
    columns: &mut impl Iterator<Item = C>,
    length: u8,
    value: &impl Fn(C) -> L::Shorts,
) {
    let mut run = columns.take(length.into());
    if let Some(first) = run.next() {
        *short = (*value)(first);
        for column in run {
            *short = lanes.mul_shorts(*short, (*value)(column));
        }
    }
}
