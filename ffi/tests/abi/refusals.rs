//! Bad arguments get a status and a message, and leave the outputs as they were.

use std::ptr::{null, null_mut};

use permatch_ffi::*;

use crate::handles::*;

/// Handles that each hold something for a failed call to spoil.
fn filled() -> Handles {
    let mut h = Handles::with_edges(6, &K33);
    h.set_dense(2, 2, &[1, 0, 1, 1]);
    h.of_graph(permatch_cut_weights).unwrap();
    h
}

fn assert_untouched(h: &mut Handles) {
    assert_eq!((h.integers(), h.edges()), ("1 0 0 6 9 9 6 0 0 1".into(), K33.into()));
    assert_eq!(h.of_matrix(permatch_code_weights).unwrap(), "1 2 1");
}

/// Each call, on fresh handles, is `PERMATCH_INVALID` with these words in its message.
macro_rules! assert_invalid {
    (|$s:ident, $g:ident, $m:ident, $r:ident| $($words:literal: $call:expr;)*) => {$({
        let mut h = filled();
        #[allow(unused)]
        let ($s, $g, $m, $r) = (Some(&mut *h.solver), &mut *h.graph, &mut *h.matrix, &mut *h.result);
        #[allow(unused_unsafe)]
        let status = unsafe { $call };
        assert_eq!(status, PERMATCH_INVALID, "{}", stringify!($call));
        assert!(h.error().contains($words), "{}: {}", stringify!($call), h.error());
        assert_untouched(&mut h);
    })*};
}

#[test]
fn null_pointers() {
    let (mut plan, mut reader, mut shard) = (null_mut(), null_mut(), null());
    assert_invalid! { |s, g, m, r|
        "": permatch_count(None, Some(g), Some(r));
        "": permatch_solver_set_threads(None, 2);
        "`graph`": permatch_count(s, None, Some(r));
        "`result`": permatch_count(s, Some(g), None);
        "`graph`": permatch_cut_weights(s, None, Some(r));
        "`graph`": permatch_partitions(s, None, Some(r));
        "`graph`": permatch_cut_levels(s, None, Some(r));
        "`graph`": permatch_partition_levels(s, None, Some(r));
        "`graph`": permatch_cycle_weights(s, None, Some(r));
        "`matrix`": permatch_permanent(s, None, Some(r));
        "`matrix`": permatch_hafnian(s, None, Some(r));
        "`generator`": permatch_code_weights(s, None, Some(r));
        "`generator`": permatch_dual_weights(s, None, Some(r));
        "`values`": permatch_permanent_dense(s, 2, 2, null(), Some(r));
        "`ends`": permatch_graph_set_edges(s, Some(g), 2, 1, null(), null());
        "`graph`": permatch_graph_set_edges(s, None, 0, 0, null(), null());
        "`values`": permatch_graph_set_dense(s, Some(g), PERMATCH_AS_ADJACENCY, 1, 1, null());
        "`offsets`": permatch_graph_set_csr(s, Some(g), PERMATCH_AS_ADJACENCY, 0, 0, null(), null(), null());
        "`indices`": permatch_matrix_set_csr(s, Some(m), 1, 1, [0, 1].as_ptr(), null(), null());
        "`positions`": permatch_matrix_set_entries(s, Some(m), 1, 1, 1, null(), null());
        "`matrix`": permatch_matrix_set_dense(s, None, 0, 0, null());
        "`counts`": permatch_result_set_counts(s, Some(r), 1, null());
        "`text`": permatch_result_set_decimal(s, Some(r), 1, null());
        "`graph`": permatch_verify_graph(s, PERMATCH_QUESTION_CUT_WEIGHTS, None, Some(r));
        "`matrix`": permatch_verify_matrix(s, PERMATCH_QUESTION_CODE_WEIGHTS, None, Some(r));
        "`result`": permatch_verify_graph(s, PERMATCH_QUESTION_COUNT, Some(g), None);
        "`graph`": permatch_odd_graph(s, null(), g);
        "`odd`": permatch_odd_graph(s, g, null_mut());
        "`graph`": permatch_cut_generator(s, None, Some(m));
        "`generator`": permatch_cycle_generator(s, Some(g), None);
        "`generator`": permatch_dual_generator(s, null(), m);
        "`counts`": permatch_macwilliams(s, null(), 9, r);
        "`entry`": permatch_macwilliams_entry(s, r, 9, 0, null_mut());
        "`result`": permatch_krawtchouk(s, 1, 1, 1, None);
        "`graph`": permatch_plan_graph(s, PERMATCH_QUESTION_COUNT, None, 0, Some(&mut plan));
        "`plan`": permatch_plan_matrix(s, PERMATCH_QUESTION_PERMANENT, Some(m), 0, None);
        "`plan`": permatch_run_shard(s, None, 1, Some(&mut shard));
        "`shards`": permatch_merge(s, 1, null(), null(), Some(r));
        "`shards`": permatch_merge(s, 1, [null()].as_ptr(), null(), Some(r));
        "`text`": permatch_graph_read(s, Some(g), 1, null(), null());
        "`text`": permatch_matrix_read(s, Some(m), PERMATCH_QUESTION_PERMANENT, 1, null(), null());
        "`text`": permatch_result_read(s, Some(r), 1, null(), null());
        "`read`": permatch_reader_open(s, None, null_mut(), null(), Some(&mut reader));
        "`reader`": permatch_reader_next_graph(s, None, Some(g));
        "`reader`": permatch_reader_next_matrix(s, None, PERMATCH_QUESTION_PERMANENT, Some(m));
    }
    assert!(plan.is_null() && reader.is_null() && shard.is_null());
}

