//! The Kasteleyn matrix, laid out for elimination front by front.
//!
//! A bipartite graph has a row for each vertex of one side and a column for each of the other. In any other graph a
//! vertex is both, and the matrix is skew-symmetric. Rows and columns are numbered as the fronts come, children first.

use super::order::Order;
use crate::context::Context;
use crate::memory::Table;
use crate::{Edge, Result};

/// A dense part of the matrix: its own rows and columns, then those of its boundary. Pairs are (rows, columns).
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub own: [u32; 2],
    pub boundary: [u32; 2],
    pub children: u32,
    /// How many of [`Assembly::entries`] it takes.
    pub entries: u32,
    /// Where [`Assembly::slots`] places the rows of its boundary in its parent, and the columns.
    pub slots: [usize; 2],
    /// The rows and columns of its subtree that a perfect matching pairs with later ones. Only cancelling weights or an
    /// unlucky prime can delay more.
    pub unmatched: [u32; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// Its row and column in its node.
    pub at: [u32; 2],
    pub weight: i64,
    pub negated: bool,
}

pub(super) struct Assembly {
    pub skew: bool,
    /// In postorder.
    pub nodes: Table<Node>,
    pub entries: Table<Entry>,
    pub slots: Table<u32>,
    /// Whether the perfect matchings count with a minus in the determinant or Pfaffian.
    pub negated: bool,
}

/// A graph with a Kasteleyn orientation and a perfect matching.
pub(super) struct Oriented<'a> {
    pub edges: &'a [Edge],
    pub tails: &'a [u32],
    pub mates: &'a [u32],
    /// Which vertices are columns, if the graph is bipartite.
    pub sides: Option<&'a [bool]>,
}

impl Oriented<'_> {
    fn side(&self, vertex: u32) -> usize {
        self.sides.map_or(0, |sides| sides[vertex as usize].into())
    }

    /// Whether a perfect matching has the sign -1: the parity of its ends in order, each tail before its head. Rows and
    /// columns alternate in `rank`, which makes the Pfaffian of a bipartite graph its determinant.
    fn is_negated(&self, rank: impl Fn(u32) -> u32, cx: &mut Context) -> Result<bool> {
        let mut ends = Table::with_capacity(self.mates.len(), &cx.budget)?;
        let mut previous = None;
        for (edge, &tail) in self.edges.iter().zip(self.tails) {
            cx.tick(10)?;
            if self.mates[edge.u as usize] == edge.v && previous.replace(edge.u) != Some(edge.u) {
                ends.extend([rank(tail), rank(edge.u ^ edge.v ^ tail)])?;
            }
        }
        let mut odd = false;
        for index in 0..ends.len() {
            while ends[index] as usize != index {
                cx.tick(20)?;
                let home = ends[index] as usize;
                ends.swap(index, home);
                odd = !odd;
            }
        }
        Ok(odd)
    }
}

