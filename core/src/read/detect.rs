//! The marks by which a file names its own format. They stand near the top, so a stream need not be read to its end.

use super::job::Job;
use super::lines::{AnyLines, Line};
use super::number::unsigned;
use super::text::{after, is_remark, words};
use super::values::truth;
use super::{Format, boeing, codes, dimacs, dot, foreign, gml, graph6, market, planar_code};
use crate::{ErrorKind, Remedy, Result};

/// How many lines, other than comments, may stand above the one that marks the format.
const TITLE_LINES: usize = 16;

/// The format, with `lines` where its reader should start; or `None` if it takes the whole text to tell.
pub(super) fn marked(lines: &mut AnyLines, job: &mut Job) -> Result<Option<Format>> {
    let named = match job.options.format {
        Format::Pace => Format::Dimacs,
        Format::Sparse6 | Format::Digraph6 => Format::Graph6,
        format => format,
    };
    let mark = match named {
        Format::PlanarCode => {
            lines.expect_binary();
            Mark { format: named, title: 0, inferred: false }
        }
        _ if lines.starts_with(b"\x93NUMPY")? => Mark { format: Format::Npy, title: 0, inferred: false },
        Format::Auto if lines.starts_with(planar_code::MARK)? => {
            Mark { format: Format::PlanarCode, title: 0, inferred: false }
        }
        Format::Auto => scan(lines, job).map_err(|error| match job.options.has_extension("pc plc") {
            true if error.kind() == ErrorKind::Input => {
                error!(Input, "{}, or pass {}"; error, Remedy::Format(Format::PlanarCode))
            }
            _ => error,
        })?,
        // Only for the title above the mark.
        Format::MatrixMarket | Format::Dimacs => match scan(lines, job) {
            Ok(mark) if mark.format == named => mark,
            Err(error) if error.kind() != ErrorKind::Input => return Err(error),
            _ => Mark::inferred(named),
        },
        Format::Gml | Format::Dot | Format::GraphMl | Format::HarwellBoeing => {
            Mark { format: named, title: 0, inferred: false }
        }
        _ => Mark::inferred(named),
    };
    lines.rewind();
    if mark.title > 0 {
        job.reading.note(error!(Input, "the text down to line {} is skipped as a title", mark.title));
    }
    for _ in 0..mark.title {
        lines.next()?;
    }
    (job.reading.format, job.reading.line, job.reading.inferred) = (mark.format, 1, mark.inferred);
    Ok(Some(mark.format).filter(|&format| format != Format::Auto && !format.is_table()))
}

struct Mark {
    format: Format,
    /// The last line of the title above the mark, or 0.
    title: u64,
    inferred: bool,
}

impl Mark {
    fn inferred(format: Format) -> Self {
        Self { format, title: 0, inferred: true }
    }
}

/// What the lines so far have been like.
#[derive(Default)]
struct Top {
    /// Lines other than remarks, and of those the ones in the alphabet of graph6.
    seen: usize,
    coded: usize,
    /// Those that are no DIMACS comment either, and of those the DIMACS edges.
    uncommented: usize,
    edges: usize,
    /// The last line of each kind.
    title: u64,
    dimacs_title: u64,
    /// Data above a mark is not a title: the reader will refuse it.
    has_data: bool,
    has_graph6: bool,
    /// Some line has a sign that DOT, GML or XML may have, and a plain table has not.
    has_syntax: bool,
    /// The start of the last line other than a remark.
    previous: heapless::Vec<u8, 32>,
}

