//! The determinant or Pfaffian modulo a prime in each lane, as the product of the pivots of all fronts.
//!
//! A front adds up its entries of the matrix and what its children left, eliminates what it can, and leaves the rest
//! on a stack. Rows and columns that it delays come first in its parent, so that their order never changes.

use super::assembly::{Assembly, Node};
use super::cost::Room;
use crate::Result;
use crate::arith::{Field, Integer};
use crate::context::Context;
use crate::kernel::elimination::{Front, Pivots};
use crate::lanes::{LongLanes, MAX_WIDTH};
use crate::memory::{Budget, Table};
use crate::method::Problem;

/// What a front left for its parent.
#[derive(Clone, Copy)]
struct Block<'a> {
    node: &'a Node,
    delayed: [usize; 2],
    /// Lanes in which its delayed rows are 0 in its delayed columns.
    exhausted: u8,
    /// Where its entries start and end on the stack.
    span: [usize; 2],
}

pub(super) struct Multifrontal<'a, L: LongLanes, F: Field<L>> {
    assembly: &'a Assembly,
    /// Whose weights the entries are.
    problem: &'a Problem,
    front: Front<L, F>,
    stack: Table<F::Sum>,
    blocks: Table<Block<'a>>,
    /// The rows and columns of the front that a block goes to.
    targets: [Table<u32>; 2],
}

impl<'a, L: LongLanes, F: Field<L>> Multifrontal<'a, L, F> {
    pub(super) fn new(assembly: &'a Assembly, problem: &'a Problem, room: Room, budget: &Budget) -> Result<Self> {
        Ok(Self {
            assembly,
            problem,
            front: Front::new(assembly.skew, room.entries, room.side, budget)?,
            stack: Table::with_capacity(room.stack, budget)?,
            blocks: Table::with_capacity(room.blocks, budget)?,
            targets: [Table::new(budget), Table::new(budget)],
        })
    }

    /// The number of perfect matchings in each of the first `lanes` lanes, as an integer that stands for it.
    /// `progress` turns the share of the fronts that are done into a share of the piece.
    pub(super) fn count(
        &mut self,
        field: F,
        lanes: usize,
        progress: &dyn Fn(f64) -> f64,
        cx: &mut Context,
    ) -> Result<[i64; MAX_WIDTH]> {
        let mut live = u8::MAX >> (8 - lanes);
        loop {
            let mut pivots =
                Pivots { product: field.embed(1), negated: if self.assembly.negated { u8::MAX } else { 0 }, live };
            if self.eliminate(field, &mut pivots, progress, cx)? {
                let product = field.extract(pivots.product);
                let sign =
                    |lane: usize| i64::from(pivots.live >> lane & 1) * [1, -1][usize::from(pivots.negated >> lane & 1)];
                return Ok(core::array::from_fn(|lane| product[lane] * sign(lane)));
            }
            live = pivots.live;
        }
    }

    /// Returns false if it finds that a singular lane has been delaying the others, which should start again without
    /// it.
    fn eliminate(
        &mut self,
        field: F,
        pivots: &mut Pivots<L>,
        progress: &dyn Fn(f64) -> f64,
        cx: &mut Context,
    ) -> Result<bool> {
        self.blocks.clear();
        let mut entries = &self.assembly.entries[..];
        // Whether the rows and columns that wait on the stack as delayed are an odd number together.
        let mut waiting_odd = false;
        for (index, node) in self.assembly.nodes.iter().enumerate() {
            if pivots.live == 0 {
                break;
            }
            cx.reached(progress(index as f64 / self.assembly.nodes.len() as f64));
            cx.tick(200 + 20 * u64::from(node.children) + 4 * u64::from(node.entries))?;
            let first = self.blocks.len() - node.children as usize;
            let delayed = delayed_by(self.blocks[first..].iter());
            let fixed = [0, 1].map(|side| (node.own[side] + node.boundary[side]) as usize);
            if delayed[0] > fixed[1] || delayed[1] > fixed[0] {
                let singular = pivots.live & singular_lanes(&self.blocks[first..], fixed);
                pivots.live &= !singular;
                if singular != 0 {
                    return Ok(false);
                }
            }

            self.front.reset(field, [0, 1].map(|side| delayed[side] + fixed[side]), cx)?;
            let own;
            (own, entries) = entries.split_at(node.entries as usize);
            compiled_for!(field.lanes(), {
                for entry in own {
                    let at = [delayed[0] + entry.at[0] as usize, delayed[1] + entry.at[1] as usize];
                    let weight = self.problem.integer(entry.weight);
                    if let Integer::Long(_) = weight {
                        cx.tick(weight.nanos())?;
                    }
                    self.front.add(field, at, weight, entry.negated);
                }
                Result::Ok(())
            })?;
            self.absorb(field, first, delayed, cx)?;

            let summed = [0, 1].map(|side| delayed[side] + node.own[side] as usize);
            let top = self.blocks.last().map_or(0, |block| block.span[1]);
            let outcome = self.front.eliminate(field, summed, pivots, (&mut self.stack, top), cx)?;
            let left = summed.map(|count| count - outcome.eliminated);
            let size: usize = (0..2).map(|side| left[side] + node.boundary[side] as usize).product();
            self.blocks.push(Block { node, delayed: left, exhausted: outcome.exhausted, span: [top, top + size] })?;

            // Each pivot has overtaken the rows and columns that other subtrees delayed. In a Pfaffian they are even.
            waiting_odd ^= (delayed[0] + delayed[1]) % 2 == 1;
            if waiting_odd && outcome.eliminated % 2 == 1 {
                pivots.negated = !pivots.negated;
            }
            waiting_odd ^= (left[0] + left[1]) % 2 == 1;
        }
        Ok(true)
    }

    /// Moves the blocks from `first` on into the front. Together they have `delayed` rows and columns.
    fn absorb(&mut self, field: F, first: usize, delayed: [usize; 2], cx: &mut Context) -> Result<()> {
        let mut next = [0; 2];
        for block in &self.blocks[first..] {
            for (side, targets) in self.targets.iter_mut().enumerate() {
                let slots = &self.assembly.slots[block.node.slots[side]..][..block.node.boundary[side] as usize];
                targets.resize(block.delayed[side] + slots.len(), 0)?;
                let (head, tail) = targets.split_at_mut(block.delayed[side]);
                head.iter_mut().zip(next[side]..).for_each(|(target, index)| *target = index);
                tail.iter_mut().zip(slots).for_each(|(target, slot)| *target = slot + delayed[side] as u32);
                next[side] += block.delayed[side] as u32;
            }
            self.front.scatter(
                field,
                &self.stack[block.span[0]..block.span[1]],
                [&self.targets[0], &self.targets[1]],
                cx,
            )?;
        }
        self.blocks.truncate(first);
        Ok(())
    }
}

fn delayed_by<'a>(blocks: impl Iterator<Item = &'a Block<'a>>) -> [usize; 2] {
    blocks.fold([0; 2], |sum, block| [sum[0] + block.delayed[0], sum[1] + block.delayed[1]])
}

/// The lanes in which some delayed rows outnumber the `fixed` columns, outside which they are 0, or the other way
/// round. Every block is exhausted in some lane, so without such lanes a front is at most nine times its fixed size.
fn singular_lanes(blocks: &[Block], fixed: [usize; 2]) -> u8 {
    (0..MAX_WIDTH).fold(0, |mask, lane| {
        let delayed = delayed_by(blocks.iter().filter(|block| block.exhausted >> lane & 1 == 1));
        mask | u8::from(delayed[0] > fixed[1] || delayed[1] > fixed[0]) << lane
    })
}
