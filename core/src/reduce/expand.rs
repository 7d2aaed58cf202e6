//! A tiny graph with long weights, counted in big integers by expanding at its first unmatched vertex. That takes a few
//! hundred products at most, where joining primes would take time quadratic in their length.

use alloc::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::One;

use crate::arith::divisors::product_nanos;
use crate::context::Context;
use crate::{RationalGraph, Result};

const MAX_VERTICES: usize = 12;

/// The count of a graph whose weights are integers and whose edges have `u < v`, if it is small enough.
pub(crate) fn expanded(graph: &RationalGraph, cx: &mut Context) -> Result<Option<BigInt>> {
    let (vertices, edges) = (graph.vertex_count(), graph.codes.edges());
    if vertices > MAX_VERTICES || vertices % 2 == 1 {
        return Ok(None);
    }
    let longest = edges.iter().map(|edge| graph.palette.integer(edge.weight).bits()).max().unwrap_or(0);
    let (mut sums, mut charge) = (BTreeMap::from([(0u32, BigInt::one())]), cx.budget.charge(0)?);
    for size in 1..=vertices as u64 / 2 {
        let mut next = BTreeMap::<u32, BigInt>::new();
        for (matched, sum) in &sums {
            for edge in edges.iter().filter(|edge| edge.u == matched.trailing_ones() && matched >> edge.v & 1 == 0) {
                cx.tick(product_nanos(sum.bits(), longest))?;
                charge.resize((sums.len() + next.len() + 3).saturating_mul(128 + (size * longest / 8) as usize))?;
                let term = sum * BigInt::from(graph.palette.integer(edge.weight));
                *next.entry(matched | 1 << edge.u | 1 << edge.v).or_default() += term;
            }
        }
        sums = next;
    }
    Ok(Some(sums.into_values().sum()))
}
