//! The roles of the variables.
//!
//! The factors that do not read U form one product, and those that do form another. Subsets of T that give each factor
//! of the second the same state are a class, so the sum over both is the sum over the classes of
//! (the first product, summed over the class) * (the second, summed over the subsets of U).
//!
//! Some variables are enumerated outside all that, a slice for each of their subsets. That keeps the table of classes
//! small, and divides the work into pieces. One variable of each component is pinned outside every subset, because a
//! subset and its complement in a component have the same cut.

use super::factors::{Factor, Factors};
use super::signature::{Radix, Signatures};
use crate::fixed::ones;

/// The subsets of T or of U are counted in 32 bits.
pub(super) const MAX_SIDE: u32 = 31;

/// Disjoint sets of variables. The variables in none of them make the slices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Split {
    pub t: u64,
    pub u: u64,
    pub pinned: u64,
}

/// The tables of a split.
pub(super) struct Sides {
    /// The radices for the factors that do not read U, and for those that do.
    pub t: Radix,
    pub u: Radix,
    /// The product, over the factors that read U, of the states that T can give them.
    pub classes: f64,
    /// The variables of T that decide the class.
    pub border: u64,
}

impl Split {
    /// The 2^n method: every variable in T.
    pub(super) fn basic(factors: &Factors) -> Self {
        Self { t: factors.all(), ..Self::default() }
    }

    pub(super) fn sliced(self, factors: &Factors) -> u64 {
        factors.all() & !(self.t | self.u | self.pinned)
    }

    pub(super) fn reads_u(self, factor: &Factor) -> bool {
        factor.members & self.u != 0
    }

    pub(super) fn sides(self, factors: &Factors, signatures: &Signatures) -> Sides {
        let mut sides = Sides { t: signatures.empty(), u: signatures.empty(), classes: 1.0, border: 0 };
        for (index, factor) in factors.list.iter().enumerate() {
            let reads_u = self.reads_u(factor);
            signatures.include(if reads_u { &mut sides.u } else { &mut sides.t }, index);
            if reads_u && factor.members & self.t != 0 {
                sides.classes *= f64::from(factors.gain(factor, self.t) + 1);
                sides.border |= factor.members & self.t;
            }
        }
        sides
    }

    /// Pins a variable of each component, a sliced one if there is one, since that halves the work on both sides.
    pub(super) fn pin(mut self, factors: &Factors) -> Self {
        for &component in factors.components.iter() {
            let sliced = self.sliced(factors) & component;
            let variable = self.busiest(if sliced != 0 { sliced } else { component }, factors);
            self = Self { pinned: self.pinned | variable, ..self.without(variable) };
        }
        self
    }

    /// Slices variables until both sides can be counted, and `bits` are sliced or none is left.
    pub(super) fn slice(mut self, bits: u32, factors: &Factors) -> Self {
        while self.t | self.u != 0
            && (self.sliced(factors).count_ones() < bits || self.t.count_ones().max(self.u.count_ones()) > MAX_SIDE)
        {
            self = self.without(self.busiest(self.t | self.u, factors));
        }
        self
    }

    pub(super) fn without(self, variables: u64) -> Self {
        Self { t: self.t & !variables, u: self.u & !variables, ..self }
    }

    /// The one of `among` that is best taken out of its side: from the larger, with most neighbours in the other.
    fn busiest(self, among: u64, factors: &Factors) -> u64 {
        let merit = |&variable: &usize| {
            let (own, other) = if self.u >> variable & 1 == 1 { (self.u, self.t) } else { (self.t, self.u) };
            let near = factors.neighbours[variable];
            (own.count_ones(), (near & other).count_ones(), near.count_ones())
        };
        ones(among).max_by_key(merit).map_or(0, |variable| 1 << variable)
    }
}
