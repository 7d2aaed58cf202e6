//! Each kernel, on each instruction set, against its formula term by term.

use alloc::vec;
use alloc::vec::Vec;

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;

use super::glynn::{Glynn, Packing, sum_unpacked, sum_unpacked_on};
use super::paired::MIN_FREE;
use super::residues::Residues;
use super::sieve::lines::{Row, reach};
use super::sieve::{Scratch, Sieve};
use crate::context::Context;
use crate::kernel::subcube::{Formula, Subcube};
use crate::lanes::{Isa, Portable};
use crate::memory::Budget;
use crate::testing::{Weights, seeded};

/// The shape of an instruction set with 128-bit vectors, a fused multiply-add and table look-ups, such as NEON.
const RICH: Portable<2, true> = Portable;

fn context(isa: Isa) -> Context<'static> {
    let mut cx = Context::unwatched();
    cx.isa = isa;
    cx
}

fn contexts() -> impl Iterator<Item = Context<'static>> {
    Isa::testable().map(context)
}

fn random_cube(rng: &mut Rng, rows: usize, free: u32) -> Subcube {
    Subcube { free, fixed: rng.u64(..).unbounded_shr(64 + free - rows as u32) }
}

/// The sum of (-1)^|S| * e_rows(x A), where x_i is `chosen` in S and 1 outside it.
fn by_definition(rows: usize, values: &[i64], cube: Subcube, chosen: i128) -> BigInt {
    let columns = values.len() / rows;
    let term = |set: u64| {
        let mut symmetric = vec![BigInt::ZERO; rows + 1];
        symmetric[0] = BigInt::from(if set.count_ones() & 1 == 0 { 1 } else { -1 });
        for j in 0..columns {
            let x = |i: usize| if set >> i & 1 == 0 { 1 } else { chosen };
            let sum: i128 = (0..rows).map(|i| x(i) * i128::from(values[i * columns + j])).sum();
            for k in ((j + rows).saturating_sub(columns)..rows.min(j + 1)).rev() {
                let product = &symmetric[k] * sum;
                symmetric[k + 1] += product;
            }
        }
        symmetric.swap_remove(rows)
    };
    (0..1 << cube.free).map(|set| term(set | cube.first())).sum()
}

#[test]
fn glynn_kernels_sum_their_terms() {
    let mut glynn = Glynn::new(64, &Budget::unlimited()).unwrap();
    for mut rng in seeded(150) {
        let order = [rng.usize(7..14), rng.usize(14..=64), 64][rng.usize(0..10).saturating_sub(7)];
        let (weights, shift) = (Weights::any(&mut rng), rng.u32(0..2) * rng.u32(14..60));
        let values: Vec<i64> = (0..order * order).map(|_| weights.draw(&mut rng) >> shift).collect();
        let free = rng.u32(6..order.min(9) as u32);
        let cube = random_cube(&mut rng, order, free);
        let expected = by_definition(order, &values, cube, -1);
        contexts().for_each(|mut cx| assert_eq!(sum_unpacked(order, &values, cube, &mut cx).unwrap(), expected));
        let cx = &mut Context::unwatched();
        assert_eq!(sum_unpacked_on(RICH, (order, &values), cube, cx).unwrap(), expected);
        if let Some(packing) = Packing::new(order, &values, cube) {
            assert_eq!(glynn.sum_on(RICH, (order, &values), cube, &packing, cx).unwrap(), expected);
            contexts()
                .for_each(|mut cx| assert_eq!(glynn.sum(order, &values, cube, &packing, &mut cx).unwrap(), expected));
        }
    }
}

#[test]
fn the_exact_lanes_take_columns_up_to_their_limits() {
    let mut glynn = Glynn::new(39, &Budget::unlimited()).unwrap();
    let cube = Subcube { free: 6, fixed: 0 };
    for (order, value, fits) in [
        (8, (1 << 47) - 1, true),
        (8, 1 << 47, false),
        (38, 29 << 40, false),
        (38, 26 << 40, true),
        (39, 1 << 40, false),
    ] {
        let values = vec![value; order * order];
        let packing = Packing::new(order, &values, cube);
        assert_eq!(packing.is_some(), fits);
        for (packing, mut cx) in packing.iter().cycle().zip(contexts()) {
            assert_eq!(
                glynn.sum(order, &values, cube, packing, &mut cx).unwrap(),
                by_definition(order, &values, cube, -1)
            );
        }
    }
}

