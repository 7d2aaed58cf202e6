//! What each verb does with one item.

use std::time::Instant;

use permatch::{Answer, Error, ErrorKind, Explanation, Host, Progress, Rational, Result, Solver, Verification};
use permatch_host::{CheckpointFile, System};

use crate::arguments::{Arguments, ONLY_NUMBERS, Run, Subject, Verb};
use crate::budget::{self, Portion};
use crate::input::Item;
use crate::{render, watch};

impl Run {
    pub fn host(&self) -> System {
        System::new(self.threads.unwrap_or(0) as usize)
    }

    /// What the budget leaves for input and work.
    pub fn working_memory(&self) -> usize {
        self.memory.map_or_else(|| System::new(1).memory(), budget::working)
    }
}

impl Arguments {
    /// What each of so many solvers gets beside the bytes that are held.
    pub fn portion(&self, held: usize, solvers: usize) -> Portion {
        // An edge of 16 bytes takes up to 42 as DIMACS, and JSON holds that twice.
        let printing = match self.verb {
            Verb::Odd(_) if self.json => 7,
            Verb::Odd(_) => 4,
            _ => 1,
        };
        Portion { held, shares: solvers * printing }
    }
}

enum Outcome {
    Answer(Answer),
    /// A shard or a graph, and its key in JSON.
    Text(&'static str, String),
    Explanation(Explanation),
}

pub struct Task<'a> {
    arguments: &'a Arguments,
    solver: Solver<System>,
}

impl<'a> Task<'a> {
    pub fn new(
        arguments: &'a Arguments,
        host: System,
        poll: fn(Progress) -> Result<()>,
        memory: Option<usize>,
    ) -> Result<Self> {
        let mut solver = Solver::with_host(host.on_progress(poll));
        solver.set_options(arguments.run.options(memory))?;
        Ok(Self { arguments, solver })
    }

    /// Appends what is printed for one item.
    pub fn answer(&mut self, item: &Item, subject: Subject, out: &mut Vec<u8>) -> Result<()> {
        let started = self.arguments.json.then(Instant::now);
        let outcome = self.outcome(item, subject)?;
        self.print(outcome, Some(item), started, out)
    }

    /// Appends the result of the shards, checked if there is the item that they were made from.
    pub fn merge(
        &mut self,
        shards: &[(&str, &[u8])],
        origin: Option<(&Item, Subject)>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let started = self.arguments.json.then(Instant::now);
        let answer = match origin {
            Some((item, subject)) => self.solver.merge_and_verify(item.question(subject, true), shards),
            None => self.solver.merge(shards),
        };
        let answer = answer.map_err(|error| advised(error, "a shard may hold a wrong sum, so run them all again"))?;
        self.print(Outcome::Answer(answer), origin.map(|(item, _)| item), started, out)
    }

    /// How the last result was checked.
    pub fn verification(&self) -> Option<Verification> {
        self.solver.report().verification
    }

    fn outcome(&mut self, item: &Item, subject: Subject) -> Result<Outcome> {
        let (run, solver) = (&self.arguments.run, &mut self.solver);
        let question = item.question(subject, run.shard.is_some());
        let mut store = run.checkpoint.as_ref().map(|path| {
            watch::allow_saving();
            run.checkpoint_every.into_iter().fold(CheckpointFile::new(path), CheckpointFile::every)
        });
        Ok(match (&self.arguments.verb, run.shard, &mut store) {
            (Verb::Odd(_), ..) => {
                let mut dimacs = String::new();
                permatch::write::dimacs(&solver.odd_graph(&item.graph)?, &mut dimacs).expect("a string takes any text");
                Outcome::Text("result", dimacs)
            }
            (Verb::Explain { .. }, None, _) => Outcome::Explanation(solver.explain(question)?),
            (Verb::Explain { .. }, Some((_, count)), _) => {
                let mut options = solver.options();
                options.max_estimate = f64::INFINITY;
                solver.set_options(options)?;
                Outcome::Explanation(solver.split(question, count)?.explain())
            }
            (_, None, None) => Outcome::Answer(solver.solve(question)?),
            (_, None, Some(store)) => {
                Outcome::Answer(solver.solve_with_checkpoint(question, store).map_err(|error| {
                    advised(error, "the checkpoint may hold a wrong sum, so name another to start afresh")
                })?)
            }
            (_, Some((index, count)), None) => {
                let split = solver.split(question, count)?;
                Outcome::Text("shard", solver.run_shard(&split, index)?)
            }
            (_, Some((index, count)), Some(store)) => {
                Outcome::Text("shard", solver.run_shard_with_checkpoint(question, index, count, store)?)
            }
        })
    }

    /// As JSON if there is a starting time.
    fn print(&self, outcome: Outcome, item: Option<&Item>, started: Option<Instant>, out: &mut Vec<u8>) -> Result<()> {
        let rounded = match (&outcome, self.arguments.digits) {
            (Outcome::Answer(answer), Some(digits)) => Some(rounded(answer, digits as usize)?),
            _ => None,
        };
        if let Some(started) = started {
            let mut object = render::report(&self.solver.report(), started.elapsed().as_secs_f64());
            if let Some(rounded) = rounded {
                object["rounded"] = rounded.into();
            }
            match outcome {
                Outcome::Answer(answer) => object["result"] = render::answer(&answer),
                Outcome::Text(key, text) => object[key] = text.into(),
                Outcome::Explanation(explanation) => object["plan"] = render::explanation(&explanation),
            }
            if let Some(item) = item {
                (object["read"], object["line"]) = (item.reading.as_str().into(), item.line.into());
                if !item.notes.is_empty() {
                    object["notes"] = item.notes.as_slice().into();
                }
            }
            render::line(object, out);
            return Ok(());
        }
        if let Some(rounded) = rounded {
            render::line(rounded, out);
            return Ok(());
        }
        // Results of several lines are set apart by a blank one.
        if item.is_some_and(|item| item.number > 0)
            && !matches!(outcome, Outcome::Answer(Answer::Number(_) | Answer::Fraction(_)))
        {
            out.push(b'\n');
        }
        match outcome {
            Outcome::Answer(answer) => render::text(&answer, out),
            Outcome::Text(_, text) if out.is_empty() => *out = text.into_bytes(),
            Outcome::Text(_, text) => out.extend_from_slice(text.as_bytes()),
            Outcome::Explanation(explanation) => {
                render::line(format_args!("read: {}\n{explanation}", item.map_or("", |item| &item.reading)), out);
            }
        }
        Ok(())
    }
}

/// Only shards can bring a distribution this far, since they alone know their verb.
fn rounded(answer: &Answer, digits: usize) -> Result<String> {
    match answer {
        Answer::Number(number) => Rational::from(number.clone()).rounded(digits),
        Answer::Fraction(fraction) => fraction.rounded(digits),
        _ => Err(Error::new(ErrorKind::Input, ONLY_NUMBERS)),
    }
}

/// Adds to a mismatch where to look first.
fn advised(error: Error, advice: &str) -> Error {
    match error.kind() {
        kind @ (ErrorKind::Mismatch | ErrorKind::Internal) => Error::with_message(kind, format!("{error}; {advice}")),
        _ => error,
    }
}
