//! Simulated annealing on trees. A rotation turns ((A, B), C) into ((A, C), B), which changes one table and two joins.
//!
//! It is judged by the ratio of the two joins' costs before and after, so that every part of the tree improves at once,
//! whatever its share of the whole.

use fastrand::Rng;

use super::layout::Layout;
use super::model::{MAX_WIDTH, Model, Size};
use super::tree::Tree;
use crate::Result;
use crate::context::Context;
use crate::costs::frontier as costs;
use crate::memory::Table;
use crate::method::frontier::effort::exponential;
use crate::method::frontier::network::{Network, Route};

/// How much wider than at first a table may become.
const SPARE_WIDTH: usize = 4;
/// The last temperature, in bits of cost.
const FROZEN: f64 = 0.02;
/// A pass tries every node, and then gives so many times as many turns to those that are dear: that cost more than a
/// share of the average.
const DEAR_TURNS: usize = 3;
const NEGLIGIBLE: f64 = 0.02;
/// The turns at one temperature.
const PLATEAU: usize = 256;
/// The nanoseconds of a rotation, and more for each open vertex that it meets.
const ROTATION: [u64; 2] = [110, 3];

/// The marks of a vertex: which of A, B, C and the parent have it open.
const A: usize = 1;
const B: usize = 2;
const C: usize = 4;
const PARENT: usize = 8;
/// By its marks, a byte each for whether a vertex is open in (A, C), closes there, and closes in the parent.
const FATES: [u32; 16] = {
    let (mut fates, mut marks) = ([0; 16], 0);
    while marks < 16 {
        let is_open = marks & (A | C) != 0 && marks & (B | PARENT) != 0;
        let bytes = [is_open as u8, (marks == A | C) as u8, (is_open && marks & PARENT == 0) as u8, 0];
        (fates[marks], marks) = (u32::from_le_bytes(bytes), marks + 1);
    }
    fates
};

/// What a tree is judged by: its nanoseconds for each plane.
pub(super) struct Judge {
    pub model: Model,
    /// How many planes share the finding of places.
    pub planes: f64,
    /// The entries of a table above which it has to be sliced.
    pub room: f64,
}

impl Judge {
    /// Without the set-up, which is the same for every tree, and would hide the differences between small joins.
    #[inline]
    fn join(&self, sizes: [Size; 3], closed: u32) -> f64 {
        let work = self.model.join(sizes, closed);
        let nanos = (work.nanos(self.planes) - costs::JOIN.get()) / self.planes;
        if sizes[2].entries > self.room { nanos * libm::sqrt(sizes[2].entries / self.room) } else { nanos }
    }
}

#[derive(Clone, Copy)]
struct Node {
    /// For a leaf, its edge twice.
    sides: [u32; 2],
    size: Size,
    excess: i32,
    cost: f64,
}

impl Node {
    fn is_leaf(&self) -> bool {
        self.sides[0] == self.sides[1]
    }
}

/// A tree that can be rotated. Its root is the last node.
pub(super) struct Rotations<'a> {
    net: &'a Network,
    judge: &'a Judge,
    nodes: Table<Node>,
    /// Room for `stride` open vertices for each node.
    open: Table<u32>,
    stride: usize,
    marks: Table<u8>,
}

impl<'a> Rotations<'a> {
    /// For a layout of all the edges. `None` if it is too wide.
    pub(super) fn new(
        net: &'a Network,
        judge: &'a Judge,
        (tree, layout): (&Tree, &Layout),
        cx: &mut Context,
    ) -> Result<Option<Self>> {
        let widest = layout.nodes.iter().map(|node| node.open.len()).max().unwrap_or(0);
        if widest > MAX_WIDTH {
            return Ok(None);
        }
        let stride = (widest + SPARE_WIDTH).min(MAX_WIDTH);
        let mut nodes = Table::<Node>::with_capacity(layout.nodes.len(), &cx.budget)?;
        let mut open = Table::filled(layout.nodes.len().saturating_mul(stride), 0, &cx.budget)?;
        for (node, copy) in layout.nodes.iter().zip(open.chunks_mut(stride)) {
            cx.tick(60)?;
            copy[..node.open.len()].copy_from_slice(&layout.open[node.open.clone()]);
            let cost = node.sides.map_or(judge.model.leaf().plane, |sides| {
                let [left, right] = sides.map(|side| nodes[side as usize].size);
                judge.join([left, right, node.size], node.closed)
            });
            let sides = node.sides.unwrap_or([tree.route.sequence[node.times.start as usize]; 2]);
            nodes.push(Node { sides, size: node.size, excess: node.excess, cost })?;
        }
        Ok(Some(Self { net, judge, nodes, open, stride, marks: Table::filled(net.vertices(), 0, &cx.budget)? }))
    }

    pub(super) fn cost(&self) -> f64 {
        let set_up = self.net.edges().len() as f64 * (costs::JOIN.get() + costs::LEAF.get()) / self.judge.planes;
        self.nodes.iter().fold(set_up, |sum, node| sum + node.cost)
    }

