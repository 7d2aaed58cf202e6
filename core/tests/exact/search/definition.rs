//! Answers by brute force, sharing no code with the library.
//!
//! They are fingerprints: a number modulo a prime, or a distribution's polynomial at one point modulo that prime. That
//! reaches much further than big integers would, and a wrong answer has about one chance in 2^55 to pass.

use std::collections::BTreeMap;

use permatch::BigInt;

use super::input::{Input, Kind};

/// Far from every power of two, and so from every prime of the library. 2^16 products of residues fit 128 bits.
const PRIME: u64 = 50_952_413_380_206_277;
const POINT: u64 = 31_415_926_535_897_932;
/// No sum is over more than 2^this subsets.
const REACH: usize = 18;
/// The most sets of matched vertices that are kept at once.
const MAX_STATES: usize = 1 << 11;

fn multiply(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

fn power(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let square = multiply(result, result, modulus);
        if exponent >> bit & 1 == 1 { multiply(square, base, modulus) } else { square }
    })
}

/// The primes below a limit, falling, by Fermat's test. A pseudoprime would only make an input less pointed.
pub fn primes_below(limit: u64) -> impl Iterator<Item = u64> {
    (2..limit).rev().filter(|&n| [2, 3, 5].iter().all(|&base| n == base || power(base, n - 1, n) == 1))
}

fn residue(value: i64) -> u64 {
    value.rem_euclid(PRIME as i64) as u64
}

pub fn fingerprint_of(answer: &[BigInt]) -> u64 {
    let residue = |value: &BigInt| residue((value % PRIME).try_into().unwrap());
    answer.iter().rfold(0, |higher, value| (multiply(higher, POINT, PRIME) + residue(value)) % PRIME)
}

/// The fingerprint of the right answer, if it is within reach.
pub fn fingerprint(input: &Input) -> Option<u64> {
    let sum = |zero, one| if input.is_graph() { cuts(input, zero, one) } else { words(input, zero, one) };
    let ratio = |a, b| multiply(a, power(b, PRIME - 2, PRIME), PRIME);
    match input.kind {
        Kind::Permanent if input.rows > input.columns => permanent(&input.transposed()),
        Kind::Permanent => permanent(input),
        Kind::Count | Kind::Hafnian => matchings(input),
        Kind::Partitions => sum(1, POINT),
        // Each word comes up as often as the word of weight 0.
        Kind::Cuts | Kind::Weights => Some(ratio(sum(1, POINT)?, sum(1, 0)?)),
        // A vector is in the dual if its sign against every word is +1, and otherwise those signs cancel.
        Kind::Cycles | Kind::DualWeights => Some(ratio(sum(1 + POINT, PRIME + 1 - POINT)?, sum(1, 1)?)),
    }
}

/// For no more rows than columns. Entry S of the table is the weight of the ways to place the rows in S.
fn permanent(input: &Input) -> Option<u64> {
    let (rows, columns) = (input.rows, input.columns);
    if rows > REACH {
        return None;
    }
    let values: Vec<u64> = input.transposed().values().into_iter().map(residue).collect();
    let mut ways = vec![0; 1 << rows];
    ways[0] = 1;
    let mut offer = |set: usize, column: usize| {
        let (mut sum, mut rest) = (u128::from(ways[set]), set);
        while rest != 0 {
            let row = rest.trailing_zeros() as usize;
            sum += u128::from(ways[set ^ 1 << row]) * u128::from(values[column * rows + row]);
            rest &= rest - 1;
        }
        ways[set] = (sum % u128::from(PRIME)) as u64;
    };
    if rows == columns {
        (1..1usize << rows).for_each(|set| offer(set, set.count_ones() as usize - 1));
    } else {
        (0..columns).for_each(|column| (1..1 << rows).rev().for_each(|set| offer(set, column)));
    }
    ways.pop()
}

/// The lowest unmatched vertex takes each of its edges in turn. Bit k of a set stands for the k-th vertex from it.
fn matchings(input: &Input) -> Option<u64> {
    let mut ways = BTreeMap::from([(0u128, 1)]);
    for vertex in 0..input.rows {
        let onward = input.entries.iter().filter(|&&(u, v, _)| u != v && u.min(v) == vertex);
        let onward = onward.map(|&(u, v, weight)| Some((1u128.checked_shl(u.abs_diff(v) as u32)?, residue(weight))));
        let onward: Vec<_> = onward.collect::<Option<_>>()?;
        let mut next = BTreeMap::new();
        for (taken, sum) in ways {
            let choices = if taken & 1 == 1 { &[(0, 1)] } else { &onward[..] };
            for &(partner, weight) in choices.iter().filter(|choice| taken & choice.0 == 0) {
                let total = next.entry((taken | partner) >> 1).or_insert(0);
                *total = (*total + multiply(sum, weight, PRIME)) % PRIME;
            }
        }
        ways = Some(next).filter(|next| next.len() <= MAX_STATES)?;
    }
    Some(ways.get(&0).copied().unwrap_or(0))
}

/// The sum over the sets of vertices of a product with `one` for each unit of weight that is cut, and `zero` for each
/// that is not. The last vertices, as far as no edge joins two of them, choose their sides independently.
fn cuts(input: &Input, zero: u64, one: u64) -> Option<u64> {
    let hubs = input.entries.iter().map(|&(u, v, _)| u.min(v) + 1).max().unwrap_or(0);
    let mut edges = vec![Vec::new(); input.rows];
    for &(u, v, weight) in &input.entries {
        edges[u.max(v)].push((u.min(v), [zero, one].map(|base| power(base, weight as u64, PRIME))));
    }
    let term = |set: usize| {
        edges.iter().enumerate().fold(1, |product, (vertex, edges)| {
            let on = |side: usize| {
                edges
                    .iter()
                    .fold(1, |product, &(hub, factors)| multiply(product, factors[set >> hub & 1 ^ side], PRIME))
            };
            multiply(product, if vertex < hubs { on(set >> vertex & 1) } else { on(0) + on(1) }, PRIME)
        })
    };
    (input.entries.len() << hubs.min(REACH) < 1 << REACH)
        .then(|| (0..1 << hubs).fold(0, |sum, set| (sum + term(set)) % PRIME))
}

/// The sum over the sets of rows of a product with `one` for each 1 in their sum, and `zero` for each 0.
fn words(input: &Input, zero: u64, one: u64) -> Option<u64> {
    if input.rows > REACH {
        return None;
    }
    let mut rows = vec![vec![0u64; input.columns.div_ceil(64)]; input.rows];
    input.entries.iter().for_each(|&(i, j, _)| rows[i][j / 64] |= 1 << (j % 64));
    let (mut word, mut counts) = (vec![0u64; input.columns.div_ceil(64)], BTreeMap::from([(0, 1)]));
    for step in 1..1usize << input.rows {
        word.iter_mut().zip(&rows[step.trailing_zeros() as usize]).for_each(|(bits, row)| *bits ^= row);
        *counts.entry(word.iter().map(|bits| u64::from(bits.count_ones())).sum::<u64>()).or_insert(0) += 1;
    }
    let term = |ones| multiply(power(one, ones, PRIME), power(zero, input.columns as u64 - ones, PRIME), PRIME);
    Some(counts.into_iter().fold(0, |sum, (ones, count)| (sum + multiply(term(ones), count, PRIME)) % PRIME))
}
