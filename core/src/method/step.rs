//! The steps that turn a sum of pieces into a result. They are data, so that shards can be merged without the input.

use alloc::vec;
use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use crate::arith::Basis;
use crate::arith::divisors::product_nanos;
use crate::code::macwilliams;
use crate::context::Context;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// Each entry becomes its least nonnegative residue or, if `signed`, the one in -modulus/2..modulus/2.
    /// This undoes wrapping sums, and completes the Chinese remainder theorem.
    Residue { modulus: BigUint, signed: bool },
    /// Each entry is divided, which must leave no remainder.
    Divide(BigUint),
    /// Each entry is multiplied.
    Multiply(BigInt),
    /// A weight distribution becomes that of the dual code of this length.
    Dual { length: u32 },
    /// A weight distribution becomes one entry of its dual.
    DualCount { length: u32, weight: u32 },
    /// Counts r_k of matchings become the one number sum_k r_k * product_{k <= j < pairs} weight * (first - stride *
    /// j): each matching of k edges, times the ways to complete it in a full graph.
    Complete { pairs: u32, first: u32, stride: u32, weight: BigInt },
}

const INEXACT: Error = Error::new(ErrorKind::Internal, "the sum of the pieces fails a divisibility check");

impl Step {
    /// What turns a sum of numbers that were lifted from this basis into the result.
    pub(crate) fn remainder(basis: &Basis) -> Self {
        Self::Residue { modulus: basis.product().clone(), signed: basis.is_signed() }
    }

    pub(crate) fn apply(&self, mut values: Vec<BigInt>, cx: &mut Context) -> Result<Vec<BigInt>> {
        match self {
            Self::Residue { modulus, signed } => {
                let modulus = BigInt::from(modulus.clone());
                for value in &mut values {
                    cx.tick(modulus.bits())?;
                    *value = value.mod_floor(&modulus);
                    if *signed && &*value << 1u8 >= modulus {
                        *value -= &modulus;
                    }
                }
            }
            Self::Divide(divisor) => {
                let divisor = BigInt::from(divisor.clone());
                for value in &mut values {
                    let (quotient, rest) = value.div_rem(&divisor);
                    *value = rest.is_zero().then_some(quotient).ok_or(INEXACT)?;
                }
            }
            Self::Multiply(factor) => values.iter_mut().for_each(|value| *value *= factor),
            Self::Dual { length } => return macwilliams::dual_distribution(&values, *length as usize, cx),
            Self::DualCount { length, weight } => {
                return Ok(vec![macwilliams::dual_count(&values, *length as usize, *weight as usize, cx)?]);
            }
            Self::Complete { pairs, first, stride, weight } => {
                let mut counts = values.into_iter();
                let mut sum = counts.next().unwrap_or_default();
                for j in 0..*pairs as i128 {
                    cx.tick(2 * product_nanos(sum.bits(), weight.bits()))?;
                    let ways = weight * (*first as i128 - *stride as i128 * j);
                    sum = sum * ways + counts.next().unwrap_or_default();
                }
                return Ok(vec![sum]);
            }
        }
        Ok(values)
    }

    /// Applies steps in turn. An empty vector stands for 0.
    pub(crate) fn apply_all(steps: &[Self], values: Vec<BigInt>, cx: &mut Context) -> Result<Vec<BigInt>> {
        steps.iter().try_fold(values, |values, step| step.apply(values, cx))
    }

    /// About how long this takes, for the steps that can outweigh a job.
    pub(crate) fn nanos(&self) -> f64 {
        match *self {
            Self::Dual { length } => macwilliams::dual_nanos(length as usize, length as f64),
            _ => 0.0,
        }
    }
}
