//! From a tree to a job: the slices that fit the memory, and the groups of channels that give the pieces wanted.

use alloc::boxed::Box;

use super::job::{Joins, Multiplier};
use super::layout::Layout;
use super::model::{Model, Total};
use super::tree::Tree;
use crate::Result;
use crate::context::Context;
use crate::costs::frontier as costs;
use crate::memory::Table;
use crate::method::frontier::invariant::power_of_two;
use crate::method::frontier::job::MAX_PIECE_BITS;
use crate::method::frontier::network::Network;
use crate::method::frontier::planner::{MAX_OVERHEAD, SHORT};
use crate::method::frontier::restriction::{Restriction, Slice, choices};
use crate::method::{Demand, Estimate, Job};

/// The answers of the pieces that stand for all. Each answer to any two slices in a row occurs.
const SAMPLES: [u64; 4] = [0, 0x5555_5555_5555_5555, 0xaaaa_aaaa_aaaa_aaaa, u64::MAX];
/// The share of a worker's memory that the plan counts on, since pieces differ.
const ROOM: f64 = 0.8;
const MAX_GROUPS: u64 = 1 << 24;

/// All that fixes the pieces, and what they cost.
pub(in super::super) struct Draft {
    tree: Tree,
    multiplier: Multiplier,
    groups: u64,
    slices: Table<Slice>,
    total: Total,
}

impl Draft {
    pub(super) fn new(
        net: &Network,
        tree: Tree,
        (multiplier, channels): (Multiplier, u64),
        demand: &Demand,
        cx: &mut Context,
    ) -> Result<Self> {
        let (pooled, mut slices) = (demand.pooled(), Table::new(&cx.budget));
        let mut forecast = Forecast::new((net, &tree), (multiplier, channels), demand, cx);
        let batches = channels.div_ceil(multiplier.batch()).min(MAX_GROUPS);
        let mut groups = pooled.pieces.clamp(1, batches);
        let most = MAX_PIECE_BITS - batches.next_power_of_two().ilog2() as usize;
        let (mut total, mut next) = forecast.measure(&slices, groups, cx)?;
        while let Some(slice) = next.filter(|_| total.bytes > forecast.room && slices.len() < most) {
            slices.push(slice)?;
            (total, next) = forecast.measure(&slices, groups, cx)?;
        }
        // The workers would have to go on slicing, at twice the time for half the memory or worse.
        total.nanos *= (total.bytes / forecast.room).max(1.0);

        let least = total.nanos;
        while let Some(slice) = next.filter(|_| groups << slices.len() < pooled.pieces && slices.len() < most) {
            slices.push(slice)?;
            let (finer, after) = forecast.measure(&slices, groups, cx)?;
            if least < SHORT || finer.nanos > (MAX_OVERHEAD[0] * total.nanos).min(MAX_OVERHEAD[1] * least) {
                slices.pop();
                break;
            }
            (total, next) = (finer, after);
        }
        let for_threads = (demand.threads as u64).min(batches);
        if for_threads > groups {
            let span =
                |total: Total, groups: u64| demand.span(total.estimate(&pooled), total.sharing, groups << slices.len());
            let (apart, _) = forecast.measure(&slices, for_threads, cx)?;
            if span(apart, for_threads) < span(total, groups) {
                (total, groups) = (apart, for_threads);
            }
        }
        drop(forecast);
        Ok(Self { tree, multiplier, groups, slices, total })
    }

    pub(in super::super) fn nanos(&self) -> f64 {
        self.total.nanos
    }

    pub(in super::super) fn span(&self, demand: &Demand) -> f64 {
        demand.span(self.total.estimate(&demand.pooled()), self.total.sharing, self.groups << self.slices.len())
    }

    pub(in super::super) fn job(self, net: Network, demand: &Demand, cx: &mut Context) -> Result<Box<dyn Job>> {
        let Self { tree, multiplier, groups, slices, total } = self;
        let (channels, estimate) = (multiplier.open(&net, None, cx)?, total.estimate(&demand.pooled()));
        Ok(Box::new(Joins { net, tree, multiplier, channels, groups, slices, estimate, sharing: total.sharing }))
    }
}

