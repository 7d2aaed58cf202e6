//! A planned permanent. A piece fixes the choices of the last rows, and is the sum of the terms with those choices.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use super::cost;
use super::dense::Dense;
use super::fit::Fit;
use crate::arith::primes::is_prime;
use crate::arith::{Basis, Bound, Moduli, Modulus, Multipliers, RealModulus};
use crate::context::Context;
use crate::costs::sieve as costs;
use crate::kernel::permanent::MAX_ORDER;
use crate::kernel::permanent::glynn::{self, BATCH_ROWS, Glynn, Packing};
use crate::kernel::permanent::residues::Residues;
use crate::kernel::permanent::sieve::{BLOCK_ROWS, Scratch, Sieve};
use crate::kernel::subcube::{Formula, Subcube};
use crate::lanes::Level;
use crate::memory::Table;
use crate::method::{Estimate, Job, Problem, Step, Worker};
use crate::{Error, ErrorKind, Result};

const VERSION: i64 = 1;
/// In place of [`VERSION`] where release 0.1.0 could round. The pieces are the same, but their sums can be trusted.
const EXACT_VERSION: i64 = 2;
pub(super) const MAX_PIECE_BITS: u32 = 48;
/// Pieces are halved until they take less than this.
pub(super) const PIECE_NANOS: f64 = 8e6;

pub(super) const FOREIGN: Error = Error::new(ErrorKind::Input, "the stored plan is not a sieve plan for this input");

/// Which terms are summed, and in what arithmetic.
pub(super) enum Engine {
    /// Glynn's terms of the padded matrix, exactly.
    Glynn,
    /// The terms modulo primes, or modulo the problem's modulus: Glynn's if 2 has an inverse, and else Ryser's.
    Residues(Basis),
    /// Ryser's terms of the padded matrix with offsets: exactly or, only for a check, modulo [`large_prime`].
    Sieve(Box<Fit>, Option<u64>),
}

/// Under a modulus, the entries may have changed their signs.
pub(super) fn bound(problem: &Problem, cx: &mut Context) -> Result<Bound> {
    problem.bound(&cx.budget).map(Bound::of_either_sign)
}

/// The problem's modulus, if the sieve's products and its padding can be taken there.
pub(super) fn large_prime(problem: &Problem) -> Option<u64> {
    problem.modulus.filter(|&modulus| RealModulus::is_large(modulus) && is_prime(modulus))
}

impl Engine {
    /// The terms modulo the problem's modulus, if it has one that the lanes take.
    pub(super) fn given(problem: &Problem, cx: &mut Context) -> Result<Option<Self>> {
        let modulus = problem.modulus.filter(|&modulus| modulus <= 1 << RealModulus::BITS);
        modulus.map(|modulus| Basis::given(modulus, cx).map(Self::Residues)).transpose()
    }

    pub(super) fn multipliers(&self) -> Multipliers {
        if matches!(self, Self::Glynn | Self::Sieve(_, None)) { Multipliers::LIMBS } else { Multipliers::REALS }
    }

    pub(super) fn nanos(&self, matrix: &Dense, level: Level, cx: &mut Context) -> Result<f64> {
        let (order, residues) = (matrix.columns, cost::residues(matrix.rows, matrix.columns, level));
        Ok(costs::START.get()
            + match self {
                Self::Glynn => {
                    let values = matrix.padded(&cx.budget)?;
                    let packing = Packing::new(order, &values, Subcube { free: order as u32 - 1, fixed: 0 });
                    cost::glynn(order, &values, packing.as_ref(), level)
                }
                Self::Residues(basis) if basis.primes() > 0 => basis.primes() as f64 * (residues + costs::PRIME.get()),
                Self::Residues(_) => residues * if self.formula() == Formula::Glynn { 1.0 } else { 2.0 },
                Self::Sieve(fit, _) => fit.nanos(level, cx)?,
            })
    }

    fn formula(&self) -> Formula {
        match self {
            Self::Glynn => Formula::Glynn,
            Self::Residues(basis) if basis.moduli()[0] % 2 == 1 => Formula::Glynn,
            Self::Residues(_) | Self::Sieve(..) => Formula::Ryser,
        }
    }

    fn pads(&self) -> bool {
        matches!(self, Self::Glynn | Self::Sieve(..))
    }

    /// The rows that have a choice.
    fn choices(&self, matrix: &Dense) -> u32 {
        (if self.pads() { matrix.columns } else { matrix.rows }) as u32 - u32::from(self.formula() == Formula::Glynn)
    }

