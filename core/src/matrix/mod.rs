//! Integer matrices, stored by their nonzero entries, and the graphs they stand for.

mod assemble;

pub(crate) use assemble::{Assembly, assemble};

use alloc::vec::Vec;

use crate::context::Context;
use crate::rational::Palette;
use crate::{Graph, Result};

/// A nonzero entry. Rows and columns count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// Its row.
    pub row: u32,
    /// Its column.
    pub column: u32,
    /// Its value.
    pub value: i64,
}

/// A matrix of signed 64-bit integers. Memory is linear in the nonzero entries.
///
/// ```
/// let matrix = permatch::Matrix::from_dense(2, 2, &[1, 2, 0, 4])?;
/// assert_eq!(matrix.entries().len(), 3);
/// assert_eq!(matrix.get(0, 1), 2);
/// # Ok::<(), permatch::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Matrix {
    rows: u32,
    columns: u32,
    entries: Vec<Entry>,
}

impl Matrix {
    /// A matrix from all its entries, row by row.
    pub fn from_dense(rows: usize, columns: usize, values: &[i64]) -> Result<Self> {
        Self::check_dense(rows, columns, values.len())?;
        let cells = (0..values.len()).map(|index| (index / columns, index % columns, values[index]));
        Self::from_entries(rows, columns, cells.filter(|cell| cell.2 != 0))
    }

