//! The `planar` method: Kasteleyn's formula, count = +-Pf(K), where K_uv = -K_vu is the weight of the edge from u to v
//! in a suitable orientation of a plane graph. For a bipartite graph, Pf(K) is a determinant of half the order.
//!
//! A piece is the count modulo eight primes, lifted for the Chinese remainder theorem. So its value does not depend on
//! the embedding, the orientation or the order of elimination, and a split holds none of them.

mod assembly;
mod cost;
mod dissection;
mod embedding;
mod forest;
mod left_right;
mod multifrontal;
mod order;
#[cfg(test)]
mod tests;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use num_bigint::BigInt;

use self::assembly::{Assembly, Oriented};
use self::cost::{Room, Work};
use self::embedding::Embedding;
use self::multifrontal::Multifrontal;
use self::order::Order;
use super::{Demand, Estimate, Goal, Job, Offer, Problem, Step, Worker};
use crate::arith::primes::is_prime;
use crate::arith::{Basis, Bound, Field, LogProduct, Moduli, Modulus, Montgomery, Multipliers};
use crate::context::Context;
use crate::costs::planar as costs;
use crate::graph::matching::{NONE, maximum_matching};
use crate::graph::{Adjacency, Components};
use crate::lanes::{LongLanes, Portable};
use crate::memory::{Charge, Table};
use crate::{Error, ErrorKind, Graph, Result};

const VERSION: i64 = 1;
const PIECE_PRIMES: usize = 8;
const NOT_PLANAR: Offer = Offer::Declined("the graph is not planar");
/// The primes below 2^28 have a product of about 2^(3.87e8).
const MAX_BITS: u64 = 300_000_000;
const MODULI: Moduli = Moduli::Montgomery;
const FOREIGN: Error = Error::new(ErrorKind::Input, "the stored plan is not one of the planar method for this input");

pub(crate) fn plan(problem: &Arc<Problem>, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    offer(problem, demand, None, cx)
}

/// The split holds only the number of primes, or 0 for the problem's modulus. So this plans again.
pub(crate) fn restore(
    problem: &Arc<Problem>,
    split: &[i64],
    demand: &Demand,
    cx: &mut Context,
) -> Result<Box<dyn Job>> {
    let &[VERSION, primes] = split else { return Err(FOREIGN) };
    match offer(problem, &Demand { rival: f64::INFINITY, memory: usize::MAX, ..*demand }, Some(primes), cx)? {
        Offer::Job(job) => Ok(job),
        _ => Err(FOREIGN),
    }
}

