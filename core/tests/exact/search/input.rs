//! A question in a form that is easy to draw, change and print.

use permatch::{Graph, Matrix, Question};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Permanent,
    Count,
    Hafnian,
    Cuts,
    Partitions,
    Cycles,
    Weights,
    DualWeights,
}

/// A row, a column and a value; or two vertices and a weight.
pub type Entry = (usize, usize, i64);

/// A graph has as many rows and columns as vertices, and lists each edge once. Only a graph may repeat a position.
#[derive(Clone, Debug)]
pub struct Input {
    pub kind: Kind,
    pub rows: usize,
    pub columns: usize,
    pub entries: Vec<Entry>,
}

impl Input {
    pub fn matrix(rows: usize, columns: usize, mut value: impl FnMut(usize, usize) -> i64) -> Self {
        let cells = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j)));
        let entries = cells.map(|(i, j)| (i, j, value(i, j))).filter(|entry| entry.2 != 0).collect();
        Self { kind: Kind::Permanent, rows, columns, entries }
    }

    /// A simple graph, whose weights are asked for with the lower vertex first.
    pub fn graph(vertices: usize, mut weight: impl FnMut(usize, usize) -> i64) -> Self {
        Self::matrix(vertices, vertices, |u, v| if u < v { weight(u, v) } else { 0 }).asking(Kind::Count)
    }

    pub fn asking(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    pub fn with(&self, entries: impl IntoIterator<Item = Entry>) -> Self {
        Self { entries: entries.into_iter().filter(|entry| entry.2 != 0).collect(), ..*self }
    }

    pub fn transposed(&self) -> Self {
        Self { rows: self.columns, columns: self.rows, ..self.with(self.entries.iter().map(|&(i, j, a)| (j, i, a))) }
    }

    /// The graph whose perfect matchings a square permanent counts.
    pub fn bipartite(&self) -> Self {
        let entries = self.entries.iter().map(|&(i, j, a)| (2 * i, 2 * j + 1, a)).collect();
        Self { kind: Kind::Count, rows: 2 * self.rows, columns: 2 * self.rows, entries }
    }

    pub fn is_graph(&self) -> bool {
        !matches!(self.kind, Kind::Permanent | Kind::Weights | Kind::DualWeights)
    }

    /// A matrix, row by row.
    pub fn values(&self) -> Vec<i64> {
        let mut values = vec![0; self.rows * self.columns];
        self.entries.iter().for_each(|&(i, j, a)| values[i * self.columns + j] = a);
        values
    }

    pub fn ask<T>(&self, answer: impl FnOnce(Question) -> T) -> T {
        let graph = || Graph::from_weighted_edges(self.rows, self.entries.iter().copied()).unwrap();
        let matrix = || Matrix::from_entries(self.rows, self.columns, self.entries.iter().copied()).unwrap();
        match self.kind {
            Kind::Permanent => answer(Question::Permanent(&matrix())),
            Kind::Count => answer(Question::Count(&graph())),
            Kind::Hafnian => answer(Question::Hafnian(&Matrix::from_graph(&graph()).unwrap())),
            Kind::Cuts => answer(Question::Cuts(&graph())),
            Kind::Partitions => answer(Question::Partitions(&graph())),
            Kind::Cycles => answer(Question::Cycles(&graph())),
            Kind::Weights => answer(Question::Weights(&matrix())),
            Kind::DualWeights => answer(Question::DualWeights(&matrix())),
        }
    }
}
