//! The values of all states: a table that a phase reads, a table that it writes, and the registers in between.

use core::mem::swap;

use super::program::Programs;
use super::registers::{Inputs, Registers, STRETCH};
use super::values::Values;
use crate::Result;
use crate::context::Context;
use crate::kernel::sweep::Extent;
use crate::memory::{Budget, Table};

/// Columns that are worked on together: a cache line of one-word entries.
pub(super) const LANES: usize = 16;
/// Longer values fill the vectors on their own.
pub(super) const MAX_DIGITS_IN_LANES: usize = 24;

pub(super) struct Machine<V: Values> {
    pub values: V,
    old: Table<V::Digit>,
    new: Table<V::Digit>,
    /// Of the entries of `old`, and of those of `new` and the registers.
    extent: Extent,
    next_extent: Extent,
    lanes: usize,
    /// The first `threads` are in use.
    registers: Table<Registers>,
    threads: usize,
    /// Bounds on the digits of an entry of `old`.
    peaks: Table<i64>,
}

/// A phase in progress.
pub(super) struct Workplace<'a, V: Values> {
    pub inputs: Inputs<'a, V>,
    pub outputs: &'a mut [V::Digit],
    /// One set for each thread.
    pub registers: &'a mut [Registers],
    /// 1 or [`LANES`].
    pub lanes: usize,
}

impl<V: Values> Machine<V> {
    pub(super) fn new(values: V, budget: &Budget) -> Self {
        let (extent, registers, peaks) = (Extent { terms: 1, words: 1 }, Table::new(budget), Table::new(budget));
        let (old, new) = (Table::new(budget), Table::new(budget));
        Self { values, old, new, extent, next_extent: extent, lanes: 1, registers, threads: 0, peaks }
    }

    /// Gives back all memory, and hands over the entries.
    pub(super) fn release(&mut self, budget: &Budget) -> Table<V::Digit> {
        (self.new, self.registers, self.peaks) = (Table::new(budget), Table::new(budget), Table::new(budget));
        core::mem::replace(&mut self.old, Table::new(budget))
    }

    /// One entry, with the value 1.
    pub(super) fn start(&mut self, cx: &mut Context) -> Result<()> {
        let words = self.values.one().len();
        self.extent = Extent { terms: 1, words };
        self.old.scratch(words, 16, cx)?.iter_mut().zip(self.values.one()).for_each(|(digit, one)| *digit = one);
        self.peaks.scratch(words, 16, cx)?.fill(1);
        Ok(())
    }

    pub(super) fn extent(&self) -> Extent {
        self.extent
    }

    pub(super) fn entry(&self, index: usize) -> &[V::Digit] {
        &self.old[index * self.extent.digits()..][..self.extent.digits()]
    }

    pub(super) fn is_zero(&self, index: usize) -> bool {
        self.entry(index).iter().all(|&digit| digit == V::Digit::default())
    }

    /// Makes room for `entries` new entries. Fresh pages are slow, so a new block is taken large enough for the `peak`
    /// entries to come, as far as that leaves room for the other table.
    fn reserve(&mut self, entries: usize, peak: usize, cx: &mut Context) -> Result<()> {
        let digits = self.next_extent.digits();
        let wish = peak.clamp(entries.saturating_add(entries / 2), entries.saturating_mul(64)).saturating_mul(digits);
        let room = cx.budget.available() / size_of::<V::Digit>() / 3 + (self.old.capacity() + self.new.capacity()) / 3;
        self.new.large_scratch(entries.saturating_mul(digits), wish.min(room), cx).map(|_| ())
    }

    /// Replaces the table by one of `entries` zeros, but for the old entries that `places` sends there.
    pub(super) fn rearrange(
        &mut self,
        [entries, peak]: [usize; 2],
        places: impl Iterator<Item = (usize, usize)>,
        cx: &mut Context,
    ) -> Result<()> {
        let digits = self.extent.digits();
        self.next_extent = self.extent;
        self.reserve(entries, peak, cx)?;
        for stretch in self.new[..entries * digits].chunks_mut(STRETCH) {
            stretch.fill(V::Digit::default());
            cx.tick(stretch.len() as u64)?;
        }
        for (from, to) in places {
            self.new[to * digits..][..digits].copy_from_slice(&self.old[from * digits..][..digits]);
            cx.tick(30 + digits as u64)?;
        }
        swap(&mut self.old, &mut self.new);
        Ok(())
    }

    /// Begins a phase that writes `entries` entries. Its columns, if it has any, take about `nanos` in all.
    pub(super) fn begin(
        &mut self,
        programs: &mut Programs,
        nanos: Option<f64>,
        [entries, peak]: [usize; 2],
        cx: &mut Context,
    ) -> Result<Workplace<'_, V>> {
        self.next_extent = self.values.prepare(programs, self.extent, &self.peaks[..self.extent.digits()], cx)?;
        let digits = self.next_extent.digits();
        let count = programs.list.iter().map(|program| program.registers).max().unwrap_or(1);
        let room = self.registers.first().map_or(0, Registers::capacity).max(cx.budget.available() / 32);
        let fits = digits <= MAX_DIGITS_IN_LANES && count.saturating_mul(digits * LANES) < room;
        self.lanes = if nanos.is_some() && fits { LANES } else { 1 };
        let size = digits.saturating_mul(self.lanes);
        self.peaks.scratch(digits, digits + digits / 2, cx)?.fill(0);
        self.threads = 0;
        self.enlist(count, size, cx)?;
        self.reserve(entries, peak, cx)?;
        // More threads take only memory that is to spare.
        let needed = count.saturating_mul(size);
        for _ in 1..nanos.map_or(1, |nanos| cx.threads_for(nanos)) {
            let held = self.registers.get(self.threads).map_or(0, Registers::capacity);
            if needed >= held.max(cx.budget.available() / 64) {
                break;
            }
            self.enlist(count, size, cx)?;
        }
        let (extent, next_extent) = (self.extent, self.next_extent);
        Ok(Workplace {
            inputs: Inputs { values: &self.values, table: &self.old, extent, next_extent },
            outputs: &mut self.new[..entries * digits],
            registers: &mut self.registers[..self.threads],
            lanes: self.lanes,
        })
    }

    /// Readies the registers of one more thread.
    fn enlist(&mut self, count: usize, size: usize, cx: &mut Context) -> Result<()> {
        if self.registers.len() == self.threads {
            self.registers.push(Registers::new(&cx.budget))?;
        }
        self.registers[self.threads].reset(count, size, cx)?;
        self.threads += 1;
        Ok(())
    }

    pub(super) fn end(&mut self) {
        swap(&mut self.old, &mut self.new);
        self.extent = self.next_extent;
        for registers in &self.registers[..self.threads] {
            registers.raise(&mut self.peaks[..self.extent.digits()], self.lanes);
        }
    }
}
