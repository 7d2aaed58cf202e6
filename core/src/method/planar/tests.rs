use alloc::collections::BTreeMap;

use fastrand::Rng;
use rustworkx_core::petgraph::graph::UnGraph;

use super::*;
use crate::Graph;
use crate::arith::primes::primes_below;
use crate::memory::{Budget, Heap};
use crate::method::frontier;
use crate::testing::{Subject, Weights, brute_force, demand, problem, random_graph, seeded};

const PLANAR: Subject = Subject { plan, restore };

type Pairs = Vec<(usize, usize)>;

/// A triangulation of n >= 3 vertices: each goes into a face, and then random diagonals are flipped.
fn triangulation(rng: &mut Rng, n: usize) -> Pairs {
    // The third corner of the face to the left of each dart.
    let mut apex = BTreeMap::new();
    let face = |apex: &mut BTreeMap<_, _>, a, b, c| apex.extend([((a, b), c), ((b, c), a), ((c, a), b)]);
    face(&mut apex, 0, 1, 2);
    face(&mut apex, 2, 1, 0);
    let dart = |apex: &BTreeMap<(usize, usize), usize>, rng: &mut Rng, n: usize| {
        let found = apex.range((rng.usize(0..n), rng.usize(0..n))..).next().or(apex.first_key_value());
        found.map(|(&(a, b), &c)| (a, b, c)).unwrap()
    };
    for v in 3..n {
        let (a, b, c) = dart(&apex, rng, v);
        [(a, b), (b, c), (c, a)].into_iter().for_each(|(x, y)| face(&mut apex, x, y, v));
    }
    for _ in 0..rng.usize(0..4 * n) {
        let (a, b, c) = dart(&apex, rng, n);
        let d = apex[&(b, a)];
        if c != d && !apex.contains_key(&(c, d)) {
            apex.remove(&(a, b));
            apex.remove(&(b, a));
            face(&mut apex, c, a, d);
            face(&mut apex, d, b, c);
        }
    }
    apex.into_keys().filter(|(u, v)| u < v).collect()
}

fn board(rows: usize, columns: usize) -> Pairs {
    let across = (0..rows * columns).filter(|v| v % columns > 0).map(|v| (v - 1, v));
    across.chain((columns..rows * columns).map(|v| (v - columns, v))).collect()
}

/// The graph with its vertices shuffled.
fn weighted(rng: &mut Rng, n: usize, pairs: &[(usize, usize)], mut weight: impl FnMut(&mut Rng) -> i64) -> Graph {
    let mut name: Vec<usize> = (0..n).collect();
    rng.shuffle(&mut name);
    Graph::from_weighted_edges(n, pairs.iter().map(|&(u, v)| (name[u], name[v], weight(rng)))).unwrap()
}

/// Part of a triangulation, perhaps a bipartite part, or of a board, with some edges doubled.
fn planar_pairs(rng: &mut Rng, n: usize) -> Pairs {
    let mut pairs = match rng.u8(0..4) {
        _ if n < 3 => board(1, n),
        0 => {
            let rows = (1..=n.isqrt()).rfind(|&rows| n.is_multiple_of(rows)).unwrap();
            board(rows, n / rows)
        }
        1 => triangulation(rng, n).into_iter().filter(|(u, v)| (u + v) % 2 == 1).collect(),
        _ => triangulation(rng, n),
    };
    let loss = rng.f64().powi(3) * 0.6;
    pairs.retain(|_| rng.f64() >= loss);
    let doubled: Pairs = pairs.iter().copied().filter(|_| rng.u8(0..8) == 0).collect();
    [pairs, doubled].concat()
}

/// Weights that vanish modulo some of the primes in use.
fn unlucky(rng: &mut Rng) -> i64 {
    let mut factor = || primes_below(28).take(10).nth(rng.usize(0..14)).map_or(1, |prime| prime as i64);
    factor() * factor() * [1, -1][rng.usize(0..2)]
}

/// Weights of some kind: those above, signs that cancel often, or any of the usual ones.
fn any_weights(rng: &mut Rng) -> impl FnMut(&mut Rng) -> i64 + use<> {
    let (kind, usual) = (rng.u8(0..4), Weights::any(rng));
    move |rng| match kind {
        0 => unlucky(rng),
        1 => [1, -1][rng.usize(0..2)],
        _ => usual.draw(rng),
    }
}

fn random_planar(rng: &mut Rng, n: usize) -> Graph {
    let (pairs, weights) = (planar_pairs(rng, n), any_weights(rng));
    weighted(rng, n, &pairs, weights)
}

