//! The entries or weights of one file as [codes](super::coding), with the checks that take more than one token.

use super::coding::Coding;
use super::exact;
use super::job::Job;
use super::lines::Watch;
use super::number::{self, Decimal, Number, Quotient, unsigned};
use super::punctuation::{Punctuation, unclear_comma};
use super::text::{MAX_TOKEN, Quoted, check_length};
use crate::context::Context;
use crate::{Error, Rational, Result};

/// A display that shows so many decimals, or so many digits in all, may have run out of room: the fewest that Octave,
/// MATLAB, PyTorch, Mathematica, Julia, pandas, R and NumPy show by default.
const DISPLAYED: (usize, usize) = (4, 6);
/// No display has so many digits unless it was asked for all.
const FULL_DIGITS: usize = 15;
/// The bits of long values that a stream takes between polls, which is about a millisecond of work.
const UNPOLLED_BITS: u64 = 1 << 18;

pub(super) struct Values {
    pub pattern: bool,
    /// The file is like what a program shows on a screen.
    pub is_display: bool,
    /// Only what release 0.1.0 read is a value: a 64-bit integer, or in a pattern any decimal.
    pub is_plain: bool,
    pub punctuation: Punctuation,
    /// It becomes the item's when the values are finished, so an attempt that is given up leaves nothing behind.
    pub coding: Coding,
    /// The note on the first whole value that may have been rounded.
    rounded: Option<Error>,
    /// The note on the first decimal that fills a display, and the most digits of any.
    displayed: Option<Error>,
    digits: usize,
    unpolled: u64,
}

impl Values {
    pub(super) fn new(job: &Job) -> Self {
        Self {
            pattern: job.options.pattern,
            is_display: false,
            is_plain: false,
            punctuation: Punctuation::default(),
            coding: Coding::new(job.coding.is_rational),
            rounded: None,
            displayed: None,
            digits: 0,
            unpolled: 0,
        }
    }

    /// A value where the format has nothing but numbers.
    #[inline]
    pub(super) fn number(&mut self, token: &[u8], line: u64, cx: &mut Context) -> Result<i64> {
        self.short(token, line).map_or_else(|| self.other(token, line, cx), Ok)
    }

    /// The same in a stream, which has no context from line to line.
    #[inline]
    pub(super) fn streamed(&mut self, token: &[u8], line: u64, watch: &mut Watch) -> Result<i64> {
        if let Some(value) = self.short(token, line) {
            return Ok(value);
        }
        let code = watch.run(|cx| self.other(token, line, cx))?;
        self.unpolled += self.coding.palette().get(code).map_or(0, Rational::bits);
        if self.unpolled > UNPOLLED_BITS {
            self.unpolled = 0;
            watch.poll()?;
        }
        Ok(code)
    }

    /// The value of a token that takes no long arithmetic.
    #[inline]
    fn short(&mut self, token: &[u8], line: u64) -> Option<i64> {
        match number::number(token).filter(|_| token.len() <= MAX_TOKEN)? {
            number if self.pattern => Some((number != Number::Whole(0)).into()),
            Number::Whole(value) if self.coding.is_literal(value) => {
                if (value % 10 == 0 && value != 0 || value.unsigned_abs() > 1 << 53) && self.rounded.is_none() {
                    self.check_rounding(token, Some(value), line);
                }
                Some(value)
            }
            _ => None,
        }
    }

    fn other(&mut self, token: &[u8], line: u64, cx: &mut Context) -> Result<i64> {
        self.long(token, line, cx).map_err(|error| error.in_line(line))
    }

    fn long(&mut self, token: &[u8], line: u64, cx: &mut Context) -> Result<i64> {
        if !self.coding.is_rational {
            check_length(token)?;
        }
        if self.is_plain && !matches!(number::number(token), Some(Number::Whole(_))) {
            return Err(number::refusal(token, number::number(token)));
        }
        if self.pattern {
            return number::is_nonzero(token).map(i64::from);
        }
        if !self.coding.is_rational && Quotient::split(token).is_none() {
            return Err(number::refusal(token, number::number(token)));
        }
        let value = exact::rational(token, cx)?.ok_or_else(|| number::refusal(token, None))?;
        if !self.coding.is_rational {
            let number = if value.is_integer() { Number::Huge } else { Number::Fraction };
            return value.to_i64().ok_or_else(|| number::refusal(token, Some(number)));
        }
        if !value.is_integer() {
            self.check_display(token, line);
        } else if self.rounded.is_none() {
            self.check_rounding(token, value.to_i64(), line);
        }
        self.coding.code(value, cx)
    }

