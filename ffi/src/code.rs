//! The steps of the cut-space method, one by one.

use libc::size_t;
use permatch::{Answer, BigUint, Graph, Matrix, Question, Result, Solver};

use crate::boundary::{input_error, required};
use crate::callbacks::Surroundings;
use crate::question::answer;
use crate::solver::with_solver;
use crate::{permatch_graph, permatch_matrix, permatch_result, permatch_solver, permatch_status};

/// Runs a call from one handle to another of its type, which may be the same one.
///
/// # Safety
/// Each pointer is null or a live handle, and nothing else uses the output.
unsafe fn transform<T>(
    solver: Option<&mut permatch_solver>,
    (input, input_name): (*const T, &'static str),
    (output, output_name): (*mut T, &'static str),
    call: impl FnOnce(&mut permatch_solver, &T) -> Result<T>,
) -> permatch_status {
    with_solver(solver, |solver| {
        let mut output = required(std::ptr::NonNull::new(output), output_name)?;
        // SAFETY: the input is live, and its borrow ends with this statement.
        let made = call(solver, required(unsafe { input.as_ref() }, input_name)?)?;
        // SAFETY: the output is live, and no longer borrowed as the input.
        *unsafe { output.as_mut() } = made;
        Ok(())
    })
}

fn basis(
    solver: Option<&mut permatch_solver>,
    graph: Option<&permatch_graph>,
    generator: Option<&mut permatch_matrix>,
    space: fn(&mut Solver<Surroundings>, &Graph) -> Result<Matrix>,
) -> permatch_status {
    with_solver(solver, |solver| {
        let generator = required(generator, "generator")?;
        *generator = space(&mut solver.core, required(graph, "graph")?.0.as_integers()?)?.into();
        Ok(())
    })
}

impl permatch_result {
    fn counts(&self) -> Result<&[BigUint]> {
        match &self.0 {
            Answer::Distribution(counts) => Ok(counts),
            Answer::Levels(_) => Err(input_error!("the argument `counts` holds levels, not a distribution")),
            _ => Err(input_error!("the argument `counts` holds one number, not a distribution")),
        }
    }
}

/// A graph with the same count of perfect matchings in which every degree is odd. New vertices and edges follow the
/// old ones, loops are dropped, and a bipartite graph stays so. `odd` may be `graph`. Near-linear time. See
/// c-examples/pipeline.c for this and the steps below. Like counts, they keep to the solver's budget and can be
/// stopped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_odd_graph(
    solver: Option<&mut permatch_solver>,
    graph: *const permatch_graph,
    odd: *mut permatch_graph,
) -> permatch_status {
    let call = |solver: &mut permatch_solver, graph: &permatch_graph| {
        solver.core.odd_graph(graph.0.as_integers()?).map(permatch_graph::from)
    };
    // SAFETY: the header's rule on pointers.
    unsafe { transform(solver, (graph, "graph"), (odd, "odd"), call) }
}

/// A basis of the cut space, as the rows of a 0/1 matrix. The columns are the edges in their order, one of weight k
/// taking k in a row. O(vertices * edges) time.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_cut_generator(
    solver: Option<&mut permatch_solver>,
    graph: Option<&permatch_graph>,
    generator: Option<&mut permatch_matrix>,
) -> permatch_status {
    basis(solver, graph, generator, Solver::cut_generator)
}

/// The same for the cycle space.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_cycle_generator(
    solver: Option<&mut permatch_solver>,
    graph: Option<&permatch_graph>,
    generator: Option<&mut permatch_matrix>,
) -> permatch_status {
    basis(solver, graph, generator, Solver::cycle_generator)
}

/// A basis of the dual of the code that the rows of a 0/1 matrix generate, by Gaussian elimination. That code's rank
/// is the number of columns less the number of rows of `dual`, which may be `generator`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_dual_generator(
    solver: Option<&mut permatch_solver>,
    generator: *const permatch_matrix,
    dual: *mut permatch_matrix,
) -> permatch_status {
    let call = |solver: &mut permatch_solver, generator: &permatch_matrix| {
        solver.core.dual_generator(generator.0.as_integers()?).map(permatch_matrix::from)
    };
    // SAFETY: the header's rule on pointers.
    unsafe { transform(solver, (generator, "generator"), (dual, "dual"), call) }
}

/// The `length + 1` weight counts of the dual of a code of this length, from the exact counts of the code. Counts
/// that no linear code can have are PERMATCH_INVALID. `dual` may be `counts`. O(length^2) operations on big integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_macwilliams(
    solver: Option<&mut permatch_solver>,
    counts: *const permatch_result,
    length: size_t,
    dual: *mut permatch_result,
) -> permatch_status {
    let call = |solver: &mut permatch_solver, counts: &permatch_result| {
        solver.solve(Question::MacWilliams(counts.counts()?, length)).map(permatch_result)
    };
    // SAFETY: the header's rule on pointers.
    unsafe { transform(solver, (counts, "counts"), (dual, "dual"), call) }
}

/// Only the dual's count of this weight, in O(length) operations on big integers. `entry` may be `counts`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_macwilliams_entry(
    solver: Option<&mut permatch_solver>,
    counts: *const permatch_result,
    length: size_t,
    weight: size_t,
    entry: *mut permatch_result,
) -> permatch_status {
    let call = |solver: &mut permatch_solver, counts: &permatch_result| {
        Ok(permatch_result(Answer::Number(solver.core.macwilliams_entry(counts.counts()?, length, weight)?.into())))
    };
    // SAFETY: the header's rule on pointers.
    unsafe { transform(solver, (counts, "counts"), (entry, "entry"), call) }
}

/// The Krawtchouk value K_degree(point): the coefficient of y^degree in (1 - y)^point (1 + y)^(length - point).
/// O(length) operations on big integers.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_krawtchouk(
    solver: Option<&mut permatch_solver>,
    length: size_t,
    degree: size_t,
    point: size_t,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| solver.core.krawtchouk(length, degree, point).map(Answer::Number))
}
