//! Texts and streams.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use permatch_ffi::*;

use crate::handles::*;

fn count(h: &mut Handles, text: &str, options: &CStr) -> Result<String, permatch_status> {
    let (solver, graph) = (Some(&mut *h.solver), Some(&mut *h.graph));
    let status = unsafe { permatch_graph_read(solver, graph, text.len(), text.as_ptr().cast(), options.as_ptr()) };
    h.outcome(status)?;
    h.of_graph(permatch_count)
}

/// Gives a byte at a time, and fails at a `!`.
unsafe extern "C" fn trickle(user: *mut c_void, _: usize, buffer: *mut c_char, size: *mut usize) -> c_int {
    unsafe {
        match (*user.cast::<std::str::Bytes>()).next() {
            Some(b'!') => return 5,
            Some(byte) => (*buffer, *size) = (byte as c_char, 1),
            None => *size = 0,
        }
    }
    0
}

/// The counts of a stream's graphs, and the status that ended it.
fn stream(h: &mut Handles, text: &str) -> (Vec<String>, permatch_status) {
    let (mut bytes, mut reader, mut counts) = (text.bytes(), null_mut(), Vec::new());
    let user = (&raw mut bytes).cast();
    ok(unsafe { permatch_reader_open(Some(&mut h.solver), Some(trickle), user, null(), Some(&mut reader)) });
    let mut reader = unsafe { Box::from_raw(reader) };
    loop {
        match permatch_reader_next_graph(Some(&mut h.solver), Some(&mut reader), Some(&mut h.graph)) {
            PERMATCH_OK => counts.push(h.of_graph(permatch_count).unwrap()),
            status => return (counts, status),
        }
    }
}

#[test]
fn the_message_names_the_option_that_settles_a_text() {
    let mut h = Handles::new();
    for (text, option, options, expected) in [
        ("0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0\n", "--as", c"--as adjacency", "3"),
        ("a b\na b\n", "--repeats", c" --repeats=parallel ", "2"),
        ("a b 0.5\n", "--pattern", c"--pattern --header no", "1"),
        ("1 2\n3 4\n", "--format", c"--format dense", "10"),
    ] {
        assert_eq!(count(&mut h, text, c""), Err(PERMATCH_INVALID));
        assert!(h.error().contains(option), "{}", h.error());
        assert_eq!(count(&mut h, text, options).as_deref(), Ok(expected), "{}", h.error());
    }
    assert_eq!(count(&mut h, "a a\nb b\n", c"--bipartite --extension edges").unwrap(), "1");
    for options in [c"--as", c"--as nothing", c"--header maybe", c"pattern"] {
        assert_eq!(count(&mut h, "C~", options), Err(PERMATCH_INVALID));
    }
}

#[test]
fn a_failed_read_keeps_the_graph_and_notes_follow_the_last_one() {
    let mut h = Handles::with_edges(6, &K33);
    for text in ["", "C~\nC~\n", "p edge 2 2\ne 1 2\n"] {
        assert_eq!((count(&mut h, text, c""), h.edges()), (Err(PERMATCH_INVALID), K33.into()));
    }
    count(&mut h, "p edge 2 2\ne 1 2\ne 2 1\n", c"").unwrap();
    assert!(string(permatch_solver_notes(Some(&h.solver))).contains("direction"));
    count(&mut h, "C~", c"").unwrap();
    assert_eq!(string(permatch_solver_notes(Some(&h.solver))), "");
}

#[test]
fn a_note_names_its_options_and_can_be_had_as_data() {
    let (mut h, text) = (Handles::new(), "% asym unweighted\na b\n");
    assert_eq!(count(&mut h, text, c"").unwrap(), "1");
    let notes = string(permatch_solver_notes(Some(&h.solver)));
    assert!(notes.contains("pass --directed to") && notes.contains("--undirected"), "{notes}");
    assert_eq!([0, 1].map(|note| permatch_solver_recall_note(Some(&mut h.solver), note)), [PERMATCH_OK, PERMATCH_END]);
    assert_eq!((h.error(), permatch_solver_error_line(Some(&h.solver))), (notes, 1));
    assert_eq!(count(&mut h, text, c"--strict"), Err(PERMATCH_INVALID));
    assert_eq!(count(&mut h, text, c"--strict --undirected --index no").unwrap(), "1");
    assert_eq!(count(&mut h, text, c"--strict --directed").unwrap(), "0");
}

#[test]
fn a_graph_has_the_names_of_its_file_until_it_is_replaced() {
    let name = |h: &Handles, vertex, capacity| {
        let mut text = [1 as c_char; 8];
        let status = unsafe { permatch_graph_vertex_name(Some(&h.graph), vertex, capacity, text.as_mut_ptr(), None) };
        if status == PERMATCH_OK { Ok(string(text.as_ptr())) } else { Err(status) }
    };
    let mut h = Handles::new();
    count(&mut h, "<graphml><graph><node id='Ann'/><node id='Bo'/></graph></graphml>", c"").unwrap();
    let expected = [Ok("Bo".into()), Err(PERMATCH_SHORT_BUFFER), Err(PERMATCH_INVALID)];
    assert_eq!([name(&h, 1, 3), name(&h, 0, 3), name(&h, 2, 8)], expected);
    count(&mut h, "p edge 12 0\n", c"").unwrap();
    assert_eq!(name(&h, 11, 8).unwrap(), "12");
    ok(unsafe { permatch_graph_set_edges(Some(&mut h.solver), Some(&mut h.graph), 2, 0, null(), null()) });
    assert_eq!(name(&h, 0, 8), Err(PERMATCH_END));
}

#[test]
fn matrices_and_distributions() {
    let (mut h, text) = (Handles::new(), c"{{1, 2}, {3, 4}}");
    let (solver, matrix) = (Some(&mut *h.solver), Some(&mut *h.matrix));
    ok(unsafe { permatch_matrix_read(solver, matrix, PERMATCH_QUESTION_PERMANENT, 16, text.as_ptr(), null()) });
    assert_eq!(h.of_matrix(permatch_permanent).unwrap(), "10");
    for (text, expected) in [
        ("3 18446744073709551616\n0 1\n", Ok("1 0 0 18446744073709551616".into())),
        ("99999999999 1\n", Err(PERMATCH_LIMIT)),
    ] {
        let (solver, result) = (Some(&mut *h.solver), Some(&mut *h.result));
        let status = unsafe { permatch_result_read(solver, result, text.len(), text.as_ptr().cast(), null()) };
        assert_eq!(h.outcome(status), expected);
    }
}

#[test]
fn a_stream_ends_or_fails_after_its_good_graphs() {
    let mut h = Handles::new();
    for (tail, status) in [("", PERMATCH_END), ("!", PERMATCH_IO), ("C~~~\n", PERMATCH_INVALID)] {
        assert_eq!(
            stream(&mut h, &format!("A_\nC~\nE~~w\n{tail}")),
            (vec!["1".into(), "3".into(), "15".into()], status)
        );
        assert_eq!(h.edges().len(), 15);
    }
    assert!(h.error().contains("line 4"), "{}", h.error());
    ok(permatch_solver_set_timeout(Some(&mut h.solver), f64::MIN_POSITIVE));
    assert_eq!(stream(&mut h, "C~\n"), (vec![], PERMATCH_TIMEOUT));
}