    /// Digits are missing if the exponent supplies them. Past 2^53 they may be wrong if they come from a double.
    /// `short` is the value, which is whole, if it has 64 bits.
    fn check_rounding(&mut self, token: &[u8], short: Option<i64>, line: u64) {
        let floating = unsigned(token).is_none() && token.iter().any(|byte| b".eEdD^".contains(byte));
        let is_large = short.is_none_or(|value| value.unsigned_abs() > 1 << 53);
        if floating && Decimal::parse(token).is_some_and(|read| is_large || read.is_padded()) {
            let value: &dyn core::fmt::Display = short.as_ref().map_or(&"typed", |value| value);
            let note = error!(Input, "{} is read as {value}, but may have been rounded in writing", Quoted(token));
            self.rounded = Some(note.at_line(line));
        }
    }

    fn check_display(&mut self, token: &[u8], line: u64) {
        let Some(decimal) = Decimal::parse(token).filter(|_| self.is_display) else { return };
        let digits = decimal.significant().1;
        self.digits = self.digits.max(digits);
        if (decimal.decimals() >= DISPLAYED.0 || digits >= DISPLAYED.1) && self.displayed.is_none() {
            let note = error!(Input, "{} is read as typed, but may have been rounded for display", Quoted(token));
            self.displayed = Some(note.at_line(line));
        }
    }

    /// A value as a programming language prints it, where a point can only mark decimals.
    #[inline]
    pub(super) fn literal(&mut self, field: &[u8], line: u64, cx: &mut Context) -> Result<i64> {
        match field {
            [b'1'..=b'9' | b'-', ..] | [b'0'] => self.number(field, line, cx),
            _ => truth(field).map_or_else(|| self.number(unwrapped(field), line, cx), |truth| Ok(truth.into())),
        }
    }

    /// A value in a table, which a spreadsheet may have written.
    #[inline]
    pub(super) fn cell(&mut self, field: &[u8], line: u64, cx: &mut Context) -> Result<i64> {
        // As decimals or as thousands, it is not 0.
        let takes_comma = || if self.pattern { self.punctuation.has_separator() } else { self.coding.is_rational };
        if let Some(at) = unclear_comma(field).filter(|_| !self.is_plain && takes_comma()) {
            check_length(field).map_err(|error| error.at_line(line))?;
            if !self.pattern {
                self.punctuation.add_unclear(field, line);
            }
            return self.number(&[&field[..at], &field[at + 1..]].join(&b'.'), line, cx);
        }
        let value = self.literal(field, line, cx)?;
        if !self.pattern {
            self.punctuation.add(unwrapped(field), value == 0, line)?;
        }
        Ok(value)
    }

    pub(super) fn finish(self, job: &mut Job) -> Result<()> {
        let displayed = self.displayed.filter(|_| self.digits < FULL_DIGITS);
        self.rounded.or(displayed).into_iter().for_each(|note| job.reading.note(note));
        job.coding = self.coding;
        self.punctuation.finish(job)
    }
}

pub(super) fn truth(field: &[u8]) -> Option<bool> {
    [&b"false"[..], b"true"].iter().position(|word| word.eq_ignore_ascii_case(field)).map(|index| index == 1)
}

/// The number in `np.int64(3)`, `Decimal('0.1')` or `'3'`, or GAP's bit.
#[inline]
fn unwrapped(field: &[u8]) -> &[u8] {
    match field {
        [b'1'..=b'9', ..] | [_] => field,
        [b'\'', inside @ .., b'\''] | [b'"', inside @ .., b'"'] => inside,
        [b'n', b'p', b'.', call @ .., b')'] => memchr::memchr(b'(', call).map_or(field, |open| &call[open + 1..]),
        b"0*Z(2)" => b"0",
        b"Z(2)^0" | b"Z(2)" => b"1",
        _ => match field.strip_prefix(b"Decimal(") {
            Some([b'\'', inside @ .., b'\'', b')'] | [b'"', inside @ .., b'"', b')']) => inside,
            _ => field,
        },
    }
}
