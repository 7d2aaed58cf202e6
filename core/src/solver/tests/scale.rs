//! Inputs far beyond brute force, where the planner has to find the structure.

use alloc::string::ToString;

use super::*;
use crate::{BigInt, ErrorKind, Remedy, Serial, Setting};

/// Refuses to run for long, so that a wrong choice of method fails the test.
fn brisk() -> Solver {
    solver(Serial, |options| options.max_estimate = 20.0)
}

fn zero_one(order: usize, is_one: impl Fn(usize, usize) -> bool) -> Matrix {
    let cells = (0..order * order).map(|cell| (cell / order, cell % order, is_one(cell / order, cell % order).into()));
    Matrix::from_entries(order, order, cells).unwrap()
}

#[test]
fn long_paths_ladders_and_diagonals() {
    let rng = &mut Rng::with_seed(0);
    assert_eq!(brisk().count(&shuffled(rng, &board(1, 100_000, false))).unwrap(), 1.into());
    let fibonacci = (0..50_000).fold((BigInt::ZERO, BigInt::from(1)), |(before, now), _| (now.clone(), before + now)).1;
    assert_eq!(brisk().count(&shuffled(rng, &board(2, 50_000, false))).unwrap(), fibonacci);
    let diagonal = Matrix::from_entries(50_000, 50_000, (0..50_000).map(|i| (i, i, -3))).unwrap();
    assert_eq!(brisk().permanent(&diagonal).unwrap(), BigInt::from(3).pow(50_000));
}

#[test]
fn many_small_components() {
    let squares = (0..40_000).map(|v| (v, v & !3 | (v + 1) & 3));
    assert_eq!(brisk().count(&Graph::from_edges(40_000, squares).unwrap()).unwrap(), BigInt::from(1) << 10_000);
}

#[test]
fn declared_vertices_cost_nothing() {
    let mut tight = solver(Serial, |options| options.memory = Some(1 << 16));
    let graph = Graph::from_edges(Graph::MAX_VERTICES, [(0, 999_999_999)]).unwrap();
    assert_eq!(tight.count(&graph).unwrap(), 0.into());
    assert_eq!(tight.cut_weights(&graph).unwrap(), [1u8.into(), 1u8.into()]);
    let wide = Matrix::from_entries(1, 900_000_000, [(0, 5, 2), (0, 800_000_000, 3)]).unwrap();
    assert_eq!(tight.permanent(&wide).unwrap(), 5.into());
}

#[test]
fn triangular_and_nearly_full_matrices() {
    assert_eq!(brisk().permanent(&zero_one(300, |row, column| row <= column)).unwrap(), 1.into());
    let derangements = (1..=200).fold(BigInt::from(1), |before, n| before * n + if n % 2 == 0 { 1 } else { -1 });
    assert_eq!(brisk().permanent(&zero_one(200, |row, column| row != column)).unwrap(), derangements);
    // The menage numbers, by U(n) = n U(n-1) + 2 U(n-2) - (n-4) U(n-3) - U(n-4) from U(2..=5) = 0, 1, 2, 13.
    let menage = (6..=50).fold([0, 1, 2, 13].map(BigInt::from), |[a, b, c, d], n| {
        let next = &d * n + &c * 2 - &b * (n - 4) - a;
        [b, c, d, next]
    });
    assert_eq!(brisk().permanent(&zero_one(50, |row, column| (50 + column - row) % 50 > 1)).unwrap(), menage[3]);
}

#[test]
fn a_job_out_of_reach_is_refused_with_its_estimate() {
    let refusal = Solver::new().permanent(&matrix(&mut Rng::with_seed(0), 60, 60, 1.0, Weights::Wide)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Limit);
    assert!(refusal.to_string().contains("years"), "{refusal}");

    let dense = matrix(&mut Rng::with_seed(0), 36, 36, 0.5, Weights::Unit);
    let mut hasty = solver(Serial, |options| options.max_estimate = 0.01);
    assert_eq!(hasty.permanent(&dense).unwrap_err().remedies(), [Remedy::Raise(Setting::MaxEstimate)]);
    let plan = hasty.explain(Question::Permanent(&dense)).unwrap();
    assert!(plan.seconds() > 0.01 && plan.parts()[0].method == Method::Sieve, "{plan}");
}

#[test]
fn more_threads_do_not_make_a_tight_budget_slow() {
    let torus = board(12, 14, true);
    let plan = |threads| {
        let mut tight = solver(Threads(threads), |options| options.memory = Some(8 << 20));
        tight.explain(Question::Count(&torus)).unwrap().seconds()
    };
    assert!(plan(16) <= 20.0 * plan(1));
}
