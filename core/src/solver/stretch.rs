//! One stretch of a call that has several.

use core::cell::OnceCell;

use super::Call;
use crate::verify::Provenance;
use crate::{Error, Host, Progress, Result};

impl Call<'_> {
    /// Runs `work` as the stretch `span` of this call's progress, noting in `provenance` what it computes with.
    pub(super) fn stretch<T>(
        &mut self,
        span: [f64; 2],
        provenance: Option<&mut Provenance>,
        work: impl FnOnce(&mut Call) -> Result<T>,
    ) -> Result<T> {
        let host = Stretch { host: self.host, span, stop: OnceCell::new() };
        let outcome = work(&mut Call {
            host: &host,
            environment: self.environment,
            state: self.state,
            isa: self.isa,
            modulus: self.modulus,
            provenance,
        });
        host.stop.into_inner().map_or(outcome, Err)
    }
}

/// A host that sees the progress of some work as a stretch of a longer call's.
struct Stretch<'a> {
    host: &'a dyn Host,
    span: [f64; 2],
    /// What the host stopped the work with. It holds even if it was taken for the refusal of one plan among several.
    stop: OnceCell<Error>,
}

impl Host for Stretch<'_> {
    fn threads(&self) -> usize {
        self.host.threads()
    }

    fn parallel(&self, workers: usize, work: &(dyn Fn() + Sync), watch: &mut dyn FnMut()) {
        self.host.parallel(workers, work, watch);
    }

    fn memory(&self) -> usize {
        self.host.memory()
    }

    fn seed(&self) -> u64 {
        self.host.seed()
    }

    fn clock(&self) -> Option<f64> {
        self.host.clock()
    }

    fn poll(&self, Progress { fraction, estimate }: Progress) -> Result<()> {
        if let Some(stop) = self.stop.get() {
            return Err(stop.clone());
        }
        let [from, to] = self.span;
        // Once the bar has moved, planning leaves it where it is.
        let fraction = fraction.map(|done| (from + done * (to - from)).min(to)).or((from > 0.0).then_some(from));
        self.host.poll(Progress { fraction, estimate }).map_err(|stop| self.stop.get_or_init(|| stop).clone())
    }
}
