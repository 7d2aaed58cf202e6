//! Matrix Market: a banner, a line of sizes, then `ROW COLUMN VALUE` counted from 1, or every value column by column.
//! A symmetric file stores the lower triangle, and a skew-symmetric one leaves out the diagonal too. Without a banner,
//! the first two lines show the layout.

use super::cursor::Cursor;
use super::job::{Fit, Job};
use super::lines::{AnyLines, Line, Watch};
use super::number::{complex_matrix, index, is_nonzero, stated, unsigned};
use super::options::inapplicable;
use super::records::{Records, check_entries, matrix_of_edges};
use super::table::Survey;
use super::text::{Quoted, after, first_words, is_one_of, is_remark, words};
use super::values::Values;
use super::{MatrixAs, Names, Options};
use crate::context::Context;
use crate::{Graph, Matrix, Remedy, Result, Setting};

/// Which entries of a matrix are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symmetry {
    General,
    Symmetric,
    Skew,
}

#[derive(Clone)]
struct Banner {
    array: bool,
    /// The numbers in a value: none in a pattern, two if it is complex.
    parts: usize,
    symmetry: Symmetry,
}

struct Size {
    rows: usize,
    columns: usize,
    entries: usize,
    line: u64,
}

/// The rest of a banner line. Some collections write it with a single percent sign.
pub(super) fn banner(line: &[u8]) -> Option<&[u8]> {
    let single = || after(line, "%MatrixMarket").filter(|rest| after(rest.trim_ascii(), "matrix ").is_some());
    let spaced = || after(line, "%% MatrixMarket").filter(|rest| after(rest.trim_ascii(), "matrix ").is_some());
    after(line, "%%MatrixMarket").or_else(single).or_else(spaced)
}

/// Without its banner: the first line gives the rows, the columns and the entries, and those fit.
pub(super) fn fit(text: &Cursor, table: &Survey, cx: &mut Context) -> Result<Fit> {
    let numbers = |line: Line| first_words::<3>(line.text).0.map(|word| unsigned(word).unwrap_or(0));
    let mut lines = text.data();
    let [rows, columns, entries] = lines.next().map(numbers).unwrap_or_default();
    if entries == 0 || entries != table.rows() as u64 - 1 || table.widest() > 3 {
        return Ok(Fit::No);
    }
    for [row, column, _] in lines.map(numbers) {
        cx.tick(50)?;
        if !(1..=rows).contains(&row) || !(1..=columns).contains(&column) {
            return Ok(Fit::No);
        }
    }
    Ok(Fit::Conceivable)
}

pub(super) fn read(lines: &mut AnyLines, job: &mut Job) -> Result<Matrix> {
    let mut values = Values::new(job);
    let Job { options, reading, .. } = job;
    let mut found = None;
    let (mut banner, size) = loop {
        let Some(line) = lines.next()? else {
            return Err(error!(Input, "the file is cut short: it has no line of sizes").at_line(reading.line));
        };
        let placed = |error: crate::Error| error.at_line(line.number);
        if let Some(rest) = self::banner(line.text).filter(|_| found.is_none()) {
            (found, reading.line) = (Some(Banner::parse(rest, options).map_err(placed)?), line.number);
        } else if !is_remark(line.text) {
            let array = first_words::<0>(line.text).1 == 2;
            let banner = found.clone().unwrap_or(Banner { array, parts: 1, symmetry: Symmetry::General });
            let missing = |error| error!(Input, "the Matrix Market banner is missing, and {}"; error);
            let size = banner
                .size(line.text, line.number)
                .map_err(|error| if found.is_none() { missing(error) } else { error });
            break (banner, size.map_err(placed)?);
        }
    };
    let mut records = Records::new(banner.symmetry == Symmetry::General, lines.budget());
    let mut place = (banner.top(0), 0);
    while let Some((line, mut watch)) = lines.next_watched()? {
        if is_remark(line.text) {
            if self::banner(line.text).is_some() {
                return Err(error!(Input, "a second matrix starts here; give each its own file").at_line(line.number));
            }
            continue;
        }
        if found.is_none() && records.listed() == 0 && !banner.array && first_words::<0>(line.text).1 == 2 {
            banner.parts = 0;
        }
        let (row, column, value) =
            banner.entry(line, &size, place, &mut values, &mut watch).map_err(|error| error.in_line(line.number))?;
        records.push(row, column, value, line.number)?;
        place = if place.0 as usize + 1 < size.rows {
            (place.0 + 1, place.1)
        } else {
            (banner.top(place.1 + 1), place.1 + 1)
        };
    }
    values.finish(job)?;
    let options = &job.options;
    // The places of an array rest on its size.
    if banner.array || options.header != Some(false) {
        check_entries(size.entries, records.listed(), size.line)?;
    }
    if banner.array {
        options.repeats.map_or(Ok(()), |_| Err(inapplicable(Setting::Repeats, "an array, which has none")))?;
        records.are_distinct();
    } else if found.is_none() && size.rows == size.columns {
        banner.symmetry = unstated_symmetry(&mut records, options).map_err(|error| error.at_line(size.line))?;
    }
    lines.watched(|cx| banner.symmetry.matrix(records, (size.rows, size.columns), job, cx))
}

