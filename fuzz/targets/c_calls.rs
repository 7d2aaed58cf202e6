//! Sequences of C calls, with null pointers, unknown constants, short buffers, a callback that cancels and an allocator
//! that refuses. A call that fails changes nothing, one that succeeds agrees with brute force, and no block is lost.
//! A check passes just the results that brute force gives.
#![no_main]

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ffi::{CStr, CString, c_int, c_void};
use std::ptr::{null, null_mut};

use permatch::{Answer, BigInt, Graph, Matrix};
use permatch_ffi::*;
use permatch_fuzz::case::{Case, modulus};
use permatch_fuzz::draw::{Draw, Weights};

const TEXTS: [&str; 7] = ["C~", "A_\nC~\n", "a b\nb a\n", "1 1\n0 1\n", "p edge 999999999 0", "0 1\n2 1\n", "{{1,"];
const DECIMALS: [&str; 8] = ["0", "1", " 2\n", "-1", "", "1_0", "-", "340282366920938463463374607431768211456"];
const OPTIONS: [&CStr; 6] = [c"", c"--format dense", c"--bipartite", c"--as", c"--repeats merge --pattern", c"\xFF"];

/// What the callbacks count. The solver has one thread, so cells serve.
#[derive(Default)]
struct Counters {
    allocations_left: Cell<usize>,
    polls_left: Cell<usize>,
    live_bytes: Cell<usize>,
}

fn spend(left: &Cell<usize>) -> bool {
    left.get().checked_sub(1).map(|less| left.set(less)).is_some()
}

unsafe extern "C" fn allocate(user: *mut c_void, size: usize, alignment: usize) -> *mut c_void {
    // SAFETY: `user` is the counters, which outlive every handle.
    let counters = unsafe { &*user.cast::<Counters>() };
    assert!(size > 0);
    if !spend(&counters.allocations_left) {
        return null_mut();
    }
    counters.live_bytes.set(counters.live_bytes.get() + size);
    // SAFETY: the size is not 0.
    unsafe { alloc::alloc(Layout::from_size_align(size, alignment).unwrap()).cast() }
}

unsafe extern "C" fn release(user: *mut c_void, block: *mut c_void, size: usize, alignment: usize) {
    // SAFETY: as in `allocate`, which the block came from.
    unsafe {
        let counters = &*user.cast::<Counters>();
        counters.live_bytes.set(counters.live_bytes.get() - size);
        alloc::dealloc(block.cast(), Layout::from_size_align(size, alignment).unwrap());
    }
}

unsafe extern "C" fn progress(user: *mut c_void, fraction: f64) -> c_int {
    assert!(fraction == -1.0 || (0.0..=1.0).contains(&fraction));
    // SAFETY: as in `allocate`.
    c_int::from(!spend(unsafe { &(*user.cast::<Counters>()).polls_left }))
}

struct Handles {
    solver: Option<Box<permatch_solver>>,
    graph: Option<Box<permatch_graph>>,
    matrix: Option<Box<permatch_matrix>>,
    result: Option<Box<permatch_result>>,
    modulus: Option<u64>,
}

/// What the handles hold, as their accessors give it.
#[derive(Debug, PartialEq)]
struct Contents {
    graph: Graph,
    matrix: Matrix,
    result: Vec<BigInt>,
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (mut draw, counters) = (Draw(data), Counters::default());
    let (solver, graph, matrix, result) =
        (permatch_solver_new(), permatch_graph_new(), permatch_matrix_new(), permatch_result_new());
    let mut handles = Handles { solver, graph, matrix, result, modulus: None };
    permatch_solver_set_max_estimate(handles.solver.as_deref_mut(), 0.002);
    permatch_solver_set_memory(handles.solver.as_deref_mut(), 1 << 22);
    let mut before = handles.contents();
    for _ in 0..24 {
        // SAFETY: every array that is passed is null or has the stated length, and `counters` outlives the handles.
        let (status, case) = unsafe { handles.call(&mut draw, &counters, &before) };
        let after = handles.contents();
        // SAFETY: the library returns a string that ends in a zero.
        let message = unsafe { CStr::from_ptr(permatch_solver_error(handles.solver.as_deref())) }.to_str().unwrap();
        assert!((PERMATCH_OK..PERMATCH_INTERNAL).contains(&status), "{message}");
        match case.filter(|_| status == PERMATCH_OK).map(|case| case.expected(handles.modulus)) {
            Some(Answer::Number(number)) => assert_eq!(after.result, [number]),
            Some(Answer::Distribution(counts)) => assert!(after.result.iter().map(BigInt::magnitude).eq(&counts)),
            _ => assert!(status == PERMATCH_OK || after == before, "{message}"),
        }
        before = after;
        if draw.is_empty() {
            break;
        }
    }
    permatch_graph_free(handles.graph);
    permatch_solver_free(handles.solver);
    permatch_matrix_free(handles.matrix);
    permatch_result_free(handles.result);
    assert_eq!(counters.live_bytes.get(), 0);
});

