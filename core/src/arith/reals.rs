//! Residues modulo a number p of up to 2^50, as [`Whole`] numbers of either sign.
//!
//! Let |a|, |c| <= 0.8 p and |b| <= 1.1 p, with p = t 2^50 and t > 1/2. The quotient of a * b + c by p is below 2^50.
//! Rounding moves it by at most 1 / (16 t) for the product and again for the sum, or half that if t < 3/4, by 0.11 t^2
//! for 1 / p, by 1/16 for the quotient itself, and by 1/2 to make it whole. That is under 0.8 in all, so the remainder
//! is within 0.8 p again. Lanes that fuse round less, and a smaller p has room to spare.

use super::whole::{nearest, real};
use super::{Ring, Scale, Whole};
use crate::lanes::{Lanes, MAX_WIDTH};

#[derive(Clone, Copy)]
pub(crate) struct RealModulus {
    value: f64,
    inverse: f64,
}

impl RealModulus {
    /// Moduli are at most 2 to this power.
    pub(crate) const BITS: u32 = 50;

    /// From 2 to this power on, a modulus takes any factor below 2^50, and its shortened numbers are residues.
    const LARGE_BITS: u32 = 40;

    pub(crate) fn is_large(modulus: u64) -> bool {
        (1 << Self::LARGE_BITS..=1 << Self::BITS).contains(&modulus)
    }

    pub(crate) fn new(modulus: u64) -> Self {
        assert!((1..=1 << Self::BITS).contains(&modulus));
        Self { value: modulus as f64, inverse: 1.0 / modulus as f64 }
    }

    /// A congruent number, of at most p / 2 + 2^13.
    #[inline(always)]
    pub(crate) fn shorten(self, value: i64) -> i64 {
        let (quotient, modulus) = (value as f64 * self.inverse, self.value as i64);
        // The product may wrap, and the difference is small.
        let rest = if quotient.abs() < 1e15 {
            value.wrapping_sub(nearest(quotient).wrapping_mul(modulus))
        } else {
            value % modulus
        };
        debug_assert!(rest.abs() <= modulus / 2 + (1 << 13));
        rest
    }

    /// A congruent number of at most 0.55 p, for one that is at most 2^10 p or 2^20.
    #[inline(always)]
    pub(crate) fn reduce<L: Lanes>(self, a: Whole<L>) -> Whole<L> {
        a - a.mul_nearest(Whole::splat(a.0, self.inverse), Scale::ONE) * Whole::splat(a.0, self.value)
    }

    /// A number congruent to `a * b + c`.
    #[inline(always)]
    pub(crate) fn mul_add<L: Lanes>(self, a: Whole<L>, b: Whole<L>, c: Whole<L>) -> Whole<L> {
        let lanes = a.0;
        let rest = if L::FUSES {
            self.fused(a, b, c)
        } else {
            let [mut firsts, mut seconds, mut addends] = [[0.0; MAX_WIDTH]; 3];
            a.store(&mut firsts, 0);
            b.store(&mut seconds, 0);
            c.store(&mut addends, 0);
            (0..L::WIDTH).for_each(|k| firsts[k] = self.integer_product(firsts[k], seconds[k], addends[k]));
            Whole::load(lanes, &firsts, 0) + c
        };
        debug_assert!(lanes.within(rest.1, 0.8 * self.value));
        rest
    }

    /// The same for |b| <= 1.65 p, where `a` and `c` are reduced or came from here.
    ///
    /// On lanes that fuse they are within 0.9 p. The quotient is then below 1.49 * 2^50, and rounding the sum and 1 / p
    /// each move it by 2^-53 of that, or 0.187. With the 1/2 that makes it whole, that is under 0.9 again.
    #[inline(always)]
    pub(crate) fn mul_add_loose<L: Lanes>(self, a: Whole<L>, b: Whole<L>, c: Whole<L>) -> Whole<L> {
        if !L::FUSES {
            return self.mul_add(a, self.reduce(b), c);
        }
        let rest = self.fused(a, b, c);
        debug_assert!(a.0.within(b.1, 1.65 * self.value) && a.0.within(rest.1, 0.9 * self.value));
        rest
    }

    #[inline(always)]
    fn fused<L: Lanes>(self, a: Whole<L>, b: Whole<L>, c: Whole<L>) -> Whole<L> {
        let rounded = a.mul_add_rounded(b, c);
        let quotient = rounded.mul_nearest(Whole::splat(a.0, self.inverse), Scale::ONE);
        quotient.mul_add(Whole::splat(a.0, -self.value), rounded) + (a.mul_sub(b, rounded) + c)
    }

    /// `a * b`, less the multiple of p that is nearest to `a * b + c`.
    #[inline(always)]
    fn integer_product(self, a: f64, b: f64, c: f64) -> f64 {
        let (quotient, a, b, p) = (nearest((a * b + c) * self.inverse), nearest(a), nearest(b), nearest(self.value));
        // Both products wrap, and their difference is small.
        let rest = a.wrapping_mul(b).wrapping_sub(quotient.wrapping_mul(p));
        debug_assert_eq!(i128::from(rest), i128::from(a) * i128::from(b) - i128::from(quotient) * i128::from(p));
        real(rest)
    }
}

/// The integers modulo a [large](RealModulus::is_large) modulus. An element is the bits of its residue.
#[derive(Clone, Copy)]
pub(crate) struct RealRing<L>(L, RealModulus);

impl<L: Lanes> RealRing<L> {
    pub(crate) fn new(lanes: L, modulus: u64) -> Self {
        assert!(RealModulus::is_large(modulus));
        Self(lanes, RealModulus::new(modulus))
    }
}

impl<L: Lanes> Ring<L> for RealRing<L> {
    type Sum = Whole<L>;

    #[inline(always)]
    fn lanes(self) -> L {
        self.0
    }

    #[inline(always)]
    fn embed(self, value: i64) -> L::Longs {
        self.finish(Whole::splat(self.0, real(self.1.shorten(value))))
    }

    #[inline(always)]
    fn extract(self, a: L::Longs) -> [i64; MAX_WIDTH] {
        self.0.unpack(a).map(|bits| nearest(f64::from_bits(bits as u64)))
    }

    #[inline(always)]
    fn start(self, a: L::Longs) -> Whole<L> {
        Whole(self.0, self.0.as_reals(a))
    }

    #[inline(always)]
    fn mul_add(self, sum: Whole<L>, a: L::Longs, b: L::Longs) -> Whole<L> {
        self.1.mul_add(self.start(a), self.start(b), sum)
    }

    #[inline(always)]
    fn finish(self, sum: Whole<L>) -> L::Longs {
        self.0.to_bits(sum.1)
    }
}
