//! Kernels for tables of states: a straight-line program of `target = base + weight * x^shift * source`, run on
//! registers that each hold `L` polynomials side by side.
//!
//! A polynomial is `terms` coefficients of `words` digits each. A table keeps the digits of one entry together. A
//! register keeps the `L` lanes of one digit together, widened to 64 bits, so that every operation is a vector one.

mod digits;
mod residues;
mod transfer;

pub(crate) use digits::{CARRYING, Digits};
pub(crate) use residues::ShoupResidues;
pub(crate) use transfer::{ABSENT, Digit, announce, load, store};

use core::slice;

use crate::lanes::Isa;

/// The target differs from the other two registers.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Op {
    pub target: u32,
    pub base: u32,
    pub source: u32,
    /// An index into a list of factors, whose first is [`Monomial::ONE`].
    pub factor: u32,
}

/// `weight * x^shift`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Monomial {
    pub weight: i64,
    pub shift: u32,
}

impl Monomial {
    pub(crate) const ONE: Self = Self { weight: 1, shift: 0 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    pub terms: usize,
    pub words: usize,
}

impl Extent {
    pub(crate) fn digits(self) -> usize {
        self.terms.saturating_mul(self.words)
    }
}

/// The arithmetic of coefficients.
pub(crate) trait Coefficients {
    /// By how many terms the factor moves a polynomial.
    fn shift(&self, factor: u32) -> usize;

    /// `target = base + weight * source`, on equally many whole coefficients.
    fn combine<const L: usize>(&self, operands: Operands<L>, factor: u32, words: usize);
}

/// Target, base and source.
type Operands<'a, const L: usize> = (&'a mut [[i64; L]], &'a [[i64; L]], &'a [[i64; L]]);

/// Runs `ops`. The extent must have room for every result.
pub(crate) fn run<const L: usize>(
    isa: Isa,
    ring: &impl Coefficients,
    ops: &[Op],
    extent: Extent,
    registers: &mut [[i64; L]],
) {
    let size = extent.digits();
    if size == 1 {
        return compiled_for!(isa, {
            for op in ops {
                let (base, source) = (registers[op.base as usize], registers[op.source as usize]);
                let target = slice::from_mut(&mut registers[op.target as usize]);
                ring.combine((target, &[base], &[source]), op.factor, 1);
            }
        });
    }
    compiled_for!(isa, {
        for op in ops {
            let (below, rest) = registers.split_at_mut(op.target as usize * size);
            let (target, above) = rest.split_at_mut(size);
            let read = |register: u32| match register.checked_sub(op.target + 1) {
                Some(past) => &above[past as usize * size..][..size],
                None => &below[register as usize * size..][..size],
            };
            let (base, source, low) = (read(op.base), read(op.source), ring.shift(op.factor) * extent.words);
            if low > 0 {
                target[..low].copy_from_slice(&base[..low]);
            }
            ring.combine((&mut target[low..], &base[low..], &source[..size - low]), op.factor, extent.words);
        }
    });
}
