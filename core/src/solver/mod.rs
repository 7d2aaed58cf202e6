//! The one entry point of the command, the C library and Rust callers.

mod call;
mod codes;
mod long;
mod memory;
mod options;
mod pace;
mod shield;
mod small;
mod stretch;
#[cfg(test)]
mod tests;
mod verify;

pub use long::Split;
pub use options::{Answer, Options, Report, Verification};
#[cfg(test)]
pub(crate) use pace::ratio as probe_ratio;

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::alloc::GlobalAlloc;
use core::fmt;

use num_bigint::{BigInt, BigUint};

use crate::code::Code;
use crate::lanes::Environment;
use crate::lanes::Isa;
use crate::memory::{Budget, Heap};
use crate::plan::MethodSet;
use crate::{Error, ErrorKind, Explanation, Graph, Host, Kernel, Matrix, Question, Remedy, Result, Serial};
use call::Call;
use shield::Shielded;
use small::Workspace;

const NO_SUCH_KERNEL: Error =
    Error::ending_in(ErrorKind::Unsupported, "this CPU cannot run that kernel; use ", &Remedy::Kernel(Kernel::Auto));

/// Answers questions exactly. It is also a workspace: keep one for many small graphs, and their tables are reused.
///
/// ```
/// use permatch::{Graph, Options, Solver};
///
/// let cube = Graph::from_edges(8, (0..8).flat_map(|v| [1, 2, 4].map(|bit| (v, v ^ bit))).filter(|(u, v)| u < v))?;
/// let mut solver = Solver::new();
/// assert_eq!(solver.count(&cube)?, 9.into());
///
/// let mut options = Options::default();
/// options.modulus = Some(7);
/// solver.set_options(options)?;
/// assert_eq!(solver.count(&cube)?, 2.into());
/// # Ok::<(), permatch::Error>(())
/// ```
pub struct Solver<H = Serial> {
    host: H,
    state: State,
}

/// All of a solver but its host, so that the work is compiled once for every host.
struct State {
    options: Options,
    isa: Isa,
    heap: Heap,
    budget: Budget,
    workspace: Workspace,
    methods: MethodSet,
    verification: Option<Verification>,
    pace: Option<pace::Pace>,
}

impl Solver {
    /// A solver with the default options, on the [`Serial`] host.
    pub fn new() -> Self {
        Self::with_host(Serial)
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl<H> fmt::Debug for Solver<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("options", &self.state.options).finish_non_exhaustive()
    }
}

impl<H: Host> Solver<H> {
    /// A solver with the default options, which takes its threads, memory and cancelling from `host`.
    pub fn with_host(host: H) -> Self {
        Self::with_budget(Budget::new(host.memory(), Heap::default()), host)
    }

    /// The same, but where that aborts because the allocator refuses, this is [`ErrorKind::OutOfMemory`].
    pub fn try_with_host(host: H) -> Result<Self> {
        Ok(Self::with_budget(Budget::try_new(host.memory(), Heap::default())?, host))
    }

    fn with_budget(budget: Budget, host: H) -> Self {
        let state = State {
            options: Options::default(),
            isa: Isa::best(),
            heap: Heap::default(),
            budget,
            workspace: Workspace::default(),
            methods: MethodSet::default(),
            verification: None,
            pace: None,
        };
        Self { host, state }
    }

    /// The host.
    pub fn host(&self) -> &H {
        &self.host
    }

    /// The host, to change between calls.
    pub fn host_mut(&mut self) -> &mut H {
        &mut self.host
    }

    /// The options in force.
    pub fn options(&self) -> Options {
        self.state.options
    }

    /// Replaces the options. Fails, changing nothing, on a value out of range or a kernel that this CPU lacks.
    pub fn set_options(&mut self, options: Options) -> Result<()> {
        if options.modulus.is_some_and(|modulus| !(1..=1 << 63).contains(&modulus)) {
            return Err(Error::new(ErrorKind::Input, "the modulus must be from 1 to 2^63"));
        }
        if options.max_estimate.is_nan() || options.max_estimate <= 0.0 {
            return Err(Error::new(ErrorKind::Input, "the longest estimate must be a positive number of seconds"));
        }
        let isa = Isa::select(options.kernel).ok_or(NO_SUCH_KERNEL)?;
        if self.state.options.memory != options.memory {
            self.replace_budget(Budget::try_new(self.memory(&options), self.state.heap.clone())?);
        }
        (self.state.options, self.state.isa) = (options, isa);
        Ok(())
    }

