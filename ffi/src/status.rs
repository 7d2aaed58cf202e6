//! Statuses and the version.

use core::ffi::c_char;

use permatch::ErrorKind;

/// How a call ended: PERMATCH_OK, which is 0, or one of the statuses after it. Later releases may add more.
pub type permatch_status = i32;

/// Success.
pub const PERMATCH_OK: permatch_status = 0;
/// There is no such item: a reader has no more graphs or matrices, or a failure no more remedies.
pub const PERMATCH_END: permatch_status = 1;
/// An argument or a text is invalid or ambiguous.
pub const PERMATCH_INVALID: permatch_status = 2;
/// The caller's array is too short for the output.
pub const PERMATCH_SHORT_BUFFER: permatch_status = 3;
/// The exact result does not fit the type that was asked for.
pub const PERMATCH_OVERFLOW: permatch_status = 4;
/// The named method or kernel cannot take this input or run on this CPU.
pub const PERMATCH_UNSUPPORTED: permatch_status = 5;
/// The input is over a limit on size, or the job over the longest estimate.
pub const PERMATCH_LIMIT: permatch_status = 6;
/// The job does not fit the memory budget.
pub const PERMATCH_BUDGET: permatch_status = 7;
/// The allocator refused a request.
pub const PERMATCH_OUT_OF_MEMORY: permatch_status = 8;
/// The progress callback stopped the job.
pub const PERMATCH_CANCELLED: permatch_status = 9;
/// The timeout stopped the job.
pub const PERMATCH_TIMEOUT: permatch_status = 10;
/// A checkpoint or a stream could not be read or written.
pub const PERMATCH_IO: permatch_status = 11;
/// A bug in this library.
pub const PERMATCH_INTERNAL: permatch_status = 12;
/// A result fails its check: a second computation differs. It does not say which of the two is wrong.
pub const PERMATCH_MISMATCH: permatch_status = 13;

pub(crate) fn status_of(kind: ErrorKind) -> permatch_status {
    match kind {
        ErrorKind::Input => PERMATCH_INVALID,
        ErrorKind::Overflow => PERMATCH_OVERFLOW,
        ErrorKind::Unsupported => PERMATCH_UNSUPPORTED,
        ErrorKind::Limit => PERMATCH_LIMIT,
        ErrorKind::Budget => PERMATCH_BUDGET,
        ErrorKind::OutOfMemory => PERMATCH_OUT_OF_MEMORY,
        ErrorKind::Cancelled => PERMATCH_CANCELLED,
        ErrorKind::Io => PERMATCH_IO,
        ErrorKind::Mismatch => PERMATCH_MISMATCH,
        _ => PERMATCH_INTERNAL,
    }
}

/// The release of the library, such as "0.1.0". The text lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A few words for any status, known or not. The text lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_status_message(status: permatch_status) -> *const c_char {
    let message = match status {
        PERMATCH_OK => c"success",
        PERMATCH_END => c"end of input",
        PERMATCH_INVALID => c"invalid argument or input",
        PERMATCH_SHORT_BUFFER => c"the buffer is too short",
        PERMATCH_OVERFLOW => c"the result does not fit its type",
        PERMATCH_UNSUPPORTED => c"the method or kernel does not apply",
        PERMATCH_LIMIT => c"over a limit",
        PERMATCH_BUDGET => c"over the memory budget",
        PERMATCH_OUT_OF_MEMORY => c"out of memory",
        PERMATCH_CANCELLED => c"cancelled",
        PERMATCH_TIMEOUT => c"timed out",
        PERMATCH_IO => c"cannot read or write",
        PERMATCH_INTERNAL => c"internal error",
        PERMATCH_MISMATCH => c"the result fails its check",
        _ => c"unknown status",
    };
    message.as_ptr()
}
