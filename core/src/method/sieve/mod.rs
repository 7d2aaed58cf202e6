//! Dense permanents, as a sum over the subsets S of the shorter side. For any offsets c,
//!
//! ```text
//! per(A) = sum over S of (-1)^(n - |S|) * product_j (sum over i in S of a_ij - c_j).
//! ```
//!
//! With small entries, offsets are fitted so that nearly every term is zero, and a sieve finds the others. Otherwise
//! they are half the column sums, which makes the terms equal in pairs (Glynn). A rectangular matrix is padded with
//! rows of ones, or has an elementary symmetric polynomial in place of the product.

pub(crate) mod small;

mod closing;
mod cost;
mod dense;
mod fit;
mod job;
mod model;
mod sample;
#[cfg(test)]
mod tests;
mod wide;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;

use self::dense::{Dense, Sides};
use self::job::{Engine, Permanent};
use super::{Demand, Job, Offer, Problem};
use crate::Result;
use crate::arith::{Basis, Moduli, Multipliers};
use crate::context::Context;
use crate::costs::sieve as costs;
use crate::kernel::permanent::MAX_ORDER;

pub(crate) fn plan(problem: &Arc<Problem>, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    let sides = match Sides::new(problem, cx)? {
        Ok(sides) => sides,
        Err(offer) => return Ok(offer),
    };
    let (rows, columns) = (sides.rows, sides.columns);
    if rows > MAX_ORDER {
        return Ok(Offer::TooSlow(libm::exp2(rows.min(1000) as f64)));
    }
    if columns > MAX_ORDER {
        // The dense form may be much larger than the graph.
        let (nanos, bytes) = (cost::residues(rows, columns, demand.level), 8.0 * rows as f64 * columns as f64);
        if nanos > demand.rival {
            return Ok(Offer::TooSlow(nanos));
        } else if bytes > demand.memory as f64 {
            return Ok(Offer::TooLarge(bytes));
        }
    }
    let matrix = Dense::new(problem, &sides, cx)?;
    if matrix.has_zero_row() {
        return Ok(Offer::Known(vec![0.into()]));
    }
    if problem.is_wide() {
        return wide::plan(problem, matrix, demand, cx);
    }
    let Some((engine, nanos)) = choose(problem, &matrix, demand, cx)? else { return Ok(Offer::BARRED) };
    let slack = if matches!(engine, Engine::Sieve(..)) { fit::NEAR } else { 1.0 };
    if nanos > slack * demand.rival {
        // A sieve that was not worth fitting yet may prove far quicker than the engines that were costed.
        let untried =
            fit::least_rival(columns).filter(|&least| least > demand.rival && sieving(problem, demand).is_some());
        // The planner asks again once its target reaches this figure. Over the limit, it is shown to the user instead.
        let nanos = if nanos > demand.limit { nanos } else { nanos / slack };
        return Ok(Offer::TooSlow(nanos.min(untried.unwrap_or(nanos))));
    }
    let plan = Permanent::new(matrix, engine, nanos, demand.pieces, cx)?;
    let bytes = plan.estimate().bytes;
    Ok(if bytes > demand.memory { Offer::TooLarge(bytes as f64) } else { Offer::Job(Box::new(plan)) })
}

pub(crate) fn restore(
    problem: &Arc<Problem>,
    split: &[i64],
    demand: &Demand,
    cx: &mut Context,
) -> Result<Box<dyn Job>> {
    let sides = Sides::new(problem, cx)?.ok().filter(|sides| sides.rows <= MAX_ORDER);
    let matrix = Dense::new(problem, &sides.ok_or(job::FOREIGN)?, cx)?;
    if problem.is_wide() {
        return wide::restore(problem, matrix, split, demand.level, cx);
    }
    Ok(Box::new(Permanent::restore(problem, matrix, split, demand.level, cx)?))
}

/// The quickest engine that is not barred, and its nanoseconds.
fn choose(problem: &Problem, matrix: &Dense, demand: &Demand, cx: &mut Context) -> Result<Option<(Engine, f64)>> {
    let mut best = None;
    let least = |best: &Option<(Engine, f64)>| best.as_ref().map_or(f64::INFINITY, |best| best.1);
    if !demand.barred.meets(Multipliers::LIMBS) && matrix.columns <= MAX_ORDER {
        best = Some((Engine::Glynn, Engine::Glynn.nanos(matrix, demand.level, cx)?));
    }
    if !demand.barred.meets(Multipliers::REALS) {
        if let Some(engine) = Engine::given(problem, cx)? {
            let nanos = engine.nanos(matrix, demand.level, cx)?;
            best = if nanos < least(&best) { Some((engine, nanos)) } else { best };
        }
        // The bound on the result takes a pass over the graph, so it waits until one prime could win.
        let each = cost::residues(matrix.rows, matrix.columns, demand.level) + costs::PRIME.get();
        if costs::START.get() + each < least(&best) {
            let bound = job::bound(problem, cx)?;
            let nanos = costs::START.get() + Moduli::Reals.fewest_primes(bound) as f64 * each;
            if nanos < least(&best) {
                best = Some((Engine::Residues(Basis::new(Moduli::Reals, bound, 0, cx)?), nanos));
            }
        }
    }
    if let Some(prime) = sieving(problem, demand) {
        // In a check, the other engines share no kernel with the first computation, which is worth some time.
        let to_beat = least(&best) / if prime.is_some() { 2.0 } else { 1.0 };
        if let Some((fit, nanos)) = fit::fit(matrix, to_beat.min(demand.rival), demand, cx)?
            && nanos < to_beat
        {
            best = Some((Engine::Sieve(Box::new(fit), prime), nanos));
        }
    }
    Ok(best)
}

/// How the sieve may multiply: exactly, modulo a prime, or not at all.
fn sieving(problem: &Problem, demand: &Demand) -> Option<Option<u64>> {
    if !demand.barred.meets(Multipliers::LIMBS) {
        return Some(None);
    }
    job::large_prime(problem).filter(|_| !demand.barred.meets(Multipliers::REALS)).map(Some)
}
