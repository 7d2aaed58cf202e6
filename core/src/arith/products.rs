//! The exact sum of many products, each of a few signed factors below 2^50, a batch of terms at a time.
//!
//! A product grows a factor at a time in signed limbs of radix 2^51. A limb times a factor splits into a low part of
//! at most 2^50 and a carry of at most 2^50, so a limb stays within 2^51 and carries never ripple. Limb k takes the
//! place of factor k.
//!
//! Lanes that fuse keep limb k at its true scale, [`unit()`] * 2^(51 k). Rounding a product to the next scale gives the
//! carry, and a second multiply-add the rest. Other lanes multiply integers, one term at a time.

use core::array::from_fn;

use num_bigint::BigInt;

use super::limbs::{BiasedSum, LimbSums};
use super::whole::nearest;
use super::{Aligned, RealModulus, Scale, Whole};
use crate::lanes::Lanes;

/// The terms that are worked on together.
pub(crate) const BATCH: usize = 64;
pub(crate) const MAX_FACTOR: u64 = (1 << 50) - 1;
/// The exponent of an `f64` has room for the scales of this many limbs.
pub(crate) const MAX_FACTORS: usize = 38;
const RADIX: u32 = 51;

/// One factor of each term.
pub(crate) type Batch = Aligned<BATCH>;

/// The scale of each limb, from 2^-1000 up.
const SCALES: [Scale; MAX_FACTORS] = {
    let (mut scales, mut limb) = ([Scale::new(f64::from_bits(23 << 52)); MAX_FACTORS], 1);
    while limb < MAX_FACTORS {
        scales[limb] = Scale::new(scales[limb - 1].unit() * (1u64 << RADIX) as f64);
        limb += 1;
    }
    scales
};

/// What the first factor of a product must be scaled by.
pub(crate) const fn unit<L: Lanes>() -> f64 {
    if L::FUSES { const { SCALES[0].unit() } } else { 1.0 }
}

/// When a product gains a limb, as follows from a bound on each factor.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Carries {
    factors: usize,
    /// Bit k: the top limb times factor k may carry.
    carries: u64,
    /// A bound on the top limb.
    top: u64,
}

impl Carries {
    /// Appends a factor of at most `bound`, from 1 to [`MAX_FACTOR`].
    pub(crate) fn push(&mut self, bound: u64) {
        debug_assert!((1..=MAX_FACTOR).contains(&bound));
        let product = u128::from(self.top) * u128::from(bound);
        self.top = if self.factors == 0 {
            bound
        } else if product < MAX_FACTOR.into() {
            product as u64 + if self.carries == 0 { 0 } else { bound }
        } else {
            self.carries |= 1 << self.factors;
            (product >> RADIX) as u64 + 1
        };
        self.factors += 1;
    }

    /// For runs of numbers with these bounds, each run as long as a factor allows. `ends` gets where each ends.
    #[inline]
    pub(crate) fn of_runs(bounds: &[u64], ends: &mut [u8]) -> Self {
        let (mut carries, mut product) = (Self::default(), 1u64);
        let mut end = |index: usize, product| {
            ends[carries.factors] = index as u8;
            carries.push(product);
        };
        for (index, &bound) in bounds.iter().enumerate() {
            product = product.checked_mul(bound).filter(|&longer| longer <= MAX_FACTOR).unwrap_or_else(|| {
                end(index, product);
                bound
            });
        }
        end(bounds.len(), product);
        carries
    }

    pub(crate) fn factors(self) -> usize {
        self.factors
    }

    fn grows_at(self, k: usize) -> bool {
        self.carries >> k & 1 == 1
    }

    /// The limbs that factor k multiplies.
    fn limbs_before(self, k: usize) -> u32 {
        if k == 0 { 0 } else { 1 + (self.carries & ((1 << k) - 1)).count_ones() }
    }

    pub(crate) fn limb_products(self) -> u32 {
        (1..self.factors).map(|k| self.limbs_before(k)).sum()
    }

    /// The vector instructions that multiply the factors together and add them up.
    pub(crate) fn instructions(self) -> u32 {
        4 * self.limb_products() + 2
    }
}

#[derive(Clone)]
pub(crate) struct Products {
    /// For the products that follow.
    pub carries: Carries,
    sums: LimbSums<MAX_FACTORS>,
}

/// The vectors that go through a limb together.
const CHAINS: usize = 4;

impl Products {
    pub(crate) const ZERO: Self = Self { carries: Carries { factors: 0, carries: 0, top: 0 }, sums: LimbSums::ZERO };