/// The graph without the vertices that a maximum matching misses. Few large random graphs have none.
fn matchable(graph: Graph) -> Graph {
    let cx = &mut Context::unwatched();
    let mates = maximum_matching(&Adjacency::new(&graph, &cx.budget).unwrap(), cx).unwrap();
    let kept: Vec<u32> = (0..mates.len() as u32).filter(|&v| mates[v as usize] != NONE).collect();
    let index = |v: u32| kept.binary_search(&v).ok();
    let edges = graph.edges().iter().filter_map(|edge| Some((index(edge.u)?, index(edge.v)?, edge.weight)));
    Graph::from_weighted_edges(kept.len(), edges).unwrap()
}

fn count(graph: Graph) -> BigInt {
    PLANAR.solve(&problem(Goal::Matchings, graph), &demand(1)).pop().unwrap_or_default()
}

fn planned(graph: Graph, demand: &Demand) -> Offer {
    plan(&problem(Goal::Matchings, graph), demand, &mut Context::unwatched()).unwrap()
}

#[test]
fn the_verdict_agrees_with_rustworkx_and_embeddings_satisfy_eulers_formula() {
    let mut planar = 0;
    for (round, mut rng) in seeded(4000).enumerate() {
        let n = rng.usize(1..if round % 10 == 0 { 200 } else { 20 });
        let graph = if round % 3 == 0 {
            random_graph(&mut rng, n, 3.2 / n as f64, Weights::Unit)
        } else {
            let mut pairs = planar_pairs(&mut rng, n);
            pairs.extend((0..rng.usize(0..3)).map(|_| (rng.usize(0..n), rng.usize(0..n))));
            rng.shuffle(&mut pairs);
            weighted(&mut rng, n, &pairs, |_| i64::MAX)
        };
        let verdict = graph.is_planar().unwrap();
        let graph = &problem(Goal::Matchings, graph).graph;
        let simple = UnGraph::<(), ()>::from_edges(graph.parallel_classes().map(|class| (class[0].u, class[0].v)));
        assert_eq!(verdict, rustworkx_core::planar::is_planar(&simple), "{graph:?}");
        // An embedding that fails the formula is an error.
        let cx = &mut Context::unwatched();
        let embedding = Embedding::new(&Adjacency::new(graph, &cx.budget).unwrap(), graph.edges().len(), cx);
        assert_eq!(embedding.unwrap().is_some(), verdict);
        planar += usize::from(verdict);
    }
    assert!((500..3500).contains(&planar), "{planar}");
}

#[test]
fn graphs_that_are_not_planar_are_declined_whatever_their_order() {
    let complete = (0..5).flat_map(|v| (0..v).map(move |u| (u, v)));
    let utilities = (0..9).map(|edge| (edge / 3, 3 + edge % 3));
    for graph in
        [Graph::from_edges(5, complete), Graph::from_edges(6, utilities.clone()), Graph::from_edges(99, utilities)]
    {
        assert!(
            matches!(planned(graph.unwrap(), &demand(1)), Offer::Declined(reason) if reason.contains("not planar"))
        );
    }
}

#[test]
fn small_graphs_agree_with_brute_force() {
    for mut rng in seeded(1500) {
        let n = if rng.u8(0..10) == 0 { rng.usize(0..12) } else { 2 * rng.usize(0..12) };
        PLANAR.check(&problem(Goal::Matchings, random_planar(&mut rng, n)), &demand(1));
    }
}

#[test]
fn larger_graphs_agree_with_the_frontier_method() {
    let frontier = Subject { plan: frontier::plan, restore: frontier::restore };
    for mut rng in seeded(80) {
        let n = rng.usize(40..140);
        let problem = problem(Goal::Matchings, matchable(random_planar(&mut rng, n)));
        PLANAR.check_against(&problem, &demand(1), frontier.solve(&problem, &demand(1)));
    }
}

/// Brute force is quick on a strip whose vertices are in order, and the method gets them shuffled.
#[test]
fn strips_of_many_fronts_agree_with_brute_force() {
    for mut rng in seeded(120) {
        let (rows, columns) = (2 * rng.usize(5..8), rng.usize(5..10));
        let (n, mut pairs) = (rows * columns, board(rows, columns));
        if rng.bool() {
            pairs.extend((columns..n).filter(|v| v % columns > 0 && rng.bool()).map(|v| (v - columns - 1, v)));
        }
        let loss = rng.f64() * 0.25;
        pairs.retain(|_| rng.f64() >= loss);
        let mut weight = any_weights(&mut rng);
        let graph = Graph::from_weighted_edges(n, pairs.iter().map(|&(u, v)| (u, v, weight(&mut rng)))).unwrap();
        let mut weights = graph.edges().iter().map(|edge| edge.weight);
        pairs = graph.edges().iter().map(|edge| (edge.u as usize, edge.v as usize)).collect();
        let shuffled = weighted(&mut rng, n, &pairs, |_| weights.next().unwrap());
        let expected = brute_force(&problem(Goal::Matchings, graph));
        PLANAR.check_against(&problem(Goal::Matchings, shuffled), &demand(1), expected);
    }
}

