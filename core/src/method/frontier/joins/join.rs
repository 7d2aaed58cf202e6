//! One join, as products of matrices.
//!
//! The vertices that only the left side has name a row, and those that only the right side has a column. For each
//! pattern of the vertices that both have and that stay open, a term is one way for the two sides to account for that
//! pattern and for the vertices that close.
//!
//! A table lists the patterns of its class in rising order, and the two sides may have their vertices in any order. So
//! any table can be joined with any other. That is all that running a tree backwards needs: the table of the edges
//! outside a subtree is the join of its sibling's table with that of the edges outside their parent.

use crate::Result;
use crate::context::Context;
use crate::kernel::join::{BLOCK, Planes, TILE_COLUMNS, TILE_ROWS, TILE_TERMS, Tile};
use crate::memory::{Budget, Table};
use crate::method::frontier::invariant::{Invariant, MAX_BITS};
use crate::method::frontier::network::Network;

/// The bits of a task's number, beyond those of the threads'. Tasks differ much in size.
const TASK_BITS: u32 = 4;

/// The patterns that a table has entries for. A bit is set for a vertex that is covered, or has colour 1; for an
/// inverted vertex it is the other way round. There are 31 at most.
#[derive(Clone, Copy)]
pub(super) struct Patterns<'a> {
    pub vertices: &'a [u32],
    pub class: u32,
}

/// A function of a pattern that is a sum over its two halves.
struct Lookup {
    low_bits: u32,
    /// For the low half, and then for the high one.
    table: Table<u32>,
}

impl Lookup {
    #[inline(always)]
    fn at(&self, pattern: u32) -> u32 {
        self.table[(pattern & ones(self.low_bits)) as usize]
            + self.table[(1 << self.low_bits) + (pattern >> self.low_bits) as usize]
    }

    fn halves(&mut self, bits: usize, cx: &mut Context) -> Result<(&mut [u32], &mut [u32])> {
        self.low_bits = bits.div_ceil(2) as u32;
        let len = (1 << self.low_bits) + (1 << (bits / 2));
        Ok(self.table.scratch(len, 2 * len, cx)?.split_at_mut(1 << self.low_bits))
    }

    /// From a pattern of some vertices to the same among more.
    fn set_spread(&mut self, some: &[u32], all: &[u32], cx: &mut Context) -> Result<()> {
        let ((low, high), mut vertices) = (self.halves(some.len(), cx)?, some.iter());
        for half in [low, high] {
            half[0] = 0;
            for (bit, vertex) in (0..half.len().ilog2()).zip(&mut vertices) {
                let place = all.iter().position(|other| other == vertex).expect("a side has its own vertices");
                (0..1 << bit).for_each(|pattern| half[pattern + (1 << bit)] = half[pattern] | 1 << place);
            }
        }
        Ok(())
    }

    /// From a pattern to its entry.
    fn set_ranks(&mut self, invariant: Invariant, patterns: Patterns, cx: &mut Context) -> Result<()> {
        let ((low, high), mut counts, mut before) = (self.halves(patterns.vertices.len(), cx)?, [0; MAX_BITS], 0);
        for (pattern, rank) in low.iter_mut().enumerate() {
            let count = &mut counts[invariant.class_of(pattern.count_ones()) as usize];
            *rank = core::mem::replace(count, *count + 1);
        }
        for (pattern, rank) in high.iter_mut().enumerate() {
            *rank = before;
            before += counts.get(rest(invariant, patterns.class, pattern as u32) as usize).unwrap_or(&0);
        }
        Ok(())
    }
}

#[inline(always)]
fn ones(bits: u32) -> u32 {
    (1 << bits) - 1
}

/// The class that the other bits must have, beside those of `pattern`.
#[inline(always)]
fn rest(invariant: Invariant, class: u32, pattern: u32) -> u32 {
    invariant.rest(class, invariant.class_of(pattern.count_ones()))
}

/// What one thread fills for a tile.
struct Tools {
    left: Table<u32>,
    right: Table<u32>,
    panel: Table<i32>,
}

/// Memory that is kept from one join to the next.
pub(super) struct Joiner {
    lookups: Lookups,
    tools: Table<Tools>,
}

struct Lookups {
    /// For each side, from its own vertices and from the shared ones.
    own: [Lookup; 2],
    shared: [Lookup; 2],
    /// For each side, and for the result.
    ranks: [Lookup; 3],
}

