//! The exact value of a token, however long: a decimal, or a quotient of two.

use alloc::vec::Vec;
use core::str::FromStr;

use num_bigint::{BigInt, Sign};

use super::number::Decimal;
use super::text::Quoted;
use crate::arith::divisors::product_nanos;
use crate::context::Context;
use crate::{Error, Rational, Result};

/// The value of a token, or `None` if it is no number. One that is too long is refused before any work is done on it.
pub(super) fn rational(token: &[u8], cx: &mut Context) -> Result<Option<Rational>> {
    let Some(slash) = memchr::memchr(b'/', token) else {
        return Decimal::parse(token).map(|decimal| of_decimal(&decimal, token, cx)).transpose();
    };
    let is_whole = |part: &&[u8]| !part.iter().any(|byte| b".,eEdD*".contains(byte));
    let [Some(above), Some(below)] =
        [&token[..slash], &token[slash + 1..]].map(|part| Some(part).filter(is_whole).and_then(Decimal::parse))
    else {
        return Ok(None);
    };
    let (above, below) = (of_decimal(&above, token, cx)?, of_decimal(&below, token, cx)?);
    let numerator = match below.numerator().sign() {
        Sign::NoSign => return Err(error!(Input, "{} divides by 0", Quoted(token))),
        Sign::Minus => -above.numerator(),
        Sign::Plus => above.numerator().clone(),
    };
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
    Rational::decimal(BigInt::from_radix_be(sign, &all, 10).expect("they are digits"), power, cx)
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
