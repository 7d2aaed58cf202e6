//! A table with an entry for every state that the invariant allows, and so no need to store states.
//!
//! A phase touches a few slots, whose bits name a row. The other bits name a column, and the phase does the same to all
//! columns of one class. So one short program for each class, run in cache on many columns at once, makes a dozen
//! moves or more in one pass over the table. All patterns here have the bits of inverted slots inverted.

use core::mem::swap;
use core::ops::Range;

use super::invariant::Invariant;
use super::list::List;
use super::machine::{LANES, Machine};
use super::program::Programs;
use super::schedule::{Front, Move, Schedule};
use super::values::Values;
use crate::Result;
use crate::context::Context;
use crate::kernel::sweep::ABSENT;
use crate::memory::{Budget, Table};

/// Where the entries are. Within a row, the `inner` bits vary fastest: they are those that the next phase moves from
/// the columns to the rows, so it reads long runs.
struct Indexing {
    invariant: Invariant,
    rows: u64,
    outer: u64,
    inner: u64,
    /// The first entry of each row, or [`ABSENT`] if it is all zero.
    starts: Table<usize>,
    /// By the classes of the inner and the outer bits, the first such column.
    offsets: Table<usize>,
    outer_classes: usize,
    entries: usize,
}

impl Indexing {
    fn new(invariant: Invariant, budget: &Budget) -> Self {
        let (starts, offsets) = (Table::new(budget), Table::new(budget));
        Self { invariant, rows: 0, outer: 0, inner: 0, starts, offsets, outer_classes: 0, entries: 0 }
    }

    /// An indexing with no row yet, for a following phase that touches the slots `next`.
    fn reset(&mut self, rows: u64, columns: u64, next: u64) -> Result<()> {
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

    fn add_row(&mut self, pattern: u64, columns: usize) {
        let row = self.row(pattern);
        self.starts[row] = self.entries;
        self.entries += columns;
    }

    fn row(&self, pattern: u64) -> usize {
        Invariant::Free.rank(self.rows, pattern)
    }

    /// The class and the rank of the outer bits.
    fn outer_part(&self, pattern: u64) -> [usize; 2] {
        [
            self.invariant.class_of((pattern & self.outer).count_ones()) as usize,
            self.invariant.rank(self.outer, pattern),
        ]
    }

    /// The first of the `len` columns with these outer bits and inner bits of this class.
    fn run_start(&self, [class, rank]: [usize; 2], inner: u32, len: usize) -> usize {
        self.offsets[inner as usize * self.outer_classes + class] + rank * len
    }

    /// Visits the columns of a class in their order.
    fn columns(&self, class: u32, mut visit: impl FnMut(u64) -> Result<()>) -> Result<()> {
        let invariant = self.invariant;
        for inner in invariant.classes(self.inner).filter(|&inner| invariant.count(self.inner, inner) > 0) {
            for outer in invariant.patterns(self.outer, invariant.rest(class, inner)) {
                invariant.patterns(self.inner, inner).try_for_each(|inner| visit(outer | inner))?;
            }
        }
        Ok(())
    }
}

/// The rows that go with the columns of one class. Its program has the same index.
struct Block {
    class: u32,
    runs: Range<usize>,
    first: usize,
    columns: usize,
}

/// Consecutive inputs of a program, which are consecutive in the old table too.
struct Run {
    /// Its share of the index of the old row.
    row: usize,
    inner_class: u32,
    len: usize,
}

pub(super) struct Array {
    indexing: Indexing,
    next: Indexing,
    blocks: Table<Block>,
    runs: Table<Run>,
}

/// The parts of a sweep that a phase works on.
pub(super) type Parts<'a, V> = (&'a mut List, &'a mut Programs, &'a mut Machine<V>);

/// What a phase must know of those that follow.
#[derive(Clone, Copy)]
pub(super) struct Lookahead {
    /// The slots that the next touches.
    pub slots: u64,
    /// The most entries that any has.
    pub peak: usize,
}

pub(super) fn touched(moves: &[Move]) -> u64 {
    moves.iter().fold(0, |mask, next| mask | next.mask())
}

impl Array {
    pub(super) fn new(invariant: Invariant, budget: &Budget) -> Self {
        let (indexing, next) = (Indexing::new(invariant, budget), Indexing::new(invariant, budget));
        Self { indexing, next, blocks: Table::new(budget), runs: Table::new(budget) }
    }

    /// Spreads the list over a single row.
    pub(super) fn enter<V: Values>(
        &mut self,
        front: Front,
        lookahead: Lookahead,
        (list, _, machine): Parts<V>,
        cx: &mut Context,
    ) -> Result<()> {
        let invariant = self.indexing.invariant;
        self.indexing.reset(0, front.open, lookahead.slots)?;
        self.indexing.add_row(0, invariant.count(front.open, front.class));
        let indexing = &self.indexing;
        let places = list.states().map(|(state, value)| {
            let pattern = state ^ front.inverted;
            let inner = invariant.class_of((pattern & indexing.inner).count_ones());
            let run = indexing.run_start(indexing.outer_part(pattern), inner, invariant.count(indexing.inner, inner));
            (value, run + invariant.rank(indexing.inner, pattern))
        });
        machine.rearrange([indexing.entries, lookahead.peak], places, cx)
    }

