//! Failures as data.

use std::ptr::{null, null_mut};

use permatch_ffi::*;

use crate::handles::*;

fn remedies(h: &Handles) -> Vec<(permatch_remedy, String)> {
    let remedy = |index| {
        let (mut action, mut setting, mut value) = (0, null(), null());
        match permatch_solver_error_remedy(
            Some(&h.solver),
            index,
            Some(&mut action),
            Some(&mut setting),
            Some(&mut value),
        ) {
            PERMATCH_END => None,
            _ => Some((action, format!("{}={}", string(setting), string(value)))),
        }
    };
    (0..).map_while(remedy).collect()
}

/// Each as the message words it, and as data.
fn mentions(h: &Handles) -> Vec<String> {
    let mention = |index| {
        let (mut start, mut end, mut setting, mut value) = (0, 0, null(), null());
        let (solver, bytes) = (Some(&*h.solver), (Some(&mut start), Some(&mut end)));
        match permatch_solver_error_mention(solver, index, bytes.0, bytes.1, Some(&mut setting), Some(&mut value)) {
            PERMATCH_END => None,
            _ => Some(format!("{}: {}={}", &h.error()[start..end], string(setting), string(value))),
        }
    };
    (0..).map_while(mention).collect()
}

fn read(h: &mut Handles, text: &str) -> permatch_status {
    unsafe { permatch_graph_read(Some(&mut h.solver), Some(&mut h.graph), text.len(), text.as_ptr().cast(), null()) }
}

#[test]
fn a_text_has_a_line_and_its_remedies_are_reading_options() {
    let mut h = Handles::new();
    assert_eq!((h.error(), permatch_solver_error_line(Some(&h.solver)), remedies(&h)), ("".into(), 0, vec![]));
    assert_eq!(read(&mut h, "a b 1\nb c 1\na b 2\n"), PERMATCH_INVALID);
    assert_eq!(permatch_solver_error_line(Some(&h.solver)), 3);
    assert_eq!(remedies(&h), [(PERMATCH_REMEDY_SET, "repeats=parallel".into())]);
    assert_eq!(mentions(&h), ["--repeats parallel: repeats=parallel", "--repeats merge: repeats=merge"]);

    assert_eq!(read(&mut h, "source,target,é --memory\na,b,3\n"), PERMATCH_INVALID);
    assert!(h.error().contains("--memory"), "{}", h.error());
    assert_eq!(mentions(&h), ["--pattern: pattern=yes"], "what the text says is no setting");
}

#[test]
fn a_matrix_has_an_entry() {
    let (mut h, mut row, mut column) = (Handles::new(), 9, 9);
    assert_eq!(permatch_solver_error_entry(Some(&h.solver), Some(&mut row), Some(&mut column)), PERMATCH_END);
    h.set_dense(2, 3, &[1, 0, 0, 0, 1, 2]);
    assert_eq!(h.of_matrix(permatch_code_weights), Err(PERMATCH_INVALID));
    ok(permatch_solver_error_entry(Some(&h.solver), Some(&mut row), Some(&mut column)));
    assert_eq!((row, column), (1, 2));
    assert_eq!(permatch_solver_error_entry(Some(&h.solver), None, Some(&mut column)), PERMATCH_INVALID);
    assert_eq!(permatch_solver_error_entry(None, Some(&mut row), Some(&mut column)), PERMATCH_INVALID);
}

#[test]
fn a_limit_names_its_setter() {
    let mut h = Handles::with_random_matrix(36);
    ok(permatch_solver_set_timeout(Some(&mut h.solver), f64::MIN_POSITIVE));
    assert_eq!(h.of_matrix(permatch_permanent), Err(PERMATCH_TIMEOUT));
    assert_eq!(remedies(&h), [(PERMATCH_REMEDY_RAISE, "timeout=".into())]);
    assert_eq!(mentions(&h), ["permatch_solver_set_timeout: timeout="]);
}

#[test]
fn a_budget_refusal_offers_bytes_that_suffice() {
    let mut h = Handles::with_edges(100, &grid(10, 10));
    ok(permatch_solver_set_memory(Some(&mut h.solver), 100));
    assert_eq!(h.of_graph(permatch_count), Err(PERMATCH_BUDGET));
    let [(PERMATCH_REMEDY_SET, remedy)] = &remedies(&h)[..] else { panic!("{}", h.error()) };
    let bytes = remedy.strip_prefix("memory=").unwrap();
    assert_eq!(mentions(&h), [format!("permatch_solver_set_memory(solver, {bytes}): {remedy}")]);
    ok(permatch_solver_set_memory(Some(&mut h.solver), bytes.parse().unwrap()));
    assert_eq!(h.of_graph(permatch_count).unwrap(), "258584046368");
}

#[test]
fn mentions_are_found_after_names_that_are_not_ascii() {
    let mut h = Handles::with_edges(6, &K33);
    let mut shard = |modulus| {
        let (mut plan, mut text) = (null_mut(), null());
        ok(permatch_solver_set_modulus(Some(&mut h.solver), modulus));
        ok(permatch_plan_graph(Some(&mut h.solver), PERMATCH_QUESTION_COUNT, Some(&h.graph), 1, Some(&mut plan)));
        ok(permatch_run_shard(Some(&mut h.solver), Some(&*unsafe { Box::from_raw(plan) }), 1, Some(&mut text)));
        string(text) + "\0"
    };
    let shards = [shard(5), shard(7)];
    let (texts, names) = (shards.each_ref().map(|text| text.as_ptr().cast()), [c"\xFF".as_ptr(), c"é".as_ptr()]);
    let status = unsafe { permatch_merge(Some(&mut h.solver), 2, texts.as_ptr(), names.as_ptr(), Some(&mut h.result)) };
    assert_eq!((status, remedies(&h)), (PERMATCH_INVALID, vec![]));
    assert_eq!(mentions(&h), ["permatch_solver_set_method: method=", "permatch_solver_set_modulus: modulus="]);
}
