//! The terms of Glynn's and Ryser's formulas, (-1)^|S| * product_j (x A)_j for sets S of rows. Here x_i is 1 outside S,
//! and within it -1 (Glynn) or 0 (Ryser).

use crate::arith::gray::Flip;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Formula {
    Glynn,
    Ryser,
}

impl Formula {
    /// What x_i loses when row i enters S.
    #[inline(always)]
    pub(crate) fn drop(self) -> i64 {
        if self == Self::Glynn { 2 } else { 1 }
    }
}

/// Part of a sum over the sets S: the first `free` rows are in or out in every way, and the others follow `fixed`,
/// whose lowest bit belongs to row `free`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Subcube {
    pub free: u32,
    pub fixed: u64,
}

impl Subcube {
    /// The most free rows. Sums of that many 64-bit limbs fit an `i128`.
    pub(crate) const MAX_FREE: u32 = 62;

    /// The set S of its first term, a bit for each row.
    #[inline(always)]
    pub(crate) fn first(self) -> u64 {
        self.fixed << self.free
    }

    /// For batches of terms in which the first `rows` vary: whether S is odd without those, and the row that changes
    /// for the next batch.
    #[inline(always)]
    pub(crate) fn batches(self, rows: u32) -> impl Iterator<Item = (bool, Option<Flip>)> {
        debug_assert!(self.free <= Self::MAX_FREE);
        let (count, ones) = (1u64 << (self.free - rows), u64::from(self.fixed.count_ones()));
        (0..count).map(move |index| {
            let next = Flip::to(index + 1);
            ((index + ones) % 2 == 1, (index + 1 < count).then_some(Flip { bit: next.bit + rows as usize, ..next }))
        })
    }

    /// Gives `visit` the column sums of each term of a square matrix, and whether S is odd. The sums start as zeros,
    /// and `add(sum, x, a)` is `sum + x * a`, for an x from -2 to 2.
    #[inline(always)]
    pub(crate) fn each_term<S: Copy, E>(
        self,
        formula: Formula,
        (values, sums): (&[i64], &mut [S]),
        add: impl Fn(S, i64, i64) -> S,
        mut visit: impl FnMut(&[S], bool) -> Result<(), E>,
    ) -> Result<(), E> {
        let order = sums.len();
        let add_row = |sums: &mut [S], x: i64, row: usize| {
            sums.iter_mut().zip(&values[row * order..][..order]).for_each(|(sum, &a)| *sum = add(*sum, x, a));
        };
        (0..order).for_each(|row| add_row(sums, 1 - formula.drop() * (self.first() >> row & 1) as i64, row));
        for (odd, next) in self.batches(0) {
            visit(sums, odd)?;
            if let Some(Flip { bit, sets }) = next {
                add_row(sums, if sets { -formula.drop() } else { formula.drop() }, bit);
            }
        }
        Ok(())
    }
}
