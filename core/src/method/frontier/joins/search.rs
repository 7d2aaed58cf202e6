//! The search for a cheap tree: eliminations to start from, and rotations.

use fastrand::Rng;

use super::job::Multiplier;
use super::layout::Layout;
use super::planner::Draft;
use super::rotations::{Judge, Rotations};
use super::tree::Tree;
use crate::Result;
use crate::context::Context;
use crate::costs::frontier as costs;
use crate::memory::Table;
use crate::method::Demand;
use crate::method::frontier::effort::Effort;
use crate::method::frontier::network::{Network, Route};
use crate::method::frontier::order::{Elimination, Fill, Profile};
use crate::method::frontier::restriction::Restriction;

const FILL: Fill = Fill { degree: 56, growth: 64 };
/// What one round holds at most, for each edge: the links of an elimination, or a layout and its rotations.
const ROUND_BYTES: usize = 2500;
/// The nanoseconds of making a tree and weighing it, for each edge.
const PASS: f64 = 2000.0;
/// The first tree gets so many times that for its rotations, and both together may take this share of the best job.
const FIRST_LENGTH: f64 = 1.0;
const FIRST_SHARE: f64 = 0.03;
/// The planes that are taken to share a pass.
const PLANES: f64 = 4.0;
/// The share of the memory that one table may take.
const TABLE_SHARE: f64 = 0.25;
/// The search is not expected to take the logarithm of the nanoseconds below these shares: in the first two rounds,
/// and later.
const HOPE: [f64; 2] = [0.92, 0.97];
/// Rounds of annealing, taken in turn on every thread and growing longer, each with its first temperature.
const ROUNDS: [(Start, f64); 4] = [(Start::Best, 0.3), (Start::Order, 0.3), (Start::Degree, 0.6), (Start::Best, 0.15)];
const GROWTH: f64 = 1.4;
/// Trees differ more than orders do from round to round, so one that leads repays a search that is longer by this
/// factor. But one that trails an annealed order seldom catches up.
const PROMISE: f64 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Best,
    /// Least degree, with random ties.
    Degree,
    /// The best order of the sweep, which rotations then let branch.
    Order,
}

pub(in super::super) struct Search<'a> {
    net: &'a Network,
    judge: Judge,
    multiplier: Multiplier,
    channels: u64,
    best: Tree,
    /// For each plane.
    cost: f64,
    pub effort: Effort,
}

