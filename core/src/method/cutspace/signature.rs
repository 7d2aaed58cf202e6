//! The product of the factors depends only on its signature: the weight cut inside the cover, and how many vertices
//! have each gap. A signature is written as one number in a mixed radix, to which each factor adds its own part.
//!
//! Light vertices are pooled, with a digit for each gap from 2 up that counts them. Gaps of 0 and 1 need no digit: a
//! gap has the parity of its vertex's weight. A heavy vertex has a digit of its own, which is half its gap.

use core::f64::consts::{E, PI};
use core::ops::Range;

use super::factors::{Factor, Factors};
use crate::Result;
use crate::memory::{Budget, Table};

/// No heavier vertex is pooled, so that its possible gaps are a word.
const MAX_POOLED: u32 = 63;
/// The kernel has a table entry for each state of a vertex, and heavier ones hardly ever repeat a state.
const MAX_WEIGHT: u32 = 1 << 20;
/// Each radix is at least 2, and their product is below 2^64.
const MAX_DIGITS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Cut,
    Pool { gap: u32 },
    Own { parity: u32 },
}

/// What a factor can add to a digit: at most `most`, and with this variance over all subsets.
struct Share {
    digit: u32,
    most: u32,
    variance: f32,
}

pub(super) struct Signatures {
    meanings: Table<Meaning>,
    shares: Table<Share>,
    /// The shares of each factor.
    spans: Table<Range<usize>>,
    /// The number of pooled vertices of even and of odd weight.
    pooled: [u32; 2],
    /// The radix that holds the sum of all factors.
    pub whole: Radix,
}

/// The digits of a sum of some factors.
#[derive(Clone)]
pub(super) struct Radix {
    digits: usize,
    most: [u32; MAX_DIGITS],
    variance: [f32; MAX_DIGITS],
}

impl Signatures {
    /// `None` if the signatures do not fit 64 bits, or a vertex is too heavy.
    pub(super) fn new(factors: &Factors, budget: &Budget) -> Result<Option<Self>> {
        if factors.vertices().any(|vertex| vertex.weight > MAX_WEIGHT) {
            return Ok(None);
        }
        let threshold = pool_threshold(factors);
        let (mut meanings, mut pooled) = (Table::new(budget), [0; 2]);
        let (mut shares, mut spans) = (Table::new(budget), Table::with_capacity(factors.list.len(), budget)?);
        for factor in factors.list.iter() {
            let first = shares.len();
            let mut share = |meaning, most, variance| {
                let shared = !matches!(meaning, Meaning::Own { .. });
                let known = meanings.iter().position(|&other| shared && other == meaning);
                shares.push(Share { digit: known.unwrap_or(meanings.len()) as u32, most, variance })?;
                if known.is_none() { meanings.push(meaning) } else { Ok(()) }
            };
            if factor.is_edge {
                share(Meaning::Cut, factor.weight, factor.weight as f32 * factor.weight as f32 / 4.0)?;
            } else if factor.weight > threshold {
                // Half the magnitude of a normal variable has 0.09 of its variance.
                let squares: f32 = factors.inputs(factor).iter().map(|&(_, gain)| gain as f32 * gain as f32).sum();
                share(Meaning::Own { parity: factor.weight % 2 }, factor.weight / 2, 0.09 * squares)?;
            } else {
                pooled[factor.weight as usize % 2] += 1;
                let chances = state_chances(factors, factor);
                for state in (0..factor.weight / 2).rev().filter(|&state| chances[state as usize] > 0.0) {
                    let chance = 2.0 * chances[state as usize];
                    share(Meaning::Pool { gap: factor.value(state) }, 1, chance * (1.0 - chance))?;
                }
            }
            if meanings.len() >= MAX_DIGITS {
                return Ok(None);
            }
            spans.push(first..shares.len())?;
        }
        let mut whole = Radix { digits: meanings.len(), most: [0; _], variance: [0.0; _] };
        whole.add(&shares);
        let fits = whole.radices().try_fold(1u64, |cells, radix| cells.checked_mul(radix)).is_some();
        Ok(fits.then_some(Self { meanings, shares, spans, pooled, whole }))
    }

    /// The radix of no factors.
    pub(super) fn empty(&self) -> Radix {
        Radix { digits: self.meanings.len(), most: [0; _], variance: [0.0; _] }
    }

    /// Widens a radix to hold one more factor.
    #[inline]
    pub(super) fn include(&self, radix: &mut Radix, factor: usize) {
        radix.add(&self.shares[self.spans[factor].clone()]);
    }

    /// What the factor of this index adds to a signature when its [`Factor::value`] is `value`.
    pub(super) fn part(&self, factor: usize, value: u32, strides: &[u64; MAX_DIGITS]) -> u64 {
        let amount = |share: &Share| match self.meanings[share.digit as usize] {
            Meaning::Cut => value,
            Meaning::Pool { gap } => u32::from(gap == value),
            Meaning::Own { .. } => value / 2,
        };
        let shares = self.shares[self.spans[factor].clone()].iter();
        shares.map(|share| u64::from(amount(share)) * strides[share.digit as usize]).sum()
    }

