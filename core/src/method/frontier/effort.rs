//! How long a search goes on: for as long as that costs a fair share of the count. It counts its operations, and reads
//! no clock.

use fastrand::Rng;

use crate::context::Context;
use crate::method::Demand;
use crate::{ErrorKind, Result};

/// More attempts at once than this would each be too short.
const MAX_ATTEMPTS: usize = 8;
/// Shorter attempts are made one at a time.
const SHARED_NANOS: f64 = 1e6;
/// The share of a short job that goes into a search: for one that leads, and for one that has yet to.
const SHARES: [f64; 2] = [0.3, 0.05];
/// A long job gets the root of its nanoseconds times this: 0.1 s for 1 s, and 6 s for an hour.
const ROOT_NANOS: f64 = 1e7;
const MAX_NANOS: f64 = 1e10;
/// The longest job in proportion to which a search that trails goes on, and one whose job is far over the limit.
const TRAILING_NANOS: f64 = 1e11;
const HASTY_NANOS: f64 = 4e9;
/// A search does not see what slices will cost, which may be this factor. So for a long job that near the limit it is
/// hasty too, until a draft shows that the job may be run.
const SLICING: f64 = 1000.0;
const DOUBTFUL_NANOS: f64 = 1e11;

pub(super) struct Effort {
    demand: Demand,
    first_rival: f64,
    /// How many times the usual time a long job repays while this search leads. While it trails, it gets so much less.
    pub promise: f64,
    /// The job in proportion to which it searches in haste.
    hasty: f64,
    is_committed: bool,
    pub spent: f64,
    pub rng: Rng,
}

impl Effort {
    pub(super) fn new(demand: &Demand) -> Self {
        Self {
            demand: *demand,
            first_rival: demand.rival,
            promise: 1.0,
            hasty: HASTY_NANOS,
            is_committed: false,
            spent: 0.0,
            rng: Rng::with_seed(1),
        }
    }

    /// Even in haste, it may take so many nanoseconds, up to what one that trails may.
    pub(super) fn grant(&mut self, nanos: f64) {
        self.hasty = (nanos * nanos / ROOT_NANOS).clamp(HASTY_NANOS, TRAILING_NANOS);
    }

    /// No longer job is of use.
    pub(super) fn rival(&self) -> f64 {
        self.demand.rival
    }

    /// Sets the nanoseconds of the other search's job.
    pub(super) fn meet(&mut self, other: f64) {
        self.demand.rival = self.first_rival.min(other);
    }

    /// From now on, the search may take as long as the job repays. Returns whether that is longer than before.
    pub(super) fn commit(&mut self, nanos: f64) -> bool {
        let before = self.left(nanos);
        self.is_committed = true;
        self.left(nanos) > before + self.spent
    }

    /// The nanoseconds that are left to spend, when the best job so far takes `nanos`.
    pub(super) fn left(&self, nanos: f64) -> f64 {
        let Demand { rival, limit, threads, .. } = self.demand;
        let trails = nanos > rival.min(limit);
        let is_doubtful = !self.is_committed && nanos > DOUBTFUL_NANOS.max(limit / SLICING);
        let most = if is_doubtful || nanos > Demand::FAR_OVER * limit { self.hasty } else { TRAILING_NANOS };
        let stake = if trails || is_doubtful { rival.min(limit).min(most) } else { nanos };
        // Many threads gain more on the count than on the search, but a short or cramped count cannot use them all.
        let stake = stake / (threads as f64 / 4.0).clamp(1.0, 4.0);
        let share = SHARES[usize::from(trails)] / self.demand.planners.max(1) as f64;
        let (share, root) = if trails { (share / self.promise, 1.0) } else { (share, self.promise) };
        (share * stake).min(root * libm::sqrt(ROOT_NANOS * stake)).min(MAX_NANOS) - self.spent
    }

