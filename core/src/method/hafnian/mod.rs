//! The `hafnian` method: Björklund's inclusion and exclusion over pairs of vertices, in about 2^(N/2) products of
//! power series and polynomial space. [`branch`] has the formula.
//!
//! It never divides, so any ring will do. A piece is one ring and one choice for each of the outer pairs.

mod branch;
mod pairing;
mod rings;
#[cfg(test)]
mod tests;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use num_bigint::BigInt;

use self::branch::{Branches, Recursion};
use self::rings::{Multiplier, Rings};
use super::{Demand, Estimate, Goal, Job, Offer, Problem, Step, Worker};
use crate::arith::{Field, MAX_TERMS, Modulus, Montgomery, Multipliers, RealRing, Wrapping};
use crate::context::Context;
use crate::lanes::{Lanes, Level, LongLanes, MAX_WIDTH, Portable};
use crate::memory::Table;
use crate::{Error, ErrorKind, Result};

const VERSION: i64 = 1;
/// A coefficient sums at most three products for each pair.
const MAX_PAIRS: usize = 56;
const _: () = assert!(3 * MAX_PAIRS <= MAX_TERMS);
const TOO_MANY_VERTICES: Offer = Offer::Declined("the graph is over its limit of 112 vertices");
/// Pairs left to one piece: a few milliseconds. This also bounds the depth of recursion.
const INNER_PAIRS: usize = 16;
const MAX_OUTER_PAIRS: usize = MAX_PAIRS - INNER_PAIRS;
/// Only a wide problem has 2^8 rings or more, and can pass this.
const MAX_PIECES: u64 = 1 << 48;

pub(crate) fn plan(problem: &Arc<Problem>, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    if problem.goal != Goal::Matchings {
        return Ok(Offer::Declined("it counts only perfect matchings"));
    }
    let (vertices, edges) = (problem.graph.vertex_count(), problem.graph.edges());
    let pairs = vertices / 2;
    if vertices % 2 == 1 || edges.len() < pairs {
        return Ok(Offer::Known(vec![BigInt::ZERO]));
    } else if pairs < 2 {
        let sum = edges.iter().map(|edge| BigInt::from(problem.integer(edge.weight))).sum();
        return Ok(Offer::Known(vec![if pairs == 0 { 1.into() } else { sum }]));
    } else if pairs > MAX_PAIRS {
        let nanos = libm::exp2(pairs.min(900) as f64) * (pairs as f64 * pairs as f64) / 8.0;
        return Ok(if nanos > demand.rival { Offer::TooSlow(nanos) } else { TOO_MANY_VERTICES });
    }
    let mut recursion = Recursion { pairs, outer: pairs.saturating_sub(INNER_PAIRS), independent: 0 };
    let one_ring = Multiplier::Wrapping.nanos(recursion, demand.level);
    let least = one_ring * Rings::fewest(problem, cx)? as f64;
    // An independent set saves less than half.
    if least / 2.0 > demand.rival {
        return Ok(Offer::TooSlow(least));
    }
    let (order, independent) = pairing::choose(&problem.graph, &cx.budget)?;
    recursion.independent = independent;
    let Some(rings) = Rings::choose(problem, recursion, demand, cx)? else { return Ok(Offer::BARRED) };
    // Deciding more pairs in advance also leaves fewer states to hold.
    while recursion.outer < (pairs - 2).min(MAX_OUTER_PAIRS)
        && ((rings.count() as u64) << recursion.outer < demand.pieces || recursion.bytes(MAX_WIDTH) > demand.memory)
    {
        recursion.outer += 1;
    }
    let job = Hafnian { problem: problem.clone(), order, recursion, rings, level: demand.level };
    Ok(match job.estimate() {
        Estimate { bytes, .. } if bytes > demand.memory => Offer::TooLarge(bytes as f64),
        Estimate { nanos, .. } if nanos > demand.rival || job.pieces() > MAX_PIECES => Offer::TooSlow(nanos),
        _ => Offer::Job(Box::new(job)),
    })
}

