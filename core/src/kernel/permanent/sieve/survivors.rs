//! From the bits that survive the sieve to their products, with no branch that depends on a bit.
//!
//! Nonzero words wait in a queue. A pass over it takes one bit from every word, as an index within the tile, and
//! multiplies out each batch of indices. Words with more bits wait for the next pass, among new ones.

use super::lines::Row;
use crate::arith::RealModulus;
use crate::arith::products::{BATCH, Batch, Carries, Products};
use crate::lanes::Lanes;

/// The 32-bit words of a line.
const LINE_WORDS: usize = 16;
/// The index of bit 0 of each.
const PLACES: [u32; LINE_WORDS] = [0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448, 480];
/// Room for one more block in a full queue, and for a batch past its end.
const CAPACITY: usize = Survivors::FULL + 8 * LINE_WORDS + BATCH;
/// An index that fills up a batch, and whose term is 0. Its third byte is negative, and past a table of 16.
pub(super) const PADDING: u32 = 0x90 << 16;
/// Four columns fit a factor, whatever their bounds.
pub(super) const MAX_FACTORS: usize = super::MAX_ORDER / 4;
/// (-1)^(the ones in a nibble).
pub(super) const SIGNS: [i8; 16] = [1, -1, -1, 1, -1, 1, 1, -1, -1, 1, 1, -1, 1, -1, -1, 1];

/// Entry `[k][s]` is what the columns gain where bits 4k to 4k + 3 of an index are `s`.
pub(super) type Nibbles = [[Row; 16]; 5];

/// Turns indices within a tile into the factors of their terms.
pub(super) trait Factoriser {
    /// Moves to a tile whose first term has these column values and, if `odd`, a minus sign. No value in it passes
    /// its bound, which is from 1 to 127.
    fn start_tile(&mut self, sums: &Row, odd: bool, bounds: &[u8]) -> Carries;
    /// Terms may come out in any order, the same for each factor.
    fn factorise(&self, indices: &[u32; BATCH], factors: &mut [Batch]);
}

#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Queue {
    words: [u32; CAPACITY],
    /// The index of bit 0 of each word.
    firsts: [u32; CAPACITY],
}

impl Queue {
    /// Writes the nonzero words of a line from `length` on, its bits counted from `first`. Returns the new length.
    #[inline(always)]
    pub(super) fn push<L: Lanes>(&mut self, lanes: L, line: L::Bits, first: u32, mut length: usize) -> usize {
        for part in 0..LINE_WORDS / 2 / L::WIDTH {
            let firsts = lanes.add_ints(lanes.load_ints(&PLACES, part), lanes.splat_int(first));
            length = self.append(lanes, [lanes.ints_of(line, part), firsts], length);
        }
        length
    }

    /// Moves the lowest one of each of the first `length` words to `indices`. Both are taken in whole vectors, so any
    /// words after those must be 0. Returns the number of words that are left.
    #[inline(always)]
    fn pass<L: Lanes>(&mut self, lanes: L, length: usize, indices: &mut [u32]) -> usize {
        let (parts, mut left) = (length.div_ceil(2 * L::WIDTH), 0);
        for (part, indices) in indices[..parts * 2 * L::WIDTH].chunks_exact_mut(2 * L::WIDTH).enumerate() {
            let firsts = lanes.load_ints(&self.firsts, part);
            let [rest, places] = lanes.take_lowest(lanes.load_ints(&self.words, part));
            lanes.store_ints(indices, 0, lanes.add_ints(firsts, places));
            left = self.append(lanes, [rest, firsts], left);
        }
        left
    }

    /// Moves less than a batch of words from `start` down to `to`.
    #[inline(always)]
    fn move_down(&mut self, start: usize, to: usize) {
        self.words.copy_within(start..start + BATCH, to);
        self.firsts.copy_within(start..start + BATCH, to);
    }

    #[inline(always)]
    fn append<L: Lanes>(&mut self, lanes: L, pair: [L::Ints; 2], length: usize) -> usize {
        length
            + lanes
                .compress(pair, [&mut self.words[length..][..2 * L::WIDTH], &mut self.firsts[length..][..2 * L::WIDTH]])
    }
}

#[derive(Clone)]
#[repr(align(64))]
struct Indices([u32; CAPACITY]);

#[derive(Clone)]
pub(super) struct Survivors {
    pub queue: Queue,
    pub products: Products,
    /// Under which the products are taken, if they are not exact.
    pub modulus: Option<RealModulus>,
    factors: [Batch; MAX_FACTORS],
    indices: Indices,
}

impl Survivors {
    /// The words at which the queue is drained: enough that a pass does not wait for the one before it.
    pub(super) const FULL: usize = 384;

    pub(super) const EMPTY: Self = Self {
        queue: Queue { words: [0; CAPACITY], firsts: [0; CAPACITY] },
        products: Products::ZERO,
        modulus: None,
        factors: [Batch::ZERO; MAX_FACTORS],
        indices: Indices([0; _]),
    };

    /// Passes over a queue of this length until it is shorter than `goal`, which is a batch or more. Returns the
    /// number of survivors.
    #[inline(always)]
    pub(super) fn drain<L: Lanes>(
        &mut self,
        lanes: L,
        factoriser: &dyn Factoriser,
        length: &mut usize,
        goal: usize,
    ) -> usize {
        compiled_for!(lanes, {
            let mut count = 0;
            while *length >= goal {
                let whole = *length - *length % BATCH;
                let left = self.queue.pass(lanes, whole, &mut self.indices.0);
                self.queue.move_down(whole, left);
                for batch in 0..whole / BATCH {
                    self.multiply(lanes, factoriser, batch);
                }
                (*length, count) = (left + *length % BATCH, count + whole);
            }
            count
        })
    }

    /// Empties a queue of less than a batch. Returns the number of survivors.
    #[inline(always)]
    pub(super) fn finish<L: Lanes>(&mut self, lanes: L, factoriser: &dyn Factoriser, mut length: usize) -> usize {
        compiled_for!(lanes, {
            let (mut waiting, mut count) = (0, 0);
            while length + waiting > 0 {
                while length > 0 && waiting < BATCH {
                    self.queue.words[length..][..2 * L::WIDTH].fill(0);
                    let left = self.queue.pass(lanes, length, &mut self.indices.0[waiting..]);
                    (waiting, count, length) = (waiting + length, count + length, left);
                }
                self.indices.0[waiting.min(BATCH)..BATCH].fill(PADDING);
                self.multiply(lanes, factoriser, 0);
                self.indices.0.copy_within(BATCH..2 * BATCH, 0);
                waiting = waiting.saturating_sub(BATCH);
            }
            count
        })
    }

    /// Adds the terms of one batch of the indices to the sum.
    #[inline(always)]
    fn multiply<L: Lanes>(&mut self, lanes: L, factoriser: &dyn Factoriser, batch: usize) {
        let factors = &mut self.factors[..self.products.carries.factors()];
        factoriser.factorise(&self.indices.0.as_chunks().0[batch], factors);
        match self.modulus {
            None => self.products.add(lanes, factors),
            Some(modulus) => self.products.add_residues(lanes, factors, modulus),
        }
    }
}
