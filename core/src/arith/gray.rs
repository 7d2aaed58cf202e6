//! The reflected Gray code, whose word number k is k ^ (k >> 1).

/// How one word becomes the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flip {
    pub bit: usize,
    /// Whether the bit becomes 1.
    pub sets: bool,
}

impl Flip {
    /// The flip that gives word number `index`, which is not 0.
    #[inline(always)]
    pub(crate) fn to(index: u64) -> Self {
        let bit = index.trailing_zeros();
        Self { bit: bit as usize, sets: index >> bit & 2 == 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flips_lead_from_word_to_word() {
        let word = |index: u64| index ^ index >> 1;
        for index in (1..300).chain([1 << 62, 3 << 61, u64::MAX]) {
            let Flip { bit, sets } = Flip::to(index);
            assert_eq!((word(index - 1) ^ word(index), word(index) >> bit & 1 == 1), (1 << bit, sets));
        }
    }
}