/// The question that a constant names, if brute force can answer it quickly.
fn case(question: permatch_question, Contents { graph, matrix, .. }: &Contents) -> Option<Case> {
    let (small_graph, small_matrix) = (graph.vertex_count() <= 12, matrix.rows().max(matrix.columns()) <= 10);
    let light = small_graph && graph.edges().len() <= 12 && graph.edges().iter().all(|edge| edge.weight == 1);
    match question {
        PERMATCH_QUESTION_COUNT if small_graph => Some(Case::Count(graph.clone())),
        PERMATCH_QUESTION_CUT_WEIGHTS if light => Some(Case::Cuts(graph.clone())),
        PERMATCH_QUESTION_CYCLE_WEIGHTS if light => Some(Case::Cycles(graph.clone())),
        PERMATCH_QUESTION_PERMANENT if small_matrix => Some(Case::Permanent(matrix.clone())),
        PERMATCH_QUESTION_HAFNIAN if small_matrix => Some(Case::Hafnian(matrix.clone())),
        PERMATCH_QUESTION_CODE_WEIGHTS if small_matrix => Some(Case::Weights(matrix.clone())),
        PERMATCH_QUESTION_DUAL_WEIGHTS if small_matrix => Some(Case::DualWeights(matrix.clone())),
        _ => None,
    }
}

impl Handles {
    fn contents(&self) -> Contents {
        let (graph, matrix, result) = (self.graph.as_deref(), self.matrix.as_deref(), self.result.as_deref());
        let triples = |count: usize, fetch: &dyn Fn(*mut u32, *mut i64) -> permatch_status| {
            let (mut pairs, mut values) = (vec![0; 2 * count], vec![0; count]);
            assert_eq!(fetch(pairs.as_mut_ptr(), values.as_mut_ptr()), PERMATCH_OK);
            (0..count).map(move |k| (pairs[2 * k] as usize, pairs[2 * k + 1] as usize, values[k]))
        };
        let (edges, entries) = (permatch_graph_edge_count(graph), permatch_matrix_entry_count(matrix));
        // SAFETY: each array has the capacity that is stated.
        unsafe {
            let edges = triples(edges, &|ends, weights| permatch_graph_edges(graph, edges, ends, weights));
            let entries = triples(entries, &|places, values| permatch_matrix_entries(matrix, entries, places, values));
            let integer = |index| {
                let mut size = 0;
                permatch_result_decimal(result, index, 0, null_mut(), Some(&mut size));
                let mut text = vec![0u8; size];
                assert_eq!(permatch_result_decimal(result, index, size, text.as_mut_ptr().cast(), None), PERMATCH_OK);
                BigInt::parse_bytes(&text[..size - 1], 10).unwrap()
            };
            let (rows, columns) = (permatch_matrix_row_count(matrix), permatch_matrix_column_count(matrix));
            Contents {
                graph: Graph::from_weighted_edges(permatch_graph_vertex_count(graph), edges).unwrap(),
                matrix: Matrix::from_entries(rows, columns, entries).unwrap(),
                result: (0..permatch_result_length(result)).map(integer).collect(),
            }
        }
    }

