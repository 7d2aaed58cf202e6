//! The product of a recount's factors, in word-sized residues and by plain division: none of the code that finishes an
//! ordinary computation in big integers.
//!
//! A distribution A is held as the values of A(x) = sum_k A[k] x^k at random points, where the MacWilliams identity is
//!
//! ```text
//! dual(x) = (1 + x)^length * A((1 - x) / (1 + x)) / A(1).
//! ```

use alloc::vec::Vec;

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use crate::arith::Modulus;
use crate::context::Context;
use crate::memory::{Budget, Table};
use crate::method::Step;
use crate::plan::RunningProduct;
use crate::{Answer, Error, ErrorKind, Result};

/// Two polynomials of degree up to 2^24 that differ modulo a prime near 2^50 agree at a random point once in 2^25.
const POINTS: usize = 2;
/// A product of two words, and its remainder.
const PRODUCT_NANOS: u64 = 20;
/// The products of a power or an inverse.
const POWER_PRODUCTS: u64 = 100;

/// Where polynomials are evaluated. The modulus is prime unless they are all constants.
#[derive(Clone, Copy)]
pub(super) struct Points {
    pub modulus: Modulus,
    at: [u64; POINTS],
}

pub(super) enum ResidueProduct {
    /// The product's values.
    AtPoints(Points, [u64; POINTS]),
    /// The coefficients of a distribution under the caller's modulus, in which a random point proves little and the
    /// transform cannot divide. So each factor is finished exactly, and that finish is checked at the points.
    Coefficients { points: Points, modulus: Modulus, terms: Table<u64> },
}

impl Points {
    /// None is -1, where the identity would divide by zero, and the identity leads there from no other.
    pub(super) fn draw(prime: u64, rng: &mut Rng) -> Self {
        Self { modulus: Modulus::new(prime), at: core::array::from_fn(|_| rng.u64(2..prime - 1)) }
    }

    /// The values of what `finish` makes of a polynomial.
    fn values(&self, terms: Vec<BigInt>, finish: &[Step], cx: &mut Context) -> Result<[u64; POINTS]> {
        let duals = finish.iter().rev().take_while(|step| matches!(step, Step::Dual { .. })).count();
        let (finish, duals) = finish.split_at(finish.len() - duals);
        // Up to the last step that needs whole numbers, they are a job's way out of its own arithmetic.
        let in_ring = |step: &&Step| matches!(step, Step::Multiply(_) | Step::Complete { .. });
        let (own, finish) = finish.split_at(finish.len() - finish.iter().rev().take_while(in_ring).count());
        let mut terms = residues(&Step::apply_all(own, terms, cx)?, self.modulus, cx)?;
        finish.iter().try_for_each(|step| self.apply(step, &mut terms, cx))?;
        self.each(|x| self.dual_value(&terms, duals, x, cx))
    }

    fn each(&self, mut value: impl FnMut(u64) -> Result<u64>) -> Result<[u64; POINTS]> {
        let mut values = self.at;
        values.iter_mut().try_for_each(|x| value(*x).map(|value| *x = value))?;
        Ok(values)
    }

    fn apply(&self, step: &Step, terms: &mut Table<u64>, cx: &mut Context) -> Result<()> {
        let m = self.modulus;
        match *step {
            Step::Multiply(ref factor) => {
                let factor = residue(factor, m, cx)?;
                terms.iter_mut().for_each(|term| *term = m.product(*term, factor));
            }
            Step::Complete { pairs, first, stride, ref weight } => {
                let weight = residue(weight, m, cx)?;
                // From the full matchings down, where the ways to complete one gain a factor at each size.
                let (mut sum, mut ways) = (0, m.residue(1));
                for size in (0..=pairs).rev() {
                    cx.tick(3 * PRODUCT_NANOS)?;
                    sum = m.sum(sum, m.product(terms.get(size as usize).copied().unwrap_or(0), ways));
                    let partners = i128::from(first) - i128::from(stride) * (i128::from(size) - 1);
                    ways = m.product(ways, m.product(m.residue(partners), weight));
                }
                terms.clear();
                terms.push(sum)?;
            }
            _ => unreachable!("other steps are taken in whole numbers"),
        }
        Ok(())
    }

    /// The value at `x` of a polynomial after these MacWilliams transforms.
    fn dual_value(&self, terms: &[u64], duals: &[Step], x: u64, cx: &mut Context) -> Result<u64> {
        let p = self.modulus;
        let Some((&Step::Dual { length }, earlier)) = duals.split_last() else {
            return terms.iter().rev().try_fold(0, |sum, &term| {
                cx.tick(PRODUCT_NANOS)?;
                Ok(p.sum(p.product(sum, x), term))
            });
        };
        cx.tick(3 * POWER_PRODUCTS * PRODUCT_NANOS)?;
        let there = self.dual_value(terms, earlier, p.product(p.get() + 1 - x, p.inverse(1 + x)), cx)?;
        let words = self.dual_value(terms, earlier, 1, cx)?;
        Ok(p.product(p.product(p.power(1 + x, length.into()), there), p.inverse(words)))
    }
}

