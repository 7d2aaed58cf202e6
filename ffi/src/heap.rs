//! Handles and text from malloc, whose refusal is an error here, where the standard library would abort.

use std::alloc::{self, Layout};
use std::ffi::c_char;
use std::fmt::{self, Write};

use permatch::{Error, ErrorKind, Result};

pub(crate) const REFUSED: Error = Error::new(ErrorKind::OutOfMemory, "out of memory: malloc refused a request");

pub(crate) fn boxed<T>(value: T) -> Result<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout is not empty.
    let block = std::ptr::NonNull::new(unsafe { alloc::alloc(Layout::new::<T>()) }).ok_or(REFUSED)?.cast::<T>();
    // SAFETY: the block is the global allocator's and has the layout of a `T`, which is all that `Box` asks.
    unsafe {
        block.write(value);
        Ok(Box::from_raw(block.as_ptr()))
    }
}

pub(crate) fn collected<T>(items: impl ExactSizeIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(items.len())?;
    for item in items {
        all.push(item?);
    }
    Ok(all)
}

/// `to_string`, with any zero byte written as `\0`.
pub(crate) fn string(text: impl fmt::Display) -> Result<String> {
    struct Growing(String);

    impl Write for Growing {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for piece in text.split_inclusive('\0') {
                self.0.try_reserve(piece.len() + 1).map_err(|_| fmt::Error)?;
                self.0.extend(piece.strip_suffix('\0').map_or([piece, ""], |start| [start, "\\0"]));
            }
            Ok(())
        }
    }

    let mut out = Growing(String::new());
    write!(out, "{text}").map_err(|_| REFUSED)?;
    Ok(out.0)
}

/// An error with this message, or if there is no memory for that, of this kind at least.
#[cold]
pub(crate) fn error(kind: ErrorKind, message: fmt::Arguments<'_>) -> Error {
    let lost = Error::new(kind, "there is no memory left to describe the error");
    string(message).map_or(lost, |message| Error::with_message(kind, message))
}

/// Bytes that display as `String::from_utf8_lossy` would give them.
pub(crate) struct Lossy<'a>(pub &'a [u8]);

impl fmt::Display for Lossy<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.utf8_chunks().try_for_each(|chunk| {
            write!(f, "{}{}", chunk.valid(), if chunk.invalid().is_empty() { "" } else { "\u{FFFD}" })
        })
    }
}

/// A C string. The default is empty, and holds no memory.
#[derive(Default)]
pub(crate) struct Text(String);

impl Text {
    pub(crate) fn new(text: impl fmt::Display) -> Result<Self> {
        let mut text = string(text)?;
        if !text.is_empty() {
            text.try_reserve_exact(1)?;
            text.push('\0');
        }
        Ok(Self(text))
    }

    pub(crate) fn as_ptr(&self) -> *const c_char {
        if self.0.is_empty() { c"".as_ptr() } else { self.0.as_ptr().cast() }
    }
}
