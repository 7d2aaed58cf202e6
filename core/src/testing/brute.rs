//! Every goal straight from its definition.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;

use num_bigint::BigInt;
use num_traits::Zero;

use crate::method::{Goal, Problem};

/// The exact result, without trailing zeros. For up to about 24 vertices.
pub(crate) fn brute_force(problem: &Problem) -> Vec<BigInt> {
    let graph = &problem.graph;
    let n = graph.vertex_count();
    trimmed(match problem.goal {
        Goal::Matchings => vec![matchings(problem, n).into_values().sum()],
        Goal::Injections { rows } => vec![matchings(problem, rows as usize).into_values().sum()],
        Goal::MatchingSizes => {
            histogram(matchings(problem, 0).into_iter().map(|(set, sum)| (set.count_ones() as usize / 2, sum)))
        }
        Goal::Cuts => {
            let cut = |set: u64| graph.edges().iter().filter(move |e| (set >> e.u ^ set >> e.v) & 1 == 1);
            let least: i64 = graph.edges().iter().map(|e| e.weight.min(0)).sum();
            let entry = |set: u64| (cut(set).map(|e| e.weight).sum::<i64>() - least) as usize;
            let subsets = histogram((0..1u64 << n).map(|set| (entry(set), 1.into())));
            let each = (0..1u64 << n).filter(|&set| cut(set).next().is_none()).count();
            subsets.iter().map(|count| count / each).collect()
        }
        Goal::Codewords { rows } => {
            let word = |set: u64| {
                let mut word = vec![false; n];
                graph.edges().iter().filter(|e| set >> e.u & 1 == 1).for_each(|e| word[e.v as usize] ^= true);
                word
            };
            let words: BTreeSet<Vec<bool>> = (0..1u64 << rows).map(word).collect();
            histogram(words.iter().map(|word| (word.iter().filter(|&&one| one).count(), 1.into())))
        }
    })
}

pub(super) fn trimmed(mut values: Vec<BigInt>) -> Vec<BigInt> {
    while values.pop_if(|last| last.is_zero()).is_some() {}
    values
}

/// The weight of the matchings that cover the first `required` vertices, by the set that they cover.
fn matchings(problem: &Problem, required: usize) -> BTreeMap<u128, BigInt> {
    let graph = &problem.graph;
    let mut sums = BTreeMap::from([(0, BigInt::from(1))]);
    for vertex in 0..graph.vertex_count() as u32 {
        let mut next: BTreeMap<u128, BigInt> = BTreeMap::new();
        for (set, sum) in sums {
            for edge in graph.edges().iter().filter(|e| e.u == vertex && (set >> e.u | set >> e.v) & 1 == 0) {
                *next.entry(set | 1 << edge.u | 1 << edge.v).or_default() +=
                    &sum * BigInt::from(problem.integer(edge.weight));
            }
            if set >> vertex & 1 == 1 || vertex as usize >= required {
                *next.entry(set).or_default() += sum;
            }
        }
        sums = next;
    }
    sums
}

fn histogram(terms: impl Iterator<Item = (usize, BigInt)>) -> Vec<BigInt> {
    let mut totals = Vec::new();
    for (index, term) in terms {
        totals.resize(totals.len().max(index + 1), BigInt::zero());
        totals[index] += term;
    }
    totals
}
