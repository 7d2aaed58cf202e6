//! Every route in gives the right answer, and every form out holds it.

use std::ptr::{null, null_mut};

use permatch_ffi::*;

use crate::handles::*;

const K33_CUTS: &str = "1 0 0 6 9 9 6 0 0 1";
const K33_CYCLES: &str = "1 0 0 0 9 0 6 0 0 0";

#[test]
fn each_question_of_a_graph() {
    let mut h = Handles::with_edges(6, &K33);
    assert_eq!(h.of_graph(permatch_count).unwrap(), "6");
    assert_eq!(h.of_graph(permatch_cut_weights).unwrap(), K33_CUTS);
    assert_eq!(h.of_graph(permatch_partitions).unwrap(), "2 0 0 12 18 18 12 0 0 2");
    assert_eq!(h.of_graph(permatch_cycle_weights).unwrap(), K33_CYCLES);
    ok(permatch_solver_set_modulus(Some(&mut h.solver), 4));
    assert_eq!(h.of_graph(permatch_count).unwrap(), "2");
    ok(permatch_solver_set_modulus(Some(&mut h.solver), 0));
    assert_eq!(h.of_graph(permatch_count).unwrap(), "6");
}

#[test]
fn each_method_and_kernel_has_its_own_constant() {
    let mut h = Handles::with_edges(6, &K33);
    let names = ["cutspace", "cutspace-basic", "sieve", "frontier", "planar", "hafnian", "twins", "complement"];
    for (method, name) in (1..).zip(names.into_iter().chain(["enumerate"])) {
        ok(permatch_solver_set_method(Some(&mut h.solver), method));
        let mut plan = null_mut();
        match permatch_plan_graph(Some(&mut h.solver), PERMATCH_QUESTION_COUNT, Some(&h.graph), 0, Some(&mut plan)) {
            PERMATCH_OK => {
                let plan = unsafe { Box::from_raw(plan) };
                assert!(string(permatch_plan_text(Some(&plan))).contains(&format!(" {name} on")), "{name}");
                assert_eq!(h.of_graph(permatch_count).unwrap(), "6");
            }
            status => {
                let constant = format!("PERMATCH_METHOD_{} cannot run", name.to_uppercase().replace('-', "_"));
                assert!(status == PERMATCH_UNSUPPORTED && h.error().starts_with(&constant), "{}", h.error());
            }
        }
    }
    use permatch::Kernel::*;
    for (constant, kernel) in (0..).zip([Auto, Portable, Avx2, Avx512]) {
        let expected = if kernel.is_available() { PERMATCH_OK } else { PERMATCH_UNSUPPORTED };
        assert_eq!(permatch_solver_set_kernel(Some(&mut h.solver), constant), expected);
    }
}

#[test]
fn every_layout_of_a_matrix_agrees() {
    let mut h = Handles::new();
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (rows, columns) = (rng.usize(0..6), rng.usize(0..6));
        let dense: Vec<i64> = (0..rows * columns).map(|_| rng.i64(-2..3)).collect();
        let expected = permatch::fixed::permanent(rows, columns, &dense).unwrap().to_string();
        let status = unsafe {
            permatch_permanent_dense(Some(&mut h.solver), rows, columns, dense.as_ptr(), Some(&mut h.result))
        };
        assert_eq!(h.outcome(status).unwrap(), expected);

        h.set_dense(rows, columns, &dense);
        assert_eq!(h.of_matrix(permatch_permanent).unwrap(), expected);
        let shape = (permatch_matrix_row_count(Some(&h.matrix)), permatch_matrix_column_count(Some(&h.matrix)));
        assert_eq!(shape, (rows, columns));

        let count = permatch_matrix_entry_count(Some(&h.matrix));
        let (mut positions, mut values) = (vec![[0u32; 2]; count], vec![0; count]);
        ok(unsafe {
            permatch_matrix_entries(Some(&h.matrix), count, positions.as_mut_ptr().cast(), values.as_mut_ptr())
        });
        let offsets: Vec<_> = (0..=rows as u32).map(|row| positions.partition_point(|at| at[0] < row)).collect();
        let indices: Vec<_> = positions.iter().map(|at| at[1]).collect();
        let (positions, offsets, indices, values) =
            (positions.as_ptr().cast(), offsets.as_ptr(), indices.as_ptr(), values.as_ptr());

        h.set_dense(1, 1, &[1 << 40]);
        ok(unsafe {
            permatch_matrix_set_entries(
                Some(&mut h.solver),
                Some(&mut h.matrix),
                rows,
                columns,
                count,
                positions,
                values,
            )
        });
        assert_eq!(h.of_matrix(permatch_permanent).unwrap(), expected);
        h.set_dense(1, 1, &[1 << 40]);
        ok(unsafe {
            permatch_matrix_set_csr(Some(&mut h.solver), Some(&mut h.matrix), rows, columns, offsets, indices, values)
        });
        assert_eq!(h.of_matrix(permatch_permanent).unwrap(), expected);

        let (solver, graph) = (Some(&mut *h.solver), Some(&mut *h.graph));
        ok(unsafe {
            permatch_graph_set_csr(solver, graph, PERMATCH_AS_BIADJACENCY, rows, columns, offsets, indices, values)
        });
        assert_eq!(h.of_graph(permatch_count).unwrap(), if rows == columns { &expected } else { "0" });
    }
}

