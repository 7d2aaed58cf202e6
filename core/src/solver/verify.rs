//! Answers that are checked: the first computation, then the recounts.

use num_integer::Integer;

use super::options::Verification;
use super::{Call, Solver};
use crate::lanes::Isa;
use crate::plan::{self, Constraints, MethodSet, Plan, affordable, if_feasible};
use crate::run::Shard;
use crate::verify::{Checker, Provenance};
use crate::{Answer, Error, ErrorKind, Host, Question, Result};

/// The share of the progress that the first computation takes.
const FIRST: f64 = 0.5;
/// Before a run of ten seconds or more that leaves no checkpoint, its check is planned, in case that is refused.
const LONG_NANOS: f64 = 1e10;
/// The shards of a run that is taken for finely split, where a method may take other multipliers than for one piece.
const MANY_SHARDS: u64 = 1 << 10;

impl<H: Host> Solver<H> {
    /// Checks an answer from elsewhere, such as [`merge`](Self::merge) or an earlier release, as
    /// [`Options::verify`](crate::Options::verify) would have. A wrong one is an [`ErrorKind::Mismatch`].
    ///
    /// The options should be those that gave the answer. The modulus must be, and the method and the kernel say what to
    /// keep clear of. A distribution may leave out its last zeros.
    ///
    /// ```
    /// use permatch::{Answer, ErrorKind, Matrix, Question, Solver};
    ///
    /// let matrix = Matrix::from_dense(2, 2, &[1, 2, 3, 4])?;
    /// let (question, mut solver) = (Question::Permanent(&matrix), Solver::new());
    /// solver.verify(question, &Answer::Number(10.into()))?;
    /// assert_eq!(solver.verify(question, &Answer::Number(11.into())).unwrap_err().kind(), ErrorKind::Mismatch);
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn verify(&mut self, question: Question, answer: &Answer) -> Result<()> {
        self.call(|call| {
            let mut provenance = Provenance::default();
            let retraced = call.stretch([0.0, 0.0], Some(&mut provenance), |call| call.retrace(question));
            call.state.methods = MethodSet::default();
            retraced.map_err(|error| call.with_figure(error, question))?;
            call.check(question, answer, &provenance, 0.0)
        })
    }
}

