//! Which pieces of a part are done, and their sum.
//!
//! Pieces are taken in a scrambled order: position k of P holds piece k * s mod P, where s is the first number from
//! P * 0.618... up that is coprime to P. Neighbouring pieces tend to cost alike, so any run of positions is a fair
//! sample: shards balance, and progress is steady. Stored runs rely on this order and on [`Shard::positions`].

use alloc::vec::Vec;
use core::ops::Range;

use num_bigint::BigInt;
use num_integer::Integer;

/// Shard `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };

    /// This shard's positions among the pieces of a part. The shards rotate from part to part, so that parts with
    /// few pieces do not all fall to the same ones.
    pub(crate) fn positions(self, part: usize, pieces: u64) -> Range<u64> {
        let (count, pieces) = (self.count as u128, pieces as u128);
        let turn = (self.index as u128 - 1 + part as u128) % count;
        (pieces * turn / count) as u64..(pieces * (turn + 1) / count) as u64
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Subtotal {
    /// The first position that has not been started.
    pub next: u64,
    /// Earlier positions that are not in the sum.
    pub unfinished: Vec<u64>,
    pub sum: Vec<BigInt>,
}

impl Subtotal {
    pub(crate) fn starting_at(next: u64) -> Self {
        Self { next, ..Self::default() }
    }

    /// How many positions before `end` are not in the sum.
    pub(super) fn left(&self, end: u64) -> u64 {
        end - self.next + self.unfinished.len() as u64
    }
}

pub(super) struct Scramble {
    pieces: u64,
    stride: u64,
}

impl Scramble {
    pub(super) fn new(pieces: u64) -> Self {
        // 2^64 divided by the golden ratio.
        let golden = ((pieces as u128 * 0x9E37_79B9_7F4A_7C15) >> 64) as u64;
        let stride = (golden..).find(|stride| stride.gcd(&pieces) == 1).expect("pieces - 1 is coprime to pieces");
        Self { pieces, stride }
    }

    pub(super) fn piece(&self, position: u64) -> u64 {
        (position as u128 * self.stride as u128 % self.pieces as u128) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shards_cover_each_piece_once() {
        for (pieces, count) in (1..70).flat_map(|pieces| [1, 2, 7, 100].map(|count| (pieces, count))) {
            let scramble = Scramble::new(pieces);
            let positions = (1..=count).flat_map(|index| Shard { index, count }.positions(3, pieces));
            let mut covered: Vec<u64> = positions.map(|position| scramble.piece(position)).collect();
            covered.sort_unstable();
            assert_eq!(covered, (0..pieces).collect::<Vec<_>>());
        }
    }
}
