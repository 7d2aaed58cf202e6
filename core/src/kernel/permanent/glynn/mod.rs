//! Glynn's terms, exactly and a batch at a time.
//!
//! The first rows vary within a batch and the others follow a Gray code, so a column sum is one number for the batch
//! plus what the first rows add to it. Column sums are `narrow`, `reals` or `wide`, as their bounds allow. The first
//! two multiply in runs into factors that stay below 2^50. What is too short for a batch, or too wide for lanes that do
//! not fuse, is left to `scalar`.

mod narrow;
mod reals;
mod scalar;
mod wide;

use num_bigint::BigInt;

use self::narrow::{Doubled, Narrow, Shorts};
use self::reals::{HALF, Reals};
use super::MAX_ORDER;
use super::shorts::{Grouping, MAX_SHORT};
use crate::Result;
use crate::arith::Aligned;
use crate::arith::gray::Flip;
use crate::arith::products::{Batch, Carries, MAX_FACTOR, MAX_FACTORS, Products};
use crate::context::Context;
use crate::kernel::subcube::Subcube;
use crate::lanes::Lanes;
use crate::memory::{Budget, Table};

/// The rows that vary within a batch of narrow or real columns, and so the fewest that may be free.
pub(crate) const BATCH_ROWS: u32 = 6;

/// How the columns of one subcube multiply into factors. Its existence proves that their sums fit.
pub(crate) struct Packing {
    width: Width,
    carries: Carries,
    /// The vector instructions for eight terms, with eight reals to a vector.
    pub instructions: u32,
}

enum Width {
    Narrow(Grouping),
    /// Where each factor's run of columns ends.
    Reals([u8; MAX_ORDER]),
}

impl Packing {
    /// `None` if the entries are too wide for factors, or the terms too few.
    pub(crate) fn new(order: usize, values: &[i64], cube: Subcube) -> Option<Self> {
        if cube.free < BATCH_ROWS {
            return None;
        }
        let (mut fixed, mut bounds) = ([0i64; MAX_ORDER], [0u64; MAX_ORDER]);
        let mut all = 0;
        // Wrapping is harmless: the sums are used only if every entry is below 2^51.
        for (i, row) in values.chunks_exact(order).enumerate() {
            all = row.iter().fold(all, |all, a| all | a.unsigned_abs());
            if i < cube.free as usize {
                bounds.iter_mut().zip(row).for_each(|(bound, a)| *bound = bound.wrapping_add(a.unsigned_abs()));
            } else {
                let sign = if cube.first() >> i & 1 == 0 { 1 } else { -1 };
                fixed.iter_mut().zip(row).for_each(|(sum, a)| *sum = sum.wrapping_add(a.wrapping_mul(sign)));
            }
        }
        let bounds = &mut bounds[..order];
        bounds.iter_mut().zip(&fixed).for_each(|(bound, sum)| *bound = bound.wrapping_add(sum.unsigned_abs()).max(1));
        if all >= 2 * MAX_FACTOR || bounds.iter().any(|&bound| bound > MAX_FACTOR) {
            return None;
        }
        let mut ends = [0; MAX_ORDER];
        let carries = Carries::of_runs(bounds, &mut ends);
        let instructions = 2 * order as u32 + carries.instructions();
        if bounds.iter().all(|&bound| bound <= MAX_SHORT) {
            let grouping = Grouping::new(bounds.iter().copied());
            let fewer = (order / 2 + 5 * grouping.carries.factors()) as u32 + grouping.carries.instructions();
            if fewer <= instructions {
                return Some(Self { width: Width::Narrow(grouping), carries: grouping.carries, instructions: fewer });
            }
        }
        (carries.factors() <= MAX_FACTORS).then_some(Self { width: Width::Reals(ends), carries, instructions })
    }

    /// The multiplications of a limb by a factor in each term.
    pub(crate) fn limb_products(&self) -> u32 {
        self.carries.limb_products()
    }
}

/// Column sums that multiply into factors, for one batch after another.
trait Columns<L> {
    /// The factors of the batch, whose first term has a minus sign if `odd`.
    fn factorise(&self, lanes: L, odd: bool, factors: &mut [Batch]);
    /// Changes the sign of a row outside the batch.
    fn flip(&mut self, lanes: L, flip: Flip);
}

/// The tables of one thread, which serve one matrix after another.
pub(crate) struct Glynn {
    narrow: (Table<Shorts>, Table<Doubled>),
    reals: (Table<Aligned<HALF>>, Table<Aligned<MAX_ORDER>>),
    factors: Table<Batch>,
    products: Table<Products>,
}

