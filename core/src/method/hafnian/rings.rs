//! The rings to count in: the integers modulo 2^64 and modulo as many primes as the bound on the result asks for,
//! or modulo the caller's modulus where that is less work.

use super::branch::Recursion;
use crate::Result;
use crate::arith::{Basis, Moduli, Multipliers, RealModulus, montgomery};
use crate::context::Context;
use crate::costs::hafnian as costs;
use crate::lanes::Level;
use crate::method::{Demand, Problem};

const MODULI: Moduli = Moduli::WrappingThenMontgomery;
/// The word of a split that stands for the caller's modulus. Any other is a number of primes.
const GIVEN: i64 = -1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Multiplier {
    /// For 2^64, or a divisor of it.
    Wrapping,
    Montgomery,
    /// Only for a check, like `Division` on a modulus that lanes take.
    Reals,
    Division,
}

impl Multiplier {
    /// The quickest that takes this modulus of a [`Basis`].
    fn of(modulus: u64) -> Self {
        match modulus {
            _ if modulus == Basis::WRAPPING || modulus.is_power_of_two() => Self::Wrapping,
            _ if montgomery::takes(modulus) => Self::Montgomery,
            _ => Self::Division,
        }
    }

    fn family(self) -> Multipliers {
        match self {
            Self::Wrapping | Self::Montgomery => Multipliers::MONTGOMERY,
            Self::Reals => Multipliers::REALS,
            Self::Division => Multipliers::DIVISION,
        }
    }

    /// The nanoseconds for all branches in one ring.
    pub(super) fn nanos(self, recursion: Recursion, level: Level) -> f64 {
        let (product, store) = match self {
            Self::Wrapping => (costs::WRAPPING_PRODUCT.at(level), costs::WRAPPING_STORE.at(level)),
            Self::Montgomery => (costs::MONTGOMERY_PRODUCT.at(level), costs::MONTGOMERY_STORE.at(level)),
            Self::Reals => (costs::REAL_PRODUCT.at(level), costs::REAL_STORE.at(level)),
            Self::Division => (costs::WORD_PRODUCT.get(), costs::WORD_STORE.get()),
        };
        let (products, stores) = recursion.work(if self == Self::Division { 1 } else { level.width() });
        costs::RING.get() + products * product + stores * store
    }
}

pub(super) struct Rings {
    pub basis: Basis,
    is_given: bool,
    /// What takes the one modulus, if Montgomery's lanes may not.
    other: Option<Multiplier>,
    /// What long weights add to each piece.
    pub piece_nanos: f64,
}

impl Rings {
    /// A first guess, which for a wide problem spares finding its primes.
    pub(super) fn fewest(problem: &Problem, cx: &Context) -> Result<usize> {
        Ok(if problem.is_wide() { 1 + MODULI.fewest_primes(problem.bound(&cx.budget)?) } else { 1 })
    }

    /// `None` if all that would do is barred.
    pub(super) fn choose(
        problem: &Problem,
        recursion: Recursion,
        &Demand { barred, level, .. }: &Demand,
        cx: &mut Context,
    ) -> Result<Option<Self>> {
        let bound = problem.bound(&cx.budget)?;
        // One instruction set decides for all, so that machines agree on the pieces.
        let nanos = |multiplier: Multiplier| multiplier.nanos(recursion, Level::Avx512);
        let exact = nanos(Multiplier::Wrapping) + MODULI.fewest_primes(bound) as f64 * nanos(Multiplier::Montgomery);
        let given = problem.modulus.map(|modulus| Self::given(modulus, cx)).transpose()?;
        if barred.meets(Multipliers::MONTGOMERY) {
            let in_reals = problem.modulus.is_some_and(RealModulus::is_large);
            let others = [Multiplier::Division].into_iter().chain(in_reals.then_some(Multiplier::Reals));
            let other = others
                .filter(|other| !barred.meets(other.family()))
                .min_by(|a, b| a.nanos(recursion, level).total_cmp(&b.nanos(recursion, level)));
            return Ok(given.filter(|_| other.is_some()).map(|given| Self { other, ..given }));
        }
        match given.filter(|given| nanos(given.multiplier(0)) < exact && !barred.meets(given.multipliers())) {
            None => Ok(Some(Self::exact(Basis::new(MODULI, bound, 0, cx)?, problem.prime_nanos(bound)))),
            given => Ok(given),
        }
    }

    /// The choice, as a word of the split.
    pub(super) fn word(&self) -> i64 {
        if self.is_given { GIVEN } else { self.basis.primes() as i64 }
    }

    pub(super) fn restore(problem: &Problem, word: i64, cx: &mut Context) -> Result<Option<Self>> {
        if word == GIVEN {
            return problem.modulus.map(|modulus| Self::given(modulus, cx)).transpose();
        }
        let bound = problem.bound(&cx.budget)?;
        Ok(Basis::restore(MODULI, bound, word, cx)?.map(|basis| Self::exact(basis, problem.prime_nanos(bound))))
    }

    fn given(modulus: u64, cx: &mut Context) -> Result<Self> {
        Ok(Self { basis: Basis::given(modulus, cx)?, is_given: true, other: None, piece_nanos: 0.0 })
    }

    fn exact(basis: Basis, piece_nanos: f64) -> Self {
        Self { basis, is_given: false, other: None, piece_nanos }
    }

    pub(super) fn count(&self) -> usize {
        self.basis.moduli().len()
    }

    pub(super) fn multiplier(&self, ring: usize) -> Multiplier {
        self.other.unwrap_or(Multiplier::of(self.basis.moduli()[ring]))
    }

    pub(super) fn multipliers(&self) -> Multipliers {
        self.multiplier(0).family()
    }
}