    /// The fewest and the most rows that a piece may fix.
    fn piece_bits(&self, matrix: &Dense) -> (u32, u32) {
        let choices = self.choices(matrix);
        let kept = match self {
            Self::Sieve(..) => BLOCK_ROWS as u32,
            _ if choices < BATCH_ROWS => 0,
            _ => BATCH_ROWS,
        };
        (choices.saturating_sub(Subcube::MAX_FREE), (choices - kept).min(MAX_PIECE_BITS))
    }
}

/// What the workers share.
enum Tables {
    Padded(Table<i64>),
    None,
    Sieve(Box<Sieve>),
}

pub(super) struct Permanent {
    matrix: Dense,
    engine: Engine,
    tables: Tables,
    piece_bits: u32,
    nanos: f64,
    /// Whether it was stored under [`VERSION`].
    is_old: bool,
}

impl Permanent {
    pub(super) fn new(matrix: Dense, engine: Engine, nanos: f64, pieces: u64, cx: &mut Context) -> Result<Self> {
        let budget = &cx.budget;
        let tables = match &engine {
            Engine::Glynn => Tables::Padded(matrix.padded(budget)?),
            Engine::Residues(_) => Tables::None,
            Engine::Sieve(fit, _) => Tables::Sieve(Box::new(Sieve::new(&fit.rows, &fit.offsets, budget)?)),
        };
        let (fewest, most) = engine.piece_bits(&matrix);
        // Pieces that are pruned whole share none of the work.
        let working = |bits: u32| match &engine {
            Engine::Sieve(fit, _) => cost::terms(bits as usize) * fit.unpruned(bits),
            _ => cost::terms(bits as usize),
        };
        let enough = |&bits: &u32| 1 << bits >= pieces && working(bits) >= nanos / PIECE_NANOS;
        let piece_bits = (fewest..most).find(enough).unwrap_or(most);
        Ok(Self { matrix, engine, tables, piece_bits, nanos, is_old: false })
    }

    pub(super) fn restore(
        problem: &Problem,
        matrix: Dense,
        split: &[i64],
        level: Level,
        cx: &mut Context,
    ) -> Result<Self> {
        let &[version, piece_bits, ref rest @ ..] = split else { return Err(FOREIGN) };
        let engine = match rest {
            [0] if matrix.columns <= MAX_ORDER => Engine::Glynn,
            &[1, primes] => {
                Engine::Residues(Basis::restore(Moduli::Reals, bound(problem, cx)?, primes, cx)?.ok_or(FOREIGN)?)
            }
            [2] => Engine::given(problem, cx)?.ok_or(FOREIGN)?,
            [kind @ (3 | 4), words @ ..] => {
                let prime = (*kind == 4).then(|| large_prime(problem).ok_or(FOREIGN)).transpose()?;
                Engine::Sieve(Box::new(Fit::restore(&matrix, words, cx)?.ok_or(FOREIGN)?), prime)
            }
            _ => return Err(FOREIGN),
        };
        let (fewest, most) = engine.piece_bits(&matrix);
        if !(i64::from(fewest)..=most.into()).contains(&piece_bits) {
            return Err(FOREIGN);
        }
        let nanos = engine.nanos(&matrix, level, cx)?;
        let (piece_bits, is_old) = (piece_bits as u32, version == VERSION);
        let plan = Self { piece_bits, is_old, ..Self::new(matrix, engine, nanos, 1, cx)? };
        if is_old || version == plan.version() { Ok(plan) } else { Err(FOREIGN) }
    }

    /// Release 0.1.0 added up a column in `f64` if no entry reached 2^51 and the free rows of each column weighed less
    /// than 2^50. That is exact unless the column weighs more than 2^53.
    fn version(&self) -> i64 {
        let (Tables::Padded(values), order) = (&self.tables, self.matrix.columns) else { return VERSION };
        let heaviest = |rows: usize| {
            let column = |j| values[j..].iter().step_by(order).take(rows).map(|a: &i64| a.unsigned_abs()).sum::<u64>();
            (0..order).map(column).max().unwrap_or(0)
        };
        let in_reals =
            values.iter().all(|a| a.unsigned_abs() < 1 << 51) && heaviest(self.cube(0).free as usize) < 1 << 50;
        if in_reals && heaviest(order) > 1 << 53 { EXACT_VERSION } else { VERSION }
    }

    fn cube(&self, piece: u64) -> Subcube {
        Subcube { free: self.engine.choices(&self.matrix) - self.piece_bits, fixed: piece }
    }
}

impl Job for Permanent {
    fn estimate(&self) -> Estimate {
        let bytes = match self.tables {
            Tables::Padded(_) => Glynn::bytes(self.matrix.columns),
            Tables::None => Residues::BYTES,
            Tables::Sieve(_) => Scratch::BYTES,
        };
        Estimate { nanos: self.nanos, bytes }
    }

