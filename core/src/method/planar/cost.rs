//! What one elimination costs, in time and in memory.

use super::assembly::Assembly;
use crate::Result;
use crate::context::Context;
use crate::costs::planar as costs;
use crate::kernel::elimination::front_bytes;
use crate::lanes::{Level, MAX_WIDTH};
use crate::memory::Table;

/// Counts of operations on vectors.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    fronts: f64,
    /// Entries that are cleared, written out and added to a parent.
    entries: f64,
    /// Entries of the rows and columns of pivots.
    lines: f64,
    products: f64,
    inverses: f64,
}

impl Work {
    /// For `done` rows and columns out of so many.
    pub(super) fn of_front([rows, columns]: [f64; 2], done: f64, skew: bool) -> Self {
        let share = if skew { 0.5 } else { 1.0 };
        Self {
            fronts: 1.0,
            entries: share * rows * columns,
            lines: share * done * (rows + columns - done),
            products: share * done * (rows * columns - done * (rows + columns) / 2.0 + done * done / 3.0),
            inverses: share * done,
        }
    }

    /// No order does with less.
    pub(super) fn least(vertices: usize) -> Self {
        Self { inverses: vertices as f64 / 2.0, ..Self::default() }
    }

    fn weighted(&self, [front, entry, line, product, inverse]: [f64; 5]) -> f64 {
        self.fronts * front
            + self.entries * entry
            + self.lines * line
            + self.products * product
            + self.inverses * inverse
    }

    /// The nanoseconds for one vector of primes.
    pub(super) fn nanos(&self, level: Level) -> f64 {
        let rows = [costs::FRONT, costs::ENTRY, costs::LINE, costs::PRODUCT, costs::INVERSE];
        self.weighted(rows.map(|cost| cost.at(level)))
    }

    /// The nanoseconds for one prime of any size.
    pub(super) fn scalar_nanos(&self) -> f64 {
        let rows = [costs::WORD_FRONT, costs::WORD_ENTRY, costs::WORD_LINE, costs::WORD_PRODUCT, costs::WORD_INVERSE];
        self.weighted(rows.map(|cost| cost.get()))
    }
}

/// The most that is held at once, unless weights cancel or a prime is unlucky.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Room {
    /// The entries of a front.
    pub entries: usize,
    /// Its rows or columns.
    pub side: usize,
    /// The entries that fronts have left for their parents.
    pub stack: usize,
    /// The fronts that have left some.
    pub blocks: usize,
}

impl Room {
    pub(super) fn bytes(&self) -> f64 {
        let vector = MAX_WIDTH * size_of::<i64>();
        let reserved = front_bytes(self.entries as f64 + self.stack as f64, self.side as f64, vector);
        // Small fronts vary the most, so leave them space to move to larger tables.
        reserved + f64::min(reserved, 4e6) + 64.0 * self.blocks as f64 + 4096.0
    }
}

/// Follows an elimination without its numbers.
pub(super) fn forecast(assembly: &Assembly, cx: &mut Context) -> Result<(Work, Room)> {
    let (mut work, mut room) = (Work::default(), Room::default());
    // For each waiting front: the fewest rows and columns that it delays, the most, and the end of its entries.
    let mut blocks: Table<([usize; 2], [usize; 2], usize)> = Table::new(&cx.budget);
    for node in assembly.nodes.iter() {
        cx.tick(40)?;
        let [own, boundary, unmatched] = [node.own, node.boundary, node.unmatched].map(|pair| pair.map(|n| n as usize));
        let sum = |a: [usize; 2], b: [usize; 2]| [a[0] + b[0], a[1] + b[1]];
        let first = blocks.len() - node.children as usize;
        let (fewest, most) =
            blocks[first..].iter().fold((own, own), |(a, b), block| (sum(a, block.0), sum(b, block.1)));
        blocks.truncate(first);

        let done = if assembly.skew { fewest[0] & !1 } else { fewest[0].min(fewest[1]) };
        let front = Work::of_front(sum(fewest, boundary).map(|n| n as f64), done as f64, assembly.skew);
        work.fronts += front.fronts;
        work.entries += front.entries + f64::from(node.entries);
        work.lines += front.lines;
        work.products += front.products;
        work.inverses += front.inverses;

        let ([rows, columns], rest) = (sum(most, boundary), sum(unmatched, boundary));
        let top = blocks.last().map_or(0, |block| block.2).saturating_add(rest[0].saturating_mul(rest[1]));
        blocks.push((fewest.map(|n| n - done), unmatched, top))?;
        room = Room {
            entries: room.entries.max(rows.saturating_mul(columns)),
            side: room.side.max(rows).max(columns),
            stack: room.stack.max(top),
            blocks: room.blocks.max(blocks.len()),
        };
    }
    // Chance delays a few more rows.
    let ample = |count: usize| count.saturating_add(count / 4);
    Ok((work, Room { entries: ample(room.entries), side: ample(room.side), stack: ample(room.stack), ..room }))
}
