//! The account of how a file was read.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::Format;
use crate::Error;

/// How the last graph or matrix was read. It displays as one line.
///
/// ```
/// use permatch::read::{Format, Reader};
///
/// let mut reader = Reader::new(&b"p edge 2 2\ne 1 2\ne 2 1\n"[..], &Default::default());
/// reader.next_graph(&mut Default::default())?;
/// assert_eq!(reader.reading().format(), Format::Dimacs);
/// assert_eq!(reader.reading().to_string(), "DIMACS in UTF-8 from line 1: 2 vertices, 1 edge");
/// assert!(reader.reading().notes()[0].contains("each direction"));
/// # Ok::<(), permatch::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    pub(super) format: Format,
    pub(super) encoding: &'static str,
    pub(super) line: u64,
    /// The file did not name its own format.
    pub(super) inferred: bool,
    /// The text of each warning.
    notes: Vec<String>,
    warnings: Vec<Error>,
    /// How a table is laid out, such as "commas" and "a header".
    pub(super) layout: Vec<&'static str>,
    /// The step from a graph to a matrix, or back.
    pub(super) conversion: Option<&'static str>,
    pub(super) shape: Shape,
}

/// What the caller was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Nothing,
    Graph { vertices: usize, edges: usize },
    Matrix { rows: usize, columns: usize, entries: usize },
}

impl Reading {
    pub(super) fn new() -> Self {
        Self {
            format: Format::Auto,
            encoding: "UTF-8",
            line: 0,
            inferred: false,
            notes: Vec::new(),
            warnings: Vec::new(),
            layout: Vec::new(),
            conversion: None,
            shape: Shape::Nothing,
        }
    }

    pub(super) fn note(&mut self, note: Error) {
        self.notes.push(note.to_string());
        self.warnings.push(note);
    }

    /// Drops the first so many notes.
    pub(super) fn forget(&mut self, count: usize) {
        self.notes.drain(..count);
        self.warnings.drain(..count);
    }

    /// The format that was found. [`Format::Auto`] until something has been read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether the format was inferred or given as an option, because the file does not name its own.
    pub fn is_inferred(&self) -> bool {
        self.inferred
    }

    /// `UTF-8` (which covers ASCII), `UTF-16LE`, `UTF-16BE`, `UTF-32LE`, `UTF-32BE` or `a legacy code page`.
    pub fn encoding(&self) -> &'static str {
        self.encoding
    }

    /// The line where the graph or matrix starts, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// What the user should be told, such as that edges listed in both directions were read once.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The same notes as data: each has its line, the remedies that settle it, and [`Error::worded`].
    ///
    /// ```
    /// use permatch::Remedy;
    ///
    /// let mut reader = permatch::read::Reader::new(&b"0,1\n1,2\n2,3\n"[..], &Default::default());
    /// reader.next_graph(&mut Default::default())?;
    /// assert_eq!(reader.reading().warnings()[0].remedies(), [Remedy::Header(true), Remedy::Header(false)]);
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.format.title())?;
        if self.shape == Shape::Nothing {
            return Ok(());
        }
        if !self.layout.is_empty() {
            write!(f, " ({})", self.layout.join(", "))?;
        }
        write!(f, " in {} from line {}", self.encoding, self.line)?;
        if let Some(conversion) = self.conversion {
            write!(f, ", {conversion}")?;
        }
        let noun = |count: usize, one, many| if count == 1 { one } else { many };
        match self.shape {
            Shape::Nothing => Ok(()),
            Shape::Graph { vertices: n, edges: m } => {
                write!(f, ": {n} {}, {m} {}", noun(n, "vertex", "vertices"), noun(m, "edge", "edges"))
            }
            Shape::Matrix { rows, columns, entries } => {
                write!(f, ": {rows} x {columns} with {entries} nonzero {}", noun(entries, "entry", "entries"))
            }
        }
    }
}
