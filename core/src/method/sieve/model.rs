//! First offsets, from a model. Column sums move together mainly through the size k of the subset. Given k they are
//! taken as independent and normal, with the mean and variance of k entries drawn without replacement, so
//!
//! ```text
//! P(a term survives) = sum over k of P(k) * product_j (1 - P(column j sums to c_j | k)).
//! ```
//!
//! Each offset in turn is set to its best value given the others. That spreads them out over the likely sizes.

use core::array::from_fn;
use core::f64::consts::TAU;

use num_integer::Integer;

use super::cost::{self, Work};
use crate::Result;
use crate::context::Context;
use crate::kernel::permanent::MAX_ORDER;
use crate::kernel::permanent::sieve::lines::{Row, reach};
use crate::kernel::permanent::sieve::{BLOCK_ROWS, level};
use crate::lanes::Level;
use crate::memory::Table;

/// The offsets that are tried for a column, about its mean.
const CANDIDATES: usize = 24;
const SWEEPS: usize = 3;
/// No value is taken as certain, so that its chance can be divided out again.
const MOST_LIKELY: f64 = 0.97;

/// The sum of a column's entries, the sum of their squares, and their greatest common divisor or 1.
fn moments(rows: &[Row], column: usize) -> (f64, f64, i32) {
    let entries = rows.iter().map(|row| i32::from(row.0[column]));
    let divisor = entries.clone().fold(0, |divisor: i32, a| if divisor == 1 { 1 } else { divisor.gcd(&a) });
    (entries.clone().sum::<i32>().into(), entries.map(|a| a * a).sum::<i32>().into(), divisor.max(1))
}

/// About the chance of a column's likeliest sum.
pub(super) fn peak(rows: &[Row], column: usize) -> f64 {
    let (_, squares, divisor) = moments(rows, column);
    (f64::from(divisor) / libm::sqrt(TAU * (squares + 1.0) / 4.0)).min(MOST_LIKELY)
}

/// The distribution of a column's sum for one size of subset.
#[derive(Clone, Copy)]
struct Bell {
    mean: f32,
    /// 1 / (32 * variance)
    narrowness: f32,
    height: f32,
}

impl Bell {
    #[inline]
    fn at(self, value: f32) -> f32 {
        // (1 - x/16)^16 stands for exp(-x). Its floor keeps the powers from becoming subnormal.
        let base = 1.0 - (value - self.mean) * (value - self.mean) * self.narrowness;
        self.height * (0..4).fold(if base > 0.25 { base } else { 0.25 }, |power, _| power * power)
    }
}

pub(super) fn offsets(rows: &[Row], kernel: Level, cx: &mut Context) -> Result<Row> {
    let (order, n) = (rows.len(), rows.len() as f64);
    let mut bells = Table::with_capacity(order * (order + 1), &cx.budget)?;
    let mut candidates = Table::with_capacity(order, &cx.budget)?;
    for column in 0..order {
        let ((sum, squares, divisor), reach) = (moments(rows, column), reach(rows, column));
        let (spacing, spread) = (f64::from(divisor), (squares - sum * sum / n) / (n * (n - 1.0)));
        bells.extend((0..=order).map(|k| k as f64).map(|k| {
            let variance = (k * (n - k) * spread).max(spacing * spacing / (TAU * MOST_LIKELY * MOST_LIKELY));
            let height = spacing / libm::sqrt(TAU * variance);
            Bell { mean: (k * sum / n) as f32, narrowness: (1.0 / (32.0 * variance)) as f32, height: height as f32 }
        }))?;
        let first = sum as i32 / (2 * divisor) - CANDIDATES as i32 / 2;
        let candidate = |k| ((first + k as i32) * divisor).clamp(*reach.start(), *reach.end()) as f32;
        candidates.push(from_fn::<f32, CANDIDATES, _>(candidate))?;
    }
    // What a subset costs in a block that is not pruned, as a share of what it costs if it survives.
    let nanos = |work: Work| work.nanos(order, kernel) - Work::default().nanos(order, kernel);
    let block = nanos(Work { blocks: 1.0 / cost::terms(BLOCK_ROWS), ..Work::default() });
    let sieving = (block / nanos(Work { survivors: 1.0, ..Work::default() })) as f32;

    // For each size: its chance times that of no zero in a closed column, and the chance of none in an open one.
    let mut chances = [[1.0f32; MAX_ORDER + 1]; 2];
    (0..order).for_each(|k| chances[0][k + 1] = chances[0][k] * (order - k) as f32 / (k + 1) as f32);
    let mut offsets = Row::ZERO;
    for sweep in 0..SWEEPS {
        for (column, bells) in bells.chunks_exact(order + 1).enumerate() {
            let open = usize::from(level(rows, column) < BLOCK_ROWS);
            let mut savings = [0.0; CANDIDATES];
            for (k, bell) in bells.iter().enumerate() {
                if sweep > 0 {
                    chances[open][k] /= 1.0 - bell.at(offsets.0[column].into());
                }
                let cost = chances[0][k] * (chances[1][k] + if open == 0 { sieving } else { 0.0 });
                savings.iter_mut().zip(&candidates[column]).for_each(|(saving, &c)| *saving += cost * bell.at(c));
            }
            let best =
                (0..CANDIDATES).max_by(|&a, &b| savings[a].total_cmp(&savings[b])).expect("there are candidates");
            let offset = candidates[column][best];
            offsets.0[column] = offset as i8;
            // The floor keeps a long run of likely zeros from ending in an underflow.
            chances[open]
                .iter_mut()
                .zip(bells)
                .for_each(|(chance, bell)| *chance = (*chance * (1.0 - bell.at(offset))).max(1e-30));
        }
        cx.tick(cost::fitting(order) as u64 / 4)?;
    }
    Ok(offsets)
}
