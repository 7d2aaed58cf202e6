//! Edge lists, with the size that a header states or that a first line might.

use super::cell::{Cell, classify};
use super::list::Parser;
use super::preamble::{self, Preamble};
use super::rows::Row;
use super::survey::Survey;
use crate::context::Context;
use crate::memory::Table;
use crate::read::Format;
use crate::read::job::{Fit, Item, Job};
use crate::read::network::Network;
use crate::read::number::{Number, number, unsigned};
use crate::read::text::Quoted;
use crate::{Graph, Remedy, Result};

/// What a time can be: a year, a date as 20240131 with or without its hour, or seconds to nanoseconds since 1970.
const TIMES: [(i64, i64); 7] = [
    (1900, 2100),
    (19_000_101, 21_001_231),
    (19_000_101_000_000, 21_001_231_235_959),
    (300_000_000, 2_200_000_000),
    (300_000_000_000, 2_200_000_000_000),
    (300_000_000_000_000, 2_200_000_000_000_000),
    (300_000_000_000_000_000, 2_200_000_000_000_000_000),
];

pub(super) fn read(survey: &Survey, graph: &mut Graph, job: &mut Job, cx: &mut Context) -> Result<Item> {
    let (preamble, declared) = (preamble::read(survey, job, cx)?, &survey.declared);
    let split = job.options.bipartite || declared.two_sided.is_some();
    let parser = Parser { survey, columns: preamble.columns, split, directed: declared.directed.map(|said| said.0) };
    if !preamble.headed && job.options.header.is_none() && job.options.index != Some(true) && !declared.edge_list {
        check_first_line(&parser, &preamble, job, cx)?;
    }
    if preamble.count == 0 && preamble.size.is_none() {
        return Err(error!(Input, "the file has a header and no edges; write a graph without edges as DIMACS"));
    }
    let mut network = parser.list(&preamble.rows, preamble.count, job, cx)?.finish(job)?;
    network.directed = declared.directed.filter(|said| said.0).map(|said| said.1).or(network.directed);
    (network.size, network.two_sided) = (preamble.size, declared.two_sided);
    let open = !split && job.options.directed.is_none();
    if let Some((line, fit)) = preamble.two_sided.filter(|_| open) {
        let question = error!(
            Input,
            "this line suggests two sides, and some names are in both; pass {} if row 1 and column 1 are two \
             vertices, or {} if they are one";
            Remedy::Bipartite, Remedy::Directed(false)
        );
        match (has_name_in_both_columns(&mut network, cx)?, survey.lead.edge_header) {
            (true, Some(_)) if job.options.format == Format::Auto && fit == Fit::Plausible => {
                return Err(question.at_line(line));
            }
            (true, _) => job.doubt(question.at_line(line), "one"),
            (false, _) => network.two_sided = Some(line),
        }
    }
    if let Some(size) = preamble.size.filter(|size| size.second_side.is_some() && open) {
        let question = error!(
            Input,
            "these are the sizes of a matrix; pass {} if its entries follow, counted from 1, {} if counted otherwise, \
             or {} if edges follow";
            Remedy::Format(Format::MatrixMarket), Remedy::Bipartite, Remedy::Directed(false)
        );
        job.doubt(question.at_line(size.line), "edges");
    }
    // Where each side has numbers of its own, one that is skipped is a row or a column of zeros.
    let [rows, columns] = &network.sides;
    if let Some(number) = rows.gap().or(columns.gap()).filter(|_| preamble.size.is_none() && rows.overlaps(columns)) {
        let remedy = "if it is a row or column of zeros, start with a line \"ROWS COLUMNS ENTRIES\"";
        job.reading.note(error!(Input, "no line names {number} on one side, so it is left out; {remedy}"));
    }
    check_coordinates(&network, survey, preamble.names_weight, job)?;
    if !preamble.names_weight {
        check_times(&network, job)?;
    }
    network.sides.iter_mut().for_each(|side| side.labels.unescape_quotes());
    network.finish(graph, job, cx)
}