impl Glynn {
    pub(crate) const fn bytes(order: usize) -> usize {
        order * size_of::<(Shorts, Doubled, Aligned<HALF>, Aligned<MAX_ORDER>, Batch)>() + size_of::<Products>()
    }

    /// For matrices up to this order.
    pub(crate) fn new(order: usize, budget: &Budget) -> Result<Self> {
        Ok(Self {
            narrow: (
                Table::filled(order, Shorts([0; _]), budget)?,
                Table::filled(order, Doubled([[0; 2]; _]), budget)?,
            ),
            reals: (Table::filled(order, Aligned::ZERO, budget)?, Table::filled(order, Aligned::ZERO, budget)?),
            factors: Table::filled(order, Aligned::ZERO, budget)?,
            products: Table::filled(1, Products::ZERO, budget)?,
        })
    }

    /// The sum over the subcube that has this packing.
    pub(crate) fn sum(
        &mut self,
        order: usize,
        values: &[i64],
        cube: Subcube,
        packing: &Packing,
        cx: &mut Context,
    ) -> Result<BigInt> {
        with_lanes!(cx.isa, |lanes| self.sum_on(lanes, (order, values), cube, packing, cx))
    }

    pub(super) fn sum_on<L: Lanes>(
        &mut self,
        lanes: L,
        (order, values): (usize, &[i64]),
        cube: Subcube,
        packing: &Packing,
        cx: &mut Context,
    ) -> Result<BigInt> {
        let (products, factors) = (&mut self.products[0], &mut self.factors[..packing.carries.factors()]);
        let (narrow, reals) = (&mut self.narrow, &mut self.reals);
        products.clear();
        products.carries = packing.carries;
        match &packing.width {
            Width::Narrow(grouping) => compiled_for!(lanes, {
                let columns = Narrow::new(values, cube.first(), grouping, &mut narrow.0[..order], &mut narrow.1);
                add_factors(lanes, columns, cube, products, factors, cx)
            }),
            Width::Reals(ends) => compiled_for!(lanes, {
                let columns = Reals::new(lanes, values, cube.first(), ends, &mut reals.0[..order], &mut reals.1);
                add_factors(lanes, columns, cube, products, factors, cx)
            }),
        }?;
        Ok(products.take())
    }
}

#[inline(always)]
fn add_factors<L: Lanes>(
    lanes: L,
    mut columns: impl Columns<L>,
    cube: Subcube,
    products: &mut Products,
    factors: &mut [Batch],
    cx: &mut Context,
) -> Result<()> {
    let mut pace = Pace::new(cube.free - BATCH_ROWS, 8 * factors.len().pow(2));
    for (odd, next) in cube.batches(BATCH_ROWS) {
        columns.factorise(lanes, odd, factors);
        if let Some(flip) = next {
            columns.flip(lanes, flip);
        }
        products.add(lanes, factors);
        pace.tick(cx)?;
    }
    Ok(())
}

/// The sum over any subcube, with no table.
pub(crate) fn sum_unpacked(order: usize, values: &[i64], cube: Subcube, cx: &mut Context) -> Result<BigInt> {
    with_lanes!(cx.isa, |lanes| sum_unpacked_on(lanes, (order, values), cube, cx))
}

pub(super) fn sum_unpacked_on<L: Lanes>(
    lanes: L,
    (order, values): (usize, &[i64]),
    cube: Subcube,
    cx: &mut Context,
) -> Result<BigInt> {
    if L::FUSES && cube.free >= wide::MAX_BATCH_ROWS {
        compiled_for!(lanes, wide::sum(lanes, order, values, cube, cx))
    } else {
        scalar::sum(order, values, cube, cx)
    }
}

/// Sets each to the sum of the magnitudes in its column, which is below 2^70.
#[inline]
pub(crate) fn weigh_columns(values: &[i64], weights: &mut [u128]) {
    for row in values.chunks_exact(weights.len()) {
        weights.iter_mut().zip(row).for_each(|(weight, value)| *weight += u128::from(value.unsigned_abs()));
    }
}

/// Reports the progress through a number of batches, now and then.
struct Pace {
    done: u64,
    log_batches: u32,
    nanos: u64,
}

impl Pace {
    const INTERVAL: u64 = 256;

    #[inline(always)]
    fn new(log_batches: u32, nanos_each: usize) -> Self {
        Self { done: 0, log_batches, nanos: Self::INTERVAL * nanos_each as u64 }
    }

    #[inline(always)]
    fn tick(&mut self, cx: &mut Context) -> Result<()> {
        self.done += 1;
        if !self.done.is_multiple_of(Self::INTERVAL) {
            return Ok(());
        }
        cx.reached((self.done - 1) as f64 / (1u64 << self.log_batches) as f64);
        cx.tick(self.nanos)
    }
}
