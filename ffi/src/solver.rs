//! The solver handle and its settings.

use std::ffi::OsString;
use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

use libc::{c_char, size_t};
use permatch::{Error, ErrorKind, Kernel, Method, Options, RationalGraph, Result, Solver};
use permatch_host::{CheckpointFile, System};

use crate::boundary::{input_error, text};
use crate::callbacks::Surroundings;
use crate::failure::Failure;
use crate::heap::{Text, boxed};
use crate::read::Notes;
use crate::status::*;

/// Settings, a workspace that calls reuse, and the last failure. Keep one for each thread.
pub struct permatch_solver {
    pub(crate) core: Solver<Surroundings>,
    pub(crate) checkpoint: Option<CheckpointFile>,
    /// A graph is built here and then swapped with the caller's, which a failure therefore leaves as it was.
    pub(crate) draft: RationalGraph,
    pub(crate) notes: Notes,
    pub(crate) shard: Text,
    pub(crate) failure: Failure,
}

/// One of the PERMATCH_METHOD_ constants.
pub type permatch_method = i32;

/// Reduce the graph, then take the quickest method for each part.
pub const PERMATCH_METHOD_AUTO: permatch_method = 0;
/// The odd graph, its cut weights by the class split, and the MacWilliams identity.
pub const PERMATCH_METHOD_CUTSPACE: permatch_method = 1;
/// The same, with cut weights by the plain 2^n sum.
pub const PERMATCH_METHOD_CUTSPACE_BASIC: permatch_method = 2;
/// That sum with the transform inside it, for bipartite graphs and permanents.
pub const PERMATCH_METHOD_SIEVE: permatch_method = 3;
/// Dynamic programming along an elimination order, for sparse graphs.
pub const PERMATCH_METHOD_FRONTIER: permatch_method = 4;
/// Kasteleyn's Pfaffian, for planar graphs.
pub const PERMATCH_METHOD_PLANAR: permatch_method = 5;
/// The 2^(N/2) method for dense graphs that are not bipartite.
pub const PERMATCH_METHOD_HAFNIAN: permatch_method = 6;
/// A sum over the multiplicities of equal rows, equal columns or twin vertices.
pub const PERMATCH_METHOD_TWINS: permatch_method = 7;
/// The matchings of the sparse complement of a nearly full graph.
pub const PERMATCH_METHOD_COMPLEMENT: permatch_method = 8;
/// Listing the words of a code or of its dual.
pub const PERMATCH_METHOD_ENUMERATE: permatch_method = 9;

/// One of the PERMATCH_KERNEL_ constants.
pub type permatch_kernel = i32;

/// The fastest kernel that this CPU can run.
pub const PERMATCH_KERNEL_AUTO: permatch_kernel = 0;
/// The kernel for any processor.
pub const PERMATCH_KERNEL_PORTABLE: permatch_kernel = 1;
/// x86-64 with AVX2, FMA and BMI2.
pub const PERMATCH_KERNEL_AVX2: permatch_kernel = 2;
/// x86-64 with AVX-512 F, BW, DQ and VL.
pub const PERMATCH_KERNEL_AVX512: permatch_kernel = 3;

pub(crate) const METHODS: [(permatch_method, Method); 10] = [
    (PERMATCH_METHOD_AUTO, Method::Auto),
    (PERMATCH_METHOD_CUTSPACE, Method::Cutspace),
    (PERMATCH_METHOD_CUTSPACE_BASIC, Method::CutspaceBasic),
    (PERMATCH_METHOD_SIEVE, Method::Sieve),
    (PERMATCH_METHOD_FRONTIER, Method::Frontier),
    (PERMATCH_METHOD_PLANAR, Method::Planar),
    (PERMATCH_METHOD_HAFNIAN, Method::Hafnian),
    (PERMATCH_METHOD_TWINS, Method::Twins),
    (PERMATCH_METHOD_COMPLEMENT, Method::Complement),
    (PERMATCH_METHOD_ENUMERATE, Method::Enumerate),
];

pub(crate) const KERNELS: [(permatch_kernel, Kernel); 4] = [
    (PERMATCH_KERNEL_AUTO, Kernel::Auto),
    (PERMATCH_KERNEL_PORTABLE, Kernel::Portable),
    (PERMATCH_KERNEL_AVX2, Kernel::Avx2),
    (PERMATCH_KERNEL_AVX512, Kernel::Avx512),
];

fn named<T: Copy>(table: &[(i32, T)], constant: i32) -> Option<T> {
    table.iter().find(|row| row.0 == constant).map(|row| row.1)
}

pub(crate) fn constant<T: PartialEq>(table: &[(i32, T)], value: T) -> i32 {
    table.iter().find(|row| row.1 == value).expect("every method and kernel has a constant").0
}

/// Runs a call that has a solver, and keeps its failure there.
#[inline]
pub(crate) fn with_solver(
    solver: Option<&mut permatch_solver>,
    call: impl FnOnce(&mut permatch_solver) -> Result<()>,
) -> permatch_status {
    let Some(solver) = solver else { return PERMATCH_INVALID };
    solver.core.host_mut().watch.get_mut().start();
    match panic::catch_unwind(AssertUnwindSafe(|| call(solver))) {
        Ok(Ok(())) => PERMATCH_OK,
        Ok(Err(error)) => solver.fail(error),
        Err(_) => solver.fail(Error::new(ErrorKind::Internal, "permatch panicked, which is a bug; see standard error")),
    }
}

