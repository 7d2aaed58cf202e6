//! A refusal for lack of memory names a budget with which the same call succeeds.

use alloc::string::ToString;
use alloc::vec;

use super::*;
use crate::testing::seeded;
use crate::{BigUint, ErrorKind, Remedy};

type Request<'a> = &'a dyn Fn(&mut Solver<Threads>) -> Result<()>;

/// Makes a call within a budget. If that is refused, returns the budget that the refusal names, and whether for sure.
fn refusal(name: &str, (options, threads): (Options, usize), memory: usize, call: Request) -> Option<(usize, bool)> {
    let mut solver = solver(Threads(threads), |chosen| *chosen = Options { memory: Some(memory), ..options });
    let outcome = call(&mut solver);
    assert!(solver.report().peak_memory <= memory, "{name}");
    let error = outcome.err()?;
    match (error.kind(), error.remedies()) {
        (ErrorKind::Budget, &[Remedy::Memory(more)]) if more > memory => {
            Some((more, error.to_string().ends_with("is enough")))
        }
        _ => panic!("{name} in {memory} bytes: {error}"),
    }
}

/// Follows the refusal of each of a range of budgets, and returns the figures that they named.
fn follow(name: &str, machine: (Options, usize), budgets: impl Iterator<Item = usize>, call: Request) -> Vec<usize> {
    let mut figures = Vec::new();
    for memory in budgets {
        let Some((figure, is_sure)) = refusal(name, machine, memory, call) else { break };
        assert!(is_sure, "{name} in {memory} bytes names {figure} as a guess");
        if !figures.contains(&figure) {
            assert_eq!(refusal(name, machine, figure, call), None, "{name} in {figure} bytes, named in {memory}");
            figures.push(figure);
        }
    }
    figures
}

/// Small budgets, up to the first in which the frontier would crawl instead of being refused.
fn too_small(options: Options, question: Question) -> impl Iterator<Item = usize> {
    let hasty = Options { max_estimate: 0.2, verify: false, ..options };
    [0, 1 << 12, 1 << 15, 1 << 17].into_iter().take_while(move |&memory| {
        let mut solver = solver(Threads(1), |options| *options = Options { memory: Some(memory), ..hasty });
        let is_quick = |plan: crate::Explanation| plan.seconds() < hasty.max_estimate;
        solver.explain(question).map_or_else(|error| error.kind() == ErrorKind::Budget, is_quick)
    })
}

#[test]
fn every_job_and_every_kind_of_call() {
    each_job(|name, method, question| {
        let calls: [(bool, usize, Request); 6] = [
            (false, 1, &|solver| solver.solve(question).map(drop)),
            (false, 3, &|solver| solver.solve(question).map(drop)),
            (true, 1, &|solver| solver.solve(question).map(drop)),
            (false, 1, &|solver| solver.explain(question).map(drop)),
            (false, 1, &|solver| solver.solve_with_checkpoint(question, &mut History::default()).map(drop)),
            (false, 1, &|solver| solver.split(question, 2).and_then(|split| solver.run_shard(&split, 1)).map(drop)),
        ];
        let budgets: Vec<_> = too_small(Options { method, ..Options::default() }, question).collect();
        for (verify, threads, call) in calls {
            let machine = (Options { method, verify, ..Options::default() }, threads);
            assert!(!follow(name, machine, budgets.iter().copied(), call).is_empty(), "{name}");
        }
    });
}

#[test]
fn small_questions_of_every_kind_under_every_method() {
    for mut rng in seeded(30) {
        let (n, density, weights) = (rng.usize(1..9), 0.2 + 0.8 * rng.f64(), Weights::any(&mut rng));
        let (graph, table) =
            (random_graph(&mut rng, 2 * n, density, weights), matrix(&mut rng, n, 9, density, weights));
        let heavy = random_graph(&mut rng, n + 3, density, Weights::Positive);
        let code = matrix(&mut rng, n, 14, 0.5, Weights::Unit);
        let questions = [
            Question::Count(&graph),
            Question::Permanent(&table),
            Question::Partitions(&heavy),
            Question::Cycles(&heavy),
            Question::Weights(&code),
            Question::DualWeights(&code),
        ];
        for (question, &method) in questions.into_iter().flat_map(|each| Method::ALL.iter().map(move |m| (each, m))) {
            let options = Options { method, modulus: rng.bool().then_some(1000), ..Options::default() };
            let brief = Options { max_estimate: 0.01, ..options };
            if solver(Threads(1), |chosen| *chosen = brief).solve(question).is_ok() {
                let budgets = [rng.usize(0..300), rng.usize(300..3000)].into_iter();
                follow(method.name(), (options, 1), budgets, &|solver| solver.solve(question).map(drop));
            }
        }
    }
}

