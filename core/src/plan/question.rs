//! What can be asked.

use num_bigint::BigUint;

use crate::rational::Palette;
use crate::{Graph, Matrix, RationalGraph, RationalMatrix};

/// A computation for a [`Solver`](crate::Solver) to solve, explain or split.
///
/// In cuts and cycles an edge of weight k > 0 is k parallel edges, and a negative weight is refused. A distribution
/// has one entry for each weight from 0 to the number of edges, or to the length of the code.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Question<'a> {
    /// The number of perfect matchings, each counted as the product of its weights. Loops take no part.
    Count(&'a Graph),
    /// The permanent. Of a rectangular matrix: the sum over the injections of the shorter side.
    Permanent(&'a Matrix),
    /// The hafnian of a symmetric matrix, its diagonal ignored.
    Hafnian(&'a Matrix),
    /// The weight distribution of the cut space.
    Cuts(&'a Graph),
    /// The number of vertex subsets with each cut weight, which is the Ising density of states.
    Partitions(&'a Graph),
    /// The weight distribution of the cycle space. A loop is a cycle of weight 1.
    Cycles(&'a Graph),
    /// The weight distribution of the binary linear code that the rows of a 0/1 matrix generate.
    Weights(&'a Matrix),
    /// The weight distribution of the dual of that code.
    DualWeights(&'a Matrix),
    /// The MacWilliams transform of the weight distribution of a code of the given length.
    MacWilliams(&'a [BigUint], usize),
    /// [`Count`](Self::Count) with any exact weights. The answer is an [`Answer::Number`](crate::Answer::Number) if it
    /// is whole, and else an [`Answer::Fraction`](crate::Answer::Fraction). Under a modulus it is a residue, and every
    /// denominator must have an inverse.
    RationalCount(&'a RationalGraph),
    /// [`Permanent`](Self::Permanent), likewise.
    RationalPermanent(&'a RationalMatrix),
    /// [`Hafnian`](Self::Hafnian), likewise.
    RationalHafnian(&'a RationalMatrix),
}

/// The size of a question's input, a matrix being the bipartite graph of its entries.
pub(crate) struct Extent {
    pub vertices: usize,
    pub edges: usize,
}

impl<'a> Question<'a> {
    /// The same question about 64-bit codes, and what they stand for.
    pub(crate) fn coded(self) -> (Self, &'a Palette) {
        match self {
            Self::RationalCount(graph) => (Self::Count(&graph.codes), &graph.palette),
            Self::RationalPermanent(matrix) => (Self::Permanent(&matrix.codes), &matrix.palette),
            Self::RationalHafnian(matrix) => (Self::Hafnian(&matrix.codes), &matrix.palette),
            _ => (self, Palette::EMPTY),
        }
    }

    /// The same question about 64-bit integers, if its values are such.
    #[inline]
    pub(crate) fn narrowed(self) -> Self {
        match self.coded() {
            (coded, palette) if palette.is_empty() => coded,
            _ => self,
        }
    }

    pub(crate) fn is_distribution(self) -> bool {
        !matches!(self.coded().0, Self::Count(_) | Self::Permanent(_) | Self::Hafnian(_))
    }

    pub(crate) fn extent(self) -> Extent {
        match self {
            Self::Count(graph) | Self::Cuts(graph) | Self::Partitions(graph) | Self::Cycles(graph) => {
                Extent { vertices: graph.vertex_count(), edges: graph.edges().len() }
            }
            Self::Permanent(matrix) | Self::Hafnian(matrix) | Self::Weights(matrix) | Self::DualWeights(matrix) => {
                Extent { vertices: matrix.rows() + matrix.columns(), edges: matrix.entries().len() }
            }
            Self::RationalCount(_) | Self::RationalPermanent(_) | Self::RationalHafnian(_) => self.coded().0.extent(),
            Self::MacWilliams(..) => Extent { vertices: 0, edges: 0 },
        }
    }
}
