//! Which reader a file goes to. A line that marks a format decides at once; a file without one is a table.

use alloc::format;

use super::lines::AnyLines;
use super::number::unsigned;
use super::text::{is_remark, words};
use super::{Format, Options, Reading, dimacs, foreign, graph6, market};
use crate::{Remedy, Result};

/// How many lines, other than comments, may stand above the one that marks the format.
const TITLE_LINES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Market,
    Dimacs,
    Graph6,
    /// An edge list or a dense matrix.
    Table,
}

/// Finds the family, and leaves `lines` where its reader should start.
pub(super) fn detect(lines: &mut AnyLines, options: &Options, reading: &mut Reading) -> Result<Family> {
    let named = match options.format {
        Format::Auto => None,
        Format::MatrixMarket => Some(Family::Market),
        Format::Dimacs | Format::Pace => Some(Family::Dimacs),
        Format::Graph6 | Format::Sparse6 => Some(Family::Graph6),
        Format::EdgeList | Format::Dense => Some(Family::Table),
    };
    let (family, title) = match named {
        Some(family @ (Family::Graph6 | Family::Table)) => (family, 0),
        Some(family) => scan(lines, options).map_or_else(
            |error| if error.kind() == crate::ErrorKind::Input { Ok((family, 0)) } else { Err(error) },
            |found| Ok(if found.0 == family { found } else { (family, 0) }),
        )?,
        None => scan(lines, options)?,
    };
    lines.rewind();
    if family != Family::Table {
        lines.release();
    }
    if title > 0 {
        reading.notes.push(format!("the text down to line {title} is skipped as a title"));
    }
    for _ in 0..title {
        lines.next()?;
    }
    Ok(family)
}

/// The family, and the last line of the title above its mark, or 0.
fn scan(lines: &mut AnyLines, options: &Options) -> Result<(Family, u64)> {
    let in_graph6 = options.has_extension(&["g6", "s6", "graph6", "sparse6"]);
    let in_table = options.has_extension(&["csv", "tsv", "edgelist", "edges"]);
    // Lines other than remarks; of those, the ones that are no DIMACS comment; and of each, those of a certain form.
    let (mut seen, mut coded, mut uncommented, mut edges) = (0, 0, 0, 0);
    let (mut title, mut dimacs_title, mut has_data, mut has_graph) = (0, 0, false, false);
    while uncommented < TITLE_LINES {
        let Some(line) = lines.next()? else { break };
        let text = line.text;
        // Data above a mark is not a title: the reader will refuse it.
        let unless_data = |title| if has_data { 0 } else { title };
        if market::banner(text).is_some() {
            return Ok((Family::Market, unless_data(title)));
        }
        if dimacs::is_problem(text) {
            return Ok((Family::Dimacs, unless_data(dimacs_title)));
        }
        if graph6::after_header(text).is_some() {
            return Ok((Family::Graph6, unless_data(title)));
        }
        if seen == 0 && !in_table && graph6::is_graph(text) {
            return Ok((Family::Graph6, 0));
        }
        if let Some(name) = foreign::by_line(text, line.number) {
            return Err(foreign::refusal(name).at_line(line.number));
        }
        if is_remark(text) || graph6::is_log(text) {
            continue;
        }
        (seen, title) = (seen + 1, line.number);
        let bracketed = matches!(text, [b'[' | b'{', b'[' | b'{' | b']' | b'}', ..]);
        coded += usize::from(graph6::has_alphabet(text) && !bracketed);
        has_graph |= graph6::is_graph(text);
        has_data |= has_graph || dimacs::is_edge(text) || words(text).all(|word| unsigned(word).is_some());
        if !dimacs::is_comment(text) || coded == seen && text.len() > 1 {
            (uncommented, dimacs_title) = (uncommented + 1, line.number);
            edges += usize::from(dimacs::is_edge(text));
        }
    }
    let family = match seen {
        0 => {
            let remedy = message!("if it is a stream that may hold no graphs, pass {}"; Remedy::Format(Format::Graph6));
            return Err(error!(Input, "the file is empty, or has nothing but comments; {}"; remedy));
        }
        // A damaged first line, or a missing `p` line: that reader has the right message.
        _ if in_graph6 || coded == seen || has_graph && coded + 1 == seen && !in_table => Family::Graph6,
        _ if edges > 0 && edges == uncommented && (edges > 1 || seen == 1) && !in_table => Family::Dimacs,
        _ if options.has_extension(&["mtx", "mm"]) => Family::Market,
        _ if options.has_extension(&["col", "clq", "dimacs", "gr"]) => Family::Dimacs,
        _ => foreign::by_extension(options).map_or(Ok(Family::Table), |name| Err(foreign::refusal(name)))?,
    };
    Ok((family, 0))
}
