//! A vector whose capacity is charged to a budget, and whose growth fails with an error instead of aborting.

use core::alloc::Layout;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};
use core::{fmt, ptr, slice};

use super::Budget;
use super::heap::Block;
use crate::Result;
use crate::context::Context;

/// What is filled between ticks.
const STRETCH_BYTES: usize = 1 << 18;
/// More threads than this only wait for the operating system.
const MAX_FILLERS: usize = 16;

pub(crate) struct Table<T> {
    /// Aligned for `T`, and its first `len` items are initialised.
    block: Block,
    len: usize,
    _items: PhantomData<T>,
}

impl<T> Table<T> {
    #[inline]
    pub(crate) fn new(budget: &Budget) -> Self {
        const { assert!(size_of::<T>() > 0) };
        Self { block: Block::empty(Layout::new::<T>(), budget), len: 0, _items: PhantomData }
    }

    #[inline(never)]
    pub(crate) fn with_capacity(capacity: usize, budget: &Budget) -> Result<Self> {
        let mut table = Self::new(budget);
        table.reserve_exact(capacity)?;
        Ok(table)
    }

    pub(crate) fn collect(items: impl IntoIterator<Item = T>, budget: &Budget) -> Result<Self> {
        let mut table = Self::new(budget);
        table.extend(items)?;
        Ok(table)
    }

    /// Makes room for `more` items and no others. While the items move, both blocks are charged.
    #[inline]
    pub(crate) fn reserve_exact(&mut self, more: usize) -> Result<()> {
        if more <= self.capacity() - self.len {
            return Ok(());
        }
        self.block.grow(self.len.saturating_add(more).saturating_mul(size_of::<T>()), self.len * size_of::<T>())
    }

    /// Makes room for `more` items, at least doubling when it has to grow.
    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) -> Result<()> {
        if more <= self.capacity() - self.len { Ok(()) } else { self.grow(more) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, more: usize) -> Result<()> {
        self.reserve_exact(more.max(self.len).max(4))
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Result<()> {
        if self.len * size_of::<T>() == self.block.bytes() {
            self.grow(1)?;
        }
        // SAFETY: a block holds whole items, and this one is not full.
        unsafe { self.start().add(self.len).write(item) };
        self.len += 1;
        Ok(())
    }

    pub(crate) fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let items = items.into_iter();
        self.reserve(items.size_hint().0)?;
        for item in items {
            self.push(item)?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.block.bytes() / size_of::<T>()
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        // SAFETY: the item is initialised, and no longer counted.
        Some(unsafe { self.start().add(self.len).read() })
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        let kept = len.min(self.len);
        let rest = ptr::from_mut(&mut self[kept..]);
        self.len = kept;
        // SAFETY: the items are initialised, and no longer counted.
        unsafe { rest.drop_in_place() };
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.truncate(0);
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        let (items, mut kept) = (&mut **self, 0);
        for index in 0..items.len() {
            if keep(&items[index]) {
                items.swap(kept, index);
                kept += 1;
            }
        }
        self.truncate(kept);
    }

    #[inline(always)]
    fn start(&self) -> *mut T {
        self.block.start().cast()
    }
}

impl<T: Clone> Table<T> {
    #[inline(never)]
    pub(crate) fn filled(len: usize, value: T, budget: &Budget) -> Result<Self> {
        let mut table = Self::with_capacity(len, budget)?;
        table.resize(len, value)?;
        Ok(table)
    }

    #[inline]
    pub(crate) fn resize(&mut self, len: usize, value: T) -> Result<()> {
        self.truncate(len);
        self.reserve(len - self.len)?;
        let start = self.start();
        // SAFETY: there is room for `len` items. If a clone panics, the new ones are leaked.
        (self.len..len).for_each(|index| unsafe { start.add(index).write(value.clone()) });
        self.len = len;
        Ok(())
    }
}

impl<T: Clone + Default> Table<T> {
    /// The first `len` items of a scratch table, with whatever they hold. Pages that were touched before are used
    /// again. A block that is too small is freed first, and the new one has room for up to `wish` items if the budget
    /// allows.
    #[inline]
    pub(crate) fn scratch(&mut self, len: usize, wish: usize, cx: &mut Context) -> Result<&mut [T]> {
        if self.len() < len {
            self.grow_scratch(len, wish, cx)?;
        }
        Ok(&mut self[..len])
    }

    #[cold]
    fn grow_scratch(&mut self, len: usize, wish: usize, cx: &mut Context) -> Result<()> {
        self.make_room(len, wish)?;
        while self.len() < len {
            let more = (len - self.len()).min(STRETCH_BYTES.div_ceil(size_of::<T>()));
            self.resize(self.len() + more, T::default())?;
            cx.tick(filling_nanos::<T>(more))?;
        }
        Ok(())
    }

    fn make_room(&mut self, len: usize, wish: usize) -> Result<()> {
        if self.capacity() < len {
            let budget = self.block.budget().clone();
            *self = Self::new(&budget);
            self.reserve_exact(wish.min(budget.available() / 2 / size_of::<T>()).max(len))?;
        }
        Ok(())
    }
}

impl<T: Copy + Default + Send> Table<T> {
    /// The same for a large table: the threads share the first touch of its pages, which is slower than most work on
    /// them.
    pub(crate) fn large_scratch(&mut self, len: usize, wish: usize, cx: &mut Context) -> Result<&mut [T]> {
        if self.len < len {
            self.make_room(len, wish)?;
            // SAFETY: the block has room for `len` items, and nothing else borrows those past the last.
            let fresh: &mut [MaybeUninit<T>] =
                unsafe { slice::from_raw_parts_mut(self.start().add(self.len).cast(), len - self.len) };
            let threads = cx.threads_for(filling_nanos::<T>(fresh.len()) as f64).min(MAX_FILLERS);
            let stretches = &mut fresh.chunks_mut(STRETCH_BYTES.div_ceil(size_of::<T>()));
            cx.share(&mut [(); MAX_FILLERS][..threads], stretches, &|(), stretch, cx| {
                stretch.fill(MaybeUninit::new(T::default()));
                cx.tick(filling_nanos::<T>(stretch.len()))
            })?;
            self.len = len;
        }
        Ok(&mut self[..len])
    }
}

fn filling_nanos<T>(items: usize) -> u64 {
    (items * size_of::<T>() / 2) as u64
}

impl<T> Drop for Table<T> {
    #[inline]
    fn drop(&mut self) {
        if core::mem::needs_drop::<T>() {
            self.clear();
        }
    }
}

impl<T> Deref for Table<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: see the fields.
        unsafe { slice::from_raw_parts(self.start(), self.len) }
    }
}

