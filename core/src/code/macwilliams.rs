//! A[i] = (1/|D|) * sum_j B[j] * K_i(j): the weights A of the dual of a code D with weights B.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};

use super::check_length;
use super::krawtchouk::{add_each_degree, each_point, turn_nanos, value_bits};
use crate::context::Context;
use crate::costs::macwilliams as costs;
use crate::lanes::Environment;
use crate::{Error, Result};

/// A whole dual distribution of length m takes about m^2 bits: 512 MiB here.
pub(crate) const MAX_DUAL_LENGTH: usize = 1 << 16;

/// The weight distribution of the dual code, with `length + 1` entries, from that of a binary linear code:
/// `counts[j]` words of weight j. Counts past the end of the slice are 0.
///
/// A distribution that fails a test which every linear code passes is an [`ErrorKind::Input`](crate::ErrorKind::Input):
/// there must be one word of weight 0, none beyond the length, a power of two in all, and a dual with whole,
/// nonnegative counts. Passing does not prove that a code exists.
///
/// Each nonzero count takes O(length) operations on integers of O(length) bits. A length over 2^16 is an
/// [`ErrorKind::Limit`](crate::ErrorKind::Limit).
///
/// ```
/// use permatch::{BigUint, code::macwilliams};
///
/// let hamming = [1u8, 0, 0, 7, 7, 0, 0, 1].map(BigUint::from);
/// assert_eq!(macwilliams(&hamming, 7)?, [1u8, 0, 0, 0, 7, 0, 0, 0].map(BigUint::from));
/// # Ok::<(), permatch::Error>(())
/// ```
pub fn macwilliams(counts: &[BigUint], length: usize) -> Result<Vec<BigUint>> {
    let cx = &mut Context::unwatched();
    let dual = Environment::briefly(|| dual_distribution(&signed(counts, cx)?, length, cx))?;
    Ok(dual.into_iter().map(|count| count.into_parts().1).collect())
}

/// Entry `weight` of [`macwilliams`], or 0 beyond the length, in O(length) operations on big integers.
///
/// It refuses the same distributions, but looks at this one count of the dual only. Its limits are those of
/// [`krawtchouk`](super::krawtchouk()).
///
/// ```
/// use permatch::{BigUint, code::macwilliams_entry};
///
/// let hamming = [1u8, 0, 0, 7, 7, 0, 0, 1].map(BigUint::from);
/// assert_eq!(macwilliams_entry(&hamming, 7, 4)?, BigUint::from(7u8));
/// # Ok::<(), permatch::Error>(())
/// ```
pub fn macwilliams_entry(counts: &[BigUint], length: usize, weight: usize) -> Result<BigUint> {
    Ok(Environment::briefly(|| entry_in(counts, length, weight, &mut Context::unwatched()))?.into_parts().1)
}

/// [`dual_count`], of a caller's counts.
pub(crate) fn entry_in(counts: &[BigUint], length: usize, weight: usize, cx: &mut Context) -> Result<BigInt> {
    let mean_bits = counts.iter().map(BigUint::bits).sum::<u64>().div_ceil(counts.len().max(1) as u64);
    // Each count is rounded up to whole limbs.
    let _copy = cx.budget.charge_integers(counts.len(), mean_bits + 63)?;
    dual_count(&signed(counts, cx)?, length, weight, cx)
}

/// The dual distribution, with `length + 1` entries. `counts` may stop short of that.
pub(crate) fn dual_distribution(counts: &[BigInt], length: usize, cx: &mut Context) -> Result<Vec<BigInt>> {
    if length > MAX_DUAL_LENGTH {
        return Err(error!(Limit, "a dual distribution of length {length} is over the limit of {MAX_DUAL_LENGTH}"));
    }
    let (counts, rank) = checked(counts, length, cx)?;
    let support = counts.iter().filter(|count| !count.is_zero()).count() as f64;
    let is_dense = shift_nanos(length) < recurrence_nanos(length, support);
    let _charge = cx.budget.charge_integers(length + 6, ((length as u64) << u32::from(is_dense)) + rank + 64)?;
    let mut sums = Vec::new();
    sums.try_reserve_exact(length + 2)?;
    sums.resize(length + 2, BigInt::zero());
    if is_dense { by_shifts(counts, &mut sums[..=length], cx) } else { by_recurrence(counts, length, &mut sums, cx) }?;
    sums.pop();
    for (weight, sum) in sums.iter_mut().enumerate() {
        cx.tick(turn_nanos(length as u64))?;
        *sum = divided(core::mem::take(sum), rank, weight)?;
    }
    Ok(sums)
}

/// The sums before their division, one nonzero count at a time. There is room for one sum more than they need.
fn by_recurrence(counts: &[BigInt], length: usize, sums: &mut [BigInt], cx: &mut Context) -> Result<()> {
    // K_{m-i}(j) = (-1)^j K_i(j): the sums over even j and over odd j, up to the middle, give both halves.
    let half = length / 2 + 1;
    let (even, odd) = sums[..2 * half].split_at_mut(half);
    for (weight, count) in counts.iter().enumerate().filter(|(_, count)| !count.is_zero()) {
        add_each_degree(length, weight, count, if weight % 2 == 0 { even } else { odd }, cx)?;
    }
    for (even, odd) in even.iter_mut().zip(odd) {
        cx.tick(turn_nanos(length as u64))?;
        (*even, *odd) = (&*even + &*odd, &*even - &*odd);
    }
    sums[half..=length].reverse();
    Ok(())
}

