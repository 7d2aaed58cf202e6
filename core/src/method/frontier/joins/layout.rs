//! The tables of one piece: which vertices are open in each, and where it lies in memory.
//!
//! The tables lie on two stacks, at the two ends of one block. A table is on the other stack than its two sides, which
//! are on top of theirs when it is made. So the block needs no more room than the tables that are alive at once.

use core::ops::Range;

use super::model::{Model, Size, Total, Work};
use super::tree::Tree;
use crate::Result;
use crate::context::Context;
use crate::costs::frontier as costs;
use crate::memory::{Budget, Table};
use crate::method::frontier::network::Network;
use crate::method::frontier::restriction::{Restriction, Slice};
use crate::sort::heapsort;

/// The most open vertices of a table that is computed. Patterns and places then fit 31 bits, and sizes are exact.
const MAX_BITS: u32 = 31;
/// More planes in one pass would save nothing.
const MAX_PLANES: usize = 64;
/// The bytes of a worker for each edge, whatever the tables: two nodes, and their open vertices.
const EDGE_BYTES: f64 = 400.0;
/// Tiles, panels and look-ups grow with the entries up to this.
const TOOL_BYTES: f64 = 2e6;
/// A table of no more entries is in the cache, in whatever order.
const UNARRANGED_ENTRIES: f64 = 256.0;
const NONE: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Node {
    /// Earlier nodes, the first with no fewer vertices of its own. A leaf has none.
    pub sides: Option<[u32; 2]>,
    /// Of its edges.
    pub times: Range<u32>,
    /// In [`Layout::open`], from the lowest bit of a pattern up.
    pub open: Range<usize>,
    /// Of the vertices that have closed within it, the inverted ones less the others.
    pub excess: i32,
    /// The vertices that its join closes.
    pub closed: u32,
    pub class: u32,
    pub size: Size,
    pub work: Work,
    pub stack: usize,
}

pub(super) struct Layout {
    /// In the order that they are computed. There are none if no edge is alive.
    pub nodes: Table<Node>,
    pub open: Table<u32>,
    /// For each vertex, the times of its first and its last edge that is alive.
    pub lives: Table<[u32; 2]>,
    /// The most entries that are alive at once, and the node that is made then.
    pub peak: f64,
    crowded: usize,
    widest: u32,
    /// The latest node that each vertex was marked for.
    marks: Table<u32>,
    subtrees: Table<u32>,
}

impl Layout {
    pub(super) fn new(budget: &Budget) -> Self {
        let (nodes, open, lives) = (Table::new(budget), Table::new(budget), Table::new(budget));
        let (marks, subtrees) = (Table::new(budget), Table::new(budget));
        Self { nodes, open, lives, peak: 0.0, crowded: 0, widest: 0, marks, subtrees }
    }

    /// Returns false if some table has no entry, and so the piece no terms.
    pub(super) fn build(
        &mut self,
        (net, tree, model): (&Network, &Tree, &Model),
        restriction: &Restriction,
        cx: &mut Context,
    ) -> Result<bool> {
        let alive = (0..).zip(tree.route.sequence.iter()).map(|(time, &edge)| {
            restriction.alive[edge as usize]
                .then(|| (time, [net.edges()[edge as usize].u, net.edges()[edge as usize].v]))
        });
        self.lives.scratch(net.vertices(), 0, cx)?.fill([NONE; 2]);
        for (time, ends) in alive.clone().flatten() {
            cx.tick(10)?;
            ends.into_iter().for_each(|end| self.lives[end as usize] = [self.lives[end as usize][0].min(time), time]);
        }
        self.marks.scratch(net.vertices(), 0, cx)?.fill(NONE);
        self.nodes.clear();
        self.nodes.reserve_exact(2 * tree.joins.len())?;
        self.open.clear();
        self.subtrees.clear();
        for (leaf, &joins) in alive.zip(tree.joins.iter()) {
            let leaf = leaf.map(|(time, ends)| {
                let free = ends.into_iter().filter(|&end| restriction.roles[end as usize].colour.is_none());
                self.add_leaf((net, model), time, free)
            });
            self.subtrees.push(leaf.unwrap_or(Ok(NONE))?)?;
            for _ in 0..joins {
                let [second, first] = [(); 2].map(|()| self.subtrees.pop().expect("a tree is checked when it is read"));
                let is_single = first == NONE || second == NONE;
                let node =
                    if is_single { first.min(second) } else { self.add_join((net, model), [first, second], cx)? };
                self.subtrees.push(node)?;
            }
        }
        self.stack_up();
        Ok(self.nodes.iter().all(|node| node.size.entries > 0.0))
    }

