//! The terms, by an odometer over k, one prime to a lane.
//!
//! No binomial is divided out: class i contributes (m!/k!) * (m!/(m-k)!), which is m! times C(m, k), and one inverse
//! for each prime removes every such factor at the end of a piece.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use num_bigint::BigInt;

use super::Twins;
use super::columns::{Columns, Exact, Residual};
use super::form::Form;
use crate::Result;
use crate::arith::{Field, Modulus};
use crate::context::Context;
use crate::lanes::LongLanes;
use crate::memory::Table;
use crate::method::Worker;

pub(super) fn worker<'a, L: LongLanes, F: Field<L>>(
    job: &'a Twins,
    lanes: L,
    cx: &mut Context,
) -> Result<Box<dyn Worker + 'a>> {
    if job.problem.is_wide() {
        summer::<L, F, Residual<L>>(job, lanes, cx)
    } else {
        summer::<L, F, Exact>(job, lanes, cx)
    }
}

fn summer<'a, L: LongLanes, F: Field<L>, C: Columns<L, F> + 'a>(
    job: &'a Twins,
    lanes: L,
    cx: &mut Context,
) -> Result<Box<dyn Worker + 'a>> {
    let (form, primes) = (&job.form, job.basis.moduli());
    let rings = Table::collect(primes.chunks(L::WIDTH).map(|primes| F::over(lanes, primes)), &cx.budget)?;
    let mut starts = Table::with_capacity(form.sizes.len(), &cx.budget)?;
    let all: usize = form.sizes.iter().map(|&size| size as usize + 1).sum();
    let mut coefficients = Table::filled(all * rings.len(), lanes.splat(0), &cx.budget)?;
    let mut rest = &mut coefficients[..];
    for (class, &size) in form.sizes.iter().enumerate() {
        starts.push(all - rest.len() / rings.len())?;
        let table = rest.split_off_mut(..(size as usize + 1) * rings.len()).expect("the sizes add up");
        for (index, &ring) in rings.iter().enumerate() {
            cx.tick(20 * size as u64)?;
            compiled_for!(lanes, binomials(ring, size as usize, class == 0, &mut table[index..], rings.len()));
        }
    }
    Ok(Box::new(Summer {
        job,
        lanes,
        digits: Table::filled(form.sizes.len(), 0, &cx.budget)?,
        columns: C::new(&job.problem, form, &rings, cx)?,
        weights: Table::filled((form.sizes.len() + 1) * rings.len(), lanes.splat(0), &cx.budget)?,
        totals: Table::filled(rings.len(), rings[0].embed_sum(0), &cx.budget)?,
        rings,
        starts,
        coefficients,
        scales: Scales::new(form, primes, cx)?,
    }))
}

/// For each prime, what turns the sum into the result.
struct Scales(Table<u64>);

impl Scales {
    fn new(form: &Form, primes: &[u64], cx: &mut Context) -> Result<Self> {
        let factors = form.sizes.iter().chain([&form.factorial]).flat_map(|&size| 1..=size as u64);
        let (mut scales, count) = (Table::with_capacity(primes.len(), &cx.budget)?, factors.clone().count());
        for prime in primes.iter().map(|&prime| Modulus::new(prime)) {
            cx.tick(5 * count as u64)?;
            let twos = prime.power(2, form.twos.into());
            scales.push(prime.inverse(factors.clone().fold(twos, |product, factor| prime.product(product, factor))))?;
        }
        Ok(Self(scales))
    }

    fn apply(&self, residues: &mut [i128], primes: &[u64]) {
        for ((residue, &scale), &prime) in residues.iter_mut().zip(self.0.iter()).zip(primes) {
            let prime = Modulus::new(prime);
            *residue = prime.product(prime.residue(*residue), scale).into();
        }
    }
}

/// Entry `k * stride` becomes (-1)^k * m! * C(m, k). If `halved`, those before the middle stand for their mirrors too.
#[inline(always)]
fn binomials<L: LongLanes>(ring: impl Field<L>, m: usize, halved: bool, table: &mut [L::Longs], stride: usize) {
    table[m * stride] = ring.embed(1);
    for k in (0..m).rev() {
        table[k * stride] = ring.mul(table[(k + 1) * stride], ring.embed(k as i64 + 1));
    }
    for k in 0..=m / 2 {
        let product = ring.mul(table[k * stride], table[(m - k) * stride]);
        for k in [k, m - k] {
            let scale = if halved && 2 * k < m { 2 } else { 1 };
            table[k * stride] = ring.mul(product, ring.embed(if k % 2 == 0 { scale } else { -scale }));
        }
    }
}

