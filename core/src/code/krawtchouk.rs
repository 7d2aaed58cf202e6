//! K_i(j) = sum_k (-1)^k C(j, k) C(m - j, i - k), the coefficient of y^i in (1 - y)^j (1 + y)^(m - j).
//!
//! Each argument has a three-term recurrence, in which the division is exact:
//!
//! - (i + 1) K_{i+1}(j) = (m - 2j) K_i(j) - (m - i + 1) K_{i-1}(j), from K_0(j) = 1;
//! - (m - j) K_i(j + 1) = (m - 2i) K_i(j) - j K_i(j - 1), from K_i(0) = C(m, i).

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::check_length;
use crate::Result;
use crate::context::Context;

/// About a minute.
const MAX_NANOS: u64 = 1 << 36;

/// The Krawtchouk polynomial K_degree for words of this length, at `point`: the coefficient of y^degree in
/// (1 - y)^point (1 + y)^(length - point).
///
/// Neither `degree` nor `point` may pass the length. It takes O(length) operations on integers of at most `length`
/// bits; a length over 2^24, or over about a minute of work, is an [`ErrorKind::Limit`](crate::ErrorKind::Limit).
///
/// ```
/// assert_eq!(permatch::code::krawtchouk(7, 2, 3)?, (-3).into());
/// # Ok::<(), permatch::Error>(())
/// ```
pub fn krawtchouk(length: usize, degree: usize, point: usize) -> Result<BigInt> {
    krawtchouk_in(length, degree, point, &mut Context::unwatched())
}

pub(crate) fn krawtchouk_in(length: usize, degree: usize, point: usize, cx: &mut Context) -> Result<BigInt> {
    check_length(length as u128)?;
    if degree.max(point) > length {
        return Err(error!(Input, "the degree {degree} and the point {point} must be at most the length {length}"));
    }
    let (mut value, _charge) = (BigInt::zero(), cx.budget.charge_integers(1, value_bits(length, degree))?);
    each_point(length, degree, point, cx, |_, next| value.clone_from(next))?;
    Ok(value)
}

/// A number of bits that holds every K_degree(j), for none is larger than C(length, degree).
pub(super) fn value_bits(length: usize, degree: usize) -> u64 {
    let factors = degree.min(length - degree) as u64;
    (factors * u64::from(usize::BITS - length.leading_zeros())).min(length as u64) + 1
}

/// About the nanoseconds of one turn of a recurrence on integers of this many bits, for polls and for the size limit.
/// It does not read the table of costs: the limit must not move, and this may run in the caller's floating-point modes.
pub(super) fn turn_nanos(bits: u64) -> u64 {
    60 + bits / 10
}

/// Passes j and K_degree(j) to `visit`, for each j up to `last`.
pub(super) fn each_point(
    length: usize,
    degree: usize,
    last: usize,
    cx: &mut Context,
    mut visit: impl FnMut(usize, &BigInt),
) -> Result<()> {
    let (factors, bits) = (degree.min(length - degree), value_bits(length, degree));
    if (factors + last) as u64 * turn_nanos(bits) > MAX_NANOS {
        return Err(error!(Limit, "Krawtchouk values of degree {degree} and length {length} are over the size limit"));
    }
    let _charge = cx.budget.charge_integers(4, bits + 64)?;
    let mut binomial = BigInt::one();
    for factor in 0..factors {
        cx.tick(turn_nanos(bits))?;
        binomial *= length - factor;
        binomial /= factor + 1;
    }
    let mut terms = Recurrence::new(binomial, length, degree);
    for point in 0..last {
        cx.tick(turn_nanos(bits))?;
        visit(point, &terms.now);
        terms.turn(point, length - point);
    }
    visit(last, &terms.now);
    Ok(())
}

/// Adds `scale * K_i(point)` to `sums[i]`, for each i. There are at most `length + 1` sums.
pub(super) fn add_each_degree(
    length: usize,
    point: usize,
    scale: &BigInt,
    sums: &mut [BigInt],
    cx: &mut Context,
) -> Result<()> {
    // The recurrence is linear, so scaling its start saves every multiplication of two large numbers.
    let mut terms = Recurrence::new(scale.clone(), length, point);
    for (degree, sum) in sums.iter_mut().enumerate() {
        cx.tick(turn_nanos(terms.now.bits()))?;
        *sum += &terms.now;
        terms.turn(length - degree + 1, degree + 1);
    }
    Ok(())
}

/// The last two terms of either recurrence, in buffers that are reused.
struct Recurrence {
    before: BigInt,
    now: BigInt,
    spare: BigInt,
    slope: i32,
}

impl Recurrence {
    fn new(first: BigInt, length: usize, fixed: usize) -> Self {
        Self { before: BigInt::zero(), now: first, spare: BigInt::zero(), slope: length as i32 - 2 * fixed as i32 }
    }

    /// Moves on to (slope * now - lag * before) / divisor.
    fn turn(&mut self, lag: usize, divisor: usize) {
        self.spare.clone_from(&self.now);
        self.now *= self.slope;
        self.before *= lag as u32;
        self.now -= &self.before;
        self.now /= divisor as u32;
        core::mem::swap(&mut self.before, &mut self.spare);
    }
}
