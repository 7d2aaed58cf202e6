//! What a state carries. The sweep only moves digits and runs programs; a [`Values`] gives them their meaning.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use num_bigint::{BigInt, BigUint};

use super::program::Programs;
use crate::Result;
use crate::arith::{Channels, Modulus, Shoup};
use crate::context::Context;
use crate::kernel::sweep::{self, CARRYING, Digit, Digits, Extent, Monomial, Op, ShoupResidues};
use crate::lanes::Isa;
use crate::memory::{Budget, Table};
use crate::method::Problem;

pub(super) trait Values: Sync {
    type Digit: Digit;

    /// The words of the number 1.
    fn one(&self) -> impl ExactSizeIterator<Item = Self::Digit>;

    /// Readies the programs of a phase, and gives an extent that holds their results. The inputs have extent `from`,
    /// and `peaks` bounds the magnitude of each of their digits.
    fn prepare(&mut self, programs: &mut Programs, from: Extent, peaks: &[i64], cx: &mut Context) -> Result<Extent>;

    fn run<const L: usize>(
        &self,
        isa: Isa,
        ops: &[Op],
        factors: &[Monomial],
        extent: Extent,
        registers: &mut [[i64; L]],
    );
}

/// The terms in use, plus the most by which the programs raise a degree.
fn terms_after(programs: &mut Programs, from: Extent, peaks: &[i64], cx: &mut Context) -> Result<usize> {
    let terms = peaks.iter().rposition(|&peak| peak != 0).map_or(1, |place| place / from.words + 1);
    if programs.factors.iter().all(|factor| factor.shift == 0) {
        return Ok(terms);
    }
    let rise = programs.bound(0.0, |_, factor, base, source| base.max(source + factor.shift as f64), cx)?;
    Ok(terms.saturating_add(rise as usize))
}

/// Integers that take as many words as the largest of them needs.
pub(super) struct Exact;

impl Exact {
    pub(super) fn integer(digits: &[i32]) -> BigInt {
        let part = |sign: i64| {
            let digits: Vec<u32> = digits.iter().map(|&digit| (sign * digit as i64).max(0) as u32).collect();
            BigInt::from(BigUint::new(digits))
        };
        part(1) - part(-1)
    }
}

impl Values for Exact {
    type Digit = i32;

    fn one(&self) -> impl ExactSizeIterator<Item = i32> {
        core::iter::once(1)
    }

    fn prepare(&mut self, programs: &mut Programs, from: Extent, peaks: &[i64], cx: &mut Context) -> Result<Extent> {
        /// Settled digits are at most 2^31, and may grow to 2^61.
        const HEADROOM: f64 = (1u32 << 30) as f64;
        let terms = terms_after(programs, from, peaks, cx)?;
        let sum = |factor: Monomial, base: f64, source: f64| base + factor.weight.unsigned_abs() as f64 * source;
        // Finite, because a phase is limited to `phases::MAX_GROWTH` bits.
        let gain = programs.bound(1.0, |_, factor, base, source| sum(factor, base, source), cx)?;
        if gain > HEADROOM {
            let rule = |op: &mut Op, factor: Monomial, base: f64, source: f64| {
                if sum(factor, base, source) <= HEADROOM {
                    return sum(factor, base, source);
                }
                op.factor |= CARRYING;
                // Terms below the shift are copied as they are.
                if factor.shift > 0 { base.max(1.0) } else { 1.0 }
            };
            programs.bound(1.0, rule, cx)?;
        }
        let top = |peaks: &[i64]| peaks.iter().rposition(|&peak| peak != 0).map(|word| (word, peaks[word]));
        let (word, peak) = peaks.chunks(from.words).filter_map(top).max().unwrap_or((0, 0));
        // Lower digits add less than one unit of the top one. Signed digits reach 0.99 * 2^(32 * words - 1) either
        // way, and the 0.1 covers that and all rounding.
        let bits = libm::log2((peak + 1) as f64 * gain) + 1.1;
        Ok(Extent { terms, words: word + libm::ceil(bits / 32.0) as usize })
    }

    fn run<const L: usize>(
        &self,
        isa: Isa,
        ops: &[Op],
        factors: &[Monomial],
        extent: Extent,
        registers: &mut [[i64; L]],
    ) {
        sweep::run(isa, &Digits(factors), ops, extent, registers);
    }
}

/// One residue for each of several moduli: of the coefficients, or of the value at a point.
pub(super) struct Modular {
    /// Whose weights the factors are.
    problem: Arc<Problem>,
    pub moduli: Table<Modulus>,
    /// The value of x for each modulus, or nothing to keep coefficients.
    points: Table<u64>,
    factors: Table<Monomial>,
    multipliers: Table<Shoup>,
}

impl Modular {
    pub(super) fn new(problem: &Arc<Problem>, budget: &Budget) -> Self {
        let (moduli, points) = (Table::new(budget), Table::new(budget));
        Self { problem: problem.clone(), moduli, points, factors: Table::new(budget), multipliers: Table::new(budget) }
    }

    /// Takes one word for each of these channels.
    pub(super) fn tune(&mut self, channels: &Channels, range: Range<u64>) -> Result<()> {
        self.moduli.clear();
        self.points.clear();
        range.map(|channel| channels.get(channel)).try_for_each(|(prime, point)| {
            self.moduli.push(prime)?;
            self.points.extend(point)
        })
    }
}

impl Values for Modular {
    type Digit = i64;

    fn one(&self) -> impl ExactSizeIterator<Item = i64> {
        self.moduli.iter().map(|&modulus| (1 % modulus.get()) as i64)
    }

    fn prepare(&mut self, programs: &mut Programs, from: Extent, peaks: &[i64], cx: &mut Context) -> Result<Extent> {
        let words = self.moduli.len();
        self.factors.clear();
        self.multipliers.resize(programs.factors.len().saturating_mul(words), Shoup::default())?;
        for (&factor, multipliers) in programs.factors.iter().zip(self.multipliers.chunks_mut(words)) {
            let evaluated = !self.points.is_empty() && factor.shift > 0;
            // Any weight but 1 makes the kernel multiply.
            self.factors.push(if evaluated { Monomial { weight: 0, shift: 0 } } else { factor })?;
            if evaluated || factor.weight != 1 {
                let weight = self.problem.integer(factor.weight);
                cx.tick((50 + weight.nanos()) * words as u64)?;
                for (word, (multiplier, &modulus)) in multipliers.iter_mut().zip(self.moduli.iter()).enumerate() {
                    let raised = if evaluated { modulus.power(self.points[word], factor.shift.into()) } else { 1 };
                    *multiplier = Shoup::new(modulus.product(weight.residue(modulus), raised), modulus);
                }
            }
        }
        let terms = if self.points.is_empty() { terms_after(programs, from, peaks, cx)? } else { 1 };
        Ok(Extent { terms, words })
    }

    fn run<const L: usize>(&self, isa: Isa, ops: &[Op], _: &[Monomial], extent: Extent, registers: &mut [[i64; L]]) {
        let ring = ShoupResidues { moduli: &self.moduli, factors: &self.factors, multipliers: &self.multipliers };
        sweep::run(isa, &ring, ops, extent, registers);
    }
}
