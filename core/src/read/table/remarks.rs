//! A column of labels or remarks to the right of a matrix that has a header.

use super::MAX_TITLE;
use super::cell::{Cell, is_word};
use super::columns::named_ends;
use super::rows::{Row, Rows};
use super::separator::Separator;
use crate::Result;
use crate::context::Context;

/// The index of the last column, if it follows at least three of numbers and holds nothing but words.
pub(super) fn remarks_column(top: &Rows, cx: &mut Context) -> Result<Option<usize>> {
    let (mut rows, mut row) = (top.clone(), Row::new(cx));
    let is_number = |field: &&[u8]| top.numerals.classify(field) == Cell::Number;
    let (mut header, mut found) = (0, None);
    for _ in 0..=MAX_TITLE {
        if top.separator == Separator::Blanks || !rows.next(&mut row, cx)? || named_ends(&row).is_some() {
            return Ok(None);
        }
        let last = row.width() - 1;
        let entries = &row.fields[usize::from(!is_number(&row.get(0))).min(last)..last];
        if !row.fields.iter().any(is_number) {
            header = row.span;
        } else if header == row.width() && entries.len() > 2 && entries.iter().all(is_number) && is_word(row.get(last))
        {
            found = Some(last);
            break;
        }
    }
    let Some(column) = found else { return Ok(None) };
    rows = top.clone();
    while rows.next(&mut row, cx)? {
        if row.width() > column + 1 || matches!(row.kind(column), Cell::Number | Cell::Odd) {
            return Ok(None);
        }
    }
    Ok(found)
}
