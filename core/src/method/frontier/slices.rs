//! Which slices to make, and what the pieces will cost.
//!
//! A slice takes a vertex off the frontier between two of its edges (for cuts, altogether). That halves the states
//! there, and elsewhere both halves repeat the work. So the best slice is the one that spans the most states.

use core::ops::Range;

use fastrand::Rng;

use super::invariant::power_of_two;
use super::network::{Network, Route};
use super::phases::Phases;
use super::restriction::{Choice, Slice, choices};
use super::schedule::{NONE, Schedule};
use super::value_cost::ValueCost;
use crate::Result;
use crate::context::{Context, Sharing};
use crate::costs::frontier as costs;
use crate::memory::Table;

const MAX_SAMPLES: usize = 16;

/// What each slice would save. Index `2 * t + k` stands for end k of the edge at time t, just after that edge.
pub(super) struct Scores(Table<f64>);

impl Scores {
    pub(super) fn new(net: &Network, cx: &mut Context) -> Result<Self> {
        Table::filled(2 * net.edges().len(), 0.0, &cx.budget).map(Self)
    }

    /// Adds the savings in one schedule. Given a `focus`, only of slices that halve the states of that frontier.
    pub(super) fn add(
        &mut self,
        (net, route): (&Network, &Route),
        schedule: &Schedule,
        focus: Option<usize>,
        cx: &mut Context,
    ) -> Result<()> {
        let mut sum = 0.0;
        let sums = schedule.fronts.iter().map(|front| {
            sum += front.size as f64;
            sum
        });
        let sums = Table::collect(sums, &cx.budget)?;
        // For each open vertex, the move and the index of its latest edge.
        let mut latest = Table::filled(schedule.slots as usize, (0, 0), &cx.budget)?;
        for (now, next) in schedule.moves.iter().enumerate().filter(|(_, next)| next.time != NONE) {
            cx.tick(20)?;
            let edge = net.edges()[route.sequence[next.time as usize] as usize];
            for (end, vertex) in [edge.u, edge.v].into_iter().enumerate().filter(|&(end, _)| next.slots[end] != NONE) {
                let [opened, closed] = schedule.vertices[vertex as usize].life.map(|time| time as usize);
                let (slot, index) = (next.slots[end] as usize, 2 * next.time as usize + end);
                let (before, previous) = core::mem::replace(&mut latest[slot], (now, index));
                let (index, halved): (usize, Range<usize>) = match net.is_cuts() {
                    true => (index, opened..closed),
                    false if now > opened => (previous, before..now),
                    false => continue,
                };
                // Outside the gap, a matched vertex is off the frontier in one half of the two.
                if focus.is_none_or(|focus| halved.start < focus && focus <= halved.end) {
                    self.0[index] += 1.0 + (sums[halved.end] - sums[halved.start]) + (sums[closed] - sums[opened]);
                }
            }
        }
        Ok(())
    }

    pub(super) fn best(&self, net: &Network, route: &Route) -> Option<Slice> {
        let (index, _) =
            self.0.iter().enumerate().filter(|&(_, &score)| score > 0.0).max_by(|a, b| a.1.total_cmp(b.1))?;
        let edge = net.edges()[route.sequence[index / 2] as usize];
        Some(Slice { vertex: [edge.u, edge.v][index % 2], from: 0, time: (index / 2 + 1) as u32 })
    }
}

/// The cost of one pass over all pieces, from a sample that follows the slices as they are made.
pub(super) struct Forecast<'a> {
    net: &'a Network,
    route: &'a Route,
    value_cost: ValueCost,
    pub slices: Table<Slice>,
    pub nanos: f64,
    pub sharing: Sharing,
    /// The most that states and values take in one piece, and the states of its largest frontier.
    pub bytes: f64,
    pub states: f64,
    /// Pieces with terms: their answers, their bytes, and the frontier at which they take those.
    samples: Table<(u64, f64, usize)>,
    /// How many pieces each sample stands for.
    weight: f64,
    rng: Rng,
    schedule: Schedule,
    phases: Phases,
    choices: Table<Choice>,
}

impl<'a> Forecast<'a> {
    pub(super) fn new((net, route): (&'a Network, &'a Route), value_cost: ValueCost, cx: &mut Context) -> Result<Self> {
        let mut forecast = Self {
            net,
            route,
            value_cost,
            slices: Table::new(&cx.budget),
            nanos: 0.0,
            sharing: Sharing::default(),
            bytes: 0.0,
            states: 0.0,
            samples: Table::new(&cx.budget),
            weight: 1.0,
            rng: Rng::with_seed(1),
            schedule: Schedule::new(&cx.budget),
            phases: Phases::new(&cx.budget),
            choices: Table::new(&cx.budget),
        };
        forecast.measure(&[0], cx)?;
        Ok(forecast)
    }

    /// The best further slice: for the time it takes or, given the `room` that there is, for memory.
    pub(super) fn next_slice(&mut self, room: Option<f64>, cx: &mut Context) -> Result<Option<Slice>> {
        let mut scores = Scores::new(self.net, cx)?;
        for index in 0..self.samples.len() {
            let (answers, bytes, time) = self.samples[index];
            if room.is_none_or(|room| bytes > room) && self.build(answers, cx)? {
                scores.add((self.net, self.route), &self.schedule, room.map(|_| time), cx)?;
            }
        }
        Ok(scores.best(self.net, self.route))
    }

    /// Makes a slice, and spends about `effort` nanoseconds on the new forecast.
    pub(super) fn add(&mut self, slice: Slice, effort: f64, cx: &mut Context) -> Result<()> {
        let kept = ((effort / (1500.0 * self.net.edges().len() as f64)) as usize).clamp(1, MAX_SAMPLES);
        self.weight *= (self.samples.len() as f64 / kept as f64).max(1.0);
        let mut answers = heapless::Vec::<u64, { 2 * MAX_SAMPLES }>::new();
        for index in 0..kept.min(self.samples.len()) {
            let drawn = self.rng.u32(index as u32..self.samples.len() as u32);
            self.samples.swap(index, drawn as usize);
            answers.extend([self.samples[index].0, self.samples[index].0 | 1 << self.slices.len()]);
        }
        self.slices.push(slice)?;
        self.measure(&answers, cx)
    }

    fn build(&mut self, answers: u64, cx: &mut Context) -> Result<bool> {
        self.choices.clear();
        self.choices.extend(choices(&self.slices, answers))?;
        self.schedule.build(self.net, self.route, &self.choices, cx)
    }

    fn measure(&mut self, pieces: &[u64], cx: &mut Context) -> Result<()> {
        self.samples.clear();
        self.sharing = Sharing::default();
        let setup = costs::PIECE_EDGE.get() * self.net.edges().len() as f64 + costs::PIECE.get();
        (self.nanos, self.bytes, self.states) = (setup * power_of_two(self.slices.len() as u32), 0.0, 1.0);
        for &answers in pieces {
            if self.build(answers, cx)? {
                self.phases.choose(&self.schedule, self.net.invariant, &self.value_cost, cx)?;
                let (bytes, time) = self.phases.bytes(&self.schedule, &self.value_cost);
                self.nanos += self.weight * self.phases.nanos();
                self.sharing.include(self.phases.sharing(self.schedule.moves.len()), self.weight);
                self.bytes = self.bytes.max(bytes);
                self.states = self.states.max(self.schedule.fronts[time].size as f64);
                self.samples.push((answers, bytes, time))?;
            }
        }
        Ok(())
    }
}
