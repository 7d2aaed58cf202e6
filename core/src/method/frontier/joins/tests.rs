use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use fastrand::Rng;
use num_bigint::BigInt;

use super::VERSION;
use super::job::Multiplier;
use crate::arith::Multipliers;
use crate::context::Context;
use crate::lanes::Isa;
use crate::memory::{Budget, Heap};
use crate::method::frontier::network::Network;
use crate::method::frontier::restore;
use crate::method::frontier::tests::{FRONTIER, any_problem, congruent, planned, run, run_in, shuffled};
use crate::method::{Demand, Goal, Job, Problem};
use crate::testing::{Threads, Weights, brute_force, demand, problem, random_bipartite, seeded, widened};
use crate::{Error, ErrorKind, Graph};

/// The words of a split with this tree, a random multiplier of those that apply, and random slices and groups.
fn split_with(problem: &Arc<Problem>, tree: &[i64], slices: i64, rng: &mut Rng) -> Vec<i64> {
    let cx = &mut Context::unwatched();
    let net = Network::new(problem, cx).unwrap();
    let multiplier = [Multiplier::Lanes, Multiplier::Lanes, Multiplier::Words, Multiplier::Given][rng.usize(0..4)];
    let (multiplier, channels) = match multiplier.open(&net, None, cx) {
        Ok(channels) => (multiplier, channels),
        Err(_) => (Multiplier::Lanes, Multiplier::Lanes.open(&net, None, cx).unwrap()),
    };
    let groups = rng.u64(1..=channels.count().div_ceil(multiplier.batch()).min(3));
    let mut words = vec![VERSION, multiplier as i64, channels.basis.primes() as i64, groups as i64, slices];
    for _ in 0..slices {
        let time = rng.i64(0..=net.edges().len() as i64);
        words.extend([rng.i64(0..net.vertices() as i64), rng.i64(0..=time), time]);
    }
    [&words, tree].concat()
}

/// Anything from a path to a bush, over shuffled edges.
fn random_tree(edges: usize, rng: &mut Rng) -> Vec<i64> {
    let (mut words, mut waiting, eagerness) = (Vec::from_iter(0..edges as i64), 0, rng.f64());
    rng.shuffle(&mut words);
    for left in (0..edges).rev() {
        let joins = (0..waiting).take_while(|_| left == 0 || rng.f64() < eagerness).count();
        words.push(joins as i64);
        waiting = waiting + 1 - joins;
    }
    words
}

/// A path along the edges of each group in turn, with each new path joined to those before.
fn paths(problem: &Problem, group: impl Fn(u32, u32) -> u32) -> Vec<i64> {
    let mut edges: Vec<_> = problem.graph.edges().iter().zip(0..).map(|(e, index)| (group(e.u, e.v), index)).collect();
    edges.sort_unstable();
    let mut words: Vec<i64> = edges.iter().map(|&(_, index)| index).collect();
    for (number, path) in edges.chunk_by(|a, b| a.0 == b.0).enumerate() {
        words.extend((0..path.len()).map(|at| i64::from(at > 0) + i64::from(number > 0 && at + 1 == path.len())));
    }
    words
}

fn restored(problem: &Arc<Problem>, words: &[i64]) -> Box<dyn Job> {
    restore(problem, words, &demand(1), &mut Context::unwatched()).unwrap()
}

fn with_edges(rng: &mut Rng, size: usize, density: f64) -> Arc<Problem> {
    core::iter::repeat_with(|| any_problem(rng, size, density)).find(|p| !p.graph.edges().is_empty()).unwrap()
}

/// Random clusters at the nodes of a binary tree, each tied to its parent by `ties` edges.
fn clusters(depth: u32, size: usize, ties: usize, rng: &mut Rng) -> Graph {
    let mut edges = Vec::new();
    for cluster in 1..1usize << depth {
        let vertex = |cluster: usize, member: usize| (cluster - 1) * size + member;
        let pairs = (0..size).flat_map(|v| (0..v).map(move |u| (u, v)));
        edges.extend(
            pairs.filter(|&(u, v)| u + 1 == v || rng.bool()).map(|(u, v)| (vertex(cluster, u), vertex(cluster, v))),
        );
        edges.extend(
            (0..ties)
                .filter(|_| cluster > 1)
                .map(|tie| (vertex(cluster, tie), vertex(cluster / 2, rng.usize(0..size)))),
        );
    }
    shuffled(((1 << depth) - 1) * size, edges)
}

#[test]
fn any_tree_with_any_slices_agrees_with_brute_force_on_every_kernel() {
    for mut rng in seeded(700) {
        let (size, density) = (rng.usize(3..11), 0.2 + rng.f64());
        let mut problem = with_edges(&mut rng, size, density);
        if problem.goal != Goal::Cuts && rng.u8(..4) == 0 {
            problem = widened(problem.goal, &problem.graph, &mut rng);
        }
        let tree = random_tree(problem.graph.edges().len(), &mut rng);
        let words = split_with(&problem, &tree, rng.i64(0..3), &mut rng);
        let (job, expected) = (restored(&problem, &words), brute_force(&problem));
        assert_eq!(job.split(), words);
        for isa in Isa::testable() {
            let result = run_in(&*job, &mut Context::new(Budget::unlimited(), isa, &mut |_| Ok(()))).unwrap();
            assert!(congruent(&problem, &result, &expected), "{words:?} on {:?} {:?}", problem.goal, problem.graph);
        }
    }
}