impl<'a> Search<'a> {
    /// Makes a first tree, unless that would take too long beside a job of `nanos`, or the graph is far from one.
    pub(in super::super) fn new(
        net: &'a Network,
        profile: &Profile,
        nanos: f64,
        demand: &Demand,
        cx: &mut Context,
    ) -> Result<Option<Self>> {
        let (edges, memory) = (net.edges().len(), demand.pooled().memory);
        let (pass, mut effort) = (PASS * edges as f64, Effort::new(demand));
        (effort.spent, effort.promise) = ((1.0 + FIRST_LENGTH) * pass, PROMISE);
        if edges == 0
            || effort.spent > FIRST_SHARE * nanos.min(demand.rival)
            || edges.saturating_mul(ROUND_BYTES) > memory
        {
            return Ok(None);
        }
        let bound = net.bound(cx)?;
        let allowed = Multiplier::ALL.into_iter().filter(|multiplier| !demand.barred.meets(multiplier.name()));
        let ways = allowed.filter_map(|multiplier| {
            let (channels, model) = (multiplier.channels(net, bound)?, multiplier.model(net, demand.level));
            let planes = channels.div_ceil(model.lanes as u64) as f64;
            Some((planes * model.leaf().plane, multiplier, channels, model, planes))
        });
        let Some((_, multiplier, channels, model, planes)) = ways.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Ok(None);
        };
        let judge = Judge { planes: planes.min(PLANES), room: TABLE_SHARE * memory as f64 / model.plane_bytes, model };
        let Some(elimination) = Elimination::by_degree(profile, FILL, None, cx)? else { return Ok(None) };
        let (tree, cooling) = (Tree::of(net, &elimination, cx)?, (ROUNDS[3].1, FIRST_LENGTH * pass));
        let first = annealed(net, &judge, &tree, cooling, &mut effort.rng, cx)?;
        Ok(first.map(|(best, cost)| Self { net, judge, multiplier, channels, best, cost, effort }))
    }

    /// A rough estimate for the best tree.
    pub(in super::super) fn nanos(&self) -> f64 {
        let planes = self.channels.div_ceil(self.judge.model.lanes as u64) as f64;
        planes * self.cost
            + self.channels as f64 * (costs::CHANNEL.get() + costs::INTERPOLATION.get() * self.net.terms() as f64)
    }

    /// `order` is the best that the sweep has.
    pub(in super::super) fn improve(
        &mut self,
        profile: &Profile,
        order: Option<&[u32]>,
        cx: &mut Context,
    ) -> Result<()> {
        let (net, pass) = (self.net, PASS * self.net.edges().len() as f64);
        let mut length = 4.0 * pass;
        for (round, &(start, heat)) in ROUNDS.iter().cycle().enumerate() {
            cx.found(self.nanos());
            let width = self.effort.width(net.edges().len() * ROUND_BYTES, length);
            let left = self.effort.left(self.nanos()) / width as f64 - pass;
            if left < pass || !self.effort.has_hope(self.nanos(), HOPE[usize::from(round >= 2)]) {
                break;
            }
            // What is left at the end goes to the best tree.
            let (start, heat) = if left < length { ROUNDS[3] } else { (start, heat) };
            let (cooling, judge, best) = ((heat, length.min(left)), &self.judge, &self.best);
            let attempt = |rng: &mut Rng, cx: &mut Context| {
                let elimination = match (start, order) {
                    (Start::Best, _) => return annealed(net, judge, best, cooling, rng, cx),
                    (Start::Order, Some(order)) => {
                        Some(Elimination::along(profile, Table::collect(order.iter().copied(), &cx.budget)?, cx)?)
                    }
                    _ => Elimination::by_degree(profile, FILL, Some(rng), cx)?,
                };
                let Some(elimination) = elimination else { return Ok(None) };
                annealed(net, judge, &Tree::of(net, &elimination, cx)?, cooling, rng, cx)
            };
            for (tree, cost) in self.effort.attempts((width, cooling.1 + pass), &attempt, cx)?.flatten() {
                if cost < self.cost {
                    (self.best, self.cost) = (tree, cost);
                }
            }
            length *= GROWTH;
        }
        Ok(())
    }

    pub(in super::super) fn draft(&self, demand: &Demand, cx: &mut Context) -> Result<Draft> {
        let copy = |words: &[u32]| Table::collect(words.iter().copied(), &cx.budget);
        let (sequence, joins) = (copy(&self.best.route.sequence)?, copy(&self.best.joins)?);
        let tree = Tree { route: Route::along(self.net, sequence, cx)?, joins };
        Draft::new(self.net, tree, (self.multiplier, self.channels), demand, cx)
    }
}

/// The tree after cooling from a temperature for so many nanoseconds, and its cost. `None` if it is too wide.
fn annealed(
    net: &Network,
    judge: &Judge,
    tree: &Tree,
    (heat, nanos): (f64, f64),
    rng: &mut Rng,
    cx: &mut Context,
) -> Result<Option<(Tree, f64)>> {
    let (mut restriction, mut layout) = (Restriction::new(&cx.budget), Layout::new(&cx.budget));
    restriction.lift(net, cx)?;
    layout.build((net, tree, &judge.model), &restriction, cx)?;
    let Some(mut rotations) = Rotations::new(net, judge, (tree, &layout), cx)? else { return Ok(None) };
    drop(layout);
    rotations.anneal(heat, nanos, rng, cx)?;
    let cost = rotations.cost();
    Ok(Some((rotations.into_tree(cx)?, cost)))
}
