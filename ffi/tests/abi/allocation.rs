//! The budget, the caller's allocator, and the calls that allocate nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use permatch_ffi::*;

use crate::handles::*;
use crate::malloc::REQUESTS;

#[derive(Default)]
struct Ledger {
    requests: AtomicUsize,
    /// The request to refuse, counted from 1.
    refused: AtomicUsize,
    bytes: AtomicUsize,
}

unsafe extern "C" fn allocate(user: *mut c_void, size: usize, alignment: usize) -> *mut c_void {
    let ledger = unsafe { &*user.cast::<Ledger>() };
    if ledger.requests.fetch_add(1, SeqCst) + 1 == ledger.refused.load(SeqCst) {
        return null_mut();
    }
    ledger.bytes.fetch_add(size, SeqCst);
    unsafe { System.alloc(Layout::from_size_align(size, alignment).unwrap()).cast() }
}

unsafe extern "C" fn release(user: *mut c_void, block: *mut c_void, size: usize, alignment: usize) {
    unsafe { &*user.cast::<Ledger>() }.bytes.fetch_sub(size, SeqCst);
    unsafe { System.dealloc(block.cast(), Layout::from_size_align(size, alignment).unwrap()) }
}

/// Refuses each request of a job in turn, and returns how many there were.
fn refuse_each(mut h: Handles, job: impl Fn(&mut Handles) -> Result<String, permatch_status>) -> usize {
    let expected = job(&mut h).unwrap_or_else(|_| panic!("{}", h.error()));
    for k in 1.. {
        let ledger = Ledger { refused: k.into(), ..Ledger::default() };
        let user = (&raw const ledger).cast_mut().cast();
        ok(unsafe { permatch_solver_set_allocator(Some(&mut h.solver), Some(allocate), Some(release), user) });
        ok(permatch_krawtchouk(Some(&mut h.solver), 7, 2, 3, Some(&mut h.result)));
        let outcome = job(&mut h);
        let reached = ledger.requests.load(SeqCst) >= k;
        if reached && outcome.is_err() {
            assert_eq!((outcome, h.integers()), (Err(PERMATCH_OUT_OF_MEMORY), "-3".into()), "request {k}");
            assert_eq!(job(&mut h).as_ref(), Ok(&expected), "after request {k}");
        } else {
            // A method may do without a table that it was refused.
            assert_eq!(outcome.as_ref(), Ok(&expected), "request {k}");
        }
        ok(unsafe { permatch_solver_set_allocator(Some(&mut h.solver), None, None, null_mut()) });
        assert_eq!(ledger.bytes.load(SeqCst), 0, "a leak at request {k}");
        if !reached {
            return k - 1;
        }
    }
    unreachable!()
}

#[test]
fn any_request_of_any_method_can_be_refused() {
    let mut requests = 0;
    for method in PERMATCH_METHOD_AUTO..=PERMATCH_METHOD_ENUMERATE {
        for question in [permatch_count as Count<_>, permatch_cut_weights, permatch_cycle_weights] {
            let mut h = Handles::with_edges(12, &grid(3, 4));
            ok(permatch_solver_set_method(Some(&mut h.solver), method));
            if h.of_graph(question) != Err(PERMATCH_UNSUPPORTED) {
                requests += refuse_each(h, |h| h.of_graph(question));
            }
        }
    }
    assert!(requests > 0);
}

#[test]
fn any_request_of_the_planner_or_a_thread_can_be_refused() {
    assert!(refuse_each(Handles::with_edges(100, &grid(10, 10)), |h| h.of_graph(permatch_count)) > 0);
    let mut h = Handles::with_random_matrix(20);
    ok(permatch_solver_set_threads(Some(&mut h.solver), 2));
    assert!(refuse_each(h, |h| h.of_matrix(permatch_permanent)) > 0);
}

#[test]
fn half_an_allocator_is_refused() {
    let mut h = Handles::new();
    let status = unsafe { permatch_solver_set_allocator(Some(&mut h.solver), Some(allocate), None, null_mut()) };
    assert_eq!(status, PERMATCH_INVALID);
}

#[test]
fn the_peak_stays_within_the_budget() {
    let mut h = Handles::with_edges(400, &grid(20, 20));
    ok(permatch_solver_set_memory(Some(&mut h.solver), 100));
    assert_eq!(h.of_graph(permatch_count), Err(PERMATCH_BUDGET));
    assert!(h.error().contains("permatch_solver_set_memory"));
    ok(permatch_solver_set_memory(Some(&mut h.solver), 4 << 20));
    assert_eq!(h.of_graph(permatch_count).unwrap(), "1269984011256235834242602753102293934298576249856");
    assert!((1..=4 << 20).contains(&permatch_solver_peak_memory(Some(&h.solver))));
}

#[test]
fn small_jobs_on_warm_handles_allocate_nothing() {
    let (mut h, ends, mut value) = (Handles::new(), grid(4, 4), 0);
    let mut round = || {
        let before = REQUESTS.get();
        ok(h.set_edges(16, &ends));
        ok(permatch_count(Some(&mut h.solver), Some(&h.graph), Some(&mut h.result)));
        ok(unsafe { permatch_permanent_dense(Some(&mut h.solver), 4, 4, [3; 16].as_ptr(), Some(&mut h.result)) });
        ok(permatch_result_u64(Some(&h.result), 0, Some(&mut value)));
        REQUESTS.get() - before
    };
    assert_eq!([round(), round(), round(), round()][2..], [0, 0]);
}
