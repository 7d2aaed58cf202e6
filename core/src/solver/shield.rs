//! The host's code runs in the host's floating-point environment, and the core's in the default one, whichever calls
//! the other.

use alloc::vec::Vec;

use crate::lanes::Environment;
use crate::{Host, Progress, Result, Store};

/// A host or a store, called from within an [`Environment`].
pub(super) struct Shielded<'a, T>(pub &'a Environment, pub T);

impl Host for Shielded<'_, &dyn Host> {
    fn threads(&self) -> usize {
        self.0.outside(|| self.1.threads())
    }

    fn parallel(&self, workers: usize, work: &(dyn Fn() + Sync), watch: &mut dyn FnMut()) {
        // A thread that cannot enter takes no piece, and a run that ends with pieces left is an error.
        let work = || drop(Environment::enter().map(|_environment| work()));
        self.0.outside(|| self.1.parallel(workers, &work, &mut || self.0.inside(&mut *watch)));
    }

    fn memory(&self) -> usize {
        self.0.outside(|| self.1.memory())
    }

    fn seed(&self) -> u64 {
        self.0.outside(|| self.1.seed())
    }

    fn clock(&self) -> Option<f64> {
        self.0.outside(|| self.1.clock())
    }

    fn poll(&self, progress: Progress) -> Result<()> {
        self.0.outside(|| self.1.poll(progress))
    }
}

impl Store for Shielded<'_, &mut dyn Store> {
    fn load(&mut self) -> Result<Option<Vec<u8>>> {
        self.0.outside(|| self.1.load())
    }

    fn is_due(&mut self) -> bool {
        self.0.outside(|| self.1.is_due())
    }

    fn save(&mut self, checkpoint: &[u8]) -> Result<()> {
        self.0.outside(|| self.1.save(checkpoint))
    }
}
