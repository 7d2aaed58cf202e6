//! The method of Izumi and Wadayama: the weights of all cuts, and from them the number of perfect matchings.
//!
//! For a vertex cover C, the cuts have the weight enumerator
//!
//! ```text
//! 2^-components * sum over S in C of x^(weight cut inside C) * product over v outside C of (x^a + x^b),
//! ```
//!
//! where v has weight a into S and b into the rest of C. [`plan_basic`] visits every S. [`plan`] splits C so that many
//! are summed at once (see [`split`]). For matchings, the graph is first made odd, and one entry of the MacWilliams
//! transform finishes the count.

mod cost;
mod cover;
mod expand;
mod factors;
mod job;
mod search;
mod side;
mod signature;
mod skeleton;
mod split;
#[cfg(test)]
mod tests;
mod totals;
mod worker;

use alloc::boxed::Box;
use alloc::sync::Arc;

use self::cost::{Cost, MAX_ROOM, Model, power};
use self::factors::MAX_VARIABLES;
use self::job::{Choice, CutJob, MAX_PIECE_BITS, Sum, VERSION};
use self::skeleton::{MAX_EDGES, Skeleton};
use self::split::Split;
use super::{Demand, Goal, Job, Offer, Problem};
use crate::context::Context;
use crate::graph::Adjacency;
use crate::memory::Table;
use crate::{Error, ErrorKind, Result};

/// Pieces are halved down to this, as long as that adds at most a tenth to the work.
const PIECE_NANOS: f64 = 2e7;

/// With at most this many vertices outside the cover, doing without them may be faster.
const FEW_VERTICES: usize = 8;
/// With a smaller cover than this, comparing covers takes longer than the work.
const MANY_VARIABLES: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Variant {
    Basic,
    Classes,
}

/// The class split.
pub(crate) fn plan(problem: &Arc<Problem>, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    offer(Variant::Classes, problem, demand, cx)
}

/// The 2^n method.
pub(crate) fn plan_basic(problem: &Arc<Problem>, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    offer(Variant::Basic, problem, demand, cx)
}

pub(crate) fn restore(
    problem: &Arc<Problem>,
    split: &[i64],
    demand: &Demand,
    cx: &mut Context,
) -> Result<Box<dyn Job>> {
    let refusal = || error!(Input, "the stored plan is not one of the cut-space method for this graph");
    let &[VERSION, piece_bits, room, ref rest @ ..] = split else { return Err(refusal()) };
    let (cover, roles) = rest.split_at(rest.len() / 2);
    if !applies(problem.goal) || problem.graph.edges().len() > MAX_EDGES {
        return Err(refusal());
    }
    let skeleton = Arc::new(Skeleton::new(problem, cx)?.map_err(|_| refusal())?);
    let vertices = 0..skeleton.graph.vertex_count() as i64;
    let is_set = cover.is_sorted_by(|a, b| a < b) && cover.iter().all(|vertex| vertices.contains(vertex));
    if !is_set || cover.len() != roles.len() || cover.len() > MAX_VARIABLES {
        return Err(refusal());
    }
    let cover = Table::collect(cover.iter().map(|&vertex| vertex as u32), &cx.budget)?;
    let sum = Sum::new(&skeleton, &Adjacency::new(&skeleton.graph, &cx.budget)?, &cover, &cx.budget)?;
    let choice = sum.and_then(|sum| Choice::stored(sum, piece_bits, room, roles, demand.level)).ok_or_else(refusal)?;
    Ok(Box::new(CutJob::new(choice, &cx.budget)?))
}

fn applies(goal: Goal) -> bool {
    matches!(goal, Goal::Cuts | Goal::Matchings)
}

fn offer(variant: Variant, problem: &Problem, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    if !applies(problem.goal) {
        return Ok(Offer::Declined(
            "it computes only cuts, cycles, and perfect matchings of graphs and square matrices",
        ));
    }
    let out_of_reach =
        |nanos, reason| if nanos > demand.rival { Offer::TooSlow(nanos) } else { Offer::Declined(reason) };
    // Planning is linear in the edges, and the work on the polynomials is at least quadratic.
    let edges = problem.graph.edges().len() as f64;
    let least = 2000.0 + 200.0 * edges + edges * edges / 16.0;
    if least > demand.rival || edges > MAX_EDGES as f64 {
        return Ok(out_of_reach(least, "it takes at most 2^20 edges"));
    }
    let skeleton = match Skeleton::new(problem, cx)? {
        Ok(skeleton) => Arc::new(skeleton),
        Err(answer) => return Ok(answer),
    };
    let adjacency = Adjacency::new(&skeleton.graph, &cx.budget)?;
    // The class split saves about a quarter of the exponent, and never more than half.
    let exponent = if variant == Variant::Basic { 1.0 } else { 0.75 };
    let rough = |variables: usize| libm::exp2((exponent * variables as f64).min(1000.0));
    let effort = |variables| demand.stake(rough(variables)) / 256.0;
    let cover = cover::small_cover(&skeleton.graph, &adjacency, effort, cx)?;
    if cover.len() > MAX_VARIABLES {
        return Ok(out_of_reach(rough(cover.len()), "over 64 vertices lie outside the largest independent set found"));
    }
    if power(cover.len() as i64 / 2 - 4) > demand.rival {
        return Ok(Offer::TooSlow(rough(cover.len())));
    }

    let cover = if variant == Variant::Classes { best_cover(&skeleton, &adjacency, cover, demand, cx)? } else { cover };
    let best = choose(variant, &skeleton, &adjacency, &cover, demand, cx)?;
    let bytes = best.model().base_bytes();
    Ok(if best.cost.nanos > demand.rival {
        Offer::TooSlow(best.cost.nanos)
    } else if bytes > demand.memory as f64 {
        Offer::TooLarge(bytes)
    } else {
        Offer::Job(Box::new(CutJob::new(best, &cx.budget)?))
    })
}

