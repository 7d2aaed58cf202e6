//! The seam for the formats that `permatch-host` parses, because their libraries need `std`. It is for that crate
//! alone, and may change in any release.

use super::elements::Elements;
use super::entries::Entries;
use super::job::{Item, Job};
use super::lines::AnyLines;
use super::{Format, Names};
use crate::context::Context;
use crate::memory::Charge;
use crate::{Error, Graph, Matrix, Result};

/// Parses the whole of a file in [`Format::GraphMl`] or [`Format::Npy`].
pub type Parser = fn(Format, &[u8], &mut Builder) -> Result<()>;

/// Takes a graph, all nodes first, or the values of a matrix, row by row.
pub struct Builder<'a, 'b> {
    elements: Elements,
    entries: Entries,
    empty: Option<Matrix>,
    charge: Charge,
    job: &'a mut Job,
    cx: &'a mut Context<'b>,
}

impl Builder<'_, '_> {
    /// Accounts for about so many nanoseconds of work, and fails if the reader is to stop.
    pub fn tick(&mut self, nanos: u64) -> Result<()> {
        self.cx.tick(nanos)
    }

    /// Charges so many bytes in all to the budget, for what the parser holds.
    pub fn hold(&mut self, bytes: usize) -> Result<()> {
        self.charge.resize(bytes)
    }

    pub fn note(&mut self, note: Error) {
        self.job.reading.note(note);
    }

    pub fn is_pattern(&self) -> bool {
        self.job.options.pattern
    }

    /// An attribute of the next node.
    pub fn of_node(&mut self, name: &str, value: &str) -> Result<()> {
        self.elements.of_node(name.as_bytes(), value.as_bytes())
    }

    pub fn node(&mut self, id: &str, line: u64) -> Result<()> {
        self.elements.node(id.as_bytes(), line)
    }

    /// An attribute of the next edge.
    pub fn of_edge(&mut self, name: &str, value: &str, line: u64) -> Result<()> {
        self.elements.of_edge(name.as_bytes(), value.as_bytes(), line)
    }

    pub fn edge(&mut self, ends: [&str; 2], directed: bool, line: u64) -> Result<()> {
        self.elements.edge(ends.map(str::as_bytes), directed, line, self.cx)
    }

    /// The next entry, as a decimal.
    pub fn value(&mut self, value: &str) -> Result<()> {
        self.entries.literal(value.as_bytes(), 0, self.cx)
    }

    /// The next entry, which is finite and not whole, as exactly the binary number that it is.
    pub fn fraction(&mut self, value: f64) -> Result<()> {
        self.entries.binary(value, self.cx)
    }

    /// A matrix with no rows or no columns.
    pub fn empty(&mut self, rows: usize, columns: usize) -> Result<()> {
        self.empty = Some(Matrix::from_entries(rows, columns, [])?);
        self.job.names = Names::numbered(1, [rows, columns]);
        Ok(())
    }

    pub fn end_row(&mut self) -> Result<()> {
        self.entries.end_row(0)
    }
}

/// Places the refusal of a value, where there are no lines.
pub fn at_entry(error: Error, row: usize, column: usize) -> Error {
    if error.kind() != crate::ErrorKind::Input {
        return error;
    }
    error!(Input, "at [{row}, {column}], {}"; error).at_entry(row, column)
}

pub(super) fn read(format: Format, lines: &mut AnyLines, graph: &mut Graph, job: &mut Job) -> Result<Item> {
    let Some(parser) = lines.hosted_parser() else {
        let title = format.title();
        return Err(error!(Input, "the file is {title}, which is read only through permatch_host::Input"));
    };
    lines.with_bytes(|text, cx| {
        let (elements, entries, charge) = (Elements::new(job, cx), Entries::new(job, cx), cx.budget.charge(0)?);
        let mut builder = Builder { elements, entries, empty: None, charge, job, cx };
        parser(format, text.rest, &mut builder)?;
        match builder {
            Builder { empty: Some(matrix), .. } => Ok(Item::Matrix(matrix)),
            Builder { entries, .. } if format == Format::Npy => entries.into_item(graph, job, cx),
            Builder { elements, .. } => elements.finish(graph, job, cx),
        }
    })
}
