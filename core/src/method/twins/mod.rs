//! The `twins` method: a sum over signs x of the vertices, in which twins matter only by how many of them are -1.
//!
//! Class i has m_i vertices, k_i of them -1, so x_i = m_i - 2 k_i. Let w(k) = product_i (-1)^k_i * C(m_i, k_i).
//!
//! - Glynn, for n rows in classes: per = 2^-n * sum_k w(k) * product_j (sum_i x_i a_ij).
//! - Kan, for 2n vertices in classes: haf = 1/(8^n n!) * sum_k w(k) * (sum_ij x_i a_ij x_j)^n.
//!
//! A wide matrix is made square with rows of ones, which multiplies its permanent by their number's factorial.
//! A piece is a run of terms.

mod classes;
mod columns;
mod form;
mod sum;
#[cfg(test)]
mod tests;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use self::form::{Form, Found};
use super::{Demand, Estimate, Job, Offer, Problem, Step, Worker};
use crate::arith::primes::is_prime;
use crate::arith::{Basis, Bound, Moduli, Modulus, Montgomery, Multipliers};
use crate::context::Context;
use crate::costs::twins as costs;
use crate::lanes::{Level, MAX_WIDTH, Portable};
use crate::{Error, ErrorKind, Result};

const VERSION: i64 = 1;
/// With at most 2^20 vertices, or in a wide problem, a result needs under 2^22 of these primes, which are all above 2^27.
const MODULI: Moduli = Moduli::Montgomery;
const PIECE_NANOS: f64 = 2e7;
const MAX_PIECES: u64 = 1 << 48;

pub(crate) fn plan(problem: &Arc<Problem>, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    let form = match Form::find(problem, cx)? {
        Found::Form(form) => form,
        Found::Count(count) => return Ok(Offer::Known(vec![count.into()])),
        Found::TooManyTerms(terms) if terms > demand.rival => return Ok(Offer::TooSlow(terms)),
        Found::TooManyTerms(_) => return Ok(Offer::Declined("the graph has too few twins")),
        Found::Nothing(reason) => return Ok(Offer::Declined(reason)),
    };
    let least = estimate(problem, &form, 1, Some(demand.level)).nanos;
    if least > demand.rival {
        return Ok(Offer::TooSlow(least));
    }
    let divides = demand.barred.meets(Multipliers::MONTGOMERY);
    if divides && demand.barred.meets(Multipliers::DIVISION) {
        return Ok(Offer::BARRED);
    }
    let (bound, given) = (bound(problem, cx)?, given_prime(problem).filter(|_| divides));
    let primes = if given.is_some() { 1 } else { MODULI.fewest_primes(bound) };
    let Estimate { nanos, bytes } = estimate(problem, &form, primes, (!divides).then_some(demand.level));
    if nanos > demand.rival {
        return Ok(Offer::TooSlow(nanos));
    } else if bytes > demand.memory {
        return Ok(Offer::TooLarge(bytes as f64));
    }
    // Each piece ends with a Chinese remainder sum, which must stay a small share of it.
    let affordable = (nanos / (8.0 * lifting_nanos(primes))) as u64;
    let pieces = ((nanos / PIECE_NANOS) as u64).max(demand.pieces).min(affordable).clamp(1, form.terms.min(MAX_PIECES));
    let basis = match given {
        Some(prime) => Basis::given(prime, cx)?,
        None => Basis::new(MODULI, bound, 0, cx)?,
    };
    Ok(Offer::Job(Box::new(Twins {
        problem: problem.clone(),
        form,
        basis,
        pieces,
        level: (!divides).then_some(demand.level),
    })))
}