#[test]
fn fixed_rows_may_pass_2_to_the_53_before_they_cancel() {
    let (order, free) = (26, 6);
    let mut glynn = Glynn::new(order, &Budget::unlimited()).unwrap();
    for mut rng in seeded(10) {
        let mut values: Vec<i64> = (0..order * order).map(|_| rng.i64(-9..=9)).collect();
        (free..order).for_each(|row| values[row * order] = (15 << 47) + rng.i64(0..1000));
        // Ten heavy rows are added, and then ten are taken away.
        let cube = Subcube { free: free as u32, fixed: 0x3ff << 10 };
        let (packing, expected) =
            (Packing::new(order, &values, cube).unwrap(), by_definition(order, &values, cube, -1));
        contexts().for_each(|mut cx| assert_eq!(glynn.sum(order, &values, cube, &packing, &mut cx).unwrap(), expected));
    }
}

#[test]
fn wide_limbs_hold_the_largest_columns_of_every_width() {
    for (order, free) in [(5, 4), (20, 4), (64, 4), (17, 16)] {
        for shift in (0..20).step_by(if free > 4 { 20 } else { 1 }) {
            for value in [i64::MAX >> shift, i64::MIN >> shift] {
                let (values, cube) = (vec![value; order * order], Subcube { free, fixed: 0 });
                // The terms with k minus signs are equal.
                let term =
                    |k: u32| (BigInt::from(value) * (order as i32 - 2 * k as i32)).pow(order as u32) * (-1i32).pow(k);
                let expected: BigInt = (0..=free).map(|k| term(k) * num_integer::binomial(free, k)).sum();
                contexts()
                    .for_each(|mut cx| assert_eq!(sum_unpacked(order, &values, cube, &mut cx).unwrap(), expected));
            }
        }
    }
}

#[test]
fn residues_are_those_of_the_exact_sum() {
    for mut rng in seeded(150) {
        let rows = [rng.usize(1..9), rng.usize(9..15), 64][rng.usize(0..16).saturating_sub(13)];
        let (columns, weights) = (rows + rng.usize(0..2) * rng.usize(0..20), Weights::any(&mut rng));
        let values: Vec<i64> = (0..rows * columns).map(|_| weights.draw(&mut rng)).collect();
        let free = if rows == 64 { 4 } else { (rows as u32).saturating_sub(rng.u32(0..3)) };
        let cube = random_cube(&mut rng, rows, free);
        let (formula, chosen) = [(Formula::Glynn, -1), (Formula::Ryser, 0)][rng.usize(0..2)];
        let exact = by_definition(rows, &values, cube, chosen);
        let mut kernel = Residues::new(rows, &values, formula, &Budget::unlimited()).unwrap();
        let residue = kernel.sum_on(RICH, cube, 1 << 50, (0.0, 1.0), &mut Context::unwatched()).unwrap();
        assert_eq!(BigInt::from(residue), exact.mod_floor(&(1u64 << 50).into()));
        for modulus in [1, 2, rng.u64(3..20_000), rng.u64(1..1 << 50), (1 << 50) - 1, 1 << 50] {
            for mut cx in contexts() {
                let residue = kernel.sum(cube, modulus, (0.0, 1.0), &mut cx).unwrap();
                assert_eq!(BigInt::from(residue), exact.mod_floor(&modulus.into()), "{rows} x {columns} mod {modulus}");
            }
        }
    }
}

#[test]
fn pairs_of_columns_give_the_residues_of_the_exact_sum() {
    for (mut rng, order) in seeded(8).zip([14, 15, 16, 17, 20, 33, 63, 64]) {
        let (free, weights) = (MIN_FREE + u32::from(order == 17), [Weights::Wide, Weights::Extreme][order % 3 / 2]);
        let values: Vec<i64> = (0..order * order).map(|_| weights.draw(&mut rng)).collect();
        let (cube, formula) = (random_cube(&mut rng, order, free), [Formula::Glynn, Formula::Ryser][order / 2 % 2]);
        let mut exact = BigInt::ZERO;
        let add = |sum: i128, x: i64, a: i64| sum + i128::from(x) * i128::from(a);
        let Ok(()) = cube.each_term(formula, (&values, &mut vec![0; order]), add, |sums, odd| {
            exact += sums.iter().product::<BigInt>() * if odd { -1 } else { 1 };
            Ok::<_, core::convert::Infallible>(())
        });
        let mut kernel = Residues::new(order, &values, formula, &Budget::unlimited()).unwrap();
        for modulus in [1, 2, rng.u64(3..20_000), rng.u64(1 << 49..1 << 50), (1 << 50) - 1, 1 << 50] {
            let expected = exact.mod_floor(&modulus.into());
            let cx = &mut Context::unwatched();
            assert_eq!(BigInt::from(kernel.sum_on(RICH, cube, modulus, (0.0, 1.0), cx).unwrap()), expected);
            for mut cx in contexts() {
                let residue = kernel.sum(cube, modulus, (0.0, 1.0), &mut cx).unwrap();
                assert_eq!(BigInt::from(residue), expected, "order {order} mod {modulus}");
            }
        }
    }
}

