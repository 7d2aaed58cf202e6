//! The course of one call: plan, run, conclude.

use alloc::vec::Vec;
use core::cell::Cell;

use num_traits::Zero;

use super::pace::{SLOWEST, longest};
use super::{State, Workspace};
use crate::arith::Multipliers;
use crate::context::Context;
use crate::lanes::Environment;
use crate::lanes::Isa;
use crate::method::Demand;
use crate::plan::{self, Constraints, Extent, NANOS_PER_SECOND, Part, PartPlan, Plan, Purpose, Reductions, too_long};
use crate::run::{self, Saver, Shard, Subtotal};
use crate::verify::Provenance;
use crate::{Answer, Explanation, Host, Progress, Question, Result};

/// One call of a solver.
pub(super) struct Call<'a> {
    pub host: &'a dyn Host,
    pub environment: &'a Environment,
    pub state: &'a mut State,
    /// That of the options, but for a check that takes another.
    pub isa: Isa,
    /// That of the options, but for a check that goes by the exact answer.
    pub modulus: Option<u64>,
    /// Where to note what the answer is computed with, if it is to be checked.
    pub provenance: Option<&'a mut Provenance>,
}

impl Call<'_> {
    /// The answer that `first` gives, checked if the options say so.
    #[inline]
    pub(super) fn answer(
        &mut self,
        question: Question,
        mut first: impl FnMut(&mut Call) -> Result<Answer>,
    ) -> Result<Answer> {
        if self.state.options.verify {
            return self.verified(question, &mut first);
        }
        first(self).map_err(|error| self.with_figure(error, question))
    }

    pub(super) fn solve(&mut self, question: Question) -> Result<Answer> {
        match self.shortcut(question)? {
            Some(number) => Ok(Answer::Number(number)),
            None => self.plan_and_run(question),
        }
    }

    /// What [`Self::solve`] would do.
    pub(super) fn explain(&mut self, question: Question) -> Result<Explanation> {
        let (count, methods) = (self.shortcut(question)?, core::mem::take(&mut self.state.methods));
        // The reductions tell better why there is no matching.
        if let Some(method) = count.filter(|count| !count.is_zero()).and(methods.iter().next()) {
            let Extent { vertices, edges } = question.extent();
            return Ok(Explanation::new(
                Reductions::default(),
                (&[PartPlan::outright(method, vertices, edges)], &[]),
                1.0,
            ));
        }
        let plan = self.plan(question, &Constraints { purpose: Purpose::Explain, ..self.constraints() })?;
        Ok(plan.explain(self.pace(&plan.parts, None)?))
    }

    pub(super) fn plan_and_run(&mut self, question: Question) -> Result<Answer> {
        let constraints = self.constraints();
        let plan = self.plan(question, &constraints)?;
        let mut subtotals = self.start(&plan.parts, None)?;
        self.foresee_check(question, &plan)?;
        self.run(&plan, Shard::WHOLE, &mut subtotals, None)?;
        self.conclude(&plan, subtotals)
    }

    /// Runs `work` with a context that polls the host.
    #[inline]
    pub(super) fn watched<T>(
        &mut self,
        fraction: Option<f64>,
        work: impl FnOnce(&mut Workspace, &mut Context) -> Result<T>,
    ) -> Result<T> {
        let best = Cell::new(None);
        let mut listener =
            |_| self.host.poll(Progress { fraction, estimate: best.get().map(|nanos| nanos / NANOS_PER_SECOND) });
        let cx = Context::new(self.state.budget.clone(), self.isa, &mut listener);
        work(&mut self.state.workspace, &mut cx.with_threads(self.host).with_best_estimate(&best))
    }

    /// The constraints of a plan for this machine alone.
    pub(super) fn constraints(&self) -> Constraints {
        let workers = self.host.threads().max(1);
        Constraints {
            method: self.state.options.method,
            modulus: self.modulus,
            level: self.isa.level(),
            memory: None,
            workers,
            pieces: if workers == 1 { 1 } else { Demand::PIECES_PER_THREAD.saturating_mul(workers as u64) },
            longest_piece: f64::INFINITY,
            planners: 1,
            limit: self.limit(1),
            purpose: Purpose::Run,
            thorough: false,
            barred: Multipliers::NONE,
            check: None,
        }
    }

    /// The most nanoseconds of a run of so many shards.
    pub(super) fn limit(&self, shards: u64) -> f64 {
        self.state.options.max_estimate * NANOS_PER_SECOND * self.host.threads().max(1) as f64 * shards as f64
    }

    pub(super) fn plan(&mut self, question: Question, constraints: &Constraints) -> Result<Plan> {
        self.watched(None, |_, cx| Plan::new(question, constraints, cx))
    }

    /// Empty subtotals, if the job is within the limit on this machine.
    pub(super) fn start(&mut self, parts: &[Part], shard: Option<Shard>) -> Result<Vec<Subtotal>> {
        let (shards, shard) = (shard.map(|shard| shard.count), shard.unwrap_or(Shard::WHOLE));
        let (nanos, limit) = (plan::nanos(parts), self.limit(shard.count));
        let nanos = if SLOWEST * nanos > limit { self.pace(parts, shards)? * nanos } else { nanos };
        if nanos > limit {
            return Err(too_long(nanos, limit, longest(parts).map(|part| part.method), &self.state.budget));
        }
        let parts = parts.iter().enumerate();
        Ok(parts.map(|(index, part)| Subtotal::starting_at(shard.positions(index, part.job.pieces()).start)).collect())
    }

    pub(super) fn run(
        &mut self,
        plan: &Plan,
        shard: Shard,
        subtotals: &mut Vec<Subtotal>,
        saver: Option<&mut dyn Saver>,
    ) -> Result<()> {
        self.state.methods = plan.methods();
        self.note(plan);
        self.run_parts(&plan.parts, shard, subtotals, saver)
    }

    pub(super) fn run_parts(
        &mut self,
        parts: &[Part],
        shard: Shard,
        subtotals: &mut Vec<Subtotal>,
        saver: Option<&mut dyn Saver>,
    ) -> Result<()> {
        let outcome = run::run(parts, shard, subtotals, self.host, saver, &self.state.budget, self.isa);
        outcome.inspect_err(|_| self.foresee_workers(parts))
    }

    /// Notes what a plan computes with, if its answer is to be checked.
    pub(super) fn note(&mut self, plan: &Plan) {
        if let Some(provenance) = &mut self.provenance {
            provenance.add_plan(plan, self.state.options.method);
        }
    }

    pub(super) fn conclude(&mut self, plan: &Plan, subtotals: Vec<Subtotal>) -> Result<Answer> {
        self.watched(Some(1.0), |_, cx| plan.conclude(subtotals.into_iter().map(|subtotal| subtotal.sum), cx))
    }
}