    /// Whether a job would be of use if a search took the logarithm of its nanoseconds down to this share. Where
    /// another job has an estimate to tell already, that takes getting within the limit.
    pub(super) fn has_hope(&self, nanos: f64, share: f64) -> bool {
        let Demand { rival, limit, .. } = self.demand;
        libm::pow(nanos, share) < if rival < Demand::HOPELESS { rival.min(limit) } else { rival }
    }

    /// How many attempts of so many bytes and nanoseconds are made at once.
    pub(super) fn width(&self, bytes: usize, nanos: f64) -> usize {
        let most = if nanos < SHARED_NANOS { 1 } else { self.demand.threads.clamp(1, MAX_ATTEMPTS) };
        (self.demand.pooled().memory / bytes.max(1)).clamp(1, most)
    }

    /// Makes `width` attempts of about `nanos` each, with random numbers that do not depend on which thread makes which.
    pub(super) fn attempts<T: Send>(
        &mut self,
        (width, nanos): (usize, f64),
        attempt: &(dyn Fn(&mut Rng, &mut Context) -> Result<T> + Sync),
        cx: &mut Context,
    ) -> Result<impl Iterator<Item = T> + use<T>> {
        let threads = cx.threads_for(width as f64 * nanos).min(width);
        let mut make = |threads: usize| -> Result<_> {
            // The last is the attempt that one thread would make.
            let mut others = self.rng.clone().fork();
            let mut slots: heapless::Vec<_, MAX_ATTEMPTS> = (1..width).map(|_| (others.fork(), None)).collect();
            slots.extend([(self.rng.clone(), None)]);
            cx.share(&mut [(); MAX_ATTEMPTS][..threads], &mut slots.iter_mut(), &|(), (rng, result), cx| {
                *result = Some(attempt(rng, cx)?);
                Ok(())
            })?;
            Ok(slots)
        };
        let slots = match make(threads) {
            // They may fit one after the other. Whether the plan for shards fits must not depend on the threads.
            Err(error) if error.kind() == ErrorKind::Budget && threads > 1 => make(1),
            slots => slots,
        }?;
        self.spent += width as f64 * nanos;
        self.rng = slots[width - 1].0.clone();
        Ok(slots.into_iter().filter_map(|(_, result)| result))
    }
}

/// About -log2 of a uniform number, read off the bits of a float: how far uphill an annealer may go.
#[inline]
pub(super) fn exponential(rng: &mut Rng) -> f64 {
    (4_294_967_296f32.to_bits() - (rng.u32(1..) as f32).to_bits()) as f64 / (1 << 23) as f64
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;
    use core::sync::atomic::{AtomicU32, Ordering::SeqCst};

    use super::*;
    use crate::lanes::Isa;
    use crate::memory::{Budget, Heap};
    use crate::testing::{Threads, demand};

    #[test]
    fn very_many_threads_do_not_starve_the_search() {
        let left = |threads| Effort::new(&Demand { threads, ..demand(1) }).left(1e8);
        assert!(left(256) >= left(1) / 5.0);
    }

    #[test]
    fn attempts_that_do_not_fit_at_once_are_made_in_turn() {
        let [alone, shared] = [1, 2].map(|threads| {
            let (host, asked, mut listener) = (Threads(threads), AtomicU32::new(0), |_| Ok(()));
            // Each holds its memory until every thread has asked for some.
            let attempt = |rng: &mut Rng, cx: &mut Context| {
                let (number, charge) = (rng.u64(..), cx.budget.charge(600));
                asked.fetch_add(1, SeqCst);
                while (asked.load(SeqCst) as usize) < threads {
                    std::thread::yield_now();
                }
                charge.map(|_| number)
            };
            let cx =
                &mut Context::new(Budget::new(1000, Heap::default()), Isa::best(), &mut listener).with_threads(&host);
            let mut effort = Effort::new(&demand(1));
            (effort.attempts((2, 1e9), &attempt, cx).unwrap().collect::<Vec<_>>(), effort.rng.u64(..))
        });
        assert_eq!(alone, shared);
    }
}
