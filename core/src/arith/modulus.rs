//! Any modulus from 1 to 2^63, by plain division. It is the slowest multiplier, and the reference for the others.

use num_integer::Integer;

use super::{Field, Ring};
use crate::lanes::{LongLanes, MAX_WIDTH, Portable};

/// Its residues are the numbers below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Modulus(u64);

impl Modulus {
    pub(crate) const fn new(modulus: u64) -> Self {
        assert!(modulus >= 1 && modulus <= 1 << 63);
        Self(modulus)
    }

    pub(crate) const fn get(self) -> u64 {
        self.0
    }

    pub(crate) fn residue(self, value: impl Into<i128>) -> u64 {
        value.into().rem_euclid(self.0.into()) as u64
    }

    /// Of two residues.
    #[inline(always)]
    pub(crate) fn sum(self, a: u64, b: u64) -> u64 {
        debug_assert!(a < self.0 && b < self.0);
        self.below_twice(a + b)
    }

    /// The residue of a number below twice the modulus.
    #[inline(always)]
    pub(super) fn below_twice(self, value: u64) -> u64 {
        debug_assert!(value / 2 < self.0);
        value.min(value.wrapping_sub(self.0))
    }

    /// Of any two numbers.
    #[inline]
    pub(crate) const fn product(self, a: u64, b: u64) -> u64 {
        match a.checked_mul(b) {
            Some(product) => product % self.0,
            None => (a as u128 * b as u128 % self.0 as u128) as u64,
        }
    }

    pub(crate) const fn power(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut result = 1 % self.0;
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = self.product(result, base);
            }
            base = self.product(base, base);
            exponent >>= 1;
        }
        result
    }

    /// For a prime modulus, of a number that it does not divide.
    pub(crate) fn inverse(self, value: u64) -> u64 {
        self.power(value, self.0 - 2)
    }

    /// The inverse of a residue, if it has one.
    pub(crate) fn unit_inverse(self, value: u64) -> Option<u64> {
        let euclid = i128::from(value).extended_gcd(&self.0.into());
        (euclid.gcd == 1).then(|| self.residue(euclid.x))
    }
}

/// The inverse of an odd number modulo 2^64.
pub(super) fn wrapping_inverse(odd: u64) -> u64 {
    // An odd number is its own inverse to 3 bits, and each step of Newton's method doubles that.
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

impl Ring<Portable<1>> for Modulus {
    /// The sum modulo 2^128, and how often it has wrapped, which is less often than there were operations.
    type Sum = (u128, u64);

    #[inline(always)]
    fn lanes(self) -> Portable<1> {
        Portable
    }

    fn embed(self, value: i64) -> [i64; 1] {
        [self.residue(value) as i64]
    }

    fn extract(self, a: [i64; 1]) -> [i64; MAX_WIDTH] {
        self.lanes().unpack(a)
    }

    #[inline(always)]
    fn start(self, [a]: [i64; 1]) -> Self::Sum {
        (a as u64 as u128, 0)
    }

    #[inline(always)]
    fn mul_add(self, (sum, wraps): Self::Sum, [a]: [i64; 1], [b]: [i64; 1]) -> Self::Sum {
        let (sum, wrapped) = sum.overflowing_add(a as u64 as u128 * b as u64 as u128);
        (sum, wraps + u64::from(wrapped))
    }

    #[inline(always)]
    fn finish(self, (sum, wraps): Self::Sum) -> [i64; 1] {
        let (modulus, high) = (u128::from(self.0), u128::from(wraps) << 64 | sum >> 64);
        let high = if high < modulus { high } else { high % modulus };
        [((high << 64 | sum as u64 as u128) % modulus) as i64]
    }
}

impl Field<Portable<1>> for Modulus {
    fn over(_: Portable<1>, moduli: &[u64]) -> Self {
        Self::new(moduli[0])
    }

    fn embed_each(self, residues: [i64; MAX_WIDTH]) -> [i64; 1] {
        self.embed(residues[0])
    }

    #[inline(always)]
    fn mul(self, [a]: [i64; 1], [b]: [i64; 1]) -> [i64; 1] {
        [self.product(a as u64, b as u64) as i64]
    }

    #[inline(always)]
    fn negate(self, [a]: [i64; 1]) -> [i64; 1] {
        [if a == 0 { 0 } else { (self.0 - a as u64) as i64 }]
    }

    fn invert(self, [a]: [i64; 1]) -> [i64; 1] {
        [self.inverse(a as u64) as i64]
    }

    #[inline(always)]
    fn embed_sum(self, value: i64) -> Self::Sum {
        self.start(self.embed(value))
    }

    #[inline(always)]
    fn fold(self, sum: Self::Sum) -> Self::Sum {
        sum
    }

    #[inline(always)]
    fn add_sums(self, a: Self::Sum, b: Self::Sum) -> Self::Sum {
        let (sum, wrapped) = a.0.overflowing_add(b.0);
        (sum, a.1 + b.1 + u64::from(wrapped))
    }

    #[inline(always)]
    fn negate_sum(self, sum: Self::Sum) -> Self::Sum {
        self.start(self.negate(self.finish(sum)))
    }

    #[inline(always)]
    fn select_sum(self, mask: u8, a: Self::Sum, b: Self::Sum) -> Self::Sum {
        if mask & 1 == 1 { a } else { b }
    }
}
