//! The memory budget. Whatever grows with the input or the work lives in a [`Table`] or is covered by a [`Charge`].

#[allow(unsafe_code)]
mod band;
mod budget;
mod cache;
#[allow(unsafe_code)]
mod heap;
#[allow(unsafe_code)]
mod table;

pub(crate) use band::Band;
pub(crate) use budget::{Budget, Charge, Shortfall, Size};
pub(crate) use cache::{line_start, outgrows_cache, per_line};
pub(crate) use heap::Heap;
pub(crate) use table::Table;

use crate::{Error, ErrorKind, Remedy, Setting};

pub(crate) const REFUSED: Error = Error::ending_in(
    ErrorKind::OutOfMemory,
    "out of memory: the allocator's limit was reached; try a smaller ",
    &Remedy::Lower(Setting::Memory),
);
