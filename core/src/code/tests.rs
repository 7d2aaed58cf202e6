use alloc::collections::BTreeSet;
use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_integer::binomial;

use super::*;
use crate::context::Context;
use crate::lanes::Isa;
use crate::memory::{Budget, Heap};
use crate::method::Goal;
use crate::testing::{Weights, brute_force, problem, random_bipartite, random_graph, seeded};
use crate::{Error, ErrorKind, Matrix};

fn rows(matrix: &Matrix) -> Vec<u128> {
    let mut rows = vec![0; matrix.rows()];
    matrix.entries().iter().for_each(|entry| rows[entry.row as usize] |= 1 << entry.column);
    rows
}

fn span(rows: &[u128]) -> BTreeSet<u128> {
    rows.iter().fold([0].into(), |words, row| words.iter().flat_map(|&word| [word, word ^ row]).collect())
}

fn words(code: &Code) -> BTreeSet<u128> {
    span(&rows(&code.generator().unwrap()))
}

fn distribution(code: &Code) -> Vec<BigUint> {
    let mut counts = vec![BigUint::ZERO; code.length() + 1];
    words(code).iter().for_each(|word| counts[word.count_ones() as usize] += 1u8);
    counts
}

fn random_generator(rng: &mut fastrand::Rng, rows: usize, length: usize) -> Matrix {
    let density = rng.f64();
    let values: Vec<i64> = (0..rows * length).map(|_| i64::from(rng.f64() < density)).collect();
    Matrix::from_dense(rows, length, &values).unwrap()
}

fn assert_dual(code: &Code, dual: &Code) {
    assert_eq!((dual.length(), dual.rank()), (code.length(), code.length() - code.rank()));
    assert_eq!(Code::from_generator(&dual.generator().unwrap()).unwrap().rank(), dual.rank());
    let (ours, theirs) = (rows(&code.generator().unwrap()), rows(&dual.generator().unwrap()));
    assert!(ours.iter().all(|a| theirs.iter().all(|b| (a & b).count_ones() % 2 == 0)));
}

fn counts(values: &[u32]) -> Vec<BigUint> {
    values.iter().map(|&value| value.into()).collect()
}

#[test]
fn a_code_is_the_span_of_its_generator_and_orthogonal_to_its_dual() {
    for mut rng in seeded(300) {
        let (count, length) = (rng.usize(0..9), [rng.usize(0..8), rng.usize(60..=128)][rng.usize(0..2)]);
        let generator = random_generator(&mut rng, count, length);
        let code = Code::from_generator(&generator).unwrap();
        assert_eq!(words(&code), span(&rows(&generator)));
        assert_eq!(words(&code).len(), 1 << code.rank());
        assert_dual(&code, &code.dual().unwrap());
    }
}