impl<T> DerefMut for Table<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: see the fields.
        unsafe { slice::from_raw_parts_mut(self.start(), self.len) }
    }
}

impl<T: fmt::Debug> fmt::Debug for Table<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::memory::Heap;
    use crate::testing::seeded;
    use alloc::rc::Rc;
    use alloc::vec::Vec;

    #[test]
    fn growth_past_the_budget_fails_and_keeps_the_items() {
        let budget = Budget::new(100, Heap::default());
        let mut table = Table::collect(0..8u64, &budget).unwrap();
        assert_eq!(table.push(8).unwrap_err().kind(), ErrorKind::Budget);
        assert_eq!(*table, [0, 1, 2, 3, 4, 5, 6, 7]);
        drop(table);
        assert_eq!(budget.available(), 100);
    }

    #[test]
    fn it_acts_as_a_vector_and_drops_each_item_once() {
        #[derive(Clone, Debug, PartialEq)]
        #[repr(align(64))]
        struct Item(u8, Rc<()>);
        let (budget, alive) = (Budget::new(1 << 20, Heap::default()), Rc::new(()));
        for mut rng in seeded(20) {
            let (mut table, mut vector) = (Table::new(&budget), Vec::new());
            for _ in 0..40 {
                let (item, len) = (Item(rng.u8(..), alive.clone()), rng.usize(0..20));
                match rng.u8(0..6) {
                    0 => assert_eq!(table.pop(), vector.pop()),
                    1 => {
                        table.truncate(len);
                        vector.truncate(len);
                    }
                    2 => {
                        table.resize(len, item.clone()).unwrap();
                        vector.resize(len, item);
                    }
                    3 => {
                        table.retain(|other| other.0 < item.0);
                        vector.retain(|other: &Item| other.0 < item.0);
                    }
                    _ => {
                        table.push(item.clone()).unwrap();
                        vector.push(item);
                    }
                }
                assert!(*table == *vector && table.as_ptr().is_aligned());
            }
        }
        assert_eq!((Rc::strong_count(&alive), budget.available()), (1, 1 << 20));
    }

    #[test]
    fn an_impossible_size_is_an_error() {
        let refused = Table::<u64>::with_capacity(usize::MAX / 4, &Budget::unlimited());
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::OutOfMemory);
    }
}
