//! A matrix from entries in any order, in steps short enough to be stopped between.

use alloc::vec::Vec;

use crate::context::Context;
use crate::{Entry, Matrix, Result};

/// The most entries that are sorted at once: a few milliseconds.
const PIECE: usize = 1 << 16;

/// The matrix of at most `count` cells, `(row, column, value)`, all inside it. Values at one position are added.
pub(crate) fn assemble(
    (rows, columns): (usize, usize),
    count: usize,
    cells: impl Iterator<Item = (u32, u32, i64)>,
    cx: &mut Context,
) -> Result<Matrix> {
    let _entries = cx.budget.charge(count.saturating_mul(size_of::<Entry>()))?;
    let mut entries = Vec::new();
    entries.try_reserve_exact(count)?;
    for (row, column, value) in cells {
        cx.tick(10)?;
        entries.push(Entry { row, column, value });
    }
    if !entries.is_sorted_by_key(position) {
        sort(&mut entries, cx)?;
    }
    Matrix::from_stored(rows, columns, entries)
}

/// An entry, and unless it is on the diagonal its mirror image times `sign`.
pub(crate) fn mirrored(u: u32, v: u32, value: i64, sign: Option<i64>) -> impl Iterator<Item = (u32, u32, i64)> {
    [(u, v, value)].into_iter().chain(sign.filter(|_| u != v).map(|sign| (v, u, sign * value)))
}

fn position(entry: &Entry) -> u64 {
    u64::from(entry.row) << 32 | u64::from(entry.column)
}

/// Splits at the median, so the depth is at most 15 for two billion entries.
fn sort(entries: &mut [Entry], cx: &mut Context) -> Result<()> {
    cx.tick(10 * entries.len() as u64)?;
    if entries.len() <= PIECE {
        entries.sort_unstable_by_key(position);
        return Ok(());
    }
    let (low, _, high) = entries.select_nth_unstable_by_key(entries.len() / 2, position);
    sort(low, cx)?;
    sort(high, cx)
}
