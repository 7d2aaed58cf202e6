//! Integers in `f64` lanes, since no wider multiplier is common to all vector units.
//!
//! Every operation of a [`Whole`] is exact, but for the two that say where they round. A debug build computes the
//! error of each and asserts that it is 0, so no intermediate value can pass 53 bits unseen.

use core::ops::{Add, Mul, Sub};

use crate::lanes::Lanes;

/// 1.5 * 2^52. Added to a number of at most 2^51, it rounds it to an integer, which it leaves in the low bits. Times a
/// power of two, it rounds to multiples of that.
const ROUNDER: f64 = (3u64 << 51) as f64;
const LIMIT: i64 = 1 << 53;

/// A power of two to round to multiples of, kept as what does that rounding.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub(super) rounder: f64,
}

impl Scale {
    pub(crate) const ONE: Self = Self::new(1.0);

    pub(crate) const fn new(unit: f64) -> Self {
        assert!(unit.is_normal() && unit > 0.0 && unit.to_bits() << 12 == 0, "a unit is a power of two");
        Self { rounder: ROUNDER * unit }
    }

    pub(crate) const fn unit(self) -> f64 {
        self.rounder / ROUNDER
    }
}

/// `N` reals that start on a cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Aligned<const N: usize>(pub [f64; N]);

impl<const N: usize> Aligned<N> {
    pub(crate) const ZERO: Self = Self([0.0; N]);

    /// -1 where the index has an odd number of the bits of `mask`, and 1 elsewhere.
    pub(crate) const fn signs(mask: usize) -> Self {
        let (mut signs, mut index) = ([1.0; N], 0);
        while index < N {
            signs[index] = if (index & mask).count_ones().is_multiple_of(2) { 1.0 } else { -1.0 };
            index += 1;
        }
        Self(signs)
    }
}

/// An integer below 2^53, as a real.
#[inline(always)]
pub(crate) fn real(integer: i64) -> f64 {
    debug_assert!(-LIMIT < integer && integer < LIMIT, "{integer} passes 53 bits");
    integer as f64
}

/// The nearest integer to a number of at most 2^51. Unlike a cast, it needs no range check.
#[inline(always)]
pub(crate) fn nearest(real: f64) -> i64 {
    debug_assert!(real.abs() <= ROUNDER / 3.0, "{real} passes 51 bits");
    (real + ROUNDER).to_bits() as i64 - ROUNDER.to_bits() as i64
}

/// A vector of integers, all times one power of two. That is 1 on lanes that do not fuse.
#[derive(Clone, Copy)]
pub(crate) struct Whole<L: Lanes>(pub(super) L, pub(super) L::Reals);

impl<L: Lanes> Whole<L> {
    #[inline(always)]
    pub(crate) fn splat(lanes: L, value: f64) -> Self {
        Self(lanes, lanes.splat_real(value))
    }

    #[inline(always)]
    pub(crate) fn load(lanes: L, from: &[f64], part: usize) -> Self {
        Self(lanes, lanes.load_reals(from, part))
    }

    #[inline(always)]
    pub(crate) fn store(self, to: &mut [f64], part: usize) {
        self.0.store_reals(to, part, self.1);
    }

    /// `self * b + c`, though the product alone may be too long.
    #[inline(always)]
    pub(crate) fn mul_add(self, b: Self, c: Self) -> Self {
        let result = self.0.fused(self.1, b.1, c.1);
        debug_assert!(self.times_is(b, result, self.0.sub_reals(self.0.splat_real(0.0), c.1)), "a * b + c rounded");
        Self(self.0, result)
    }

    /// `self * b - c`, likewise.
    #[inline(always)]
    pub(crate) fn mul_sub(self, b: Self, c: Self) -> Self {
        let result = self.0.fused_sub(self.1, b.1, c.1);
        debug_assert!(self.times_is(b, result, c.1), "a * b - c rounded");
        Self(self.0, result)
    }

    /// `self * b + c`, rounded to 53 bits. What was lost is exactly `self * b + (c - result)`.
    #[inline(always)]
    pub(crate) fn mul_add_rounded(self, b: Self, c: Self) -> Self {
        Self(self.0, self.0.fused(self.1, b.1, c.1))
    }

