//! Matrix Market: a banner, a line of sizes, then `ROW COLUMN VALUE` counted from 1, or every value column by column.
//! A symmetric file stores the lower triangle, and a skew-symmetric one leaves out the diagonal too.

use super::lines::AnyLines;
use super::number::{index, stated, value};
use super::options::inapplicable;
use super::records::{Records, miscount};
use super::text::{Quoted, after, first_words, is_one_of, is_remark, words};
use super::{Format, Options, Reading};
use crate::{Graph, Matrix, Remedy, Result, Setting};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Banner {
    array: bool,
    /// The numbers in a value: none in a pattern, two if it is complex.
    parts: usize,
    symmetry: Symmetry,
}

struct Size {
    rows: usize,
    columns: usize,
    entries: u64,
    line: u64,
}

/// The rest of a banner line. Some collections write it with a single percent sign.
pub(super) fn banner(line: &[u8]) -> Option<&[u8]> {
    let single = || after(line, "%MatrixMarket").filter(|rest| after(rest.trim_ascii(), "matrix ").is_some());
    let spaced = || after(line, "%% MatrixMarket").filter(|rest| after(rest.trim_ascii(), "matrix ").is_some());
    after(line, "%%MatrixMarket").or_else(single).or_else(spaced)
}

pub(super) fn read(lines: &mut AnyLines, options: &Options, reading: &mut Reading) -> Result<Matrix> {
    let banner = loop {
        let line = lines.next()?;
        if let Some((rest, number)) = line.and_then(|line| Some((banner(line.text)?, line.number))) {
            (reading.format, reading.line) = (Format::MatrixMarket, number);
            break Banner::parse(rest, options).map_err(|error| error.at_line(number))?;
        }
        if line.is_none_or(|line| !is_remark(line.text)) {
            let example = "%%MatrixMarket matrix coordinate integer general";
            let error = error!(Input, "the Matrix Market banner is missing; start with a line such as \"{example}\"");
            return Err(error.at_line(line.map_or(1, |line| line.number)));
        }
    };
    let size = loop {
        match lines.next()? {
            Some(line) if is_remark(line.text) => {}
            Some(line) => break banner.size(line.text, line.number).map_err(|error| error.at_line(line.number))?,
            None => {
                return Err(error!(Input, "the file is cut short: no sizes follow the banner").at_line(reading.line));
            }
        }
    };
    let mut records = Records::new(banner.symmetry == Symmetry::General, lines.budget());
    let mut place = (banner.top(0), 0);
    while let Some(line) = lines.next()? {
        if is_remark(line.text) {
            if self::banner(line.text).is_some() {
                return Err(error!(Input, "a second matrix starts here; give each its own file").at_line(line.number));
            }
            continue;
        }
        let (row, column, value) =
            banner.entry(line.text, &size, place, options.pattern).map_err(|error| error.at_line(line.number))?;
        records.push(row, column, value, line.number)?;
        place = if place.0 as usize + 1 < size.rows {
            (place.0 + 1, place.1)
        } else {
            (banner.top(place.1 + 1), place.1 + 1)
        };
    }
    if records.listed() as u64 != size.entries {
        return Err(miscount("entries", size.entries, records.listed() as u64, size.line));
    }
    let negated = banner.symmetry == Symmetry::Skew && !options.pattern;
    // Repeats are compared by their value below the diagonal.
    let negate_upper = |records: &mut Records| {
        records
            .edges()
            .iter_mut()
            .filter(|edge| negated && edge.u < edge.v)
            .for_each(|edge| edge.weight = -edge.weight);
    };
    if !banner.array {
        negate_upper(&mut records);
        lines.watched(|cx| records.settle(options.repeats, reading, cx))?;
        negate_upper(&mut records);
    }
    let mirror = (banner.symmetry != Symmetry::General).then_some(if negated { -1 } else { 1 });
    lines.watched(|cx| records.into_matrix((size.rows, size.columns), mirror, cx))
}