/// A join in progress.
struct Join<'a> {
    lookups: &'a Lookups,
    planes: &'a dyn Planes,
    tables: [&'a [i32]; 2],
    invariant: Invariant,
    is_cuts: bool,
    /// Of the left side, and of the result.
    classes: [u32; 2],
    row_bits: u32,
    column_bits: u32,
    /// Of a pattern of the shared vertices, the lowest bits are those that close.
    closed_bits: u32,
    inverted: u32,
}

/// The entries whose patterns begin alike: of the bits above those of a column, only the `free` lowest vary.
struct Task<'a> {
    fixed: u32,
    free: u32,
    first: u32,
    entries: &'a mut [i32],
}

impl Joiner {
    pub(super) fn new(budget: &Budget) -> Self {
        let lookup = |_| Lookup { low_bits: 0, table: Table::new(budget) };
        let lookups = Lookups { own: [0; 2].map(lookup), shared: [0; 2].map(lookup), ranks: [0; 3].map(lookup) };
        Self { lookups, tools: Table::new(budget) }
    }

    /// Fills `out`, whose vertices are the right side's own, then the left side's own, and then shared ones. That takes
    /// about `nanos`, while the progress goes from `from` to `to`.
    pub(super) fn run(
        &mut self,
        (net, planes): (&Network, &dyn Planes),
        [(left, left_table), (right, right_table)]: [(Patterns, &[i32]); 2],
        (out, mut entries): (Patterns, &mut [i32]),
        (nanos, [from, to]): (f64, [f64; 2]),
        cx: &mut Context,
    ) -> Result<()> {
        let own_of =
            |vertices: &[u32], other: Patterns| vertices.iter().filter(|v| !other.vertices.contains(v)).count();
        let (columns, vertices) = out.vertices.split_at(own_of(right.vertices, left));
        let (rows, kept) = vertices.split_at(own_of(left.vertices, right));
        let closed = left.vertices.iter().filter(|vertex| !vertices.contains(vertex));
        let shared: heapless::Vec<u32, MAX_BITS> = closed.chain(kept).copied().collect();
        for (side, (patterns, own)) in [(left, rows), (right, columns)].into_iter().enumerate() {
            self.lookups.own[side].set_spread(own, patterns.vertices, cx)?;
            self.lookups.shared[side].set_spread(&shared, patterns.vertices, cx)?;
            self.lookups.ranks[side].set_ranks(net.invariant, patterns, cx)?;
        }
        self.lookups.ranks[2].set_ranks(net.invariant, out, cx)?;
        cx.tick(500 + 10 * self.lookups.ranks.iter().map(|ranks| 1 << ranks.low_bits).sum::<u64>())?;

        let threads = cx.threads_for(nanos);
        while self.tools.len() < threads {
            let (left, right, panel) = (Table::new(&cx.budget), Table::new(&cx.budget), Table::new(&cx.budget));
            self.tools.push(Tools { left, right, panel })?;
        }
        let join = Join {
            lookups: &self.lookups,
            planes,
            tables: [left_table, right_table],
            invariant: net.invariant,
            is_cuts: net.is_cuts(),
            classes: [left.class, out.class],
            row_bits: rows.len() as u32,
            column_bits: columns.len() as u32,
            closed_bits: (shared.len() - kept.len()) as u32,
            inverted: shared.iter().rev().fold(0, |bits, &v| bits << 1 | u32::from(net.is_inverted(v as usize))),
        };
        // One thread takes a long join in tasks too, so that it can tell its progress.
        let is_split = threads > 1 || nanos > 1e8;
        let fixed_bits = if is_split { (threads.ilog2() + TASK_BITS).min(vertices.len() as u32) } else { 0 };
        let (free, all, mut first) = (vertices.len() as u32 - fixed_bits, entries.len() / planes.digits(), 0);
        let mut tasks = (0..1 << fixed_bits).map(|fixed: u32| {
            let count =
                net.invariant.count(ones(free + join.column_bits).into(), rest(net.invariant, out.class, fixed));
            let entries = entries.split_off_mut(..count * planes.digits()).expect("the tasks fill the table");
            first += count as u32;
            Task { fixed: fixed << free, free: ones(free), first: first - count as u32, entries }
        });
        cx.share(&mut self.tools[..threads], &mut tasks, &|tools, task, cx| {
            cx.reached(from + (to - from) * f64::from(task.first) / all as f64);
            compiled_for!(cx.isa, join.run(tools, task, cx))
        })
    }
}