pub(crate) fn restore(
    problem: &Arc<Problem>,
    split: &[i64],
    demand: &Demand,
    cx: &mut Context,
) -> Result<Box<dyn Job>> {
    const FOREIGN: Error =
        Error::new(ErrorKind::Input, "the stored plan is not one of the hafnian method for this input");
    let vertices = problem.graph.vertex_count();
    let pairs = vertices / 2;
    let &[VERSION, outer, independent, rings, ref order @ ..] = split else { return Err(FOREIGN) };
    let fits = problem.goal == Goal::Matchings
        && (2..=MAX_PAIRS).contains(&pairs)
        && (order.len(), vertices) == (2 * pairs, 2 * pairs)
        && (0..vertices as i64).all(|vertex| order.contains(&vertex))
        && (pairs.saturating_sub(INNER_PAIRS) as i64..=(pairs - 2).min(MAX_OUTER_PAIRS) as i64).contains(&outer)
        && (0..=pairs as i64 / 2).contains(&independent);
    if !fits {
        return Err(FOREIGN);
    }
    let recursion = Recursion { pairs, outer: outer as usize, independent: independent as usize };
    let order = Table::collect(order.iter().map(|&vertex| vertex as u8), &cx.budget)?;
    if !pairing::is_independent(&problem.graph, &order[..2 * recursion.independent]) {
        return Err(FOREIGN);
    }
    let rings = Rings::restore(problem, rings, cx)?.ok_or(FOREIGN)?;
    let job = Hafnian { problem: problem.clone(), order, recursion, rings, level: demand.level };
    if job.pieces() > MAX_PIECES { Err(FOREIGN) } else { Ok(Box::new(job)) }
}

struct Hafnian {
    problem: Arc<Problem>,
    /// The vertex at each position. Positions 2i and 2i + 1 are a pair, and the last pair is decided first.
    order: Table<u8>,
    recursion: Recursion,
    rings: Rings,
    level: Level,
}

impl Job for Hafnian {
    fn estimate(&self) -> Estimate {
        let [first, other] =
            [0, self.rings.count() - 1].map(|ring| self.rings.multiplier(ring).nanos(self.recursion, self.level));
        let nanos = first + (self.rings.count() - 1) as f64 * other + self.pieces() as f64 * self.rings.piece_nanos;
        Estimate { nanos, bytes: self.recursion.bytes(MAX_WIDTH) }
    }

    fn multipliers(&self) -> Multipliers {
        self.rings.multipliers()
    }

    fn pieces(&self) -> u64 {
        (self.rings.count() as u64) << self.recursion.outer
    }

    fn split(&self) -> Vec<i64> {
        let head = [VERSION, self.recursion.outer as i64, self.recursion.independent as i64, self.rings.word()];
        head.into_iter().chain(self.order.iter().map(|&vertex| vertex.into())).collect()
    }

    fn finish(&self) -> Vec<Step> {
        vec![Step::remainder(&self.rings.basis)]
    }

    fn worker<'a>(&'a self, cx: &mut Context) -> Result<Box<dyn Worker + 'a>> {
        if self.rings.multiplier(0) == Multiplier::Division {
            let ring = Modulus::new(self.rings.basis.moduli()[0]);
            return Ok(Box::new(ScalarWorker { job: self, ring, branches: self.branches(Portable, cx)? }));
        }
        with_lanes!(cx.isa, |lanes| Ok(Box::new(VectorWorker {
            job: self,
            lanes,
            branches: self.branches(lanes, cx)?
        })))
    }
}

impl Hafnian {
    fn branches<L: LongLanes>(&self, lanes: L, cx: &Context) -> Result<Branches<'_, L>> {
        Branches::new(lanes, &self.problem, &self.order, self.recursion, &cx.budget)
    }

    /// The ring of a piece, and which of the outer pairs it includes.
    fn locate(&self, piece: u64) -> (usize, u64) {
        ((piece >> self.recursion.outer) as usize, piece & ((1 << self.recursion.outer) - 1))
    }
}

struct VectorWorker<'a, L: LongLanes> {
    job: &'a Hafnian,
    lanes: L,
    branches: Branches<'a, L>,
}

impl<L: Lanes> Worker for VectorWorker<'_, L> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        let ((ring, included), rings) = (self.job.locate(piece), &self.job.rings);
        let sum = match rings.multiplier(ring) {
            Multiplier::Wrapping => self.branches.sum(Wrapping(self.lanes), included, cx)?,
            Multiplier::Reals => {
                self.branches.sum(RealRing::new(self.lanes, rings.basis.moduli()[ring]), included, cx)?
            }
            _ => self.branches.sum(Montgomery::over(self.lanes, &rings.basis.moduli()[ring..=ring]), included, cx)?,
        };
        Ok(vec![rings.basis.lift(ring, &[sum], cx)?])
    }
}

struct ScalarWorker<'a> {
    job: &'a Hafnian,
    ring: Modulus,
    branches: Branches<'a, Portable<1>>,
}

impl Worker for ScalarWorker<'_> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        Ok(vec![self.branches.sum(self.ring, self.job.locate(piece).1, cx)?.into()])
    }
}
