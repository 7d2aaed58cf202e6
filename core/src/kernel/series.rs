//! Truncated products of power series: out_c = base_c + sum over pairs (a, b) and i <= c of a_i b_(c-i).

use core::cell::Cell;

use crate::arith::{MAX_TERMS, Ring};
use crate::lanes::LongLanes;

/// Coefficients from the lowest up. They are cells so that a product can be added in place.
pub(crate) type Series<'a, L> = &'a [Cell<<L as LongLanes>::Longs>];

/// Coefficients computed together: each loaded pair of factors then serves four products.
const BLOCK: usize = 4;

/// Fills `out`, from the highest coefficient down. So it may be `base`, and may overlap a factor that starts lower.
#[inline(always)]
pub(crate) fn multiply_add<L: LongLanes, R: Ring<L>>(
    ring: R,
    pairs: &[[Series<L>; 2]],
    base: Series<L>,
    out: Series<L>,
) {
    debug_assert!(pairs.len() * out.len() <= MAX_TERMS);
    let mut end = out.len();
    while end >= BLOCK {
        end -= BLOCK;
        block::<L, R, BLOCK>(ring, pairs, base, out, end);
    }
    match end {
        1 => block::<L, R, 1>(ring, pairs, base, out, 0),
        2 => block::<L, R, 2>(ring, pairs, base, out, 0),
        3 => block::<L, R, 3>(ring, pairs, base, out, 0),
        _ => {}
    }
}

/// The `N` coefficients from `first` on.
#[inline(always)]
#[allow(clippy::needless_range_loop)]
fn block<L: LongLanes, R: Ring<L>, const N: usize>(
    ring: R,
    pairs: &[[Series<L>; 2]],
    base: Series<L>,
    out: Series<L>,
    first: usize,
) {
    let (base, out) = (&base[first..first + N], &out[first..first + N]);
    let mut sums = [ring.start(base[0].get()); N];
    for j in 1..N {
        sums[j] = ring.start(base[j].get());
    }
    for [a, b] in pairs {
        let ((a_low, a_top), (b_low, b_top)) = (a[..first + N].split_at(first), b[..first + N].split_at(first));
        // While a_i is applied, window[j] is b_(first + j - i).
        let mut window = [b_top[0].get(); N];
        for j in 1..N {
            window[j] = b_top[j].get();
        }
        for (a, b) in a_low.iter().zip(b_low.iter().rev()) {
            for j in (0..N).rev() {
                sums[j] = ring.mul_add(sums[j], a.get(), window[j]);
                window[j] = if j > 0 { window[j - 1] } else { b.get() };
            }
        }
        for i in 0..N {
            for j in i..N {
                sums[j] = ring.mul_add(sums[j], a_top[i].get(), window[j - i]);
            }
        }
    }
    for j in 0..N {
        out[j].set(ring.finish(sums[j]));
    }
}

/// `base` plus the coefficient of x^(n-1) in a b, for two series of n coefficients.
#[inline(always)]
pub(crate) fn last_coefficient<L: LongLanes, R: Ring<L>>(
    ring: R,
    a: Series<L>,
    b: Series<L>,
    base: L::Longs,
) -> L::Longs {
    debug_assert!(a.len() <= MAX_TERMS);
    let mut sum = ring.start(base);
    for (a, b) in a.iter().zip(b.iter().rev()) {
        sum = ring.mul_add(sum, a.get(), b.get());
    }
    ring.finish(sum)
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;
    use core::cell::Cell;

    use num_bigint::BigInt;
    use num_integer::Integer;

    use super::*;
    use crate::arith::{Field, Modulus, Montgomery, RealRing, Wrapping};
    use crate::lanes::Isa;
    use crate::testing::{Weights, seeded};

    /// Checks products of series against big integers, up to the longest sum that a ring allows.
    fn check_series<L: LongLanes, R: Ring<L>>(ring: R, modulus: u128) {
        let modulus = BigInt::from(modulus);
        for (length, mut rng) in (0..12).chain([MAX_TERMS / 2]).zip(seeded(13)) {
            let weights = Weights::any(&mut rng);
            let numbers: [Vec<i64>; 5] =
                core::array::from_fn(|_| (0..length).map(|_| weights.draw(&mut rng)).collect());
            let [a, b, c, d, out] =
                numbers.each_ref().map(|series| series.iter().map(|&x| Cell::new(ring.embed(x))).collect::<Vec<_>>());
            multiply_add(ring, &[[&a, &b], [&c, &d]], &out, &out);
            for (k, coefficient) in out.iter().enumerate() {
                let term = |first: usize, i: usize| BigInt::from(numbers[first][i]) * numbers[first + 1][k - i];
                let expected = (0..=k).map(|i| term(0, i) + term(2, i)).sum::<BigInt>() + numbers[4][k];
                for &lane in &ring.extract(coefficient.get())[..L::WIDTH] {
                    assert!(
                        (&expected - lane).is_multiple_of(&modulus),
                        "coefficient {k} of {length} modulo {modulus}"
                    );
                }
            }
        }
    }

    #[test]
    fn series_multiply_in_every_ring_on_every_kernel() {
        for isa in Isa::testable() {
            with_lanes!(isa, |lanes| check_series(Wrapping(lanes), 1 << 64));
            for modulus in [1, 3, 15, 1_000_001, (1 << 28) - 1, 0xf0f_0f11] {
                with_lanes!(isa, |lanes| check_series(Montgomery::over(lanes, &[modulus]), modulus.into()));
            }
            for modulus in [1 << 40, (3 << 48) + 1, (1 << 50) - 27, 1 << 50] {
                with_lanes!(isa, |lanes| check_series(RealRing::new(lanes, modulus), modulus.into()));
            }
        }
        for modulus in [1, 10, 1_000_000_007, (1 << 63) - 1, 1 << 63] {
            check_series(Modulus::new(modulus), modulus.into());
        }
    }
}
