//! The only code that starts threads. They take whole pieces, or else share one stretch of work within a piece or a
//! search. They are started for the stretch and joined at its end, so none ever waits for another's turn.

use core::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use spin::mutex::SpinMutex;

use super::Context;
use crate::{Error, ErrorKind, Host, Result};

/// Starting and joining a thread.
const START_NANOS: f64 = 50_000.0;
/// So each must have at least this much to do.
pub(crate) const NANOS_PER_THREAD: f64 = 5.0 * START_NANOS;

const STOPPED: Error = Error::new(ErrorKind::Cancelled, "stopped");
pub(crate) const DESERTED: Error = Error::new(ErrorKind::Internal, "the host returned before its workers had finished");

/// How many threads end a stretch of work soonest, if they are started one after the other.
fn worthwhile(nanos: f64, threads: usize) -> usize {
    (libm::sqrt(nanos / START_NANOS).min(nanos / NANOS_PER_THREAD) as usize).clamp(1, threads.max(1))
}

/// The stretches of a job that threads can share, each within the tables of one piece.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sharing {
    nanos: f64,
    stretches: f64,
}

impl Sharing {
    /// Adds a stretch, if it is long enough for two threads.
    pub(crate) fn add(&mut self, nanos: f64) {
        if nanos >= 2.0 * NANOS_PER_THREAD {
            self.include(Self { nanos, stretches: 1.0 }, 1.0);
        }
    }

    pub(crate) fn include(&mut self, other: Self, times: f64) {
        self.nanos += other.nanos * times;
        self.stretches += other.stretches * times;
    }

    /// The nanoseconds that so many threads take off the job.
    pub(crate) fn saving(self, threads: usize) -> f64 {
        if self.stretches == 0.0 {
            return 0.0;
        }
        let threads = worthwhile(self.nanos / self.stretches, threads) as f64;
        (self.nanos - self.nanos / threads - self.stretches * threads * START_NANOS).max(0.0)
    }
}

impl Context<'_> {
    /// The threads that are worth starting for a stretch of so many nanoseconds.
    pub(crate) fn threads_for(&self, nanos: f64) -> usize {
        self.host.filter(|_| nanos >= 2.0 * NANOS_PER_THREAD).map_or(1, |host| worthwhile(nanos, host.threads()))
    }

    /// Calls `work` once for each task, on up to one thread for each of the `tools`, which are at least one. The order
    /// is that of `tasks` only if there is one thread.
    pub(crate) fn share<S: Send, T>(
        &mut self,
        tools: &mut [S],
        tasks: &mut (dyn Iterator<Item = T> + Send),
        work: &(dyn Fn(&mut S, T, &mut Context) -> Result<()> + Sync),
    ) -> Result<()> {
        let Some(host) = self.host.filter(|_| tools.len() > 1) else {
            return Iterator::try_for_each(&mut { tasks }, |task| work(&mut tools[0], task, self));
        };
        let (threads, tools, tasks) = (tools.len(), SpinMutex::<_>::new(tools.iter_mut()), SpinMutex::<_>::new(tasks));
        // The lock is let go before the work.
        let next = || tasks.lock().next();
        self.together(host, threads, &|cx| {
            let Some(tool) = tools.lock().next() else { return Ok(()) };
            core::iter::from_fn(next).try_for_each(|task| work(tool, task, cx))
        })?;
        next().map_or(Ok(()), |_| Err(DESERTED))
    }

    /// Calls `work` on up to so many threads, while this one polls. The first error stops them all.
    pub(crate) fn together(
        &mut self,
        host: &dyn Host,
        threads: usize,
        work: &(dyn Fn(&mut Context) -> Result<()> + Sync),
    ) -> Result<()> {
        let (first_error, stop) = (SpinMutex::<Option<Error>>::new(None), AtomicBool::new(false));
        let fail = |error: Error| {
            first_error.lock().get_or_insert(error);
            stop.store(true, Relaxed);
        };
        // The furthest that any thread has reached. Reals that are not negative are ordered as their bits are.
        let (reached, budget, isa) = (AtomicU32::new(0), self.budget.clone(), self.isa);
        let work = || {
            let mut listener = |fraction: f64| {
                reached.fetch_max((fraction as f32).to_bits(), Relaxed);
                if stop.load(Relaxed) { Err(STOPPED) } else { Ok(()) }
            };
            work(&mut Context::new(budget.clone(), isa, &mut listener)).unwrap_or_else(fail);
        };
        let mut watch = || {
            if !stop.load(Relaxed) {
                self.fraction = self.fraction.max(f32::from_bits(reached.load(Relaxed)).into());
                self.poll().unwrap_or_else(fail);
            }
        };
        host.parallel(threads, &work, &mut watch);
        // A host may not have looked up in a short stretch, and many may follow.
        watch();
        first_error.into_inner().map_or(Ok(()), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Threads;

    #[test]
    fn each_task_is_done_once_and_an_error_comes_back() {
        let cx = &mut Context::unwatched().with_threads(&Threads(3));
        let mut sums = [0u64; 3];
        let add = |sum: &mut u64, task: u64, _: &mut Context| {
            *sum += task;
            if task == 5000 { Err(Error::new(ErrorKind::Io, "")) } else { Ok(()) }
        };
        cx.share(&mut sums, &mut (0..1000), &add).unwrap();
        assert_eq!(sums.iter().sum::<u64>(), 999 * 500);
        assert_eq!(cx.share(&mut sums, &mut (0..9000), &add).unwrap_err().kind(), ErrorKind::Io);
    }

    #[test]
    fn a_host_that_runs_nothing_gives_an_error() {
        struct Idle;
        impl Host for Idle {
            fn parallel(&self, _: usize, _: &(dyn Fn() + Sync), _: &mut dyn FnMut()) {}
        }
        let shared = Context::unwatched().with_threads(&Idle).share(&mut [(), ()], &mut (0..2), &|_, _, _| Ok(()));
        assert_eq!(shared, Err(DESERTED));
    }
}
