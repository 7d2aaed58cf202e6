//! Permanents without a heap. With m rows, at least as many columns, and e_m the elementary symmetric polynomial,
//!
//! ```text
//! per(A) = sum over x in {1, 0}^m of (-1)^(zeros of x) * e_m(x A)                      (Ryser)
//!        = 2^(1 - m) * sum over x in {1, -1}^(m - 1) x {1} of product(x) * e_m(x A)    (Glynn)
//! ```
//!
//! For a square matrix, e_m is the product. Sums wrap. Where the bound on the result is wider than 128 bits, the
//! wrapped sum is a candidate, which is compared with the true value modulo enough primes to prove them equal.

use core::convert::Infallible;

use crate::kernel::subcube::{Formula, Subcube};
use crate::{Error, ErrorKind, Result};

/// The longest that the shorter side may be.
const MAX_ORDER: usize = 32;

/// The permanent of a matrix given row by row. For a rectangular matrix it is the sum over the injections of the
/// shorter side into the longer, so 1 if a side is empty.
///
/// With sides m <= n, it takes O(2^m n) multiplications if m = n and O(2^m m n) otherwise, and about 1 KiB of stack.
/// Entries so large that the result might pass 128 bits cost one more such pass if it does, and one for every 15 bits
/// of the excess if it does not.
///
/// # Errors
/// [`ErrorKind::Overflow`] if and only if the permanent is outside `i128`, [`ErrorKind::Limit`] if both sides are over
/// 32, and [`ErrorKind::Input`] unless there are `rows * columns` values.
///
/// ```
/// assert_eq!(permatch::fixed::permanent(2, 2, &[1, 2, 3, 4])?, 10);
/// assert_eq!(permatch::fixed::permanent(2, 3, &[1; 6])?, 6);
/// # Ok::<(), permatch::Error>(())
/// ```
pub fn permanent(rows: usize, columns: usize, values: &[i64]) -> Result<i128> {
    if rows.checked_mul(columns) != Some(values.len()) {
        return Err(Error::new(ErrorKind::Input, "the number of values is not rows times columns"));
    }
    let matrix = Landscape::new(rows, columns, values);
    if matrix.rows > MAX_ORDER {
        return Err(Error::new(ErrorKind::Limit, "the matrix is over the heap-free limit of 32 on its shorter side"));
    }
    if matrix.rows == 0 {
        return Ok(1);
    }
    let Some(bits) = matrix.result_bits() else { return Ok(0) };
    // Glynn's sum is at most 2^(bits + doublings) in magnitude.
    let doublings = matrix.rows as u32 - 1;
    if bits + doublings < 63 {
        return Ok((matrix.sum(Wrap64, Formula::Glynn) >> doublings).into());
    }
    if bits + doublings < 127 {
        return Ok(matrix.sum(Wrap128, Formula::Glynn) >> doublings);
    }
    let candidate = matrix.sum(Wrap128, Formula::Ryser);
    // A difference is a nonzero multiple of 2^128 of at most 2^bits + 2^127, so the primes must pass 2^(bits - 127).
    // There are 3030 of 16 bits, and bits <= 32 * 127.
    let primes = (1u32 << 15..1 << 16).rev().filter(|n| (2..256).all(|divisor| n % divisor != 0));
    for prime in primes.take(bits.saturating_sub(126).div_ceil(15) as usize) {
        let expected = (candidate.rem_euclid(prime.into()) << doublings) as u64 % u64::from(prime);
        if u64::from(matrix.sum(Modulo(prime), Formula::Glynn)) != expected {
            return Err(Error::new(ErrorKind::Overflow, "the permanent does not fit 128 signed bits"));
        }
    }
    Ok(candidate)
}

/// A matrix, transposed if that leaves it fewer rows.
struct Landscape<'a> {
    rows: usize,
    columns: usize,
    strides: (usize, usize),
    values: &'a [i64],
}

impl<'a> Landscape<'a> {
    fn new(rows: usize, columns: usize, values: &'a [i64]) -> Self {
        let strides = if rows <= columns { (columns, 1) } else { (1, columns) };
        Self { rows: rows.min(columns), columns: rows.max(columns), strides, values }
    }

    fn get(&self, row: usize, column: usize) -> i64 {
        self.values[row * self.strides.0 + column * self.strides.1]
    }

    /// A number b with |per| <= 2^b, from the rows' sums of magnitudes, or `None` if a row is zero.
    fn result_bits(&self) -> Option<u32> {
        let weight = |row| (0..self.columns).map(|j| u128::from(self.get(row, j).unsigned_abs())).sum::<u128>();
        (0..self.rows).map(|row| Some(u128::BITS - weight(row).checked_sub(1)?.leading_zeros())).sum()
    }

    /// The formula's sum, undivided.
    #[inline(never)] // One ring's array on the stack at a time.
    fn sum<R: Scalars>(&self, ring: R, formula: Formula) -> R::Value {
        let (zero, one) = (ring.multiple(0, 0), ring.multiple(1, 1));
        let add = |sum, x, entry| ring.add(sum, ring.multiple(x, entry));
        let cube = Subcube { free: self.rows as u32 - u32::from(formula == Formula::Glynn), fixed: 0 };
        let mut total = zero;
        let mut add_term = |term, odd| total = if odd { ring.subtract(total, term) } else { ring.add(total, term) };
        // The column sums of a square matrix; otherwise e_1 to e_m of the columns so far.
        let state = &mut [zero; MAX_ORDER][..self.rows];
        if self.rows == self.columns {
            let Ok(()) = cube.each_term(formula, (self.values, state), add, |sums, odd| {
                add_term(sums.iter().fold(one, |product, &sum| ring.multiply(product, sum)), odd);
                Ok::<_, Infallible>(())
            });
            return total;
        }
        for set in 0..1u64 << cube.free {
            state.fill(zero);
            for column in 0..self.columns {
                let x = |row: usize| 1 - formula.drop() * (set >> row & 1) as i64;
                let (sum, mut lower) =
                    ((0..self.rows).fold(zero, |sum, row| add(sum, x(row), self.get(row, column))), one);
                for value in state.iter_mut() {
                    (lower, *value) = (*value, ring.add(*value, ring.multiply(lower, sum)));
                }
            }
            add_term(state[self.rows - 1], set.count_ones() % 2 == 1);
        }
        total
    }
}

