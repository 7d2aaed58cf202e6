//! Cuts with weights of either sign.

use libc::size_t;
use permatch::{Answer, Question};

use crate::boundary::{Refusal, guarded, required};
use crate::question::answer;
use crate::{PERMATCH_INVALID, PERMATCH_OVERFLOW, permatch_graph, permatch_result, permatch_solver, permatch_status};

/// The number of cuts of each weight that occurs, where a cut is a set of edges and weighs the sum of their weights,
/// which may be negative. The result holds levels: the counts that are not 0, by rising weight, with their weights in
/// permatch_result_weight. It costs what permatch_cut_weights does for the magnitudes over their common factor. See
/// c-examples/raii.cpp.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_cut_levels(
    solver: Option<&mut permatch_solver>,
    graph: Option<&permatch_graph>,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| solver.solve(Question::CutLevels(required(graph, "graph")?.0.as_integers()?)))
}

/// The same for vertex subsets: the density of states of an Ising model with these couplings.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_partition_levels(
    solver: Option<&mut permatch_solver>,
    graph: Option<&permatch_graph>,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| solver.solve(Question::PartitionLevels(required(graph, "graph")?.0.as_integers()?)))
}

/// The weight that integer `index` of a result is the count of, or PERMATCH_OVERFLOW. In a distribution that is `index`
/// itself, so this reads whatever permatch_merge makes of shards of cuts. A result of one number has no weights.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_result_weight(
    result: Option<&permatch_result>,
    index: size_t,
    weight: Option<&mut i64>,
) -> permatch_status {
    guarded(|| {
        let weight = required(weight, "weight")?;
        let exact = match result.map(|result| &result.0) {
            Some(Answer::Distribution(counts)) if index < counts.len() => index as i128,
            Some(Answer::Levels(levels)) if index < levels.len() => levels[index].0,
            _ => return Err(Refusal(PERMATCH_INVALID)),
        };
        *weight = exact.try_into().map_err(|_| Refusal(PERMATCH_OVERFLOW))?;
        Ok(())
    })
}
