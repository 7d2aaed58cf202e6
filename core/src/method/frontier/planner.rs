//! From an order to a sweep: the arithmetic and the slices that fit the memory and give the pieces wanted.

use alloc::boxed::Box;

use super::job::{Arithmetic, Draft, FOREIGN, Frontier, MAX_PIECE_BITS, Split};
use super::network::{Network, Route};
use super::phases::MAX_ARRAY;
use super::slices::Forecast;
use super::trial;
use super::value_cost::ValueCost;
use super::worker::batch;
use crate::Result;
use crate::arith::{Basis, Channels, Moduli};
use crate::context::{Context, Sharing};
use crate::costs::frontier as costs;
use crate::memory::Table;
use crate::method::{Demand, Estimate, Job};

/// The estimate of a search is seldom off by more than this factor.
pub(super) const ROUGHNESS: f64 = 8.0;
/// A shorter job is not worth splitting.
pub(super) const SHORT: f64 = 2e6;
/// With no more states than this, a job is long only because its graph is, and a slice would span too little of it.
const NARROW: f64 = 500.0;
/// How much more work is accepted for the sake of more pieces: from one slice, and in all.
pub(super) const MAX_OVERHEAD: [f64; 2] = [1.5, 2.5];
/// Threads that share tables and lose no more than this would gain nothing by taking pieces.
const WELL_SHARED: f64 = 1.2;
/// The bytes of a worker for each edge and each vertex, whatever the states.
const SCHEDULE_BYTES: f64 = 100.0;
/// Programs and registers grow with the states up to this.
const PHASE_BYTES: f64 = 8e6;

/// A sweep that is ready to be a job.
pub(super) struct Path {
    route: Route,
    draft: Draft,
    /// For exact values, in the memory that the draft counts on.
    value_cost: ValueCost,
}

impl Path {
    /// The best sweep along an order, for threads that share its tables or that each take pieces.
    pub(super) fn new(
        net: &Network,
        order: &[u32],
        (exact, rough): (ValueCost, f64),
        demand: &Demand,
        cx: &mut Context,
    ) -> Result<Self> {
        let route = Route::new(net, Table::collect(order.iter().copied(), &cx.budget)?, cx)?;
        let (stake, pooled) = (demand.stake(ROUGHNESS * rough), &demand.pooled());
        let mut best = |demand: &Demand| {
            let value_cost = exact.within(demand.memory);
            let planner = Planner { net, route: &route, value_cost, demand, limit: demand.rival, stake };
            planner.best(cx).map(|draft| (draft, value_cost))
        };
        let span = |(draft, value_cost): &(Draft, ValueCost)| draft.span(net, value_cost, demand);
        let mut chosen = best(pooled)?;
        let nanos = chosen.0.nanos;
        if demand.threads > 1
            && nanos > SHORT
            && nanos < demand.limit
            && span(&chosen) > WELL_SHARED * nanos / demand.threads as f64
        {
            chosen = core::cmp::min_by(chosen, best(demand)?, |a, b| span(a).total_cmp(&span(b)));
        }
        Ok(Self { route, draft: chosen.0, value_cost: chosen.1 })
    }

    /// The sweep of one piece on a list, if a trial shows that few states occur, at a small share of `stake`.
    pub(super) fn tried(
        net: &Network,
        order: &[u32],
        (arithmetic, value_cost): (Arithmetic, ValueCost),
        stake: f64,
        cx: &mut Context,
    ) -> Result<Option<Self>> {
        let Some(allowance) = trial::allowance(net, stake) else { return Ok(None) };
        let route = Route::new(net, Table::collect(order.iter().copied(), &cx.budget)?, cx)?;
        let draft = trial::run((net, &route), arithmetic, value_cost, allowance, cx)?;
        Ok(draft.map(|draft| Self { route, draft, value_cost }))
    }

    pub(super) fn nanos(&self) -> f64 {
        self.draft.nanos
    }

    pub(super) fn span(&self, net: &Network, demand: &Demand) -> f64 {
        self.draft.span(net, &self.value_cost, demand)
    }

    pub(super) fn job(self, net: Network, cx: &mut Context) -> Result<Box<dyn Job>> {
        let Self { route, draft, value_cost } = self;
        let estimate = draft.estimate(&net, &value_cost);
        let Draft { mut split, sharing, states, .. } = draft;
        let channels = match &mut split.arithmetic {
            Arithmetic::Channels { primes, points, .. } => {
                let basis = Basis::new(Moduli::Fourier(*points), net.bound(cx)?, *primes as usize, cx)?;
                *primes = basis.primes() as u64;
                Some(Channels::new(basis, *points, cx)?)
            }
            _ => None,
        };
        Ok(Box::new(Frontier { net, route, split, channels, value_cost, states, estimate, sharing }))
    }
}

