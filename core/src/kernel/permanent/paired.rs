//! The terms of a square matrix modulo one number, with one product for every two columns.
//!
//! Split the free rows into three groups, so that a column sum is U(u) + V(v) + W(w). The product of two such sums has
//! degree 2, and so no term in all three groups:
//!
//! ```text
//! (U + V + W)(U' + V' + W') = (U + V)(U' + V') + (U W' + U' W) + (V W' + V' W + W W')
//! ```
//!
//! The first part is a table that never changes. For each w the other two are linear, in u and in v, and short. So two
//! additions give the product of a pair, and only the pairs are multiplied together.

use super::MAX_ORDER;
use super::residues::subset_sums;
use crate::Result;
use crate::arith::whole::{nearest, real};
use crate::arith::{Aligned, RealModulus, Whole};
use crate::context::Context;
use crate::kernel::subcube::{Formula, Subcube};
use crate::lanes::Lanes;
use crate::memory::{Budget, Table};

/// The rows of u, which lie along the vectors, and those of v. A pair then has a table of 16 KiB, read in order.
const U_ROWS: usize = 6;
const V_ROWS: usize = 5;
const INNER_ROWS: usize = U_ROWS + V_ROWS;
const US: usize = 1 << U_ROWS;
const VS: usize = 1 << V_ROWS;
/// Filling the tables costs as much as three values of w, so fewer than eight are not worth it.
pub(crate) const MIN_FREE: u32 = INNER_ROWS as u32 + 3;
const MAX_PAIRS: usize = MAX_ORDER / 2;
/// Products that are in flight together. One takes over four times as long as it occupies the multiplier.
const CHAINS: usize = 8;

/// A number for the first and for the second column of each pair. An odd column is paired with one whose sum is 1.
type Halves = [Aligned<MAX_PAIRS>; 2];

pub(super) struct Paired {
    order: usize,
    /// What a column sum gains when each row joins S.
    changes: Table<Halves>,
    /// The three parts: the first for each v and pair, and the others for each pair.
    fixed: Table<Aligned<US>>,
    in_u: Table<Aligned<US>>,
    in_v: Table<Aligned<VS>>,
}

impl Paired {
    pub(super) fn bytes(order: usize) -> usize {
        order * size_of::<Halves>() + order.div_ceil(2) * (VS + 2) * size_of::<Aligned<US>>()
    }

    pub(super) fn new(order: usize, budget: &Budget) -> Result<Self> {
        let pairs = order.div_ceil(2);
        Ok(Self {
            order,
            changes: Table::filled(order, [Aligned::ZERO; 2], budget)?,
            fixed: Table::filled(VS * pairs, Aligned::ZERO, budget)?,
            in_u: Table::filled(pairs, Aligned::ZERO, budget)?,
            in_v: Table::filled(pairs, Aligned::ZERO, budget)?,
        })
    }

    /// A number congruent to the sum over a subcube with at least [`MIN_FREE`] free rows.
    #[inline(always)]
    pub(super) fn sum<L: Lanes>(
        &mut self,
        lanes: L,
        (values, formula): (&[i64], Formula),
        cube: Subcube,
        modulus: RealModulus,
        span: (f64, f64),
        cx: &mut Context,
    ) -> Result<i64> {
        let mut outer = self.load(lanes, (values, formula), cube, modulus);
        self.fill_fixed(lanes, modulus);
        // For each u, the terms that are even and those that are odd without it.
        let mut totals = [Aligned::<US>::ZERO; 2];
        let (mut done, share) = (span.0, (span.1 - span.0) / (1u64 << (cube.free - INNER_ROWS as u32)) as f64);
        for (odd, next) in cube.batches(INNER_ROWS as u32) {
            self.fill_linear(lanes, &outer, modulus);
            self.multiply(lanes, odd, &mut totals, modulus);
            if let Some(flip) = next {
                let sign = Whole::splat(lanes, if flip.sets { 1.0 } else { -1.0 });
                for (sums, changes) in outer.iter_mut().zip(&self.changes[flip.bit]) {
                    for k in 0..self.in_u.len().div_ceil(L::WIDTH) {
                        let sum = Whole::load(lanes, &sums.0, k) + sign * Whole::load(lanes, &changes.0, k);
                        modulus.reduce(sum).store(&mut sums.0, k);
                    }
                }
            }
            done += share;
            cx.reached(done.min(span.1));
            cx.tick((self.fixed.len() * US / L::WIDTH) as u64)?;
        }
        let signs = &const { Aligned::<US>::signs(US - 1) }.0;
        Ok((0..US).map(|u| nearest((totals[0].0[u] - totals[1].0[u]) * signs[u])).sum())
    }

