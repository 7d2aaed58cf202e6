//! Proven bounds on integers, from which a method takes the narrowest arithmetic that holds its result.

/// Says of an integer x that |x| < 2^`bits`, and that x >= 0 unless `signed`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    pub bits: u64,
    pub signed: bool,
}

impl Bound {
    #[must_use]
    pub(crate) fn of_either_sign(self) -> Self {
        Self { signed: true, ..self }
    }

    /// At most 2^this integers are within the bound.
    pub(crate) fn span(self) -> u64 {
        self.bits + u64::from(self.signed)
    }
}

/// A product of up to 2^32 positive reals, kept as its logarithm.
#[derive(Clone, Copy, Default)]
pub(crate) struct LogProduct(f64);

impl LogProduct {
    /// A factor of at most 1 counts as 1. Any other is at least 1.4, and too small by at most 2^-20 of itself, as a
    /// rounded sum of 2^32 terms is.
    pub(crate) fn times(&mut self, factor: f64) {
        self.0 += libm::log2(factor.max(1.0));
    }

    /// The bound on an integer of whose magnitude the product bounds this power.
    pub(crate) fn bound(self, power: u32, signed: bool) -> Bound {
        // Each logarithm is too small by less than 3e-6 of itself, and their sum loses less than 5e-7 more.
        Bound { bits: (self.0 / f64::from(power) * (1.0 + 1e-5) + 1e-5) as u64 + 1, signed }
    }
}
