//! Harwell-Boeing and Rutherford-Boeing: a title, a line that counts the lines of each part, the type and the sizes,
//! and the Fortran format of each part. Then come the start of each column, the row of each entry, and its value, all
//! counted from 1. Right-hand sides add a fifth line to the header, and a last part that is not read.

use alloc::vec::Vec;

use super::cursor::Cursor;
use super::job::Job;
use super::lines::Line;
use super::market::Symmetry;
use super::number::{complex_matrix, index, natural, stated, unsigned};
use super::records::Records;
use super::text::{Quoted, check_length, first_words, is_remark, trim, words};
use super::values::Values;
use crate::context::Context;
use crate::memory::Table;
use crate::{Error, Graph, Matrix, Remedy, Result};

/// Whether the line has the type and the sizes, below one of numbers.
pub(super) fn is_mark(line: &[u8], previous: &[u8]) -> bool {
    let ([kind, rows, columns, entries], count) = first_words(line);
    let is_type = |kind: &[u8]| {
        kind.len() == 3 && kind.iter().zip([&b"rcpiq"[..], b"suhzr", b"ae"]).all(|(k, all)| all.contains(&(k | 32)))
    };
    let counted =
        previous.first().is_some_and(u8::is_ascii_digit) && words(previous).all(|word| unsigned(word).is_some());
    // A labelled row of a matrix is not set out in columns of 14.
    let sized = count <= 5 && [rows, columns, entries].iter().all(|size| unsigned(size).is_some()) && line.len() >= 56;
    is_type(kind) && sized && counted
}

pub(super) fn read(text: &mut Cursor, job: &mut Job, cx: &mut Context) -> Result<Matrix> {
    read_parts(text, job, cx).map_err(|error| error.or_at_line(text.line - 1))
}

fn read_parts(text: &mut Cursor, job: &mut Job, cx: &mut Context) -> Result<Matrix> {
    // A title may itself look like a comment, but then the counts follow it.
    let counts = |line: Line| !line.text.is_empty() && words(line.text).all(|word| unsigned(word).is_some());
    while text.clone().next().is_some_and(|line| is_remark(line.text)) && !text.clone().nth(1).is_some_and(counts) {
        text.next();
    }
    let mut header = || text.next().map(|line| line.text).ok_or_else(cut_short);
    let [.., right_hand_lines] = first_words::<5>(header().and_then(|_title| header())?).0;
    let [kind, rows, columns, entries] = first_words(header()?).0;
    let (parts, symmetry) = read_type(kind, job)?;
    let rows = stated(rows, "rows", Graph::MAX_VERTICES)?;
    let columns = stated(columns, "columns", Graph::MAX_VERTICES - rows)?;
    let entries = stated(entries, "entries", Graph::MAX_EDGES)?;
    symmetry.check_shape(rows, columns)?;
    let mut formats = header()?.split_inclusive(|&byte| byte == b')').filter(|format| format.contains(&b'('));
    let mut part = |count| Part::new(formats.next().unwrap_or_default(), count);
    let (mut starts, mut indices) = (part(columns + 1)?, part(entries)?);
    let mut stored = if parts == 0 { None } else { Some(part(parts * entries)?) };
    let has_right_hand_sides = unsigned(right_hand_lines).is_some_and(|lines| lines > 0);
    if has_right_hand_sides {
        header()?;
    }

    let mut ends = Table::new(&cx.budget);
    for column in 0..=columns {
        let (start, least) = (natural(starts.next(text, cx)?, "the start of a column")?, *ends.last().unwrap_or(&1));
        if start < least || column == 0 && start != 1 || column == columns && start != entries as u64 + 1 {
            return Err(error!(Input, "the starts of the columns must rise from 1 to {}; correct them", entries + 1));
        }
        ends.push(start)?;
    }
    let mut places = Table::new(&cx.budget);
    for (column, range) in (0..).zip(ends.windows(2)) {
        for _ in range[0]..range[1] {
            places.push((index(indices.next(text, cx)?, "a row", rows)?, column))?;
        }
    }
    let (mut records, mut values) = (Records::new(symmetry == Symmetry::General, &cx.budget), Values::new(job));
    for &(row, column) in places.iter() {
        let mut value = i64::from(parts == 0);
        if let Some(stored) = &mut stored {
            // A complex number is read only as a pattern, in which each part is 0 or 1.
            for _ in 0..parts {
                value |= stored.value(text, &mut values, cx)?;
            }
        }
        symmetry.check_entry(row, column, value, &values)?;
        records.push(row, column, value, text.line - 1)?;
    }
    if let Some(line) = text.next_data().filter(|_| !has_right_hand_sides) {
        return Err(error!(Input, "the matrix has ended, but the file goes on; give each its own").at_line(line.number));
    }
    if let Some(question) = stored.and_then(|part| part.implied).filter(|_| !job.options.pattern) {
        job.doubt(question, "Fortran does, with those decimals");
    }
    values.finish(job)?;
    symmetry.matrix(records, (rows, columns), job, cx)
}

