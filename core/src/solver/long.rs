//! Long runs: checkpoints, shards, and both together.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::{Call, Shielded, Solver};
use crate::context::Context;
use crate::lanes::Level;
use crate::method::Demand;
use crate::plan::{Constraints, Form, Plan, Sufficiency};
use crate::record::{self, Checkpointer, Fingerprint, Identity};
use crate::run::{Saver, Shard, Subtotal};
use crate::{Answer, Error, ErrorKind, Explanation, Host, Method, Options, Question, Remedy, Result, Setting, Store};

/// The memory that shards are planned for, whatever each machine has.
const SHARD_MEMORY: usize = 1 << 30;
/// The instructions that they are planned for.
pub(super) const SHARD_LEVEL: Level = Level::Avx512;
/// Of a smaller budget, one part in so many is left for the plan itself and the sums.
const KEPT_BACK: usize = 4;
/// Pieces asked of a part for each shard, so that shards are of like length.
const PIECES_PER_SHARD: u64 = 2;
/// The most shards of one run.
const MAX_SHARDS: u64 = 1 << 32;
/// The nanoseconds that a checkpointed run should lose at most with one unfinished piece: half a minute.
const LONGEST_PIECE: f64 = 3e10;
/// What the fingerprint of a large input may take: enough that the host is polled before each.
const FINGERPRINT_NANOS: u64 = 1 << 27;

/// A question planned as a number of shards, by [`Solver::split`].
pub struct Split {
    plan: Plan,
    input: Fingerprint,
    fingerprint: Fingerprint,
    count: u64,
    memory_bound: Sufficiency,
    /// How much longer than estimated it takes on the machine that planned it.
    pace: f64,
}

impl Split {
    /// The number of shards.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The plan of all the shards together.
    pub fn explain(&self) -> Explanation {
        self.plan.explain(self.pace)
    }

    fn identity(&self, shard: Shard) -> Identity {
        Identity { input: self.input, plan: self.fingerprint, shard: Some(shard) }
    }
}

impl fmt::Debug for Split {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Split").field("count", &self.count).finish_non_exhaustive()
    }
}

impl<H: Host> Solver<H> {
    /// Like [`solve`](Self::solve), but resumes from the checkpoint in `store` and keeps it up to date.
    ///
    /// Threads, kernel and memory may differ from run to run. A checkpoint that is damaged, or belongs to another
    /// question, method or modulus, is an [`ErrorKind::Input`] and is left as it is. The check of
    /// [`Options::verify`](crate::Options::verify) starts once the finished checkpoint is saved, and keeps none itself.
    pub fn solve_with_checkpoint(&mut self, question: Question, store: &mut dyn Store) -> Result<Answer> {
        self.call(|call| {
            call.answer(question, |call| {
                let form = Form::of(question)?;
                let (_, plan, subtotals) = call.checkpointed(question, None, store)?;
                form.given(call.conclude(&plan, subtotals)?, &call.state.budget)
            })
        })
    }

    /// Plans a question as `count` shards, from 1 to 2^32, that can run anywhere and in any order.
    ///
    /// The plan depends on the question, `count`, the method and the modulus, and not on the machine. Only where
    /// [`Options::memory`](crate::Options::memory) is too small for that plan does it depend on the memory too.
    ///
    /// ```
    /// use permatch::{Matrix, Question, Solver};
    ///
    /// let matrix = Matrix::from_dense(18, 18, &(0..324).map(|k| k * k % 19).collect::<Vec<_>>())?;
    /// let mut solver = Solver::new();
    /// let split = solver.split(Question::Permanent(&matrix), 2)?;
    /// let (one, two) = (solver.run_shard(&split, 1)?, solver.run_shard(&split, 2)?);
    /// let merged = solver.merge(&[("two", two.as_bytes()), ("one", one.as_bytes())])?;
    /// assert_eq!(merged, solver.solve(Question::Permanent(&matrix))?);
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn split(&mut self, question: Question, count: u64) -> Result<Split> {
        self.call(|call| {
            let plan =
                call.plan_shards(question, shard(1, count)?).map_err(|error| call.with_figure(error, question))?;
            let memory_bound = Sufficiency::of(question, call.state.options.method);
            Ok(Split {
                input: call.input(question),
                fingerprint: Fingerprint::of_plan(&plan),
                pace: call.pace(&plan.parts, Some(count))?,
                plan,
                count,
                memory_bound,
            })
        })
    }

