//! The weight distribution of a binary linear code, by listing the words of the code or of its dual, whichever has
//! fewer. The MacWilliams transform turns the dual's distribution into the code's.
//!
//! If the listed code holds the word of all ones, its words pair up with their complements, and half are listed.

#[cfg(test)]
mod tests;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use num_bigint::BigInt;

use super::{Demand, Estimate, Goal, Job, Offer, Problem, Step, Worker};
use crate::Result;
use crate::arith::Multipliers;
use crate::code::Code;
use crate::code::macwilliams::{MAX_DUAL_LENGTH, dual_nanos};
use crate::context::Context;
use crate::costs::enumerate as costs;
use crate::kernel::weights::{Codewords, codewords_cost};
use crate::lanes::Level;
use crate::memory::{Charge, Table};

const VERSION: i64 = 1;
/// A set of rows is a word.
const MAX_ROWS: usize = 63;
/// The words of a piece are counted in 32 bits.
const MAX_PIECE_ROWS: u32 = 31;
const PIECE_NANOS: f64 = 2e7;
/// For each weight, a count in the worker and a big integer in a piece.
const WEIGHT_BYTES: usize = 64;

pub(crate) fn plan(problem: &Arc<Problem>, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    let Goal::Codewords { rows } = problem.goal else {
        return Ok(Offer::Declined("it computes only the weights of a code"));
    };
    let mut job = Enumeration::new(problem, rows, demand.level, cx)?;
    if job.rows > MAX_ROWS {
        let nanos = libm::exp2(job.rows.min(1000) as f64);
        let reason = "the code has too many words to list, and its dual has too many or is too long";
        return Ok(if nanos > demand.rival { Offer::TooSlow(nanos) } else { Offer::Declined(reason) });
    }
    let rows = job.rows as u32;
    let wanted = 64 - demand.pieces.saturating_sub(1).leading_zeros();
    job.piece_bits = wanted.min(48).clamp(rows.saturating_sub(MAX_PIECE_ROWS), rows);
    while job.piece_bits < rows.min(48) && job.piece_nanos() > PIECE_NANOS.max(20.0 * job.output_nanos()) {
        job.piece_bits += 1;
    }
    let Estimate { nanos, bytes } = job.estimate();
    Ok(if nanos > demand.rival {
        Offer::TooSlow(nanos)
    } else if bytes > demand.memory {
        Offer::TooLarge(bytes as f64)
    } else {
        Offer::Job(Box::new(job))
    })
}

pub(crate) fn restore(
    problem: &Arc<Problem>,
    split: &[i64],
    demand: &Demand,
    cx: &mut Context,
) -> Result<Box<dyn Job>> {
    if let (Goal::Codewords { rows }, &[VERSION, piece_bits @ 0..=48]) = (problem.goal, split) {
        let job = Enumeration { piece_bits: piece_bits as u32, ..Enumeration::new(problem, rows, demand.level, cx)? };
        let piece_rows = job.rows.checked_sub(piece_bits as usize);
        if job.rows <= MAX_ROWS && piece_rows.is_some_and(|rows| rows <= MAX_PIECE_ROWS as usize) {
            return Ok(Box::new(job));
        }
    }
    Err(error!(Input, "the stored plan is not one for listing the words of this code"))
}

/// Piece p holds the sums of rows whose last `piece_bits` rows spell p.
struct Enumeration {
    /// The code that is listed.
    code: Code,
    is_dual: bool,
    /// Whether the last row is left out, and each word stands for its complement too.
    mirrored: bool,
    rows: usize,
    piece_bits: u32,
    level: Level,
}

