//! The column sums, sum_i x_i a_ij, as the x_i change, and the bases of the factors that they give.

use super::form::Form;
use crate::Result;
use crate::arith::Field;
use crate::context::Context;
use crate::lanes::LongLanes;
use crate::memory::Table;
use crate::method::Problem;

pub(super) trait Columns<L: LongLanes, F: Field<L>>: Sized {
    fn new(problem: &Problem, form: &Form, rings: &[F], cx: &mut Context) -> Result<Self>;

    /// Every x_i becomes 0.
    fn clear(&mut self, rings: &[F]);

    /// Follows a change of x_i.
    fn shift(&mut self, form: &Form, rings: &[F], class: usize, by: i64);

    /// Readies the bases, given each x_i. Returns false only if one of them is 0.
    fn settle(&mut self, form: &Form, rings: &[F], sign_sum: impl Fn(usize) -> i64) -> bool;

    /// That of a factor, in ring number `index`.
    fn base(&self, rings: &[F], index: usize, factor: usize) -> L::Longs;
}

/// For 64-bit entries. The sums and their packed products are exact integers, and only those products go to the lanes.
pub(super) struct Exact {
    sums: Table<i128>,
    bases: Table<i128>,
}

impl<L: LongLanes, F: Field<L>> Columns<L, F> for Exact {
    fn new(_: &Problem, form: &Form, _: &[F], cx: &mut Context) -> Result<Self> {
        let [sums, bases] = [form.columns(), form.factors.len()].map(|len| Table::filled(len, 0, &cx.budget));
        Ok(Self { sums: sums?, bases: bases? })
    }

    fn clear(&mut self, _: &[F]) {
        self.sums.fill(0);
    }

    #[inline(always)]
    fn shift(&mut self, form: &Form, _: &[F], class: usize, by: i64) {
        let row = &form.entries[class * self.sums.len()..];
        self.sums.iter_mut().zip(row).for_each(|(sum, &entry)| *sum += entry as i128 * by as i128);
    }

    #[inline(always)]
    fn settle(&mut self, form: &Form, _: &[F], sign_sum: impl Fn(usize) -> i64) -> bool {
        if form.quadratic {
            self.bases[0] = (0..self.sums.len()).map(|class| self.sums[class] * sign_sum(class) as i128).sum();
        } else {
            let mut sums = &self.sums[..];
            for (base, factor) in self.bases.iter_mut().zip(form.factors.iter()) {
                *base = match sums.split_off(..factor.columns as usize).expect("the factors cover the columns") {
                    &[sum] => sum,
                    sums => sums
                        .iter()
                        .inspect(|&&sum| debug_assert!(i64::try_from(sum).is_ok()))
                        .map(|&sum| sum as i64)
                        .product::<i64>()
                        .into(),
                };
            }
        }
        !self.bases.contains(&0)
    }

    /// A base is below 2^125 in magnitude.
    #[inline(always)]
    fn base(&self, rings: &[F], index: usize, factor: usize) -> L::Longs {
        const LOW_BITS: u32 = 62;
        let (ring, value) = (rings[index], self.bases[factor]);
        debug_assert!(value.unsigned_abs() >> 125 == 0);
        if let Ok(value) = i64::try_from(value) {
            return ring.embed(value);
        }
        let (high, low) = ((value >> LOW_BITS) as i64, value as i64 & ((1 << LOW_BITS) - 1));
        ring.finish(ring.mul_add(ring.embed_sum(low), ring.embed(high), ring.embed(1 << LOW_BITS)))
    }
}

/// For a wide problem. Each table has a run of elements, one in each ring, for each of its numbers.
pub(super) struct Residual<L: LongLanes> {
    entries: Table<L::Longs>,
    sums: Table<L::Longs>,
    /// Kan's form, if that is the one factor. Otherwise each sum is a factor.
    quadratic: Table<L::Longs>,
}

impl<L: LongLanes, F: Field<L>> Columns<L, F> for Residual<L> {
    fn new(problem: &Problem, form: &Form, rings: &[F], cx: &mut Context) -> Result<Self> {
        let lanes = rings[0].lanes();
        let [entries, sums, quadratic] = [form.entries.len(), form.columns(), form.quadratic.into()]
            .map(|len| Table::filled(len.saturating_mul(rings.len()), lanes.splat(0), &cx.budget));
        let mut entries = entries?;
        for (run, &code) in entries.chunks_mut(rings.len()).zip(form.entries.iter()) {
            let entry = problem.integer(code);
            for (element, &ring) in run.iter_mut().zip(rings) {
                cx.tick(entry.nanos())?;
                compiled_for!(lanes, *element = entry.embed(ring));
            }
        }
        Ok(Self { entries, sums: sums?, quadratic: quadratic? })
    }

    fn clear(&mut self, rings: &[F]) {
        self.sums.fill(rings[0].lanes().splat(0));
    }

    #[inline(always)]
    fn shift(&mut self, _: &Form, rings: &[F], class: usize, by: i64) {
        let row = &self.entries[class * self.sums.len()..][..self.sums.len()];
        for (index, &ring) in rings.iter().enumerate() {
            let by = ring.embed(by);
            for at in (index..row.len()).step_by(rings.len()) {
                self.sums[at] = ring.finish(ring.mul_add(ring.start(self.sums[at]), row[at], by));
            }
        }
    }

    #[inline(always)]
    fn settle(&mut self, form: &Form, rings: &[F], sign_sum: impl Fn(usize) -> i64) -> bool {
        for (index, (element, &ring)) in self.quadratic.iter_mut().zip(rings).enumerate() {
            let mut sum = ring.embed_sum(0);
            for class in 0..form.columns() {
                sum = ring.fold(ring.mul_add(sum, self.sums[class * rings.len() + index], ring.embed(sign_sum(class))));
            }
            *element = ring.finish(sum);
        }
        true
    }

    #[inline(always)]
    fn base(&self, rings: &[F], index: usize, factor: usize) -> L::Longs {
        *self.quadratic.get(index).unwrap_or(&self.sums[factor * rings.len() + index])
    }
}
