//! What each kernel costs, in nanoseconds of the reference core.

use crate::costs::sieve as costs;
use crate::kernel::permanent::glynn::{Packing, weigh_columns};
use crate::kernel::permanent::residues::run_rows;
use crate::kernel::permanent::{MAX_ORDER, paired};
use crate::lanes::Level;

/// 2^`exponent`, for an exponent of at most 64.
pub(super) fn terms(exponent: usize) -> f64 {
    f64::from_bits((1023 + exponent as u64) << 52)
}

/// Glynn's exact sum: on lanes if the matrix has a packing, and else in wide limbs.
pub(super) fn glynn(order: usize, values: &[i64], packing: Option<&Packing>, level: Level) -> f64 {
    let per_term = match packing {
        Some(packing) if level == Level::Portable => {
            costs::PACKED_COLUMN.get() * order as f64 + costs::PACKED_PRODUCT.get() * f64::from(packing.limb_products())
        }
        Some(packing) => f64::from(packing.instructions) * costs::PACKED_INSTRUCTION.at(level),
        None => {
            let weights = &mut [0; MAX_ORDER][..order];
            weigh_columns(values, weights);
            let widths = weights.iter().map(|weight| (weight | 1).ilog2() + 1);
            // The bits so far, and the multiplications of a limb by a column, in 64-bit limbs and on vectors.
            let (_, scalar, vector) = widths.zip(1..).fold((0, 0, 0), |(bits, scalar, vector), (width, column)| {
                (bits + width, scalar + (bits / 64 + 1) * width.div_ceil(64), vector + (bits / 49 + 1).max(column))
            });
            match level {
                Level::Portable => {
                    costs::WIDE_COLUMN.get() * order as f64 + costs::WIDE_PRODUCT.get() * f64::from(scalar)
                }
                _ => {
                    (costs::WIDE_VECTOR_COLUMN.get() * order as f64 + f64::from(vector))
                        * costs::WIDE_VECTOR_PRODUCT.at(level)
                }
            }
        }
    };
    terms(order - 1) * per_term
}

/// Glynn's sum modulo one number.
pub(super) fn residues(rows: usize, columns: usize, level: Level) -> f64 {
    if rows == columns && rows > paired::MIN_FREE as usize {
        return (terms(rows - 1) + costs::PAIR_TABLE.get()) * rows.div_ceil(2) as f64 * costs::PAIR_PRODUCT.at(level);
    }
    let (terms, run) = (terms(rows - 1).max(32.0), terms(run_rows(rows, columns) as usize));
    let products = rows as f64 * (columns - rows + 1) as f64 * costs::RESIDUE_PRODUCT.at(level);
    let column = costs::RUN_COLUMN.get() + costs::RUN_ENTRY.get() * rows as f64;
    terms * products + (terms / run).max(1.0) * columns as f64 * column
}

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
        let survivor = order * costs::SURVIVOR_COLUMN.at(level);
        let block = order * costs::BLOCK_COLUMN.at(level);
        costs::TABLE_COLUMN.get() * order
            + costs::BRANCH.get() * self.branches
            + costs::TILE.get() * self.tiles
            + self.blocks * block
            + self.mixed * costs::MIXED_COLUMN.at(level)
            + (self.survivors + costs::LAST_BATCH.get() * started) * survivor
            + started * costs::GROUPED_COLUMN.get() * order
    }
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
