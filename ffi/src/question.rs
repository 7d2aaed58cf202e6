//! The counts.

use libc::size_t;
use permatch::{Answer, Matrix, Question, Result};

use crate::boundary::{array, required};
use crate::solver::with_solver;
use crate::{permatch_graph, permatch_matrix, permatch_result, permatch_solver, permatch_status};

impl permatch_solver {
    #[inline]
    pub(crate) fn solve(&mut self, question: Question) -> Result<Answer> {
        match &mut self.checkpoint {
            Some(file) => self.core.solve_with_checkpoint(question, file),
            None => self.core.solve(question),
        }
    }
}

/// Runs a call that fills a result. A missing result is found out before the work, not after it.
#[inline]
pub(crate) fn answer(
    solver: Option<&mut permatch_solver>,
    result: Option<&mut permatch_result>,
    call: impl FnOnce(&mut permatch_solver) -> Result<Answer>,
) -> permatch_status {
    with_solver(solver, |solver| {
        let result = required(result, "result")?;
        result.0 = call(solver)?;
        Ok(())
    })
}

/// The number of perfect matchings, each counted as the product of its weights. Loops take no part.
///
/// With N vertices it takes O*(2^(N/2)) time at worst, far less on a sparse graph, and polynomial time on a planar
/// one; permatch_plan_graph gives an estimate. See c-examples/count.c and search.c.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_count(
    solver: Option<&mut permatch_solver>,
    graph: Option<&permatch_graph>,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| solver.solve(Question::RationalCount(&required(graph, "graph")?.0)))
}

/// The permanent. Of a rectangular matrix: the sum over the injections of the shorter side, so 1 if that is empty.
/// O*(2^n) time at worst for order n; permatch_plan_matrix gives an estimate. See c-examples/gmp.c.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_permanent(
    solver: Option<&mut permatch_solver>,
    matrix: Option<&permatch_matrix>,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| solver.solve(Question::RationalPermanent(&required(matrix, "matrix")?.0)))
}

/// The permanent of `rows * columns` values, row by row. This is the call to make millions of times: a small matrix
/// needs no plan, and no allocation if its permanent fits 64 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_permanent_dense(
    solver: Option<&mut permatch_solver>,
    rows: size_t,
    columns: size_t,
    values: *const i64,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| {
        // SAFETY: the header's rule on pointers.
        let values = unsafe { array(values, rows.saturating_mul(columns), "values") }?;
        if solver.checkpoint.is_some() {
            return solver.solve(Question::Permanent(&Matrix::from_dense(rows, columns, values)?));
        }
        solver.core.permanent_dense(rows, columns, values).map(Answer::Number)
    })
}

/// The hafnian of a symmetric matrix, its diagonal ignored. It costs what permatch_count does.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_hafnian(
    solver: Option<&mut permatch_solver>,
    matrix: Option<&permatch_matrix>,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| solver.solve(Question::RationalHafnian(&required(matrix, "matrix")?.0)))
}

/// The number of cuts of each weight, from 0 to the number of edges. Here, and in partitions and cycles, an edge of
/// weight k > 0 is k parallel edges, and a negative weight is refused: see permatch_cut_levels. O*(2^(N - I)) time at
/// worst, where I vertices are independent. See c-examples/pipeline.c.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_cut_weights(
    solver: Option<&mut permatch_solver>,
    graph: Option<&permatch_graph>,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| solver.solve(Question::Cuts(required(graph, "graph")?.0.as_integers()?)))
}

/// The number of vertex subsets with each cut weight: the Ising density of states. It costs what cut weights do.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_partitions(
    solver: Option<&mut permatch_solver>,
    graph: Option<&permatch_graph>,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| solver.solve(Question::Partitions(required(graph, "graph")?.0.as_integers()?)))
}

/// The number of edge sets of each size that meet every vertex an even number of times. A loop is one by itself. It
/// costs what cut weights do.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_cycle_weights(
    solver: Option<&mut permatch_solver>,
    graph: Option<&permatch_graph>,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| solver.solve(Question::Cycles(required(graph, "graph")?.0.as_integers()?)))
}

/// The number of words of each weight, from 0 to the length, in the binary linear code that the rows of a 0/1 matrix
/// generate. O*(2^min(k, n - k)) time for length n and rank k.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_code_weights(
    solver: Option<&mut permatch_solver>,
    generator: Option<&permatch_matrix>,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| solver.solve(Question::Weights(required(generator, "generator")?.0.as_integers()?)))
}

/// The same for the dual of that code.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_dual_weights(
    solver: Option<&mut permatch_solver>,
    generator: Option<&permatch_matrix>,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| {
        solver.solve(Question::DualWeights(required(generator, "generator")?.0.as_integers()?))
    })
}
