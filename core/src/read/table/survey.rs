//! A first look at every row.

use super::MAX_TITLE;
use super::cell::{Cell, Numerals, classify, is_bit, may_be_name, numbers_columns, row_number};
use super::columns::{are_default, are_ends, named_ends};
use super::declared::Declared;
use super::remarks::remarks_column;
use super::rows::{Row, Rows};
use super::separator::Separator;
use crate::Result;
use crate::context::Context;
use crate::read::Format;
use crate::read::cursor::Cursor;
use crate::read::job::Job;
use crate::read::number::whole;
use crate::read::punctuation::Punctuation;
use crate::read::values::Values;

/// The body of a table starts at the first row that could be in a matrix: numbers, perhaps after a label. The rows
/// above it are the lead. An index that the caller has told of is left out of the columns.
pub(in crate::read) struct Survey<'a> {
    /// At the top of the file.
    pub(super) top: Rows<'a>,
    pub(super) declared: Declared<'a>,
    pub(super) lead: Lead,
    pub(super) body: Body,
    /// The width of a row well inside the table, and how many of its fields are numbers.
    pub(super) width: usize,
    pub(super) numbers_in_row: usize,
    /// Some row has a Python dictionary where a weight would be.
    pub(super) dictionaries: bool,
    /// How many of the last rows have first fields that count up from 0 or 1.
    pub(super) counted: usize,
    /// Where labels and names may stand, in the first rows and columns, there is a number that [`may_be_name`].
    pub(in crate::read) has_numeric_names: bool,
    fields: usize,
    /// The width of the first row, and the least and the most below it.
    widths: [usize; 3],
}

#[derive(Default)]
pub(super) struct Lead {
    pub rows: usize,
    /// The row that names the ends of edges, if any does.
    pub edge_header: Option<EdgeHeader>,
    /// Its last row starts with an empty field, which stands above labels; or leaves a gap for them.
    pub corner: bool,
    pub gap: bool,
    /// Its last row has the names that R gives to columns without any.
    pub default_names: bool,
    /// It could be data that is damaged, or is edges.
    pub like_data: bool,
    /// The fields in its first two columns that are text.
    pub texts: usize,
    same_width: usize,
}