    /// Runs shard `index` of a split, counted from 1, and returns it as a few lines of text.
    pub fn run_shard(&mut self, split: &Split, index: u64) -> Result<String> {
        self.call(|call| {
            let shard = shard(index, split.count)?;
            let mut subtotals = call.start(&split.plan.parts, Some(shard))?;
            call.run(&split.plan, shard, &mut subtotals, None)
                .map_err(|error| call.with_bound(error, split.memory_bound))?;
            Ok(record::write_shard(&split.identity(shard), &split.plan, &subtotals))
        })
    }

    /// [`split`](Self::split) and [`run_shard`](Self::run_shard), with a checkpoint as in
    /// [`solve_with_checkpoint`](Self::solve_with_checkpoint).
    pub fn run_shard_with_checkpoint(
        &mut self,
        question: Question,
        index: u64,
        count: u64,
        store: &mut dyn Store,
    ) -> Result<String> {
        let (identity, plan, subtotals) = self.call(|call| {
            call.checkpointed(question, Some(shard(index, count)?), store)
                .map_err(|error| call.with_figure(error, question))
        })?;
        Ok(record::write_shard(&identity, &plan, &subtotals))
    }

    /// The answer from all the shards of a run, in any order. Each item is a name for messages and the text of one
    /// or more shards. Missing, repeated, damaged and foreign ones are named in an [`ErrorKind::Input`]. The answer is
    /// levels if the shards were asked for levels.
    pub fn merge(&mut self, shards: &[(&str, &[u8])]) -> Result<Answer> {
        self.call(|call| call.watched(None, |_, cx| record::merge(shards, &|_, _| Ok(()), cx)))
    }

    /// [`merge`](Self::merge), and then [`verify`](Self::verify). Shards of another question, method or modulus are an
    /// [`ErrorKind::Input`], so that an [`ErrorKind::Mismatch`] is never a mere mix-up.
    ///
    /// ```
    /// use permatch::{Answer, ErrorKind, Matrix, Question, Solver};
    ///
    /// let (matrix, mut solver) = (Matrix::from_dense(2, 2, &[1, 2, 3, 4])?, Solver::new());
    /// let split = solver.split(Question::Permanent(&matrix), 1)?;
    /// let shard = solver.run_shard(&split, 1)?;
    /// let shards = [("only", shard.as_bytes())];
    /// assert_eq!(solver.merge_and_verify(Question::Permanent(&matrix), &shards)?, Answer::Number(10.into()));
    /// assert_eq!(solver.merge_and_verify(Question::Hafnian(&matrix), &shards).unwrap_err().kind(), ErrorKind::Input);
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn merge_and_verify(&mut self, question: Question, shards: &[(&str, &[u8])]) -> Result<Answer> {
        let options = self.state.options;
        let admit = |input, cx: &mut Context| belongs(input, question, &options, cx);
        let answer = self.call(|call| call.watched(None, |_, cx| record::merge(shards, &admit, cx)))?;
        let answer = Form::of(question)?.given(answer, &self.state.budget)?;
        self.verify(question, &answer)?;
        Ok(answer)
    }
}

/// Refuses the shards of another run. A fingerprint cannot be read back, but the methods are few enough to try.
fn belongs(input: Fingerprint, question: Question, options: &Options, cx: &mut Context) -> Result<()> {
    let mut is_of = |method, modulus| -> Result<bool> {
        cx.tick(FINGERPRINT_NANOS)?;
        Ok(Fingerprint::of_input(question, method, modulus) == input)
    };
    if is_of(options.method, options.modulus)? {
        return Ok(());
    }
    for &method in Method::ALL {
        if is_of(method, options.modulus)? {
            return Err(error!(Input, "the shards belong to a run with {}"; Remedy::Method(method)));
        }
        if options.modulus.is_some() && is_of(method, None)? {
            return Err(error!(Input, "the shards belong to a run without {}"; Remedy::Unset(Setting::Modulus)));
        }
    }
    Err(error!(
        Input,
        "the shards belong to another input, verb or {}; give those of their run, and read the input as it did";
        Setting::Modulus
    ))
}

