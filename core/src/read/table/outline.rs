//! Where the entries of a table start: whether it has a header row, and whether it has a column of labels.
//!
//! Words mark these off from the entries. Numbers do so only by their place, as after an empty corner; numbers that
//! merely look like labels are doubted, or refused if the table is more like a matrix without them.

use alloc::format;

use super::cell::{Cell, Numerals, classify, counts_from, is_bit, is_missing, may_be_name, numbers_columns};
use super::columns::{CORNERS, are_default, may_be_weight};
use super::rows::{Row, Rows};
use super::separator::Separator;
use super::{header_question, index_question};
use crate::context::Context;
use crate::memory::Table;
use crate::read::job::{Fit, Job};
use crate::read::number::{Decimal, is_fraction, unsigned, whole};
use crate::read::text::{Quoted, is_nauty_title, is_one_of};
use crate::{Error, Remedy, Result};

/// The edges of the body of a table.
pub(super) struct Outline<'a> {
    /// The first row, which may yet be a header.
    pub first: Row<'a>,
    /// The first field of each row.
    pub column: Table<&'a [u8]>,
    /// The width of the second row, or of the only one.
    pub width: usize,
    pub delimited: bool,
    /// Outside the first row and column, there is nothing but 0 and 1.
    binary: bool,
    /// There, each number is whole, and none is even written with a point.
    whole: bool,
    integral: bool,
    text_labels: bool,
}

/// Numbers that only might be labels are asked about.
fn verdict(certain: bool, possible: bool) -> Fit {
    Fit::of(certain, possible, false)
}

/// Release 0.1.0 read fractions only as a pattern, so only there does a reading have to be kept.
fn scale_fit(job: &Job) -> Fit {
    if job.options.pattern { Fit::Conceivable } else { Fit::Plausible }
}

fn counts_up(fields: &[&[u8]]) -> bool {
    counts_from(0, fields) || counts_from(1, fields)
}

fn is_punctuated(field: &[u8]) -> bool {
    field.iter().any(|byte| matches!(byte, b'.' | b',' | b'/'))
}

fn are_bits(fields: &[&[u8]]) -> bool {
    fields.iter().all(|field| is_bit(field))
}

/// Whether the rows and the columns are named alike, as in an adjacency matrix.
fn are_same_labels(across: &[&[u8]], down: &[&[u8]]) -> bool {
    across == down && across.len() > 1 && !are_bits(across) && across.windows(2).all(|pair| pair[0] != pair[1])
}

fn are_text_labels(column: &[&[u8]], numerals: Numerals) -> bool {
    column.iter().all(|field| numerals.classify(field) != Cell::Number)
        && column.iter().any(|field| classify(field) == Cell::Text)
}

impl<'a> Outline<'a> {
    pub(super) fn new(mut rows: Rows<'a>, cx: &mut Context) -> Result<Self> {
        let (mut first, mut row) = (Row::new(cx), Row::new(cx));
        rows.next(&mut first, cx)?;
        let mut column = Table::collect([first.get(0)], &cx.budget)?;
        let (mut width, mut binary, mut whole, mut integral) = (first.width(), true, true, true);
        while rows.next(&mut row, cx)? {
            if column.len() == 1 {
                width = row.width();
            }
            column.push(row.get(0))?;
            binary = binary && are_bits(&row.fields[1..]);
            if whole {
                let mut punctuated = row.fields[1..].iter().filter(|field| is_punctuated(field)).peekable();
                integral &= punctuated.peek().is_none();
                whole = !punctuated.any(|field| is_fraction(field));
            }
        }
        let text_labels = width > 1 && are_text_labels(&column, rows.numerals);
        Ok(Self {
            first,
            column,
            width,
            delimited: rows.separator != Separator::Blanks,
            binary,
            whole,
            integral,
            text_labels,
        })
    }

    /// Whether numbers at the edge of the table are more like labels than like the entries inside it.
    fn stand_out(&self, fields: &[&[u8]]) -> bool {
        let rising = fields.iter().map(|field| whole(field)).is_sorted_by(|a, b| a.is_some() && a < b);
        self.binary && rising && fields.len() > 1 && !are_bits(fields)
    }

