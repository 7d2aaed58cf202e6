//! The search for an order with few states. It goes on for as long as that costs a fair share of the count.

mod anneal;
mod greedy;
mod profile;
mod spectral;
mod tree;

use fastrand::Rng;

use self::anneal::Heat;
use self::profile::Profile;
use super::cost::STATE;
use super::network::Network;
use super::value_cost::ValueCost;
use crate::Result;
use crate::context::Context;
use crate::memory::Table;
use crate::method::Demand;

/// From a purely greedy front to a nearly breadth-first one.
const PATIENCES: [u32; 3] = [1 << 30, 48, 8];
/// The nanoseconds of a greedy order, for each vertex and each end of an edge.
const GREEDY: f64 = 35.0;
/// Larger graphs miss the cache.
const CACHED: f64 = 50e3;
/// The search ends when this many fresh rounds have only found orders as good as the best.
const CONFIRMATIONS: u32 = 5;
/// The search is not expected to take the logarithm of the steps below these shares: before annealing, and after.
const HOPE: [f64; 2] = [0.6, 0.8];

/// Rounds of annealing, taken in turn and growing longer. Random graphs need the hot ones; regular ones lose their
/// structure in those, and do best from cold.
const ROUNDS: [(Start, Heat); 8] = [
    (Start::Spectral, Heat::Cold),
    (Start::Best, Heat::Cold),
    (Start::Spectral, Heat::Cold),
    (Start::Spectral, Heat::Warm),
    (Start::Greedy, Heat::Cold),
    (Start::Spectral, Heat::Hot),
    (Start::Best, Heat::Warm),
    (Start::Spectral, Heat::Hot),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Best,
    Greedy,
    Spectral,
}

pub(super) struct Search {
    profile: Profile,
    /// The best order so far. It stops short if it is beyond hope.
    order: Table<u32>,
    states: f64,
    spent: f64,
    rng: Rng,
    limit: f64,
    /// How many processes repeat the search, and about how many workers wait for it.
    planners: f64,
    workers: f64,
    /// The nanoseconds of a state, on a list and in an array, and those that arrays take anyway.
    listed: f64,
    arrayed: f64,
    overhead: f64,
}

impl Search {
    /// Makes the first greedy orders. No job of more than `limit` nanoseconds is of use.
    pub(super) fn new(
        net: &Network,
        value_cost: &ValueCost,
        demand: &Demand,
        limit: f64,
        cx: &mut Context,
    ) -> Result<Self> {
        let (edges, digits) = (net.edges().len() as f64, value_cost.digits(0.5));
        let moves = edges / net.vertices().max(1) as f64;
        let mut search = Self {
            profile: Profile::new(net, cx)?,
            order: Table::new(&cx.budget),
            states: f64::INFINITY,
            spent: 0.0,
            rng: Rng::with_seed(1),
            limit,
            planners: demand.planners.max(1) as f64,
            workers: (demand.pieces as f64 / 4.0 / demand.planners.max(1) as f64).clamp(1.0, 4.0),
            listed: moves * (STATE + 0.4 * value_cost.operation * digits),
            arrayed: moves * (0.15 + 0.4 * value_cost.operation) * digits,
            overhead: 2000.0 * edges,
        };
        let profile = &search.profile;
        let start = (0..profile.vertices() as u32).min_by_key(|&vertex| profile.around(vertex).len());
        // An order that is cheap to finish is finished: a trial may show that few of its states occur.
        let ceiling = if search.pass() * 100.0 < limit.min(1e10) { f64::INFINITY } else { search.ceiling() };
        search.try_greedy(start, PATIENCES[0], ceiling, cx)?;
        if search.affords(search.pass()) {
            // The far end of one order is a good place to begin the next.
            search.try_greedy(None, PATIENCES[0], search.ceiling(), cx)?;
        }
        Ok(search)
    }

    /// A rough estimate for the best order.
    pub(super) fn nanos(&self) -> f64 {
        (self.states * self.listed).min(self.states * self.arrayed + self.overhead)
    }

    pub(super) fn order(&self) -> Option<&[u32]> {
        Some(&self.order[..]).filter(|order| order.len() == self.profile.vertices())
    }

    pub(super) fn improve(&mut self, cx: &mut Context) -> Result<()> {
        let vertices = self.profile.vertices();
        if self.affords(4.0 * self.pass()) {
            self.spent += 4.0 * self.pass();
            if let Some(order) = tree::order(&self.profile, cx)? {
                self.offer(order, cx)?;
            }
        }
        for round in 1..10 {
            if !self.affords(self.spent + self.pass()) || (round > 5 && !self.has_hope(HOPE[0])) {
                break;
            }
            let start = (round % 2 == 0 && round > 2).then(|| self.rng.u32(0..vertices as u32));
            self.try_greedy(start, PATIENCES[round % 3], self.ceiling(), cx)?;
        }

        self.anneal(cx)
    }

