//! Long integers, decimals and fractions, in and out.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use permatch::{BigInt, Rational};
use permatch_ffi::*;

use crate::handles::*;

const SQUARE: [[u32; 2]; 4] = [[0, 1], [1, 2], [2, 3], [3, 0]];

pub fn add_text(h: &mut Handles, values: &mut permatch_values, text: impl AsRef<[u8]>) -> permatch_status {
    let text = text.as_ref();
    unsafe { permatch_values_add_text(Some(&mut h.solver), Some(values), text.len(), text.as_ptr().cast()) }
}

pub fn add_doubles(h: &mut Handles, values: &mut permatch_values, doubles: &[f64]) -> permatch_status {
    unsafe { permatch_values_add_doubles(Some(&mut h.solver), Some(values), doubles.len(), doubles.as_ptr()) }
}

fn add_limbs(h: &mut Handles, values: &mut permatch_values, sign: c_int, above: &[u64], below: Option<&[u64]>) -> i32 {
    let (solver, (size, below)) = (Some(&mut *h.solver), below.map_or((0, null()), |part| (part.len(), part.as_ptr())));
    unsafe { permatch_values_add_limbs(solver, Some(values), sign, above.len(), above.as_ptr(), size, below) }
}

fn list(h: &mut Handles, texts: &[impl AsRef<[u8]>]) -> Box<permatch_values> {
    let mut values = permatch_values_new().unwrap();
    texts.iter().for_each(|text| ok(add_text(h, &mut values, text)));
    values
}

pub fn set_dense(h: &mut Handles, rows: usize, columns: usize, values: &permatch_values) -> permatch_status {
    permatch_matrix_set_dense_values(Some(&mut h.solver), Some(&mut h.matrix), rows, columns, Some(values))
}

fn set_edges(h: &mut Handles, vertices: usize, ends: &[[u32; 2]], values: &permatch_values) -> permatch_status {
    let (solver, graph) = (Some(&mut *h.solver), Some(&mut *h.graph));
    unsafe { permatch_graph_set_edge_values(solver, graph, vertices, ends.len(), ends.as_ptr().cast(), Some(values)) }
}

fn set_result(h: &mut Handles, text: &str) {
    ok(unsafe {
        permatch_result_set_decimal(Some(&mut h.solver), Some(&mut h.result), text.len(), text.as_ptr().cast())
    });
}

/// A square of count 41/420, and Hilbert's matrix of permanent 7/12.
fn fractional() -> Handles {
    let mut h = Handles::new();
    let (weights, entries) = (list(&mut h, &["1/3", "0.5", "1/7", "1e-1"]), list(&mut h, &["1", ".5", "1/2", "2/6"]));
    ok(set_edges(&mut h, 4, &SQUARE, &weights));
    ok(set_dense(&mut h, 2, 2, &entries));
    h
}

pub fn text(h: &Handles, digits: usize) -> String {
    let mut size = 0;
    ok(unsafe { permatch_result_text(Some(&h.result), 0, digits, 0, null_mut(), Some(&mut size)) });
    let mut text = vec![1; size];
    ok(unsafe { permatch_result_text(Some(&h.result), 0, digits, size, text.as_mut_ptr(), None) });
    string(text.as_ptr())
}

pub fn double(h: &Handles) -> Result<f64, permatch_status> {
    let mut value = 7f64;
    let status = permatch_result_double(Some(&h.result), 0, Some(&mut value));
    assert!(status == PERMATCH_OK || value.to_bits() == 7f64.to_bits());
    if status == PERMATCH_OK { Ok(value) } else { Err(status) }
}

fn parts(h: &Handles) -> (c_int, Vec<u64>, Vec<u64>) {
    let (result, mut size, mut sign) = (Some(&*h.result), 0, 9);
    ok(unsafe { permatch_result_numerator(result, 0, 0, null_mut(), Some(&mut size), Some(&mut sign)) });
    let mut above = vec![0; size];
    ok(unsafe { permatch_result_numerator(result, 0, size, above.as_mut_ptr(), Some(&mut size), Some(&mut sign)) });
    ok(unsafe { permatch_result_denominator(result, 0, 0, null_mut(), Some(&mut size)) });
    let mut below = vec![0; size];
    ok(unsafe { permatch_result_denominator(result, 0, size, below.as_mut_ptr(), Some(&mut size)) });
    (sign, above, below)
}

