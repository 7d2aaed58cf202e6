//! A table with an entry for every state that the invariant allows, and so no need to store states.
//!
//! A phase touches a few slots, whose bits name a row. The other bits name a column, and the phase does the same to all
//! columns of one class. So one short program for each class, run in cache on many columns at once, makes a dozen
//! moves or more in one pass over the table. All patterns here have the bits of inverted slots inverted.

use core::mem::swap;
use core::ops::Range;

use super::indexing::Indexing;
use super::invariant::Invariant;
use super::list::List;
use super::machine::{LANES, Machine, Workplace};
use super::program::Programs;
use super::registers::{Inputs, Registers};
use super::schedule::{Front, Move, Schedule};
use super::values::Values;
use crate::Result;
use crate::context::Context;
use crate::kernel::sweep::ABSENT;
use crate::memory::{Band, Budget, Table};

/// Threads take so many tasks each, so that they end together.
const TASKS_PER_THREAD: usize = 24;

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

/// The work on the columns of a phase, and the progress before and after it.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub nanos: f64,
    pub progress: [f64; 2],
}

/// Some columns of one block, from number `first` on, for one thread.
struct Task<'a, D> {
    block: usize,
    first: usize,
    band: Band<'a, D>,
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
                    0..usize::MAX,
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
        Stretch { nanos, progress }: Stretch,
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

        let nanos = (spectators != 0).then_some(nanos);
        let work = machine.begin(programs, nanos, [self.next.entries, lookahead.peak], cx)?;
        self.run(programs, work, progress, cx)?;
        machine.end();
        swap(&mut self.indexing, &mut self.next);
        Ok(())
    }

    /// Deals the columns out to the threads.
    fn run<V: Values>(
        &self,
        programs: &Programs,
        Workplace { inputs, mut outputs, registers, lanes }: Workplace<V>,
        progress: [f64; 2],
        cx: &mut Context,
    ) -> Result<()> {
        let digits = inputs.next_extent.digits();
        let tasks = if registers.len() == 1 { 1 } else { TASKS_PER_THREAD * registers.len() };
        let mut tasks =
            self.blocks.iter().zip(programs.list.iter()).enumerate().flat_map(|(index, (block, program))| {
                let rows = program.outputs.len();
                let entries =
                    outputs.split_off_mut(..rows * block.columns * digits).expect("the blocks fill the table");
                let mut band = Band::new(entries, rows, block.columns * digits);
                let each = self.next.entries.div_ceil(tasks * rows.max(1)).next_multiple_of(lanes).min(block.columns);
                let bands = core::iter::from_fn(move || band.take(each * digits).filter(|_| rows > 0));
                bands.enumerate().map(move |(number, band)| Task { block: index, first: number * each, band })
            });
        cx.share(registers, &mut tasks, &|registers, task, cx| match lanes {
            LANES => self.run_task::<V, LANES>((programs, &inputs, registers), task, progress, cx),
            _ => self.run_task::<V, 1>((programs, &inputs, registers), task, progress, cx),
        })
    }

    fn run_task<V: Values, const L: usize>(
        &self,
        (programs, inputs, registers): (&Programs, &Inputs<V>, &mut Registers),
        Task { block, first, mut band }: Task<V::Digit>,
        [from, to]: [f64; 2],
        cx: &mut Context,
    ) -> Result<()> {
        let (old, program, block) = (&self.indexing, &programs.list[block], &self.blocks[block]);
        let (runs, columns) = (&self.runs[block.runs.clone()], band.width() / inputs.next_extent.digits());
        let mut starts = Table::filled(runs.len(), [ABSENT; L], &cx.budget)?;
        // For each column of the tile, its share of the old row, and its old outer bits.
        let (mut tile, mut lanes, mut done) = ([(0, [0; 2]); L], 0, 0);
        self.next.columns(block.class, first..first + columns, |column| {
            tile[lanes] = (old.row(column), old.outer_part(column));
            lanes += 1;
            if lanes < L && done + lanes < columns {
                return Ok(());
            }
            for (run, starts) in runs.iter().zip(starts.iter_mut()) {
                *starts = [ABSENT; L];
                for (start, &(row, outer)) in starts.iter_mut().zip(&tile[..lanes]) {
                    *start = old.starts[row | run.row].saturating_add(old.run_start(outer, run.inner_class, run.len));
                }
                inputs.announce(run.len, starts);
            }
            let mut input = 0;
            for (run, &starts) in runs.iter().zip(starts.iter()) {
                registers.load(inputs, [input, run.len], starts, cx)?;
                input += run.len;
            }
            registers.run::<V, L>(inputs, (programs, program), (&mut band, [done, lanes]), cx)?;
            (done, lanes) = (done + lanes, 0);
            let written = block.first + (first + done) * program.outputs.len();
            cx.reached(from + (to - from) * written as f64 / self.next.entries as f64);
            Ok(())
        })
    }
}
