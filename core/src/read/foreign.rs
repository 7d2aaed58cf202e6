//! Formats that are not read. Several of them would pass for an edge list, so they are refused by name.

use super::lines::Line;
use super::number::unsigned;
use super::text::{after, first_words, is_nauty_title, is_one_of, words};
use super::{Format, Options};
use crate::{Error, Remedy, Result, Setting};

pub(super) const SMILES: &str = "molecules in SMILES";

/// Refuses a format that a line among the first few gives away.
pub(super) fn check_line(Line { text, number }: Line, previous: &[u8]) -> Result<()> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| after(text, prefix).is_some());
    let Some(first) = words(text).next() else { return Ok(()) };
    let counts_atoms = || text.ends_with(b" V2000") || text.ends_with(b" V3000") || text == b"M  END";
    let error = match text {
        _ if counts_atoms() && (unsigned(first).is_some() || first == b"M") => molecule("a molecule in MOL or SDF"),
        _ if starts(&["@<TRIPOS>"]) => molecule("a molecule in MOL2"),
        _ if text.starts_with(b"InChI=1") => molecule("a molecule in InChI"),
        _ if text.len() > 50 && starts(&["ATOM  ", "HETATM"]) => molecule("a molecule in PDB"),
        _ if starts(&["<gexf", "<!doctype", "<html", "<table"]) => refusal("GEXF, HTML or other markup"),
        _ if is_one_of(first, "*vertices *network *edges *arcs") => refusal("Pajek"),
        [b'{' | b'"', ..] if memchr::memmem::find(text, b"\":").is_some_and(|at| at > 1) => refusal("JSON"),
        [b';', b'n', b'0'..=b'9', ..] => refusal("nauty's compact form"),
        _ if is_order_and_size(text, previous) => refusal("nauty's list of edges"),
        _ if starts(&["LEDA.GRAPH"]) => refusal("LEDA"),
        _ if starts(&["nodedef>"]) => refusal("GDF"),
        _ if starts(&["(tlp "]) => refusal("Tulip"),
        _ if starts(&["dl n=", "dl n =", "dl nr="]) => refusal("UCINET DL"),
        _ if starts(&["EDGE_DATA_FORMAT", "EDGE_WEIGHT_TYPE", "NODE_COORD_SECTION"]) => refusal("TSPLIB"),
        _ if starts(&["rec( isGraph"]) || memchr::memmem::find(text, b":= Graph<").is_some() => {
            refusal("a graph in the language of GAP or Magma")
        }
        _ => return Ok(()),
    };
    Err(error.at_line(number))
}

/// Whether the line is like `6 7` below `Graph 1, order 6.`
fn is_order_and_size(line: &[u8], previous: &[u8]) -> bool {
    let ([order, size], count) = first_words(line);
    let stated = previous.strip_suffix(b".").and_then(|title| words(title).last()).filter(|_| is_nauty_title(previous));
    count == 2 && stated == Some(order) && unsigned(size).is_some()
}

/// Refuses a format that the extension claims.
pub(super) fn check_extension(options: &Options) -> Result<()> {
    match () {
        () if options.has_extension("smi smiles") => Err(molecule(SMILES)),
        () if options.has_extension("lgl") => Err(refusal("LGL")),
        () if options.has_extension("tgf") => Err(refusal("TGF")),
        () => Ok(()),
    }
}

fn refusal(name: &str) -> Error {
    error!(
        Input,
        "the file looks like {name}, which is not read; save the graph as GraphML, sparse6 or an edge list, \
         or name its format with {}";
        Remedy::Change(Setting::Format)
    )
}

/// Which atoms a Kekulé structure covers is a matter of chemistry, which a toolkit knows and a reader does not.
pub(super) fn molecule(name: &str) -> Error {
    error!(
        Input,
        "the file looks like {name}, which is not read; list the bonds between the atoms that each take one double \
         bond, two atoms to a line (if it is such a list, pass {})";
        Remedy::Format(Format::EdgeList).cited()
    )
}
