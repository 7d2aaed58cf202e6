//! What a caller can say about a file.

use alloc::string::String;
use core::str::FromStr;

use super::Format;
use super::text::{Quoted, is_one_of};
use crate::{Error, Remedy, Result, Setting};

/// How to read a file. An option that cannot apply to the file is refused.
///
/// ```
/// use permatch::read::{self, Options, Repeats};
///
/// let mut options = Options::default();
/// assert!(read::graph(b"a b\na b\n", &options).is_err());
/// options.repeats = Some(Repeats::Parallel);
/// assert_eq!(read::graph(b"a b\na b\n", &options)?.edges().len(), 2);
/// # Ok::<(), permatch::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Overrides what the content and the extension suggest.
    pub format: Format,
    /// Which graph a matrix stands for.
    pub matrix_as: Option<MatrixAs>,
    /// The two columns of an edge list name separate sides, any other graph must be bipartite, and the
    /// matrix of a graph is its biadjacency matrix.
    pub bipartite: bool,
    /// Every nonzero value is read as 1.
    pub pattern: bool,
    /// What an edge or entry that is listed more than once means.
    pub repeats: Option<Repeats>,
    /// Whether the first line of a table or edge list is a header. With `false`, a stated number of edges or entries
    /// is not checked either.
    pub header: Option<bool>,
    /// Whether the first column of a table or edge list holds labels.
    pub index: Option<bool>,
    /// With `true`, the arcs of a graph are the entries of a matrix. With `false`, their directions are dropped.
    pub directed: Option<bool>,
    /// A file that could mean something else is refused, where it would be read with a note.
    pub strict: bool,
    /// Only a hint, by its extension. A final `.gz` is looked through.
    pub file_name: Option<String>,
    /// The most bytes that reading may take. Unlimited by default.
    pub memory: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            format: Format::Auto,
            matrix_as: None,
            bipartite: false,
            pattern: false,
            repeats: None,
            header: None,
            index: None,
            directed: None,
            strict: false,
            file_name: None,
            memory: usize::MAX,
        }
    }
}

impl Options {
    /// Whether the file's extension is one of a space-separated list, in any letter case.
    pub(super) fn has_extension(&self, extensions: &str) -> bool {
        let Some((_, suffixes)) = self.file_name.as_deref().and_then(|name| name.split_once('.')) else { return false };
        let last = suffixes.rsplit('.').find(|suffix| !suffix.eq_ignore_ascii_case("gz"));
        last.is_some_and(|last| is_one_of(last.as_bytes(), extensions))
    }

    pub(super) fn takes_arcs(&self) -> bool {
        self.directed == Some(true)
    }
}

/// Which graph a matrix stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatrixAs {
    /// Row i and column i are the same vertex. The matrix must be symmetric.
    Adjacency,
    /// The rows are one side of a bipartite graph, and the columns the other.
    Biadjacency,
}

impl MatrixAs {
    pub(crate) const NAMES: &[&str] = &["adjacency", "biadjacency"];
}

impl FromStr for MatrixAs {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        position(name, Setting::MatrixAs, Self::NAMES).map(|index| [Self::Adjacency, Self::Biadjacency][index])
    }
}

/// What an edge that is listed more than once means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Repeats {
    /// One edge. Every listing must give it the same weight.
    Merge,
    /// An edge for each listing. In a matrix, the values add up.
    Parallel,
}

impl Repeats {
    pub(crate) const NAMES: &[&str] = &["merge", "parallel"];
}

impl FromStr for Repeats {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        position(name, Setting::Repeats, Self::NAMES).map(|index| [Self::Merge, Self::Parallel][index])
    }
}

/// What a matrix is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Purpose {
    /// Its permanent.
    Permanent,
    /// Its hafnian. A graph gives its adjacency matrix even if it is bipartite.
    Hafnian,
    /// The binary code that its rows generate. A row may be written without separators, as `0110`.
    Generator,
}

pub(super) fn position(name: &str, setting: Setting, names: &[&str]) -> Result<usize> {
    let found = names.iter().position(|known| known.eq_ignore_ascii_case(name));
    found.ok_or_else(|| {
        let (names, name) = (names.join(", "), Quoted(name.as_bytes()));
        error!(Input, "{} takes one of {names}, not {name}"; Remedy::Change(setting))
    })
}

/// The refusal of a setting that means nothing for this kind of file.
pub(super) fn inapplicable(setting: Setting, file: &str) -> Error {
    error!(Input, "{} does not apply to {file}; leave it out"; Remedy::Unset(setting))
}