    /// Makes one call. Returns its status, and the case whose answer the result should then hold.
    unsafe fn call(&mut self, draw: &mut Draw, counters: &Counters, now: &Contents) -> (permatch_status, Option<Case>) {
        let (choice, missing) = (draw.below(36), draw.byte());
        let solver = self.solver.as_deref_mut().filter(|_| missing != 255);
        let graph = self.graph.as_deref_mut().filter(|_| missing != 254);
        let matrix = self.matrix.as_deref_mut().filter(|_| missing != 253);
        let result = self.result.as_deref_mut().filter(|_| missing != 252);
        let user = std::ptr::from_ref(counters).cast_mut().cast();
        let constant = draw.below(12) as i32 - 1;
        let mut size = |most| if draw.byte() == 255 { draw.pick(&[usize::MAX, 1 << 31]) } else { draw.below(most) };
        let (rows, columns) = (size(11), size(11));

        let count = if choice < 8 { draw.below(20) } else { 0 };
        let weights = draw.pick(&[Weights::Unit, Weights::Any]);
        let pairs: Vec<u32> =
            (0..2 * count).map(|_| draw.below(rows.clamp(1, 11) + usize::from(missing == 251)) as u32).collect();
        let values: Vec<i64> = (0..count).map(|_| draw.weight(weights)).collect();
        let pairs = if missing == 250 { null() } else { pairs.as_ptr() };
        let values = if missing == 249 { null() } else { values.as_ptr() };
        let (text, flags) = (TEXTS[rows % TEXTS.len()], OPTIONS[columns % OPTIONS.len()].as_ptr());
        let (length, text) = (text.len(), text.as_ptr().cast());

        let asked = |question, status| (status, case(question, now));
        // SAFETY: the caller's contract, and the arrays above.
        let status = unsafe {
            match choice {
                0..3 => permatch_graph_set_edges(solver, graph, rows, count, pairs, values),
                3..5 => permatch_matrix_set_entries(solver, matrix, rows, columns, count, pairs, values),
                5 => permatch_graph_set_dense(solver, graph, constant, count / 4, 4, values),
                6 | 7 => {
                    let offsets = [0, rows % 21, columns % 21, count];
                    match choice {
                        6 => permatch_matrix_set_csr(solver, matrix, 3, columns, offsets.as_ptr(), pairs, values),
                        _ => permatch_graph_set_csr(solver, graph, constant, 3, rows, offsets.as_ptr(), pairs, values),
                    }
                }
                8 => permatch_graph_read(solver, graph, length, text, flags),
                9 => permatch_matrix_read(solver, matrix, constant, length, text, flags),
                10 => permatch_result_read(solver, result, length, text, flags),
                11 => permatch_solver_set_method(solver, constant),
                12 => permatch_solver_set_kernel(solver, constant),
                13 => {
                    let modulus = if rows == usize::MAX { Some(u64::MAX) } else { modulus(draw) };
                    let status = permatch_solver_set_modulus(solver, modulus.unwrap_or(0));
                    self.modulus = if status == PERMATCH_OK { modulus } else { self.modulus };
                    status
                }
                14 => permatch_solver_set_memory(solver, 1 << (2 * (rows % 12))),
                15 => {
                    counters.allocations_left.set(usize::from(missing));
                    permatch_solver_set_allocator(
                        solver,
                        (rows > 0).then_some(allocate),
                        (columns > 0).then_some(release),
                        user,
                    )
                }
                16 => {
                    counters.polls_left.set(rows);
                    permatch_solver_set_progress(solver, (columns > 0).then_some(progress), user, 0.0)
                }
                17 | 18 => return asked(PERMATCH_QUESTION_COUNT, permatch_count(solver, graph.as_deref(), result)),
                19 => {
                    return asked(
                        PERMATCH_QUESTION_CUT_WEIGHTS,
                        permatch_cut_weights(solver, graph.as_deref(), result),
                    );
                }
                20 => {
                    return asked(
                        PERMATCH_QUESTION_CYCLE_WEIGHTS,
                        permatch_cycle_weights(solver, graph.as_deref(), result),
                    );
                }
                21 => return asked(PERMATCH_QUESTION_PERMANENT, permatch_permanent(solver, matrix.as_deref(), result)),
                22 => return asked(PERMATCH_QUESTION_HAFNIAN, permatch_hafnian(solver, matrix.as_deref(), result)),
                23 => {
                    return asked(
                        PERMATCH_QUESTION_CODE_WEIGHTS,
                        permatch_code_weights(solver, matrix.as_deref(), result),
                    );
                }
                24 => {
                    return asked(
                        PERMATCH_QUESTION_DUAL_WEIGHTS,
                        permatch_dual_weights(solver, matrix.as_deref(), result),
                    );
                }
                25 => return asked(constant, self.in_shards(constant, rows as u64 % 4)),
                26 => permatch_krawtchouk(solver, rows, columns, usize::from(missing % 12), result),
                27 => {
                    let both = result.map_or(null_mut(), std::ptr::from_mut);
                    permatch_macwilliams(solver, both, rows, both)
                }
                28 => {
                    let both = graph.map_or(null_mut(), std::ptr::from_mut);
                    permatch_odd_graph(solver, both, both)
                }
                29 => {
                    let both = matrix.map_or(null_mut(), std::ptr::from_mut);
                    permatch_dual_generator(solver, both, both)
                }
                30 => match constant {
                    ..3 => permatch_cycle_generator(solver, graph.as_deref(), matrix),
                    3..6 => permatch_cut_generator(solver, graph.as_deref(), matrix),
                    _ => {
                        let both = result.map_or(null_mut(), std::ptr::from_mut);
                        permatch_macwilliams_entry(solver, both, rows, columns, both)
                    }
                },
                32 => permatch_solver_set_verify(solver, constant),
                33 => {
                    let decimal = DECIMALS[rows % DECIMALS.len()];
                    permatch_result_set_decimal(solver, result, decimal.len(), decimal.as_ptr().cast())
                }
                34 | 35 => {
                    let status = match choice {
                        34 => permatch_verify_graph(solver, constant, graph.as_deref(), result.as_deref()),
                        _ => permatch_verify_matrix(solver, constant, matrix.as_deref(), result.as_deref()),
                    };
                    self.judge_check(status, case(constant, now), &now.result)
                }
                _ => {
                    let (mut limbs, mut size, mut sign) = (vec![0; columns % 3], 0, 0);
                    let result = result.as_deref();
                    permatch_result_limbs(
                        result,
                        rows,
                        limbs.len(),
                        limbs.as_mut_ptr(),
                        Some(&mut size),
                        Some(&mut sign),
                    )
                }
            }
        };
        (status, None)
    }

