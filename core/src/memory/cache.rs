//! What inner loops assume of the processor's caches. Only speed depends on it.

const LINE_BYTES: usize = 64;
/// A table of this size stays in the second cache.
const CACHED_BYTES: usize = 1 << 19;

/// The items in a cache line. With so many to spare, a table can [begin on one](line_start).
#[inline(always)]
pub(crate) const fn per_line<T>() -> usize {
    LINE_BYTES / size_of::<T>()
}

/// How many items to skip for the rest to begin on a cache line: at most [`per_line`].
#[inline(always)]
pub(crate) fn line_start<T>(table: &[T]) -> usize {
    table.as_ptr().align_offset(LINE_BYTES).min(per_line::<T>())
}

/// Whether the entries of a table are worth fetching ahead.
#[inline(always)]
pub(crate) fn outgrows_cache<T>(table: &[T]) -> bool {
    size_of_val(table) > CACHED_BYTES
}
