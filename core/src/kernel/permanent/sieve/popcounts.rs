//! The factors of survivors on lanes that count bits, one survivor to a short. Where the first sixteen rows hold only
//! 0, 1 and -1, they add to a column the ones of `(index ^ minus) & nonzero`, less those of `minus`. One look-up adds
//! the rest.

use core::array::from_fn;

use super::MAX_ORDER;
use super::lines::Row;
use super::survivors::{Factoriser, Nibbles, SIGNS};
use crate::arith::products::{BATCH, Batch, Carries};
use crate::kernel::permanent::shorts::{Grouping, parts};
use crate::lanes::{BitCounts, Lanes};

#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Column {
    /// What the last nibble of an index adds, with the column's value at the start of the tile. `PADDING` finds what
    /// makes its value 0.
    table: [i16; 32],
    /// The same without that value.
    top: [i16; 16],
    minus: [i16; 2],
    nonzero: [i16; 2],
}

pub(super) struct Popcounts<L: Lanes> {
    tokens: (L, L::BitCounts),
    columns: [Column; MAX_ORDER],
    /// For each last nibble, the sign of its first term. `PADDING` finds 0.
    signs: [i16; 32],
    grouping: Grouping,
}

/// (-1)^index
const ALTERNATING: [i16; 32] = {
    let (mut signs, mut index) = ([1; 32], 1);
    while index < 32 {
        (signs[index], index) = (-1, index + 2);
    }
    signs
};

impl<L: Lanes> Popcounts<L> {
    /// `None` if the entries do not allow it.
    #[inline(always)]
    pub(super) fn new(tokens: (L, L::BitCounts), order: usize, nibbles: &Nibbles) -> Option<Self> {
        let rows: [&Row; 16] = from_fn(|row| &nibbles[row / 4][1 << (row % 4)]);
        if rows.iter().any(|row| row.0.iter().any(|entry| entry.unsigned_abs() > 1)) {
            return None;
        }
        let mut columns = [Column::default(); MAX_ORDER];
        for (j, column) in columns[..order].iter_mut().enumerate() {
            let bits =
                |test: fn(i8) -> bool| rows.iter().rev().fold(0, |bits, row| bits << 1 | i16::from(test(row.0[j])));
            (column.minus, column.nonzero) = ([bits(|entry| entry < 0); 2], [bits(|entry| entry != 0); 2]);
            column.top = from_fn(|subset| i16::from(nibbles[4][subset].0[j]) - column.minus[0].count_ones() as i16);
            column.table[16] = -(column.minus[0].count_ones() as i16);
        }
        Some(Self { tokens, columns, signs: [0; 32], grouping: Grouping::default() })
    }
}

impl<L: Lanes> Factoriser for Popcounts<L> {
    fn start_tile(&mut self, sums: &Row, odd: bool, bounds: &[u8]) -> Carries {
        compiled_for!(self.tokens.0, {
            for (column, &sum) in self.columns.iter_mut().zip(&sums.0[..bounds.len()]) {
                column.table[..16].copy_from_slice(&column.top.map(|top| top + i16::from(sum)));
            }
            self.signs[..16].copy_from_slice(&SIGNS.map(|sign| i16::from(if odd { -sign } else { sign })));
            self.grouping = Grouping::new(bounds.iter().map(|&bound| bound.into()));
            self.grouping.carries
        })
    }

    fn factorise(&self, indices: &[u32; BATCH], factors: &mut [Batch]) {
        let (lanes, counts) = self.tokens;
        compiled_for!(counts, {
            for part in 0..parts::<L>() {
                let [low, high] = lanes.halves(indices, part);
                let ones = counts.differences(low, lanes.splat_short(&[0; 2]), lanes.splat_short(&[-1; 2]));
                self.grouping.multiply_out(
                    lanes,
                    lanes.mul_shorts(counts.look_up(&ALTERNATING, ones), counts.look_up(&self.signs, high)),
                    self.columns.iter(),
                    #[inline(always)]
                    |Column { table, minus, nonzero, .. }| {
                        let ones = counts.differences(low, lanes.splat_short(minus), lanes.splat_short(nonzero));
                        lanes.add_shorts(ones, counts.look_up(table, high))
                    },
                    factors,
                    part,
                );
            }
        });
    }
}
