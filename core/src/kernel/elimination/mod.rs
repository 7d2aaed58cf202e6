//! Partial elimination of a dense matrix, whose first rows and columns are *summed*: nothing more will be added to
//! them.
//!
//! - det(A) = p det(A'), with the pivot p = A_00 and A'_ij = A_ij - A_i0 A_0j / p.
//! - Pf(A) = p Pf(A') for skew-symmetric A, with p = A_01 and A'_ij = A_ij + (A_1i A_0j - A_0i A_1j) / p.
//!
//! Each lane finds its own pivots by swapping summed rows and columns in that lane alone. Elimination stops when a lane
//! has none left, and the summed rows and columns that remain are *delayed*: they stay at the head of A'.

mod matrix;

use core::cell::Cell;

use self::matrix::{Product, View, line};
use crate::Result;
use crate::arith::{Field, Integer};
use crate::context::Context;
use crate::lanes::{LongLanes, MAX_WIDTH};
use crate::memory::{Budget, Table};

/// Updates wait until this many can be applied in one pass over the matrix. Even.
const PANEL: usize = 32;

/// The product of the pivots so far.
pub(crate) struct Pivots<L: LongLanes> {
    pub product: L::Longs,
    /// The lanes in which an odd number of swaps has changed the sign.
    pub negated: u8,
    /// The lanes not known to be singular. The others hold nothing of meaning.
    pub live: u8,
}

/// What an elimination left.
#[derive(Clone, Copy)]
pub(crate) struct Outcome {
    /// The number of rows, and of columns, that were eliminated.
    pub eliminated: usize,
    /// Lanes in which the delayed rows are 0 in the delayed columns.
    pub exhausted: u8,
}

/// The memory for one matrix at a time. Of a skew-symmetric one, only the entries above the diagonal are used.
pub(crate) struct Front<L: LongLanes, F: Field<L>> {
    skew: bool,
    size: [usize; 2],
    sums: Table<F::Sum>,
    panels: [Table<L::Longs>; 2],
}

/// The bytes of a front with up to so many entries, rows and columns, when a sum or an element takes `vector` bytes.
pub(crate) fn front_bytes(entries: f64, side: f64, vector: usize) -> f64 {
    (entries + 2.0 * side * (PANEL + 1) as f64) * vector as f64
}

impl<L: LongLanes, F: Field<L>> Front<L, F> {
    /// Reserves for `entries` entries, and `side` rows and columns. A larger matrix will reserve more.
    pub(crate) fn new(skew: bool, entries: usize, side: usize, budget: &Budget) -> Result<Self> {
        let panel = || Table::with_capacity(side.saturating_mul(PANEL + 1), budget);
        Ok(Self { skew, size: [0; 2], sums: Table::with_capacity(entries, budget)?, panels: [panel()?, panel()?] })
    }

    /// Starts a zero matrix with so many rows and columns.
    pub(crate) fn reset(&mut self, field: F, size: [usize; 2], cx: &mut Context) -> Result<()> {
        self.size = size;
        compiled_for!(field.lanes(), {
            let (zero, zero_sum) = (field.lanes().splat(0), field.embed_sum(0));
            lengthen(&mut self.sums, size[0].saturating_mul(size[1]), zero_sum, cx)?;
            lengthen(&mut self.panels[0], size[0] * (PANEL + 1), zero, cx)?;
            lengthen(&mut self.panels[1], size[1] * (PANEL + 1), zero, cx)?;
            for i in 0..size[0] {
                cx.tick(size[1] as u64)?;
                self.sums[i * size[1]..][if self.skew { i } else { 0 }..size[1]].fill(zero_sum);
            }
            Ok(())
        })
    }

    /// Adds an integer, or subtracts it.
    #[inline(always)]
    pub(crate) fn add(&mut self, field: F, [i, j]: [usize; 2], value: Integer, subtract: bool) {
        let term = match value {
            Integer::Short(value) => field.embed_sum(value),
            long => field.start(long.embed(field)),
        };
        let entry = &mut self.sums[i * self.size[1] + j];
        *entry = field.add_sums(*entry, if subtract { field.negate_sum(term) } else { term });
    }

    /// Adds what an earlier elimination left, to the given rows and columns, both rising.
    pub(crate) fn scatter(
        &mut self,
        field: F,
        block: &[F::Sum],
        [rows, columns]: [&[u32]; 2],
        cx: &mut Context,
    ) -> Result<()> {
        compiled_for!(field.lanes(), {
            for (i, &row) in rows.iter().enumerate() {
                cx.tick(columns.len() as u64)?;
                let first = if self.skew { i + 1 } else { 0 };
                let target = &mut self.sums[row as usize * self.size[1]..][..self.size[1]];
                for (&column, &term) in columns[first..].iter().zip(&block[i * columns.len() + first..]) {
                    target[column as usize] = field.add_sums(target[column as usize], term);
                }
            }
            Ok(())
        })
    }