fn offer(problem: &Arc<Problem>, demand: &Demand, stored_primes: Option<i64>, cx: &mut Context) -> Result<Offer> {
    if problem.goal != Goal::Matchings {
        return Ok(Offer::Declined("it counts only perfect matchings"));
    }
    let (vertices, edges) = (problem.graph.vertex_count(), problem.graph.edges());
    if vertices >= 3 && problem.graph.parallel_classes().nth(3 * vertices - 6).is_some() {
        return Ok(NOT_PLANAR);
    }
    let planning = 4000.0 + 300.0 * (vertices + edges.len()) as f64;
    if planning > demand.rival {
        return Ok(Offer::TooSlow(planning));
    }
    let adjacency = Adjacency::new(&problem.graph, &cx.budget)?;
    let Some(embedding) = Embedding::new(&adjacency, edges.len(), cx)? else { return Ok(NOT_PLANAR) };
    if vertices == 0 || vertices % 2 == 1 || edges.len() < vertices / 2 {
        return Ok(Offer::Known(vec![u8::from(vertices == 0).into()]));
    }

    let bound = problem.bound_by(&cx.budget.clone(), |graph| hadamard_bound(graph, cx))?;
    let (bits, primes) = (bound.span(), MODULI.fewest_primes(bound));
    let lanes_are_barred = demand.barred.meets(Multipliers::MONTGOMERY);
    // Counting modulo the caller's prime, without lanes, costs a little more than one piece of the exact result.
    let divides = stored_primes.map_or(primes > PIECE_PRIMES || lanes_are_barred, |primes| primes == 0);
    let given =
        problem.modulus.filter(|&modulus| divides && !demand.barred.meets(Multipliers::DIVISION) && is_prime(modulus));
    if given.is_none() && lanes_are_barred {
        return Ok(Offer::BARRED);
    } else if given.is_none() && bits > MAX_BITS {
        return Ok(Offer::Declined("the result may be over its limit of 300,000,000 bits"));
    }
    let weighing = problem.residue_nanos();
    let nanos = |work: &Work| {
        // Lifting a residue takes a few passes over the product of the primes.
        let lifting = primes as f64 * (costs::LIFT.get() + bits as f64 * costs::LIFT_BIT.get());
        let passes = primes.div_ceil(demand.level.width()) as f64;
        if given.is_some() {
            work.scalar_nanos()
        } else {
            passes * (costs::PASS.get() + weighing + work.nanos(demand.level)) + lifting
        }
    };
    let least = nanos(&Work::least(vertices));
    if planning + least > demand.rival {
        return Ok(Offer::TooSlow(planning + 2.0 * least));
    }

    let tails = embedding.orient(cx)?;
    drop(embedding);
    let Some(Symbolic { assembly, work, room }) = Symbolic::new(problem, &adjacency, &tails, &nanos, cx)? else {
        return Ok(Offer::Known(vec![BigInt::ZERO]));
    };
    let (nanos, bytes) = (nanos(&work), room.bytes() + if given.is_some() { 0.0 } else { bits as f64 / 2.0 });
    if nanos > demand.rival {
        return Ok(Offer::TooSlow(nanos));
    } else if bytes > demand.memory as f64 {
        return Ok(Offer::TooLarge(bytes));
    }
    let basis = match (given, stored_primes) {
        (Some(prime), _) => Basis::given(prime, cx)?,
        (None, Some(primes)) => Basis::restore(MODULI, bound, primes, cx)?.ok_or(FOREIGN)?,
        (None, None) => Basis::new(MODULI, bound, 0, cx)?,
    };
    let estimate = Estimate { nanos, bytes: bytes as usize };
    Ok(Offer::Job(Box::new(Planar { problem: problem.clone(), assembly, room, basis, estimate })))
}

/// By Hadamard's inequality: Pf(K)^2 = det(K) is at most the product of the
/// lengths of the rows. On a square lattice that gives 0.5 bits a vertex, where Bregman's bound gives 0.57.
fn hadamard_bound(graph: &Graph, cx: &mut Context) -> Result<Bound> {
    let mut squares = Table::filled(graph.vertex_count(), 0.0, &cx.budget)?;
    for class in graph.parallel_classes() {
        cx.tick(10)?;
        let magnitude: f64 = class.iter().map(|edge| edge.weight.unsigned_abs() as f64).sum();
        squares[class[0].u as usize] += magnitude * magnitude;
        squares[class[0].v as usize] += magnitude * magnitude;
    }
    let mut product = LogProduct::default();
    for &square in squares.iter() {
        cx.tick(10)?;
        product.times(square);
    }
    Ok(product.bound(4, graph.edges().iter().any(|edge| edge.weight < 0)))
}

/// A way to eliminate, and its cost.
struct Symbolic {
    assembly: Assembly,
    work: Work,
    room: Room,
}