impl Call<'_> {
    /// The answer that `first` gives, after its check.
    pub(super) fn verified(
        &mut self,
        question: Question,
        first: &mut dyn FnMut(&mut Call) -> Result<Answer>,
    ) -> Result<Answer> {
        let mut provenance = Provenance::default();
        let answer = self.stretch([0.0, FIRST], Some(&mut provenance), first);
        let answer = answer.map_err(|error| self.with_figure(error, question))?;
        self.check(question, &answer, &provenance, FIRST)?;
        Ok(answer)
    }

    /// Refuses a long run now if its check would be refused afterwards, when the answer would be lost.
    pub(super) fn foresee_check(&mut self, question: Question, plan: &Plan) -> Result<()> {
        if !self.state.options.verify || plan::nanos(&plan.parts) < LONG_NANOS {
            return Ok(());
        }
        let mut provenance = Provenance::default();
        provenance.add_plan(plan, self.state.options.method);
        self.stretch([0.0, 0.0], None, |call| {
            if call.is_quicker_exactly(question, &provenance)? {
                return Ok(());
            }
            match call.recount_nanos(question, &provenance, f64::INFINITY) {
                // The plan in hand takes memory that the check will have.
                Err(error) if error.kind() != ErrorKind::Budget => Err(of_the_check(error)),
                _ => Ok(()),
            }
        })
    }

    /// The nanoseconds of the first recount, if they are within the limit. Planning gives up early on more than `most`.
    fn recount_nanos(&mut self, question: Question, provenance: &Provenance, most: f64) -> Result<f64> {
        self.isa = self.isa_apart(provenance, question);
        let (check, machine) = (self.draw(question, &Answer::Number(0.into()))?, self.constraints());
        let machine = Constraints { limit: machine.limit.min(most), ..machine };
        let recount = self.watched(None, |_, cx| check.plan(provenance, &provenance.multipliers, &machine, cx))?;
        self.start(recount.parts(), None).map(|_| recount.nanos())
    }

    /// Whether a residue is better checked through the exact number than by a recount. A method's other multipliers
    /// may not take the caller's modulus, as an elimination needs a prime.
    fn is_quicker_exactly(&mut self, question: Question, provenance: &Provenance) -> Result<bool> {
        let recounts_within = |call: &mut Self, most: f64| {
            if_feasible(call.recount_nanos(question, provenance, most)).map(|nanos| nanos.is_some_and(|n| n <= most))
        };
        if self.modulus.is_none() || question.is_distribution() || recounts_within(self, affordable(0.0))? {
            return Ok(false);
        }
        let exactly = Constraints { modulus: None, ..self.constraints() };
        let nanos = if_feasible(self.plan(question, &exactly))?.map(|plan| plan::nanos(&plan.parts));
        match nanos.filter(|&nanos| nanos <= exactly.limit) {
            // That way counts twice.
            Some(nanos) => Ok(!recounts_within(self, affordable(2.0 * nanos))?),
            None => Ok(false),
        }
    }

    /// Plans the question as it may have been answered: at one go, or in many shards. One of the two must be feasible.
    fn retrace(&mut self, question: Question) -> Result<()> {
        let at_one_go = match self.shortcut(question)? {
            Some(_) => Ok(()),
            None => self.plan(question, &self.constraints()).map(|plan| self.note(&plan)),
        };
        // A transform has no parts, and its plan is all its work.
        if matches!(question, Question::MacWilliams(..)) {
            return at_one_go;
        }
        if_feasible(at_one_go.clone())?;
        let in_shards = if_feasible(self.plan_shards(question, Shard { index: 1, count: MANY_SHARDS }))?;
        in_shards.map(|plan| self.note(&plan)).map_or(at_one_go, Ok)
    }

    /// Checks an answer, while the progress goes on from `from`.
    pub(super) fn check(
        &mut self,
        question: Question,
        answer: &Answer,
        provenance: &Provenance,
        from: f64,
    ) -> Result<()> {
        self.state.verification = Some(self.stretch([from, 1.0], None, |call| {
            let verification = match call.modulus.filter(|_| !question.is_distribution()) {
                Some(modulus) => call.check_residue(question, answer, modulus, provenance),
                None => call.recount(question, answer, provenance),
            };
            verification.map_err(|error| of_the_check(call.with_figure(error, question)))
        })?);
        Ok(())
    }

    /// By a recount under the modulus or, if that is far slower, by the exact number, which is checked in its turn.
    fn check_residue(
        &mut self,
        question: Question,
        answer: &Answer,
        modulus: u64,
        provenance: &Provenance,
    ) -> Result<Verification> {
        if !self.is_quicker_exactly(question, provenance)? {
            return self.recount(question, answer, provenance);
        }
        self.modulus = None;
        let (methods, mut provenance) = (self.state.methods, Provenance::default());
        let exact = self.stretch([0.0, FIRST], Some(&mut provenance), |call| call.plan_and_run(question));
        self.state.methods = methods;
        match exact? {
            Answer::Number(ref exact) if *answer != Answer::Number(exact.mod_floor(&modulus.into())) => {
                Err(mismatch(modulus))
            }
            exact @ Answer::Fraction(_) if exact.without_fraction(modulus).as_deref() != Some(answer) => {
                Err(mismatch(modulus))
            }
            exact => self.stretch([FIRST, 1.0], None, |call| call.recount(question, &exact, &provenance)),
        }
    }

    /// Counts again until each part has been counted without the multipliers that it first had: as a rule, once.
    fn recount(&mut self, question: Question, answer: &Answer, provenance: &Provenance) -> Result<Verification> {
        self.isa = self.isa_apart(provenance, question);
        let _charge = self.state.budget.charge(answer.bytes())?;
        let (check, machine) = (self.draw(question, answer)?, self.constraints());
        let (mut left, mut methods, mut from) = (provenance.multipliers.clone(), MethodSet::default(), 0.0);
        while from < 1.0 {
            let recount = self.watched(Some(from), |_, cx| check.plan(provenance, &left, &machine, cx))?;
            let used = recount.multipliers();
            left.retain(|set| set.meets(used));
            methods = methods | recount.methods();
            let to = if left.is_empty() { 1.0 } else { from + (1.0 - from) / (1 + left.len()) as f64 };
            let mut subtotals = self.start(recount.parts(), None)?;
            self.stretch([from, to], None, |call| call.run_parts(recount.parts(), Shard::WHOLE, &mut subtotals, None))?;
            let sums = subtotals.into_iter().map(|subtotal| subtotal.sum);
            if !self.watched(Some(to), |_, cx| check.agrees(answer, recount, sums, cx))? {
                return Err(mismatch(check.modulus()));
            }
            from = to;
        }
        Ok(Verification { modulus: check.modulus(), kernel: self.isa.kernel(), methods })
    }

    fn draw<'q>(&mut self, question: Question<'q>, answer: &Answer) -> Result<Checker<'q>> {
        let (modulus, seed) = (self.modulus, self.host.seed());
        self.watched(None, |_, cx| Checker::new(question, answer, modulus, seed, cx))
    }

    /// The instruction set of a check. Only for a distribution may a method that only counts be the one way there is.
    fn isa_apart(&self, provenance: &Provenance, question: Question) -> Isa {
        if !provenance.has_counting() || !question.is_distribution() {
            return self.isa;
        }
        if self.isa == Isa::PORTABLE { Isa::best() } else { Isa::PORTABLE }
    }
}

fn mismatch(modulus: u64) -> Error {
    error!(Mismatch, "the result fails its check: a second count differs modulo {modulus}")
}

/// Says that a refusal is of the check, and not of the question.
fn of_the_check(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Limit | ErrorKind::Budget | ErrorKind::Unsupported => {
            Error::composed(error.kind(), message!("the check of the result is refused: {}"; error))
        }
        _ => error,
    }
}