#[test]
fn null_handles_are_empty_and_can_be_freed() {
    let counts = [permatch_graph_vertex_count(None), permatch_graph_edge_count(None), permatch_result_length(None)];
    let shape =
        [permatch_matrix_row_count(None), permatch_matrix_column_count(None), permatch_matrix_entry_count(None)];
    assert_eq!((counts, shape), ([0; 3], [0; 3]));
    assert_eq!(
        (permatch_solver_peak_memory(None), permatch_plan_memory(None), permatch_plan_seconds(None)),
        (0, 0, 0.0)
    );
    assert_eq!([permatch_plan_text(None), permatch_solver_notes(None)].map(string), ["", ""]);
    assert!(string(permatch_solver_error(None)).contains("null"));
    permatch_solver_free(None);
    permatch_graph_free(None);
    permatch_matrix_free(None);
    permatch_result_free(None);
    permatch_plan_free(None);
    permatch_reader_free(None);
}

#[test]
fn values_out_of_range_and_unknown_constants() {
    let (mut plan, huge, one) = (null_mut(), usize::MAX / 2 + 1, [1i64].as_ptr());
    assert_invalid! { |s, g, m, r|
        "vertex 4": permatch_graph_set_edges(s, Some(g), 4, 2, [0, 1, 2, 4].as_ptr(), null());
        "as long": permatch_graph_set_edges(s, Some(g), 4, huge, [0, 1].as_ptr(), null());
        "as long": permatch_permanent_dense(s, huge, 2, one, Some(r));
        "misaligned": permatch_permanent_dense(s, 1, 1, [0i64; 2].as_ptr().byte_add(1), Some(r));
        "(0, 1)": permatch_matrix_set_entries(s, Some(m), 1, 1, 1, [0, 1].as_ptr(), null());
        "(0, 1)": permatch_matrix_set_csr(s, Some(m), 1, 1, [0, 1].as_ptr(), [1].as_ptr(), null());
        "offsets": permatch_matrix_set_csr(s, Some(m), 2, 2, [0, 9, 1].as_ptr(), [1].as_ptr(), null());
        "offsets": permatch_matrix_set_csr(s, Some(m), 1, 2, [1, 1].as_ptr(), [1].as_ptr(), null());
        "symmetric": permatch_graph_set_dense(s, Some(g), PERMATCH_AS_ADJACENCY, 2, 2, [0, 1, 0, 0].as_ptr());
        "symmetric": permatch_hafnian(s, Some(m), Some(r));
        "neither": permatch_graph_set_dense(s, Some(g), 0, 1, 1, one);
        "method -1": permatch_solver_set_method(s, -1);
        "method 10": permatch_solver_set_method(s, 10);
        "kernel 4": permatch_solver_set_kernel(s, 4);
        "question 0": permatch_plan_graph(s, 0, Some(g), 0, Some(&mut plan));
        "of a matrix": permatch_plan_matrix(s, PERMATCH_QUESTION_COUNT, Some(m), 0, Some(&mut plan));
        "of a matrix": permatch_matrix_read(s, Some(m), 99, 1, c"1".as_ptr(), null());
        "2^32": permatch_plan_graph(s, PERMATCH_QUESTION_COUNT, Some(g), u64::MAX, Some(&mut plan));
        "2^63": permatch_solver_set_modulus(s, (1 << 63) + 1);
        "seconds": permatch_solver_set_timeout(s, -1.0);
        "seconds": permatch_solver_set_max_estimate(s, f64::NAN);
        "seconds": permatch_solver_set_progress(s, None, null_mut(), f64::NAN);
        "seconds": permatch_solver_set_checkpoint(s, c"unused".as_ptr(), -1.0);
        "length": permatch_krawtchouk(s, 3, 4, 0, Some(r));
        "no linear code": { let r = &raw mut *r; permatch_macwilliams(s, r, 8, r) };
    }
    assert!(plan.is_null());
    assert_eq!(string(permatch_status_message(-1)), "unknown status");
    assert!((0..=PERMATCH_MISMATCH).all(|status| string(permatch_status_message(status)) != "unknown status"));
}

