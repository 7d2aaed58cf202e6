//! Where tables get their memory: the global allocator, or one that the host supplies.

use alloc::sync::Arc;
use core::alloc::{GlobalAlloc, Layout};
use core::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator, Global};

use crate::lanes::Environment;

#[derive(Clone, Default)]
pub(crate) struct Heap(pub Option<Arc<dyn GlobalAlloc + Send + Sync>>);

impl Heap {
    /// `GlobalAlloc` forbids empty requests, so those stay with `Global`, which allocates nothing for them.
    fn host_for(&self, layout: Layout) -> Option<&(dyn GlobalAlloc + Send + Sync)> {
        self.0.as_deref().filter(|_| layout.size() > 0)
    }
}

// SAFETY: clones share one allocator, and a block goes back to the allocator it came from, because `host_for`
// depends only on the layout.
unsafe impl Allocator for Heap {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let Some(host) = self.host_for(layout) else { return Global.allocate(layout) };
        // Kernels allocate, so whatever the host's code does to the floating-point environment is undone.
        let _environment = Environment::enter();
        // SAFETY: the layout is not empty.
        let block = NonNull::new(unsafe { host.alloc(layout) }).ok_or(AllocError)?;
        Ok(NonNull::slice_from_raw_parts(block, layout.size()))
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller passes a block from `allocate` with its layout.
        let Some(host) = self.host_for(layout) else { return unsafe { Global.deallocate(block, layout) } };
        let _environment = Environment::enter();
        // SAFETY: as above.
        unsafe { host.dealloc(block.as_ptr(), layout) }
    }
}
