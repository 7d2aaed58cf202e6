//! DIMACS (`p edge N M`, then `e U V` with an optional weight) and PACE (`p tw N M`, then `U V`). Vertices count
//! from 1, and a line that starts with `c` is a comment. Another `p` line starts another graph.

use super::job::{Item, Job};
use super::lines::AnyLines;
use super::number::{index, stated, unsigned};
use super::records::{Records, check_edges};
use super::text::{Quoted, first_words, is_one_of, is_remark};
use super::values::Values;
use super::{Format, Names, Repeats};
use crate::{Graph, Result};

/// The comment by which a file says that its repeated edges are parallel.
pub(crate) const PARALLEL_MARK: &str = "c repeated edges are parallel";

const DIMACS_KINDS: &str = "edge edges col";
/// The PACE problems whose instances are plain undirected graphs.
const PACE_KINDS: &str = "tw td tdp tww cep ds";

struct Problem {
    format: Format,
    vertices: usize,
    edges: usize,
    line: u64,
}

/// Whether this is a `p` line, of any problem.
pub(super) fn is_problem(line: &[u8]) -> bool {
    let ([p, kind, vertices, edges], count) = first_words(line);
    let sized = unsigned(vertices).is_some();
    let known = is_one_of(kind, DIMACS_KINDS) || is_one_of(kind, PACE_KINDS);
    let other = kind.len() > 1 && kind.iter().all(u8::is_ascii_alphabetic) && sized && unsigned(edges).is_some();
    is_one_of(p, "p") && (known && (sized || count > 3) || other)
}

pub(super) fn is_edge(line: &[u8]) -> bool {
    let ([e, u, v], _) = first_words(line);
    is_one_of(e, "e") && unsigned(u).is_some() && unsigned(v).is_some()
}

pub(super) fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b'c' | b'C', ..])
}

/// The next graph, or `None` at the end of the file.
pub(super) fn read(lines: &mut AnyLines, graph: &mut Graph, job: &mut Job) -> Result<Option<Item>> {
    let options = &job.options;
    let (mut records, mut values) = (Records::new(options.takes_arcs(), lines.budget()), Values::new(job));
    let mut problem: Option<Problem> = None;
    let mut repeats = options.repeats;
    let mut labelled = false;
    while let Some((line, mut watch)) = lines.next_watched()? {
        let placed = |error: crate::Error| error.in_line(line.number);
        if is_comment(line.text) || is_remark(line.text) {
            if line.text.eq_ignore_ascii_case(PARALLEL_MARK.as_bytes()) {
                repeats = repeats.or(Some(Repeats::Parallel));
            }
            continue;
        }
        match (line.text, &problem) {
            ([b'p' | b'P', ..], None) => problem = Some(read_problem(line.text, line.number).map_err(placed)?),
            ([b'p' | b'P', ..], Some(_)) => {
                lines.put_back();
                break;
            }
            (_, None) => {
                let shown = Quoted(line.text);
                return Err(placed(error!(Input, "{shown} has no line \"p edge VERTICES EDGES\" above it; add one")));
            }
            // The value, the dimension, the coordinates and the parameters of the vertices: no part of the graph.
            ([b'n' | b'N' | b'd' | b'D' | b'v' | b'V' | b'x' | b'X', b' ' | b'\t', ..], Some(_)) => labelled = true,
            (_, Some(problem)) => {
                let (u, v, weight) =
                    read_edge(line.text, problem, |token| values.streamed(token, line.number, &mut watch))
                        .map_err(placed)?;
                records.push(u, v, weight, line.number)?;
            }
        }
    }
    let Some(problem) = problem else { return Ok(None) };
    let reading = &mut job.reading;
    (reading.format, reading.line) = (problem.format, problem.line);
    if labelled {
        reading.note(error!(Input, "the n, d, v and x lines describe vertices, and are ignored"));
    }
    values.finish(job)?;
    let Job { options, reading, .. } = job;
    let (stated, listed) = ((problem.edges, problem.line), records.listed());
    // A count that no repeats could explain comes before any question about them.
    if !(problem.edges..=2 * problem.edges).contains(&listed) {
        check_edges(stated, (listed, 0), options)?;
    }
    let returns = lines.watched(|cx| records.settle(repeats, reading, cx))?;
    check_edges(stated, (listed, returns), options)?;
    job.names = Names::numbered(1, [problem.vertices, 0]);
    lines.watched(|cx| records.into_item(problem.vertices, graph, job, cx)).map(Some)
}

fn read_problem(text: &[u8], line: u64) -> Result<Problem> {
    let ([p, kind, vertices, edges], count) = first_words(text);
    let format = [(DIMACS_KINDS, Format::Dimacs), (PACE_KINDS, Format::Pace)]
        .into_iter()
        .find(|(kinds, _)| is_one_of(kind, kinds) && is_one_of(p, "p") && count == 4);
    let Some((_, format)) = format else {
        return Err(error!(
            Input,
            "{} does not describe an undirected graph; expected \"p edge\", \"p col\" or \"p tw\", \
             then the numbers of vertices and edges",
            Quoted(text)
        ));
    };
    let vertices = stated(vertices, "vertices", Graph::MAX_VERTICES)?;
    Ok(Problem { format, vertices, edges: stated(edges, "edges", Graph::MAX_EDGES)?, line })
}

#[inline]
fn read_edge(text: &[u8], problem: &Problem, value: impl FnOnce(&[u8]) -> Result<i64>) -> Result<(u32, u32, i64)> {
    let (u, v, weight) = match first_words(text) {
        ([b"e" | b"E", u, v, _], 3) | ([u @ [b'0'..=b'9', ..], v, ..], 2) => (u, v, 1),
        ([b"e" | b"E", u, v, weight], 4) | ([u @ [b'0'..=b'9', ..], v, weight, _], 3) => (u, v, value(weight)?),
        _ => {
            let form = if problem.format == Format::Pace { "U V" } else { "e U V" };
            let shown = Quoted(text);
            return Err(error!(Input, "{shown} is not an edge; write \"{form}\", or start a comment with \"c\""));
        }
    };
    Ok((index(u, "a vertex", problem.vertices)?, index(v, "a vertex", problem.vertices)?, weight))
}
