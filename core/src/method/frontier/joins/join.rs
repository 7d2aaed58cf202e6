//! One join, as products of matrices.
//!
//! The vertices that only the left side has name a row, and those that only the right side has a column. For each
//! pattern of the vertices that both have and that are kept open, a term is one way for the two sides to account for
//! that pattern and for the vertices that close.
//!
//! The three tables may have their vertices in any order, so any table can be joined with any other. That is all that
//! running a tree backwards needs: the table of the edges outside a subtree is the join of its sibling's table with
//! that of the edges outside their parent.

use super::lookup::{Lookup, Patterns, rest};
use crate::Result;
use crate::context::Context;
use crate::kernel::join::{BLOCK, Planes, TILE_COLUMNS, TILE_ROWS, TILE_TERMS, Tile};
use crate::memory::{Budget, Table};
use crate::method::frontier::invariant::Invariant;
use crate::method::frontier::network::Network;

/// The bits of a task's number, beyond those of the threads'. Tasks differ much in size.
const TASK_BITS: u32 = 3;
/// A right side of no more entries is in the cache and often mostly zeros, so its terms are looked at first.
const SIFTED_ENTRIES: usize = 1024;

/// What one thread fills for a tile.
struct Tools {
    places: [Table<u32>; 3],
    panel: Table<i32>,
}

/// Memory that is kept from one join to the next.
pub(super) struct Joiner {
    lookups: Lookups,
    tools: Table<Tools>,
    /// The most threads whose tools there is room for.
    pub threads: usize,
}

struct Lookups {
    /// From the left side to the right, from the left side to the result, and from the right side to the result.
    translations: [Lookup; 3],
    /// For each side, and for the result.
    places: [Lookup; 3],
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
    /// Masks of the left side's bits.
    rows: u32,
    kept: u32,
    closed: u32,
    inverted: u32,
    /// A mask of the right side's.
    columns: u32,
    /// The progress before the join, and for each entry.
    progress: [f64; 2],
}

/// The entries whose patterns have the same top bits.
struct Task<'a> {
    /// For each side, its mask of those bits and their values.
    fixed: [(u32, u32); 2],
    first: u32,
    entries: &'a mut [i32],
}

/// The patterns of some bits that have one class, and that agree with a task.
#[derive(Clone, Copy)]
struct Choices {
    free: u32,
    class: u32,
    fixed: u32,
    count: usize,
}

impl Choices {
    #[inline(always)]
    fn new(invariant: Invariant, (mask, class): (u32, u32), (fixed_mask, values): (u32, u32)) -> Self {
        let (free, class) = (mask & !fixed_mask, rest(invariant, class, values & mask));
        Self { free, class, fixed: values & mask, count: invariant.count(free.into(), class) }
    }

    #[inline(always)]
    fn from(self, invariant: Invariant, first: usize) -> impl Iterator<Item = u32> {
        invariant.patterns_from(self.free.into(), self.class, first).map(move |pattern| pattern as u32 | self.fixed)
    }
}

impl Joiner {
    pub(super) fn new(budget: &Budget) -> Self {
        let lookups = || [(); 3].map(|()| Lookup::new(budget));
        Self { lookups: Lookups { translations: lookups(), places: lookups() }, tools: Table::new(budget), threads: 1 }
    }

    /// Fills `out`. That takes about `nanos`, while the progress goes from `from` to `to`.
    pub(super) fn run(
        &mut self,
        (net, planes): (&Network, &dyn Planes),
        [(left, left_table), (right, right_table)]: [(Patterns, &[i32]); 2],
        (out, mut entries): (Patterns, &mut [i32]),
        (nanos, [from, to]): (f64, [f64; 2]),
        cx: &mut Context,
    ) -> Result<()> {
        for (lookup, (from, to)) in self.lookups.translations.iter_mut().zip([(left, right), (left, out), (right, out)])
        {
            lookup.set_translation(from, to, cx)?;
        }
        for (lookup, patterns) in self.lookups.places.iter_mut().zip([left, right, out]) {
            compiled_for!(cx.isa, lookup.set_places(net.invariant, patterns, cx))?;
        }
        let threads = cx.threads_for(nanos).min(self.threads);
        while self.tools.len() < threads {
            self.tools
                .push(Tools { places: [(); 3].map(|()| Table::new(&cx.budget)), panel: Table::new(&cx.budget) })?;
        }
        let (shared, open) = (left.mask(|vertex| right.bit(vertex) != 0), left.mask(|vertex| out.bit(vertex) != 0));
        let join = Join {
            lookups: &self.lookups,
            planes,
            tables: [left_table, right_table],
            invariant: net.invariant,
            is_cuts: net.is_cuts(),
            classes: [left.class, out.class],
            rows: open & !shared,
            kept: open & shared,
            closed: shared & !open,
            inverted: left.mask(|vertex| net.is_inverted(vertex as usize)),
            columns: right.mask(|vertex| left.bit(vertex) == 0),
            progress: [from, (to - from) * planes.digits() as f64 / entries.len() as f64],
        };
        let top_bits = if threads > 1 { out.vertices.len().min((threads.ilog2() + TASK_BITS) as usize) } else { 0 };
        let ((low, top), mut end) = (out.vertices.split_at(out.vertices.len() - top_bits), 0);
        let mut tasks = (0..1 << top.len()).map(|pattern: u32| {
            let count = net.invariant.count((1 << low.len()) - 1, rest(net.invariant, out.class, pattern));
            let entries = entries.split_off_mut(..count * planes.digits()).expect("the tasks fill the table");
            let bits = |side: Patterns, pattern: u32| {
                (0..).zip(top).map(|(place, &vertex)| (pattern >> place & 1) * side.bit(vertex)).sum()
            };
            end += count as u32;
            Task {
                fixed: [left, right].map(|side| (bits(side, u32::MAX), bits(side, pattern))),
                first: end - count as u32,
                entries,
            }
        });
        cx.share(&mut self.tools[..threads], &mut tasks, &|tools, task, cx| {
            compiled_for!(cx.isa, join.run(tools, task, cx))
        })
    }
}

