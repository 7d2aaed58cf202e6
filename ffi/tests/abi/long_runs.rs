//! Estimates, progress, cancelling, checkpoints and shards.

use std::ffi::{CString, c_int, c_void};
use std::ptr::{null, null_mut};
use std::thread::{self, ThreadId};

use permatch_ffi::*;

use crate::handles::*;

struct Polls {
    left: usize,
    seen: Vec<(ThreadId, f64)>,
}

unsafe extern "C" fn progress(user: *mut c_void, fraction: f64) -> c_int {
    let polls = unsafe { &mut *user.cast::<Polls>() };
    polls.seen.push((thread::current().id(), fraction));
    c_int::from(polls.seen.len() > polls.left)
}

/// The permanent, cancelled once so many polls have passed.
fn watched(h: &mut Handles, left: usize, interval: f64) -> (Result<String, permatch_status>, Vec<(ThreadId, f64)>) {
    let mut polls = Polls { left, seen: Vec::new() };
    ok(unsafe { permatch_solver_set_progress(Some(&mut h.solver), Some(progress), (&raw mut polls).cast(), interval) });
    let outcome = h.of_matrix(permatch_permanent);
    ok(unsafe { permatch_solver_set_progress(Some(&mut h.solver), None, null_mut(), 0.0) });
    (outcome, polls.seen)
}

fn plan(h: &mut Handles, shards: u64) -> Box<permatch_plan> {
    let mut plan = null_mut();
    ok(permatch_plan_matrix(
        Some(&mut h.solver),
        PERMATCH_QUESTION_PERMANENT,
        Some(&h.matrix),
        shards,
        Some(&mut plan),
    ));
    unsafe { Box::from_raw(plan) }
}

fn shard(h: &mut Handles, plan: &permatch_plan, index: u64) -> Result<CString, permatch_status> {
    let mut text = null();
    let status = permatch_run_shard(Some(&mut h.solver), Some(plan), index, Some(&mut text));
    if status == PERMATCH_OK { Ok(CString::new(string(text)).unwrap()) } else { Err(status) }
}

fn merge(h: &mut Handles, shards: &[CString]) -> Result<String, permatch_status> {
    let texts: Vec<_> = shards.iter().map(|shard| shard.as_ptr()).collect();
    let status =
        unsafe { permatch_merge(Some(&mut h.solver), texts.len(), texts.as_ptr(), null(), Some(&mut h.result)) };
    h.outcome(status)
}

#[test]
fn a_long_job_is_estimated_refused_and_timed_out() {
    let mut h = Handles::with_random_matrix(36);
    let plan = plan(&mut h, 0);
    assert!(permatch_plan_seconds(Some(&plan)) > 1.0 && permatch_plan_memory(Some(&plan)) > 0);
    assert!(string(permatch_plan_text(Some(&plan))).contains("estimate"));
    assert_eq!(shard(&mut h, &plan, 1), Err(PERMATCH_INVALID));
    ok(permatch_solver_set_max_estimate(Some(&mut h.solver), 1.0));
    assert_eq!(h.of_matrix(permatch_permanent), Err(PERMATCH_LIMIT));
    ok(permatch_solver_set_max_estimate(Some(&mut h.solver), f64::INFINITY));
    ok(permatch_solver_set_timeout(Some(&mut h.solver), 0.02));
    assert_eq!(h.of_matrix(permatch_permanent), Err(PERMATCH_TIMEOUT));
    ok(permatch_solver_set_timeout(Some(&mut h.solver), f64::INFINITY));
    assert_eq!(watched(&mut h, 2, 0.001).0, Err(PERMATCH_CANCELLED));
}

#[test]
fn progress_is_told_on_the_calling_thread() {
    let mut h = Handles::with_random_matrix(36);
    ok(permatch_solver_set_threads(Some(&mut h.solver), 3));
    let (outcome, seen) = watched(&mut h, 12, 0.0);
    assert_eq!(outcome, Err(PERMATCH_CANCELLED));
    assert!(seen.iter().all(|&(thread, share)| thread == thread::current().id() && (-1.0..=1.0).contains(&share)));
    assert_eq!(watched(&mut Handles::with_random_matrix(18), 0, 3600.0).1, []);
}