fn shard(index: u64, count: u64) -> Result<Shard> {
    if !(1..=MAX_SHARDS).contains(&count) {
        return Err(Error::new(ErrorKind::Input, "the number of shards must be from 1 to 2^32"));
    }
    if !(1..=count).contains(&index) {
        return Err(error!(Input, "there is no shard {index} of {count}: shards count from 1"));
    }
    Ok(Shard { index, count })
}

impl Call<'_> {
    fn input(&self, question: Question) -> Fingerprint {
        Fingerprint::of_input(question, self.state.options.method, self.modulus)
    }

    pub(super) fn plan_shards(&mut self, question: Question, shard: Shard) -> Result<Plan> {
        let anywhere = Constraints {
            level: SHARD_LEVEL,
            memory: Some(SHARD_MEMORY),
            workers: 1,
            pieces: PIECES_PER_SHARD * shard.count,
            longest_piece: LONGEST_PIECE,
            planners: shard.count,
            limit: self.limit(shard.count),
            thorough: true,
            ..self.constraints()
        };
        let plan = self.plan(question, &anywhere);
        let Some(memory) = self.state.options.memory else { return plan };
        match plan {
            Ok(plan) if plan.parts.iter().all(|part| part.fits(memory)) => return Ok(plan),
            Err(error) if error.kind() != ErrorKind::Budget => return Err(error),
            other => drop(other),
        }
        self.plan(question, &Constraints { memory: Some(memory - memory / KEPT_BACK), ..anywhere })
    }

    /// Runs to the end from wherever the store left off.
    fn checkpointed(
        &mut self,
        question: Question,
        shard: Option<Shard>,
        store: &mut dyn Store,
    ) -> Result<(Identity, Plan, Vec<Subtotal>)> {
        let (input, constraints, store) =
            (self.input(question), self.constraints(), &mut Shielded(self.environment, store));
        let (identity, plan, mut subtotals) = match store.load()? {
            Some(checkpoint) => self
                .watched(None, |_, cx| {
                    let memory = cx.budget.available() / constraints.workers;
                    let demand = Demand {
                        memory,
                        pieces: 1,
                        pieces_are_for_threads: false,
                        threads: constraints.workers,
                        level: constraints.level,
                        rival: f64::INFINITY,
                        limit: f64::INFINITY,
                        planners: 1,
                        barred: constraints.barred,
                    };
                    record::restore(&checkpoint, input, shard, &demand, cx)
                })
                // The stored plan may have been made for any amount of memory.
                .map_err(|error| self.with_guess(error, Sufficiency::of(question, constraints.method)))?,
            None => {
                let plan = match shard {
                    Some(shard) => self.plan_shards(question, shard)?,
                    None => self
                        .plan(question, &Constraints { longest_piece: LONGEST_PIECE, thorough: true, ..constraints })?,
                };
                let subtotals = self.start(&plan.parts, shard)?;
                (Identity { input, plan: Fingerprint::of_plan(&plan), shard }, plan, subtotals)
            }
        };
        let mut saver = Checkpointer::new(store, &identity, &plan);
        let _charge = self.state.budget.charge(saver.bytes())?;
        // A store that cannot be written is found out now, not hours later.
        saver.save(&subtotals)?;
        let outcome = self.run(&plan, shard.unwrap_or(Shard::WHOLE), &mut subtotals, Some(&mut saver));
        match (outcome, saver.save(&subtotals)) {
            // With the answer in hand, a failed save loses nothing.
            (Ok(()), _) => Ok((identity, plan, subtotals)),
            (Err(error), Ok(())) | (Err(_), Err(error)) => Err(error),
        }
    }
}
