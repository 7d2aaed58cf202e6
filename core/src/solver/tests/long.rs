//! Threads, cancelling, checkpoints and shards all give the uninterrupted answer.

use alloc::string::{String, ToString};
use alloc::vec;
use core::cell::{Cell, RefCell};

use super::*;
use crate::lanes::Isa;
use crate::{Answer, Error, ErrorKind, Progress, Serial};

fn plain(method: Method, question: Question) -> Answer {
    solver(Serial, |options| options.method = method).solve(question).unwrap()
}

/// A solver that differs with `variety` in everything that an answer must not depend on.
fn machine(method: Method, variety: usize) -> Solver<Threads> {
    let kernels: Vec<_> = Isa::testable().map(Isa::kernel).collect();
    solver(Threads(1 + variety % 2 * 2), |options| {
        (options.method, options.kernel) = (method, kernels[variety % kernels.len()]);
        options.memory = [None, Some(64 << 20), Some(2 << 30)][variety / 2 % 3];
    })
}

/// Cancels at one poll, and records what each poll was told.
#[derive(Default)]
struct Canceller {
    at: Cell<usize>,
    seen: RefCell<Vec<Option<f64>>>,
}

impl Host for Canceller {
    fn poll(&self, progress: Progress) -> Result<()> {
        self.seen.borrow_mut().push(progress.fraction);
        if self.seen.borrow().len() == self.at.get() { Err(Error::new(ErrorKind::Cancelled, "enough")) } else { Ok(()) }
    }
}

#[test]
fn cancelling_at_every_poll_loses_nothing() {
    each_job(|name, method, question| {
        let expected = plain(method, question);
        let mut solver = solver(Canceller::default(), |options| options.method = method);
        let mut attempt = |at, store: &mut History| {
            solver.host().at.set(at);
            let outcome = solver.solve_with_checkpoint(question, store);
            (outcome, solver.host().seen.take())
        };
        let (_, seen) = attempt(0, &mut History::default());
        assert!(seen.is_sorted_by(|a, b| a <= b) && seen.last() == Some(&Some(1.0)), "{name}: {seen:?}");
        // Every poll of the smaller jobs, and a spread of the others.
        for at in (1..=seen.len()).step_by(seen.len().div_ceil(40)) {
            let mut store = History::default();
            match attempt(at, &mut store) {
                (Err(error), seen) => assert_eq!((error.kind(), seen.len()), (ErrorKind::Cancelled, at), "{name}"),
                (Ok(_), seen) => assert!(seen.len() < at, "{name} ignored poll {at}"),
            }
            assert_eq!(attempt(0, &mut store).0.unwrap(), expected, "{name} after poll {at}");
        }
    });
}

#[test]
fn every_checkpoint_resumes_on_any_machine() {
    each_job(|name, method, question| {
        let (expected, mut history) = (plain(method, question), History::default());
        // Planned for eight threads and run on one, so that each piece leaves a checkpoint. With more memory the
        // frontier's threads would share one piece.
        let memory = (method == Method::Frontier).then_some(3 << 20);
        let mut first = solver(Threads(8), |options| (options.method, options.memory) = (method, memory));
        let first = first.solve_with_checkpoint(question, &mut history);
        assert_eq!(first.unwrap(), expected, "{name}");
        history.0.truncate(1);
        machine(method, 0).solve_with_checkpoint(question, &mut history).unwrap();
        assert!(history.0.len() > 3, "{name} has too few pieces");
        for (variety, checkpoint) in history.0.iter().step_by(history.0.len().div_ceil(12)).enumerate() {
            let resumed =
                machine(method, variety).solve_with_checkpoint(question, &mut History(vec![checkpoint.clone()]));
            assert_eq!(resumed.unwrap(), expected, "{name}");
        }
    });
}

fn merged(shards: &[String]) -> Result<Answer> {
    let names: Vec<String> = (1..=shards.len()).map(|number| alloc::format!("file{number}")).collect();
    Solver::new().merge(&names.iter().zip(shards).map(|(name, text)| (&**name, text.as_bytes())).collect::<Vec<_>>())
}

