//! Graphs and matrices with any exact values: ordinary ones whose weights are the codes of a [`Palette`].

use alloc::vec::Vec;
use core::fmt;

use super::{Palette, Rational};
use crate::context::Context;
use crate::{Entry, Error, ErrorKind, Graph, Matrix, Result};

/// A [`Graph`] whose weights may be any [`Rational`]. While all are 64-bit integers, it is counted just as that is.
///
/// ```
/// use permatch::{Answer, Question, RationalGraph, Solver};
///
/// let mut square = RationalGraph::new(4)?;
/// for (u, weight) in ["1/3", "0.5", "1/7", "1e-1"].into_iter().enumerate() {
///     square.add_edge(u, (u + 1) % 4, weight.parse()?)?;
/// }
/// assert_eq!(Solver::new().solve(Question::RationalCount(&square))?, Answer::Fraction("41/420".parse()?));
/// # Ok::<(), permatch::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct RationalGraph {
    pub(crate) codes: Graph,
    /// Empty if every weight is a 64-bit integer.
    pub(crate) palette: Palette,
}

/// A [`Matrix`] whose entries may be any [`Rational`]. While all are 64-bit integers, it is counted just as that is.
///
/// ```
/// use permatch::{Answer, Question, Rational, RationalMatrix, Solver};
///
/// let entry = |k: usize| (k / 2, k % 2, Rational::new(1.into(), (k / 2 + k % 2 + 1).into()).unwrap());
/// let hilbert = RationalMatrix::from_entries(2, 2, (0..4).map(entry))?;
/// assert_eq!(Solver::new().solve(Question::RationalPermanent(&hilbert))?, Answer::Fraction("7/12".parse()?));
/// # Ok::<(), permatch::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct RationalMatrix {
    pub(crate) codes: Matrix,
    /// Empty if every entry is a 64-bit integer.
    pub(crate) palette: Palette,
}

impl RationalGraph {
    /// A graph with no edges.
    pub fn new(vertices: usize) -> Result<Self> {
        Graph::new(vertices).map(Self::from)
    }

    /// Removes every edge and sets the number of vertices, keeping the memory of the edges for the next graph.
    pub fn reset(&mut self, vertices: usize) -> Result<()> {
        self.reset_to_integers(vertices).map(drop)
    }

    /// [`reset`](Self::reset), and lends the graph to be filled with 64-bit weights, which is quicker.
    #[inline]
    pub fn reset_to_integers(&mut self, vertices: usize) -> Result<&mut Graph> {
        self.codes.reset(vertices)?;
        if !self.palette.is_empty() {
            self.palette = Palette::default();
        }
        Ok(&mut self.codes)
    }

    /// Adds an edge. A weight of 0 is no edge.
    pub fn add_edge(&mut self, u: usize, v: usize, weight: Rational) -> Result<()> {
        if let Some(short) = weight.to_i64().filter(|_| self.palette.is_empty()) {
            return self.codes.add_edge(u, v, short);
        }
        self.codes.reserve_edge(u, v)?;
        if self.palette.is_empty() {
            // Until now every weight has been its own code. Nothing changes unless all of this succeeds.
            let mut palette = Palette::default();
            let mut codes = self.codes.filtered(|_, _| true)?;
            for code in codes.weights_mut().filter(|code| !Palette::is_literal(**code)) {
                *code = palette.code((*code).into())?;
            }
            codes.add_edge(u, v, palette.code(weight)?)?;
            *self = Self { codes, palette };
            return Ok(());
        }
        self.codes.add_edge(u, v, self.palette.code(weight)?)
    }

    /// The number of vertices, with or without edges.
    pub fn vertex_count(&self) -> usize {
        self.codes.vertex_count()
    }

