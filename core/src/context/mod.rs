//! What every long computation is handed: its memory, its instruction set, its threads, and a way to be stopped.

mod threads;

pub(crate) use threads::{DESERTED, NANOS_PER_THREAD, Sharing};

use core::cell::Cell;

use crate::lanes::Isa;
use crate::memory::Budget;
use crate::{Host, Result};

/// The work between polls: about a quarter of a millisecond, so that polling costs nothing and cancelling is prompt.
const POLL_NANOS: u64 = 1 << 18;

pub(crate) struct Context<'a> {
    pub budget: Budget,
    pub isa: Isa,
    /// Told how much of the current piece is done. An error stops the work.
    listener: Option<&'a mut dyn FnMut(f64) -> Result<()>>,
    /// Where threads come from. Only the thread that called the solver has it.
    host: Option<&'a dyn Host>,
    /// Where a search leaves the nanoseconds of the best job that it has found.
    best_estimate: Option<&'a Cell<Option<f64>>>,
    fraction: f64,
    nanos: u64,
}

impl<'a> Context<'a> {
    pub(crate) fn new(budget: Budget, isa: Isa, listener: &'a mut dyn FnMut(f64) -> Result<()>) -> Self {
        Self { listener: Some(listener), ..Self::silent(budget, isa) }
    }

    /// For work that nobody watches: no budget, no cancelling, the best kernel.
    pub(crate) fn unwatched() -> Self {
        Self::silent(Budget::unlimited(), Isa::best())
    }

    #[inline]
    fn silent(budget: Budget, isa: Isa) -> Self {
        Self { budget, isa, listener: None, host: None, best_estimate: None, fraction: 0.0, nanos: 0 }
    }

    /// The same, with the threads of a host to [share](Self::share) work among.
    #[must_use]
    pub(crate) fn with_threads(self, host: &'a dyn Host) -> Self {
        Self { host: Some(host), ..self }
    }

    /// From now on, all work stays on this thread.
    pub(crate) fn dismiss_threads(&mut self) {
        self.host = None;
    }

    /// The same, with a place for what is [found](Self::found).
    #[must_use]
    pub(crate) fn with_best_estimate(self, nanos: &'a Cell<Option<f64>>) -> Self {
        Self { best_estimate: Some(nanos), ..self }
    }

    /// Accounts for about so many nanoseconds of work, and fails if the job is to stop. No loop may run for more than
    /// about 10 ms without it.
    #[inline]
    pub(crate) fn tick(&mut self, nanos: u64) -> Result<()> {
        self.nanos = self.nanos.saturating_add(nanos);
        if self.nanos < POLL_NANOS { Ok(()) } else { self.poll() }
    }

    /// Records how much of the current piece is done, from 0 to 1. Only pieces that can last long need to.
    pub(crate) fn reached(&mut self, fraction: f64) {
        self.fraction = fraction;
    }

    /// Records that the part being planned can be done in about so many nanoseconds.
    pub(crate) fn found(&self, nanos: f64) {
        if let Some(best) = self.best_estimate.filter(|_| nanos.is_finite()) {
            best.set(Some(best.get().map_or(nanos, |best| best.min(nanos))));
        }
    }

    /// Forgets what was found, when planning moves on to another part.
    pub(crate) fn search_afresh(&self) {
        self.best_estimate.map(Cell::take);
    }

    #[cold]
    pub(crate) fn poll(&mut self) -> Result<()> {
        self.nanos = 0;
        self.listener.as_mut().map_or(Ok(()), |listener| listener(self.fraction))
    }
}
