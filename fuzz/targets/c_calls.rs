//! Sequences of C calls, with null pointers, unknown constants, short buffers, a callback that cancels and an allocator
//! that refuses. A call that fails changes nothing, one that succeeds agrees with brute force, and no block is lost.
//! A check passes just the results that brute force gives.
#![no_main]

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ffi::{CStr, CString, c_int, c_void};
use std::ptr::{null, null_mut};

use permatch::{Answer, BigInt, Graph, Matrix, Rational};
use permatch_ffi::*;
use permatch_fuzz::case::{Case, modulus};
use permatch_fuzz::draw::{Draw, Weights};

const TEXTS: [&str; 8] =
    ["a b 0.5\nc d 2/3\n", "C~", "A_\nC~\n", "a b\nb a\n", "1 1\n0 1\n", "p edge 999999999 0", "0 1\n2 1\n", "{{1,"];
const DECIMALS: [&str; 9] = ["1/3", "0", "1", " 2\n", "-1", "", "1_0", "-", "340282366920938463463374607431768211456"];
const VALUES: [&str; 10] =
    ["1/3", "-0.5", "2.0", "0", "1e30", "-9223372036854775808", "7e-25", "1/0", "1e999999999", "1,5"];
const OPTIONS: [&CStr; 7] =
    [c"", c"--rational", c"--format dense", c"--bipartite", c"--as", c"--repeats merge --pattern", c"\xFF"];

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
    values: Option<Box<permatch_values>>,
    /// What that list should hold.
    listed: Vec<Rational>,
    modulus: Option<u64>,
}

/// An edge or an entry.
type Item = (usize, usize, Rational);