impl Banner {
    fn parse(text: &[u8], options: &Options) -> Result<Self> {
        let mut words = words(text);
        let mut choose = |what: &str, choices: &[&str]| {
            let word = words.next().unwrap_or_default();
            choices.iter().position(|spellings| is_one_of(word, spellings)).ok_or_else(|| {
                let known = choices.join(" ").replace(' ', ", ");
                error!(Input, "the banner gives {} as the {what}; expected one of: {known}", Quoted(word))
            })
        };
        choose("object", &["matrix"])?;
        let array = choose("format", &["coordinate", "array"])? == 1;
        let parts = choose("field", &["pattern", "integer unsigned-integer real double", "complex"])?;
        let symmetry = choose("symmetry", &["general", "symmetric hermitian", "skew-symmetric"])?;
        let symmetry = [Symmetry::General, Symmetry::Symmetric, Symmetry::Skew][symmetry];
        if parts == 0 && (array || symmetry == Symmetry::Skew) {
            return Err(error!(Input, "a pattern can be neither an array nor skew-symmetric; correct the banner"));
        }
        if parts == 2 && !options.pattern {
            return Err(error!(Input, "the matrix is complex; pass {} to read every nonzero as 1"; Remedy::Pattern));
        }
        if array && options.repeats.is_some() {
            return Err(inapplicable(Setting::Repeats, "an array, which has none"));
        }
        Ok(Self { array, parts, symmetry })
    }

    fn size(&self, text: &[u8], line: u64) -> Result<Size> {
        let ([rows, columns, entries], count) = first_words(text);
        if count != 3 - usize::from(self.array) {
            let form = if self.array { "ROWS COLUMNS" } else { "ROWS COLUMNS ENTRIES" };
            return Err(error!(Input, "expected the sizes as \"{form}\", but found {}", Quoted(text)));
        }
        let rows = stated(rows, "rows", Graph::MAX_VERTICES)?;
        let columns = stated(columns, "columns", Graph::MAX_VERTICES - rows)?;
        if self.symmetry != Symmetry::General && rows != columns {
            return Err(error!(Input, "a {rows} x {columns} matrix cannot be symmetric; make the banner say general"));
        }
        // Below 2^60.
        let cells = rows as u64 * columns as u64;
        let entries = match self.symmetry {
            _ if !self.array => stated(entries, "entries", Graph::MAX_EDGES)? as u64,
            Symmetry::General => cells,
            Symmetry::Symmetric => (cells + rows as u64) / 2,
            Symmetry::Skew => (cells - rows as u64) / 2,
        };
        if entries > Graph::MAX_EDGES as u64 {
            return Err(error!(Limit, "the header states {entries} entries, over the limit of {}", Graph::MAX_EDGES));
        }
        Ok(Size { rows, columns, entries, line })
    }

    /// The first row that an array stores of a column.
    fn top(&self, column: u32) -> u32 {
        match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric => column,
            Symmetry::Skew => column + 1,
        }
    }

    /// The row, column and value on a line. `place` is where an array has got to.
    #[inline]
    fn entry(&self, text: &[u8], size: &Size, place: (u32, u32), pattern: bool) -> Result<(u32, u32, i64)> {
        let (fields, count) = first_words::<4>(text);
        let indices = if self.array { 0 } else { 2 };
        if count != indices + self.parts {
            let form = ["ROW COLUMN", "ROW COLUMN VALUE", "ROW COLUMN REAL IMAGINARY"][self.parts];
            let form = if self.array { form.trim_start_matches("ROW COLUMN ") } else { form };
            return Err(error!(Input, "the banner calls for \"{form}\" on each line, but this is {}", Quoted(text)));
        }
        let (row, column) = match self.array {
            true => place,
            false => (index(fields[0], "a row", size.rows)?, index(fields[1], "a column", size.columns)?),
        };
        let value = match fields[indices..count] {
            [real] => value(real, pattern)?,
            [real, imaginary] => value(real, true)? | value(imaginary, true)?,
            _ => 1,
        };
        if self.symmetry == Symmetry::Skew && value != 0 && row == column {
            return Err(error!(Input, "a skew-symmetric matrix has a zero diagonal; correct the entry or the banner"));
        }
        if self.symmetry == Symmetry::Skew && value == i64::MIN {
            return Err(error!(Input, "the mirror image of {value} is outside 64 signed bits; use smaller values"));
        }
        Ok((row, column, value))
    }
}
