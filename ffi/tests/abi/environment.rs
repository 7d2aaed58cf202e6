//! Hosts that round in other directions, flush subnormals or trap on floating-point exceptions.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use permatch_ffi::*;

use crate::handles::*;
use crate::values;

/// glibc's `fenv_t`: the x87 state, whose first word has its modes, and then MXCSR.
type Fenv = [u32; 8];

unsafe extern "C" {
    fn fegetenv(environment: *mut Fenv) -> c_int;
    fn fesetenv(environment: *const Fenv) -> c_int;
    safe fn fesetround(mode: c_int) -> c_int;
}

const FE_UPWARD: c_int = 0x800;
const NEAREST: u32 = 0x1f80;
const DOWNWARD: u32 = NEAREST | 0x2000;
const UPWARD: u32 = NEAREST | 0x4000;
const TOWARD_ZERO: u32 = NEAREST | 0x6000;
const FLUSHING: u32 = NEAREST | 0x8040;
/// Every exception traps, even an inexact result.
const TRAPPING: u32 = 0;

fn mxcsr() -> u32 {
    let mut environment = Fenv::default();
    assert_eq!(unsafe { fegetenv(&mut environment) }, 0);
    environment[7]
}

/// What the call gives under this MXCSR, and the MXCSR that it leaves.
fn under<T>(mxcsr: u32, call: impl FnOnce() -> T) -> (T, u32) {
    let mut before = Fenv::default();
    assert_eq!(unsafe { fegetenv(&mut before) }, 0);
    let mut during = before;
    during[7] = mxcsr;
    assert_eq!(unsafe { fesetenv(&during) }, 0);
    let outcome = (call(), self::mxcsr());
    assert_eq!(unsafe { fesetenv(&before) }, 0);
    outcome
}

fn permanent(h: &mut Handles) -> permatch_status {
    permatch_permanent(Some(&mut h.solver), Some(&h.matrix), Some(&mut h.result))
}

#[test]
fn results_are_the_same_in_every_environment_which_is_left_as_it_was() {
    let mut rng = fastrand::Rng::with_seed(0);
    for (order, bits, threads, modulus) in
        [(9, 40, 1, 0), (13, 20, 1, 0), (14, 63, 1, 0), (21, 9, 2, 0), (20, 40, 2, 1 << 49)]
    {
        let (mut h, values) =
            (Handles::new(), (0..order * order).map(|_| rng.i64(..) >> (64 - bits)).collect::<Vec<_>>());
        ok(permatch_solver_set_threads(Some(&mut h.solver), threads));
        ok(permatch_solver_set_modulus(Some(&mut h.solver), modulus));
        let dense = |h: &mut Handles| unsafe {
            permatch_permanent_dense(Some(&mut h.solver), order, order, values.as_ptr(), Some(&mut h.result))
        };
        ok(dense(&mut h));
        let expected = h.integers();
        for kernel in [PERMATCH_KERNEL_PORTABLE, PERMATCH_KERNEL_AVX2, PERMATCH_KERNEL_AVX512] {
            if permatch_solver_set_kernel(Some(&mut h.solver), kernel) == PERMATCH_UNSUPPORTED {
                eprintln!("skipped: this CPU has no kernel {kernel}");
                continue;
            }
            for mxcsr in [NEAREST, UPWARD, DOWNWARD, TOWARD_ZERO, FLUSHING, TRAPPING] {
                assert_eq!(under(mxcsr, || dense(&mut h)), (PERMATCH_OK, mxcsr));
                assert_eq!(h.integers(), expected, "order {order} on kernel {kernel} under {mxcsr:#x}");
            }
        }
    }
}