#[test]
fn a_job_cancelled_at_any_poll_resumes_from_its_checkpoint() {
    let (mut h, folder) = (Handles::with_random_matrix(19), tempfile::tempdir().unwrap());
    let expected = h.of_matrix(permatch_permanent);
    for left in 0.. {
        let path = CString::new(folder.path().join(left.to_string()).to_str().unwrap()).unwrap();
        ok(unsafe { permatch_solver_set_checkpoint(Some(&mut h.solver), path.as_ptr(), 60.0) });
        let outcome = watched(&mut h, left, 0.0).0;
        assert_eq!(h.of_matrix(permatch_permanent), expected);
        if outcome != Err(PERMATCH_CANCELLED) {
            assert!(outcome == expected && left > 0);
            break;
        }
    }
    let other = unsafe { permatch_permanent_dense(Some(&mut h.solver), 1, 1, &5, Some(&mut h.result)) };
    assert_eq!(other, PERMATCH_INVALID, "the checkpoint belongs to another job");
}

#[test]
fn shards_from_several_threads_merge_in_any_order() {
    let mut h = Handles::with_random_matrix(19);
    let expected = h.of_matrix(permatch_permanent);
    for count in [1, 2, 7] {
        let plan = &*plan(&mut h, count);
        let shards: Vec<_> = thread::scope(|scope| {
            let runs: Vec<_> = (1..=count).map(|i| scope.spawn(move || shard(&mut Handles::new(), plan, i))).collect();
            runs.into_iter().rev().map(|run| run.join().unwrap().unwrap()).collect()
        });
        assert_eq!(merge(&mut h, &shards), expected);
        assert_eq!(merge(&mut h, &shards[1..]), Err(PERMATCH_INVALID));
        assert_eq!(merge(&mut h, &[&shards[..], &[c"damaged".into()]].concat()), Err(PERMATCH_INVALID));
        assert!(h.error().contains(&format!("shards[{count}]")), "{}", h.error());
        assert_eq!([0, count + 1].map(|index| shard(&mut h, plan, index)), [const { Err(PERMATCH_INVALID) }; 2]);
    }
}

#[test]
fn a_shard_is_the_same_with_a_checkpoint_and_needs_the_options_of_its_plan() {
    let (mut h, folder) = (Handles::with_random_matrix(19), tempfile::tempdir().unwrap());
    let (plan, path) = (plan(&mut h, 3), folder.path().join("shard"));
    let (plain, name) = (shard(&mut h, &plan, 2).unwrap(), CString::new(path.to_str().unwrap()).unwrap());
    ok(unsafe { permatch_solver_set_checkpoint(Some(&mut h.solver), name.as_ptr(), 0.0) });
    assert_eq!((shard(&mut h, &plan, 2), path.exists()), (Ok(plain), true));
    ok(permatch_solver_set_modulus(Some(&mut h.solver), 7));
    assert_eq!(shard(&mut h, &plan, 2), Err(PERMATCH_INVALID));
}

#[test]
fn the_best_estimate_is_known_only_to_the_callback_of_a_search() {
    unsafe extern "C" fn note(user: *mut c_void, _: f64) -> c_int {
        unsafe { *user.cast::<f64>() = permatch_best_estimate() };
        c_int::from(permatch_best_estimate() > 0.0)
    }
    let (mut h, mut best) = (Handles::new(), -1.0);
    let entries: Vec<i64> = (0..90 * 90).map(|k| i64::from([0, 1, 7, 31].contains(&((k / 90 + k) % 90)))).collect();
    h.set_dense(90, 90, &entries);
    ok(unsafe { permatch_solver_set_progress(Some(&mut h.solver), Some(note), (&raw mut best).cast(), 0.0) });
    assert_eq!(h.of_matrix(permatch_permanent), Err(PERMATCH_CANCELLED));
    assert!(best > 0.0 && permatch_best_estimate() == -1.0);
}