    /// A matrix from `(row, column, value)` in any order. Values at one position are added.
    pub fn from_entries(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, i64)>,
    ) -> Result<Self> {
        let mut stored = Vec::new();
        Self::check_shape(rows, columns)?;
        for (row, column, value) in entries {
            let entry = Entry::within((rows, columns), row, column, value)?;
            stored.try_reserve(1)?;
            stored.push(entry);
        }
        Self::from_stored(rows, columns, stored)
    }

    /// Like [`Self::from_entries`], in place, for entries known to be inside the matrix.
    pub(crate) fn from_stored(rows: usize, columns: usize, entries: Vec<Entry>) -> Result<Self> {
        Self::summed(rows, columns, entries, |run| {
            let (sum, (row, column)) = (run.iter().map(|entry| entry.value as i128).sum::<i128>(), run[0].position());
            i64::try_from(sum).map_err(|_| {
                error!(
                    Input,
                    "the values at ({row}, {column}), counted from 0, add up to {sum}, outside 64 signed bits"
                )
                .at_entry(row as usize, column as usize)
            })
        })
    }

    /// The same for the codes of a palette, which takes their sums.
    pub(crate) fn from_codes(
        rows: usize,
        columns: usize,
        entries: Vec<Entry>,
        palette: &mut Palette,
        cx: &mut Context,
    ) -> Result<Self> {
        Self::summed(rows, columns, entries, |run| palette.code(palette.sum(run.iter().map(|entry| entry.value), cx)?))
    }

    /// `sum` gives the value of several entries at one position.
    fn summed(
        rows: usize,
        columns: usize,
        mut entries: Vec<Entry>,
        mut sum: impl FnMut(&[Entry]) -> Result<i64>,
    ) -> Result<Self> {
        Self::check_shape(rows, columns)?;
        entries.sort_unstable_by_key(Entry::position);
        let (mut kept, mut next) = (0, 0);
        while let Some(&first) = entries.get(next) {
            let length = entries[next..].iter().take_while(|entry| entry.position() == first.position()).count();
            let value = if length == 1 { first.value } else { sum(&entries[next..][..length])? };
            entries[kept] = Entry { value, ..first };
            kept += usize::from(value != 0);
            next += length;
        }
        entries.truncate(kept);
        Ok(Self { rows: rows as u32, columns: columns as u32, entries })
    }

    /// The adjacency matrix of a graph. Parallel edges are added, and a loop stands once on the diagonal.
    pub fn from_graph(graph: &Graph) -> Result<Self> {
        let cells = graph.edges().iter().flat_map(|edge| {
            let (u, v) = (edge.u as usize, edge.v as usize);
            [(u, v, edge.weight), (v, u, edge.weight)].into_iter().take(if u == v { 1 } else { 2 })
        });
        Self::from_entries(graph.vertex_count(), graph.vertex_count(), cells)
    }

    pub(crate) fn check_dense(rows: usize, columns: usize, values: usize) -> Result<()> {
        if rows.checked_mul(columns) != Some(values) {
            return Err(error!(Input, "{values} values do not fill a {rows} x {columns} matrix"));
        }
        Ok(())
    }

    pub(crate) fn check_shape(rows: usize, columns: usize) -> Result<()> {
        if rows.saturating_add(columns) > Graph::MAX_VERTICES {
            let limit = Graph::MAX_VERTICES;
            return Err(error!(Limit, "a {rows} x {columns} matrix is over the limit of {limit} rows and columns"));
        }
        Ok(())
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows as usize
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns as usize
    }

    /// The nonzero entries, row by row and from left to right.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// None may be made 0.
    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut i64> {
        self.entries.iter_mut().map(|entry| &mut entry.value)
    }

    /// The value at a position, or 0 outside the matrix. Logarithmic time.
    pub fn get(&self, row: usize, column: usize) -> i64 {
        let found =
            self.entries.binary_search_by_key(&(row, column), |entry| (entry.row as usize, entry.column as usize));
        found.map_or(0, |index| self.entries[index].value)
    }

    /// The bipartite graph with this biadjacency matrix. The rows are its first vertices, and the columns follow.
    pub fn to_bipartite_graph(&self) -> Result<Graph> {
        let edges = self.entries.iter().map(|e| (e.row as usize, self.rows() + e.column as usize, e.value));
        Graph::from_weighted_edges(self.rows() + self.columns(), edges)
    }

    /// The graph with this adjacency matrix, the diagonal giving loops. Fails unless the matrix is symmetric.
    pub fn to_graph(&self) -> Result<Graph> {
        self.to_coded_graph(Palette::EMPTY)
    }

    /// The same for the codes of a palette.
    pub(crate) fn to_coded_graph(&self, palette: &Palette) -> Result<Graph> {
        if self.rows != self.columns {
            return Err(error!(Input, "a {} x {} matrix is not square, so not symmetric", self.rows, self.columns));
        }
        if let Some(entry) = self.asymmetry() {
            let (row, column) = (entry.row + 1, entry.column + 1);
            let mirror = self.get(entry.column as usize, entry.row as usize);
            let [value, mirror] = [entry.value, mirror].map(|code| palette.value(code).quoted());
            return Err(error!(
                Input,
                "the matrix is not symmetric: row {row}, column {column} holds {value}, \
                 but row {column}, column {row} holds {mirror} (counted from 1)"
            )
            .at_entry(entry.row as usize, entry.column as usize));
        }
        let upper = self.entries.iter().filter(|entry| entry.row <= entry.column);
        Graph::from_weighted_edges(self.rows(), upper.map(|e| (e.row as usize, e.column as usize, e.value)))
    }

    /// The first entry that differs from its mirror image.
    pub(crate) fn asymmetry(&self) -> Option<&Entry> {
        self.entries.iter().find(|entry| self.get(entry.column as usize, entry.row as usize) != entry.value)
    }
}

impl Entry {
    /// An entry of a matrix of this shape, which must itself be within the limit.
    pub(crate) fn within((rows, columns): (usize, usize), row: usize, column: usize, value: i64) -> Result<Self> {
        if row >= rows || column >= columns {
            let error = error!(Input, "entry ({row}, {column}) is outside a {rows} x {columns} matrix counted from 0");
            return Err(error.at_entry(row, column));
        }
        Ok(Self { row: row as u32, column: column as u32, value })
    }

    fn position(&self) -> (u32, u32) {
        (self.row, self.column)
    }
}