#[test]
fn boards_have_their_known_counts() {
    let rng = &mut Rng::with_seed(0);
    for (side, known) in [(8, "12988816"), (12, "53060477521960000"), (16, "2444888770250892795802079170816")] {
        assert_eq!(count(weighted(rng, side * side, &board(side, side), |_| 1)), known.parse().unwrap());
    }
    // An Aztec diamond of order k has 2^(k (k + 1) / 2) tilings. Its fronts are wider than a panel.
    let (k, side) = (40, 80usize);
    let inside: Vec<usize> = (0..side * side)
        .filter(|v| (2 * (v / side)).abs_diff(side - 1) + (2 * (v % side)).abs_diff(side - 1) <= 2 * k)
        .collect();
    let index = |v| inside.binary_search(&v).ok();
    let pairs: Pairs = board(side, side).into_iter().filter_map(|(u, v)| index(u).zip(index(v))).collect();
    assert_eq!(count(weighted(rng, inside.len(), &pairs, |_| 1)), BigInt::from(1) << (k * (k + 1) / 2));
}

/// Scaling the edges at a vertex scales the count, and an edge inside one side of a board is in no perfect matching.
#[test]
fn wide_fronts_survive_unlucky_primes_as_determinants_and_as_pfaffians() {
    let (rng, side) = (&mut Rng::with_seed(1), 44);
    let (n, pairs) = (side * side, board(side, side));
    let mut graph =
        weighted(rng, n, &pairs, |rng| if rng.u8(0..8) == 0 { unlucky(rng) } else { [1, -1][rng.usize(0..2)] });
    let determinant = count(graph.clone());
    assert!(determinant.bits() > 5000);
    let (first, below) = (graph.edges()[0], graph.edges()[side * (side - 1)]);
    graph.add_edge(first.v as usize, below.v as usize, 7).unwrap();
    assert!(graph.bipartition().unwrap().is_none());
    assert_eq!(count(graph), determinant);
}

#[test]
fn nested_dissection_gives_the_same_count_as_the_greedy_order() {
    let (mut dissected, mut nonzero) = (0, 0);
    for mut rng in seeded(40) {
        let (cx, n) = (&mut Context::unwatched(), 2 * rng.usize(100..300));
        let problem = problem(Goal::Matchings, matchable(random_planar(&mut rng, n)));
        let graph = &problem.graph;
        let (edges, adjacency) = (graph.edges(), Adjacency::new(graph, &cx.budget).unwrap());
        let mates = maximum_matching(&adjacency, cx).unwrap();
        if mates.contains(&NONE) {
            continue;
        }
        let tails = Embedding::new(&adjacency, edges.len(), cx).unwrap().unwrap().orient(cx).unwrap();
        let separators = dissection::separators(&adjacency, cx).unwrap();
        let [greedy, nested] = [&[][..], &separators].map(|separators| {
            let order = Order::new(edges, &adjacency, separators, cx).unwrap();
            let assembly =
                Assembly::new(&Oriented { edges, tails: &tails, mates: &mates, sides: None }, &order, cx).unwrap();
            let mut multifrontal = Multifrontal::new(&assembly, &problem, Room::default(), &cx.budget).unwrap();
            multifrontal.count(Modulus::new(1_000_003), 1, &|done| done, cx).unwrap()[0].rem_euclid(1_000_003)
        });
        assert_eq!(greedy, nested);
        dissected += usize::from(!separators.is_empty());
        nonzero += usize::from(greedy != 0);
    }
    assert!(dissected >= 10 && nonzero >= 10, "{dissected} {nonzero}");
}

#[test]
fn hubs_and_deep_trees_need_no_recursion() {
    let rng = &mut Rng::with_seed(2);
    // The hub of a wheel takes any vertex of the rim, and the rest is forced.
    let rim = 3001;
    let wheel: Pairs = (0..rim).flat_map(|v| [(v, (v + 1) % rim), (v, rim)]).collect();
    assert_eq!(count(weighted(rng, rim + 1, &wheel, |_| 1)), rim.into());

    let (n, modulus) = (100_000, 1_000_000_007);
    let ladder =
        Problem::new(Goal::Matchings, weighted(rng, n, &board(2, n / 2), |_| 1), Some(modulus), &Budget::unlimited());
    let fibonacci = (0..n / 2).fold((1, 1), |(a, b), _| (b, (a + b) % modulus)).0;
    PLANAR.check_against(&ladder.unwrap(), &demand(1), vec![fibonacci.into()]);
}