impl Symbolic {
    /// The better of the greedy order and nested dissection. `None` if there is no perfect matching.
    fn new(
        problem: &Problem,
        adjacency: &Adjacency,
        tails: &[u32],
        nanos: &dyn Fn(&Work) -> f64,
        cx: &mut Context,
    ) -> Result<Option<Self>> {
        let mates = maximum_matching(adjacency, cx)?;
        if mates.contains(&NONE) {
            return Ok(None);
        }
        let (edges, components) = (problem.graph.edges(), Components::new(&problem.graph, &cx.budget)?);
        let graph =
            Oriented { edges, tails, mates: &mates, sides: components.is_bipartite().then_some(&components.side) };
        let lay_out = |separators: &[u32], cx: &mut Context| {
            let assembly = Assembly::new(&graph, &Order::new(edges, adjacency, separators, cx)?, cx)?;
            cost::forecast(&assembly, cx).map(|(work, room)| Self { assembly, work, room })
        };
        let greedy = lay_out(&[], cx)?;
        // A second order takes about 1500 nanoseconds an edge, and may save a third of the work on fill. In a bipartite
        // graph a level lies on one side, so it delays as many rows as it has columns, and the greedy order wins.
        let fill = nanos(&greedy.work) - nanos(&Work::least(mates.len()));
        if graph.sides.is_some() || fill < 15_000.0 * edges.len() as f64 {
            return Ok(Some(greedy));
        }
        let dissected = lay_out(&dissection::separators(adjacency, cx)?, cx)?;
        Ok(Some(if nanos(&dissected.work) < nanos(&greedy.work) { dissected } else { greedy }))
    }
}

struct Planar {
    problem: Arc<Problem>,
    assembly: Assembly,
    room: Room,
    basis: Basis,
    estimate: Estimate,
}

impl Job for Planar {
    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn multipliers(&self) -> Multipliers {
        if self.basis.primes() > 0 { Multipliers::MONTGOMERY } else { Multipliers::DIVISION }
    }

    fn pieces(&self) -> u64 {
        self.basis.moduli().len().div_ceil(PIECE_PRIMES) as u64
    }

    fn split(&self) -> Vec<i64> {
        vec![VERSION, self.basis.primes() as i64]
    }

    fn finish(&self) -> Vec<Step> {
        vec![Step::remainder(&self.basis)]
    }

    fn worker<'a>(&'a self, cx: &mut Context) -> Result<Box<dyn Worker + 'a>> {
        match self.basis.primes() {
            0 => self.worker_in::<_, Modulus>(Portable, cx),
            _ => with_lanes!(cx.isa, |lanes| self.worker_in::<_, Montgomery<_>>(lanes, cx)),
        }
    }
}

impl Planar {
    fn worker_in<L: LongLanes, F: Field<L>>(&self, lanes: L, cx: &Context) -> Result<Box<dyn Worker + '_>> {
        let _charge = cx.budget.charge_integers(3, self.basis.product().bits() + 64)?;
        let multifrontal = Multifrontal::<L, F>::new(&self.assembly, &self.problem, self.room, &cx.budget)?;
        Ok(Box::new(Eliminator { lanes, basis: &self.basis, multifrontal, _charge }))
    }
}

struct Eliminator<'a, L: LongLanes, F: Field<L>> {
    lanes: L,
    basis: &'a Basis,
    multifrontal: Multifrontal<'a, L, F>,
    _charge: Charge,
}

impl<L: LongLanes, F: Field<L>> Worker for Eliminator<'_, L, F> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        let (first, mut counts) = (piece as usize * PIECE_PRIMES, [0; PIECE_PRIMES]);
        let primes = self.basis.moduli()[first..].chunks(PIECE_PRIMES).next().unwrap_or_default();
        let share = 1.0 / primes.len().div_ceil(L::WIDTH) as f64;
        for (pass, (primes, counts)) in primes.chunks(L::WIDTH).zip(counts.chunks_mut(L::WIDTH)).enumerate() {
            let progress = |done: f64| (pass as f64 + done) * share;
            let lanes = self.multifrontal.count(F::over(self.lanes, primes), primes.len(), &progress, cx)?;
            counts.iter_mut().zip(lanes).for_each(|(count, lane)| *count = lane.into());
        }
        Ok(vec![self.basis.lift(first, &counts[..primes.len()], cx)?])
    }
}