    fn multipliers(&self) -> Multipliers {
        self.engine.multipliers()
    }

    fn pieces(&self) -> u64 {
        1 << self.piece_bits
    }

    fn split(&self) -> Vec<i64> {
        let mut words = vec![self.version(), self.piece_bits.into()];
        match &self.engine {
            Engine::Glynn => words.push(0),
            Engine::Residues(basis) if basis.primes() > 0 => words.extend([1, basis.primes() as i64]),
            Engine::Residues(_) => words.push(2),
            Engine::Sieve(fit, prime) => words.extend([3 + i64::from(prime.is_some())].into_iter().chain(fit.words())),
        }
        words
    }

    fn doubts_stored_sum(&self) -> bool {
        self.is_old && self.version() == EXACT_VERSION
    }

    fn finish(&self) -> Vec<Step> {
        let order = self.matrix.columns;
        let padding = || (1..=order - self.matrix.rows).product::<BigUint>();
        // The sieve's sign is (-1)^|S|.
        let sign = BigInt::from(-1).pow(order as u32);
        match &self.engine {
            Engine::Glynn => vec![Step::Divide(padding() << (order - 1))],
            Engine::Residues(basis) => vec![Step::remainder(basis)],
            Engine::Sieve(_, None) => vec![Step::Divide(padding()), Step::Multiply(sign)],
            &Engine::Sieve(_, Some(prime)) => {
                let inverse = padding().modinv(&prime.into()).expect("the prime is above the order");
                vec![
                    Step::Multiply(sign * BigInt::from(inverse)),
                    Step::Residue { modulus: prime.into(), signed: false },
                ]
            }
        }
    }

    fn worker<'a>(&'a self, cx: &mut Context) -> Result<Box<dyn Worker + 'a>> {
        let (rows, order, formula) = (self.matrix.rows, self.matrix.columns, self.engine.formula());
        Ok(match &self.tables {
            Tables::Padded(values) => {
                let mut glynn = Glynn::new(order, &cx.budget)?;
                self.summing(move |cube, cx| match Packing::new(order, values, cube) {
                    Some(packing) => glynn.sum(order, values, cube, &packing, cx),
                    None => glynn::sum_unpacked(order, values, cube, cx),
                })
            }
            Tables::None => {
                let Engine::Residues(basis) = &self.engine else { unreachable!("the other engines have tables") };
                let mut residues = Residues::new(rows, &self.matrix.values, formula, &cx.budget)?;
                let share = 1.0 / basis.moduli().len() as f64;
                self.summing(move |cube, cx| {
                    let mut sum = BigInt::ZERO;
                    for (index, &modulus) in basis.moduli().iter().enumerate() {
                        let span = (index as f64 * share, (index + 1) as f64 * share);
                        let halvings = if formula == Formula::Glynn { rows - 1 } else { 0 };
                        sum += lift(basis, index, residues.sum(cube, modulus, span, cx)?, halvings, cx)?;
                    }
                    Ok(sum)
                })
            }
            Tables::Sieve(sieve) => {
                let prime = if let Engine::Sieve(_, prime) = self.engine { prime } else { None };
                let mut scratch = Scratch::new(prime, &cx.budget)?;
                self.summing(move |cube, cx| sieve.sum(cube, &mut scratch, cx))
            }
        })
    }
}

/// The share of the result in one residue, once that is halved so many times.
pub(super) fn lift(basis: &Basis, index: usize, residue: u64, halvings: usize, cx: &mut Context) -> Result<BigInt> {
    let ring = Modulus::new(basis.moduli()[index]);
    basis.lift(index, &[ring.product(residue, ring.power(ring.get().div_ceil(2), halvings as u64)).into()], cx)
}

/// A worker that sums the subcube of each piece.
struct Summing<'a, F> {
    plan: &'a Permanent,
    sum: F,
}

impl Permanent {
    fn summing<'a>(&'a self, sum: impl FnMut(Subcube, &mut Context) -> Result<BigInt> + 'a) -> Box<dyn Worker + 'a> {
        Box::new(Summing { plan: self, sum })
    }
}

impl<F: FnMut(Subcube, &mut Context) -> Result<BigInt>> Worker for Summing<'_, F> {
    fn run(&mut self, piece: u64, cx: &mut Context) -> Result<Vec<BigInt>> {
        // Kernels tick only now and then, so a short piece might not.
        cx.tick((costs::START.get() + self.plan.nanos / self.plan.pieces() as f64) as u64)?;
        Ok(vec![(self.sum)(self.plan.cube(piece), cx)?])
    }
}
