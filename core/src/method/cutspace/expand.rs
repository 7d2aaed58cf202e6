//! From signatures to polynomials: count * x^least * product over the gaps g of (1 + x^g), added up.
//!
//! This is the paper's `shift`, once for each signature and not for each subset. The product reads the same
//! backwards, so only its lower half is formed.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::{AddAssign, ShlAssign};

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::factors::Factors;
use super::skeleton::Skeleton;
use crate::Result;
use crate::context::Context;
use crate::costs::cutspace as costs;
use crate::memory::{Charge, Table};

/// A sum of products.
pub(super) trait Expansion {
    /// Adds `count` subsets that cut this weight inside the cover and leave these gaps.
    fn add(&mut self, cut: usize, gaps: &[u32], count: u64, cx: &mut Context) -> Result<()>;

    /// The sum so far, times the factors of the leaves. The next sum starts from 0.
    fn take(&mut self, cx: &mut Context) -> Result<Vec<BigInt>>;
}

/// The arithmetic of a piece whose coefficients add up to 2^`rank`, so that none is larger.
#[derive(Clone, Copy)]
pub(super) struct Width {
    pub rank: u64,
}

impl Width {
    /// For a piece of 2^`subset_bits` subsets. Each vertex outside the cover doubles it, and so does each leaf.
    pub(super) fn new(skeleton: &Skeleton, factors: &Factors, subset_bits: u32) -> Self {
        let outside = skeleton.graph.vertex_count() - factors.cover.len();
        Self { rank: u64::from(subset_bits) + (outside + skeleton.leaves.len()) as u64 }
    }

    /// The nanoseconds of one addition.
    pub(super) fn add_nanos(self) -> f64 {
        match self.rank {
            0..64 => costs::WORD_ADDITION.get(),
            64..128 => costs::DOUBLE_ADDITION.get(),
            _ => costs::BIG_ADDITION.get() + costs::BIG_ADDITION_BITS.get() * self.rank as f64 / 300.0,
        }
    }

    /// The bytes of an [`Expansion`], and of the piece that it returns.
    pub(super) fn bytes(self, skeleton: &Skeleton) -> f64 {
        let big = (48 + self.rank.div_ceil(64) * 8) as f64;
        let coefficient = if self.rank < 128 { 16.0 } else { 2.0 * big + size_of::<BigUint>() as f64 };
        let weights = skeleton.length as f64 + 1.0;
        let each = 2.0 * coefficient + (big + 8.0) * skeleton.unit as f64;
        weights * each + 2.0 * GROUP as f64 * coefficient + 4.0 * skeleton.graph.vertex_count() as f64
    }

    pub(super) fn expansion<'a>(
        self,
        skeleton: &'a Skeleton,
        factors: &Factors,
        cx: &mut Context,
    ) -> Result<Box<dyn Expansion + 'a>> {
        Ok(match self.rank {
            0..64 => Box::new(Sum::<u64>::new(self, skeleton, factors, cx)?),
            64..128 => Box::new(Sum::<u128>::new(self, skeleton, factors, cx)?),
            _ => Box::new(Sum::<BigUint>::new(self, skeleton, factors, cx)?),
        })
    }
}

/// Larger than any weight.
const NO_GAP: u32 = u32::MAX;
/// Fixed-width coefficients are added this many at a time.
const GROUP: usize = 8;
/// Long polynomials are walked in runs of this many terms, between which the work can be stopped.
const RUN: usize = 1 << 12;

trait Coefficient:
    Clone + Default + Zero + One + Into<BigInt> + From<u64> + ShlAssign<usize> + for<'a> AddAssign<&'a Self>
{
    fn add_product(&mut self, a: &Self, b: &Self);

    /// Adds to each term of a group the one that stood `gap` places before it.
    fn shift_group(terms: &mut [Self], first: usize, gap: usize);
}

macro_rules! fixed_width {
    ($($type:ty),*) => { $(impl Coefficient for $type {
        #[inline(always)]
        fn add_product(&mut self, a: &Self, b: &Self) {
            *self += a * b;
        }

        #[inline(always)]
        fn shift_group(terms: &mut [Self], first: usize, gap: usize) {
            let mut sums = [0; GROUP];
            sums.copy_from_slice(&terms[first - gap..][..GROUP]);
            sums.iter_mut().zip(&terms[first..][..GROUP]).for_each(|(sum, term)| *sum += term);
            terms[first..][..GROUP].copy_from_slice(&sums);
        }
    })* };
}
fixed_width!(u64, u128);

impl Coefficient for BigUint {
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    fn shift_group(terms: &mut [Self], first: usize, gap: usize) {
        (first..first + GROUP).rev().for_each(|power| add_earlier(terms, power, gap));
    }
}

#[inline]
fn add_earlier<C: Coefficient>(terms: &mut [C], power: usize, gap: usize) {
    let (low, high) = terms.split_at_mut(power);
    high[0] += &low[power - gap];
}

