//! Computes pieces. One that does not fit in memory is sliced again, where it failed, and the parts are added up.

use alloc::vec::Vec;
use core::ops::Range;

use num_bigint::BigInt;

use super::invariant::power_of_two;
use super::job::{Arithmetic, Frontier};
use super::phases::Phases;
use super::restriction::{Choice, MAX_DEPTH, Slice, advance, choices};
use super::room::with_room;
use super::schedule::Schedule;
use super::slices::Scores;
use super::sweep::Sweep;
use super::value_cost::ValueCost;
use super::values::{Exact, Modular, Values};
use crate::arith::{Basis, Channels, Interpolant, Moduli, Modulus};
use crate::context::Context;
use crate::kernel::sweep::Extent;
use crate::memory::{Budget, Table};
use crate::method::{Step, Worker, accumulate};
use crate::{ErrorKind, Result};

/// From this many words on, exact values that do not fit are split by primes, which repeats no work.
const LONG_VALUE: usize = 6;

/// How many channels one sweep takes along: enough to repay its programs, where the states are few.
pub(super) fn batch(states: f64, value_cost: &ValueCost, at_points: bool, channels: u64) -> usize {
    let each = states * value_cost.modular(1, at_points).digits(1.0);
    ((131_072f64.min(value_cost.memory / 128.0) / each) as u64).clamp(1, channels.min(512)) as usize
}

pub(super) struct Sweeper<'a> {
    slicer: Slicer<'a>,
    exact: Sweep<Exact>,
    modular: Sweep<Modular>,
    /// The primes that stand in for exact values, once those have proved too long.
    fallback: Option<Channels>,
}

impl<'a> Sweeper<'a> {
    pub(super) fn new(job: &'a Frontier, budget: &Budget) -> Self {
        let (schedule, phases) = (Schedule::new(budget), Phases::new(budget));
        let mut value_cost = job.value_cost;
        value_cost.memory = budget.available() as f64;
        Self {
            slicer: Slicer { job, value_cost, choices: Table::new(budget), schedule, phases },
            exact: Sweep::new(Exact, job.net.invariant, budget),
            modular: Sweep::new(Modular::new(&job.net.problem, budget), job.net.invariant, budget),
            fallback: None,
        }
    }

    fn exactly(&mut self, cx: &mut Context) -> Result<Vec<BigInt>> {
        if self.fallback.is_none() {
            let value_cost = self.slicer.value_cost;
            let sum = self.slicer.integers(&mut self.exact, value_cost, LONG_VALUE, Exact::integer, cx);
            let is_cramped = sum.as_ref().is_err_and(|error| error.kind() == ErrorKind::Budget);
            if !is_cramped || self.exact.machine.extent().words < LONG_VALUE {
                return sum;
            }
        }
        let channels = match &mut self.fallback {
            Some(channels) => channels,
            none => {
                let basis = Basis::new(Moduli::Fourier(1), self.slicer.job.net.bound(cx)?, 0, cx)?;
                none.insert(Channels::new(basis, 1, cx)?)
            }
        };
        // The bound on the result holds for any part of its terms.
        let sum = self.slicer.channels(&mut self.modular, channels, 0..channels.count(), false, cx)?;
        Step::remainder(&channels.basis).apply(sum, cx)
    }
}

impl Worker for Sweeper<'_> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        let job = self.slicer.job;
        self.slicer.choices.clear();
        self.slicer.choices.extend(choices(&job.split.slices, piece))?;
        let sum = match (job.split.arithmetic, &job.channels) {
            (Arithmetic::Channels { points, groups, .. }, Some(channels)) => {
                let group = piece >> job.split.slices.len();
                let first = |group: u64| (channels.count() as u128 * group as u128 / groups as u128) as u64;
                self.slicer.channels(&mut self.modular, channels, first(group)..first(group + 1), points > 1, cx)?
            }
            (Arithmetic::Modulo(modulus), _) => {
                self.modular.machine.values.moduli.resize(1, Modulus::new(modulus))?;
                let value_cost = self.slicer.value_cost.modular(1, false);
                self.slicer.integers(&mut self.modular, value_cost, usize::MAX, |digits| digits[0].into(), cx)?
            }
            _ => self.exactly(cx)?,
        };
        let mut release = |budget: &Budget| {
            self.exact.release(budget);
            self.modular.release(budget);
        };
        job.net.spread(sum, &mut release, cx)
    }
}

struct Slicer<'a> {
    job: &'a Frontier,
    value_cost: ValueCost,
    /// Those of the piece, and then those that memory has forced.
    choices: Table<Choice>,
    schedule: Schedule,
    phases: Phases,
}

