//! Column sums of any width, on lanes that fuse, in signed limbs of radix R = 2^49.
//!
//! A column sum is two limbs, f0 + R * f1, with |f0| <= R/2 + 2^38 and |f1| <= 2^20. Limb i of the next product is
//! the low parts of x_i * f0 and x_(i-1) * f1, each at most R/2, plus the carry from below, at most 0.501 of the
//! largest limb. So no limb passes 2.01 R, and carries never ripple.

use num_bigint::BigInt;

use super::{MAX_ORDER, Pace, weigh_columns};
use crate::Result;
use crate::arith::gray::Flip;
use crate::arith::limbs::{BiasedSum, LimbSums};
use crate::arith::{Aligned, Scale, Whole};
use crate::context::Context;
use crate::kernel::subcube::Subcube;
use crate::lanes::{Lanes, MAX_WIDTH};

/// The first rows vary across the lanes, and the next between two chains.
pub(super) const MAX_BATCH_ROWS: u32 = MAX_WIDTH.ilog2() + 1;
const LANE_SIGNS: [Aligned<MAX_WIDTH>; 3] = [Aligned::signs(1), Aligned::signs(2), Aligned::signs(4)];

const RADIX: u32 = 49;
const R: f64 = (1u64 << RADIX) as f64;
const CARRY: Scale = Scale::new(R);
/// A column adds two limbs only when the top one has grown from at most 2^22 to 2^50, which takes two columns or more.
/// So 64 columns add at most 96.
const MAX_LIMBS: usize = 97;

/// Bit j: column j adds two limbs to the product, and not one.
fn doubles(order: usize, values: &[i64]) -> u64 {
    let (mut bounds, mut top) = ([0; MAX_ORDER], 1u128);
    weigh_columns(values, &mut bounds[..order]);
    bounds[..order].iter().enumerate().fold(0, |doubles, (column, bound)| {
        let high = (bound >> RADIX) + 2;
        let whole = top * high + (top * 501).div_ceil(1000) + 3 * high;
        let double = whole > 2 << RADIX;
        top = if double { ((top * high) >> RADIX) + 1 } else { whole };
        doubles | u64::from(double) << column
    })
}

#[inline(always)]
pub(super) fn sum<L: Lanes>(lanes: L, order: usize, values: &[i64], cube: Subcube, cx: &mut Context) -> Result<BigInt> {
    let (doubles, zero, lane_rows) = (doubles(order, values), Whole::splat(lanes, 0.0), L::WIDTH.ilog2() as usize);
    let mut sums = [[zero; 2]; MAX_ORDER];
    for (i, row) in values.chunks_exact(order).enumerate() {
        let fixed = Whole::splat(lanes, if cube.first() >> i & 1 == 0 { 1.0 } else { -1.0 });
        let x = if i < lane_rows { Whole::load(lanes, &LANE_SIGNS[i].0, 0) } else { fixed };
        for (sum, &value) in sums.iter_mut().zip(row) {
            *sum = add_multiple(lanes, *sum, x, value);
        }
    }
    let (length, even) =
        (1 + order + doubles.count_ones() as usize, Whole::load(lanes, &const { Aligned::<8>::signs(7) }.0, 0));
    let (mut product, mut totals) = ([[zero; 2]; MAX_LIMBS], LimbSums::<MAX_LIMBS>::ZERO);
    let mut pace = Pace::new(cube.free - lane_rows as u32 - 1, order * length);
    for (odd, next) in cube.batches(lane_rows as u32 + 1) {
        product[0] = if odd { [zero - even, even] } else { [even, zero - even] };
        // After the last batch, any flip will do.
        let Flip { bit: row, sets } = next.unwrap_or(Flip { bit: 0, sets: true });
        let change = Whole::splat(lanes, if sets { -2.0 } else { 2.0 });
        let entries = values[lane_rows * order..].iter().zip(&values[row * order..][..order]);
        let mut used = 1;
        for (column, (sum, (&between, &flipped))) in sums.iter_mut().zip(entries).enumerate() {
            let other = add_multiple(lanes, *sum, Whole::splat(lanes, -2.0), between);
            let factors = [limbs_of(lanes, *sum), limbs_of(lanes, other)];
            *sum = add_multiple(lanes, *sum, change, flipped);
            let added = 1 + (doubles >> column & 1) as usize;
            multiply(lanes, &mut product[..used + added], used, factors);
            used += added;
        }
        totals.expect(length, 2);
        for (limb, chains) in product[..length].iter().enumerate() {
            let mut sum = BiasedSum::new(lanes, Scale::ONE, 2);
            sum.add(chains[0] + Whole::rounder(lanes, Scale::ONE));
            sum.add(chains[1] + Whole::rounder(lanes, Scale::ONE));
            totals.add(lanes, limb, sum);
        }
        pace.tick(cx)?;
    }
    Ok(totals.take(RADIX))
}

/// Sums are kept as those of the lower and the upper halves of the entries, which have 32 significant bits each.
#[inline(always)]
fn add_multiple<L: Lanes>(lanes: L, [low, high]: [Whole<L>; 2], x: Whole<L>, value: i64) -> [Whole<L>; 2] {
    let halves = [Whole::splat(lanes, (value as u32).into()), Whole::splat(lanes, (value >> 32 << 32) as f64)];
    [x.mul_add(halves[0], low), x.mul_add(halves[1], high)]
}

/// f0 and f1, from the sums of the halves.
#[inline(always)]
fn limbs_of<L: Lanes>(lanes: L, [low, high]: [Whole<L>; 2]) -> [Whole<L>; 2] {
    let upper = high.mul_nearest(Whole::splat(lanes, 1.0 / R), Scale::ONE);
    [upper.mul_add(Whole::splat(lanes, -R), high) + low, upper]
}

/// Multiplies the first `used` limbs of each chain by its factor. The product has one limb more, or two.
#[inline(always)]
fn multiply<L: Lanes>(lanes: L, product: &mut [[Whole<L>; 2]], used: usize, factors: [[Whole<L>; 2]; 2]) {
    let (rounder, down) = (Whole::rounder(lanes, CARRY), Whole::splat(lanes, 1.0 / R));
    let (limbs, top) = product.split_at_mut(used);
    // The limb below as it was, and R times the carry from it.
    let [mut below, mut carries] = [[Whole::splat(lanes, 0.0); 2]; 2];
    for limbs in limbs {
        for chain in 0..2 {
            let (limb, [f0, f1]) = (limbs[chain], factors[chain]);
            let first = limb.mul_add_rounded(f0, rounder);
            let both = below[chain].mul_add_rounded(f1, first);
            debug_assert!(first.is_biased(CARRY) && both.is_biased(CARRY));
            let low = limb.mul_add(f0, rounder - first) + below[chain].mul_add(f1, first - both);
            limbs[chain] = carries[chain].mul_add(down, low);
            (below[chain], carries[chain]) = (limb, both - rounder);
        }
    }
    for chain in 0..2 {
        let (limb, f1, carry) = (below[chain], factors[chain][1], carries[chain] * down);
        if let [lower, upper] = top {
            let high = limb.mul_nearest(f1, CARRY);
            (lower[chain], upper[chain]) = (limb.mul_sub(f1, high) + carry, high * down);
        } else {
            top[0][chain] = limb.mul_add(f1, carry);
        }
    }
}