fn count(h: &mut Handles) -> String {
    ok(permatch_count(Some(&mut h.solver), Some(&h.graph), Some(&mut h.result)));
    text(h, 0)
}

pub fn of_matrix(h: &mut Handles, question: Count<permatch_matrix>) -> String {
    ok(question(Some(&mut h.solver), Some(&h.matrix), Some(&mut h.result)));
    text(h, 0)
}

fn entry_values(h: &mut Handles) -> Vec<String> {
    let count = permatch_matrix_entry_count(Some(&h.matrix));
    let entry = |index| {
        ok(permatch_matrix_entry_value(Some(&mut h.solver), Some(&h.matrix), index, Some(&mut h.result)));
        text(h, 0)
    };
    (0..count).map(entry).collect()
}

/// The hafnian of a table of quotients on these vertices, by its definition.
fn hafnian(table: &[Vec<[BigInt; 2]>], vertices: &[usize]) -> [BigInt; 2] {
    let Some((&first, rest)) = vertices.split_first() else { return [1.into(), 1.into()] };
    rest.iter().fold([0.into(), 1.into()], |[p, q], &mate| {
        let others: Vec<_> = rest.iter().copied().filter(|&other| other != mate).collect();
        let ([a, b], [c, d]) = (&table[first][mate], hafnian(table, &others));
        [p * b * &d + a * c * &q, q * b * d]
    })
}

#[test]
fn every_way_in_agrees_with_the_definition() {
    for seed in 0..40 {
        let (mut h, mut rng, order) = (Handles::new(), fastrand::Rng::with_seed(seed), 2 + 2 * (seed as usize % 3));
        ok(permatch_solver_set_verify(Some(&mut h.solver), c_int::from(seed % 4 == 0)));
        let mut table = vec![vec![[BigInt::ZERO, 1.into()]; order]; order];
        let (mut values, mut ends) = (permatch_values_new().unwrap(), Vec::new());
        for (u, v) in (0..order).flat_map(|u| (0..u).map(move |v| (u, v))) {
            let (short, long, power) = (rng.i64(-9..10), rng.u128(1..), rng.u32(..40));
            let (status, value) = match rng.u8(..4) {
                0 => (
                    add_text(&mut h, &mut values, format!("{short}e-{power}")),
                    [short.into(), BigInt::from(10).pow(power)],
                ),
                1 => (
                    add_doubles(&mut h, &mut values, &[short as f64 / (1u64 << power) as f64]),
                    [short.into(), BigInt::from(1) << power],
                ),
                2 => (
                    add_limbs(
                        &mut h,
                        &mut values,
                        -1,
                        &[long as u64, (long >> 64) as u64],
                        Some(&[u64::from(power) + 1]),
                    ),
                    [-BigInt::from(long), (power + 1).into()],
                ),
                _ => (add_text(&mut h, &mut values, format!("{short}/{long}")), [short.into(), long.into()]),
            };
            ok(status);
            (table[u][v], table[v][u]) = (value.clone(), value);
            ends.push([u as u32, v as u32]);
        }
        let [above, below] = hafnian(&table, &Vec::from_iter(0..order));
        let expected = Rational::new(above, below).unwrap().to_string();
        ok(set_edges(&mut h, order, &ends, &values));
        let cells = list(&mut h, &Vec::from_iter(table.iter().flatten().map(|[p, q]| format!("{p}/{q}"))));
        ok(set_dense(&mut h, order, order, &cells));
        assert_eq!([count(&mut h), of_matrix(&mut h, permatch_hafnian)], [&*expected; 2], "seed {seed}");
    }
}