pub(crate) fn restore(
    problem: &Arc<Problem>,
    split: &[i64],
    demand: &Demand,
    cx: &mut Context,
) -> Result<Box<dyn Job>> {
    const FOREIGN: Error =
        Error::new(ErrorKind::Input, "the stored plan is not one of the twins method for this input");
    let (&[VERSION, primes, pieces], Found::Form(form)) = (split, Form::find(problem, cx)?) else {
        return Err(FOREIGN);
    };
    let basis = match (primes, given_prime(problem)) {
        (0, Some(prime)) => Basis::given(prime, cx)?,
        _ => Basis::restore(MODULI, bound(problem, cx)?, primes, cx)?.ok_or(FOREIGN)?,
    };
    if !(1..=form.terms.min(MAX_PIECES) as i64).contains(&pieces) {
        return Err(FOREIGN);
    }
    Ok(Box::new(Twins {
        problem: problem.clone(),
        form,
        basis,
        pieces: pieces as u64,
        level: (primes > 0).then_some(demand.level),
    }))
}

fn bound(problem: &Problem, cx: &Context) -> Result<Bound> {
    problem.bound(&cx.budget).map(Bound::of_either_sign)
}

/// The problem's modulus, if the factorials have inverses there.
fn given_prime(problem: &Problem) -> Option<u64> {
    problem.modulus.filter(|&modulus| modulus > form::MAX_VERTICES as u64 && is_prime(modulus))
}

fn lifting_nanos(primes: usize) -> f64 {
    primes as f64 * (costs::LIFT.get() + costs::LIFT_PRIME.get() * primes as f64)
}

fn estimate(problem: &Problem, form: &Form, primes: usize, level: Option<Level>) -> Estimate {
    let product = level.map_or(costs::WORD_PRODUCT.get(), |level| costs::PRODUCT.at(level));
    let coefficients: usize = form.sizes.iter().map(|&size| size as usize + 2).sum();
    let vectors = primes.div_ceil(level.map_or(1, Level::width)) as f64;
    // Long entries are kept for each prime, and so are the column sums.
    let (entries, sums) = if problem.is_wide() { (form.entries.len(), form.columns()) } else { (0, 0) };
    let products = (form.products() + 3 * sums) as f64;
    let term = costs::TERM.get() + costs::COLUMN.get() * form.columns() as f64 + vectors * products * product;
    let binomial = costs::BINOMIAL.get() * vectors * product + costs::BINOMIAL_PRIME.get() * primes as f64;
    let start = costs::START.get() + coefficients as f64 * binomial + lifting_nanos(primes);
    let bytes = (primes + MAX_WIDTH)
        .saturating_mul(8 * (coefficients + entries + sums + 32) + 32)
        .saturating_add(64 * form.columns() + 4096);
    Estimate { nanos: start + form.terms as f64 * term, bytes }
}

struct Twins {
    problem: Arc<Problem>,
    form: Form,
    basis: Basis,
    pieces: u64,
    /// `None` to work by division, which is only for checking.
    level: Option<Level>,
}

impl Twins {
    fn terms_of(&self, piece: u64) -> core::ops::Range<u64> {
        let first = |piece: u64| (self.form.terms as u128 * piece as u128 / self.pieces as u128) as u64;
        first(piece)..first(piece + 1)
    }
}

impl Job for Twins {
    fn estimate(&self) -> Estimate {
        estimate(&self.problem, &self.form, self.basis.moduli().len(), self.level)
    }

    fn multipliers(&self) -> Multipliers {
        if self.level.is_some() { Multipliers::MONTGOMERY } else { Multipliers::DIVISION }
    }

    fn pieces(&self) -> u64 {
        self.pieces
    }

    fn split(&self) -> Vec<i64> {
        vec![VERSION, self.basis.primes() as i64, self.pieces as i64]
    }

    fn finish(&self) -> Vec<Step> {
        vec![Step::remainder(&self.basis)]
    }

    fn worker<'a>(&'a self, cx: &mut Context) -> Result<Box<dyn Worker + 'a>> {
        match self.level {
            Some(_) => with_lanes!(cx.isa, |lanes| sum::worker::<_, Montgomery<_>>(self, lanes, cx)),
            None => sum::worker::<_, Modulus>(self, Portable, cx),
        }
    }
}
