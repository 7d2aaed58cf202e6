//! The rows of an edge list: two names, and perhaps a weight, bare or in the dictionary that NetworkX writes.

use super::cell::{Cell, is_missing, is_spreadsheet_error, is_total};
use super::columns::Columns;
use super::rows::{Row, Rows};
use super::separator::{Separator, is_several_numbers};
use super::survey::Survey;
use crate::context::Context;
use crate::memory::Table;
use crate::read::Format;
use crate::read::index::Index;
use crate::read::job::Job;
use crate::read::literals::weight_item;
use crate::read::network::Network;
use crate::read::text::{Quoted, check_length, is_one_of};
use crate::{Error, Remedy, Result};

/// How many rows are parsed before their names are looked up together.
const BATCH: usize = 128;
const ARROWS: &str = "- -- --- -> --> <-> => = : | ~";

/// A row whose names are yet to be looked up, each with its key.
struct Pending<'a> {
    ends: [(u64, &'a [u8]); 2],
    weight: i64,
    directed: Option<bool>,
    line: u64,
}

/// The rows of a file, as edges.
pub(super) struct List {
    pub network: Network,
    first_line: u64,
    /// The first line with a bare weight, the first with none, and the first with an empty field for one.
    weighted: Option<u64>,
    unweighted: Option<u64>,
    blank: Option<u64>,
}

pub(super) struct Parser<'a> {
    pub survey: &'a Survey<'a>,
    pub columns: Columns<'a>,
    /// Each column of ends is a side.
    pub split: bool,
    /// What the file says of all its edges.
    pub directed: Option<bool>,
}

impl<'a> Parser<'a> {
    /// Reads `count` rows. Names go by value if all of them are whole numbers.
    pub(super) fn list(&self, rows: &Rows<'a>, count: usize, job: &Job, cx: &mut Context) -> Result<List> {
        let mut by_value = true;
        loop {
            let mut network = Network::new(self.split, by_value.then_some(count), job, cx);
            self.survey.describe(&mut network.values);
            let mut list = List { network, first_line: 0, weighted: None, unweighted: None, blank: None };
            if self.attempt(&mut list, rows.clone(), count, job.options.format == Format::EdgeList, cx)? {
                return Ok(list);
            }
            by_value = false;
        }
    }

    /// False if names were to go by value and one has none. `named` says that the caller has named the format.
    fn attempt(
        &self,
        list: &mut List,
        mut rows: Rows<'a>,
        count: usize,
        named: bool,
        cx: &mut Context,
    ) -> Result<bool> {
        let (start, mut row) = (rows.clone(), Row::new(cx));
        let mut batch = Table::with_capacity(count.min(BATCH), &cx.budget)?;
        let (delimited, mut arrows) = (rows.separator != Separator::Blanks, !named);
        while rows.next(&mut row, cx)? {
            if row.width() < 2 || row.width() > self.columns.width {
                return Err(misshapen(&row).at_line(row.line));
            }
            cx.tick(100)?;
            let names = self.columns.ends.map(|column| row.get(column));
            names.iter().try_for_each(|name| check_end(name)).map_err(|error| error.at_line(row.line))?;
            let [Some(u), Some(v)] = names.map(|name| list.network.sides[0].key(name)) else { return Ok(false) };
            arrows = arrows && (row.get(0).ends_with(b":") || row.width() > 2 && is_one_of(row.get(1), ARROWS));
            let said = self
                .columns
                .direction
                .map(|at| row.get(at))
                .filter(|said| is_one_of(said, "directed undirected mutual"));
            let directed = said.map(|said| is_one_of(said, "directed")).or(self.directed);
            let weight = self.weight(&row, list, cx)?;
            if list.first_line == 0 {
                list.first_line = row.line;
            }
            batch.push(Pending { ends: [(u, names[0]), (v, names[1])], weight, directed, line: row.line })?;
            if batch.len() == BATCH {
                add(&batch, &mut list.network, (count, delimited, named))?;
                batch.clear();
            }
        }
        add(&batch, &mut list.network, (count, delimited, named))?;
        if arrows && list.first_line > 0 {
            let error = error!(
                Input,
                "every line has a colon or an arrow after its first name; write two names to a line with nothing \
                 between, or pass {} if it is a name";
                Remedy::Format(Format::EdgeList)
            );
            return Err(error.at_line(list.first_line));
        }
        for names in list.network.sides.iter().filter(|names| !names.by_value) {
            self.check_names(names, start.clone(), rows.tight_comment, cx)?;
        }
        Ok(true)
    }

    #[inline]
    fn weight(&self, row: &Row, list: &mut List, cx: &mut Context) -> Result<i64> {
        let (Some(column), values) = (self.columns.weight, &mut list.network.values) else { return Ok(1) };
        let (field, first) = match row.get(column) {
            [] if column < row.span => (None, &mut list.blank),
            [] => (None, &mut list.unweighted),
            [b'{', items @ .., b'}'] => {
                return weight_item(items).map_or(Ok(1), |field| values.literal(field, row.line, cx));
            }
            field => (Some(field), &mut list.weighted),
        };
        first.get_or_insert(row.line);
        let weight = field.map_or(Ok(1), |field| values.cell(field, row.line, cx))?;
        self.columns
            .unsure
            .filter(|_| weight != 1)
            .map_or(Ok(weight), |name| Err(weights_question(name).at_line(row.line)))
    }