    fn anneal(&mut self, cx: &mut Context) -> Result<()> {
        let (vertices, pass) = (self.profile.vertices() as u32, self.pass());
        let (mut length, mut confirmed) = (400.0 * pass, 0);
        for (round, &(start, heat)) in ROUNDS.iter().cycle().enumerate() {
            let (wanted, left) =
                (if heat == Heat::Cold { length / 10.0 } else { length }, self.allowance() - self.spent);
            if left < 8.0 * pass || self.order().is_none() || !self.has_hope(HOPE[(round >= ROUNDS.len()) as usize]) {
                break;
            }
            // What is left at the end goes to the best order.
            let (start, heat) = if left < wanted + 4.0 * pass { (Start::Best, Heat::Cold) } else { (start, heat) };
            let nanos = wanted.min(left);
            let mut order = match start {
                Start::Spectral if vertices as usize <= spectral::MAX_VERTICES => {
                    let rounds = (self.rng.u32(30..90) * vertices.div_ceil(150)).min((nanos / pass * 6.0) as u32);
                    self.spent += rounds as f64 * pass / 12.0;
                    spectral::order(&self.profile, rounds, &mut self.rng, cx)?
                }
                Start::Best => Table::collect(self.order.iter().copied(), &cx.budget)?,
                _ => {
                    let starts = [self.rng.u32(0..vertices)].into_iter().chain(0..vertices);
                    greedy::order(&self.profile, starts, PATIENCES[0], f64::INFINITY, cx)?.0
                }
            };
            anneal::improve(&self.profile, &mut order, heat, nanos, &mut self.rng, cx)?;
            self.spent += nanos + 3.0 * pass;
            match self.offer(order, cx)? {
                ..0.95 => confirmed = 0,
                ..1.05 if start != Start::Best => confirmed += 1,
                _ => {}
            }
            if confirmed == CONFIRMATIONS {
                break;
            }
            length = (length * 1.12).min(pass * 20.0 * vertices.clamp(40, 2000) as f64);
        }
        Ok(())
    }

    /// The nanoseconds of one greedy order.
    fn pass(&self) -> f64 {
        let size = self.profile.size() as f64;
        500.0 + GREEDY * size * if size > CACHED { 2.5 } else { 1.0 }
    }

    /// A third of a short count, and the root of a long one: 0.1 s for 1 s, and 6 s for an hour.
    fn allowance(&self) -> f64 {
        let (nanos, share) = if self.nanos() > self.limit { (self.limit.min(1e11), 0.05) } else { (self.nanos(), 0.3) };
        let nanos = nanos / self.workers;
        (share * nanos / self.planners).min(libm::sqrt(1e7 * nanos)).min(1e10)
    }

    fn affords(&self, nanos: f64) -> bool {
        self.spent + nanos <= self.allowance()
    }

    fn has_hope(&self, share: f64) -> bool {
        libm::pow(self.nanos(), share) < self.limit
    }

    /// The states at which a greedy order is given up.
    fn ceiling(&self) -> f64 {
        let hopeless = libm::pow(self.limit, 1.0 / HOPE[0]) / self.arrayed.max(0.1);
        if self.order().is_some() { self.states.min(hopeless) } else { hopeless }
    }

    /// Begins at `start`, or else where the best order ends.
    fn try_greedy(&mut self, start: Option<u32>, patience: u32, ceiling: f64, cx: &mut Context) -> Result<()> {
        let vertices = self.profile.vertices();
        let starts = start.into_iter().chain(self.order.iter().rev().copied()).chain(0..vertices as u32);
        let (order, states) = greedy::order(&self.profile, starts, patience, ceiling, cx)?;
        self.spent += self.pass() * (0.1 + 0.9 * order.len() as f64 / vertices.max(1) as f64);
        if (order.len() == vertices && states < self.states) || self.order().is_none() {
            (self.order, self.states) = (order, states);
        }
        Ok(())
    }

    /// Keeps the better order, and returns the ratio of the new states to the old.
    fn offer(&mut self, order: Table<u32>, cx: &mut Context) -> Result<f64> {
        let states = self.profile.states(&order, cx)?;
        let ratio = states / self.states;
        if states < self.states {
            (self.order, self.states) = (order, states);
        }
        Ok(ratio)
    }
}
