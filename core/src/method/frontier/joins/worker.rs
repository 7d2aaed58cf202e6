//! Computes pieces. One whose tables do not fit in memory is sliced again, and the parts are added up.

use alloc::vec::Vec;
use core::ops::Range;

use num_bigint::BigInt;

use super::job::{Joins, Multiplier};
use super::join::Joiner;
use super::layout::{Layout, Node};
use super::lookup::Patterns;
use super::model::Model;
use crate::Result;
use crate::arith::{Integer, Interpolant};
use crate::context::Context;
use crate::kernel::join::{Planes, in_lanes, in_words};
use crate::memory::{Budget, Table, line_start, per_line};
use crate::method::frontier::invariant::power_of_two;
use crate::method::frontier::restriction::{Choice, MAX_DEPTH, Restriction, advance, choices};
use crate::method::frontier::room::with_room;
use crate::method::{Goal, Worker};

pub(super) struct Climber<'a> {
    job: &'a Joins,
    model: Model,
    /// Those of the piece, and then those that memory has forced.
    choices: Table<Choice>,
    restriction: Restriction,
    layout: Layout,
    joiner: Joiner,
    tables: Table<i32>,
}

impl<'a> Climber<'a> {
    pub(super) fn new(job: &'a Joins, cx: &Context) -> Self {
        let budget = &cx.budget;
        Self {
            job,
            model: job.multiplier.model(&job.net, cx.isa.level()),
            choices: Table::new(budget),
            restriction: Restriction::new(budget),
            layout: Layout::new(budget),
            joiner: Joiner::new(budget),
            tables: Table::new(budget),
        }
    }

    fn release(&mut self, budget: &Budget) {
        (self.tables, self.joiner) = (Table::new(budget), Joiner::new(budget));
    }

    /// Adds the terms under the present choices, unless their tables do not fit.
    fn attempt(
        &mut self,
        sum: &mut Interpolant,
        range: Range<u64>,
        [from, to]: [f64; 2],
        cx: &mut Context,
    ) -> Result<bool> {
        let (job, model) = (self.job, &self.model);
        if !self.restriction.make(&job.net, &job.tree.route, &self.choices, cx)?
            || !self.layout.build((&job.net, &job.tree, model), &self.restriction, cx)?
        {
            return Ok(true);
        }
        let held = cx.budget.available() + size_of::<i32>() * self.tables.capacity();
        let (tools, plane) = (self.layout.tool_bytes(), self.layout.peak * model.plane_bytes);
        if self.layout.is_too_wide() || plane + tools > held as f64 {
            return Ok(false);
        }
        // More threads take only memory that is to spare, and half of it at most.
        let spare = (held as f64 - plane).min(cx.budget.available() as f64) - tools;
        self.joiner.threads = cx.threads_for(f64::INFINITY).min(1 + (spare / 2.0 / tools) as usize);
        let room = held as f64 - tools * self.joiner.threads as f64;
        self.layout.arrange(cx)?;
        let count = range.end - range.start;
        let each = model.lanes * self.layout.passes(model, count.div_ceil(model.lanes as u64), room / 2.0).0;
        for first in range.clone().step_by(each) {
            let end = range.end.min(first + each as u64);
            let channels = Table::collect((first..end).map(|channel| job.channels.get(channel)), &cx.budget)?;
            let planes =
                if job.multiplier == Multiplier::Lanes { in_lanes(&channels, cx) } else { in_words(&channels, cx) }?;
            let progress = [first, end].map(|done| from + (to - from) * (done - range.start) as f64 / count as f64);
            let root = self.pass(&*planes, progress, cx)?;
            for (index, (modulus, _)) in channels.iter().enumerate() {
                sum.add(first + index as u64, core::iter::once(modulus.residue(planes.value(root, index))), cx)?;
            }
        }
        Ok(true)
    }

