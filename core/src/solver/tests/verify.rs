//! A check passes right answers, catches wrong ones, and keeps apart from the first computation.

use alloc::string::{String, ToString};
use alloc::{format, vec};
use core::cell::{Cell, RefCell};

use super::*;
use crate::arith::primes::is_prime;
use crate::verify::Provenance;
use crate::{Answer, BigInt, BigUint, Error, ErrorKind, Kernel, Progress, Remedy, Serial, Setting};

fn verifying<H: Host>(host: H, method: Method) -> Solver<H> {
    solver(host, |options| (options.method, options.verify) = (method, true))
}

fn assert_mismatch<T>(outcome: Result<T>, what: &str) {
    assert_eq!(outcome.err().map(|error| error.kind()), Some(ErrorKind::Mismatch), "{what}");
}

fn dense(order: usize) -> Matrix {
    matrix(&mut Rng::with_seed(0), order, order, 1.0, Weights::Signed)
}

#[test]
fn every_job_passes_and_is_reported() {
    each_job(|name, method, question| {
        let mut plain = solver(Serial, |options| options.method = method);
        let expected = plain.solve(question).unwrap();
        assert!(plain.report().verification.is_none());
        let mut solver = verifying(Threads(2), method);
        assert_eq!(solver.solve(question).unwrap(), expected, "{name}");
        let (report, check) = (solver.report(), solver.report().verification.unwrap());
        assert!(report.methods().eq(plain.report().methods()) && check.methods().count() > 0, "{name}");
        assert!(is_prime(check.modulus) && check.modulus.ilog2() == 49, "{name}");
        // Only the listing of a code has neither another method nor other multipliers.
        if method == Method::Enumerate && Kernel::Avx2.is_available() {
            assert_eq!(check.kernel, Kernel::Portable);
        }
    });
}

#[test]
fn another_method_is_taken_where_it_is_affordable() {
    let (grid, torus, small) = (board(8, 8, false), board(4, 4, true), dense(12));
    for (method, question) in [
        (Method::Planar, Question::Count(&grid)),
        (Method::Frontier, Question::Count(&grid)),
        (Method::Hafnian, Question::Count(&torus)),
        (Method::Sieve, Question::Permanent(&small)),
        (Method::Auto, Question::Permanent(&small)),
        (Method::Auto, Question::Cycles(&torus)),
        (Method::Cutspace, Question::Cuts(&torus)),
    ] {
        let mut solver = verifying(Serial, method);
        solver.solve(question).unwrap();
        let (first, second): (Vec<_>, Vec<_>) =
            (solver.report().methods().collect(), solver.report().verification.unwrap().methods().collect());
        assert!(first.len() == 1 && second.len() == 1 && first != second, "{first:?}, then {second:?}");
    }
}

#[test]
fn dense_inputs_are_checked_in_a_few_times_their_own_estimate() {
    let rng = &mut Rng::with_seed(0);
    let [square, wide] = [27, 25].map(|rows| matrix(rng, rows, 27, 0.5, Weights::Unit));
    let pairs = (0..36).flat_map(|u| (0..u).map(move |v| (u, v))).filter(|_| rng.bool());
    let graph = Graph::from_edges(36, pairs.collect::<Vec<_>>()).unwrap();
    for question in [Question::Permanent(&square), Question::Permanent(&wide), Question::Count(&graph)] {
        let seconds = Solver::new().explain(question).unwrap().seconds();
        let mut brisk = solver(Serial, |options| (options.verify, options.max_estimate) = (true, 7.0 * seconds));
        brisk.solve(question).unwrap();
    }
}

#[test]
fn what_the_reductions_settled_is_counted_without_them() {
    let cells = (0..18).flat_map(|row| (row..18).map(move |column| (row, column, (2 + row * column % 7) as i64)));
    let (triangular, mut solver) = (Matrix::from_entries(18, 18, cells).unwrap(), verifying(Serial, Method::Auto));
    solver.permanent(&triangular).unwrap();
    assert_eq!((solver.report().methods().count(), solver.report().verification.unwrap().methods().count()), (0, 1));
}

