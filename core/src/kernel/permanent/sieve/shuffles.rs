//! The factors of survivors on lanes that look up, one survivor to a byte. A column's value is the sum of five table
//! look-ups, one for each nibble of the index.

use core::array::from_fn;

use super::MAX_ORDER;
use super::lines::Row;
use super::survivors::{Factoriser, Nibbles, SIGNS};
use crate::arith::products::{BATCH, Batch, Carries};
use crate::kernel::permanent::shorts::{Grouping, parts};
use crate::lanes::Lanes;

pub(super) struct Shuffles<L: Lanes> {
    lanes: L,
    /// For each column, its five tables, at full width: spreading one over 64 bytes would cost another shuffle.
    /// The last includes the column's value at the start of the tile.
    tables: [[L::Bytes; 5]; MAX_ORDER],
    /// The last table without it.
    top: [[i8; 16]; MAX_ORDER],
    signs: L::Bytes,
    grouping: Grouping,
}

impl<L: Lanes> Shuffles<L> {
    #[inline(always)]
    pub(super) fn new(lanes: L, order: usize, nibbles: &Nibbles) -> Self {
        let (mut tables, mut top) = ([[lanes.repeat(&[0; 16]); 5]; MAX_ORDER], [[0; 16]; MAX_ORDER]);
        for column in 0..order {
            for (table, rows) in tables[column].iter_mut().zip(nibbles) {
                top[column] = from_fn(|subset| rows[subset].0[column]);
                *table = lanes.repeat(&top[column]);
            }
        }
        Self { lanes, tables, top, signs: lanes.repeat(&SIGNS), grouping: Grouping::default() }
    }
}

impl<L: Lanes> Factoriser for Shuffles<L> {
    fn start_tile(&mut self, sums: &Row, odd: bool, bounds: &[u8]) -> Carries {
        let lanes = self.lanes;
        compiled_for!(lanes, {
            self.signs = lanes.repeat(&if odd { SIGNS.map(|sign| -sign) } else { SIGNS });
            for (column, &sum) in sums.0[..bounds.len()].iter().enumerate() {
                self.tables[column][4] = lanes.add_bytes(lanes.repeat(&self.top[column]), lanes.repeat(&[sum; 16]));
            }
            self.grouping = Grouping::new(bounds.iter().map(|&bound| bound.into()));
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
                        let mut value = lanes.look_up(tables[0], nibbles[0]);
                        for k in 1..5 {
                            value = lanes.add_bytes(value, lanes.look_up(tables[k], nibbles[k]));
                        }
                        lanes.widen(value)
                    },
                    factors,
                    part,
                );
            }
        });
    }
}

/// The five nibbles of each index in a part, and their XOR. For `PADDING` they are those of the tile's first term,
/// and the XOR is negative, so that it looks up the sign 0.
#[inline(always)]
pub(super) fn split<L: Lanes>(lanes: L, indices: &[u32; BATCH], part: usize) -> ([L::Bytes; 5], L::Bytes) {
    let [low, high] = lanes.halves(indices, part);
    let ([first, second], [third, _]) = (lanes.bytes(low), lanes.bytes(high));
    let ([a, b], [c, d], [e, _]) = (lanes.nibbles(first), lanes.nibbles(second), lanes.nibbles(third));
    ([a, b, c, d, e], lanes.xor_bytes(lanes.xor_bytes(lanes.xor_bytes(a, b), lanes.xor_bytes(c, d)), third))
}