/// Each pendant edge is singular in one lane, which must not leave them all to one dense front.
#[test]
fn a_singular_lane_does_not_swell_the_fronts() {
    let (legs, prime) = (600, primes_below(28).next().unwrap() as i64);
    for odd_cycles in [false, true] {
        let mut graph = Graph::from_edges(2 * legs + 2, [(0, 1)]).unwrap();
        for leg in 1..=legs {
            graph.add_edge(2 * leg, 2 * leg + 1, prime).unwrap();
            graph.add_edge(0, 2 * leg, 1).unwrap();
            graph.add_edge(usize::from(!odd_cycles), 2 * leg + 1, i64::from(odd_cycles || leg == 1)).unwrap();
        }
        let expected = BigInt::from(prime).pow(legs as u32 - 1) * (prime + i64::from(!odd_cycles));
        PLANAR.check_against(
            &problem(Goal::Matchings, graph),
            &Demand { memory: 1 << 21, ..demand(1) },
            vec![expected],
        );
    }
}

#[test]
fn any_modulus_agrees_with_the_exact_count_and_a_prime_takes_one_piece() {
    let moduli = [1, 2, 3, 7, 10, 1_000_000_007, (1 << 61) - 1, (1 << 63) - 25, 1 << 63];
    for (modulus, mut rng) in moduli.into_iter().cycle().zip(seeded(90)) {
        let n = 2 * rng.usize(30..70);
        let pairs = planar_pairs(&mut rng, n);
        let graph = matchable(weighted(&mut rng, n, &pairs, |rng| rng.i64(..)));
        let reduced = Problem::new(Goal::Matchings, graph.clone(), Some(modulus), &Budget::unlimited()).unwrap();
        PLANAR.check_against(&reduced, &demand(1), vec![count(graph)]);
        if let Offer::Job(job) = plan(&reduced, &demand(1), &mut Context::unwatched()).unwrap() {
            assert_eq!(job.pieces() == 1, is_prime(modulus));
        }
    }
}

#[test]
fn results_on_both_sides_of_each_prime_are_exact() {
    // Hadamard's bound is tight on disjoint edges.
    for bits in (26..30).chain(54..58).chain(222..226) {
        for (sign, less) in [(1, 0), (1, 1), (-1, 0), (-1, 1)] {
            let weights = [sign << (bits / 4), 1 << (bits / 4), 1 << (bits / 4), (1 << (bits / 4 + bits % 4)) - less];
            let graph = Graph::from_weighted_edges(8, (0..4).map(|edge| (2 * edge, 2 * edge + 1, weights[edge])));
            assert_eq!(count(graph.unwrap()), weights.iter().map(|&weight| BigInt::from(weight)).product());
        }
    }
}

#[test]
fn workers_stay_within_their_estimate() {
    for mut rng in seeded(30) {
        let n = rng.usize(20..400);
        let problem = problem(Goal::Matchings, matchable(random_planar(&mut rng, n)));
        if let Offer::Job(job) = plan(&problem, &demand(1), &mut Context::unwatched()).unwrap() {
            let cx = &mut Context::unwatched();
            job.worker(cx).unwrap().run(0, cx).unwrap();
            assert!(cx.budget.peak() <= job.estimate().bytes);
        }
    }
}

#[test]
fn limits_are_kept() {
    let graph = Graph::from_edges(900, board(30, 30)).unwrap();
    let Offer::Job(job) = planned(graph.clone(), &demand(1)) else { panic!("no job") };
    let Estimate { nanos, bytes } = job.estimate();
    assert!(matches!(planned(graph.clone(), &Demand { rival: nanos / 2.0, ..demand(1) }), Offer::TooSlow(_)));
    assert!(matches!(planned(graph.clone(), &Demand { memory: bytes / 2, ..demand(1) }), Offer::TooLarge(_)));
    let problem = problem(Goal::Matchings, graph);
    assert_eq!(PLANAR.solve(&problem, &Demand { memory: bytes + 1, ..demand(1) }), PLANAR.solve(&problem, &demand(1)));

    let mut cancel = |_| Err(Error::new(ErrorKind::Cancelled, "cancelled"));
    let cx = &mut Context::new(Budget::unlimited(), crate::lanes::Isa::best(), &mut cancel);
    assert_eq!(plan(&problem, &demand(1), cx).err().map(|error| error.kind()), Some(ErrorKind::Cancelled));
    let cx = &mut Context::unwatched();
    for split in [&[][..], &[VERSION], &[VERSION, 0], &[VERSION, -1], &[VERSION + 1, job.split()[1]]] {
        assert!(restore(&problem, split, &demand(1), cx).is_err());
    }
    for limit in (0..60_000).step_by(2999) {
        cx.budget = Budget::new(limit, Heap::default());
        assert_eq!(plan(&problem, &demand(1), cx).err().map(|error| error.kind()), Some(ErrorKind::Budget));
    }
}
