//! What stands above the first edge: a title, a header, or a line of sizes.

use super::cell::{Cell, numbers_columns, row_number};
use super::columns::{Columns, are_default, is_cornered, is_weight, may_be_weight, named_ends, names_sides};
use super::role::{Role, role};
use super::rows::{Row, Rows};
use super::separator::Separator;
use super::survey::{Survey, occurs};
use super::{MAX_TITLE, header_question, index_question};
use crate::context::Context;
use crate::memory::Table;
use crate::read::Format;
use crate::read::job::{Fit, Job};
use crate::read::network::Size;
use crate::read::number::whole;
use crate::read::text::{Quoted, is_one_of};
use crate::{Remedy, Result};

pub(super) struct Preamble<'a> {
    /// At the first edge.
    pub rows: Rows<'a>,
    /// The rows from there on.
    pub count: usize,
    pub columns: Columns<'a>,
    pub size: Option<Size>,
    /// Whether a row or a comment has said what the columns or the sizes are.
    pub headed: bool,
    /// Whether a header says that the weights are weights.
    pub names_weight: bool,
    /// The line of a header that calls the ends a row and a column, and how clearly it does.
    pub two_sided: Option<(u64, Fit)>,
}

pub(super) fn read<'a>(survey: &Survey<'a>, job: &mut Job, cx: &mut Context) -> Result<Preamble<'a>> {
    let (declared, told, first) = (&survey.declared, job.options.header, usize::from(job.options.index == Some(true)));
    let mut preamble = Preamble {
        rows: survey.top.clone(),
        count: survey.rows(),
        columns: Columns::by_position(first, declared.timed),
        size: declared.size,
        headed: false,
        names_weight: false,
        two_sided: declared.says_bipartite.map(|line| (line, Fit::Conceivable)),
    };
    let (mut row, mut title) = (Row::new(cx), None);
    for index in 0..=MAX_TITLE {
        let mut below = preamble.rows.clone();
        if !below.next(&mut row, cx)? {
            break;
        }
        let role = role((index, &row), &below, survey, (told, preamble.columns.width), cx)?;
        if role == Role::Edge {
            break;
        }
        (preamble.rows, preamble.count) = (below, preamble.count - 1);
        if role == Role::Title {
            title = Some(row.line);
            continue;
        }
        job.reading.layout.push("a header");
        let known = survey.lead.edge_header.is_some_and(|header| header.row == index) || are_default(&row.fields);
        if !known && told.is_none() && !row.get(0).is_empty() && !is_cornered(&row) && !survey.body.gap {
            job.doubt(header_question(&row, "an edge"), "a header");
        }
        match size(&row)? {
            Some(size) => (preamble.size, preamble.headed) = (Some(size), true),
            None => preamble.head(&row, job, cx)?,
        }
        check_second_header(&preamble, cx)?;
        break;
    }
    if let Some(line) = title {
        job.reading.note(error!(Input, "the text down to line {line} is skipped as a title"));
    }
    if let Some((header, _)) = declared.header.as_ref().filter(|_| !preamble.headed && told != Some(false)) {
        preamble.head_by_comment(header, first, job, cx)?;
    }
    preamble.doubt_labels(survey, job, cx)?;
    Ok(preamble)
}

impl<'a> Preamble<'a> {
    fn head(&mut self, header: &Row<'a>, job: &Job, cx: &mut Context) -> Result<()> {
        self.columns = columns(header, &self.rows, job.options.index, cx)?;
        self.names_weight = header.fields.iter().any(|name| is_weight(name));
        let sides = names_sides(header, job.purpose.is_some());
        (self.headed, self.two_sided) = (true, (sides > Fit::No).then_some((header.line, sides)).or(self.two_sided));
        Ok(())
    }

    /// A comment is weaker than a header: where the ends are in their usual places, so may a weight be.
    fn head_by_comment(&mut self, header: &Row<'a>, first: usize, job: &mut Job, cx: &mut Context) -> Result<()> {
        let usual = self.columns;
        self.head(header, job, cx)?;
        let ends = self.columns.ends;
        if ends[0].min(ends[1]) == first && ends[0].max(ends[1]) == first + 1 && header.width() == first + 3 {
            let name = Quoted(header.get(first + 2));
            if self.columns.weight.is_none() && !is_one_of(header.get(first + 2), "data") {
                job.reading
                    .note(error!(Input, "the column {name} holds no weights, and is ignored").at_line(header.line));
            } else if self.columns.unsure.take().is_some() && !job.options.pattern {
                job.doubt(super::list::weights_question(header.get(first + 2)).at_line(header.line), "weights");
            }
        }
        // The order of the ends is no part of an undirected graph, but numbers its vertices.
        if ends == [first + 1, first] && !job.options.takes_arcs() && !job.options.bipartite {
            self.columns.ends = usual.ends;
        }
        Ok(())
    }

