//! For each column and each value v, the subsets of a few rows whose sum in that column, plus v, is not zero.

use core::ops::{Range, RangeInclusive};

use super::MAX_ORDER;
use crate::Result;
use crate::memory::{Budget, Table};

/// The rows whose subsets are the bits of a line.
pub(crate) const LINE_ROWS: usize = 9;

/// A small number for each column. Partial sums may wrap; every value that is used fits.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Row(pub [i8; MAX_ORDER]);

impl Row {
    pub(crate) const ZERO: Self = Self([0; MAX_ORDER]);

    #[inline(always)]
    #[must_use]
    pub(crate) fn plus(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(a, &b)| *a = a.wrapping_add(b));
        self
    }

    #[inline(always)]
    #[must_use]
    pub(crate) fn minus(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(a, &b)| *a = a.wrapping_sub(b));
        self
    }

    /// The sum of each subset of the first log2(`N`) rows. Missing rows count as zero.
    pub(crate) fn subset_sums<const N: usize>(rows: &[Self]) -> [Self; N] {
        let mut sums = [Self::ZERO; N];
        for subset in 1..N {
            let row = rows.get(subset.trailing_zeros() as usize).unwrap_or(&Self::ZERO);
            sums[subset] = sums[subset & (subset - 1)].plus(row);
        }
        sums
    }
}

/// The least and the greatest sum of a subset of the rows in one column.
pub(crate) fn reach(rows: &[Row], column: usize) -> RangeInclusive<i32> {
    let entries = rows.iter().map(|row| i32::from(row.0[column]));
    entries.clone().map(|a| a.min(0)).sum()..=entries.map(|a| a.max(0)).sum()
}

/// A bit for each subset of nine rows.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Line(pub [u64; 8]);

impl Line {
    pub(crate) const FULL: Self = Self([u64::MAX; 8]);

    #[inline(always)]
    #[must_use]
    pub(crate) fn and(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= b);
        self
    }
}

pub(crate) struct Lines {
    /// Column by column, and within a column by rising value. A margin at each end keeps every `i8` within the table.
    table: Table<Line>,
    columns: usize,
    /// The lines of a column. It is odd, so that equal values of different columns fall in different cache sets.
    stride: usize,
}

/// Where column 0 has the value 0.
const ORIGIN: usize = 128;
/// The most lines that are read at once.
const WINDOW: usize = 4;

impl Lines {
    /// Lines for the `values`, which include 0, over the first nine of `rows(column)`. Missing rows count as zero.
    /// A column's magnitudes add up to at most 127.
    pub(crate) fn new<'a>(
        columns: usize,
        values: RangeInclusive<i32>,
        rows: impl Fn(usize) -> &'a [Row],
        budget: &Budget,
    ) -> Result<Self> {
        let (stride, first) = (values.clone().count() | 1, ORIGIN - values.start().unsigned_abs() as usize);
        let mut table = Table::filled(2 * ORIGIN + columns * stride + WINDOW, Line::FULL, budget)?;
        for (column, lines) in table[first..][..columns * stride].chunks_exact_mut(stride).enumerate() {
            let rows = rows(column);
            let entry = |row: usize| rows.get(row).map_or(0, |row| i32::from(row.0[column]));
            let sum = |first: usize, subset: usize| (0..3).map(|k| entry(first + k) * (subset >> k & 1) as i32).sum();
            let sums: [[i32; 8]; 3] = core::array::from_fn(|k| core::array::from_fn(|subset| sum(3 * k, subset)));
            // The subsets of the first six rows, by their sum.
            let mut words = [0u64; 256];
            (0..64).for_each(|subset| words[(sums[0][subset % 8] + sums[1][subset / 8]) as u8 as usize] |= 1 << subset);
            for (line, value) in lines.iter_mut().zip(values.clone()) {
                line.0 =
                    sums[2].map(|sum| i8::try_from(-value - sum).map_or(u64::MAX, |low| !words[low as u8 as usize]));
            }
        }
        Ok(Self { table, columns, stride })
    }

    #[inline(always)]
    pub(crate) fn get(&self, column: usize, value: i8) -> &Line {
        &self.table[(ORIGIN + column * self.stride).wrapping_add_signed(value.into())]
    }

    /// For each of the columns, its lines from its value in `values` up.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) fn windows(&self, columns: Range<usize>, values: &Row) -> impl Iterator<Item = &[Line; WINDOW]> {
        let (table, stride) = (self.table.as_ptr(), self.stride);
        (columns.start..columns.end.min(self.columns)).map(move |column| {
            let index = (ORIGIN + column * stride).wrapping_add_signed(values.0[column % MAX_ORDER].into());
            // SAFETY: the index is below 2 * ORIGIN + columns * stride, and the table has a window more than that.
            unsafe { &*table.add(index).cast() }
        })
    }
}
