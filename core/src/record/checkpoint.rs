//! A checkpoint holds the plan beside the subtotals, so that resuming never asks the planner, which may have changed.

use alloc::vec::Vec;
use core::fmt::Display;

use super::text::{Hex, Reader, Values, Writer, malformed};
use super::{Fingerprint, Identity};
use crate::context::Context;
use crate::method::{Demand, Goal, Problem};
use crate::plan::{Part, Plan, Reductions};
use crate::run::{Saver, Shard, Subtotal};
use crate::{Error, ErrorKind, Graph, Remedy, Result, Setting, Store};

const KIND: &str = "checkpoint";

impl Writer {
    fn plan(&mut self, plan: &Plan) {
        self.conclusion(&plan.conclusion);
        for Part { method, problem, job, finish } in &plan.parts {
            self.line("part", [&method.name() as &dyn Display, &job.pieces(), &problem.modulus.unwrap_or(0)]);
            match problem.goal {
                Goal::Matchings => self.line("goal", ["matchings"]),
                Goal::Injections { rows } => self.line("goal injections", [rows]),
                Goal::MatchingSizes => self.line("goal", ["matching-sizes"]),
                Goal::Cuts => self.line("goal", ["cuts"]),
                Goal::Codewords { rows } => self.line("goal codewords", [rows]),
            }
            self.line("vertices", [problem.graph.vertex_count()]);
            self.line(
                "edges",
                problem.graph.edges().iter().flat_map(|edge| [edge.u.into(), edge.v.into(), edge.weight]),
            );
            self.line("split", job.split());
            self.steps(finish);
        }
    }
}

impl Fingerprint {
    pub(crate) fn of_plan(plan: &Plan) -> Self {
        let mut writer = Writer::default();
        writer.plan(plan);
        Self::of_text(&writer.text)
    }
}

/// Saves the subtotals of one run to a store.
pub(crate) struct Checkpointer<'a> {
    store: &'a mut dyn Store,
    /// The lines that never change.
    head: Writer,
}

impl<'a> Checkpointer<'a> {
    pub(crate) fn new(store: &'a mut dyn Store, identity: &Identity, plan: &Plan) -> Self {
        let mut head = Writer::open(KIND, super::version(plan));
        head.identity(identity);
        head.plan(plan);
        Self { store, head }
    }

    /// The bytes held while saving.
    pub(crate) fn bytes(&self) -> usize {
        2 * self.head.text.capacity()
    }
}

impl Saver for Checkpointer<'_> {
    fn is_due(&mut self) -> bool {
        self.store.is_due()
    }

    fn save(&mut self, subtotals: &[Subtotal]) -> Result<()> {
        let mut writer = self.head.clone();
        for Subtotal { next, unfinished, sum } in subtotals {
            writer.line("next", [next]);
            writer.line("unfinished", unfinished);
            writer.line("sum", sum.iter().map(Hex));
        }
        self.store.save(writer.close().as_bytes())
    }
}

/// The run that a checkpoint holds, if it is a run of this input and shard.
pub(crate) fn restore(
    checkpoint: &[u8],
    input: Fingerprint,
    shard: Option<Shard>,
    demand: &Demand,
    cx: &mut Context,
) -> Result<(Identity, Plan, Vec<Subtotal>)> {
    let read = |cx: &mut Context| {
        let [mut reader] = Reader::open_all(KIND, checkpoint)?.try_into().map_err(|_| malformed())?;
        let mut identity = reader.identity()?;
        if identity.input != input {
            return Err(
                error!(Input, "it belongs to another input, verb, {} or {}"; Setting::Method, Setting::Modulus),
            );
        }
        match identity.shard {
            stored if stored == shard => {}
            Some(Shard { index, count }) => return Err(error!(Input, "it belongs to {}"; Remedy::Shard(index, count))),
            None => return Err(error!(Input, "it belongs to a run without {}"; Remedy::Unset(Setting::Shard))),
        }
        let conclusion = reader.conclusion()?;
        let mut parts = Vec::new();
        while let Some(line) = reader.optional("part") {
            parts.push(read_part(line, &mut reader, demand, cx)?);
        }
        let subtotals = parts.iter().enumerate().map(|(index, Part { job, .. })| {
            let positions = shard.unwrap_or(Shard::WHOLE).positions(index, job.pieces());
            let (first, subtotal) = (positions.start, read_subtotal(&mut reader, positions)?);
            Ok(if job.doubts_stored_sum() { Subtotal::starting_at(first) } else { subtotal })
        });
        let subtotals = subtotals.collect::<Result<_>>()?;
        reader.line("checksum")?;
        let plan = Plan { conclusion, parts, reductions: Reductions::default(), jobless: Vec::new() };
        if plan.parts.iter().any(|part| part.job.doubts_stored_sum()) {
            // So that this shard does not merge with those whose sums are in doubt.
            identity.plan = Fingerprint::of_plan(&plan);
        }
        Ok((identity, plan, subtotals))
    };
    let _charge = cx.budget.charge(checkpoint.len().saturating_mul(5))?;
    read(cx).map_err(|error: Error| match error.kind() {
        ErrorKind::Input | ErrorKind::Unsupported => {
            error!(Input, "the checkpoint is refused and left as it is: {}; name another to start afresh"; error)
                .offering(Remedy::Change(Setting::Checkpoint))
        }
        _ => error,
    })
}

fn read_part(mut line: Values, reader: &mut Reader, demand: &Demand, cx: &mut Context) -> Result<Part> {
    let (method, pieces, modulus): (crate::Method, u64, u64) = (line.value()?, line.value()?, line.value()?);
    let mut line = reader.line("goal")?;
    let goal = match line.word()? {
        "matchings" => Goal::Matchings,
        "injections" => Goal::Injections { rows: line.value()? },
        "matching-sizes" => Goal::MatchingSizes,
        "cuts" => Goal::Cuts,
        "codewords" => Goal::Codewords { rows: line.value()? },
        _ => return Err(malformed()),
    };
    let mut graph = Graph::new(reader.line("vertices")?.value()?)?;
    let mut line = reader.line("edges")?;
    while !line.is_empty() {
        cx.tick(100)?;
        graph.add_edge(line.value()?, line.value()?, line.value()?)?;
    }
    if modulus > 1 << 63 || !goal.admits(&graph) {
        return Err(malformed());
    }
    let problem = Problem::new(goal, graph, Some(modulus).filter(|&modulus| modulus > 0), &cx.budget)?;
    let job = method.restore(&problem, &reader.line("split")?.rest(Values::value)?, demand, cx)?;
    if job.pieces() != pieces {
        return Err(malformed());
    }
    Ok(Part { method, problem, job, finish: reader.steps()? })
}

fn read_subtotal(reader: &mut Reader, positions: core::ops::Range<u64>) -> Result<Subtotal> {
    let next = reader.line("next")?.value()?;
    let mut unfinished: Vec<u64> = reader.line("unfinished")?.rest(Values::value)?;
    unfinished.sort_unstable();
    let started = positions.start..next;
    if !(positions.start..=positions.end).contains(&next)
        || !unfinished.iter().all(|position| started.contains(position))
        || !unfinished.is_sorted_by(|a, b| a < b)
    {
        return Err(malformed());
    }
    Ok(Subtotal { next, unfinished, sum: reader.line("sum")?.rest(Values::hex)? })
}
