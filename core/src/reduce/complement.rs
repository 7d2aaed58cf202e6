//! A graph in which most pairs have one weight w, as the full graph of weight w plus a sparse rest R.
//!
//! Expanding each product gives the sum over k of r_k(R) times the ways to complete k edges in the full graph, where
//! r_k counts the matchings of k edges. With n rows and c columns those ways are w^(n-k) * (c-k)! / (c-n)!, and on 2n
//! vertices they are w^(n-k) * (2n-2k-1)!!.

use super::PAIR_NANOS;
use crate::context::Context;
use crate::graph::Components;
use crate::memory::Table;
use crate::method::{Goal, Problem, Step};
use crate::{Edge, RationalGraph, Result};

/// The rest R, and the step that turns its matchings of each size into the problem's result. `None` if no weight
/// fills half of the pairs, or a difference would make the problem wide.
pub(crate) fn complement(problem: &Problem, cx: &mut Context) -> Result<Option<(RationalGraph, Step)>> {
    let (vertices, edges) = (problem.graph.vertex_count(), problem.graph.edges());
    // The sides, if only pairs across them count.
    let (side, pairs) = match problem.goal {
        Goal::Injections { rows } => {
            (Some(Table::collect((0..vertices).map(|v| v >= rows as usize), &cx.budget)?), rows)
        }
        Goal::Matchings if vertices % 2 == 0 => {
            let components = Components::new(&problem.graph, &cx.budget)?;
            let balanced = 2 * components.side.iter().filter(|&&side| side).count() == vertices;
            ((components.is_bipartite() && balanced).then_some(components.side), vertices as u32 / 2)
        }
        _ => return Ok(None),
    };
    let (first, stride) = if side.is_some() { (vertices as u32 - pairs, 1) } else { (vertices as u32 - 1, 2) };
    let full = pairs as u64 * first as u64;

    let (weight, count) = majority(edges);
    if 2 * count < full {
        return Ok(None);
    }

    let mut rest = RationalGraph::new(vertices)?;
    let (opposite, mut charge) = (problem.palette.value(weight).negated(), cx.budget.charge(0)?);
    let mut classes = problem.graph.parallel_classes().peekable();
    for u in 0..vertices {
        cx.tick(PAIR_NANOS * vertices as u64)?;
        // The columns of a wide matrix come last and have no later partner.
        if matches!(problem.goal, Goal::Injections { rows } if u >= rows as usize) {
            break;
        }
        for v in (u + 1..vertices).filter(|&v| side.as_ref().is_none_or(|side| side[u] != side[v])) {
            let class = classes.next_if(|class| (class[0].u as usize, class[0].v as usize) == (u, v));
            let present = class.unwrap_or_default().iter().map(|edge| edge.weight);
            if !problem.is_wide() {
                let difference = present.map(i128::from).sum::<i128>() - i128::from(weight);
                let Ok(difference) = i64::try_from(difference) else { return Ok(None) };
                rest.codes.add_edge(u, v, difference)?;
            } else if !present.clone().eq([weight]) {
                rest.add_edge(u, v, problem.palette.sum(present, cx)?.plus(&opposite, cx)?)?;
                charge.resize(rest.palette.bytes())?;
            }
        }
    }
    Ok(Some((rest, Step::Complete { pairs, first, stride, weight: problem.integer(weight).into() })))
}

/// The weight that most edges have, if there is one, and how many have it: by Boyer and Moore's vote.
pub(super) fn majority(edges: &[Edge]) -> (i64, u64) {
    let vote = |(weight, lead): (i64, usize), next| match lead {
        0 => (next, 1),
        _ if next == weight => (weight, lead + 1),
        _ => (weight, lead - 1),
    };
    let (weight, _) = edges.iter().map(|edge| edge.weight).fold((1, 0), vote);
    (weight, edges.iter().filter(|edge| edge.weight == weight).count() as u64)
}
