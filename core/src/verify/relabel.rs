//! The same question under other labels. Time and memory are linear in the edges, whatever the vertices.
//!
//! Values that are not all 64-bit integers become their residues, so that a check clears no denominator.

use alloc::vec::Vec;

use fastrand::Rng;

use crate::arith::Modulus;
use crate::context::Context;
use crate::memory::Charge;
use crate::plan::Input;
use crate::{Edge, Entry, Graph, Matrix, Question, Result};

/// Renaming the two ends of an edge, and sorting it into place.
const EDGE_NANOS: u64 = 50;

pub(super) struct Relabelled<'a> {
    original: Question<'a>,
    /// Whichever of the two the question has. The other is empty.
    graph: Graph,
    matrix: Matrix,
    _charge: Charge,
}

impl<'a> Relabelled<'a> {
    pub(super) fn new(original: Question<'a>, modulus: Modulus, rng: &mut Rng, cx: &mut Context) -> Result<Self> {
        let (original, palette) = original.coded();
        let value =
            |code, cx: &mut Context| if palette.is_empty() { Ok(code) } else { palette.residue(code, modulus, cx) };
        let _charge = cx.budget.charge(original.extent().edges.saturating_mul(size_of::<Edge>()))?;
        let mut copy = Self { original, graph: Graph::default(), matrix: Matrix::default(), _charge };
        match (original.input(), original) {
            (Input::Graph(graph), _) => {
                let vertices = Permutation::draw(graph.vertex_count(), rng);
                copy.graph = Graph::with_capacity(graph.vertex_count(), graph.edges().len())?;
                // A loop takes no part in a matching, and need not have a residue.
                for edge in graph.edges().iter().filter(|edge| palette.is_empty() || edge.u != edge.v) {
                    cx.tick(EDGE_NANOS)?;
                    let [u, v] = [edge.u, edge.v].map(|end| vertices.of(end) as usize);
                    copy.graph.add_edge(u, v, value(edge.weight, cx)?)?;
                }
            }
            (Input::Matrix(matrix), Question::Permanent(_)) => {
                let (rows, columns) = (Permutation::draw(matrix.rows(), rng), Permutation::draw(matrix.columns(), rng));
                let transposed =
                    |e: &Entry, cx: &mut Context| Ok((columns.of(e.column), rows.of(e.row), value(e.value, cx)?));
                copy.matrix = moved(matrix, (matrix.columns(), matrix.rows()), transposed, cx)?;
            }
            (Input::Matrix(matrix), Question::Hafnian(_)) => {
                // The first computation has found it symmetric, and so square.
                let both = Permutation::draw(matrix.rows(), rng);
                let place = |e: &Entry, cx: &mut Context| {
                    Ok((both.of(e.column), both.of(e.row), if e.row == e.column { 0 } else { value(e.value, cx)? }))
                };
                copy.matrix = moved(matrix, (matrix.rows(), matrix.rows()), place, cx)?;
            }
            (Input::Matrix(matrix), _) => {
                let (rows, columns) = (Permutation::draw(matrix.rows(), rng), Permutation::draw(matrix.columns(), rng));
                let place = |e: &Entry, _: &mut Context| Ok((rows.of(e.row), columns.of(e.column), e.value));
                copy.matrix = moved(matrix, (matrix.rows(), matrix.columns()), place, cx)?;
            }
            (Input::Counts(..), _) => {}
        }
        Ok(copy)
    }

    pub(super) fn question(&self) -> Question<'_> {
        match self.original {
            Question::Count(_) | Question::RationalCount(_) => Question::Count(&self.graph),
            Question::Cuts(_) => Question::Cuts(&self.graph),
            Question::Partitions(_) => Question::Partitions(&self.graph),
            Question::CutLevels(_) => Question::CutLevels(&self.graph),
            Question::PartitionLevels(_) => Question::PartitionLevels(&self.graph),
            Question::Cycles(_) => Question::Cycles(&self.graph),
            Question::Permanent(_) | Question::RationalPermanent(_) => Question::Permanent(&self.matrix),
            Question::Hafnian(_) | Question::RationalHafnian(_) => Question::Hafnian(&self.matrix),
            Question::Weights(_) => Question::Weights(&self.matrix),
            Question::DualWeights(_) => Question::DualWeights(&self.matrix),
            Question::MacWilliams(..) => self.original,
        }
    }
}

/// A matrix of this shape, with each entry at its new place and of its new value.
fn moved(
    matrix: &Matrix,
    (rows, columns): (usize, usize),
    place: impl Fn(&Entry, &mut Context) -> Result<(u32, u32, i64)>,
    cx: &mut Context,
) -> Result<Matrix> {
    let mut entries = Vec::new();
    entries.try_reserve_exact(matrix.entries().len())?;
    for entry in matrix.entries() {
        cx.tick(EDGE_NANOS)?;
        let (row, column, value) = place(entry, cx)?;
        entries.push(Entry { row, column, value });
    }
    Matrix::from_stored(rows, columns, entries)
}

/// A permutation of 0..len that needs no table. Each round permutes the words of `bits` bits. A label that leaves the
/// range is mixed again, twice on average, until its cycle comes back into it.
struct Permutation {
    len: u64,
    bits: u32,
    /// An odd factor and a summand.
    rounds: [(u64, u64); 3],
}

impl Permutation {
    fn draw(len: usize, rng: &mut Rng) -> Self {
        let rounds = core::array::from_fn(|_| (rng.u64(..) | 1, rng.u64(..)));
        Self { len: len as u64, bits: len.next_power_of_two().ilog2(), rounds }
    }

    /// For a label below `len`.
    fn of(&self, label: u32) -> u32 {
        let mut word = u64::from(label);
        loop {
            for (factor, summand) in self.rounds {
                word = word.wrapping_mul(factor).wrapping_add(summand) & ((1 << self.bits) - 1);
                word ^= word >> (self.bits / 2 + 1);
            }
            if word < self.len {
                return word as u32;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_label_is_taken_once_and_few_stay() {
        let rng = &mut Rng::with_seed(0);
        for len in (0..70).chain([1000, 1024, 1025]) {
            let permutation = Permutation::draw(len as usize, rng);
            let mut labels: Vec<u32> = (0..len).map(|label| permutation.of(label)).collect();
            assert!(len < 1000 || (0..len).filter(|&label| labels[label as usize] == label).count() < 20);
            labels.sort_unstable();
            assert!(labels.into_iter().eq(0..len));
        }
    }

    #[test]
    fn a_permanent_is_transposed_and_shuffled() {
        let matrix = Matrix::from_dense(8, 9, &(1..=72).collect::<Vec<_>>()).unwrap();
        let copy = Relabelled::new(
            Question::Permanent(&matrix),
            Modulus::new(2),
            &mut Rng::with_seed(0),
            &mut Context::unwatched(),
        );
        let copy = copy.unwrap().matrix;
        assert_eq!((copy.rows(), copy.columns(), copy.entries().len()), (9, 8, 72));
        assert!(!(0..9).map(|row| copy.get(row, 0)).is_sorted() && !(0..8).map(|at| copy.get(0, at)).is_sorted());
    }
}
