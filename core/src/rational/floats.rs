//! To and from doubles, by their bits alone, so that no rounding mode has a say.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive, Zero};

use super::Rational;
use super::digits::nearest;
use crate::{Error, ErrorKind, Result};

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// The least positive double is 2 to this power.
const LEAST_POWER: i64 = -1074;
const INFINITY: u64 = f64::INFINITY.to_bits();
const SIGN: u64 = 1 << 63;

/// A double counts as exactly the number that it is. An infinity or a NaN is an [`ErrorKind::Input`].
impl TryFrom<f64> for Rational {
    type Error = Error;

    fn try_from(double: f64) -> Result<Self> {
        let magnitude = double.to_bits() & !SIGN;
        if magnitude >= INFINITY {
            return Err(Error::new(ErrorKind::Input, "a value is infinite or not a number"));
        } else if magnitude == 0 {
            return Ok(0.into());
        }
        // A subnormal number has the scale of the least normal one, without its leading bit.
        let scale = (magnitude >> FRACTION_BITS).saturating_sub(1);
        let mantissa = magnitude - (scale << FRACTION_BITS);
        let power = LEAST_POWER + scale as i64 + i64::from(mantissa.trailing_zeros());
        let odd = BigInt::from(mantissa >> mantissa.trailing_zeros()) << power.max(0);
        Ok(Self::coprime(if double.to_bits() & SIGN == 0 { odd } else { -odd }, BigUint::one() << (-power).max(0)))
    }
}

impl Rational {
    /// The nearest double, ties to even. If that would be infinite, or 0 for a value that is not, it is an
    /// [`ErrorKind::Overflow`].
    pub fn to_f64(&self) -> Result<f64> {
        if self.numerator().is_zero() {
            return Ok(0.0);
        }
        let over = |power: i64| (self.numerator().magnitude() << (-power).max(0), self.denominator() << power.max(0));
        let guess = self.numerator().bits() as i64 - self.denominator().bits() as i64;
        let (numerator, denominator) = over(guess);
        let last_place = (guess - i64::from(numerator < denominator) - i64::from(FRACTION_BITS)).max(LEAST_POWER);
        let (numerator, denominator) = over(last_place);
        // The leading bit of the mantissa adds to the exponent, and so does a carry out of it.
        let bits =
            (BigUint::from((last_place - LEAST_POWER) as u64) << FRACTION_BITS) + nearest(&numerator, &denominator);
        match bits.to_u64() {
            Some(0) => Err(Error::new(ErrorKind::Overflow, "the value is too near 0 for a double")),
            Some(bits @ ..INFINITY) => {
                Ok(f64::from_bits(bits | if self.numerator().sign() == Sign::Minus { SIGN } else { 0 }))
            }
            _ => Err(Error::new(ErrorKind::Overflow, "the value is too large for a double")),
        }
    }
}