impl Join<'_> {
    #[inline(always)]
    fn run(&self, tools: &mut Tools, mut task: Task, cx: &mut Context) -> Result<()> {
        let (invariant, mut done) = (self.invariant, task.first as usize);
        for kept in Choices::new(Invariant::Free, (self.kept, 0), task.fixed[0]).from(Invariant::Free, 0) {
            cx.tick(20)?;
            for row_class in invariant.classes(self.rows.into()) {
                let column_class = invariant.rest(rest(invariant, self.classes[1], kept), row_class);
                let rows = Choices::new(invariant, (self.rows, row_class), task.fixed[0]);
                let columns = Choices::new(invariant, (self.columns, column_class), task.fixed[1]);
                if rows.count > 0 && columns.count > 0 {
                    let (terms, flipped) = self.terms(kept, row_class);
                    for first in (0..columns.count).step_by(TILE_COLUMNS) {
                        self.multiply(tools, &mut task, [rows, terms, columns], (first, [kept, flipped]), cx)?;
                    }
                    done += rows.count * columns.count;
                    cx.reached(self.progress[0] + self.progress[1] * done as f64);
                }
            }
        }
        Ok(())
    }

    /// What the left side may have on the shared vertices, and the bits in which the right side then differs. Both have
    /// the same colours. But of the vertices that are covered, each side covers what the other leaves.
    #[inline(always)]
    fn terms(&self, kept: u32, row_class: u32) -> (Choices, u32) {
        let covered = (kept ^ self.inverted) & self.kept | self.closed;
        let (varied, flipped) = if self.is_cuts { (self.closed, 0) } else { (covered, covered) };
        let class = self.invariant.rest(self.classes[0], row_class);
        (Choices::new(self.invariant, (self.kept | self.closed, class), (!varied, kept & !varied)), flipped)
    }

    /// All the rows, for a tile of the columns from `first` on.
    #[inline(always)]
    fn multiply(
        &self,
        Tools { places: [left, right, out], panel }: &mut Tools,
        task: &mut Task,
        [rows, terms, columns]: [Choices; 3],
        (first, [kept, flipped]): (usize, [u32; 2]),
        cx: &mut Context,
    ) -> Result<()> {
        let [across, from_left, from_right] = self.lookups.translations.each_ref().map(Lookup::function);
        let [in_left, in_right, in_out] = self.lookups.places.each_ref().map(Lookup::function);
        let (invariant, digits) = (self.invariant, self.planes.digits());
        let (width, mut own, mut in_result) =
            ((columns.count - first).min(TILE_COLUMNS), [0; TILE_COLUMNS], [0; TILE_COLUMNS]);
        for (index, column) in columns.from(invariant, first).take(width).enumerate() {
            (own[index], in_result[index]) = (column, from_right(column));
        }
        let is_sifted = rows.count >= BLOCK && self.tables[1].len() <= SIFTED_ENTRIES * digits;
        let is_zero =
            |&place: &u32| self.tables[1][place as usize * digits..][..digits].iter().all(|&digit| digit == 0);
        let mut patterns = terms.from(invariant, 0);
        // With no terms at all, one tile writes the zeros.
        for first_term in (0..terms.count.max(1)).step_by(TILE_TERMS) {
            let (most, mut depth, mut chosen) = ((terms.count - first_term).min(TILE_TERMS), 0, [0; TILE_TERMS]);
            let right = right.scratch(most * width, 2 * most * width, cx)?;
            for pattern in patterns.by_ref().take(most) {
                let (term, places) = (across(pattern ^ flipped), &mut right[depth * width..][..width]);
                places.iter_mut().zip(&own).for_each(|(place, column)| *place = in_right(column | term));
                chosen[depth] = pattern;
                depth += usize::from(!is_sifted || !places.iter().all(is_zero));
            }
            let mut patterns = rows.from(invariant, 0);
            for first_row in (0..rows.count).step_by(TILE_ROWS) {
                let height = (rows.count - first_row).min(TILE_ROWS);
                let left = left.scratch(height * depth, 2 * height * depth, cx)?;
                let out = out.scratch(height * width, 2 * height * width, cx)?;
                for (index, row) in patterns.by_ref().take(height).enumerate() {
                    let places = left[index * depth..][..depth].iter_mut();
                    places.zip(&chosen).for_each(|(place, term)| *place = in_left(row | term));
                    let (row, places) = (from_left(row | kept), out[index * width..][..width].iter_mut());
                    places.zip(&in_result).for_each(|(place, column)| *place = in_out(row | column) - task.first);
                }
                let tile =
                    Tile { rows: height, terms: depth, columns: width, left, right, out, is_first: first_term == 0 };
                self.planes.multiply(self.tables, &tile, task.entries, panel.scratch(tile.panel(), 0, cx)?);
                cx.tick(50 + (height * width * (depth + 4) * digits / 16) as u64)?;
            }
        }
        Ok(())
    }
}
