//! A problem as the sweep sees it, and the sequence of its edges along an order of its vertices.

use alloc::sync::Arc;
use alloc::vec::Vec;

use num_bigint::BigInt;
use num_integer::Integer;

use super::halving::Halving;
use super::invariant::Invariant;
use super::room::with_room;
use crate::arith::Bound;
use crate::context::Context;
use crate::graph::{Adjacency, Components};
use crate::memory::{Budget, Table};
use crate::method::{Goal, Problem};
use crate::{Edge, Result};

pub(super) struct Network {
    pub problem: Arc<Problem>,
    pub adjacency: Adjacency,
    pub components: Components,
    pub invariant: Invariant,
    /// The vertices below this must be matched.
    pub required: usize,
    /// For cuts, the greatest common divisor of the weights, by which they are all divided.
    unit: u32,
    /// For cuts, if every weighted degree is then even.
    halving: Option<Halving>,
}

impl Network {
    pub(super) fn new(problem: &Arc<Problem>, cx: &mut Context) -> Result<Self> {
        let graph = &problem.graph;
        let components = Components::new(graph, &cx.budget)?;
        cx.tick(10 * graph.edges().len() as u64)?;
        let adjacency = Adjacency::new(graph, &cx.budget)?;
        cx.tick(10 * graph.edges().len() as u64)?;
        let (invariant, required) = match problem.goal {
            Goal::Matchings if components.is_bipartite() => (Invariant::Balance, graph.vertex_count()),
            Goal::Matchings => (Invariant::Parity, graph.vertex_count()),
            Goal::Injections { rows } => (Invariant::Free, rows as usize),
            _ => (Invariant::Free, 0),
        };
        let problem = problem.clone();
        let mut network = Self { problem, adjacency, components, invariant, required, unit: 1, halving: None };
        if network.is_cuts() {
            network.unit =
                graph.edges().iter().fold(0, |unit, edge| (edge.weight.unsigned_abs() as u32).gcd(&unit)).max(1);
            network.halving = Halving::new(graph.edges(), network.unit, &network.adjacency, cx)?;
        }
        Ok(network)
    }

    /// For the result in channels, whose lifted sum is read as signed.
    pub(super) fn bound(&self, cx: &Context) -> Result<Bound> {
        self.problem.bound(&cx.budget).map(Bound::of_either_sign)
    }

    pub(super) fn vertices(&self) -> usize {
        self.problem.graph.vertex_count()
    }

    pub(super) fn edges(&self) -> &[Edge] {
        self.problem.graph.edges()
    }

    pub(super) fn is_cuts(&self) -> bool {
        self.problem.goal == Goal::Cuts
    }

    /// Whether the vertex is on the side whose bits [`Invariant::Balance`] inverts.
    pub(super) fn is_inverted(&self, vertex: usize) -> bool {
        self.invariant == Invariant::Balance && self.components.side[vertex]
    }

    /// Whether counting vertices shows that there is no matching of the kind wanted.
    pub(super) fn is_void(&self) -> bool {
        let vertices = self.vertices();
        (0..self.required).any(|vertex| self.adjacency.degree(vertex) == 0)
            || match self.invariant {
                Invariant::Balance => 2 * (0..vertices).filter(|&vertex| self.is_inverted(vertex)).count() != vertices,
                Invariant::Parity => vertices % 2 == 1,
                Invariant::Free => false,
            }
    }

    /// Term k of the sweep's polynomial is entry `k * stride - lead` of the result, and 0 if there is no such entry.
    fn stride(&self) -> usize {
        (self.unit as usize) << self.halving.is_some() as u32
    }

    fn lead(&self) -> usize {
        self.halving.as_ref().map_or(0, |halving| halving.frustrated * self.unit as usize)
    }

    /// The entries of the result, from the terms of a polynomial. If memory is short, `release` frees some.
    pub(super) fn spread(
        &self,
        terms: Vec<BigInt>,
        release: &mut dyn FnMut(&Budget),
        cx: &mut Context,
    ) -> Result<Vec<BigInt>> {
        let (stride, lead) = (self.stride(), self.lead());
        if stride == 1 || terms.len() <= usize::from(lead == 0) {
            return Ok(terms);
        }
        let (len, mut spread) =
            (((terms.len() - 1).saturating_mul(stride)).saturating_add(1).saturating_sub(lead), Vec::new());
        let _charge = with_room(release, cx, |cx| cx.budget.charge_integers(len, 0))?;
        spread.try_reserve_exact(len)?;
        for (index, term) in terms.into_iter().enumerate().skip(lead.div_ceil(stride)) {
            while spread.len() < index * stride - lead {
                cx.tick(10)?;
                spread.push(BigInt::ZERO);
            }
            spread.push(term);
        }
        Ok(spread)
    }

