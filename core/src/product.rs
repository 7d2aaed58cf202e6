//! The product of many polynomials with big coefficients. A number is a polynomial of one term.
//!
//! Factors of like size are multiplied first, as carries move through a binary counter, so that 100,000 small factors
//! cost little more than the last multiplication.

use alloc::vec;
use alloc::vec::Vec;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::Result;
use crate::context::Context;
use crate::memory::Charge;

pub(crate) struct Product {
    /// Partial products, of falling size, so that there are at most 64.
    stack: Vec<Multiplicand>,
    modulus: Option<u64>,
}

struct Multiplicand {
    terms: Vec<BigInt>,
    /// The bits of the largest term.
    bits: u64,
    _charge: Charge,
}

impl Multiplicand {
    fn new(terms: Vec<BigInt>, cx: &Context) -> Result<Self> {
        let bits = terms.iter().map(BigInt::bits).max().unwrap_or(0);
        Ok(Self { _charge: cx.budget.charge_integers(terms.len(), bits)?, terms, bits })
    }

    fn size(&self) -> u64 {
        self.terms.len() as u64 * (self.bits / 64 + 1)
    }
}

impl Product {
    /// With a modulus, the result is only congruent to the product.
    pub(crate) fn new(modulus: Option<u64>) -> Self {
        Self { stack: Vec::new(), modulus }
    }

    pub(crate) fn times_number(&mut self, number: BigInt, cx: &mut Context) -> Result<()> {
        if number.is_one() { Ok(()) } else { self.times(vec![number], cx) }
    }

    /// An empty polynomial is 0.
    pub(crate) fn times(&mut self, terms: Vec<BigInt>, cx: &mut Context) -> Result<()> {
        let mut factor = Multiplicand::new(terms, cx)?;
        while let Some(below) = self.stack.pop_if(|below| below.size() <= 2 * factor.size()) {
            factor = self.multiply(&below, &factor, cx)?;
        }
        self.stack.push(factor);
        Ok(())
    }

    pub(crate) fn finish(mut self, cx: &mut Context) -> Result<Vec<BigInt>> {
        let Some(mut factor) = self.stack.pop() else { return Ok(vec![BigInt::one()]) };
        while let Some(below) = self.stack.pop() {
            factor = self.multiply(&below, &factor, cx)?;
        }
        Ok(factor.terms)
    }

    /// For a product of numbers.
    pub(crate) fn number(self, cx: &mut Context) -> Result<BigInt> {
        Ok(self.finish(cx)?.into_iter().next().unwrap_or_default())
    }

    fn multiply(&self, a: &Multiplicand, b: &Multiplicand, cx: &mut Context) -> Result<Multiplicand> {
        let length = (a.terms.len() + b.terms.len()).saturating_sub(1);
        let charge = cx.budget.charge_integers(length, a.bits + b.bits + 32)?;
        let mut terms = vec![BigInt::zero(); length];
        for (i, x) in a.terms.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            for (sum, y) in terms[i..].iter_mut().zip(&b.terms) {
                cx.tick(30 + (a.bits / 64) * (b.bits / 64))?;
                *sum += x * y;
            }
        }
        if let Some(modulus) = self.modulus {
            terms.iter_mut().for_each(|term| *term %= modulus);
        }
        drop(charge);
        Multiplicand::new(terms, cx)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_of_one_plus_x_are_binomial() {
        let cx = &mut Context::unwatched();
        let mut product = Product::new(None);
        (0..201).for_each(|_| product.times(vec![1.into(), 1.into()], cx).unwrap());
        let row: Vec<BigInt> = num_integer::IterBinomial::new(BigInt::from(201)).collect();
        assert_eq!(product.finish(cx).unwrap(), row);
    }
}
