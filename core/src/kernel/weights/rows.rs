//! Rows of keys that start on cache lines, so that no vector straddles two.

use super::Key;
use crate::Result;
use crate::memory::{Budget, Table, line_start, per_line};

pub(super) struct Rows<K> {
    cells: Table<K>,
    start: usize,
    lanes: usize,
}

impl<K: Key> Rows<K> {
    pub(super) fn zeros(rows: usize, lanes: usize, budget: &Budget) -> Result<Self> {
        let cells = Table::filled(rows.saturating_mul(lanes).saturating_add(per_line::<K>()), K::default(), budget)?;
        Ok(Self { start: line_start(&cells), cells, lanes })
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[K] {
        &self.cells[self.start + row * self.lanes..][..self.lanes]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [K] {
        &mut self.cells[self.start + row * self.lanes..][..self.lanes]
    }
}