struct Summer<'a, L: LongLanes, F: Field<L>, C> {
    job: &'a Twins,
    lanes: L,
    rings: Table<F>,
    /// For class i and its k, the rings' coefficients are row `starts[i] + k`.
    starts: Table<usize>,
    coefficients: Table<L::Longs>,
    scales: Scales,
    /// k, the first class turning fastest.
    digits: Table<u32>,
    columns: C,
    /// Row i is the product of the coefficients of the classes from i on.
    weights: Table<L::Longs>,
    totals: Table<F::Sum>,
}

impl<L: LongLanes, F: Field<L>, C: Columns<L, F>> Worker for Summer<'_, L, F, C> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        let (job, terms) = (self.job, self.job.terms_of(piece));
        self.seek(terms.start);
        let nanos = (job.form.columns() + self.rings.len() * job.form.products() * 3) as u64;
        compiled_for!(self.lanes, {
            let mut changed = job.form.sizes.len();
            for _ in terms {
                cx.tick(nanos)?;
                self.add_term(changed);
                changed = self.advance();
            }
            Result::Ok(())
        })?;
        let lanes = self.rings.iter().zip(self.totals.iter());
        let totals = lanes.flat_map(|(ring, &total)| ring.extract(ring.finish(total)).into_iter().take(L::WIDTH));
        let mut residues = Table::collect(totals.take(job.basis.moduli().len()).map(i128::from), &cx.budget)?;
        self.scales.apply(&mut residues, job.basis.moduli());
        Ok(vec![job.basis.lift(0, &residues, cx)?])
    }
}

/// The values that k_i takes.
fn radix(form: &Form, class: usize) -> u32 {
    1 + if class == 0 { form.sizes[0] / 2 } else { form.sizes[class] }
}

/// x_i
#[inline(always)]
fn sign_sum(form: &Form, digits: &[u32], class: usize) -> i64 {
    form.sizes[class] as i64 - 2 * digits[class] as i64
}

impl<L: LongLanes, F: Field<L>, C: Columns<L, F>> Summer<'_, L, F, C> {
    fn seek(&mut self, mut term: u64) {
        let form = &self.job.form;
        self.columns.clear(&self.rings);
        for class in 0..form.sizes.len() {
            let radix = radix(form, class) as u64;
            (self.digits[class], term) = ((term % radix) as u32, term / radix);
            self.shift(class, sign_sum(form, &self.digits, class));
        }
        self.totals.fill(self.rings[0].embed_sum(0));
        let last = &mut self.weights[form.sizes.len() * self.rings.len()..];
        last.iter_mut().zip(self.rings.iter()).for_each(|(weight, ring)| *weight = ring.embed(1));
    }

    #[inline(always)]
    fn shift(&mut self, class: usize, by: i64) {
        self.columns.shift(&self.job.form, &self.rings, class, by);
    }

    /// Moves to the next term, and returns how many digits changed.
    #[inline(always)]
    fn advance(&mut self) -> usize {
        for class in 0..self.digits.len() {
            if self.digits[class] + 1 < radix(&self.job.form, class) {
                self.digits[class] += 1;
                self.shift(class, -2);
                return class + 1;
            }
            let digit = core::mem::take(&mut self.digits[class]);
            self.shift(class, 2 * digit as i64);
        }
        self.digits.len()
    }

    #[inline(always)]
    fn add_term(&mut self, changed: usize) {
        let (form, width) = (&self.job.form, self.rings.len());
        for class in (0..changed).rev() {
            let row = (self.starts[class] + self.digits[class] as usize) * width;
            for (index, ring) in self.rings.iter().enumerate() {
                let later = self.weights[(class + 1) * width + index];
                self.weights[class * width + index] = ring.mul(later, self.coefficients[row + index]);
            }
        }
        if !self.columns.settle(form, &self.rings, |class| sign_sum(form, &self.digits, class)) {
            return;
        }
        for (index, (&ring, total)) in self.rings.iter().zip(self.totals.iter_mut()).enumerate() {
            let mut product = ring.embed(1);
            for (number, factor) in form.factors.iter().enumerate() {
                let base = self.columns.base(&self.rings, index, number);
                let mut raised = base;
                for bit in (0..factor.exponent.ilog2()).rev() {
                    raised = ring.mul(raised, raised);
                    if factor.exponent >> bit & 1 == 1 {
                        raised = ring.mul(raised, base);
                    }
                }
                product = ring.mul(product, raised);
            }
            *total = ring.fold(ring.mul_add(*total, product, self.weights[index]));
        }
    }
}