    /// Takes the working tables from `allocator`, or with `None` from the global one. A refusal is
    /// [`ErrorKind::OutOfMemory`]. Big integers and copies of the input always use the global allocator.
    pub fn set_allocator(&mut self, allocator: Option<Arc<dyn GlobalAlloc + Send + Sync>>) {
        self.state.heap = Heap(allocator);
        self.replace_budget(Budget::new(self.memory(&self.state.options), self.state.heap.clone()));
    }

    fn memory(&self, options: &Options) -> usize {
        options.memory.unwrap_or_else(|| self.host.memory())
    }

    fn replace_budget(&mut self, budget: Budget) {
        (self.state.workspace, self.state.budget) = (Workspace::default(), budget);
    }

    /// What the last call used.
    pub fn report(&self) -> Report {
        let State { isa, ref budget, methods, verification, .. } = self.state;
        Report { kernel: isa.kernel(), peak_memory: budget.peak(), verification, methods }
    }

    /// Answers any question. The time is that of the method chosen: see [`explain`](Self::explain).
    pub fn solve(&mut self, question: Question) -> Result<Answer> {
        self.call(|call| call.answer(question, |call| call.solve(question)))
    }

    /// The plan that [`solve`](Self::solve) would follow, or refuse for its [`Options::max_estimate`]. A job far over
    /// that is planned in haste, so a higher one may give a better plan.
    ///
    /// ```
    /// use permatch::{Matrix, Method, Question, Solver};
    ///
    /// let ones = Matrix::from_dense(60, 60, &[1; 3600])?;
    /// let plan = Solver::new().explain(Question::Permanent(&ones))?;
    /// assert!(plan.seconds() < 1.0 && plan.parts().iter().all(|part| part.method != Method::Sieve));
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn explain(&mut self, question: Question) -> Result<Explanation> {
        self.call(|call| call.explain(question).map_err(|error| call.with_figure(error, question)))
    }

    /// [`Question::Count`].
    pub fn count(&mut self, graph: &Graph) -> Result<BigInt> {
        self.solve(Question::Count(graph)).map(number)
    }

    /// [`Question::Permanent`].
    pub fn permanent(&mut self, matrix: &Matrix) -> Result<BigInt> {
        self.solve(Question::Permanent(matrix)).map(number)
    }

    /// The permanent of a matrix given row by row. A small one takes no allocation but its result.
    ///
    /// ```
    /// assert_eq!(permatch::Solver::new().permanent_dense(2, 2, &[1, 2, 3, 4])?, 10.into());
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn permanent_dense(&mut self, rows: usize, columns: usize, values: &[i64]) -> Result<BigInt> {
        match self.state.tiny_permanent(rows, columns, values) {
            Some(permanent) => Ok(permanent.into()),
            None => self.call(|call| call.permanent_dense(rows, columns, values)),
        }
    }

    /// [`Question::Hafnian`].
    pub fn hafnian(&mut self, matrix: &Matrix) -> Result<BigInt> {
        self.solve(Question::Hafnian(matrix)).map(number)
    }

    /// [`Question::Cuts`]. For negative weights, or a large common factor, ask [`Question::CutLevels`].
    pub fn cut_weights(&mut self, graph: &Graph) -> Result<Vec<BigUint>> {
        self.solve(Question::Cuts(graph)).map(distribution)
    }

    /// [`Question::Cycles`].
    pub fn cycle_weights(&mut self, graph: &Graph) -> Result<Vec<BigUint>> {
        self.solve(Question::Cycles(graph)).map(distribution)
    }

    /// The weight distribution of a code, by listing the smaller of it and its dual.
    pub fn code_weights(&mut self, code: &Code) -> Result<Vec<BigUint>> {
        let generator = self.generator(code)?;
        self.solve(Question::Weights(&generator)).map(distribution)
    }

    /// Every way into the planner and the methods leads through here.
    #[inline]
    fn call<T>(&mut self, work: impl FnOnce(&mut Call) -> Result<T>) -> Result<T> {
        let environment = &Environment::enter()?;
        self.state.budget.reset_peak();
        (self.state.methods, self.state.verification) = (MethodSet::default(), None);
        let host = &Shielded(environment, &self.host as &dyn Host);
        let (isa, modulus) = (self.state.isa, self.state.options.modulus);
        work(&mut Call { host, environment, state: &mut self.state, isa, modulus, provenance: None })
    }
}

fn number(answer: Answer) -> BigInt {
    let Answer::Number(number) = answer else { unreachable!("the question asks for a number") };
    number
}

fn distribution(answer: Answer) -> Vec<BigUint> {
    let Answer::Distribution(counts) = answer else { unreachable!("the question asks for a distribution") };
    counts
}