#[test]
fn values_come_and_go_the_same_in_every_environment() {
    let all = || {
        let (mut h, mut list) = (Handles::new(), permatch_values_new().unwrap());
        ok(values::add_doubles(&mut h, &mut list, &[5e-324, 0.1]));
        for text in ["1.2345678901234567890123456789e-310", "1/300000000000000000000000"] {
            ok(values::add_text(&mut h, &mut list, text));
        }
        ok(values::set_dense(&mut h, 2, 2, &list));
        let exact = values::of_matrix(&mut h, permatch_permanent);
        assert_eq!(h.of_matrix(permatch_code_weights), Err(PERMATCH_INVALID));
        (values::text(&h, 5), values::double(&h).map(f64::to_bits), exact, h.error())
    };
    let expected = all();
    assert_eq!((&*expected.0, expected.1), ("1.2346e-311", Ok(1.2345678901233e-311f64.to_bits())));
    for mxcsr in [UPWARD, DOWNWARD, TOWARD_ZERO, FLUSHING, TRAPPING] {
        assert_eq!(under(mxcsr, all), (expected.clone(), mxcsr));
    }
}

#[test]
fn a_progress_callback_has_the_environment_of_the_host_and_may_change_it() {
    unsafe extern "C" fn progress(user: *mut c_void, _: f64) -> c_int {
        unsafe { &mut *user.cast::<Vec<u32>>() }.push(mxcsr() & !0x3f);
        fesetround(FE_UPWARD)
    }
    for threads in [1, 2] {
        let (mut h, mut seen) = (Handles::with_random_matrix(24), Vec::<u32>::new());
        let expected = h.of_matrix(permatch_permanent);
        ok(permatch_solver_set_threads(Some(&mut h.solver), threads));
        ok(unsafe { permatch_solver_set_progress(Some(&mut h.solver), Some(progress), (&raw mut seen).cast(), 0.0) });
        let (status, after) = under(DOWNWARD, || permanent(&mut h));
        assert_eq!((h.outcome(status), after & !0x3f), (expected, UPWARD));
        assert!(seen[0] == DOWNWARD && seen[1..].iter().all(|&modes| modes == UPWARD), "{seen:x?}");
    }
}

#[test]
fn an_allocator_that_changes_the_rounding_changes_no_result() {
    unsafe extern "C" fn allocate(_: *mut c_void, size: usize, alignment: usize) -> *mut c_void {
        fesetround(FE_UPWARD);
        unsafe { System.alloc(Layout::from_size_align(size, alignment).unwrap()).cast() }
    }
    unsafe extern "C" fn release(_: *mut c_void, block: *mut c_void, size: usize, alignment: usize) {
        fesetround(FE_UPWARD);
        unsafe { System.dealloc(block.cast(), Layout::from_size_align(size, alignment).unwrap()) }
    }
    let mut h = Handles::with_random_matrix(22);
    let expected = h.of_matrix(permatch_permanent);
    ok(unsafe { permatch_solver_set_allocator(Some(&mut h.solver), Some(allocate), Some(release), null_mut()) });
    let (status, after) = under(NEAREST, || permanent(&mut h));
    assert_eq!((h.outcome(status), after), (expected, NEAREST));
    under(NEAREST, || drop(h));
}

#[test]
fn plans_and_refusals_neither_trap_nor_leave_a_flag() {
    for mxcsr in [NEAREST, UPWARD, TRAPPING] {
        let mut h = Handles::with_random_matrix(20);
        for shards in [0, 4] {
            let mut plan = null_mut();
            let planned = under(mxcsr, || {
                let question = PERMATCH_QUESTION_PERMANENT;
                permatch_plan_matrix(Some(&mut h.solver), question, Some(&h.matrix), shards, Some(&mut plan))
            });
            assert_eq!(planned, (PERMATCH_OK, mxcsr));
            permatch_plan_free(Some(unsafe { Box::from_raw(plan) }));
        }
        ok(permatch_solver_set_memory(Some(&mut h.solver), 100));
        let read = under(mxcsr, || unsafe {
            permatch_graph_read(Some(&mut h.solver), Some(&mut h.graph), 8, c"1 2\n2 3\n".as_ptr(), c"".as_ptr())
        });
        assert_eq!(read, (PERMATCH_BUDGET, mxcsr));
    }
}
