//! Exact values of any kind, and the graphs and matrices that have them as weights.

mod digits;
mod floats;
mod inputs;
mod palette;
#[cfg(test)]
mod tests;

pub use inputs::{RationalGraph, RationalMatrix};
pub(crate) use palette::Palette;

use core::fmt;

use num_bigint::{BigInt, BigUint, Sign};
use num_rational::Ratio;
use num_traits::{One, ToPrimitive, Zero};

use crate::arith::divisors::{gcd, product_nanos};
use crate::arith::{Integer, Modulus};
use crate::context::Context;
use crate::{Error, ErrorKind, Result};

/// An exact number: an integer of any length, a decimal or a fraction. It is kept in lowest terms.
///
/// It parses from text such as `12`, `-1.5e-3` and `2/3`. It prints as an integer if it is one, else as a plain decimal
/// if it has one, else as `P/Q`.
///
/// ```
/// use permatch::Rational;
///
/// assert_eq!("6/16".parse::<Rational>()?.to_string(), "0.375");
/// assert_eq!(Rational::new(2.into(), (-6).into())?.to_string(), "-1/3");
/// assert_eq!("2/3".parse::<Rational>()?.rounded(3)?, "6.67e-1");
/// assert_eq!(Rational::try_from(0.1)?.denominator().bits(), 56);
/// # Ok::<(), permatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Rational(Ratio<BigInt>);

impl Rational {
    /// The most digits of a number in text, counting those that its exponent stands for, and the most that a value is
    /// rounded to. Later releases may raise it.
    pub const MAX_DIGITS: usize = 1_000_000;

    /// A quotient. The denominator may not be 0. Quadratic time at most.
    pub fn new(numerator: BigInt, denominator: BigInt) -> Result<Self> {
        let (sign, denominator) = denominator.into_parts();
        Self::reduced(if sign == Sign::Minus { -numerator } else { numerator }, denominator, &mut Context::unwatched())
    }

    pub(crate) fn reduced(numerator: BigInt, denominator: BigUint, cx: &mut Context) -> Result<Self> {
        if denominator.is_zero() {
            return Err(Error::new(ErrorKind::Input, "a denominator is 0"));
        }
        let common = gcd(numerator.magnitude(), &denominator, cx)?;
        if common.is_one() {
            return Ok(Self::coprime(numerator, denominator));
        }
        cx.tick(product_nanos(numerator.bits().max(denominator.bits()), common.bits()))?;
        let denominator = denominator / &common;
        Ok(Self::coprime(numerator / BigInt::from(common), denominator))
    }

    fn coprime(numerator: BigInt, denominator: BigUint) -> Self {
        Self(Ratio::new_raw(numerator, denominator.into()))
    }

    /// The numerator, which has the sign.
    pub fn numerator(&self) -> &BigInt {
        self.0.numer()
    }

    /// The denominator: 1 for an integer.
    pub fn denominator(&self) -> &BigUint {
        self.0.denom().magnitude()
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.0.is_integer()
    }

    pub(crate) fn to_i64(&self) -> Option<i64> {
        self.numerator().to_i64().filter(|_| self.is_integer())
    }

    /// Those of both its parts.
    pub(crate) fn bits(&self) -> u64 {
        self.numerator().bits() + self.denominator().bits()
    }

    pub(crate) fn negated(&self) -> Self {
        Self(-&self.0)
    }

    pub(crate) fn plus(&self, other: &Self, cx: &mut Context) -> Result<Self> {
        cx.tick(product_nanos(self.bits(), other.bits()))?;
        let numerator = self.numerator() * other.0.denom() + other.numerator() * self.0.denom();
        Self::reduced(numerator, self.denominator() * other.denominator(), cx)
    }

    /// `None` if the denominator has no inverse.
    pub(crate) fn residue(&self, modulus: Modulus) -> Option<u64> {
        let inverse = modulus.unit_inverse(Integer::Long(self.0.denom()).residue(modulus))?;
        Some(modulus.product(Integer::Long(self.numerator()).residue(modulus), inverse))
    }
}

impl From<BigInt> for Rational {
    fn from(integer: BigInt) -> Self {
        Self(Ratio::from_integer(integer))
    }
}

impl From<i64> for Rational {
    fn from(integer: i64) -> Self {
        BigInt::from(integer).into()
    }
}

// In lowest terms equal values have equal parts. `Ratio` would compare and hash by a continued fraction, recursively.
impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        (self.numerator(), self.denominator()) == (other.numerator(), other.denominator())
    }
}

impl Eq for Rational {}

impl core::hash::Hash for Rational {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        (self.numerator(), self.denominator()).hash(state);
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
