//! Permanents of matrices too small to be worth a plan, by Glynn's formula.

use core::array::from_fn;
use core::convert::Infallible;
use core::num::Wrapping;
use core::ops::{Add, Mul, Sub};

use num_bigint::BigInt;

use super::cost;
use crate::context::Context;
use crate::kernel::permanent::glynn::{Glynn, Packing, sum_unpacked};
use crate::kernel::subcube::{Formula, Subcube};
use crate::{Result, fixed};

/// The longest job that is done here. A plan may find a better way, but costs a good part of this.
const MAX_NANOS: f64 = 300_000.0;
/// No larger order is done within that.
const MAX_ORDER: usize = 19;

/// Tables that one call leaves for the next.
#[derive(Default)]
pub(crate) struct Workspace {
    /// With the largest order that it takes.
    glynn: Option<(usize, Glynn)>,
}

/// The permanent of `rows * columns` values given row by row, or `None` if it would take long enough to plan for.
pub(crate) fn permanent(
    rows: usize,
    columns: usize,
    values: &[i64],
    workspace: &mut Workspace,
    cx: &mut Context,
) -> Result<Option<BigInt>> {
    if rows != columns {
        // A term takes a few nanoseconds for each entry, and lanes soon repay a plan.
        let short = rows.min(columns);
        let quick = short < 16 && values.len() <= 1 << 13 >> short;
        return Ok(quick.then(|| fixed::permanent(rows, columns, values).ok()).flatten().map(BigInt::from));
    }
    if let Some(permanent) = tiny(rows, values) {
        return Ok(Some(permanent.into()));
    } else if rows > MAX_ORDER {
        return Ok(None);
    }
    let cube = Subcube { free: rows as u32 - 1, fixed: 0 };
    let packing = Packing::new(rows, values, cube);
    // Below order 10, nothing is long.
    if rows >= 10 && cost::glynn(rows, values, packing.as_ref(), cx.isa.level()) > MAX_NANOS {
        return Ok(None);
    }
    if packing.is_some() && workspace.glynn.as_ref().is_none_or(|&(order, _)| order < rows) {
        workspace.glynn = None;
        if Glynn::bytes(rows) <= cx.budget.available() {
            workspace.glynn = Some((rows, Glynn::new(rows, &cx.budget)?));
        } else if cost::glynn(rows, values, None, cx.isa.level()) > MAX_NANOS {
            return Ok(None);
        }
    }
    let sum = match (&packing, &mut workspace.glynn) {
        (Some(packing), Some((_, glynn))) => glynn.sum(rows, values, cube, packing, cx)?,
        _ => sum_unpacked(rows, values, cube, cx)?,
    };
    // Shifting a big integer is a good part of a call at order 8.
    Ok(Some(i64::try_from(&sum).map_or_else(|_| sum >> cube.free, |sum| (sum >> cube.free).into())))
}

/// The permanent of a square matrix, if that takes only tens of nanoseconds and no table.
#[inline]
pub(crate) fn tiny(order: usize, values: &[i64]) -> Option<i128> {
    match order {
        0 => Some(1),
        1 => Some(values[0].into()),
        2 => unrolled::<2>(values),
        3 => unrolled::<3>(values),
        4 => unrolled::<4>(values),
        5 => unrolled::<5>(values),
        6 => unrolled::<6>(values),
        _ => None,
    }
}

/// The permanent, if Glynn's sum fits 128 bits.
#[inline]
fn unrolled<const N: usize>(values: &[i64]) -> Option<i128> {
    let rows: &[[i64; N]; N] = values.as_chunks().0.first_chunk()?;
    let entry_bits = u64::BITS - rows.as_flattened().iter().fold(0, |all, a| all | a.unsigned_abs()).leading_zeros();
    // The sum is 2^(N - 1) times N! products of N entries, so it is below 2^bits.
    let bits = N as u32 * (entry_bits + 1) + (1..=N).product::<usize>().ilog2();
    match bits {
        0..=63 => Some((glynn::<i64, N>(rows) >> (N - 1)).into()),
        64..=127 if entry_bits < 60 => Some(glynn::<i128, N>(rows) >> (N - 1)),
        _ => None,
    }
}

