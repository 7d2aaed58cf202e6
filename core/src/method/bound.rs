//! Proven bounds on the result of a problem.
//!
//! For a nonnegative matrix with each row sorted downwards, per(A) <= product_i sum_j a_ij * (g(j) - g(j - 1)),
//! where g(j) = (j!)^(1/j). This is Soules's extension of Bregman's bound, and equal to it on 0/1 matrices.
//! For a graph, haf(A)^2 <= per(A).
//!
//! Long weights are first brought down to a *majorant*: if |w_uv| <= m_uv * 2^(e_u + e_v) with every e_v >= 0, then a
//! matching weighs at most 2^(sum of e_v) times what it does in m.

use core::cmp::min_by_key;

use super::{Goal, Problem};
use crate::arith::{Bound, Integer, LogProduct};
use crate::costs::wide as costs;
use crate::graph::Adjacency;
use crate::memory::{Budget, Table};
use crate::sort::heapsort;
use crate::{Graph, Result};

/// The bits of a weight in a majorant. Rounding it up adds little, and so does any imbalance below that size.
const MAJORANT_BITS: u64 = 12;

impl Problem {
    /// Holds for every entry of the exact result, and for the sum of any part of its terms.
    pub(crate) fn bound(&self, budget: &Budget) -> Result<Bound> {
        self.bound_by(budget, |graph| {
            let (vertices, signed) = (graph.vertex_count(), graph.edges().iter().any(|edge| edge.weight < 0));
            let product = |vertices, factor| product(graph, vertices, factor, budget);
            Ok(match self.goal {
                Goal::Cuts => Bound { bits: vertices.min(graph.edges().len()) as u64 + 1, signed: false },
                Goal::Codewords { rows } => Bound { bits: rows as u64 + 1, signed },
                Goal::Matchings => product(vertices, soules)?.bound(2, signed),
                Goal::Injections { rows } => product(rows as usize, |row| row.iter().sum())?.bound(1, signed),
                // A matching is known from what each vertex does: nothing, or one of its edges.
                Goal::MatchingSizes => product(vertices, |row| 1.0 + row.iter().sum::<f64>())?.bound(1, signed),
            })
        })
    }

    /// What a wide problem pays for the residue of each weight, modulo one prime or one vector of them.
    pub(crate) fn residue_nanos(&self) -> f64 {
        let edges = self.graph.edges().iter().take_while(|_| self.is_wide());
        edges.map(|edge| self.integer(edge.weight).bits()).sum::<u64>() as f64 * costs::RESIDUE_BIT.get()
    }

    /// That, and lifting a result within the bound.
    pub(crate) fn prime_nanos(&self, bound: Bound) -> f64 {
        if self.is_wide() { self.residue_nanos() + bound.bits as f64 * costs::LIFT_BIT.get() } else { 0.0 }
    }

    /// A bound from a `rule` for 64-bit weights, which must hold whatever their signs.
    pub(crate) fn bound_by(&self, budget: &Budget, rule: impl FnOnce(&Graph) -> Result<Bound>) -> Result<Bound> {
        if !self.is_wide() {
            return rule(&self.graph);
        }
        let mut exponents = self.exponents(self.graph.vertex_count(), budget)?;
        // Most columns of a wide matrix are not matched, so as a rule they had better take nothing.
        if let Goal::Injections { rows } = self.goal {
            exponents = min_by_key(self.exponents(rows as usize, budget)?, exponents, |each| each.iter().sum::<u64>());
        }
        let _charge = budget.charge(self.graph.bytes())?;
        let edges = self.graph.edges().iter().map(|edge| {
            let (u, v) = (edge.u as usize, edge.v as usize);
            (u, v, above(self.integer(edge.weight), exponents[u] + exponents[v]))
        });
        let bits = rule(&Graph::from_weighted_edges(self.graph.vertex_count(), edges)?)?.bits;
        Ok(Bound { bits: bits + exponents.iter().sum::<u64>(), signed: true })
    }

