//! Runs the moves of a schedule, phase by phase: on a list while the states are few or sparse, else on an array.

use core::ops::Range;

use super::array::{Array, Lookahead, Stretch};
use super::blocks::{Span, touched};
use super::invariant::Invariant;
use super::list::List;
use super::machine::Machine;
use super::phases::{Phases, longest_phase};
use super::program::Programs;
use super::schedule::Schedule;
use super::values::Values;
use crate::Result;
use crate::context::Context;
use crate::memory::{Band, Budget, Table};

/// An array smaller than this is not worth sampling for zeros.
const MIN_SAMPLED: f32 = 65_536.0;

pub(super) struct Sweep<V: Values> {
    pub machine: Machine<V>,
    /// The frontiers of the phase in which the latest run failed.
    pub unfinished: Option<Range<usize>>,
    is_fresh: bool,
    invariant: Invariant,
    list: List,
    array: Array,
    programs: Programs,
}

/// How many entries of an array cost as much as one state in a list.
pub(super) fn break_even(digits: usize) -> f64 {
    3.0 + 29.0 / digits as f64
}

impl<V: Values> Sweep<V> {
    pub(super) fn new(values: V, invariant: Invariant, budget: &Budget) -> Self {
        let (list, array, programs) = (List::new(budget), Array::new(invariant, budget), Programs::new(budget));
        Self {
            machine: Machine::new(values, budget),
            unfinished: None,
            is_fresh: true,
            invariant,
            list,
            array,
            programs,
        }
    }

    /// Whether it holds no memory.
    pub(super) fn is_fresh(&self) -> bool {
        self.is_fresh
    }

    /// Gives back all memory but the digits of the sum.
    pub(super) fn take_sum(&mut self, budget: &Budget) -> Result<Table<V::Digit>> {
        let (digits, table) = (self.machine.extent().digits(), self.machine.release(budget));
        self.release(budget);
        Table::collect(table[..digits].iter().copied(), budget)
    }

    /// Gives back all memory.
    pub(super) fn release(&mut self, budget: &Budget) {
        self.machine.release(budget);
        (self.unfinished, self.is_fresh) = (None, true);
        (self.list, self.array, self.programs) =
            (List::new(budget), Array::new(self.invariant, budget), Programs::new(budget));
    }

    /// Leaves the sum in the machine's first entry, and returns false if it has no terms. Progress is reported as going
    /// from `from` to `to`.
    pub(super) fn run(
        &mut self,
        (schedule, phases): (&Schedule, &Phases),
        [from, to]: [f64; 2],
        cx: &mut Context,
    ) -> Result<bool> {
        let progress = |time: usize| from + (to - from) * phases.done(time);
        let lookahead = |time: usize| Lookahead {
            slots: phases.array_end(time).map_or(0, |end| touched(&schedule.moves[time..end])),
            peak: phases.peak(time),
        };
        let span =
            |time: usize| phases.array_end(time).map(|end| Span { moves: time..end, slots: lookahead(end).slots });
        (self.unfinished, self.is_fresh) = (Some(0..1), false);
        self.list.start(schedule.slots, cx)?;
        self.machine.start(cx)?;
        let mut time = 0;
        while time < schedule.moves.len() && self.list.len() > 0 {
            cx.reached(progress(time));
            time = self.list_phase(schedule, phases, time, cx)?;
            if !self.suits_array(schedule, phases, time) {
                continue;
            }
            let (list, programs, machine) = (&mut self.list, &mut self.programs, &mut self.machine);
            self.array.enter(schedule.fronts[time], lookahead(time), (list, programs, machine), cx)?;
            while let Some(this) = span(time) {
                let end = this.moves.end;
                self.unfinished = Some(time..end + 1);
                let stretch = Stretch { nanos: phases.shared_nanos(time), progress: [progress(time), progress(end)] };
                self.array.advance(
                    (schedule, this, span(end)),
                    phases.peak(end),
                    (list, programs, machine),
                    stretch,
                    cx,
                )?;
                time = end;
                let (size, worth) = (schedule.fronts[time].size, break_even(machine.extent().digits()));
                if size >= MIN_SAMPLED && self.array.occupied(machine) * worth * 16.0 < size as f64 {
                    break;
                }
            }
            self.array.leave(schedule.fronts[time], (list, programs, machine), cx)?;
        }
        self.unfinished = None;
        Ok(self.list.len() > 0)
    }

    fn suits_array(&self, schedule: &Schedule, phases: &Phases, time: usize) -> bool {
        phases.array_end(time).is_some()
            && self.list.len() as f64 * break_even(self.machine.extent().digits()) >= schedule.fronts[time].size as f64
    }

    /// Makes one move or more, and returns the time after them.
    fn list_phase(&mut self, schedule: &Schedule, phases: &Phases, start: usize, cx: &mut Context) -> Result<usize> {
        let (inputs, mut time) = (self.list.len(), start);
        // Enough operations to repay loading and storing.
        let ops = (cx.budget.available() / 512).min(4096);
        self.programs.clear()?;
        self.programs.begin(inputs);
        for next in longest_phase(&schedule.moves[start..]) {
            time += 1;
            self.unfinished = Some(start..time + 1);
            self.list.apply(next, &mut self.programs, cx)?;
            if self.programs.drafted() > ops + 3 * self.list.len() || self.suits_array(schedule, phases, time) {
                break;
            }
        }
        self.list.end(&mut self.programs, cx)?;
        let work = self.machine.begin(&mut self.programs, None, [self.list.len(), 0], cx)?;
        let column = &mut Band::new(work.outputs, self.list.len(), work.inputs.next_extent.digits());
        work.registers[0].load(&work.inputs, [0, inputs], [0], cx)?;
        work.registers[0].run::<V, 1>(&work.inputs, (&self.programs, &self.programs.list[0]), (column, [0, 1]), cx)?;
        self.machine.end();
        Ok(time)
    }
}