/// A cover, or the same with a few more vertices, whichever looks cheaper after a short search.
///
/// A hub outside the cover makes every variable a neighbour of U, while inside it can be sliced. And in a dense graph
/// the few vertices outside may multiply the signatures by more than they divide the subsets.
fn best_cover(
    skeleton: &Arc<Skeleton>,
    adjacency: &Adjacency,
    cover: Table<u32>,
    demand: &Demand,
    cx: &mut Context,
) -> Result<Table<u32>> {
    let outside = (0..adjacency.vertex_count() as u32).filter(|vertex| cover.binary_search(vertex).is_err());
    let is_hub = |&vertex: &u32| adjacency.degree(vertex as usize) > 4 + cover.len() / 4;
    let few = if outside.clone().count() <= FEW_VERTICES { outside.clone().count() } else { 0 };
    let mut larger = Table::collect(outside.filter(|vertex| few > 0 || is_hub(vertex)), &cx.budget)?;
    if !(1..=few.max(2)).contains(&larger.len())
        || !(MANY_VARIABLES..=MAX_VARIABLES - larger.len()).contains(&cover.len())
    {
        return Ok(cover);
    }
    larger.extend(cover.iter().copied())?;
    larger.sort_unstable();
    let mut brief = Demand { planners: demand.planners.saturating_mul(4), ..*demand };
    let with = choose(Variant::Classes, skeleton, adjacency, &larger, &brief, cx)?.cost.nanos;
    brief.rival = brief.rival.min(with);
    let without = choose(Variant::Classes, skeleton, adjacency, &cover, &brief, cx)?.cost.nanos;
    Ok(if with < without { larger } else { cover })
}

/// The best plan on one cover.
fn choose(
    variant: Variant,
    skeleton: &Arc<Skeleton>,
    adjacency: &Adjacency,
    cover: &[u32],
    demand: &Demand,
    cx: &mut Context,
) -> Result<Choice> {
    let sum = Sum::new(skeleton, adjacency, cover, &cx.budget)?;
    let sum = sum.ok_or(Error::new(ErrorKind::Internal, "the vertex cover misses an edge"))?;
    let spare = demand.memory.saturating_sub(sum.model(0, demand.level).base_bytes() as usize);
    let room = spare.min(MAX_ROOM).checked_ilog2().map_or(0, |bits| 1 << bits);
    let model = sum.model(room, demand.level);
    let mut best = in_pieces(&model, Split::basic(&sum.factors), demand, cx)?;
    if variant == Variant::Classes {
        let found = search::best_split(&model, demand, cx)?;
        for split in [search::paper_split(&sum.factors), found].into_iter().filter(|split| split.u != 0) {
            best =
                core::cmp::min_by(best, in_pieces(&model, split, demand, cx)?, |a, b| a.2.nanos.total_cmp(&b.2.nanos));
        }
    }
    let (split, piece_bits, cost) = best;
    Ok(Choice { sum, split, piece_bits, room, level: demand.level, cost })
}

/// Pins a split and slices it into pieces. Returns it with the logarithm of their number, and its cost.
fn in_pieces(model: &Model, split: Split, demand: &Demand, cx: &mut Context) -> Result<(Split, u32, Cost)> {
    let most = model.subset_bits().min(MAX_PIECE_BITS);
    let sliced = |split: Split, bits| {
        let split = split.slice(bits, model.factors);
        (split, bits, model.best(split, bits))
    };
    let mut best = sliced(split.pin(model.factors), (64 - demand.pieces.saturating_sub(1).leading_zeros()).min(most));
    let mut least = best.2.nanos;
    while best.1 < most && best.2.nanos > PIECE_NANOS * power(best.1.into()) {
        cx.tick(1000 + 10 * model.factors.list.len() as u64)?;
        let next = sliced(best.0, best.1 + 1);
        least = least.min(next.2.nanos);
        if next.2.nanos > 1.1 * least {
            break;
        }
        best = next;
    }
    Ok(best)
}
