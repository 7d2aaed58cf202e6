//! A permanent with long entries: Glynn's terms modulo primes. Each prime has a matrix of its own, so a piece is one prime
//! and one choice for the last rows.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use num_bigint::BigInt;

use super::cost;
use super::dense::Dense;
use super::job::{FOREIGN, MAX_PIECE_BITS, PIECE_NANOS, lift};
use crate::Result;
use crate::arith::{Basis, Bound, Moduli, Modulus, Multipliers};
use crate::context::Context;
use crate::costs::sieve as costs;
use crate::kernel::permanent::glynn::BATCH_ROWS;
use crate::kernel::permanent::residues::Residues;
use crate::kernel::subcube::{Formula, Subcube};
use crate::lanes::Level;
use crate::memory::Table;
use crate::method::{Demand, Estimate, Job, Offer, Problem, Step, Worker};

/// The first word of a split. Those of 64-bit entries have 1 or 2.
const VERSION: i64 = 3;
const MODULI: Moduli = Moduli::Reals;
/// A piece is halved only while it takes this many times as long as its residues.
const WORTH_HALVING: f64 = 16.0;

pub(super) fn plan(problem: &Arc<Problem>, matrix: Dense, demand: &Demand, cx: &mut Context) -> Result<Offer> {
    if demand.barred.meets(Multipliers::REALS) {
        return Ok(Offer::BARRED);
    }
    let bound = problem.bound(&cx.budget)?;
    let (primes, shape) = (MODULI.fewest_primes(bound), Costs::new(problem, &matrix, bound, demand.level));
    // The basis may have a prime more than the fewest.
    let (fewest, most) = piece_bits(&matrix, primes + 1 + primes / 1000).into_inner();
    let is_enough = |&bits: &u32| {
        let nanos = shape.terms / cost::terms(bits as usize);
        (primes as u64) << bits >= demand.pieces && (nanos <= PIECE_NANOS || nanos < WORTH_HALVING * shape.piece)
    };
    let bits = (fewest..most).find(is_enough).unwrap_or(most);
    let Estimate { nanos, bytes } = shape.estimate(primes, bits);
    Ok(if nanos > demand.rival {
        Offer::TooSlow(nanos)
    } else if bytes > demand.memory {
        Offer::TooLarge(bytes as f64)
    } else {
        let basis = Basis::new(MODULI, bound, 0, cx)?;
        let estimate = shape.estimate(basis.primes(), bits);
        Offer::Job(Box::new(Wide { problem: problem.clone(), matrix, basis, piece_bits: bits, estimate }))
    })
}

pub(super) fn restore(
    problem: &Arc<Problem>,
    matrix: Dense,
    split: &[i64],
    level: Level,
    cx: &mut Context,
) -> Result<Box<dyn Job>> {
    let (&[VERSION, bits, primes], bound) = (split, problem.bound(&cx.budget)?) else { return Err(FOREIGN) };
    let basis = Basis::restore(MODULI, bound, primes, cx)?.ok_or(FOREIGN)?;
    let bits = u32::try_from(bits).ok().filter(|bits| piece_bits(&matrix, basis.primes()).contains(bits));
    let piece_bits = bits.ok_or(FOREIGN)?;
    let estimate = Costs::new(problem, &matrix, bound, level).estimate(basis.primes(), piece_bits);
    Ok(Box::new(Wide { problem: problem.clone(), matrix, basis, piece_bits, estimate }))
}

/// The rows that a piece may fix.
fn piece_bits(matrix: &Dense, primes: usize) -> core::ops::RangeInclusive<u32> {
    let choices = matrix.rows as u32 - 1;
    let room = MAX_PIECE_BITS - primes.next_power_of_two().ilog2();
    choices.saturating_sub(Subcube::MAX_FREE)..=choices.saturating_sub(BATCH_ROWS).min(room)
}

struct Costs {
    /// The nanoseconds of all terms modulo one prime, and those that each piece adds.
    terms: f64,
    piece: f64,
    bytes: usize,
}

impl Costs {
    fn new(problem: &Problem, matrix: &Dense, bound: Bound, level: Level) -> Self {
        Self {
            terms: cost::residues(matrix.rows, matrix.columns, level),
            piece: costs::PRIME.get() + problem.prime_nanos(bound),
            bytes: Residues::BYTES + size_of_val(&*matrix.values) + (bound.bits / 2) as usize,
        }
    }

    fn estimate(&self, primes: usize, piece_bits: u32) -> Estimate {
        let each = self.terms + self.piece * cost::terms(piece_bits as usize);
        Estimate { nanos: costs::START.get() + primes as f64 * each, bytes: self.bytes }
    }
}

struct Wide {
    problem: Arc<Problem>,
    matrix: Dense,
    basis: Basis,
    piece_bits: u32,
    estimate: Estimate,
}

impl Job for Wide {
    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn multipliers(&self) -> Multipliers {
        Multipliers::REALS
    }

    fn pieces(&self) -> u64 {
        (self.basis.primes() as u64) << self.piece_bits
    }

    fn split(&self) -> Vec<i64> {
        vec![VERSION, self.piece_bits.into(), self.basis.primes() as i64]
    }

    fn finish(&self) -> Vec<Step> {
        vec![Step::remainder(&self.basis)]
    }

    fn worker<'a>(&'a self, cx: &mut Context) -> Result<Box<dyn Worker + 'a>> {
        Ok(Box::new(Reducer { job: self, residues: Table::filled(self.matrix.values.len(), 0, &cx.budget)? }))
    }
}

struct Reducer<'a> {
    job: &'a Wide,
    /// The matrix modulo the prime in hand.
    residues: Table<i64>,
}

impl Worker for Reducer<'_> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        let Wide { problem, matrix, basis, piece_bits, .. } = self.job;
        let index = (piece >> piece_bits) as usize;
        let prime = basis.moduli()[index];
        for (residue, &code) in self.residues.iter_mut().zip(matrix.values.iter()) {
            let entry = problem.integer(code);
            cx.tick(entry.nanos())?;
            *residue = entry.residue(Modulus::new(prime)) as i64;
        }
        let cube = Subcube { free: matrix.rows as u32 - 1 - piece_bits, fixed: piece & ((1 << piece_bits) - 1) };
        let mut terms = Residues::new(matrix.rows, &self.residues, Formula::Glynn, &cx.budget)?;
        Ok(vec![lift(basis, index, terms.sum(cube, prime, (0.0, 1.0), cx)?, matrix.rows - 1, cx)?])
    }
}
