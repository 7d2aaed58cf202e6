//! What `explain` says is what `solve` does, in this machine's time.

use alloc::string::ToString;
use core::cell::{Cell, RefCell};

use super::*;
use crate::testing::seeded;
use crate::{Answer, BigUint, ErrorKind, Progress, Serial};

#[test]
fn explain_names_the_methods_that_run() {
    let rng = &mut Rng::with_seed(0);
    let squares = (0..40).map(|v| (v, v & !3 | (v + 1) & 3));
    let graphs = [
        board(8, 8, false),
        board(8, 8, true),
        board(30, 30, false),
        cubic(rng, 100),
        Graph::from_edges(40, squares).unwrap(),
    ];
    let matrices = [3, 12, 20].map(|order| matrix(rng, order, order, 0.7, Weights::Signed));
    for question in graphs.iter().map(Question::Count).chain(matrices.iter().map(Question::Permanent)) {
        let mut solver = Solver::new();
        let mut planned: Vec<_> = solver.explain(question).unwrap().parts().iter().map(|part| part.method).collect();
        planned.dedup();
        solver.solve(question).unwrap();
        assert_eq!(planned, solver.report().methods().collect::<Vec<_>>());
    }
}

/// The time in a text, after these words.
fn time_after(text: &str, words: &str) -> Vec<alloc::string::String> {
    text.split_once(words).unwrap().1.split(' ').take(2).map(ToString::to_string).collect()
}

#[test]
fn a_refusal_has_the_estimate_that_explain_gives() {
    let rng = &mut Rng::with_seed(0);
    let (dense, torus, wide) =
        (matrix(rng, 60, 60, 0.5, Weights::Unit), board(18, 18, true), random_graph(rng, 300, 0.1, Weights::Unit));
    for (question, has_pieces) in
        [(Question::Permanent(&dense), true), (Question::Count(&torus), true), (Question::Count(&wide), false)]
    {
        let mut solver = solver(Serial, |options| options.max_estimate = 0.1);
        let (plan, refusal) = (solver.explain(question).unwrap(), solver.solve(question).unwrap_err());
        assert_eq!((refusal.kind(), plan.parts()[0].pieces > 0), (ErrorKind::Limit, has_pieces));
        assert_eq!(time_after(&plan.to_string(), "estimate: "), time_after(&refusal.to_string(), "estimate is "));
    }
}

/// Its clock moves on by so many seconds whenever it is read. It lets nothing run.
struct Ticking {
    tick: f64,
    now: Cell<f64>,
}

impl Host for Ticking {
    fn clock(&self) -> Option<f64> {
        Some(self.now.replace(self.now.get() + self.tick))
    }

    fn poll(&self, progress: Progress) -> Result<()> {
        progress.fraction.map_or(Ok(()), |_| Err(crate::Error::new(ErrorKind::Cancelled, "started")))
    }
}

#[test]
fn long_estimates_follow_the_clock_and_plans_do_not() {
    let rng = &mut Rng::with_seed(0);
    let (long, short) = (random_graph(rng, 52, 0.5, Weights::Unit), random_graph(rng, 30, 0.5, Weights::Unit));
    let with = |tick, max_estimate| {
        solver(Ticking { tick, now: Cell::new(0.0) }, |options| options.max_estimate = max_estimate)
    };
    let part = |tick, graph| with(tick, 1e5).explain(Question::Count(graph)).unwrap().parts()[0];
    let reference = Solver::new().explain(Question::Count(&long)).unwrap().parts()[0];
    let [slow, slower, broken] = [0.02, 0.04, f64::NAN].map(|tick| part(tick, &long));
    assert!(slow.seconds > 2.0 * reference.seconds && (slower.seconds / slow.seconds - 2.0).abs() < 1e-9);
    assert_eq!((broken.seconds, slower.method, slower.pieces), (reference.seconds, reference.method, reference.pieces));
    assert_eq!(part(0.02, &short).seconds, part(0.04, &short).seconds);
    let outcomes = [0.02, 0.04].map(|tick| with(tick, 1.5 * slow.seconds).count(&long).unwrap_err().kind());
    assert_eq!(outcomes, [ErrorKind::Cancelled, ErrorKind::Limit]);
}

