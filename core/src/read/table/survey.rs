//! A first look at every row, and the choice between an edge list and a dense matrix.

use super::MAX_TITLE;
use super::cell::{Cell, classify, is_bit, whole};
use super::columns::named_ends;
use super::declared::Declared;
use super::rows::{Row, Rows};
use super::separator::Separator;
use crate::context::Context;
use crate::read::{Format, MatrixAs, Options, Purpose};
use crate::{Error, Remedy, Result};

pub(super) enum Kind {
    Edges,
    Dense,
}

/// The body of a table starts at the first row that could be in a matrix: numbers, perhaps after a label.
pub(super) struct Survey<'a> {
    /// At the top of the file.
    pub top: Rows<'a>,
    /// The rows above the body: all of them, if there is none.
    pub lead: usize,
    pub body: Body,
    /// Which row of the lead names the ends of edges, if any does.
    pub edge_header: Option<usize>,
    /// Whether those names are mere letters, and whether they are far apart. Either way they might head a matrix.
    header_in_letters: bool,
    header_spread: bool,
    /// The last row of the lead starts with an empty field, which stands above labels.
    corner: bool,
    /// The lead could be data that is damaged, or is edges.
    lead_like_data: bool,
    /// Some row has a Python dictionary where a weight would be.
    dictionaries: bool,
    /// The fields in the first two columns of the lead that are text.
    lead_texts: usize,
    /// The width of a row well inside the table, and how many of its fields are numbers.
    width: usize,
    numbers_in_row: usize,
}

#[derive(Default)]
pub(super) struct Body {
    pub rows: usize,
    line: u64,
    widest: usize,
    narrowest: usize,
    /// Rows of four or more fields.
    wide: usize,
    /// For each of the first two columns, the fields that are numbers, and those that are text.
    numbers: [usize; 2],
    texts: [usize; 2],
    /// The first two columns hold more than whole numbers that are not negative, or more than 0 and 1.
    beyond_naturals: bool,
    beyond_bits: bool,
    /// The first row is `0,1,2`, as pandas heads columns without names.
    counts_columns: bool,
    /// The first field of the first row, if it is 0 or 1 and the first column counts up from it.
    counts_rows: Option<u64>,
    /// The first row starts with a word.
    worded: bool,
}