/// Glynn's sum, wrapped, for entries below 2^60 and an order from 2 to 6.
#[inline]
fn glynn<T: From<i64>, const N: usize>(rows: &[[i64; N]; N]) -> T
where
    Wrapping<T>: Copy + Add<Output = Wrapping<T>> + Sub<Output = Wrapping<T>> + Mul<Output = Wrapping<T>>,
{
    let widen = |value: i64| Wrapping(T::from(value));
    let product = |sums: [i64; N]| sums[1..].iter().fold(widen(sums[0]), |product, &sum| product * widen(sum));
    // Within each term, the last row but one takes both signs.
    let (cube, mut total) = (Subcube { free: N as u32 - 2, fixed: 0 }, widen(0));
    let Ok(()) = cube.each_term(
        Formula::Glynn,
        (rows.as_flattened(), &mut [0; N]),
        |sum, x, a| sum + x * a,
        |sums, odd| {
            let pair = product(from_fn(|j| sums[j])) - product(from_fn(|j| sums[j] - 2 * rows[N - 2][j]));
            total = if odd { total - pair } else { total + pair };
            Ok::<_, Infallible>(())
        },
    );
    total.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Matrix;
    use crate::lanes::Isa;
    use crate::memory::{Budget, Heap};
    use crate::method::Goal;
    use crate::testing::{Weights, brute_force, problem, seeded};
    use alloc::vec;
    use alloc::vec::Vec;

    #[test]
    fn agrees_with_brute_force_on_one_workspace() {
        let (workspace, cx) = (&mut Workspace::default(), &mut Context::unwatched());
        for mut rng in seeded(600) {
            let (m, weights, shift) = (rng.usize(0..11), Weights::any(&mut rng), rng.u32(0..2) * rng.u32(0..60));
            let n = m + usize::from(rng.u8(..) < 50);
            let values: Vec<i64> = (0..m * n).map(|_| weights.draw(&mut rng) >> shift).collect();
            let graph = Matrix::from_dense(m, n, &values).unwrap().to_bipartite_graph().unwrap();
            let expected = brute_force(&problem(Goal::Injections { rows: m as u32 }, graph)).pop().unwrap_or_default();
            for isa in Isa::testable() {
                cx.isa = isa;
                let found = permanent(m, n, &values, workspace, cx).unwrap();
                assert!(found.as_ref().map_or(m != n, |found| *found == expected), "{values:?}");
            }
        }
    }

    #[test]
    fn constant_matrices_cross_every_width() {
        let (workspace, cx) = (&mut Workspace::default(), &mut Context::unwatched());
        for (n, shift) in (1..=9).flat_map(|n| (0..64).map(move |shift| (n, shift))) {
            for value in [i64::MAX >> shift, -(i64::MAX >> shift), i64::MIN >> shift] {
                let expected = BigInt::from(value).pow(n as u32) * (1..=n).product::<usize>();
                assert_eq!(permanent(n, n, &vec![value; n * n], workspace, cx).unwrap(), Some(expected));
            }
        }
    }

    #[test]
    fn a_budget_too_small_for_the_tables_does_without_them() {
        let mut listener = |_| Ok(());
        let cx = &mut Context::new(Budget::new(100, Heap::default()), Isa::best(), &mut listener);
        assert_eq!(permanent(8, 8, &[1; 64], &mut Workspace::default(), cx).unwrap(), Some(40320.into()));
    }

    #[test]
    fn long_jobs_are_left_to_the_planner() {
        let (workspace, cx) = (&mut Workspace::default(), &mut Context::unwatched());
        for (m, n) in [(24, 24), (70, 70), (14, 24), (100_000, 3)] {
            assert_eq!(permanent(m, n, &vec![1; m * n], workspace, cx).unwrap(), None);
        }
    }
}