    /// Eliminates as many of the `summed` rows and columns as every live lane allows, and writes the matrix that is
    /// left to `stack`, by rows from `top` on.
    pub(crate) fn eliminate(
        &mut self,
        field: F,
        summed: [usize; 2],
        pivots: &mut Pivots<L>,
        (stack, top): (&mut Table<F::Sum>, usize),
        cx: &mut Context,
    ) -> Result<Outcome> {
        // An odd stride spreads the rows over the cache.
        let (size, stride) = (self.size, summed[0].min(summed[1]).min(PANEL) | 1);
        let mut state = Elimination {
            field,
            skew: self.skew,
            size,
            summed,
            sums: View::new(&mut self.sums, size[1]),
            panels: self.panels.each_mut().map(|panel| View::new(panel, stride)),
            done: 0,
            depth: 0,
            pivots,
        };
        let exhausted = compiled_for!(field.lanes(), state.run(cx))?;
        let rest = size.map(|length| length - state.done);
        lengthen(stack, top + rest[0] * rest[1], field.embed_sum(0), cx)?;
        state.flush(View::new(&mut stack[top..], rest[1]), cx)?;
        Ok(Outcome { eliminated: state.done, exhausted })
    }
}

/// Makes a table at least so long. Fresh memory is slow to touch, so this ticks as it goes.
#[inline(always)]
fn lengthen<T: Copy>(table: &mut Table<T>, length: usize, value: T, cx: &mut Context) -> Result<()> {
    while table.len() < length {
        table.reserve_exact(length - table.len())?;
        let more = (length - table.len()).min(1 << 12);
        table.resize(table.len() + more, value)?;
        cx.tick(30 * more as u64)?;
    }
    Ok(())
}

/// For i and j from `done` on, A_ij is sums_ij plus the product of row i of the first panel and row j of the second,
/// each `depth` long.
struct Elimination<'a, L: LongLanes, F: Field<L>> {
    field: F,
    skew: bool,
    size: [usize; 2],
    summed: [usize; 2],
    sums: View<'a, F::Sum>,
    panels: [View<'a, L::Longs>; 2],
    done: usize,
    depth: usize,
    pivots: &'a mut Pivots<L>,
}

