//! Every question, under every method that takes it, against brute force.

use alloc::string::ToString;
use alloc::vec;
use alloc::vec::Vec;

use num_integer::Integer;

use super::*;
use crate::method::Goal;
use crate::testing::{brute_force, problem, seeded};
use crate::{Answer, BigInt, BigUint, ErrorKind, Serial};

/// Asks each method plainly, and in one shard, which never takes the shortcut for small inputs.
/// Half of the answers are verified.
fn check(rng: &mut Rng, question: Question, exact: &Answer, must: &[Method]) {
    let modulus =
        [None, None, Some(rng.u64(1..=1 << 63) >> rng.u32(0..63) | 1), Some(1 << rng.u32(0..=63))][rng.usize(0..4)];
    let expected = match (exact, modulus) {
        (Answer::Number(number), Some(modulus)) => Answer::Number(number.mod_floor(&modulus.into())),
        (Answer::Distribution(counts), Some(modulus)) => {
            Answer::Distribution(counts.iter().map(|c| c % modulus).collect())
        }
        _ => exact.clone(),
    };
    for &method in Method::ALL {
        let mut solver = solver(Serial, |options| {
            (options.method, options.modulus, options.verify) = (method, modulus, rng.bool());
        });
        match solver.solve(question) {
            Ok(answer) => assert_eq!(answer, expected, "{method:?} modulo {modulus:?} of {question:?}"),
            // The cut-space method takes a weight as so many edges, which can be too many.
            Err(error) => {
                let excused = [ErrorKind::Unsupported, ErrorKind::Limit, ErrorKind::Budget].contains(&error.kind());
                assert!(excused && !must.contains(&method), "{method:?} of {question:?}: {error}");
                continue;
            }
        }
        if must.contains(&method) {
            let split = solver.split(question, 1).unwrap();
            let shard = solver.run_shard(&split, 1).unwrap();
            assert_eq!(solver.merge(&[("shard", shard.as_bytes())]).unwrap(), expected, "{method:?} of {question:?}");
        }
        if method == Method::Auto {
            assert_eq!(solver.verify(question, &expected), Ok(()), "modulo {modulus:?} of {question:?}");
            let wrong = solver.verify(question, &spoiled(rng, &expected, modulus));
            assert_eq!(wrong.unwrap_err().kind(), ErrorKind::Mismatch, "modulo {modulus:?} of {question:?}");
        }
    }
}

/// The answer with 1 added to one of its entries.
fn spoiled(rng: &mut Rng, answer: &Answer, modulus: Option<u64>) -> Answer {
    let modulus = modulus.filter(|&modulus| modulus > 1);
    match answer.clone() {
        Answer::Number(number) => Answer::Number(modulus.map_or(&number + 1, |modulus| (&number + 1) % modulus)),
        Answer::Fraction(fraction) => Answer::Fraction(fraction.negated()),
        Answer::Distribution(mut counts) => {
            let weight = rng.usize(..counts.len());
            let more = &counts[weight] + 1u8;
            counts[weight] = modulus.map_or(more.clone(), |modulus| more % modulus);
            Answer::Distribution(counts)
        }
        Answer::Levels(_) => unreachable!("levels have tests of their own"),
    }
}

fn number(goal: Goal, graph: Graph) -> Answer {
    Answer::Number(brute_force(&problem(goal, graph)).pop().unwrap_or_default())
}

fn distribution(counts: Vec<BigInt>, length: usize) -> Vec<BigUint> {
    let mut counts: Vec<BigUint> = counts.into_iter().map(|count| count.try_into().unwrap()).collect();
    counts.resize(length + 1, BigUint::ZERO);
    counts
}

fn with_loops(rng: &mut Rng, mut graph: Graph, weights: Weights) -> Graph {
    for vertex in 0..graph.vertex_count() {
        graph.add_edge(vertex, vertex, weights.draw(rng) * i64::from(rng.u8(0..8) == 0)).unwrap();
    }
    graph
}

#[test]
fn counts_and_hafnians() {
    for mut rng in seeded(400) {
        let (n, density, weights) = (rng.usize(0..15), 1.2 * rng.f64() * rng.f64() + 0.1, Weights::any(&mut rng));
        let graph = match rng.bool() {
            true => random_graph(&mut rng, n, density, weights),
            false => random_bipartite(&mut rng, n / 2, n - n / 2, 1.5 * density, weights),
        };
        let graph = with_loops(&mut rng, graph, weights);
        let (graph, must) = (shuffled(&mut rng, &graph), [Method::Auto, Method::Frontier, Method::Hafnian]);
        let expected = number(Goal::Matchings, graph.clone());
        check(&mut rng, Question::Count(&graph), &expected, &must);
        if let Ok(matrix) = Matrix::from_graph(&graph) {
            assert_eq!(Solver::new().solve(Question::Hafnian(&matrix)).unwrap(), expected);
        }
    }
}

#[test]
fn permanents_of_any_shape() {
    for mut rng in seeded(400) {
        let (rows, density, weights) = (rng.usize(0..8), (0.15 + rng.f64()).min(1.0), Weights::any(&mut rng));
        let columns = rows + rng.usize(0..3) * rng.usize(0..3);
        let wide = matrix(&mut rng, rows, columns, density, weights);
        let expected = number(Goal::Injections { rows: rows as u32 }, wide.to_bipartite_graph().unwrap());
        let cells = wide.entries().iter().map(|entry| (entry.column as usize, entry.row as usize, entry.value));
        let matrix = if rng.bool() { Matrix::from_entries(columns, rows, cells).unwrap() } else { wide };
        check(
            &mut rng,
            Question::Permanent(&matrix),
            &expected,
            &[Method::Auto, Method::Sieve, Method::Frontier, Method::Twins],
        );

        let (rows, columns) = (matrix.rows(), matrix.columns());
        let values: Vec<i64> = (0..rows * columns).map(|cell| matrix.get(cell / columns, cell % columns)).collect();
        assert_eq!(Answer::Number(Solver::new().permanent_dense(rows, columns, &values).unwrap()), expected);
    }
}

