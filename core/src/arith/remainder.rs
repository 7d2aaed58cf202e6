//! The Chinese remainder theorem: x = sum of (x mod m) * e_m modulo the product of the moduli m, where e_m is 1 modulo
//! m and 0 modulo the others. The sum is linear, so the residues may be shared among pieces in any way.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};

use super::modulus::wrapping_inverse;
use super::primes::{fourier_primes, primes_below};
use super::{Bound, Modulus, RealModulus, montgomery};
use crate::Result;
use crate::context::Context;
use crate::memory::{Charge, Table};

/// A sequence of coprime moduli, each the largest that a multiplier takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moduli {
    /// The primes below 2^28.
    Montgomery,
    /// 2^64, and then the primes below 2^28.
    WrappingThenMontgomery,
    /// The primes below 2^50.
    Reals,
    /// The primes below 2^63 that have roots of unity of this order, at most 2^24.
    Fourier(u64),
    /// Those below 2^28, for an order of 2 or more. They may be too few: see [`Moduli::abound`].
    MontgomeryFourier(u64),
}

impl Moduli {
    /// The bits that come before the primes, and the bits of each prime.
    fn bits(self) -> (u64, u32) {
        match self {
            Self::Montgomery | Self::MontgomeryFourier(_) => (0, montgomery::MODULUS_BITS),
            Self::WrappingThenMontgomery => (64, montgomery::MODULUS_BITS),
            Self::Reals => (0, RealModulus::BITS),
            Self::Fourier(_) => (0, 63),
        }
    }

    /// Whether the sequence can be expected to have twice the primes for the bound in its top bit alone. Of the
    /// numbers 1 modulo the order there, one in 20 or more is prime.
    pub(crate) fn abound(self, bound: Bound) -> bool {
        let Self::MontgomeryFourier(order) = self else { return true };
        (1 << (montgomery::MODULUS_BITS - 1)) / order / 20 >= (self.fewest_primes(bound) as u64).saturating_mul(2) + 8
    }

    /// No fewer primes make a [`Basis`] for the bound, and more are seldom needed. This is for estimates.
    pub(crate) fn fewest_primes(self, bound: Bound) -> usize {
        let (before, each) = self.bits();
        let rest = bound.span().saturating_sub(before);
        if before > 0 && rest == 0 { 0 } else { usize::try_from(rest / u64::from(each) + 1).unwrap_or(usize::MAX) }
    }
}

/// Moduli whose residues tell apart all the integers within a bound, or else the one modulus that the caller gave.
pub(crate) struct Basis {
    /// [`Self::WRAPPING`] stands for 2^64.
    moduli: Table<u64>,
    product: BigUint,
    signed: bool,
    primes: usize,
    _charge: Charge,
}

impl Basis {
    pub(crate) const WRAPPING: u64 = 0;

    /// The shortest start of the sequence whose product reaches the span of the bound, with `least` primes or more.
    pub(crate) fn new(sequence: Moduli, bound: Bound, least: usize, cx: &mut Context) -> Result<Self> {
        let ((before, each), least) = (sequence.bits(), least.max(sequence.fewest_primes(bound)));
        let bits = before + (least as u64 + 1).saturating_mul(each.into());
        let (_charge, mut moduli) = (cx.budget.charge_integers(2, bits)?, Table::with_capacity(least + 1, &cx.budget)?);
        moduli.extend((before > 0).then_some(Self::WRAPPING))?;
        let (mut product, mut primes) = (BigUint::one() << before, 0);
        let (source, nanos): (&mut dyn Iterator<Item = u64>, _) = match sequence {
            Moduli::Fourier(order) => (&mut fourier_primes(order, each), 50_000),
            Moduli::MontgomeryFourier(order) => (&mut fourier_primes(order, each), 3000),
            _ => (&mut primes_below(each), 1000),
        };
        while primes < least || product.bits() <= bound.span() {
            let prime = source.next().ok_or_else(|| error!(Limit, "the result is over the limit of its primes"))?;
            cx.tick(nanos + product.bits() / 64)?;
            moduli.push(prime)?;
            product *= prime;
            primes += 1;
        }
        Ok(Self { moduli, product, signed: bound.signed, primes, _charge })
    }

    /// The basis with a stored number of primes, if they are enough. Earlier releases took up to a few percent more
    /// than they needed.
    pub(crate) fn restore(sequence: Moduli, bound: Bound, primes: i64, cx: &mut Context) -> Result<Option<Self>> {
        let fewest = sequence.fewest_primes(bound);
        let Some(primes) = usize::try_from(primes).ok().filter(|primes| (fewest..=2 * fewest + 4).contains(primes))
        else {
            return Ok(None);
        };
        Ok(Some(Self::new(sequence, bound, primes, cx)?).filter(|basis| basis.primes == primes))
    }

