//! Cuts with weights of either sign and any common factor, against their definition.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec;

use super::*;
use crate::testing::seeded;
use crate::{Answer, BigUint, Edge, ErrorKind, Remedy, Serial};

const METHODS: [Method; 4] = [Method::Auto, Method::Frontier, Method::Cutspace, Method::CutspaceBasic];

fn by_definition(question: Question, modulus: Option<u64>) -> Answer {
    let (Question::CutLevels(graph) | Question::PartitionLevels(graph)) = question else { panic!() };
    let cut = |set: u32| graph.edges().iter().filter(move |edge| (set >> edge.u ^ set >> edge.v) & 1 == 1);
    let (subsets, mut counts) = (0..1u32 << graph.vertex_count(), BTreeMap::<i128, u64>::new());
    subsets.clone().for_each(|set| *counts.entry(cut(set).map(|edge| i128::from(edge.weight)).sum()).or_default() += 1);
    let empty = subsets.filter(|&set| cut(set).next().is_none()).count() as u64;
    let each = if matches!(question, Question::CutLevels(_)) { empty } else { 1 };
    let counts = counts.into_iter().map(|(weight, count)| (weight, count / each % modulus.unwrap_or(u64::MAX)));
    Answer::Levels(counts.filter(|&(_, count)| count > 0).map(|(weight, count)| (weight, count.into())).collect())
}

fn mapped(graph: &Graph, mut weight: impl FnMut(&Edge) -> i64) -> Graph {
    let edges = graph.edges().iter().map(|edge| (edge.u as usize, edge.v as usize, weight(edge)));
    Graph::from_weighted_edges(graph.vertex_count(), edges).unwrap()
}

/// Frustrated or not, from forests to dense graphs, with loops, pairs of edges that cancel, and a common factor.
fn any_glass(rng: &mut Rng) -> Graph {
    let (size, density) = (rng.usize(1..13), 0.1 + 1.3 * rng.f64() * rng.f64());
    let weights = [Weights::Unit, Weights::Positive][rng.usize(..2)];
    let (graph, gauge) = (random_graph(rng, size, density, weights), rng.u32(..));
    let graph = match rng.u8(..4) {
        0 => {
            mapped(&graph, |edge| if (gauge >> edge.u ^ gauge >> edge.v) & 1 == 1 { -edge.weight } else { edge.weight })
        }
        _ => with_signs(rng, &graph),
    };
    let factor = [1, 1, 6, 1_000_000_000_000, i64::MAX / 3][rng.usize(..5)];
    let mut graph = mapped(&graph, |edge| factor * edge.weight);
    for _ in 0..rng.usize(..3) {
        let (u, v, weight) = (rng.usize(..size), rng.usize(..size), rng.i64(1..) >> rng.u32(..63));
        [(u, v, weight), (v, u, -weight), (u, u, -weight)]
            .into_iter()
            .for_each(|(u, v, w)| graph.add_edge(u, v, w).unwrap());
    }
    graph
}

fn either<'a>(rng: &mut Rng, graph: &'a Graph) -> Question<'a> {
    if rng.bool() { Question::CutLevels(graph) } else { Question::PartitionLevels(graph) }
}

fn shards(solver: &mut Solver<impl Host>, question: Question, count: u64) -> String {
    let split = solver.split(question, count).unwrap();
    (1..=count).rev().map(|index| solver.run_shard(&split, index).unwrap()).collect()
}

#[test]
fn every_method_agrees_with_the_definition() {
    for mut rng in seeded(500) {
        let graph = any_glass(&mut rng);
        let (question, modulus) = (either(&mut rng, &graph), [1, 2, 6, 1 << 63].get(rng.usize(..12)).copied());
        let expected = by_definition(question, modulus);
        for method in METHODS {
            let (verify, threads) = (rng.u8(..4) == 0, rng.usize(1..3));
            let mut solver =
                solver(Threads(threads), |options| *options = Options { method, modulus, verify, ..*options });
            assert_eq!(solver.solve(question).unwrap(), expected, "{method:?} modulo {modulus:?}: {question:?}");
        }
    }
}

