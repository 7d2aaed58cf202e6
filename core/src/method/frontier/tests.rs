use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use fastrand::Rng;
use num_bigint::BigInt;

use super::{plan, restore};
use crate::arith::{Basis, Bound, Moduli};
use crate::context::Context;
use crate::lanes::Isa;
use crate::memory::{Budget, Heap};
use crate::method::{Demand, Goal, Job, Offer, Problem, accumulate};
use crate::testing::{
    Subject, Threads, Weights, brute_force, demand, problem, random_bipartite, random_graph, seeded, with_signs,
};
use crate::{Error, ErrorKind, Graph, Result};

pub(super) const FRONTIER: Subject = Subject { plan, restore };

/// Any goal on up to about `size` vertices, now and then with a modulus.
pub(super) fn any_problem(rng: &mut Rng, size: usize, density: f64) -> Arc<Problem> {
    let (n, weights) = (rng.usize(size * 2 / 3..=size), Weights::any(rng));
    let (goal, graph) = match rng.u32(0..6) {
        0 => (Goal::Matchings, random_graph(rng, if size > 8 { n & !1 } else { n }, density, weights)),
        1 => (Goal::Matchings, random_bipartite(rng, n * 2 / 3, n * 2 / 3, density, weights)),
        2 => (Goal::Injections { rows: n as u32 / 2 }, random_bipartite(rng, n / 2, n * 2 / 3 + 1, density, weights)),
        3 => (Goal::MatchingSizes, random_graph(rng, n * 4 / 5, density, weights)),
        4 => (Goal::Cuts, random_graph(rng, n * 4 / 5, density, Weights::Positive)),
        _ => (Goal::Cuts, even_degrees(random_graph(rng, n * 4 / 5, density, Weights::Positive))),
    };
    let graph = if goal == Goal::Cuts && rng.bool() { with_signs(rng, &graph) } else { graph };
    let moduli = [1, 2, 1_000_000_000_000, (1 << 63) - 25, 1 << 63];
    let modulus = moduli.get(rng.usize(0..15)).copied();
    Problem::new(goal, graph, modulus, &Budget::unlimited()).unwrap()
}

fn even_degrees(mut graph: Graph) -> Graph {
    for vertex in 1..graph.vertex_count() {
        let edges = graph.edges().iter().filter(|edge| [edge.u, edge.v].contains(&(vertex as u32)));
        graph.add_edge(0, vertex, edges.map(|edge| edge.weight).sum::<i64>() % 2).unwrap();
    }
    graph
}