struct Sum<'a, C> {
    skeleton: &'a Skeleton,
    /// The weight of the edges at the vertices outside the cover.
    outside: usize,
    add_nanos: u64,
    total: Table<C>,
    /// The lower half of the product for `gaps`, from `origin` on. Before that are zeros, for the shifts to read.
    /// Runs of signatures that differ only in the cut share a product.
    product: Table<C>,
    origin: usize,
    degree: usize,
    gaps: Table<u32>,
    _integers: [Charge; 2],
}

impl<'a, C: Coefficient> Sum<'a, C> {
    fn new(width: Width, skeleton: &'a Skeleton, factors: &Factors, cx: &mut Context) -> Result<Self> {
        let (budget, weights) = (&cx.budget, skeleton.length + 1);
        // A big integer that grows in place may hold twice the limbs it needs.
        let working = budget.charge_integers(if width.rank < 128 { 0 } else { 4 * weights + 2 * GROUP }, width.rank)?;
        let piece = budget.charge_integers(skeleton.length * skeleton.unit + 1, width.rank + 1)?;
        let outside: usize = factors.vertices().map(|factor| factor.weight as usize).sum();
        let origin = outside / 2;
        let mut product = Table::filled(2 * origin + GROUP, C::zero(), budget)?;
        product[origin] = C::one();
        Ok(Self {
            skeleton,
            outside,
            add_nanos: 1 + width.add_nanos() as u64,
            total: Table::filled(weights, C::zero(), budget)?,
            product,
            origin,
            degree: 0,
            gaps: Table::filled(factors.vertices().count(), NO_GAP, budget)?,
            _integers: [working, piece],
        })
    }

    #[inline(always)]
    fn multiply_out(&mut self, gaps: &[u32], cx: &mut Context) -> Result<()> {
        self.gaps.copy_from_slice(gaps);
        self.degree = gaps.iter().map(|&gap| gap as usize).sum();
        let (origin, half, product) = (self.origin, self.degree / 2, &mut *self.product);
        // The same groups for every gap, so that the loops are predictable.
        let groups = half / GROUP + 1;
        product[origin..][..groups * GROUP].iter_mut().for_each(C::set_zero);
        product[origin].set_one();
        product[origin] <<= gaps.iter().filter(|&&gap| gap == 0).count();
        for gap in gaps.iter().map(|&gap| gap as usize).filter(|gap| (1..=half).contains(gap)) {
            for group in (0..groups).rev() {
                if group % (RUN / GROUP) == 0 {
                    cx.tick((groups * GROUP).min(RUN) as u64 * self.add_nanos)?;
                }
                C::shift_group(product, origin + group * GROUP, gap);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn add_product(&mut self, cut: usize, count: &C, cx: &mut Context) -> Result<()> {
        // At each vertex, min(a, b) = (weight - gap) / 2.
        let least = cut + (self.outside - self.degree) / 2;
        let (lower, upper) = self.total[least..][..=self.degree].split_at_mut(self.degree / 2 + 1);
        let terms = &self.product[self.origin..][..lower.len()];
        for (totals, terms) in lower.chunks_mut(RUN).zip(terms.chunks(RUN)) {
            cx.tick(20 + 2 * terms.len() as u64 * self.add_nanos)?;
            totals.iter_mut().zip(terms).for_each(|(total, term)| total.add_product(term, count));
        }
        for (totals, terms) in upper.rchunks_mut(RUN).zip(terms.chunks(RUN)) {
            cx.tick(2 * terms.len() as u64 * self.add_nanos)?;
            totals.iter_mut().rev().zip(terms).for_each(|(total, term)| total.add_product(term, count));
        }
        Ok(())
    }
}

impl<C: Coefficient> Expansion for Sum<'_, C> {
    fn add(&mut self, cut: usize, gaps: &[u32], count: u64, cx: &mut Context) -> Result<()> {
        compiled_for!(cx.isa, {
            if *self.gaps != *gaps {
                self.multiply_out(gaps, cx)?;
            }
            self.add_product(cut, &count.into(), cx)
        })
    }

    fn take(&mut self, cx: &mut Context) -> Result<Vec<BigInt>> {
        let Skeleton { leaves, length, unit, .. } = self.skeleton;
        let mut degree = length - leaves.iter().map(|&weight| weight as usize).sum::<usize>();
        for weight in leaves.iter().map(|&weight| weight as usize) {
            degree += weight;
            for power in (weight..=degree).rev() {
                cx.tick(self.add_nanos)?;
                add_earlier(&mut self.total, power, weight);
            }
        }
        let mut values = Vec::new();
        values.try_reserve_exact(length * unit + 1)?;
        for weight in 0..=length * unit {
            cx.tick(20)?;
            let count = if weight % unit == 0 { core::mem::take(&mut self.total[weight / unit]) } else { C::zero() };
            values.push(count.into());
        }
        Ok(values)
    }
}
