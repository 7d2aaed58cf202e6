//! The ways of multiplying, by name, so that a check can keep clear of those that gave the result.

use core::ops::BitOr;

/// A set of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Multipliers(u8);

impl Multipliers {
    /// For a method that only counts.
    pub(crate) const NONE: Self = Self(0);
    /// Whole products, in limbs.
    pub(crate) const LIMBS: Self = Self(1);
    /// Whole sums of multiples, in digits whose carries are put off.
    pub(crate) const DIGITS: Self = Self(2);
    /// Modulo 2^64 and modulo odd numbers below 2^28, in integer lanes.
    pub(crate) const MONTGOMERY: Self = Self(4);
    /// Modulo numbers up to 2^50, in real lanes.
    pub(crate) const REALS: Self = Self(8);
    /// Modulo numbers up to 2^63, by a factor that is used many times.
    pub(crate) const SHOUP: Self = Self(16);
    /// Modulo numbers up to 2^63, by plain division.
    pub(crate) const DIVISION: Self = Self(32);

    pub(crate) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Multipliers {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
