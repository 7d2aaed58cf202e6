//! The entries or weights of one file, with the checks that take more than one token.

use super::Reading;
use super::number::{self, Decimal, unsigned};
use super::text::Quoted;
use crate::{Error, Result};

pub(super) struct Values {
    pub pattern: bool,
    /// Whether a cell other than 0 has been written without a point.
    plain: bool,
    /// The refusal of the first cell like `12.000`.
    dotted: Option<Error>,
    /// The note on the first value that may have been rounded.
    rounded: Option<Error>,
}

impl Values {
    pub(super) fn new(pattern: bool) -> Self {
        Self { pattern, plain: false, dotted: None, rounded: None }
    }

    /// A value where the format has nothing but numbers.
    #[inline]
    pub(super) fn number(&mut self, token: &[u8], line: u64) -> Result<i64> {
        let value = number::value(token, self.pattern).map_err(|error| error.at_line(line))?;
        if (value % 10 == 0 && value != 0 || value.unsigned_abs() > 1 << 53) && self.rounded.is_none() {
            self.check_rounding(token, value, line);
        }
        Ok(value)
    }

    /// Digits are missing if the exponent supplies them. Past 2^53 they may be wrong if they come from a double.
    fn check_rounding(&mut self, token: &[u8], value: i64, line: u64) {
        let floating = unsigned(token).is_none() && token.iter().any(|byte| b".eEdD^".contains(byte));
        if floating && (value.unsigned_abs() > 1 << 53 || Decimal::parse(token).is_some_and(|read| read.is_padded())) {
            let note = error!(Input, "{} is read as {value}, but may have been rounded in writing", Quoted(token));
            self.rounded = Some(note.at_line(line));
        }
    }

    /// A value as a spreadsheet or a program prints it.
    #[inline]
    pub(super) fn cell(&mut self, field: &[u8], line: u64) -> Result<i64> {
        let value = match field {
            [b'1'..=b'9' | b'-', ..] | [b'0'] => self.number(field, line)?,
            _ => truth(field).map_or_else(|| self.number(unwrapped(field), line), |truth| Ok(truth.into()))?,
        };
        if field.ends_with(b".000") && (1..1000).contains(&value.unsigned_abs()) && self.dotted.is_none() {
            let shown = Quoted(field);
            let error = error!(Input, "the point in {shown} could mark decimals or thousands; write it without one");
            self.dotted = Some(error.at_line(line));
        }
        self.plain = self.plain || value != 0 && !field.contains(&b'.');
        Ok(value)
    }

    /// `1.000` among `2.000` and `3.000` is one. Among `2` and `3` it may be a thousand.
    pub(super) fn finish(self, reading: &mut Reading) -> Result<()> {
        self.rounded.into_iter().for_each(|note| reading.note(note));
        self.dotted.filter(|_| self.plain && !self.pattern).map_or(Ok(()), Err)
    }
}

pub(super) fn truth(field: &[u8]) -> Option<bool> {
    [&b"false"[..], b"true"].iter().position(|word| word.eq_ignore_ascii_case(field)).map(|index| index == 1)
}

/// The number in `np.int64(3)` or `'3'`, or GAP's bit.
fn unwrapped(field: &[u8]) -> &[u8] {
    match field {
        [b'\'', inside @ .., b'\''] | [b'"', inside @ .., b'"'] => inside,
        [b'n', b'p', b'.', call @ .., b')'] => memchr::memchr(b'(', call).map_or(field, |open| &call[open + 1..]),
        b"0*Z(2)" => b"0",
        b"Z(2)^0" | b"Z(2)" => b"1",
        _ => field,
    }
}
