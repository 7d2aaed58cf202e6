//! The ways that one part could be done.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::Method;
use super::choose::declined;
use crate::Result;
use crate::code::Code;
use crate::context::Context;
use crate::method::{Goal, Problem, Step};
use crate::reduce::{complement, contract};

/// A method, the problem to give it, and what turns that problem's result into the part's.
#[derive(Clone)]
pub(super) struct Candidate {
    pub method: Method,
    pub problem: Arc<Problem>,
    pub finish: Option<Step>,
    /// The vertices that contraction took away.
    pub contracted: usize,
    /// What to try if the method declines.
    pub fallback: Option<Box<Candidate>>,
}

impl Candidate {
    fn new(method: Method, problem: &Arc<Problem>, finish: Option<Step>) -> Self {
        Self { method, problem: problem.clone(), finish, contracted: 0, fallback: None }
    }

    /// `first`, then this candidate's finish, then `then`. The MacWilliams transform is its own inverse, so two in a
    /// row cancel.
    pub(super) fn finish_after(&self, mut first: Vec<Step>, then: Option<&Step>) -> Vec<Step> {
        for step in self.finish.iter().chain(then) {
            if first.pop_if(|last| last == step && matches!(step, Step::Dual { .. })).is_none() {
                first.push(step.clone());
            }
        }
        first
    }
}

/// A code of a higher rank takes more than a day to list.
const LISTABLE_RANK: u64 = 50;
/// The sparse methods take the weights that contraction brings if it removes one vertex in so many.
const WORTH_CONTRACTING: usize = 20;

/// The one candidate of a named method.
pub(super) fn named(method: Method, problem: &Arc<Problem>, cx: &mut Context) -> Result<Candidate> {
    match (method, problem.goal) {
        (Method::Enumerate, Goal::Cuts) if is_signed(problem) => {
            Err(declined(method, "it lists the words of a code, and cuts with weights of both signs are none"))
        }
        (Method::Enumerate, Goal::Cuts) => by_cycle_code(problem, cx),
        (Method::Complement, _) => by_complement(problem, cx)?
            .ok_or_else(|| declined(method, "it counts matchings where most pairs have one weight")),
        _ => Ok(Candidate::new(method, problem, None)),
    }
}

/// The candidates worth weighing for a part, those that are quickest to plan first.
pub(super) fn automatic(problem: &Arc<Problem>, contracts: bool, cx: &mut Context) -> Result<Vec<Candidate>> {
    let direct = |method| Candidate::new(method, problem, None);
    let mut candidates = Vec::from_iter(by_complement(problem, cx)?);
    match problem.goal {
        Goal::Matchings => candidates.extend(for_matchings(problem, contracts, cx)?),
        Goal::Injections { .. } => candidates.extend([Method::Twins, Method::Sieve, Method::Frontier].map(direct)),
        Goal::Cuts => {
            let length = problem.graph.magnitude() as u64;
            if !is_signed(problem) && length < problem.graph.vertex_count() as u64 + LISTABLE_RANK {
                candidates.push(by_cycle_code(problem, cx)?);
            }
            candidates.extend([Method::Cutspace, Method::Frontier].map(direct));
        }
        Goal::MatchingSizes => candidates.push(direct(Method::Frontier)),
        Goal::Codewords { .. } => candidates.push(direct(Method::Enumerate)),
    }
    Ok(candidates)
}

/// Contraction makes a graph smaller, but it brings weights and spoils twins and lattices. The dense methods are cheap
/// to plan, so they see both graphs. The others see the contracted one if it is smaller by enough. Contraction
/// keeps a planar graph planar, and can make one so.
fn for_matchings(problem: &Arc<Problem>, contracts: bool, cx: &mut Context) -> Result<Vec<Candidate>> {
    const DENSE: [Method; 3] = [Method::Twins, Method::Hafnian, Method::Sieve];
    const SPARSE: [Method; 2] = [Method::Planar, Method::Frontier];
    let direct = |method| Candidate::new(method, problem, None);
    let contraction = if contracts && !problem.is_wide() { contract(&problem.graph, cx)? } else { None };
    let Some((graph, factor)) = contraction else {
        return Ok(DENSE.into_iter().chain(SPARSE).map(direct).collect());
    };
    let contracted = problem.graph.vertex_count() - graph.vertex_count();
    let smaller = Problem::new(Goal::Matchings, graph, problem.modulus, &cx.budget)?;
    let reduced =
        |method| Candidate { contracted, ..Candidate::new(method, &smaller, Some(Step::Multiply(factor.clone()))) };
    let sparse = if WORTH_CONTRACTING * contracted >= problem.graph.vertex_count() {
        SPARSE.map(reduced)
    } else {
        [
            Candidate { fallback: Some(Box::new(reduced(Method::Planar))), ..direct(Method::Planar) },
            direct(Method::Frontier),
        ]
    };
    Ok(DENSE.map(reduced).into_iter().chain(DENSE.map(direct)).chain(sparse).collect())
}

fn by_complement(problem: &Problem, cx: &mut Context) -> Result<Option<Candidate>> {
    let Some((rest, step)) = complement(problem, cx)? else { return Ok(None) };
    let problem = Problem::coded(Goal::MatchingSizes, rest, problem.modulus, cx)?;
    Ok(Some(Candidate::new(Method::Complement, &problem, Some(step))))
}

fn is_signed(problem: &Problem) -> bool {
    problem.graph.edges().iter().any(|edge| edge.weight < 0)
}

/// Cut weights as the dual distribution of the cycle code.
fn by_cycle_code(problem: &Problem, cx: &mut Context) -> Result<Candidate> {
    let generator = Code::cycle_space_in(&problem.graph, cx)?.generator()?;
    let goal = Goal::Codewords { rows: generator.rows() as u32 };
    let problem = Problem::new(goal, generator.to_bipartite_graph()?, None, &cx.budget)?;
    Ok(Candidate::new(Method::Enumerate, &problem, Some(Step::Dual { length: generator.columns() as u32 })))
}
