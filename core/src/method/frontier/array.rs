//! A table with an entry for every state that the invariant allows, and so no need to store states.
//!
//! A phase touches a few slots, whose bits name a row. The other bits name a column, and the phase does the same to all
//! columns of one class. So one short program for each class, run in cache on many columns at once, makes a dozen
//! moves or more in one pass over the table. All patterns here have the bits of inverted slots inverted.

use core::mem::swap;

use super::blocks::{Blocks, Run, Span};
use super::indexing::Indexing;
use super::invariant::Invariant;
use super::list::List;
use super::machine::{LANES, Machine, Workplace};
use super::program::Programs;
use super::registers::{Inputs, Registers};
use super::schedule::{Front, Schedule};
use super::values::Values;
use crate::context::Context;
use crate::kernel::sweep::ABSENT;
use crate::memory::{Band, Budget, Table};
use crate::{ErrorKind, Result};

/// Threads take so many tasks each, so that they end together.
const TASKS_PER_THREAD: usize = 24;
/// With less memory to spare, no phase is built ahead.
const AHEAD_BYTES: usize = 32 << 20;

pub(super) struct Array {
    indexing: Indexing,
    blocks: Blocks,
    /// The blocks and the programs of the next phase, if `is_ahead`.
    ahead: (Blocks, Programs),
    is_ahead: bool,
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

enum Task<'a, D> {
    Columns(Columns<'a, D>),
    /// Building the next phase.
    Ahead(Span, &'a mut (Blocks, Programs), &'a mut List, &'a mut bool),
}

/// Some columns of one block, from number `first` on.
struct Columns<'a, D> {
    block: usize,
    first: usize,
    band: Band<'a, D>,
}

impl Array {
    pub(super) fn new(invariant: Invariant, budget: &Budget) -> Self {
        let (blocks, ahead) = (Blocks::new(invariant, budget), (Blocks::new(invariant, budget), Programs::new(budget)));
        Self { indexing: Indexing::new(invariant, budget), blocks, ahead, is_ahead: false }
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
        self.is_ahead = false;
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

    /// Makes the moves of the first span. The second is that of the next phase, if that is on the array too.
    pub(super) fn advance<V: Values>(
        &mut self,
        (schedule, span, following): (&Schedule, Span, Option<Span>),
        peak: usize,
        (list, programs, machine): Parts<V>,
        Stretch { nanos, progress }: Stretch,
        cx: &mut Context,
    ) -> Result<()> {
        let Self { indexing, blocks, ahead, is_ahead } = self;
        if core::mem::take(is_ahead) {
            swap(blocks, &mut ahead.0);
            swap(programs, &mut ahead.1);
        } else {
            blocks.build(indexing, (schedule, span), (list, programs), cx)?;
        }
        let Workplace { inputs, outputs, registers, lanes } =
            machine.begin(programs, blocks.has_columns.then_some(nanos), [blocks.next.entries, peak], cx)?;
        let phase = Phase { old: indexing, blocks, programs, inputs, progress };
        let following = following.filter(|_| registers.len() > 1 && cx.budget.available() > AHEAD_BYTES);
        let ahead = following.map(|span| Task::Ahead(span, ahead, list, is_ahead));
        let mut tasks = ahead.into_iter().chain(phase.columns(outputs, registers.len(), lanes).map(Task::Columns));
        cx.share(registers, &mut tasks, &|registers, task, cx| match task {
            Task::Columns(columns) if lanes == LANES => phase.run::<LANES>(registers, columns, cx),
            Task::Columns(columns) => phase.run::<1>(registers, columns, cx),
            Task::Ahead(span, (blocks, programs), list, is_ahead) => {
                match blocks.build(&phase.blocks.next, (schedule, span), (list, programs), cx) {
                    Err(error) if error.kind() == ErrorKind::Budget => Ok(()),
                    built => built.map(|()| *is_ahead = true),
                }
            }
        })?;
        drop(tasks);
        machine.end();
        swap(indexing, &mut blocks.next);
        Ok(())
    }
}

/// A phase in progress.
struct Phase<'a, V: Values> {
    old: &'a Indexing,
    blocks: &'a Blocks,
    programs: &'a Programs,
    inputs: Inputs<'a, V>,
    progress: [f64; 2],
}

impl<V: Values> Phase<'_, V> {
    /// Deals the columns out for so many threads.
    fn columns<'a>(
        &self,
        mut outputs: &'a mut [V::Digit],
        threads: usize,
        lanes: usize,
    ) -> impl Iterator<Item = Columns<'a, V::Digit>> {
        let (digits, entries) = (self.inputs.next_extent.digits(), self.blocks.next.entries);
        let tasks = if threads == 1 { 1 } else { TASKS_PER_THREAD * threads };
        self.blocks.list.iter().zip(self.programs.list.iter()).enumerate().flat_map(move |(index, (block, program))| {
            let rows = program.outputs.len();
            let table = outputs.split_off_mut(..rows * block.columns * digits).expect("the blocks fill the table");
            let mut band = Band::new(table, rows, block.columns * digits);
            let each = entries.div_ceil(tasks * rows.max(1)).next_multiple_of(lanes).min(block.columns);
            let bands = core::iter::from_fn(move || band.take(each * digits).filter(|_| rows > 0));
            bands.enumerate().map(move |(number, band)| Columns { block: index, first: number * each, band })
        })
    }

    fn run<const L: usize>(
        &self,
        registers: &mut Registers,
        Columns { block, first, mut band }: Columns<V::Digit>,
        cx: &mut Context,
    ) -> Result<()> {
        let &Self { old, blocks, programs, ref inputs, progress: [from, to] } = self;
        let (program, block) = (&programs.list[block], &blocks.list[block]);
        let (runs, columns) = (&blocks.runs[block.runs.clone()], band.width() / inputs.next_extent.digits());
        let mut starts = Table::filled(runs.len(), [ABSENT; L], &cx.budget)?;
        // For each column of the tile, its share of the old row, and its old outer bits.
        let (mut tile, mut lanes, mut done) = ([(0, [0; 2]); L], 0, 0);
        blocks.next.columns(block.class, first..first + columns, |column| {
            tile[lanes] = (old.row(column), old.outer_part(column));
            lanes += 1;
            if lanes < L && done + lanes < columns {
                return Ok(());
            }
            locate(old, &tile[..lanes], runs, inputs, &mut starts);
            let mut input = 0;
            for (run, &starts) in runs.iter().zip(starts.iter()) {
                registers.load(inputs, [input, run.len], starts, cx)?;
                input += run.len;
            }
            registers.run::<V, L>(inputs, (programs, program), (&mut band, [done, lanes]), cx)?;
            (done, lanes) = (done + lanes, 0);
            let written = block.first + (first + done) * program.outputs.len();
            cx.reached(from + (to - from) * written as f64 / blocks.next.entries as f64);
            Ok(())
        })
    }
}

/// Finds where each run begins for each column of a tile, and starts fetching it. As a function of its own it is known
/// not to write what it reads.
#[inline(never)]
fn locate<V: Values, const L: usize>(
    old: &Indexing,
    tile: &[(usize, [usize; 2])],
    runs: &[Run],
    inputs: &Inputs<V>,
    starts: &mut [[usize; L]],
) {
    for (run, starts) in runs.iter().zip(starts) {
        *starts = [ABSENT; L];
        for (start, &(row, outer)) in starts.iter_mut().zip(tile) {
            *start = old.starts[row | run.row].saturating_add(old.run_start(outer, run.inner_class, run.len));
        }
        inputs.announce(run.len, starts);
    }
}