#[test]
fn values_at_one_position_are_added_and_can_be_read_back() {
    let (mut h, positions) = (Handles::new(), [1u32, 1, 0, 0, 1, 1, 0, 1, 0, 1]);
    let values = list(&mut h, &["1/6", "-1e30", "1/2", "0.1", "-1/10"]);
    let (solver, matrix) = (Some(&mut *h.solver), Some(&mut *h.matrix));
    ok(unsafe { permatch_matrix_set_entry_values(solver, matrix, 2, 2, 5, positions.as_ptr(), Some(&values)) });
    assert_eq!(entry_values(&mut h), [&format!("-1{:030}", 0), "2/3"]);
    assert_eq!(of_matrix(&mut h, permatch_permanent), format!("-2{:030}/3", 0));

    let mut h = fractional();
    ok(permatch_graph_edge_value(Some(&mut h.solver), Some(&h.graph), 2, Some(&mut h.result)));
    let past_edges = permatch_graph_edge_value(Some(&mut h.solver), Some(&h.graph), 4, Some(&mut h.result));
    let past_entries = permatch_matrix_entry_value(Some(&mut h.solver), Some(&h.matrix), 4, Some(&mut h.result));
    assert_eq!((past_edges, past_entries, &*text(&h, 0)), (PERMATCH_INVALID, PERMATCH_INVALID, "1/7"));
}

#[test]
fn a_result_leaves_in_every_form() {
    let mut h = Handles::new();
    set_result(&mut h, "-6/16");
    assert_eq!((parts(&h), double(&h)), ((-1, vec![3], vec![8]), Ok(-0.375)));
    assert_eq!([0, 1, 2, 5].map(|digits| text(&h, digits)), ["-0.375", "-4e-1", "-3.8e-1", "-3.7500e-1"]);
    set_result(&mut h, "1/18446744073709551617");
    assert_eq!(parts(&h), (1, vec![1], vec![1, 1]));
    set_result(&mut h, "-9007199254740993.0");
    assert_eq!((parts(&h), double(&h)), ((-1, vec![(1 << 53) + 1], vec![1]), Ok(-9007199254740992.0)));
    assert_eq!(h.integers(), "-9007199254740993");
    set_result(&mut h, "0");
    assert_eq!((parts(&h), double(&h), text(&h, 2)), ((0, vec![], vec![1]), Ok(0.0), "0.0e0".into()));
    for (beyond, rounded) in [("1.8e308", "2e308"), ("-2e-324", "-2e-324")] {
        set_result(&mut h, beyond);
        assert_eq!((double(&h), &*text(&h, 1)), (Err(PERMATCH_OVERFLOW), rounded));
    }
}

#[test]
fn a_getter_that_fails_writes_nothing() {
    let mut h = Handles::new();
    set_result(&mut h, "18446744073709551616/18446744073709551617");
    let (r, mut limbs, mut text, mut size, mut sign) = (Some(&*h.result), [7u64], [7; 4], 7, 7);
    let (mut unsigned, mut signed, limb, byte) = (7, 7, limbs.as_mut_ptr(), text.as_mut_ptr());
    unsafe {
        let of_integers = [
            permatch_result_u64(r, 0, Some(&mut unsigned)),
            permatch_result_i64(r, 0, Some(&mut signed)),
            permatch_result_limbs(r, 0, 0, null_mut(), Some(&mut size), Some(&mut sign)),
            permatch_result_decimal(r, 0, 0, null_mut(), Some(&mut size)),
        ];
        let short = [
            permatch_result_numerator(r, 0, 1, limb, Some(&mut size), Some(&mut sign)),
            permatch_result_denominator(r, 0, 1, limb, Some(&mut size)),
            permatch_result_text(r, 0, 0, 4, byte, Some(&mut size)),
        ];
        let invalid = [
            permatch_result_numerator(r, 1, 1, limb, Some(&mut size), Some(&mut sign)),
            permatch_result_numerator(r, 0, 0, null_mut(), Some(&mut size), None),
            permatch_result_denominator(r, 1, 1, limb, Some(&mut size)),
            permatch_result_denominator(None, 0, 1, limb, Some(&mut size)),
            permatch_result_text(r, 1, 0, 4, byte, Some(&mut size)),
            permatch_result_text(r, 0, usize::MAX, 4, byte, Some(&mut size)),
            permatch_result_double(r, 0, None),
        ];
        assert_eq!((of_integers, short), ([PERMATCH_OVERFLOW; 4], [PERMATCH_SHORT_BUFFER; 3]));
        assert_eq!(invalid, [PERMATCH_INVALID; 7]);
    }
    assert_eq!((limbs, text, size, sign, unsigned, signed), ([7], [7; 4], 7, 7, 7, 7));
}

