//! Simulated annealing on orders. A move takes one vertex to another place, mostly next to a vertex near it.
//!
//! The energy is the sum over all frontiers of states^exponent. A small exponent lets the whole order find its extent;
//! it then rises to 1, the true cost.

use fastrand::Rng;

use super::profile::{Boundary, MAX_LEVEL, Profile, RESOLUTION};
use crate::Result;
use crate::context::Context;
use crate::memory::Table;
use crate::method::frontier::effort::exponential;

/// The exponent, and the temperature in units of the average energy of a frontier.
const STAGES: [(f64, f64); 16] = [
    (0.15, 2.0),
    (0.15, 1.7),
    (0.15, 1.45),
    (0.15, 1.25),
    (0.15, 1.05),
    (0.15, 0.9),
    (0.15, 0.77),
    (0.15, 0.65),
    (0.15, 0.55),
    (0.15, 0.45),
    (0.15, 0.35),
    (0.2, 0.3),
    (0.35, 0.3),
    (0.6, 0.3),
    (1.0, 0.2),
    (1.0, 0.02),
];
/// Longer moves cost much and hardly ever succeed.
const MAX_DISTANCE: usize = 400;

#[derive(Clone, Copy, Default)]
struct Frontier {
    boundary: Boundary,
    energy: f64,
}

struct Annealer<'a> {
    profile: &'a Profile,
    order: &'a mut [u32],
    place: Table<u32>,
    /// The first vertex of each neighbourhood.
    opener: Table<u32>,
    /// The frontier before each place.
    frontiers: Table<Frontier>,
    /// For the move at hand: the frontiers it would give, and at each place the neighbours that are first seen there.
    proposed: Table<Frontier>,
    events: Table<Boundary>,
    /// By level, up to one that is out of the question.
    energies: Table<f64>,
}

/// The stage at which annealing begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heat {
    Hot = 0,
    Warm = 6,
    Cold = 12,
}

/// Takes about `nanos`.
pub(super) fn improve(
    profile: &Profile,
    order: &mut [u32],
    heat: Heat,
    nanos: f64,
    rng: &mut Rng,
    cx: &mut Context,
) -> Result<()> {
    let mut annealer = Annealer::new(profile, order, cx)?;
    let stages = &STAGES[heat as usize..];
    for &(exponent, temperature) in stages {
        let mut total = annealer.set_exponent(exponent)?;
        let scale = temperature * core::f64::consts::LN_2 / profile.vertices() as f64;
        let mut left = (nanos / stages.len() as f64) as u64;
        while left > 0 {
            let (change, work) = annealer.try_move(scale * total * exponential(rng), rng);
            total += change;
            left = left.saturating_sub(work);
            cx.tick(work)?;
        }
    }
    Ok(())
}

impl<'a> Annealer<'a> {
    fn new(profile: &'a Profile, order: &'a mut [u32], cx: &mut Context) -> Result<Self> {
        let vertices = order.len();
        let mut place = Table::filled(vertices, 0, &cx.budget)?;
        let mut opener = Table::filled(vertices, u32::MAX, &cx.budget)?;
        let mut frontiers = Table::filled(vertices + 1, Frontier::default(), &cx.budget)?;
        for (index, &vertex) in order.iter().enumerate() {
            cx.tick(10 * profile.around(vertex).len() as u64)?;
            place[vertex as usize] = index as u32;
            let mut boundary = frontiers[index].boundary - profile.done(vertex);
            for &near in profile.around(vertex) {
                if opener[near as usize] == u32::MAX {
                    opener[near as usize] = vertex;
                    boundary += profile.seen(near);
                }
            }
            frontiers[index + 1].boundary = boundary;
        }
        let proposed = Table::filled(vertices + 1, Frontier::default(), &cx.budget)?;
        let (events, energies) = (Table::filled(vertices, Boundary::default(), &cx.budget)?, Table::new(&cx.budget));
        Ok(Self { profile, order, place, opener, frontiers, proposed, events, energies })
    }

    /// Returns the total energy.
    fn set_exponent(&mut self, exponent: f64) -> Result<f64> {
        let highest = self.frontiers.iter().map(|frontier| self.profile.level(frontier.boundary)).max().unwrap_or(0);
        let ratio = libm::exp2(exponent / RESOLUTION as f64);
        let energies = core::iter::successors(Some(1.0), |energy| Some(energy * ratio));
        self.energies.clear();
        self.energies.extend(energies.take((highest + 12 * RESOLUTION).min(MAX_LEVEL)))?;
        for index in 0..self.frontiers.len() {
            self.frontiers[index] = self.frontier(self.frontiers[index].boundary);
        }
        Ok(self.frontiers.iter().map(|frontier| frontier.energy).sum())
    }

