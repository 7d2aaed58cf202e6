//! The exact value of a token, however long: a decimal, or a quotient of two.

use alloc::vec::Vec;
use core::str::FromStr;

use num_bigint::{BigInt, BigUint, Sign};

use super::number::{Decimal, Quotient};
use super::text::Quoted;
use crate::arith::divisors::{power_of_five, product_nanos};
use crate::context::Context;
use crate::{Error, Rational, Result};

/// The most digits that are converted at once: some tens of microseconds.
const PIECE: usize = 4096;

/// The value of a token, or `None` if it is no number. One that is too long is refused before any work is done on it.
pub(super) fn rational(token: &[u8], cx: &mut Context) -> Result<Option<Rational>> {
    let Some(quotient) = Quotient::parse(token) else {
        return Decimal::parse(token).map(|decimal| of_decimal(&decimal, token, cx)).transpose();
    };
    quotient.check(token)?;
    let (above, below) = (of_decimal(&quotient.above, token, cx)?, of_decimal(&quotient.below, token, cx)?);
    let numerator = if quotient.below.negative { -above.numerator() } else { above.numerator().clone() };
    Rational::reduced(numerator, below.numerator().magnitude().clone(), cx).map(Some)
}

fn of_decimal(decimal: &Decimal, token: &[u8], cx: &mut Context) -> Result<Rational> {
    let (digits, count, power) = decimal.significant();
    let length = (count as i64 + power.max(0)).max(-power) as u64;
    if length > Rational::MAX_DIGITS as u64 {
        let (shown, limit) = (Quoted(token), Rational::MAX_DIGITS);
        return Err(error!(Limit, "{shown} is over the limit of {limit} digits, counting those of its exponent"));
    }
    // A digit is less than half a byte. Both parts, the power of ten and a quotient may be held at once.
    let _charge = cx.budget.charge(count + 2 * length as usize)?;
    cx.tick(product_nanos(4 * length, 4 * length))?;
    let mut all = Vec::new();
    all.try_reserve_exact(count)?;
    all.extend(digits);
    let sign = if decimal.negative { Sign::Minus } else { Sign::Plus };
    Rational::decimal(BigInt::from_biguint(sign, of_digits(&all, cx)?), power, cx)
}

/// By halves, since `num-bigint` takes quadratic time and cannot be stopped.
fn of_digits(digits: &[u8], cx: &mut Context) -> Result<BigUint> {
    if digits.len() <= PIECE {
        return Ok(BigUint::from_radix_be(digits, 10).expect("they are digits"));
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let places = low.len() as u64;
    let (high, low) = (of_digits(high, cx)?, of_digits(low, cx)?);
    cx.tick(product_nanos(high.bits(), 3 * places))?;
    Ok(((high * power_of_five(places)) << places) + low)
}

/// Takes an integer, a decimal with or without an exponent, or `P/Q`, with blanks around it or not.
impl FromStr for Rational {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let token = text.trim().as_bytes();
        let value = if token.contains(&b',') { None } else { rational(token, &mut Context::unwatched())? };
        value.ok_or_else(|| {
            error!(
                Input,
                "{} is not a real number such as 12, -1.5e-3 or 2/3; complex ones are not taken",
                Quoted(token)
            )
        })
    }
}