impl Join<'_> {
    #[inline(always)]
    fn run(&self, tools: &mut Tools, mut task: Task, cx: &mut Context) -> Result<()> {
        let (invariant, row_mask) = (self.invariant, ones(self.row_bits));
        for kept in 0..=task.free >> self.row_bits {
            let kept = kept | task.fixed >> self.row_bits;
            cx.tick(20)?;
            for row_class in invariant.classes(row_mask.into()) {
                let column_class = invariant.rest(rest(invariant, self.classes[1], kept), row_class);
                let columns = invariant.count(ones(self.column_bits).into(), column_class);
                let free_class = rest(invariant, row_class, task.fixed & row_mask);
                if invariant.count((task.free & row_mask).into(), free_class) > 0 {
                    for first in (0..columns).step_by(TILE_COLUMNS) {
                        self.multiply(tools, &mut task, [kept, row_class, column_class], first, cx)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The entries with this pattern of the kept vertices and these classes, for a tile of columns from `first` on.
    #[inline(always)]
    fn multiply(
        &self,
        tools: &mut Tools,
        task: &mut Task,
        [kept, row_class, column_class]: [u32; 3],
        first: usize,
        cx: &mut Context,
    ) -> Result<()> {
        let (invariant, Lookups { own, shared, ranks }, digits) = (self.invariant, self.lookups, self.planes.digits());
        let (row_mask, column_mask) = (ones(self.row_bits), ones(self.column_bits));
        let (mut columns, mut first_column) = (heapless::Vec::<u32, TILE_COLUMNS>::new(), None);
        for column in invariant.patterns_from(column_mask.into(), column_class, first).take(TILE_COLUMNS) {
            first_column.get_or_insert(column as u32);
            columns.extend([own[1].at(column as u32)]);
        }
        let corner = kept << (self.row_bits + self.column_bits) | first_column.unwrap_or(0);

        // Both sides have the same colours. But of the vertices that are covered, each side covers what the other leaves.
        let (closed, pattern) = (ones(self.closed_bits), kept << self.closed_bits);
        let covered = pattern ^ self.inverted | closed;
        let (varied, fixed, flipped) =
            if self.is_cuts { (closed, pattern, 0) } else { (covered, self.inverted & !covered, covered) };
        let class = rest(invariant, invariant.rest(self.classes[0], row_class), fixed);
        let mut patterns = invariant.patterns(varied.into(), class);
        let (mut left_over, mut is_first) = (invariant.count(varied.into(), class), true);
        let free_class = rest(invariant, row_class, task.fixed & row_mask);
        let row_count = invariant.count((task.free & row_mask).into(), free_class);
        while left_over > 0 || is_first {
            let (most, mut terms) = (left_over.min(TILE_TERMS), heapless::Vec::<u32, TILE_TERMS>::new());
            let right = tools.right.scratch(most * columns.len(), 2 * most * columns.len(), cx)?;
            left_over -= most;
            for pattern in patterns.by_ref().take(most).map(|pattern| pattern as u32 | fixed) {
                let (term, places) = (shared[1].at(pattern ^ flipped), &mut right[terms.len() * columns.len()..]);
                places.iter_mut().zip(&columns).for_each(|(place, column)| *place = ranks[1].at(column | term));
                // A small side is mostly zeros, and looking costs little where it saves many rows.
                let is_zero =
                    |&place: &u32| self.tables[1][place as usize * digits..][..digits].iter().all(|&d| d == 0);
                if row_count < BLOCK || !places[..columns.len()].iter().all(is_zero) {
                    terms.extend([shared[0].at(pattern)]);
                }
            }
            let mut rows = invariant.patterns((task.free & row_mask).into(), free_class);
            for done in (0..row_count).step_by(TILE_ROWS) {
                let (count, mut starts) = ((row_count - done).min(TILE_ROWS), [0; TILE_ROWS]);
                let left = tools.left.scratch(count * terms.len(), 2 * count * terms.len(), cx)?;
                for (index, row) in rows.by_ref().take(count).map(|row| row as u32 | task.fixed & row_mask).enumerate()
                {
                    starts[index] = ranks[2].at(corner | row << self.column_bits) - task.first;
                    let (row, places) = (own[0].at(row), &mut left[index * terms.len()..]);
                    places.iter_mut().zip(&terms).for_each(|(place, term)| *place = ranks[0].at(row | term));
                }
                let (terms, columns, starts) = (terms.len(), columns.len(), &starts[..count]);
                let tile = Tile { terms, columns, left, right, starts, is_first };
                self.planes.multiply(self.tables, &tile, task.entries, tools.panel.scratch(tile.panel(), 0, cx)?);
                cx.tick(50 + (count * columns * (terms + 4) * digits / 16) as u64)?;
            }
            is_first = false;
        }
        Ok(())
    }
}
