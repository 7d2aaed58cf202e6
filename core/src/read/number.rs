//! Decimal numbers, read exactly: `sign * digits * 10^exponent`, never through a float.

use core::cmp::Ordering;

use super::text::{Quoted, after, check_length};
use crate::{Error, Remedy, Result};

/// What a token is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Number {
    Whole(i64),
    /// Whole, but outside 64 signed bits.
    Huge,
    Fraction,
}

/// A number as written. Its digits are `whole` followed by `fraction`.
pub(super) struct Decimal<'a> {
    pub negative: bool,
    whole: &'a [u8],
    fraction: &'a [u8],
    exponent: i64,
}

impl<'a> Decimal<'a> {
    /// Takes `12`, `+12.`, `1.2e1`, Fortran's `1.2D+01`, Mathematica's `1.2*^1` and the decimal comma of `12,0`.
    /// A comma before exactly three digits could group thousands, so `12,000` is no number.
    pub(super) fn parse(token: &'a [u8]) -> Option<Self> {
        let (negative, rest) = split_sign(token);
        let (whole, rest) = split_digits(rest);
        let (fraction, rest) = match rest {
            [b'.', rest @ ..] => split_digits(rest),
            [b',', rest @ ..] if !whole.is_empty() => Some(split_digits(rest))
                .filter(|(digits, _)| !digits.is_empty() && (digits.len() != 3 || whole == b"0"))?,
            _ => (&rest[..0], rest),
        };
        let exponent = match rest {
            [] => 0,
            [b'e' | b'E' | b'd' | b'D', rest @ ..] | [b'*', b'^', rest @ ..] => {
                let (negative, digits) = split_sign(rest);
                // No token has 2^40 digits, so a larger exponent has the same effect.
                let size = unsigned(digits)?.min(1 << 40) as i64;
                if negative { -size } else { size }
            }
            _ => return None,
        };
        (whole.len() + fraction.len() > 0).then_some(Self { negative, whole, fraction, exponent })
    }

    /// The digits from the first nonzero one to the last, how many they are, and the power of ten that follows them.
    pub(super) fn significant(&self) -> (impl Iterator<Item = u8>, usize, i64) {
        let digits = self.whole.iter().chain(self.fraction).map(|digit| digit - b'0');
        let leading = digits.clone().take_while(|&digit| digit == 0).count();
        let trailing = digits.clone().rev().take_while(|&digit| digit == 0).count();
        let count = (self.whole.len() + self.fraction.len()).saturating_sub(leading + trailing);
        let power = if count == 0 { 0 } else { self.exponent + trailing as i64 - self.fraction.len() as i64 };
        (digits.skip(leading).take(count), count, power)
    }

    /// Whether the exponent stands for digits that are not written, as in `4.6e18`.
    pub(super) fn is_padded(&self) -> bool {
        self.exponent > self.fraction.len() as i64
    }

    /// The digits that are written after the point.
    pub(super) fn decimals(&self) -> usize {
        self.fraction.len()
    }

    fn is_zero(&self) -> bool {
        self.significant().1 == 0
    }

    pub(super) fn is_less_than(&self, other: &Self) -> bool {
        let [(digits, count, power), (others, other_count, other_power)] = [self, other].map(Self::significant);
        let sign = |negative: bool, count: usize| i8::from(count > 0) * if negative { -1 } else { 1 };
        let sizes = (count as i64 + power).cmp(&(other_count as i64 + other_power)).then_with(|| digits.cmp(others));
        let signs = sign(self.negative, count).cmp(&sign(other.negative, other_count));
        signs.then(if self.negative { sizes.reverse() } else { sizes }) == Ordering::Less
    }

    fn value(&self) -> Number {
        let (digits, count, power) = self.significant();
        if power < 0 {
            return Number::Fraction;
        }
        if count as i64 + power > 19 {
            return Number::Huge;
        }
        // Below 10^19.
        let size = digits.fold(0, |size, digit| size * 10 + i128::from(digit)) * 10i128.pow(power as u32);
        i64::try_from(if self.negative { -size } else { size }).map_or(Number::Huge, Number::Whole)
    }
}

/// A quotient of two integers as written: `2/3`, or Python's `Fraction(2, 3)`.
pub(super) struct Quotient<'a> {
    pub above: Decimal<'a>,
    pub below: Decimal<'a>,
}

impl<'a> Quotient<'a> {
    /// The text of its parts, which may be anything.
    pub(super) fn split(token: &'a [u8]) -> Option<[&'a [u8]; 2]> {
        match token.strip_prefix(b"Fraction(").or(token.strip_prefix(b"Rational(")) {
            Some([call @ .., b')']) => memchr::memchr(b',', call).map(|at| [&call[..at], call[at + 1..].trim_ascii()]),
            _ => memchr::memchr(b'/', token).map(|at| [&token[..at], &token[at + 1..]]),
        }
    }

    pub(super) fn parse(token: &'a [u8]) -> Option<Self> {
        let integer = |part| unsigned(split_sign(part).1).and_then(|_| Decimal::parse(part));
        let [above, below] = Self::split(token)?.map(integer);
        Some(Self { above: above?, below: below? })
    }

    /// Refuses a denominator of 0.
    pub(super) fn check(&self, token: &[u8]) -> Result<()> {
        if self.below.is_zero() { Err(error!(Input, "{} divides by 0", Quoted(token))) } else { Ok(()) }
    }
}

/// Whether the token is written as a value of any kind.
pub(super) fn is_value(token: &[u8]) -> bool {
    Decimal::parse(token).is_some() || Quotient::parse(token).is_some()
}

