//! The memory that suffices for a question, from its size alone, for when the budget is too small to plan in.
//!
//! All that the reductions and the methods must hold is near-linear in the input, or a few copies of the result. What
//! they hold beyond that is for speed, and they fit it to what is left. The constants are measured, not proven:
//! `solver/tests/memory.rs` holds them to it.

use super::Question;
use super::decompose::{MAX_LENGTH, SPARE_VERTICES};
use super::levels::most_steps;
use super::question::{Extent, Input};
use crate::arith::divisors::twos_and_fives;
use crate::rational::Palette;
use crate::{Graph, Method, Rational};

/// For each vertex and edge: the copies of the graph, its adjacency lists, an embedding or an order, and a stored plan.
/// Planning a lattice peaks at 80 to 110.
const ITEM_BYTES: f64 = 256.0;
/// For each face, the fronts of a planar elimination. Lattices of 10,000 to 490,000 vertices take 600 to 1200.
const FACE_BYTES: f64 = 1500.0;
/// The tables of a dense method, and states enough that the frontier does not crawl: this much for each vertex and
/// edge of a small graph, up to a most.
const WORKER_ITEM_BYTES: f64 = 8192.0;
const WORKER_BYTES: f64 = (6 << 20) as f64;
/// What any plan has, counted as so many more items.
const SET_UP_ITEMS: f64 = 16.0;
/// A big integer without its limbs, and a spare limb or two.
const INTEGER_BYTES: f64 = 64.0;
/// A piece, the sum, two factors, their product, and the answer while it is checked.
const RESULT_COPIES: f64 = 6.0;
/// A weight that is not a 64-bit integer, without its limbs, and how often it is held: as given, cleared, and stored.
const VALUE_BYTES: f64 = 256.0;
const WEIGHT_COPIES: f64 = 4.0;
/// The result, as limbs and as residues with their primes and constants.
const PRIME_COPIES: f64 = 64.0;
/// The copies of a code's generator as bits: in echelon form, in systematic form, and transposed.
const CODE_COPIES: f64 = 3.0;

/// Bytes that suffice for a question.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sufficiency {
    /// For the plan, the sums and the result.
    shared: f64,
    /// For one worker, unless its method has asked for more.
    worker: f64,
}

impl Sufficiency {
    pub(crate) fn of(question: Question, method: Method) -> Self {
        let Extent { vertices, edges } = question.extent();
        let unseen = if method == Method::Auto { 0 } else { SPARE_VERTICES };
        let (vertices, edges) = (vertices.min(edges.saturating_mul(2).saturating_add(unseen)) as f64, edges as f64);
        let items = vertices + edges + SET_UP_ITEMS;
        // By Euler's formula, and no plane graph has more than two for each vertex.
        let faces = if question.is_distribution() { 0.0 } else { (edges - vertices).clamp(0.0, 2.0 * vertices) };
        Self {
            shared: ITEM_BYTES * items + result_bytes(question, method, vertices),
            worker: (WORKER_ITEM_BYTES * items).min(WORKER_BYTES) + FACE_BYTES * faces,
        }
    }

    /// In all, if `wanted` bytes were asked for at once.
    pub(crate) fn bytes(self, wanted: f64) -> f64 {
        self.shared + self.worker.max(wanted)
    }
}

