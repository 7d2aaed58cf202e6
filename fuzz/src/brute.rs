//! Answers straight from the definitions, sharing no code with the library.

use std::collections::{BTreeMap, BTreeSet};

use permatch::{BigInt, BigUint, Graph, Matrix};

/// The weight of the perfect matchings, for at most 128 vertices: the lowest unmatched vertex takes each of its edges
/// in turn. The time is exponential in how far apart the ends of edges are numbered.
pub fn matchings(graph: &Graph) -> BigInt {
    reweighted_matchings(graph, BigInt::from)
}

/// The same, with another integer for each weight.
pub fn reweighted_matchings(graph: &Graph, integer: fn(i64) -> BigInt) -> BigInt {
    let mut ways = BTreeMap::from([(0u128, BigInt::from(1))]);
    for vertex in 0..graph.vertex_count() as u32 {
        let onward = graph.edges().iter().filter(|edge| edge.u != edge.v && edge.u.min(edge.v) == vertex);
        let mut next = BTreeMap::<u128, BigInt>::new();
        for (taken, sum) in ways {
            if taken >> vertex & 1 == 1 {
                *next.entry(taken ^ 1 << vertex).or_default() += sum;
                continue;
            }
            for edge in onward.clone().filter(|edge| taken >> edge.u.max(edge.v) & 1 == 0) {
                *next.entry(taken | 1 << edge.u.max(edge.v)).or_default() += &sum * integer(edge.weight);
            }
        }
        ways = next;
    }
    ways.into_values().sum()
}

/// The sum over the injections of the shorter side into the longer.
pub fn permanent(matrix: &Matrix) -> BigInt {
    let tall = matrix.rows() > matrix.columns();
    let (short, long) = if tall { (matrix.columns(), matrix.rows()) } else { (matrix.rows(), matrix.columns()) };
    let mut ways = BTreeMap::from([(0u64, BigInt::from(1))]);
    for i in 0..short {
        let mut next = BTreeMap::<u64, BigInt>::new();
        for (taken, sum) in ways {
            for j in (0..long).filter(|j| taken >> j & 1 == 0) {
                let value = if tall { matrix.get(j, i) } else { matrix.get(i, j) };
                if value != 0 {
                    *next.entry(taken | 1 << j).or_default() += &sum * value;
                }
            }
        }
        ways = next;
    }
    ways.into_values().sum()
}

/// How many of the weights are 0, 1, 2, ..., up to `length`, divided by how many are 0.
fn distribution(length: usize, weights: impl Iterator<Item = usize>) -> Vec<BigUint> {
    let mut counts = vec![0u64; length + 1];
    weights.for_each(|weight| counts[weight] += 1);
    counts.iter().map(|count| (count / counts[0]).into()).collect()
}

/// The weight distribution of the cut space, for positive weights.
pub fn cuts(graph: &Graph) -> Vec<BigUint> {
    let weight =
        |side: u32| graph.edges().iter().filter(move |e| (side >> e.u ^ side >> e.v) & 1 == 1).map(|e| e.weight);
    let length = graph.edges().iter().map(|edge| edge.weight as usize).sum();
    distribution(length, (0..1 << graph.vertex_count()).map(|side| weight(side).sum::<i64>() as usize))
}

/// Each weight of a cut, rising, with its count. For up to 64 edges.
pub fn cut_levels(graph: &Graph) -> impl Iterator<Item = (i128, u64)> {
    let cut = |side: u32| {
        let edges = graph.edges().iter().enumerate().filter(|(_, e)| (side >> e.u ^ side >> e.v) & 1 == 1);
        edges.fold((0, 0u64), |(weight, set), (index, edge)| (weight + i128::from(edge.weight), set | 1 << index))
    };
    let mut levels = BTreeMap::new();
    for (weight, _) in (0..1 << graph.vertex_count()).map(cut).collect::<BTreeSet<_>>() {
        *levels.entry(weight).or_default() += 1;
    }
    levels.into_iter()
}

/// The weight distribution of the cycle space, for unit weights.
pub fn cycles(graph: &Graph) -> Vec<BigUint> {
    let edges = graph.edges();
    let odd_ends = |set: &u32| {
        edges.iter().enumerate().filter(|(i, _)| set >> i & 1 == 1).fold(0u64, |odd, (_, e)| odd ^ 1 << e.u ^ 1 << e.v)
    };
    let even = (0..1 << edges.len()).filter(|set| odd_ends(set) == 0);
    distribution(edges.len(), even.map(|set| set.count_ones() as usize))
}

/// The weight distributions of the code that the rows of a 0/1 matrix generate, and of its dual.
pub fn code_and_dual(generator: &Matrix) -> [Vec<BigUint>; 2] {
    let (mut rows, length) = (vec![0u32; generator.rows()], generator.columns());
    generator.entries().iter().for_each(|entry| rows[entry.row as usize] |= 1 << entry.column);
    let sum = |set: u32| rows.iter().enumerate().filter(|(i, _)| set >> i & 1 == 1).fold(0, |sum, (_, row)| sum ^ row);
    let words = (0..1 << rows.len()).map(sum);
    let dual = (0..1u32 << length).filter(|word| rows.iter().all(|row| (row & word).count_ones() % 2 == 0));
    let weight = |word: u32| word.count_ones() as usize;
    [distribution(length, words.map(weight)), distribution(length, dual.map(weight))]
}