    /// Cools from a temperature, in about `nanos`.
    pub(super) fn anneal(&mut self, heat: f64, nanos: f64, rng: &mut Rng, cx: &mut Context) -> Result<()> {
        let (mut spent, mut dear) = (0, Table::new(&cx.budget));
        while (spent as f64) < nanos {
            let negligible =
                NEGLIGIBLE * self.nodes.iter().map(|node| node.cost).sum::<f64>() / self.nodes.len() as f64;
            dear.clear();
            dear.extend((0..self.nodes.len() as u32).filter(|&node| self.nodes[node as usize].cost > negligible))?;
            let all = 0..self.nodes.len() as u32;
            let turns = dear.iter().copied().cycle().take(DEAR_TURNS * self.nodes.len());
            let mut temperature = 0.0;
            for (turn, parent) in all.chain(turns).enumerate() {
                if turn % PLATEAU == 0 {
                    temperature = heat * libm::pow(FROZEN / heat, (spent as f64 / nanos).min(1.0));
                }
                let work = self.rotate(parent as usize, temperature, rng);
                spent += work;
                cx.tick(work)?;
            }
        }
        Ok(())
    }

    /// Tries one of the four rotations at a node, and returns the nanoseconds taken.
    fn rotate(&mut self, parent: usize, temperature: f64, rng: &mut Rng) -> u64 {
        if self.nodes[parent].is_leaf() {
            return 3;
        }
        let (dice, sides) = (rng.u32(..), self.nodes[parent].sides.map(|side| side as usize));
        let side = (dice & 1) as usize ^ usize::from(self.nodes[sides[(dice & 1) as usize]].is_leaf());
        let (inner, c) = (sides[side], sides[1 - side]);
        let old = self.nodes[parent].cost + self.nodes[inner].cost;
        if self.nodes[inner].is_leaf() {
            return 12;
        }
        let [a, b] = [0, 1].map(|side| self.nodes[inner].sides[side ^ (dice >> 1 & 1) as usize] as usize);
        let mut met = 0;
        for (node, mark) in [(a, A), (b, B), (c, C), (parent, PARENT)] {
            let open = &self.open[node * self.stride..][..self.nodes[node].size.width as usize];
            open.iter().for_each(|&vertex| self.marks[vertex as usize] |= mark as u8);
            met += open.len() as u64;
        }
        // Each vertex is in two of the four at least, and is counted where it is first met.
        let (mut fates, mut inverted, mut open) = (0, 0, [0; 2 * MAX_WIDTH + 1]);
        for node in [a, c, b] {
            for &vertex in &self.open[node * self.stride..][..self.nodes[node].size.width as usize] {
                let fate = FATES[usize::from(core::mem::take(&mut self.marks[vertex as usize])) % 16];
                open[fates as u8 as usize] = vertex;
                fates += fate;
                inverted += fate * u32::from(self.net.is_inverted(vertex as usize));
            }
        }
        let ([width, closed, closed_above, _], [open_inverted, closed_inverted, ..]) =
            (fates.to_le_bytes(), inverted.to_le_bytes());
        let work = ROTATION[0] + ROTATION[1] * met;
        if usize::from(width) > self.stride {
            return work;
        }
        let excess = self.nodes[a].excess + self.nodes[c].excess + 2 * i32::from(closed_inverted) - i32::from(closed);
        let size = self.judge.model.size(width.into(), excess + i32::from(open_inverted));
        let cost = self.judge.join([self.nodes[a].size, self.nodes[c].size, size], closed.into());
        let above = self.judge.join([size, self.nodes[b].size, self.nodes[parent].size], closed_above.into());
        // The bits of a float are close to its logarithm.
        let rise = ((cost + above).to_bits() as i64 - old.to_bits() as i64) as f64 / (1u64 << 52) as f64;
        if rise <= temperature * exponential(rng) {
            self.nodes[inner] = Node { sides: [a as u32, c as u32], size, excess, cost };
            (self.nodes[parent].sides, self.nodes[parent].cost) = ([inner as u32, b as u32], above);
            self.open[inner * self.stride..][..width.into()].copy_from_slice(&open[..width.into()]);
        }
        work
    }

    /// The tree, with each node's sides in the order that takes the least memory.
    pub(super) fn into_tree(mut self, cx: &mut Context) -> Result<Tree> {
        let mut peaks = Table::filled(self.nodes.len(), 0.0, &cx.budget)?;
        for index in self.downwards(cx)?.iter().rev().map(|&index| index as usize) {
            let node = self.nodes[index];
            peaks[index] = node.size.entries;
            if !node.is_leaf() {
                let [mut first, mut second] =
                    node.sides.map(|side| (peaks[side as usize], self.nodes[side as usize].size.entries));
                if first.0 - first.1 < second.0 - second.1 {
                    self.nodes[index].sides.reverse();
                    (first, second) = (second, first);
                }
                peaks[index] = first.0.max(first.1 + second.0.max(second.1 + node.size.entries));
            }
        }
        let edges = self.net.edges().len();
        let (mut sequence, mut joins) =
            (Table::with_capacity(edges, &cx.budget)?, Table::with_capacity(edges, &cx.budget)?);
        for node in self.downwards(cx)?.iter().rev().map(|&index| self.nodes[index as usize]) {
            if node.is_leaf() {
                sequence.push(node.sides[0])?;
                joins.push(0)?;
            } else {
                joins[sequence.len() - 1] += 1;
            }
        }
        Ok(Tree { route: Route::along(self.net, sequence, cx)?, joins })
    }

    /// The reverse of the postorder.
    fn downwards(&self, cx: &mut Context) -> Result<Table<u32>> {
        let mut order = Table::with_capacity(self.nodes.len(), &cx.budget)?;
        let mut waiting = Table::filled(1, self.nodes.len() as u32 - 1, &cx.budget)?;
        while let Some(index) = waiting.pop() {
            cx.tick(20)?;
            order.push(index)?;
            if !self.nodes[index as usize].is_leaf() {
                waiting.extend(self.nodes[index as usize].sides)?;
            }
        }
        Ok(order)
    }
}