#[test]
fn under_tiny_budgets_a_piece_slices_itself_or_is_refused() {
    let (mut sliced, mut refused) = (0, 0);
    for mut rng in seeded(60) {
        let problem = with_edges(&mut rng, 13, 0.35);
        let tree = random_tree(problem.graph.edges().len(), &mut rng);
        let (job, expected) = (restored(&problem, &split_with(&problem, &tree, 0, &mut rng)), brute_force(&problem));
        let roomy = Budget::unlimited();
        run_in(&*job, &mut Context::new(roomy.clone(), Isa::best(), &mut |_| Ok(()))).unwrap();
        for memory in [500, 9000, 14_000, 24_000].into_iter().filter(|&memory| memory < roomy.peak()) {
            match run(&*job, memory, &mut |_| Ok(())) {
                Ok(result) => {
                    assert!(congruent(&problem, &result, &expected), "{:?} in {memory}", job.split());
                    sliced += 1;
                }
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::Budget);
                    refused += 1;
                }
            }
        }
    }
    assert!(sliced >= 30 && refused >= 40, "{sliced} {refused}");
}

#[test]
fn more_threads_need_no_more_memory() {
    let problem = problem(Goal::Matchings, clusters(6, 10, 6, &mut Rng::with_seed(1)));
    let (job, memory, mut listener) = (planned(&problem, &demand(1)), 4 << 20, |_| Ok(()));
    assert_eq!(job.split()[0], VERSION);
    let expected = run(&*job, memory, &mut listener).unwrap();
    let cx = Context::new(Budget::new(memory, Heap::default()), Isa::best(), &mut listener);
    assert_eq!(run_in(&*job, &mut cx.with_threads(&Threads(4096))), Ok(expected));
}

/// Three parts, each two of which share `shared` vertices, and all three `common` more. The first join has several
/// tiles of rows, of columns or of terms.
#[test]
fn large_joins_agree_with_the_sweep() {
    let shapes = [([8, 7, 2], 0), ([3, 3, 9], 0), ([4, 4, 3], 3), ([9, 9, 2], 0)];
    for (index, mut rng) in seeded(12).enumerate() {
        let ((shared, common), goal) = (shapes[index % 4], [Goal::Matchings, Goal::Matchings, Goal::Cuts][index / 4]);
        let starts = [0, shared[0], shared[0] + shared[1], shared.iter().sum::<usize>()];
        let vertices = (starts[3] + common).next_multiple_of(2);
        let (mut graph, mut parts) = (Graph::new(vertices).unwrap(), Vec::new());
        let has =
            |part: usize, v: usize| v >= starts[3] || !(starts[[1, 0, 2][part]]..starts[[2, 1, 3][part]]).contains(&v);
        for (u, v) in
            (0..vertices).flat_map(|v| (0..v).map(move |u| (u, v))).filter(|(u, v)| index >= 4 || (u + v) % 2 == 1)
        {
            let part = rng.usize(0..3);
            if has(part, u) && has(part, v) {
                graph.add_edge(u, v, if goal == Goal::Cuts { 1 } else { Weights::Signed.draw(&mut rng) }).unwrap();
                parts.push(((u as u32, v as u32), part as u32));
            }
        }
        let problem = problem(goal, graph);
        let tree = paths(&problem, |u, v| parts.iter().find(|part| part.0 == (u, v)).unwrap().1);
        let (job, expected) =
            (restored(&problem, &split_with(&problem, &tree, 0, &mut rng)), FRONTIER.solve(&problem, &demand(1)));
        for isa in Isa::testable().filter(|&isa| goal != Goal::Cuts || isa == Isa::best()) {
            let mut listener = |_| Ok(());
            let cx = &mut Context::new(Budget::unlimited(), isa, &mut listener).with_threads(&Threads(3));
            assert_eq!(run_in(&*job, cx).unwrap(), expected);
        }
    }
}

#[test]
fn the_planner_joins_where_a_graph_branches() {
    let graph = clusters(6, 10, 6, &mut Rng::with_seed(1));
    let weighted = graph.edges().iter().map(|edge| (edge.u as usize, edge.v as usize, 9 - 2 * i64::from(edge.u % 9)));
    let weighted = Graph::from_weighted_edges(graph.vertex_count(), weighted).unwrap();
    for (graph, modulus) in [(&graph, None), (&weighted, None), (&weighted, Some(1 << 63))] {
        let problem = Problem::new(Goal::Matchings, graph.clone(), modulus, &Budget::unlimited()).unwrap();
        let job = planned(&problem, &demand(1));
        assert_eq!(job.split()[0], VERSION);
        let sweep = planned(&problem, &Demand { barred: Multipliers::MONTGOMERY | Multipliers::DIVISION, ..demand(1) });
        assert_ne!(sweep.split()[0], VERSION);
        let expected = run(&*sweep, 1 << 30, &mut |_| Ok(())).unwrap();
        let shared = Demand { barred: job.multipliers(), threads: 2, pieces_are_for_threads: true, ..demand(8) };
        for demand in [demand(1), demand(7), shared] {
            FRONTIER.check_against(&problem, &demand, expected.clone());
        }
    }
}

