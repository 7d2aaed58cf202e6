//! What the points, commas and slashes in the cells of a table mean. A spreadsheet writes them as its country does, so
//! one cell seldom shows it, and all of them together often do.

use alloc::string::{String, ToString};

use super::job::Job;
use super::number::{Quotient, refusal, unsigned};
use super::text::Quoted;
use crate::{Error, Result};

/// A cell as a message shows it, and its line.
type Example = Option<(String, u64)>;

#[derive(Default)]
pub(super) struct Punctuation {
    /// That of the table, unless it has blanks.
    separator: Option<u8>,
    is_one_row: bool,
    /// A cell without a point is 0, and one is not.
    bare_zero: bool,
    bare: bool,
    /// The first cell like `12.500`, whose point could group thousands, whether any such is not whole, and whether
    /// any ends in a 0, which a program that writes integers without a point would have dropped from decimals.
    grouped: Example,
    grouped_fraction: bool,
    grouped_zero: bool,
    /// The first cell like `0.5` or `1.25`, whose point could not.
    pointed: Example,
    /// The first cell like `2,5` that is not whole, and the first like `2,0`.
    comma: Example,
    whole_comma: Example,
    /// The refusal of the first cell like `1,125`, which stands unless there is such a cell and a separator.
    grouped_comma: Option<Error>,
    /// The first cell like `2/4` or `3/2020`, which is more like a date than a fraction, and whether any is no date.
    date: Example,
    undated: bool,
}

fn remember(example: &mut Example, field: &[u8], line: u64) {
    example.get_or_insert_with(|| (Quoted(field).to_string(), line));
}

/// The place of the comma in a cell like `-1,125`, where it could mark decimals or thousands.
#[inline]
pub(super) fn unclear_comma(field: &[u8]) -> Option<usize> {
    let [whole @ .., b',', _, _, _] = field else { return None };
    let digits = whole.strip_prefix(b"-").unwrap_or(whole);
    let is_unclear =
        matches!(digits, [b'1'..=b'9', ..]) && unsigned(digits).and(unsigned(&field[whole.len() + 1..])).is_some();
    is_unclear.then_some(whole.len())
}

impl Punctuation {
    pub(super) fn new(separator: Option<u8>, rows: usize) -> Self {
        Self { separator, is_one_row: rows == 1, ..Self::default() }
    }

    #[inline]
    pub(super) fn add(&mut self, field: &[u8], is_zero: bool, line: u64) -> Result<()> {
        match field.iter().position(|byte| matches!(byte, b'.' | b',' | b'/')) {
            None if is_zero => self.bare_zero = true,
            None => (self.bare, self.undated) = (true, true),
            Some(at) => return self.add_marked(field, at, line),
        }
        Ok(())
    }

    /// Whether a comma inside a cell cannot be one that parts two numbers.
    pub(super) fn has_separator(&self) -> bool {
        self.separator.is_some()
    }

    /// A cell with an [`unclear_comma`].
    pub(super) fn add_unclear(&mut self, field: &[u8], line: u64) {
        self.undated = true;
        self.grouped_comma.get_or_insert_with(|| refusal(field, None).at_line(line));
    }

    fn add_marked(&mut self, field: &[u8], at: usize, line: u64) -> Result<()> {
        let start = field[..at].iter().take_while(|byte| !byte.is_ascii_digit()).count();
        let (before, mark, after) = (&field[start..at], field[at], &field[at + 1..]);
        let is_whole = mark != b'/' && after.iter().take_while(|byte| byte.is_ascii_digit()).all(|&byte| byte == b'0');
        let is_padded = |digits: &[u8]| matches!(digits, [b'0', b'0'..=b'9', ..]);
        if is_padded(before) && !is_whole || mark == b'/' && is_padded(after) {
            let cause = "could be a date, or the end of a number with its thousands set off";
            let error = error!(Input, "{} {cause}; if it is a value, write it without the leading 0", Quoted(field));
            return Err(error.at_line(line));
        }
        self.undated |= mark != b'/';
        match mark {
            b'/' => self.add_quotient(field, line),
            b',' if is_whole => {
                self.bare |= before != b"0";
                remember(&mut self.whole_comma, field, line);
            }
            b',' => remember(&mut self.comma, field, line),
            _ if matches!(before, [b'1'..=b'9', ..])
                && before.len() < 4
                && after.len() == 3
                && unsigned(after).is_some() =>
            {
                remember(&mut self.grouped, field, line);
                self.grouped_fraction |= !is_whole;
                self.grouped_zero |= after[2] == b'0';
            }
            _ => remember(&mut self.pointed, field, line),
        }
        Ok(())
    }

    fn add_quotient(&mut self, field: &[u8], line: u64) {
        let parts = Quotient::split(field).and_then(|[above, below]| unsigned(above).zip(unsigned(below)));
        match parts.map(|(above, below)| (above.min(below), above.max(below), below)) {
            Some((1..=12, 1900..=2100, _)) => remember(&mut self.date, field, line),
            // A season, such as `2019/20` or `2019/2020`.
            Some((next, year @ 1900..=2100, _)) if next == (year + 1) % 100 || next + 1 == year => {
                remember(&mut self.date, field, line)
            }
            Some((least @ 1..=12, most @ ..=31, below)) if below == 1 || num_integer::gcd(least, most) > 1 => {
                remember(&mut self.date, field, line)
            }
            Some((1..=12, ..=31, _)) => {}
            _ => self.undated = true,
        }
    }

    /// The first of the cells, if all could be dates without a day or a year, and one is an unlikely fraction.
    pub(super) fn date(&self) -> Option<&(String, u64)> {
        self.date.as_ref().filter(|_| !self.undated)
    }

    /// `1.000` among `2.000` or `0.5` is one. Among `2` and `3` it may be a thousand, and beside `2,5` it is.
    pub(super) fn finish(self, job: &mut Job) -> Result<()> {
        let separator = self.separator;
        let comma = self.comma.or(self.whole_comma.filter(|_| self.grouped_comma.is_some()));
        self.grouped_comma.filter(|_| comma.is_none() || separator.is_none()).map_or(Ok(()), Err)?;
        if let Some((comma, line)) = &comma {
            if let Some((point, other)) = self.grouped.as_ref().or(self.pointed.as_ref()) {
                let remedy = "use one mark for decimals, and none for thousands";
                let error = error!(Input, "{comma} has a comma, but {point} on line {other} has a point; {remedy}");
                return Err(error.at_line(*line));
            }
            job.reading.layout.push("decimal commas");
            // `1,2;3,4` is also two rows of MATLAB.
            if separator.is_none() || separator == Some(b';') && self.is_one_row {
                let cause = "could mark decimals or part two numbers; write a point, or one separator throughout";
                job.doubt(error!(Input, "the comma in {comma} {cause}").at_line(*line), "decimals");
            }
        }
        let Some((shown, line)) = self.grouped.filter(|_| self.pointed.is_none()) else { return Ok(()) };
        let remedy = "write thousands without one, and decimals with a further 0";
        let question = error!(Input, "the point in {shown} could mark decimals or thousands; {remedy}").at_line(line);
        // Where points group thousands, commas mark decimals and seldom part fields.
        if self.bare && (self.grouped_zero || separator != Some(b',')) {
            return Err(question);
        } else if self.grouped_fraction && (self.bare || self.bare_zero || separator == Some(b';')) {
            job.doubt(question, "decimals");
        }
        Ok(())
    }
}
