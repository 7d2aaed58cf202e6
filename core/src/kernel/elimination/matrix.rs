//! Products of matrices with a short inner dimension: out_ij = c_ij + sum over t of a_it b_jt.
#![allow(clippy::needless_range_loop)]

use core::cell::Cell;
use core::ops::Range;

use crate::Result;
use crate::arith::{Field, MAX_TERMS, Ring};
use crate::context::Context;
use crate::lanes::LongLanes;

/// A tile of 4 x 4 sums fills half the registers of AVX-512, and loads one factor for every two products.
const TILE: usize = 4;

/// A matrix by rows, which start `stride` apart. Its entries are cells so that a product can be added in place.
#[derive(Clone, Copy)]
pub(super) struct View<'a, T> {
    cells: &'a [Cell<T>],
    stride: usize,
}

impl<'a, T> View<'a, T> {
    #[inline(always)]
    pub(super) fn new(entries: &'a mut [T], stride: usize) -> Self {
        Self { cells: Cell::from_mut(entries).as_slice_of_cells(), stride }
    }

    #[inline(always)]
    pub(super) fn at(&self, i: usize, j: usize) -> &'a Cell<T> {
        &self.cells[i * self.stride + j]
    }

    #[inline(always)]
    pub(super) fn row(&self, i: usize, length: usize) -> &'a [Cell<T>] {
        &self.cells[i * self.stride..][..length]
    }

    /// Row `i`, as a matrix of one column.
    #[inline(always)]
    pub(super) fn row_as_column(&self, i: usize) -> Self {
        Self { cells: &self.cells[i * self.stride..], stride: 1 }
    }

    /// The part from row `i` and column `j` on.
    #[inline(always)]
    pub(super) fn from(&self, i: usize, j: usize) -> Self {
        Self { cells: &self.cells[(i * self.stride + j).min(self.cells.len())..], stride: self.stride }
    }
}

/// Adds the products of the rows of `a` and `N` rows of `b` from `first` on.
#[inline(always)]
fn tile<L: LongLanes, R: Ring<L>, const M: usize, const N: usize>(
    ring: R,
    sums: &mut [[R::Sum; N]; M],
    a: [&[Cell<L::Longs>]; M],
    b: View<L::Longs>,
    first: usize,
) {
    let depth = a[0].len();
    debug_assert!(depth <= MAX_TERMS);
    let mut rows = [a[0]; N];
    for j in 0..N {
        rows[j] = b.row(first + j, depth);
    }
    for t in 0..depth {
        for i in 0..M {
            for j in 0..N {
                sums[i][j] = ring.mul_add(sums[i][j], a[i][t].get(), rows[j][t].get());
            }
        }
    }
}

/// One row of a product as elements, for each j of `range`. `c` and `out` are single columns.
#[inline(always)]
pub(super) fn line<L: LongLanes, R: Ring<L>>(
    ring: R,
    range: Range<usize>,
    (a, b): (&[Cell<L::Longs>], View<L::Longs>),
    c: View<R::Sum>,
    out: View<L::Longs>,
) {
    let mut first = range.start;
    while first + TILE <= range.end {
        let mut sums = [[c.at(first, 0).get(); TILE]];
        for j in 1..TILE {
            sums[0][j] = c.at(first + j, 0).get();
        }
        tile(ring, &mut sums, [a], b, first);
        for j in 0..TILE {
            out.at(first + j, 0).set(ring.finish(sums[0][j]));
        }
        first += TILE;
    }
    for j in first..range.end {
        let mut sums = [[c.at(j, 0).get()]];
        tile(ring, &mut sums, [a], b, j);
        out.at(j, 0).set(ring.finish(sums[0][0]));
    }
}

/// The operands of a product. `c` holds folded sums, as `out` will, and may be `out`.
pub(super) struct Product<'a, L: LongLanes, F: Field<L>> {
    pub field: F,
    pub a: View<'a, L::Longs>,
    pub b: View<'a, L::Longs>,
    pub depth: usize,
    pub c: View<'a, F::Sum>,
    pub out: View<'a, F::Sum>,
}

impl<L: LongLanes, F: Field<L>> Product<'_, L, F> {
    /// If `upper`, only entries above the diagonal are meaningful, in `c` and in `out`.
    pub(super) fn run(&self, [rows, columns]: [usize; 2], upper: bool, cx: &mut Context) -> Result<()> {
        compiled_for!(self.field.lanes(), {
            let mut i = 0;
            while i < rows {
                cx.tick((columns * (self.depth + 4)) as u64)?;
                let range = if upper { i + 1 } else { 0 }..columns;
                i += if i + TILE <= rows { self.strip::<TILE>(i, range) } else { self.strip::<1>(i, range) };
            }
            Ok(())
        })
    }

    /// Computes `M` rows from `i` on, and returns `M`.
    #[inline(always)]
    fn strip<const M: usize>(&self, i: usize, columns: Range<usize>) -> usize {
        let mut a = [self.a.row(i, self.depth); M];
        for row in 1..M {
            a[row] = self.a.row(i + row, self.depth);
        }
        // Narrower instruction sets have half the registers.
        let mut j = columns.start;
        while j + TILE <= columns.end {
            if L::WIDTH >= 8 || M == 1 {
                self.block::<M, TILE>(a, i, j);
                j += TILE;
            } else {
                self.block::<M, 2>(a, i, j);
                j += 2;
            }
        }
        for j in j..columns.end {
            self.block::<M, 1>(a, i, j);
        }
        M
    }

    #[inline(always)]
    fn block<const M: usize, const N: usize>(&self, a: [&[Cell<L::Longs>]; M], i: usize, j: usize) {
        let (c, out) = (self.c.from(i, j), self.out.from(i, j));
        let mut sums = [[c.at(0, 0).get(); N]; M];
        for row in 0..M {
            let cells = c.row(row, N);
            for column in 0..N {
                sums[row][column] = cells[column].get();
            }
        }
        tile(self.field, &mut sums, a, self.b, j);
        for row in 0..M {
            let cells = out.row(row, N);
            for column in 0..N {
                cells[column].set(self.field.fold(sums[row][column]));
            }
        }
    }
}
