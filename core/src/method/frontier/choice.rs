//! The choice between a sweep and joins. Each has its own search, and the one that trails gets little time.

use alloc::vec;

use num_bigint::BigInt;

use super::job::Arithmetic;
use super::network::Network;
use super::planner::{Path, ROUGHNESS};
use super::value_cost::ValueCost;
use super::{joins, order};
use crate::Result;
use crate::context::Context;
use crate::method::{Demand, Offer};

/// No job is planned beyond this, whatever the rival: 300,000 years.
const MAX_NANOS: f64 = 1e22;
/// Annealing gains more on a first order than on a first tree. So trees are searched first only if they lead by this
/// factor.
const CLEAR_LEAD: f64 = 100.0;

pub(super) fn plan(net: Network, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    if net.is_void() {
        return Ok(Offer::Known(vec![BigInt::ZERO]));
    }
    let demand = &Demand { rival: demand.rival.min(MAX_NANOS), ..*demand };
    let value_cost = ValueCost::exact(&net, &demand.pooled(), cx)?;
    let Some(arithmetic) = likely_arithmetic(&net, value_cost, demand) else { return Ok(Offer::BARRED) };
    let mut orders = order::Search::new(&net, &arithmetic.value_cost(value_cost), demand, cx)?;
    if let Some(order) = orders.order() {
        let stake = demand.stake(orders.nanos()) * (orders.nanos() / demand.rival).clamp(1.0, 2.0);
        let tried = Path::tried(&net, order, (arithmetic, value_cost), stake, cx)?;
        if let Some(path) = tried.filter(|path| path.nanos() < demand.rival.min(0.1 * orders.nanos())) {
            return path.job(net, cx).map(Offer::Job);
        }
    }

    let trees = search(&net, &mut orders, demand, cx)?;
    let tree_nanos = trees.as_ref().map_or(f64::INFINITY, joins::Search::nanos);
    let rough = orders.nanos().min(tree_nanos);
    let within = ROUGHNESS * rough.min(demand.rival);
    let joined = trees.filter(|_| tree_nanos < within).map(|trees| trees.draft(demand, cx)).transpose()?;
    let to_beat = Demand {
        rival: joined.as_ref().map_or(demand.rival, |draft| demand.rival.min(2.0 * draft.nanos())),
        ..*demand
    };
    let order = orders.order().filter(|_| orders.nanos() < ROUGHNESS * to_beat.rival);
    let path = order.map(|order| Path::new(&net, order, (value_cost, orders.nanos()), &to_beat, cx)).transpose()?;
    drop(orders);

    let nanos = [path.as_ref().map(Path::nanos), joined.as_ref().map(joins::Draft::nanos)];
    let least = nanos.into_iter().flatten().reduce(f64::min).unwrap_or(rough.max(ROUGHNESS * demand.rival));
    let joined = joined.filter(|draft| draft.nanos() <= demand.rival);
    match (path.filter(|path| path.nanos() <= demand.rival), joined) {
        (Some(path), Some(draft)) if draft.span(demand) < path.span(&net, demand) => draft.job(net, demand, cx),
        (Some(path), _) => path.job(net, cx),
        (None, Some(draft)) => draft.job(net, demand, cx),
        (None, None) => return Ok(Offer::TooSlow(least)),
    }
    .map(Offer::Job)
}

/// What a sweep in one piece would compute with, unless all is barred.
fn likely_arithmetic(net: &Network, exact: ValueCost, demand: &Demand) -> Option<Arithmetic> {
    let is_long = exact.digits(1.0) > exact.modular(2, false).digits(1.0);
    let modular = net.problem.modulus.map(Arithmetic::Modulo);
    let mut preferred = [modular.filter(|_| is_long), Some(Arithmetic::Exact), modular].into_iter().flatten();
    preferred.find(|arithmetic| !demand.barred.meets(arithmetic.multipliers()))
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
    let trees_first = CLEAR_LEAD * trees.nanos() < orders.nanos();
    if trees_first {
        trees.improve(&orders.profile, None, cx)?;
    }
    orders.effort.meet(if trees_first { trees.nanos() } else { ROUGHNESS * trees.nanos() });
    orders.improve(cx)?;
    if !trees_first {
        trees.effort.meet(orders.nanos());
        trees.improve(&orders.profile, orders.order(), cx)?;
    }
    Ok(Some(trees))
}
