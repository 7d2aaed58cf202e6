//! A dense matrix in the making: every value in turn, of which the nonzero ones are kept.

use alloc::vec::Vec;

use super::job::{Item, Job};
use super::network::Network;
use super::number::{Number, refusal};
use super::values::Values;
use super::{Format, Names};
use crate::context::Context;
use crate::memory::{Budget, Table};
use crate::{Entry, Error, Graph, Matrix, Rational, Remedy, Result};

pub(super) struct Entries {
    nonzero: Table<Entry>,
    pub values: Values,
    pattern: bool,
    /// The columns that hold the ends of edges, which a pattern leaves as they are.
    ends: u32,
    rows: u32,
    /// The values so far in the current row.
    column: u32,
    /// The length and line of the first row.
    first: Option<(u32, u64)>,
    budget: Budget,
}

impl Entries {
    pub(super) fn new(job: &Job, cx: &Context) -> Self {
        let (pattern, ends) = (job.options.pattern, if job.options.format == Format::EdgeList { 2 } else { 0 });
        let (nonzero, values) = (Table::new(&cx.budget), Values::new(job));
        Self { nonzero, values, pattern, ends, rows: 0, column: 0, first: None, budget: cx.budget.clone() }
    }

    /// The values, set up for the next column.
    #[inline]
    fn next_values(&mut self) -> &mut Values {
        self.values.pattern = self.pattern && self.column >= self.ends;
        &mut self.values
    }

    /// Adds a [`Values::cell`].
    #[inline]
    pub(super) fn cell(&mut self, field: &[u8], line: u64, cx: &mut Context) -> Result<()> {
        let value = self.next_values().cell(field, line, cx)?;
        self.push(value)
    }

    /// Adds a [`Values::literal`].
    #[inline]
    pub(super) fn literal(&mut self, field: &[u8], line: u64, cx: &mut Context) -> Result<()> {
        let value = self.next_values().literal(field, line, cx)?;
        self.push(value)
    }

    /// Adds a float that is finite and not whole.
    pub(super) fn binary(&mut self, float: f64, cx: &mut Context) -> Result<()> {
        let value = match self.next_values() {
            values if values.pattern => 1,
            values if values.coding.is_rational => values.coding.code(Rational::try_from(float)?, cx)?,
            _ => return Err(refusal(alloc::format!("{float:?}").as_bytes(), Some(Number::Fraction))),
        };
        self.push(value)
    }

    /// The rows so far, and the columns.
    pub(super) fn shape(&self) -> [u64; 2] {
        [self.rows, self.first.map_or(0, |first| first.0)].map(u64::from)
    }

    /// The values so far in the current row.
    pub(super) fn in_row(&self) -> usize {
        self.column as usize
    }

    #[inline]
    pub(super) fn push(&mut self, value: i64) -> Result<()> {
        if self.column as usize == Graph::MAX_VERTICES || self.nonzero.len() == Graph::MAX_EDGES {
            return Err(error!(Limit, "over the limit of {} entries", Graph::MAX_EDGES));
        }
        if value != 0 {
            self.nonzero.push(Entry { row: self.rows, column: self.column, value })?;
        }
        self.column += 1;
        Ok(())
    }

    pub(super) fn end_row(&mut self, line: u64) -> Result<()> {
        let found = core::mem::take(&mut self.column);
        let (expected, first_line) = *self.first.get_or_insert((found, line));
        if found != expected {
            return Err(error!(
                Input,
                "this row has {found} entries, but the first, on line {first_line}, has {expected}; \
                 give every row the same number, writing 0 for no entry"
            )
            .at_line(line));
        }
        if self.rows as usize == Graph::MAX_VERTICES {
            return Err(error!(Limit, "over the limit of {} rows", Graph::MAX_VERTICES));
        }
        self.rows += 1;
        Ok(())
    }

    pub(super) fn into_matrix(self, job: &mut Job) -> Result<Matrix> {
        let [rows, columns] = self.shape().map(|size| size as usize);
        self.values.finish(job)?;
        let _copy = self.budget.charge(size_of_val(&*self.nonzero))?;
        let mut entries = Vec::new();
        entries.try_reserve_exact(self.nonzero.len())?;
        entries.extend_from_slice(&self.nonzero);
        job.names = Names::numbered(1, [rows, columns]);
        Matrix::from_stored(rows, columns, entries)
    }

    /// What an array stands for: itself, or if it is narrow, perhaps an edge in each row.
    pub(super) fn into_item(self, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
        let matrix = self.into_matrix(job)?;
        let (options, line) = (&job.options, job.reading.line);
        let open = options.format != Format::Dense && options.matrix_as.is_none();
        let square = matrix.rows() == matrix.columns();
        let narrow = matches!(matrix.columns(), 2 | 3);
        if options.format == Format::EdgeList || options.directed.is_some() && open && narrow && !square {
            return edges_of(&matrix, graph, job, cx).map_err(|error| error.at_line(line));
        }
        if open && narrow && (job.purpose.is_none() || options.bipartite || options.directed.is_some()) {
            if !square || options.directed.is_some() {
                return Err(edges_question(&matrix).at_line(line));
            } else if could_list_edges(&matrix) {
                job.doubt(edges_question(&matrix).at_line(line), "a matrix");
            }
        }
        Ok(Item::Matrix(matrix))
    }
}

/// Whether the first two of at most three columns could be the numbers of vertices, and not just bits. The code of a
/// long value is negative.
pub(super) fn could_list_edges(matrix: &Matrix) -> bool {
    let ends = || matrix.entries().iter().filter(|entry| entry.column < 2).map(|entry| entry.value);
    matches!(matrix.columns(), 2 | 3) && ends().all(|end| end > 0) && ends().any(|end| end > 1)
}

pub(super) fn edges_question(matrix: &Matrix) -> Error {
    error!(
        Input,
        "these {} rows of {} numbers could be edges or a matrix; pass {} or {}", matrix.rows(), matrix.columns();
        Remedy::Format(Format::EdgeList), Remedy::Format(Format::Dense)
    )
}

fn edges_of(matrix: &Matrix, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
    if !matches!(matrix.columns(), 2 | 3) {
        let columns = matrix.columns();
        return Err(error!(Input, "a row has {columns} numbers, but an edge has two ends and perhaps a weight"));
    }
    job.reading.format = Format::EdgeList;
    let mut network = Network::new(job.options.bipartite, None, job, cx);
    network.declares_names = true;
    for row in 0..matrix.rows() {
        cx.tick(300)?;
        let mut end = |end| {
            let (palette, code) = (job.coding.palette(), matrix.get(row, end));
            let name = palette.short(code).ok_or_else(|| {
                error!(Input, "a vertex here must be a 64-bit integer, but one is {}", palette.value(code).quoted())
            })?;
            network.side(end).named(alloc::format!("{name}").as_bytes())
        };
        let ends = [end(0)?, end(1)?];
        network.push(ends, if matrix.columns() == 3 { matrix.get(row, 2) } else { 1 }, None, job.reading.line)?;
    }
    network.values.coding = core::mem::take(&mut job.coding);
    network.finish(graph, job, cx)
}
