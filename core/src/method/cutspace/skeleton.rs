//! The graph whose cuts are to be weighed, without the trees that hang from it.
//!
//! An edge of weight w at a leaf is cut or not whatever happens elsewhere, so it is a factor 1 + x^|w|.

use alloc::vec;

use num_bigint::BigInt;
use num_integer::Integer;

use crate::code::odd_graph;
use crate::context::Context;
use crate::graph::Components;
use crate::memory::{Budget, Charge, Table};
use crate::method::{Goal, Offer, Problem, Step};
use crate::{Edge, Graph, Result};

/// Beyond this the distribution alone takes gigabytes, or there are too many subsets to number.
pub(super) const MAX_EDGES: usize = 1 << 20;
/// The longest code whose transform can be taken.
const MAX_ODD_WEIGHT: u128 = 1 << 24;

pub(super) struct Skeleton {
    /// Every vertex has two neighbours or more. Weights are in units of `unit`.
    pub graph: Graph,
    /// The magnitudes of the edges that were taken off, in the same units.
    pub leaves: Table<u32>,
    /// The greatest common divisor of the weights.
    pub unit: usize,
    /// The sum of all magnitudes, in units.
    pub length: usize,
    /// What turns the cut weights into the result.
    pub finish: Option<Step>,
    _charge: Charge,
}

impl Skeleton {
    /// The skeleton for a problem of at most [`MAX_EDGES`] edges, or the answer if that needs none.
    pub(super) fn new(problem: &Problem, cx: &mut Context) -> Result<core::result::Result<Self, Offer>> {
        let graph = &problem.graph;
        if problem.goal == Goal::Cuts {
            return Self::peeled(graph, None, cx).map(Ok);
        }
        if graph.edges().iter().any(|edge| edge.weight < 0) {
            return Ok(Err(Offer::Declined(
                "it takes a weight as a number of parallel edges, so none may be negative",
            )));
        }
        if !is_balanced(graph, &cx.budget)? {
            return Ok(Err(Offer::Known(vec![BigInt::ZERO])));
        }
        // The odd graph has at most one more edge for each vertex, in a vector that may have doubled.
        let _charge = cx.budget.charge(2 * size_of::<Edge>() * (graph.edges().len() + graph.vertex_count() + 4))?;
        let odd = odd_graph(graph)?;
        let length: u128 = odd.edges().iter().map(|edge| edge.weight as u128).sum();
        if length > MAX_ODD_WEIGHT {
            return Ok(Err(Offer::Declined(
                "it takes a weight as a number of parallel edges, and at most 2^24 of them",
            )));
        }
        let (length, pairs) = (length as u32, odd.vertex_count() as u32 / 2);
        Self::peeled(&odd, Some(Step::DualCount { length, weight: length - pairs }), cx).map(Ok)
    }

    /// For a graph without loops, whose magnitudes sum to less than 2^31.
    fn peeled(graph: &Graph, finish: Option<Step>, cx: &mut Context) -> Result<Self> {
        let unit = graph.edges().iter().fold(0, |unit, edge| edge.weight.gcd(&unit)).max(1);
        let scaled = graph.edges().iter().map(|edge| Edge { weight: edge.weight / unit, ..*edge });
        let mut edges = Table::collect(scaled, &cx.budget)?;
        let length = edges.iter().map(|edge| edge.weight.unsigned_abs() as usize).sum();

        // For each vertex, its degree and the exclusive or of its edges' indices: at a leaf, its one edge.
        let mut stars = Table::filled(renumber(&mut edges, cx)?, (0u32, 0u32), &cx.budget)?;
        for (index, edge) in (0..).zip(edges.iter()) {
            for end in [edge.u, edge.v] {
                let star = &mut stars[end as usize];
                *star = (star.0 + 1, star.1 ^ index);
            }
        }
        let mut leaves = Table::new(&cx.budget);
        for mut vertex in 0..stars.len() {
            while let (1, index) = stars[vertex] {
                cx.tick(10)?;
                let edge = &mut edges[index as usize];
                leaves.push(core::mem::take(&mut edge.weight).unsigned_abs() as u32)?;
                stars[vertex].0 = 0;
                vertex ^= (edge.u ^ edge.v) as usize;
                stars[vertex] = (stars[vertex].0 - 1, stars[vertex].1 ^ index);
            }
        }
        edges.retain(|edge| edge.weight != 0);
        let (order, _charge) = (renumber(&mut edges, cx)?, cx.budget.charge(size_of_val(&*edges))?);
        let graph = Graph::from_weighted_edges(order, edges.iter().map(|e| (e.u as usize, e.v as usize, e.weight)))?;
        Ok(Self { graph, leaves, unit: unit as usize, length, finish, _charge })
    }
}

/// Numbers the vertices that have edges from 0, keeping their order, and returns how many they are.
fn renumber(edges: &mut [Edge], cx: &mut Context) -> Result<usize> {
    let mut ends = Table::with_capacity(2 * edges.len(), &cx.budget)?;
    ends.extend(edges.iter().flat_map(|edge| [edge.u, edge.v]))?;
    ends.sort_unstable();
    let mut last = None;
    ends.retain(|&end| last.replace(end) != Some(end));
    for edge in edges {
        cx.tick(100)?;
        [edge.u, edge.v] = [edge.u, edge.v].map(|end| ends.partition_point(|&other| other < end) as u32);
    }
    Ok(ends.len())
}

/// Whether each component has even order and, if it is bipartite, equal sides. If not, there is no perfect matching.
fn is_balanced(graph: &Graph, budget: &Budget) -> Result<bool> {
    if graph.vertex_count() > 2 * graph.edges().len() {
        return Ok(false);
    }
    let components = Components::new(graph, budget)?;
    let mut excess = Table::filled(components.count(), 0i32, budget)?;
    for (&label, &side) in components.label.iter().zip(components.side.iter()) {
        excess[label as usize] += if side { 1 } else { -1 };
    }
    Ok(excess.iter().zip(components.bipartite.iter()).all(|(&excess, &sided)| excess == 0 || !sided && excess % 2 == 0))
}
