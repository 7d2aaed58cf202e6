//! The one loop that computes pieces.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use num_bigint::BigInt;
use spin::mutex::SpinMutex;

use super::subtotal::Scramble;
use super::{Host, Progress, Shard, Subtotal};
use crate::context::{Context, DESERTED, NANOS_PER_THREAD};
use crate::lanes::Isa;
use crate::memory::{Budget, Charge};
use crate::method::{Worker, accumulate};
use crate::plan::Part;
use crate::{ErrorKind, Result};

/// What keeps the subtotals safe while a run goes on.
pub(crate) trait Saver {
    fn is_due(&mut self) -> bool;
    fn save(&mut self, subtotals: &[Subtotal]) -> Result<()>;
}

/// Completes the subtotals of one shard of a plan. After an error they still hold all the work that was finished.
pub(crate) fn run(
    parts: &[Part],
    shard: Shard,
    subtotals: &mut Vec<Subtotal>,
    host: &dyn Host,
    mut saver: Option<&mut dyn Saver>,
    budget: &Budget,
    isa: Isa,
) -> Result<()> {
    if parts.is_empty() {
        return Ok(());
    }
    let ledger = Ledger::new(parts, shard, subtotals, budget)?;
    let run = Run { parts, shard, isa, ledger: SpinMutex::new(ledger) };
    let mut watch = || {
        let fraction = run.ledger.lock().fraction();
        host.poll(Progress { fraction: Some(fraction), estimate: None })?;
        match &mut saver {
            Some(saver) => {
                saver.is_due().then(|| run.ledger.lock().subtotals.clone()).map_or(Ok(()), |now| saver.save(&now))
            }
            None => Ok(()),
        }
    };

    let (threads, mut outcome, mut first) = (host.threads(), Ok(()), 0);
    while outcome.is_ok() && first < parts.len() {
        let as_one = |part: &usize| run.is_sooner_as_one(*part, threads, budget);
        let is_as_one = as_one(&first);
        let end = (first + 1..parts.len()).find(|part| as_one(part) != is_as_one).unwrap_or(parts.len());
        let workers = if is_as_one { 1 } else { run.workers(first..end, threads, budget) };
        outcome = run.stage(first..end, workers, host, budget, &mut watch);
        first = end;
    }
    let ledger = run.ledger.into_inner();
    if outcome.is_ok() && ledger.pieces_left > 0 {
        outcome = Err(DESERTED);
    }
    *subtotals = ledger.subtotals;
    outcome
}

struct Run<'a> {
    parts: &'a [Part],
    shard: Shard,
    isa: Isa,
    /// Held only to take a piece or to add one.
    ledger: SpinMutex<Ledger>,
}

#[derive(Clone, Copy)]
struct Claim {
    part: usize,
    position: u64,
}

impl Run<'_> {
    fn pieces_left(&self, part: usize) -> u64 {
        self.ledger.lock().subtotals[part].left(self.shard.positions(part, self.parts[part].job.pieces()).end)
    }

    /// Whether the threads should take the pieces of a part one at a time, and share the tables.
    fn is_sooner_as_one(&self, part: usize, threads: usize, budget: &Budget) -> bool {
        let job = &self.parts[part].job;
        let saving = job.sharing().saving(threads);
        saving > 0.0 && {
            let estimate = job.estimate();
            estimate.nanos - saving <= estimate.nanos_apart(self.pieces_left(part), threads, budget.available())
        }
    }

    /// How many threads should each take pieces of these parts.
    fn workers(&self, parts: Range<usize>, threads: usize, budget: &Budget) -> usize {
        let (mut largest, mut pieces, mut nanos) = (1, 0.0, 0.0);
        for part in parts {
            let left = self.pieces_left(part) as f64;
            largest = self.parts[part].job.estimate().bytes.max(largest);
            (pieces, nanos) = (pieces + left, nanos + left * piece_nanos(self.parts, part));
        }
        threads.min((nanos / NANOS_PER_THREAD).min(pieces) as usize).min(budget.available() / largest).max(1)
    }

    /// Finishes some parts. One worker has all the threads and all the memory.
    fn stage(
        &self,
        parts: Range<usize>,
        workers: usize,
        host: &dyn Host,
        budget: &Budget,
        watch: &mut dyn FnMut() -> Result<()>,
    ) -> Result<()> {
        self.ledger.lock().offered = parts;
        if workers > 1 {
            let each = budget.available() / workers;
            let work = |cx: &mut Context| self.work(budget.share(each), None, &mut || cx.poll());
            match Context::new(budget.clone(), self.isa, &mut |_| watch()).together(host, workers, &work) {
                // A worker that outgrew its share of the memory may still fit all of it.
                Err(error) if error.kind() == ErrorKind::Budget => self.ledger.lock().restart(),
                outcome => return outcome,
            }
        }
        self.work(budget.clone(), Some(host), watch)
    }

    /// Takes pieces until there are none, each with the threads of `host` if that is given. `poll` says whether to go
    /// on.
    fn work(&self, budget: Budget, host: Option<&dyn Host>, poll: &mut dyn FnMut() -> Result<()>) -> Result<()> {
        let slot = self.ledger.lock().enlist();
        let mut listener = |fraction| {
            self.ledger.lock().running[slot].fraction = fraction;
            poll()
        };
        let cx = &mut host.into_iter().fold(Context::new(budget, self.isa, &mut listener), Context::with_threads);
        let mut current: Option<(usize, Scramble, Box<dyn Worker>)> = None;
        loop {
            cx.reached(0.0);
            cx.poll()?;
            let Some(claim) = self.ledger.lock().claim(slot, self.parts, self.shard) else { return Ok(()) };
            // The tables of the previous part are freed before the next are made.
            current.take_if(|(part, ..)| *part != claim.part);
            let job = &self.parts[claim.part].job;
            let (_, scramble, worker) = match &mut current {
                Some(current) => current,
                None => current.insert((claim.part, Scramble::new(job.pieces()), job.worker(cx)?)),
            };
            let value = worker.run(scramble.piece(claim.position), cx)?;
            self.ledger.lock().settle(slot, claim, value)?;
        }
    }
}

