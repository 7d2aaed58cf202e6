//! Some columns of a matrix that is stored by rows. Threads that each have a band can write the one matrix at once.

use core::marker::PhantomData;
use core::ops::Range;
use core::slice;

/// Borrows `width` items from the start of each of `rows` rows, and none of those between.
pub(crate) struct Band<'a, T> {
    start: *mut T,
    rows: usize,
    /// At least `width`, so no two rows meet.
    stride: usize,
    width: usize,
    _items: PhantomData<&'a mut [T]>,
}

// SAFETY: a band is an exclusive borrow of its items.
unsafe impl<T: Send> Send for Band<'_, T> {}

impl<'a, T> Band<'a, T> {
    /// All the columns of `items`, which are so many rows of this width.
    pub(crate) fn new(items: &'a mut [T], rows: usize, width: usize) -> Self {
        assert!(rows.checked_mul(width) == Some(items.len()));
        Self { start: items.as_mut_ptr(), rows, stride: width, width, _items: PhantomData }
    }

    /// Splits off the first `width` columns, or all if there are fewer. `None` if there are none.
    pub(crate) fn take(&mut self, width: usize) -> Option<Self> {
        let first = Self { width: width.min(self.width), ..*self };
        (self.start, self.width) = (self.start.wrapping_add(first.width), self.width - first.width);
        (first.width > 0).then_some(first)
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// These rows, each from its item `skipped` on.
    #[inline(always)]
    pub(crate) fn rows(&mut self, wanted: Range<usize>, skipped: usize) -> impl Iterator<Item = &mut [T]> {
        let Self { start, rows, stride, width, .. } = *self;
        assert!(wanted.end <= rows && skipped <= width);
        // SAFETY: these items are within the slice that `new` was given, `take` gives each to one band only, and no row
        // is given twice while the band is borrowed.
        wanted.map(move |row| unsafe { slice::from_raw_parts_mut(start.add(row * stride + skipped), width - skipped) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_part_the_columns() {
        let mut items = [0; 10];
        let mut whole = Band::new(&mut items, 2, 5);
        for (mut band, mark) in core::iter::from_fn(|| whole.take(2)).zip(1..) {
            band.rows(0..2, 0).zip(0..).for_each(|(items, row)| items.fill(10 * row + mark));
        }
        assert_eq!(items, [1, 1, 2, 2, 3, 11, 11, 12, 12, 13]);
    }
}
