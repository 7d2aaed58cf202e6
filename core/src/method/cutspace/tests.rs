use alloc::vec;
use alloc::vec::Vec;

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::binomial;

use super::cost::Layout;
use super::*;
use crate::Graph;
use crate::fixed::ones;
use crate::lanes::Isa;
use crate::memory::{Budget, Heap};
use crate::method::Step;
use crate::testing::{Subject, Weights, demand, problem, random_bipartite, random_graph, seeded, with_signs};

const BASIC: Subject = Subject { plan: plan_basic, restore };
const CLASSES: Subject = Subject { plan, restore };

/// Small graphs are cheapest one subset at a time, so this takes any split and any layout that fits.
const ARBITRARY: Subject = Subject {
    plan: |problem, demand, cx| {
        let rng = &mut Rng::with_seed(demand.planners);
        if let Err(answer) = Skeleton::new(problem, cx)? {
            return Ok(answer);
        }
        let mut choice = choice(Variant::Basic, problem, demand);
        let (all, sparse) = (choice.sum.factors.all(), rng.u64(..) | rng.u64(..));
        let u = all & rng.u64(..) & if rng.bool() { all } else { rng.u64(..) };
        let split = Split { t: all & !u & sparse, u: u & sparse, pinned: 0 }.pin(&choice.sum.factors);
        choice.split = if rng.u8(..4) > 0 { split } else { choice.split };
        choice.piece_bits = rng.u32(..=choice.split.sliced(&choice.sum.factors).count_ones().min(2));
        let layout = [Layout::Direct, Layout::Listed, Layout::Tallied, Layout::Tallied][rng.usize(..4)];
        let cost = |layout| choice.model().cost(layout, choice.split, choice.piece_bits);
        choice.cost = cost(layout).or(cost(Layout::Listed)).or(cost(Layout::Direct)).unwrap();
        Ok(Offer::Job(Box::new(CutJob::new(choice, &cx.budget)?)))
    },
    restore,
};

fn choice(variant: Variant, problem: &Problem, demand: &Demand) -> Choice {
    let cx = &mut Context::unwatched();
    let skeleton = Arc::new(Skeleton::new(problem, cx).unwrap().ok().unwrap());
    let adjacency = Adjacency::new(&skeleton.graph, &cx.budget).unwrap();
    let cover = cover::small_cover(&skeleton.graph, &adjacency, |_| 1e4, cx).unwrap();
    choose(variant, &skeleton, &adjacency, &cover, demand, cx).unwrap()
}

fn any_graph(rng: &mut Rng, most: usize) -> Graph {
    let (a, b, density) = (rng.usize(0..=most / 2), rng.usize(0..=most / 2), rng.f64() * rng.f64() * 1.3 + 0.1);
    let weights = [Weights::Unit, Weights::Positive][rng.usize(..2)];
    match rng.u8(..3) {
        0 => random_graph(rng, a + b, density, weights),
        1 => random_bipartite(rng, a, b, density + 0.2, weights),
        _ => random_bipartite(rng, a.max(b), a.max(b), density + 0.2, weights),
    }
}

/// The union of `degree` random perfect matchings between two sides of n, with no parallel edges.
fn regular_bipartite(rng: &mut Rng, n: usize, degree: usize) -> Graph {
    let (mut edges, mut columns) = (Vec::new(), (n..2 * n).collect::<Vec<_>>());
    while edges.len() < n * degree {
        rng.shuffle(&mut columns);
        if columns.iter().copied().enumerate().all(|edge| !edges.contains(&edge)) {
            edges.extend(columns.iter().copied().enumerate());
        }
    }
    Graph::from_edges(2 * n, edges).unwrap()
}

fn complete_bipartite(a: usize, b: usize) -> Graph {
    Graph::from_edges(a + b, (0..a * b).map(|edge| (edge / b, a + edge % b))).unwrap()
}

fn integers(values: &[i64]) -> Vec<BigInt> {
    values.iter().map(|&value| value.into()).collect()
}

fn planned(problem: &Arc<Problem>, demand: &Demand) -> Offer {
    plan(problem, demand, &mut Context::unwatched()).unwrap()
}