    /// Adds the product of the factors of each term, and leaves the factors undefined.
    #[inline(always)]
    pub(crate) fn add<L: Lanes>(&mut self, lanes: L, factors: &mut [Batch]) {
        debug_assert!(factors.len() == self.carries.factors && are_in_range(factors, unit::<L>()));
        let limbs = self.carries.limbs_before(factors.len() - 1) as usize;
        // A term gives a limb a low part and a carry, which are at most 2^51 together.
        self.sums.expect(limbs + 1, if L::FUSES { BATCH / L::WIDTH } else { 0 });
        if L::FUSES {
            return self.add_fused(lanes, factors);
        }
        match (factors.len(), limbs) {
            (1, _) => self.sums.add_total(0, factors[0].0.iter().map(|&factor| nearest(factor)).sum::<i64>().into()),
            (2, _) => self.add_short::<2>(factors),
            (3, 2) => self.add_short::<3>(factors),
            (4, 3) => self.add_short::<4>(factors),
            _ => self.add_long(factors),
        }
    }

    /// Like [`Self::add`], but adds residues of the products under a [large](RealModulus::is_large) modulus.
    #[inline(never)]
    pub(crate) fn add_residues<L: Lanes>(&mut self, lanes: L, factors: &mut [Batch], modulus: RealModulus) {
        debug_assert!(are_in_range(factors, unit::<L>()));
        let (products, factors) = factors.split_first_mut().expect("a product has a factor");
        let sum = compiled_for!(lanes, {
            let (parts, zero) = (BATCH / L::WIDTH, Whole::splat(lanes, 0.0));
            for part in 0..parts {
                let first = Whole::load(lanes, &products.0, part) * Whole::splat(lanes, 1.0 / unit::<L>());
                modulus.reduce(first).store(&mut products.0, part);
            }
            for factors in factors {
                for part in 0..parts {
                    let factor = modulus.reduce(Whole::load(lanes, &factors.0, part));
                    modulus.mul_add(Whole::load(lanes, &products.0, part), factor, zero).store(&mut products.0, part);
                }
            }
            products.0.iter().map(|&residue| nearest(residue)).sum::<i64>()
        });
        self.sums.expect(1, 0);
        self.sums.add_total(0, sum.into());
    }

    /// The sum, which starts again from 0.
    pub(crate) fn take(&mut self) -> BigInt {
        self.sums.take(RADIX)
    }

    /// Drops what a cancelled sum left behind.
    pub(crate) fn clear(&mut self) {
        self.sums.clear();
    }

    #[inline(always)]
    fn add_fused<L: Lanes>(&mut self, lanes: L, factors: &mut [Batch]) {
        let (last, factors) = factors.split_last_mut().expect("a product has a factor");
        let (parts, zero, mut length) = (BATCH / L::WIDTH, Whole::splat(lanes, 0.0), factors.len().min(1));
        for k in 1..factors.len() {
            for first in (0..parts).step_by(CHAINS) {
                let (mut factor, mut carries) = ([zero; CHAINS], [zero; CHAINS]);
                for chain in 0..CHAINS {
                    let limb = Whole::load(lanes, &factors[0].0, first + chain);
                    factor[chain] = Whole::load(lanes, &factors[k].0, first + chain);
                    carries[chain] = limb.mul_nearest(factor[chain], SCALES[1]);
                    limb.mul_sub(factor[chain], carries[chain]).store(&mut factors[0].0, first + chain);
                }
                for (limbs, &scale) in factors[1..length].iter_mut().zip(&SCALES[2..]) {
                    for chain in 0..CHAINS {
                        let limb = Whole::load(lanes, &limbs.0, first + chain);
                        let high = limb.mul_nearest(factor[chain], scale);
                        (limb.mul_sub(factor[chain], high) + carries[chain]).store(&mut limbs.0, first + chain);
                        carries[chain] = high;
                    }
                }
                for (chain, carry) in carries.iter().enumerate() {
                    debug_assert!(self.carries.grows_at(k) || lanes.within(carry.1, 0.0));
                    carry.store(&mut factors[length].0, first + chain);
                }
            }
            length += usize::from(self.carries.grows_at(k));
        }
        // The last parts are left biased.
        let mut lows = BiasedSum::new(lanes, SCALES[0], parts);
        if length == 0 {
            for part in 0..parts {
                lows.add(Whole::load(lanes, &last.0, part) + Whole::rounder(lanes, SCALES[0]));
            }
        }
        for (limb, limbs) in factors[..length].iter().enumerate() {
            let rounder = Whole::rounder(lanes, SCALES[limb + 1]);
            let both = rounder + Whole::rounder(lanes, SCALES[limb]);
            let mut highs = BiasedSum::new(lanes, SCALES[limb + 1], if limb + 1 < length { 2 * parts } else { parts });
            for part in 0..parts {
                let (limb, factor) = (Whole::load(lanes, &limbs.0, part), Whole::load(lanes, &last.0, part));
                let high = limb.mul_add_rounded(factor, rounder);
                lows.add(limb.mul_add(factor, both - high));
                highs.add(high);
            }
            self.sums.add(lanes, limb, core::mem::replace(&mut lows, highs));
        }
        self.sums.add(lanes, length, lows);
    }

    /// Adds a sum of limbs times last factors, at most 2^107.
    #[inline(always)]
    fn add_last(&mut self, limb: usize, sum: i128) {
        self.sums.add_total(limb, sum & ((1 << RADIX) - 1));
        self.sums.add_total(limb + 1, sum >> RADIX);
    }

