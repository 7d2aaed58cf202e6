//! What a field of a table looks like.

use crate::read::number::{Decimal, Quotient, unsigned, whole};
use crate::read::punctuation::unclear_comma;
use crate::read::text::{after, is_one_of};
use crate::read::values::truth;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Cell {
    Empty,
    Number,
    /// No number, yet more like a value gone wrong than like a label: `1/2/3`, `3x`, `NaN`, `#REF!`.
    Odd,
    Text,
}

/// What counts as a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Numerals {
    All,
    /// Not `1/2` and `1,125`, which also name a port, a day or a place on a grid.
    Plain,
}

/// Whether the field is a number that is not [`Numerals::Plain`].
pub(super) fn may_be_name(field: &[u8]) -> bool {
    unclear_comma(field).is_some() || Quotient::parse(field).is_some()
}

#[inline]
pub(in crate::read) fn classify(field: &[u8]) -> Cell {
    Numerals::All.classify(field)
}

impl Numerals {
    #[inline]
    pub(super) fn classify(self, field: &[u8]) -> Cell {
        match field {
            [] => Cell::Empty,
            _ if field.iter().all(u8::is_ascii_digit) => Cell::Number,
            [b'a'..=b'z' | b'A'..=b'Z', .., b'0'..=b'9'] => Cell::Text,
            _ if Decimal::parse(field).is_some() || truth(field).is_some() || field == b"." => Cell::Number,
            _ if self == Self::All && may_be_name(field) => Cell::Number,
            [b'0'..=b'9' | b'+' | b'-' | b'.' | b'$', ..] if letters(field) < 2 => Cell::Odd,
            // A complex number from NumPy, and digits in full width.
            [b'(', .., b'0'..=b'9' | b'.', b'j', b')'] | [0xEF, 0xBC, 0x90..=0x99, ..] => Cell::Odd,
            _ if is_missing(field) => Cell::Odd,
            _ => Cell::Text,
        }
    }
}

fn letters(field: &[u8]) -> usize {
    field.iter().filter(|byte| byte.is_ascii_alphabetic()).count()
}

/// Whether the field could be a word of a title or header, in any script.
pub(super) fn is_word(field: &[u8]) -> bool {
    classify(field) == Cell::Text && (letters(field) >= 3 || !field.is_ascii())
}

/// Whether the field is what a program writes for a value that it does not have.
pub(super) fn is_missing(field: &[u8]) -> bool {
    field.len() <= 9 && is_one_of(field, "nan na n/a <na> null none inf -inf +inf infinity -infinity ? ...")
        || is_spreadsheet_error(field)
}

pub(super) fn is_total(label: &[u8]) -> bool {
    is_one_of(label, "total totals total: sum sums") || label.eq_ignore_ascii_case(b"grand total")
}

pub(super) fn is_spreadsheet_error(text: &[u8]) -> bool {
    let errors = ["N/A", "DIV/0!", "REF!", "VALUE!", "NAME?", "NUM!", "NULL!"];
    text.strip_prefix(b"#").is_some_and(|text| errors.iter().any(|error| after(text, error).is_some()))
}

#[inline]
pub(super) fn is_bit(field: &[u8]) -> bool {
    whole(field).map_or_else(|| truth(field).is_some(), |value| value <= 1)
}

/// The number in a label such as `3`, or R's `[3,]`.
#[inline]
pub(super) fn row_number(label: &[u8]) -> Option<u64> {
    unsigned(if let [b'[', number @ .., b',', b']'] = label { number } else { label })
}

/// Whether the fields are `start`, `start + 1`, ...
pub(super) fn counts_from(start: u64, fields: &[&[u8]]) -> bool {
    fields.iter().zip(start..).all(|(field, value)| whole(field) == Some(value))
}

/// Whether the fields number columns, in plain digits: from 0 as pandas does, or at least three from 1.
pub(super) fn numbers_columns(fields: &[&[u8]]) -> bool {
    let plain = fields.iter().all(|field| unsigned(field).is_some());
    plain && (counts_from(0, fields) || fields.len() > 2 && counts_from(1, fields))
}