/// Whether it is a quotient, or a decimal that is not whole.
pub(super) fn is_fraction(token: &[u8]) -> bool {
    number(token).map_or_else(|| Quotient::parse(token).is_some(), |number| number == Number::Fraction)
}

/// Whether it is like `2i`, `(1+2j)`, `1.0-2.5im` or `1+2*I`.
pub(super) fn is_complex(token: &[u8]) -> bool {
    let token = if let [b'(', inside @ .., b')'] = token { inside } else { token };
    let parts = ["*I", "im", "i", "j", "I"].iter().find_map(|unit| token.strip_suffix(unit.as_bytes()));
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b"+-./eE ".contains(byte);
    parts.is_some_and(|parts| parts.iter().any(u8::is_ascii_digit) && parts.iter().all(is_numeric))
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        // U+2212 is the minus sign of typeset text.
        [b'-', rest @ ..] | [0xE2, 0x88, 0x92, rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

/// The value of a run of digits, saturating.
#[inline]
pub(super) fn unsigned(token: &[u8]) -> Option<u64> {
    let append = |value: u64, byte: &u8| {
        byte.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add(u64::from(byte - b'0')))
    };
    token.iter().try_fold(0, append).filter(|_| !token.is_empty())
}

#[inline]
pub(super) fn number(token: &[u8]) -> Option<Number> {
    match unsigned(token).map(i64::try_from) {
        Some(Ok(value)) => Some(Number::Whole(value)),
        _ => Decimal::parse(token).map(|decimal| decimal.value()),
    }
}

/// The token as a whole number that is not negative, in any spelling.
#[inline]
pub(super) fn whole(token: &[u8]) -> Option<u64> {
    match number(token) {
        Some(Number::Whole(value)) => u64::try_from(value).ok(),
        _ => None,
    }
}

/// Whether a value of any kind is other than 0, which takes no arithmetic.
pub(super) fn is_nonzero(token: &[u8]) -> Result<bool> {
    match (Decimal::parse(token), Quotient::parse(token)) {
        (Some(decimal), _) => Ok(!decimal.is_zero()),
        (_, Some(quotient)) => quotient.check(token).map(|()| !quotient.above.is_zero()),
        _ => Err(refusal(token, None)),
    }
}

/// Why a token is no value, or if it is a `number`, no 64-bit integer.
#[cold]
pub(super) fn refusal(token: &[u8], number: Option<Number>) -> Error {
    const EXCEPTION: &str = "which only a count, a permanent or a hafnian of rational values allows";
    if let Err(error) = check_length(token) {
        return error;
    }
    let (shown, pattern) = (Quoted(token), message!("or pass {} to read every nonzero as 1"; Remedy::Pattern));
    let grouped = token.iter().all(|byte| b"0123456789,.' -\xC2\xA0\xE2\x80\xAF".contains(byte));
    match number {
        Some(Number::Fraction) => {
            error!(Input, "{shown} is not a whole number, {EXCEPTION}; scale the values to integers, {}"; pattern)
        }
        Some(_) => error!(Input, "{shown} is outside 64 signed bits, {EXCEPTION}; use smaller values, {}"; pattern),
        None if is_complex(token) => complex(token),
        None if token.is_empty() => error!(Input, "a value is missing; write 0 where there is no entry or edge"),
        None if token == b"..." || after(token, "<<").is_some() => {
            error!(Input, "{shown} stands for values that were left out in printing; write the matrix out in full")
        }
        None if grouped && token.iter().any(u8::is_ascii_digit) => {
            error!(
                Input,
                "{shown} is not a plain number; write it without thousands separators, and any decimals after a point"
            )
        }
        None => error!(Input, "{shown} is not a number; write a finite one such as 12, -1.5e-3 or 2/3"),
    }
}

pub(super) fn complex(token: &[u8]) -> Error {
    error!(Input, "{} is complex, and complex numbers are not read; give real values", Quoted(token))
}

/// The refusal of a matrix whose header says so.
pub(super) fn complex_matrix() -> Error {
    error!(
        Input,
        "the matrix is complex, and complex numbers are not read; pass {} to read every nonzero as 1";
        Remedy::Pattern
    )
}

/// A size or an index: a whole number that is not negative, saturating. `what` is its name in a message.
#[inline]
pub(super) fn natural(token: &[u8], what: &str) -> Result<u64> {
    check_length(token)?;
    let spelt_otherwise = || match number(token)? {
        Number::Whole(value) => u64::try_from(value).ok(),
        Number::Huge => (!split_sign(token).0).then_some(u64::MAX),
        Number::Fraction => None,
    };
    let found = unsigned(token).or_else(spelt_otherwise);
    found.ok_or_else(|| error!(Input, "{what} must be a whole number that is not negative, but is {}", Quoted(token)))
}

/// A number of `things` that a header states, which may be at most `limit`.
pub(super) fn stated(token: &[u8], things: &str, limit: usize) -> Result<usize> {
    let count = natural(token, &alloc::format!("the number of {things}"))?;
    if count > limit as u64 {
        return Err(error!(Limit, "the header states {} {things}, over the limit of {limit}", Quoted(token)));
    }
    Ok(count as usize)
}

/// One of `count` things that the file numbers from 1, counted from 0.
#[inline]
pub(super) fn index(token: &[u8], what: &str, count: usize) -> Result<u32> {
    match natural(token, what)?.checked_sub(1) {
        Some(index) if index < count as u64 => Ok(index as u32),
        Some(_) => Err(error!(Input, "{what} is {}, but the header allows 1 to {count}", Quoted(token))),
        None => Err(error!(Input, "{what} is 0, but this format counts from 1; add 1 to each")),
    }
}
