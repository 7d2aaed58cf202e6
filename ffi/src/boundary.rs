//! From C's pointers and lengths to slices and references, and from failures and panics to statuses.

use permatch::{Error, ErrorKind};

use crate::{PERMATCH_INTERNAL, PERMATCH_OK, PERMATCH_SHORT_BUFFER, permatch_status, status_of};

/// A failure of a call that has no solver to keep its message.
pub(crate) struct Refusal(pub permatch_status);

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(status_of(error.kind()))
    }
}

/// Runs a call that has no solver.
pub(crate) fn guarded(call: impl FnOnce() -> Result<(), Refusal>) -> permatch_status {
    #[cfg(feature = "std")]
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(call)).ok();
    #[cfg(not(feature = "std"))]
    let outcome = Some(call());
    outcome.map_or(PERMATCH_INTERNAL, |outcome| outcome.map_or_else(|refusal| refusal.0, |()| PERMATCH_OK))
}

/// The error for the argument with this name.
#[cfg(feature = "std")]
#[cold]
fn invalid(name: &'static str, fault: &'static str) -> Error {
    crate::heap::error(ErrorKind::Input, format_args!("the argument `{name}` {fault}"))
}

#[cfg(not(feature = "std"))]
fn invalid(_name: &'static str, fault: &'static str) -> Error {
    Error::new(ErrorKind::Input, fault)
}

#[inline]
pub(crate) fn required<T>(argument: Option<T>, name: &'static str) -> Result<T, Error> {
    argument.ok_or_else(|| invalid(name, "is a null pointer"))
}

/// The same pointer if it can hold `length` items, or a dangling one if that is 0.
#[inline]
fn checked<T>(start: *const T, length: usize, name: &'static str) -> Result<*const T, Error> {
    if length == 0 {
        Ok(core::ptr::dangling())
    } else if start.is_null() {
        Err(invalid(name, "is a null pointer"))
    } else if !start.is_aligned() {
        Err(invalid(name, "is misaligned"))
    } else if length > isize::MAX as usize / size_of::<T>() {
        Err(invalid(name, "cannot be as long as its sizes say"))
    } else {
        Ok(start)
    }
}

/// # Safety
/// `start` is null, or has `length` items that nothing changes during `'a`.
#[inline]
pub(crate) unsafe fn array<'a, T>(start: *const T, length: usize, name: &'static str) -> Result<&'a [T], Error> {
    // SAFETY: `checked` and the caller cover the conditions between them.
    checked(start, length, name).map(|start| unsafe { core::slice::from_raw_parts(start, length) })
}

/// The first `length` items of an output array.
///
/// # Safety
/// `start` is null, or has room for `capacity` items that nothing else uses during `'a`.
pub(crate) unsafe fn room<'a, T>(start: *mut T, capacity: usize, length: usize) -> Result<&'a mut [T], Refusal> {
    let start = checked(start, length, "buffer")?.cast_mut();
    if capacity < length {
        return Err(Refusal(PERMATCH_SHORT_BUFFER));
    }
    // SAFETY: `checked` and the caller cover the conditions between them.
    Ok(unsafe { core::slice::from_raw_parts_mut(start, length) })
}

/// `count` pairs of indices.
///
/// # Safety
/// As for [`array`], with `2 * count` items.
#[inline]
pub(crate) unsafe fn pairs(
    start: *const u32,
    count: usize,
    name: &'static str,
) -> Result<impl Iterator<Item = (usize, usize)>, Error> {
    // SAFETY: passed on to the caller.
    let pairs = unsafe { array(start.cast::<[u32; 2]>(), count, name) }?;
    Ok(pairs.iter().map(|&[first, second]| (first as usize, second as usize)))
}

/// Text that ends in a zero byte, without it, or `None` for a null pointer.
///
/// # Safety
/// `start` is null, or such a text that nothing changes during `'a`.
#[cfg(feature = "std")]
pub(crate) unsafe fn text<'a>(start: *const libc::c_char) -> Option<&'a [u8]> {
    // SAFETY: passed on to the caller.
    (!start.is_null()).then(|| unsafe { core::ffi::CStr::from_ptr(start) }.to_bytes())
}

/// `input_error!("there is no method {method}")`
#[cfg(feature = "std")]
macro_rules! input_error {
    ($($message:tt)+) => { $crate::heap::error(permatch::ErrorKind::Input, format_args!($($message)+)) };
}
#[cfg(feature = "std")]
pub(crate) use input_error;
