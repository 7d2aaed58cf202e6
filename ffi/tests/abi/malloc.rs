//! A global allocator that refuses the k-th request. A call that cannot take that aborts these tests.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ffi::{c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use permatch_ffi::*;

use crate::handles::*;

thread_local! {
    pub static REQUESTS: Cell<usize> = const { Cell::new(0) };
    /// The first and the last request to refuse.
    static REFUSED: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    static BLOCKS: Cell<isize> = const { Cell::new(0) };
}

struct Refusing;

#[global_allocator]
static REFUSING: Refusing = Refusing;

unsafe impl GlobalAlloc for Refusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        REQUESTS.set(REQUESTS.get() + 1);
        if (REFUSED.get().0..=REFUSED.get().1).contains(&REQUESTS.get()) {
            return null_mut();
        }
        BLOCKS.set(BLOCKS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        BLOCKS.set(BLOCKS.get() - 1);
        unsafe { System.dealloc(block, layout) }
    }
}

/// What a call gives when `count` requests are refused from its k-th on, and how many it made.
fn refusing<T>(k: usize, count: usize, call: impl FnOnce() -> T) -> (T, usize) {
    let before = REQUESTS.get();
    REFUSED.set((before + k, (before + k - 1).saturating_add(count)));
    let outcome = call();
    REFUSED.set((0, 0));
    (outcome, REQUESTS.get() - before)
}

fn refuse_new<T>(new: extern "C" fn() -> Option<Box<T>>) {
    let (blocks, (handle, requests)) = (BLOCKS.get(), refusing(1, 0, || new()));
    assert!(handle.is_some() && requests > 0);
    drop(handle);
    for k in 1..=requests {
        assert!(refusing(k, 1, || new()).0.is_none(), "request {k}");
    }
    assert_eq!(BLOCKS.get(), blocks);
}

#[test]
fn a_new_function_gives_null() {
    refuse_new(permatch_solver_new);
    refuse_new(permatch_graph_new);
    refuse_new(permatch_matrix_new);
    refuse_new(permatch_result_new);
    refuse_new(permatch_values_new);
}

/// Refuses each of the `last` requests of a call, alone and with all after it. The call must end as `expected` or for
/// want of memory, with a message, its outputs as they were, and no block lost.
#[track_caller]
fn refuse_last(last: usize, expected: permatch_status, call: impl Fn(&mut Handles) -> permatch_status) {
    let fresh = || {
        let mut h = Handles::with_edges(6, &grid(2, 3));
        h.set_dense(2, 3, &[1, 1, 0, 0, 1, 1]);
        ok(permatch_krawtchouk(Some(&mut h.solver), 7, 2, 3, Some(&mut h.result)));
        h
    };
    let contents = |h: &Handles| (h.edges(), permatch_matrix_entry_count(Some(&h.matrix)), h.integers());
    let mut h = fresh();
    let (status, requests) = refusing(1, 0, || call(&mut h));
    assert!(status == expected && requests > 0, "{}", h.error());
    for (k, count) in (1..=requests).rev().take(last).flat_map(|k| [(k, 1), (k, usize::MAX)]) {
        let (blocks, mut h) = (BLOCKS.get(), fresh());
        let status = refusing(k, count, || call(&mut h)).0;
        assert!(status == PERMATCH_OUT_OF_MEMORY || status == expected && status != PERMATCH_OK, "request {k}");
        assert!(!h.error().is_empty() && contents(&h) == contents(&fresh()), "request {k}");
        assert_eq!(call(&mut h), expected, "after request {k}");
        drop(h);
        assert_eq!(BLOCKS.get(), blocks, "a leak at request {k}");
    }
}

#[track_caller]
fn refuse_each(expected: permatch_status, call: impl Fn(&mut Handles) -> permatch_status) {
    refuse_last(usize::MAX, expected, call);
}

fn read(h: &mut Handles, text: &str, options: *const c_char) -> permatch_status {
    unsafe { permatch_graph_read(Some(&mut h.solver), Some(&mut h.graph), text.len(), text.as_ptr().cast(), options) }
}

#[test]
fn settings_inputs_and_steps_take_any_refusal() {
    refuse_each(PERMATCH_OK, |h| permatch_solver_set_memory(Some(&mut h.solver), 1 << 20));
    refuse_each(PERMATCH_OK, |h| unsafe { permatch_solver_set_checkpoint(Some(&mut h.solver), c"a".as_ptr(), 1.0) });
    refuse_each(PERMATCH_OK, |h| h.set_edges(6, &K33));
    refuse_each(PERMATCH_OK, |h| read(h, "C~\n", c"--extension g6".as_ptr()));
    refuse_each(PERMATCH_OK, |h| unsafe {
        permatch_result_set_counts(Some(&mut h.solver), Some(&mut h.result), 2, [1, u64::MAX].as_ptr())
    });
    refuse_each(PERMATCH_OK, |h| unsafe {
        let both = &raw mut *h.graph;
        permatch_odd_graph(Some(&mut h.solver), both, both)
    });
    refuse_each(PERMATCH_OK, |h| permatch_cut_generator(Some(&mut h.solver), Some(&h.graph), Some(&mut h.matrix)));
    refuse_each(PERMATCH_OK, |h| unsafe {
        let both = &raw mut *h.matrix;
        permatch_dual_generator(Some(&mut h.solver), both, both)
    });
}

#[test]
fn a_failure_keeps_its_status_without_memory_for_its_message() {
    refuse_each(PERMATCH_INVALID, |h| h.set_edges(2, &[[0, 2]]));
    refuse_each(PERMATCH_INVALID, |h| permatch_solver_set_method(Some(&mut h.solver), -1));
    refuse_each(PERMATCH_INVALID, |h| read(h, "C~\n", c"--as adjacency".as_ptr()));
    refuse_each(PERMATCH_INVALID, |h| read(h, "C~\n", c"\xFF".as_ptr()));
}

#[test]
fn a_reader_a_plan_and_a_decimal_are_refused_with_a_status() {
    unsafe extern "C" fn failing(_: *mut c_void, _: usize, _: *mut c_char, _: *mut usize) -> c_int {
        1
    }
    refuse_each(PERMATCH_OK, |h| unsafe {
        let (mut reader, options) = (null_mut(), c"--extension csv".as_ptr());
        let status = permatch_reader_open(Some(&mut h.solver), Some(failing), null_mut(), options, Some(&mut reader));
        permatch_reader_free((!reader.is_null()).then(|| Box::from_raw(reader)));
        status
    });
    // The handle, and the end of its text. Planning itself cannot take a refusal.
    refuse_last(2, PERMATCH_OK, |h| unsafe {
        let (mut plan, question) = (null_mut(), PERMATCH_QUESTION_COUNT);
        let status = permatch_plan_graph(Some(&mut h.solver), question, Some(&h.graph), 2, Some(&mut plan));
        permatch_plan_free((!plan.is_null()).then(|| Box::from_raw(plan)));
        status
    });
    // The notes.
    refuse_last(1, PERMATCH_OK, |h| read(h, "p edge 2 2\ne 1 2\ne 2 1\n", null()));

    let (mut h, mut size) = (Handles::with_edges(6, &K33), 0);
    h.of_graph(permatch_count).unwrap();
    let decimal = || unsafe { permatch_result_decimal(Some(&h.result), 0, 0, null_mut(), Some(&mut size)) };
    assert_eq!(refusing(1, 1, decimal).0, PERMATCH_OUT_OF_MEMORY);
}
