//! Long runs: checkpoints, shards, and both together.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::{Call, Shielded, Solver};
use crate::kernel::Level;
use crate::method::Demand;
use crate::plan::{Plan, Setting};
use crate::record::{self, Checkpointer, Fingerprint, Identity};
use crate::run::{Saver, Share, Tally};
use crate::{Answer, Error, ErrorKind, Explanation, Host, Question, Result, Store};

/// The memory that shards are planned for, whatever each machine has.
const SHARD_MEMORY: usize = 1 << 30;
/// Pieces asked of a part for each shard, so that shards are of like length.
const PIECES_PER_SHARD: u64 = 2;
/// The most shards of one run.
const MAX_SHARDS: u64 = 1 << 32;
/// The steps that a checkpointed run should lose at most with one unfinished piece: half a minute.
const LONGEST_PIECE: f64 = 3e10;

/// A question planned as a number of shards, by [`Solver::split`].
pub struct Split {
    plan: Plan,
    input: Fingerprint,
    fingerprint: Fingerprint,
    count: u64,
}

impl Split {
    /// The number of shards.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The plan of all the shards together.
    pub fn explain(&self) -> Explanation {
        Explanation::new(&self.plan)
    }

    fn identity(&self, share: Share) -> Identity {
        Identity { input: self.input, plan: self.fingerprint, share: Some(share) }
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
    /// question, method or modulus, is an [`ErrorKind::Input`] and is left as it is.
    pub fn solve_with_checkpoint(&mut self, question: Question, store: &mut dyn Store) -> Result<Answer> {
        self.call(|call| {
            let (_, plan, tallies) = call.checkpointed(question, None, store)?;
            call.conclude(&plan, tallies)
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
            let plan = call.plan_shards(question, share(1, count)?)?;
            Ok(Split { input: call.input(question), fingerprint: Fingerprint::of_plan(&plan), plan, count })
        })
    }

    /// Runs shard `index` of a split, counted from 1, and returns it as a few lines of text.
    pub fn run_shard(&mut self, split: &Split, index: u64) -> Result<String> {
        self.call(|call| {
            let share = share(index, split.count)?;
            let mut tallies = call.start(&split.plan, share)?;
            call.run(&split.plan, share, &mut tallies, None)?;
            Ok(record::write_shard(&split.identity(share), &split.plan, &tallies))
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
        let (identity, plan, tallies) =
            self.call(|call| call.checkpointed(question, Some(share(index, count)?), store))?;
        Ok(record::write_shard(&identity, &plan, &tallies))
    }

    /// The answer from all the shards of a run, in any order. Each item is a name for messages and the text of one
    /// or more shards. Missing, repeated, damaged and foreign ones are named in an [`ErrorKind::Input`].
    pub fn merge(&mut self, shards: &[(&str, &[u8])]) -> Result<Answer> {
        self.call(|call| call.watched(None, |_, cx| record::merge(shards, cx)))
    }
}

fn share(index: u64, count: u64) -> Result<Share> {
    if !(1..=MAX_SHARDS).contains(&count) {
        return Err(Error::new(ErrorKind::Input, "the number of shards must be from 1 to 2^32"));
    }
    if !(1..=count).contains(&index) {
        return Err(error!(Input, "there is no shard {index} of {count}: shards count from 1"));
    }
    Ok(Share { index, count })
}

impl Call<'_> {
    fn input(&self, question: Question) -> Fingerprint {
        Fingerprint::of_input(question, self.state.options.method, self.state.options.modulus)
    }

    fn plan_shards(&mut self, question: Question, share: Share) -> Result<Plan> {
        let anywhere = Setting {
            level: Level::Avx512,
            memory: Some(SHARD_MEMORY),
            workers: 1,
            pieces: PIECES_PER_SHARD * share.count,
            longest_piece: LONGEST_PIECE,
            planners: share.count,
            limit: self.limit(share.count),
            thorough: true,
            ..self.setting()
        };
        let plan = self.plan(question, &anywhere);
        let Some(memory) = self.state.options.memory else { return plan };
        match plan {
            Ok(plan) if plan.parts.iter().all(|part| part.fits(memory)) => return Ok(plan),
            Err(error) if error.kind() != ErrorKind::Budget => return Err(error),
            other => drop(other),
        }
        // A quarter is left for the plan itself and the sums.
        self.plan(question, &Setting { memory: Some(memory - memory / 4), ..anywhere })
    }

    /// Runs to the end from wherever the store left off.
    fn checkpointed(
        &mut self,
        question: Question,
        share: Option<Share>,
        store: &mut dyn Store,
    ) -> Result<(Identity, Plan, Vec<Tally>)> {
        let (input, setting, store) = (self.input(question), self.setting(), &mut Shielded(self.environment, store));
        let (identity, plan, mut tallies) = match store.load()? {
            Some(checkpoint) => self.watched(None, |_, cx| {
                let memory = cx.budget.available() / setting.workers;
                let demand = Demand {
                    memory,
                    pieces: 1,
                    level: setting.level,
                    rival: f64::INFINITY,
                    planners: 1,
                    barred: Default::default(),
                };
                record::restore(&checkpoint, input, share, &demand, cx)
            })?,
            None => {
                let plan = match share {
                    Some(share) => self.plan_shards(question, share)?,
                    None => {
                        self.plan(question, &Setting { longest_piece: LONGEST_PIECE, thorough: true, ..setting })?
                    }
                };
                let tallies = self.start(&plan, share.unwrap_or(Share::WHOLE))?;
                (Identity { input, plan: Fingerprint::of_plan(&plan), share }, plan, tallies)
            }
        };
        let mut saver = Checkpointer::new(store, &identity, &plan);
        let _charge = self.state.budget.charge(saver.bytes())?;
        // A store that cannot be written is found out now, not hours later.
        saver.save(&tallies)?;
        let outcome = self.run(&plan, share.unwrap_or(Share::WHOLE), &mut tallies, Some(&mut saver));
        match (outcome, saver.save(&tallies)) {
            // With the answer in hand, a failed save loses nothing.
            (Ok(()), _) => Ok((identity, plan, tallies)),
            (Err(error), Ok(())) | (Err(_), Err(error)) => Err(error),
        }
    }
}