#[test]
fn the_shortcuts_are_checked_too() {
    let mut solver = verifying(Serial, Method::Auto);
    assert_eq!(solver.permanent_dense(2, 2, &[1, 2, 3, 4]).unwrap(), 10.into());
    assert!(solver.report().verification.is_some());
    assert_eq!(solver.count(&board(4, 4, false)).unwrap(), 36.into());
    assert!(solver.report().verification.unwrap().methods().all(|method| method != Method::Frontier));
    solver.set_options(Options::default()).unwrap();
    solver.permanent_dense(2, 2, &[1, 2, 3, 4]).unwrap();
    assert!(solver.report().verification.is_none());
}

#[test]
fn wrong_numbers_are_caught() {
    let (matrix, mut solver) = (dense(14), Solver::new());
    let question = Question::Permanent(&matrix);
    let right = solver.permanent(&matrix).unwrap();
    solver.verify(question, &Answer::Number(right.clone())).unwrap();
    let prime = solver.report().verification.unwrap().modulus;
    let word = BigInt::from(1) << 64u8;
    for wrong in [-&right, &right + 1, &right * 2, &right + &word, &right - &word * &word, &right + prime, 0.into()] {
        assert_mismatch(solver.verify(question, &Answer::Number(wrong.clone())), &wrong.to_string());
        assert!(solver.report().verification.is_none());
    }
    assert_mismatch(solver.verify(question, &Answer::Distribution(vec![right.magnitude().clone()])), "the wrong kind");
}

#[test]
fn each_entry_of_a_distribution_counts() {
    let (graph, generator) = (board(3, 3, true), matrix(&mut Rng::with_seed(0), 5, 12, 0.5, Weights::Unit));
    let hamming = [1u8, 0, 0, 7, 7, 0, 0, 1].map(BigUint::from);
    let questions = [
        Question::Cuts(&graph),
        Question::Partitions(&graph),
        Question::Cycles(&graph),
        Question::Weights(&generator),
        Question::DualWeights(&generator),
        Question::MacWilliams(&hamming, 7),
    ];
    for (question, modulus) in questions.into_iter().flat_map(|each| [(each, None), (each, Some(6))]) {
        let mut solver = solver(Serial, |options| options.modulus = modulus);
        let Answer::Distribution(right) = solver.solve(question).unwrap() else { panic!("not a distribution") };
        let mut verify = |counts| solver.verify(question, &Answer::Distribution(counts));
        verify(right[..=right.iter().rposition(|count| *count != BigUint::ZERO).unwrap()].to_vec()).unwrap();
        for weight in 0..=right.len() {
            let mut wrong = [&right[..], &[BigUint::ZERO]].concat();
            wrong[weight] = modulus.map_or(&wrong[weight] + (1u128 << 64), |m| (&wrong[weight] + 3u8) % m);
            assert_mismatch(verify(wrong), &format!("weight {weight} of {question:?} modulo {modulus:?}"));
        }
        assert_mismatch(verify([&[BigUint::ZERO], &right[..]].concat()), "shifted");
    }
}

#[test]
fn a_residue_must_be_the_least() {
    let (graph, mut solver) = (board(4, 4, false), solver(Serial, |options| options.modulus = Some(10)));
    solver.verify(Question::Count(&graph), &Answer::Number(6.into())).unwrap();
    assert_eq!(solver.report().verification.unwrap().modulus, 10);
    for wrong in [36, -4, 5] {
        assert_mismatch(solver.verify(Question::Count(&graph), &Answer::Number(wrong.into())), "modulo 10");
    }
}

#[test]
fn a_residue_that_no_other_multiplier_takes_is_checked_through_the_exact_number() {
    let grid = reweighted(&mut Rng::with_seed(0), &board(40, 40, false));
    let mut solver = solver(Watcher::default(), |options| {
        (options.modulus, options.verify, options.max_estimate) = (Some(1000), true, 2.0);
    });
    let residue = solver.count(&grid).unwrap();
    assert!(solver.host().seen.borrow().is_sorted_by(|a, b| a <= b));
    assert!(solver.report().methods().eq([Method::Planar]) && is_prime(solver.report().verification.unwrap().modulus));
    assert_eq!(residue, (Solver::new().count(&grid).unwrap() % 1000 + 1000) % 1000);
    assert_mismatch(solver.verify(Question::Count(&grid), &Answer::Number((residue + 1) % 1000)), "modulo 1000");
}

