//! What the core takes from outside: threads, a memory allowance, a way to be stopped, and storage.

use alloc::vec::Vec;

use crate::Result;

/// The surroundings of a [`Solver`](crate::Solver). The `permatch-host` crate has one with threads.
///
/// Its methods are called only on the thread that called the solver.
///
/// ```
/// use permatch::{Error, ErrorKind, Host, Matrix, Progress, Solver};
///
/// struct Impatient;
///
/// impl Host for Impatient {
///     fn poll(&self, _: Progress) -> permatch::Result<()> {
///         Err(Error::new(ErrorKind::Cancelled, "no time for this"))
///     }
/// }
///
/// let values: Vec<i64> = (0..24 * 24).map(|k| k * k % 101).collect();
/// let refusal = Solver::with_host(Impatient).permanent(&Matrix::from_dense(24, 24, &values)?);
/// assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), Error>(())
/// ```
pub trait Host {
    /// The most workers that [`parallel`](Self::parallel) should be asked for.
    fn threads(&self) -> usize {
        1
    }

    /// Calls `work` on up to `workers` threads at once, and at least once, and returns when all those calls have.
    /// Meanwhile it calls `watch` on the calling thread every 10 ms or so, which is what polls for cancelling.
    fn parallel(&self, workers: usize, work: &(dyn Fn() + Sync), watch: &mut dyn FnMut()) {
        let _ = (workers, watch);
        work();
    }

    /// The memory budget in bytes, where [`Options::memory`](crate::Options::memory) gives none.
    fn memory(&self) -> usize {
        1 << 30
    }

    /// A random number, from which [`Options::verify`](crate::Options::verify) draws its prime and its labels, together
    /// with the question and the answer. By default it is fixed, so that checking an answer again repeats the check.
    fn seed(&self) -> u64 {
        0
    }

    /// The seconds since any fixed moment, on a clock that never goes back. With one, the estimates of long jobs are
    /// scaled to this machine, by timing a small job for some tens of milliseconds. Plans never depend on it.
    fn clock(&self) -> Option<f64> {
        None
    }

    /// Called often while a job is planned and run, up to thousands of times a second. An error stops the job, and
    /// becomes its result.
    fn poll(&self, progress: Progress) -> Result<()> {
        let _ = progress;
        Ok(())
    }
}

/// The host that needs nothing: one thread, a budget of 1 GiB, and no cancelling.
#[derive(Clone, Copy, Debug, Default)]
pub struct Serial;

impl Host for Serial {}

/// How far a job is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the work that is done, from 0 to 1, counting what a checkpoint held. `None` while planning.
    /// The check of an answer takes the second half.
    pub fraction: Option<f64>,
    /// While a part is planned, the seconds on one thread of the best way to do it so far, if there is one. It is
    /// rough, and is not scaled to this machine.
    pub estimate: Option<f64>,
}

/// Where a checkpoint is kept. The `permatch-host` crate has one for a file.
pub trait Store {
    /// The checkpoint that was last saved, or `None` if there is none.
    fn load(&mut self) -> Result<Option<Vec<u8>>>;

    /// Whether it is time to save again. Asked at each poll. A checkpoint is also saved when a run starts, ends or
    /// is stopped.
    fn is_due(&mut self) -> bool;

    /// Replaces the checkpoint, wholly or not at all. An error stops the job.
    fn save(&mut self, checkpoint: &[u8]) -> Result<()>;
}
