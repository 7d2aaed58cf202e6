//! An integer of any length, on its way into a ring.

use num_bigint::{BigInt, Sign};

use super::{Modulus, Ring};
use crate::lanes::LongLanes;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Integer<'a> {
    Short(i64),
    Long(&'a BigInt),
}

impl Integer<'_> {
    /// The bits of its magnitude.
    pub(crate) fn bits(self) -> u64 {
        match self {
            Self::Short(value) => (i64::BITS - value.unsigned_abs().leading_zeros()).into(),
            Self::Long(value) => value.bits(),
        }
    }

    /// What taking one residue may cost, for the spacing of polls.
    pub(crate) fn nanos(self) -> u64 {
        4 + self.bits() / 4
    }

    pub(crate) fn residue(self, modulus: Modulus) -> u64 {
        match self {
            Self::Short(value) => modulus.residue(value),
            Self::Long(value) => {
                // A residue is below 2^63, so with one more limb it stays below 2^127.
                let append = |high: u64, limb: u64| modulus.residue(i128::from(high) << 64 | i128::from(limb));
                let magnitude = value.iter_u64_digits().rev().fold(0, append);
                if value.sign() == Sign::Minus { modulus.residue(-i128::from(magnitude)) } else { magnitude }
            }
        }
    }

    /// Its element in every lane, whatever the modulus of each.
    #[inline(always)]
    pub(crate) fn embed<L: LongLanes>(self, ring: impl Ring<L>) -> L::Longs {
        match self {
            Self::Short(value) => ring.embed(value),
            Self::Long(value) => {
                let (sign, radix) = (if value.sign() == Sign::Minus { -1 } else { 1 }, ring.embed(1 << 32));
                let mut high = ring.embed(0);
                for digit in value.iter_u32_digits().rev() {
                    high = ring.finish(ring.mul_add(ring.start(ring.embed(sign * i64::from(digit))), high, radix));
                }
                high
            }
        }
    }
}

impl From<Integer<'_>> for BigInt {
    fn from(integer: Integer) -> Self {
        match integer {
            Integer::Short(value) => value.into(),
            Integer::Long(value) => value.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use num_integer::Integer as _;

    use super::*;
    use crate::arith::{Field, Montgomery, RealRing, Wrapping};
    use crate::lanes::{Isa, Lanes};
    use crate::testing::seeded;

    fn first_lane<L: Lanes>(ring: impl Ring<L>, value: &BigInt) -> BigInt {
        ring.extract(Integer::Long(value).embed(ring))[0].into()
    }

    #[test]
    fn every_ring_takes_a_long_integer() {
        for mut rng in seeded(60) {
            let digits = (0..rng.usize(..9)).map(|_| [0, u32::MAX, 1 << 31, rng.u32(..)][rng.usize(..4)]).collect();
            let value = BigInt::new([Sign::Minus, Sign::Plus][rng.usize(..2)], digits);
            let agrees = |residue: BigInt, modulus: u128| (residue - &value).is_multiple_of(&modulus.into());
            for modulus in [1, 2, 1 << 63, (1 << 63) - 25] {
                let residue = Integer::Long(&value).residue(Modulus::new(modulus));
                assert!(residue < modulus && agrees(residue.into(), modulus.into()));
            }
            for isa in Isa::testable() {
                with_lanes!(isa, |lanes| {
                    assert!(agrees(first_lane(Wrapping(lanes), &value), 1 << 64));
                    assert!(agrees(first_lane(RealRing::new(lanes, (1 << 50) - 27), &value), (1 << 50) - 27));
                    assert!(agrees(first_lane(Montgomery::over(lanes, &[(1 << 28) - 57]), &value), (1 << 28) - 57));
                });
            }
        }
    }
}
