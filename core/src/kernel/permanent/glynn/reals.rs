//! Column sums below 2^50, in real lanes. Flipping all six rows of a batch negates what they add to a column, so the
//! tables cover half a batch.

use super::super::MAX_ORDER;
use super::super::lanes::{BATCH, Lanes, Terms};
use super::{BATCH_ROWS, Columns};

pub(super) const HALF: usize = BATCH / 2;

pub(super) struct Reals<'a> {
    /// For each column, its sums over the batch's rows, the sixth taken as +1.
    low: &'a [Terms<HALF>],
    /// Twice each row.
    steps: &'a [Terms<MAX_ORDER>],
    /// The sums over the rows outside the batch.
    sums: Terms<MAX_ORDER>,
    /// The signs in an even batch and in an odd one, at the scale of a first factor.
    signs: [Terms<HALF>; 2],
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
        low: &'a mut [Terms<HALF>],
        steps: &'a mut [Terms<MAX_ORDER>],
    ) -> Self {
        tabulate(lanes, values, low);
        // Only the whole sum over the fixed rows is bounded, so it is formed in integers: 64 entries below 2^51.
        let mut sums = [0i64; MAX_ORDER];
        for (i, (row, step)) in values.chunks_exact(low.len()).zip(&mut *steps).enumerate().skip(BATCH_ROWS as usize) {
            let sign = if first >> i & 1 == 0 { 1 } else { -1 };
            for ((sum, step), &value) in sums.iter_mut().zip(&mut step.0).zip(row) {
                (*sum, *step) = (*sum + sign * value, 2.0 * value as f64);
            }
        }
        let sums = Terms(sums.map(|sum| sum as f64));
        let signs = [L::UNIT, -L::UNIT].map(|unit| Terms(Terms::SIGNS.0.map(|sign| sign * unit)));
        Self { low, steps, sums, signs, ends }
    }
}

impl<L: Lanes> Columns<L> for Reals<'_> {
    #[inline(always)]
    fn factorise(&self, lanes: L, odd: bool, factors: &mut [Terms]) {
        let mut start = 0;
        for (factor, &end) in factors.iter_mut().zip(self.ends) {
            let (run, signs) = (start..usize::from(end), (start == 0).then_some(&self.signs[usize::from(odd)]));
            multiply_run(lanes, &self.sums.0[run.clone()], &self.low[run], signs, factor);
            start = end.into();
        }
    }

    #[inline(always)]
    fn flip(&mut self, lanes: L, row: usize, to_minus: bool) {
        let sign = lanes.splat(if to_minus { -1.0 } else { 1.0 });
        for k in 0..self.low.len().div_ceil(L::WIDTH) {
            let next = lanes.add(lanes.load(&self.sums.0, k), lanes.multiply(sign, lanes.load(&self.steps[row].0, k)));
            lanes.store(&mut self.sums.0, k, next);
        }
    }
}

/// For each of the first five rows, its sign in each term of half a batch.
const ROW_SIGNS: [Terms<HALF>; 5] = {
    let (mut signs, mut cell) = ([Terms::ZERO; 5], 0);
    while cell < 5 * HALF {
        signs[cell / HALF].0[cell % HALF] = if (cell % HALF) >> (cell / HALF) & 1 == 0 { 1.0 } else { -1.0 };
        cell += 1;
    }
    signs
};

#[inline(always)]
fn tabulate<L: Lanes>(lanes: L, values: &[i64], low: &mut [Terms<HALF>]) {
    let order = low.len();
    for (j, column) in low.iter_mut().enumerate() {
        let entries: [f64; 6] = core::array::from_fn(|i| values[i * order + j] as f64);
        for k in 0..HALF / L::WIDTH {
            let mut sum = lanes.splat(entries[5]);
            for (signs, &entry) in ROW_SIGNS.iter().zip(&entries) {
                sum = lanes.add(sum, lanes.multiply(lanes.load(&signs.0, k), lanes.splat(entry)));
            }
            lanes.store(&mut column.0, k, sum);
        }
    }
}

/// The product of a run of columns, and of `signs` if given. A term and its mirror image have the same sign, as they
/// differ in six rows.
#[inline(always)]
fn multiply_run<L: Lanes>(lanes: L, sums: &[f64], low: &[Terms<HALF>], signs: Option<&Terms<HALF>>, out: &mut Terms) {
    // Eight chains of multiplications hide their latency, and fit sixteen registers.
    for first in (0..HALF / L::WIDTH).step_by(4) {
        let sum = lanes.splat(sums[0]);
        let (mut plus, mut minus) = ([sum; 4], [sum; 4]);
        for k in 0..4 {
            let entry = lanes.load(&low[0].0, first + k);
            (plus[k], minus[k]) = (lanes.add(sum, entry), lanes.subtract(sum, entry));
        }
        if let Some(signs) = signs {
            for k in 0..4 {
                let sign = lanes.load(&signs.0, first + k);
                (plus[k], minus[k]) = (lanes.multiply(plus[k], sign), lanes.multiply(minus[k], sign));
            }
        }
        for (&sum, column) in sums[1..].iter().zip(&low[1..]) {
            let sum = lanes.splat(sum);
            for k in 0..4 {
                let entry = lanes.load(&column.0, first + k);
                plus[k] = lanes.multiply(plus[k], lanes.add(sum, entry));
                minus[k] = lanes.multiply(minus[k], lanes.subtract(sum, entry));
            }
        }
        for k in 0..4 {
            lanes.store(&mut out.0, first + k, plus[k]);
            lanes.store(&mut out.0, HALF / L::WIDTH + first + k, minus[k]);
        }
    }
}
