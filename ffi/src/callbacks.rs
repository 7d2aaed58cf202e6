//! The caller's progress and allocation callbacks, as the core's host and allocator.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use libc::{c_int, c_void, size_t};
use permatch::{Error, ErrorKind, Host, Progress, Result};
use permatch_host::System;

use crate::boundary::input_error;
use crate::solver::{duration, with_solver};
use crate::{permatch_solver, permatch_status};

/// Told the share of the job that is done, from 0 to 1, or -1 where that is not known, as while
/// reading and planning. Returns 0 to go on, and anything else to cancel.
pub type permatch_progress_fn = Option<unsafe extern "C" fn(user: *mut c_void, fraction: f64) -> c_int>;

/// Returns `size` bytes, never 0 of them, at a multiple of `alignment`, a power of two; or NULL to refuse.
pub type permatch_allocate_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, size: size_t, alignment: size_t) -> *mut c_void>;

/// Takes back a block, with the size and alignment that it was asked for.
pub type permatch_free_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, block: *mut c_void, size: size_t, alignment: size_t)>;

/// The caller's pointer, which is only ever handed back.
#[derive(Clone, Copy, Default)]
pub(crate) struct User(pub *mut c_void);

// SAFETY: nothing here reads through it, and the header says on which threads each callback runs.
unsafe impl Send for User {}
// SAFETY: as for `Send`.
unsafe impl Sync for User {}

thread_local! {
    /// While the progress callback runs.
    static BEST_ESTIMATE: Cell<Option<f64>> = const { Cell::new(None) };
}

/// What can stop a call.
#[derive(Clone, Copy, Default)]
pub(crate) struct Watch {
    pub timeout: Option<Duration>,
    deadline: Option<Instant>,
    progress: permatch_progress_fn,
    user: User,
    interval: Duration,
    /// When this call last reported, or else first polled.
    reported: Option<Instant>,
}

impl Watch {
    /// Begins a call. It reads the clock only for a timeout.
    #[inline]
    pub(crate) fn start(&mut self) {
        self.deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        self.reported = None;
    }

    pub(crate) fn poll(cell: &Cell<Self>, fraction: Option<f64>) -> Result<()> {
        let watch = cell.get();
        if watch.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::TIMED_OUT);
        }
        let Some(progress) = watch.progress else { return Ok(()) };
        if !watch.interval.is_zero() {
            let now = Instant::now();
            let due = watch.reported.is_some_and(|reported| now - reported >= watch.interval);
            cell.set(Self { reported: watch.reported.filter(|_| !due).or(Some(now)), ..watch });
            if !due {
                return Ok(());
            }
        }
        // SAFETY: the caller of `permatch_solver_set_progress` vouched for the function and its pointer.
        match unsafe { progress(watch.user.0, fraction.unwrap_or(-1.0)) } {
            0 => Ok(()),
            _ => Err(Error::new(ErrorKind::Cancelled, "cancelled by the progress callback")),
        }
    }
}

pub(crate) struct Surroundings {
    pub system: System,
    pub watch: Cell<Watch>,
    /// Found once, since that reads files.
    memory: usize,
}

impl Surroundings {
    pub(crate) fn new() -> Self {
        let system = System::new(1);
        Self { system, watch: Cell::default(), memory: system.memory() }
    }
}

impl Host for Surroundings {
    fn threads(&self) -> usize {
        self.system.threads()
    }

    fn parallel(&self, workers: usize, work: &(dyn Fn() + Sync), watch: &mut dyn FnMut()) {
        self.system.parallel(workers, work, watch);
    }

    fn memory(&self) -> usize {
        self.memory
    }

    fn seed(&self) -> u64 {
        self.system.seed()
    }

    fn clock(&self) -> Option<f64> {
        self.system.clock()
    }

    fn poll(&self, progress: Progress) -> Result<()> {
        BEST_ESTIMATE.set(progress.estimate);
        let outcome = Watch::poll(&self.watch, progress.fraction);
        BEST_ESTIMATE.set(None);
        outcome
    }
}

struct Allocator {
    allocate: unsafe extern "C" fn(*mut c_void, size_t, size_t) -> *mut c_void,
    free: unsafe extern "C" fn(*mut c_void, *mut c_void, size_t, size_t),
    user: User,
}

// SAFETY: `permatch_allocate_fn` asks of the caller what this trait asks. A misaligned block counts as a refusal.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller of `permatch_solver_set_allocator` vouched for the functions and their pointer.
        let block = unsafe { (self.allocate)(self.user.0, layout.size(), layout.align()) }.cast::<u8>();
        if block.addr().is_multiple_of(layout.align()) {
            return block;
        }
        // SAFETY: the block was just allocated with this layout.
        unsafe { self.dealloc(block, layout) };
        std::ptr::null_mut()
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { (self.free)(self.user.0, block.cast(), layout.size(), layout.align()) }
    }
}

/// Calls `progress` about every `interval` seconds of a call, and only on the calling thread. An interval of 0 calls
/// it as often as the job looks up: at least every 0.2 s, and up to thousands of times a second. A job of microseconds
/// may never call it. The default, NULL, is no callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_solver_set_progress(
    solver: Option<&mut permatch_solver>,
    progress: permatch_progress_fn,
    user: *mut c_void,
    interval: f64,
) -> permatch_status {
    with_solver(solver, |solver| {
        let watch = solver.core.host_mut().watch.get_mut();
        *watch = Watch { progress, user: User(user), interval: duration(interval)?, ..*watch };
        Ok(())
    })
}

/// For a progress callback to call while a job is planned: the seconds on one thread of the best way found so far to do
/// the part in hand. It is rough, and is not scaled to this machine. -1 if there is none, and at any other time.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_best_estimate() -> f64 {
    BEST_ESTIMATE.get().unwrap_or(-1.0)
}

/// Takes the working tables from these callbacks, or with two NULLs, the default, from malloc. A refusal is
/// PERMATCH_OUT_OF_MEMORY. Handles, copies of the input and big integers always come from malloc.
///
/// With more than one thread, the callbacks run on several at once. They must work until they are replaced or the
/// solver is freed, and until every plan made meanwhile is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_solver_set_allocator(
    solver: Option<&mut permatch_solver>,
    allocate: permatch_allocate_fn,
    release: permatch_free_fn,
    user: *mut c_void,
) -> permatch_status {
    with_solver(solver, |solver| {
        solver.core.set_allocator(match (allocate, release) {
            (Some(allocate), Some(free)) => Some(Arc::new(Allocator { allocate, free, user: User(user) })),
            (None, None) => None,
            _ => return Err(input_error!("give both allocation callbacks, or neither")),
        });
        Ok(())
    })
}
