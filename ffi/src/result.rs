//! The result handle, and the forms that its integers leave in.

use libc::{c_char, c_int, size_t};
use permatch::{Answer, BigInt, BigUint};

use crate::boundary::{Refusal, array, guarded, required, room};
use crate::fraction::{number, parsed};
use crate::heap::{boxed, collected, string};
use crate::question::answer;
use crate::{PERMATCH_INVALID, PERMATCH_OVERFLOW, permatch_solver, permatch_status};

/// Exact integers of any size: one for a count, one for each weight from 0 up for a distribution, or one for each
/// weight that occurs for levels. Each call that is given a result replaces what it holds.
///
/// Only values from permatch_values or "--rational" can give a count that is not whole. To every function that gives
/// an integer, that is PERMATCH_OVERFLOW: see permatch_result_numerator and the functions after it.
pub struct permatch_result(pub(crate) Answer);

/// The sign (-1, 0 or 1) and the magnitude of an integer of a result.
#[inline]
pub(crate) fn integer(result: Option<&permatch_result>, index: usize) -> Result<(c_int, &BigUint), Refusal> {
    let (negative, magnitude) = match result.map(|result| &result.0) {
        Some(Answer::Fraction(_)) if index == 0 => return Err(Refusal(PERMATCH_OVERFLOW)),
        Some(Answer::Number(number)) if index == 0 => (*number < BigInt::ZERO, number.magnitude()),
        Some(Answer::Distribution(counts)) if index < counts.len() => (false, &counts[index]),
        Some(Answer::Levels(levels)) if index < levels.len() => (false, &levels[index].1),
        _ => return Err(Refusal(PERMATCH_INVALID)),
    };
    Ok((if negative { -1 } else { c_int::from(*magnitude != BigUint::ZERO) }, magnitude))
}

#[inline]
fn narrow<T: TryFrom<i128>>(result: Option<&permatch_result>, index: usize, value: Option<&mut T>) -> permatch_status {
    guarded(|| {
        let (value, (sign, magnitude)) = (required(value, "value")?, integer(result, index)?);
        let exact = u64::try_from(magnitude).ok().map(|magnitude| i128::from(sign) * i128::from(magnitude));
        *value = exact.and_then(|exact| exact.try_into().ok()).ok_or(Refusal(PERMATCH_OVERFLOW))?;
        Ok(())
    })
}

/// Writes `items` to `buffer` and their number to `size`. Either may be null, the buffer only if its capacity is 0.
///
/// # Safety
/// As for [`room`].
pub(crate) unsafe fn export<T>(
    items: impl ExactSizeIterator<Item = T>,
    capacity: usize,
    buffer: *mut T,
    size: Option<&mut usize>,
) -> Result<(), Refusal> {
    let length = items.len();
    if !(buffer.is_null() && capacity == 0 && size.is_some()) {
        // SAFETY: passed on to the caller.
        unsafe { room(buffer, capacity, length) }?.iter_mut().zip(items).for_each(|(slot, item)| *slot = item);
    }
    if let Some(size) = size {
        *size = length;
    }
    Ok(())
}

/// The same for a text and its final zero.
///
/// # Safety
/// As for [`room`].
pub(crate) unsafe fn export_text(
    text: &str,
    capacity: usize,
    buffer: *mut c_char,
    size: Option<&mut usize>,
) -> Result<(), Refusal> {
    let bytes = (0..text.len() + 1).map(|index| text.as_bytes().get(index).copied().unwrap_or(0));
    // SAFETY: passed on to the caller.
    unsafe { export(bytes, capacity, buffer.cast(), size) }
}

/// A result that holds no integers yet.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_result_new() -> Option<Box<permatch_result>> {
    boxed(permatch_result(Answer::Distribution(Vec::new()))).ok()
}

/// Frees a result.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_result_free(result: Option<Box<permatch_result>>) {
    drop(result);
}