    /// Whether signatures that differ only in the weight cut inside the cover are neighbours in numerical order.
    pub(super) fn has_cut_digit(&self) -> bool {
        self.meanings.first() == Some(&Meaning::Cut)
    }

    /// Among this many signatures, about how many share their gaps.
    pub(super) fn cuts_per_product(&self, signatures: f64) -> f64 {
        if !self.has_cut_digit() {
            return 1.0;
        }
        let mut gaps = self.whole.clone();
        (gaps.most[0], gaps.variance[0]) = (0, 0.0);
        (signatures / gaps.distinct(signatures)).max(1.0)
    }

    /// Reads a signature in the radix `whole`, as [`Factors::evaluate`] reads a subset.
    pub(super) fn decode(&self, mut signature: u64, gaps: &mut [u32]) -> usize {
        let (mut cut, mut least_gaps, mut next) = (0, self.pooled, 0);
        let mut write = |gap: u32, count: u32| {
            gaps[next..][..count as usize].fill(gap);
            next += count as usize;
        };
        for (&meaning, radix) in self.meanings.iter().zip(self.whole.radices()) {
            let digit = (signature % radix) as u32;
            signature /= radix;
            match meaning {
                Meaning::Cut => cut = digit as usize,
                Meaning::Own { parity } => write(2 * digit + parity, 1),
                Meaning::Pool { gap } => {
                    least_gaps[gap as usize % 2] -= digit;
                    write(gap, digit);
                }
            }
        }
        (0..).zip(least_gaps).for_each(|(gap, count)| write(gap, count));
        cut
    }
}

impl Radix {
    #[inline]
    fn add(&mut self, shares: &[Share]) {
        for share in shares {
            self.most[share.digit as usize] += share.most;
            self.variance[share.digit as usize] += share.variance;
        }
    }

    pub(super) fn radices(&self) -> impl Iterator<Item = u64> {
        self.most[..self.digits].iter().map(|&most| u64::from(most) + 1)
    }

    /// How many numbers it can write.
    pub(super) fn cells(&self) -> u64 {
        self.radices().product()
    }

    pub(super) fn strides(&self) -> [u64; MAX_DIGITS] {
        let (mut strides, mut next) = ([0; _], 1);
        for (stride, radix) in strides.iter_mut().zip(self.radices()) {
            (*stride, next) = (next, next * radix);
        }
        strides
    }

    /// The standard deviation of the number.
    pub(super) fn deviation(&self) -> f64 {
        let digits = self.variance.iter().zip(self.radices());
        let add = |(sum, stride): (f64, f64), (&variance, radix): (&f32, u64)| {
            (sum + f64::from(variance) * stride * stride, stride * radix as f64)
        };
        libm::sqrt(digits.fold((0.0, 1.0), add).0)
    }

    /// About how many signatures occur among this many subsets. With normal digits, they fill the ellipsoid on whose
    /// surface one subset is expected for each signature.
    pub(super) fn distinct(&self, subsets: f64) -> f64 {
        let (mut typical, mut dimensions) = (1.0, 1e-9);
        for &variance in &self.variance[..self.digits] {
            typical *= 1.0 + 2.0 * PI * E * f64::from(variance);
            dimensions += f64::from(variance * 4.0).min(1.0);
        }
        let typical = libm::sqrt(typical);
        let reach = 1.0 + 2.0 * libm::log(1.0 + subsets / typical) / dimensions;
        let volume = typical * libm::exp(libm::log(reach) * dimensions / 2.0) / libm::sqrt(1.0 + PI * dimensions);
        (1.0 / (1.0 / subsets + 1.0 / volume)).clamp(1.0, self.cells() as f64)
    }
}

/// The chance of each state of a vertex that is light enough to pool.
fn state_chances(factors: &Factors, factor: &Factor) -> [f32; MAX_POOLED as usize + 1] {
    let (mut chances, mut top) = ([0.0; _], 0);
    chances[0] = 1.0;
    for &(_, gain) in factors.inputs(factor) {
        for state in (0..=top).rev() {
            chances[state] /= 2.0;
            chances[state + gain as usize] += chances[state];
        }
        top += gain as usize;
    }
    chances
}

/// The weight up to which pooling the vertices gives the fewest signatures.
fn pool_threshold(factors: &Factors) -> u32 {
    let mut by_weight = [0u32; MAX_POOLED as usize + 1];
    factors.vertices().filter(|factor| factor.weight <= MAX_POOLED).for_each(|f| by_weight[f.weight as usize] += 1);
    let (mut pools, mut saved, mut best) = ([0u32; MAX_POOLED as usize + 1], 0.0, (0.0, 0));
    for (weight, &count) in (0..).zip(&by_weight).filter(|&(_, &count)| count > 0) {
        (2..=weight).rev().step_by(2).for_each(|gap| pools[gap as usize] += count);
        saved += f64::from(count) * libm::log2(f64::from(weight / 2 + 1));
        let spent = libm::log2(pools.iter().map(|&pool| f64::from(pool + 1)).product());
        if saved - spent > best.0 {
            best = (saved - spent, weight);
        }
    }
    best.1
}