fn cut_short() -> Error {
    error!(Input, "the file is cut short, or its header states too much")
}

/// How many numbers a value has, and the symmetry.
fn read_type(kind: &[u8], job: &Job) -> Result<(usize, Symmetry)> {
    let (shown, pattern) = (Quoted(kind), job.options.pattern);
    let [field, symmetry, assembly] = <[u8; 3]>::try_from(kind).unwrap_or_default().map(|letter| letter | 32);
    let parts = match (field, assembly) {
        (_, b'e') => return Err(error!(Input, "the type {shown} is a sum of elements; assemble the matrix first")),
        (b'c', b'a') if !pattern => return Err(complex_matrix()),
        (b'q', b'a') if !pattern => {
            return Err(error!(Input, "the values are in another file; pass {} to read each as 1"; Remedy::Pattern));
        }
        (b'p', b'a') if symmetry == b'z' && !pattern => {
            return Err(error!(Input, "a skew pattern has no signs; pass {} to read each as 1"; Remedy::Pattern));
        }
        (b'p' | b'q', b'a') => Some(0),
        (b'r' | b'i', b'a') => Some(1),
        (b'c', b'a') => Some(2),
        _ => None,
    };
    let symmetry = match symmetry {
        b'u' | b'r' => Some(Symmetry::General),
        b's' | b'h' => Some(Symmetry::Symmetric),
        b'z' => Some(Symmetry::Skew),
        _ => None,
    };
    parts.zip(symmetry).ok_or_else(|| error!(Input, "{shown} is no type of matrix, such as RUA or psa"))
}

/// The fields of one part of the file, in a format such as `(16I5)` or `(1P,4E20.12)`.
struct Part<'a> {
    to_a_line: usize,
    width: usize,
    /// The power of ten that multiplied a value without an exponent, and the digits after an implied point.
    scale: i64,
    decimals: u64,
    /// The question about the first value with such a point, which programs in other languages do not supply.
    implied: Option<Error>,
    /// The fields that are left, in all and on the line.
    left: usize,
    on_line: usize,
    line: &'a [u8],
    /// Blanks set the line's fields apart. Some writers do not keep to the widths that they state.
    spaced: bool,
    /// The line does keep to them.
    aligned: bool,
}

