//! What a reader is asked, and the one rule for a file that could mean two things.
//!
//! Such a file is refused with a question. But scripts rely on the tables that release 0.1.0 read, so those keep their
//! reading and the question becomes a note: a *doubt*.

use alloc::vec::Vec;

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
    /// The questions about the item in hand that have only been noted.
    doubts: Vec<Error>,
}

impl Job {
    pub(super) fn new(options: Options) -> Self {
        Self { options, purpose: None, reading: Reading::new(), names: Names::default(), doubts: Vec::new() }
    }

    /// Whether a reader accepts the file under no options, which is how a format without a mark proves itself.
    pub(super) fn trial<T>(read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        match read(&mut Self::new(Options::default())) {
            Err(error) if matches!(error.kind(), ErrorKind::Input | ErrorKind::Limit) && error != Error::TIMED_OUT => {
                Ok(None)
            }
            read => read.map(Some),
        }
    }

    /// Notes a question, and the answer that is `assumed`.
    pub(super) fn doubt(&mut self, question: Error, assumed: &str) {
        self.reading.note(error!(Input, "{} (here read as {assumed})"; question.clone().at_line(0)).like(&question));
        self.doubts.push(question);
    }

    /// A doubt in a table, and a refusal in any other format.
    pub(super) fn ask(&mut self, question: Error, assumed: &str) -> Result<()> {
        if !self.reading.format.is_table() {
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
    /// The same error, at this line unless it has one.
    pub(super) fn or_at_line(self, line: u64) -> Self {
        if self.line().is_some() { self } else { self.at_line(line) }
    }

    /// The same error, at the line of another.
    fn like(self, other: &Self) -> Self {
        self.at_line(other.line().unwrap_or(0))
    }
}