    /// The ends and the weight of each edge, in the order they were added.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (usize, usize, Rational)> {
        self.codes.edges().iter().map(|e| (e.u as usize, e.v as usize, self.palette.value(e.weight).into_owned()))
    }

    /// The weight of the edge at this place in [`edges`](Self::edges), without a pass over those before it.
    pub fn weight(&self, index: usize) -> Option<Rational> {
        self.codes.edges().get(index).map(|edge| self.palette.value(edge.weight).into_owned())
    }

    /// The same graph, for the questions that take only 64-bit integers. Any other weight is an [`ErrorKind::Input`].
    pub fn as_integers(&self) -> Result<&Graph> {
        check_short(&self.palette, self.codes.edges().iter().map(|edge| edge.weight)).map(|()| &self.codes)
    }

    /// The bytes that it holds.
    pub fn memory(&self) -> usize {
        size_of_val(self.codes.edges()) + self.palette.bytes()
    }

    /// With parallel edges added up and loops dropped.
    pub(crate) fn simple(mut codes: Graph, palette: &Palette, cx: &mut Context) -> Result<Self> {
        codes.sort();
        let (mut simple, mut charge) = (Self::new(codes.vertex_count())?, cx.budget.charge(0)?);
        for class in codes.parallel_classes().filter(|class| class[0].u != class[0].v) {
            let sum = palette.sum(class.iter().map(|edge| edge.weight), cx)?;
            simple.add_edge(class[0].u as usize, class[0].v as usize, sum)?;
            charge.resize(codes.bytes() + simple.memory())?;
        }
        Ok(simple)
    }

    /// Takes the palette that its weights have been given in, unless they can all do without.
    pub(crate) fn adopt(&mut self, palette: Palette) {
        let is_needed = !palette.is_empty() && self.codes.edges().iter().any(|e| palette.short(e.weight).is_none());
        self.palette = if is_needed { palette } else { palette.dissolve(self.codes.weights_mut()) };
    }
}

impl RationalMatrix {
    /// A matrix from `(row, column, value)` in any order. Values at one position are added.
    pub fn from_entries(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, Rational)>,
    ) -> Result<Self> {
        Matrix::check_shape(rows, columns)?;
        let (mut stored, mut palette) = (Vec::new(), Palette::default());
        for (row, column, value) in entries {
            stored.try_reserve(1)?;
            stored.push(Entry::within((rows, columns), row, column, palette.code(value)?)?);
        }
        let codes = Matrix::from_codes(rows, columns, stored, &mut palette, &mut Context::unwatched())?;
        Ok(Self::coded(codes, palette))
    }

    /// From the codes of a palette, which is dropped if they can all do without.
    pub(crate) fn coded(mut codes: Matrix, palette: Palette) -> Self {
        let is_needed = !palette.is_empty() && codes.entries().iter().any(|e| palette.short(e.value).is_none());
        let palette = if is_needed { palette } else { palette.dissolve(codes.values_mut()) };
        Self { codes, palette }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.codes.rows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.codes.columns()
    }

    /// The row, column and value of each nonzero entry, row by row and from left to right.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (usize, usize, Rational)> {
        let entries = self.codes.entries().iter();
        entries.map(|e| (e.row as usize, e.column as usize, self.palette.value(e.value).into_owned()))
    }

    /// The value of the entry at this place in [`entries`](Self::entries), without a pass over those before it.
    pub fn value(&self, index: usize) -> Option<Rational> {
        self.codes.entries().get(index).map(|entry| self.palette.value(entry.value).into_owned())
    }

    /// The same matrix, for the questions that take only 64-bit integers. Any other entry is an [`ErrorKind::Input`].
    pub fn as_integers(&self) -> Result<&Matrix> {
        check_short(&self.palette, self.codes.entries().iter().map(|entry| entry.value)).map(|()| &self.codes)
    }

    /// The bytes that it holds.
    pub fn memory(&self) -> usize {
        size_of_val(self.codes.entries()) + self.palette.bytes()
    }
}

fn check_short(palette: &Palette, mut codes: impl Iterator<Item = i64>) -> Result<()> {
    if palette.is_empty() {
        return Ok(());
    }
    let long = codes.find(|&code| palette.short(code).is_none());
    let long = long.ok_or(Error::new(ErrorKind::Internal, "a palette has no use"))?;
    Err(error!(Input, "this takes only 64-bit integers, but a value is {}", palette.value(long).quoted()))
}

impl From<Graph> for RationalGraph {
    fn from(codes: Graph) -> Self {
        Self { codes, palette: Palette::default() }
    }
}

impl From<Matrix> for RationalMatrix {
    fn from(codes: Matrix) -> Self {
        Self { codes, palette: Palette::default() }
    }
}

impl fmt::Debug for RationalGraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RationalGraph({}) ", self.vertex_count())?;
        f.debug_list().entries(self.edges()).finish()
    }
}

impl fmt::Debug for RationalMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RationalMatrix({} x {}) ", self.rows(), self.columns())?;
        f.debug_list().entries(self.entries()).finish()
    }
}
