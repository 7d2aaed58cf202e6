//! The factors of survivors on lanes that look up, two columns to a byte. Where the first sixteen rows move no column
//! by more than 15, four look-ups add them up for both, one column in each nibble. One look-up each adds the rest.

use core::array::from_fn;

use super::MAX_ORDER;
use super::lines::Row;
use super::shuffles::split;
use super::survivors::{Factoriser, Nibbles, SIGNS};
use crate::arith::products::{BATCH, Batch, Carries};
use crate::kernel::permanent::shorts::{Grouping, parts};
use crate::lanes::Lanes;

/// The most that the magnitudes of a column may add up to in the first sixteen rows: what a nibble holds.
const MAX_SPAN: u8 = 15;

pub(super) struct Pairs<L: Lanes> {
    lanes: L,
    /// For each pair, what each of the first four nibbles of an index adds over the least that it can. Then for each of
    /// its columns, those least sums, what the last nibble adds, and the value at the start of the tile.
    tables: [[L::Bytes; 6]; MAX_ORDER / 2],
    /// The last tables without that value. A column past the matrix holds 1.
    top: [[i8; 16]; MAX_ORDER],
    signs: L::Bytes,
    grouping: Grouping,
}

impl<L: Lanes> Pairs<L> {
    /// `None` if the entries do not allow it.
    #[inline(always)]
    pub(super) fn new(lanes: L, order: usize, nibbles: &Nibbles) -> Option<Self> {
        let (low, top) = pack(order, nibbles)?;
        let mut tables = [[lanes.repeat(&[0; 16]); 6]; MAX_ORDER / 2];
        for (tables, low) in tables.iter_mut().zip(&low[..order.div_ceil(2)]) {
            for (table, low) in tables.iter_mut().zip(low) {
                *table = lanes.repeat(low);
            }
        }
        Some(Self { lanes, tables, top, signs: lanes.repeat(&SIGNS), grouping: Grouping::default() })
    }
}

/// The first four tables of each pair, and the last of each column.
#[expect(clippy::type_complexity, reason = "it is taken apart at once")]
fn pack(order: usize, nibbles: &Nibbles) -> Option<([[[i8; 16]; 4]; MAX_ORDER / 2], [[i8; 16]; MAX_ORDER])> {
    let (mut low, mut top) = ([[[0; 16]; 4]; MAX_ORDER / 2], [[1; 16]; MAX_ORDER]);
    for column in 0..order {
        let entry = |row: usize| nibbles[row / 4][1 << (row % 4)].0[column];
        if (0..16).map(|row| entry(row).unsigned_abs()).sum::<u8>() > MAX_SPAN {
            return None;
        }
        let least: [i8; 4] = from_fn(|k| (4 * k..4 * k + 4).map(|row| entry(row).min(0)).sum());
        for ((table, rows), least) in low[column / 2].iter_mut().zip(nibbles).zip(least) {
            table.iter_mut().zip(rows).for_each(|(both, row)| *both |= (row.0[column] - least) << (column % 2 * 4));
        }
        top[column] = from_fn(|subset| nibbles[4][subset].0[column] + least.iter().sum::<i8>());
    }
    Some((low, top))
}

impl<L: Lanes> Factoriser for Pairs<L> {
    fn start_tile(&mut self, sums: &Row, odd: bool, bounds: &[u8]) -> Carries {
        let lanes = self.lanes;
        compiled_for!(lanes, {
            self.signs = lanes.repeat(&if odd { SIGNS.map(|sign| -sign) } else { SIGNS });
            for (column, &sum) in sums.0[..bounds.len().next_multiple_of(2)].iter().enumerate() {
                self.tables[column / 2][4 + column % 2] =
                    lanes.add_bytes(lanes.repeat(&self.top[column]), lanes.repeat(&[sum; 16]));
            }
            let both = |pair: &[u8]| u64::from(pair[0]) * pair.get(1).map_or(1, |&bound| u64::from(bound));
            self.grouping = Grouping::new(bounds.chunks(2).map(both));
            self.grouping.carries
        })
    }

    fn factorise(&self, indices: &[u32; BATCH], factors: &mut [Batch]) {
        let lanes = self.lanes;
        compiled_for!(lanes, {
            for part in 0..parts::<L>() {
                let (nibbles, parity) = split(lanes, indices, part);
                self.grouping.multiply_out(
                    lanes,
                    lanes.widen(lanes.look_up(self.signs, parity)),
                    self.tables.iter(),
                    #[inline(always)]
                    |tables| {
                        let mut both = lanes.look_up(tables[0], nibbles[0]);
                        for k in 1..4 {
                            both = lanes.add_bytes(both, lanes.look_up(tables[k], nibbles[k]));
                        }
                        let [first, second] = lanes.nibbles(both);
                        let first = lanes.add_bytes(first, lanes.look_up(tables[4], nibbles[4]));
                        let second = lanes.add_bytes(second, lanes.look_up(tables[5], nibbles[4]));
                        lanes.mul_shorts(lanes.widen(first), lanes.widen(second))
                    },
                    factors,
                    part,
                );
            }
        });
    }
}
