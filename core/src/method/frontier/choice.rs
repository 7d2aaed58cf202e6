//! The choice between a sweep and joins. Each has its own search, and the one that trails gets little time.

use alloc::vec;

use num_bigint::BigInt;

use super::job::Arithmetic;
use super::network::Network;
use super::planner::{MAX_OVERHEAD, Path, ROUGHNESS};
use super::value_cost::ValueCost;
use super::{joins, order};
use crate::Result;
use crate::context::Context;
use crate::method::{Demand, Offer};

/// Annealing gains more on a first order than on a first tree. So the order is searched first, and only briefly if the
/// tree leads by this factor.
const CLEAR_LEAD: f64 = 100.0;
/// Joins must lead by this factor, since their estimates are rougher, and a sweep may find fewer states than it expects.
const DOUBT: f64 = 1.3;

pub(super) fn plan(net: Network, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    if net.is_void() {
        return Ok(Offer::Known(vec![BigInt::ZERO]));
    }
    let demand = &Demand { rival: demand.rival.min(Demand::HOPELESS), ..*demand };
    let value_cost = ValueCost::exact(&net, &demand.pooled(), cx)?;
    let Some(arithmetic) = likely_arithmetic(&net, value_cost, demand, cx)? else { return Ok(Offer::BARRED) };
    let per_state = match arithmetic {
        Arithmetic::Channels { primes, .. } if net.problem.is_wide() => value_cost.modular(primes as usize, false),
        _ => arithmetic.value_cost(value_cost),
    };
    let mut orders = order::Search::new(&net, &per_state, demand, cx)?;
    if let Some(order) = orders.order().filter(|_| !matches!(arithmetic, Arithmetic::Channels { .. })) {
        let stake = demand.stake(orders.nanos()) * (orders.nanos() / demand.rival).clamp(1.0, 2.0);
        let tried = Path::tried(&net, order, (arithmetic, value_cost), stake, cx)?;
        if let Some(path) = tried.filter(|path| path.nanos() < demand.rival.min(0.1 * orders.nanos())) {
            return path.job(net, cx).map(Offer::Job);
        }
    }

    let mut trees = search(&net, &mut orders, demand, cx)?;
    let mut drafts = Drafts::new(&net, (&orders, trees.as_ref()), value_cost, demand, cx)?;
    if drafts.least < (Demand::FAR_OVER * demand.limit).min(ROUGHNESS * demand.rival) {
        let more_orders = orders.effort.commit(orders.nanos());
        if trees.as_mut().is_some_and(|trees| trees.effort.commit(trees.nanos())) || more_orders {
            orders.anneal(cx)?;
            trees.iter_mut().try_for_each(|trees| trees.improve(&orders.profile, orders.order(), cx))?;
            let again = Drafts::new(&net, (&orders, trees.as_ref()), value_cost, demand, cx)?;
            drafts = core::cmp::min_by(drafts, again, |a, b| a.least.total_cmp(&b.least));
        }
    }
    drop((orders, trees));

    let Drafts { path, joined, least } = drafts;
    let joined = joined.filter(|draft| draft.nanos() <= demand.rival);
    match (path.filter(|path| path.nanos() <= demand.rival), joined) {
        (Some(path), Some(draft)) if DOUBT * draft.span(demand) < path.span(&net, demand) => draft.job(net, demand, cx),
        (Some(path), _) => path.job(net, cx),
        (None, Some(draft)) => draft.job(net, demand, cx),
        (None, None) => return Ok(Offer::TooSlow(least)),
    }
    .map(Offer::Job)
}

/// A job of each kind, where its search has come near enough.
struct Drafts {
    path: Option<Path>,
    joined: Option<joins::Draft>,
    /// The nanoseconds of the quicker, or a guess.
    least: f64,
}

impl Drafts {
    fn new(
        net: &Network,
        (orders, trees): (&order::Search, Option<&joins::Search>),
        value_cost: ValueCost,
        demand: &Demand,
        cx: &mut Context,
    ) -> Result<Self> {
        let rough = trees.map_or(f64::INFINITY, joins::Search::nanos).min(orders.nanos());
        let trees = trees.filter(|trees| trees.nanos() < ROUGHNESS * rough.min(demand.rival));
        let joined = trees.map(|trees| trees.draft(demand, cx)).transpose()?;
        let rival =
            joined.as_ref().map_or(demand.rival, |draft| demand.rival.min(DOUBT * MAX_OVERHEAD[1] * draft.nanos()));
        let order = orders.order().filter(|_| orders.nanos() < ROUGHNESS * rival);
        let path =
            order.map(|order| Path::new(net, order, (value_cost, orders.nanos()), &Demand { rival, ..*demand }, cx));
        let path = path.transpose()?;
        let nanos = path.iter().map(Path::nanos).chain(joined.iter().map(joins::Draft::nanos));
        let least = nanos.reduce(f64::min).unwrap_or(rough.max(ROUGHNESS * demand.rival));
        Ok(Self { path, joined, least })
    }
}

/// What a sweep in one piece would compute with, unless all is barred.
fn likely_arithmetic(net: &Network, exact: ValueCost, demand: &Demand, cx: &mut Context) -> Result<Option<Arithmetic>> {
    let is_long = exact.digits(1.0) > exact.modular(2, false).digits(1.0);
    let modular = net.problem.modulus.map(Arithmetic::Modulo);
    let mut preferred = [modular.filter(|_| is_long), Some(Arithmetic::Exact), modular].into_iter().flatten();
    let allows = |arithmetic: &Arithmetic| !demand.barred.meets(arithmetic.multipliers());
    Ok(match preferred.find(allows) {
        None => Some(Arithmetic::in_primes(net, cx)?).filter(allows),
        found => found,
    })
}

/// Improves the order, and looks for a tree.
fn search<'a>(
    net: &'a Network,
    orders: &mut order::Search,
    demand: &Demand,
    cx: &mut Context,
) -> Result<Option<joins::Search<'a>>> {
    let Some(mut trees) = joins::Search::new(net, &orders.profile, orders.nanos(), demand, cx)? else {
        return orders.improve(cx).map(|()| None);
    };
    let trails_far = orders.nanos() > CLEAR_LEAD * trees.nanos();
    orders.effort.meet(if trails_far { trees.nanos() / ROUGHNESS } else { trees.nanos() * ROUGHNESS });
    orders.improve(cx)?;
    if trails_far && (trees.nanos() / ROUGHNESS..trees.nanos() * ROUGHNESS).contains(&orders.nanos()) {
        orders.effort.meet(trees.nanos() * ROUGHNESS);
        orders.anneal(cx)?;
    }
    trees.effort.meet(orders.nanos());
    trees.improve(&orders.profile, orders.order(), cx)?;
    orders.effort.meet(trees.nanos());
    Ok(Some(trees))
}
