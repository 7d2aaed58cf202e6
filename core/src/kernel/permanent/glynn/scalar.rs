//! Column sums of any width, one term at a time, in 64-bit limbs.

use num_bigint::BigInt;

use super::{Pace, weigh_columns};
use crate::Result;
use crate::arith::limbs::{integer, multiply_by_limb, multiply_by_two_limbs};
use crate::context::Context;
use crate::kernel::subcube::{Formula, Subcube};

pub(super) fn sum(order: usize, values: &[i64], cube: Subcube, cx: &mut Context) -> Result<BigInt> {
    // A column sum has at most 70 bits, and a multiplication writes two limbs past its operand.
    match order {
        0..=5 => sum_within::<5, 8>(order, values, cube, cx),
        _ => sum_within::<64, 72>(order, values, cube, cx),
    }
}

fn sum_within<const ORDER: usize, const LIMBS: usize>(
    order: usize,
    values: &[i64],
    cube: Subcube,
    cx: &mut Context,
) -> Result<BigInt> {
    let mut bounds = [0; ORDER];
    weigh_columns(values, &mut bounds[..order]);
    // The limbs of the product up to each column. Bounds fix them, so that the loops below are predictable.
    let (mut lengths, mut bits) = ([0; ORDER], 0);
    for (length, bound) in lengths.iter_mut().zip(&bounds[..order]) {
        bits += u128::BITS - (bound | 1).leading_zeros();
        *length = bits.div_ceil(64) as u8;
    }
    let totals = &mut [0i128; LIMBS][..bits.div_ceil(64) as usize];
    let (mut product, mut pace) = ([0; LIMBS], Pace::new(cube.free, order * totals.len() / 4));
    let add = |sum: i128, x: i64, a: i64| sum + i128::from(x) * i128::from(a);
    cube.each_term(Formula::Glynn, (values, &mut [0; ORDER][..order]), add, |sums, mut negative| {
        let mut length = 1;
        product[0] = 1;
        for ((sum, &bound), &next) in sums.iter().zip(&bounds).zip(&lengths) {
            negative ^= *sum < 0;
            if bound >> 64 == 0 {
                multiply_by_limb(&mut product[..length + 1], sum.unsigned_abs() as u64);
            } else {
                multiply_by_two_limbs(&mut product[..length + 2], sum.unsigned_abs());
            }
            let written = length + 1 + usize::from(bound >> 64 != 0);
            length = next.into();
            debug_assert!(sum.unsigned_abs() <= bound && product[length..written].iter().all(|&limb| limb == 0));
        }
        let flip = -i128::from(negative);
        totals.iter_mut().zip(&product).for_each(|(total, &limb)| *total += (i128::from(limb) ^ flip) - flip);
        pace.tick(cx)
    })?;
    Ok(integer(totals, 64))
}