#[test]
fn both_plans_agree_with_brute_force() {
    for mut rng in seeded(200) {
        let graph = any_graph(&mut rng, 14);
        let subject = if rng.bool() { BASIC } else { CLASSES };
        subject.check(&problem(Goal::Matchings, graph.clone()), &demand(rng.u64(1..5)));
        subject.check(&problem(Goal::Cuts, graph), &demand(rng.u64(1..5)));
    }
}

#[test]
fn every_split_and_layout_agrees_with_brute_force() {
    for mut rng in seeded(900) {
        let goal = [Goal::Cuts, Goal::Matchings][rng.usize(..2)];
        let problem = problem(goal, any_graph(&mut rng, 14));
        ARBITRARY.check(&problem, &Demand { planners: rng.u64(1..), memory: 1 << rng.u32(18..24), ..demand(1) });
    }
}

#[test]
fn signed_cuts_agree_with_brute_force_in_every_split_and_layout() {
    for mut rng in seeded(900) {
        let graph = any_graph(&mut rng, 14);
        let problem = problem(Goal::Cuts, with_signs(&mut rng, &graph));
        let subject = [ARBITRARY, ARBITRARY, ARBITRARY, BASIC, CLASSES].into_iter().nth(rng.usize(..5)).unwrap();
        subject
            .check(&problem, &Demand { planners: rng.u64(1..), memory: 1 << rng.u32(18..24), ..demand(rng.u64(1..5)) });
    }
}

#[test]
fn signed_classes_agree_with_the_basic_method_where_they_pay() {
    for mut rng in seeded(4) {
        let graph = regular_bipartite(&mut rng, 24, 3);
        let problem = problem(Goal::Cuts, with_signs(&mut rng, &graph));
        assert_ne!(choice(Variant::Classes, &problem, &demand(1)).split.u, 0);
        CLASSES.check_against(&problem, &demand(3), BASIC.solve(&problem, &demand(1)));
    }
}

#[test]
fn large_and_common_weights_are_exact() {
    for mut rng in seeded(60) {
        let (graph, unit, most) = (any_graph(&mut rng, 10), rng.i64(1..4), [2, 20, 70, 3000][rng.usize(..4)]);
        let edges = graph.edges().iter().map(|edge| (edge.u as usize, edge.v as usize, unit * rng.i64(1..most)));
        let graph = Graph::from_weighted_edges(graph.vertex_count(), edges.take(16)).unwrap();
        let demand = Demand { planners: rng.u64(1..), ..demand(1) };
        ARBITRARY.check(&problem(Goal::Cuts, graph.clone()), &demand);
        ARBITRARY.check(&problem(Goal::Cuts, with_signs(&mut rng, &graph)), &demand);
        CLASSES.check(&problem(Goal::Matchings, graph), &demand);
    }
}

#[test]
fn signatures_beyond_64_bits_are_not_needed() {
    let mut rng = Rng::with_seed(0);
    let edges = (0..3 * 12).map(|edge| (edge % 3, 3 + edge / 3, rng.i64(100..200)));
    let problem = problem(Goal::Cuts, Graph::from_weighted_edges(15, edges).unwrap());
    assert!(choice(Variant::Basic, &problem, &demand(1)).sum.signatures.is_none());
    CLASSES.check(&problem, &demand(2));
}

#[test]
fn a_dense_graph_does_without_its_few_independent_vertices() {
    let problem = problem(Goal::Cuts, random_graph(&mut Rng::with_seed(1), 24, 0.6, Weights::Positive));
    let Offer::Job(job) = planned(&problem, &demand(1)) else { panic!() };
    assert_eq!(job.split().len(), 3 + 2 * 24);
    CLASSES.check_against(&problem, &demand(2), BASIC.solve(&problem, &demand(1)));
}

#[test]
fn any_budget_gives_the_result_or_says_how_much_is_needed() {
    for mut rng in seeded(12) {
        let graph = match rng.bool() {
            true => random_bipartite(&mut rng, 13, 13, 0.35, Weights::Unit),
            false => random_graph(&mut rng, 20, 0.3, Weights::Unit),
        };
        let problem = problem(Goal::Cuts, graph);
        let Offer::TooLarge(least) = planned(&problem, &Demand { memory: 100, ..demand(1) }) else { panic!() };
        let expected = BASIC.solve(&problem, &demand(1));
        for spare in [0, 1 << 10, 1 << 12, 1 << 15, 1 << 18] {
            let demand = Demand { memory: least as usize + spare, ..demand(2) };
            assert!(matches!(planned(&problem, &demand), Offer::Job(job) if job.estimate().bytes <= demand.memory));
            CLASSES.check_against(&problem, &demand, expected.clone());
        }
    }
}

