//! The terms (-1)^|S| * e_m(x A) modulo one number, for a matrix with m rows and n >= m columns. Here e_m is the
//! elementary symmetric polynomial, and x follows Glynn's formula or Ryser's.
//!
//! With f_d the sum of the products that leave out d of the columns so far, a column with sum s takes f_d to
//! s * f_d + f_(d-1), and e_m is f_(n-m) at the end. Only min(m, n - m + 1) of them matter at a time. Columns pass
//! one by one over a run of terms, so no table grows with n.
//!
//! A square matrix with many terms takes the [paired](super::paired) way instead, if its tables fit.

use super::paired::{MIN_FREE, Paired};
use crate::Result;
use crate::arith::whole::{nearest, real};
use crate::arith::{Aligned, RealModulus, Whole};
use crate::context::Context;
use crate::kernel::subcube::{Formula, Subcube};
use crate::lanes::Lanes;
use crate::memory::{Budget, Table};

const GROUP_ROWS: u32 = 5;
const GROUP: usize = 1 << GROUP_ROWS;
/// The groups in all the f_d together, if that leaves each two: 32 KiB, for the first-level cache.
const STATE_GROUPS: usize = 128;
const MAX_RUN: usize = 64;

/// The first three bits of the number of each lane.
const LANE_BITS: [[f64; 8]; 3] =
    [[0., 1., 0., 1., 0., 1., 0., 1.], [0., 0., 1., 1., 0., 0., 1., 1.], [0., 0., 0., 0., 1., 1., 1., 1.]];

/// Entry t becomes `start` plus the `changes` that the bits of t choose, reduced. There are at most six, and all are
/// shortened or within the modulus.
#[inline(always)]
pub(super) fn subset_sums<L: Lanes>(lanes: L, modulus: RealModulus, start: i64, changes: &[f64], out: &mut [f64]) {
    let (within, across) = changes.split_at(changes.len().min(L::WIDTH.ilog2() as usize));
    let (mut sum, mut subset) = (Whole::splat(lanes, real(start)), 0);
    for (bits, &change) in LANE_BITS.iter().zip(within) {
        sum = sum + Whole::load(lanes, bits, 0) * Whole::splat(lanes, change);
    }
    for (_, next) in (Subcube { free: across.len() as u32, fixed: 0 }).batches(0) {
        modulus.reduce(sum).store(out, subset);
        if let Some(flip) = next {
            sum = sum + Whole::splat(lanes, if flip.sets { across[flip.bit] } else { -across[flip.bit] });
            subset ^= 1 << flip.bit;
        }
    }
}

/// The tables of one thread, for one matrix.
pub(crate) struct Residues<'a> {
    rows: usize,
    columns: usize,
    values: &'a [i64],
    formula: Formula,
    /// A ring of the f_d, each for a run of terms.
    state: Table<Aligned<GROUP>>,
    paired: Option<Paired>,
}

impl<'a> Residues<'a> {
    pub(crate) const BYTES: usize = 2 * (super::MAX_ORDER + 2) * size_of::<Aligned<GROUP>>();

    pub(crate) fn new(rows: usize, values: &'a [i64], formula: Formula, budget: &Budget) -> Result<Self> {
        let columns = values.len() / rows;
        let groups = slots(rows, columns) << (run_rows(rows, columns) - GROUP_ROWS);
        Ok(Self { rows, columns, values, formula, state: Table::filled(groups, Aligned::ZERO, budget)?, paired: None })
    }

    /// The sum over a subcube, in `0..modulus`. Progress is reported within `span`.
    pub(crate) fn sum(&mut self, cube: Subcube, modulus: u64, span: (f64, f64), cx: &mut Context) -> Result<u64> {
        with_lanes!(cx.isa, |lanes| self.sum_on(lanes, cube, modulus, span, cx))
    }

    pub(super) fn sum_on<L: Lanes>(
        &mut self,
        lanes: L,
        cube: Subcube,
        modulus: u64,
        span: (f64, f64),
        cx: &mut Context,
    ) -> Result<u64> {
        let (free, reals) = (cube.free.min(run_rows(self.rows, self.columns)), RealModulus::new(modulus));
        if self.rows == self.columns && cube.free >= MIN_FREE {
            // The tables are only for speed, so they leave as much again.
            if self.paired.is_none() && cx.budget.available() / 2 >= Paired::bytes(self.rows) {
                self.paired = Some(Paired::new(self.rows, &cx.budget)?);
            }
            if let Some(paired) = &mut self.paired {
                let sum = compiled_for!(lanes, paired.sum(lanes, (self.values, self.formula), cube, reals, span, cx))?;
                return Ok(sum.rem_euclid(modulus as i64) as u64);
            }
        }
        let (runs, mut total) = (1u64 << (cube.free - free), 0);
        for index in 0..runs {
            cx.reached(span.0 + (span.1 - span.0) * index as f64 / runs as f64);
            let run = Subcube { free, fixed: cube.first() >> free | index };
            let sum = compiled_for!(lanes, self.run(lanes, run, reals, cx))?;
            let sum = if run.fixed.count_ones() & 1 == 0 { sum } else { -sum };
            total = (total + sum).rem_euclid(modulus as i64);
        }
        Ok(total as u64)
    }

