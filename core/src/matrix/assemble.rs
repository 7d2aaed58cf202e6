//! A matrix from entries in any order, in steps short enough to be stopped between.

use alloc::vec::Vec;

use crate::context::Context;
use crate::memory::Charge;
use crate::{Entry, Matrix, Result};

/// The most entries that are sorted at once: a few milliseconds.
const PIECE: usize = 1 << 16;

/// The matrix of at most `count` cells, `(row, column, value)`, all inside it. Values at one position are added.
pub(crate) fn assemble(
    shape: (usize, usize),
    count: usize,
    cells: impl Iterator<Item = (u32, u32, i64)>,
    cx: &mut Context,
) -> Result<Matrix> {
    Assembly::of(count, cells, cx)?.into_matrix(shape, cx)
}

/// The cells of a matrix in the making, all inside it.
pub(crate) struct Assembly {
    entries: Vec<Entry>,
    _charge: Charge,
}

impl Assembly {
    /// The first of at most `count` cells.
    pub(crate) fn of(count: usize, cells: impl IntoIterator<Item = (u32, u32, i64)>, cx: &mut Context) -> Result<Self> {
        let mut assembly =
            Self { entries: Vec::new(), _charge: cx.budget.charge(count.saturating_mul(size_of::<Entry>()))? };
        assembly.entries.try_reserve_exact(count)?;
        cells.into_iter().try_for_each(|cell| assembly.push(cell, cx))?;
        Ok(assembly)
    }

    #[inline]
    pub(crate) fn push(&mut self, (row, column, value): (u32, u32, i64), cx: &mut Context) -> Result<()> {
        self.entries.push(Entry { row, column, value });
        cx.tick(10)
    }

    /// Values at one position are added.
    pub(crate) fn into_matrix(mut self, (rows, columns): (usize, usize), cx: &mut Context) -> Result<Matrix> {
        self.sort(cx)?;
        Matrix::from_stored(rows, columns, self.entries)
    }

    /// `sum` gives the value of several entries at one position.
    pub(crate) fn into_matrix_with(
        mut self,
        (rows, columns): (usize, usize),
        cx: &mut Context,
        mut sum: impl FnMut(&[Entry], &mut Context) -> Result<i64>,
    ) -> Result<Matrix> {
        self.sort(cx)?;
        Matrix::summed(rows, columns, self.entries, |run| sum(run, cx))
    }

    fn sort(&mut self, cx: &mut Context) -> Result<()> {
        if self.entries.is_sorted_by_key(position) { Ok(()) } else { sort(&mut self.entries, cx) }
    }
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
