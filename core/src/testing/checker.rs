//! Holds a method to its contract: right on every kernel, in any order of pieces, and after a restore.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use fastrand::Rng;
use num_bigint::BigInt;

use super::brute::{brute_force, trimmed};
use super::random::Values;
use crate::arith::Multipliers;
use crate::context::Context;
use crate::lanes::{Isa, Level};
use crate::memory::{Budget, Heap};
use crate::method::{Demand, Goal, Job, Offer, Problem, Step, accumulate};
use crate::{Graph, RationalGraph, Result};

pub(crate) fn problem(goal: Goal, graph: Graph) -> Arc<Problem> {
    Problem::new(goal, graph, None, &Budget::unlimited()).unwrap()
}

/// The problem with long integers in place of the weights: equal ones for equal weights.
pub(crate) fn widened(goal: Goal, graph: &Graph, rng: &mut Rng) -> Arc<Problem> {
    let (cx, values) =
        (&mut Context::unwatched(), [Values::Long(5), Values::Borderline][usize::from(rng.u8(..4) == 0)]);
    let RationalGraph { codes, palette } = values.on(graph, true, rng);
    Problem::coded(goal, RationalGraph::simple(codes, &palette, cx).unwrap(), None, cx).unwrap()
}

pub(crate) fn demand(pieces: u64) -> Demand {
    Demand {
        memory: 1 << 30,
        pieces,
        pieces_are_for_threads: false,
        threads: 1,
        level: Level::Avx512,
        rival: f64::INFINITY,
        limit: f64::INFINITY,
        planners: 1,
        barred: Default::default(),
    }
}

type Restore = fn(&Arc<Problem>, &[i64], &Demand, &mut Context) -> Result<Box<dyn Job>>;

/// A method under test.
pub(crate) struct Subject {
    pub plan: fn(&Arc<Problem>, &Demand, &mut Context) -> Result<Offer>,
    pub restore: Restore,
}

impl Subject {
    /// Compares with brute force.
    pub(crate) fn check(&self, problem: &Arc<Problem>, demand: &Demand) {
        self.check_against(problem, demand, brute_force(problem));
    }

    pub(crate) fn check_against(&self, problem: &Arc<Problem>, demand: &Demand, expected: Vec<BigInt>) {
        let (goal, graph, modulus) = (problem.goal, &problem.graph, problem.modulus);
        let solved = self.solve(problem, demand);
        assert_eq!(solved, reduced(problem, expected), "{goal:?} modulo {modulus:?} of {graph:?} under {demand:?}");
    }

    /// Bars the multipliers of the method's own plan. Compares with brute force what it offers then, if anything.
    pub(crate) fn check_otherwise(&self, problem: &Arc<Problem>, pieces: u64) -> bool {
        let plan = |demand: &Demand| (self.plan)(problem, demand, &mut Context::unwatched()).unwrap();
        let Offer::Job(own) = plan(&demand(pieces)) else { return false };
        let barring = Demand { barred: own.multipliers(), ..demand(pieces) };
        let Offer::Job(other) = plan(&barring) else { return false };
        assert!(own.multipliers() != Multipliers::NONE && !other.multipliers().meets(barring.barred));
        self.check(problem, &barring);
        true
    }

    /// The result without trailing zeros. The pieces are shared between the planned job on one kernel and restored
    /// copies on each kernel in turn, every worker held to `demand.memory`.
    pub(crate) fn solve(&self, problem: &Arc<Problem>, demand: &Demand) -> Vec<BigInt> {
        let (cx, demand) = (&mut Context::unwatched(), &Demand { barred: demand.barred | problem.barred(), ..*demand });
        let job = match (self.plan)(problem, demand, cx).unwrap() {
            Offer::Job(job) => job,
            Offer::Known(values) => return reduced(problem, values),
            Offer::Declined(reason) => panic!("declined: {reason}"),
            Offer::TooSlow(cost) | Offer::TooLarge(cost) => panic!("out of reach: {cost}"),
        };
        let copy = (self.restore)(problem, &job.split(), &self::demand(1), cx).unwrap();
        assert_eq!((copy.pieces(), copy.split(), copy.finish()), (job.pieces(), job.split(), job.finish()));

        let sum_of = |job: &dyn Job, isa, pieces: &mut dyn Iterator<Item = u64>| {
            let mut listener = |_| Ok(());
            let cx = &mut Context::new(Budget::new(demand.memory, Heap::default()), isa, &mut listener);
            let (mut worker, mut sum) = (job.worker(cx).unwrap(), Vec::new());
            pieces.for_each(|piece| accumulate(&mut sum, worker.run(piece, cx).unwrap()));
            sum
        };
        let planned_half = sum_of(&*job, Isa::best(), &mut (1..job.pieces()).step_by(2));
        let mut results = Isa::testable().map(|isa| {
            let mut sum = sum_of(&*copy, isa, &mut (0..job.pieces()).rev().filter(|piece| piece % 2 == 0));
            accumulate(&mut sum, planned_half.clone());
            reduced(problem, Step::apply_all(&job.finish(), sum, cx).unwrap())
        });
        let portable = results.next().unwrap();
        results.for_each(|result| assert_eq!(result, portable, "kernels disagree on {:?}", problem.graph));
        portable
    }
}

fn reduced(problem: &Problem, values: Vec<BigInt>) -> Vec<BigInt> {
    let Some(modulus) = problem.modulus else { return trimmed(values) };
    let residue = Step::Residue { modulus: modulus.into(), signed: false };
    trimmed(residue.apply(values, &mut Context::unwatched()).unwrap())
}
