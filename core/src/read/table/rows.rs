//! The text of a table as rows of fields. Comments and empty rows are passed over.

use super::cell::{Cell, Numerals, classify, is_spreadsheet_error};
use super::separator::Separator;
use crate::Result;
use crate::context::Context;
use crate::memory::Table;
use crate::read::cursor::{line_breaks, split_line};
use crate::read::literals::group_length;
use crate::read::text::{Quoted, after, is_remark, trim};

/// A position in the text. Cloning it is how a row is read twice.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    rest: &'a [u8],
    /// The number of the line that `rest` starts on.
    line: u64,
    pub separator: Separator,
    pub numerals: Numerals,
    /// How many columns at the left are empty throughout.
    margin: usize,
    /// How many columns are read, after the margin.
    pub columns: usize,
    /// The line of the last comment that could be a row whose first name starts with its marker.
    pub tight_comment: Option<u64>,
}

pub(super) struct Row<'a> {
    /// Trimmed, without quotes, and without the empty ones at the end. There is at least one.
    pub fields: Table<&'a [u8]>,
    /// Its first line, trimmed.
    pub text: &'a [u8],
    pub line: u64,
    /// The number of fields, with the empty ones at the end.
    pub span: usize,
    /// Whether it starts with a blank or a quote, as a header does that leaves room for labels.
    pub set_off: bool,
    /// Whether an empty line or a comment comes before it.
    pub after_gap: bool,
    pub numerals: Numerals,
}

impl<'a> Row<'a> {
    pub(super) fn new(cx: &Context) -> Self {
        let (fields, numerals) = (Table::new(&cx.budget), Numerals::All);
        Self { fields, text: b"", line: 0, span: 0, set_off: false, after_gap: false, numerals }
    }

    /// A field, which is empty if the row is shorter.
    pub(super) fn get(&self, column: usize) -> &'a [u8] {
        self.fields.get(column).copied().unwrap_or_default()
    }

    #[inline]
    pub(super) fn kind(&self, column: usize) -> Cell {
        self.numerals.classify(self.get(column))
    }

    pub(super) fn kinds(&self) -> impl Iterator<Item = Cell> {
        self.fields.iter().map(|field| self.numerals.classify(field))
    }

    pub(super) fn width(&self) -> usize {
        self.fields.len()
    }
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a [u8], separator: Separator) -> Self {
        let numerals = Numerals::All;
        Self { rest: text, line: 1, separator, numerals, margin: 0, columns: usize::MAX, tight_comment: None }
    }

    /// The same rows, without the columns at the left that are empty throughout.
    pub(super) fn without_margin(self, cx: &mut Context) -> Result<Self> {
        let margin = if self.separator == Separator::Blanks { 0 } else { self.clone().least_margin(cx)? };
        Ok(Self { margin, ..self })
    }

    fn least_margin(mut self, cx: &mut Context) -> Result<usize> {
        let mut row = Row::new(cx);
        // Of rows with several cells, and of all. A title may stand further left than its table.
        let (mut least, mut least_of_all) = (None, usize::MAX);
        while least != Some(0) && self.next(&mut row, cx)? {
            let margin = row.fields.iter().take_while(|field| field.is_empty()).count();
            least_of_all = least_of_all.min(margin);
            if row.width() > margin + 1 {
                least = Some(least.map_or(margin, |least: usize| least.min(margin)));
            }
        }
        Ok(least.unwrap_or(least_of_all))
    }

    /// Whether these bytes occur anywhere further on: a quick test to make before looking through the rows.
    pub(super) fn may_contain(&self, bytes: &[u8]) -> bool {
        memchr::memmem::find(self.rest, bytes).is_some()
    }

    pub(super) fn next(&mut self, row: &mut Row<'a>, cx: &mut Context) -> Result<bool> {
        (row.after_gap, row.numerals) = (false, self.numerals);
        while !self.rest.is_empty() {
            let (line, rest) = split_line(self.rest);
            cx.tick(20 + 3 * line.len() as u64)?;
            let text = trim(line);
            row.fields.clear();
            (row.text, row.line) = (text, self.line);
            if self.is_comment(text) {
                self.rest = rest;
            } else {
                let line = line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(line);
                row.set_off = matches!(line, [b' ' | b'\t' | b'"', ..]);
                match self.separator {
                    Separator::Blanks => split_at_blanks(text, &mut row.fields).map(|()| self.rest = rest),
                    Separator::Byte(byte) => self.split_at(byte, line, rest, &mut row.fields),
                }
                .map_err(|error| error.at_line(row.line))?;
            }
            self.line += 1;
            self.drop_margin(row);
            row.fields.truncate(self.columns);
            row.span = row.width();
            while row.fields.last().is_some_and(|field| field.is_empty()) {
                row.fields.pop();
            }
            if row.width() > 0 {
                return Ok(true);
            }
            row.after_gap = true;
        }
        Ok(false)
    }

    #[inline]
    fn is_comment(&mut self, text: &[u8]) -> bool {
        match text {
            // The corner of a header, and the value of a formula that failed.
            [b'#', b',' | b';', ..] => false,
            [b'#', ..] if is_spreadsheet_error(text) => false,
            [b'#' | b'%', next, ..] => {
                if !b" \t#%".contains(next) {
                    self.tight_comment = Some(self.line);
                }
                true
            }
            // A spreadsheet puts quotes around a comment that holds its separator.
            [b'"', b'#' | b'%', b' ', ..] => true,
            [b's', ..] => text.len() <= 5 && after(text, "sep=").is_some(),
            _ => is_remark(text),
        }
    }

    #[inline]
    fn drop_margin(&self, row: &mut Row) {
        let margin = row.fields.iter().take(self.margin).take_while(|field| field.is_empty()).count();
        if margin > 0 {
            row.fields.rotate_left(margin);
            row.fields.truncate(row.width() - margin);
        }
    }

    /// Splits `line`, which `rest` follows. A quoted field may run on into later lines.
    fn split_at(
        &mut self,
        byte: u8,
        mut line: &'a [u8],
        mut rest: &'a [u8],
        fields: &mut Table<&'a [u8]>,
    ) -> Result<()> {
        // The line ends this far into `self.rest`.
        let mut end = split_line_end(self.rest, rest);
        loop {
            line = &line[line.iter().take_while(|&&next| next == b' ').count()..];
            let length = if let [b'"', ..] = line {
                let inside = &self.rest[end - line.len() + 1..];
                let close = closing_quote(inside).ok_or_else(|| unclosed(line))?;
                fields.push(trim(&inside[..close]))?;
                if close < line.len() - 1 {
                    line = &line[close + 2..];
                } else {
                    self.line += line_breaks(&inside[..close]);
                    (line, rest) = split_line(&inside[close + 1..]);
                    end = self.rest.len() - inside.len() + close + 1 + line.len();
                }
                let length = line.iter().position(|&next| next == byte).unwrap_or(line.len());
                if !matches!(trim(&line[..length]), [] | [b'#', ..] | b";") {
                    let shown = Quoted(&line[..length]);
                    return Err(error!(Input, "{shown} follows a closing quote; put the whole field in quotes"));
                }
                length
            } else {
                let group = if matches!(line, [b'(' | b'{', ..]) && byte == b',' { group_length(line) } else { 0 };
                let length = line[group..].iter().position(|&next| next == byte).map_or(line.len(), |at| group + at);
                if let Some(number) = number_before_comment(&line[..length]) {
                    fields.push(number)?;
                    break;
                }
                let field = trim(&line[..length]);
                fields.push(if length == line.len() { field.strip_suffix(b";").map_or(field, trim) } else { field })?;
                length
            };
            let Some(next) = line.get(length + 1..) else { break };
            line = next;
        }
        self.rest = rest;
        Ok(())
    }
}