pub(super) fn shuffled(vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Graph {
    let mut names: Vec<usize> = (0..vertices).collect();
    Rng::with_seed(7).shuffle(&mut names);
    Graph::from_edges(vertices, edges.into_iter().map(|(u, v)| (names[u], names[v]))).unwrap()
}

fn grid(rows: usize, columns: usize) -> Graph {
    let n = rows * columns;
    let down = (0..n).filter(|v| (v + 1) % rows != 0).map(|v| (v, v + 1));
    shuffled(n, down.chain((rows..n).map(|v| (v - rows, v))))
}

pub(super) fn planned(problem: &Arc<Problem>, demand: &Demand) -> alloc::boxed::Box<dyn Job> {
    match plan(problem, demand, &mut Context::unwatched()).unwrap() {
        Offer::Job(job) => job,
        _ => panic!("no job"),
    }
}

pub(super) fn run(job: &dyn Job, memory: usize, listener: &mut dyn FnMut(f64) -> Result<()>) -> Result<Vec<BigInt>> {
    run_in(job, &mut Context::new(Budget::new(memory, Heap::default()), Isa::best(), listener))
}

pub(super) fn run_in(job: &dyn Job, cx: &mut Context) -> Result<Vec<BigInt>> {
    let (mut worker, mut sum) = (job.worker(cx)?, Vec::new());
    for piece in 0..job.pieces() {
        accumulate(&mut sum, worker.run(piece, cx)?);
    }
    let mut result = job.finish().iter().try_fold(sum, |sum, step| step.apply(sum, &mut Context::unwatched()))?;
    if result.len() > 1 || result == [BigInt::ZERO] {
        result.truncate(result.iter().rposition(|entry| *entry != BigInt::ZERO).map_or(0, |last| last + 1));
    }
    Ok(result)
}

fn count(graph: Graph) -> BigInt {
    let job = planned(&problem(Goal::Matchings, graph), &demand(1));
    run(&*job, 1 << 30, &mut |_| Ok(())).unwrap().pop().unwrap_or_default()
}

/// The words of a split along the natural order, with random slices.
fn split_with(problem: &Problem, arithmetic: [i64; 3], slices: i64, rng: &mut Rng) -> Vec<i64> {
    let (vertices, edges) = (problem.graph.vertex_count() as i64, problem.graph.edges().len() as i64);
    let mut words = vec![1, arithmetic[0], arithmetic[1], arithmetic[2], slices];
    (0..slices).for_each(|_| words.extend([rng.i64(0..vertices), rng.i64(0..=edges)]));
    words.extend(0..vertices);
    words
}

pub(super) fn congruent(problem: &Problem, a: &[BigInt], b: &[BigInt]) -> bool {
    (0..a.len().max(b.len())).all(|k| {
        let difference = a.get(k).unwrap_or(&BigInt::ZERO) - b.get(k).unwrap_or(&BigInt::ZERO);
        problem.modulus.map_or(difference.clone(), |modulus| difference % modulus) == BigInt::ZERO
    })
}

#[test]
fn small_graphs_agree_with_brute_force() {
    for mut rng in seeded(1500) {
        let (size, density) = (rng.usize(0..11), rng.f64() * 1.3);
        FRONTIER.check(&any_problem(&mut rng, size, density), &demand(rng.u64(1..9)));
    }
}

#[test]
fn graphs_wide_enough_for_arrays_agree_with_brute_force() {
    for mut rng in seeded(90) {
        let density = 0.4 + 0.6 * rng.f64();
        let memory = [1 << 30, 200_000][rng.usize(0..2)];
        FRONTIER.check(&any_problem(&mut rng, 18, density), &Demand { memory, ..demand(rng.u64(1..20)) });
    }
}

#[test]
fn signs_leave_the_polynomials_of_an_even_graph_half_as_long() {
    let terms = |graph: &Graph| {
        super::Network::new(&problem(Goal::Cuts, graph.clone()), &mut Context::unwatched()).unwrap().terms()
    };
    for mut rng in seeded(200) {
        let (size, density, weights) =
            (rng.usize(3..13), rng.f64(), [Weights::Unit, Weights::Positive][rng.usize(..2)]);
        let graph = problem(Goal::Cuts, even_degrees(random_graph(&mut rng, size, density, weights))).graph.clone();
        let signed = with_signs(&mut rng, &graph);
        // Each closed trail may add half a term, and has three vertices or more.
        assert!(terms(&signed) <= terms(&graph) + size.div_ceil(6), "{signed:?}");
        let unit = rng.i64(1..4);
        let edges = signed.edges().iter().map(|edge| (edge.u as usize, edge.v as usize, unit * edge.weight));
        FRONTIER.check(&problem(Goal::Cuts, Graph::from_weighted_edges(size, edges).unwrap()), &demand(rng.u64(1..9)));
    }
}

#[test]
fn any_slices_and_any_channels_give_the_same_sum() {
    for mut rng in seeded(400) {
        let (size, density) = (rng.usize(6..16), 0.3 + rng.f64());
        let problem = any_problem(&mut rng, size, density);
        let cx = &mut Context::unwatched();
        let primes = Moduli::Fourier(1).fewest_primes(problem.bound(&cx.budget).unwrap().of_either_sign()) as i64;
        let terms = super::Network::new(&problem, cx).unwrap().terms() as i64;
        let own = [0, 0, problem.modulus.is_some() as i64];
        let expected = brute_force(&problem);
        for arithmetic in [own, [primes, 1, rng.i64(1..=primes)], [primes, terms, rng.i64(1..=terms.min(3))]] {
            let words = split_with(&problem, arithmetic, rng.i64(0..3), &mut rng);
            let job = restore(&problem, &words, &demand(1), cx).unwrap();
            assert_eq!(job.split(), words);
            let result = run(&*job, 1 << 30, &mut |_| Ok(())).unwrap();
            assert!(congruent(&problem, &result, &expected), "{words:?} on {:?} {:?}", problem.goal, problem.graph);
        }
    }
}

#[test]
fn a_piece_slices_itself_when_memory_is_shorter_than_planned() {
    for mut rng in seeded(40) {
        let problem = any_problem(&mut rng, 17, 0.7);
        let Offer::Job(job) = plan(&problem, &demand(1), &mut Context::unwatched()).unwrap() else { continue };
        let result = run(&*job, 48_000, &mut |_| Ok(())).unwrap();
        assert!(congruent(&problem, &result, &brute_force(&problem)));
        assert_eq!(run(&*job, 500, &mut |_| Ok(())).unwrap_err().kind(), ErrorKind::Budget);
    }
}

#[test]
fn long_values_are_split_by_primes_when_memory_is_short() {
    let strip = problem(Goal::Matchings, grid(14, 120));
    let job = planned(&strip, &demand(1));
    let expected = run(&*job, 1 << 30, &mut |_| Ok(())).unwrap();
    assert_eq!(run(&*job, 700_000, &mut |_| Ok(())).unwrap(), expected);
    let lean = planned(&strip, &Demand { memory: 700_000, ..demand(4) });
    assert!(lean.pieces() >= 4 && !lean.finish().is_empty());
    assert_eq!(run(&*lean, 700_000, &mut |_| Ok(())).unwrap(), expected);
}

#[test]
fn boards_have_their_known_counts() {
    assert_eq!(count(grid(8, 8)), 12_988_816.into());
    assert_eq!(count(grid(16, 16)), 2_444_888_770_250_892_795_802_079_170_816_i128.into());
    // A ladder has a Fibonacci number, which passes through every length of value.
    let fibonacci = (0..20_000).fold((BigInt::from(1), BigInt::from(1)), |(a, b), _| (b.clone(), a + b)).0;
    assert_eq!(count(grid(2, 20_000)), fibonacci);
    assert_eq!(count(grid(1, 100_000)), 1.into());
}

#[test]
fn values_at_the_edge_of_each_length_are_exact() {
    for bits in 0..130 {
        for (sign, offset) in [(1, -1), (1, 0), (1, 1), (-1, -1), (-1, 0), (-1, 1)] {
            // A hexagon has two matchings: one of weight sign * 2^bits, and one of weight `offset`.
            let parts = [bits / 3, (bits + 1) / 3, (bits + 2) / 3];
            let weights = [sign << parts[0], offset, 1 << parts[1], 1, 1 << parts[2], 1];
            let hexagon = Graph::from_weighted_edges(6, (0..6).map(|v| (v, (v + 1) % 6, weights[v]))).unwrap();
            assert_eq!(count(hexagon), (BigInt::from(sign) << bits) + offset);
        }
    }
}

#[test]
fn hubs_and_branches_leave_a_graph_narrow() {
    let rim = 19_999;
    let wheel = shuffled(rim + 1, (0..rim).flat_map(|v| [(v, (v + 1) % rim), (v, rim)]));
    assert_eq!(count(wheel), rim.into());

    let tree = problem(Goal::MatchingSizes, shuffled(1023, (1..1023).map(|v| (v, (v - 1) / 2))));
    let sizes = run(&*planned(&tree, &Demand { rival: 1e10, ..demand(1) }), 1 << 30, &mut |_| Ok(())).unwrap();
    // Pairs of edges, less those that meet: one pair at the root, and three at each of 510 other inner vertices.
    assert_eq!(sizes[..3], [1, 1022, 1022 * 1021 / 2 - 1 - 3 * 510].map(BigInt::from));
    assert_eq!(sizes.len(), 342);
}

#[test]
fn wide_frontiers_with_few_states_are_easy() {
    for n in [60, 63, 64, 65, 66, 140] {
        let hessenberg =
            shuffled(2 * n, (0..n).flat_map(|row| (0..n.min(row + 2)).map(move |column| (row, n + column))));
        assert_eq!(count(hessenberg), BigInt::from(1) << (n - 1));
    }
    // Each vertex of a clique is on a path with two vertices that have no other neighbour, so it is matched to one.
    let n = 90;
    let clique = (0..n).flat_map(|u| (0..u).map(move |v| (u, v)));
    let ears = (0..n).flat_map(|v| [(v, n + v), ((v + 1) % n, n + v)]);
    assert_eq!(count(shuffled(2 * n, clique.chain(ears))), 2.into());
}

#[test]
fn an_array_that_grows_sparse_becomes_a_list_again() {
    // Two cliques. The first vertex of the second is taken in the midst of the first, and opens 15 vertices at once.
    let clique = |vertices: Vec<usize>| {
        (0..vertices.len()).flat_map(|v| (0..v).map(move |u| (u, v))).map(move |(u, v)| (vertices[u], vertices[v]))
    };
    let (first, second) = ((0..15).filter(|&v| v != 4).collect(), (15..30).chain([4]).collect());
    let cliques = problem(Goal::Matchings, Graph::from_edges(30, clique(first).chain(clique(second))).unwrap());
    let words = split_with(&cliques, [0, 0, 0], 0, &mut Rng::with_seed(0));
    let job = restore(&cliques, &words, &demand(1), &mut Context::unwatched()).unwrap();
    assert_eq!(run(&*job, 1 << 30, &mut |_| Ok(())).unwrap(), [BigInt::from(135_135) * 2_027_025]);
}

#[test]
fn cuts_with_a_common_divisor_are_spread_out() {
    for mut rng in seeded(40) {
        let (graph, unit) = (random_graph(&mut rng, 7, 0.6, Weights::Positive), rng.i64(2..500));
        let graph = if rng.bool() { even_degrees(graph) } else { graph };
        let edges = graph.edges().iter().map(|edge| (edge.u as usize, edge.v as usize, edge.weight * unit));
        FRONTIER.check(&problem(Goal::Cuts, Graph::from_weighted_edges(7, edges).unwrap()), &demand(1));
    }
}

#[test]
fn hopeless_graphs_are_too_slow() {
    let dense = random_graph(&mut Rng::with_seed(0), 200, 0.5, Weights::Unit);
    for (graph, rival) in [(dense, f64::INFINITY), (grid(120, 120), 1e9), (grid(6, 6), 100.0)] {
        let offer = plan(&problem(Goal::Matchings, graph), &Demand { rival, ..demand(1) }, &mut Context::unwatched());
        assert!(matches!(offer, Ok(Offer::TooSlow(nanos)) if nanos > rival.min(Demand::HOPELESS)));
    }
}

#[test]
fn a_random_graph_splits_into_the_pieces_wanted() {
    let mut rng = Rng::with_seed(3);
    let mut graph = Graph::new(120).unwrap();
    for _ in 0..4 {
        let mut columns: Vec<usize> = (60..120).collect();
        rng.shuffle(&mut columns);
        columns.iter().enumerate().for_each(|(row, &column)| graph.add_edge(row, column, 1).unwrap());
    }
    let problem = problem(Goal::Matchings, graph);
    let (whole, split) = (planned(&problem, &demand(1)), planned(&problem, &demand(8)));
    assert!(split.pieces() >= 8 && split.estimate().nanos < 3.0 * whole.estimate().nanos);
    assert_eq!(run(&*whole, 1 << 30, &mut |_| Ok(())), run(&*split, 1 << 30, &mut |_| Ok(())));
}

#[test]
fn progress_rises_and_any_poll_can_cancel() {
    let job = planned(&problem(Goal::Matchings, grid(16, 16)), &demand(1));
    let mut fractions = Vec::new();
    let mut record = |fraction| {
        fractions.push(fraction);
        Ok(())
    };
    run(&*job, 1 << 30, &mut record).unwrap();
    assert!(fractions.is_sorted() && fractions.len() > 5 && (0.8..=1.0).contains(fractions.last().unwrap()));
    for mut polls in (0..fractions.len()).step_by(fractions.len() / 5) {
        let mut cancel = |_| polls.checked_sub(1).map(|left| polls = left).ok_or(Error::new(ErrorKind::Cancelled, ""));
        assert_eq!(run(&*job, 1 << 30, &mut cancel).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn stored_splits_keep_their_meaning() {
    let piece = |goal, words: &[i64], piece| {
        let complete = problem(goal, random_graph(&mut Rng::with_seed(0), 6, 1.0, Weights::Unit));
        let cx = &mut Context::unwatched();
        let job = restore(&complete, &[words, &[0, 1, 2, 3, 4, 5]].concat(), &demand(1), cx).unwrap();
        job.worker(cx).unwrap().run(piece, cx).unwrap()
    };
    // The first five edges are those of vertex 0, and 3 of the 15 matchings join it to vertex 5.
    let sliced = [1, 0, 0, 0, 1, 5, 5];
    assert_eq!([0, 1].map(|index| piece(Goal::Matchings, &sliced, index)), [[12.into()], [3.into()]]);
    // Of the cuts that part vertex 0 from the root, 2 cut off one vertex, 8 two, and 6 three.
    assert_eq!(piece(Goal::Cuts, &[1, 0, 0, 0, 1, 0, 0], 1), [0, 0, 0, 0, 0, 2, 0, 0, 8, 6].map(BigInt::from));
    let primes = Basis::new(Moduli::Fourier(1), Bound { bits: 99, signed: true }, 0, &mut Context::unwatched())
        .unwrap()
        .product()
        .clone();
    assert_eq!(primes, (((1u128 << 63) - 25) * ((1 << 63) - 165)).into());
}

#[test]
fn damaged_splits_are_refused_or_still_right() {
    for mut rng in seeded(600) {
        let problem = any_problem(&mut rng, 8, 0.7);
        let mut words = split_with(&problem, [0, 0, 0], 2, &mut rng);
        for _ in 0..rng.u32(1..3) {
            let place = rng.usize(0..words.len());
            words[place] = [rng.i64(-1..12), i64::MAX, i64::MIN, 1 << 32][rng.usize(0..8).saturating_sub(4)];
        }
        words.truncate(rng.usize(0..200));
        match restore(&problem, &words, &demand(1), &mut Context::unwatched()) {
            Ok(job) => {
                assert!(congruent(&problem, &run(&*job, 1 << 30, &mut |_| Ok(())).unwrap(), &brute_force(&problem)))
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::Input),
        }
    }
}

#[test]
fn threads_that_share_a_table_give_the_same_sum() {
    let mut rng = Rng::with_seed(5);
    let cases = [
        problem(Goal::Matchings, grid(20, 20)),
        problem(Goal::Matchings, random_graph(&mut rng, 28, 0.6, Weights::Signed)),
        problem(Goal::Cuts, grid(14, 14)),
        Problem::new(Goal::MatchingSizes, grid(15, 15), Some(1 << 63), &Budget::unlimited()).unwrap(),
    ];
    for (problem, threads) in cases.iter().zip([2, 3, 5, 2]) {
        let job = planned(problem, &demand(1));
        assert!(job.sharing().saving(threads) > 0.0, "{:?}", problem.goal);
        let host = Threads(threads);
        let shared = run_in(&*job, &mut Context::unwatched().with_threads(&host));
        assert_eq!(shared, run(&*job, 1 << 30, &mut |_| Ok(())));
    }
}

#[test]
fn a_shared_search_does_not_depend_on_who_runs_it() {
    let problem = problem(Goal::Matchings, grid(22, 22));
    let demand = Demand { threads: 3, pieces_are_for_threads: true, ..demand(12) };
    let Ok(Offer::Job(shared)) = plan(&problem, &demand, &mut Context::unwatched().with_threads(&Threads(3))) else {
        panic!("no job")
    };
    assert_eq!(shared.split(), planned(&problem, &demand).split());
}
