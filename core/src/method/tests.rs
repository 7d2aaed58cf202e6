//! What holds for every method.

use super::*;
use crate::memory::Budget;
use crate::testing::{Subject, Weights, random_bipartite, seeded};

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