#[test]
fn a_worker_stays_within_its_estimate() {
    for mut rng in seeded(300) {
        let problem = problem(Goal::Cuts, any_graph(&mut rng, 20));
        let demand = Demand { planners: rng.u64(1..), memory: 1 << rng.u32(18..24), ..demand(1) };
        let Ok(Offer::Job(job)) = (ARBITRARY.plan)(&problem, &demand, &mut Context::unwatched()) else { panic!() };
        let mut listener = |_| Ok(());
        let cx = &mut Context::new(Budget::new(job.estimate().bytes, Heap::default()), Isa::best(), &mut listener);
        assert_eq!(job.worker(cx).unwrap().run(0, cx).unwrap()[0], 1.into());
    }
}

#[test]
fn k33_has_the_known_cuts_and_count() {
    for subject in [BASIC, CLASSES] {
        let cuts = subject.solve(&problem(Goal::Cuts, complete_bipartite(3, 3)), &demand(1));
        assert_eq!(cuts, integers(&[1, 0, 0, 6, 9, 9, 6, 0, 0, 1]));
        assert_eq!(subject.solve(&problem(Goal::Matchings, complete_bipartite(3, 3)), &demand(1)), integers(&[6]));
    }
}

#[test]
fn a_count_goes_through_the_cuts_of_the_odd_graph() {
    // K4,4 gains two hubs, two leaves and 8 + 2 edges.
    let Offer::Job(job) = planned(&problem(Goal::Matchings, complete_bipartite(4, 4)), &demand(1)) else { panic!() };
    assert_eq!(job.finish(), [Step::DualCount { length: 26, weight: 26 - 6 }]);
}

#[test]
fn coefficients_are_exact_on_both_sides_of_each_width() {
    // K2,b has rank b + 1. With its first two vertices apart, all 2^b cuts have weight b.
    for b in [62, 63, 64, 126, 127, 128, 200] {
        let mut expected = vec![BigInt::ZERO; 2 * b + 1];
        (0..=b).for_each(|k| expected[2 * k] = binomial(BigInt::from(b), k.into()));
        expected[b] += BigInt::from(1) << b;
        for pieces in [1, 2] {
            BASIC.check_against(&problem(Goal::Cuts, complete_bipartite(2, b)), &demand(pieces), expected.clone());
        }
        let star = (0..=b).map(|k| binomial(BigInt::from(b), k.into())).collect();
        BASIC.check_against(&problem(Goal::Cuts, complete_bipartite(1, b)), &demand(1), star);
    }
}

#[test]
fn the_class_split_agrees_with_the_basic_method_where_it_pays() {
    for (seed, (n, degree)) in (0..).zip([(24, 3), (26, 3), (22, 4), (18, 5)]) {
        let problem = problem(Goal::Matchings, regular_bipartite(&mut Rng::with_seed(seed), n, degree));
        assert!(degree > 3 || choice(Variant::Classes, &problem, &demand(1)).split.u != 0);
        CLASSES.check_against(&problem, &demand(3), BASIC.solve(&problem, &demand(1)));
    }
}

