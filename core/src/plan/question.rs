//! What can be asked.

use num_bigint::BigUint;

use crate::rational::Palette;
use crate::{Graph, Matrix, RationalGraph, RationalMatrix};

/// A computation for a [`Solver`](crate::Solver) to solve, explain or split.
///
/// A distribution has one entry for each weight from 0 to the number of edges, or to the length of the code. In it an
/// edge of weight k > 0 is k parallel edges, and a negative weight is refused. Levels take weights of either sign.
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
    /// The number of cuts of each weight, as [`Answer::Levels`](crate::Answer::Levels). A cut is a set of edges, and
    /// weighs the sum of their weights, which may be negative. A common factor of the weights costs nothing.
    ///
    /// ```
    /// use permatch::{Answer, Graph, Question, Solver};
    ///
    /// let triangle = Graph::from_weighted_edges(3, [(0, 1, 1000), (1, 2, 1000), (2, 0, -3000)])?;
    /// let Answer::Levels(levels) = Solver::new().solve(Question::CutLevels(&triangle))? else { unreachable!() };
    /// assert_eq!(levels, [(-2000, 2u8.into()), (0, 1u8.into()), (2000, 1u8.into())]);
    /// # Ok::<(), permatch::Error>(())
    /// ```
    CutLevels(&'a Graph),
    /// The same for vertex subsets: the density of states of an Ising model with these couplings.
    PartitionLevels(&'a Graph),
}

/// What a question is about. Exact values are their [codes](Question::coded).
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    Graph(&'a Graph),
    Matrix(&'a Matrix),
    /// A distribution, and the length of its code.
    Counts(&'a [BigUint], usize),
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

    pub(crate) fn input(self) -> Input<'a> {
        match self {
            Self::Count(graph)
            | Self::Cuts(graph)
            | Self::Partitions(graph)
            | Self::Cycles(graph)
            | Self::CutLevels(graph)
            | Self::PartitionLevels(graph) => Input::Graph(graph),
            Self::Permanent(matrix) | Self::Hafnian(matrix) | Self::Weights(matrix) | Self::DualWeights(matrix) => {
                Input::Matrix(matrix)
            }
            Self::RationalCount(_) | Self::RationalPermanent(_) | Self::RationalHafnian(_) => self.coded().0.input(),
            Self::MacWilliams(counts, length) => Input::Counts(counts, length),
        }
    }

    pub(crate) fn extent(self) -> Extent {
        match self.input() {
            Input::Graph(graph) => Extent { vertices: graph.vertex_count(), edges: graph.edges().len() },
            Input::Matrix(matrix) => {
                Extent { vertices: matrix.rows() + matrix.columns(), edges: matrix.entries().len() }
            }
            Input::Counts(..) => Extent { vertices: 0, edges: 0 },
        }
    }
}
