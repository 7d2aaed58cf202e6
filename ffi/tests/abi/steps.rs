//! The steps of the cut-space method keep to the budget, and can be stopped.

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use permatch_ffi::*;

use crate::handles::*;

type Step = fn(&mut Handles) -> permatch_status;

/// Each does enough work to poll.
const STEPS: [Step; 6] = [
    |h| unsafe { permatch_odd_graph(Some(&mut h.solver), &*h.graph, &mut *permatch_graph_new().unwrap()) },
    |h| permatch_cut_generator(Some(&mut h.solver), Some(&h.graph), permatch_matrix_new().as_deref_mut()),
    |h| permatch_cycle_generator(Some(&mut h.solver), Some(&h.graph), permatch_matrix_new().as_deref_mut()),
    |h| unsafe { permatch_dual_generator(Some(&mut h.solver), &*h.matrix, &mut *permatch_matrix_new().unwrap()) },
    |h| permatch_krawtchouk(Some(&mut h.solver), 4000, 2000, 1000, permatch_result_new().as_deref_mut()),
    |h| unsafe {
        permatch_macwilliams_entry(Some(&mut h.solver), &*h.result, 4000, 2000, &mut *permatch_result_new().unwrap())
    },
];

fn handles() -> Handles {
    let mut h = Handles::with_edges(20_000, &grid(20, 20));
    h.set_dense(1, 20_000, &[1; 20_000]);
    ok(unsafe { permatch_result_set_counts(Some(&mut h.solver), Some(&mut h.result), 2, [1, 1].as_ptr()) });
    h
}

#[test]
fn each_step_fits_its_peak_and_no_less() {
    for (index, step) in STEPS.iter().enumerate() {
        let mut h = handles();
        ok(step(&mut h));
        let peak = permatch_solver_peak_memory(Some(&h.solver));
        for (bytes, status) in [(peak - 1, PERMATCH_BUDGET), (peak, PERMATCH_OK)] {
            ok(permatch_solver_set_memory(Some(&mut h.solver), bytes));
            assert_eq!(step(&mut h), status, "step {index}");
        }
    }
}

#[test]
fn the_budget_covers_a_generator_that_is_far_larger_than_its_graph() {
    let mut h = Handles::new();
    let (solver, graph) = (Some(&mut *h.solver), Some(&mut *h.graph));
    ok(unsafe { permatch_graph_set_edges(solver, graph, 2, 1, [0, 1].as_ptr(), &50_000) });
    ok(STEPS[2](&mut h));
    // 49,999 cycles of two edges, at 16 bytes to an entry.
    assert!(permatch_solver_peak_memory(Some(&h.solver)) > 49_999 * 2 * 16);
}

#[test]
fn each_step_can_be_cancelled_and_timed_out() {
    unsafe extern "C" fn cancel(_: *mut c_void, _: f64) -> c_int {
        1
    }
    for (index, step) in STEPS.iter().enumerate() {
        let mut h = handles();
        ok(unsafe { permatch_solver_set_progress(Some(&mut h.solver), Some(cancel), null_mut(), 0.0) });
        assert_eq!(step(&mut h), PERMATCH_CANCELLED, "step {index}");
        ok(permatch_solver_set_timeout(Some(&mut h.solver), f64::MIN_POSITIVE));
        assert_eq!(step(&mut h), PERMATCH_TIMEOUT, "step {index}");
    }
}
