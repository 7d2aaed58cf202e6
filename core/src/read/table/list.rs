//! The rows of an edge list: two names, and perhaps a weight, bare or in the dictionary that NetworkX writes.

use super::cell::{Values, is_total};
use super::columns::Columns;
use super::names::{Names, check_name};
use super::rows::{Row, Rows, group_length, string_length};
use super::separator::Separator;
use crate::context::Context;
use crate::memory::Table;
use crate::read::records::Records;
use crate::read::text::{Quoted, check_length, is_one_of, trim};
use crate::read::{Format, Options, Reading};
use crate::{Error, Remedy, Result};

/// How many rows are parsed before their names are looked up together.
const BATCH: usize = 128;

/// A row whose names are yet to be looked up, each with its key.
struct Pending<'a> {
    ends: [(u64, &'a [u8]); 2],
    weight: i64,
    line: u64,
}

/// The rows of a file, as edges.
pub(super) struct List<'a> {
    pub records: Records,
    /// The names in both columns, or in the first and in the second.
    pub sides: [Names<'a>; 2],
    pub first_line: u64,
    /// The first line with a bare weight, the first with none, and the first with an empty field for one.
    weighted: Option<u64>,
    unweighted: Option<u64>,
    blank: Option<u64>,
}

pub(super) struct Parser<'a, 'b> {
    pub columns: Columns<'a>,
    pub bipartite: bool,
    pub options: &'b Options,
}

impl<'a> Parser<'a, '_> {
    /// Reads `count` rows. Names go by value if all of them are whole numbers.
    pub(super) fn list(&self, rows: &Rows<'a>, count: usize, cx: &mut Context) -> Result<List<'a>> {
        let mut by_value = true;
        loop {
            if let Some(list) = self.attempt(rows.clone(), count, by_value, cx)? {
                return Ok(list);
            }
            by_value = false;
        }
    }

    /// `None` if names were to go by value and one has none.
    fn attempt(&self, mut rows: Rows<'a>, count: usize, by_value: bool, cx: &mut Context) -> Result<Option<List<'a>>> {
        let mut list = List {
            records: Records::new(false, &cx.budget),
            sides: [0, 1].map(|_| Names::new(by_value, count, &cx.budget)),
            first_line: 0,
            weighted: None,
            unweighted: None,
            blank: None,
        };
        let (start, mut row, mut values) = (rows.clone(), Row::new(cx), Values::new(self.options.pattern));
        let mut batch = Table::with_capacity(count.min(BATCH), &cx.budget)?;
        let delimited = rows.separator != Separator::Blanks;
        let mut adjacency = self.options.format != Format::EdgeList;
        while rows.next(&mut row, cx)? {
            if row.width() < 2 || row.width() > self.columns.width {
                return Err(self.misshapen(&row).at_line(row.line));
            }
            cx.tick(100)?;
            let names = self.columns.ends.map(|column| row.get(column));
            names.iter().try_for_each(|name| check_end(name)).map_err(|error| error.at_line(row.line))?;
            let [Some(u), Some(v)] = names.map(|name| list.sides[0].key(name)) else { return Ok(None) };
            adjacency = adjacency && is_adjacency(&row);
            let weight = self.weight(&row, &mut values, &mut list)?;
            if list.first_line == 0 {
                list.first_line = row.line;
            }
            batch.push(Pending { ends: [(u, names[0]), (v, names[1])], weight, line: row.line })?;
            if batch.len() == BATCH {
                self.add(&batch, &mut list, count, delimited)?;
                batch.clear();
            }
        }
        self.add(&batch, &mut list, count, delimited)?;
        values.finish()?;
        if adjacency && list.first_line > 0 {
            let remedy = message!(
                "write two names to a line with nothing between, or pass {} if it is a name";
                Remedy::Format(Format::EdgeList)
            );
            return Err(error!(Input, "every line has a colon or an arrow after its first name; {}"; remedy)
                .at_line(list.first_line));
        }
        self.check_names(&list, start, rows.tight_comment, cx)?;
        Ok(Some(list))
    }

    /// Looks the names up and records the edges. There are `count` rows in all.
    fn add(&self, batch: &[Pending<'a>], list: &mut List<'a>, count: usize, delimited: bool) -> Result<()> {
        let side = |end: usize| end * usize::from(self.bipartite);
        (0..2).for_each(|end| list.sides[side(end)].prefetch(batch.iter().map(|edge| edge.ends[end].0)));
        let format_given = self.options.format == Format::EdgeList;
        for edge in batch {
            let last = list.records.listed() + 1 == count;
            let mut vertex = |end: usize| {
                let ((key, name), names) = (edge.ends[end], &mut list.sides[side(end)]);
                let known = names.count();
                let vertex = names.vertex(key, name)?;
                if vertex as usize == known {
                    check_name(name, delimited, format_given)?;
                    if last && end == 0 && known > 1 && is_total(name) && !format_given {
                        return Err(error!(
                            Input,
                            "the last line seems to hold totals; remove it, or pass {} if it is an edge";
                            Remedy::Format(Format::EdgeList)
                        ));
                    }
                }
                Ok(vertex)
            };
            let ends = vertex(0).and_then(|u| Ok((u, vertex(1)?)));
            let (u, v) = ends.map_err(|error: Error| error.at_line(edge.line))?;
            list.records.push(u, v, edge.weight, edge.line)?;
        }
        Ok(())
    }

    #[inline]
    fn weight(&self, row: &Row, values: &mut Values, list: &mut List) -> Result<i64> {
        let Some(column) = self.columns.weight else { return Ok(1) };
        let (field, first) = match row.get(column) {
            [] if column < row.span => (None, &mut list.blank),
            [] => (None, &mut list.unweighted),
            [b'{', items @ .., b'}'] => return weight_item(items).map_or(Ok(1), |field| values.read(field, row.line)),
            field => (Some(field), &mut list.weighted),
        };
        first.get_or_insert(row.line);
        let weight = field.map_or(Ok(1), |field| values.read(field, row.line))?;
        match self.columns.unsure {
            Some(name) if weight != 1 => Err(error!(
                Input,
                "the column {} may or may not hold weights; name it \"weight\" if it does, \
                 and otherwise remove it or pass {}",
                Quoted(name); Remedy::Pattern
            )
            .at_line(row.line)),
            _ => Ok(weight),
        }
    }

    #[cold]
    fn misshapen(&self, row: &Row) -> Error {
        let shown = Quoted(row.text);
        match row.width() {
            1 => error!(
                Input,
                "{shown} is not an edge: it has one field; give two names, or start a comment with # \
                 (adjacency lists are not read, and DIMACS can hold a vertex without edges)"
            ),
            width => error!(
                Input,
                "{shown} has {width} fields, but an edge has two names and perhaps a weight; put names that hold the \
                 separator in quotes, and name further columns in a header (adjacency lists are not read)"
            ),
        }
    }

    /// The checks that need all the names.
    fn check_names(&self, list: &List, mut rows: Rows, comment: Option<u64>, cx: &mut Context) -> Result<()> {
        for names in &list.sides {
            names.check_spellings(cx)?;
            if let Some(line) = comment
                && let Some(name) = names.texts().iter().find(|name| matches!(name, [b'#' | b'%', ..]))
            {
                let remedy = "put such names in quotes, and a space after the marker of a comment";
                let error =
                    error!(Input, "this could be a comment, or an edge from a name like {}; {remedy}", Quoted(name));
                return Err(error.at_line(line));
            }
            if let Some(name) = names.failed_number() {
                let mut row = Row::new(cx);
                while rows.next(&mut row, cx)? && !self.columns.ends.iter().any(|&end| row.get(end) == name) {}
                let error = error!(
                    Input,
                    "{} is not a number like the other vertices; write one in the digits 0 to 9, or rename it",
                    Quoted(name)
                );
                return Err(error.at_line(row.line));
            }
        }
        Ok(())
    }
}

impl List<'_> {
    pub(super) fn named(&self) -> [usize; 2] {
        [self.sides[0].count(), self.sides[1].count()]
    }

    pub(super) fn has_name_in_both_columns(&mut self, cx: &Context) -> Result<bool> {
        let mut is_first = Table::filled(self.sides[0].count(), false, &cx.budget)?;
        self.records.edges().iter().for_each(|edge| is_first[edge.u as usize] = true);
        Ok(self.records.edges().iter().any(|edge| is_first[edge.v as usize]))
    }

    pub(super) fn check_weights(&self, reading: &mut Reading) -> Result<()> {
        let Some(weighted) = self.weighted else { return Ok(()) };
        if let Some(blank) = self.blank {
            let error =
                error!(Input, "the weight is missing, though line {weighted} has one; write 1, or 0 for no edge");
            return Err(error.at_line(blank));
        }
        reading.layout.push("weights");
        let note = |line| alloc::format!("edges without a weight, as on line {line}, have weight 1");
        reading.notes.extend(self.unweighted.map(note));
        Ok(())
    }
}

#[inline]
fn check_end(name: &[u8]) -> Result<()> {
    if name.is_empty() {
        return Err(error!(Input, "an end of the edge is missing; give each line two names"));
    }
    check_length(name)
}

/// Whether the row is like `1: 2 3` or `1 -> 2`.
fn is_adjacency(row: &Row) -> bool {
    row.get(0).ends_with(b":") || row.width() > 2 && is_one_of(row.get(1), "- -- --- -> --> <-> => = : | ~")
}

/// The value under `'weight'` among the items of a Python dictionary.
fn weight_item(mut items: &[u8]) -> Option<&[u8]> {
    while !items.is_empty() {
        let mut length = 0;
        let mut colon = None;
        while let Some(&byte) = items.get(length).filter(|&&byte| byte != b',') {
            colon = colon.or((byte == b':').then_some(length));
            length += match byte {
                b'\'' | b'"' => string_length(&items[length..]),
                b'(' | b'[' | b'{' => group_length(&items[length..]),
                _ => 1,
            };
        }
        if let Some(colon) = colon
            && is_one_of(trim(&items[..colon]), "'weight' \"weight\" \"\"weight\"\" weight")
        {
            return Some(trim(&items[colon + 1..length]));
        }
        items = items.get(length + 1..)?;
    }
    None
}
