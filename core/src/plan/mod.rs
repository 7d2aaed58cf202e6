//! The planner: from a question to independent parts, each with the method that should finish it soonest.
//!
//! Plans rest on estimates and read no clock, so the same question and [`Constraints`] give the same plan on every
//! machine.

mod ask;
mod candidates;
mod choose;
mod decompose;
mod explanation;
mod independence;
mod levels;
mod memory;
mod method;
mod question;

pub(crate) use decompose::{Decomposition, RunningProduct, decompose};
pub use explanation::{Explanation, PartPlan};
pub(crate) use explanation::{NANOS_PER_SECOND, Reductions, too_long};
pub(crate) use independence::{Independence, affordable, if_feasible};
pub(crate) use levels::{Form, Scale};
pub(crate) use memory::Sufficiency;
pub use method::Method;
pub(crate) use method::MethodSet;
pub use question::Question;
pub(crate) use question::{Extent, Input};

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use num_bigint::BigInt;

use crate::arith::{Integer, Modulus, Multipliers};
use crate::context::Context;
use crate::lanes::Level;
use crate::method::{Demand, Job, Problem, Step};
use crate::product::Product;
use crate::{Answer, Error, ErrorKind, Rational, Result};

/// Everything besides the question that a plan depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraints {
    pub method: Method,
    pub modulus: Option<u64>,
    pub level: Level,
    /// The bytes that all workers together may count on, or `None` for whatever the budget has left.
    pub memory: Option<usize>,
    pub workers: usize,
    /// The pieces wanted of each part.
    pub pieces: u64,
    /// A part whose pieces are longer than this many nanoseconds is split further, so that a checkpoint loses little.
    pub longest_piece: f64,
    /// How many processes each make this plan.
    pub planners: u64,
    /// A job over this many nanoseconds will not be run. A plan for any machine does not depend on it.
    pub limit: f64,
    pub purpose: Purpose,
    /// Whether a method is chosen even for a part that is quicker to count than to plan.
    pub thorough: bool,
    /// What no job may compute with.
    pub barred: Multipliers,
    /// Given in the plan of a check, which never counts a part outright.
    pub check: Option<Independence>,
}

/// What becomes of a part that is over the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// It is planned in haste, and its estimate goes into the refusal. But if memory is what stands in the way of a
    /// quicker method, the refusal is for that.
    Run,
    /// It is planned just as for a run, and never refused for memory that the plan does not need.
    Explain,
    /// It is of no interest, and planning gives up.
    Compare,
}

/// Shards are planned as for a limit of this much each: a year.
const SHARD_LIMIT: f64 = 3e16;

impl Constraints {
    /// Whether the plan may depend on nothing of this machine, as that of shards.
    fn is_for_any_machine(&self) -> bool {
        self.memory.is_some()
    }

    /// The limit that methods are told. What they plan depends on it, so for any machine it is fixed.
    fn planning_limit(&self) -> f64 {
        if self.is_for_any_machine() && self.check.is_none() { SHARD_LIMIT * self.planners as f64 } else { self.limit }
    }

    /// The most nanoseconds of a job that is of any use.
    fn longest_job(&self) -> f64 {
        if self.purpose == Purpose::Compare { self.limit.min(Demand::HOPELESS) } else { Demand::HOPELESS }
    }
}

pub(crate) struct Plan {
    pub conclusion: Conclusion,
    pub parts: Vec<Part>,
    pub reductions: Reductions,
    /// In a plan that is to be explained, the first few small parts, and those that are beyond any limit.
    pub jobless: Vec<PartPlan>,
}

pub(crate) struct Part {
    pub method: Method,
    pub problem: Arc<Problem>,
    pub job: Box<dyn Job>,
    /// From the sum of the job's pieces to this part's factor of the answer.
    pub finish: Vec<Step>,
}

/// How the results of the parts make the answer: their product with `known`, put through `finish`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conclusion {
    /// The number of entries of a distribution, or `None` for one number.
    pub entries: Option<u32>,
    /// The weights of those entries, if the answer is levels.
    pub scale: Option<Scale>,
    pub known: Vec<BigInt>,
    pub finish: Vec<Step>,
    /// What the one number is then divided by. It is positive.
    pub denominator: Option<BigInt>,
}

