//! Checking an answer by a second computation that has as little as possible in common with the first: another
//! labelling, a fresh prime, other multipliers, and where it is affordable another method and no reductions.
//! `docs/verify.md` says what a pass proves.

mod levels;
mod product;
mod provenance;
mod relabel;

pub(crate) use provenance::Provenance;

use alloc::vec;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash, Hasher};
use core::ops::Range;

use fastrand::Rng;
use num_bigint::BigInt;
use num_traits::{One, Zero};

use self::levels::on_scale;
use self::product::{Points, ResidueProduct};
use self::relabel::Relabelled;
use crate::arith::primes::is_prime;
use crate::arith::{Modulus, Multipliers};
use crate::context::Context;
use crate::plan::{
    self, Constraints, Decomposition, Independence, MethodSet, Part, Purpose, RunningProduct, affordable, if_feasible,
};
use crate::record::Fingerprint;
use crate::{Answer, Method, Question, Result};

/// Below 2^50, where a dense permanent has quick residues, and below the few primes that a plan takes from the top.
/// There are about 8e12 primes in it.
const PRIMES: Range<u64> = (1 << 50) - (1 << 48)..(1 << 50) - (1 << 32);

/// The random choices of a check, and the question under its new labels.
pub(crate) struct Checker<'a> {
    relabelled: Relabelled<'a>,
    points: Points,
    /// The modulus of the answer.
    modulus: Option<u64>,
}

/// One planned recomputation.
pub(crate) struct Recount {
    decomposition: Decomposition,
    /// The factors that took no work.
    known: ResidueProduct,
}

impl<'a> Checker<'a> {
    /// The choices depend on `answer`, so that even with a fixed seed no wrong answer is suited to them.
    pub(crate) fn new(
        question: Question<'a>,
        answer: &Answer,
        modulus: Option<u64>,
        seed: u64,
        cx: &mut Context,
    ) -> Result<Self> {
        let mut hasher = foldhash::quality::FixedState::default().build_hasher();
        (seed, Fingerprint::of_input(question, Method::Auto, modulus)).hash(&mut hasher);
        match answer {
            Answer::Number(number) => number.hash(&mut hasher),
            Answer::Fraction(fraction) => fraction.hash(&mut hasher),
            Answer::Distribution(counts) => counts.hash(&mut hasher),
            Answer::Levels(levels) => levels.hash(&mut hasher),
        }
        let rng = &mut Rng::with_seed(hasher.finish());
        let has_inverses =
            |prime: u64| question.coded().1.values().iter().all(|v| !(v.denominator() % prime).is_zero());
        let prime = core::iter::repeat_with(|| rng.u64(PRIMES) | 1).find(|&odd| is_prime(odd) && has_inverses(odd));
        let points = Points::draw(prime.expect("the draws never end"), rng);
        let relabelled = Relabelled::new(question, modulus.map_or(points.modulus, Modulus::new), rng, cx)?;
        Ok(Self { relabelled, points, modulus })
    }

    /// What the answer is compared modulo.
    pub(crate) fn modulus(&self) -> u64 {
        self.modulus.unwrap_or(self.points.modulus.get())
    }

    /// A recount that keeps clear of the first of `multipliers`, and if that is no loss of all the others too.
    pub(crate) fn plan(
        &self,
        provenance: &Provenance,
        multipliers: &[Multipliers],
        machine: &Constraints,
        cx: &mut Context,
    ) -> Result<Recount> {
        let barring = |barred| Constraints { barred, ..*machine };
        let recount = self.plan_apart(provenance, &barring(multipliers.first().copied().unwrap_or_default()), cx)?;
        let all = multipliers.iter().fold(Multipliers::NONE, |all, &set| all | set);
        if !recount.multipliers().meets(all) {
            return Ok(recount);
        }
        // The other way is to count twice.
        let once = Constraints { limit: machine.limit.min(affordable(recount.nanos())), ..barring(all) };
        let other = if_feasible(self.plan_apart(provenance, &once, cx))?;
        Ok(other.filter(|other| other.nanos() <= once.limit).unwrap_or(recount))
    }

    /// The recount that shares the least with the first computation, of those that are affordable.
    fn plan_apart(&self, provenance: &Provenance, constraints: &Constraints, cx: &mut Context) -> Result<Recount> {
        let avoided = provenance.methods.with_kin();
        let reduced = self.decompose(Independence { avoided, reduces: true }, constraints, cx)?;
        if reduced.nanos() > constraints.limit {
            // Other methods may be what put it over the limit.
            drop(reduced);
            return self.decompose(Independence { avoided: MethodSet::default(), reduces: true }, constraints, cx);
        }
        if !provenance.is_reduced || reduced.decomposition.is_whole() {
            return Ok(reduced);
        }
        let frugal = Constraints { limit: constraints.limit.min(affordable(reduced.nanos())), ..*constraints };
        let whole = if_feasible(self.decompose(Independence { avoided, reduces: false }, &frugal, cx))?;
        let repeats = |recount: &Recount| recount.methods().meets(avoided);
        Ok(whole
            .filter(|whole| whole.nanos() <= frugal.limit && repeats(whole) <= repeats(&reduced))
            .unwrap_or(reduced))
    }

    fn decompose(&self, independence: Independence, constraints: &Constraints, cx: &mut Context) -> Result<Recount> {
        let question = self.relabelled.question();
        let mut known = ResidueProduct::one(self.points, self.modulus, question.is_distribution(), &cx.budget)?;
        let (modulus, check) = (known.modulus_of_parts(), Some(independence));
        let constraints =
            Constraints { method: Method::Auto, modulus, check, purpose: Purpose::Compare, ..*constraints };
        Ok(Recount { decomposition: plan::decompose(question, &constraints, &mut known, cx)?, known })
    }

    /// Whether `answer` is what a recount gives, from the sum of each of its parts.
    pub(crate) fn agrees(
        &self,
        answer: &Answer,
        Recount { decomposition, known: mut product }: Recount,
        sums: impl Iterator<Item = Vec<BigInt>>,
        cx: &mut Context,
    ) -> Result<bool> {
        let mut charge = cx.budget.charge(0)?;
        let Some(answer) = &on_scale(answer, &decomposition, &mut charge)? else { return Ok(false) };
        if matches!(**answer, Answer::Distribution(_)) != self.relabelled.question().is_distribution() {
            return Ok(false);
        }
        for (part, sum) in decomposition.parts.into_iter().zip(sums) {
            product.times(sum, &part.finish, cx)?;
        }
        product.times(vec![BigInt::one()], decomposition.scaling.as_slice(), cx)?;
        match answer.without_fraction(self.modulus()) {
            // Under the caller's modulus, an answer is a residue already.
            Some(residue) if self.modulus.is_none() || residue == *answer => product.is(&residue, self.modulus, cx),
            _ => Ok(false),
        }
    }
}

impl Recount {
    pub(crate) fn parts(&self) -> &[Part] {
        &self.decomposition.parts
    }

    pub(crate) fn nanos(&self) -> f64 {
        plan::nanos(self.parts())
    }

    pub(crate) fn methods(&self) -> MethodSet {
        MethodSet::of(self.parts().iter().map(|part| part.method))
    }

    pub(crate) fn multipliers(&self) -> Multipliers {
        self.parts().iter().fold(Multipliers::NONE, |all, part| all | part.job.multipliers())
    }
}