    /// Lists the entries that are not zero.
    pub(super) fn leave<V: Values>(&self, front: Front, (list, _, machine): Parts<V>, cx: &mut Context) -> Result<()> {
        let (indexing, mut kept) = (&self.indexing, Table::new(&cx.budget));
        list.clear();
        for (row, &start) in Invariant::Free.patterns(indexing.rows, 0).zip(indexing.starts.iter()) {
            let mut entry = start;
            if start != ABSENT {
                indexing.columns(
                    indexing.invariant.rest(front.class, indexing.invariant.class_of(row.count_ones())),
                    |column| {
                        if !machine.is_zero(entry) {
                            list.push((row | column) ^ front.inverted)?;
                            kept.push(entry)?;
                        }
                        entry += 1;
                        cx.tick(10 + machine.extent().digits() as u64)
                    },
                )?;
            }
        }
        list.sort();
        machine.rearrange([kept.len(), 0], kept.iter().copied().zip(0..), cx)
    }

    /// From a sample, about how many entries are not zero.
    pub(super) fn occupied<V: Values>(&self, machine: &Machine<V>) -> f64 {
        const SAMPLE: u32 = 1024;
        let (entries, mut rng) = (self.indexing.entries as u32, fastrand::Rng::with_seed(0));
        let hits = (0..SAMPLE.min(entries)).filter(|_| !machine.is_zero(rng.u32(0..entries) as usize)).count();
        hits as f64 * (entries as f64 / SAMPLE as f64).max(1.0)
    }

    /// Makes the moves of `span`. The lookahead of the phase before must have named their slots.
    pub(super) fn advance<V: Values>(
        &mut self,
        (schedule, span): (&Schedule, Range<usize>),
        lookahead: Lookahead,
        (list, programs, machine): Parts<V>,
        progress: [f64; 2],
        cx: &mut Context,
    ) -> Result<()> {
        let (invariant, old) = (self.indexing.invariant, &self.indexing);
        let (before, after) = (schedule.fronts[span.start], schedule.fronts[span.end]);
        let moves = &schedule.moves[span];
        let active = touched(moves);
        let (inputs, spectators) = (before.open & active, before.open & !active);
        self.next.reset(after.open & active, spectators, lookahead.slots)?;
        self.blocks.clear();
        self.runs.clear();
        programs.clear()?;
        for class in invariant.classes(spectators) {
            let (columns, row_class) = (invariant.count(spectators, class), invariant.rest(before.class, class));
            if columns == 0 || invariant.count(inputs, row_class) == 0 {
                continue;
            }
            let first_run = self.runs.len();
            list.clear();
            for kept in Invariant::Free.patterns(old.rows & inputs, 0) {
                let inner_class = invariant.rest(row_class, invariant.class_of(kept.count_ones()));
                let len = invariant.count(old.inner, inner_class);
                if len > 0 {
                    self.runs.push(Run { row: old.row(kept), inner_class, len })?;
                    let mut patterns = invariant.patterns(old.inner, inner_class);
                    patterns.try_for_each(|inner| list.push((kept | inner) ^ (before.inverted & inputs)))?;
                }
            }
            list.sort();
            programs.begin(list.len());
            moves.iter().try_for_each(|next| list.apply(next, programs, cx))?;
            list.end(programs, cx)?;
            self.blocks.push(Block { class, runs: first_run..self.runs.len(), first: self.next.entries, columns })?;
            list.states().for_each(|(state, _)| self.next.add_row(state ^ after.inverted, columns));
        }

        match machine.begin(programs, spectators != 0, [self.next.entries, lookahead.peak], cx)? {
            LANES => self.run::<V, LANES>(programs, machine, progress, cx)?,
            _ => self.run::<V, 1>(programs, machine, progress, cx)?,
        }
        machine.end();
        swap(&mut self.indexing, &mut self.next);
        Ok(())
    }

    fn run<V: Values, const L: usize>(
        &self,
        programs: &Programs,
        machine: &mut Machine<V>,
        [from, to]: [f64; 2],
        cx: &mut Context,
    ) -> Result<()> {
        let old = &self.indexing;
        let most_runs = self.blocks.iter().map(|block| block.runs.len()).max().unwrap_or(0);
        let mut starts = Table::filled(most_runs, [ABSENT; L], &cx.budget)?;
        for (block, program) in self.blocks.iter().zip(programs.list.iter()) {
            if program.outputs.is_empty() {
                continue;
            }
            // For each column of the tile, its share of the old row, and its old outer bits.
            let (mut tile, mut lanes, mut done) = ([(0, [0; 2]); L], 0, 0);
            self.next.columns(block.class, |column| {
                tile[lanes] = (old.row(column), old.outer_part(column));
                lanes += 1;
                if lanes < L && done + lanes < block.columns {
                    return Ok(());
                }
                let runs = &self.runs[block.runs.clone()];
                for (run, starts) in runs.iter().zip(starts.iter_mut()) {
                    *starts = [ABSENT; L];
                    for (start, &(row, outer)) in starts.iter_mut().zip(&tile[..lanes]) {
                        *start =
                            old.starts[row | run.row].saturating_add(old.run_start(outer, run.inner_class, run.len));
                    }
                    machine.announce(run.len, starts);
                }
                let mut input = 0;
                for (run, &starts) in runs.iter().zip(starts.iter()) {
                    machine.load(input, run.len, starts, cx)?;
                    input += run.len;
                }
                machine.run::<L>((programs, program), [block.first + done, block.columns, lanes], cx)?;
                (done, lanes) = (done + lanes, 0);
                let written = block.first + done * program.outputs.len();
                cx.reached(from + (to - from) * written as f64 / self.next.entries as f64);
                Ok(())
            })?;
        }
        Ok(())
    }
}
