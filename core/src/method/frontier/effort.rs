//! How long a search goes on: for as long as that costs a fair share of the count. It counts its operations, and reads
//! no clock.

use fastrand::Rng;

use crate::Result;
use crate::context::Context;
use crate::method::Demand;

/// More attempts at once than this would each be too short.
const MAX_ATTEMPTS: usize = 8;
/// The share of a short job that goes into a search: for one that leads, and for one that has yet to.
const SHARES: [f64; 2] = [0.3, 0.05];
/// A long job gets the root of its nanoseconds times this: 0.1 s for 1 s, and 6 s for an hour.
const ROOT_NANOS: f64 = 1e7;
const MAX_NANOS: f64 = 1e10;
/// The longest job in proportion to which a search that trails goes on, and one whose job is far over the limit.
const TRAILING_NANOS: f64 = 1e11;
const HASTY_NANOS: f64 = 4e9;

pub(super) struct Effort {
    demand: Demand,
    pub spent: f64,
    pub rng: Rng,
}

impl Effort {
    pub(super) fn new(demand: &Demand) -> Self {
        Self { demand: *demand, spent: 0.0, rng: Rng::with_seed(1) }
    }

    /// No longer job is of use.
    pub(super) fn rival(&self) -> f64 {
        self.demand.rival
    }

    pub(super) fn meet(&mut self, rival: f64) {
        self.demand.rival = self.demand.rival.min(rival);
    }

    /// What a job must beat to be run.
    fn bar(&self) -> f64 {
        self.demand.rival.min(self.demand.limit)
    }

    /// The nanoseconds that are left to spend, when the best job so far takes `nanos`.
    pub(super) fn left(&self, nanos: f64) -> f64 {
        let trails = nanos > self.bar();
        let most = if nanos > Demand::FAR_OVER * self.demand.limit { HASTY_NANOS } else { TRAILING_NANOS };
        // Many threads gain more on the count than on the search.
        let stake = if trails { self.bar().min(most) } else { nanos } / (self.demand.threads as f64 / 4.0).max(1.0);
        let share = SHARES[usize::from(trails)] / self.demand.planners.max(1) as f64;
        (share * stake).min(libm::sqrt(ROOT_NANOS * stake)).min(MAX_NANOS) - self.spent
    }

    /// Whether a job would be run if a search took the logarithm of its nanoseconds down to this share.
    pub(super) fn has_hope(&self, nanos: f64, share: f64) -> bool {
        libm::pow(nanos, share) < self.bar()
    }

    /// How many attempts of so many bytes are made at once.
    pub(super) fn width(&self, bytes: usize) -> usize {
        if bytes <= self.demand.memory { self.demand.threads.clamp(1, MAX_ATTEMPTS) } else { 1 }
    }

    /// Makes `width` attempts of about `nanos` each, with random numbers that do not depend on which thread makes which.
    pub(super) fn attempts<T: Send>(
        &mut self,
        (width, nanos): (usize, f64),
        attempt: &(dyn Fn(&mut Rng, &mut Context) -> Result<T> + Sync),
        cx: &mut Context,
    ) -> Result<impl Iterator<Item = T> + use<T>> {
        let mut slots: heapless::Vec<_, MAX_ATTEMPTS> = (1..width).map(|_| (self.rng.fork(), None)).collect();
        slots.extend([(self.rng.clone(), None)]);
        let threads = &mut [(); MAX_ATTEMPTS][..cx.threads_for(width as f64 * nanos).min(width)];
        cx.share(threads, &mut slots.iter_mut(), &|(), (rng, result), cx| {
            *result = Some(attempt(rng, cx)?);
            Ok(())
        })?;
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
