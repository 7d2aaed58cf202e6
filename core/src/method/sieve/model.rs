//! First offsets, from a model. Column sums move together mainly through the size k of the subset. Given k they are
//! taken as normal, with the means and covariances of k rows drawn without replacement. If column j is zero with
//! chance p_j, at z_j deviations from its mean, then to first order in the correlations r,
//!
//! ```text
//! P(a term survives | k) = product_j (1 - p_j) * exp(sum over j < l of r_jl u_j u_l),    u_j = z_j p_j / (1 - p_j).
//! ```
//!
//! Each offset in turn is set to its best value given the others. That spreads them out over the likely sizes, and
//! puts columns that overlap on opposite sides of their means, where they strike different terms.

use core::array::from_fn;
use core::cmp::Reverse;
use core::f64::consts::TAU;

use num_integer::Integer;

use super::cost::{self, Work};
use crate::Result;
use crate::context::Context;
use crate::kernel::permanent::MAX_ORDER;
use crate::kernel::permanent::sieve::lines::{Row, reach};
use crate::kernel::permanent::sieve::{BLOCK_ROWS, level};
use crate::lanes::Level;
use crate::memory::{Budget, Table};
use crate::sort::heapsort;

/// The offsets that are tried for a column, about its mean.
const CANDIDATES: usize = 24;
/// More sweeps over the columns find next to nothing.
const MAX_SWEEPS: usize = 3;
/// About the share of a job's time that one more sweep saves.
const SWEEP_GAIN: f64 = 0.05;
/// No value is taken as certain, so that its chance can be divided out again.
const MOST_LIKELY: f64 = 0.97;
/// The first order holds only for small effects, so columns that are nearly equal are held to these: the deviations
/// by which a mean moves, and the sum over pairs.
const MAX_SHIFT: f32 = 1.0;
const MAX_EXPONENT: f32 = 2.0;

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
    deviation: f32,
    /// 1 / (32 * variance)
    narrowness: f32,
    height: f32,
}

/// (1 + x)^16, which stands for exp(16 x). Its floor keeps the powers from becoming subnormal.
#[inline]
fn sixteenth_power(x: f32) -> f32 {
    (0..4).fold(if x > -0.75 { 1.0 + x } else { 0.25 }, |power, _| power * power)
}

impl Bell {
    #[inline]
    fn at(self, value: f32) -> f32 {
        self.height * sixteenth_power(-(value - self.mean) * (value - self.mean) * self.narrowness)
    }
}

/// A number for each size of subset.
type BySize = [f32; MAX_ORDER + 1];

struct Model {
    order: usize,
    /// Column by column, for each size.
    bells: Table<Bell>,
    candidates: Table<[f32; CANDIDATES]>,
    /// r, with zeros on the diagonal.
    correlations: Table<[f32; MAX_ORDER]>,
    /// For each column, u, or zeros while it has no offset.
    pushes: Table<BySize>,
    /// The subsets with no zero in a closed column, and the chance of none in an open one.
    chances: [BySize; 2],
    /// The sum over pairs.
    exponents: BySize,
}

impl Model {
    fn new(rows: &[Row], budget: &Budget) -> Result<Self> {
        let (order, n) = (rows.len(), rows.len() as f64);
        let mut bells = Table::with_capacity(order * (order + 1), budget)?;
        let mut candidates = Table::with_capacity(order, budget)?;
        // The columns, less their means and scaled to length 1.
        let mut units = Table::filled(order, [0.0f32; MAX_ORDER], budget)?;
        for column in 0..order {
            let ((sum, squares, divisor), reach) = (moments(rows, column), reach(rows, column));
            let (spacing, scatter) = (f64::from(divisor), squares - sum * sum / n);
            let (least, spread) = (spacing * spacing / (TAU * MOST_LIKELY * MOST_LIKELY), scatter / (n * (n - 1.0)));
            let (mean, area) = (sum / n, (spacing / libm::sqrt(TAU)) as f32);
            bells.extend((0..=order).map(|k| k as f64).map(|k| {
                let deviation = libm::sqrtf((k * (n - k) * spread).max(least) as f32);
                let inverse = 1.0 / deviation;
                Bell {
                    mean: (k * mean) as f32,
                    deviation,
                    narrowness: inverse * inverse / 32.0,
                    height: area * inverse,
                }
            }))?;
            let first = sum as i32 / (2 * divisor) - CANDIDATES as i32 / 2;
            let candidate = |k| ((first + k as i32) * divisor).clamp(*reach.start(), *reach.end()) as f32;
            candidates.push(from_fn::<f32, CANDIDATES, _>(candidate))?;
            let scale = if scatter > 0.0 { 1.0 / libm::sqrt(scatter) } else { 0.0 };
            for (unit, row) in units.iter_mut().zip(rows) {
                unit[column] = ((f64::from(row.0[column]) - mean) * scale) as f32;
            }
        }
        let mut correlations = Table::filled(order, [0.0; MAX_ORDER], budget)?;
        for (column, correlations) in correlations.iter_mut().enumerate() {
            units.iter().for_each(|unit| add_multiple(&mut correlations[..order], unit[column], unit));
            correlations[column] = 0.0;
        }
        let mut chances = [[1.0; MAX_ORDER + 1]; 2];
        (0..order).for_each(|k| chances[0][k + 1] = chances[0][k] * (order - k) as f32 / (k + 1) as f32);
        let pushes = Table::filled(order, [0.0; _], budget)?;
        Ok(Self { order, bells, candidates, correlations, pushes, chances, exponents: [0.0; _] })
    }

