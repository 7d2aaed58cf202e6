//! Common divisors of long integers. The binary method of `num-bigint` takes a pass for each bit and cannot be stopped.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Pow, ToPrimitive, Zero};

use crate::Result;
use crate::context::Context;

/// The leading bits that Lehmer's method looks at. With its cofactors added they stay within an `i128`.
const LEADING_BITS: u64 = 125;
/// 2^64 / log2 5. Values are made and printed in the caller's floating-point modes, where an inexact result may trap.
const FIVES_PER_BIT: u128 = 0x6e40_d1a4_143d_cb94;

/// A pass over a number, for the spacing of polls.
pub(crate) fn pass_nanos(bits: u64) -> u64 {
    30 + bits / 32
}

/// A product or a quotient of two numbers, likewise.
pub(crate) fn product_nanos(a: u64, b: u64) -> u64 {
    pass_nanos(a.max(b)).saturating_mul(1 + a.min(b) / 128)
}

/// The greatest common divisor. Quadratic time, and nearly linear if `b` is short or divides a power of ten.
pub(crate) fn gcd(a: &BigUint, b: &BigUint, cx: &mut Context) -> Result<BigUint> {
    cx.tick(pass_nanos(a.bits().max(b.bits())))?;
    if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
        return Ok(a.gcd(&b).into());
    } else if a.is_zero() || b.is_zero() {
        return Ok(a + b);
    }
    match twos_and_fives(b) {
        Some([twos, fives]) => Ok(power_of_five(fives_in(a, fives, cx)?) << twos.min(a.trailing_zeros().unwrap_or(0))),
        None => lehmer(a.max(b).clone(), a.min(b).clone(), cx),
    }
}

/// The least common multiple of two positive numbers.
pub(crate) fn lcm(a: &BigUint, b: &BigUint, cx: &mut Context) -> Result<BigUint> {
    cx.tick(product_nanos(a.bits(), b.bits()))?;
    Ok(if b.is_one() || a == b { a.clone() } else { a * (b / gcd(a, b, cx)?) })
}

pub(crate) fn power_of_five(exponent: u64) -> BigUint {
    Pow::pow(BigUint::from(5u8), exponent)
}

/// The exponents of 2 and 5 in a number that is their product.
pub(crate) fn twos_and_fives(number: &BigUint) -> Option<[u64; 2]> {
    let twos = number.trailing_zeros()?;
    let odd = number >> twos;
    // 5^k has floor(k log2 5) + 1 bits, so (bits - 1/2) / log2 5 is within 0.22 of k.
    let fives = ((u128::from(2 * odd.bits() - 1) * FIVES_PER_BIT + (1 << 64)) >> 65) as u64;
    let low = 5u64.wrapping_pow(u32::try_from(fives).ok()?);
    (odd.iter_u64_digits().next() == Some(low) && odd == power_of_five(fives)).then_some([twos, fives])
}

/// How often 5 divides a positive number, up to `most`.
fn fives_in(number: &BigUint, most: u64, cx: &mut Context) -> Result<u64> {
    let (mut rest, mut found, mut stride, mut is_rising) = (number.clone(), 0, 1, true);
    while stride > 0 && found < most {
        stride = stride.min(most - found);
        cx.tick(product_nanos(rest.bits(), 3 * stride))?;
        let (quotient, remainder) = rest.div_rem(&power_of_five(stride));
        if remainder.is_zero() {
            (rest, found) = (quotient, found + stride);
            stride <<= u8::from(is_rising);
        } else {
            // It has fewer than `stride` more, and the remainder has just as many.
            (rest, stride, is_rising) = (remainder, stride / 2, false);
        }
    }
    Ok(found)
}

/// Euclid's steps on `a >= b`, as many at a time as their leading bits decide.
fn lehmer(mut a: BigUint, mut b: BigUint, cx: &mut Context) -> Result<BigUint> {
    while !b.is_zero() {
        let shift = a.bits().saturating_sub(LEADING_BITS);
        let [mut x, mut y] = [&a, &b].map(|number| (number >> shift).to_i128().expect("125 bits fit"));
        if shift == 0 {
            return Ok(x.gcd(&y).unsigned_abs().into());
        }
        // The next pair is (p a + q b, r a + s b). Its quotient lies between the two that are compared.
        let (mut p, mut q, mut r, mut s) = (1, 0, 0, 1);
        while y + r > 0 && y + s > 0 && (x + p) / (y + r) == (x + q) / (y + s) {
            let quotient = (x + p) / (y + r);
            (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
            (x, y) = (y, x - quotient * y);
        }
        if q == 0 {
            cx.tick(product_nanos(b.bits(), a.bits() - b.bits()))?;
            (b, a) = (&a % &b, b);
        } else {
            cx.tick(2000 + 8 * pass_nanos(a.bits()))?;
            let (first, second) = (BigInt::from(a), BigInt::from(b));
            [a, b] = [(p, q), (r, s)].map(|(p, q)| (&first * p + &second * q).into_parts().1);
        }
    }
    Ok(a)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;

    #[test]
    fn divisors_agree_with_the_binary_method() {
        let cx = &mut Context::unwatched();
        for mut rng in seeded(600) {
            let mut draw = || match rng.u8(..4) {
                0 => power_of_five(rng.u64(..200)) << rng.u64(..200),
                1 => (BigUint::one() << rng.u64(..400)) - 1u8,
                _ => BigUint::new((0..rng.usize(..14)).map(|_| rng.u32(..)).collect()),
            };
            let (common, a, b) = (draw(), draw(), draw());
            for (a, b) in [(&a * &common, &b * &common), (&a * &common, common.clone()), (a, b)] {
                assert_eq!(gcd(&a, &b, cx).unwrap(), a.gcd(&b), "{a} {b}");
                assert!(a.is_zero() || b.is_zero() || lcm(&a, &b, cx).unwrap() == a.lcm(&b));
            }
        }
    }

    #[test]
    fn neighbours_of_the_fibonacci_sequence_are_coprime() {
        let (a, b) = (0..3000).fold((BigUint::one(), BigUint::one()), |(a, b), _| (&a + b, a));
        assert_eq!(gcd(&(a * 77u8), &(b * 77u8), &mut Context::unwatched()).unwrap(), 77u8.into());
    }

    #[test]
    fn only_the_divisors_of_powers_of_ten_are_taken_for_them() {
        for fives in (0..300).chain([9999, 100_000]) {
            let number = power_of_five(fives) << 3u8;
            assert_eq!(twos_and_fives(&number), Some([3, fives]));
            assert_eq!(twos_and_fives(&(&number * 3u8)), None);
            assert_eq!(twos_and_fives(&(&number + (BigUint::one() << 70u8))), None);
        }
    }
}
