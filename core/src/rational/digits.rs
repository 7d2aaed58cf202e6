//! Values in decimal digits, exact or correctly rounded.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::Rational;
use crate::Result;
use crate::arith::divisors::{power_of_five, twos_and_fives};
use crate::context::Context;

/// A longer value is rounded in a message.
const QUOTED_BITS: u64 = 200;
const QUOTED_DIGITS: usize = 20;
/// 2^64 log10 2. Values are printed in the caller's floating-point modes, where an inexact result may trap.
const DIGITS_PER_BIT: i128 = 0x4d10_4d42_7de7_fbcc;

fn power_of_ten(exponent: u64) -> BigUint {
    power_of_five(exponent) << exponent
}

/// The integer nearest to a quotient, and the even one of two.
pub(super) fn nearest(numerator: &BigUint, denominator: &BigUint) -> BigUint {
    let (floor, rest) = numerator.div_rem(denominator);
    let is_up = (rest << 1u8) + u8::from(floor.is_odd()) > *denominator;
    floor + u8::from(is_up)
}

impl Rational {
    /// `digits` times 10^`power`.
    pub(crate) fn decimal(digits: BigInt, power: i64, cx: &mut Context) -> Result<Self> {
        let scale = power_of_ten(power.unsigned_abs());
        if power < 0 { Self::reduced(digits, scale, cx) } else { Ok((digits * BigInt::from(scale)).into()) }
    }

    /// The value correctly rounded to so many significant digits, ties to even, as in `-1.2340e4`. There may be from 1
    /// to [`MAX_DIGITS`](Self::MAX_DIGITS).
    pub fn rounded(&self, digits: usize) -> Result<String> {
        if !(1..=Self::MAX_DIGITS).contains(&digits) {
            return Err(error!(Input, "the number of digits must be from 1 to {}", Self::MAX_DIGITS));
        }
        Ok(self.scientific(digits))
    }

    fn scientific(&self, digits: usize) -> String {
        let (text, exponent) = if self.numerator().is_zero() {
            ("0".repeat(digits), 0)
        } else {
            let exponent = self.decade();
            let (numerator, denominator) = self.shifted(digits as i64 - 1 - exponent);
            let text = nearest(&numerator, &denominator).to_string();
            // Rounding up to a power of ten gives one more digit, a 0.
            let carry = (text.len() - digits) as i64;
            (text, exponent + carry)
        };
        format!("{}{}{}{}e{exponent}", self.sign(), &text[..1], if digits > 1 { "." } else { "" }, &text[1..digits])
    }

    /// The floor of the common logarithm of a magnitude that is not 0.
    fn decade(&self) -> i64 {
        // The magnitude is below 2^bits, so this guess is never too low.
        let bits = i128::from(self.numerator().bits()) - i128::from(self.denominator().bits()) + 1;
        let mut exponent = ((bits * DIGITS_PER_BIT) >> 64) as i64 + 1;
        let (mut numerator, denominator) = self.shifted(-exponent);
        while numerator < denominator {
            (numerator, exponent) = (numerator * 10u8, exponent - 1);
        }
        exponent
    }

    /// The magnitude times 10^`power`, as a quotient.
    fn shifted(&self, power: i64) -> (BigUint, BigUint) {
        let [up, down] = [power, -power].map(|power| power_of_ten(power.max(0) as u64));
        (self.numerator().magnitude() * up, self.denominator() * down)
    }

    fn sign(&self) -> &'static str {
        if self.numerator().sign() == Sign::Minus { "-" } else { "" }
    }

    /// The value for a message: in full unless it is long.
    pub(crate) fn quoted(&self) -> String {
        if self.bits() <= QUOTED_BITS { self.to_string() } else { format!("about {}", self.scientific(QUOTED_DIGITS)) }
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.denominator().is_one() {
            return write!(f, "{}", self.numerator());
        }
        let Some([twos, fives]) = twos_and_fives(self.denominator()) else {
            return write!(f, "{}/{}", self.numerator(), self.denominator());
        };
        let places = twos.max(fives);
        let digits = ((self.numerator().magnitude() * power_of_five(places - fives)) << (places - twos)).to_string();
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places as usize));
        let zeros = "0".repeat(places as usize - fraction.len());
        write!(f, "{}{}.{zeros}{fraction}", self.sign(), if whole.is_empty() { "0" } else { whole })
    }
}