#[test]
fn a_distribution_that_was_swept_in_digits_is_checked_under_a_modulus() {
    let (grid, mut solver) = (board(12, 12, false), solver(Serial, |options| options.modulus = Some(1000)));
    let answer = solver.solve(Question::Cuts(&grid)).unwrap();
    let provenance = Provenance { multipliers: vec![crate::arith::Multipliers::DIGITS], ..Provenance::default() };
    solver.call(|call| call.check(Question::Cuts(&grid), &answer, &provenance, 0.0)).unwrap();
    assert!(solver.report().verification.unwrap().methods().eq([Method::Frontier]));
}

/// A record with the last digit of its first sum changed, and its checksum repaired.
fn tampered(record: &str) -> String {
    let sum = record.find("\nsum ").unwrap() + 1;
    let last = sum + record[sum..].find('\n').unwrap() - 1;
    let digit = if record[last..].starts_with('1') { 2 } else { 1 };
    let body = format!("{}{digit}{}", &record[..last], &record[last + 1..record.find("checksum").unwrap()]);
    format!("{body}checksum {:016x}\n", crc::Crc::<u64>::new(&crc::CRC_64_XZ).checksum(body.as_bytes()))
}

#[test]
fn a_tampered_checkpoint_or_shard_is_caught() {
    let mut caught = 0;
    each_job(|name, method, question| {
        let (mut plain, mut history) = (solver(Serial, |options| options.method = method), History::default());
        let right = plain.solve_with_checkpoint(question, &mut history).unwrap();
        let forged = || History(vec![tampered(str::from_utf8(history.0.last().unwrap()).unwrap()).into_bytes()]);
        // Some sums fail a test of divisibility first.
        match plain.solve_with_checkpoint(question, &mut forged()) {
            Ok(answer) if answer == right => {}
            Ok(_) => {
                assert_mismatch(verifying(Serial, method).solve_with_checkpoint(question, &mut forged()), name);
                caught += 1;
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::Internal, "{name}: {error}"),
        }

        let split = plain.split(question, 2).unwrap();
        let [one, two] = [1, 2].map(|index| plain.run_shard(&split, index).unwrap());
        let merged = plain.merge(&[("one", one.as_bytes()), ("two", two.as_bytes())]).unwrap();
        plain.verify(question, &merged).unwrap();
        if let Ok(wrong) = plain.merge(&[("one", one.as_bytes()), ("two", tampered(&two).as_bytes())])
            && wrong != right
        {
            assert_mismatch(plain.verify(question, &wrong), name);
            caught += 1;
        }
    });
    assert!(caught >= 10, "only {caught} forgeries gave an answer");
}

/// Stops the work at one poll, with an error like a planner's refusal, and records what each poll was told.
#[derive(Default)]
struct Watcher {
    seed: u64,
    at: Cell<usize>,
    seen: RefCell<Vec<Option<f64>>>,
}

const STOP: Error = Error::new(ErrorKind::Limit, "enough");

impl Host for Watcher {
    fn seed(&self) -> u64 {
        self.seed
    }

    fn poll(&self, progress: Progress) -> Result<()> {
        self.seen.borrow_mut().push(progress.fraction);
        if self.seen.borrow().len() == self.at.get() { Err(STOP) } else { Ok(()) }
    }
}

#[test]
fn the_prime_depends_on_the_seed_and_the_question() {
    let prime = |seed, order| {
        let mut solver = verifying(Watcher { seed, ..Watcher::default() }, Method::Auto);
        solver.permanent(&dense(order)).unwrap();
        solver.report().verification.unwrap().modulus
    };
    assert!(prime(0, 5) == prime(0, 5) && prime(0, 5) != prime(1, 5) && prime(0, 5) != prime(0, 6));
}

#[test]
fn a_check_shows_progress_and_stops_at_any_poll() {
    let (graph, mut solver) = (cubic(&mut Rng::with_seed(0), 110), verifying(Watcher::default(), Method::Auto));
    solver.count(&graph).unwrap();
    let seen = solver.host().seen.take();
    assert!(seen.is_sorted_by(|a, b| a <= b) && seen.last() == Some(&Some(1.0)), "{seen:?}");
    assert!(seen.iter().filter(|&&fraction| fraction >= Some(0.5)).count() > 3, "{seen:?}");
    for at in (1..=seen.len()).step_by(seen.len().div_ceil(30)) {
        solver.host().at.set(at);
        assert_eq!((solver.count(&graph), solver.host().seen.take().len()), (Err(STOP), at));
    }
}