    fn add_leaf(
        &mut self,
        (net, model): (&Network, &Model),
        time: u32,
        ends: impl Iterator<Item = u32>,
    ) -> Result<u32> {
        let (first, mut excess) = (self.open.len(), 0);
        for end in ends {
            match self.lives[end as usize] == [time; 2] {
                true => excess += closing(net, end),
                false => self.open.push(end)?,
            }
        }
        self.add((net, model), None, time..time + 1, (first, excess))
    }

    fn add_join(&mut self, (net, model): (&Network, &Model), mut sides: [u32; 2], cx: &mut Context) -> Result<u32> {
        let times = self.nodes[sides[0] as usize].times.start..self.nodes[sides[1] as usize].times.end;
        if self.nodes[sides[0] as usize].size.width < self.nodes[sides[1] as usize].size.width {
            sides.reverse();
        }
        let [left, right] = sides.map(|side| self.nodes[side as usize].clone());
        cx.tick(60 + 10 * left.open.len() as u64)?;
        let (mark, first, mut excess, mut closed) =
            (self.nodes.len() as u32, self.open.len(), left.excess + right.excess, 0);
        self.open[left.open.clone()].iter().for_each(|&vertex| self.marks[vertex as usize] = mark);
        // Only those that the left side has to itself stay marked.
        for index in right.open.clone() {
            let vertex = self.open[index];
            if core::mem::replace(&mut self.marks[vertex as usize], NONE) != mark {
                self.open.push(vertex)?;
            }
        }
        for own in [true, false] {
            for index in left.open.clone() {
                let vertex = self.open[index];
                if (self.marks[vertex as usize] == mark) != own {
                    continue;
                } else if self.lives[vertex as usize].iter().all(|time| times.contains(time)) {
                    (excess, closed) = (excess + closing(net, vertex), closed + 1);
                } else {
                    self.open.push(vertex)?;
                }
            }
        }
        let node = self.add((net, model), Some(sides), times, (first, excess))?;
        let joined = &mut self.nodes[node as usize];
        (joined.closed, joined.work) = (closed, model.join([left.size, right.size, joined.size], closed));
        Ok(node)
    }

    /// Adds the node whose open vertices are those from `first` on.
    fn add(
        &mut self,
        (net, model): (&Network, &Model),
        sides: Option<[u32; 2]>,
        times: Range<u32>,
        (first, excess): (usize, i32),
    ) -> Result<u32> {
        let open = first..self.open.len();
        let ones =
            excess + self.open[first..].iter().filter(|&&vertex| net.is_inverted(vertex as usize)).count() as i32;
        let (class, size) = (net.invariant.class_of(ones as u32), model.size(open.len() as u32, ones));
        self.nodes.push(Node { sides, times, open, excess, closed: 0, class, size, work: model.leaf(), stack: 0 })?;
        Ok(self.nodes.len() as u32 - 1)
    }

    fn stack_up(&mut self) {
        for index in (0..self.nodes.len()).rev() {
            let Node { sides, stack, .. } = self.nodes[index];
            sides.into_iter().flatten().for_each(|side| self.nodes[side as usize].stack = 1 - stack);
        }
        // Sizes of up to 2^53 in all are added exactly, and larger ones are not computed.
        let mut alive = 0.0;
        (self.peak, self.crowded, self.widest) = (0.0, 0, 0);
        for (index, node) in self.nodes.iter().enumerate() {
            alive += node.size.entries;
            if alive > self.peak {
                (self.peak, self.crowded) = (alive, index);
            }
            alive -= node.sides.into_iter().flatten().map(|side| self.nodes[side as usize].size.entries).sum::<f64>();
            self.widest = self.widest.max(node.size.width);
        }
    }

