//! The cycle space and the cut space of a graph, from a spanning forest: each edge outside the forest closes one
//! cycle, those cycles are a basis, and the cuts are the dual code.

use super::bits::BitMatrix;
use super::{Code, check_length, check_order};
use crate::context::Context;
use crate::graph::Adjacency;
use crate::memory::Table;
use crate::{Graph, Result};

impl Code {
    /// The cuts of a graph: for each set of vertices, the edges that leave it. The rank is the number of vertices less
    /// the number of components.
    ///
    /// The positions are the edges in their order, an edge of weight k taking k in a row. A negative weight is
    /// refused, and so are more than 2^24 vertices. O(vertices + length + rank * (length - rank)).
    ///
    /// ```
    /// use permatch::{Graph, code::Code};
    ///
    /// let triangle = Graph::from_edges(3, [(0, 1), (1, 2), (2, 0)])?;
    /// assert_eq!(Code::cut_space(&triangle)?.rank(), 2);
    /// assert_eq!(Code::cycle_space(&triangle)?.rank(), 1);
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn cut_space(graph: &Graph) -> Result<Self> {
        Self::cycle_space(graph)?.dual()
    }

    /// The sets of edges that meet every vertex an even number of times; a loop is one by itself. This is the dual of
    /// [`Self::cut_space`], with the same positions, limits and cost.
    pub fn cycle_space(graph: &Graph) -> Result<Self> {
        Self::cycle_space_in(graph, &mut Context::unwatched())
    }

    pub(crate) fn cycle_space_in(graph: &Graph, cx: &mut Context) -> Result<Self> {
        if let Some(edge) = graph.edges().iter().find(|edge| edge.weight < 0) {
            let (u, v, weight) = (edge.u, edge.v, edge.weight);
            return Err(error!(
                Input,
                "the edge between vertices {u} and {v} (counted from 0) has weight {weight}, \
                 but in a code a weight is a number of parallel edges"
            ));
        }
        let length = check_length(graph.edges().iter().map(|edge| edge.weight as u128).sum())?;
        let (forest, branches) = spanning_forest(graph, cx)?;
        let chords = length - branches;
        let mut cycles = BitMatrix::zeros(chords, branches, &cx.budget)?;
        let mut positions = Table::filled(length, 0, &cx.budget)?;
        let (mut position, mut chord) = (0, 0);
        for (index, edge) in (0..).zip(graph.edges()) {
            let ends = [forest[edge.u as usize], forest[edge.v as usize]];
            let mut branch = ends.iter().find(|end| end.edge == index).map(|end| end.branch as usize);
            for _ in 0..edge.weight {
                cx.tick(10)?;
                if let Some(branch) = branch.take() {
                    positions[chords + branch] = position;
                } else {
                    let (mut u, mut v) = (edge.u as usize, edge.v as usize);
                    while u != v {
                        cx.tick(5)?;
                        let deeper = if forest[u].depth > forest[v].depth { &mut u } else { &mut v };
                        cycles.flip(chord, forest[*deeper].branch as usize);
                        *deeper = forest[*deeper].parent as usize;
                    }
                    positions[chord] = position;
                    chord += 1;
                }
                position += 1;
            }
        }
        Self::new(positions, cycles)
    }
}

/// A vertex's place in the forest.
#[derive(Clone, Copy)]
struct Node {
    /// 1 at a root, and 0 until the vertex is reached.
    depth: u32,
    parent: u32,
    /// The edge to the parent: its index in the graph, and its index among the edges of the forest.
    edge: u32,
    branch: u32,
}

/// A breadth-first forest, whose cycles are short, and the number of its edges.
fn spanning_forest(graph: &Graph, cx: &mut Context) -> Result<(Table<Node>, usize)> {
    let order = check_order(graph)?;
    let adjacency = Adjacency::new(graph, &cx.budget)?;
    let mut forest = Table::filled(order, Node { depth: 0, parent: 0, edge: u32::MAX, branch: 0 }, &cx.budget)?;
    let mut queue = Table::with_capacity(order, &cx.budget)?;
    let (mut head, mut branches) = (0, 0);
    for root in 0..order {
        if forest[root].depth == 0 {
            forest[root].depth = 1;
            queue.push(root as u32)?;
        }
        while let Some(&parent) = queue.get(head) {
            head += 1;
            cx.tick(10 + 10 * adjacency.degree(parent as usize) as u64)?;
            let depth = forest[parent as usize].depth + 1;
            for link in adjacency.links(parent as usize) {
                if forest[link.to as usize].depth == 0 {
                    forest[link.to as usize] = Node { depth, parent, edge: link.edge, branch: branches };
                    branches += 1;
                    queue.push(link.to)?;
                }
            }
        }
    }
    Ok((forest, branches as usize))
}
