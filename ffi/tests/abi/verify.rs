//! Results that are checked as they are computed, and afterwards.

use std::ffi::CString;
use std::ptr::null;

use permatch_ffi::*;

use crate::handles::*;

/// A sound file but for its value, which is 1 too high for [[1, 2], [3, 4]].
const WRONG: &str = "permatch checkpoint 1
input 122526c4be0a72310840c
plan 272e87f84d1d11f622c77
answer number
known b
checksum 36a72e9921b97015
";

/// The modulus, the kernel and the methods.
fn verification(h: &Handles) -> Result<(u64, permatch_kernel, u64), permatch_status> {
    let (mut modulus, mut kernel, mut methods) = (0, 0, 0);
    match permatch_solver_verification(Some(&h.solver), Some(&mut modulus), Some(&mut kernel), Some(&mut methods)) {
        PERMATCH_OK => Ok((modulus, kernel, methods)),
        status => Err(status),
    }
}

fn set_decimal(h: &mut Handles, text: &str) -> Result<String, permatch_status> {
    let (solver, result) = (Some(&mut *h.solver), Some(&mut *h.result));
    let status = unsafe { permatch_result_set_decimal(solver, result, text.len(), text.as_ptr().cast()) };
    h.outcome(status)
}

fn verify_graph(h: &mut Handles, question: permatch_question) -> permatch_status {
    permatch_verify_graph(Some(&mut h.solver), question, Some(&h.graph), Some(&h.result))
}

fn verify_permanent(h: &mut Handles) -> permatch_status {
    permatch_verify_matrix(Some(&mut h.solver), PERMATCH_QUESTION_PERMANENT, Some(&h.matrix), Some(&h.result))
}

#[test]
fn each_check_has_a_fresh_prime_and_says_how_it_went() {
    let mut h = Handles::with_random_matrix(7);
    ok(permatch_solver_set_method(Some(&mut h.solver), PERMATCH_METHOD_SIEVE));
    ok(permatch_solver_set_kernel(Some(&mut h.solver), PERMATCH_KERNEL_PORTABLE));
    let expected = h.of_matrix(permatch_permanent);
    assert_eq!(verification(&h), Err(PERMATCH_END));
    ok(permatch_solver_set_verify(Some(&mut h.solver), -1));
    let [first, second] = [(); 2].map(|()| {
        assert_eq!(h.of_matrix(permatch_permanent), expected);
        verification(&h).unwrap()
    });
    assert!(first.0 != second.0 && first.0 >> 49 == 1);
    assert_eq!(first.1, PERMATCH_KERNEL_PORTABLE);
    assert!(first.2 != 0 && first.2 & (1 << PERMATCH_METHOD_SIEVE | 1 << PERMATCH_METHOD_AUTO) == 0);

    ok(permatch_solver_set_modulus(Some(&mut h.solver), 1000));
    ok(unsafe { permatch_permanent_dense(Some(&mut h.solver), 2, 2, [1, 2, 3, 4].as_ptr(), Some(&mut h.result)) });
    assert_eq!(verification(&h).unwrap().0, 1000);
    assert_eq!(permatch_solver_verification(Some(&h.solver), None, Some(&mut 0), Some(&mut 0)), PERMATCH_INVALID);
    ok(permatch_solver_set_verify(Some(&mut h.solver), 0));
    assert_eq!((h.of_matrix(permatch_permanent).is_ok(), verification(&h)), (true, Err(PERMATCH_END)));
}

#[test]
fn a_given_number_passes_only_if_it_is_right() {
    let mut h = Handles::new();
    h.set_dense(2, 2, &[i64::MIN, 0, 0, 4]);
    assert_eq!(set_decimal(&mut h, " -36893488147419103232\n").unwrap(), "-36893488147419103232");
    ok(verify_permanent(&mut h));
    assert!(verification(&h).is_ok());
    for wrong in ["36893488147419103232", "-36893488147419103233", "0"] {
        set_decimal(&mut h, wrong).unwrap();
        assert_eq!((verify_permanent(&mut h), verification(&h)), (PERMATCH_MISMATCH, Err(PERMATCH_END)));
        assert!(h.error().contains("fails its check"));
    }
    for bad in ["", "-", "--1", "1_0", "1 0", "1,0", "1/0", "1e", "1\0"] {
        assert_eq!((set_decimal(&mut h, bad), &*h.integers()), (Err(PERMATCH_INVALID), "0"), "{bad:?}");
    }
}

#[test]
fn a_given_distribution_passes_only_if_it_is_right_and_a_mix_up_is_no_mismatch() {
    let mut h = Handles::with_edges(6, &K33);
    assert_eq!(verify_graph(&mut h, PERMATCH_QUESTION_CYCLE_WEIGHTS), PERMATCH_INVALID);
    for (text, status) in [("0 1\n4 9\n6 6\n", PERMATCH_OK), ("0 1\n4 6\n6 9\n", PERMATCH_MISMATCH)] {
        let (solver, result) = (Some(&mut *h.solver), Some(&mut *h.result));
        ok(unsafe { permatch_result_read(solver, result, text.len(), text.as_ptr().cast(), null()) });
        assert_eq!(verify_graph(&mut h, PERMATCH_QUESTION_CYCLE_WEIGHTS), status);
    }
    assert_eq!(verify_graph(&mut h, PERMATCH_QUESTION_COUNT), PERMATCH_INVALID);
    set_decimal(&mut h, "6").unwrap();
    ok(verify_graph(&mut h, PERMATCH_QUESTION_COUNT));
    for question in [PERMATCH_QUESTION_CUT_WEIGHTS, PERMATCH_QUESTION_PERMANENT, 0] {
        assert_eq!(verify_graph(&mut h, question), PERMATCH_INVALID);
    }
}

#[test]
fn a_wrong_sum_in_a_checkpoint_gives_no_result() {
    let (mut h, folder) = (Handles::new(), tempfile::tempdir().unwrap());
    let path = folder.path().join("saved");
    let name = CString::new(path.to_str().unwrap()).unwrap();
    ok(unsafe { permatch_solver_set_checkpoint(Some(&mut h.solver), name.as_ptr(), 60.0) });
    h.set_dense(2, 2, &[1, 2, 3, 4]);
    std::fs::write(&path, WRONG).unwrap();
    assert_eq!(h.of_matrix(permatch_permanent).unwrap(), "11");
    set_decimal(&mut h, "5").unwrap();
    ok(permatch_solver_set_verify(Some(&mut h.solver), 1));
    assert_eq!((h.of_matrix(permatch_permanent), &*h.integers()), (Err(PERMATCH_MISMATCH), "5"));
}