#[test]
fn a_bad_value_leaves_the_list_as_it_was() {
    let mut h = Handles::new();
    let mut values = list(&mut h, &[" 1/3\n"]);
    for bad in [&b""[..], b"1,000", b"1/0", b"1.5/2", b"nan", b"inf", b"1 2", b"1\0", b"\xFF", b"1+2i"] {
        assert_eq!(add_text(&mut h, &mut values, bad), PERMATCH_INVALID, "{bad:?}");
    }
    assert!(h.error().contains("complex"));
    for long in ["1e999999999", "1e-999999999", "1e1000000"] {
        assert_eq!(add_text(&mut h, &mut values, long), PERMATCH_LIMIT);
    }
    for bad in [f64::NAN, f64::NEG_INFINITY] {
        assert_eq!(add_doubles(&mut h, &mut values, &[0.5, bad]), PERMATCH_INVALID);
        assert!(h.error().contains("doubles[1]"));
    }
    for (sign, below) in [(0, None), (2, None), (1, Some(&[0, 0][..])), (1, Some(&[]))] {
        assert_eq!(add_limbs(&mut h, &mut values, sign, &[1], below), PERMATCH_INVALID);
    }
    ok(add_limbs(&mut h, &mut values, 0, &[], None));
    ok(add_limbs(&mut h, &mut values, 1, &[0, 1, 0], None));
    ok(add_doubles(&mut h, &mut values, &[-0.0, 0.1]));
    ok(set_dense(&mut h, 1, 5, &values));
    let tenth = "0.1000000000000000055511151231257827021181583404541015625";
    assert_eq!(entry_values(&mut h), ["1/3", "18446744073709551616", tenth]);
}

#[test]
fn a_bad_argument_leaves_the_graph_and_the_matrix_as_they_were() {
    let mut h = fractional();
    let mut values = list(&mut h, &["1/9", "2/9"]);
    let statuses = unsafe {
        [
            set_edges(&mut h, 4, &SQUARE, &values),
            set_edges(&mut h, 2, &SQUARE[..2], &values),
            set_dense(&mut h, 1, 1, &values),
            set_dense(&mut h, usize::MAX, 2, &values),
            permatch_graph_set_edge_values(Some(&mut h.solver), Some(&mut h.graph), 4, 2, null(), Some(&values)),
            permatch_graph_set_edge_values(Some(&mut h.solver), Some(&mut h.graph), 4, 0, null(), None),
            permatch_matrix_set_entry_values(
                Some(&mut h.solver),
                Some(&mut h.matrix),
                2,
                2,
                2,
                SQUARE.as_ptr().cast(),
                Some(&values),
            ),
            permatch_values_add_text(Some(&mut h.solver), Some(&mut values), 1, null()),
            permatch_values_add_doubles(Some(&mut h.solver), None, 0, null()),
            permatch_values_add_limbs(Some(&mut h.solver), Some(&mut values), 1, 1, [1].as_ptr(), 1, null()),
        ]
    };
    assert_eq!(statuses, [PERMATCH_INVALID; 10]);
    assert_eq!([count(&mut h), of_matrix(&mut h, permatch_permanent)], ["41/420", "7/12"]);
    permatch_values_free(None);
}

