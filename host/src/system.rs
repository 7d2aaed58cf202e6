//! The host with threads.

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use permatch::{Host, Progress, Result};

/// How often the calling thread looks up while the workers work.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// More threads than this only cost memory.
const MAX_THREADS: usize = 4096;

/// A [`Host`] with threads, a clock, a budget of half the memory that the process may use, and a progress callback.
///
/// Threads live only while a job runs, so a process may fork between calls.
#[derive(Clone, Copy)]
pub struct System<F = fn(Progress) -> Result<()>> {
    threads: usize,
    callback: F,
}

impl System {
    /// A host with so many threads, or with one for each core if that is 0.
    pub fn new(threads: usize) -> Self {
        let threads = if threads == 0 { thread::available_parallelism().map_or(1, usize::from) } else { threads };
        Self { threads: threads.min(MAX_THREADS), callback: |_| Ok(()) }
    }

    /// A host with a thread for each core that the process may use.
    pub fn all_cores() -> Self {
        Self::new(0)
    }

    /// The same host, with `callback` as its [`Host::poll`]: an error from it cancels the job.
    ///
    /// ```
    /// use permatch::{Error, ErrorKind, Solver};
    /// use std::time::{Duration, Instant};
    ///
    /// let deadline = Instant::now() + Duration::from_secs(60);
    /// let host = permatch_host::System::new(2).on_progress(move |_| {
    ///     if Instant::now() < deadline { Ok(()) } else { Err(Error::new(ErrorKind::Cancelled, "a minute is up")) }
    /// });
    /// assert_eq!(Solver::with_host(host).permanent_dense(1, 1, &[7])?, 7.into());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn on_progress<F: Fn(Progress) -> Result<()>>(self, callback: F) -> System<F> {
        System { threads: self.threads, callback }
    }
}

impl<F> fmt::Debug for System<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("System").field("threads", &self.threads).finish_non_exhaustive()
    }
}

impl<F: Fn(Progress) -> Result<()>> Host for System<F> {
    fn threads(&self) -> usize {
        self.threads
    }

    fn parallel(&self, workers: usize, work: &(dyn Fn() + Sync), watch: &mut dyn FnMut()) {
        // Nothing is sent: the channel closes when the last worker ends, by returning or by panicking.
        let (alive, ended) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let spawn = |alive| {
                thread::Builder::new().spawn_scoped(scope, move || {
                    let _alive = alive;
                    work();
                })
            };
            let started = std::iter::repeat_n(alive, workers).map(spawn).take_while(|thread| thread.is_ok()).count();
            if started == 0 {
                work();
            }
            while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                watch();
            }
        });
    }

    fn memory(&self) -> usize {
        crate::memory::allowed() / 2
    }

    fn seed(&self) -> u64 {
        // The keys come from the operating system, and differ from call to call.
        RandomState::new().hash_one(())
    }

    fn clock(&self) -> Option<f64> {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        Some(START.elapsed().as_secs_f64())
    }

    fn poll(&self, progress: Progress) -> Result<()> {
        (self.callback)(progress)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

    #[test]
    fn workers_run_at_once_while_the_caller_watches() {
        let (together, watched, caller) = (Barrier::new(3), AtomicBool::new(false), thread::current().id());
        let work = || {
            together.wait();
            while !watched.load(SeqCst) {
                thread::yield_now();
            }
        };
        System::new(3).parallel(3, &work, &mut || watched.store(thread::current().id() == caller, SeqCst));
        assert!(watched.load(SeqCst));
    }
}
