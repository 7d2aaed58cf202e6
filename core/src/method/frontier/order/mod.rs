//! The search for an order with few states.

mod anneal;
mod elimination;
mod greedy;
mod profile;
mod spectral;

use fastrand::Rng;

use self::anneal::Heat;
pub(super) use self::elimination::{Elimination, Fill};
pub(super) use self::profile::Profile;
use super::effort::Effort;
use super::network::Network;
use super::value_cost::ValueCost;
use crate::Result;
use crate::context::Context;
use crate::costs::frontier as costs;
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
/// Orders differ less where the average degree passes both this number and one in so many of the vertices.
const DENSE_DEGREE: usize = 10;
const DENSE_PART: usize = 5;
const DENSE_HOPE: f64 = 0.85;

/// A search as long as so many greedy orders has tried each kind of round. A shorter one may be far out.
const LEAST_PASSES: f64 = 3000.0;
/// An elimination that fills in more than this gives no good order.
const PATH_FILL: Fill = Fill { degree: 16, growth: 16 };
/// What one round of annealing holds, for each vertex.
const ROUND_BYTES: usize = 128;

/// Rounds of annealing, taken in turn on every thread and growing longer. Random graphs need the hot ones; regular ones lose their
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

impl Start {
    /// The order for a round as long as so many greedy orders, and as how many of those it counts itself.
    fn order(
        self,
        profile: &Profile,
        best: &[u32],
        passes: f64,
        rng: &mut Rng,
        cx: &mut Context,
    ) -> Result<(Table<u32>, f64)> {
        let vertices = profile.vertices() as u32;
        Ok(match self {
            Self::Spectral if vertices as usize <= spectral::MAX_VERTICES => {
                let rounds = (rng.u32(30..90) * vertices.div_ceil(150)).min((passes * 6.0) as u32);
                (spectral::order(profile, rounds, rng, cx)?, rounds as f64 / 12.0)
            }
            Self::Best => (Table::collect(best.iter().copied(), &cx.budget)?, 0.0),
            _ => {
                let starts = [rng.u32(0..vertices)].into_iter().chain(0..vertices);
                (greedy::order(profile, starts, PATIENCES[0], f64::INFINITY, cx)?.0, 0.0)
            }
        })
    }
}

pub(super) struct Search {
    pub profile: Profile,
    /// The best order so far. It stops short if it is beyond hope.
    order: Table<u32>,
    states: f64,
    pub effort: Effort,
    /// The nanoseconds of a state, on a list and in an array, and those that arrays take anyway.
    listed: f64,
    arrayed: f64,
    overhead: f64,
}

impl Search {
    /// Makes the first greedy orders.
    pub(super) fn new(net: &Network, value_cost: &ValueCost, demand: &Demand, cx: &mut Context) -> Result<Self> {
        let (edges, digits) = (net.edges().len() as f64, value_cost.digits(0.5));
        let moves = edges / net.vertices().max(1) as f64;
        let mut search = Self {
            profile: Profile::new(net, cx)?,
            order: Table::new(&cx.budget),
            states: f64::INFINITY,
            effort: Effort::new(demand),
            listed: moves * (costs::STATE.get() + 0.4 * value_cost.operation * digits),
            arrayed: moves * (0.15 + 0.4 * value_cost.operation) * digits,
            overhead: 2000.0 * edges,
        };
        search.effort.grant(LEAST_PASSES * search.pass());
        let profile = &search.profile;
        let start = (0..profile.vertices() as u32).min_by_key(|&vertex| profile.around(vertex).len());
        // An order that is cheap to finish is finished: a trial may show that few of its states occur.
        let ceiling = if search.pass() * 100.0 < demand.rival.min(1e10) { f64::INFINITY } else { search.ceiling() };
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
            self.effort.spent += 4.0 * self.pass();
            if let Some(elimination) = Elimination::by_degree(&self.profile, PATH_FILL, None, cx)? {
                let states = self.profile.states(&elimination.postorder, cx)?;
                self.offer(elimination.postorder, states);
            }
        }
        for round in 1..10 {
            if !self.affords(self.effort.spent + self.pass()) || (round > 5 && !self.has_hope(HOPE[0])) {
                break;
            }
            let start = (round % 2 == 0 && round > 2).then(|| self.effort.rng.u32(0..vertices as u32));
            self.try_greedy(start, PATIENCES[round % 3], self.ceiling(), cx)?;
        }