#[test]
fn a_generator_is_refused_at_its_first_bad_entry() {
    let error = Code::from_generator(&Matrix::from_dense(2, 3, &[1, 0, 1, 0, 0, 2]).unwrap()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(error.to_string().starts_with("row 2, column 3 (counted from 1) holds 2"));
}

#[test]
fn the_cut_space_is_spanned_by_the_stars_and_the_cycle_space_is_its_dual() {
    for mut rng in seeded(300) {
        let (n, density) = (rng.usize(1..8), rng.f64() * 1.2);
        let mut graph = random_graph(&mut rng, n, density, Weights::Positive);
        graph.add_edge(0, 0, rng.i64(0..3)).unwrap();
        let mut stars = vec![0; n];
        let copies = graph.edges().iter().flat_map(|edge| (0..edge.weight).map(move |_| edge));
        for (position, edge) in copies.enumerate() {
            stars[edge.u as usize] ^= 1 << position;
            stars[edge.v as usize] ^= 1 << position;
        }
        let cuts = Code::cut_space(&graph).unwrap();
        assert_eq!(words(&cuts), span(&stars));
        assert_dual(&cuts, &Code::cycle_space(&graph).unwrap());
    }
    let negative = Graph::from_weighted_edges(2, [(0, 1, -1)]).unwrap();
    assert_eq!(Code::cut_space(&negative).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn huge_requests_are_over_a_limit() {
    let edgeless = Graph::new(Graph::MAX_VERTICES).unwrap();
    let heavy = Graph::from_weighted_edges(2, [(0, 1, i64::MAX); 3]).unwrap();
    let wide = Graph::from_edges(40_000, (1..40_000).flat_map(|v| [(0, v), (v - 1, v)])).unwrap();
    let identity = Matrix::from_entries(100_000, 100_000, (0..100_000).map(|i| (i, i, 1))).unwrap();
    let errors = [
        odd_graph(&edgeless).err(),
        Code::cut_space(&edgeless).err(),
        Code::cycle_space(&heavy).err(),
        Code::cycle_space(&wide).err(),
        Code::from_generator(&identity).err(),
        Code::from_generator(&Matrix::from_entries(0, MAX_LENGTH + 1, []).unwrap()).err(),
        krawtchouk(usize::MAX, 1, 1).err(),
        krawtchouk(MAX_LENGTH, MAX_LENGTH / 2, 1).err(),
        macwilliams(&counts(&[1]), usize::MAX).err(),
        macwilliams_entry(&counts(&[1]), usize::MAX, 1).err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(ErrorKind::Limit); 10]);
}

#[test]
fn a_long_ring_has_a_small_cycle_space() {
    let ring = Graph::from_edges(100_000, (0..100_000).map(|v| (v, (v + 1) % 100_000))).unwrap();
    assert_eq!(Code::cycle_space(&ring).unwrap().generator().unwrap().entries().len(), 100_000);
    assert_eq!(Code::cut_space(&ring).unwrap().rank(), 99_999);
}

#[test]
fn work_stops_at_the_budget_and_when_cancelled() {
    let generator = random_generator(&mut fastrand::Rng::with_seed(1), 300, 900);
    for (limit, kind) in [(1000, ErrorKind::Budget), (usize::MAX, ErrorKind::Cancelled)] {
        let mut listener = |_| Err(Error::new(ErrorKind::Cancelled, "stop"));
        let cx = &mut Context::new(Budget::new(limit, Heap::default()), Isa::best(), &mut listener);
        assert_eq!(Code::from_generator_in(&generator, cx).unwrap_err().kind(), kind);
        assert_eq!(macwilliams::dual_distribution(&[1.into()], 9000, cx).unwrap_err().kind(), kind);
    }
}

#[test]
fn krawtchouk_values_match_their_definition() {
    let choose = |n: usize, k: usize| if k > n { 0 } else { binomial(n as i128, k as i128) };
    for m in (0..9).chain([70]) {
        for (i, j) in (0..=m).flat_map(|i| (0..=m).map(move |j| (i, j))) {
            let sum: i128 = (0..=i).map(|k| (-1i128).pow(k as u32) * choose(j, k) * choose(m - j, i - k)).sum();
            assert_eq!(krawtchouk(m, i, j).unwrap(), BigInt::from(sum));
        }
    }
    assert_eq!(krawtchouk(3, 4, 0).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(krawtchouk(3, 0, 4).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn the_transform_gives_the_weights_of_the_dual() {
    for mut rng in seeded(200) {
        let (count, length) = (rng.usize(0..9), rng.usize(0..12));
        let code = Code::from_generator(&random_generator(&mut rng, count, length)).unwrap();
        assert_eq!(macwilliams(&distribution(&code), length).unwrap(), distribution(&code.dual().unwrap()));
    }
}

#[test]
fn the_transform_applied_twice_is_the_identity() {
    for mut rng in seeded(100) {
        let (count, length) = (rng.usize(0..9), rng.usize(0..=128));
        let weights = distribution(&Code::from_generator(&random_generator(&mut rng, count, length)).unwrap());
        let dual = macwilliams(&weights, length).unwrap();
        assert_eq!(macwilliams(&dual, length).unwrap(), weights);
        let weight = rng.usize(0..=length);
        assert_eq!(macwilliams_entry(&weights, length, weight).unwrap(), dual[weight]);
        assert_eq!(macwilliams_entry(&dual, length, weight).unwrap(), weights[weight]);
        assert_eq!(macwilliams_entry(&dual, length, length + 1).unwrap(), BigUint::ZERO);
    }
}

#[test]
fn impossible_distributions_are_refused_with_the_reason() {
    let cases: [(&[u32], usize, &str); 8] = [
        (&[], 3, "weight 0"),
        (&[0, 1], 3, "weight 0"),
        (&[2, 2], 3, "weight 0"),
        (&[1, 2], 3, "power of two"),
        (&[1, 0, 0, 1], 2, "beyond the length"),
        (&[1, 7], 2, "2^3 words"),
        (&[1, 0, 3], 2, "negative"),
        (&[1, 1, 2], 9, "fractional"),
    ];
    for (values, length, reason) in cases {
        let error = macwilliams(&counts(values), length).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(reason), "{values:?}: {error}");
    }
    let negative = [1, -1, 2].map(BigInt::from);
    assert!(macwilliams::dual_count(&negative, 2, 0, &mut Context::unwatched()).is_err());
    assert_eq!(macwilliams(&counts(&[1, 1, 0, 0]), 1).unwrap(), counts(&[1, 0]));
}

#[test]
fn k33_has_the_known_cuts_cycles_and_count() {
    let graph = Graph::from_edges(6, (0..9).map(|edge| (edge / 3, 3 + edge % 3))).unwrap();
    assert_eq!(odd_graph(&graph).unwrap(), graph);
    let cuts = distribution(&Code::cut_space(&graph).unwrap());
    assert_eq!(cuts, counts(&[1, 0, 0, 6, 9, 9, 6, 0, 0, 1]));
    assert_eq!(macwilliams(&cuts, 9).unwrap(), counts(&[1, 0, 0, 0, 9, 0, 6, 0, 0, 0]));
    assert_eq!(macwilliams_entry(&cuts, 9, 6).unwrap(), 6u8.into());
}

#[test]
fn the_odd_graph_is_odd_and_keeps_the_count_and_the_sides() {
    for mut rng in seeded(600) {
        let (a, b, density, weights) = (rng.usize(0..5), rng.usize(0..5), rng.f64() * 1.3, Weights::any(&mut rng));
        let mut graph = match rng.bool() {
            true => random_graph(&mut rng, a + b, density, weights),
            false => random_bipartite(&mut rng, a, b, density, weights),
        };
        if a > 0 {
            graph.add_edge(0, 0, rng.i64(0..3)).unwrap();
        }
        let odd = odd_graph(&graph).unwrap();
        for vertex in 0..odd.vertex_count() as u32 {
            let edges = odd.edges().iter().filter(|edge| edge.u == vertex || edge.v == vertex);
            assert_eq!(edges.map(|edge| edge.weight as i128).sum::<i128>() & 1, 1);
        }
        assert_eq!(odd.bipartition().unwrap().is_some(), graph.bipartition().unwrap().is_some());
        assert_eq!(brute_force(&problem(Goal::Matchings, odd)), brute_force(&problem(Goal::Matchings, graph)));
    }
}
