//! A polynomial with integer coefficients, from its *channels*. A channel is a prime p and, where the polynomial is
//! evaluated, a power of a root of unity r of order n modulo p. Then coefficient k is the sum over j of
//! P(r^j) * r^(-jk) / n, and the Chinese remainder theorem joins the primes. Both are linear, so the channels are terms
//! of one sum.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use num_bigint::BigInt;

use super::{Basis, Modulus, Shoup};
use crate::Result;
use crate::context::Context;
use crate::memory::Table;

pub(crate) struct Channels {
    pub basis: Basis,
    /// One for each prime, if there are points. Stored runs rely on how they are chosen.
    roots: Table<u64>,
    /// The order of the roots: 1 to keep coefficients, else no less than the terms.
    points: u64,
}

impl Channels {
    /// Between 2^62 and 2^63 there are then about 2^32 primes or more of the form kn + 1.
    pub(crate) const MAX_POINTS: usize = 1 << 24;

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
        Ok(Self { basis, roots, points })
    }

    pub(crate) fn count(&self) -> u64 {
        self.basis.moduli().len() as u64 * self.points
    }

    /// The prime of a channel, and its point if it has one.
    pub(crate) fn get(&self, channel: u64) -> (Modulus, Option<u64>) {
        let index = (channel / self.points) as usize;
        let prime = Modulus::new(self.basis.moduli()[index]);
        (prime, (self.points > 1).then(|| prime.power(self.roots[index], channel % self.points)))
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
        if let Some(point) = point {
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