/// What a distribution takes. A number has fewer bytes than its graph, unless it comes from the weights of cuts.
fn result_bytes(question: Question, method: Method, vertices: f64) -> f64 {
    // A longer one is refused whatever the memory.
    let total =
        |weights: &mut dyn Iterator<Item = i64>| weights.map(|w| w as f64).sum::<f64>().clamp(0.0, MAX_LENGTH as f64);
    let weight = |graph: &Graph| total(&mut graph.edges().iter().map(|edge| edge.weight));
    // The sums of a transform have up to twice the length in bits.
    let transformed = |length: f64| distribution_bytes(length, 2.0 * length);
    // Making the degrees odd adds up to an edge for each vertex.
    let by_cuts = |length: f64| match method {
        Method::Cutspace | Method::CutspaceBasic => distribution_bytes(length + vertices, vertices),
        _ => 0.0,
    };
    match question {
        Question::RationalCount(_) | Question::RationalPermanent(_) | Question::RationalHafnian(_) => {
            let (coded, palette) = question.coded();
            // A code tells nothing of the length of an odd graph.
            let plain =
                if palette.is_empty() { result_bytes(coded, method, vertices) } else { by_cuts(MAX_LENGTH as f64) };
            plain + value_bytes(coded, palette, vertices)
        }
        Question::Count(graph) => by_cuts(weight(graph)),
        Question::Permanent(matrix) | Question::Hafnian(matrix) => {
            by_cuts(total(&mut matrix.entries().iter().map(|entry| entry.value)))
        }
        Question::Cuts(graph) | Question::Partitions(graph) if method == Method::Enumerate => {
            transformed(weight(graph))
        }
        Question::Cuts(graph) => distribution_bytes(weight(graph), vertices),
        Question::Partitions(graph) => distribution_bytes(weight(graph), graph.vertex_count() as f64),
        Question::CutLevels(graph) | Question::PartitionLevels(graph) if method == Method::Enumerate => {
            transformed(most_steps(graph))
        }
        Question::CutLevels(graph) => distribution_bytes(most_steps(graph), vertices),
        Question::PartitionLevels(graph) => distribution_bytes(most_steps(graph), graph.vertex_count() as f64),
        Question::Cycles(graph) => transformed(weight(graph)),
        Question::MacWilliams(_, length) => transformed(length as f64),
        Question::Weights(generator) | Question::DualWeights(generator) => {
            let (rows, length) = (generator.rows() as f64, generator.columns() as f64);
            let is_listed = matches!(question, Question::Weights(_)) && 2.0 * rows <= length;
            let result = if is_listed { distribution_bytes(length, rows) } else { transformed(length) };
            result + CODE_COPIES * rows.min(length) * length / 8.0
        }
    }
}

/// What the weights take with their denominators cleared, and the primes and the result that they lead to.
fn value_bytes(coded: Question, palette: &Palette, vertices: f64) -> f64 {
    let Some(longest) = palette.values().iter().map(Rational::bits).max() else { return 0.0 };
    let edges = coded.extent().edges as f64;
    // A weight is scaled at both ends, by the denominators of all the edges there.
    let fractions = palette.values().iter().filter(|value| twos_and_fives(value.denominator()).is_none()).count();
    let bytes = longest as f64 / 8.0 * (3.0 + 2.0 * most_edges_at_a_vertex(coded).min(fractions) as f64);
    WEIGHT_COPIES * edges * (VALUE_BYTES + bytes) + PRIME_COPIES * vertices * (8.0 + bytes)
}

/// No less than the highest degree: that with the vertices merged into a few hundred.
fn most_edges_at_a_vertex(coded: Question) -> usize {
    const MERGED: usize = 509;
    let mut degrees = [0u32; MERGED];
    let mut add = |ends: [usize; 2]| {
        ends.into_iter().for_each(|end| degrees[end % MERGED] = degrees[end % MERGED].saturating_add(1))
    };
    match coded.input() {
        Input::Graph(graph) => graph.edges().iter().for_each(|edge| add([edge.u as usize, edge.v as usize])),
        Input::Matrix(matrix) => {
            matrix.entries().iter().for_each(|entry| add([entry.row as usize, matrix.rows() + entry.column as usize]));
        }
        Input::Counts(..) => {}
    }
    degrees.into_iter().max().unwrap_or(0) as usize
}

fn distribution_bytes(length: f64, bits: f64) -> f64 {
    RESULT_COPIES * (length + 1.0) * (INTEGER_BYTES + bits / 8.0)
}