impl<'a> Part<'a> {
    fn new(format: &[u8], left: usize) -> Result<Self> {
        let refusal = || error!(Input, "{} is not a format like (16I5) or (1P,4E20.12)", Quoted(trim(format)));
        let mut rest = format.iter().filter(|byte| !b" \t".contains(byte)).map(u8::to_ascii_uppercase).peekable();
        // Each number, and the letter or sign after it.
        let mut next = || {
            let digits = core::iter::from_fn(|| rest.next_if(u8::is_ascii_digit));
            (digits.fold(0, |number, digit| (number * 10 + u64::from(digit - b'0')).min(1 << 20)), rest.next())
        };
        let (mut repeats, mut sign, mut scale, mut padding) = (1, 1, 0, 0);
        let (count, letter) = loop {
            match next() {
                (count, Some(b'(')) => repeats = (repeats * count.max(1)).min(1 << 20),
                (0, Some(b'-')) => sign = -1,
                (power, Some(b'P')) => scale = sign * power as i64,
                (blanks, Some(b'X')) if repeats > 1 => padding = blanks.max(1),
                (0, Some(b',' | b')')) => {}
                (count, Some(letter @ (b'I' | b'E' | b'D' | b'F' | b'G'))) => break (count.max(1), letter),
                _ => return Err(refusal()),
            }
        };
        let (width, after) = Some(next()).filter(|&after| after != (0, Some(b'S'))).unwrap_or_else(&mut next);
        let decimals = if after == Some(b'.') { next().0 } else { 0 };
        if !matches!(after, Some(b'.' | b')')) || padding > 0 && count > 1 {
            return Err(refusal());
        }
        let (to_a_line, width) = ((repeats * count).min(1 << 20) as usize, (width + padding) as usize);
        let (scale, decimals) = if letter == b'I' { (0, 0) } else { (scale, decimals) };
        Ok(Self {
            to_a_line,
            width,
            scale,
            decimals,
            implied: None,
            left,
            on_line: 0,
            line: b"",
            spaced: false,
            aligned: false,
        })
    }

    fn next(&mut self, text: &mut Cursor<'a>, cx: &mut Context) -> Result<&'a [u8]> {
        if self.on_line == 0 {
            let before = text.rest.len();
            self.line = text.untrimmed().ok_or_else(cut_short)?.text;
            cx.tick(100 + 10 * self.line.len() as u64)?;
            let found = words(self.line).count();
            self.on_line = if self.width == 0 { found.max(1) } else { self.to_a_line }.min(self.left);
            self.spaced = found == self.on_line || self.width == 0;
            self.aligned = self.line.trim_ascii_end().len() == self.width.saturating_mul(self.on_line);
            // SciPy writes each field one short of its width.
            let full = [self.width, self.width.saturating_sub(1)]
                .map(|width| width.saturating_mul(self.on_line))
                .contains(&before);
            if self.line.len() == before && !full && !self.line.ends_with(b" ") {
                return Err(error!(
                    Input,
                    "the last line is short and has no line break; add one, unless it is cut short"
                ));
            }
        }
        let length = match self.spaced {
            true => {
                self.line = self.line.trim_ascii_start();
                words(self.line).next().map_or(0, <[u8]>::len)
            }
            false => self.width,
        };
        // Fields are set to the right, so a short one has lost digits.
        let (field, rest) = self.line.split_at_checked(length).ok_or_else(cut_short)?;
        (self.line, self.on_line, self.left) = (rest, self.on_line - 1, self.left - 1);
        Ok(field.trim_ascii())
    }

    /// Fortran may leave out the point or the letter of an exponent, or put a blank for its sign.
    fn value(&mut self, text: &mut Cursor<'a>, values: &mut Values, cx: &mut Context) -> Result<i64> {
        let field = self.next(text, cx)?;
        check_length(field)?;
        let exponent = (1..field.len()).find(|&at| b"eEdD+-".contains(&field[at]));
        let (digits, exponent) = field.split_at(exponent.unwrap_or(field.len()));
        let line = text.line - 1;
        let mut token = Vec::from(digits);
        match exponent {
            [] if self.scale != 0 => token.extend(alloc::format!("e{}", -self.scale).bytes()),
            [b'+' | b'-', ..] => token.extend(b"e".iter().chain(exponent)),
            _ => token.extend(exponent.iter().filter(|&&byte| byte != b' ')),
        }
        if self.decimals > 0 && !digits.contains(&b'.') && digits.iter().any(|digit| (b'1'..=b'9').contains(digit)) {
            let (shown, decimals) = (Quoted(field), self.decimals as usize);
            let question =
                || error!(Input, "{shown} has no point, but its format implies {decimals} decimals; write one");
            if !self.aligned || decimals > self.width {
                return Err(question());
            }
            self.implied.get_or_insert_with(|| question().at_line(line));
            let start = usize::from(matches!(digits[0], b'+' | b'-'));
            let zeros = decimals.saturating_sub(digits.len() - start);
            token.splice(start..start, core::iter::repeat_n(b'0', zeros));
            token.insert(digits.len() + zeros - decimals, b'.');
        }
        values.number(&token, line, cx)
    }
}
