//! What the comments at the top of an edge list state. KONECT writes `% bip unweighted`, then `% EDGES LEFT RIGHT`.
//! SNAP writes `# Directed graph` and `# Nodes: N Edges: M`. It and NumPy name the columns.

use super::columns::{are_ends, named_ends};
use super::rows::{Row, Rows};
use super::separator::Separator;
use super::survey::EdgeHeader;
use crate::Result;
use crate::context::Context;
use crate::read::cursor::Cursor;
use crate::read::network::Size;
use crate::read::number::unsigned;
use crate::read::text::{is_one_of, is_remark};

#[derive(Default)]
pub(super) struct Declared<'a> {
    /// The comments show that this is an edge list.
    pub edge_list: bool,
    /// They are Octave's or KONECT's, so the rows are nothing but data.
    pub unlabelled: bool,
    /// The line that says that there are two sides.
    pub two_sided: Option<u64>,
    /// A line that says so in mere words.
    pub says_bipartite: Option<u64>,
    /// Whether the edges are directed, and the line that says so.
    pub directed: Option<(bool, u64)>,
    /// A fourth column holds times.
    pub timed: bool,
    pub size: Option<Size>,
    /// A comment that names each column, and among them the ends of edges.
    pub header: Option<(Row<'a>, EdgeHeader)>,
}

impl<'a> Declared<'a> {
    /// The rows have `width` fields.
    pub(super) fn in_comments(text: &Cursor<'a>, separator: Separator, width: usize, cx: &mut Context) -> Result<Self> {
        let mut declared = Self::default();
        let mut after_konect = false;
        for line in text.clone().take_while(|line| is_remark(line.text)) {
            let [marker, comment @ ..] = line.text else { continue };
            let mut words = comment.split(|byte| b" \t,;".contains(byte)).filter(|word| !word.is_empty());
            let [a, b, c, d] = core::array::from_fn(|_| words.next().unwrap_or_default());
            let is_count = |word| unsigned(word).is_some();
            if core::mem::take(&mut after_konect) && is_count(a) && is_count(b) {
                let second_side = (declared.two_sided.is_some() && is_count(c)).then_some(c);
                declared.size = Some(Size::new(b, second_side, Some(a), line.number)?);
            } else if *marker == b'%' && is_one_of(a, "sym asym bip") && c.is_empty() {
                (declared.edge_list, declared.timed, declared.unlabelled, after_konect) = (true, true, true, true);
                declared.two_sided = is_one_of(a, "bip").then_some(line.number);
                declared.directed = Some((is_one_of(a, "asym"), line.number));
            } else if is_one_of(a, "nodes:") && is_count(b) && is_one_of(c, "edges:") && is_count(d) {
                (declared.edge_list, declared.unlabelled) = (true, true);
                declared.size = Some(Size::new(b, None, Some(d), line.number)?);
            } else if is_one_of(a, "directed undirected") && !is_one_of(b, "no false 0 = :") {
                declared.directed = Some((is_one_of(a, "directed"), line.number));
            } else if is_one_of(a, "bipartite") {
                declared.says_bipartite = Some(line.number);
            } else if is_one_of(a, "type:") && is_one_of(b, "matrix float") {
                declared.unlabelled = true;
            } else {
                declared.edge_list |= are_ends(a, b) && d.is_empty();
                let header = [separator, Separator::Blanks, Separator::Byte(b',')].into_iter().find_map(|separator| {
                    let mut row = Row::new(cx);
                    let named = Rows::new(comment, separator).next(&mut row, cx).is_ok() && row.width() == width;
                    let ends =
                        named_ends(&row).or((are_ends(a, b) && d.is_empty()).then_some([0, 1])).filter(|_| named)?;
                    let kind = EdgeHeader::new(0, &row, ends);
                    Some((Row { line: line.number, set_off: false, ..row }, kind))
                });
                declared.header = header.or(declared.header);
            }
        }
        Ok(declared)
    }
}