/// Names that are mere letters, or far apart, might head a matrix too.
#[derive(Clone, Copy)]
pub(super) struct EdgeHeader {
    pub row: usize,
    pub in_letters: bool,
    pub spread: bool,
    /// They are words for the ends of edges, and not just the two beside a weight.
    pub telling: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Body {
    pub rows: usize,
    line: u64,
    pub widest: usize,
    pub narrowest: usize,
    /// Rows of four or more fields.
    pub wide: usize,
    /// For each of the first two columns, the fields that are numbers, and those that are text.
    pub numbers: [usize; 2],
    pub texts: [usize; 2],
    /// The first two columns hold more than whole numbers that are not negative, or more than 0 and 1.
    pub beyond_naturals: bool,
    pub beyond_bits: bool,
    /// The first row starts with a blank.
    indented: bool,
    /// The first row numbers the columns; it is `0,1,2`; it leaves a gap above labels; it starts with a word.
    pub numbered: bool,
    pub zero_one_two: bool,
    pub gap: bool,
    worded: bool,
}

pub(super) fn is_matrix_row(row: &Row, numerals: Numerals) -> bool {
    let is_number = |field: &&[u8]| numerals.classify(field) == Cell::Number;
    match &*row.fields {
        [only] => is_number(only),
        [first, rest @ ..] => !first.is_empty() && rest.iter().all(is_number),
        [] => false,
    }
}

/// Whether a name stands in the first columns of any row from `rows` on.
pub(super) fn occurs(name: &[u8], rows: &Rows, cx: &mut Context) -> Result<bool> {
    let (mut rows, mut row) = (rows.clone(), Row::new(cx));
    if !name.is_empty() && rows.may_contain(name) {
        while rows.next(&mut row, cx)? {
            if row.fields.iter().take(3).any(|field| *field == name) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

impl<'a> Survey<'a> {
    pub(in crate::read) fn new(text: &Cursor<'a>, numerals: Numerals, job: &Job, cx: &mut Context) -> Result<Self> {
        let mut top = Rows::new(text.rest, Separator::of(text.rest, cx)?).without_margin(cx)?;
        top.numerals = numerals;
        if job.options.format != Format::EdgeList {
            top.columns = remarks_column(&top, cx)?.unwrap_or(usize::MAX);
        }
        let (mut rows, mut row) = (top.clone(), Row::new(cx));
        let (mut width, mut labelled, mut numbers_in_row) = (0, false, 0);
        for _ in 0..=MAX_TITLE {
            if rows.next(&mut row, cx)? {
                (width, labelled) = (row.width(), row.kind(0) != Cell::Number);
                numbers_in_row = row.kinds().filter(|&kind| kind == Cell::Number).count();
            }
        }
        let (mut lead, mut body, index) = (Lead::default(), Body::default(), job.options.index == Some(true));
        let (mut dictionaries, mut counted, mut next_label, mut fields) = (false, 0, None, 0);
        let (mut widths, mut has_numeric_names) = ([0, usize::MAX, 0], false);
        rows = top.clone();
        while rows.next(&mut row, cx)? {
            let ([first, least, most], found) = (widths, row.width());
            widths = if first == 0 { [found, least, most] } else { [first, least.min(found), most.max(found)] };
            dictionaries |= row.get(2).starts_with(b"{");
            fields += row.width();
            let labels = if body.rows == 0 && lead.rows <= MAX_TITLE { row.width() } else { 2 + usize::from(index) };
            has_numeric_names = has_numeric_names
                || row
                    .fields
                    .iter()
                    .take(labels)
                    .any(|field| !field.iter().all(u8::is_ascii_digit) && may_be_name(field));
            let label = row_number(row.get(0)).filter(|&label| label <= 1 || Some(label) == next_label);
            counted = if label == next_label { counted } else { 0 } + usize::from(label.is_some());
            next_label = label.map(|label| label + 1);
            // `Order 4` above four columns is a title.
            let captioned = || row.width() == 2 && width > 2 && !labelled && row.kind(0) == Cell::Text;
            if body.rows > 0 || lead.rows <= MAX_TITLE && is_matrix_row(&row, numerals) && !captioned() {
                body.add(&row, index, (width, top.separator));
            } else {
                lead.add(&row, &rows, width, cx)?;
            }
        }
        if lead.rows + body.rows == 0 {
            return Err(error!(Input, "the file is empty, or has nothing but comments and empty rows"));
        }
        // An index of edges is in numbers. Words below an empty corner are the labels of a matrix.
        if lead.corner && body.rows > 0 && body.texts[0] == body.rows {
            lead.edge_header = None;
        }
        body.gap &= counted >= body.rows - body.rows.min(1) || index;
        let declared = Declared::in_comments(text, top.separator, width, cx)?;
        Ok(Self {
            top,
            declared,
            lead,
            body,
            width,
            numbers_in_row,
            dictionaries,
            counted,
            has_numeric_names,
            fields,
            widths,
        })
    }

    pub(in crate::read) fn rows(&self) -> usize {
        self.lead.rows + self.body.rows
    }

    pub(in crate::read) fn fields(&self) -> usize {
        self.fields
    }

    pub(in crate::read) fn widest(&self) -> usize {
        self.widths[0].max(self.widths[2])
    }

    /// Whether the rows differ in length as those of neither a matrix nor an edge list do, below a line of sizes.
    pub(in crate::read) fn is_ragged(&self) -> bool {
        let [first, least, most] = self.widths;
        // In a lead of a few rows, a title and a header have any length.
        let titled = (1..self.rows()).contains(&self.lead.rows) && self.body.narrowest == self.body.widest;
        !titled && (least < most && (least == 1 || most > 3) || most == 1 && first > 1)
    }

    pub(in crate::read) fn line(&self) -> u64 {
        self.body.line
    }

    /// Tells the values of the table how it is laid out. Programs show one with blanks, below a heading or indented.
    pub(super) fn describe(&self, values: &mut Values) {
        let separator = self.top.separator.byte();
        values.is_plain = self.top.numerals == Numerals::Plain;
        values.punctuation = Punctuation::new(separator, self.rows());
        let is_set_out = self.body.indented || self.lead.rows > 0 && self.body.rows > 0;
        values.is_display = separator.is_none() && is_set_out && !self.declared.unlabelled;
    }

    /// Whether every row below row `index` has numbers in its first two columns.
    pub(super) fn has_only_numbers_below(&self, index: usize) -> bool {
        let Body { rows, numbers, worded, .. } = self.body;
        match self.lead.rows.checked_sub(index) {
            Some(1) => rows > 0 && numbers == [rows; 2],
            Some(0) => rows > 1 && worded && numbers == [rows - 1, rows],
            _ => false,
        }
    }
}

impl EdgeHeader {
    pub(super) fn new(row: usize, names: &Row, [u, v]: [usize; 2]) -> Self {
        let in_letters = names.get(u).len() == 1;
        Self {
            row,
            in_letters,
            spread: u.abs_diff(v) > 2,
            telling: !in_letters && are_ends(names.get(u), names.get(v)),
        }
    }
}

impl Lead {
    fn add(&mut self, row: &Row, below: &Rows, width: usize, cx: &mut Context) -> Result<()> {
        if self.rows <= MAX_TITLE {
            self.corner = row.get(0).is_empty() && row.width() == width;
            self.gap = row.width() + 1 == width && (row.set_off || are_default(&row.fields));
            self.default_names = are_default(&row.fields[usize::from(self.corner)..]);
            self.same_width += usize::from(row.width() == width);
            self.texts += row.fields.iter().take(2).filter(|field| classify(field) == Cell::Text).count();
            self.like_data |= self.same_width > 2 || row.width() == width && row.kind(0) == Cell::Number;
            if self.edge_header.is_none()
                && let Some([u, v]) = named_ends(row)
                && !occurs(row.get(u), below, cx)?
                && !occurs(row.get(v), below, cx)?
            {
                self.edge_header = Some(EdgeHeader::new(self.rows, row, [u, v]));
            }
        }
        self.rows += 1;
        Ok(())
    }
}

impl Body {
    #[inline]
    fn add(&mut self, row: &Row, index: bool, (width, separator): (usize, Separator)) {
        if self.rows == 0 {
            (self.line, self.narrowest) = (row.line, usize::MAX);
            self.worded = row.kind(0) != Cell::Number;
            self.indented = row.set_off;
            self.numbered = numbers_columns(&row.fields);
            self.gap = self.numbered && row.width() + 1 == width && (row.set_off || index || width > 3);
            self.zero_one_two = separator != Separator::Blanks && *row.fields == [b"0", b"1", b"2"];
        }
        let fields = &row.fields[usize::from(index && !(self.rows == 0 && self.gap))..];
        self.rows += 1;
        (self.widest, self.narrowest) = (self.widest.max(fields.len()), self.narrowest.min(fields.len()));
        self.wide += usize::from(fields.len() > 3);
        for column in 0..2 {
            let field = fields.get(column).copied().unwrap_or_default();
            // A line of one field is judged by its width alone.
            match row.numerals.classify(if fields.len() == 1 { fields[0] } else { field }) {
                Cell::Number => self.numbers[column] += 1,
                Cell::Text => self.texts[column] += 1,
                Cell::Empty | Cell::Odd => {}
            }
            if self.rows > 1 || !self.zero_one_two {
                self.beyond_bits = self.beyond_bits || !field.is_empty() && !is_bit(field);
            }
            self.beyond_naturals =
                self.beyond_naturals || !field.iter().all(u8::is_ascii_digit) && whole(field).is_none();
        }
    }
}
