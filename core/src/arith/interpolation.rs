//! A polynomial with integer coefficients, from its *channels*. A channel is a prime p and, where the polynomial is
//! evaluated, a power of a root of unity r of order n modulo p. Then coefficient k is the sum over j of
//! P(r^j) * r^(-jk) / n, and the Chinese remainder theorem joins the primes. Both are linear, so the channels are terms
//! of one sum.
//!
//! A prime that the caller gave may have no such root. Its points are 0 to n - 1, and with M the product of all x - j,
//! the polynomial is the sum over j of P(j) * M(x) / ((x - j) * M'(j)).

use alloc::vec;
use alloc::vec::Vec;
use core::mem::replace;
use core::ops::Range;

use num_bigint::BigInt;

use super::primes::is_prime;
use super::{Basis, Modulus, Shoup};
use crate::Result;
use crate::context::Context;
use crate::memory::Table;

pub(crate) struct Channels {
    pub basis: Basis,
    /// One for each prime, if its points are their powers. Stored runs rely on how they are chosen.
    roots: Table<u64>,
    /// For a given prime with points, the coefficients of M, from the constant up and without the leading 1.
    vanishing: Table<u64>,
    /// The order of the roots: 1 to keep coefficients, else no less than the terms.
    points: u64,
}

impl Channels {
    /// Between 2^62 and 2^63 there are then about 2^32 primes or more of the form kn + 1.
    pub(crate) const MAX_POINTS: usize = 1 << 24;
    /// Finding M takes seconds then.
    const MAX_GIVEN_POINTS: usize = 1 << 16;

    /// For a basis whose primes have roots of unity of this order, or for any basis and 1.
    pub(crate) fn new(basis: Basis, points: u64, cx: &mut Context) -> Result<Self> {
        let lows = (1..=points.isqrt()).filter(|&low| points.is_multiple_of(low));
        let divisors = Table::collect(lows.flat_map(|low| [low, points / low]).filter(|&d| d < points), &cx.budget)?;
        let mut roots = Table::with_capacity(basis.primes(), &cx.budget)?;
        for &prime in basis.moduli().iter().filter(|_| points > 1) {
            assert!((prime - 1).is_multiple_of(points));
            cx.tick(1000 * (1 + divisors.len() as u64))?;
            let modulus = Modulus::new(prime);
            let mut candidates = (2..prime).map(|base| modulus.power(base, (prime - 1) / points));
            let root = candidates.find(|&root| divisors.iter().all(|&divisor| modulus.power(root, divisor) != 1));
            roots.push(root.expect("the units modulo a prime are cyclic"))?;
        }
        Ok(Self { basis, roots, vanishing: Table::new(&cx.budget), points })
    }

    /// Whether a modulus has so many points.
    pub(crate) fn can_give(modulus: u64, points: usize) -> bool {
        points == 1 || points <= Self::MAX_GIVEN_POINTS && modulus >= points as u64 && is_prime(modulus)
    }

    /// For a result that is wanted only modulo this number.
    pub(crate) fn given(modulus: u64, points: usize, cx: &mut Context) -> Result<Self> {
        assert!(Self::can_give(modulus, points));
        let (prime, mut vanishing) = (Modulus::new(modulus), Table::with_capacity(points, &cx.budget)?);
        for point in (0..points as u64).filter(|_| points > 1) {
            cx.tick(2 * point)?;
            let (root, mut below) = (Shoup::new(prime.residue(-(point as i64)), prime), 0);
            vanishing.push(1)?;
            for term in vanishing.iter_mut() {
                (*term, below) = (prime.sum(below, root.times(*term, prime)), *term);
            }
        }
        Ok(Self { basis: Basis::given(modulus, cx)?, roots: Table::new(&cx.budget), vanishing, points: points as u64 })
    }

    pub(crate) fn count(&self) -> u64 {
        self.basis.moduli().len() as u64 * self.points
    }

    /// The prime of a channel, and its point if it has one.
    pub(crate) fn get(&self, channel: u64) -> (Modulus, Option<u64>) {
        let index = (channel / self.points) as usize;
        let prime = Modulus::new(self.basis.moduli()[index]);
        let point = || self.roots.get(index).map_or(channel, |&root| prime.power(root, channel % self.points));
        (prime, (self.points > 1).then(point))
    }
}