#[test]
fn what_takes_only_64_bit_integers_refuses_others() {
    let (mut h, mut plan) = (fractional(), null_mut());
    let refused = |status, h: &Handles| assert!(status == PERMATCH_INVALID && h.error().contains("64-bit integers"));
    for question in [permatch_cut_weights as Count<_>, permatch_partitions, permatch_cycle_weights] {
        refused(h.of_graph(question).unwrap_err(), &h);
    }
    for question in [permatch_code_weights as Count<_>, permatch_dual_weights] {
        refused(h.of_matrix(question).unwrap_err(), &h);
    }
    for step in [permatch_cut_generator, permatch_cycle_generator] {
        refused(step(Some(&mut h.solver), Some(&h.graph), Some(&mut h.matrix)), &h);
    }
    let (graph, matrix) = (&raw mut *h.graph, &raw mut *h.matrix);
    refused(unsafe { permatch_odd_graph(Some(&mut h.solver), graph, graph) }, &h);
    refused(unsafe { permatch_dual_generator(Some(&mut h.solver), matrix, matrix) }, &h);
    let question = PERMATCH_QUESTION_CUT_WEIGHTS;
    refused(permatch_plan_graph(Some(&mut h.solver), question, Some(&h.graph), 0, Some(&mut plan)), &h);

    let (mut pairs, mut values) = ([[7; 2]; 4], [7; 4]);
    let (pair, value) = (pairs.as_mut_ptr().cast(), values.as_mut_ptr());
    assert_eq!(unsafe { permatch_graph_edges(Some(&h.graph), 4, pair, value) }, PERMATCH_OVERFLOW);
    assert_eq!(unsafe { permatch_matrix_entries(Some(&h.matrix), 4, pair, value) }, PERMATCH_OVERFLOW);
    assert_eq!((pairs, values, h.edges()), ([[7; 2]; 4], [7; 4], SQUARE.into()));
    ok(unsafe { permatch_matrix_entries(Some(&h.matrix), 4, pairs.as_mut_ptr().cast(), null_mut()) });
    assert_eq!(pairs, [[0, 0], [0, 1], [1, 0], [1, 1]]);
}

#[test]
fn integers_are_integers_however_they_came_and_whatever_the_handle_held() {
    let (mut h, mut ends, mut weights) = (fractional(), [0; 8], [0; 4]);
    let values = list(&mut h, &["2.0", "6/2", "1", "1e0"]);
    ok(set_edges(&mut h, 4, &SQUARE, &values));
    assert!(h.of_graph(permatch_cut_weights).is_ok());
    // The solver now drafts in the memory of the graph of fractions.
    let (solver, graph, least) = (Some(&mut *h.solver), Some(&mut *h.graph), [i64::MIN, 1, i64::MIN + 1, 1]);
    ok(unsafe { permatch_graph_set_edges(solver, graph, 4, 4, SQUARE.as_ptr().cast(), least.as_ptr()) });
    ok(unsafe { permatch_graph_edges(Some(&h.graph), 4, ends.as_mut_ptr(), weights.as_mut_ptr()) });
    assert_eq!((weights, count(&mut h)), (least, ((1i128 << 126) - (1 << 63) + 1).to_string()));
}

#[test]
fn under_a_modulus_a_denominator_needs_an_inverse() {
    let mut h = fractional();
    ok(permatch_solver_set_modulus(Some(&mut h.solver), 101));
    assert_eq!(h.of_matrix(permatch_permanent).unwrap(), "9");
    ok(permatch_solver_set_modulus(Some(&mut h.solver), 9));
    assert_eq!(h.of_matrix(permatch_permanent), Err(PERMATCH_INVALID));
    assert!(h.error().contains("1/3") && h.error().contains("permatch_solver_set_modulus"));
}