impl Enumeration {
    fn new(problem: &Problem, generators: u32, level: Level, cx: &mut Context) -> Result<Self> {
        let length = problem.graph.vertex_count() - generators as usize;
        let words = || problem.graph.edges().chunk_by(|a, b| a.u == b.u);
        let ones = words().map(|word| word.iter().map(|edge| (edge.v - generators) as usize));
        let mut code = Code::spanned(words().count(), length, ones, cx)?;
        let is_dual = 2 * code.rank() > length && length <= MAX_DUAL_LENGTH;
        if is_dual {
            code = code.dual_in(cx)?;
        }
        // Only the sum of all rows can be all ones, since it is so on the columns of I.
        let (rank, columns) = (code.rank(), length - code.rank());
        let sum = |word: usize| (0..rank).fold(0, |sum, row| sum ^ code.check_bits(row)[word]);
        let mirrored =
            rank > 0 && (0..columns.div_ceil(64)).map(|word| sum(word).count_ones() as usize).sum::<usize>() == columns;
        Ok(Self { code, is_dual, mirrored, rows: rank - usize::from(mirrored), piece_bits: 0, level })
    }

    fn piece_rows(&self) -> u32 {
        self.rows as u32 - self.piece_bits
    }

    fn columns(&self) -> usize {
        self.code.length() - self.code.rank()
    }

    fn output_nanos(&self) -> f64 {
        costs::PIECE.get() + costs::WEIGHT.get() * self.code.length() as f64
    }

    fn piece_nanos(&self) -> f64 {
        let per_word = codewords_cost(self.piece_rows(), self.columns(), self.level).1;
        per_word * libm::exp2(self.piece_rows().into()) + self.output_nanos()
    }
}

impl Job for Enumeration {
    fn estimate(&self) -> Estimate {
        let (length, tables) = (self.code.length(), codewords_cost(self.piece_rows(), self.columns(), self.level).0);
        // The weights of many words gather within a few standard deviations of half the length.
        let support = libm::exp2(self.rows as f64).min(1.0 + libm::sqrt((2 * self.rows * length) as f64));
        let transform = if self.is_dual { dual_nanos(length, support) } else { 0.0 };
        let start = costs::START.get() + tables * costs::TABLE_BYTE.get();
        let nanos = start + self.piece_nanos() * self.pieces() as f64 + transform;
        Estimate { nanos, bytes: (tables as usize).saturating_add(WEIGHT_BYTES * (length + 1)) }
    }

    fn multipliers(&self) -> Multipliers {
        Multipliers::NONE
    }

    fn pieces(&self) -> u64 {
        1 << self.piece_bits
    }

    fn split(&self) -> Vec<i64> {
        vec![VERSION, self.piece_bits.into()]
    }

    fn finish(&self) -> Vec<Step> {
        self.is_dual.then_some(Step::Dual { length: self.code.length() as u32 }).into_iter().collect()
    }

    fn worker<'a>(&'a self, cx: &mut Context) -> Result<Box<dyn Worker + 'a>> {
        let weights = self.code.length() + 1;
        Ok(Box::new(Lister {
            job: self,
            words: Codewords::new(|row| self.code.check_bits(row as usize), self.piece_rows(), self.columns(), cx)?,
            counts: Table::filled(weights, 0, &cx.budget)?,
            _piece: cx.budget.charge_integers(weights, 64)?,
        }))
    }
}

struct Lister<'a, F> {
    job: &'a Enumeration,
    words: Codewords<F>,
    counts: Table<u32>,
    _piece: Charge,
}

impl<'a, F: Fn(u32) -> &'a [u64]> Worker for Lister<'a, F> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        let (rows, counts) = (self.job.piece_rows(), &mut *self.counts);
        counts.fill(0);
        self.words.tally(rows, piece << rows, counts, cx)?;
        let mut values = Vec::new();
        values.try_reserve_exact(counts.len())?;
        for (&count, &mirror) in counts.iter().zip(counts.iter().rev()) {
            cx.tick(10)?;
            values.push((u64::from(count) + if self.job.mirrored { mirror.into() } else { 0 }).into());
        }
        Ok(values)
    }
}