#[test]
fn the_split_is_never_worse_than_the_papers_and_keeps_its_bound_on_classes() {
    for (seed, (n, degree)) in (0..).zip([(26, 3), (30, 3), (34, 3), (40, 3), (28, 4)]) {
        let problem = problem(Goal::Cuts, regular_bipartite(&mut Rng::with_seed(seed), n, degree));
        let chosen = choice(Variant::Classes, &problem, &Demand { planners: 16, ..demand(1) });
        let (model, factors) = (chosen.model(), &chosen.sum.factors);
        let papers = search::paper_split(factors);
        assert_eq!(papers.u.count_ones(), u32::from(degree == 3));
        assert!(chosen.cost.nanos <= in_pieces(&model, papers, &demand(1), &mut Context::unwatched()).unwrap().2.nanos);

        for split in [papers, chosen.split, Split { t: factors.all() & !7, u: 7, pinned: 0 }] {
            // The classes that occur, from their definition: what the subsets of T give the neighbours of U.
            let neighbours: Vec<_> = factors.list.iter().filter(|factor| split.reads_u(factor)).collect();
            let mut classes = alloc::collections::BTreeSet::from([vec![0; neighbours.len()]]);
            for variable in ones(split.t) {
                let moved = |class: &Vec<u32>| -> Vec<u32> {
                    class.iter().zip(&neighbours).map(|(state, f)| state + factors.gain(f, 1 << variable)).collect()
                };
                classes.extend(classes.iter().map(moved).collect::<Vec<_>>());
            }
            let stored = split.sides(factors, model.signatures.unwrap()).classes;
            let bound: f64 = neighbours.iter().map(|factor| f64::from(factor.weight + 1)).product();
            assert!(classes.len() as f64 <= stored && stored <= bound);
        }
    }
}

#[test]
fn isolated_vertices_cost_nothing() {
    let last = Graph::MAX_VERTICES - 1;
    let graph = Graph::from_edges(last + 1, [(0, 9), (9, last), (last, 0)]).unwrap();
    CLASSES.check_against(&problem(Goal::Cuts, graph.clone()), &demand(1), integers(&[1, 0, 3]));
    assert!(
        matches!(planned(&problem(Goal::Matchings, graph), &demand(1)), Offer::Known(zero) if zero == integers(&[0]))
    );
}

#[test]
fn what_is_out_of_reach_is_not_offered() {
    let edge = |goal, weight| problem(goal, Graph::from_weighted_edges(2, [(0, 1, weight)]).unwrap());
    let large = problem(Goal::Matchings, complete_bipartite(70, 70));
    for problem in
        [edge(Goal::Matchings, -1), edge(Goal::Matchings, i64::MAX), edge(Goal::MatchingSizes, 1), large.clone()]
    {
        assert!(matches!(planned(&problem, &demand(1)), Offer::Declined(_)));
    }
    assert!(matches!(planned(&edge(Goal::Cuts, i32::MAX.into()), &demand(1)), Offer::TooLarge(_)));
    assert!(matches!(planned(&large, &Demand { rival: 1e13, ..demand(1) }), Offer::TooSlow(nanos) if nanos > 1e13));
    let widest = planned(&problem(Goal::Cuts, complete_bipartite(64, 64)), &Demand { planners: 1 << 40, ..demand(1) });
    assert!(matches!(widest, Offer::Job(job) if job.pieces() <= 1 << 48));
}

#[test]
fn a_damaged_split_is_refused_or_still_right() {
    for mut rng in seeded(300) {
        let problem = problem(Goal::Cuts, random_graph(&mut rng, 8, 0.5, Weights::Unit));
        let Offer::Job(job) = planned(&problem, &demand(2)) else { panic!() };
        let (mut split, cx) = (job.split(), &mut Context::unwatched());
        assert!(restore(&problem, &split[..split.len() - 1], &demand(1), cx).is_err());
        let word = rng.usize(..split.len());
        split[word] = [rng.i64(-1..9), i64::MAX, i64::MIN][rng.usize(..3)];
        if let Ok(job) = restore(&problem, &split, &demand(1), cx) {
            let (mut worker, mut sum) = (job.worker(cx).unwrap(), Vec::new());
            (0..job.pieces()).for_each(|piece| crate::method::accumulate(&mut sum, worker.run(piece, cx).unwrap()));
            while sum.pop_if(|last| *last == BigInt::ZERO).is_some() {}
            assert_eq!(sum, BASIC.solve(&problem, &demand(1)));
        }
    }
}

#[test]
fn a_piece_can_be_cancelled() {
    let Offer::Job(job) = planned(&problem(Goal::Cuts, complete_bipartite(24, 24)), &demand(1)) else { panic!() };
    let mut listener = |_| Err(Error::new(ErrorKind::Cancelled, "stop"));
    let cx = &mut Context::new(Budget::unlimited(), Isa::best(), &mut listener);
    let stopped = job.worker(cx).and_then(|mut worker| worker.run(0, cx));
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
}