#[test]
fn plans_shards_checkpoints_and_checks_take_fractions() {
    let (mut h, folder) = (Handles::new(), tempfile::tempdir().unwrap());
    let hilbert = list(&mut h, &Vec::from_iter((0..100).map(|k| format!("1/{}", k / 10 + k % 10 + 1))));
    ok(set_dense(&mut h, 10, 10, &hilbert));
    ok(set_edges(&mut h, 20, &Vec::from_iter((0..100).map(|k| [k / 10, 10 + k % 10])), &hilbert));
    let expected = of_matrix(&mut h, permatch_permanent);
    let keep = |h: &mut Handles, name: &str| {
        let path = format!("{}\0", folder.path().join(name).display());
        ok(unsafe { permatch_solver_set_checkpoint(Some(&mut h.solver), path.as_ptr().cast(), 0.0) });
    };
    for question in [PERMATCH_QUESTION_COUNT, PERMATCH_QUESTION_PERMANENT] {
        let (mut plan, solver) = (null_mut(), Some(&mut *h.solver));
        ok(match question {
            PERMATCH_QUESTION_COUNT => permatch_plan_graph(solver, question, Some(&h.graph), 2, Some(&mut plan)),
            _ => permatch_plan_matrix(solver, question, Some(&h.matrix), 2, Some(&mut plan)),
        });
        let plan = unsafe { Box::from_raw(plan) };
        assert!(permatch_plan_seconds(Some(&plan)) > 0.0);
        let shards = [1, 2].map(|index| {
            keep(&mut h, &format!("{question}-{index}"));
            let mut shard = null();
            ok(permatch_run_shard(Some(&mut h.solver), Some(&plan), index, Some(&mut shard)));
            unsafe { CStr::from_ptr(shard) }.to_owned()
        });
        set_result(&mut h, "0");
        let shards = shards.each_ref().map(|shard| shard.as_ptr());
        ok(unsafe { permatch_merge(Some(&mut h.solver), 2, shards.as_ptr(), null(), Some(&mut h.result)) });
        assert_eq!(text(&h, 0), expected);
    }
    keep(&mut h, "whole");
    assert_eq!([count(&mut h), count(&mut h)], [&*expected; 2]);

    let verify = |h: &mut Handles, question| {
        permatch_verify_graph(Some(&mut h.solver), question, Some(&h.graph), Some(&h.result))
    };
    for (given, verdict) in [(&*expected, PERMATCH_OK), ("1/3", PERMATCH_MISMATCH), ("0", PERMATCH_MISMATCH)] {
        set_result(&mut h, given);
        assert_eq!(verify(&mut h, PERMATCH_QUESTION_COUNT), verdict, "{given}");
    }
    ok(h.set_edges(4, &SQUARE));
    set_result(&mut h, "2/3");
    assert_eq!(verify(&mut h, PERMATCH_QUESTION_COUNT), PERMATCH_MISMATCH);
    assert_eq!(verify(&mut h, PERMATCH_QUESTION_CUT_WEIGHTS), PERMATCH_INVALID);
}

#[test]
fn a_text_gives_other_values_than_64_bit_integers_only_on_request() {
    unsafe extern "C" fn read(user: *mut c_void, _: usize, buffer: *mut c_char, size: *mut usize) -> c_int {
        let text = std::mem::take(unsafe { &mut *user.cast::<&str>() });
        unsafe { (buffer.copy_from(text.as_ptr().cast(), text.len()), size.write(text.len())) };
        0
    }
    let (edges, table) = ("a b 0.25\nc d 1/3\n", "0.5 0\n0 100000000000000000001\n");
    let permanent = PERMATCH_QUESTION_PERMANENT;
    for (options, expected) in [(c"", ["1", "1"]), (c"--rational", ["1/12", "50000000000000000000.5"])] {
        let status = if options.is_empty() { PERMATCH_INVALID } else { PERMATCH_OK };
        let answers = |h: &mut Handles| [count(h), of_matrix(h, permatch_permanent)];
        let (mut h, options) = (Handles::new(), options.as_ptr());
        let (solver, text) = (Some(&mut *h.solver), edges.as_ptr().cast());
        assert_eq!(unsafe { permatch_graph_read(solver, Some(&mut h.graph), edges.len(), text, options) }, status);
        let (solver, matrix, text) = (Some(&mut *h.solver), Some(&mut *h.matrix), table.as_ptr().cast());
        assert_eq!(unsafe { permatch_matrix_read(solver, matrix, permanent, table.len(), text, options) }, status);
        assert_eq!(answers(&mut h), expected);

        let mut h = Handles::new();
        for mut text in [edges, table] {
            let (mut reader, is_graph, user) = (null_mut(), text == edges, (&raw mut text).cast());
            ok(unsafe { permatch_reader_open(Some(&mut h.solver), Some(read), user, options, Some(&mut reader)) });
            let (solver, mut reader) = (Some(&mut *h.solver), unsafe { Box::from_raw(reader) });
            let found = match is_graph {
                true => permatch_reader_next_graph(solver, Some(&mut reader), Some(&mut h.graph)),
                false => permatch_reader_next_matrix(solver, Some(&mut reader), permanent, Some(&mut h.matrix)),
            };
            assert_eq!(found, status);
        }
        assert_eq!(answers(&mut h), expected);
    }
}