fn check_sieve(rows: &[Row], offsets: &Row, cube: Subcube) {
    let order = rows.len();
    let chosen = (0..order).filter(|i| cube.first() >> i & 1 == 1);
    let mut sums = chosen.fold(Row::ZERO.minus(offsets), |sums, i| sums.plus(&rows[i]));
    let mut expected = BigInt::ZERO;
    for step in 0..1u64 << cube.free {
        if step > 0 {
            let row = step.trailing_zeros() as usize;
            sums = if step >> row & 2 == 0 { sums.plus(&rows[row]) } else { sums.minus(&rows[row]) };
        }
        if !sums.0[..order].contains(&0) {
            let parts = sums.0[..order].chunks(16).map(|part| part.iter().map(|&v| i128::from(v)).product::<i128>());
            let term: BigInt = parts.product();
            expected += if (step + u64::from(cube.fixed.count_ones())) & 1 == 0 { term } else { -term };
        }
    }
    let budget = &Budget::unlimited();
    let (sieve, mut scratch) = (Sieve::new(rows, offsets, budget).unwrap(), Scratch::new(None, budget).unwrap());
    assert_eq!(sieve.sum_on(RICH, cube, &mut scratch, &mut Context::unwatched()).unwrap(), expected);
    for mut cx in Isa::testable_with_fewer_features().map(context) {
        assert_eq!(sieve.sum(cube, &mut scratch, &mut cx).unwrap(), expected, "{cube:?} on {:?}", cx.isa);
    }
    let modulus = [1 << 40, (1 << 50) - 27][order % 2];
    let mut scratch = Scratch::new(Some(modulus), budget).unwrap();
    for mut cx in Isa::testable().map(context) {
        assert_eq!((sieve.sum(cube, &mut scratch, &mut cx).unwrap() - &expected) % modulus, BigInt::ZERO);
    }
}

#[test]
fn the_sieve_skips_only_zeros() {
    for mut rng in seeded(120) {
        let order = [rng.usize(12..33), rng.usize(33..=64), 64][rng.usize(0..6).saturating_sub(3)];
        let (density, entries) =
            (0.1 + 0.9 * rng.f64(), [1..=1, -1..=1, -1..=2][rng.usize(0..4).saturating_sub(1)].clone());
        let (mut rows, mut offsets) = (vec![Row::ZERO; order], Row::ZERO);
        for column in 0..order {
            let level = if rng.u8(..) < 40 { rng.usize(0..order - 2) } else { 0 };
            for row in &mut rows[level..] {
                row.0[column] = if rng.f64() < density { rng.i8(entries.clone()) } else { 0 };
            }
            rows[order - 1].0[column] = 1;
            offsets.0[column] = rng.i32(reach(&rows, column)) as i8;
        }
        let free = if density < 0.2 { 22 } else { rng.u32(12..15) }.min(order as u32);
        check_sieve(&rows, &offsets, random_cube(&mut rng, order, free));
    }
}

#[test]
fn the_sieve_holds_full_columns_in_which_nearly_all_survive() {
    for (order, sign) in [(12, 1), (12, -1), (33, 1), (64, 1), (64, -1)] {
        let mut rows = vec![Row::ZERO; order];
        rows.iter_mut().for_each(|row| row.0[..order].fill(sign));
        rows[order - 1].0[..order].fill(sign * (127 - order as i8 + 1));
        let free = order.min(16) as u32;
        check_sieve(&rows, &Row::ZERO, Subcube { free, fixed: (1 << (order as u32 - free)) - 1 });
    }
}

#[test]
fn two_columns_share_a_byte_up_to_a_span_of_15() {
    // Either nibble is filled or overfilled, beside a full one. The last row of the tile brings each weight to 127.
    for (order, column, span, sign) in
        [(20, 0, 15, 1), (21, 20, 15, -1), (20, 0, 16, 1), (20, 1, 16, 1), (21, 6, 16, -1), (63, 62, 15, 1)]
    {
        let mut rows = vec![Row::ZERO; order];
        for j in 0..order {
            let span = if j == column { span } else { 15 };
            rows[..span].iter_mut().for_each(|row| row.0[j] = sign);
            rows[19].0[j] = sign * (127 - span as i8);
        }
        check_sieve(&rows, &Row::ZERO, Subcube { free: 16, fixed: 1 << 3 });
    }
}

#[test]
fn a_queue_may_end_at_any_length() {
    // Each column strikes the subsets of one size, so that from few to most survive, in words of one bit and of many.
    for (order, sizes) in (12..=17).flat_map(|order| (1..order).map(move |sizes| (order, sizes))) {
        let (mut rows, mut offsets) = (vec![Row::ZERO; order], Row::ZERO);
        rows.iter_mut().for_each(|row| row.0[..order].fill(1));
        offsets.0[..sizes].iter_mut().zip(0..).for_each(|(offset, size)| *offset = size);
        check_sieve(&rows, &offsets, Subcube { free: order.min(15) as u32, fixed: 0 });
    }
}
