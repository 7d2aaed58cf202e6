//! The left-right planarity test of de Fraysseix and Rosenstiehl, in linear time.
//!
//! A graph is planar exactly when each back edge of a depth-first forest can be put to the left or the right of its
//! tree so that, wherever two branches fork, the back edges of one that end above the lowest return of the other lie
//! on one side, and the other's on the opposite side. Sides are recorded relative to other arcs, and settled at the
//! end.

use super::forest::{Forest, NONE, Visit};
use crate::Result;
use crate::context::Context;
use crate::memory::Table;

/// Back edges that must share a side, chained by [`Side::relative_to`] from the highest return to the lowest.
#[derive(Clone, Copy, PartialEq)]
struct Interval {
    high: u32,
    low: u32,
}

const EMPTY: Interval = Interval { high: NONE, low: NONE };

/// Two intervals that must take opposite sides: for now, left and right.
type Conflict = [Interval; 2];

#[derive(Clone, Copy)]
struct Side {
    /// An arc on the same side, unless `flipped`. `NONE` stands for the right.
    relative_to: u32,
    flipped: bool,
    /// The back edge from here or beyond that returns lowest.
    lowest: u32,
    /// The length of the stack when the walk entered this arc.
    floor: u32,
}

/// For each arc, whether it lies on the left, or `None` if the graph is not planar.
pub(super) fn sides(forest: &mut Forest, cx: &mut Context) -> Result<Option<Table<bool>>> {
    forest.sort(|_| false, cx)?;
    let free = Side { relative_to: NONE, flipped: false, lowest: NONE, floor: 0 };
    let mut test =
        Test { forest, sides: Table::filled(forest.arcs.len(), free, &cx.budget)?, stack: Table::new(&cx.budget) };
    for visit in forest.tour() {
        cx.tick(30)?;
        match visit {
            Visit::Enter(arc) => test.enter(arc)?,
            Visit::Leave(arc) if test.leave(arc)? => {}
            Visit::Leave(_) => return Ok(None),
        }
    }
    settle(&mut test.sides, cx)?;
    Table::collect(test.sides.iter().map(|side| side.flipped), &cx.budget).map(Some)
}

/// Makes every side relative to the right.
fn settle(sides: &mut [Side], cx: &mut Context) -> Result<()> {
    for start in 0..sides.len() {
        let (mut arc, mut left) = (start, false);
        while let Some(side) = sides.get(arc) {
            cx.tick(20)?;
            (arc, left) = (side.relative_to as usize, left ^ side.flipped);
        }
        arc = start;
        while let Some(side) = sides.get_mut(arc) {
            (arc, side.relative_to, side.flipped, left) = (side.relative_to as usize, NONE, left, left ^ side.flipped);
        }
    }
    Ok(())
}

struct Test<'a> {
    forest: &'a Forest,
    sides: Table<Side>,
    /// The back edges that return to the path from the root to here, higher ones nearer the top.
    stack: Table<Conflict>,
}

impl Test<'_> {
    fn side(&mut self, arc: u32) -> &mut Side {
        &mut self.sides[arc as usize]
    }

    /// The height that a back edge returns to, if there is one.
    fn height(&self, arc: u32) -> Option<u32> {
        self.forest.arcs.get(arc as usize).map(|arc| arc.low)
    }

    fn enter(&mut self, arc: u32) -> Result<()> {
        self.side(arc).floor = self.stack.len() as u32;
        if !self.forest.in_tree(arc) {
            self.side(arc).lowest = arc;
            self.stack.push([EMPTY, Interval { high: arc, low: arc }])?;
        }
        Ok(())
    }

    /// Whether the back edges from `arc` and beyond fit with those of the earlier arcs from its source.
    fn leave(&mut self, arc: u32) -> Result<bool> {
        let source = *self.forest.source(arc);
        let returns = self.forest.arc(arc).low < source.height;
        if self.forest.in_tree(arc) {
            self.drop_returns_to(source.height);
            if let Some(&[left, right]) = self.stack.last().filter(|_| returns) {
                // An arc of the tree goes with its highest back edge.
                let higher = if self.height(left.high) > self.height(right.high) { left } else { right };
                self.side(arc).relative_to = higher.high;
            }
        }
        if returns && source.first == arc {
            self.side(source.parent).lowest = self.side(arc).lowest;
        } else if returns {
            let Some(conflict) = self.merge(arc, source.parent) else { return Ok(false) };
            if conflict != [EMPTY; 2] {
                self.stack.push(conflict)?;
            }
        }
        Ok(true)
    }

    /// Takes the back edges of `arc` off the stack for one side, and the earlier ones in their way for the other.
    fn merge(&mut self, arc: u32, parent: u32) -> Option<Conflict> {
        let [mut left, mut right] = [EMPTY; 2];
        while self.stack.len() > self.side(arc).floor as usize {
            let ([EMPTY, own] | [own, EMPTY]) = self.stack.pop()? else { return None };
            if self.height(own.low) > self.height(parent) {
                self.append(&mut right, own);
            } else {
                self.side(own.low).relative_to = self.side(parent).lowest;
            }
        }
        while let Some(&pair) = self.stack.last() {
            let [crossing, clear] = match pair.map(|interval| self.height(interval.high) > self.height(arc)) {
                [false, false] => break,
                [true, false] => pair,
                [false, true] => [pair[1], pair[0]],
                [true, true] => return None,
            };
            self.stack.pop();
            self.append(&mut right, clear);
            self.append(&mut left, crossing);
        }
        Some([left, right])
    }

    fn append(&mut self, upper: &mut Interval, lower: Interval) {
        if *upper == EMPTY {
            *upper = lower;
        } else if lower != EMPTY {
            self.side(upper.low).relative_to = lower.high;
            upper.low = lower.low;
        }
    }

    /// Removes the back edges that end at `height`, the highest on the stack, and fixes their sides.
    fn drop_returns_to(&mut self, height: u32) {
        while let Some(mut pair) = self.stack.last().copied() {
            if pair.iter().all(|interval| self.height(interval.low).is_none_or(|low| low == height)) {
                if pair[0] != EMPTY {
                    self.side(pair[0].low).flipped = true;
                }
                self.stack.pop();
                continue;
            }
            for side in 0..2 {
                while self.height(pair[side].high) == Some(height) {
                    pair[side].high = self.side(pair[side].high).relative_to;
                }
                if pair[side].high == NONE && pair[side].low != NONE {
                    let emptied = self.side(pair[side].low);
                    (emptied.relative_to, emptied.flipped) = (pair[1 - side].low, true);
                    pair[side] = EMPTY;
                }
            }
            let top = self.stack.len() - 1;
            self.stack[top] = pair;
            break;
        }
    }
}
