//! Integers modulo 2^(32 * words), as signed digits in radix 2^32 whose carries are put off.

use super::{Coefficients, Monomial, Operands};

/// Set in [`super::Op::factor`] where a digit of the result could pass 2^61: that operation settles its carries.
pub(crate) const CARRYING: u32 = 1 << 31;

pub(crate) struct Digits<'a>(pub &'a [Monomial]);

impl Coefficients for Digits<'_> {
    #[inline(always)]
    fn shift(&self, factor: u32) -> usize {
        self.0[(factor & !CARRYING) as usize].shift as usize
    }

    #[inline(always)]
    fn combine<const L: usize>(&self, (target, base, source): Operands<L>, factor: u32, words: usize) {
        let weight = if factor == 0 { 1 } else { self.0[(factor & !CARRYING) as usize].weight };
        if factor & CARRYING != 0 {
            return carrying((target, base, source), weight, words);
        }
        let digits = target.as_flattened_mut().iter_mut().zip(base.as_flattened()).zip(source.as_flattened());
        if weight == 1 {
            digits.for_each(|((target, base), source)| *target = base + source);
        } else {
            digits.for_each(|((target, base), source)| *target = base + weight * source);
        }
    }
}

/// Each sum is below 2^61 + 2^63 * 2^61 + 2^93 < 2^125 in magnitude.
#[inline(always)]
fn carrying<const L: usize>((target, base, source): Operands<L>, weight: i64, words: usize) {
    for ((target, base), source) in target.chunks_mut(words).zip(base.chunks(words)).zip(source.chunks(words)) {
        for lane in 0..L {
            let mut carry = 0;
            for ((target, base), source) in target.iter_mut().zip(base).zip(source) {
                let sum = base[lane] as i128 + weight as i128 * source[lane] as i128 + carry;
                target[lane] = sum as i32 as i64;
                carry = (sum + (1 << 31)) >> 32;
            }
        }
    }
}
