//! Undirected graphs with integer weights, and their elementary structure.

mod adjacency;
mod components;
pub(crate) mod matching;

pub(crate) use adjacency::{Adjacency, Link};
pub(crate) use components::Components;

use alloc::vec::Vec;

use crate::Result;
use crate::memory::Budget;

/// An undirected edge. Vertices count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// One end.
    pub u: u32,
    /// The other end: the same one, for a loop.
    pub v: u32,
    /// A matching counts as the product of its weights. A cut weighs their sum, and in cycles weight k stands for k
    /// parallel edges.
    pub weight: i64,
}

/// An undirected graph with nonzero integer weights. Loops and parallel edges are allowed.
///
/// Memory is linear in the edges alone: a vertex without edges costs nothing.
///
/// ```
/// let square = permatch::Graph::from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])?;
/// assert_eq!(square.bipartition()?, Some(vec![false, true, false, true]));
/// # Ok::<(), permatch::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    vertices: u32,
    edges: Vec<Edge>,
}

impl Graph {
    /// The most vertices a graph can have. Later releases may raise it.
    pub const MAX_VERTICES: usize = 1_000_000_000;
    /// The most edges a graph can have, so that both directions of each have a 32-bit index. Later releases may raise
    /// it.
    pub const MAX_EDGES: usize = 1_000_000_000;

    /// A graph with no edges.
    pub fn new(vertices: usize) -> Result<Self> {
        let mut graph = Self::default();
        graph.reset(vertices)?;
        Ok(graph)
    }

    /// A graph with these edges, each of weight 1.
    pub fn from_edges(vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        Self::from_weighted_edges(vertices, edges.into_iter().map(|(u, v)| (u, v, 1)))
    }

    /// A graph with these edges and weights.
    pub fn from_weighted_edges(vertices: usize, edges: impl IntoIterator<Item = (usize, usize, i64)>) -> Result<Self> {
        let mut edges = edges.into_iter();
        let mut graph = Self::with_capacity(vertices, edges.size_hint().0)?;
        edges.try_for_each(|(u, v, weight)| graph.add_edge(u, v, weight))?;
        Ok(graph)
    }

    /// A graph with no edges, and room for so many.
    pub(crate) fn with_capacity(vertices: usize, edges: usize) -> Result<Self> {
        let mut graph = Self::new(vertices)?;
        graph.edges.try_reserve_exact(edges)?;
        Ok(graph)
    }

    /// Removes every edge and sets the number of vertices, keeping the memory for the next graph.
    pub fn reset(&mut self, vertices: usize) -> Result<()> {
        if vertices > Self::MAX_VERTICES {
            return Err(error!(Limit, "{vertices} vertices are over the limit of {}", Self::MAX_VERTICES));
        }
        self.vertices = vertices as u32;
        self.edges.clear();
        Ok(())
    }

    /// Adds an edge. A weight of 0 is no edge.
    #[inline]
    pub fn add_edge(&mut self, u: usize, v: usize, weight: i64) -> Result<()> {
        if u.max(v) >= self.vertex_count() || self.edges.len() == Self::MAX_EDGES {
            return Err(self.refusal(u.max(v)));
        }
        if weight != 0 {
            self.edges.try_reserve(1)?;
            self.edges.push(Edge { u: u as u32, v: v as u32, weight });
        }
        Ok(())
    }

    /// Fails if [`Self::add_edge`] would.
    pub(crate) fn reserve_edge(&mut self, u: usize, v: usize) -> Result<()> {
        self.add_edge(u, v, 0)?;
        Ok(self.edges.try_reserve(1)?)
    }

    /// None may be made 0.
    pub(crate) fn weights_mut(&mut self) -> impl Iterator<Item = &mut i64> {
        self.edges.iter_mut().map(|edge| &mut edge.weight)
    }

    #[cold]
    fn refusal(&self, vertex: usize) -> crate::Error {
        if vertex >= self.vertex_count() {
            error!(Input, "vertex {vertex} is out of range: the graph has {} vertices, counted from 0", self.vertices)
        } else {
            error!(Limit, "over the limit of {} edges", Self::MAX_EDGES)
        }
    }

    /// The number of vertices, with or without edges.
    pub fn vertex_count(&self) -> usize {
        self.vertices as usize
    }

    /// The edges, in the order they were added.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The component of each vertex. Components count from 0, in the order of their first vertices. Near-linear time.
    pub fn components(&self) -> Result<Vec<u32>> {
        copied(&Components::new(self, &Budget::unlimited())?.label)
    }

    /// The side of each vertex, or `None` if there is an odd cycle. Loops are ignored, and the first vertex of each
    /// component is on side `false`. Near-linear time.
    pub fn bipartition(&self) -> Result<Option<Vec<bool>>> {
        let components = Components::new(self, &Budget::unlimited())?;
        components.is_bipartite().then(|| copied(&components.side)).transpose()
    }

    /// The bytes that the edges take.
    pub(crate) fn bytes(&self) -> usize {
        self.edges.capacity() * size_of::<Edge>()
    }

    /// The sum of the magnitudes of the weights.
    pub(crate) fn magnitude(&self) -> u128 {
        self.edges.iter().map(|edge| u128::from(edge.weight.unsigned_abs())).sum()
    }

    /// A copy with the same vertices and the edges that `keep` accepts, given their index.
    pub(crate) fn filtered(&self, mut keep: impl FnMut(usize, &Edge) -> bool) -> Result<Self> {
        let mut edges = Vec::new();
        edges.try_reserve_exact(self.edges.len())?;
        edges.extend(self.edges.iter().enumerate().filter(|&(index, edge)| keep(index, edge)).map(|(_, edge)| edge));
        Ok(Self { vertices: self.vertices, edges })
    }

    /// Sorts the edges, with `u <= v`.
    pub(crate) fn sort(&mut self) {
        for edge in &mut self.edges {
            (edge.u, edge.v) = (edge.u.min(edge.v), edge.u.max(edge.v));
        }
        self.edges.sort_unstable_by_key(|edge| (edge.u, edge.v, edge.weight));
    }

    /// The runs of parallel edges, once they are sorted.
    pub(crate) fn parallel_classes(&self) -> impl Iterator<Item = &[Edge]> {
        self.edges.chunk_by(|a, b| (a.u, a.v) == (b.u, b.v))
    }

    /// Drops loops, sorts the edges with `u < v`, and adds up parallel ones wherever the sum fits 64 bits.
    pub(crate) fn simplify(&mut self) {
        self.sort();
        self.edges.dedup_by(|next, kept| {
            let sum = kept.weight.checked_add(next.weight).filter(|_| (next.u, next.v) == (kept.u, kept.v));
            sum.inspect(|&sum| kept.weight = sum).is_some()
        });
        self.edges.retain(|edge| edge.u != edge.v && edge.weight != 0);
    }
}

fn copied<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}
