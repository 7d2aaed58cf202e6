//! The formats, and what each is called.

use core::fmt;
use core::str::FromStr;

use super::options::position;
use crate::{Error, Result, Setting};

/// Each line is a variant, its name as an option, and what a message calls a file in it.
macro_rules! formats {
    ($($(#[$attribute:meta])* $variant:ident $name:literal $title:literal,)*) => {
        /// A file format.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$attribute])* $variant,)*
        }

        impl Format {
            /// The names that [`FromStr`] takes.
            pub const NAMES: &'static [&'static str] = &[$($name),*];
            const TITLES: &'static [&'static str] = &[$($title),*];
            const ALL: &'static [Self] = &[$(Self::$variant),*];
        }
    };
}

formats! {
    /// Told by the content.
    #[default]
    Auto "auto" "a file not yet read",
    /// Matrix Market, as coordinates or as an array.
    MatrixMarket "mtx" "Matrix Market",
    /// DIMACS: `p edge` or `p col`.
    Dimacs "dimacs" "DIMACS",
    /// PACE: `p tw`.
    Pace "pace" "PACE",
    /// graph6, one graph to a line.
    Graph6 "graph6" "graph6",
    /// sparse6, one graph to a line.
    Sparse6 "sparse6" "sparse6",
    /// Two vertex names to a line, with an optional weight.
    EdgeList "edgelist" "an edge list",
    /// Every entry of a matrix, as a table or in brackets.
    Dense "dense" "a dense matrix",
    /// digraph6, one directed graph to a line.
    Digraph6 "digraph6" "digraph6",
    /// plantri's binary planar code, as a stream.
    PlanarCode "planar_code" "planar code",
    /// METIS and Chaco: the sizes, then the neighbours of each vertex.
    Metis "metis" "METIS",
    /// Line i lists the neighbours of vertex i.
    Neighbours "neighbours" "lists of neighbours",
    /// Each vertex by name, and then its neighbours.
    AdjacencyList "adjlist" "an adjacency list",
    /// MacKay's lists of the ones in a parity-check matrix.
    Alist "alist" "a code in alist",
    /// Harwell-Boeing and Rutherford-Boeing.
    HarwellBoeing "hb" "Harwell-Boeing",
    /// A sparse, diagonal, permutation or integer matrix as Octave saves it.
    Octave "octave" "Octave's text",
    /// The sizes and then every entry, as FLINT prints them.
    Flint "flint" "FLINT's one-line matrix",
    /// The Graph Modelling Language.
    Gml "gml" "GML",
    /// The language of Graphviz.
    Dot "dot" "DOT",
    /// GraphML. It takes a source from the crate `permatch-host`.
    GraphMl "graphml" "GraphML",
    /// NumPy's binary array. It takes a source from the crate `permatch-host`.
    Npy "npy" "a NumPy array",
}

impl Format {
    /// Its name in [`Self::NAMES`].
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// What a message calls a file in this format.
    pub(super) fn title(self) -> &'static str {
        Self::TITLES[self as usize]
    }

    pub(super) fn is_table(self) -> bool {
        matches!(self, Self::EdgeList | Self::Dense)
    }

    pub(super) fn holds_matrix(self) -> bool {
        use Format::*;
        matches!(self, MatrixMarket | Dense | Alist | HarwellBoeing | Octave | Flint | Npy)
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