fn is_matrix_row(row: &Row) -> bool {
    let is_number = |field: &&[u8]| classify(field) == Cell::Number;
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
    pub(super) fn new(top: &Rows<'a>, cx: &mut Context) -> Result<Self> {
        let (mut rows, mut row) = (top.clone(), Row::new(cx));
        let (mut width, mut labelled, mut numbers_in_row) = (0, false, 0);
        for _ in 0..=MAX_TITLE {
            if rows.next(&mut row, cx)? {
                (width, labelled) = (row.width(), classify(row.get(0)) != Cell::Number);
                numbers_in_row = row.fields.iter().filter(|field| classify(field) == Cell::Number).count();
            }
        }
        let body = Body::default();
        let mut survey = Self {
            top: top.clone(),
            lead: 0,
            body,
            edge_header: None,
            header_in_letters: false,
            header_spread: false,
            corner: false,
            lead_like_data: false,
            dictionaries: false,
            lead_texts: 0,
            width,
            numbers_in_row,
        };
        let mut same_width = 0;
        rows = top.clone();
        while rows.next(&mut row, cx)? {
            survey.dictionaries |= row.get(2).starts_with(b"{");
            let first = || classify(row.get(0));
            // `Order 4` above four columns is a title.
            let captioned = || row.width() == 2 && width > 2 && !labelled && first() == Cell::Text;
            if survey.body.rows > 0 || survey.lead <= MAX_TITLE && is_matrix_row(&row) && !captioned() {
                survey.body.add(&row, top.separator);
                continue;
            }
            if survey.lead <= MAX_TITLE {
                survey.corner = row.get(0).is_empty() && row.width() == width;
                same_width += usize::from(row.width() == width);
                survey.lead_texts += row.fields.iter().take(2).filter(|field| classify(field) == Cell::Text).count();
                survey.lead_like_data |= same_width > 2 || row.width() == width && first() == Cell::Number;
                if survey.edge_header.is_none()
                    && let Some([u, v]) = named_ends(&row)
                    && !occurs(row.get(u), &rows, cx)?
                    && !occurs(row.get(v), &rows, cx)?
                {
                    survey.edge_header = Some(survey.lead);
                    survey.header_in_letters = row.get(u).len() == 1;
                    survey.header_spread = u.abs_diff(v) > 2;
                }
            }
            survey.lead += 1;
        }
        if survey.lead + survey.body.rows == 0 {
            return Err(error!(Input, "the file is empty, or has nothing but comments and empty rows"));
        }
        // An index of edges is in numbers. Words below an empty corner are the labels of a matrix.
        if survey.corner && survey.body.rows > 0 && survey.body.texts[0] == survey.body.rows {
            survey.edge_header = None;
        }
        Ok(survey)
    }

    pub(super) fn kind(&self, declared: &Declared, purpose: Option<Purpose>, options: &Options) -> Result<Kind> {
        let Body { rows, widest, numbers, texts, .. } = self.body;
        match options.format {
            Format::Dense => return Ok(Kind::Dense),
            Format::EdgeList => return Ok(Kind::Edges),
            _ if declared.edge_list => return Ok(Kind::Edges),
            _ if options.has_extension(&["edgelist", "edges", "edge", "el", "wel", "ncol"]) => return Ok(Kind::Edges),
            _ if self.edge_header.is_some() => {
                let weak = self.header_spread || self.header_in_letters && purpose.is_some();
                let square = rows == widest && rows == self.numbers_in_row;
                return if weak && square { Err(self.doubt(widest, purpose)) } else { Ok(Kind::Edges) };
            }
            _ if options.has_extension(&["mat", "matrix"]) => return Ok(Kind::Dense),
            _ if self.dictionaries => return Ok(Kind::Edges),
            _ if rows == 0 => return Ok(self.kind_without_numbers(purpose, options)),
            _ => {}
        }
        let labelled = self.corner || numbers[0] == 0 && texts[0] > 0;
        let columns = widest - usize::from(labelled);
        // Three columns and many rows after an index are as likely to be edges as they are without one.
        let indexed = self.corner && numbers[0] == rows && matches!(columns, 2 | 3) && rows > 3;
        if widest == 1 || !indexed && (2 * self.body.wide >= rows || self.corner && numbers[1] == rows) {
            self.check_not_a_list(purpose, options)?;
            return Ok(Kind::Dense);
        }
        let numeric = numbers[1] == rows && (labelled || numbers[0] == rows) && !self.lead_like_data;
        let ragged = self.body.narrowest != widest;
        let square = rows == columns || ragged && rows <= 3;
        let kind = match purpose {
            _ if indexed => None,
            _ if options.repeats.is_some() => Some(Kind::Edges),
            _ if options.matrix_as.is_some() => {
                (rows <= 3 || !self.body.beyond_bits || options.matrix_as == Some(MatrixAs::Adjacency))
                    .then_some(Kind::Dense)
            }
            _ if options.bipartite => (!square || !numeric || columns == 1).then_some(Kind::Edges),
            None if square && (numeric || !labelled) && columns > 1 => None,
            None if labelled || !numeric => Some(Kind::Edges),
            None => (!self.may_be_matrix()).then_some(Kind::Edges),
            // A matrix with a bad value must not pass for edges between odd names.
            Some(_) if !numeric => (rows <= 3 && !labelled && numbers[0] + numbers[1] > rows).then_some(Kind::Dense),
            Some(_) if labelled => (square || self.lead > 0 && rows <= 3 && columns > 1).then_some(Kind::Dense),
            Some(_) if rows <= 3 || self.body.beyond_naturals || !self.body.beyond_bits => Some(Kind::Dense),
            Some(_) if self.body.counts_columns && rows == 4 || self.body.narrowest == 1 => Some(Kind::Dense),
            Some(Purpose::Hafnian) => Some(Kind::Edges),
            Some(_) => None,
        };
        kind.ok_or_else(|| self.doubt(columns, purpose))
    }

    fn doubt(&self, columns: usize, purpose: Option<Purpose>) -> Error {
        let rows = self.body.rows;
        let third = match purpose {
            None if rows == columns => {
                message!(", or {} for that kind of matrix"; Remedy::MatrixAs(MatrixAs::Adjacency))
            }
            _ => message!(""),
        };
        error!(
            Input,
            "this table of {rows} rows and {columns} columns could be an edge list or a matrix; pass {} or {}{}";
            Remedy::Format(Format::EdgeList), Remedy::Format(Format::Dense), third
        )
        .at_line(self.body.line)
    }

    /// Refuses a tall table of bare numbers that is more like lists of neighbours, or like edges with further columns.
    fn check_not_a_list(&self, purpose: Option<Purpose>, options: &Options) -> Result<()> {
        let Body { rows, widest, beyond_bits, beyond_naturals, counts_rows, line, .. } = self.body;
        let bare = self.lead == 0 && widest > 3 && beyond_bits && !beyond_naturals && options.matrix_as.is_none();
        let headed = options.header == Some(true);
        if bare && !headed && (counts_rows.is_some() && rows > widest || purpose.is_none() && rows >= 3 * widest) {
            return Err(error!(
                Input,
                "this table of {rows} rows and {widest} columns could be a matrix, or list neighbours or edges; pass \
                 {} for a matrix, or give two names to a line, with a header for any further columns";
                Remedy::Format(Format::Dense)
            )
            .at_line(line));
        }
        Ok(())
    }

    /// Whether every row below row `index` has numbers in its first two columns.
    pub(super) fn has_only_numbers_below(&self, index: usize) -> bool {
        let Body { rows, numbers, worded, .. } = self.body;
        match self.lead.checked_sub(index) {
            Some(1) => rows > 0 && numbers == [rows; 2],
            Some(0) => rows > 1 && worded && numbers == [rows - 1, rows],
            _ => false,
        }
    }

    /// A table with no row of numbers is an edge list, unless it is more like a matrix of fractions or symbols.
    fn kind_without_numbers(&self, purpose: Option<Purpose>, options: &Options) -> Kind {
        let square = self.lead == self.width && self.width > 1;
        let unlike_names = match purpose {
            None => square && self.lead_texts == 0,
            Some(_) => self.lead_texts == 0 || square && self.lead_texts < 2 * self.lead,
        };
        if (unlike_names || self.numbers_in_row > 3) && !options.bipartite { Kind::Dense } else { Kind::Edges }
    }

    /// Whether the first two columns are unlike the numbers of vertices, or three rows follow a header from pandas.
    fn may_be_matrix(&self) -> bool {
        let Body { rows, beyond_naturals, beyond_bits, counts_columns, .. } = self.body;
        beyond_naturals || !beyond_bits && rows > 1 || counts_columns && rows == 4
    }
}

