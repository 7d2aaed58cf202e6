//! Sums that are kept limb by limb, with their carries put off: x = sum of limb_i * 2^(radix * i).

use num_bigint::{BigInt, Sign};

use super::{Scale, Whole};
use crate::lanes::{Lanes, MAX_WIDTH};

/// The most bits that the limbs may span: 64 factors of 70 bits, and the slack of their top limbs.
const MAX_BITS: usize = 4800;

/// The integer with these limbs, each below 2^126 in magnitude, for a radix from 32 to 64. Allocates only the result.
pub(crate) fn integer(limbs: &[i128], radix: u32) -> BigInt {
    debug_assert!(limbs.iter().all(|limb| limb.unsigned_abs() >> 126 == 0));
    let narrow = limbs
        .iter()
        .rev()
        .try_fold(0i128, |high, &limb| (high.unsigned_abs() >> (126 - radix) == 0).then(|| (high << radix) + limb));
    if let Some(value) = narrow {
        return value.into();
    }
    let negative = limbs.iter().fold(0, |carry, limb| (carry + limb) >> radix) < 0;
    let mut digits = [0; MAX_BITS / 32 + 5];
    let (mut length, mut carry) = (0, 0);
    let (mut pending, mut pending_bits) = (0u128, 0);
    let mut limbs = limbs.iter();
    while limbs.len() > 0 || carry != 0 || pending != 0 {
        let limb = limbs.next().copied().unwrap_or(0);
        carry += if negative { -limb } else { limb };
        pending |= (carry as u128 & ((1 << radix) - 1)) << pending_bits;
        pending_bits += radix;
        carry >>= radix;
        while pending_bits >= 32 {
            digits[length] = pending as u32;
            (length, pending, pending_bits) = (length + 1, pending >> 32, pending_bits - 32);
        }
    }
    BigInt::from_slice(if negative { Sign::Minus } else { Sign::Plus }, &digits[..length])
}

/// Multiplies 64-bit limbs by a factor. The last limb is output only.
#[inline]
pub(crate) fn multiply_by_limb(limbs: &mut [u64], factor: u64) {
    let (operand, top) = limbs.split_at_mut(limbs.len() - 1);
    top[0] = operand.iter_mut().fold(0, |carry, limb| {
        let product = u128::from(*limb) * u128::from(factor) + u128::from(carry);
        *limb = product as u64;
        (product >> 64) as u64
    });
}

/// The last two limbs are output only. No carry passes the factor.
#[inline]
pub(crate) fn multiply_by_two_limbs(limbs: &mut [u64], factor: u128) {
    let (operand, top) = limbs.split_at_mut(limbs.len() - 2);
    let carry = operand.iter_mut().fold(0u128, |carry, limb| {
        let low = u128::from(*limb) * u128::from(factor as u64) + u128::from(carry as u64);
        let high = u128::from(*limb) * (factor >> 64);
        *limb = low as u64;
        high + (low >> 64) + (carry >> 64)
    });
    top.copy_from_slice(&[carry as u64, (carry >> 64) as u64]);
}

/// A sum of biased [`Whole`] numbers, whose bits add up as integers.
pub(crate) struct BiasedSum<L: Lanes> {
    bits: L::Longs,
    scale: Scale,
    /// The terms that are still to come.
    left: usize,
}

impl<L: Lanes> BiasedSum<L> {
    /// For so many terms, each biased by the rounder of `scale`. Their biases are taken off in advance.
    #[inline(always)]
    pub(crate) fn new(lanes: L, scale: Scale, terms: usize) -> Self {
        let bias = (scale.rounder.to_bits() as i64).wrapping_mul(-(terms as i64));
        Self { bits: lanes.splat(bias), scale, left: terms }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, biased: Whole<L>) {
        debug_assert!(biased.is_biased(self.scale));
        self.bits = biased.0.wrapping_add(self.bits, biased.0.to_bits(biased.1));
        self.left -= 1;
    }
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct LaneSums([i64; MAX_WIDTH]);

/// A sum of up to `N` limbs. Terms gather in lanes, and are moved to the totals before a lane can overflow.
#[derive(Clone)]
pub(crate) struct LimbSums<const N: usize> {
    lanes: [LaneSums; N],
    /// Each of up to 2^62 terms adds at most 2^52.
    totals: [i128; N],
    /// The limbs in use.
    length: usize,
    /// No lane holds more than this many times 2^51.
    terms: usize,
}

impl<const N: usize> LimbSums<N> {
    pub(crate) const ZERO: Self = Self { lanes: [LaneSums([0; _]); N], totals: [0; N], length: 0, terms: 0 };
    const MAX_TERMS: usize = 1 << 11;

    /// Makes room for a sum of at most `terms` times 2^51 in each lane of the first `length` limbs.
    #[inline(always)]
    pub(crate) fn expect(&mut self, length: usize, terms: usize) {
        if self.terms + terms > Self::MAX_TERMS {
            self.settle();
        }
        (self.length, self.terms) = (self.length.max(length), self.terms + terms);
    }

    #[inline(always)]
    pub(crate) fn add<L: Lanes>(&mut self, lanes: L, limb: usize, sum: BiasedSum<L>) {
        debug_assert!(sum.left == 0 && limb < self.length);
        let after = lanes.unpack(lanes.add(lanes.pack(self.lanes[limb].0), sum.bits));
        debug_assert!(after.iter().all(|lane| lane.unsigned_abs() <= (self.terms as u64) << 51));
        self.lanes[limb].0[..L::WIDTH].copy_from_slice(&after[..L::WIDTH]);
    }

    #[inline(always)]
    pub(crate) fn add_total(&mut self, limb: usize, sum: i128) {
        debug_assert!(limb < self.length);
        self.totals[limb] += sum;
    }

    fn settle(&mut self) {
        for (total, lanes) in self.totals.iter_mut().zip(&mut self.lanes[..self.length]) {
            *total += core::mem::take(&mut lanes.0).into_iter().map(i128::from).sum::<i128>();
        }
        self.terms = 0;
    }

    /// The sum, which starts again from 0.
    pub(crate) fn take(&mut self, radix: u32) -> BigInt {
        if self.terms > 0 {
            self.settle();
        }
        let totals = &mut self.totals[..core::mem::take(&mut self.length)];
        let sum = integer(totals, radix);
        totals.fill(0);
        sum
    }

    /// Drops what a cancelled sum left behind.
    pub(crate) fn clear(&mut self) {
        if self.length > 0 {
            *self = Self::ZERO;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use alloc::vec::Vec;

    #[test]
    fn agrees_with_shifting_and_adding() {
        for mut rng in seeded(2000) {
            let (radix, shift) = (rng.u32(32..=64), rng.u32(2..128));
            let length = [rng.usize(0..4), MAX_BITS / radix as usize][rng.usize(0..2)];
            let limbs: Vec<i128> = (0..length).map(|_| rng.i128(..) >> shift).collect();
            let expected = limbs.iter().rev().fold(BigInt::ZERO, |high, &limb| (high << radix) + limb);
            assert_eq!(integer(&limbs, radix), expected);
        }
    }
}