fn shards(method: Method, question: Question, count: u64) -> Vec<String> {
    let splits: Vec<_> =
        (0..count.min(6)).map(|variety| machine(method, variety as usize).split(question, count).unwrap()).collect();
    (0..count as usize)
        .map(|at| machine(method, at).run_shard(&splits[at % splits.len()], at as u64 + 1).unwrap())
        .collect()
}

#[test]
fn shards_from_different_machines_merge_in_any_order() {
    each_job(|name, method, question| {
        let expected = plain(method, question);
        for count in [1, 2, 7] {
            let mut shards = shards(method, question, count);
            shards[0] =
                machine(method, 5).run_shard_with_checkpoint(question, 1, count, &mut History::default()).unwrap();
            Rng::with_seed(count).shuffle(&mut shards);
            assert_eq!(merged(&shards).unwrap(), expected, "{name} in {count}");
            assert_eq!(merged(&[shards.join("\n").replace('\n', "\r\n")]).unwrap(), expected, "{name} in one file");
        }
    });
}

#[test]
fn there_may_be_more_shards_than_pieces() {
    let (square, full) = (board(2, 2, false), Matrix::from_dense(2, 2, &[1, 1, 1, 1]).unwrap());
    for &method in Method::ALL {
        let question = if method == Method::Enumerate { Question::Weights(&full) } else { Question::Count(&square) };
        let plan = machine(method, 0).split(question, 50).unwrap().explain();
        assert!(plan.parts().iter().all(|part| part.pieces < 50), "{plan}");
        assert_eq!(merged(&shards(method, question, 50)).unwrap(), plain(method, question));
    }
}

#[test]
fn missing_repeated_damaged_and_foreign_shards_are_named() {
    let rng = &mut Rng::with_seed(0);
    let (ours, theirs) = (matrix(rng, 12, 12, 1.0, Weights::Signed), matrix(rng, 12, 12, 1.0, Weights::Signed));
    let run = |method, matrix, count| shards(method, Question::Permanent(matrix), count);
    let good = run(Method::Auto, &ours, 7);
    let message = merged(&[
        run(Method::Auto, &theirs, 7).remove(1),
        good[0].clone(),
        good[0].clone(),
        good[2].replace("\nsum", "\nsum 1"),
        good[6].clone(),
        run(Method::Auto, &ours, 5).remove(3),
        run(Method::Hafnian, &ours, 7).remove(4),
    ]);
    let message = message.unwrap_err().to_string();
    for part in [
        "missing 5 of 7: shard 2-6",
        "file1: foreign",
        "file3: repeated",
        "file4: it is damaged",
        "file6: foreign",
        "file7: foreign",
    ] {
        assert!(message.contains(part), "{message}");
    }
    assert_eq!(merged(&[]).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_alone() {
    let (graph, other, mut history) = (board(4, 4, true), board(4, 4, false), History::default());
    Solver::new().solve_with_checkpoint(Question::Count(&graph), &mut history).unwrap();
    let refused = |solver: &mut Solver, question, checkpoint: &[u8]| {
        let mut store = History(vec![checkpoint.to_vec()]);
        assert_eq!(solver.solve_with_checkpoint(question, &mut store).unwrap_err().kind(), ErrorKind::Input);
        assert_eq!(store.0, [checkpoint]);
    };
    let whole = &history.0[0];
    for at in 0..whole.len() - 1 {
        let mut flipped = whole.clone();
        flipped[at] ^= 1 << (at % 8);
        refused(&mut Solver::new(), Question::Count(&graph), &flipped);
        refused(&mut Solver::new(), Question::Count(&graph), &whole[..at]);
    }
    refused(&mut Solver::new(), Question::Count(&other), whole);
    refused(&mut Solver::new(), Question::Cuts(&graph), whole);
    refused(&mut solver(Serial, |options| options.modulus = Some(7)), Question::Count(&graph), whole);
    refused(&mut solver(Serial, |options| options.method = Method::Sieve), Question::Count(&graph), whole);
    assert!(Solver::new().run_shard_with_checkpoint(Question::Count(&graph), 1, 2, &mut history).is_err());
}
