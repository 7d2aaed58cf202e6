//! What a caller can say about a file.

use alloc::string::String;
use core::fmt;
use core::str::FromStr;

use super::text::Quoted;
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
    /// Whether the first line of a table or edge list is a header.
    pub header: Option<bool>,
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
            file_name: None,
            memory: usize::MAX,
        }
    }
}

impl Options {
    /// Whether the file's extension is one of these, in any letter case.
    pub(super) fn has_extension(&self, extensions: &[&str]) -> bool {
        let Some((_, suffixes)) = self.file_name.as_deref().and_then(|name| name.split_once('.')) else { return false };
        let last = suffixes.rsplit('.').find(|suffix| !suffix.eq_ignore_ascii_case("gz"));
        last.is_some_and(|last| extensions.iter().any(|extension| extension.eq_ignore_ascii_case(last)))
    }
}

/// A file format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Told by the content.
    #[default]
    Auto,
    /// Matrix Market, as coordinates or as an array.
    MatrixMarket,
    /// DIMACS: `p edge` or `p col`.
    Dimacs,
    /// PACE: `p tw`.
    Pace,
    /// graph6, one graph to a line.
    Graph6,
    /// sparse6, one graph to a line.
    Sparse6,
    /// Two vertex names to a line, with an optional weight.
    EdgeList,
    /// Every entry of a matrix, as a table or in brackets.
    Dense,
}

impl Format {
    /// The names that [`FromStr`] takes.
    pub const NAMES: &'static [&'static str] =
        &["auto", "mtx", "dimacs", "pace", "graph6", "sparse6", "edgelist", "dense"];

    const ALL: [Self; 8] = {
        use Format::*;
        [Auto, MatrixMarket, Dimacs, Pace, Graph6, Sparse6, EdgeList, Dense]
    };

    /// Its name in [`Self::NAMES`].
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// What a message calls a file in this format.
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Auto => "a file not yet read",
            Self::MatrixMarket => "Matrix Market",
            Self::Dimacs => "DIMACS",
            Self::Pace => "PACE",
            Self::Graph6 | Self::Sparse6 => self.name(),
            Self::EdgeList => "an edge list",
            Self::Dense => "a dense matrix",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        position(name, Setting::Format, Self::NAMES).map(|index| Self::ALL[index])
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

fn position(name: &str, setting: Setting, names: &[&str]) -> Result<usize> {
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