impl<L: LongLanes, F: Field<L>> Elimination<'_, L, F> {
    /// Returns the lanes that have no pivot left.
    #[inline(always)]
    fn run(&mut self, cx: &mut Context) -> Result<u8> {
        let rank = 1 + usize::from(self.skew);
        // In each lane, the summed rows from its end on are 0 in the summed columns, which no later pivot can change.
        let mut ends = [self.summed[0]; MAX_WIDTH];
        loop {
            let k = self.done;
            let none_left = k + rank > self.summed[0].min(self.summed[1]);
            let exhausted = (0..L::WIDTH).fold(0, |mask, lane| mask | u8::from(none_left || ends[lane] <= k) << lane);
            // Delayed rows that outnumber the columns in which they can be nonzero are dependent.
            if (0..2).any(|side| self.summed[side] - k > self.size[1 - side] - self.summed[1 - side]) {
                self.pivots.live &= !exhausted;
            }
            if self.pivots.live & exhausted != 0 || self.pivots.live == 0 || none_left {
                return Ok(exhausted);
            }
            cx.tick(((self.size[0] + self.size[1]) * (self.depth + 4)) as u64)?;
            if self.depth == PANEL {
                self.flush(self.sums.from(k, k), cx)?;
                self.depth = 0;
            }
            let mut lacking = self.find_pivot();
            if lacking == 0 {
                self.take_pivot();
            }
            while lacking != 0 {
                let end = ends[lacking.trailing_zeros() as usize];
                let alike = lacking & (0..L::WIDTH).fold(0, |mask, lane| mask | u8::from(ends[lane] == end) << lane);
                (0..L::WIDTH).for_each(|lane| ends[lane] -= usize::from(alike >> lane & 1));
                self.swap(0, k, end - 1, alike);
                lacking &= !alike;
            }
        }
    }

    /// Writes the rest of row `i`, from column `first` on, to place `slot` of the second panel.
    fn fetch_row(&self, i: usize, first: usize, slot: usize) {
        let [left, right] = self.panels;
        self.fetch(first..self.size[1], (left.row(i, self.depth), right), self.sums.row_as_column(i), slot);
    }

    fn fetch(
        &self,
        range: core::ops::Range<usize>,
        factors: (&[Cell<L::Longs>], View<L::Longs>),
        sums: View<F::Sum>,
        slot: usize,
    ) {
        compiled_for!(self.field.lanes(), line(self.field, range, factors, sums, factors.1.from(0, slot)));
    }

    /// Fetches the first row, and brings a nonzero entry of it to the pivot's column. Returns the lanes that have none.
    #[inline(always)]
    fn find_pivot(&mut self) -> u8 {
        let first = self.done + usize::from(self.skew);
        self.fetch_row(self.done, first, self.depth);
        let mut lacking = self.pivots.live;
        for j in first..self.summed[1] {
            let found = lacking & self.field.lanes().nonzero(self.panels[1].at(j, self.depth).get());
            if found != 0 {
                self.swap(1, first, j, found);
                lacking &= !found;
                if lacking == 0 {
                    break;
                }
            }
        }
        lacking
    }

    #[inline(always)]
    fn take_pivot(&mut self) {
        let (field, k, t, [left, right]) = (self.field, self.done, self.depth, self.panels);
        let rank = 1 + usize::from(self.skew);
        let pivot = right.at(k + rank - 1, t).get();
        self.pivots.product = field.mul(self.pivots.product, pivot);
        if self.skew {
            self.fetch_row(k + 1, k + 2, t + 1);
        } else {
            self.fetch(k + 1..self.size[0], (right.row(k, t), left), self.sums.from(0, k), t);
        }
        let inverse = field.invert(pivot);
        let negated = field.negate(inverse);
        for i in k + rank..self.size[0] {
            if self.skew {
                left.at(i, t).set(field.mul(right.at(i, t + 1).get(), inverse));
                left.at(i, t + 1).set(field.mul(right.at(i, t).get(), negated));
            } else {
                left.at(i, t).set(field.mul(left.at(i, t).get(), negated));
            }
        }
        self.done += rank;
        self.depth += rank;
    }

    /// Swaps rows (`side` 0) or columns `i` <= `j` in the lanes of `mask`: both, if the matrix is skew-symmetric.
    fn swap(&mut self, side: usize, i: usize, j: usize, mask: u8) {
        if i == j {
            return;
        }
        self.pivots.negated ^= mask;
        let (field, lanes, sums) = (self.field, self.field.lanes(), self.sums);
        compiled_for!(lanes, {
            for panel in if self.skew { &self.panels[..] } else { &self.panels[side..=side] } {
                for (a, b) in panel.row(i, self.depth + 1).iter().zip(panel.row(j, self.depth + 1)) {
                    a.set(lanes.select(mask, b.replace(lanes.select(mask, a.get(), b.get())), a.get()));
                }
            }
            if self.skew || side == 0 {
                for m in if self.skew { j + 1 } else { self.done }..self.size[1] {
                    exchange(field, mask, sums.at(i, m), sums.at(j, m), false);
                }
            }
            if self.skew || side == 1 {
                for m in self.done..if self.skew { i } else { self.size[0] } {
                    exchange(field, mask, sums.at(m, i), sums.at(m, j), false);
                }
            }
            if self.skew {
                for m in i + 1..j {
                    exchange(field, mask, sums.at(i, m), sums.at(m, j), true);
                }
                exchange(field, mask, sums.at(i, j), sums.at(i, j), true);
            }
        });
    }

    /// Writes the entries that are not eliminated to `out`, with every update applied.
    fn flush(&self, out: View<F::Sum>, cx: &mut Context) -> Result<()> {
        let k = self.done;
        let [a, b] = self.panels.map(|panel| panel.from(k, 0));
        let product = Product { field: self.field, a, b, depth: self.depth, c: self.sums.from(k, k), out };
        product.run(self.size.map(|length| length - k), self.skew, cx)
    }
}

/// Swaps two sums in the lanes of `mask`, where it may also negate them.
#[inline(always)]
fn exchange<L: LongLanes, F: Field<L>>(field: F, mask: u8, a: &Cell<F::Sum>, b: &Cell<F::Sum>, negate: bool) {
    let (x, y) = (a.get(), b.get());
    a.set(field.select_sum(mask, if negate { field.negate_sum(y) } else { y }, x));
    b.set(field.select_sum(mask, if negate { field.negate_sum(x) } else { x }, y));
}