    /// Doubts a first row and a first column that count up, as the labels of pandas and R do.
    fn doubt_labels(&self, survey: &Survey, job: &mut Job, cx: &mut Context) -> Result<()> {
        let (mut row, plain) = (Row::new(cx), !survey.declared.unlabelled && !survey.dictionaries);
        if !self.rows.clone().next(&mut row, cx)? {
            return Ok(());
        }
        let numbered = numbers_columns(&row.fields) && self.count > 1 && !self.headed;
        let by_extension = job.options.has_extension("edgelist edges") && self.rows.separator == Separator::Blanks;
        let cornered = is_one_of(row.get(0), "id index") && self.count > 1 && !self.headed;
        let header =
            Fit::Conceivable.when(plain && (numbered || cornered) && !survey.declared.edge_list && !by_extension);
        job.settle(job.options.header, header, header_question(&row, "an edge"), "an edge")?;
        let named = survey.lead.edge_header.is_some() || self.headed && survey.declared.header.is_some();
        let counted = survey.counted + usize::from(numbered && row.width() < survey.width) >= self.count;
        // One name and one number are also a matrix of one entry.
        let lone = self.count == 1 && job.options.format == Format::Auto && row.kind(1) == Cell::Number;
        let unnamed = plain && !named && (survey.width > 2 || lone) && self.columns.ends[0] == 0;
        let label = counted || lone && row.width() == 2 && row.kind(0) == Cell::Text;
        let unheaded = self.headed && row.width() == self.columns.width + 1 && row_number(row.get(0)).is_some();
        if unheaded && job.options.index.is_none() {
            let remedy =
                message!("pass {} if the first is a label, or name the last in the header"; Remedy::Index(true));
            return Err(error!(Input, "this line has one field more than the header; {}"; remedy).at_line(row.line));
        }
        let index = Fit::Conceivable.when(unnamed && label);
        job.settle(job.options.index, index, index_question(row.line, "vertices"), "vertices").map(drop)
    }
}

/// The size that a row of one to three whole numbers states, unless they number the columns as pandas does.
pub(super) fn size(row: &Row) -> Result<Option<Size>> {
    if !row.fields.iter().all(|field| whole(field).is_some()) {
        return Ok(None);
    }
    match *row.fields {
        [b"0", b"1"] | [b"0", b"1", b"2"] => Ok(None),
        [vertices] => Size::new(vertices, None, None, row.line).map(Some),
        [vertices, edges] => Size::new(vertices, None, Some(edges), row.line).map(Some),
        [rows, columns, entries] => Size::new(rows, Some(columns), Some(entries), row.line).map(Some),
        _ => Ok(None),
    }
}

/// The columns that a header names. `rows` is just below it, and `told` is whether they start with a label.
fn columns<'a>(header: &Row<'a>, rows: &Rows<'a>, told: Option<bool>, cx: &mut Context) -> Result<Columns<'a>> {
    let named = named_ends(header);
    let (mut rows, mut row) = (rows.clone(), Row::new(cx));
    rows.next(&mut row, cx)?;
    let default = are_default(&header.fields[usize::from(header.get(0).is_empty())..]);
    // R and pandas print a column of row numbers that has no heading.
    let numbered = default || numbers_columns(&header.fields);
    let unheaded = told.unwrap_or(numbered || header.set_off && row_number(row.get(0)).is_some_and(|n| n <= 1));
    let (shift, index) = (usize::from(row.width() == header.width() + 1 && unheaded), usize::from(told == Some(true)));
    if named.is_none() && header.width() != row.span && header.width() != row.width() && !(numbered && shift == 1) {
        return Ok(Columns::by_position(index, false));
    }
    let first = usize::from(header.get(0).is_empty() && header.width() > 2 || is_cornered(header))
        .max(index - shift.min(index));
    let ends = named.unwrap_or([first, first + 1]);
    let others = (first..header.width()).filter(|&at| !ends.contains(&at) && !header.get(at).is_empty());
    let others = Table::collect(others, &cx.budget)?;
    let mut weights = others.iter().filter(|&&at| is_weight(header.get(at)));
    let (mut weight, mut unsure) = (weights.next().copied(), None);
    if let Some(&second) = weights.next() {
        let (first, second) = (Quoted(header.get(weight.unwrap_or(0))), Quoted(header.get(second)));
        return Err(error!(Input, "both {first} and {second} could hold the weights; rename one").at_line(header.line));
    }
    if weight.is_none() {
        let numeric = |at: usize| matches!(row.kind(at + shift), Cell::Number | Cell::Odd);
        weight = others.iter().copied().find(|&at| may_be_weight(header.get(at)) && numeric(at));
        unsure = weight
            .map(|at| header.get(at))
            .filter(|name| header.numerals.classify(name) != Cell::Number && !(default && others.len() == 1));
    }
    let direction = others.iter().find(|&&at| is_one_of(header.get(at), "type direction")).map(|at| at + shift);
    Ok(Columns {
        ends: ends.map(|at| at + shift),
        weight: weight.map(|at| at + shift),
        unsure,
        direction,
        width: header.width() + shift,
    })
}

/// Refuses a row of units or the like between the header and edges that are numbers.
fn check_second_header(preamble: &Preamble, cx: &mut Context) -> Result<()> {
    let (mut rows, mut first, mut row) = (preamble.rows.clone(), Row::new(cx), Row::new(cx));
    let kinds = |row: &Row| preamble.columns.ends.map(|at| row.kind(at));
    if !rows.next(&mut first, cx)? || kinds(&first).contains(&Cell::Number) || preamble.count == 1 {
        return Ok(());
    }
    let [u, v] = preamble.columns.ends.map(|at| first.get(at));
    let bracketed = [u, v].iter().all(|name| matches!(name, [b'(' | b'[', b'a'..=b'z' | b'A'..=b'Z' | b'-', ..]));
    if !bracketed || occurs(u, &rows, cx)? || occurs(v, &rows, cx)? {
        while rows.next(&mut row, cx)? {
            if kinds(&row) != [Cell::Number; 2] {
                return Ok(());
            }
        }
    }
    Err(error!(Input, "{} seems to be a second header; remove it or start it with #", Quoted(first.text))
        .at_line(first.line))
}
