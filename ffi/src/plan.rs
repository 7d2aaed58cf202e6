//! Plans: estimates without counting, and shards for many machines.

use libc::{c_char, size_t};
use permatch::{Graph, Matrix, Options, Question, RationalGraph, RationalMatrix, Result, Split};

use crate::boundary::{array, input_error, required, text};
use crate::heap::{Lossy, Text, boxed, collected, string};
use crate::question::answer;
use crate::solver::with_solver;
use crate::{permatch_graph, permatch_matrix, permatch_result, permatch_solver, permatch_status};

/// How a question would be answered, and at what cost. It never changes, and does not depend on the handles that it
/// was made from.
pub struct permatch_plan {
    text: Text,
    seconds: f64,
    memory: usize,
    shards: Option<Shards>,
}

/// A checkpoint is tied to the question and to the options that shape its plan, so those are kept too.
struct Shards {
    split: Split,
    question: permatch_question,
    graph: RationalGraph,
    matrix: RationalMatrix,
    options: Options,
}

/// What is planned: one of the PERMATCH_QUESTION_ constants, each named after the function that answers it.
pub type permatch_question = i32;

/// Of a graph.
pub const PERMATCH_QUESTION_COUNT: permatch_question = 1;
/// Of a graph.
pub const PERMATCH_QUESTION_CUT_WEIGHTS: permatch_question = 2;
/// Of a graph.
pub const PERMATCH_QUESTION_PARTITIONS: permatch_question = 3;
/// Of a graph.
pub const PERMATCH_QUESTION_CYCLE_WEIGHTS: permatch_question = 4;
/// Of a matrix.
pub const PERMATCH_QUESTION_PERMANENT: permatch_question = 5;
/// Of a matrix.
pub const PERMATCH_QUESTION_HAFNIAN: permatch_question = 6;
/// Of a matrix.
pub const PERMATCH_QUESTION_CODE_WEIGHTS: permatch_question = 7;
/// Of a matrix.
pub const PERMATCH_QUESTION_DUAL_WEIGHTS: permatch_question = 8;
/// Of a graph.
pub const PERMATCH_QUESTION_CUT_LEVELS: permatch_question = 9;
/// Of a graph.
pub const PERMATCH_QUESTION_PARTITION_LEVELS: permatch_question = 10;

pub(crate) fn pose<'a>(
    question: permatch_question,
    graph: Option<&'a RationalGraph>,
    matrix: Option<&'a RationalMatrix>,
) -> Result<Question<'a>> {
    let short_graph = || graph.map(RationalGraph::as_integers).transpose();
    let short_matrix = || matrix.map(RationalMatrix::as_integers).transpose();
    let posed = match question {
        PERMATCH_QUESTION_COUNT => graph.map(Question::RationalCount),
        PERMATCH_QUESTION_CUT_WEIGHTS => short_graph()?.map(Question::Cuts),
        PERMATCH_QUESTION_PARTITIONS => short_graph()?.map(Question::Partitions),
        PERMATCH_QUESTION_CYCLE_WEIGHTS => short_graph()?.map(Question::Cycles),
        PERMATCH_QUESTION_PERMANENT => matrix.map(Question::RationalPermanent),
        PERMATCH_QUESTION_HAFNIAN => matrix.map(Question::RationalHafnian),
        PERMATCH_QUESTION_CODE_WEIGHTS => short_matrix()?.map(Question::Weights),
        PERMATCH_QUESTION_DUAL_WEIGHTS => short_matrix()?.map(Question::DualWeights),
        PERMATCH_QUESTION_CUT_LEVELS => short_graph()?.map(Question::CutLevels),
        PERMATCH_QUESTION_PARTITION_LEVELS => short_graph()?.map(Question::PartitionLevels),
        _ => None,
    };
    let subject = if graph.is_some() { "graph" } else { "matrix" };
    posed.ok_or_else(|| input_error!("there is no question {question} of a {subject}"))
}

/// `clone` would abort if malloc refused, as it does anyway for big integers.
fn copy_graph(graph: &RationalGraph) -> Result<RationalGraph> {
    let Ok(graph) = graph.as_integers() else {
        let mut copy = RationalGraph::new(graph.vertex_count())?;
        return graph.edges().try_for_each(|(u, v, weight)| copy.add_edge(u, v, weight)).map(|()| copy);
    };
    let edges = graph.edges().iter().map(|edge| (edge.u as usize, edge.v as usize, edge.weight));
    Graph::from_weighted_edges(graph.vertex_count(), edges).map(Into::into)
}

fn copy_matrix(matrix: &RationalMatrix) -> Result<RationalMatrix> {
    let Ok(matrix) = matrix.as_integers() else {
        return RationalMatrix::from_entries(matrix.rows(), matrix.columns(), matrix.entries());
    };
    let entries = matrix.entries().iter().map(|entry| (entry.row as usize, entry.column as usize, entry.value));
    Matrix::from_entries(matrix.rows(), matrix.columns(), entries).map(Into::into)
}