/// What the handles hold, as their accessors give it.
#[derive(Debug, PartialEq)]
struct Contents {
    vertices: usize,
    edges: Vec<Item>,
    shape: [usize; 2],
    entries: Vec<Item>,
    result: Vec<Rational>,
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (mut draw, counters) = (Draw(data), Counters::default());
    let (solver, graph, matrix, result) =
        (permatch_solver_new(), permatch_graph_new(), permatch_matrix_new(), permatch_result_new());
    let mut handles =
        Handles { solver, graph, matrix, result, values: permatch_values_new(), listed: Vec::new(), modulus: None };
    permatch_solver_set_max_estimate(handles.solver.as_deref_mut(), 0.002);
    permatch_solver_set_memory(handles.solver.as_deref_mut(), 1 << 22);
    let mut before = handles.contents();
    for _ in 0..24 {
        // SAFETY: every array that is passed is null or has the stated length, and `counters` outlives the handles.
        let (status, question) = unsafe { handles.call(&mut draw, &counters, &before) };
        let after = handles.contents();
        // SAFETY: the library returns a string that ends in a zero.
        let message = unsafe { CStr::from_ptr(permatch_solver_error(handles.solver.as_deref())) }.to_str().unwrap();
        assert!((PERMATCH_OK..PERMATCH_INTERNAL).contains(&status), "{message}");
        match question.filter(|_| status == PERMATCH_OK).and_then(|asked| expected(asked, &before, handles.modulus)) {
            Some(numbers) => assert_eq!(after.result, numbers),
            None => assert!(status == PERMATCH_OK || after == before, "{message}"),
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
    permatch_values_free(handles.values);
    assert_eq!(counters.live_bytes.get(), 0);
});

fn short(items: &[Item]) -> Option<Vec<(usize, usize, i64)>> {
    let integer = |value: &Rational| value.numerator().try_into().ok().filter(|_| value.denominator().bits() == 1);
    items.iter().map(|(first, second, value)| Some((*first, *second, integer(value)?))).collect()
}

/// The total weight of the matchings that cover the vertices in `needed` and may cover others in `free`, as a quotient.
fn matchings(edges: &[Item], needed: u32, free: u32) -> [BigInt; 2] {
    if needed == 0 {
        return [1.into(), 1.into()];
    }
    let first = needed.trailing_zeros() as usize;
    let usable =
        edges.iter().filter(|&&(u, v, _)| u != v && (u == first || v == first) && free >> u & free >> v & 1 == 1);
    usable.fold([0.into(), 1.into()], |[p, q], (u, v, weight)| {
        let rest = !(1 << u | 1 << v);
        let [above, below] = matchings(edges, needed & rest, free & rest);
        let below = below * BigInt::from(weight.denominator().clone());
        [p * &below + above * weight.numerator() * &q, q * below]
    })
}

/// The numbers of the answer, if brute force can give them quickly.
fn expected(question: permatch_question, now: &Contents, modulus: Option<u64>) -> Option<Vec<Rational>> {
    let ([rows, columns], is_of_graph) = (now.shape, question < PERMATCH_QUESTION_PERMANENT);
    if let Some(items) = short(if is_of_graph { &now.edges } else { &now.entries }) {
        let (graph, matrix) = match is_of_graph {
            true => (Graph::from_weighted_edges(now.vertices, items).unwrap(), Matrix::default()),
            false => (Graph::default(), Matrix::from_entries(rows, columns, items).unwrap()),
        };
        return match case(question, &graph, &matrix)?.expected(modulus) {
            Answer::Number(number) => Some(vec![number.into()]),
            Answer::Distribution(counts) => Some(counts.into_iter().map(|count| BigInt::from(count).into()).collect()),
            _ => None,
        };
    }
    let all = |count: usize| (count <= 12).then(|| (1u32 << count) - 1);
    let entries = now.entries.iter().cloned();
    let [above, below] = match question {
        PERMATCH_QUESTION_COUNT => matchings(&now.edges, all(now.vertices)?, u32::MAX),
        PERMATCH_QUESTION_HAFNIAN => matchings(&Vec::from_iter(entries.filter(|e| e.0 < e.1)), all(rows)?, u32::MAX),
        PERMATCH_QUESTION_PERMANENT => {
            let sides = [all(rows)?, all(columns)? << rows];
            let edges = Vec::from_iter(entries.map(|(row, column, value)| (row, rows + column, value)));
            matchings(&edges, sides[usize::from(rows > columns)], u32::MAX)
        }
        _ => panic!("question {question} was answered for values that are no 64-bit integers"),
    };
    let exact = Rational::new(above, below).unwrap();
    let Some(modulus) = modulus else { return Some(vec![exact]) };
    let inverse = BigInt::from(exact.denominator().modinv(&modulus.into())?);
    Some(vec![((exact.numerator() * inverse % modulus + modulus) % modulus).into()])
}

/// The numbers of a result, from their text, which their limbs must agree with.
fn numbers(result: Option<&permatch_result>) -> Vec<Rational> {
    // SAFETY: each array has the capacity that is stated.
    let number = |index| unsafe {
        let (mut size, mut sign) = (0, 0);
        permatch_result_text(result, index, 0, 0, null_mut(), Some(&mut size));
        let (mut text, mut limbs) = (vec![0u8; size], vec![0; size]);
        assert_eq!(permatch_result_text(result, index, 0, size, text.as_mut_ptr().cast(), None), PERMATCH_OK);
        let number: Rational = str::from_utf8(&text[..size - 1]).unwrap().parse().unwrap();
        let as_integer = permatch_result_decimal(result, index, size, text.as_mut_ptr().cast(), None);
        assert_eq!(as_integer, if number.denominator().bits() == 1 { PERMATCH_OK } else { PERMATCH_OVERFLOW });
        permatch_result_numerator(result, index, limbs.len(), limbs.as_mut_ptr(), Some(&mut size), Some(&mut sign));
        assert_eq!((&limbs[..size], sign < 0), (&*number.numerator().to_u64_digits().1, text[0] == b'-'));
        permatch_result_denominator(result, index, limbs.len(), limbs.as_mut_ptr(), Some(&mut size));
        assert_eq!(limbs[..size], number.denominator().to_u64_digits());
        number
    };
    (0..permatch_result_length(result)).map(number).collect()
}

/// The question that a constant names, if brute force can answer it quickly.
fn case(question: permatch_question, graph: &Graph, matrix: &Matrix) -> Option<Case> {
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
        let (mut solver, mut value) = (None, permatch_result_new());
        type Fetch<'a> = &'a dyn Fn(*mut u32, *mut i64) -> permatch_status;
        type One<'a> = &'a dyn Fn(Option<&mut permatch_solver>, usize, Option<&mut permatch_result>) -> permatch_status;
        let mut items = |count: usize, fetch: Fetch, one: One| {
            let (mut pairs, mut values) = (vec![0; 2 * count], vec![0; count]);
            let status = fetch(pairs.as_mut_ptr(), values.as_mut_ptr());
            assert_eq!(fetch(pairs.as_mut_ptr(), null_mut()), PERMATCH_OK);
            let items = Vec::from_iter((0..count).map(|k| {
                let exact = if status == PERMATCH_OK {
                    values[k].into()
                } else {
                    let solver = solver.get_or_insert_with(|| permatch_solver_new()).as_deref_mut();
                    assert_eq!(one(solver, k, value.as_deref_mut()), PERMATCH_OK);
                    numbers(value.as_deref()).remove(0)
                };
                (pairs[2 * k] as usize, pairs[2 * k + 1] as usize, exact)
            }));
            assert_eq!(status, if short(&items).is_some() { PERMATCH_OK } else { PERMATCH_OVERFLOW });
            items
        };
        let (edges, entries) = (permatch_graph_edge_count(graph), permatch_matrix_entry_count(matrix));
        // SAFETY: each array has the capacity that is stated.
        let all_edges = |ends, weights| unsafe { permatch_graph_edges(graph, edges, ends, weights) };
        // SAFETY: likewise.
        let all_entries = |places, values| unsafe { permatch_matrix_entries(matrix, entries, places, values) };
        Contents {
            vertices: permatch_graph_vertex_count(graph),
            edges: items(edges, &all_edges, &|solver, k, out| permatch_graph_edge_value(solver, graph, k, out)),
            shape: [permatch_matrix_row_count(matrix), permatch_matrix_column_count(matrix)],
            entries: items(entries, &all_entries, &|solver, k, out| {
                permatch_matrix_entry_value(solver, matrix, k, out)
            }),
            result: numbers(result),
        }
    }

