//! Where an array keeps the entry of each state.

use core::ops::Range;

use super::invariant::Invariant;
use crate::Result;
use crate::kernel::sweep::ABSENT;
use crate::memory::{Budget, Table};

/// Within a row, the `inner` bits vary fastest: they are those that the next phase moves from
/// the columns to the rows, so it reads long runs.
pub(super) struct Indexing {
    pub invariant: Invariant,
    pub rows: u64,
    outer: u64,
    pub inner: u64,
    /// The first entry of each row, or [`ABSENT`] if it is all zero.
    pub starts: Table<usize>,
    /// By the classes of the inner and the outer bits, the first such column.
    offsets: Table<usize>,
    outer_classes: usize,
    pub entries: usize,
}

impl Indexing {
    pub(super) fn new(invariant: Invariant, budget: &Budget) -> Self {
        let (starts, offsets) = (Table::new(budget), Table::new(budget));
        Self { invariant, rows: 0, outer: 0, inner: 0, starts, offsets, outer_classes: 0, entries: 0 }
    }

    /// An indexing with no row yet, for a following phase that touches the slots `next`.
    pub(super) fn reset(&mut self, rows: u64, columns: u64, next: u64) -> Result<()> {
        let invariant = self.invariant;
        (self.rows, self.outer, self.inner, self.entries) = (rows, columns & !next, columns & next, 0);
        self.starts.clear();
        self.starts.resize(1 << rows.count_ones(), ABSENT)?;
        self.outer_classes = invariant.classes(self.outer).len();
        self.offsets.resize(invariant.classes(self.inner).len() * self.outer_classes, 0)?;
        for class in invariant.classes(columns) {
            let mut offset = 0usize;
            for inner in invariant.classes(self.inner) {
                let outer = invariant.rest(class, inner);
                if (outer as usize) < self.outer_classes {
                    self.offsets[inner as usize * self.outer_classes + outer as usize] = offset;
                    // Only a class that does not occur can saturate.
                    let columns = invariant.count(self.outer, outer).saturating_mul(invariant.count(self.inner, inner));
                    offset = offset.saturating_add(columns);
                }
            }
        }
        Ok(())
    }

    pub(super) fn add_row(&mut self, pattern: u64, columns: usize) {
        let row = self.row(pattern);
        self.starts[row] = self.entries;
        self.entries += columns;
    }

    pub(super) fn row(&self, pattern: u64) -> usize {
        Invariant::Free.rank(self.rows, pattern)
    }

    /// The class and the rank of the outer bits.
    pub(super) fn outer_part(&self, pattern: u64) -> [usize; 2] {
        [
            self.invariant.class_of((pattern & self.outer).count_ones()) as usize,
            self.invariant.rank(self.outer, pattern),
        ]
    }

    /// The first of the `len` columns with these outer bits and inner bits of this class.
    pub(super) fn run_start(&self, [class, rank]: [usize; 2], inner: u32, len: usize) -> usize {
        self.offsets[inner as usize * self.outer_classes + class] + rank * len
    }

    /// Visits in their order those columns of a class whose numbers are in the range.
    pub(super) fn columns(
        &self,
        class: u32,
        mut range: Range<usize>,
        mut visit: impl FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        let invariant = self.invariant;
        for inner in invariant.classes(self.inner).filter(|&inner| invariant.count(self.inner, inner) > 0) {
            let (outer, run) = (invariant.rest(class, inner), invariant.count(self.inner, inner));
            let all = invariant.count(self.outer, outer) * run;
            let (mut skipped, mut left) = (range.start % run, range.end.min(all).saturating_sub(range.start));
            for outer in
                invariant.patterns_from(self.outer, outer, range.start / run).take((skipped + left).div_ceil(run))
            {
                let mut patterns = invariant.patterns_from(self.inner, inner, skipped).take(left);
                patterns.try_for_each(|inner| visit(outer | inner))?;
                (skipped, left) = (0, left.saturating_sub(run - skipped));
            }
            range = range.start.saturating_sub(all)..range.end.saturating_sub(all);
        }
        Ok(())
    }
}
