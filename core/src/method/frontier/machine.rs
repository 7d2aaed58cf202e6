//! The values of all states: a table that a phase reads, a table that it writes, and the registers in between.

use core::mem::swap;

use super::program::{Program, Programs};
use super::values::Values;
use crate::Result;
use crate::context::Context;
use crate::kernel::sweep::{self, Extent};
use crate::memory::{Budget, Table};

/// Columns that are worked on together: a cache line of one-word entries.
pub(super) const LANES: usize = 16;
/// Longer values fill the vectors on their own.
pub(super) const MAX_DIGITS_IN_LANES: usize = 24;
/// Digits between ticks.
const STRETCH: usize = 1 << 18;
const CACHED_BYTES: usize = 1 << 19;
/// Spare digits, so that registers can begin on a cache line.
const ALIGNMENT: usize = 8;

pub(super) struct Machine<V: Values> {
    pub values: V,
    old: Table<V::Digit>,
    new: Table<V::Digit>,
    /// Of the entries of `old`, and of those of `new` and the registers.
    extent: Extent,
    next_extent: Extent,
    lanes: usize,
    registers: Table<i64>,
    /// A register of bounds on the digits written. Between phases it has one lane.
    peaks: Table<i64>,
}

impl<V: Values> Machine<V> {
    pub(super) fn new(values: V, budget: &Budget) -> Self {
        let (extent, registers, peaks) = (Extent { terms: 1, words: 1 }, Table::new(budget), Table::new(budget));
        let (old, new) = (Table::new(budget), Table::new(budget));
        Self { values, old, new, extent, next_extent: extent, lanes: 1, registers, peaks }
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
        self.new.scratch(entries.saturating_mul(digits), wish.min(room), cx).map(|_| ())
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

    /// Begins a phase that writes `entries` entries. Returns the number of lanes: 1 or [`LANES`].
    pub(super) fn begin(
        &mut self,
        programs: &mut Programs,
        has_columns: bool,
        [entries, peak]: [usize; 2],
        cx: &mut Context,
    ) -> Result<usize> {
        self.next_extent = self.values.prepare(programs, self.extent, &self.peaks[..self.extent.digits()], cx)?;
        let digits = self.next_extent.digits();
        let registers = programs.list.iter().map(|program| program.registers).max().unwrap_or(1);
        let room = self.registers.capacity().max(cx.budget.available() / 32);
        let fits = digits <= MAX_DIGITS_IN_LANES && registers.saturating_mul(digits * LANES) < room;
        self.lanes = if has_columns && fits { LANES } else { 1 };
        let size = digits.saturating_mul(self.lanes);
        let len = registers.saturating_mul(size).saturating_add(ALIGNMENT);
        self.registers.scratch(len, len.saturating_add(len / 2), cx)?;
        aligned::<1>(&mut self.registers)[..size].fill([0]);
        self.peaks.scratch(size, size + size / 2, cx)?.fill(0);
        self.reserve(entries, peak, cx)?;
        Ok(self.lanes)
    }

    /// Starts fetching runs that will be loaded soon. Short runs lie far apart, and waiting for each takes longer than
    /// all other work on it.
    #[inline]
    pub(super) fn announce(&self, len: usize, starts: &[usize]) {
        let digits = self.extent.digits();
        if self.old.len() * size_of::<V::Digit>() > CACHED_BYTES {
            for &start in starts.iter().filter(|&&start| start != sweep::ABSENT) {
                sweep::announce(&self.old, start * digits, len * digits);
            }
        }
    }

    /// Fills `len` inputs, from number `first` on, with the runs of entries at `starts`.
    pub(super) fn load<const L: usize>(
        &mut self,
        first: usize,
        len: usize,
        mut starts: [usize; L],
        cx: &mut Context,
    ) -> Result<()> {
        let (digits, batch) = (self.next_extent.digits(), self.batch());
        let inputs = &mut aligned::<L>(&mut self.registers)[(1 + first) * digits..][..len * digits];
        for registers in inputs.chunks_mut(batch * digits) {
            cx.tick((registers.len() * L) as u64)?;
            sweep::load(cx.isa, (&self.old, self.extent), &starts, (registers, self.next_extent));
            starts = starts.map(|start| start.saturating_add(batch));
        }
        Ok(())
    }

    /// Runs a program on the inputs, and writes `lanes` lanes of output i to the entries from `first + i * stride` on.
    pub(super) fn run<const L: usize>(
        &mut self,
        (programs, program): (&Programs, &Program),
        [first, stride, lanes]: [usize; 3],
        cx: &mut Context,
    ) -> Result<()> {
        let (extent, batch) = (self.next_extent, self.batch());
        let (digits, registers) = (extent.digits(), aligned::<L>(&mut self.registers));
        for ops in programs.ops[program.ops.clone()].chunks(batch) {
            cx.tick((ops.len() * (2 + digits * L / 2)) as u64)?;
            self.values.run(cx.isa, ops, &programs.factors, extent, registers);
        }
        for (index, outputs) in programs.outputs[program.outputs.clone()].chunks(batch).enumerate() {
            cx.tick((outputs.len() * digits * L) as u64)?;
            let table = &mut self.new[(first + index * batch * stride) * digits..];
            sweep::store(cx.isa, (registers, extent), outputs, (table, stride, lanes), self.peaks.as_chunks_mut().0);
        }
        Ok(())
    }

    pub(super) fn end(&mut self) {
        swap(&mut self.old, &mut self.new);
        self.extent = self.next_extent;
        if self.lanes > 1 {
            for digit in 0..self.extent.digits() {
                self.peaks[digit] = self.peaks[digit * LANES..][..LANES].iter().fold(0, |all, peak| all | peak);
            }
        }
    }

    /// About how many registers make a stretch.
    fn batch(&self) -> usize {
        (STRETCH >> (self.next_extent.digits() * self.lanes).ilog2()).max(1)
    }
}

fn aligned<const L: usize>(digits: &mut [i64]) -> &mut [[i64; L]] {
    let skipped = digits.as_ptr().align_offset(8 * ALIGNMENT).min(ALIGNMENT);
    digits[skipped..].as_chunks_mut().0
}
