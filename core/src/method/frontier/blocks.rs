//! What a phase does to an array, worked out on the rows alone. It needs no values, so one thread can do this for the
//! next phase while the others run the present one.

use core::ops::Range;

use super::indexing::Indexing;
use super::invariant::Invariant;
use super::list::List;
use super::program::Programs;
use super::schedule::{Move, Schedule};
use crate::Result;
use crate::context::Context;
use crate::memory::{Budget, Table};

/// The rows that go with the columns of one class. Its program has the same index.
pub(super) struct Block {
    pub class: u32,
    pub runs: Range<usize>,
    pub first: usize,
    pub columns: usize,
}

/// Consecutive inputs of a program, which are consecutive in the old table too.
pub(super) struct Run {
    /// Its share of the index of the old row.
    pub row: usize,
    pub inner_class: u32,
    pub len: usize,
}

/// The moves of a phase, and the slots that the one after it touches.
#[derive(Clone)]
pub(super) struct Span {
    pub moves: Range<usize>,
    pub slots: u64,
}

pub(super) fn touched(moves: &[Move]) -> u64 {
    moves.iter().fold(0, |mask, next| mask | next.mask())
}

pub(super) struct Blocks {
    /// Of the table that the phase writes.
    pub next: Indexing,
    pub list: Table<Block>,
    pub runs: Table<Run>,
    pub has_columns: bool,
}

impl Blocks {
    pub(super) fn new(invariant: Invariant, budget: &Budget) -> Self {
        Self {
            next: Indexing::new(invariant, budget),
            list: Table::new(budget),
            runs: Table::new(budget),
            has_columns: false,
        }
    }

    /// Writes a program for each block. The phase before must have named the slots of these moves.
    pub(super) fn build(
        &mut self,
        old: &Indexing,
        (schedule, Span { moves: span, slots }): (&Schedule, Span),
        (list, programs): (&mut List, &mut Programs),
        cx: &mut Context,
    ) -> Result<()> {
        let invariant = old.invariant;
        let (before, after) = (schedule.fronts[span.start], schedule.fronts[span.end]);
        let moves = &schedule.moves[span];
        let active = touched(moves);
        let (inputs, spectators) = (before.open & active, before.open & !active);
        self.next.reset(after.open & active, spectators, slots)?;
        self.list.clear();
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
            self.list.push(Block { class, runs: first_run..self.runs.len(), first: self.next.entries, columns })?;
            list.states().for_each(|(state, _)| self.next.add_row(state ^ after.inverted, columns));
        }
        self.has_columns = spectators != 0;
        Ok(())
    }
}
