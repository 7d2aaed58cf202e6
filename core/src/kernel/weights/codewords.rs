//! The weights of the words that [I | P] generates: |s| + |s P| for each set s of rows.
//!
//! The sums of the first few rows of P are stored as planes: one byte of each sum, one sum to a lane. Adding the other
//! rows is then an exclusive or with one byte for each plane.

use super::rows::Rows;
use super::{Key, MAX_LANES};
use crate::Result;
use crate::arith::gray::Flip;
use crate::context::Context;
use crate::costs::weights as costs;
use crate::lanes::{BitCounts, Isa, Lanes, Level};
use crate::memory::Table;

/// 30 planes and 11 lane bits weigh at most 251, which a byte holds.
const GROUP: usize = 30;

/// The planes stay in the first-level cache at this size.
const PLANE_BYTES: usize = 24 << 10;

pub(crate) struct Codewords<F> {
    /// A row of P, 64 columns to a word.
    row: F,
    lane_bits: u32,
    planes: usize,
    /// The planes, and then |s| for each lane.
    table: Rows<u8>,
    narrow: Rows<u8>,
    wide: Rows<u32>,
    /// The sum of the current rows beyond the lane bits.
    sum: Table<u64>,
}

/// The lane bits for P with this many columns, if at most `rows` rows may be lanes.
fn lane_bits(rows: u32, columns: usize) -> u32 {
    (PLANE_BYTES / columns.div_ceil(8).max(1)).clamp(64, MAX_LANES).ilog2().min(rows)
}

/// The bytes that [`Codewords::new`] takes, and the nanoseconds for each word.
pub(crate) fn codewords_cost(rows: u32, columns: usize, level: Level) -> (f64, f64) {
    let (planes, lanes) = (columns.div_ceil(8) as f64, f64::from(1u32 << lane_bits(rows, columns)));
    // The weights of a block spread over about seven standard deviations.
    let range = 3.5 * libm::sqrt(columns as f64 + 11.0);
    let tally = if columns > 8 * GROUP { costs::WIDE_KEY.get() } else { super::byte_nanos(range, lanes, level) };
    let block = costs::BLOCK.get() + costs::BLOCK_PLANE.get() * planes;
    ((planes + 6.0) * lanes + planes + 256.0, tally + planes * costs::PLANE.at(level) + block / lanes)
}

impl<'a, F: Fn(u32) -> &'a [u64]> Codewords<F> {
    /// For P with this many columns, of which each call of [`Self::tally`] enumerates the first `rows` rows.
    pub(crate) fn new(row: F, rows: u32, columns: usize, cx: &mut Context) -> Result<Self> {
        let (lane_bits, planes) = (lane_bits(rows, columns), columns.div_ceil(8));
        let lanes = 1 << lane_bits;
        let mut table = Rows::zeros(planes + 1, lanes, &cx.budget)?;
        for plane in 0..planes {
            cx.tick(lanes as u64)?;
            for bit in 0..lane_bits {
                let (byte, (low, high)) = (byte(row(bit), plane), table.row_mut(plane).split_at_mut(1 << bit));
                high.iter_mut().zip(low).for_each(|(high, low)| *high = *low ^ byte);
            }
        }
        table.row_mut(planes).iter_mut().enumerate().for_each(|(lane, ones)| *ones = lane.count_ones() as u8);
        let (narrow, wide) = (Rows::zeros(1, lanes, &cx.budget)?, Rows::zeros(1, lanes, &cx.budget)?);
        Ok(Self {
            row,
            lane_bits,
            planes,
            table,
            narrow,
            wide,
            sum: Table::filled(columns.div_ceil(64), 0, &cx.budget)?,
        })
    }

    /// Adds 1 to `counts[weight]` for each set of rows that agrees with `set` from row `rows` on.
    pub(crate) fn tally(&mut self, rows: u32, set: u64, counts: &mut [u32], cx: &mut Context) -> Result<()> {
        let mut set = set >> rows << rows;
        self.sum.fill(0);
        crate::fixed::ones(set).for_each(|row| self.add_row(row as u32));
        for block in 0..1u64 << (rows - self.lane_bits) {
            if block > 0 {
                let row = self.lane_bits + Flip::to(block).bit as u32;
                set ^= 1 << row;
                self.add_row(row);
            }
            cx.tick(((self.planes as u64 + 8) << self.lane_bits) / 32 + 3 * self.planes as u64)?;
            let counts = &mut counts[set.count_ones() as usize..];
            with_lanes!(cx.isa, |lanes| self.weigh_on(lanes, cx.isa));
            if self.planes <= GROUP {
                u8::tally(cx.isa, self.narrow.row(0), counts);
            } else {
                u32::tally(cx.isa, self.wide.row(0), counts);
            }
        }
        Ok(())
    }

    fn add_row(&mut self, row: u32) {
        self.sum.iter_mut().zip((self.row)(row)).for_each(|(sum, word)| *sum ^= word);
    }

    fn weigh_on<L: Lanes>(&mut self, lanes: L, isa: Isa) {
        match lanes.bit_counts(isa) {
            Some(extension) => compiled_for!(extension, self.weigh()),
            None => compiled_for!(lanes, self.weigh()),
        }
    }

    /// Leaves the weights of the block in `narrow` if there is one group of planes, and in `wide` otherwise.
    #[inline(always)]
    fn weigh(&mut self) {
        let (narrow, wide) = (self.narrow.row_mut(0), self.wide.row_mut(0));
        narrow.copy_from_slice(self.table.row(self.planes));
        if self.planes > GROUP {
            wide.fill(0);
        }
        for first in (0..self.planes).step_by(GROUP) {
            for plane in first..self.planes.min(first + GROUP) {
                let (lanes, byte) = (self.table.row(plane), byte(&self.sum, plane));
                narrow.iter_mut().zip(lanes).for_each(|(weight, lane)| *weight += (lane ^ byte).count_ones() as u8);
            }
            if self.planes > GROUP {
                wide.iter_mut()
                    .zip(&mut *narrow)
                    .for_each(|(wide, narrow)| *wide += u32::from(core::mem::take(narrow)));
            }
        }
    }
}

#[inline(always)]
fn byte(words: &[u64], index: usize) -> u8 {
    (words[index / 8] >> (index % 8 * 8)) as u8
}