impl Part {
    /// Whether one worker can do this part in so many bytes. The frontier slices its pieces to fit any budget.
    pub(crate) fn fits(&self, memory: usize) -> bool {
        self.method.shares_tables() || self.job.estimate().bytes <= memory
    }
}

/// The nanoseconds of all these parts.
pub(crate) fn nanos(parts: &[Part]) -> f64 {
    parts.iter().map(|part| part.job.estimate().nanos).sum()
}

impl Plan {
    pub(crate) fn new(question: Question, constraints: &Constraints, cx: &mut Context) -> Result<Self> {
        let mut known = Product::new(constraints.modulus);
        let Decomposition { parts, entries, scale, scaling, mut denominator, reductions, jobless } =
            decompose(question, constraints, &mut known, cx)?;
        if let Some(modulus) = constraints.modulus.map(Modulus::new)
            && let Some(denominator) = denominator.take()
        {
            let inverse = modulus.unit_inverse(Integer::Long(&denominator).residue(modulus));
            known.times_number(inverse.expect("each of its primes is in a denominator with an inverse").into(), cx)?;
        }
        let residue = constraints.modulus.map(|modulus| Step::Residue { modulus: modulus.into(), signed: false });
        let finish = scaling.into_iter().chain(residue).collect();
        let conclusion = Conclusion { entries, scale, known: known.finish(cx)?, finish, denominator };
        Ok(Self { conclusion, parts, reductions, jobless })
    }

    pub(crate) fn explain(&self, pace: f64) -> Explanation {
        Explanation::new(self.reductions, (&self.jobless, &self.parts), pace)
    }

    /// Those of the parts, and the frontier if it counted some outright.
    pub(crate) fn methods(&self) -> MethodSet {
        let outright = (self.reductions.small_parts > 0).then_some(Method::Frontier);
        MethodSet::of(self.parts.iter().map(|part| part.method).chain(outright))
    }

    /// The answer, given the sum of each part's pieces.
    pub(crate) fn conclude(&self, sums: impl Iterator<Item = Vec<BigInt>>, cx: &mut Context) -> Result<Answer> {
        self.conclusion.conclude(self.parts.iter().map(|part| &*part.finish).zip(sums), cx)
    }
}

impl Conclusion {
    /// The answer, given each part's `finish` and the sum of its pieces.
    pub(crate) fn conclude<'a>(
        &self,
        parts: impl Iterator<Item = (&'a [Step], Vec<BigInt>)>,
        cx: &mut Context,
    ) -> Result<Answer> {
        let mut product = Product::new(None);
        product.times(self.known.clone(), cx)?;
        for (finish, sum) in parts {
            let factor = Step::apply_all(finish, sum, cx).map_err(of_the_sums)?;
            product.times(factor, cx)?;
        }
        let values = Step::apply_all(&self.finish, product.finish(cx)?, cx).map_err(of_the_sums)?;
        let Some(entries) = self.entries else {
            return self.divided(values.into_iter().next().unwrap_or_default(), cx);
        };
        let _charge = cx.budget.charge_integers(entries as usize, 0)?;
        let mut counts = Vec::new();
        counts.try_reserve_exact(entries as usize)?;
        for value in values.into_iter().take(entries as usize) {
            counts.push(value.try_into().map_err(|_| Error::new(ErrorKind::Internal, "a count came out negative"))?);
        }
        counts.resize(entries as usize, Default::default());
        match self.scale {
            Some(scale) => scale.levels(counts, &cx.budget),
            None => Ok(Answer::Distribution(counts)),
        }
    }

    fn divided(&self, number: BigInt, cx: &mut Context) -> Result<Answer> {
        let Some(denominator) = &self.denominator else { return Ok(Answer::Number(number)) };
        // Both parts, and the copies that finding their common divisor takes.
        let _charge = cx.budget.charge_integers(8, number.bits().max(denominator.bits()))?;
        let value = Rational::reduced(number, denominator.magnitude().clone(), cx)?;
        Ok(if value.is_integer() { Answer::Number(value.numerator().clone()) } else { Answer::Fraction(value) })
    }
}

/// A transform that refuses the sums of pieces has found a fault in them, and not in the input.
fn of_the_sums(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Input => {
            Error::composed(ErrorKind::Internal, message!("the sum of the pieces fails a check: {}"; error))
        }
        _ => error,
    }
}