impl permatch_solver {
    #[cold]
    fn fail(&mut self, error: Error) -> permatch_status {
        self.failure = Failure::new(&error);
        self.failure.status
    }

    pub(crate) fn configure(&mut self, change: impl FnOnce(&mut Options)) -> Result<()> {
        let mut options = self.core.options();
        change(&mut options);
        self.core.set_options(options)
    }
}

/// A number of seconds from 0 up. One too long to represent never ends.
pub(crate) fn duration(seconds: f64) -> Result<Duration> {
    if seconds.is_nan() || seconds < 0.0 {
        return Err(input_error!("a number of seconds must be 0 or more, not {seconds}"));
    }
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// A solver with the default settings. Like every _new function that returns a handle, it gives NULL if malloc
/// refuses.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_new() -> Option<Box<permatch_solver>> {
    let core = panic::catch_unwind(|| Solver::try_with_host(Surroundings::new())).ok()?.ok()?;
    let (checkpoint, draft, notes, shard, failure) = Default::default();
    boxed(permatch_solver { core, checkpoint, draft, notes, shard, failure }).ok()
}

/// Frees a solver and its workspace.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_free(solver: Option<Box<permatch_solver>>) {
    drop(solver);
}

/// The most bytes that the last count, step, plan, shard, merge or check had charged to the memory budget at once. 0
/// for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_peak_memory(solver: Option<&permatch_solver>) -> size_t {
    solver.map_or(0, |solver| solver.core.report().peak_memory)
}

/// Names the method. Any but the default, PERMATCH_METHOD_AUTO, runs on the graph as given, without reductions.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_set_method(
    solver: Option<&mut permatch_solver>,
    method: permatch_method,
) -> permatch_status {
    with_solver(solver, |solver| {
        let method = named(&METHODS, method).ok_or_else(|| input_error!("there is no method {method}"))?;
        solver.configure(|options| options.method = method)
    })
}

/// Names the instruction set. One that this CPU lacks is PERMATCH_UNSUPPORTED. All give the same results.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_set_kernel(
    solver: Option<&mut permatch_solver>,
    kernel: permatch_kernel,
) -> permatch_status {
    with_solver(solver, |solver| {
        let kernel = named(&KERNELS, kernel).ok_or_else(|| input_error!("there is no kernel {kernel}"))?;
        solver.configure(|options| options.kernel = kernel)
    })
}

/// Lets long jobs use so many threads, or one for each core if that is 0. The default is 1, which starts no thread.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_set_threads(
    solver: Option<&mut permatch_solver>,
    threads: size_t,
) -> permatch_status {
    with_solver(solver, |solver| {
        solver.core.host_mut().system = System::new(threads);
        Ok(())
    })
}

/// Asks for results from 0 to modulus - 1, for any modulus up to 2^63. The default, 0, asks for exact ones.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_set_modulus(solver: Option<&mut permatch_solver>, modulus: u64) -> permatch_status {
    with_solver(solver, |solver| solver.configure(|options| options.modulus = (modulus > 0).then_some(modulus)))
}

/// Sets the memory budget of all the solver's threads together. The default, 0, is half of what the process may use.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_set_memory(solver: Option<&mut permatch_solver>, bytes: size_t) -> permatch_status {
    with_solver(solver, |solver| solver.configure(|options| options.memory = (bytes > 0).then_some(bytes)))
}

/// Refuses with PERMATCH_LIMIT any job that is estimated to take longer. The default is a day; it may be INFINITY.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_set_max_estimate(
    solver: Option<&mut permatch_solver>,
    seconds: f64,
) -> permatch_status {
    with_solver(solver, |solver| solver.configure(|options| options.max_estimate = seconds))
}

/// Stops each call with PERMATCH_TIMEOUT once it has run for so long. The default, 0, is no timeout.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_set_timeout(solver: Option<&mut permatch_solver>, seconds: f64) -> permatch_status {
    with_solver(solver, |solver| {
        solver.core.host_mut().watch.get_mut().timeout = (seconds != 0.0).then_some(duration(seconds)?);
        Ok(())
    })
}

/// Makes each count and each shard resume from the file at `path`, if there is one, and replace it atomically every
/// `interval` seconds and when stopped. A file that is damaged or belongs to another job is PERMATCH_INVALID, and is
/// left as it is; so give each job its own. The default, NULL, keeps no checkpoint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_solver_set_checkpoint(
    solver: Option<&mut permatch_solver>,
    path: *const c_char,
    interval: f64,
) -> permatch_status {
    with_solver(solver, |solver| {
        // SAFETY: the header's rule on pointers.
        let path = unsafe { text(path) };
        #[cfg(unix)]
        let path = path.map(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes);
        #[cfg(not(unix))]
        let path = path.map(str::from_utf8).transpose().map_err(|_| input_error!("the path is not UTF-8"))?;
        let interval = duration(interval)?;
        let mut copy = OsString::new();
        copy.try_reserve_exact(path.map_or(0, |path| path.len()))?;
        solver.checkpoint = path.map(|path| {
            copy.push(path);
            CheckpointFile::new(copy).every(interval)
        });
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        let mut solver = permatch_solver_new();
        assert_eq!(with_solver(solver.as_deref_mut(), |_| panic!("on purpose")), PERMATCH_INTERNAL);
        assert_eq!(permatch_solver_set_modulus(solver.as_deref_mut(), 7), PERMATCH_OK);
        assert_eq!(crate::boundary::guarded(|| panic!("on purpose")), PERMATCH_INTERNAL);
    }
}