pub(in super::super) fn restore(
    net: Network,
    words: &[i64],
    demand: &Demand,
    cx: &mut Context,
) -> Result<Box<dyn Job>> {
    let job = Joins::read(net, words, cx)?;
    let mut forecast = Forecast::new((&job.net, &job.tree), (job.multiplier, job.channels.count()), demand, cx);
    let (total, _) = forecast.measure(&job.slices, job.groups, cx)?;
    drop(forecast);
    Ok(Box::new(Joins { estimate: total.estimate(&demand.pooled()), sharing: total.sharing, ..job }))
}

impl Total {
    fn estimate(self, demand: &Demand) -> Estimate {
        Estimate { nanos: self.nanos, bytes: (self.bytes as usize).min(demand.memory) }
    }
}

struct Forecast<'a> {
    net: &'a Network,
    tree: &'a Tree,
    model: Model,
    channels: u64,
    room: f64,
    restriction: Restriction,
    layout: Layout,
}

impl<'a> Forecast<'a> {
    fn new(
        (net, tree): (&'a Network, &'a Tree),
        (multiplier, channels): (Multiplier, u64),
        demand: &Demand,
        cx: &Context,
    ) -> Self {
        let (model, room) = (multiplier.model(net, demand.level), ROOM * demand.pooled().memory as f64);
        Self {
            net,
            tree,
            model,
            channels,
            room,
            restriction: Restriction::new(&cx.budget),
            layout: Layout::new(&cx.budget),
        }
    }

    /// The cost of all pieces, from a sample, and the next slice for the piece that needs the most memory.
    fn measure(&mut self, slices: &[Slice], groups: u64, cx: &mut Context) -> Result<(Total, Option<Slice>)> {
        let (net, model, samples) = (self.net, &self.model, &SAMPLES[..SAMPLES.len().min(1 << slices.len().min(2))]);
        let (mut total, mut next, mut largest, mut found) = (Total::default(), None, 0.0, 0f64);
        let planes = self.channels.div_ceil(model.lanes as u64).div_ceil(groups);
        for &answers in samples {
            let choices = Table::collect(choices(slices, answers), &cx.budget)?;
            if !self.restriction.make(net, &self.tree.route, &choices, cx)?
                || !self.layout.build((net, self.tree, model), &self.restriction, cx)?
            {
                continue;
            }
            let (_, mut piece) = self.layout.passes(model, planes, self.room / 2.0);
            if self.layout.is_too_wide() {
                piece.bytes = piece.bytes.max(2.0 * self.room);
            }
            if self.layout.peak > largest {
                (next, largest) = (self.layout.best_slice(cx)?, self.layout.peak);
            }
            (total.nanos, total.bytes, found) = (total.nanos + piece.nanos, total.bytes.max(piece.bytes), found + 1.0);
            total.sharing.include(piece.sharing, 1.0);
        }
        if let (0.0, Some((_, fewer))) = (found, slices.split_last()) {
            // The sample has missed the pieces with terms. They cost no more than they did before this slice.
            let (before, _) = self.measure(fewer, groups, cx)?;
            return Ok((Total { nanos: 2.0 * before.nanos, ..before }, None));
        }
        let (pieces, terms) = (groups as f64 * power_of_two(slices.len() as u32), net.terms() as f64);
        let primes = self.channels as f64 / terms;
        let lifting = (primes / groups as f64 + 1.0) * terms * (costs::LIFT.get() + costs::LIFT_WORD.get() * primes);
        let interpolating =
            self.channels as f64 / groups as f64 * (costs::CHANNEL.get() + costs::INTERPOLATION.get() * terms);
        let planes = self.channels.div_ceil(self.model.lanes as u64) as f64 / groups as f64;
        let setting_up = costs::LAYOUT.get() * net.edges().len() as f64 + planes * net.problem.residue_nanos();
        let each = total.nanos / found.max(1.0) + setting_up + lifting + interpolating;
        let mut all =
            Total { nanos: pieces * each + costs::SMALL_PRIME.get() * primes, bytes: total.bytes, ..Total::default() };
        all.sharing.include(total.sharing, pieces / found.max(1.0));
        // The residues of the terms, and the terms themselves.
        all.bytes += terms * (100.0 + 16.0 * primes);
        Ok((all, next))
    }
}