/// Where the first line of `text` ends, given what follows its line break.
fn split_line_end(text: &[u8], rest: &[u8]) -> usize {
    let line = &text[..text.len() - rest.len()];
    line.len() - line.iter().rev().take_while(|byte| matches!(byte, b'\n' | b'\r')).count()
}

fn split_at_blanks<'a>(line: &'a [u8], fields: &mut Table<&'a [u8]>) -> Result<()> {
    // MATLAB ends a row with a semicolon, and a spreadsheet may add empty columns.
    let mut line = &line[..line.len() - line.iter().rev().take_while(|byte| matches!(byte, b';' | b',')).count()];
    loop {
        line = line.trim_ascii_start();
        let (field, length) = match line {
            [b'#', ..] if is_spreadsheet_error(line) => (line, line.len()),
            [] | [b'#' | b'%', ..] => return Ok(()),
            [b'"', inside @ ..] => {
                let close = closing_quote(inside).ok_or_else(|| unclosed(line))?;
                (&inside[..close], close + 2)
            }
            _ => {
                let mut length = line.iter().position(|&byte| byte <= b'(' || byte == b'{').unwrap_or(line.len());
                while let Some(byte) = line.get(length).filter(|byte| !byte.is_ascii_whitespace()) {
                    length += if matches!(byte, b'(' | b'{') { group_length(&line[length..]) } else { 1 };
                }
                (&line[..length], length)
            }
        };
        fields.push(trim(field))?;
        line = &line[length..];
    }
}

/// The first quote that is not doubled.
pub(super) fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr(b'"', &text[at..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

#[cold]
fn unclosed(field: &[u8]) -> crate::Error {
    error!(Input, "the quote that opens {} is never closed; close it or remove it", Quoted(field))
}

#[inline]
fn number_before_comment(field: &[u8]) -> Option<&[u8]> {
    let marker = field.iter().position(|&byte| byte == b'#')?;
    Some(trim(&field[..marker])).filter(|number| field[..marker].ends_with(b" ") && classify(number) == Cell::Number)
}