pub(super) fn restore(net: Network, words: &[i64], demand: &Demand, cx: &mut Context) -> Result<Box<dyn Job>> {
    let (split, order) = Split::read(&net, words, cx)?;
    if let Arithmetic::Channels { primes, points, .. } = split.arithmetic {
        Basis::restore(Moduli::Fourier(points), net.bound(cx)?, primes as i64, cx)?.ok_or(FOREIGN)?;
    }
    let demand = &demand.pooled();
    let (route, value_cost) = (Route::new(&net, order, cx)?, ValueCost::exact(&net, demand, cx)?);
    let planner = Planner { net: &net, route: &route, value_cost, demand, limit: f64::INFINITY, stake: f64::INFINITY };
    let (mut forecast, passes) = planner.forecast(split.arithmetic, cx)?;
    for &slice in split.slices.iter() {
        forecast.add(slice, planner.effort(&forecast), cx)?;
    }
    let mut draft = planner.draft(split.arithmetic, &forecast, passes, cx)?;
    drop(forecast);
    let is_whole = split.slices.is_empty() && !matches!(split.arithmetic, Arithmetic::Channels { .. });
    if let Some(allowance) = trial::allowance(&net, 4.0 * draft.nanos).filter(|_| is_whole) {
        let tried = trial::run((&net, &route), split.arithmetic, value_cost, allowance, cx)?;
        draft = tried.filter(|tried| tried.nanos < draft.nanos).unwrap_or(draft);
    }
    Path { route, draft, value_cost }.job(net, cx)
}

impl Draft {
    fn estimate(&self, net: &Network, value_cost: &ValueCost) -> Estimate {
        let bytes = 1.5 * self.bytes + fixed_bytes(net, value_cost) + (2000.0 * self.states).min(PHASE_BYTES) + 16e3;
        Estimate { nanos: self.nanos, bytes: bytes.min(value_cost.memory) as usize }
    }

    fn span(&self, net: &Network, value_cost: &ValueCost, demand: &Demand) -> f64 {
        demand.span(self.estimate(net, value_cost), self.sharing, self.split.pieces())
    }
}

/// The schedule and the result.
fn fixed_bytes(net: &Network, value_cost: &ValueCost) -> f64 {
    let moves = net.edges().len() + if net.is_cuts() { 2 * net.vertices() } else { net.vertices() };
    SCHEDULE_BYTES * moves as f64 + 8.0 * value_cost.digits(1.0) + 100.0 * net.terms() as f64
}

struct Planner<'a> {
    net: &'a Network,
    route: &'a Route,
    value_cost: ValueCost,
    demand: &'a Demand,
    limit: f64,
    /// The most nanoseconds in proportion to which it is worth planning.
    stake: f64,
}

impl<'a> Planner<'a> {
    fn best(&self, cx: &mut Context) -> Result<Draft> {
        let allows = |arithmetic: &Arithmetic| !self.demand.barred.meets(arithmetic.multipliers());
        let mut whole =
            [Arithmetic::Exact].into_iter().chain(self.net.problem.modulus.map(Arithmetic::Modulo)).filter(allows);
        let first = whole.next().map_or_else(|| Arithmetic::in_primes(self.net, cx), Ok)?;
        let mut best = self.slice(first, self.limit, cx)?;
        let mut others: heapless::Vec<Arithmetic, 3> = whole.collect();
        if best.nanos > SHORT && (self.demand.pieces > 1 || best.split.pieces() > 1 || best.nanos > 50.0 * SHORT) {
            let primes = Arithmetic::fewest_primes(self.net, cx)?;
            let points =
                Some(self.net.terms() as u64).filter(|&terms| terms > 1 && terms <= Channels::MAX_POINTS as u64);
            others.extend([1].into_iter().chain(points).map(|points| {
                let groups = self.demand.pieces.clamp(1, (primes * points).min(1 << 24));
                Arithmetic::Channels { primes, points, groups }
            }));
        }
        let mut least = best.nanos;
        for arithmetic in others.into_iter().filter(allows) {
            let draft = self.slice(arithmetic, self.limit.min(MAX_OVERHEAD[1] * least), cx)?;
            least = least.min(draft.nanos);
            let merit = |draft: &Draft| (draft.nanos > self.limit.min(MAX_OVERHEAD[1] * least), self.span(draft));
            let is_better = match merit(&draft) {
                (true, _) => draft.nanos < best.nanos,
                within => within < merit(&best),
            };
            if is_better {
                best = draft;
            }
        }
        Ok(best)
    }

    /// In proportion to the time until the last worker is done, if there are a few pieces wanted for each.
    fn span(&self, draft: &Draft) -> f64 {
        let wanted = self.demand.pieces.max(1);
        draft.nanos * (1.0 / draft.split.pieces().min(wanted) as f64 + 3.0 / wanted as f64)
    }