    /// Makes one call. Returns its status, and the question whose answer the result should then hold.
    unsafe fn call(
        &mut self,
        draw: &mut Draw,
        counters: &Counters,
        now: &Contents,
    ) -> (permatch_status, Option<permatch_question>) {
        let (choice, missing) = (draw.below(46), draw.byte());
        let solver = self.solver.as_deref_mut().filter(|_| missing != 255);
        let graph = self.graph.as_deref_mut().filter(|_| missing != 254);
        let matrix = self.matrix.as_deref_mut().filter(|_| missing != 253);
        let result = self.result.as_deref_mut().filter(|_| missing != 252);
        let user = std::ptr::from_ref(counters).cast_mut().cast();
        let constant = draw.below(12) as i32 - 1;
        let mut size = |most| if draw.byte() == 255 { draw.pick(&[usize::MAX, 1 << 31]) } else { draw.below(most) };
        let (rows, columns) = (size(11), size(11));

        let count = match choice {
            ..8 => draw.below(20),
            40..43 => self.listed.len() + usize::from(missing == 248),
            _ => 0,
        };
        let weights = draw.pick(&[Weights::Unit, Weights::Any]);
        let pairs: Vec<u32> =
            (0..2 * count).map(|_| draw.below(rows.clamp(1, 11) + usize::from(missing == 251)) as u32).collect();
        let values: Vec<i64> = (0..count).map(|_| draw.weight(weights)).collect();
        let pairs = if missing == 250 { null() } else { pairs.as_ptr() };
        let values = if missing == 249 { null() } else { values.as_ptr() };
        let (text, flags) = (TEXTS[rows % TEXTS.len()], OPTIONS[columns % OPTIONS.len()].as_ptr());
        let (length, text) = (text.len(), text.as_ptr().cast());

        let asked = |question, status| (status, Some(question));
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
                    self.judge_check(status, constant, now)
                }
                36..40 => self.add_value(draw),
                40 => permatch_graph_set_edge_values(solver, graph, rows, count, pairs, self.values.as_deref()),
                41 => permatch_matrix_set_entry_values(
                    solver,
                    matrix,
                    rows,
                    columns,
                    count,
                    pairs,
                    self.values.as_deref(),
                ),
                42 => {
                    let (values, shape) = (self.values.as_deref(), [rows, count / rows.max(1)]);
                    let status = permatch_matrix_set_dense_values(solver, matrix, shape[0], shape[1], values);
                    let stored = self.contents().entries.into_iter().map(|entry| entry.2);
                    assert!(
                        status != PERMATCH_OK || stored.eq(self.listed.iter().filter(|&v| *v != 0.into()).cloned())
                    );
                    status
                }
                43 => permatch_graph_edge_value(solver, graph.as_deref(), rows, result),
                44 => permatch_result_double(result.as_deref(), rows, Some(&mut 0.0)),
                45 => {
                    let mut text = [0; 10];
                    permatch_result_text(result.as_deref(), 0, rows, text.len(), text.as_mut_ptr(), None)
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

    /// Adds to the list of values in one of the three ways.
    fn add_value(&mut self, draw: &mut Draw) -> permatch_status {
        let (solver, values) = (self.solver.as_deref_mut(), self.values.as_deref_mut());
        // SAFETY: each array has the length that is stated.
        let (status, value) = unsafe {
            match draw.below(3) {
                0 => {
                    let text = draw.pick(&VALUES);
                    (permatch_values_add_text(solver, values, text.len(), text.as_ptr().cast()), text.parse())
                }
                1 => {
                    let double = f64::from_bits(draw.word());
                    (permatch_values_add_doubles(solver, values, 1, &double), double.try_into())
                }
                _ => {
                    let (sign, above, below) = (draw.pick(&[1, -1]), [draw.word(), draw.word()], draw.word());
                    let value = Rational::new(((BigInt::from(above[1]) << 64) + above[0]) * sign, below.into());
                    (permatch_values_add_limbs(solver, values, sign, 2, above.as_ptr(), 1, &below), value)
                }
            }
        };
        assert_eq!(status == PERMATCH_OK, value.is_ok());
        self.listed.extend(value);
        status
    }

    /// Holds the verdict on a given result to brute force. Only here may there be a mismatch, so it becomes success.
    fn judge_check(&self, status: permatch_status, question: permatch_question, now: &Contents) -> permatch_status {
        if ![PERMATCH_OK, PERMATCH_MISMATCH].contains(&status) {
            return status;
        }
        let how = permatch_solver_verification(self.solver.as_deref(), Some(&mut 0), Some(&mut 0), Some(&mut 0));
        assert_eq!(how, if status == PERMATCH_OK { PERMATCH_OK } else { PERMATCH_END });
        let (Some(right), given) = (expected(question, now, self.modulus), &now.result) else { return PERMATCH_OK };
        let at = |list: &[Rational], k: usize| list.get(k).cloned().unwrap_or(0.into());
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
