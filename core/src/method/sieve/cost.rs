//! What each kernel costs, in nanoseconds of the reference core. The constants are fitted to timings.

use crate::kernel::permanent::MAX_ORDER;
use crate::kernel::permanent::glynn::{Packing, weigh_columns};
use crate::kernel::permanent::residues::run_rows;
use crate::lanes::Level;

/// Making a worker, and turning its sum into a result.
pub(super) const START: f64 = 1500.0;

fn by_level(level: Level, [portable, avx2, avx512]: [f64; 3]) -> f64 {
    match level {
        Level::Portable => portable,
        Level::Avx2 => avx2,
        Level::Avx512 => avx512,
    }
}

/// 2^`exponent`, for an exponent of at most 64.
pub(super) fn terms(exponent: usize) -> f64 {
    f64::from_bits((1023 + exponent as u64) << 52)
}

/// Glynn's exact sum: on lanes if the matrix has a packing, and else in wide limbs.
pub(super) fn glynn(order: usize, values: &[i64], packing: Option<&Packing>, level: Level) -> f64 {
    let per_term = match packing {
        Some(packing) if level == Level::Portable => 0.15 * order as f64 + 0.8 * f64::from(packing.limb_products()),
        Some(packing) => f64::from(packing.instructions) * by_level(level, [0.0, 0.025, 0.021]),
        None => {
            let weights = &mut [0; MAX_ORDER][..order];
            weigh_columns(values, weights);
            let widths = weights.iter().map(|weight| (weight | 1).ilog2() + 1);
            // The bits so far, and the multiplications of a limb by a column, in 64-bit limbs and on vectors.
            let (_, scalar, vector) = widths.zip(1..).fold((0, 0, 0), |(bits, scalar, vector), (width, column)| {
                (bits + width, scalar + (bits / 64 + 1) * width.div_ceil(64), vector + (bits / 49 + 1).max(column))
            });
            match level {
                Level::Portable => 2.5 * order as f64 + 0.7 * f64::from(scalar),
                _ => (2.0 * order as f64 + f64::from(vector)) * by_level(level, [0.0, 0.22, 0.19]),
            }
        }
    };
    terms(order - 1) * per_term
}

/// Glynn's sum modulo one number.
pub(super) fn residues(rows: usize, columns: usize, level: Level) -> f64 {
    let (terms, run) = (terms(rows - 1).max(32.0), terms(run_rows(rows, columns) as usize));
    let products = rows as f64 * (columns - rows + 1) as f64 * by_level(level, [1.3, 0.17, 0.17]);
    terms * products + (terms / run).max(1.0) * columns as f64 * (40.0 + 2.0 * rows as f64)
}

/// Finding a prime, and lifting a residue by it.
pub(super) const PRIME: f64 = 12_000.0;

/// What a sieve does, in all.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    /// The subsets of the rows outside a tile that are tested.
    pub branches: f64,
    pub tiles: f64,
    pub blocks: f64,
    /// Over all blocks, the columns that take a load for every line.
    pub mixed: f64,
    pub survivors: f64,
}

impl Work {
    pub(super) fn nanos(self, order: usize, level: Level) -> f64 {
        let order = order as f64;
        // A tile with a survivor groups its columns, and multiplies out a batch that may be nearly empty.
        let started = self.tiles.min(self.survivors);
        let survivor = order * by_level(level, [0.43, 0.074, 0.06]);
        let block = order * by_level(level, [3.1, 1.05, 0.7]);
        sieve_start(order)
            + 10.0 * self.branches
            + 20.0 * self.tiles
            + self.blocks * block
            + self.mixed * by_level(level, [10.0, 4.0, 3.8])
            + (self.survivors + 32.0 * started) * survivor
            + started * 5.0 * order
    }
}

/// Building a sieve's tables.
pub(super) fn sieve_start(order: f64) -> f64 {
    600.0 * order
}

/// Ordering the rows, fitting the offsets and taking the smallest sample.
pub(super) fn fitting(order: usize) -> f64 {
    150.0 * (order * order) as f64
}

/// One step of the search for closed columns.
pub(super) fn closing(order: usize) -> f64 {
    3.0 * order as f64
}

/// Giving each column its best offset in the model, once.
pub(super) fn sweep(order: usize) -> f64 {
    35.0 * (order * order) as f64
}

/// Drawing one line of a sample.
pub(super) fn sampling(order: usize) -> f64 {
    12.0 * order as f64
}
