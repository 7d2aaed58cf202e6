//! Long integers, decimals and fractions as weights, against the definition in the arithmetic of `num-rational`.

use alloc::string::ToString;
use alloc::vec;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, Zero};

use super::*;
use crate::testing::{Values, seeded};
use crate::{Answer, ErrorKind, Rational, RationalGraph, RationalMatrix, Serial};

type Exact = Ratio<BigInt>;

/// The weight of the matchings that cover the vertices below `required` and avoid those of `taken`.
fn definition(edges: &[(usize, usize, Rational)], required: usize, taken: u32) -> Exact {
    let first = taken.trailing_ones() as usize;
    if first >= required {
        return Exact::one();
    }
    let usable = edges.iter().filter(|&&(u, v, _)| u.min(v) == first && u != v && taken >> u.max(v) & 1 == 0);
    usable.fold(Exact::zero(), |sum, (u, v, weight)| {
        let weight = Exact::new_raw(weight.numerator().clone(), weight.denominator().clone().into());
        sum + weight * definition(edges, required, taken | 1 << u | 1 << v)
    })
}

fn answer_of(exact: Exact) -> Answer {
    let (numerator, denominator) = exact.into_raw();
    if denominator.is_one() {
        return Answer::Number(numerator);
    }
    Answer::Fraction(Rational::new(numerator, denominator).unwrap())
}

fn matrix_of(graph: &RationalGraph, rows: usize, is_transposed: bool) -> RationalMatrix {
    let columns = graph.vertex_count() - rows;
    let entries =
        graph.edges().map(|(u, v, value)| if is_transposed { (v - rows, u, value) } else { (u, v - rows, value) });
    let (rows, columns) = if is_transposed { (columns, rows) } else { (rows, columns) };
    RationalMatrix::from_entries(rows, columns, entries).unwrap()
}

/// Holds every method that takes the question to the definition, and counts in `ran` those that had a part to do.
fn check(question: Question, graph: &RationalGraph, required: usize, rng: &mut Rng, ran: &mut [u32]) {
    let edges: Vec<_> = graph.edges().collect();
    let exact = definition(&edges, required, 0);
    let modulus = [1, 2, 9, 49, 1_000_003, 1 << 63, (1 << 63) - 25][rng.usize(..7)];
    let residue = exact.denom().modinv(&modulus.into());
    let residue = residue.map(|inverse| (inverse * exact.numer()).mod_floor(&modulus.into()));
    for (&method, ran) in Method::ALL.iter().zip(ran) {
        let verify = rng.u8(..4) == 0;
        let mut exactly = solver(Serial, |options| (options.method, options.verify) = (method, verify));
        if matches!(method, Method::Cutspace | Method::CutspaceBasic) {
            exactly = solver(Serial, |options| (options.method, options.max_estimate) = (method, 0.01));
        }
        match exactly.solve(question) {
            Err(error)
                if method != Method::Auto && matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Limit) =>
            {
                continue;
            }
            answer => assert_eq!(answer.unwrap(), answer_of(exact.clone()), "{method:?} on {graph:?}"),
        }
        *ran += exactly.report().methods().count().min(1) as u32;
        let options = Options { modulus: Some(modulus), ..exactly.options() };
        match solver(Serial, |changed| *changed = options).solve(question) {
            Ok(answer) => assert_eq!(Some(answer), residue.clone().map(Answer::Number), "{method:?} on {graph:?}"),
            Err(error) if error.kind() == ErrorKind::Input => {
                assert!(edges.iter().any(|edge| !edge.2.denominator().gcd(&modulus.into()).is_one()), "{error}");
            }
            Err(error) => assert!(method != Method::Auto, "{error}"),
        }
    }
}

#[test]
fn every_method_agrees_with_the_definition() {
    let mut ran = vec![0; Method::ALL.len()];
    for (mut rng, values) in seeded(150).zip(Values::ALL.into_iter().cycle()) {
        let (n, density, keeps_equal) = (rng.usize(1..5), [0.4, 0.7, 1.0, 1.3][rng.usize(..4)], rng.bool());
        let weights = [Weights::Unit, Weights::Positive, Weights::Signed][rng.usize(..3)];
        let mut graph = values.on(&random_graph(&mut rng, 2 * n, density, weights), keeps_equal, &mut rng);
        graph.add_edge(0, 0, values.draw(&mut rng)).unwrap();
        check(Question::RationalCount(&graph), &graph, 2 * n, &mut rng, &mut ran);
        let both = graph.edges().flat_map(|(u, v, value)| [(u, v, value.clone()), (v, u, value)]);
        let symmetric = RationalMatrix::from_entries(2 * n, 2 * n, both).unwrap();
        check(Question::RationalHafnian(&symmetric), &graph, 2 * n, &mut rng, &mut ran);

        let columns = n + [0, 0, 1, 3][rng.usize(..4)];
        let graph = values.on(&random_bipartite(&mut rng, n, columns, density, weights), keeps_equal, &mut rng);
        check(Question::RationalPermanent(&matrix_of(&graph, n, rng.bool())), &graph, n, &mut rng, &mut ran);
    }
    let is_exercised = |(&method, &ran): (&Method, &u32)| method == Method::Enumerate || ran >= 20;
    assert!(Method::ALL.iter().zip(&ran).all(is_exercised), "{ran:?}");
}