#[test]
fn shards_and_checkpoints_agree_with_the_definition() {
    for mut rng in seeded(200) {
        let (graph, method) = (any_glass(&mut rng), METHODS[rng.usize(..4)]);
        let (question, modulus) = (either(&mut rng, &graph), rng.bool().then_some(10));
        let expected = by_definition(question, modulus);
        let mut solver = solver(Serial, |options| (options.method, options.modulus) = (method, modulus));
        let text = shards(&mut solver, question, rng.u64(1..5));
        assert_eq!(Solver::new().merge(&[("all", text.as_bytes())]).unwrap(), expected, "{method:?}: {question:?}");
        assert_eq!(solver.merge_and_verify(question, &[("all", text.as_bytes())]).unwrap(), expected);

        let mut history = History::default();
        assert_eq!(solver.solve_with_checkpoint(question, &mut history).unwrap(), expected);
        history.0.truncate(rng.usize(1..=history.0.len()));
        assert_eq!(solver.solve_with_checkpoint(question, &mut history).unwrap(), expected);
    }
}

#[test]
fn a_tiny_budget_gives_the_answer_or_names_one_that_does() {
    let (mut answered, mut refused) = (0, 0);
    for mut rng in seeded(300) {
        let (graph, method, memory) = (any_glass(&mut rng), METHODS[rng.usize(..4)], 1 << rng.u32(9..18));
        let question = either(&mut rng, &graph);
        let within = |memory| {
            solver(Serial, |options| (options.method, options.memory) = (method, Some(memory))).solve(question)
        };
        let answer = within(memory).inspect(|_| answered += 1).unwrap_or_else(|error| {
            let &[Remedy::Memory(enough)] = error.remedies() else { panic!("{error}") };
            refused += 1;
            within(enough).unwrap()
        });
        assert_eq!(answer, by_definition(question, None), "{method:?} in {memory}: {question:?}");
    }
    assert!(answered > 50 && refused > 50, "{answered} {refused}");
}

#[test]
fn a_common_factor_changes_nothing_but_the_weights() {
    let rng = &mut Rng::with_seed(0);
    let (torus, dense) = (board(5, 5, true), random_graph(rng, 16, 0.5, Weights::Signed));
    for (graph, method) in [&torus, &with_signs(rng, &torus), &dense].into_iter().flat_map(|g| METHODS.map(|m| (g, m)))
    {
        let run = |factor: i64| {
            let (graph, mut solver) =
                (mapped(graph, |edge| factor * edge.weight), solver(Serial, |o| o.method = method));
            let plan = solver.explain(Question::CutLevels(&graph)).unwrap().to_string();
            let Answer::Levels(levels) = solver.solve(Question::CutLevels(&graph)).unwrap() else { panic!() };
            let levels: BTreeMap<_, _> =
                levels.into_iter().map(|(at, count)| (at / i128::from(factor), count)).collect();
            (levels, plan, solver.report().peak_memory)
        };
        assert_eq!(run(1_000_000_000_000), run(1), "{method:?}");
        assert_eq!(run(-1_000_000_000_000_000_000).0, run(1).0, "{method:?}");
    }
}

#[test]
fn extreme_weights_are_exact_or_over_the_limit() {
    let (least, most) = (i64::MIN, i64::MAX);
    let graph = |edges: &[(usize, usize, i64)]| Graph::from_weighted_edges(3, edges.iter().copied()).unwrap();
    for edges in [
        &[(0, 1, least), (1, 2, least), (2, 0, least)][..],
        &[(0, 1, least), (0, 1, least), (1, 2, 1 << 62), (2, 0, least)],
        &[(0, 1, most), (0, 1, most), (0, 1, most), (1, 2, -most)],
        &[(0, 1, least), (0, 1, least), (0, 1, most), (0, 1, most), (1, 2, 3), (2, 2, most)],
    ] {
        let graph = graph(edges);
        let mut solver = solver(Serial, |options| options.verify = true);
        assert_eq!(
            solver.solve(Question::CutLevels(&graph)).unwrap(),
            by_definition(Question::CutLevels(&graph), None)
        );
    }
    let error = Solver::new().solve(Question::CutLevels(&graph(&[(0, 1, most), (1, 2, least)]))).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("18446744073709551615 steps"), "{error}");
}

