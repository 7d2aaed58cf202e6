//! The cut weights as a sum, over the subsets S of a vertex cover, of a product of factors.
//!
//! A vertex outside the cover, with weight a into S and b into the rest, gives x^a + x^b, which is
//! x^min(a, b) * (1 + x^gap) for gap = |a - b|. An edge of weight w inside the cover gives x^w if S cuts it.
//! An edge of negative weight adds its magnitude where it is not cut, so it reads one of its ends inverted.
//! The vertices of the cover are called variables, and a set of them is a word.

use core::ops::Range;

use crate::fixed::ones;
use crate::graph::Adjacency;
use crate::memory::{Budget, Table};
use crate::{Graph, Result};

pub(super) const MAX_VARIABLES: usize = 64;

pub(super) struct Factor {
    /// The variables that it depends on. Its state is the sum of the gains of those that are in S or inverted, but
    /// not both.
    pub members: u64,
    pub inverted: u64,
    inputs: Range<usize>,
    /// Whether every gain is 1.
    plain: bool,
    pub is_edge: bool,
    /// The magnitude of the edge, or of all edges at the vertex.
    pub weight: u32,
}

pub(super) struct Factors {
    /// The vertex of each variable, rising.
    pub cover: Table<u32>,
    /// The edges inside the cover, then the vertices outside it.
    pub list: Table<Factor>,
    inputs: Table<(u32, u32)>,
    /// For each variable, those that share a factor with it, itself included.
    pub neighbours: Table<u64>,
    /// The variables of each connected component.
    pub components: Table<u64>,
}

impl Factors {
    /// `None` unless `cover`, at most 64 vertices in rising order, is a vertex cover.
    pub(super) fn new(graph: &Graph, adjacency: &Adjacency, cover: &[u32], budget: &Budget) -> Result<Option<Self>> {
        let variable = |vertex: u32| cover.binary_search(&vertex).ok().map(|variable| variable as u32);
        let (mut list, mut inputs) = (Table::with_capacity(graph.vertex_count(), budget)?, Table::new(budget));
        let mut close = |inputs: &[(u32, u32)], first: usize, inverted: u64, edge_weight: Option<u32>| {
            let own = || inputs[first..].iter();
            list.push(Factor {
                members: own().fold(0, |members, &(variable, _)| members | 1 << variable),
                inverted,
                inputs: first..inputs.len(),
                plain: own().all(|&(_, gain)| gain == 1),
                is_edge: edge_weight.is_some(),
                weight: edge_weight.unwrap_or_else(|| own().map(|&(_, gain)| gain).sum()),
            })
        };
        inputs.reserve_exact(2 * graph.edges().len())?;
        for edge in graph.edges() {
            match (variable(edge.u), variable(edge.v)) {
                (None, None) => return Ok(None),
                (Some(u), Some(v)) => {
                    inputs.extend([(u, 1), (v, 1)])?;
                    let inverted = u64::from(edge.weight < 0) << u;
                    close(&inputs, inputs.len() - 2, inverted, Some(edge.weight.unsigned_abs() as u32))?;
                }
                _ => {}
            }
        }
        for vertex in (0..graph.vertex_count()).filter(|&vertex| variable(vertex as u32).is_none()) {
            let (first, links) = (inputs.len(), adjacency.links(vertex).iter());
            let weights = links.filter_map(|link| Some((variable(link.to)?, graph.edges()[link.edge as usize].weight)));
            inputs.extend(weights.clone().map(|(variable, weight)| (variable, weight.unsigned_abs() as u32)))?;
            let inverted = weights.fold(0, |set, (variable, weight)| set | u64::from(weight < 0) << variable);
            close(&inputs, first, inverted, None)?;
        }

        let mut neighbours = Table::filled(cover.len(), 0, budget)?;
        for factor in list.iter() {
            ones(factor.members).for_each(|variable| neighbours[variable] |= factor.members);
        }
        let mut components = Table::<u64>::new(budget);
        for &near in neighbours.iter() {
            let joined = components.iter().filter(|&other| other & near != 0).fold(near, |all, other| all | other);
            components.retain(|other| other & near == 0);
            components.push(joined)?;
        }
        Ok(Some(Self { cover: Table::collect(cover.iter().copied(), budget)?, list, inputs, neighbours, components }))
    }

    /// The set of all variables.
    pub(super) fn all(&self) -> u64 {
        u64::MAX.unbounded_shr((MAX_VARIABLES - self.cover.len()) as u32)
    }

    /// Each variable of a factor, with its gain.
    pub(super) fn inputs(&self, factor: &Factor) -> &[(u32, u32)] {
        &self.inputs[factor.inputs.clone()]
    }

    pub(super) fn input_count(&self) -> usize {
        self.inputs.len()
    }

    /// The sum of the gains of these variables: the most that they can add to the state of a factor.
    #[inline]
    pub(super) fn gain(&self, factor: &Factor, subset: u64) -> u32 {
        if factor.plain {
            return (factor.members & subset).count_ones();
        }
        self.inputs(factor).iter().map(|&(variable, gain)| gain * (subset >> variable & 1) as u32).sum()
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = &Factor> {
        self.list.iter().filter(|factor| !factor.is_edge)
    }

    /// The weight that a subset cuts inside the cover. The gaps of the vertices outside go to `gaps`.
    pub(super) fn evaluate(&self, subset: u64, gaps: &mut [u32]) -> usize {
        let (edges, vertices) = self.list.split_at(self.list.len() - gaps.len());
        let value = |factor: &Factor| factor.value(self.gain(factor, subset ^ factor.inverted));
        gaps.iter_mut().zip(vertices).for_each(|(gap, vertex)| *gap = value(vertex));
        edges.iter().map(|edge| value(edge) as usize).sum()
    }
}

impl Factor {
    /// The gap of a vertex in this state, or the weight that an edge adds to the cut.
    #[inline]
    pub(super) fn value(&self, state: u32) -> u32 {
        if self.is_edge { state % 2 * self.weight } else { self.weight.abs_diff(2 * state) }
    }
}
