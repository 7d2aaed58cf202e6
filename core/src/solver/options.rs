//! What a solver is told, and what it tells back.

use num_bigint::{BigInt, BigUint};

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::arith::Modulus;
use crate::plan::MethodSet;
use crate::{Kernel, Method, Rational};

/// How a [`Solver`](crate::Solver) works. Start from the default and set what you need.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The method. By default the planner chooses.
    pub method: Method,
    /// The instruction set. By default the fastest that this CPU has.
    pub kernel: Kernel,
    /// Give results in `0..modulus`, for any modulus from 1 to 2^63.
    pub modulus: Option<u64>,
    /// The memory budget in bytes. By default the host's.
    pub memory: Option<usize>,
    /// A job is refused if it is estimated to take this call longer than so many seconds, given its threads and its
    /// share of the shards. By default a day; it may be infinite.
    pub max_estimate: f64,
    /// Check each answer by a second computation before it is given: see [`Verification`]. A difference is an
    /// [`ErrorKind::Mismatch`](crate::ErrorKind::Mismatch). The check has the same budget, and a `max_estimate` of its
    /// own. It applies to the answers of [`Question`](crate::Question)s, and not to shards, their merging or the
    /// paper's single steps. Give a merged answer to [`verify`](crate::Solver::verify).
    pub verify: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            kernel: Kernel::Auto,
            modulus: None,
            memory: None,
            max_estimate: 86_400.0,
            verify: false,
        }
    }
}

/// The exact answer to a [`Question`](crate::Question).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// A count, permanent or hafnian.
    Number(BigInt),
    /// The count of each weight from 0 up, zeros included.
    Distribution(Vec<BigUint>),
    /// Each weight with its count, by rising weight. A count of 0 is left out, and so is one that a modulus makes 0.
    Levels(Vec<(i128, BigUint)>),
    /// A count, permanent or hafnian that is not whole. Only rational weights give one.
    Fraction(Rational),
}

impl Answer {
    /// The answer with a fraction as its residue, unless that has none.
    pub(crate) fn without_fraction(&self, modulus: u64) -> Option<Cow<'_, Self>> {
        match self {
            Self::Fraction(fraction) => Some(Cow::Owned(Self::Number(fraction.residue(Modulus::new(modulus))?.into()))),
            _ => Some(Cow::Borrowed(self)),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let bytes = |bits: u64| size_of::<BigInt>() + bits.div_ceil(8) as usize;
        match self {
            Self::Number(number) => bytes(number.bits()),
            Self::Fraction(fraction) => 2 * bytes(fraction.bits()),
            Self::Distribution(counts) => counts.iter().map(|count| bytes(count.bits())).sum(),
            Self::Levels(levels) => levels.iter().map(|(_, count)| size_of::<i128>() + bytes(count.bits())).sum(),
        }
    }
}

/// What the last call of a [`Solver`](crate::Solver) used.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The instruction set: never [`Kernel::Auto`].
    pub kernel: Kernel,
    /// The most bytes that were charged to the memory budget at once.
    pub peak_memory: usize,
    /// How the answer was checked, if it was and passed.
    pub verification: Option<Verification>,
    pub(super) methods: MethodSet,
}

impl Report {
    /// The methods that ran: none, if the reductions settled the answer.
    pub fn methods(&self) -> impl Iterator<Item = Method> + use<> {
        self.methods.iter()
    }
}

/// A check that an answer passed: a second computation, on a relabelled graph or matrix, with other arithmetic, and by
/// other methods where they are affordable.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Verification {
    /// What the two were compared modulo: a random prime near 2^50, or as a rule [`Options::modulus`] if that is set.
    pub modulus: u64,
    /// The instruction set of the check: never [`Kernel::Auto`].
    pub kernel: Kernel,
    pub(super) methods: MethodSet,
}

impl Verification {
    /// The methods that ran in the check: none, if it needed none.
    pub fn methods(&self) -> impl Iterator<Item = Method> + use<> {
        self.methods.iter()
    }
}