/// The piece that a worker has in hand.
#[derive(Clone, Copy, Default)]
struct Running {
    nanos: f64,
    fraction: f64,
}

struct Ledger {
    subtotals: Vec<Subtotal>,
    /// Unfinished positions that no worker has in hand.
    abandoned: Vec<Claim>,
    /// The parts on offer. No earlier one has a position that is not started.
    offered: Range<usize>,
    running: Vec<Running>,
    pieces_left: u64,
    /// Nanoseconds, by the estimates.
    done: f64,
    total: f64,
    /// The highest fraction reported, since a piece that is started again must not move the bar back.
    reported: f64,
    /// The bytes of the sums.
    held: usize,
    charge: Charge,
}

impl Ledger {
    /// Takes the subtotals only if it succeeds.
    fn new(parts: &[Part], shard: Shard, subtotals: &mut Vec<Subtotal>, budget: &Budget) -> Result<Self> {
        let held = subtotals.iter().map(|subtotal| bytes(&subtotal.sum)).sum();
        let charge = budget.charge(held)?;
        let (mut pieces_left, mut done, mut total) = (0u64, 0.0, 0.0);
        for (part, subtotal) in subtotals.iter().enumerate() {
            let positions = shard.positions(part, parts[part].job.pieces());
            let (all, left) = (positions.end - positions.start, subtotal.left(positions.end));
            pieces_left = pieces_left.saturating_add(left);
            done += (all - left) as f64 * piece_nanos(parts, part);
            total += all as f64 * piece_nanos(parts, part);
        }
        let (subtotals, abandoned, running) = (core::mem::take(subtotals), Vec::new(), Vec::new());
        let mut ledger = Self {
            subtotals,
            abandoned,
            offered: 0..0,
            running,
            pieces_left,
            done,
            total,
            reported: 0.0,
            held,
            charge,
        };
        ledger.restart();
        Ok(ledger)
    }

    /// Puts every unfinished position back on offer. No worker may be running.
    fn restart(&mut self) {
        let subtotals = self.subtotals.iter().enumerate().rev();
        self.abandoned = subtotals
            .flat_map(|(part, subtotal)| subtotal.unfinished.iter().map(move |&position| Claim { part, position }))
            .collect();
        self.running.clear();
    }

    fn enlist(&mut self) -> usize {
        self.running.push(Running::default());
        self.running.len() - 1
    }

    fn claim(&mut self, slot: usize, parts: &[Part], shard: Shard) -> Option<Claim> {
        let claim = self.abandoned.pop_if(|claim| claim.part < self.offered.end).or_else(|| {
            loop {
                let part = self.offered.clone().next()?;
                let subtotal = &mut self.subtotals[part];
                if subtotal.next < shard.positions(part, parts[part].job.pieces()).end {
                    subtotal.unfinished.push(subtotal.next);
                    subtotal.next += 1;
                    return Some(Claim { part, position: subtotal.next - 1 });
                }
                self.offered.start += 1;
            }
        })?;
        self.running[slot] = Running { nanos: piece_nanos(parts, claim.part), fraction: 0.0 };
        Some(claim)
    }

    fn settle(&mut self, slot: usize, claim: Claim, value: Vec<BigInt>) -> Result<()> {
        let subtotal = &mut self.subtotals[claim.part];
        self.held -= bytes(&subtotal.sum);
        accumulate(&mut subtotal.sum, value);
        self.held += bytes(&subtotal.sum);
        subtotal.unfinished.retain(|&position| position != claim.position);
        self.pieces_left -= 1;
        self.done += core::mem::take(&mut self.running[slot]).nanos;
        self.charge.resize(self.held)
    }

    fn fraction(&mut self) -> f64 {
        let running: f64 = self.running.iter().map(|piece| piece.nanos * piece.fraction).sum();
        let fraction = if self.pieces_left == 0 { 1.0 } else { (self.done + running) / self.total };
        self.reported = self.reported.max(fraction.min(1.0));
        self.reported
    }
}

fn piece_nanos(parts: &[Part], part: usize) -> f64 {
    let job = &parts[part].job;
    job.estimate().nanos.max(1.0) / job.pieces() as f64
}

fn bytes(sum: &[BigInt]) -> usize {
    sum.iter().map(|value| size_of::<BigInt>() + value.bits().div_ceil(64) as usize * 8).sum()
}
