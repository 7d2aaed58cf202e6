//! What one method is asked for: how much memory a worker gets, and how many pieces there are.

use alloc::boxed::Box;

use super::Constraints;
use super::candidates::Candidate;
use crate::context::Context;
use crate::method::{Demand, Job, Offer};
use crate::{ErrorKind, Result};

/// What a method is taken to need if there was no room even to plan it. Any figure of another method is more use.
pub(super) const UNKNOWN_BYTES: f64 = f64::INFINITY;
/// With a share of at least this much, a method that is too slow is not taken to be short of memory.
const AMPLE_BYTES: usize = 1 << 30;
/// Below this cost to beat, asking again would cost more than it could gain.
const LONG_NANOS: f64 = 1e9;
/// Each time that a cramped method is asked again, the workers are fewer by this factor: three times from 64 to one.
const FEWER_WORKERS: usize = 4;
/// What a job may grow by, for the sake of pieces short enough for a checkpoint.
const FINER_GROWTH: f64 = 1.02;
/// Where a piece is so many times too long, the risk of losing it is worth a good deal more time.
const FAR_TOO_LONG: f64 = 20.0;
const FAR_FINER_GROWTH: f64 = 1.5;

/// The method's best offer. All workers share the memory at first. If the method is cramped by that, fewer workers
/// with more memory each may end sooner, so those are tried too, unless it can pool their memory itself.
///
/// `finer` is a number of pieces for a checkpoint, in place of that of the constraints.
pub(super) fn ask(
    candidate: &Candidate,
    rival: f64,
    finer: Option<u64>,
    constraints: &Constraints,
    cx: &mut Context,
) -> Result<Offer> {
    let memory = constraints.memory.unwrap_or_else(|| cx.budget.available());
    let wall_nanos = |job: &dyn Job| {
        let workers = (memory / job.estimate().bytes.max(1)).clamp(1, constraints.workers);
        job.estimate().nanos / job.pieces().min(workers as u64) as f64
    };
    let (mut sharers, mut best) = (constraints.workers, Offer::TooLarge(0.0));
    loop {
        let share = memory / sharers;
        let demand = Demand {
            memory: share,
            pieces: finer.unwrap_or(constraints.pieces),
            pieces_are_for_threads: finer.is_none() && sharers > 1,
            threads: sharers,
            level: constraints.level,
            rival,
            limit: constraints.planning_limit(),
            planners: constraints.planners,
            barred: constraints.barred,
        };
        let offer = match candidate.method.plan(&candidate.problem, &demand, cx) {
            // One method's plan may not fit where another's does. A plan for any machine must not depend on that.
            Err(error) if error.kind() == ErrorKind::Budget && !constraints.is_for_any_machine() => {
                Offer::TooLarge(UNKNOWN_BYTES)
            }
            Ok(Offer::Job(job)) if job.multipliers().meets(demand.barred) => {
                Offer::Declined("it has no other arithmetic")
            }
            offer => offer?,
        };
        let cramped = match &offer {
            Offer::TooLarge(_) => true,
            Offer::Job(job) => candidate.method.searches() && job.estimate().bytes > share / 2,
            Offer::TooSlow(_) => candidate.method.searches() && share < AMPLE_BYTES && rival >= LONG_NANOS,
            Offer::Known(_) | Offer::Declined(_) => false,
        };
        best = match (best, offer) {
            (Offer::Job(old), Offer::Job(new)) if wall_nanos(&*new) < wall_nanos(&*old) => Offer::Job(new),
            (Offer::Job(old), _) => Offer::Job(old),
            (_, offer) => offer,
        };
        if !cramped || sharers == 1 || candidate.method.shares_tables() {
            return Ok(best);
        }
        sharers = (sharers / FEWER_WORKERS).max(1);
    }
}

/// The job in shorter pieces, if its own are too long for a checkpoint and that costs little.
pub(super) fn refined(
    candidate: &Candidate,
    job: Box<dyn Job>,
    constraints: &Constraints,
    cx: &mut Context,
) -> Result<Box<dyn Job>> {
    let nanos = job.estimate().nanos;
    let excess = nanos / job.pieces() as f64 / constraints.longest_piece;
    if excess <= 1.0 || nanos > Demand::FAR_OVER * constraints.planning_limit() {
        return Ok(job);
    }
    let affordable = nanos * if excess > FAR_TOO_LONG { FAR_FINER_GROWTH } else { FINER_GROWTH };
    // Pieces differ in length, so they aim at half the longest.
    let pieces = (2.0 * nanos / constraints.longest_piece) as u64;
    Ok(match ask(candidate, Demand::HOPELESS, Some(pieces), constraints, cx)? {
        Offer::Job(finer) if finer.estimate().nanos <= affordable && finer.pieces() > job.pieces() => finer,
        _ => job,
    })
}