#[test]
fn large_questions_get_a_figure_near_their_need() {
    let rng = &mut Rng::with_seed(0);
    let (grid, ladder, path) = (board(50, 50, false), board(2, 2000, false), board(1, 600, false));
    let diagonals = (0..29).flat_map(|row| (0..29).map(move |column| (30 * row + column, 30 * row + column + 31)));
    let square = board(30, 30, false);
    let triangular = square.edges().iter().map(|edge| (edge.u as usize, edge.v as usize)).chain(diagonals);
    let triangular = reweighted(rng, &Graph::from_edges(900, triangular).unwrap());
    let squares = Graph::from_edges(8000, (0..8000).map(|v| (v, v & !3 | (v + 1) & 3))).unwrap();
    let deranged = Matrix::from_entries(100, 100, (0..10_000).map(|at| (at / 100, at % 100, (at % 101).min(1) as i64)));
    let (deranged, long) = (deranged.unwrap(), matrix(rng, 8, 1000, 0.5, Weights::Unit));
    let (strip, trivial) = (board(4, 40, false), vec![BigUint::from(1u8)]);
    for (name, question) in [
        ("grid", Question::Count(&grid)),
        ("triangular", Question::Count(&triangular)),
        ("ladder", Question::Count(&ladder)),
        ("squares", Question::Count(&squares)),
        ("derangements", Question::Permanent(&deranged)),
        ("path", Question::Cuts(&path)),
        ("strip", Question::Cycles(&strip)),
        ("long code", Question::DualWeights(&long)),
        ("transform", Question::MacWilliams(&trivial, 4000)),
    ] {
        let (options, mut ample) = (Options::default(), Solver::new());
        ample.solve(question).unwrap();
        let peak = ample.report().peak_memory;
        let budgets = [0, peak / 16, peak / 2, peak - peak / 8].into_iter();
        let figures = follow(name, (options, 1), budgets, &|solver| solver.solve(question).map(drop));
        assert!(
            !figures.is_empty() && figures.iter().all(|&figure| figure < 20 * peak + (8 << 20)),
            "{name}: {figures:?} for {peak}"
        );
    }
}

#[test]
fn a_refusal_for_time_names_the_memory_if_that_is_scant() {
    let (torus, dense) = (board(14, 14, true), matrix(&mut Rng::with_seed(0), 40, 40, 1.0, Weights::Signed));
    let names_memory = |question, memory| {
        let mut hasty = solver(Threads(1), |options| (options.memory, options.max_estimate) = (Some(memory), 0.5));
        let refusal = hasty.solve(question).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::Limit);
        refusal.to_string().contains("`memory`")
    };
    assert!(names_memory(Question::Cuts(&torus), 16 << 20) && !names_memory(Question::Cuts(&torus), 1 << 30));
    assert!(!names_memory(Question::Permanent(&dense), 16 << 20));
}

#[test]
fn a_guess_at_least_doubles_the_budget() {
    let (graph, mut history) = (board(6, 6, true), History::default());
    let (question, mut plain) = (Question::Cycles(&graph), Solver::new());
    plain.solve_with_checkpoint(question, &mut history).unwrap();
    let shard = plain.split(question, 1).and_then(|split| plain.run_shard(&split, 1)).unwrap();
    let calls: [Request; 2] = [&|solver| solver.merge(&[("shard", shard.as_bytes())]).map(drop), &|solver| {
        solver.solve_with_checkpoint(question, &mut History(history.0.clone())).map(drop)
    }];
    for call in calls {
        let (mut memory, mut refusals) = (100, 0);
        while let Some((more, is_sure)) = refusal("stored", (Options::default(), 1), memory, call) {
            assert!(is_sure || more >= 2 * memory);
            (memory, refusals) = (more, refusals + 1);
        }
        assert!((1..=2).contains(&refusals), "{refusals}");
    }
}