impl Body {
    fn add(&mut self, row: &Row, separator: Separator) {
        if self.rows == 0 {
            (self.line, self.narrowest) = (row.line, row.width());
            self.counts_rows = whole(row.get(0)).filter(|&start| start <= 1);
            self.worded = classify(row.get(0)) != Cell::Number;
            self.counts_columns = separator != Separator::Blanks && *row.fields == [b"0", b"1", b"2"];
        }
        self.counts_rows = self.counts_rows.filter(|start| whole(row.get(0)) == Some(start + self.rows as u64));
        self.rows += 1;
        (self.widest, self.narrowest) = (self.widest.max(row.width()), self.narrowest.min(row.width()));
        self.wide += usize::from(row.width() > 3);
        for column in 0..2 {
            let field = row.get(column);
            // A line of one field is judged by its width alone.
            match if row.width() == 1 { classify(row.get(0)) } else { classify(field) } {
                Cell::Number => self.numbers[column] += 1,
                Cell::Text => self.texts[column] += 1,
                Cell::Empty | Cell::Odd => {}
            }
            if self.rows > 1 || !self.counts_columns {
                self.beyond_bits = self.beyond_bits || !field.is_empty() && !is_bit(field);
            }
            self.beyond_naturals =
                self.beyond_naturals || !field.iter().all(u8::is_ascii_digit) && whole(field).is_none();
        }
    }
}