#[test]
fn short_buffers_and_bad_indices() {
    let mut h = filled();
    let (mut words, mut values, mut limbs, mut text) = ([7u32; 18], [7i64; 9], [7u64; 10], [7; 30]);
    let (mut size, mut other, mut sign, mut count, mut value, k33) = (7, 7, 7, 7, 7, K33.as_ptr().cast());
    h.set_dense(2, 2, &[i64::MIN, 0, 0, 4]);
    let digits = h.of_matrix(permatch_permanent).unwrap().len();
    let (graph, matrix, result) = (Some(&*h.graph), Some(&*h.matrix), Some(&*h.result));
    unsafe {
        let short = [
            permatch_graph_edges(graph, 8, words.as_mut_ptr(), values.as_mut_ptr()),
            permatch_matrix_entries(matrix, 1, words.as_mut_ptr(), values.as_mut_ptr()),
            permatch_result_limbs(result, 0, 1, limbs.as_mut_ptr(), Some(&mut size), Some(&mut sign)),
            permatch_result_decimal(result, 0, digits, text.as_mut_ptr(), Some(&mut size)),
            permatch_fixed_cut_weights(6, 9, k33, 9, limbs.as_mut_ptr()),
            permatch_fixed_cycle_weights(6, 9, k33, 9, limbs.as_mut_ptr()),
            permatch_fixed_macwilliams(1, [1, 1].as_ptr(), 1, limbs.as_mut_ptr()),
            permatch_fixed_odd_graph(6, 9, k33, 8, words.as_mut_ptr(), Some(&mut size), Some(&mut other)),
        ];
        assert_eq!(short, [PERMATCH_SHORT_BUFFER; 8]);
        let invalid = [
            permatch_graph_edges(None, 9, words.as_mut_ptr(), values.as_mut_ptr()),
            permatch_graph_edges(graph, 9, null_mut(), values.as_mut_ptr()),
            permatch_matrix_entries(None, 9, words.as_mut_ptr(), values.as_mut_ptr()),
            permatch_result_u64(result, 1, Some(&mut count)),
            permatch_result_u64(result, 0, None),
            permatch_result_i64(None, 0, Some(&mut value)),
            permatch_result_limbs(result, 0, 2, limbs.as_mut_ptr(), Some(&mut size), None),
            permatch_result_limbs(result, 0, 2, null_mut(), Some(&mut size), Some(&mut sign)),
            permatch_result_decimal(result, 0, 0, null_mut(), None),
            permatch_result_decimal(result, usize::MAX, 30, text.as_mut_ptr(), Some(&mut size)),
            permatch_fixed_count(5, 9, k33, Some(&mut count)),
            permatch_fixed_count(6, 9, null(), Some(&mut count)),
            permatch_fixed_count(6, 9, k33, None),
            permatch_fixed_cut_weights(6, 9, k33, 10, null_mut()),
            permatch_fixed_permanent(1, 1, null(), Some(&mut value)),
            permatch_fixed_macwilliams(1, [1, 2].as_ptr(), 2, limbs.as_mut_ptr()),
            permatch_fixed_krawtchouk(1, 2, 0, Some(&mut value)),
        ];
        assert_eq!(invalid, [PERMATCH_INVALID; 17]);
        assert_eq!(permatch_fixed_count(65, 0, null(), Some(&mut count)), PERMATCH_LIMIT);
        assert_eq!(permatch_fixed_permanent(2, 2, [i64::MAX; 4].as_ptr(), Some(&mut value)), PERMATCH_OVERFLOW);
    }
    assert_eq!((words, values, limbs, text), ([7; 18], [7; 9], [7; 10], [7; 30]));
    assert_eq!((size, other, sign, count, value), (7, 7, 7, 7, 7));
}
