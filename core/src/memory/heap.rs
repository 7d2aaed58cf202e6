//! Where tables get their memory: the global allocator, or one that the host supplies.
//!
//! Nothing here is generic or inlined. The core has hundreds of tables, and code for each would be a good part of its
//! build time.

use alloc::sync::Arc;
use core::alloc::{GlobalAlloc, Layout};
use core::ptr::NonNull;

use super::{Budget, Charge, REFUSED};
use crate::Result;
use crate::lanes::Environment;

#[derive(Clone, Default)]
pub(crate) struct Heap(pub Option<Arc<dyn GlobalAlloc + Send + Sync>>);

impl Heap {
    /// The host's allocator. Kernels allocate, so what its code does to the floating-point environment is undone when
    /// the second half is dropped.
    fn host(&self) -> Option<(&(dyn GlobalAlloc + Send + Sync), Result<Environment>)> {
        self.0.as_deref().map(|host| (host, Environment::enter()))
    }
}

/// Memory from the heap of a budget, and charged to it.
pub(super) struct Block {
    /// From the heap, with this layout, unless that is empty.
    start: NonNull<u8>,
    layout: Layout,
    charge: Charge,
}

// SAFETY: a block owns its bytes, and the heap and the budget may be used from any thread.
unsafe impl Send for Block {}
// SAFETY: as above, and a shared block changes nothing.
unsafe impl Sync for Block {}

impl Block {
    /// A block of no bytes, aligned for this item.
    #[inline(never)]
    pub(super) fn empty(item: Layout, budget: &Budget) -> Self {
        let layout = Layout::from_size_align(0, item.align()).expect("the alignment is valid");
        let start = NonNull::new(core::ptr::without_provenance_mut(item.align())).expect("an alignment is not 0");
        Self { start, layout, charge: Charge::empty(budget) }
    }

    /// Moves the first `kept` bytes to a larger block. Meanwhile both are charged. A failure changes nothing.
    #[inline(never)]
    pub(super) fn grow(&mut self, bytes: usize, kept: usize) -> Result<()> {
        assert!(kept <= self.layout.size() && self.layout.size() < bytes);
        let charge = self.budget().charge(bytes)?;
        let layout = Layout::from_size_align(bytes, self.layout.align()).map_err(|_| REFUSED)?;
        // SAFETY: the layout is not empty.
        let start = unsafe {
            match self.budget().heap().host() {
                Some((host, _environment)) => host.alloc(layout),
                None => alloc::alloc::alloc(layout),
            }
        };
        let start = NonNull::new(start).ok_or(REFUSED)?;
        // SAFETY: the blocks are distinct, and each has that many bytes.
        unsafe { start.copy_from_nonoverlapping(self.start, kept) };
        *self = Self { start, layout, charge };
        Ok(())
    }

    #[inline(always)]
    pub(super) fn start(&self) -> *mut u8 {
        self.start.as_ptr()
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> usize {
        self.layout.size()
    }

    #[inline]
    pub(super) fn budget(&self) -> &Budget {
        self.charge.budget()
    }
}

impl Drop for Block {
    #[inline(never)]
    fn drop(&mut self) {
        if self.layout.size() > 0 {
            // SAFETY: the memory came from this heap with this layout, since the heap of a budget never changes.
            unsafe {
                match self.budget().heap().host() {
                    Some((host, _environment)) => host.dealloc(self.start(), self.layout),
                    None => alloc::alloc::dealloc(self.start(), self.layout),
                }
            }
        }
    }
}
