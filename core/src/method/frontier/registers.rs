//! One thread's part in a phase: it loads a tile of the old table, runs a program on it, and stores the results.

use super::program::{Program, Programs};
use super::values::Values;
use crate::Result;
use crate::context::Context;
use crate::kernel::sweep::{self, Extent};
use crate::memory::{Band, Budget, Table, line_start, outgrows_cache, per_line};

/// Digits between ticks.
pub(super) const STRETCH: usize = 1 << 18;
/// Spare digits, so that registers can begin on a cache line.
const ALIGNMENT: usize = per_line::<i64>();

/// What all threads read in a phase.
pub(super) struct Inputs<'a, V: Values> {
    pub values: &'a V,
    pub table: &'a [V::Digit],
    /// Of the entries of the table, and of the registers and the new entries.
    pub extent: Extent,
    pub next_extent: Extent,
}

impl<V: Values> Inputs<'_, V> {
    /// Starts fetching runs that will be loaded soon. Short runs lie far apart, and waiting for each takes longer than
    /// all other work on it.
    #[inline]
    pub(super) fn announce(&self, len: usize, starts: &[usize]) {
        let digits = self.extent.digits();
        if outgrows_cache(self.table) {
            for &start in starts.iter().filter(|&&start| start != sweep::ABSENT) {
                sweep::announce(self.table, start * digits, len * digits);
            }
        }
    }

    /// About how many registers make a stretch.
    fn batch(&self, lanes: usize) -> usize {
        (STRETCH >> (self.next_extent.digits() * lanes).ilog2()).max(1)
    }
}

pub(super) struct Registers {
    digits: Table<i64>,
    /// A register of bounds on the digits that were stored.
    peaks: Table<i64>,
}

impl Registers {
    pub(super) fn new(budget: &Budget) -> Self {
        Self { digits: Table::new(budget), peaks: Table::new(budget) }
    }

    pub(super) fn capacity(&self) -> usize {
        self.digits.capacity()
    }

    /// Makes room for `count` registers of `size` digits, the first of which holds zero.
    pub(super) fn reset(&mut self, count: usize, size: usize, cx: &mut Context) -> Result<()> {
        let len = count.saturating_mul(size).saturating_add(ALIGNMENT);
        self.digits.scratch(len, len.saturating_add(len / 2), cx)?;
        aligned::<1>(&mut self.digits)[..size].fill([0]);
        // A cache line more, so that no two threads write the same one.
        self.peaks.scratch(size, size + size / 2 + ALIGNMENT, cx)?.fill(0);
        Ok(())
    }

    /// Raises the bound on each digit to cover what any of so many lanes has stored.
    pub(super) fn raise(&self, bounds: &mut [i64], lanes: usize) {
        for (bound, peaks) in bounds.iter_mut().zip(self.peaks.chunks(lanes)) {
            *bound = peaks.iter().fold(*bound, |all, peak| all | peak);
        }
    }

    /// Fills `len` inputs, from number `first` on, with the runs of entries at `starts`.
    pub(super) fn load<V: Values, const L: usize>(
        &mut self,
        inputs: &Inputs<V>,
        [first, len]: [usize; 2],
        mut starts: [usize; L],
        cx: &mut Context,
    ) -> Result<()> {
        let (digits, batch) = (inputs.next_extent.digits(), inputs.batch(L));
        let registers = &mut aligned::<L>(&mut self.digits)[(1 + first) * digits..][..len * digits];
        for registers in registers.chunks_mut(batch * digits) {
            cx.tick((registers.len() * L) as u64)?;
            sweep::load(cx.isa, (inputs.table, inputs.extent), &starts, (registers, inputs.next_extent));
            starts = starts.map(|start| start.saturating_add(batch));
        }
        Ok(())
    }

    /// Runs a program on what is loaded, and writes `lanes` lanes of output i to row i, from entry `column` on.
    pub(super) fn run<V: Values, const L: usize>(
        &mut self,
        inputs: &Inputs<V>,
        (programs, program): (&Programs, &Program),
        (band, [column, lanes]): (&mut Band<V::Digit>, [usize; 2]),
        cx: &mut Context,
    ) -> Result<()> {
        let (extent, batch) = (inputs.next_extent, inputs.batch(L));
        let (digits, registers) = (extent.digits(), aligned::<L>(&mut self.digits));
        for ops in programs.ops[program.ops.clone()].chunks(batch) {
            cx.tick((ops.len() * (2 + digits * L / 2)) as u64)?;
            inputs.values.run(cx.isa, ops, &programs.factors, extent, registers);
        }
        for (index, outputs) in programs.outputs[program.outputs.clone()].chunks(batch).enumerate() {
            cx.tick((outputs.len() * digits * L) as u64)?;
            let place = (&mut *band, [index * batch, column, lanes]);
            sweep::store(cx.isa, (registers, extent), outputs, place, self.peaks.as_chunks_mut().0);
        }
        Ok(())
    }
}

fn aligned<const L: usize>(digits: &mut [i64]) -> &mut [[i64; L]] {
    let skipped = line_start(digits);
    digits[skipped..].as_chunks_mut().0
}
