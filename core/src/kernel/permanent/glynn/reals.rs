//! Column sums below 2^50, in real lanes. Flipping all six rows of a batch negates what they add to a column, so the
//! tables cover half a batch.
//!
//! A [`Packing`](super::Packing) bounds the free rows of a column together with the *whole* sum of its fixed rows. So
//! that sum is formed in integers, and every sum in the lanes is it, or nothing, plus some of the free rows.

use core::array::from_fn;

use super::{BATCH_ROWS, Columns, MAX_ORDER};
use crate::arith::gray::Flip;
use crate::arith::products::{BATCH, Batch, unit};
use crate::arith::whole::real;
use crate::arith::{Aligned, Whole};
use crate::lanes::Lanes;

pub(super) const HALF: usize = BATCH / 2;

/// For each of the first five rows, its sign in each term of half a batch.
const ROW_SIGNS: [Aligned<HALF>; 5] =
    [Aligned::signs(1), Aligned::signs(2), Aligned::signs(4), Aligned::signs(8), Aligned::signs(16)];

pub(super) struct Reals<'a> {
    /// For each column, its sums over the batch's rows, the sixth taken as +1.
    low: &'a [Aligned<HALF>],
    /// Twice each row.
    doubled: &'a [Aligned<MAX_ORDER>],
    /// The sums over the rows outside the batch.
    sums: Aligned<MAX_ORDER>,
    /// The signs in an even batch and in an odd one, at the scale of a first factor.
    signs: [Aligned<HALF>; 2],
    /// Where each factor's run of columns ends.
    ends: &'a [u8],
}

impl<'a> Reals<'a> {
    /// The tables have an entry for each column. `first` has the signs of the first term.
    #[inline(always)]
    pub(super) fn new<L: Lanes>(
        lanes: L,
        values: &[i64],
        first: u64,
        ends: &'a [u8],
        low: &'a mut [Aligned<HALF>],
        doubled: &'a mut [Aligned<MAX_ORDER>],
    ) -> Self {
        tabulate(lanes, values, low);
        // At most 64 entries below 2^51.
        let (mut whole, mut sums) = ([0i64; MAX_ORDER], Aligned::ZERO);
        for (i, (row, twice)) in values.chunks_exact(low.len()).zip(&mut *doubled).enumerate().skip(BATCH_ROWS as usize)
        {
            let sign = if first >> i & 1 == 0 { 1 } else { -1 };
            for ((sum, twice), &value) in whole.iter_mut().zip(&mut twice.0).zip(row) {
                (*sum, *twice) = (*sum + sign * value, real(2 * value));
            }
        }
        sums.0.iter_mut().zip(&whole[..low.len()]).for_each(|(sum, &whole)| *sum = real(whole));
        let signs = [unit::<L>(), -unit::<L>()]
            .map(|unit| Aligned(const { Aligned::signs(HALF - 1) }.0.map(|sign| sign * unit)));
        Self { low, doubled, sums, signs, ends }
    }
}

impl<L: Lanes> Columns<L> for Reals<'_> {
    #[inline(always)]
    fn factorise(&self, lanes: L, odd: bool, factors: &mut [Batch]) {
        let mut start = 0;
        for (factor, &end) in factors.iter_mut().zip(self.ends) {
            let (run, signs) = (start..usize::from(end), (start == 0).then_some(&self.signs[usize::from(odd)]));
            multiply_run(lanes, &self.sums.0[run.clone()], &self.low[run], signs, factor);
            start = end.into();
        }
    }

    #[inline(always)]
    fn flip(&mut self, lanes: L, Flip { bit: row, sets }: Flip) {
        let sign = Whole::splat(lanes, if sets { -1.0 } else { 1.0 });
        for k in 0..self.low.len().div_ceil(L::WIDTH) {
            let next = Whole::load(lanes, &self.sums.0, k) + sign * Whole::load(lanes, &self.doubled[row].0, k);
            next.store(&mut self.sums.0, k);
        }
    }
}

#[inline(always)]
fn tabulate<L: Lanes>(lanes: L, values: &[i64], low: &mut [Aligned<HALF>]) {
    let order = low.len();
    for (j, column) in low.iter_mut().enumerate() {
        let entries: [f64; 6] = from_fn(|i| real(values[i * order + j]));
        for k in 0..HALF / L::WIDTH {
            let mut sum = Whole::splat(lanes, entries[5]);
            for (signs, &entry) in ROW_SIGNS.iter().zip(&entries) {
                sum = sum + Whole::load(lanes, &signs.0, k) * Whole::splat(lanes, entry);
            }
            sum.store(&mut column.0, k);
        }
    }
}

/// The product of a run of columns, and of `signs` if given. A term and its mirror image have the same sign, as they
/// differ in six rows.
#[inline(always)]
fn multiply_run<L: Lanes>(
    lanes: L,
    sums: &[f64],
    low: &[Aligned<HALF>],
    signs: Option<&Aligned<HALF>>,
    out: &mut Batch,
) {
    // Eight chains of multiplications hide their latency, and fit sixteen registers.
    for first in (0..HALF / L::WIDTH).step_by(4) {
        let sum = Whole::splat(lanes, sums[0]);
        let (mut plus, mut minus) = ([sum; 4], [sum; 4]);
        for k in 0..4 {
            let entry = Whole::load(lanes, &low[0].0, first + k);
            (plus[k], minus[k]) = (sum + entry, sum - entry);
        }
        if let Some(signs) = signs {
            for k in 0..4 {
                let sign = Whole::load(lanes, &signs.0, first + k);
                (plus[k], minus[k]) = (plus[k] * sign, minus[k] * sign);
            }
        }
        for (&sum, column) in sums[1..].iter().zip(&low[1..]) {
            let sum = Whole::splat(lanes, sum);
            for k in 0..4 {
                let entry = Whole::load(lanes, &column.0, first + k);
                (plus[k], minus[k]) = (plus[k] * (sum + entry), minus[k] * (sum - entry));
            }
        }
        for k in 0..4 {
            plus[k].store(&mut out.0, first + k);
            minus[k].store(&mut out.0, HALF / L::WIDTH + first + k);
        }
    }
}