    /// The most terms that the polynomial can have.
    pub(super) fn terms(&self) -> usize {
        1 + match self.problem.goal {
            Goal::Cuts => (self.problem.graph.magnitude() as usize + self.lead()) / self.stride(),
            Goal::MatchingSizes => self.edges().len().min(self.vertices() / 2),
            _ => 0,
        }
    }

    /// The power of x for an edge of a cut, at index `colour of u + 2 * colour of v`.
    pub(super) fn cut_shifts(&self, edge: usize) -> [u32; 4] {
        let weight = self.edges()[edge].weight;
        let units = weight.unsigned_abs() as u32 / self.unit;
        let counts = if weight < 0 { [units, 0, 0, units] } else { [0, units, units, 0] };
        self.halving.as_ref().map_or(counts, |halving| halving.powers(edge, counts))
    }
}

/// Stored sweeps keep only `order`, and stored trees only `sequence`, so how the rest follows is part of their format.
pub(super) struct Route {
    /// Of the vertices. A tree has none.
    pub order: Table<u32>,
    /// The edge at each time. In a sweep, each vertex in turn gives the edges that it has left.
    pub sequence: Table<u32>,
    /// The time of each edge.
    pub time: Table<u32>,
    /// For cuts, the vertex of each component that is open longest. Fixing its colour counts each cut once.
    pub roots: Table<u32>,
}

impl Route {
    pub(super) fn new(network: &Network, order: Table<u32>, cx: &mut Context) -> Result<Self> {
        let (adjacency, edges) = (&network.adjacency, network.edges().len());
        let mut sequence = Table::with_capacity(edges, &cx.budget)?;
        let mut time = Table::filled(edges, u32::MAX, &cx.budget)?;
        let mut left = Table::collect((0..order.len()).map(|vertex| adjacency.degree(vertex)), &cx.budget)?;
        for &vertex in order.iter() {
            let links = adjacency.links(vertex as usize);
            cx.tick(20 * links.len() as u64 + 5)?;
            // Edges that close a neighbour come first, and those that open one come last.
            for pass in 0..3 {
                for link in links {
                    let to = link.to as usize;
                    let due = if left[to] == 1 { 0 } else { 1 + (left[to] == adjacency.degree(to)) as u32 };
                    if time[link.edge as usize] == u32::MAX && due <= pass {
                        time[link.edge as usize] = sequence.len() as u32;
                        sequence.push(link.edge)?;
                        left[to] -= 1;
                    }
                }
            }
        }
        Self::with_roots(network, order, sequence, time, cx)
    }

    /// For a sequence that has each edge once.
    pub(super) fn along(network: &Network, sequence: Table<u32>, cx: &mut Context) -> Result<Self> {
        let mut time = Table::filled(sequence.len(), 0, &cx.budget)?;
        (0..).zip(sequence.iter()).for_each(|(now, &edge)| time[edge as usize] = now);
        Self::with_roots(network, Table::new(&cx.budget), sequence, time, cx)
    }

    fn with_roots(
        network: &Network,
        order: Table<u32>,
        sequence: Table<u32>,
        time: Table<u32>,
        cx: &mut Context,
    ) -> Result<Self> {
        let (adjacency, mut roots) = (&network.adjacency, Table::new(&cx.budget));
        if network.is_cuts() {
            let mut longest = Table::filled(network.components.count(), (0, 0), &cx.budget)?;
            for vertex in 0..network.vertices() {
                cx.tick(10 * adjacency.degree(vertex) as u64 + 5)?;
                let times = adjacency.links(vertex).iter().map(|link| time[link.edge as usize]);
                let life = times.clone().max().unwrap_or(0) - times.min().unwrap_or(0);
                let best = &mut longest[network.components.label[vertex] as usize];
                *best = (life, vertex as u32).max(*best);
            }
            roots.extend(longest.iter().map(|&(_, vertex)| vertex))?;
        }
        Ok(Self { order, sequence, time, roots })
    }
}
