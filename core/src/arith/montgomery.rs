//! Signed Montgomery arithmetic with R = 2^32, each lane modulo its own odd p < 2^28.
//!
//! An *element* x is held as x R modulo p in the lower half of its lane, with magnitude at most 3p/4 + 1. A *sum* is
//! held as x R^2 modulo p in the whole lane. A product of elements is a sum below 0.57 * 2^56, and a folded sum is
//! below 4.01 * 2^56, so a folded sum and [`MAX_TERMS`](super::MAX_TERMS) products stay below 127 * 2^56 < 2^63.

use super::modulus::wrapping_inverse;
use super::{Field, Ring};
use crate::lanes::{LongLanes, MAX_WIDTH};

/// Moduli are below 2 to this power.
pub(super) const MODULUS_BITS: u32 = 28;

/// Whether the lanes can work modulo this number.
pub(crate) fn takes(modulus: u64) -> bool {
    modulus % 2 == 1 && modulus >> MODULUS_BITS == 0
}

/// The fields of a [`Montgomery`] in their order, lane by lane.
fn constants(moduli: &[u64]) -> ([[i64; MAX_WIDTH]; 5], [u8; MODULUS_BITS as usize]) {
    let (mut table, mut exponent, mut column) = ([[0; MAX_WIDTH]; 5], [0; _], [0; 5]);
    for lane in 0..MAX_WIDTH {
        if let Some(&modulus) = moduli.get(lane) {
            assert!(takes(modulus));
            let p = modulus as i64;
            let shifted = |x: i64| ((x << 32) + p / 2).rem_euclid(p) - p / 2;
            let (once, reciprocal) = (shifted(1), wrapping_inverse(modulus) as u32);
            column = [p, reciprocal.into(), once, shifted(once), shifted(shifted(once))];
        }
        table.iter_mut().zip(column).for_each(|(row, constant)| row[lane] = constant);
        exponent.iter_mut().enumerate().for_each(|(bit, mask)| *mask |= (((column[0] - 2) >> bit & 1) as u8) << lane);
    }
    (table, exponent)
}

#[derive(Clone, Copy)]
pub(crate) struct Montgomery<L: LongLanes> {
    lanes: L,
    modulus: L::Longs,
    /// 1/p modulo R.
    reciprocal: L::Longs,
    /// R, R^2 and R^3 modulo p, each of magnitude at most p/2.
    radix: [L::Longs; 3],
    /// For each bit, the lanes in which p - 2 has it.
    exponent: [u8; MODULUS_BITS as usize],
}

impl<L: LongLanes> Montgomery<L> {
    /// t/R modulo p, of magnitude at most |t|/R + p/2.
    #[inline(always)]
    fn reduce(self, t: L::Longs) -> L::Longs {
        let lanes = self.lanes;
        let element = lanes.upper(lanes.sub(t, lanes.mul_halves(lanes.mul_halves(t, self.reciprocal), self.modulus)));
        debug_assert!(self.is_element(element));
        element
    }

    /// Whether 3p + 4 + 4x and 3p + 4 - 4x are both from 0 to 2^32. Every element comes from [`Self::reduce`].
    #[inline(always)]
    fn is_element(self, x: L::Longs) -> bool {
        let lanes = self.lanes;
        let bound = lanes.add(lanes.mul_halves(self.modulus, lanes.splat(3)), lanes.splat(4));
        let x = lanes.mul_halves(x, lanes.splat(4));
        lanes.nonzero(lanes.add(lanes.upper(lanes.add(bound, x)), lanes.upper(lanes.sub(bound, x)))) == 0
    }
}

impl<L: LongLanes> Ring<L> for Montgomery<L> {
    type Sum = L::Longs;

    #[inline(always)]
    fn lanes(self) -> L {
        self.lanes
    }

    #[inline(always)]
    fn embed(self, value: i64) -> L::Longs {
        self.reduce(self.embed_sum(value))
    }

    #[inline(always)]
    fn extract(self, a: L::Longs) -> [i64; MAX_WIDTH] {
        self.lanes.unpack(self.mul(a, self.lanes.splat(1))).map(|lane| lane as i32 as i64)
    }