    /// Computes every table, and returns the one entry of the last.
    fn pass(&mut self, planes: &dyn Planes, [from, to]: [f64; 2], cx: &mut Context) -> Result<&[i32]> {
        let (layout, digits) = (&self.layout, planes.digits());
        let len = digits * (layout.peak as usize).max(1);
        let tables = self.tables.large_scratch(len + per_line::<i32>(), 0, cx)?;
        let skipped = line_start(tables);
        let tables = &mut tables[skipped..][..len];
        if layout.nodes.is_empty() {
            tables.fill(0);
            planes.add_monomial(tables, Integer::Short(1), 0);
        }
        let patterns = |node: &Node| Patterns { vertices: &layout.open[node.open.clone()], class: node.class };
        let len = |node: &Node| node.size.entries as usize * digits;
        let nanos = |node: &Node| node.work.nanos(4.0 * digits as f64 / self.model.plane_bytes);
        let pace = (to - from) / layout.nodes.iter().map(nanos).sum::<f64>();
        // Stack 0 is below the first bound, and stack 1 from the second on.
        let (mut bounds, mut reached) = ([0, tables.len()], from);
        for node in layout.nodes.iter() {
            let (low, high) = tables.split_at_mut(bounds[0]);
            let (free, high) = high.split_at_mut(bounds[1] - bounds[0]);
            let spare = free.len() - len(node);
            let out = if node.stack == 0 { &mut free[..len(node)] } else { &mut free[spare..] };
            let progress = [reached, to.min(reached + pace * nanos(node))];
            let mut freed = 0;
            if let Some(sides) = node.sides {
                // The later side is on top.
                let sides = [0, 1].map(|side| {
                    let [this, other] = [sides[side], sides[1 - side]].map(|index| &layout.nodes[index as usize]);
                    let above = if sides[side] < sides[1 - side] { len(other) } else { 0 };
                    freed += len(this);
                    let table = if this.stack == 0 { &low[low.len() - above - len(this)..] } else { &high[above..] };
                    (patterns(this), &table[..len(this)])
                });
                self.joiner.run((&self.job.net, planes), sides, (patterns(node), out), (nanos(node), progress), cx)?;
            } else {
                leaf((self.job, layout, &self.restriction), node, planes, out);
                cx.tick(nanos(node) as u64 + self.job.weight(node.times.start).nanos() * digits as u64 / 8)?;
            }
            bounds = match node.stack {
                0 => [bounds[0] + len(node), bounds[1] + freed],
                _ => [bounds[0] - freed, bounds[1] - len(node)],
            };
            reached = progress[1];
        }
        Ok(&tables[..digits])
    }
}

/// The table of one edge. A vertex that may stay unmatched can be covered by nothing, along with its first edge. So in
/// a join every vertex that closes is covered.
fn leaf(
    (job, layout, restriction): (&Joins, &Layout, &Restriction),
    node: &Node,
    planes: &dyn Planes,
    out: &mut [i32],
) {
    let (net, time, open) = (&job.net, node.times.start, &layout.open[node.open.clone()]);
    let index = job.tree.route.sequence[time as usize] as usize;
    let edge = net.edges()[index];
    out.fill(0);
    for case in 0..4 {
        let ends = [(edge.u, case & 1 == 1), (edge.v, case & 2 == 2)];
        let role = |vertex: u32| restriction.roles[vertex as usize];
        let mut add = |weight, power| {
            let bits = ends.iter().rev().filter(|(vertex, _)| open.contains(vertex));
            let pattern =
                bits.fold(0, |all, &(vertex, bit)| all << 1 | u64::from(bit != net.is_inverted(vertex as usize)));
            let entry = net.invariant.rank((1 << open.len()) - 1, pattern);
            planes.add_monomial(
                &mut out[entry * planes.digits()..][..planes.digits()],
                net.problem.integer(weight),
                power,
            );
        };
        if net.is_cuts() {
            if ends.iter().all(|&(vertex, colour)| role(vertex).colour.is_none_or(|fixed| fixed == colour)) {
                add(1, net.cut_shifts(index)[case]);
            }
            continue;
        }
        let may_skip = |vertex: u32| !role(vertex).required && layout.lives[vertex as usize][0] == time;
        if ends.iter().all(|&(vertex, covered)| if covered { may_skip(vertex) } else { open.contains(&vertex) }) {
            add(1, 0);
        }
        if case == 3 {
            add(edge.weight, (net.problem.goal == Goal::MatchingSizes).into());
        }
    }
}

impl Worker for Climber<'_> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        let (job, fixed) = (self.job, self.job.slices.len());
        self.choices.clear();
        self.choices.extend(choices(&job.slices, piece))?;
        let (range, mut from) = (job.channels_of(piece >> fixed), 0.0);
        let start = |cx: &mut Context| Interpolant::new(&job.channels, &range, job.net.terms(), cx);
        let mut sum = with_room(|budget| self.release(budget), cx, start)?;
        loop {
            let depth = self.choices.len() - fixed;
            let to = from + 1.0 / power_of_two(depth as u32);
            if !self.attempt(&mut sum, range.clone(), [from, to], cx)? {
                let slice = self.layout.best_slice(cx)?.filter(|_| depth < MAX_DEPTH);
                let slice = slice.ok_or_else(|| cx.budget.exceeded(self.layout.least_bytes(&self.model)))?;
                self.choices.push((slice, false))?;
            } else if advance(&mut self.choices, fixed) {
                from = to;
            } else {
                break;
            }
        }
        let terms = with_room(|budget| self.release(budget), cx, |cx| sum.lift(cx))?;
        job.net.spread(terms, &mut |budget| self.release(budget), cx)
    }
}
