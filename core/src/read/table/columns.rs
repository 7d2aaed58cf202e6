//! The names that people give the columns of an edge list, and which column holds what.

use heapless::Vec;

use super::cell::numbers_columns;
use super::rows::Row;
use crate::read::job::Fit;
use crate::read::number::unsigned;
use crate::read::text::is_one_of;

const FIRST_ENDS: &str = "source src from start origin tail row left parent";
const SECOND_ENDS: &str = "target tgt trg dst dest destination to end sink head column col right child";
/// Things that are matched, in either column.
const NOUNS: &str = "worker job task person people employee student project school applicant position agent user \
                     item man woman men women doctor hospital machine shift course teacher room actor movie name \
                     partner friend neighbor neighbour first second";
/// What is numbered in `node1 node2` and `atom_a atom_b`.
const STEMS: &str = "node vertex id atom site person user name protein gene city player team end side";
const WEIGHTS: &str = "weight weights w wt value val entry count multiplicity";
/// Columns that may hold numbers, yet are no weights.
const OTHERS: &str =
    "id index key label type kind name time timestamp unixtime timeset interval date year note comment";

/// What heads a column of labels.
pub(super) const CORNERS: &str = "# id index idx row label name node vertex no no. nr";

/// Where an edge's parts are in a row.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// The name of the weight's column, if that does not say that it is one.
    pub unsure: Option<&'a [u8]>,
    /// Where Gephi says `Directed` or `Undirected`.
    pub direction: Option<usize>,
    /// The most fields that a row may have.
    pub width: usize,
}

/// A name in lower case, without punctuation. Empty if it is too long to be a known one.
fn plain(name: &[u8]) -> Vec<u8, 24> {
    let mut plain = Vec::new();
    let kept = name.iter().take(64).filter(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    if kept.map(u8::to_ascii_lowercase).any(|byte| plain.push(byte).is_err()) {
        plain.clear();
    }
    plain
}

/// Whether the name is one of the list, perhaps dressed as in `FromNodeId`.
fn names(name: &[u8], list: &str) -> bool {
    let plain = plain(name);
    let mut name = &plain[..];
    for affix in [&b"id"[..], b"name", b"node", b"vertex"] {
        let bare = name.strip_suffix(affix).or_else(|| name.strip_prefix(affix));
        name = bare.filter(|bare| !bare.is_empty()).unwrap_or(name);
    }
    is_one_of(name, list)
}

/// The stem of two names such as `node1` and `node2`.
pub(super) fn numbered_stem(first: &[u8], second: &[u8]) -> Option<Vec<u8, 24>> {
    let (mut first, mut second) = (plain(first), plain(second));
    let suffixes = [first.pop()?, second.pop()?];
    (matches!(&suffixes, b"12" | b"01" | b"ab" | b"ij" | b"uv") && first == second && is_one_of(&first, STEMS))
        .then_some(first)
}

/// Whether the two are letters that head columns as often as they name vertices.
pub(super) fn are_letters(first: &[u8], second: &[u8]) -> bool {
    [("u", "v"), ("i", "j"), ("v1", "v2"), ("n1", "n2")]
        .iter()
        .any(|(u, v)| is_one_of(first, u) && is_one_of(second, v))
}

/// Whether two neighbouring columns with these names hold the ends of edges.
pub(super) fn are_ends(first: &[u8], second: &[u8]) -> bool {
    names(first, FIRST_ENDS) && names(second, SECOND_ENDS)
        || are_letters(first, second)
        || numbered_stem(first, second).is_some()
}

/// How well the header fits the entries of a matrix. Letters head the couplings of a lattice too, so they count only
/// where a matrix is wanted.
pub(super) fn names_sides(header: &Row, for_matrix: bool) -> Fit {
    let has = |lists: [&str; 2]| lists.iter().all(|list| header.fields.iter().any(|name| names(name, list)));
    let indices = has(["rowindex rowidx rowind", "columnindex colindex colidx colind"]);
    Fit::of(false, has(["row", "column col"]), indices || for_matrix && has(["i r", "j c"]))
}

/// Whether these are `V1`, `V2`, ... or the same with `X1` or `[,1]`, as R names columns that have no names.
pub(super) fn are_default(names: &[&[u8]]) -> bool {
    let number = |name: &[u8]| match name {
        [b'V' | b'X', number @ ..] | [b'[', b',', number @ .., b']'] => unsigned(number),
        _ => None,
    };
    !names.is_empty() && (1..).zip(names).all(|(place, name)| number(name) == Some(place))
}

/// Whether the row numbers two or three columns after the heading of an index.
pub(super) fn is_cornered(row: &Row) -> bool {
    row.width() > 2 && (row.get(0).is_empty() || is_one_of(row.get(0), CORNERS)) && numbers_columns(&row.fields[1..])
}

pub(super) fn are_nouns(first: &[u8], second: &[u8]) -> bool {
    names(first, NOUNS) && names(second, NOUNS)
}

pub(super) fn is_weight(name: &[u8]) -> bool {
    let plain = plain(name);
    is_one_of(plain.strip_prefix(b"edge").unwrap_or(&plain), WEIGHTS)
}

pub(in crate::read) fn may_be_weight(name: &[u8]) -> bool {
    !is_one_of(&plain(name), OTHERS)
}

/// The columns of the ends, if the row names them.
pub(super) fn named_ends(row: &Row) -> Option<[usize; 2]> {
    let find = |list| row.fields.iter().take(64).position(|name| names(name, list));
    let first = usize::from(row.get(0).is_empty());

    let weighted = row.width() == first + 3 && is_weight(row.get(first + 2));
    let (u, v) = (row.get(first), row.get(first + 1));
    let paired = (0..row.width().min(64)).find(|&at| numbered_stem(row.get(at), row.get(at + 1)).is_some());
    match (find(FIRST_ENDS), find(SECOND_ENDS)) {
        (Some(first), Some(second)) => Some([first, second]),
        _ if weighted || row.width() == first + 2 && are_letters(u, v) => Some([first, first + 1]),
        // Not `node1 node2 node3`, which heads a matrix.
        _ => paired.filter(|&at| !plain(row.get(at + 2)).starts_with(&plain(row.get(at))[..2])).map(|at| [at, at + 1]),
    }
}

impl Columns<'_> {
    /// Without a header: two ends and perhaps a weight, and in KONECT a time.
    pub(super) fn by_position(first: usize, timed: bool) -> Self {
        let (ends, width) = ([first, first + 1], first + 3 + usize::from(timed));
        Self { ends, weight: Some(first + 2), unsure: None, direction: None, width }
    }
}