    /// For a result that is wanted only modulo this number.
    pub(crate) fn given(modulus: u64, cx: &mut Context) -> Result<Self> {
        let (moduli, _charge) = (Table::filled(1, Modulus::new(modulus).get(), &cx.budget)?, cx.budget.charge(0)?);
        Ok(Self { moduli, product: modulus.into(), signed: false, primes: 0, _charge })
    }

    pub(crate) fn moduli(&self) -> &[u64] {
        &self.moduli
    }

    /// How many primes were taken from the sequence.
    pub(crate) fn primes(&self) -> usize {
        self.primes
    }

    pub(crate) fn product(&self) -> &BigUint {
        &self.product
    }

    /// Whether the result is the residue of least magnitude, and not the least that is nonnegative.
    pub(crate) fn is_signed(&self) -> bool {
        self.signed
    }

    /// The number that is congruent to each value modulo its own modulus, from number `first` on, and to 0 modulo the
    /// others.
    pub(crate) fn lift(&self, first: usize, values: &[i128], cx: &mut Context) -> Result<BigInt> {
        let mut sum = BigUint::ZERO;
        for (&modulus, &value) in self.moduli[first..][..values.len()].iter().zip(values) {
            cx.tick(400 + self.product.bits() / 8)?;
            sum += if modulus == Self::WRAPPING {
                let others = &self.product >> 64u8;
                let inverse = wrapping_inverse(others.iter_u64_digits().next().unwrap_or(1));
                others * (value as u64).wrapping_mul(inverse)
            } else if self.moduli.len() == 1 {
                Modulus::new(modulus).residue(value).into()
            } else {
                let (others, prime) = (&self.product / modulus, Modulus::new(modulus));
                let others_here = (&others % modulus).to_u64().expect("a remainder is below its modulus");
                others * prime.product(prime.residue(value), prime.inverse(others_here))
            };
        }
        Ok(sum.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;
    use num_integer::Integer;

    const SEQUENCES: [Moduli; 5] = [
        Moduli::Montgomery,
        Moduli::WrappingThenMontgomery,
        Moduli::Reals,
        Moduli::Fourier(12),
        Moduli::MontgomeryFourier(1509),
    ];

    #[test]
    fn a_basis_is_the_shortest_that_holds_its_bound() {
        let cx = &mut Context::unwatched();
        for (sequence, bits, signed) in
            SEQUENCES.into_iter().flat_map(|s| (1..260).map(move |b| (s, b / 2 + 1, b % 2 == 0)))
        {
            let bound = Bound { bits, signed };
            let basis = Basis::new(sequence, bound, 0, cx).unwrap();
            assert!(basis.product >= BigUint::one() << bound.span());
            let restores = [-1, 0, 1, 99].map(|more| Basis::restore(sequence, bound, basis.primes as i64 + more, cx));
            assert_eq!(restores.map(|restored| restored.unwrap().is_some()), [false, true, true, false]);
            assert!(
                basis.primes == 0 || &basis.product / basis.moduli.last().unwrap() < BigUint::one() << bound.span()
            );
        }
    }

    #[test]
    fn the_estimate_falls_short_where_the_primes_thin_out() {
        let (bound, cx) = (Bound { bits: 28 * 8000 - 1, signed: false }, &mut Context::unwatched());
        assert_eq!(Moduli::Montgomery.fewest_primes(bound), 8000);
        assert_eq!(Basis::new(Moduli::Montgomery, bound, 0, cx).unwrap().primes, 8001);
        assert!(Basis::restore(Moduli::Montgomery, bound, 8000, cx).unwrap().is_none());
    }

    #[test]
    fn lifted_residues_add_up_to_the_number() {
        let (x, cx) = (-BigInt::from(3).pow(120), &mut Context::unwatched());
        for sequence in SEQUENCES {
            let basis = Basis::new(sequence, Bound { bits: x.bits(), signed: true }, 0, cx).unwrap();
            let rest = |&modulus: &u64| &x % if modulus == Basis::WRAPPING { 1u128 << 64 } else { modulus.into() };
            let values: Vec<i128> = basis.moduli().iter().map(|modulus| rest(modulus).to_i128().unwrap()).collect();
            let sum = basis.lift(0, &values[..2], cx).unwrap() + basis.lift(2, &values[2..], cx).unwrap();
            assert!((sum - &x).is_multiple_of(&basis.product.clone().into()));
        }
    }
}