    /// Each of the first vertices starts with half of its shortest weight, and then in turn takes just what its edges
    /// still need. Those with long weights go first, so that their neighbours do not each pay for them. A stored run is
    /// refused unless it has from one to two times the primes that follow from this.
    fn exponents(&self, takers: usize, budget: &Budget) -> Result<Table<u64>> {
        let (adjacency, vertices) = (Adjacency::new(&self.graph, budget)?, self.graph.vertex_count());
        let excesses = |vertex: usize| {
            let bits = |edge: u32| self.integer(self.graph.edges()[edge as usize].weight).bits();
            adjacency.links(vertex).iter().map(move |link| (link.to, bits(link.edge).saturating_sub(MAJORANT_BITS)))
        };
        let start = |vertex| excesses(vertex).map(|(_, excess)| excess / 2).min().filter(|_| vertex < takers);
        let mut exponents = Table::collect((0..vertices).map(|vertex| start(vertex).unwrap_or(0)), budget)?;
        let turn =
            |vertex: usize| (!exponents[vertex], !excesses(vertex).map(|(_, excess)| excess).sum::<u64>(), vertex);
        let mut turns = Table::collect((0..takers).map(turn), budget)?;
        heapsort(&mut turns, |&turn| turn);
        for &(_, _, vertex) in turns.iter().chain(turns.iter()) {
            let needs = excesses(vertex).map(|(other, excess)| excess.saturating_sub(exponents[other as usize]));
            exponents[vertex] = needs.max().unwrap_or(0);
        }
        Ok(exponents)
    }
}

/// A positive number that is no less than the magnitude over 2^`exponent`.
fn above(weight: Integer, exponent: u64) -> i64 {
    assert!(weight.bits() <= exponent + MAJORANT_BITS);
    let floor = match weight {
        Integer::Short(weight) => weight.unsigned_abs().unbounded_shr(exponent.min(64) as u32),
        Integer::Long(weight) => (weight.magnitude() >> exponent).iter_u64_digits().next().unwrap_or(0),
    };
    floor as i64 + i64::from(exponent > 0)
}

/// The product over the first `vertices` of `factor`, given the magnitudes in their rows.
fn product(graph: &Graph, vertices: usize, factor: fn(&mut [f64]) -> f64, budget: &Budget) -> Result<LogProduct> {
    let adjacency = Adjacency::new(graph, budget)?;
    let (mut row, mut product) = (Table::new(budget), LogProduct::default());
    for vertex in 0..vertices {
        row.clear();
        row.extend(adjacency.links(vertex).chunk_by(|a, b| a.to == b.to).map(|parallel| {
            parallel.iter().map(|link| graph.edges()[link.edge as usize].weight.unsigned_abs() as f64).sum()
        }))?;
        product.times(factor(&mut row));
    }
    Ok(product)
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
    use crate::RationalGraph;
    use crate::context::Context;
    use crate::testing::{Weights, brute_force, problem, random_bipartite, random_graph, seeded, widened};
    use num_bigint::BigInt;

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
    fn wide_results_stay_below_the_bound() {
        for mut rng in seeded(400) {
            let (n, density) = (rng.usize(0..5), rng.f64() * 1.5);
            for (goal, graph) in [
                (Goal::Matchings, random_graph(&mut rng, 2 * n, density, Weights::Signed)),
                (Goal::Matchings, random_bipartite(&mut rng, n, n, density, Weights::Unit)),
                (Goal::MatchingSizes, random_graph(&mut rng, n + 3, density, Weights::Positive)),
                (Goal::Injections { rows: n as u32 }, random_bipartite(&mut rng, n, n + 2, density, Weights::Signed)),
            ] {
                let problem = widened(goal, &graph, &mut rng);
                let bits = problem.bound(&Budget::unlimited()).unwrap().bits;
                assert!(brute_force(&problem).iter().all(|entry| entry.bits() <= bits));
            }
        }
    }

    #[test]
    fn a_long_line_is_paid_for_once() {
        for (line, columns) in [(7, 10), (13, 10), (7, 12), (13, 12)] {
            let mut graph = RationalGraph::new(10 + columns).unwrap();
            for (u, v) in (0..10).flat_map(|u| (10..10 + columns).map(move |v| (u, v))) {
                let is_long = (u == line || v == line) && (u, v) != (7, 13);
                graph.add_edge(u, v, (BigInt::from(3) << (1000 * u32::from(is_long))).into()).unwrap();
            }
            let goal = if columns == 10 { Goal::Matchings } else { Goal::Injections { rows: 10 } };
            let problem = Problem::coded(goal, graph, None, &mut Context::unwatched()).unwrap();
            assert!((1037..1150).contains(&problem.bound(&Budget::unlimited()).unwrap().bits), "{line} {columns}");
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
