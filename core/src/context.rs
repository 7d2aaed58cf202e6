//! What every long computation is handed: its memory, its instruction set, and a way to be stopped.

use crate::Result;
use crate::lanes::Isa;
use crate::memory::Budget;

/// The work between polls: about a quarter of a millisecond, so that polling costs nothing and cancelling is prompt.
const POLL_NANOS: u64 = 1 << 18;

pub(crate) struct Context<'a> {
    pub budget: Budget,
    pub isa: Isa,
    /// Told how much of the current piece is done. An error stops the work.
    listener: Option<&'a mut dyn FnMut(f64) -> Result<()>>,
    fraction: f64,
    nanos: u64,
}

impl<'a> Context<'a> {
    pub(crate) fn new(budget: Budget, isa: Isa, listener: &'a mut dyn FnMut(f64) -> Result<()>) -> Self {
        Self { budget, isa, listener: Some(listener), fraction: 0.0, nanos: 0 }
    }

    /// For work that nobody watches: no budget, no cancelling, the best kernel.
    pub(crate) fn unwatched() -> Self {
        Self { budget: Budget::unlimited(), isa: Isa::best(), listener: None, fraction: 0.0, nanos: 0 }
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

    #[cold]
    pub(crate) fn poll(&mut self) -> Result<()> {
        self.nanos = 0;
        self.listener.as_mut().map_or(Ok(()), |listener| listener(self.fraction))
    }
}