    /// The checks that need all the names.
    fn check_names(&self, names: &Index, mut rows: Rows, comment: Option<u64>, cx: &mut Context) -> Result<()> {
        if let Some(line) = comment
            && let Some(name) = names.labels.iter().find(|name| matches!(name, [b'#' | b'%', ..]))
        {
            let remedy = "put such names in quotes, and a space after the marker of a comment";
            let error =
                error!(Input, "this could be a comment, or an edge from a name like {}; {remedy}", Quoted(name));
            return Err(error.at_line(line));
        }
        // A missing value, or digits in full width, where all the other names are numbers.
        let failed =
            |name: &[u8]| is_missing(name) || name.chunks(3).all(|digit| matches!(digit, [0xEF, 0xBC, 0x90..=0x99]));
        let numerals = rows.numerals;
        let mut words = names.labels.iter().filter(|name| numerals.classify(name) != Cell::Number);
        if let Some(name) = words.next().filter(|name| failed(name) && names.count() > 2 && words.all(failed)) {
            let mut row = Row::new(cx);
            while rows.next(&mut row, cx)? && !self.columns.ends.iter().any(|&end| row.get(end) == name) {}
            let remedy = "write one in the digits 0 to 9, or rename it";
            return Err(
                error!(Input, "{} is not a number like the other vertices; {remedy}", Quoted(name)).at_line(row.line)
            );
        }
        Ok(())
    }
}

/// Looks the names up and records the edges.
fn add(batch: &[Pending], network: &mut Network, (count, delimited, named): (usize, bool, bool)) -> Result<()> {
    (0..2).for_each(|end| network.side(end).prefetch(batch.iter().map(|edge| edge.ends[end].0)));
    for edge in batch {
        let last = network.records.listed() + 1 >= count;
        let mut vertex = |end: usize| {
            let ((key, name), names) = (edge.ends[end], network.side(end));
            let known = names.count();
            let vertex = names.vertex(key, name)?;
            if vertex as usize == known && !names.by_value {
                check_name(name, delimited, named)?;
                if last && end == 0 && known > 1 && is_total(name) && !named {
                    let remedy = message!("remove it, or pass {} if it is an edge"; Remedy::Format(Format::EdgeList));
                    return Err(error!(Input, "the last line seems to hold totals; {}"; remedy));
                }
            }
            Ok(vertex)
        };
        let ends = vertex(0).and_then(|u| Ok([u, vertex(1)?])).map_err(|error: Error| error.at_line(edge.line))?;
        network.push(ends, edge.weight, edge.directed, edge.line)?;
    }
    Ok(())
}

impl List {
    pub(super) fn finish(self, job: &mut Job) -> Result<Network> {
        job.reading.line = self.first_line.max(1);
        if let Some(weighted) = self.weighted {
            if let Some(blank) = self.blank {
                let error =
                    error!(Input, "the weight is missing, though line {weighted} has one; write 1, or 0 for no edge");
                return Err(error.at_line(blank));
            }
            job.reading.layout.push("weights");
            if let Some(line) = self.unweighted {
                job.reading.note(error!(Input, "edges without a weight, as on line {line}, have weight 1"));
            }
        }
        Ok(self.network)
    }
}

pub(super) fn weights_question(column: &[u8]) -> Error {
    error!(
        Input,
        "the column {} may or may not hold weights; name it \"weight\" if it does, and otherwise remove it or pass {}",
        Quoted(column); Remedy::Pattern
    )
}

#[cold]
fn misshapen(row: &Row) -> Error {
    let shown = Quoted(row.text);
    let lists =
        message!("or pass {} if it is a vertex and its neighbours"; Remedy::Format(Format::AdjacencyList).cited());
    match row.width() {
        1 => {
            error!(Input, "{shown} is not an edge: it has one field; give two names, start a comment with #, {}"; lists)
        }
        width => error!(
            Input,
            "{shown} has {width} fields, but an edge has two names and perhaps a weight; put names that hold the \
             separator in quotes, name further columns in a header, {}";
            lists
        ),
    }
}

#[inline]
fn check_end(name: &[u8]) -> Result<()> {
    if name.is_empty() {
        return Err(error!(Input, "an end of the edge is missing; give each line two names"));
    }
    check_length(name)
}

/// Refuses a name that shows its line to have been split wrongly.
fn check_name(name: &[u8], delimited: bool, format_given: bool) -> Result<()> {
    let shown = Quoted(name);
    if name == b"{}" || name.starts_with(b"{'") && name.contains(&b':') {
        return Err(error!(Input, "{shown} follows only one name; give each line two"));
    }
    if is_spreadsheet_error(name) {
        return Err(error!(Input, "{shown} is the error of a formula; put the name of the vertex in its place"));
    }
    if delimited && name.windows(3).any(|part| part == b" # ") {
        return Err(error!(Input, "{shown} could be a name, or a name and a comment; move the comment or drop the #"));
    }
    let unsplit = match delimited {
        true => is_several_numbers(name),
        false => {
            !matches!(name, [.., b')' | b'}']) && !name.contains(&b' ') && name.iter().any(|byte| b",;".contains(byte))
        }
    };
    if unsplit && !format_given {
        return Err(error!(
            Input,
            "{shown} could be one name or several fields; use one separator throughout, \
             or pass {} if it is a name";
            Remedy::Format(Format::EdgeList)
        ));
    }
    Ok(())
}