/// The sums before their division, by additions alone. They are the coefficients of
/// sum_j B[j] (1 - y)^j (1 + y)^(m - j), which is u^m B(2/u - 1) at u = 1 + y: two Taylor shifts.
fn by_shifts(counts: &[BigInt], sums: &mut [BigInt], cx: &mut Context) -> Result<()> {
    sums[..counts.len()].clone_from_slice(counts);
    taylor_shift(&mut sums[..counts.len()], |low, high| *low -= high, cx)?;
    sums.iter_mut().enumerate().for_each(|(power, sum)| *sum <<= power);
    sums.reverse();
    taylor_shift(sums, |low, high| *low += high, cx)
}

/// Turns p(t) into p(t + 1) if `combine` adds, and into p(t - 1) if it subtracts.
fn taylor_shift(terms: &mut [BigInt], combine: impl Fn(&mut BigInt, &BigInt), cx: &mut Context) -> Result<()> {
    let nanos = add_nanos(terms.len()) as u64;
    for done in 1..terms.len() {
        for power in (done..terms.len()).rev() {
            cx.tick(nanos)?;
            let (low, high) = terms.split_at_mut(power);
            combine(&mut low[power - 1], &high[0]);
        }
    }
    Ok(())
}

/// One entry of the dual distribution.
pub(crate) fn dual_count(counts: &[BigInt], length: usize, weight: usize, cx: &mut Context) -> Result<BigInt> {
    let (counts, rank) = checked(counts, check_length(length as u128)?, cx)?;
    let mut sum = BigInt::zero();
    if weight <= length {
        let _charge = cx.budget.charge_integers(2, value_bits(length, weight) + rank)?;
        each_point(length, weight, counts.len() - 1, cx, |point, value| sum += &counts[point] * value)?;
    }
    divided(sum, rank, weight)
}

/// The nanoseconds of [`dual_distribution`], for about `support` nonzero counts.
pub(crate) fn dual_nanos(length: usize, support: f64) -> f64 {
    shift_nanos(length).min(recurrence_nanos(length, support)) + length as f64 * turn_cost(length as u64)
}

fn recurrence_nanos(length: usize, support: f64) -> f64 {
    support * (length / 2 + 1) as f64 * turn_cost(length as u64)
}

fn shift_nanos(length: usize) -> f64 {
    length as f64 * length as f64 * add_nanos(length)
}

fn add_nanos(length: usize) -> f64 {
    costs::ADDITION.get() + costs::ADDITION_BITS.get() * (length / 100) as f64
}

/// The nanoseconds that an estimate counts for one turn of a recurrence on integers of this many bits.
fn turn_cost(bits: u64) -> f64 {
    costs::TURN.get() + costs::TURN_BITS.get() * (bits / 10) as f64
}

/// The nanoseconds of [`dual_count`].
pub(crate) fn dual_count_nanos(length: usize, weight: usize) -> f64 {
    2.0 * length as f64 * turn_cost(value_bits(length, weight))
}

/// The counts without trailing zeros, and the rank of the code, if they pass the tests that need no transform.
fn checked<'a>(counts: &'a [BigInt], length: usize, cx: &mut Context) -> Result<(&'a [BigInt], u64)> {
    let Some(last) = counts.iter().rposition(|count| !count.is_zero()).filter(|_| counts[0].is_one()) else {
        return Err(impossible(format_args!("there must be exactly one word of weight 0")));
    };
    if last > length {
        return Err(impossible(format_args!("weight {last} is beyond the length {length}")));
    }
    let mut size = BigUint::zero();
    for (weight, count) in counts[..=last].iter().enumerate() {
        cx.tick(10 + count.bits() / 64)?;
        if count.is_negative() {
            return Err(impossible(format_args!("the count of weight {weight} is negative")));
        }
        size += count.magnitude();
    }
    let rank = size.bits() - 1;
    if size.count_ones() != 1 {
        return Err(impossible(format_args!("the number of words is not a power of two")));
    }
    if rank > length as u64 {
        return Err(impossible(format_args!("there are not 2^{rank} words of length {length}")));
    }
    Ok((&counts[..=last], rank))
}

/// `sum / 2^rank`, the dual's count of this weight.
fn divided(sum: BigInt, rank: u64, weight: usize) -> Result<BigInt> {
    if sum.is_negative() || sum.trailing_zeros().is_some_and(|zeros| zeros < rank) {
        let fault = if sum.is_negative() { "negative" } else { "fractional" };
        return Err(impossible(format_args!("its dual would have a {fault} number of words of weight {weight}")));
    }
    Ok(sum >> rank)
}

fn impossible(reason: core::fmt::Arguments) -> Error {
    error!(Input, "no linear code has this weight distribution: {reason}")
}

fn signed(counts: &[BigUint], cx: &mut Context) -> Result<Vec<BigInt>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(counts.len())?;
    for count in counts {
        cx.tick(20 + count.bits() / 64)?;
        copy.push(count.clone().into());
    }
    Ok(copy)
}
