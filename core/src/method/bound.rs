//! Proven bounds on the result of a problem.
//!
//! For a nonnegative matrix with each row sorted downwards, per(A) <= product_i sum_j a_ij * (g(j) - g(j - 1)),
//! where g(j) = (j!)^(1/j). This is Soules's extension of Bregman's bound, and equal to it on 0/1 matrices.
//! For a graph, haf(A)^2 <= per(A).

use super::{Goal, Problem};
use crate::Result;
use crate::arith::{Bound, LogProduct};
use crate::graph::Adjacency;
use crate::memory::{Budget, Table};
use crate::sort::heapsort;

impl Problem {
    /// Holds for every entry of the exact result, and for the sum of any part of its terms.
    pub(crate) fn bound(&self, budget: &Budget) -> Result<Bound> {
        let (vertices, signed) = (self.graph.vertex_count(), self.graph.edges().iter().any(|edge| edge.weight < 0));
        Ok(match self.goal {
            Goal::Cuts => Bound { bits: vertices.min(self.graph.edges().len()) as u64 + 1, signed: false },
            Goal::Codewords { rows } => Bound { bits: rows as u64 + 1, signed },
            Goal::Matchings => self.product(vertices, soules, budget)?.bound(2, signed),
            Goal::Injections { rows } => self.product(rows as usize, |row| row.iter().sum(), budget)?.bound(1, signed),
            // A matching is known from what each vertex does: nothing, or one of its edges.
            Goal::MatchingSizes => {
                self.product(vertices, |row| 1.0 + row.iter().sum::<f64>(), budget)?.bound(1, signed)
            }
        })
    }

    /// The product over the first `vertices` of `factor`, given the magnitudes in their rows.
    fn product(&self, vertices: usize, factor: fn(&mut [f64]) -> f64, budget: &Budget) -> Result<LogProduct> {
        let adjacency = Adjacency::new(&self.graph, budget)?;
        let (mut row, mut product) = (Table::new(budget), LogProduct::default());
        for vertex in 0..vertices {
            row.clear();
            row.extend(adjacency.links(vertex).chunk_by(|a, b| a.to == b.to).map(|parallel| {
                parallel.iter().map(|link| self.graph.edges()[link.edge as usize].weight.unsigned_abs() as f64).sum()
            }))?;
            product.times(factor(&mut row));
        }
        Ok(product)
    }
}

fn soules(row: &mut [f64]) -> f64 {
    // Magnitudes are ordered as their bits are.
    heapsort(row, |magnitude| !magnitude.to_bits());
    // Summed by parts, so that g is needed only where the magnitude drops, and no term is negative.
    let drops = (1..=row.len()).map(|j| (j as f64, row[j - 1] - row.get(j).unwrap_or(&0.0)));
    drops.filter(|&(_, drop)| drop > 0.0).map(|(j, drop)| drop * libm::exp(libm::lgamma(j + 1.0) / j)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Weights, brute_force, problem, random_bipartite, random_graph, seeded};

    #[test]
    fn results_stay_below_the_bound() {
        for mut rng in seeded(400) {
            let (n, density, weights) = (rng.usize(0..6), rng.f64() * 1.5, Weights::any(&mut rng));
            for problem in [
                problem(Goal::Matchings, random_graph(&mut rng, 2 * n, density, weights)),
                problem(Goal::Matchings, random_bipartite(&mut rng, n, n, density, weights)),
                problem(Goal::MatchingSizes, random_graph(&mut rng, n + 3, density, weights)),
                problem(Goal::Injections { rows: n as u32 }, random_bipartite(&mut rng, n, n + 2, density, weights)),
                problem(Goal::Cuts, random_graph(&mut rng, n, density, Weights::Unit)),
            ] {
                let bits = problem.bound(&Budget::unlimited()).unwrap().bits;
                assert!(brute_force(&problem).iter().all(|entry| entry.bits() <= bits));
            }
        }
    }

    #[test]
    fn the_bound_is_tight_on_complete_bipartite_graphs() {
        // 20! < 2^62 < 2^65 < 21! < 2^66
        for (n, bits) in [(20, 62), (21, 66)] {
            let complete = random_bipartite(&mut fastrand::Rng::with_seed(0), n, n, 1.0, Weights::Unit);
            assert_eq!(problem(Goal::Matchings, complete).bound(&Budget::unlimited()).unwrap().bits, bits);
        }
    }
}