#[test]
fn a_deep_tree_has_the_pieces_wanted_and_any_poll_can_cancel() {
    let problem = problem(Goal::Matchings, clusters(7, 8, 5, &mut Rng::with_seed(2)));
    let (whole, split) = (planned(&problem, &demand(1)), planned(&problem, &demand(4)));
    assert!(split.pieces() >= 4 && split.estimate().nanos < 1e9);
    let mut fractions = Vec::new();
    let count = run(&*whole, 1 << 30, &mut |fraction| {
        fractions.push(fraction);
        Ok(())
    });
    assert_eq!(count, run(&*split, 1 << 30, &mut |_| Ok(())));
    assert!(fractions.is_sorted() && fractions.len() > 5 && (0.8..=1.0).contains(fractions.last().unwrap()));
    for mut polls in (0..fractions.len()).step_by(fractions.len() / 5) {
        let mut cancel = |_| polls.checked_sub(1).map(|left| polls = left).ok_or(Error::new(ErrorKind::Cancelled, ""));
        assert_eq!(run(&*whole, 1 << 30, &mut cancel).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn a_cancellation_that_comes_only_once_is_not_lost() {
    // The result has so many primes that polls fall within the lifting of its residues.
    let path = Graph::from_weighted_edges(400, (1..400).map(|v| (v - 1, v, 1 << 62))).unwrap();
    let problem = problem(Goal::Matchings, path);
    let job = restored(&problem, &split_with(&problem, &paths(&problem, |_, _| 0), 0, &mut Rng::with_seed(0)));
    let cancelled_at = |chosen: usize| {
        let mut polls = 0;
        let outcome = run(&*job, 1 << 30, &mut |_| {
            polls += 1;
            if polls == chosen { Err(Error::new(ErrorKind::Cancelled, "")) } else { Ok(()) }
        });
        (outcome.map_err(|error| error.kind()), polls)
    };
    let (count, polls) = cancelled_at(usize::MAX);
    assert!(count == Ok(vec![BigInt::from(1) << (62 * 200)]) && polls > 2, "{polls} polls");
    for poll in 1..=polls {
        assert_eq!(cancelled_at(poll), (Err(ErrorKind::Cancelled), poll));
    }
}

#[test]
fn stored_trees_keep_their_meaning() {
    let complete = problem(Goal::Matchings, random_bipartite(&mut Rng::with_seed(0), 3, 3, 1.0, Weights::Unit));
    // Column 3 is matched by one of the edges at times 3 to 8, those of rows 1 and 2, in 4 of the 6 matchings.
    let words = [&[VERSION, 0, 1, 1, 1, 3, 3, 9][..], &paths(&complete, |row, _| row)].concat();
    let (job, cx) = (restored(&complete, &words), &mut Context::unwatched());
    assert_eq!([0, 1].map(|piece| job.worker(cx).unwrap().run(piece, cx).unwrap()), [[BigInt::from(2)], [4.into()]]);
}

#[test]
fn damaged_trees_are_refused_or_still_right() {
    for mut rng in seeded(800) {
        let problem = with_edges(&mut rng, 7, 0.7);
        let tree = random_tree(problem.graph.edges().len(), &mut rng);
        let mut words = split_with(&problem, &tree, 2, &mut rng);
        for _ in 0..rng.u32(1..3) {
            let place = rng.usize(0..words.len());
            words[place] = [rng.i64(-1..9), i64::MAX, i64::MIN, 1 << 32][rng.usize(0..8).saturating_sub(4)];
        }
        words.truncate(rng.usize(0..400));
        match restore(&problem, &words, &demand(1), &mut Context::unwatched()) {
            Ok(job) => {
                assert!(congruent(&problem, &run(&*job, 1 << 30, &mut |_| Ok(())).unwrap(), &brute_force(&problem)))
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::Input),
        }
    }
}

#[test]
fn a_table_too_wide_to_number_is_sliced() {
    // Two hubs are tied by 39 paths of three edges. All the edges of one hub are taken first.
    let hubs = problem(
        Goal::Matchings,
        Graph::from_edges(80, (1..40).flat_map(|v| [(0, v), (v, 40 + v), (40, 40 + v)])).unwrap(),
    );
    let tree = paths(&hubs, |u, _| u.min(1));
    let job = restored(&hubs, &split_with(&hubs, &tree, 0, &mut Rng::with_seed(0)));
    assert_eq!(run(&*job, 1 << 30, &mut |_| Ok(())).unwrap(), [39.into()]);
}
