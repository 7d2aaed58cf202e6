//! The exact methods, and the one shape they share: a sum of independent pieces, then a few finishing steps.
//!
//! A method knows neither the planner nor another method. Its module has two functions:
//!
//! - `plan(&Arc<Problem>, &Demand, &mut Context) -> Result<Offer>`, which depends on nothing but the problem and the
//!   demand, and declines or gives up in time proportional to the size of the problem;
//! - `restore(&Arc<Problem>, &[i64], &Demand, &mut Context) -> Result<Box<dyn Job>>`, which rebuilds a job from its
//!   [`Job::split`], and refuses words that no plan could have given.
//!
//! Checkpoints and shards store splits and sums of pieces. So the value of a piece is fixed for good by the problem
//! and the split (up to the modulus of a leading [`Step::Residue`]): no kernel, budget or later tuning may change it.

pub(crate) mod cutspace;
pub(crate) mod enumerate;
pub(crate) mod frontier;
pub(crate) mod hafnian;
pub(crate) mod planar;
pub(crate) mod sieve;
pub(crate) mod twins;

mod bound;
mod problem;
mod step;
#[cfg(test)]
mod tests;

pub(crate) use problem::{Goal, MAX_WIDE_BITS, Problem};
pub(crate) use step::Step;

use alloc::boxed::Box;
use alloc::vec::Vec;

use num_bigint::BigInt;

use crate::Result;
use crate::arith::Multipliers;
use crate::context::{Context, Sharing};
use crate::lanes::Level;

/// What the planner asks of a method. Times are estimates, in nanoseconds of one reference core: no clock is read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand {
    /// The bytes that one worker may count on.
    pub memory: usize,
    /// Split into at least this many pieces, as far as the problem allows. Where splitting is free, split further,
    /// into pieces of 1 to 50 ms.
    pub pieces: u64,
    /// Whether those are wanted only to keep the threads busy, and not for shards or checkpoints.
    pub pieces_are_for_threads: bool,
    /// How many workers have that memory each. They may instead pool it, and share the tables of one piece.
    pub threads: usize,
    /// The instruction set to estimate for.
    pub level: Level,
    /// The nanoseconds of the best offer so far: no longer job is of use. Planning may cost a small share of it at most.
    pub rival: f64,
    /// A job over so many nanoseconds will be refused. It is planned only to tell its estimate, and so in haste.
    pub limit: f64,
    /// How many processes each repeat this planning: divide the effort by it.
    pub planners: u64,
    /// What the job may not compute with. A method that has nothing else declines.
    pub barred: Multipliers,
}

impl Demand {
    /// Pieces asked of a part for each thread, so that threads finish together.
    pub(crate) const PIECES_PER_THREAD: u64 = 4;
    /// 30,000 years of one core: no method plans beyond it.
    pub(crate) const HOPELESS: f64 = 1e21;
    /// So far over the limit, no more planning is likely to bring a job within it.
    pub(crate) const FAR_OVER: f64 = 30.0;
    /// Such a job is planned as if it took no more nanoseconds than this.
    const HASTY_NANOS: f64 = 1e9;

    /// The nanoseconds in proportion to which a job of about `nanos` is worth planning.
    pub(crate) fn stake(&self, nanos: f64) -> f64 {
        let most = if nanos > Self::FAR_OVER * self.limit { Self::HASTY_NANOS.min(self.limit) } else { self.limit };
        nanos.min(self.rival).min(most) / self.planners.max(1) as f64
    }

    /// The nanoseconds until a job ends, whichever way its threads work.
    pub(crate) fn span(&self, estimate: Estimate, sharing: Sharing, pieces: u64) -> f64 {
        let apart = estimate.nanos_apart(pieces, self.threads, self.pooled().memory);
        apart.min(estimate.nanos - sharing.saving(self.threads))
    }

    /// This demand for the threads as one worker. They need no pieces for their own sake.
    #[must_use]
    pub(crate) fn pooled(&self) -> Self {
        let pieces = if self.pieces_are_for_threads { 1 } else { self.pieces };
        Self { memory: self.memory.saturating_mul(self.threads), pieces, threads: 1, ..*self }
    }
}

/// A method's answer to a [`Demand`].
pub(crate) enum Offer {
    /// A way to do it.
    Job(Box<dyn Job>),
    /// The result, which took no work (no vertices, say, or unequal sides).
    Known(Vec<BigInt>),
    /// The method would take about this many nanoseconds, more than [`Demand::rival`], so it did not plan further.
    TooSlow(f64),
    /// The method needs about this many bytes, more than [`Demand::memory`].
    TooLarge(f64),
    /// The method does not apply. The text completes "--method NAME cannot run: ".
    Declined(&'static str),
}

impl Offer {
    const BARRED: Self = Self::Declined("it has no other arithmetic for this input");
}

/// What a job will cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    /// For all pieces together, set-up and finishing steps included.
    pub nanos: f64,
    /// The most that one worker holds. No more workers start than the budget has room for.
    pub bytes: usize,
}

impl Estimate {
    /// Threads that each take pieces wait for the last one, and have tables of their own to fill. So they are taken to
    /// lose this much against threads that share one.
    const APART: f64 = 1.15;

    /// The nanoseconds until the job ends, if threads take a piece each as far as the pieces and `memory` go round.
    pub(crate) fn nanos_apart(self, pieces: u64, threads: usize, memory: usize) -> f64 {
        let workers = (memory / self.bytes.max(1)).clamp(1, threads.max(1)) as u64;
        Self::APART * self.nanos * pieces.div_ceil(workers) as f64 / pieces.max(1) as f64
    }
}

/// A planned computation: the element-wise sum of its pieces, put through its finishing steps.
pub(crate) trait Job: Send + Sync {
    fn estimate(&self) -> Estimate;

    /// What threads can [share](Context::share) within its pieces.
    fn sharing(&self) -> Sharing {
        Sharing::default()
    }

    /// What the pieces are computed with.
    fn multipliers(&self) -> Multipliers;

    /// The number of pieces: from 1 to 2^48.
    fn pieces(&self) -> u64;

    /// The choices that fix the value of each piece. The first word is the method's version of their meaning.
    fn split(&self) -> Vec<i64>;

    /// Whether the job was restored from a split under which a release could give wrong pieces. It then starts afresh.
    fn doubts_stored_sum(&self) -> bool {
        false
    }

    /// What turns the sum of all pieces into the result.
    fn finish(&self) -> Vec<Step>;

    /// Sets up one thread's tables, within `cx.budget`, which is that thread's share.
    fn worker<'a>(&'a self, cx: &mut Context) -> Result<Box<dyn Worker + 'a>>;
}

/// Computes pieces, in any order.
pub(crate) trait Worker {
    /// The value of one piece. Entries past the end of the vector are 0.
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>>;
}

/// Adds a piece to a sum of pieces.
pub(crate) fn accumulate(sum: &mut Vec<BigInt>, piece: Vec<BigInt>) {
    let mut terms = piece.into_iter();
    sum.iter_mut().zip(&mut terms).for_each(|(total, term)| *total += term);
    sum.extend(terms);
}
