//! Integers as residues: word k of a coefficient is taken modulo `moduli[k]`.

use super::{Coefficients, Monomial, Operands};
use crate::arith::{Modulus, Shoup};

pub(crate) struct ShoupResidues<'a> {
    pub moduli: &'a [Modulus],
    /// Factors whose shift is still to be applied. A weight of 1 needs no multiplier; no other is read.
    pub factors: &'a [Monomial],
    /// For each factor, one for each modulus.
    pub multipliers: &'a [Shoup],
}

impl Coefficients for ShoupResidues<'_> {
    #[inline(always)]
    fn shift(&self, factor: u32) -> usize {
        self.factors[factor as usize].shift as usize
    }

    #[inline(always)]
    fn combine<const L: usize>(&self, (target, base, source): Operands<L>, factor: u32, words: usize) {
        let plain = factor == 0 || self.factors[factor as usize].weight == 1;
        let multipliers = || &self.multipliers[factor as usize * words..][..words];
        if words == 1 {
            let (target, base, source) = (target.as_flattened_mut(), base.as_flattened(), source.as_flattened());
            return match plain {
                true => add(target, base, source, self.moduli[0]),
                false => multiply_add(target, base, source, multipliers()[0], self.moduli[0]),
            };
        }
        for ((target, base), source) in target.chunks_mut(words).zip(base.chunks(words)).zip(source.chunks(words)) {
            let operands = target.iter_mut().zip(base).zip(source).zip(self.moduli);
            if plain {
                for (((target, base), source), &modulus) in operands {
                    add(target, base, source, modulus);
                }
            } else {
                for ((((target, base), source), &modulus), &multiplier) in operands.zip(multipliers()) {
                    multiply_add(target, base, source, multiplier, modulus);
                }
            }
        }
    }
}

#[inline(always)]
fn add(target: &mut [i64], base: &[i64], source: &[i64], modulus: Modulus) {
    for ((target, &base), &source) in target.iter_mut().zip(base).zip(source) {
        *target = modulus.sum(base as u64, source as u64) as i64;
    }
}

#[inline(always)]
fn multiply_add(target: &mut [i64], base: &[i64], source: &[i64], multiplier: Shoup, modulus: Modulus) {
    for ((target, &base), &source) in target.iter_mut().zip(base).zip(source) {
        *target = modulus.sum(base as u64, multiplier.times(source as u64, modulus)) as i64;
    }
}