#[test]
fn a_symmetric_matrix_is_either_graph() {
    let (mut h, k4) = (Handles::new(), [0, 1, 1, 1, 1, 0, 1, 1, 1, 1, 0, 1, 1, 1, 1, 0]);
    for (matrix_as, expected) in [(PERMATCH_AS_ADJACENCY, "3"), (PERMATCH_AS_BIADJACENCY, "9")] {
        ok(unsafe { permatch_graph_set_dense(Some(&mut h.solver), Some(&mut h.graph), matrix_as, 4, 4, k4.as_ptr()) });
        assert_eq!(h.of_graph(permatch_count).unwrap(), expected);
    }
    h.set_dense(4, 4, &k4);
    assert_eq!(h.of_matrix(permatch_hafnian).unwrap(), "3");
}

#[test]
fn integers_at_the_edge_of_each_type() {
    let mut h = Handles::new();
    for (a, b) in [(0, 1), (-1, 1), (i64::MIN, 1), (i64::MIN, -1), (i64::MAX, 1), (i64::MAX, -2), (i64::MIN, -2)] {
        let exact = i128::from(a) * i128::from(b);
        h.set_dense(2, 2, &[a, 0, 0, b]);
        assert_eq!(h.of_matrix(permatch_permanent).unwrap(), exact.to_string());
        let (result, mut unsigned, mut signed) = (Some(&*h.result), 7, 7);
        let status = permatch_result_u64(result, 0, Some(&mut unsigned));
        assert_eq!((status, unsigned), u64::try_from(exact).map_or((PERMATCH_OVERFLOW, 7), |n| (PERMATCH_OK, n)));
        let status = permatch_result_i64(result, 0, Some(&mut signed));
        assert_eq!((status, signed), i64::try_from(exact).map_or((PERMATCH_OVERFLOW, 7), |n| (PERMATCH_OK, n)));
        let (mut limbs, mut size, mut sign) = ([0; 2], 9, 9);
        ok(unsafe { permatch_result_limbs(result, 0, 2, limbs.as_mut_ptr(), Some(&mut size), Some(&mut sign)) });
        assert_eq!(i128::from(sign) * (i128::from(limbs[1]) << 64 | i128::from(limbs[0])), exact);
        assert_eq!((size as u32, sign), ((128 - exact.abs().leading_zeros()).div_ceil(64), exact.signum() as i32));
    }
}

#[test]
fn the_pipeline_runs_in_place() {
    let mut h = Handles::with_edges(8, &grid(2, 4));
    let graph = &raw mut *h.graph;
    ok(unsafe { permatch_odd_graph(Some(&mut h.solver), graph, graph) });
    let (vertices, edges) = (permatch_graph_vertex_count(Some(&h.graph)), h.edges());
    assert!((0..vertices as u32).all(|v| edges.as_flattened().iter().filter(|&&end| end == v).count() % 2 == 1));
    h.of_graph(permatch_cut_weights).unwrap();
    let (result, length) = (&raw mut *h.result, edges.len());
    ok(unsafe { permatch_macwilliams_entry(Some(&mut h.solver), result, length, length - vertices / 2, result) });
    assert_eq!(h.integers(), "5");
}