    #[inline(always)]
    fn start(self, a: L::Longs) -> L::Longs {
        self.lanes.mul_halves(a, self.radix[0])
    }

    #[inline(always)]
    fn mul_add(self, sum: L::Longs, a: L::Longs, b: L::Longs) -> L::Longs {
        self.lanes.add(sum, self.lanes.mul_halves(a, b))
    }

    #[inline(always)]
    fn finish(self, sum: L::Longs) -> L::Longs {
        self.reduce(self.fold(sum))
    }
}

impl<L: LongLanes> Field<L> for Montgomery<L> {
    fn over(lanes: L, moduli: &[u64]) -> Self {
        let (table, exponent) = constants(moduli);
        let (modulus, reciprocal) = (lanes.pack(table[0]), lanes.pack(table[1]));
        let radix = [lanes.pack(table[2]), lanes.pack(table[3]), lanes.pack(table[4])];
        Self { lanes, modulus, reciprocal, radix, exponent }
    }

    #[inline(always)]
    fn embed_each(self, residues: [i64; MAX_WIDTH]) -> L::Longs {
        debug_assert!(residues.iter().all(|residue| residue >> MODULUS_BITS == 0));
        self.mul(self.lanes.pack(residues), self.radix[1])
    }

    #[inline(always)]
    fn mul(self, a: L::Longs, b: L::Longs) -> L::Longs {
        self.reduce(self.lanes.mul_halves(a, b))
    }

    #[inline(always)]
    fn negate(self, a: L::Longs) -> L::Longs {
        self.lanes.negate(a)
    }

    /// a^(p-2), from the lowest bit up, so that only the squarings wait for each other.
    #[inline(always)]
    fn invert(self, a: L::Longs) -> L::Longs {
        let (mut square, mut power) = (a, a);
        for bit in 1..MODULUS_BITS as usize {
            square = self.mul(square, square);
            power = self.lanes.select(self.exponent[bit], self.mul(power, square), power);
        }
        power
    }

    #[inline(always)]
    fn embed_sum(self, value: i64) -> L::Longs {
        let lanes = self.lanes;
        if i32::try_from(value).is_ok() {
            return lanes.mul_halves(lanes.splat(value), self.radix[1]);
        }
        lanes.mul_halves(self.finish(lanes.splat(value)), self.radix[2])
    }

    /// The magnitude falls below 2^30 p + 2^32.
    #[inline(always)]
    fn fold(self, sum: L::Longs) -> L::Longs {
        let lanes = self.lanes;
        lanes.add(lanes.lower(sum), lanes.mul_halves(lanes.upper(sum), self.radix[0]))
    }

    #[inline(always)]
    fn add_sums(self, a: L::Longs, b: L::Longs) -> L::Longs {
        self.fold(self.lanes.add(a, b))
    }

    #[inline(always)]
    fn negate_sum(self, sum: L::Longs) -> L::Longs {
        self.lanes.negate(sum)
    }

    #[inline(always)]
    fn select_sum(self, mask: u8, a: L::Longs, b: L::Longs) -> L::Longs {
        self.lanes.select(mask, a, b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::MAX_TERMS;
    use crate::lanes::Portable;

    #[test]
    fn the_longest_sum_of_the_largest_elements_fits() {
        let p = (1i64 << MODULUS_BITS) - 1;
        let ring = Montgomery::over(Portable::<1>, &[p as u64]);
        let (element, folded) = (3 * p / 4 + 1, (p << 30) + (1 << 33));
        for sign in [1, -1] {
            let sum = (0..MAX_TERMS).fold([sign * folded], |sum, _| ring.mul_add(sum, [element], [sign * element]));
            let reduced = ring.finish(sum)[0] as i32 as i64;
            assert!(ring.is_element([sign * element]) && !ring.is_element([sign * (element + 1)]));
            assert_eq!(((i128::from(reduced) << 32) - i128::from(sum[0])) % i128::from(p), 0);
        }
    }
}
