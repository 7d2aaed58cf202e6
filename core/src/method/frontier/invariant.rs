//! What all states of one frontier have in common, and the numbering of the bit patterns that share it.
//!
//! In a bipartite graph each edge covers one vertex of each side. So, with the bits of one side inverted, all states
//! have equally many ones. In any graph an edge covers two vertices, which fixes the parity. The class of a pattern is
//! its share of that conserved total.

use core::iter::successors;
use core::ops::Range;

/// The most bits that a numbered pattern may have.
pub(super) const MAX_BITS: usize = 40;

/// Pascal's triangle, saturated. Arrays have fewer than 2^31 entries, so no saturated number places an entry.
static BINOMIALS: [[u32; MAX_BITS + 1]; MAX_BITS + 1] = {
    let mut table = [[0u32; MAX_BITS + 1]; MAX_BITS + 1];
    let mut n = 0;
    while n <= MAX_BITS {
        table[n][0] = 1;
        let mut k = 1;
        while k <= n {
            table[n][k] = table[n - 1][k - 1].saturating_add(table[n - 1][k]);
            k += 1;
        }
        n += 1;
    }
    table
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Invariant {
    /// The number of ones is fixed.
    Balance,
    /// Its parity is fixed.
    Parity,
    /// Every pattern may occur.
    Free,
}

impl Invariant {
    /// How many states `open` vertices can have, as a real number, for any width.
    pub(super) fn states(self, open: u32, class: u32) -> f64 {
        let log_factorial = |n: u32| libm::lgamma(n as f64 + 1.0);
        match self {
            Self::Balance if open <= 34 => BINOMIALS[open as usize][class as usize] as f64,
            Self::Balance => {
                libm::exp((log_factorial(open) - log_factorial(class) - log_factorial(open - class)).min(80.0))
            }
            Self::Parity => power_of_two(open.clamp(1, 116) - 1),
            Self::Free => power_of_two(open.min(115)),
        }
    }

    pub(super) fn classes(self, mask: u64) -> Range<u32> {
        match self {
            Self::Balance => 0..mask.count_ones() + 1,
            Self::Parity => 0..2,
            Self::Free => 0..1,
        }
    }

    pub(super) fn class_of(self, ones: u32) -> u32 {
        match self {
            Self::Balance => ones,
            Self::Parity => ones % 2,
            Self::Free => 0,
        }
    }

    /// The class that makes up `total` together with `part`. If there is none, one that no pattern has.
    pub(super) fn rest(self, total: u32, part: u32) -> u32 {
        if self == Self::Balance { total.checked_sub(part).unwrap_or(u32::MAX) } else { total ^ part }
    }

    /// The number of patterns of a class within `mask`.
    pub(super) fn count(self, mask: u64, class: u32) -> usize {
        let bits = mask.count_ones();
        match self {
            Self::Balance => BINOMIALS[bits as usize].get(class as usize).map_or(0, |&count| count as usize),
            _ if bits == 0 => (class == 0) as usize,
            Self::Parity => 1 << (bits - 1),
            Self::Free => 1 << bits,
        }
    }

    /// The patterns of a class within `mask`, rising.
    #[inline]
    pub(super) fn patterns(self, mask: u64, class: u32) -> impl Iterator<Item = u64> {
        self.patterns_from(mask, class, 0)
    }

    /// The same from the one of rank `first` on.
    #[inline]
    pub(super) fn patterns_from(self, mask: u64, class: u32, first: usize) -> impl Iterator<Item = u64> {
        let count = self.count(mask, class);
        // Adds ones from the bottom until the pattern is of the class.
        let complete = move |mut pattern: u64| {
            let mut rest = mask;
            for _ in 0..self.rest(class, self.class_of(pattern.count_ones())) {
                pattern |= rest & rest.wrapping_neg();
                rest &= rest.wrapping_sub(1);
            }
            pattern
        };
        let mut pattern = 0u64;
        (first..count).map(move |index| {
            let lowest = mask & mask.wrapping_neg();
            let increment = |from: u64, by: u64| (from | !mask).wrapping_add(by) & mask;
            pattern = complete(match self {
                _ if index == 0 => 0,
                _ if index == first => self.unrank(mask, class, first),
                Self::Balance => increment(pattern, pattern & pattern.wrapping_neg()),
                Self::Parity => increment(pattern | lowest, lowest),
                Self::Free => increment(pattern, lowest),
            });
            pattern
        })
    }

    /// The pattern of a rank, but under [`Self::Parity`] without its lowest bit.
    #[cold]
    fn unrank(self, mask: u64, mut class: u32, mut rank: usize) -> u64 {
        let (mut pattern, mut below) = (0, if self == Self::Parity { mask & mask.wrapping_sub(1) } else { mask });
        while below != 0 {
            let top = 1 << below.ilog2();
            below ^= top;
            let lesser = if self == Self::Balance { self.count(below, class) } else { 1 << below.count_ones() };
            if rank >= lesser {
                (pattern, class, rank) = (pattern | top, class.wrapping_sub(1), rank - lesser);
            }
        }
        pattern
    }

    /// The place in [`Self::patterns`] of the part of `pattern` within `mask`.
    pub(super) fn rank(self, mask: u64, pattern: u64) -> usize {
        match self {
            Self::Balance => places(mask, pattern).zip(1..).map(|(place, k)| BINOMIALS[place][k] as usize).sum(),
            Self::Parity => Self::Free.rank(mask & mask.wrapping_sub(1), pattern),
            Self::Free => places(mask, pattern).map(|place| 1 << place).sum(),
        }
    }
}

/// For each one of `pattern` within `mask`, how many bits of the mask are below it.
fn places(mask: u64, pattern: u64) -> impl Iterator<Item = usize> {
    let rests = successors(Some(pattern & mask), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(move |rest| (mask & !rest & (rest - 1)).count_ones() as usize)
}

/// For an exponent below 1024.
pub(super) fn power_of_two(exponent: u32) -> f64 {
    f64::from_bits((1023 + exponent as u64) << 52)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use alloc::vec::Vec;

    #[test]
    fn patterns_are_listed_in_the_order_of_their_ranks() {
        for mut rng in seeded(60) {
            let mask = (0..rng.u32(0..9)).fold(0, |mask, _| mask | 1u64 << (rng.u32(0..70).min(63)));
            let all: Vec<u64> = Invariant::Free.patterns(mask, 0).collect();
            assert!(all.len() == 1 << mask.count_ones() && all.is_sorted_by(|a, b| a < b && b & !mask == 0));
            for invariant in [Invariant::Balance, Invariant::Parity, Invariant::Free] {
                for class in invariant.classes(mask) {
                    let expected =
                        all.iter().copied().filter(|pattern| invariant.class_of(pattern.count_ones()) == class);
                    let first = rng.usize(0..=expected.clone().count());
                    assert!(invariant.patterns_from(mask, class, first).eq(expected.clone().skip(first)));
                    assert!(invariant.patterns(mask, class).eq(expected));
                    assert!(
                        invariant
                            .patterns(mask, class)
                            .zip(0..)
                            .all(|(p, rank)| invariant.rank(mask, p | !mask) == rank)
                    );
                }
            }
        }
    }
}