/// Refuses rows like `a 0.5 1.5`. Any text is a name, so it is the fractions beside such names that give them away.
/// Below a header like `x,y,value`, which says nothing of edges, the names must have decimals too.
fn check_coordinates(network: &Network, survey: &Survey, names_weight: bool, job: &Job) -> Result<()> {
    let header = survey.lead.edge_header.or(survey.declared.header.as_ref().map(|header| header.1));
    let is_told = job.options.format == Format::EdgeList || survey.dictionaries || survey.is_marked_as_edges(job);
    if is_told || header.is_some_and(|header| header.telling) || !network.values.coding.is_wide() {
        return Ok(());
    }
    let is_coordinate = |name: &&[u8]| match names_weight || header.is_some() {
        true => number(name) == Some(Number::Fraction),
        false => unsigned(name).is_none() && classify(name) == Cell::Number,
    };
    let mut names = network.sides.iter().filter(|side| !side.by_value).flat_map(|side| side.labels.iter());
    names.find(is_coordinate).map_or(Ok(()), |name| {
        let error = error!(
            Input,
            "{} is more like a coordinate than a vertex, so these may be points and no graph; pass {} if they are \
             edges with weights, or {} for a matrix",
            Quoted(name); Remedy::Format(Format::EdgeList), Remedy::Format(Format::Dense)
        );
        Err(error.at_line(job.reading.line))
    })
}

/// Asks about weights that are all like times or dates.
fn check_times(network: &Network, job: &mut Job) -> Result<()> {
    let Network { records, values, .. } = network;
    let is_time = |&(first, last): &(i64, i64)| {
        records.weights().all(|code| values.coding.truncated(code).is_some_and(|time| (first..=last).contains(&time)))
    };
    let remedy = || message!("pass {} to ignore it, or head the columns \"source target weight\""; Remedy::Pattern);
    if let Some((shown, line)) = values.punctuation.date() {
        job.doubt(
            error!(Input, "the third column looks like dates, as {shown} does; {}"; remedy()).at_line(*line),
            "weights",
        );
    } else if records.weights().next().is_some() && TIMES.iter().any(is_time) {
        let question = error!(Input, "the third column looks like times; {}"; remedy());
        job.ask(question.at_line(job.reading.line), "weights", values.coding.is_wide())?;
    }
    Ok(())
}

fn has_name_in_both_columns(network: &mut Network, cx: &Context) -> Result<bool> {
    let mut is_first = Table::filled(network.named()[0], false, &cx.budget)?;
    network.records.edges().iter().for_each(|edge| is_first[edge.u as usize] = true);
    Ok(network.records.edges().iter().any(|edge| is_first[edge.v as usize]))
}

/// Refuses a first line that could be the size of the graph below it.
fn check_first_line<'a>(parser: &Parser<'a>, preamble: &Preamble<'a>, job: &Job, cx: &mut Context) -> Result<()> {
    let (mut rows, mut first, mut second) = (preamble.rows.clone(), Row::new(cx), Row::new(cx));
    // Numbers too large for a size are names.
    let (true, Ok(Some(size))) = (rows.next(&mut first, cx)?, preamble::size(&first)) else { return Ok(()) };
    let below = preamble.count - 1;
    let narrower = rows.clone().next(&mut second, cx)? && first.width() < second.width();
    if size.edges.is_some_and(|edges| edges != below && (2 * edges != below || first.width() == 3)) && !narrower {
        return Ok(());
    }
    let [left, right] = parser.list(&rows, below, job, cx)?.network.named();
    let fits = match size.second_side {
        Some(columns) if parser.split => left <= size.vertices && right <= columns,
        Some(columns) => left <= size.vertices.max(columns) && (columns == size.vertices || second.width() == 2),
        None => left.max(right) <= size.vertices,
    };
    let (shown, [yes, no]) = (Quoted(first.text), [true, false].map(Remedy::Header));
    let error = match first.width() {
        1 => error!(Input, "{shown} is not an edge; pass {} if it is the number of vertices"; yes),
        _ if !fits => return Ok(()),
        width => {
            let meaning = if width == 2 { "vertices edges" } else { "rows columns entries" };
            // With three numbers, a header alone leaves open what the lines below it are.
            let header = if width == 3 && !parser.split {
                message!("{} with {}"; yes, Remedy::Bipartite.cited())
            } else {
                yes.into()
            };
            error!(Input, "{shown} could be an edge, or a header that means \"{meaning}\"; \
                 pass {} for an edge, or {} for a header"; no, header)
        }
    };
    Err(error.at_line(first.line))
}