    /// `N` factors, each of which adds a limb, in registers.
    fn add_short<const N: usize>(&mut self, factors: &[Batch]) {
        let factors: &[Batch; N] = factors.first_chunk().expect("the caller counted them");
        let mut sums = [0i128; N];
        for term in 0..BATCH {
            let mut limbs: [i64; N] = from_fn(|k| nearest(factors[k].0[term]));
            for k in 1..N - 1 {
                let (factor, mut carry) = (limbs[k], 0);
                for limb in &mut limbs[..k] {
                    let (low, high) = split(*limb, factor);
                    (*limb, carry) = (low + carry, high);
                }
                limbs[k] = carry;
            }
            (0..N - 1).for_each(|k| sums[k] += i128::from(limbs[k]) * i128::from(limbs[N - 1]));
        }
        (0..N - 1).for_each(|k| self.add_last(k, sums[k]));
    }

    /// Any factors. The limbs are kept as the bits of integers.
    fn add_long(&mut self, factors: &mut [Batch]) {
        let (read, write) = (|cell: f64| cell.to_bits() as i64, |value: i64| f64::from_bits(value as u64));
        factors[0].0 = factors[0].0.map(|factor| write(nearest(factor)));
        let mut length = 1;
        for k in 1..factors.len() - 1 {
            let (factor, mut carries) = (factors[k].0.map(nearest), [0; BATCH]);
            for limbs in &mut factors[..length] {
                for ((limb, carry), &factor) in limbs.0.iter_mut().zip(&mut carries).zip(&factor) {
                    let (low, high) = split(read(*limb), factor);
                    (*limb, *carry) = (write(low + *carry), high);
                }
            }
            debug_assert!(self.carries.grows_at(k) || carries == [0; BATCH]);
            factors[length].0 = carries.map(write);
            length += usize::from(self.carries.grows_at(k));
        }
        let last = factors[factors.len() - 1].0.map(nearest);
        for (index, limbs) in factors[..length].iter().enumerate() {
            let terms = limbs.0.iter().zip(&last).map(|(&limb, &factor)| i128::from(read(limb)) * i128::from(factor));
            self.add_last(index, terms.sum());
        }
    }
}

/// A limb times a factor, as the low part and the carry.
#[inline(always)]
fn split(limb: i64, factor: i64) -> (i64, i64) {
    // Scaled so that the carry is the high word, with the rounding that balances the low part.
    let product = i128::from(limb) * i128::from(factor * (1 << (64 - RADIX)));
    let low = product as i64;
    (low >> (64 - RADIX), (product >> 64) as i64 - (low >> 63))
}

fn are_in_range(factors: &[Batch], unit: f64) -> bool {
    let within =
        |factor: &Batch, unit: f64| factor.0.iter().fold(true, |all, a| all & (a.abs() <= MAX_FACTOR as f64 * unit));
    within(&factors[0], unit) && factors[1..].iter().all(|factor| within(factor, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::{Isa, Portable};
    use crate::testing::seeded;
    use alloc::vec;
    use alloc::vec::Vec;

    fn sum_of_products<L: Lanes>(lanes: L, bounds: &[u64], terms: &[Vec<i64>], repeats: usize) -> BigInt {
        let mut products = Products::ZERO;
        bounds.iter().for_each(|&bound| products.carries.push(bound));
        let factor = |k| Aligned(from_fn(|t| terms[t][k] as f64 * if k == 0 { unit::<L>() } else { 1.0 }));
        let factors: Vec<Batch> = (0..bounds.len()).map(factor).collect();
        (0..repeats).for_each(|_| compiled_for!(lanes, products.add(lanes, &mut factors.clone())));
        products.take()
    }

    #[test]
    fn products_are_exact_at_their_bounds() {
        for mut rng in seeded(300) {
            let (count, spread) = ([rng.usize(1..7), MAX_FACTORS][rng.usize(0..8) / 7], [1, 4, 51][rng.usize(0..3)]);
            let bounds: Vec<u64> =
                (0..count).map(|_| ((MAX_FACTOR >> rng.u32(0..spread)) + rng.u64(0..2)).clamp(1, MAX_FACTOR)).collect();
            let mut draw = |bound: i64| [bound, -bound, bound - 1, rng.i64(-bound..=bound)][rng.usize(0..4)];
            let mut terms: Vec<Vec<i64>> =
                (0..BATCH).map(|_| bounds.iter().map(|&b| draw(b as i64)).collect()).collect();
            if rng.bool() {
                terms = vec![terms[0].clone(); BATCH];
            }
            let (repeats, once) =
                (if count < 7 { 300 } else { 2 }, terms.iter().map(|t| t.iter().product::<BigInt>()).sum::<BigInt>());
            assert_eq!(sum_of_products(Portable::<2, true>, &bounds, &terms, 1), once);
            for isa in Isa::testable() {
                assert_eq!(with_lanes!(isa, |lanes| sum_of_products(lanes, &bounds, &terms, repeats)), &once * repeats);
            }
        }
    }
}