    #[inline]
    fn frontier(&self, boundary: Boundary) -> Frontier {
        Frontier { boundary, energy: self.energies.get(self.profile.level(boundary)).copied().unwrap_or(1e200) }
    }

    /// The first of a neighbourhood, leaving `vertex` out.
    fn opener_without(&self, centre: u32, vertex: u32) -> Option<u32> {
        let others = self.profile.around(centre).iter().filter(|&&near| near != vertex);
        others.map(|&near| self.place[near as usize]).min().map(|place| self.order[place as usize])
    }

    /// Proposes a move, and makes it if the energy rises by less than `slack`. Returns the change and the nanoseconds
    /// taken.
    fn try_move(&mut self, slack: f64, rng: &mut Rng) -> (f64, u64) {
        let profile = self.profile;
        let pick = |from: &[u32], rng: &mut Rng| from[rng.u32(0..from.len() as u32) as usize];
        let vertex = pick(self.order, rng);
        let (around, from) = (profile.around(vertex), self.place[vertex as usize] as usize);
        let near = self.place[pick(profile.around(pick(around, rng)), rng) as usize] as usize;
        let to = match rng.u8(..) % 4 {
            _ if near == from => (from + rng.u32(0..17) as usize).wrapping_sub(8),
            0 if near < from => near + 1,
            0 => near - 1,
            _ => near,
        };
        if to == from || to >= self.order.len() || to.abs_diff(from) > MAX_DISTANCE {
            return (0.0, 30);
        }
        let mut work = 70 + 8 * around.len() as u64 + 3 * to.abs_diff(from) as u64;
        let mut change = 0.0;
        if to < from {
            // Each frontier on the way becomes the one before it, with the vertex done.
            let mut extra = Boundary::default() - profile.done(vertex);
            for &near in around {
                let first = self.place[self.opener[near as usize] as usize] as usize;
                if first >= to {
                    extra += profile.seen(near);
                    self.events[first] += profile.seen(near);
                }
            }
            self.events[from] = Boundary::default();
            for place in to..from {
                let frontier = self.frontier(self.frontiers[place].boundary + extra);
                change += frontier.energy - self.frontiers[place + 1].energy;
                self.proposed[place + 1] = frontier;
                extra -= core::mem::take(&mut self.events[place]);
            }
        } else {
            // Each becomes the one after it, with the vertex not done.
            let mut extra = profile.done(vertex);
            for &near in around.iter().filter(|&&near| self.opener[near as usize] == vertex) {
                work += profile.around(near).len() as u64;
                extra -= profile.seen(near);
                let first = self.opener_without(near, vertex).map(|other| self.place[other as usize] as usize);
                if let Some(first) = first.filter(|&first| first <= to) {
                    self.events[first] += profile.seen(near);
                }
            }
            for place in from + 1..=to {
                extra += core::mem::take(&mut self.events[place]);
                let frontier = self.frontier(self.frontiers[place + 1].boundary + extra);
                change += frontier.energy - self.frontiers[place].energy;
                self.proposed[place] = frontier;
            }
        }
        if change > slack {
            return (0.0, work);
        }
        self.make_move(from, to);
        (change, work + 30 + to.abs_diff(from) as u64)
    }

    fn make_move(&mut self, from: usize, to: usize) {
        let (vertex, low, high) = (self.order[from], from.min(to), from.max(to));
        self.frontiers[low + 1..=high].copy_from_slice(&self.proposed[low + 1..=high]);
        if to < from {
            self.order.copy_within(to..from, to + 1);
        } else {
            self.order.copy_within(from + 1..=to, from);
        }
        self.order[to] = vertex;
        for place in low..=high {
            self.place[self.order[place] as usize] = place as u32;
        }
        for &near in self.profile.around(vertex) {
            let opener = self.opener[near as usize];
            let rival = if opener == vertex && from < to { self.opener_without(near, vertex) } else { Some(opener) };
            self.opener[near as usize] =
                rival.filter(|&rival| (self.place[rival as usize] as usize) < to).unwrap_or(vertex);
        }
    }
}