fn scan(lines: &mut AnyLines, job: &Job) -> Result<Mark> {
    let options = &job.options;
    let in_table = options.has_extension("csv tsv edgelist edges");
    let mut top = Top::default();
    foreign::check_extension(options)?;
    while top.uncommented < TITLE_LINES {
        let Some(line) = lines.next()? else { break };
        if let Some((format, title)) = top.mark(line) {
            return Ok(Mark { format, title: if top.has_data { 0 } else { title }, inferred: false });
        }
        if top.seen == 0 && !in_table && graph6::is_graph(line.text) {
            return Ok(Mark::inferred(Format::Graph6));
        }
        foreign::check_line(line, &top.previous)?;
        top.add(line);
    }
    let Top { seen, coded, uncommented, edges, has_graph6, has_syntax, .. } = top;
    let in_graph6 = options.has_extension("g6 s6 d6 graph6 sparse6");
    Ok(Mark::inferred(match seen {
        0 => {
            let remedy = message!("if it is a stream that may hold no graphs, pass {}"; Remedy::Format(Format::Graph6));
            return Err(error!(Input, "the file is empty, or has nothing but comments; {}"; remedy));
        }
        // A damaged first line, or a missing `p` line: that reader has the right message.
        _ if in_graph6 || coded == seen || has_graph6 && coded + 1 == seen && !in_table => Format::Graph6,
        _ if edges > 0 && edges == uncommented && (edges > 1 || seen == 1) && !in_table => Format::Dimacs,
        _ if options.has_extension("mtx mm") => Format::MatrixMarket,
        _ if options.has_extension("col clq dimacs gr") => Format::Dimacs,
        _ if has_syntax && options.has_extension("dot gv") => Format::Dot,
        _ if has_syntax && options.has_extension("gml") => Format::Gml,
        _ if has_syntax && options.has_extension("graphml") => Format::GraphMl,
        _ if options.has_extension("metis chaco") => Format::Metis,
        _ if options.has_extension("adjlist multiline_adjlist") => Format::AdjacencyList,
        _ => Format::Auto,
    }))
}

impl Top {
    /// The format that this line marks, and the last line of the title above it.
    fn mark(&self, Line { text, number }: Line) -> Option<(Format, u64)> {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| after(text, prefix).is_some());
        Some(match text {
            _ if market::banner(text).is_some() => (Format::MatrixMarket, self.title),
            _ if dimacs::is_problem(text) => (Format::Dimacs, self.dimacs_title),
            _ if graph6::after_header(text).is_some() => (Format::Graph6, self.title),
            _ if boeing::is_mark(text, &self.previous) => (Format::HarwellBoeing, 0),
            _ if starts(&["<?xml", "<graphml", "<!DOCTYPE graphml", "<!--"]) => (Format::GraphMl, 0),
            _ if gml::is_mark(text, &self.previous) => (Format::Gml, 0),
            _ if dot::is_mark(text, &self.previous) => (Format::Dot, 0),
            // NetworkX heads both of its adjacency lists with the command line, the time and the graph's name.
            _ if number == 2 && text.len() >= 30 && text.starts_with(b"# GMT ") => (Format::AdjacencyList, 0),
            _ => return None,
        })
    }

    fn add(&mut self, Line { text, number }: Line) {
        if is_remark(text) || graph6::is_log(text) {
            return;
        }
        self.previous = text.iter().take(self.previous.capacity()).copied().collect();
        (self.seen, self.title) = (self.seen + 1, number);
        let bracketed = matches!(text, [b'[' | b'{', b'[' | b'{' | b']' | b'}', ..]);
        let (is_graph6, is_other) =
            (graph6::is_graph(text), || bracketed || codes::is_molecule(text) || truth(text).is_some());
        self.coded += usize::from(is_graph6 || graph6::has_alphabet(text) && !is_other());
        self.has_graph6 |= is_graph6;
        self.has_syntax |=
            text.iter().any(|byte| b"{[<>*\"".contains(byte)) || text.windows(2).any(|pair| pair == b"--");
        self.has_data |= is_graph6 || dimacs::is_edge(text) || words(text).all(|word| unsigned(word).is_some());
        if !dimacs::is_comment(text) || self.coded == self.seen && text.len() > 1 {
            (self.uncommented, self.dimacs_title) = (self.uncommented + 1, number);
            self.edges += usize::from(dimacs::is_edge(text));
        }
    }
}