    fn effort(&self, forecast: &Forecast) -> f64 {
        0.01 * self.demand.stake(forecast.nanos).min(self.stake)
    }

    /// Slices until the pieces fit in memory, and then for as long as that brings the end nearer. Gives up once the
    /// nanoseconds pass `limit`.
    fn slice(&self, arithmetic: Arithmetic, limit: f64, cx: &mut Context) -> Result<Draft> {
        let (mut forecast, passes) = self.forecast(arithmetic, cx)?;
        let memory = self.value_cost.memory;
        let spare = memory - fixed_bytes(self.net, &self.value_cost) - PHASE_BYTES.min(memory / 3.0);
        let room = 0.7 * spare.max(memory / 4.0);
        let most = MAX_PIECE_BITS - arithmetic.groups().next_power_of_two().ilog2() as usize;
        let (mut best, mut least) = (None::<Draft>, f64::INFINITY);
        loop {
            let mut draft = self.draft(arithmetic, &forecast, passes, cx)?;
            let cramped = (forecast.bytes > room && forecast.states > 8.0) || forecast.states > MAX_ARRAY as f64;
            least = if cramped { least } else { least.min(draft.nanos) };
            let gains_on = |best: &Draft| {
                draft.nanos < (MAX_OVERHEAD[0] * best.nanos).min(MAX_OVERHEAD[1] * least).min(self.limit)
                    && self.span(&draft) < 0.97 * self.span(best)
            };
            if let Some(best) = best.take_if(|best| cramped || !gains_on(best)) {
                return Ok(best);
            }
            // Lists cost more than the arrays that further slices make possible.
            let hopeless = draft.nanos > limit * if forecast.states > MAX_ARRAY as f64 { 100.0 } else { 2.0 };
            let wanted = draft.split.pieces() < self.demand.pieces;
            let worth =
                cramped || (forecast.states > NARROW && draft.nanos > if wanted { SHORT } else { 20.0 * SHORT });
            let slice = match worth && !hopeless && forecast.slices.len() < most {
                true => forecast.next_slice(cramped.then_some(room.min(0.99 * forecast.bytes)), cx)?,
                false => None,
            };
            let Some(slice) = slice else {
                if cramped {
                    // The workers would have to go on slicing, at twice the time for half the memory or worse.
                    draft.nanos *= (forecast.bytes / room.max(1.0)).max(1.0);
                }
                return Ok(draft);
            };
            forecast.add(slice, self.effort(&forecast), cx)?;
            best = Some(draft).filter(|_| !cramped);
        }
    }

    /// The forecast of one pass with no slice, and the number of passes.
    fn forecast(&self, arithmetic: Arithmetic, cx: &mut Context) -> Result<(Forecast<'a>, f64)> {
        let mut forecast = |value_cost| Forecast::new((self.net, self.route), value_cost, cx);
        let Arithmetic::Channels { primes, points, groups } = arithmetic else {
            return Ok((forecast(arithmetic.value_cost(self.value_cost))?, 1.0));
        };
        let (single, each) = (forecast(arithmetic.value_cost(self.value_cost))?, (primes * points).div_ceil(groups));
        let words = batch(single.states, &self.value_cost, points > 1, each);
        let passes = ((primes * points) as f64 / words as f64).max(groups as f64);
        if words == 1 {
            return Ok((single, passes));
        }
        drop(single);
        Ok((forecast(self.value_cost.modular(words, points > 1))?, passes))
    }

    fn draft(&self, arithmetic: Arithmetic, forecast: &Forecast, passes: f64, cx: &mut Context) -> Result<Draft> {
        let split = Split { arithmetic, slices: Table::collect(forecast.slices.iter().copied(), &cx.budget)? };
        let mut nanos = passes * forecast.nanos + costs::FRESH_BYTE.get() * forecast.bytes;
        if let Arithmetic::Channels { primes, points, groups } = arithmetic {
            // Finding the primes; interpolating; and lifting, which each group does for each of its primes.
            let (primes, terms) = (primes as f64, self.net.terms() as f64);
            let each = terms
                * (costs::INTERPOLATION.get() * primes * points as f64
                    + primes.max(groups as f64) * (costs::LIFT.get() + costs::LIFT_WORD.get() * primes));
            let each = each + primes * self.net.problem.residue_nanos();
            nanos += costs::PRIME.get() * primes + each * (1u64 << split.slices.len()) as f64;
        }
        let mut sharing = Sharing::default();
        sharing.include(forecast.sharing, passes);
        sharing.add(costs::FRESH_BYTE.get() * forecast.bytes);
        Ok(Draft { split, nanos, sharing, bytes: forecast.bytes, states: forecast.states })
    }
}