    /// Holds the verdict on a given result to brute force. Only here may there be a mismatch, so it becomes success.
    fn judge_check(&self, status: permatch_status, case: Option<Case>, given: &[BigInt]) -> permatch_status {
        if ![PERMATCH_OK, PERMATCH_MISMATCH].contains(&status) {
            return status;
        }
        let how = permatch_solver_verification(self.solver.as_deref(), Some(&mut 0), Some(&mut 0), Some(&mut 0));
        assert_eq!(how, if status == PERMATCH_OK { PERMATCH_OK } else { PERMATCH_END });
        let right = match case.map(|case| case.expected(self.modulus)) {
            Some(Answer::Number(number)) => vec![number],
            Some(Answer::Distribution(counts)) => counts.into_iter().map(BigInt::from).collect(),
            _ => return PERMATCH_OK,
        };
        let at = |list: &[BigInt], k: usize| list.get(k).cloned().unwrap_or_default();
        let is_right = (0..right.len().max(given.len())).all(|k| at(&right, k) == at(given, k));
        assert_eq!(status == PERMATCH_OK, is_right, "{given:?} for {right:?}");
        PERMATCH_OK
    }

    /// Plans, runs and merges shards, and returns the first status that is not success.
    fn in_shards(&mut self, question: permatch_question, count: u64) -> permatch_status {
        let (mut plan, mut texts) = (null_mut(), Vec::<CString>::new());
        // SAFETY: the plan is used only once it has been made and is then freed, and each text ends in a zero.
        unsafe {
            let solver = self.solver.as_deref_mut();
            let mut status = match question {
                ..PERMATCH_QUESTION_PERMANENT => {
                    permatch_plan_graph(solver, question, self.graph.as_deref(), count, Some(&mut plan))
                }
                _ => permatch_plan_matrix(solver, question, self.matrix.as_deref(), count, Some(&mut plan)),
            };
            while status == PERMATCH_OK && texts.len() < count.max(1) as usize {
                let mut text = null();
                status = permatch_run_shard(
                    self.solver.as_deref_mut(),
                    plan.as_ref(),
                    texts.len() as u64 + 1,
                    Some(&mut text),
                );
                texts.extend((status == PERMATCH_OK).then(|| CStr::from_ptr(text).to_owned()));
            }
            permatch_plan_free((!plan.is_null()).then(|| Box::from_raw(plan)));
            if status != PERMATCH_OK {
                return status;
            }
            let texts: Vec<_> = texts.iter().map(|text| text.as_ptr()).collect();
            permatch_merge(self.solver.as_deref_mut(), texts.len(), texts.as_ptr(), null(), self.result.as_deref_mut())
        }
    }
}
