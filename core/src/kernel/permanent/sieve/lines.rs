//! For each column and each value v, the subsets of a few rows whose sum in that column, plus v, is not zero.

use core::ops::RangeInclusive;

use super::{MAX_ORDER, MAX_WEIGHT};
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

/// For each column, where one of its lines is in the table.
#[repr(align(64))]
pub(super) struct Places(pub [u16; MAX_ORDER]);

pub(crate) struct Lines {
    /// Column by column, and within a column by rising value.
    table: Table<Line>,
    /// The lines for the value 0. Past the last column, the end of the table.
    origins: Places,
    /// The line at which each column starts, and at which the last ends.
    starts: [u16; MAX_ORDER + 1],
}

impl Lines {
    /// Lines for every value that a column of the matrix takes, less its offset, over the first nine of `rows(column)`.
    /// Missing rows count as zero. The matrix is within [`MAX_WEIGHT`], and each offset within its column's reach.
    pub(crate) fn new<'a>(
        matrix: &[Row],
        offsets: &Row,
        rows: impl Fn(usize) -> &'a [Row],
        budget: &Budget,
    ) -> Result<Self> {
        let (order, mut starts, mut origins) = (matrix.len(), [0; MAX_ORDER + 1], [0; MAX_ORDER]);
        for column in 0..order {
            let (reach, offset) = (reach(matrix, column), i32::from(offsets.0[column]));
            assert!(reach.contains(&offset) && reach.end() - reach.start() <= MAX_WEIGHT as i32);
            origins[column] = starts[column] + (offset - reach.start()) as u16;
            // Odd, so that like values of like columns fall in different cache sets.
            starts[column + 1] = starts[column] + (reach.count() | 1) as u16;
        }
        origins[order..].fill(starts[order]);
        let mut table = Table::filled(starts[order].into(), Line::FULL, budget)?;
        for column in 0..order {
            let rows = rows(column);
            let entry = |row: usize| rows.get(row).map_or(0, |row| i32::from(row.0[column]));
            let sum = |first: usize, subset: usize| (0..3).map(|k| entry(first + k) * (subset >> k & 1) as i32).sum();
            let sums: [[i32; 8]; 3] = core::array::from_fn(|k| core::array::from_fn(|subset| sum(3 * k, subset)));
            // The subsets of the first six rows, by their sum.
            let mut words = [0u64; 256];
            (0..64).for_each(|subset| words[(sums[0][subset % 8] + sums[1][subset / 8]) as u8 as usize] |= 1 << subset);
            for index in starts[column]..starts[column + 1] {
                let value = i32::from(index) - i32::from(origins[column]);
                table[usize::from(index)].0 =
                    sums[2].map(|sum| i8::try_from(-value - sum).map_or(u64::MAX, |low| !words[low as u8 as usize]));
            }
        }
        Ok(Self { table, origins: Places(origins), starts })
    }

    /// For a value that the column takes.
    #[inline(always)]
    pub(crate) fn get(&self, column: usize, value: i8) -> &Line {
        &self.table[usize::from(self.origins.0[column].wrapping_add_signed(value.into()))]
    }

    /// The lines for these values, which are 0 past the last column.
    #[inline(always)]
    pub(super) fn places(&self, values: &Row) -> Places {
        let mut places = [0; MAX_ORDER];
        for ((place, origin), &value) in places.iter_mut().zip(&self.origins.0).zip(&values.0) {
            *place = origin.wrapping_add_signed(value.into());
        }
        Places(places)
    }

    /// The lines of the columns before this one. No place of a later column is among them.
    #[inline(always)]
    pub(super) fn before(&self, column: usize) -> &[Line] {
        &self.table[..self.starts[column].into()]
    }
}