/// Arithmetic that needs no more than a 32-bit processor has.
trait Scalars: Copy {
    type Value: Copy;
    /// `x * entry`, for an x from -2 to 2.
    fn multiple(self, x: i64, entry: i64) -> Self::Value;
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn subtract(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn multiply(self, a: Self::Value, b: Self::Value) -> Self::Value;
}

macro_rules! wrapping_ring {
    ($name:ident, $value:ty) => {
        #[derive(Clone, Copy)]
        struct $name;

        impl Scalars for $name {
            type Value = $value;
            fn multiple(self, x: i64, entry: i64) -> $value {
                <$value>::from(x).wrapping_mul(entry.into())
            }
            fn add(self, a: $value, b: $value) -> $value {
                a.wrapping_add(b)
            }
            fn subtract(self, a: $value, b: $value) -> $value {
                a.wrapping_sub(b)
            }
            fn multiply(self, a: $value, b: $value) -> $value {
                a.wrapping_mul(b)
            }
        }
    };
}
wrapping_ring!(Wrap64, i64);
wrapping_ring!(Wrap128, i128);

/// A modulus below 2^16, so that products fit 32 bits.
#[derive(Clone, Copy)]
struct Modulo(u32);

impl Scalars for Modulo {
    type Value = u32;
    fn multiple(self, x: i64, entry: i64) -> u32 {
        (x as i32 * (entry % i64::from(self.0)) as i32).rem_euclid(self.0 as i32) as u32
    }
    fn add(self, a: u32, b: u32) -> u32 {
        (a + b) % self.0
    }
    fn subtract(self, a: u32, b: u32) -> u32 {
        (a + self.0 - b) % self.0
    }
    fn multiply(self, a: u32, b: u32) -> u32 {
        a * b % self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kind(rows: usize, columns: usize, values: &[i64]) -> core::result::Result<i128, ErrorKind> {
        permanent(rows, columns, values).map_err(|error| error.kind())
    }

    #[test]
    #[cfg(feature = "alloc")]
    fn agrees_with_brute_force_and_overflows_only_when_the_result_does() {
        use crate::method::Goal;
        use crate::testing::{Weights, brute_force, problem, seeded};
        use alloc::vec::Vec;

        for mut rng in seeded(1500) {
            let (m, weights, density) = (rng.usize(0..7), Weights::any(&mut rng), 0.3 + rng.f64());
            let n = m + rng.usize(0..2) * rng.usize(0..4);
            let values: Vec<i64> =
                (0..m * n).map(|_| if rng.f64() < density { weights.draw(&mut rng) } else { 0 }).collect();
            let graph = crate::Matrix::from_dense(m, n, &values).unwrap().to_bipartite_graph().unwrap();
            let exact = brute_force(&problem(Goal::Injections { rows: m as u32 }, graph)).pop().unwrap_or_default();
            let expected = i128::try_from(exact).map_err(|_| ErrorKind::Overflow);
            let transposed: Vec<i64> = (0..m * n).map(|index| values[index % m * n + index / m]).collect();
            assert_eq!((kind(m, n, &values), kind(n, m, &transposed)), (expected, expected), "{values:?}");
        }
    }

    #[test]
    fn results_at_the_edge_of_each_width() {
        let diagonal = |a, b, c| kind(3, 3, &[a, 0, 0, 0, b, 0, 0, 0, c]);
        for bits in 0..127 {
            let (a, b, c) = (1 << (bits / 3), 1 << ((bits + 1) / 3), 1 << ((bits + 2) / 3));
            assert_eq!((diagonal(a, b, c), diagonal(a, b, -c)), (Ok(1 << bits), Ok(-1 << bits)));
        }
        assert_eq!(diagonal(i64::MIN, i64::MIN, -2), Ok(i128::MIN));
        assert_eq!(diagonal(i64::MIN, i64::MIN, 2), Err(ErrorKind::Overflow));
        // 0 modulo 2^128, and modulo the first prime too.
        assert_eq!(diagonal(i64::MIN, i64::MIN, 4 * 65521), Err(ErrorKind::Overflow));
    }

    #[test]
    fn huge_terms_may_cancel() {
        let big = i64::MAX;
        assert_eq!(kind(3, 3, &[big, big, 0, big, -big, 0, 5, 7, big]), Ok(0));
    }

    #[test]
    fn shapes_are_checked() {
        assert_eq!(kind(2, 2, &[1; 3]), Err(ErrorKind::Input));
        assert_eq!(kind(usize::MAX, 2, &[]), Err(ErrorKind::Input));
        assert_eq!(kind(33, 33, &[1; 33 * 33]), Err(ErrorKind::Limit));
        assert_eq!(kind(usize::MAX, 0, &[]), Ok(1));
        assert_eq!(kind(500, 2, &[1; 1000]), Ok(500 * 499));
    }
}