    /// The multiple of the unit that is nearest to `self * b`, which is at most 2^51 units. Lanes that do not fuse
    /// round the product first.
    #[inline(always)]
    pub(crate) fn mul_nearest(self, b: Self, scale: Scale) -> Self {
        let (lanes, rounder) = (self.0, Self::rounder(self.0, scale).1);
        let biased = if L::FUSES {
            lanes.fused(self.1, b.1, rounder)
        } else {
            lanes.add_reals(lanes.mul_reals(self.1, b.1), rounder)
        };
        debug_assert!(Self(lanes, biased).is_biased(scale));
        Self(lanes, lanes.sub_reals(biased, rounder))
    }

    /// What rounds a sum of at most 2^51 units to a multiple of the unit. The sum is then *biased*.
    #[inline(always)]
    pub(crate) fn rounder(lanes: L, scale: Scale) -> Self {
        Self::splat(lanes, scale.rounder)
    }

    /// Whether this is the rounder plus at most 2^51 units.
    #[inline(always)]
    pub(crate) fn is_biased(self, scale: Scale) -> bool {
        self.0.within(self.0.sub_reals(self.1, Self::rounder(self.0, scale).1), scale.rounder / 3.0)
    }

    /// Whether `self * b` is `x + y`, as far as their 106 leading bits tell.
    #[inline(always)]
    fn times_is(self, b: Self, x: L::Reals, y: L::Reals) -> bool {
        let (lanes, sum) = (self.0, self.0.add_reals(x, y));
        lanes.within(lanes.sub_reals(lanes.fused_sub(self.1, b.1, sum), lost(lanes, x, y, sum)), 0.0)
    }
}

/// `a + b - sum` exactly, where `sum` is their rounded sum (Knuth's two-sum).
#[inline(always)]
fn lost<L: Lanes>(lanes: L, a: L::Reals, b: L::Reals, sum: L::Reals) -> L::Reals {
    let b_part = lanes.sub_reals(sum, a);
    lanes.add_reals(lanes.sub_reals(a, lanes.sub_reals(sum, b_part)), lanes.sub_reals(b, b_part))
}

impl<L: Lanes> Add for Whole<L> {
    type Output = Self;

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        let sum = self.0.add_reals(self.1, b.1);
        debug_assert!(self.0.within(lost(self.0, self.1, b.1, sum), 0.0), "a sum rounded");
        Self(self.0, sum)
    }
}

impl<L: Lanes> Sub for Whole<L> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        let (lanes, difference) = (self.0, self.0.sub_reals(self.1, b.1));
        let negated = lanes.sub_reals(lanes.splat_real(0.0), b.1);
        debug_assert!(lanes.within(lost(lanes, self.1, negated, difference), 0.0), "a difference rounded");
        Self(lanes, difference)
    }
}

impl<L: Lanes> Mul for Whole<L> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, b: Self) -> Self {
        let (lanes, product) = (self.0, self.0.mul_reals(self.1, b.1));
        debug_assert!(
            if L::FUSES {
                lanes.within(lanes.fused_sub(self.1, b.1, product), 0.0)
            } else {
                lanes.within(product, (LIMIT - 1) as f64)
            },
            "a product rounded"
        );
        Self(lanes, product)
    }
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use super::*;
    use crate::lanes::Isa;

    /// Whether operation number `operation` is stopped by its assertion.
    fn is_caught<L: Lanes>(lanes: L, operation: u8, [a, b, c]: [i64; 3]) -> bool {
        let outcome = std::panic::catch_unwind(core::panic::AssertUnwindSafe(|| {
            let [a, b, c] = [a, b, c].map(|integer| Whole::splat(lanes, real(integer)));
            match operation {
                0 => a + b,
                1 => a - b,
                2 => a * b,
                3 => a.mul_add(b, c),
                _ => a.mul_sub(b, c),
            }
        }));
        outcome.is_err()
    }

    #[test]
    fn whatever_rounds_is_caught_and_nothing_else() {
        let (most, odd) = (LIMIT - 1, (1 << 27) + 1);
        for (operation, operands, rounds) in [
            (0, [most, 1, 0], false),
            (0, [most, 2, 0], true),
            (0, [LIMIT + 1, -2, 0], true),
            (1, [-2, most, 0], true),
            (2, [odd, (1 << 25) + 1, 0], false),
            (2, [odd, odd, 0], true),
            (3, [odd, odd, -1], false),
            (3, [odd, odd, 2], true),
            (4, [odd, odd, 1], false),
            (4, [odd, odd, 2], true),
        ] {
            Isa::testable()
                .for_each(|isa| assert_eq!(with_lanes!(isa, |lanes| is_caught(lanes, operation, operands)), rounds));
        }
    }
}
