//! Shoup's multiplication by a residue that is used many times, modulo any number up to 2^63.

use super::Modulus;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shoup {
    value: u64,
    /// floor(value * 2^64 / modulus)
    quotient: u64,
}

impl Shoup {
    pub(crate) fn new(value: u64, modulus: Modulus) -> Self {
        debug_assert!(value < modulus.get());
        Self { value, quotient: ((u128::from(value) << 64) / u128::from(modulus.get())) as u64 }
    }

    /// The guessed quotient is at most 1 too small, so the remainder is below twice the modulus, and below 2^64.
    #[inline(always)]
    pub(crate) fn times(self, other: u64, modulus: Modulus) -> u64 {
        let guess = ((u128::from(self.quotient) * u128::from(other)) >> 64) as u64;
        modulus.below_twice(self.value.wrapping_mul(other).wrapping_sub(guess.wrapping_mul(modulus.get())))
    }
}
