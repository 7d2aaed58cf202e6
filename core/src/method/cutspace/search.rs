//! The choice of U, and of the variables to slice, by the cost model.
//!
//! The candidates are no U at all, and sets grown one variable at a time to have few neighbours. Then
//! annealing improves on the best, for a small share of the time that it would take.

use super::cost::{Model, power};
use super::factors::Factors;
use super::split::Split;
use crate::Result;
use crate::context::Context;
use crate::fixed::ones;
use crate::method::Demand;

/// Planning takes at most this share of the work that it is for, or of a rival's that it has yet to beat, and at most
/// about two seconds.
const SHARES: [f64; 2] = [1.0 / 12.0, 1.0 / 64.0];
const MAX_NANOS: f64 = 2e9;

struct Search<'a> {
    model: &'a Model<'a>,
    /// The nanoseconds to add a count to the totals.
    add_nanos: f64,
    demand: &'a Demand,
    spent: f64,
    best: (f64, Split),
}

/// The cheapest split found, with nothing pinned yet.
pub(super) fn best_split(model: &Model, demand: &Demand, cx: &mut Context) -> Result<Split> {
    let basic = Split::basic(model.factors);
    let Some(signatures) = model.signatures else { return Ok(basic) };
    let add_nanos = model.gathering(signatures, 0).add;
    let listing = model.listing(add_nanos);
    let mut search = Search { model, add_nanos, demand, spent: 0.0, best: (listing, basic) };
    search.consider(basic, cx)?;
    let variables = model.factors.cover.len();
    for start in 0..variables {
        if search.affords((variables * variables) as f64 + 3.0 * search.evaluation_nanos()) {
            search.grow(start, cx)?;
        }
    }
    // Annealing rarely gains more than this factor.
    if search.best.0 < 16.0 * demand.rival {
        let (mut rng, mut moves) = (fastrand::Rng::with_seed(0), 64);
        while search.affords(f64::from(moves) * search.evaluation_nanos()) {
            search.anneal(moves, &mut rng, cx)?;
            moves = (2 * moves).min(1 << 15);
        }
    }
    Ok(search.best.1)
}

/// With n variables of mean degree D, the paper's U is n / (5 D log D) of those with degree at most 5D/4.
pub(super) fn paper_split(factors: &Factors) -> Split {
    let mut degrees = [0u32; 64];
    factors.list.iter().flat_map(|factor| ones(factor.members)).for_each(|variable| degrees[variable] += 1);
    let variables = factors.cover.len() as f64;
    let mean = (factors.input_count() as f64 / variables).max(3.0);
    let light = ones(factors.all()).filter(|&variable| f64::from(degrees[variable]) <= 1.25 * mean);
    let u = light.take((variables / (5.0 * mean * libm::log2(mean))) as usize).fold(0, |u, variable| u | 1 << variable);
    Split { t: factors.all() ^ u, u, pinned: 0 }
}

impl Search<'_> {
    fn evaluation_nanos(&self) -> f64 {
        300.0 + 5.0 * self.model.factors.list.len() as f64
    }

    /// Spends the nanoseconds if the job is worth them.
    fn affords(&mut self, nanos: f64) -> bool {
        let share = SHARES[usize::from(self.best.0 > self.demand.rival)];
        let affordable = self.spent + nanos <= (share * self.demand.stake(self.best.0)).min(MAX_NANOS);
        self.spent += if affordable { nanos } else { 0.0 };
        affordable
    }

    /// The nanoseconds of a split, which is kept if it is the best so far.
    fn consider(&mut self, split: Split, cx: &mut Context) -> Result<f64> {
        cx.tick(self.evaluation_nanos() as u64)?;
        let nanos = self.model.tallying(split, self.add_nanos).map_or(f64::INFINITY, |(nanos, _)| nanos);
        if nanos < self.best.0 {
            self.best = (nanos, split);
        }
        Ok(nanos)
    }

    /// Grows U from one variable, always by the one that brings the fewest new neighbours.
    fn grow(&mut self, start: usize, cx: &mut Context) -> Result<()> {
        let factors = self.model.factors;
        let (all, mut u, mut near) = (factors.all(), 1u64 << start, factors.neighbours[start]);
        let mut separated = (f64::INFINITY, Split::default());
        loop {
            if u.count_ones() == 2 {
                self.consider(Split { t: all ^ u, u, pinned: 0 }, cx)?;
            }
            // With every neighbour of U sliced, there is one class.
            let size = |set: u64| power(set.count_ones().into());
            let nanos = size(near ^ u) * (size(all ^ near) + size(u) + 2000.0);
            if nanos < separated.0 {
                separated = (nanos, Split { t: all ^ near, u, pinned: 0 });
            }
            let growth =
                |&variable: &usize| ((factors.neighbours[variable] & !near).count_ones(), !near >> variable & 1);
            match ones(all ^ u).min_by_key(growth) {
                Some(next) if near != all => (u, near) = (u | 1 << next, near | factors.neighbours[next]),
                _ => return self.consider(separated.1, cx).map(drop),
            }
        }
    }

    /// Each move puts a variable in T or U, mostly slicing its neighbours on the other side, or slices it.
    fn anneal(&mut self, moves: u32, rng: &mut fastrand::Rng, cx: &mut Context) -> Result<()> {
        let factors = self.model.factors;
        let (mut nanos, mut split) = self.best;
        for left in (0..moves).rev() {
            let sliced = split.sliced(factors);
            let among = if sliced != 0 && rng.u8(..4) > 0 { sliced } else { factors.all() };
            let variable = ones(among).nth(rng.u32(..among.count_ones()) as usize).unwrap_or(0);
            let (bit, near) = (1 << variable, if rng.u8(..4) > 0 { factors.neighbours[variable] } else { 0 });
            let rest = split.without(bit);
            let next = match rng.u8(..if sliced & bit != 0 { 2 } else { 3 }) {
                0 => Split { t: rest.t | bit, u: rest.u & !near, ..rest },
                1 => Split { t: rest.t & !near, u: rest.u | bit, ..rest },
                _ => rest,
            };
            let next_nanos = self.consider(next, cx)?;
            // A move that costs r times as much is taken with chance r^(-1 / temperature).
            let temperature = 0.05 + 0.25 * f64::from(left) / f64::from(moves);
            if next_nanos <= nanos || next_nanos < nanos * libm::exp(-temperature * libm::log(rng.f64())) {
                (nanos, split) = (next_nanos, next);
            }
        }
        Ok(())
    }
}
