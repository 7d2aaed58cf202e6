//! Edge lists, with the size that a header states or that a first line might.

use alloc::format;

use super::declared::{Declared, Size};
use super::list::{List, Parser};
use super::preamble::{self, Preamble};
use super::rows::Row;
use super::survey::Survey;
use crate::context::Context;
use crate::read::records::miscount;
use crate::read::text::Quoted;
use crate::read::{Format, Options, Reading};
use crate::{Graph, Remedy, Result};

/// The graph, and the size of its first side if the columns are its sides.
pub(super) fn read(
    survey: &Survey,
    declared: Declared,
    options: &Options,
    reading: &mut Reading,
    cx: &mut Context,
) -> Result<(Graph, Option<usize>)> {
    let preamble = preamble::read(survey, &declared, options, reading, cx)?;
    let bipartite = options.bipartite || declared.bipartite;
    let parser = Parser { columns: preamble.columns, bipartite, options };
    if preamble.may_start_with_size {
        check_first_line(&parser, &preamble, cx)?;
    }
    if preamble.count == 0 && preamble.size.is_none() {
        return Err(error!(Input, "the file has a header and no edges; write a graph without edges as DIMACS"));
    }
    let mut list = parser.list(&preamble.rows, preamble.count, cx)?;
    if let Some(line) = preamble.two_sided.filter(|_| !bipartite && options.format == Format::Auto)
        && list.has_name_in_both_columns(cx)?
    {
        let remedy = message!(
            "pass {} if row 1 and column 1 are two vertices, or {} if they are one";
            Remedy::Bipartite, Remedy::Format(Format::EdgeList)
        );
        let error = error!(Input, "the header suggests two sides, and some names are on both; {}"; remedy);
        return Err(error.at_line(line));
    }
    reading.line = list.first_line.max(1);
    list.check_weights(reading)?;
    let [first, second] = match preamble.size {
        Some(size) => sides(&size, list.named(), bipartite)?,
        None => list.named(),
    };
    let List { mut records, sides, .. } = list;
    drop(sides);
    if bipartite {
        reading.layout.push("a side in each column");
        // Each side has at most 10^9 vertices.
        records.edges().iter_mut().for_each(|edge| edge.v += first as u32);
    }
    let listed = records.listed();
    let returns = records.settle(options.repeats, reading, cx)?;
    if let Some(Size { edges: Some(edges), line, .. }) = preamble.size
        && edges != listed
        && edges != listed - returns
    {
        return Err(miscount("edges", edges as u64, listed as u64, line));
    }
    Ok((records.into_graph(first + second, &cx.budget)?, bipartite.then_some(first)))
}

/// The vertices on each side, with those that the header declares and no edge names.
fn sides(size: &Size, named: [usize; 2], bipartite: bool) -> Result<[usize; 2]> {
    let stated = match size.second_side {
        Some(second) if bipartite => [size.vertices, second],
        Some(second) if second != size.vertices => {
            let first = size.vertices;
            let error =
                error!(Input, "the header states two sides, of {first} and {second}; pass {}"; Remedy::Bipartite);
            return Err(error.at_line(size.line));
        }
        // One number for two sides is their sum, or the size of each.
        None if bipartite && (size.vertices == named[0] + named[1] || named == [size.vertices; 2]) => named,
        // A lone number may just as well count the edges.
        _ if bipartite || size.edges.is_none() && size.vertices != named[0] => [0, 0],
        _ => [size.vertices, 0],
    };
    if named[0] > stated[0] || named[1] > stated[1] {
        let stated = size.vertices + size.second_side.filter(|_| bipartite).unwrap_or(0);
        let found = if bipartite { format!("{} + {}", named[0], named[1]) } else { format!("{}", named[0]) };
        let error =
            error!(Input, "the header states {stated} vertices, but the edges name {found}; correct or remove it");
        return Err(error.at_line(size.line));
    }
    Ok(stated)
}

/// Refuses a first line that could be the size of the graph below it.
fn check_first_line<'a>(parser: &Parser<'a, '_>, preamble: &Preamble<'a>, cx: &mut Context) -> Result<()> {
    let (mut rows, mut first, mut second) = (preamble.rows.clone(), Row::new(cx), Row::new(cx));
    rows.next(&mut first, cx)?;
    // Numbers too large for a size are names.
    let Ok(Some(size)) = preamble::size(&first) else { return Ok(()) };
    let below = preamble.count - 1;
    let narrower = rows.clone().next(&mut second, cx)? && first.width() < second.width();
    if size.edges.is_some_and(|edges| edges != below && (2 * edges != below || first.width() == 3)) && !narrower {
        return Ok(());
    }
    let [left, right] = parser.list(&rows, below, cx)?.named();
    let fits = match size.second_side {
        Some(columns) if parser.bipartite => left <= size.vertices && right <= columns,
        Some(columns) => left <= size.vertices.max(columns) && (columns == size.vertices || second.width() == 2),
        None => left.max(right) <= size.vertices,
    };
    if !fits && first.width() > 1 {
        return Ok(());
    }
    let meaning = ["vertices", "vertices edges", "rows columns entries"][first.width() - 1];
    let shown = Quoted(first.text);
    let error = match first.width() {
        1 => error!(Input, "{shown} is not an edge; pass {} if it is the number of vertices"; Remedy::Header(true)),
        _ => error!(
            Input,
            "{shown} could be an edge, or a header that means \"{meaning}\"; \
             pass {} for an edge, or {} for a header";
            Remedy::Header(false), Remedy::Header(true)
        ),
    };
    Err(error.at_line(first.line))
}
