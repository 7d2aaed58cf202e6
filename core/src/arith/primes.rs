//! Word-sized primes. Stored runs rely on the order of each sequence.

use super::Modulus;

/// The Miller-Rabin test, up to 2^63. The first four primes as bases make it exact below 3,215,031,751, and twelve
/// below 2^78.
pub(crate) const fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    let mut index = 0;
    while index < BASES.len() {
        if n < 2 || n.is_multiple_of(BASES[index]) {
            return n == BASES[index];
        }
        index += 1;
    }
    let (modulus, twos) = (Modulus::new(n), (n - 1).trailing_zeros());
    let mut bases = BASES.split_at(if n < 3_215_031_751 { 4 } else { 12 }).0;
    while let [base, rest @ ..] = bases {
        let (mut x, mut squarings) = (modulus.power(*base, (n - 1) >> twos), 1);
        if x != 1 {
            while x != n - 1 && squarings < twos {
                (x, squarings) = (modulus.product(x, x), squarings + 1);
            }
            if x != n - 1 {
                return false;
            }
        }
        bases = rest;
    }
    true
}

/// The largest odd prime below `limit`.
const fn previous_prime(limit: u64) -> Option<u64> {
    let mut half = limit / 2;
    while half > 1 {
        half -= 1;
        if is_prime(2 * half + 1) {
            return Some(2 * half + 1);
        }
    }
    None
}

const fn largest_primes<const COUNT: usize>(bits: u32) -> [u64; COUNT] {
    let (mut primes, mut found) = ([0; COUNT], 0);
    while found < COUNT {
        primes[found] = previous_prime(if found == 0 { 1 << bits } else { primes[found - 1] }).unwrap();
        found += 1;
    }
    primes
}

/// The odd primes below 2^`bits`, falling.
///
/// A search takes microseconds for each, so for the widths that kernels use, the first are found at compile time.
pub(crate) fn primes_below(bits: u32) -> impl Iterator<Item = u64> {
    let known: &[u64] = match bits {
        28 => &const { largest_primes::<64>(28) },
        50 => &const { largest_primes::<32>(50) },
        _ => &[],
    };
    let (mut known, mut last) = (known.iter().copied(), 1 << bits);
    core::iter::from_fn(move || {
        last = known.next().or_else(|| previous_prime(last))?;
        Some(last)
    })
}

/// The primes k * `order` + 1 below 2^`bits`, falling.
pub(super) fn fourier_primes(order: u64, bits: u32) -> impl Iterator<Item = u64> {
    (1..((1 << bits) - 2) / order).rev().map(move |k| k * order + 1).filter(|&candidate| is_prime(candidate))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primality_agrees_with_trial_division_and_rejects_strong_pseudoprimes() {
        for n in 0..3000u64 {
            assert_eq!(is_prime(n), n > 1 && (2..n).all(|d| n % d != 0), "{n}");
        }
        assert!(!is_prime(3_215_031_751) && !is_prime(3_825_123_056_546_413_051));
        assert_eq!(primes_below(61).next(), Some((1 << 61) - 1));
    }

    #[test]
    fn primes_run_on_past_their_tables() {
        for bits in [2, 5, 28, 50] {
            assert!(primes_below(bits).take(70).eq((3..1 << bits).rev().filter(|&n| is_prime(n)).take(70)));
        }
    }
}
