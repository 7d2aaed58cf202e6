//! From an order to a job: the arithmetic and the slices that fit the memory and give the pieces wanted.

use alloc::boxed::Box;
use alloc::vec;

use num_bigint::BigInt;

use super::cost::{self, FRESH_BYTE};
use super::job::{Arithmetic, Draft, FOREIGN, Frontier, MAX_PIECE_BITS, Split};
use super::network::{Network, Route};
use super::order::Search;
use super::phases::MAX_ARRAY;
use super::slices::Forecast;
use super::trial;
use super::value_cost::ValueCost;
use super::worker::batch;
use crate::Result;
use crate::arith::{Basis, Channels, Moduli};
use crate::context::Context;
use crate::memory::Table;
use crate::method::{Demand, Estimate, Job, Offer};

/// No job is planned beyond this, whatever the rival: 300,000 years.
const MAX_NANOS: f64 = 1e22;
/// A shorter job is not worth splitting.
const SHORT: f64 = 2e6;
/// With no more states than this, a job is long only because its graph is, and a slice would span too little of it.
const NARROW: f64 = 500.0;
/// How much more work is accepted for the sake of more pieces: from one slice, and in all.
const MAX_OVERHEAD: [f64; 2] = [1.5, 2.5];
/// The bytes of a worker for each edge and each vertex, whatever the states.
const SCHEDULE_BYTES: f64 = 100.0;
/// Programs and registers grow with the states up to this.
const PHASE_BYTES: f64 = 8e6;

pub(super) fn plan(net: Network, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    if net.is_void() {
        return Ok(Offer::Known(vec![BigInt::ZERO]));
    }
    let (value_cost, limit) = (ValueCost::exact(&net, demand, cx)?, demand.rival.min(MAX_NANOS));
    let is_long = value_cost.digits(1.0) > value_cost.modular(2, false).digits(1.0);
    let (modular, allows) = (net.problem.modulus.map(Arithmetic::Modulo), |arithmetic: &Arithmetic| {
        !demand.barred.meets(arithmetic.multipliers())
    });
    let Some(arithmetic) =
        [modular.filter(|_| is_long), Some(Arithmetic::Exact), modular].into_iter().flatten().find(allows)
    else {
        return Ok(Offer::BARRED);
    };
    let mut search = Search::new(&net, &arithmetic.value_cost(value_cost), demand, limit, cx)?;
    let route_of =
        |order: &[u32], cx: &mut Context| Route::new(&net, Table::collect(order.iter().copied(), &cx.budget)?, cx);

    let rough = search.nanos();
    let at_stake = rough.min(2.0 * limit) / demand.planners.max(1) as f64;
    if let (Some(order), Some(allowance)) = (search.order(), trial::allowance(&net, at_stake)) {
        let route = route_of(order, cx)?;
        let draft = trial::run((&net, &route), arithmetic, value_cost, allowance, cx)?;
        if let Some(draft) = draft.filter(|draft| draft.nanos < limit.min(0.1 * rough)) {
            return job(net, route, draft, value_cost, cx).map(Offer::Job);
        }
    }

    search.improve(cx)?;
    let rough = search.nanos();
    let Some(order) = search.order().filter(|_| rough < 8.0 * limit) else {
        return Ok(Offer::TooSlow(rough.max(8.0 * limit)));
    };
    let route = route_of(order, cx)?;
    drop(search);
    let draft = Planner { net: &net, route: &route, value_cost, demand, limit }.best(cx)?;
    if draft.nanos > limit {
        return Ok(Offer::TooSlow(draft.nanos));
    }
    job(net, route, draft, value_cost, cx).map(Offer::Job)
}

pub(super) fn restore(net: Network, words: &[i64], demand: &Demand, cx: &mut Context) -> Result<Box<dyn Job>> {
    let (split, order) = Split::read(&net, words, cx)?;
    if let Arithmetic::Channels { primes, points, .. } = split.arithmetic {
        Basis::restore(Moduli::Fourier(points), net.bound(cx)?, primes as i64, cx)?.ok_or(FOREIGN)?;
    }
    let (route, value_cost) = (Route::new(&net, order, cx)?, ValueCost::exact(&net, demand, cx)?);
    let planner = Planner { net: &net, route: &route, value_cost, demand, limit: MAX_NANOS };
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
    job(net, route, draft, value_cost, cx)
}

fn job(net: Network, route: Route, draft: Draft, value_cost: ValueCost, cx: &mut Context) -> Result<Box<dyn Job>> {
    let Draft { mut split, nanos, bytes, states } = draft;
    let channels = match &mut split.arithmetic {
        Arithmetic::Channels { primes, points, .. } => {
            let basis = Basis::new(Moduli::Fourier(*points), net.bound(cx)?, *primes as usize, cx)?;
            *primes = basis.primes() as u64;
            Some(Channels::new(basis, *points, cx)?)
        }
        _ => None,
    };
    let bytes = 1.5 * bytes + fixed_bytes(&net, &value_cost) + (2000.0 * states).min(PHASE_BYTES) + 16e3;
    let estimate = Estimate { nanos, bytes: bytes.min(value_cost.memory) as usize };
    Ok(Box::new(Frontier { net, route, split, channels, value_cost, states, estimate }))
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
}

impl<'a> Planner<'a> {
    fn best(&self, cx: &mut Context) -> Result<Draft> {
        let allows = |arithmetic: &Arithmetic| !self.demand.barred.meets(arithmetic.multipliers());
        let mut whole =
            [Arithmetic::Exact].into_iter().chain(self.net.problem.modulus.map(Arithmetic::Modulo)).filter(allows);
        let mut best = self.slice(whole.next().expect("the plan was declined otherwise"), self.limit, cx)?;
        let mut others: heapless::Vec<Arithmetic, 3> = whole.collect();
        if best.nanos > SHORT && (self.demand.pieces > 1 || best.split.pieces() > 1 || best.nanos > 50.0 * SHORT) {
            let primes = Moduli::Fourier(1).fewest_primes(self.net.bound(cx)?) as u64;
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
        0.01 * forecast.nanos.min(self.limit) / self.demand.planners.max(1) as f64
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
        let mut nanos = passes * forecast.nanos + FRESH_BYTE * forecast.bytes;
        if let Arithmetic::Channels { primes, points, groups } = arithmetic {
            // Finding the primes; interpolating; and lifting, which each group does for each of its primes.
            let (primes, terms) = (primes as f64, self.net.terms() as f64);
            let each = terms
                * (cost::INTERPOLATION * primes * points as f64
                    + primes.max(groups as f64) * (cost::LIFT + cost::LIFT_WORD * primes));
            nanos += cost::PRIME * primes + each * (1u64 << split.slices.len()) as f64;
        }
        Ok(Draft { split, nanos, bytes: forecast.bytes, states: forecast.states })
    }
}