    /// Orders the vertices of each table for the caches. A join goes through its three tables once for each pattern of
    /// the vertices that it keeps, so those get the top bits. The others stay in the order that the sides have them.
    pub(super) fn arrange(&mut self, cx: &mut Context) -> Result<()> {
        for index in 0..self.nodes.len() {
            let parent = self.nodes[index].clone();
            cx.tick(100 + parent.open.len().pow(2) as u64)?;
            let Some(sides) = parent.sides.map(|sides| sides.map(|side| self.nodes[side as usize].clone())) else {
                continue;
            };
            for (side, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
                let Some([left, right]) = side.sides.filter(|_| side.size.entries > UNARRANGED_ENTRIES) else {
                    continue;
                };
                let [left, right] = [left, right].map(|below| self.nodes[below as usize].open.clone());
                let mut keyed = heapless::Vec::<_, { MAX_BITS as usize }>::new();
                keyed.extend(self.open[side.open.clone()].iter().map(|&vertex| {
                    let place = |open: &Range<usize>| self.open[open.clone()].iter().position(|&other| other == vertex);
                    let (left, right) = (place(&left), place(&right));
                    (
                        left.and(right).is_some(),
                        place(&other.open).and(place(&parent.open)).is_some(),
                        left,
                        right,
                        vertex,
                    )
                }));
                heapsort(&mut keyed, |&key| key);
                self.open[side.open.clone()].iter_mut().zip(&keyed).for_each(|(vertex, key)| *vertex = key.4);
            }
        }
        Ok(())
    }

    pub(super) fn is_too_wide(&self) -> bool {
        self.widest > MAX_BITS
    }

    /// What the threads need besides the tables.
    pub(super) fn tool_bytes(&self) -> f64 {
        (2000.0 + 32.0 * self.peak).min(TOOL_BYTES)
    }

    /// The bytes of a worker that takes one plane at a time.
    pub(super) fn least_bytes(&self, model: &Model) -> f64 {
        self.peak * model.plane_bytes + self.tool_bytes() + EDGE_BYTES * self.nodes.len() as f64 / 2.0
    }

    /// How many of so many planes to take in one pass, with `room` bytes for the tables, and what they all cost then.
    pub(super) fn passes(&self, model: &Model, planes: u64, room: f64) -> (usize, Total) {
        let work = |add: fn(&Node) -> f64| self.nodes.iter().map(add).sum::<f64>();
        let (places, plane) = (work(|node| node.work.places), work(|node| node.work.plane));
        let cost = |each: usize| {
            let (passes, bytes) = (planes.div_ceil(each as u64) as f64, each as f64 * self.peak * model.plane_bytes);
            let slowing = if bytes > costs::CACHED_JOINS.get() { costs::UNCACHED_JOINS.get() } else { 1.0 };
            passes * places + planes as f64 * plane * slowing + costs::FRESH_BYTE.get() * bytes
        };
        let most = ((room / self.peak.max(1.0) / model.plane_bytes) as u64).min(planes).clamp(1, MAX_PLANES as u64);
        let each = (1..=most as usize).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(1);
        let bytes = self.least_bytes(model) + (each - 1) as f64 * self.peak * model.plane_bytes;
        let mut total = Total { nanos: cost(each), bytes, ..Total::default() };
        let mut pass = total.sharing;
        self.nodes.iter().for_each(|node| pass.add(node.work.nanos(each as f64)));
        total.sharing.include(pass, planes as f64 / each as f64);
        (each, total)
    }

    /// Takes a vertex out of the widest table if that is too wide, and else out of the largest that is alive at the
    /// peak: the vertex that is open during the most work.
    pub(super) fn best_slice(&self, cx: &mut Context) -> Result<Option<Slice>> {
        let focus = if self.is_too_wide() {
            self.nodes.iter().max_by_key(|node| node.size.width)
        } else {
            // A table is alive until its parent is made.
            let parents = self.nodes.iter().skip(self.crowded).flat_map(|node| node.sides.into_iter().flatten());
            let alive = parents.map(|side| side as usize).filter(|&side| side < self.crowded).chain([self.crowded]);
            alive.filter_map(|index| self.nodes.get(index)).max_by(|a, b| a.size.entries.total_cmp(&b.size.entries))
        };
        let Some(focus) = focus else { return Ok(None) };
        let mut scores = Table::filled(self.lives.len(), 0.0, &cx.budget)?;
        for node in self.nodes.iter() {
            cx.tick(10 + 2 * node.open.len() as u64)?;
            self.open[node.open.clone()].iter().for_each(|&vertex| scores[vertex as usize] += node.work.nanos(1.0));
        }
        let best =
            self.open[focus.open.clone()].iter().max_by(|&&a, &&b| scores[a as usize].total_cmp(&scores[b as usize]));
        Ok(best.map(|&vertex| Slice { vertex, from: focus.times.start, time: focus.times.end }))
    }
}

/// What a vertex adds to the excess when it closes.
fn closing(net: &Network, vertex: u32) -> i32 {
    if net.is_inverted(vertex as usize) { 1 } else { -1 }
}