#[test]
fn enumerate_takes_weights_of_one_sign() {
    let mut solver = solver(Serial, |options| options.method = Method::Enumerate);
    let negative = mapped(&board(3, 4, true), |_| -7);
    let question = Question::CutLevels(&negative);
    assert_eq!(solver.solve(question).unwrap(), by_definition(question, None));
    let error = solver.solve(Question::CutLevels(&mapped(&negative, |edge| i64::from(edge.u) - 5))).unwrap_err();
    assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains("both signs"), "{error}");
}

#[test]
fn wrong_levels_fail_their_check() {
    type Fault = fn(&mut Vec<(i128, BigUint)>);
    let graph = mapped(&random_graph(&mut Rng::with_seed(0), 8, 0.6, Weights::Signed), |edge| 10 * edge.weight);
    let question = Question::CutLevels(&graph);
    let faults: [Fault; 8] = [
        |levels| levels[3].1 += 1u8,
        |levels| levels[3].0 += 1,
        |levels| levels[0].0 = i128::MIN,
        |levels| levels.iter_mut().for_each(|level| level.0 += 10),
        |levels| levels.swap(1, 2),
        |levels| levels.insert(1, levels[1].clone()),
        |levels| levels.push((1 << 40, 1u8.into())),
        |levels| levels.truncate(levels.len() - 1),
    ];
    for modulus in [None, Some(1000)] {
        let (mut solver, right) =
            (solver(Serial, |options| options.modulus = modulus), by_definition(question, modulus));
        solver.verify(question, &right).unwrap();
        assert_eq!(solver.verify(Question::Count(&graph), &right).unwrap_err().kind(), ErrorKind::Mismatch);
        for fault in faults {
            let Answer::Levels(mut levels) = right.clone() else { panic!() };
            fault(&mut levels);
            assert_eq!(solver.verify(question, &Answer::Levels(levels)).unwrap_err().kind(), ErrorKind::Mismatch);
        }
    }
}

#[test]
fn each_form_opens_the_records_of_the_other_and_only_levels_take_version_2() {
    let (graph, mut solver) = (mapped(&board(4, 4, true), |_| 3), Solver::new());
    let (dense, levels) = (Question::Cuts(&graph), Question::CutLevels(&graph));
    for (writer, reader, version) in [(dense, levels, 1), (levels, dense, 2)] {
        let (written, expected) = (solver.solve(writer).unwrap(), solver.solve(reader).unwrap());
        solver.verify(reader, &written).unwrap();
        let (text, mut history) = (shards(&mut solver, writer, 2), History::default());
        assert!(text.starts_with(&alloc::format!("permatch shard {version}\n")));
        assert_eq!(solver.merge_and_verify(reader, &[("all", text.as_bytes())]).unwrap(), expected);

        solver.solve_with_checkpoint(writer, &mut history).unwrap();
        let mut first = History(vec![history.0[0].clone()]);
        assert!(first.0[0].starts_with(alloc::format!("permatch checkpoint {version}\n").as_bytes()));
        assert_eq!(solver.solve_with_checkpoint(reader, &mut first).unwrap(), expected);
        assert_eq!(first.0.last(), history.0.last());
    }
    let (signed, mut history) = (mapped(&graph, |edge| i64::from(edge.u) - 5), History::default());
    solver.solve_with_checkpoint(Question::CutLevels(&signed), &mut history).unwrap();
    let error = solver.solve_with_checkpoint(Question::Cuts(&signed), &mut history).unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains("levels"), "{error}");
}
