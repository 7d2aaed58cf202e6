//! The integers modulo some number, as sums of products that are reduced once at the end.

use crate::lanes::{LongLanes, MAX_WIDTH};

/// The most products that one sum may take after its start.
pub(crate) const MAX_TERMS: usize = 200;

/// A ring with one element to a lane. A lane of zero bits is 0.
pub(crate) trait Ring<L: LongLanes>: Copy {
    type Sum: Copy;

    fn lanes(self) -> L;
    /// An integer, in every lane.
    fn embed(self, value: i64) -> L::Longs;
    /// For each lane, an integer that stands for its element.
    fn extract(self, a: L::Longs) -> [i64; MAX_WIDTH];
    fn start(self, a: L::Longs) -> Self::Sum;
    fn mul_add(self, sum: Self::Sum, a: L::Longs, b: L::Longs) -> Self::Sum;
    fn finish(self, sum: Self::Sum) -> L::Longs;
}

/// What elimination needs beyond a ring: inverses, where the modulus is prime, and sums that can be stored and added to
/// later. An element is 0 exactly when all the bits of its lane are.
///
/// A *folded* sum has room for [`MAX_TERMS`] more products. Every sum returned here is folded.
pub(crate) trait Field<L: LongLanes>: Ring<L> + 'static {
    /// Lane i works modulo `moduli[i]`. Lanes past the end repeat the last modulus.
    fn over(lanes: L, moduli: &[u64]) -> Self;

    /// A residue for each lane.
    fn embed_each(self, residues: [i64; MAX_WIDTH]) -> L::Longs;
    fn mul(self, a: L::Longs, b: L::Longs) -> L::Longs;
    fn negate(self, a: L::Longs) -> L::Longs;
    /// Lanes that are 0 get any element.
    fn invert(self, a: L::Longs) -> L::Longs;

    /// An integer, in every lane.
    fn embed_sum(self, value: i64) -> Self::Sum;
    fn fold(self, sum: Self::Sum) -> Self::Sum;
    /// For folded sums.
    fn add_sums(self, a: Self::Sum, b: Self::Sum) -> Self::Sum;
    /// For a folded sum.
    fn negate_sum(self, sum: Self::Sum) -> Self::Sum;
    /// `a` in the lanes of `mask`, and `b` in the others.
    fn select_sum(self, mask: u8, a: Self::Sum, b: Self::Sum) -> Self::Sum;
}

/// The integers modulo 2^64.
#[derive(Clone, Copy)]
pub(crate) struct Wrapping<L>(pub L);

impl<L: LongLanes> Ring<L> for Wrapping<L> {
    type Sum = L::WrappingSum;

    #[inline(always)]
    fn lanes(self) -> L {
        self.0
    }

    #[inline(always)]
    fn embed(self, value: i64) -> L::Longs {
        self.0.splat(value)
    }

    #[inline(always)]
    fn extract(self, a: L::Longs) -> [i64; MAX_WIDTH] {
        self.0.unpack(a)
    }

    #[inline(always)]
    fn start(self, a: L::Longs) -> Self::Sum {
        self.0.wrapping_start(a)
    }

    #[inline(always)]
    fn mul_add(self, sum: Self::Sum, a: L::Longs, b: L::Longs) -> Self::Sum {
        self.0.wrapping_mul_add(sum, a, b)
    }

    #[inline(always)]
    fn finish(self, sum: Self::Sum) -> L::Longs {
        self.0.wrapping_finish(sum)
    }
}