#[test]
fn parts_that_used_every_multiplier_between_them_are_checked_in_turns() {
    use crate::arith::Multipliers as M;
    let multipliers = vec![M::LIMBS, M::DIGITS, M::MONTGOMERY, M::REALS, M::SHOUP, M::DIVISION];
    let (provenance, graph) = (Provenance { multipliers, ..Provenance::default() }, cubic(&mut Rng::with_seed(0), 60));
    let mut solver = Solver::with_host(Watcher::default());
    let right = solver.count(&graph).unwrap();
    let mut check = |number| {
        solver.host().seen.take();
        let outcome =
            solver.call(|call| call.check(Question::Count(&graph), &Answer::Number(number), &provenance, 0.0));
        assert!(solver.host().seen.borrow().is_sorted_by(|a, b| a <= b));
        outcome
    };
    assert_mismatch(check(&right + 1), "one too many");
    check(right).unwrap();
}

#[test]
fn a_check_over_the_limit_says_so_and_leaves_the_checkpoint() {
    let (matrix, mut history) = (dense(20), History::default());
    let question = Question::Permanent(&matrix);
    let right = Solver::new().solve_with_checkpoint(question, &mut history).unwrap();
    let finished = history.0.last().cloned();
    let mut hasty = solver(Serial, |options| (options.verify, options.max_estimate) = (true, 1e-5));
    let refusal = hasty.solve_with_checkpoint(question, &mut history).unwrap_err();
    assert_eq!((refusal.kind(), refusal.remedies()[0].setting()), (ErrorKind::Limit, Setting::MaxEstimate));
    assert!(refusal.to_string().starts_with("the check"), "{refusal}");
    assert_eq!(history.0.last().cloned(), finished);
    assert_eq!(verifying(Serial, Method::Auto).solve_with_checkpoint(question, &mut history).unwrap(), right);
}

#[test]
fn a_long_run_is_refused_at_once_if_its_check_would_be() {
    if !Kernel::Avx2.is_available() {
        return std::eprintln!("skipped: this CPU has one kernel, so the check costs what the count does");
    }
    struct NoRunning;
    impl Host for NoRunning {
        fn poll(&self, progress: Progress) -> Result<()> {
            assert!(progress.fraction.is_none(), "the run has started");
            Ok(())
        }
    }
    let generator = matrix(&mut Rng::with_seed(0), 42, 100, 0.5, Weights::Unit);
    let seconds = Solver::new().explain(Question::Weights(&generator)).unwrap().seconds();
    let mut solver = solver(NoRunning, |options| (options.verify, options.max_estimate) = (true, 1.01 * seconds));
    let refusal = solver.solve(Question::Weights(&generator)).unwrap_err();
    assert!(refusal.to_string().starts_with("the check"), "{refusal}");
    assert_eq!(refusal.remedies(), [Remedy::Raise(Setting::MaxEstimate)]);
}

#[test]
fn large_sparse_inputs_are_checked_in_little_time_and_memory() {
    let mut brisk = solver(Serial, |options| (options.verify, options.max_estimate) = (true, 20.0));
    assert_eq!(brisk.count(&board(1, 20_000, false)).unwrap(), 1.into());
    let squares = (0..8000).map(|v| (v, v & !3 | (v + 1) & 3));
    assert_eq!(brisk.count(&Graph::from_edges(8000, squares).unwrap()).unwrap(), BigInt::from(1) << 2000);

    let mut tight = solver(Serial, |options| (options.verify, options.memory) = (true, Some(1 << 16)));
    let graph = Graph::from_edges(Graph::MAX_VERTICES, [(0, 999_999_999)]).unwrap();
    assert_eq!(tight.count(&graph).unwrap(), 0.into());
    assert_eq!(tight.cut_weights(&graph).unwrap(), [1u8.into(), 1u8.into()]);
    let wide = Matrix::from_entries(1, 900_000_000, [(0, 5, 2), (0, 800_000_000, 3)]).unwrap();
    assert_eq!(tight.permanent(&wide).unwrap(), 5.into());
}

#[test]
fn a_bad_question_is_refused_in_its_own_labels() {
    let lopsided = Matrix::from_entries(9, 9, [(0, 1, 2)]).unwrap();
    let refusal = Solver::new().verify(Question::Hafnian(&lopsided), &Answer::Number(0.into())).unwrap_err();
    assert_eq!(refusal, Solver::new().hafnian(&lopsided).unwrap_err());
}
