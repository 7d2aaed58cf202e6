//! What a reader is asked, and the one rule for a file that could mean two things.
//!
//! Such a file is refused with a question. But scripts rely on the tables that release 0.1.0 read, so those keep their
//! reading and the question becomes a note: a *doubt*.

use alloc::vec::Vec;

use super::coding::Coding;
use super::{Names, Options, Purpose, Reading};
use crate::{Error, ErrorKind, Matrix, Result};

/// How well the evidence in a file supports one way to read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// Something rules it out.
    No,
    /// The writer could have meant it, but a plausible reading goes first.
    Conceivable,
    Plausible,
    /// It would not fit so well by chance.
    Evident,
}

impl Fit {
    /// The strongest fit whose evidence is there.
    pub(super) fn of(evident: bool, plausible: bool, conceivable: bool) -> Self {
        let fits = [(evident, Self::Evident), (plausible, Self::Plausible), (conceivable, Self::Conceivable)];
        fits.into_iter().find(|fit| fit.0).map_or(Self::No, |fit| fit.1)
    }

    pub(super) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::No }
    }
}

/// What a file holds.
pub(super) enum Item {
    /// A graph, left in the caller's. If the file gives its sides, the first has the vertices below `first_side`.
    Graph {
        first_side: Option<usize>,
    },
    Matrix(Matrix),
}

impl Item {
    pub(super) const GRAPH: Self = Self::Graph { first_side: None };
}

pub(super) struct Job {
    pub options: Options,
    /// `None` when a graph is wanted.
    pub purpose: Option<Purpose>,
    pub reading: Reading,
    pub names: Names,
    pub coding: Coding,
    /// The questions about the item in hand that have only been noted.
    doubts: Vec<Error>,
}

impl Job {
    pub(super) fn new(options: Options) -> Self {
        let (names, coding) = Default::default();
        Self { options, purpose: None, reading: Reading::new(), names, coding, doubts: Vec::new() }
    }

    /// Whether a reader accepts the file under no options, which is how a format without a mark proves itself.
    pub(super) fn trial<T>(read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        match read(&mut Self::new(Options::default())) {
            Err(error) if error.is_about_input() => Ok(None),
            read => read.map(Some),
        }
    }

    /// Reads the first item in one way. If that gives nothing or the file does not allow it, no trace of it is left.
    pub(super) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<Option<T>>) -> Result<Option<T>> {
        let (reading, doubts, is_rational) = (self.reading.clone(), self.doubts.len(), self.coding.is_rational);
        match read(self) {
            Err(error) if error.is_about_input() => {}
            Ok(None) => {}
            read => return read,
        }
        (self.reading, self.names, self.coding) = (reading, Names::default(), Coding::new(is_rational));
        self.doubts.truncate(doubts);
        Ok(None)
    }

    /// Notes a question, and the answer that is `assumed`.
    pub(super) fn doubt(&mut self, question: Error, assumed: &str) {
        self.reading.note(error!(Input, "{} (here read as {assumed})"; question.clone().at_line(0)).like(&question));
        self.doubts.push(question);
    }

    /// A doubt in a table of 64-bit integers. Any other format, or one whose values are `wide`, is refused.
    pub(super) fn ask(&mut self, question: Error, assumed: &str, wide: bool) -> Result<()> {
        if wide || !self.reading.format.is_table() {
            return Err(question);
        }
        self.doubt(question, assumed);
        Ok(())
    }

    /// Answers a question of yes or no, by what the caller has `told` or else by the evidence for yes.
    pub(super) fn settle(&mut self, told: Option<bool>, fit: Fit, question: Error, assumed: &str) -> Result<bool> {
        match (told, fit) {
            (None, Fit::Plausible) => return Err(question),
            (None, Fit::Conceivable) => self.doubt(question, assumed),
            _ => {}
        }
        Ok(told.unwrap_or(fit == Fit::Evident))
    }

    /// Ends an item. A doubt refuses it under [`Options::strict`], and may be the cause of another refusal.
    #[inline]
    pub(super) fn conclude<T>(&mut self, read: Result<T>) -> Result<T> {
        if self.doubts.is_empty() { read } else { self.conclude_in_doubt(read) }
    }

    #[cold]
    fn conclude_in_doubt<T>(&mut self, read: Result<T>) -> Result<T> {
        let mut doubts = core::mem::take(&mut self.doubts).into_iter();
        match read {
            Ok(_) if self.options.strict => doubts.next().map_or(read, Err),
            Err(error) if error.kind() == ErrorKind::Input => {
                let add = |all: Error, doubt| error!(Input, "{}. Also, {}"; all.clone().at_line(0), doubt).like(&all);
                Err(doubts.fold(error, add))
            }
            _ => read,
        }
    }
}

impl Error {
    /// Whether the file is at fault, and not the source or the memory.
    pub(super) fn is_about_input(&self) -> bool {
        matches!(self.kind(), ErrorKind::Input | ErrorKind::Limit) && *self != Self::TIMED_OUT
    }

    /// The same error, at this line if the file is at fault.
    pub(super) fn in_line(self, line: u64) -> Self {
        if self.is_about_input() { self.at_line(line) } else { self }
    }

    /// The same error, at this line unless it has one.
    pub(super) fn or_at_line(self, line: u64) -> Self {
        if self.line().is_some() { self } else { self.at_line(line) }
    }

    /// The same error, at the line of another.
    fn like(self, other: &Self) -> Self {
        self.at_line(other.line().unwrap_or(0))
    }
}
