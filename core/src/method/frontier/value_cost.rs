//! How long the values will be: a guess for the cost model, on which no result depends.

use super::network::Network;
use crate::Result;
use crate::context::Context;
use crate::costs::frontier as costs;
use crate::method::{Demand, Goal};

#[derive(Clone, Copy)]
pub(super) struct ValueCost {
    /// The terms of the last value, and the bits by which its coefficients have grown.
    terms: f64,
    bits: f64,
    /// The words of the first value.
    words: f64,
    /// The bits that a matched edge adds to a sum, and the share of weights that are not 1.
    weight_bits: f64,
    weighted: f64,
    /// The nanoseconds of adding a digit, and of loading or storing one with no carry.
    addition: f64,
    copy: f64,
    pub digit_bytes: f64,
    /// The nanoseconds for one digit: of an operation, and of loading or storing it.
    pub operation: f64,
    pub transfer: f64,
    /// The bytes that a worker has.
    pub memory: f64,
}

impl ValueCost {
    pub(super) fn exact(net: &Network, demand: &Demand, cx: &mut Context) -> Result<Self> {
        let [weighted, edge_bits, weight_bits] = weights(net, cx)?;
        let (vertices, ends) = (net.vertices() as f64, 2.0 * net.edges().len() as f64);
        let degree = (ends / vertices.max(1.0)).max(2.0);
        let bits = match net.problem.goal {
            Goal::Cuts => vertices - net.components.count() as f64,
            // Schrijver's bound for regular graphs, (d - 1)^(d - 1) / d^(d - 2) a pair, is close on most sparse ones.
            Goal::Matchings => {
                let pair = (degree - 1.0) * libm::log2(degree - 1.0) - (degree - 2.0) * libm::log2(degree);
                vertices / 2.0 * (1.2 * pair + weight_bits)
            }
            Goal::Injections { rows } => {
                rows as f64 * (libm::log2((0.3 * ends / rows.max(1) as f64).max(1.0)) + weight_bits)
            }
            _ => vertices.min(ends) / 2.0 * (libm::log2(1.0 + 0.6 * degree) + weight_bits),
        };
        let (addition, transfer) = (costs::ADDITION.at(demand.level), costs::TRANSFER.at(demand.level));
        Ok(Self {
            terms: net.terms() as f64,
            bits,
            words: 1.0,
            weight_bits,
            weighted,
            addition,
            copy: transfer,
            digit_bytes: 4.0,
            // An operation settles its carries once in 30 bits of growth.
            operation: addition + costs::WEIGHT.get() * weighted + costs::CARRY.get() * (edge_bits / 30.0).min(1.0),
            transfer: if bits > costs::LONG_BITS.get() { costs::LONG_TRANSFER.get() * transfer } else { transfer },
            memory: demand.memory as f64,
        })
    }

    /// The same for a worker with so many bytes.
    pub(super) fn within(self, memory: usize) -> Self {
        Self { memory: memory as f64, ..self }
    }

    /// The same for `words` residues, of the coefficients or of a value at a point.
    pub(super) fn modular(self, words: usize, at_points: bool) -> Self {
        let (terms, multiplied) = if at_points { (1.0, 1.0) } else { (self.terms, self.weighted) };
        let operation = costs::RESIDUE_ADDITION.get() * self.addition + costs::RESIDUE_PRODUCT.get() * multiplied;
        Self {
            terms,
            bits: 0.0,
            words: words as f64,
            digit_bytes: 8.0,
            operation,
            transfer: costs::RESIDUE_TRANSFER.get() * self.copy,
            ..self
        }
    }

    /// The digits of a value when this share of the moves is made.
    pub(super) fn digits(&self, share: f64) -> f64 {
        // The largest value is longer than the typical one, and there must be room for the growth of a phase.
        let margin = if self.bits > 0.0 { 8.0 + 6.0 * self.weight_bits } else { 0.0 };
        let words = self.words + ((self.bits * share + margin) / 32.0) as u64 as f64;
        words * (1.0 + (self.terms - 1.0) * share + (0.3 * self.terms).min(6.0)).min(self.terms)
    }
}

/// The share of edges with a weight, the average bits of a weight, and the average bits of the mean weight at a vertex.
/// A sum follows the last, since its largest terms take the heavy edges.
fn weights(net: &Network, cx: &mut Context) -> Result<[f64; 3]> {
    let weighted = net.edges().iter().filter(|edge| edge.weight != 1).count();
    if weighted == 0 || net.is_cuts() {
        return Ok([0.0; 3]);
    }
    let (mut edge_bits, mut vertex_bits) = (0.0, 0.0);
    for links in (0..net.vertices()).map(|vertex| net.adjacency.links(vertex)).filter(|links| !links.is_empty()) {
        cx.tick(20 * links.len() as u64)?;
        let magnitudes = links.iter().map(|link| net.edges()[link.edge as usize].weight.unsigned_abs());
        edge_bits += magnitudes.clone().map(|magnitude| magnitude.ilog2() as f64).sum::<f64>() / 2.0;
        vertex_bits += libm::log2(magnitudes.map(|magnitude| magnitude as f64).sum::<f64>() / links.len() as f64);
    }
    let edges = net.edges().len() as f64;
    Ok([weighted as f64 / edges, edge_bits / edges, vertex_bits / net.vertices() as f64])
}