    /// Whether numbers at the edge of the table, with fractions among them, are like the marks on an axis or like days.
    /// There are `across` rows or columns besides, and a table that is square with them is a matrix as it stands.
    fn are_scale(&self, fields: &[&[u8]], across: usize) -> bool {
        if fields.len() < 2
            || across < 2
            || fields.len() == across + 1
            || !fields.iter().any(|field| is_fraction(field))
        {
            return false;
        }
        let rising = fields.iter().map(|field| Decimal::parse(field));
        let rising = rising.is_sorted_by(|a, b| a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| a.is_less_than(b)));
        let (marked, square) = (fields.iter().filter(|field| is_punctuated(field)).count(), fields.len() == across);
        match self.integral {
            true => marked == fields.len() && (square || marked > 2) || rising && marked > 1 && fields.len() > 2,
            false => rising && square && fields.len() > 3,
        }
    }

    /// Whether a row above the body is a header rather than a title. It is an error if it looks like damaged data.
    pub(super) fn heads(&self, row: &Row, told: Option<bool>) -> Result<bool> {
        let width = self.width.max(self.first.width());
        let count = |wanted| row.kinds().filter(|&kind| kind == wanted).count();
        let (texts, numbers, empty) = (count(Cell::Text), count(Cell::Number), count(Cell::Empty));
        let values = numbers + count(Cell::Odd);
        let cornered = row.width() == width && row.get(0).is_empty() && empty == 1;
        let fits = cornered || empty == 0 && (row.width() == width || row.width() + 1 == width);
        let names = &row.fields[1..];
        let believable = match told {
            Some(true) => return Ok(fits || row.width() == width),
            Some(false) if row.width() == width => false,
            _ if values == 0 => true,
            _ if is_nauty_title(row.text) => return Ok(false),
            _ if cornered && self.text_labels => texts > 0 || counts_up(names) || !are_bits(names),
            _ if cornered => {
                (texts > 0 || numbers == 0 || self.whole && names.iter().all(|name| name.contains(&b'/')))
                    && !names.iter().any(|name| is_missing(name))
                    || counts_up(names) && counts_up(&self.column)
                    || are_same_labels(names, &self.column)
            }
            _ if row.width() == width => texts > values && row.kind(0) == Cell::Text && !self.text_labels,
            _ => texts > 1 || texts == 1 && values == 1 && !self.text_labels,
        };
        if !believable {
            return Err(self.damaged(row));
        }
        if self.delimited && row.width() > width && row.width() <= self.first.span && texts > 1 {
            let error = error!(Input, "the column {} has no values; write 0 for no entry", Quoted(row.get(width)));
            return Err(error.at_line(row.line));
        }
        Ok(fits && (values == 0 || cornered))
    }

    /// Checks a row further up. `last` is the one just above the body, and `headed` says whether that is a header.
    pub(super) fn check_title(&self, row: &Row, last: &Row, headed: bool) -> Result<()> {
        let heads = self.heads(row, None);
        // Below a header, a label with words or with nothing after it is a row of the matrix.
        let labelled_row = self.text_labels && self.delimited && !last.get(0).is_empty();
        if heads == Ok(true) && labelled_row && (row.get(0).is_empty() || last.width() + 1 < self.width) {
            let error = error!(Input, "the row {} has no values; write a number in each cell", Quoted(last.text));
            return Err(error.at_line(last.line));
        }
        if headed && row.kind(0) != Cell::Number { Ok(()) } else { heads.map(drop) }
    }

    #[cold]
    fn damaged(&self, row: &Row) -> Error {
        let cells = &row.fields[usize::from(self.text_labels && row.width() > 1)..];
        let cause = match cells.iter().find(|field| classify(field) != Cell::Number) {
            Some([]) => "a value is missing".into(),
            Some(bad) => format!("{} is not a plain number", Quoted(bad)),
            None => "this row could be a header or entries".into(),
        };
        error!(
            Input,
            "{cause}; correct it, pass {} if this line is a header, or start it with # if it is a title";
            Remedy::Header(true)
        )
        .at_line(row.line)
    }

    /// Whether a row is the size of the matrix below it, as `ORDER` or `ROWS COLUMNS`.
    fn states_size(&self, row: &Row, rows: usize) -> bool {
        let sizes = [row.get(0), row.get(row.width() - 1)].map(whole);
        row.width() <= 2 && self.width > 1 && sizes == [Some(rows as u64), Some(self.width as u64)]
    }

    /// Whether the first row of numbers is a header, or gives the size. `above` counts the rows of title above it, and
    /// `plain` says that its writer gives no labels.
    pub(super) fn first_row_is_header(&self, above: usize, plain: bool, job: &mut Job) -> Result<bool> {
        let (Self { first, width, .. }, told) = (self, job.options.header);
        let (rows, shown) = (self.column.len() - 1, Quoted(first.text));
        let sized = self.states_size(first, rows);
        let numbered = first.width() == *width || first.width() + 1 == *width && job.options.index == Some(true);
        let names = &first.fields[usize::from(first.kind(0) != Cell::Number)..];
        let fit = self
            .judge_first_row(sized)
            .max(scale_fit(job).when(first.width() == *width && self.are_scale(names, rows)))
            .max(Fit::Conceivable.when(numbered && rows > 0 && numbers_columns(&first.fields)));
        if fit == Fit::No && told == Some(true) && above == 0 && first.width() <= 2 && first.width() + 1 < *width {
            let error = error!(Input, "the header states {shown}, but the matrix is {rows} x {width}; correct one");
            return Err(error.at_line(first.line));
        }
        if fit == Fit::Evident && sized && told != Some(false) {
            job.reading.note(error!(Input, "line {} is read as the size of the matrix", first.line));
        }
        // A caller who tells of a header may mean the title.
        let told = told.map(|told| told && (fit > Fit::No || above == 0));
        job.settle(
            told,
            fit.when(!plain || fit == Fit::Evident),
            header_question(first, "the first row"),
            "the first row",
        )
    }

    fn judge_first_row(&self, sized: bool) -> Fit {
        let (first, width, below) = (&self.first.fields[..], self.width, &self.column[1..]);
        let worded = self.first.kind(0) != Cell::Number;
        let names = &first[usize::from(worded)..];
        let square_below = below.len() == names.len();
        let numbered = counts_up(names);
        let framed = numbered && counts_up(below) || are_same_labels(names, below);
        if below.is_empty() {
            Fit::No
        } else if first.len() != width {
            // pandas prints no corner.
            let above_labels = first.len() + 1 == width && !worded;
            let headed = above_labels && (framed || numbered && are_text_labels(below, self.first.numerals));
            verdict(sized || headed && (self.first.set_off || width > 3), headed)
        } else if worded {
            let cornered = numbered && square_below && is_one_of(first[0], CORNERS);
            // `nan 1` above `1 1` is a matrix with a bad value.
            let framed = framed && (names.len() > 1 || !is_missing(first[0]));
            // A symmetric matrix may start with a fraction.
            let framed = framed && (names.len() > 1 && numbered || !may_be_name(first[0]));
            verdict(framed || cornered, numbered && square_below || self.stand_out(names) && (numbered || square_below))
        } else {
            // pandas numbers the columns from 0, and may leave out the index.
            let from_zero = counts_from(0, names) && width > 1;
            let pandas = from_zero && self.delimited && (below.len() + 1 != width || width > 3 && self.binary);
            let bordered = width > 3 && self.binary && counts_up(&names[1..]) && names[1..] == *below;
            let above_square = width > 2 && square_below && (from_zero || self.stand_out(names));
            verdict(false, sized && below.len() > 1 || pandas || bordered || above_square)
        }
    }

    /// Whether `column`, the first field of each row below the header, holds labels.
    pub(super) fn has_labels(
        &self,
        header: Option<&Row>,
        column: &[&[u8]],
        plain: bool,
        job: &mut Job,
    ) -> Result<bool> {
        let header = header.filter(|row| !self.states_size(row, column.len()));
        let counting = counts_up(column) && column.iter().all(|label| unsigned(label).is_some());
        let fit = match are_text_labels(column, self.first.numerals) {
            _ if self.width == 1 => Fit::No,
            true => Fit::Evident,
            false => self.judge_first_column(header, column, job.options.header).max(Fit::Conceivable.when(counting)),
        };
        let corner = header.filter(|row| row.width() == self.width).map_or(&b""[..], |row| row.get(0));
        let named = is_one_of(corner, CORNERS) || !corner.is_empty() && !may_be_weight(corner);
        let scale = named && column.iter().any(|label| is_fraction(label)) || self.are_scale(column, self.width - 1);
        let fit = fit.max(scale_fit(job).when(scale && self.width > 1));
        let question = index_question(header.map_or(self.first.line, |row| row.line), "entries");
        job.settle(job.options.index, fit.when(!plain || fit == Fit::Evident), question, "entries")
    }

    fn judge_first_column(&self, header: Option<&Row>, column: &[&[u8]], told: Option<bool>) -> Fit {
        let counting = counts_up(column) && column.len() > 1;
        let square_beside = column.len() + 1 == self.width;
        let suspect = counting || self.stand_out(column);
        match header {
            Some(row) if row.width() == self.width => {
                let corner = row.get(0);
                let named = suspect && (is_one_of(corner, CORNERS) || corner.starts_with(b"Unnamed: "));
                let numbered = row.kind(0) != Cell::Number && row.kind(1) == Cell::Number;
                let alike = are_same_labels(&row.fields[1..], column);
                verdict(corner.is_empty() || named || numbered || alike, suspect && square_beside)
            }
            // A title may happen to have one word fewer than there are columns.
            Some(row) if row.width() + 1 == self.width => {
                let marked = self.delimited || row.set_off;
                let counted = row.set_off && counts_up(column) || are_default(&row.fields);
                let numbered = row.kind(0) == Cell::Number;
                let certain = counted || numbered || told == Some(true) || are_same_labels(&row.fields, column);
                Fit::of(certain, suspect && (marked || square_beside), marked && row.width() > 1)
            }
            _ => {
                let pandas = self.delimited
                    && counts_from(0, column)
                    && (column.len() != self.width || self.width > 3 && self.binary);
                let indexed = pandas || counting && self.binary && square_beside;
                verdict(false, told != Some(false) && indexed && column.len() > 2)
            }
        }
    }
}