#[test]
fn cuts_partitions_and_cycles() {
    let must = [Method::Auto, Method::Cutspace, Method::CutspaceBasic, Method::Frontier, Method::Enumerate];
    for mut rng in seeded(150) {
        let (n, density) = (rng.usize(0..11), 0.1 + 0.5 * rng.f64());
        let weights = if rng.bool() { Weights::Unit } else { Weights::Positive };
        let graph = random_graph(&mut rng, n, density, weights);
        let graph = with_loops(&mut rng, graph, weights);
        let length = graph.edges().iter().map(|edge| edge.weight as usize).sum();

        let cuts = distribution(brute_force(&problem(Goal::Cuts, graph.clone())), length);
        let components = graph.components().unwrap().into_iter().max().map_or(0, |last| last + 1);
        let partitions = cuts.iter().map(|count| count << components).collect();
        // Edge by edge, the subgraphs of each size by their set of odd vertices.
        let mut subgraphs = vec![vec![BigInt::ZERO; length + 1]; 1 << n];
        subgraphs[0][0] = 1.into();
        for edge in graph.edges().iter().flat_map(|edge| core::iter::repeat_n(edge, edge.weight as usize)) {
            for size in (1..=length).rev() {
                for odd in 0..1 << n {
                    let fewer = subgraphs[odd ^ 1 << edge.u ^ 1 << edge.v][size - 1].clone();
                    subgraphs[odd][size] += fewer;
                }
            }
        }
        let cycles = Answer::Distribution(distribution(subgraphs.swap_remove(0), length));

        check(&mut rng, Question::MacWilliams(&cuts, length), &cycles, &[Method::Auto]);
        check(&mut rng, Question::Cuts(&graph), &Answer::Distribution(cuts), &must);
        check(&mut rng, Question::Partitions(&graph), &Answer::Distribution(partitions), &must);
        check(&mut rng, Question::Cycles(&graph), &cycles, &must);
    }
}

#[test]
fn weights_of_codes_and_their_duals() {
    for mut rng in seeded(100) {
        let (rows, length) = (rng.usize(0..9), rng.usize(0..12));
        let generator = matrix(&mut rng, rows, length, 0.5, Weights::Unit);
        let goal = Goal::Codewords { rows: rows as u32 };
        let weights = distribution(brute_force(&problem(goal, generator.to_bipartite_graph().unwrap())), length);
        let mut dual = vec![BigUint::ZERO; length + 1];
        for word in 0..1u32 << length {
            let overlap = |row| (0..length).filter(|&at| word >> at & 1 == 1 && generator.get(row, at) == 1).count();
            dual[word.count_ones() as usize] += u8::from((0..rows).all(|row| overlap(row) % 2 == 0));
        }
        let code = crate::code::Code::from_generator(&generator).unwrap();
        assert_eq!(Solver::new().code_weights(&code).unwrap(), weights);
        check(&mut rng, Question::Weights(&generator), &Answer::Distribution(weights), &[Method::Auto]);
        check(&mut rng, Question::DualWeights(&generator), &Answer::Distribution(dual), &[Method::Auto]);
    }
}

#[test]
fn a_budget_gives_the_right_answer_within_it_or_a_budget_error() {
    each_job(|name, method, question| {
        let expected = solver(Serial, |options| options.method = method).solve(question).unwrap();
        let [none, .., ample] = [0, 12, 14, 16, 18, 20, 28].map(|bits| {
            // In very little memory the frontier is slow, and says so.
            let tight = |options: &mut Options| {
                (options.method, options.memory, options.max_estimate) = (method, Some(1 << bits), 0.1);
            };
            let mut solver = solver(Threads(3), tight);
            let outcome = solver.solve(question);
            assert!(solver.report().peak_memory <= 1 << bits);
            match &outcome {
                Ok(answer) => assert_eq!(*answer, expected, "{name} in 2^{bits}"),
                Err(error) => assert!(matches!(error.kind(), ErrorKind::Budget | ErrorKind::Limit), "{name}: {error}"),
            }
            outcome.is_ok()
        });
        assert!(!none && ample, "{name}");
    });
}

#[test]
fn bad_questions_and_options_are_refused() {
    let kind = |question| Solver::new().solve(question).unwrap_err().kind();
    let lopsided = Matrix::from_dense(2, 2, &[0, 2, 3, 0]).unwrap();
    assert!(Solver::new().hafnian(&lopsided).unwrap_err().to_string().contains("row 1, column 2"));
    assert_eq!(kind(Question::Weights(&lopsided)), ErrorKind::Input);
    let edge = |weight| Graph::from_weighted_edges(2, [(0, 1, weight)]).unwrap();
    let (negative, heavy) = (edge(-1), edge(i64::MAX));
    assert_eq!((kind(Question::Cuts(&negative)), kind(Question::Cycles(&heavy))), (ErrorKind::Input, ErrorKind::Limit));
    assert_eq!(Solver::new().permanent_dense(2, 2, &[1]).unwrap_err().kind(), ErrorKind::Input);

    let mut solver = Solver::new();
    for modulus in [0, (1 << 63) + 1] {
        assert!(solver.set_options(Options { modulus: Some(modulus), ..Options::default() }).is_err());
    }
    assert!(solver.set_options(Options { max_estimate: f64::NAN, ..Options::default() }).is_err());
    assert_eq!(solver.options(), Options::default());
}