#[test]
fn codes_and_their_duals() {
    let mut h = Handles::with_edges(6, &K33);
    ok(permatch_cycle_generator(Some(&mut h.solver), Some(&h.graph), Some(&mut h.matrix)));
    assert_eq!(h.of_matrix(permatch_code_weights).unwrap(), K33_CYCLES);
    ok(permatch_cut_generator(Some(&mut h.solver), Some(&h.graph), Some(&mut h.matrix)));
    assert_eq!(h.of_matrix(permatch_dual_weights).unwrap(), K33_CYCLES);
    let matrix = &raw mut *h.matrix;
    ok(unsafe { permatch_dual_generator(Some(&mut h.solver), matrix, matrix) });
    assert_eq!(permatch_matrix_row_count(Some(&h.matrix)), 4);

    ok(unsafe {
        permatch_result_set_counts(Some(&mut h.solver), Some(&mut h.result), 7, [1, 0, 0, 0, 9, 0, 6].as_ptr())
    });
    let result = &raw mut *h.result;
    ok(unsafe { permatch_macwilliams(Some(&mut h.solver), result, 9, result) });
    assert_eq!(h.integers(), K33_CUTS);
    for (modulus, expected) in [(0, "-3"), (5, "2")] {
        ok(permatch_solver_set_modulus(Some(&mut h.solver), modulus));
        ok(permatch_krawtchouk(Some(&mut h.solver), 7, 2, 3, Some(&mut h.result)));
        assert_eq!(h.integers(), expected);
    }
}

#[test]
fn the_heap_free_tier() {
    let (ends, mut count, mut value) = (K33.as_ptr().cast(), 0, 0);
    let (mut cuts, mut cycles, mut dual) = ([0; 10], [0; 10], [0; 10]);
    unsafe {
        ok(permatch_fixed_count(6, 9, ends, Some(&mut count)));
        ok(permatch_fixed_cut_weights(6, 9, ends, 10, cuts.as_mut_ptr()));
        ok(permatch_fixed_cycle_weights(6, 9, ends, 10, cycles.as_mut_ptr()));
        ok(permatch_fixed_macwilliams(9, cuts.as_ptr(), 10, dual.as_mut_ptr()));
        assert_eq!((count, cuts, cycles), (6, [1, 0, 0, 6, 9, 9, 6, 0, 0, 1], dual));
        ok(permatch_fixed_count(0, 0, null(), Some(&mut count)));
        ok(permatch_fixed_permanent(2, 2, [1, 2, 3, -4].as_ptr(), Some(&mut value)));
        assert_eq!((count, value), (1, 2));
        ok(permatch_fixed_krawtchouk(7, 2, 3, Some(&mut value)));
        assert_eq!(value, -3);

        // No edges is the case that gains the most.
        for order in 0..10 {
            let (mut odd, mut vertices, mut edges) = ([0; 28], 0, 0);
            let (vertices_out, edges_out) = (Some(&mut vertices), Some(&mut edges));
            ok(permatch_fixed_odd_graph(order, 0, null(), order + 4, odd.as_mut_ptr(), vertices_out, edges_out));
            assert!(vertices <= order + 5 && edges >= order);
        }
    }
}

#[test]
fn threads_share_a_graph_and_own_their_solvers() {
    let shared = Handles::with_edges(64, &grid(8, 8)).graph;
    std::thread::scope(|scope| {
        for threads in 0..6 {
            let (mut h, graph) = (Handles::new(), &*shared);
            scope.spawn(move || {
                ok(permatch_solver_set_threads(Some(&mut h.solver), threads % 3));
                for _ in 0..20 {
                    ok(permatch_count(Some(&mut h.solver), Some(graph), Some(&mut h.result)));
                    assert_eq!(h.integers(), "12988816");
                }
            });
        }
    });
}
