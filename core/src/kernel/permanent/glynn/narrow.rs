//! Column sums below 2^15, in 16-bit lanes. Entries and partial sums may wrap; every whole sum fits,
//! by the bounds of its [`Grouping`].

use super::{BATCH_ROWS, Columns, MAX_ORDER};
use crate::arith::gray::Flip;
use crate::arith::products::{BATCH, Batch};
use crate::kernel::permanent::shorts::{Grouping, parts};
use crate::lanes::Lanes;

/// A short for each term of a batch.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Shorts(pub [i16; BATCH]);

/// A short for each column, stored twice so that a plain load can spread it over a vector.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Doubled(pub [[i16; 2]; MAX_ORDER]);

/// For each of a batch's rows, its sign in each term; then the product of those signs, and its negative.
static SIGNS: [Shorts; 8] = {
    let (mut signs, mut cell) = ([Shorts([0; BATCH]); 8], 0);
    while cell < 8 * BATCH {
        let (row, term) = (cell / BATCH, cell % BATCH);
        let odd = if row < BATCH_ROWS as usize { term >> row } else { term.count_ones() as usize + row };
        signs[row].0[term] = 1 - 2 * (odd & 1) as i16;
        cell += 1;
    }
    signs
};

pub(super) struct Narrow<'a> {
    /// For each column, its sums over the batch's rows.
    low: &'a [Shorts],
    /// Twice each row.
    doubled: &'a [Doubled],
    /// The sums over the rows outside the batch.
    sums: Doubled,
    grouping: &'a Grouping,
}

impl<'a> Narrow<'a> {
    /// The tables have an entry for each column. `first` has the signs of the first term.
    #[inline(always)]
    pub(super) fn new(
        values: &[i64],
        first: u64,
        grouping: &'a Grouping,
        low: &'a mut [Shorts],
        doubled: &'a mut [Doubled],
    ) -> Self {
        let order = low.len();
        for (j, column) in low.iter_mut().enumerate() {
            let mut sums = [0; BATCH];
            for (i, signs) in SIGNS[..BATCH_ROWS as usize].iter().enumerate() {
                let entry = values[i * order + j] as i16;
                for (sum, sign) in sums.iter_mut().zip(&signs.0) {
                    *sum = sign.wrapping_mul(entry).wrapping_add(*sum);
                }
            }
            column.0 = sums;
        }
        let mut sums = Doubled([[0; 2]; MAX_ORDER]);
        for (i, (row, twice)) in values.chunks_exact(order).zip(&mut *doubled).enumerate().skip(BATCH_ROWS as usize) {
            let sign = if first >> i & 1 == 0 { 1 } else { -1 };
            for ((sum, twice), &value) in sums.0.iter_mut().zip(&mut twice.0).zip(row) {
                (*sum, *twice) = ([sum[0].wrapping_add((sign * value) as i16); 2], [(2 * value) as i16; 2]);
            }
        }
        Self { low, doubled, sums, grouping }
    }
}

impl<L: Lanes> Columns<L> for Narrow<'_> {
    #[inline(always)]
    fn factorise(&self, lanes: L, odd: bool, factors: &mut [Batch]) {
        for part in 0..parts::<L>() {
            let signs = lanes.load_shorts(&SIGNS[BATCH_ROWS as usize + usize::from(odd)].0, part);
            self.grouping.multiply_out(
                lanes,
                signs,
                self.low.iter().zip(&self.sums.0),
                #[inline(always)]
                |(low, sum)| lanes.add_shorts(lanes.load_shorts(&low.0, part), lanes.splat_short(sum)),
                factors,
                part,
            );
        }
    }

    #[inline(always)]
    fn flip(&mut self, _: L, Flip { bit: row, sets }: Flip) {
        let sign = if sets { -1 } else { 1 };
        let sums = self.sums.0.as_flattened_mut().as_chunks_mut::<32>().0.iter_mut();
        let doubled = self.doubled[row].0.as_flattened().as_chunks::<32>().0;
        for (sums, doubled) in sums.zip(doubled).take(self.low.len().div_ceil(16)) {
            *sums = core::array::from_fn(|k| doubled[k].wrapping_mul(sign).wrapping_add(sums[k]));
        }
    }
}