/// A triangle may be all of a matrix, or half of a symmetric one.
fn unstated_symmetry(records: &mut Records, options: &Options) -> Result<Symmetry> {
    let edges = records.edges();
    let is_triangle = edges.iter().any(|edge| edge.u < edge.v) != edges.iter().any(|edge| edge.u > edge.v);
    match options.matrix_as {
        Some(MatrixAs::Adjacency) if is_triangle => Ok(Symmetry::Symmetric),
        None if is_triangle => Err(error!(
            Input,
            "there is no banner, and the entries lie in one triangle; pass {} if they are half of a symmetric \
             matrix, or {} if they are all";
            Remedy::MatrixAs(MatrixAs::Adjacency), Remedy::MatrixAs(MatrixAs::Biadjacency)
        )),
        _ => Ok(Symmetry::General),
    }
}

impl Symmetry {
    /// Refuses a shape that cannot have it.
    pub(super) fn check_shape(self, rows: usize, columns: usize) -> Result<()> {
        if self != Self::General && rows != columns {
            return Err(error!(Input, "a {rows} x {columns} matrix cannot be symmetric; correct the header"));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn check_entry(self, row: u32, column: u32, value: i64, values: &Values) -> Result<()> {
        if self == Self::Skew && value != 0 && row == column {
            return Err(error!(Input, "a skew-symmetric matrix has a zero diagonal; correct the entry or the header"));
        }
        if self == Self::Skew && value == i64::MIN && !values.coding.is_rational {
            return Err(error!(Input, "the mirror image of {value} is outside 64 signed bits; use smaller values"));
        }
        Ok(())
    }

    /// The matrix of stored entries that have passed [`Self::check_entry`].
    pub(super) fn matrix(
        self,
        mut stored: Records,
        shape: (usize, usize),
        job: &mut Job,
        cx: &mut Context,
    ) -> Result<Matrix> {
        let symmetry = if self == Self::Skew && job.options.pattern { Self::Symmetric } else { self };
        // Repeats are compared by their value below the diagonal.
        if symmetry == Self::Skew {
            for edge in stored.edges().iter_mut().filter(|edge| edge.u < edge.v) {
                edge.weight = job.coding.negated(edge.weight, cx)?;
            }
        }
        stored.settle(job.options.repeats, &mut job.reading, cx)?;
        if symmetry == Self::Skew {
            stored.edges().iter_mut().for_each(|edge| (edge.u, edge.v) = (edge.u.max(edge.v), edge.u.min(edge.v)));
        }
        job.names = Names::numbered(1, shape.into());
        matrix_of_edges(stored.edges(), shape, symmetry, job, cx)
    }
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
            return Err(complex_matrix());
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
        self.symmetry.check_shape(rows, columns)?;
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
        Ok(Size { rows, columns, entries: entries as usize, line })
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
    fn entry(
        &self,
        line: Line,
        size: &Size,
        place: (u32, u32),
        values: &mut Values,
        watch: &mut Watch,
    ) -> Result<(u32, u32, i64)> {
        let text = line.text;
        let (fields, count) = first_words::<4>(text);
        let indices = if self.array { 0 } else { 2 };
        if count != indices + self.parts {
            let form = ["ROW COLUMN", "ROW COLUMN VALUE", "ROW COLUMN REAL IMAGINARY"][self.parts];
            let form = if self.array { form.trim_start_matches("ROW COLUMN ") } else { form };
            return Err(error!(Input, "each line must be \"{form}\", but this is {}", Quoted(text)));
        }
        let (row, column) = match self.array {
            true => place,
            false => (index(fields[0], "a row", size.rows)?, index(fields[1], "a column", size.columns)?),
        };
        let value = match fields[indices..count] {
            [real] => values.streamed(real, line.number, watch)?,
            [real, imaginary] => (is_nonzero(real)? | is_nonzero(imaginary)?).into(),
            _ => 1,
        };
        self.symmetry.check_entry(row, column, value, values)?;
        Ok((row, column, value))
    }
}