impl Assembly {
    pub(super) fn new(graph: &Oriented, order: &Order, cx: &mut Context) -> Result<Self> {
        let (budget, skew) = (&cx.budget.clone(), graph.sides.is_none());
        let tree = Tree::new(order, graph.edges.len(), skew, cx)?;
        let mut nodes = Table::filled(tree.tops.len(), Node::default(), budget)?;
        let node_of = |vertex: u32| tree.node_of[order.front_of[vertex as usize] as usize] as usize;

        // The place of a vertex is its number among the rows or among the columns.
        let mut places = Table::with_capacity(graph.mates.len(), budget)?;
        for vertex in 0..graph.mates.len() as u32 {
            cx.tick(20)?;
            let own = &mut nodes[node_of(vertex)].own[graph.side(vertex)];
            places.push(*own)?;
            *own += 1;
        }
        let running = |next: &mut [u32; 2], node: &Node| {
            Some(core::mem::replace(next, [0, 1].map(|side| next[side] + node.own[side])))
        };
        let mut firsts = Table::with_capacity(nodes.len(), budget)?;
        firsts.extend(nodes.iter().scan([0; 2], running))?;
        for vertex in 0..graph.mates.len() as u32 {
            cx.tick(40)?;
            let (node, side) = (node_of(vertex), graph.side(vertex));
            places[vertex as usize] += firsts[node][side];
            // Sums over a subtree undo the wrapping.
            let later = node_of(graph.mates[vertex as usize]).max(node);
            nodes[node].unmatched[side] = nodes[node].unmatched[side].wrapping_add(1);
            nodes[later].unmatched[side] = nodes[later].unmatched[side].wrapping_sub(1);
        }

        // Until the last loop, `slots` holds the places of each boundary, rising.
        let mut slots =
            Table::with_capacity(tree.tops.iter().map(|&top| order.boundary(top as usize).len()).sum(), budget)?;
        for (node, &top) in nodes.iter_mut().zip(tree.tops.iter()) {
            let boundary = order.boundary(top as usize);
            cx.tick(20 + 30 * boundary.len() as u64)?;
            for side in 0..2 {
                let start = slots.len();
                slots.extend(boundary.iter().filter(|&&v| graph.side(v) == side).map(|&v| places[v as usize]))?;
                slots[start..].sort_unstable();
                (node.slots[side], node.boundary[side]) = (start, (slots.len() - start) as u32);
            }
        }
        let slot = |nodes: &[Node], slots: &[u32], index: usize, side: usize, place: u32| {
            let (node, offset) = (&nodes[index], place - firsts[index][side]);
            if offset < node.own[side] {
                return offset;
            }
            let boundary = &slots[node.slots[side]..][..node.boundary[side] as usize];
            node.own[side] + boundary.partition_point(|&other| other < place) as u32
        };

        let home = |edge: usize| tree.node_of[order.absorber[edge] as usize] as usize;
        for edge in 0..graph.edges.len() {
            cx.tick(10)?;
            nodes[home(edge)].entries += 1;
        }
        let mut cursors = Table::with_capacity(nodes.len(), budget)?;
        cursors.extend(nodes.iter().scan(0, |next, node| Some(core::mem::replace(next, *next + node.entries))))?;
        let mut entries = Table::filled(graph.edges.len(), Entry::default(), budget)?;
        for (index, edge) in graph.edges.iter().enumerate() {
            cx.tick(60)?;
            let (node, key) = (home(index), |vertex: u32| (graph.side(vertex), places[vertex as usize]));
            let ends = if key(edge.u) < key(edge.v) { [edge.u, edge.v] } else { [edge.v, edge.u] };
            let at = ends.map(|end| slot(&nodes, &slots, node, graph.side(end), places[end as usize]));
            entries[cursors[node] as usize] = Entry { at, weight: edge.weight, negated: graph.tails[index] != ends[0] };
            cursors[node] += 1;
        }

        for (index, &parent) in tree.parents.iter().enumerate() {
            let (node, parent) = (nodes[index], parent as usize);
            cx.tick(20 + 20 * u64::from(node.boundary[0] + node.boundary[1]))?;
            nodes[parent].children += 1;
            for side in 0..2 {
                nodes[parent].unmatched[side] = nodes[parent].unmatched[side].wrapping_add(node.unmatched[side]);
                for at in node.slots[side]..node.slots[side] + node.boundary[side] as usize {
                    slots[at] = slot(&nodes, &slots, parent, side, slots[at]);
                }
            }
        }
        for node in nodes.iter_mut().filter(|_| skew) {
            (node.own[1], node.boundary[1]) = (node.own[0], node.boundary[0]);
            (node.slots[1], node.unmatched[1]) = (node.slots[0], node.unmatched[0]);
        }
        let rank = |vertex: u32| (places[vertex as usize] << u32::from(!skew)) + graph.side(vertex) as u32;
        Ok(Self { skew, nodes, entries, slots, negated: graph.is_negated(rank, cx)? })
    }
}

/// The fronts of an order, merged into their parents wherever one larger matrix is cheaper than two, in postorder.
struct Tree {
    /// The node that holds each front.
    node_of: Table<u32>,
    /// The last front of each node, whose boundary it has.
    tops: Table<u32>,
    /// The parent of each node but the last.
    parents: Table<u32>,
}

impl Tree {
    fn new(order: &Order, edges: usize, skew: bool, cx: &mut Context) -> Result<Self> {
        let (fronts, parent_of) = (order.fronts(), &order.absorber[edges..]);
        let mut own = Table::filled(fronts, 0u32, &cx.budget)?;
        order.front_of.iter().for_each(|&front| own[front as usize] += 1);
        let cost = |own: u32, front: usize| {
            let scale = if skew { 1.0 } else { 0.5 };
            let (own, boundary) = (f64::from(own) * scale, order.boundary(front).len() as f64 * scale);
            super::cost::Work::of_front([own + boundary; 2], own, skew).nanos(crate::lanes::Level::Avx512)
        };
        // The nodes below each front, and then also itself unless it is merged.
        let mut sizes = Table::filled(fronts, 0u32, &cx.budget)?;
        let mut merged = Table::filled(fronts, false, &cx.budget)?;
        for (front, parent) in parent_of.iter().map(|&parent| parent as usize).enumerate() {
            cx.tick(50)?;
            merged[front] =
                cost(own[front] + own[parent], parent) <= cost(own[front], front) + cost(own[parent], parent);
            own[parent] += if merged[front] { own[front] } else { 0 };
            sizes[front] += u32::from(!merged[front]);
            sizes[parent] += sizes[front];
        }

        let root = sizes[fronts - 1];
        let mut node_of = Table::filled(fronts, root, &cx.budget)?;
        let mut tops = Table::filled(root as usize + 1, fronts as u32 - 1, &cx.budget)?;
        let mut parents = Table::filled(root as usize, root, &cx.budget)?;
        // The numbers below a node that its children have not yet taken end here.
        let mut free = Table::collect(0..=root, &cx.budget)?;
        for (front, &parent) in parent_of.iter().enumerate().rev() {
            cx.tick(20)?;
            let parent = node_of[parent as usize];
            node_of[front] = if merged[front] { parent } else { free[parent as usize] - 1 };
            if !merged[front] {
                free[parent as usize] -= sizes[front];
                (tops[node_of[front] as usize], parents[node_of[front] as usize]) = (front as u32, parent);
            }
        }
        Ok(Self { node_of, tops, parents })
    }
}