    /// The chance that no open column is zero, with what the pairs add to it.
    fn surviving(&self, k: usize) -> f32 {
        self.chances[1][k] * sixteenth_power(self.exponents[k].clamp(-MAX_EXPONENT, MAX_EXPONENT) / 16.0)
    }

    fn work(&self) -> Work {
        let mut work = Work::default();
        for (k, &subsets) in self.chances[0][..=self.order].iter().enumerate() {
            work.blocks += f64::from(subsets) / cost::terms(BLOCK_ROWS);
            work.survivors += f64::from(subsets) * f64::from(self.surviving(k));
        }
        work
    }

    /// Gives a column its best offset in place of the `old` one. If the column is closed, each subset that it strikes
    /// saves the share `sieving` of a survivor's cost as well.
    fn place(&mut self, column: usize, old: Option<f32>, sieving: Option<f32>) -> f32 {
        let (sizes, open) = (self.order + 1, usize::from(sieving.is_none()));
        // Where the others are not zero, this column's mean is lower by so many deviations.
        let mut shifts = [0.0; MAX_ORDER + 1];
        for (pushes, &correlation) in self.pushes.iter().zip(&self.correlations[column]) {
            add_multiple(&mut shifts[..sizes], correlation, pushes);
        }
        let (bells, mut savings) = (&self.bells[column * sizes..][..sizes], [0.0; CANDIDATES]);
        for (k, bell) in bells.iter().enumerate() {
            if let Some(old) = old {
                self.chances[open][k] /= 1.0 - bell.at(old);
                self.exponents[k] -= self.pushes[column][k] * shifts[k];
            }
            let cost = self.chances[0][k] * (self.surviving(k) + sieving.unwrap_or(0.0));
            let bell = Bell { mean: bell.mean - bell.deviation * shifts[k].clamp(-MAX_SHIFT, MAX_SHIFT), ..*bell };
            savings.iter_mut().zip(&self.candidates[column]).for_each(|(saving, &c)| *saving += cost * bell.at(c));
        }
        let best = (0..CANDIDATES).max_by(|&a, &b| savings[a].total_cmp(&savings[b])).expect("there are candidates");
        let offset = self.candidates[column][best];
        for (k, bell) in bells.iter().enumerate() {
            let zero = bell.at(offset);
            let push = ((offset - bell.mean) * zero / (bell.deviation * (1.0 - zero))).clamp(-MAX_SHIFT, MAX_SHIFT);
            // The floor keeps a long run of likely zeros from ending in an underflow.
            self.chances[open][k] = (self.chances[open][k] * (1.0 - zero)).max(1e-30);
            self.pushes[column][k] = push;
            self.exponents[k] += push * shifts[k];
        }
        offset
    }
}

fn add_multiple(sums: &mut [f32], factor: f32, terms: &[f32]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

/// Offsets for these rows, and the nanoseconds that the model expects of them.
pub(super) fn offsets(rows: &[Row], kernel: Level, cx: &mut Context) -> Result<(Row, f64)> {
    let (order, mut model) = (rows.len(), Model::new(rows, &cx.budget)?);
    // What a subset costs in a block that is not pruned, as a share of what it costs if it survives.
    let nanos = |work: Work| work.nanos(order, kernel) - Work::default().nanos(order, kernel);
    let block = nanos(Work { blocks: 1.0 / cost::terms(BLOCK_ROWS), ..Work::default() });
    let sieving = (block / nanos(Work { survivors: 1.0, ..Work::default() })) as f32;
    // The sharpest columns choose first. Each strikes one size nearly whole, and can hardly be moved once others rely
    // on that.
    let mut columns = Table::collect(0..order, &cx.budget)?;
    heapsort(&mut columns, |&j| (Reverse(model.bells[j * (order + 1) + order / 2].height.to_bits()), j));
    let (mut offsets, mut expected) = (Row::ZERO, f64::INFINITY);
    for sweep in 0..MAX_SWEEPS {
        if SWEEP_GAIN * expected < cost::sweep(order) {
            break;
        }
        for &column in columns.iter() {
            let (offset, closed) = (&mut offsets.0[column], level(rows, column) >= BLOCK_ROWS);
            *offset = model.place(column, (sweep > 0).then_some((*offset).into()), closed.then_some(sieving)) as i8;
        }
        expected = model.work().nanos(order, kernel);
        cx.tick(cost::sweep(order) as u64)?;
    }
    Ok((offsets, expected))
}