#[test]
fn a_long_search_tells_its_best_estimate() {
    struct Listening(RefCell<Vec<f64>>);
    impl Host for Listening {
        fn poll(&self, progress: Progress) -> Result<()> {
            self.0.borrow_mut().extend(progress.estimate);
            Ok(())
        }
    }
    let mut solver = Solver::with_host(Listening(RefCell::default()));
    let plan = solver.explain(Question::Count(&cubic(&mut Rng::with_seed(1), 200))).unwrap();
    let told = solver.host().0.take();
    assert!(told.is_sorted_by(|a, b| a >= b) && told[0] > told[told.len() - 1]);
    assert!((0.1..10.0).contains(&(told[told.len() - 1] / plan.seconds())));
}

#[test]
fn a_direct_sum_is_split_however_its_generator_is_mixed() {
    for mut rng in seeded(60) {
        let (mut rows, mut length) = (Vec::new(), rng.usize(0..3));
        while rows.len() < 14 {
            let width = rng.usize(2..8);
            rows.extend((0..rng.usize(2..6)).map(|_| rng.u64(..1 << width) << length));
            length += width;
        }
        for _ in 0..60 {
            let (to, from) = (rng.usize(..rows.len()), rng.usize(..rows.len()));
            rows[to] ^= if to == from { 0 } else { rows[from] };
        }
        let mut places: Vec<usize> = (0..length.max(13)).collect();
        rng.shuffle(&mut places);
        let ones = rows.iter().enumerate().flat_map(|(row, &word)| {
            places.iter().zip(0..64).map(move |(&place, bit)| (row, place, (word >> bit & 1) as i64))
        });
        let generator = Matrix::from_entries(rows.len(), places.len(), ones).unwrap();
        assert!(Solver::new().explain(Question::Weights(&generator)).unwrap().to_string().contains("direct summands"));
        for question in [Question::Weights(&generator), Question::DualWeights(&generator)] {
            let whole = solver(Serial, |options| options.method = Method::Enumerate).solve(question).unwrap();
            assert_eq!(solver(Serial, |options| options.verify = true).solve(question).unwrap(), whole);
        }
    }
    // 2^100 words: the repetition code of length 2, a hundred times over.
    let pairs = Matrix::from_entries(100, 200, (0..200).map(|place| (place / 2, place, 1))).unwrap();
    let Answer::Distribution(counts) = Solver::new().solve(Question::Weights(&pairs)).unwrap() else { panic!() };
    assert_eq!(counts[..5], [1u32, 0, 100, 0, 4950].map(BigUint::from));
}

#[test]
fn a_direct_sum_with_few_words_and_long_distributions_is_left_whole() {
    let identity = Matrix::from_entries(1000, 1000, (0..1000).map(|place| (place, place, 1))).unwrap();
    let repeats = Matrix::from_entries(14, 2800, (0..2800).map(|place| (place % 14, place, 1))).unwrap();
    for question in [Question::Weights(&identity), Question::DualWeights(&repeats)] {
        assert_eq!(Solver::new().explain(question).unwrap().parts().len(), 1);
    }
}

#[test]
fn a_sparse_generator_needs_no_room_for_a_dense_one() {
    // Each column but the first 16 is the sum of those, so the systematic generator is all ones there.
    let ones = (0..20_000).map(|place| (place.min(15), place, 1)).chain((1..16).map(|place| (place - 1, place, 1)));
    let ones: Vec<_> = ones.collect();
    for length in [20_000, 20_001] {
        let generator = Matrix::from_entries(16, length, ones.iter().copied()).unwrap();
        let [auto, whole] = [Method::Auto, Method::Enumerate].map(|method| {
            solver(Serial, |options| (options.method, options.memory) = (method, Some(6 << 20)))
                .solve(Question::Weights(&generator))
        });
        assert_eq!(auto.unwrap(), whole.unwrap());
    }
}