#[test]
fn terms_that_cancel_leave_zero() {
    for (mut rng, values) in seeded(12).zip(Values::ALL.into_iter().cycle()) {
        let (n, mut entries) = (8, Vec::new());
        // Swapping the first two columns changes the sign of row 0 and nothing else.
        let lead = Values::Fraction.draw(&mut rng);
        entries.extend([(0, 0, lead.negated()), (0, 1, lead)]);
        for row in 1..n {
            entries.extend((1..n).map(|column| (row, column, values.draw(&mut rng))));
            entries.push((row, 0, entries[entries.len() - (n - 1)].2.clone()));
        }
        let matrix = RationalMatrix::from_entries(n, n, entries).unwrap();
        for method in [Method::Auto, Method::Sieve, Method::Frontier, Method::Hafnian, Method::Twins] {
            let answer = solver(Serial, |options| options.method = method).solve(Question::RationalPermanent(&matrix));
            assert_eq!(answer.unwrap(), Answer::Number(0.into()), "{method:?}");
        }
    }
}

#[test]
fn a_full_matrix_with_a_few_odd_entries_keeps_its_structure() {
    let value = |k: usize| if k % 997 == 5 { "1/7" } else { "0.12345678901234567890123" }.parse().unwrap();
    let matrix = RationalMatrix::from_entries(60, 60, (0..3600).map(|k| (k / 60, k % 60, value(k)))).unwrap();
    let by = |method| solver(Serial, |options| options.method = method).solve(Question::RationalPermanent(&matrix));
    assert_eq!(by(Method::Complement).unwrap(), by(Method::Twins).unwrap());
    assert_eq!(by(Method::Auto).unwrap(), by(Method::Twins).unwrap());
}

#[test]
fn integers_take_the_path_of_integers() {
    let plain = matrix(&mut Rng::with_seed(0), 17, 17, 1.0, Weights::Extreme);
    let values = plain.entries().iter().map(|e| (e.row as usize, e.column as usize, e.value.into()));
    let (rational, mut solver) = (RationalMatrix::from_entries(17, 17, values).unwrap(), Solver::new());
    let [first, second] = [Question::Permanent(&plain), Question::RationalPermanent(&rational)].map(|question| {
        let split = solver.split(question, 2).unwrap();
        solver.run_shard(&split, 1).unwrap()
    });
    assert!(first.starts_with("permatch shard 1\n") && first == second);
}

#[test]
fn a_wrong_fraction_fails_its_check() {
    let graph = Values::Fraction.on(&board(4, 4, true), false, &mut Rng::with_seed(0));
    let (question, mut solver) = (Question::RationalCount(&graph), Solver::new());
    let Answer::Fraction(right) = solver.solve(question).unwrap() else { panic!("the count is whole") };
    solver.verify(question, &Answer::Fraction(right.clone())).unwrap();
    let near = Rational::new(right.numerator() + 1, right.denominator().clone().into()).unwrap();
    for wrong in [Answer::Fraction(near), Answer::Number(right.numerator().clone())] {
        assert_eq!(solver.verify(question, &wrong).unwrap_err().kind(), ErrorKind::Mismatch);
    }
}

#[test]
fn refusals_name_the_values() {
    let entries = [(0, 1, "1/3"), (1, 0, "0.25")].map(|(row, column, text)| (row, column, text.parse().unwrap()));
    let matrix = RationalMatrix::from_entries(2, 2, entries).unwrap();
    let lopsided = Solver::new().solve(Question::RationalHafnian(&matrix)).unwrap_err().to_string();
    assert!(lopsided.contains("holds 1/3") && lopsided.contains("holds 0.25"), "{lopsided}");
    let refusal = solver(Serial, |options| options.modulus = Some(15)).solve(Question::RationalPermanent(&matrix));
    assert!(refusal.unwrap_err().to_string().contains("1/3 has no residue modulo 15"));
}

#[test]
fn a_denominator_beyond_the_limit_is_refused_but_has_a_residue() {
    let tiny = Rational::new(1.into(), BigInt::from(3) << 40_000u32).unwrap();
    for step in [1, 2] {
        // A cycle with two matchings, or forced edges.
        let mut graph = RationalGraph::new(1000).unwrap();
        (0..1000).step_by(step).for_each(|u| graph.add_edge(u, (u + 1) % 1000, tiny.clone()).unwrap());
        let question = Question::RationalCount(&graph);
        assert_eq!(Solver::new().solve(question).unwrap_err().kind(), ErrorKind::Limit);
        // Modulo 7, the denominator is 6.
        let residue = solver(Serial, |options| options.modulus = Some(7)).solve(question);
        assert_eq!(residue.unwrap(), Answer::Number((3 - step).into()));
    }
}

#[test]
fn the_memory_that_is_called_enough_is_enough_for_a_hub() {
    let entries = (1..=1500).map(|k| (0, k - 1, Rational::new(1.into(), (1_000_000 + k).into()).unwrap()));
    let row = RationalMatrix::from_entries(1, 1500, entries).unwrap();
    let within =
        |bytes| solver(Serial, |options| options.memory = Some(bytes)).explain(Question::RationalPermanent(&row));
    let refusal = within(1 << 16).unwrap_err();
    let &[crate::Remedy::Memory(enough)] = refusal.remedies() else { panic!("{refusal}") };
    assert!(refusal.to_string().contains("enough") && within(enough).is_ok(), "{refusal}");
}
