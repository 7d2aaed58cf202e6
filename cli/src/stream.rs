//! Answers every item of the input, in order and in constant memory.
//!
//! The first item gets all the threads, since most files hold one. The rest are spread over the threads in batches.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Condvar, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use permatch::{Error, ErrorKind, Host};
use permatch_host::System;

use crate::arguments::{Arguments, Subject};
use crate::failure::Failure;
use crate::input::{Item, Items};
use crate::task::Task;
use crate::{output, render, watch};

/// A batch should take about this long: far more than taking and printing it, and too little to be noticed.
const BATCH_TIME: Duration = Duration::from_millis(1);
const BATCH_ITEMS: usize = 512;
/// A batch takes no further item once it holds this much.
const BATCH_BYTES: usize = 256 << 10;
/// How many batches each thread may run ahead of a slow one.
const LEAD: u64 = 64;

pub fn answer_all(arguments: &Arguments) -> Result<(), Failure> {
    let (run, (file, subject)) = (&arguments.run, arguments.verb.input().expect("the verb reads a file"));
    let failed = |error| Failure::from(error).in_file(file);
    let (host, memory) = (run.host(), run.working_memory());
    let mut items = Items::open(arguments, file, subject, memory).map_err(failed)?;
    let mut first = Item::default();
    if !items.next(&mut first).map_err(failed)? {
        return Ok(());
    }
    if (run.shard.is_some() || run.checkpoint.is_some()) && items.next(&mut Item::default()).map_err(failed)? {
        let message = "--shard and --checkpoint take a file of one graph, and this holds more; split the file instead";
        return Err(failed(Error::new(ErrorKind::Input, message)));
    }

    let portion = arguments.portion(first.bytes(), 1);
    // Shards must not learn this machine's memory: their plan may depend only on what was typed.
    let left = Some(portion.of(memory)).filter(|_| run.memory.is_some() || run.shard.is_none());
    let mut out = Vec::new();
    let mut task = Task::new(arguments, host, watch::follow, left)?;
    task.answer(&first, subject, &mut out).map_err(|error| Failure::of(error, portion).in_file(file))?;
    let verification = task.verification();
    drop(task);
    output::write(&out)?;
    drop(out);
    if !items.next(&mut first).map_err(|error| after_results(failed(error)))? {
        return verification.map_or(Ok(()), |verification| output::reassure(&render::passed(&verification)));
    }

    let queue = Mutex::new(Queue { items, held: Some(first), tickets: 0, ended: false });
    let (threads, printer, printed) = (host.threads(), Mutex::default(), Condvar::new());
    let stream = Stream { arguments, file, subject, threads, memory, queue, printer, printed };
    thread::scope(|scope| {
        // Where the system grants fewer threads, the others do their share.
        (1..threads).map_while(|_| thread::Builder::new().spawn_scoped(scope, || stream.work()).ok()).for_each(drop);
        stream.work();
    });
    if run.verify {
        let results = stream.queue.into_inner().expect("a panic has ended the run").items.taken();
        output::reassure(&format!("verified: a second count agrees with each of {results} results; --json says how"))?;
    }
    Ok(())
}

/// The failure, once the results before it are out.
fn after_results(failure: Failure) -> Failure {
    output::flush().err().unwrap_or(failure)
}

struct Stream<'a> {
    arguments: &'a Arguments,
    file: &'a Path,
    subject: Subject,
    threads: usize,
    memory: usize,
    queue: Mutex<Queue>,
    printer: Mutex<Printer>,
    printed: Condvar,
}

struct Queue {
    items: Items,
    /// Read, and not yet in a batch.
    held: Option<Item>,
    /// The batches taken so far.
    tickets: u64,
    ended: bool,
}

#[derive(Default)]
struct Printer {
    /// The ticket to print next.
    next: u64,
    /// The results of later batches, each with the failure that cut it short.
    waiting: BTreeMap<u64, (Vec<u8>, Option<Failure>)>,
}

impl Queue {
    /// Refills up to `size` items, without waiting for input once it has one. Returns how many, and what stopped it.
    fn fill(&mut self, batch: &mut Vec<Item>, size: usize) -> (usize, Option<Failure>) {
        batch.resize_with(size, Item::default);
        let mut bytes = 0;
        for (filled, item) in batch.iter_mut().enumerate() {
            if filled > 0 && (bytes > BATCH_BYTES || !self.items.has_more_at_hand()) {
                return (filled, None);
            }
            if let Some(held) = self.held.take() {
                *item = held;
            } else if let end @ (Ok(false) | Err(_)) = self.items.next(item) {
                self.ended = true;
                return (filled, end.err().map(Failure::from));
            }
            bytes += item.bytes();
        }
        (size, None)
    }
}

impl Stream<'_> {
    /// Takes batches until there are none. A failure ends the process, because another thread may be waiting for input.
    fn work(&self) {
        let portion = self.arguments.portion(0, self.threads);
        let task = Task::new(self.arguments, System::new(1), |_| watch::check(), Some(portion.of(self.memory)));
        let mut task = task.unwrap_or_else(|error| Failure::from(error).exit());
        let (mut batch, mut size) = (Vec::new(), 1);
        loop {
            let mut queue = self.queue.lock().expect("a panic has ended the run");
            if queue.ended {
                return;
            }
            let (ticket, (filled, unread)) = (queue.tickets, queue.fill(&mut batch, size));
            queue.tickets += 1;
            drop(queue);

            let (started, mut out) = (Instant::now(), Vec::new());
            let answer = |item: &Item| {
                task.answer(item, self.subject, &mut out)
                    .map_err(|error| Failure::of(error.at_line(item.line), portion))
            };
            let failure = batch[..filled].iter().try_for_each(answer).err().or(unread);
            size = if started.elapsed() < BATCH_TIME { (2 * size).min(BATCH_ITEMS) } else { size.div_ceil(2) };
            self.print(ticket, out, failure).unwrap_or_else(|failure| failure.exit());
        }
    }

    fn print(&self, ticket: u64, out: Vec<u8>, failure: Option<Failure>) -> Result<(), Failure> {
        let mut guard = self.printer.lock().expect("a panic has ended the run");
        let printer = &mut *guard;
        printer.waiting.insert(ticket, (out, failure));
        while let Some((out, failure)) = printer.waiting.remove(&printer.next) {
            output::write(&out)?;
            if let Some(failure) = failure {
                return Err(after_results(failure.in_file(self.file)));
            }
            printer.next += 1;
        }
        self.printed.notify_all();
        drop(self.printed.wait_while(guard, |printer| ticket >= printer.next + LEAD * self.threads as u64));
        Ok(())
    }
}
