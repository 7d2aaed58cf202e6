//! Results that are checked by a second computation.

use libc::c_int;
use permatch::{Answer, Question, Result};

use crate::boundary::{Refusal, guarded, input_error, required};
use crate::plan::pose;
use crate::solver::{KERNELS, METHODS, constant, with_solver};
use crate::{
    PERMATCH_END, permatch_graph, permatch_kernel, permatch_matrix, permatch_question, permatch_result,
    permatch_solver, permatch_status,
};

impl permatch_solver {
    fn verify(&mut self, question: Question, result: Option<&permatch_result>) -> Result<()> {
        let answer = &required(result, "result")?.0;
        let asks_number = matches!(
            question,
            Question::RationalCount(_) | Question::RationalPermanent(_) | Question::RationalHafnian(_)
        );
        // A mix-up of handles is no mismatch, and should not cost a count.
        match answer {
            Answer::Distribution(counts) if counts.is_empty() => Err(input_error!("the result holds no integers")),
            Answer::Distribution(_) if asks_number => Err(input_error!("the result is a distribution, not a number")),
            Answer::Levels(_) if asks_number => Err(input_error!("the result is levels, not a number")),
            Answer::Number(_) | Answer::Fraction(_) if !asks_number => {
                Err(input_error!("the result is a number, not a distribution"))
            }
            _ => self.core.verify(question, answer),
        }
    }
}

/// With any `verify` but the default, 0, each count and distribution is computed a second time: relabelled, modulo a
/// fresh prime or else the solver's modulus, with other arithmetic, and by another method where that is affordable. A
/// difference is PERMATCH_MISMATCH, and no result. It takes a few times as long. It covers permatch_macwilliams, but
/// not the other steps, shards or permatch_merge. docs/verify.md says what a pass proves.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_set_verify(solver: Option<&mut permatch_solver>, verify: c_int) -> permatch_status {
    with_solver(solver, |solver| solver.configure(|options| options.verify = verify != 0))
}

/// Checks in that way a result from elsewhere, such as permatch_merge, permatch_result_set_decimal or
/// permatch_result_read, against a question of a graph: PERMATCH_OK or PERMATCH_MISMATCH, for the cost of a few
/// counts. The solver must have the modulus that the result was computed under, and should have its method and kernel,
/// which the check keeps clear of. It keeps no checkpoint. A distribution may leave out its last zeros.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_verify_graph(
    solver: Option<&mut permatch_solver>,
    question: permatch_question,
    graph: Option<&permatch_graph>,
    result: Option<&permatch_result>,
) -> permatch_status {
    with_solver(solver, |solver| solver.verify(pose(question, Some(&required(graph, "graph")?.0), None)?, result))
}

/// The same for a question of a matrix.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_verify_matrix(
    solver: Option<&mut permatch_solver>,
    question: permatch_question,
    matrix: Option<&permatch_matrix>,
    result: Option<&permatch_result>,
) -> permatch_status {
    with_solver(solver, |solver| solver.verify(pose(question, None, Some(&required(matrix, "matrix")?.0))?, result))
}

/// How the last count, step, plan, shard, merge or check was checked, or PERMATCH_END unless it was and passed: the
/// modulus that the two computations were compared under, and the kernel and the methods of the second. Bit m of
/// `*methods` is set if the method with constant m ran, so it is 0 if none was needed. A call that is refused for a
/// NULL or mistaken argument does not count.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_verification(
    solver: Option<&permatch_solver>,
    modulus: Option<&mut u64>,
    kernel: Option<&mut permatch_kernel>,
    methods: Option<&mut u64>,
) -> permatch_status {
    guarded(|| {
        let (modulus, kernel) = (required(modulus, "modulus")?, required(kernel, "kernel")?);
        let (methods, report) = (required(methods, "methods")?, required(solver, "solver")?.core.report());
        let check = report.verification.ok_or(Refusal(PERMATCH_END))?;
        let set = check.methods().fold(0, |set, method| set | 1 << constant(&METHODS, method));
        (*modulus, *kernel, *methods) = (check.modulus, constant(&KERNELS, check.kernel), set);
        Ok(())
    })
}