/// The sum of a range of channels, as residues of each coefficient.
pub(crate) struct Interpolant<'a> {
    channels: &'a Channels,
    primes: Range<usize>,
    terms: usize,
    residues: Table<u64>,
}

impl<'a> Interpolant<'a> {
    pub(crate) fn new(channels: &'a Channels, range: &Range<u64>, terms: usize, cx: &mut Context) -> Result<Self> {
        assert!(channels.points == 1 || channels.points >= terms as u64);
        assert!(channels.vanishing.is_empty() || channels.vanishing.len() == terms);
        let primes = (range.start / channels.points) as usize..range.end.div_ceil(channels.points) as usize;
        let residues = Table::filled(primes.len().saturating_mul(terms), 0, &cx.budget)?;
        Ok(Self { channels, primes, terms, residues })
    }

    /// Adds the residues in one channel: that of the value at its point, or else those of the coefficients.
    pub(crate) fn add(&mut self, channel: u64, mut values: impl Iterator<Item = u64>, cx: &mut Context) -> Result<()> {
        cx.tick(20 * self.terms as u64)?;
        let (points, (prime, point)) = (self.channels.points, self.channels.get(channel));
        let row = (channel / points) as usize - self.primes.start;
        let sums = self.residues[row * self.terms..][..self.terms].iter_mut();
        if let Some(point) = point.filter(|_| !self.channels.vanishing.is_empty()) {
            // The coefficients of M(x) / (x - j), from the top down.
            let point = Shoup::new(point, prime);
            let horner = |value: u64, term: u64| prime.sum(point.times(value, prime), term);
            let quotient =
                self.channels.vanishing.iter().rev().scan(1, |above, &term| Some(replace(above, horner(*above, term))));
            let slope = prime.inverse(quotient.clone().fold(0, horner));
            let scale = Shoup::new(prime.product(values.next().unwrap_or(0), slope), prime);
            sums.rev().zip(quotient).for_each(|(sum, term)| *sum = prime.sum(*sum, scale.times(term, prime)));
        } else if let Some(point) = point {
            // The order divides p - 1, which gives its inverse, and that of the point.
            let (mut term, ratio) = (
                prime.product(values.next().unwrap_or(0), prime.get() - (prime.get() - 1) / points),
                prime.power(point, points - 1),
            );
            let ratio = Shoup::new(ratio, prime);
            sums.for_each(|sum| (*sum, term) = (prime.sum(*sum, term), ratio.times(term, prime)));
        } else {
            sums.zip(values).for_each(|(sum, value)| *sum = prime.sum(*sum, value));
        }
        Ok(())
    }

    /// The coefficients, up to multiples of the product of all primes.
    pub(crate) fn lift(&self, cx: &mut Context) -> Result<Vec<BigInt>> {
        let basis = &self.channels.basis;
        let _charge = cx.budget.charge_integers(self.terms, basis.product().bits() + 128)?;
        let mut sums = vec![BigInt::ZERO; self.terms];
        for (prime, residues) in self.primes.clone().zip(self.residues.chunks(self.terms)) {
            let unit = basis.lift(prime, &[1], cx)?;
            for (sum, &residue) in sums.iter_mut().zip(residues) {
                cx.tick(50 + basis.product().bits() / 8)?;
                *sum += &unit * residue;
            }
        }
        Ok(sums)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;

    #[test]
    fn a_given_prime_may_have_just_as_many_points_as_the_terms() {
        let cx = &mut Context::unwatched();
        for (mut rng, (modulus, terms)) in
            seeded(5).zip([(2, 2), (7, 7), (101, 30), ((1 << 63) - 25, 41), (1 << 63, 1)])
        {
            let (channels, prime) = (Channels::given(modulus, terms, cx).unwrap(), Modulus::new(modulus));
            let coefficients: Vec<u64> = (0..terms).map(|_| rng.u64(..modulus)).collect();
            let mut sum = Interpolant::new(&channels, &(0..channels.count()), terms, cx).unwrap();
            for channel in 0..channels.count() {
                let point = channels.get(channel).1.unwrap_or(0);
                let value =
                    coefficients.iter().rev().fold(0, |value, &term| prime.sum(prime.product(value, point), term));
                sum.add(channel, [value].into_iter(), cx).unwrap();
            }
            assert_eq!(sum.lift(cx).unwrap(), coefficients.into_iter().map(BigInt::from).collect::<Vec<_>>());
        }
        assert!(!Channels::can_give(7, 8) && !Channels::can_give(1000, 2));
    }
}