    /// Takes the changes, and returns W for the first term. All are reduced.
    #[inline(always)]
    fn load<L: Lanes>(
        &mut self,
        lanes: L,
        (values, formula): (&[i64], Formula),
        cube: Subcube,
        modulus: RealModulus,
    ) -> Halves {
        let mut starts = [1; MAX_ORDER];
        starts[..self.order].fill(0);
        for (row, (entries, changes)) in values.chunks_exact(self.order).zip(self.changes.iter_mut()).enumerate() {
            let x = 1 - formula.drop() * (cube.first() >> row & 1) as i64;
            for (column, &value) in entries.iter().enumerate() {
                let entry = modulus.shorten(value);
                starts[column] += x * entry;
                changes[column % 2].0[column / 2] = real(-formula.drop() * entry);
            }
        }
        let mut outer = [Aligned::ZERO; 2];
        for (column, &start) in starts.iter().enumerate() {
            outer[column % 2].0[column / 2] = real(modulus.shorten(start));
        }
        for half in self.changes.iter_mut().chain([&mut outer]).flatten() {
            for k in 0..MAX_PAIRS / L::WIDTH {
                modulus.reduce(Whole::load(lanes, &half.0, k)).store(&mut half.0, k);
            }
        }
        outer
    }

    #[inline(always)]
    fn fill_fixed<L: Lanes>(&mut self, lanes: L, modulus: RealModulus) {
        let (pairs, zero) = (self.in_u.len(), Whole::splat(lanes, 0.0));
        let (mut us, mut vs) = ([Aligned::<US>::ZERO; 2], [Aligned::<VS>::ZERO; 2]);
        for pair in 0..pairs {
            for half in 0..2 {
                let changes: [f64; INNER_ROWS] = core::array::from_fn(|row| self.changes[row][half].0[pair]);
                subset_sums(lanes, modulus, 0, &changes[..U_ROWS], &mut us[half].0);
                subset_sums(lanes, modulus, 0, &changes[U_ROWS..], &mut vs[half].0);
            }
            for v in 0..VS {
                let out = &mut self.fixed[v * pairs + pair].0;
                for k in 0..US / L::WIDTH {
                    let first = Whole::load(lanes, &us[0].0, k) + Whole::splat(lanes, vs[0].0[v]);
                    let second = Whole::load(lanes, &us[1].0, k) + Whole::splat(lanes, vs[1].0[v]);
                    modulus.reduce(modulus.mul_add(modulus.reduce(first), second, zero)).store(out, k);
                }
            }
        }
    }

    #[inline(always)]
    fn fill_linear<L: Lanes>(&mut self, lanes: L, outer: &Halves, modulus: RealModulus) {
        let (mut slopes, mut constants) = ([Aligned::<MAX_PAIRS>::ZERO; INNER_ROWS], Aligned::<MAX_PAIRS>::ZERO);
        for k in 0..self.in_u.len().div_ceil(L::WIDTH) {
            let (first, second) = (Whole::load(lanes, &outer[0].0, k), Whole::load(lanes, &outer[1].0, k));
            let zero = Whole::splat(lanes, 0.0);
            modulus.mul_add(first, second, zero).store(&mut constants.0, k);
            for (slope, changes) in slopes.iter_mut().zip(self.changes.iter()) {
                let one = modulus.mul_add(Whole::load(lanes, &changes[0].0, k), second, zero);
                modulus.mul_add(Whole::load(lanes, &changes[1].0, k), first, one).store(&mut slope.0, k);
            }
        }
        for (pair, (in_u, in_v)) in self.in_u.iter_mut().zip(self.in_v.iter_mut()).enumerate() {
            let slopes: [f64; INNER_ROWS] = core::array::from_fn(|row| slopes[row].0[pair]);
            subset_sums(lanes, modulus, 0, &slopes[..U_ROWS], &mut in_u.0);
            subset_sums(lanes, modulus, nearest(constants.0[pair]), &slopes[U_ROWS..], &mut in_v.0);
        }
    }

    /// Adds the terms of one w, for which S is `odd` without u and v.
    #[inline(always)]
    fn multiply<L: Lanes>(&self, lanes: L, odd: bool, totals: &mut [Aligned<US>; 2], modulus: RealModulus) {
        let (last, nothing) = (self.in_u.len() - 1, Whole::splat(lanes, -0.0));
        let (in_u, in_v) = (&self.in_u[..=last], &self.in_v[..=last]);
        for (v, fixed) in (0..VS).zip(self.fixed.chunks_exact(last + 1)) {
            let total = &mut totals[(v.count_ones() as usize + usize::from(odd)) % 2].0;
            for first in (0..US / L::WIDTH).step_by(CHAINS) {
                let mut products = [nothing; CHAINS];
                for (k, product) in (first..).zip(&mut products) {
                    *product = modulus.reduce(parts(lanes, [&fixed[0], &in_u[0]], in_v[0].0[v], k));
                }
                for pair in 1..last {
                    for (k, product) in (first..).zip(&mut products) {
                        let factor = parts(lanes, [&fixed[pair], &in_u[pair]], in_v[pair].0[v], k);
                        *product = modulus.mul_add_loose(*product, factor, nothing);
                    }
                }
                for (k, &product) in (first..).zip(&products) {
                    let factor = parts(lanes, [&fixed[last], &in_u[last]], in_v[last].0[v], k);
                    modulus.mul_add_loose(product, factor, Whole::load(lanes, total, k)).store(total, k);
                }
            }
        }
    }
}

/// Vector `k` of the product of a pair: a sum of three reduced numbers.
#[inline(always)]
fn parts<L: Lanes>(lanes: L, [fixed, in_u]: [&Aligned<US>; 2], in_v: f64, k: usize) -> Whole<L> {
    Whole::load(lanes, &fixed.0, k) + Whole::load(lanes, &in_u.0, k) + Whole::splat(lanes, in_v)
}
