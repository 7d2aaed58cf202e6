//! What the weights of the item in hand stand for, and the arithmetic that readers do on them.

use crate::arith::divisors::pass_nanos;
use crate::context::Context;
use crate::matrix::Assembly;
use crate::memory::Charge;
use crate::rational::Palette;
use crate::{Entry, Matrix, Rational, Result};

/// If the caller takes any exact value, weights are the codes of a palette. If not, each is the integer that it looks
/// like, and the palette stays empty.
#[derive(Default)]
pub(super) struct Coding {
    pub is_rational: bool,
    palette: Palette,
    charge: Option<Charge>,
    /// Some value has not been a 64-bit integer.
    is_wide: bool,
}

impl Coding {
    pub(super) fn new(is_rational: bool) -> Self {
        Self { is_rational, ..Self::default() }
    }

    pub(super) fn palette(&self) -> &Palette {
        &self.palette
    }

    /// Hands over the palette, and starts an empty one.
    pub(super) fn take_palette(&mut self) -> Palette {
        core::mem::replace(self, Self::new(self.is_rational)).palette
    }

    pub(super) fn is_wide(&self) -> bool {
        self.is_wide
    }

    /// Whether an integer is its own code.
    #[inline]
    pub(super) fn is_literal(&self, integer: i64) -> bool {
        Palette::is_literal(integer) || !self.is_rational
    }

    pub(super) fn code(&mut self, value: Rational, cx: &mut Context) -> Result<i64> {
        debug_assert!(self.is_rational);
        cx.tick(300 + 4 * pass_nanos(value.bits()))?;
        self.is_wide |= value.to_i64().is_none();
        let code = self.palette.code(value)?;
        match &mut self.charge {
            Some(charge) => charge.resize(self.palette.bytes())?,
            none => *none = Some(cx.budget.charge(self.palette.bytes())?),
        }
        Ok(code)
    }

    /// Unless values are rational, the code may not be `i64::MIN`.
    #[inline]
    pub(super) fn negated(&mut self, code: i64, cx: &mut Context) -> Result<i64> {
        if self.is_literal(code) && self.is_literal(-code) {
            return Ok(-code);
        }
        self.code(self.palette.value(code).negated(), cx)
    }

    /// The value of a code without its fractional part, if that is a 64-bit integer.
    pub(super) fn truncated(&self, code: i64) -> Option<i64> {
        self.palette.get(code).map_or(Some(code), |value| {
            let (above, below) = (value.numerator(), value.denominator());
            // A quotient of at most 64 bits takes one pass.
            let size = (above.bits() < below.bits() + 64).then(|| above.magnitude() / below)?;
            i64::try_from(num_bigint::BigInt::from_biguint(above.sign(), size)).ok()
        })
    }

    /// The matrix in which the values at one position are added.
    pub(super) fn matrix(&mut self, entries: Assembly, shape: (usize, usize), cx: &mut Context) -> Result<Matrix> {
        if !self.is_rational {
            return entries.into_matrix(shape, cx);
        }
        entries.into_matrix_with(shape, cx, |run, cx| self.sum(run, cx))
    }

    fn sum(&mut self, run: &[Entry], cx: &mut Context) -> Result<i64> {
        let codes = || run.iter().map(|entry| entry.value);
        let add = |sum: i64, code| sum.checked_add(code).filter(|_| Palette::is_literal(code));
        match codes().try_fold(0, add) {
            Some(sum) if Palette::is_literal(sum) => Ok(sum),
            _ => self.code(self.palette.sum(codes(), cx)?, cx),
        }
    }
}