impl Slicer<'_> {
    /// The coefficients of the piece, each read from its words by `integer`.
    fn integers<V: Values>(
        &mut self,
        sweep: &mut Sweep<V>,
        value_cost: ValueCost,
        max_words: usize,
        integer: fn(&[V::Digit]) -> BigInt,
        cx: &mut Context,
    ) -> Result<Vec<BigInt>> {
        let (mut sum, mut held) = (Vec::new(), cx.budget.charge(0)?);
        let add = |digits: &[V::Digit], extent: Extent, cx: &mut Context| {
            let bits = 8 * (extent.words * size_of::<V::Digit>()) as u64;
            let _charge = cx.budget.charge_integers(extent.terms, bits)?;
            if extent.terms >= sum.len() {
                held = cx.budget.charge_integers(extent.terms, bits + 64)?;
            }
            let terms = digits.chunks(extent.words).map(|words| cx.tick(100 + bits / 8).map(|()| integer(words)));
            accumulate(&mut sum, terms.collect::<Result<_>>()?);
            Ok(())
        };
        self.run(sweep, (value_cost, max_words), [0.0, 1.0], add, cx)?;
        drop(held);
        Ok(sum)
    }

    /// The share of the coefficients that some channels give.
    fn channels(
        &mut self,
        sweep: &mut Sweep<Modular>,
        channels: &Channels,
        range: Range<u64>,
        at_points: bool,
        cx: &mut Context,
    ) -> Result<Vec<BigInt>> {
        let terms = self.job.net.terms();
        let mut sum =
            with_room(|budget| sweep.release(budget), cx, |cx| Interpolant::new(channels, &range, terms, cx))?;
        let batch = batch(self.job.states, &self.value_cost, at_points, range.end - range.start);
        for first in range.clone().step_by(batch) {
            let end = range.end.min(first + batch as u64);
            sweep.machine.values.tune(channels, first..end)?;
            let progress =
                [first, end].map(|channel| (channel - range.start) as f64 / (range.end - range.start) as f64);
            let add = |digits: &[i64], extent: Extent, cx: &mut Context| {
                let residues = |word: usize| digits[word..].iter().step_by(extent.words).map(|&digit| digit as u64);
                (0..extent.words).try_for_each(|word| sum.add(first + word as u64, residues(word), cx))
            };
            self.run(sweep, (self.value_cost.modular(batch, at_points), usize::MAX), progress, add, cx)?;
        }
        with_room(|budget| sweep.release(budget), cx, |cx| sum.lift(cx))
    }

    /// Gives `add` parts that sum to the piece, going depth first through the slices that memory forces. It does not
    /// slice for values of `max_words` words or more.
    fn run<V: Values>(
        &mut self,
        sweep: &mut Sweep<V>,
        (value_cost, max_words): (ValueCost, usize),
        [mut from, to]: [f64; 2],
        mut add: impl FnMut(&[V::Digit], Extent, &mut Context) -> Result<()>,
        cx: &mut Context,
    ) -> Result<()> {
        let (base, whole) = (self.job.split.slices.len(), to - from);
        self.choices.truncate(base);
        loop {
            let depth = self.choices.len() - base;
            let to = from + whole / power_of_two(depth as u32);
            let (was_fresh, outcome) = (sweep.is_fresh(), self.attempt(sweep, &value_cost, [from, to], &mut add, cx));
            match outcome {
                Err(error) if error.kind() == ErrorKind::Budget => {
                    let (span, words) = (sweep.unfinished.clone(), sweep.machine.extent().words);
                    sweep.release(&cx.budget);
                    let slice = match span.filter(|_| depth < MAX_DEPTH && words < max_words) {
                        Some(span) => self.slice_within(span, cx)?,
                        None => None,
                    };
                    match slice {
                        Some(slice) => self.choices.push((slice, false))?,
                        None if was_fresh => return Err(error),
                        // Tables kept from an earlier sweep may have been in the way.
                        None => {}
                    }
                    continue;
                }
                outcome => outcome?,
            }
            from = to;
            if !advance(&mut self.choices, base) {
                return Ok(());
            }
        }
    }

    /// One sweep under the present choices. If `add` fails for lack of memory, it must have added nothing.
    fn attempt<V: Values>(
        &mut self,
        sweep: &mut Sweep<V>,
        value_cost: &ValueCost,
        progress: [f64; 2],
        add: &mut impl FnMut(&[V::Digit], Extent, &mut Context) -> Result<()>,
        cx: &mut Context,
    ) -> Result<()> {
        if !self.schedule.build(&self.job.net, &self.job.route, &self.choices, cx)? {
            return Ok(());
        }
        self.phases.choose(&self.schedule, self.job.net.invariant, value_cost, cx)?;
        if !sweep.run((&self.schedule, &self.phases), progress, cx)? {
            return Ok(());
        }
        let extent = sweep.machine.extent();
        add(sweep.machine.entry(0), extent, cx).or_else(|error| {
            if error.kind() != ErrorKind::Budget {
                return Err(error);
            }
            let digits = sweep.take_sum(&cx.budget)?;
            add(&digits[..extent.digits()], extent, cx)
        })
    }

    /// The best slice that halves the largest of these frontiers.
    fn slice_within(&self, span: Range<usize>, cx: &mut Context) -> Result<Option<Slice>> {
        let (job, fronts) = (self.job, &self.schedule.fronts);
        let focus = span.max_by(|&a, &b| fronts[a].size.total_cmp(&fronts[b].size));
        let mut scores = Scores::new(&job.net, cx)?;
        scores.add((&job.net, &job.route), &self.schedule, focus, cx)?;
        Ok(scores.best(&job.net, &job.route))
    }
}
