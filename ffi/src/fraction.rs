//! The forms that a number of a result leaves in, whether it is whole or not.

use std::borrow::Cow;

use libc::{c_char, c_int, size_t};
use permatch::{Answer, BigInt, BigUint, Error, Rational};

use crate::boundary::{Refusal, guarded, required};
use crate::heap::{Lossy, string};
use crate::result::{export, export_text, integer};
use crate::{permatch_result, permatch_result_limbs, permatch_status};

/// A value as the answer that a count would be.
pub(crate) fn number(value: Rational) -> Answer {
    if value.denominator().bits() == 1 { Answer::Number(value.numerator().clone()) } else { Answer::Fraction(value) }
}

pub(crate) fn parsed(text: &[u8]) -> Result<Rational, Error> {
    str::from_utf8(text).map_or_else(|_| string(Lossy(text))?.parse(), str::parse)
}

/// A number of a result, if it is not whole.
fn fraction(result: Option<&permatch_result>, index: usize) -> Option<&Rational> {
    match result {
        Some(permatch_result(Answer::Fraction(fraction))) if index == 0 => Some(fraction),
        _ => None,
    }
}

fn rational(result: Option<&permatch_result>, index: usize) -> Result<Cow<'_, Rational>, Refusal> {
    if let Some(fraction) = fraction(result, index) {
        return Ok(Cow::Borrowed(fraction));
    }
    let (sign, magnitude) = integer(result, index)?;
    let magnitude = BigInt::from(magnitude.clone());
    Ok(Cow::Owned(if sign < 0 { -magnitude } else { magnitude }.into()))
}

/// Writes the numerator of number `index` of a result, in lowest terms, as permatch_result_limbs writes an integer.
/// This function and those after it take integers too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_result_numerator(
    result: Option<&permatch_result>,
    index: size_t,
    capacity: size_t,
    limbs: *mut u64,
    size: Option<&mut size_t>,
    sign: Option<&mut c_int>,
) -> permatch_status {
    let Some(numerator) = fraction(result, index).map(Rational::numerator) else {
        // SAFETY: the header's rule on pointers.
        return unsafe { permatch_result_limbs(result, index, capacity, limbs, size, sign) };
    };
    guarded(|| {
        let (size, sign) = (required(size, "size")?, required(sign, "sign")?);
        // SAFETY: the header's rule on pointers.
        unsafe { export(numerator.iter_u64_digits(), capacity, limbs, Some(size)) }?;
        *sign = if *numerator < BigInt::ZERO { -1 } else { 1 };
        Ok(())
    })
}

/// The same for the denominator, which is positive, and 1 for an integer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_result_denominator(
    result: Option<&permatch_result>,
    index: size_t,
    capacity: size_t,
    limbs: *mut u64,
    size: Option<&mut size_t>,
) -> permatch_status {
    guarded(|| {
        let (size, one) = (required(size, "size")?, BigUint::from(1u8));
        let denominator = match fraction(result, index) {
            Some(fraction) => fraction.denominator(),
            None => integer(result, index).map(|_| &one)?,
        };
        // SAFETY: the header's rule on pointers.
        unsafe { export(denominator.iter_u64_digits(), capacity, limbs, Some(size)) }
    })
}

/// Writes a number as permatch_result_decimal writes an integer. With 0 digits it is exact: an integer if it is one,
/// else a plain decimal if it has one, else P/Q in lowest terms. With 1 to 1000000 it is correctly rounded to so many
/// significant digits, ties to even, as in "-1.2340e4".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_result_text(
    result: Option<&permatch_result>,
    index: size_t,
    digits: size_t,
    capacity: size_t,
    text: *mut c_char,
    size: Option<&mut size_t>,
) -> permatch_status {
    guarded(|| {
        let value = rational(result, index)?;
        let written = if digits == 0 { string(value) } else { value.rounded(digits) }?;
        // SAFETY: the header's rule on pointers.
        unsafe { export_text(&written, capacity, text, size) }
    })
}

/// The double nearest to a number, ties to even. PERMATCH_OVERFLOW if that would be infinite, or 0 for a number that
/// is not.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_result_double(
    result: Option<&permatch_result>,
    index: size_t,
    value: Option<&mut f64>,
) -> permatch_status {
    guarded(|| {
        let value = required(value, "value")?;
        *value = rational(result, index)?.to_f64()?;
        Ok(())
    })
}