impl permatch_solver {
    fn plan(
        &mut self,
        question: permatch_question,
        (graph, matrix): (Option<&RationalGraph>, Option<&RationalMatrix>),
        shards: u64,
        plan: Option<&mut *mut permatch_plan>,
    ) -> Result<()> {
        let (plan, posed) = (required(plan, "plan")?, pose(question, graph, matrix)?);
        let split = (shards > 0).then(|| self.core.split(posed, shards)).transpose()?;
        let explanation = split.as_ref().map_or_else(|| self.core.explain(posed), |split| Ok(split.explain()))?;
        let options = self.core.options();
        let shards = split.map(|split| -> Result<_> {
            let (graph, matrix) = (graph.map(copy_graph).transpose()?, matrix.map(copy_matrix).transpose()?);
            Ok(Shards {
                split,
                question,
                graph: graph.unwrap_or_default(),
                matrix: matrix.unwrap_or_default(),
                options,
            })
        });
        let (shards, seconds, memory) = (shards.transpose()?, explanation.seconds(), explanation.memory());
        *plan = Box::into_raw(boxed(permatch_plan { text: Text::new(explanation)?, seconds, memory, shards })?);
        Ok(())
    }
}

/// Plans a question of a graph without answering it, and puts a new handle in `*plan`.
///
/// With 0 shards, it is the plan for this solver, whatever its longest estimate. With 1 to 2^32, the work is split for
/// permatch_run_shard, and the plan is the same on every machine: it depends only on the question, the graph, the
/// shards, the method, the modulus, and a memory budget if that is set below 1 GiB. See c-examples/mpi.c.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_plan_graph(
    solver: Option<&mut permatch_solver>,
    question: permatch_question,
    graph: Option<&permatch_graph>,
    shards: u64,
    plan: Option<&mut *mut permatch_plan>,
) -> permatch_status {
    with_solver(solver, |solver| solver.plan(question, (Some(&required(graph, "graph")?.0), None), shards, plan))
}

/// The same for a question of a matrix.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_plan_matrix(
    solver: Option<&mut permatch_solver>,
    question: permatch_question,
    matrix: Option<&permatch_matrix>,
    shards: u64,
    plan: Option<&mut *mut permatch_plan>,
) -> permatch_status {
    with_solver(solver, |solver| solver.plan(question, (None, Some(&required(matrix, "matrix")?.0)), shards, plan))
}

/// Frees a plan.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_plan_free(plan: Option<Box<permatch_plan>>) {
    drop(plan);
}

/// The reductions, and the method and cost of each part, in words that may change. The text lasts as long as the
/// plan. "" for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_plan_text(plan: Option<&permatch_plan>) -> *const c_char {
    plan.map_or(c"".as_ptr(), |plan| plan.text.as_ptr())
}

/// The estimated time of the whole job on one thread. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_plan_seconds(plan: Option<&permatch_plan>) -> f64 {
    plan.map_or(0.0, |plan| plan.seconds)
}

/// The estimated bytes for each thread. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_plan_memory(plan: Option<&permatch_plan>) -> size_t {
    plan.map_or(0, |plan| plan.memory)
}

/// Runs shard `index` of a plan, from 1 to its number of shards. The solver may be any with the method and the modulus
/// of the one that planned. `*shard` is a few lines of text, the same as the command's, and lasts until this solver
/// runs another shard.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_run_shard(
    solver: Option<&mut permatch_solver>,
    plan: Option<&permatch_plan>,
    index: u64,
    shard: Option<&mut *const c_char>,
) -> permatch_status {
    with_solver(solver, |solver| {
        let (shard, shards) = (required(shard, "shard")?, required(plan, "plan")?.shards.as_ref());
        let Shards { split, question, graph, matrix, options } =
            shards.ok_or_else(|| input_error!("the plan was made with 0 shards"))?;
        let shaping = |options: Options| (options.method, options.modulus);
        if shaping(*options) != shaping(solver.core.options()) {
            return Err(input_error!("the plan was made with another method or modulus than this solver has"));
        }
        solver.shard = Text::new(match &mut solver.checkpoint {
            None => solver.core.run_shard(split, index)?,
            Some(file) => {
                let question = pose(*question, Some(graph), Some(matrix))?;
                solver.core.run_shard_with_checkpoint(question, index, split.count(), file)?
            }
        })?;
        *shard = solver.shard.as_ptr();
        Ok(())
    })
}

/// The answer from `count` texts that hold all the shards of a run between them, in any order. Missing, repeated,
/// damaged and foreign shards are PERMATCH_INVALID, with a message that calls text k `names[k]`, or `shards[k]` if
/// `names` is NULL. Shards do not hold their input, so the answer is not checked: see permatch_verify_graph. Shards
/// that were asked for levels give levels: see permatch_result_weight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_merge(
    solver: Option<&mut permatch_solver>,
    count: size_t,
    shards: *const *const c_char,
    names: *const *const c_char,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |solver| {
        // SAFETY: the header's rule on pointers, for the arrays and for the texts in them.
        let texts = |start, count, name| unsafe {
            collected(array(start, count, name)?.iter().map(|&item| required(text(item), name)))
        };
        let shards = texts(shards, count, "shards")?;
        let names = match names.is_null() {
            true => collected((0..count).map(|k| string(format_args!("shards[{k}]")))),
            false => collected(texts(names, count, "names")?.iter().map(|name| string(Lossy(name)))),
        }?;
        solver.core.merge(&collected(names.iter().map(String::as_str).zip(shards).map(Ok))?)
    })
}
