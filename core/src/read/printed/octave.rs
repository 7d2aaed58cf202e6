//! Octave's `save -text`: comments give the name, the type and the size of a variable. A plain matrix follows as a
//! table, and the other types as below.
//!
//! | type | what follows |
//! |---|---|
//! | sparse | `ROW COLUMN VALUE`, counted from 1 |
//! | diagonal | the diagonal |
//! | permutation | the place of the 1 in each column, or in each row if `# orient: r` |
//! | integer, bool, or any with `# ndims: 2` | the rows and the columns, then every entry, column by column |

use crate::context::Context;
use crate::read::cursor::Cursor;
use crate::read::job::{Item, Job};
use crate::read::market::Symmetry;
use crate::read::number::{index, stated};
use crate::read::records::{Records, check_entries};
use crate::read::text::{Quoted, after, first_words, is_one_of, is_remark, trim, words};
use crate::read::values::Values;
use crate::{Error, Graph, Result};

/// What the comments at the top say under this key.
fn stated_as<'a>(text: &Cursor<'a>, key: &str) -> Option<&'a [u8]> {
    let comments = text.clone().map(|line| line.text).take_while(|line| is_remark(line));
    comments.filter_map(|line| after(line.strip_prefix(b"# ")?, key)?.strip_prefix(b":")).next().map(trim)
}

/// Whether the text is Octave's, and not a plain table. A table among several variables is refused.
pub(in crate::read) fn is_packed(text: &Cursor) -> Result<bool> {
    let (Some(_), Some(kind)) = (stated_as(text, "name"), stated_as(text, "type")) else { return Ok(false) };
    let sized = stated_as(text, "rows").or(stated_as(text, "ndims")).is_some();
    if !sized && !words(kind).any(|word| is_one_of(word, "scalar range double_range permutation string")) {
        return Ok(false);
    }
    let plain = kind.strip_prefix(b"global ").unwrap_or(kind);
    let is_table = matches!(plain.strip_prefix(b"float ").unwrap_or(plain), b"matrix" | b"scalar")
        && stated_as(text, "ndims").is_none();
    if is_table { check_one_variable(text).map(|()| false) } else { Ok(true) }
}

fn check_one_variable(text: &Cursor) -> Result<()> {
    text.clone().filter(|line| line.text.starts_with(b"# name: ")).nth(1).map_or(Ok(()), |second| {
        Err(error!(Input, "Octave has saved a second variable here; save one to a file").at_line(second.number))
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    Sparse,
    Diagonal,
    Permutation { by_rows: bool },
    Columns,
    Rows,
}

pub(in crate::read) fn read(text: &mut Cursor, job: &mut Job, cx: &mut Context) -> Result<Item> {
    check_one_variable(text)?;
    let get = |key| stated_as(text, key).unwrap_or_default();
    let (kind, mut lines) = (get("type"), text.data());
    let says = |known| words(kind).any(|word| is_one_of(word, known));
    let mut size = [get("rows"), get("columns")];
    let layout = match get("ndims") {
        _ if says("complex") || !says("matrix scalar") => {
            return Err(error!(Input, "Octave's type {} is not read; save a real matrix", Quoted(kind)));
        }
        _ if says("sparse") => Layout::Sparse,
        _ if says("diagonal") => Layout::Diagonal,
        _ if says("permutation") => {
            size = [get("size"); 2];
            Layout::Permutation { by_rows: get("orient") == b"r" }
        }
        b"2" => {
            size = first_words(lines.next().map_or(b"", |line| line.text)).0;
            Layout::Columns
        }
        [] if says("scalar") => {
            size = [b"1"; 2];
            Layout::Rows
        }
        [] => Layout::Rows,
        _ => return Err(error!(Input, "Octave's array has more than two dimensions; save a matrix")),
    };
    let rows = stated(size[0], "rows", Graph::MAX_VERTICES)?;
    let columns = stated(size[1], "columns", Graph::MAX_VERTICES - rows)?;
    let count = match layout {
        Layout::Sparse => stated(get("nnz"), "entries", Graph::MAX_EDGES)?,
        Layout::Diagonal | Layout::Permutation { .. } => rows.min(columns),
        Layout::Columns | Layout::Rows => rows.saturating_mul(columns),
    };
    let mut numbers = lines.flat_map(|line| words(line.text).map(move |word| (word, line.number)));
    let found = numbers.clone().count().div_ceil(if layout == Layout::Sparse { 3 } else { 1 });
    check_entries(count, found, 1)?;
    let (mut records, mut values) = (Records::new(true, &cx.budget), Values::new(job));
    while let Some((first, line)) = numbers.next() {
        cx.tick(100)?;
        let (at, mut next) = (records.listed(), || numbers.next().map_or(&b""[..], |number| number.0));
        let mut entry = || -> Result<(u32, u32, &[u8])> {
            Ok(match layout {
                Layout::Sparse => (index(first, "a row", rows)?, index(next(), "a column", columns)?, next()),
                Layout::Diagonal => (at as u32, at as u32, first),
                Layout::Permutation { by_rows: true } => (at as u32, index(first, "a column", columns)?, b"1"),
                Layout::Permutation { .. } => (index(first, "a row", rows)?, at as u32, b"1"),
                Layout::Columns => ((at % rows) as u32, (at / rows) as u32, first),
                Layout::Rows => ((at / columns) as u32, (at % columns) as u32, first),
            })
        };
        let (row, column, value) = entry().map_err(|error: Error| error.at_line(line))?;
        records.push(row, column, values.number(value, line, cx)?, line)?;
    }
    values.finish(job)?;
    Symmetry::General.matrix(records, (rows, columns), job, cx).map(Item::Matrix)
}