impl ResidueProduct {
    /// The empty product, for an answer under `modulus`.
    pub(super) fn one(points: Points, modulus: Option<u64>, is_distribution: bool, budget: &Budget) -> Result<Self> {
        Ok(match modulus.map(Modulus::new) {
            None => Self::AtPoints(points, [1; POINTS]),
            Some(modulus) if is_distribution => {
                Self::Coefficients { points, modulus, terms: Table::filled(1, modulus.residue(1), budget)? }
            }
            Some(modulus) => Self::AtPoints(Points { modulus, ..points }, [modulus.residue(1); POINTS]),
        })
    }

    /// What the factors need only be right modulo.
    pub(super) fn modulus_of_parts(&self) -> Option<u64> {
        if let Self::AtPoints(points, _) = self { Some(points.modulus.get()) } else { None }
    }

    /// Whether the product is congruent to `answer`. Under the caller's modulus, that must be its least residue.
    pub(super) fn is(&self, answer: &Answer, given: Option<u64>, cx: &mut Context) -> Result<bool> {
        let modulus = match *self {
            Self::AtPoints(Points { modulus, .. }, _) | Self::Coefficients { modulus, .. } => modulus,
        };
        let in_range = |value: Option<u64>| given.is_none() || value.is_some_and(|value| value < modulus.get());
        let mut claimed = Table::new(&cx.budget);
        match answer {
            Answer::Number(number) if in_range(number.to_u64()) => claimed.push(residue(number, modulus, cx)?)?,
            Answer::Distribution(counts) if counts.iter().all(|count| in_range(count.to_u64())) => {
                claimed.reserve_exact(counts.len())?;
                counts.iter().try_for_each(|count| claimed.push(magnitude_residue(count, modulus, cx)?))?;
            }
            _ => return Ok(false),
        }
        Ok(match self {
            Self::AtPoints(points, values) => points.each(|x| points.dual_value(&claimed, &[], x, cx))? == *values,
            Self::Coefficients { terms, .. } => trimmed(terms) == trimmed(&claimed),
        })
    }
}

impl RunningProduct for ResidueProduct {
    fn times(&mut self, factor: Vec<BigInt>, finish: &[Step], cx: &mut Context) -> Result<()> {
        match self {
            Self::AtPoints(points, values) => {
                for (value, factor) in values.iter_mut().zip(points.values(factor, finish, cx)?) {
                    *value = points.modulus.product(*value, factor);
                }
            }
            Self::Coefficients { points, modulus, terms } => {
                let bits = factor.iter().map(BigInt::bits).max().unwrap_or(0);
                let _charge = cx.budget.charge_integers(2 * factor.len(), bits)?;
                let expected = points.values(factor.clone(), finish, cx)?;
                let exact = Step::apply_all(finish, factor, cx)?;
                *terms = convolution(terms, &residues(&exact, *modulus, cx)?, *modulus, cx)?;
                if points.values(exact, &[], cx)? != expected {
                    return Err(Error::new(ErrorKind::Mismatch, "a MacWilliams transform fails its check"));
                }
            }
        }
        Ok(())
    }
}

fn convolution(long: &[u64], short: &[u64], modulus: Modulus, cx: &mut Context) -> Result<Table<u64>> {
    let mut terms = Table::filled((long.len() + short.len()).saturating_sub(1), 0, &cx.budget)?;
    for (shift, &factor) in short.iter().enumerate().filter(|&(_, &factor)| factor != 0) {
        for (sum, &term) in terms[shift..].iter_mut().zip(long) {
            cx.tick(PRODUCT_NANOS)?;
            *sum = modulus.sum(*sum, modulus.product(factor, term));
        }
    }
    Ok(terms)
}

fn trimmed(terms: &[u64]) -> &[u64] {
    &terms[..terms.iter().rposition(|&term| term != 0).map_or(0, |last| last + 1)]
}

fn residues(terms: &[BigInt], modulus: Modulus, cx: &mut Context) -> Result<Table<u64>> {
    let mut residues = Table::with_capacity(terms.len(), &cx.budget)?;
    terms.iter().try_for_each(|term| residues.push(residue(term, modulus, cx)?))?;
    Ok(residues)
}

fn residue(value: &BigInt, modulus: Modulus, cx: &mut Context) -> Result<u64> {
    let rest = i128::from(magnitude_residue(value.magnitude(), modulus, cx)?);
    Ok(modulus.residue(if value.is_negative() { -rest } else { rest }))
}

fn magnitude_residue(value: &BigUint, modulus: Modulus, cx: &mut Context) -> Result<u64> {
    cx.tick(PRODUCT_NANOS * (1 + value.bits() / 64))?;
    Ok(value.iter_u64_digits().rev().fold(0, |rest, limb| modulus.residue(i128::from(rest) << 64 | i128::from(limb))))
}