    /// A sum of at most 2^11 residues, signed as if no fixed row were in S.
    #[inline(always)]
    fn run<L: Lanes>(&mut self, lanes: L, run: Subcube, modulus: RealModulus, cx: &mut Context) -> Result<i64> {
        let (free, spare, slots) = (run.free as usize, self.columns - self.rows, slots(self.rows, self.columns));
        let upper_rows = run.free.saturating_sub(GROUP_ROWS) as usize;
        let groups = 1 << upper_rows;
        let scale = self.formula.drop();
        let (mut low, mut high) = (Aligned::<GROUP>::ZERO, Aligned::<MAX_RUN>::ZERO);
        let mut changes = [0.0; (GROUP * MAX_RUN).ilog2() as usize];
        self.state[..groups].fill(Aligned([1.0; GROUP]));
        for column in 0..self.columns {
            let mut start = 0;
            for (row, &value) in self.values[column..].iter().step_by(self.columns).enumerate() {
                let entry = modulus.shorten(value);
                start += entry - scale * (entry & -((run.first() >> row & 1) as i64));
                if row < free {
                    changes[row] = real(modulus.shorten(-scale * entry));
                }
            }
            let (lower, upper) = changes.split_at(GROUP_ROWS as usize);
            subset_sums(lanes, modulus, 0, lower, &mut low.0);
            subset_sums(lanes, modulus, modulus.shorten(start), &upper[..upper_rows], &mut high.0);

            let slot = |d: usize| d % slots * groups..(d % slots + 1) * groups;
            if column < spare {
                self.state[slot(column + 1)].fill(Aligned([1.0; GROUP]));
            }
            for d in ((column + 1).saturating_sub(self.rows)..=column.min(spare)).rev() {
                if d == 0 {
                    for (group, &high) in self.state[..groups].iter_mut().zip(&high.0) {
                        advance(lanes, group, &low, high, None, modulus);
                    }
                } else {
                    let [own, below] = self.state.get_disjoint_mut([slot(d), slot(d - 1)]).expect("two slots differ");
                    for ((group, below), &high) in own.iter_mut().zip(&*below).zip(&high.0) {
                        advance(lanes, group, &low, high, Some(below), modulus);
                    }
                }
            }
            cx.tick((4 * groups * slots + 2 * self.rows) as u64)?;
        }
        let mut total = 0;
        for (index, group) in self.state[spare % slots * groups..][..groups].iter().enumerate() {
            let terms = group.0.iter().zip(&const { Aligned::<GROUP>::signs(GROUP - 1) }.0).take(1 << free);
            let sum: i64 = terms.map(|(term, sign)| nearest(term * sign)).sum();
            total += if index.count_ones() & 1 == 0 { sum } else { -sum };
        }
        Ok(total)
    }
}

#[inline(always)]
fn advance<L: Lanes>(
    lanes: L,
    group: &mut Aligned<GROUP>,
    low: &Aligned<GROUP>,
    high: f64,
    below: Option<&Aligned<GROUP>>,
    modulus: RealModulus,
) {
    for k in 0..GROUP / L::WIDTH {
        let sum = Whole::load(lanes, &low.0, k) + Whole::splat(lanes, high);
        // Adding -0 changes no number, so the compiler drops it.
        let addend = match below {
            Some(below) => Whole::load(lanes, &below.0, k),
            None => Whole::splat(lanes, -0.0),
        };
        modulus.mul_add(Whole::load(lanes, &group.0, k), sum, addend).store(&mut group.0, k);
    }
}

/// The f_d that are kept at once: those being updated, the one below them, and the next.
fn slots(rows: usize, columns: usize) -> usize {
    (rows + 2).min(columns - rows + 1)
}

/// The rows that vary within a run of terms, if that many are free.
pub(crate) fn run_rows(rows: usize, columns: usize) -> u32 {
    GROUP_ROWS + (STATE_GROUPS / slots(rows, columns)).clamp(2, MAX_RUN).ilog2()
}
