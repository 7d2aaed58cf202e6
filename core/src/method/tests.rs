//! What holds for every method.

use super::*;
use crate::memory::Budget;
use crate::testing::{Subject, Weights, demand, random_bipartite, random_graph, seeded, widened};

#[test]
fn each_method_that_multiplies_has_a_second_way_to() {
    for subject in [
        Subject { plan: sieve::plan, restore: sieve::restore },
        Subject { plan: hafnian::plan, restore: hafnian::restore },
        Subject { plan: twins::plan, restore: twins::restore },
        Subject { plan: frontier::plan, restore: frontier::restore },
        Subject { plan: planar::plan, restore: planar::restore },
    ] {
        let checked = seeded(60).filter(|rng| {
            let rng = &mut rng.clone();
            let (order, weights) = (rng.usize(2..6), Weights::any(rng));
            let modulus = [(1 << 50) - 27, (1 << 50) - 27, 1_000_000_007, 1009, 1 << 20][rng.usize(0..5)];
            let graph = random_bipartite(rng, order, order, 0.7, weights);
            let problem = Problem::new(Goal::Matchings, graph, Some(modulus), &Budget::unlimited()).unwrap();
            subject.check_otherwise(&problem, rng.u64(1..5))
        });
        assert!(checked.count() > 20);
    }
}

#[test]
fn each_method_that_multiplies_takes_long_weights() {
    let subjects = [
        Subject { plan: frontier::plan, restore: frontier::restore },
        Subject { plan: twins::plan, restore: twins::restore },
        Subject { plan: hafnian::plan, restore: hafnian::restore },
        Subject { plan: planar::plan, restore: planar::restore },
    ];
    let sieve = Subject { plan: sieve::plan, restore: sieve::restore };
    for mut rng in seeded(60) {
        let (n, weights) = (rng.usize(1..7), [Weights::Unit, Weights::Positive, Weights::Wide][rng.usize(..3)]);
        let square = widened(Goal::Matchings, &random_bipartite(&mut rng, n, n, 0.9, weights), &mut rng);
        let general = widened(Goal::Matchings, &random_graph(&mut rng, 2 * n, 0.7, weights), &mut rng);
        let goal = Goal::Injections { rows: n as u32 };
        let oblong = widened(goal, &random_bipartite(&mut rng, n, n + 2, 0.8, weights), &mut rng);
        let sizes = widened(Goal::MatchingSizes, &random_graph(&mut rng, n + 3, 0.5, weights), &mut rng);
        let demand = demand(rng.u64(1..200));
        let takers = if n <= 2 { 4 } else { 3 };
        for (problem, takers) in [(&square, takers), (&general, takers), (&oblong, 2), (&sizes, 1)] {
            subjects[..takers].iter().for_each(|subject| subject.check(problem, &demand));
        }
        [square, oblong].iter().filter(|problem| problem.is_wide()).for_each(|problem| sieve.check(problem, &demand));
    }
}

#[test]
fn pooled_threads_give_up_only_their_own_pieces() {
    let for_a_checkpoint = Demand { threads: 2, ..demand(2 * Demand::PIECES_PER_THREAD) };
    let for_threads = Demand { pieces_are_for_threads: true, ..for_a_checkpoint };
    assert_eq!([for_a_checkpoint.pooled().pieces, for_threads.pooled().pieces], [for_a_checkpoint.pieces, 1]);
}