        self.anneal(cx)
    }

    pub(super) fn anneal(&mut self, cx: &mut Context) -> Result<()> {
        let (vertices, pass) = (self.profile.vertices(), self.pass());
        let (mut length, mut confirmed) = (400.0 * pass, 0);
        for (round, &(start, heat)) in ROUNDS.iter().cycle().enumerate() {
            let wanted = if heat == Heat::Cold { length / 10.0 } else { length };
            let width = self.effort.width(ROUND_BYTES * vertices, wanted.min(self.effort.left(self.nanos()) / 2.0));
            let left = self.effort.left(self.nanos()) / width as f64;
            if left < 8.0 * pass || self.order().is_none() || !self.has_hope(HOPE[(round >= ROUNDS.len()) as usize]) {
                break;
            }
            cx.found(self.nanos());
            // What is left at the end goes to the best order.
            let (start, heat) = if left < wanted + 4.0 * pass { (Start::Best, Heat::Cold) } else { (start, heat) };
            let (nanos, profile, best) = (wanted.min(left), &self.profile, &self.order[..]);
            let attempt = |rng: &mut Rng, cx: &mut Context| {
                let (mut order, passes) = start.order(profile, best, nanos / pass, rng, cx)?;
                anneal::improve(profile, &mut order, heat, nanos, rng, cx)?;
                Ok((profile.states(&order, cx)?, order, passes))
            };
            for (states, order, passes) in self.effort.attempts((width, nanos + 3.0 * pass), &attempt, cx)? {
                self.effort.spent += passes * pass;
                match self.offer(order, states) {
                    ..0.95 => confirmed = 0,
                    ..1.05 if start != Start::Best => confirmed += 1,
                    _ => {}
                }
            }
            length = (length * 1.12).min(pass * 20.0 * vertices.clamp(40, 2000) as f64);
            if confirmed >= CONFIRMATIONS {
                break;
            }
        }
        Ok(())
    }

    /// The nanoseconds of one greedy order.
    fn pass(&self) -> f64 {
        let size = self.profile.size() as f64;
        500.0 + GREEDY * size * if size > CACHED { 2.5 } else { 1.0 }
    }

    fn affords(&self, nanos: f64) -> bool {
        nanos <= self.effort.left(self.nanos())
    }

    fn has_hope(&self, share: f64) -> bool {
        let (size, vertices) = (self.profile.size(), self.profile.vertices());
        let is_dense = size / vertices.max(1) > DENSE_DEGREE.max(vertices / DENSE_PART);
        self.effort.has_hope(self.nanos(), if is_dense { DENSE_HOPE } else { share })
    }

    /// The states at which a greedy order is given up.
    fn ceiling(&self) -> f64 {
        let hopeless = libm::pow(self.effort.rival(), 1.0 / HOPE[0]) / self.arrayed.max(0.1);
        if self.order().is_some() { self.states.min(hopeless) } else { hopeless }
    }

    /// Begins at `start`, or else where the best order ends.
    fn try_greedy(&mut self, start: Option<u32>, patience: u32, ceiling: f64, cx: &mut Context) -> Result<()> {
        let vertices = self.profile.vertices();
        let starts = start.into_iter().chain(self.order.iter().rev().copied()).chain(0..vertices as u32);
        let (order, states) = greedy::order(&self.profile, starts, patience, ceiling, cx)?;
        self.effort.spent += self.pass() * (0.1 + 0.9 * order.len() as f64 / vertices.max(1) as f64);
        if (order.len() == vertices && states < self.states) || self.order().is_none() {
            (self.order, self.states) = (order, states);
        }
        Ok(())
    }

    /// Keeps the better order, and returns the ratio of the new states to the old.
    fn offer(&mut self, order: Table<u32>, states: f64) -> f64 {
        let ratio = states / self.states;
        if states < self.states {
            (self.order, self.states) = (order, states);
        }
        ratio
    }
}