/// How many integers a result holds. 0 for NULL. The functions below refuse an `index` that is not less.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_result_length(result: Option<&permatch_result>) -> size_t {
    result.map_or(0, |result| match &result.0 {
        Answer::Distribution(counts) => counts.len(),
        Answer::Levels(levels) => levels.len(),
        _ => 1,
    })
}

/// Integer `index` of a result, or PERMATCH_OVERFLOW if it is negative or too large.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_result_u64(
    result: Option<&permatch_result>,
    index: size_t,
    value: Option<&mut u64>,
) -> permatch_status {
    narrow(result, index, value)
}

/// Integer `index` of a result, or PERMATCH_OVERFLOW.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_result_i64(
    result: Option<&permatch_result>,
    index: size_t,
    value: Option<&mut i64>,
) -> permatch_status {
    narrow(result, index, value)
}

/// Writes the magnitude of an integer as `*size` limbs, the least significant first and none for 0, as
/// `mpz_import(z, size, -1, 8, 0, 0, limbs)` takes them; and its sign as -1, 0 or 1. To learn the size first, pass a
/// capacity of 0 and NULL for `limbs`. See c-examples/gmp.c.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_result_limbs(
    result: Option<&permatch_result>,
    index: size_t,
    capacity: size_t,
    limbs: *mut u64,
    size: Option<&mut size_t>,
    sign: Option<&mut c_int>,
) -> permatch_status {
    guarded(|| {
        let (size, sign, (found, magnitude)) =
            (required(size, "size")?, required(sign, "sign")?, integer(result, index)?);
        // SAFETY: the header's rule on pointers.
        unsafe { export(magnitude.iter_u64_digits(), capacity, limbs, Some(size)) }?;
        *sign = found;
        Ok(())
    })
}

/// Writes an integer in decimal, as `*size` bytes including the final zero. `size` may be NULL. To learn the size
/// first, pass a capacity of 0 and NULL for `text`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_result_decimal(
    result: Option<&permatch_result>,
    index: size_t,
    capacity: size_t,
    text: *mut c_char,
    size: Option<&mut size_t>,
) -> permatch_status {
    guarded(|| {
        let (sign, magnitude) = integer(result, index)?;
        let minus = if sign < 0 { "-" } else { "" };
        // `BigUint` writes itself through memory whose refusal aborts.
        let decimal = match u128::try_from(magnitude) {
            Ok(small) => string(format_args!("{minus}{small}")),
            Err(_) => string(format_args!("{minus}{magnitude}")),
        }?;
        // SAFETY: the header's rule on pointers.
        unsafe { export_text(&decimal, capacity, text, size) }
    })
}

/// Replaces a result by one number, for permatch_verify_graph or permatch_verify_matrix. The `size` bytes of `text`
/// are an integer of any length in decimal, or anything else that permatch_values_add_text takes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_result_set_decimal(
    solver: Option<&mut permatch_solver>,
    result: Option<&mut permatch_result>,
    size: size_t,
    text: *const c_char,
) -> permatch_status {
    answer(solver, result, |_| {
        // SAFETY: the header's rule on pointers.
        let text = unsafe { array(text.cast::<u8>(), size, "text") }?.trim_ascii();
        // `BigInt` has no limit on length, but would take underscores too.
        let is_plain = text.strip_prefix(b"-").unwrap_or(text).iter().all(u8::is_ascii_digit);
        let plain = is_plain.then(|| BigInt::parse_bytes(text, 10)).flatten();
        plain.map_or_else(|| parsed(text).map(number), |integer| Ok(Answer::Number(integer)))
    })
}

/// Replaces a result by a distribution, for permatch_macwilliams. permatch_result_read takes larger counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_result_set_counts(
    solver: Option<&mut permatch_solver>,
    result: Option<&mut permatch_result>,
    length: size_t,
    counts: *const u64,
) -> permatch_status {
    answer(solver, result, |_| {
        // SAFETY: the header's rule on pointers.
        let counts = unsafe { array(counts, length, "counts") }?;
        collected(counts.iter().map(|&count| Ok(count.into()))).map(Answer::Distribution)
    })
}
