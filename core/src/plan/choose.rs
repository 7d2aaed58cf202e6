//! The choice among the candidates of one part.
//!
//! A method may spend on planning in proportion to the cost it has to beat. So that nothing plans for an hour's job
//! when another method needs a millisecond, all are first asked to beat a small target, which then grows geometrically.
//! In each round the likeliest goes first, and sets the cost to beat. A long job is searched for only once, in the last.

use alloc::boxed::Box;
use alloc::vec::Vec;

use num_bigint::BigInt;

use super::ask::{UNKNOWN_BYTES, ask, refined};
use super::candidates::Candidate;
use super::{Constraints, Method, Part, PartPlan, Purpose, too_long};
use crate::context::Context;
use crate::method::{Job, Offer, Step};
use crate::sort::heapsort;
use crate::{Error, Remedy, Result};

/// How much the target grows from round to round. The rounds before the last waste its reciprocal.
const GROWTH: f64 = 16.0;
/// A target above this makes the round the last. Until then a method plans for a tenth of a second at most.
const LAST_TARGET: f64 = 4e9;
/// The first target, for each vertex and edge: a few times what it takes a method to look at the graph.
const FIRST_NANOS: f64 = 2000.0;
/// Whatever the graph, setting a method up costs as much as looking at so many vertices and edges.
const SET_UP_ITEMS: usize = 50;
/// The least that it takes to ask a method: a refusal at first sight.
const ASKING_NANOS: u64 = 200;
/// A longer search lowers the exponent of a cost by less than this factor, as a rule.
const SEARCH_GAIN: f64 = 1.5;
/// For the exceptions, a method that seems too far off still gets a turn every so many rounds.
const DOUBTFUL_ROUNDS: u32 = 4;

/// The winning candidate.
pub(super) struct Winner {
    pub delivery: Delivery,
    /// The vertices that its contraction took away.
    pub contracted: usize,
}

pub(super) enum Delivery {
    /// Values that took no work, and what turns them into the part's result.
    Done(Vec<BigInt>, Vec<Step>),
    Planned(Part),
    /// Only in a plan that is to be explained.
    Hopeless(PartPlan),
}

/// The quickest candidate, with `then` applied to its result.
pub(super) fn choose(
    candidates: Vec<Candidate>,
    then: Option<&Step>,
    constraints: &Constraints,
    cx: &mut Context,
) -> Result<Winner> {
    cx.search_afresh();
    let mut target = first_target(&candidates);
    let mut race = Race::new(candidates, then, constraints);
    for round in 0.. {
        let is_last = target >= LAST_TARGET.min(constraints.planning_limit());
        race.line_up();
        if let Some(done) = race.run(round, if is_last { f64::INFINITY } else { target }, cx)? {
            return Ok(done);
        } else if is_last || race.is_over(target) {
            break;
        }
        target *= GROWTH;
    }
    race.winner(cx)
}

pub(super) fn declined(method: Method, reason: &str) -> Error {
    error!(Unsupported, "{} cannot run: {reason}"; Remedy::Method(method).cited())
}

fn first_target(candidates: &[Candidate]) -> f64 {
    if candidates.len() == 1 {
        return f64::INFINITY;
    }
    let graphs = candidates.iter().map(|candidate| &candidate.problem.graph);
    let items = graphs.map(|graph| graph.vertex_count() + graph.edges().len()).max();
    FIRST_NANOS * (items.unwrap_or(0) + SET_UP_ITEMS) as f64
}

struct Race<'a> {
    entrants: Vec<Entrant>,
    /// The order in which they are asked.
    turns: Vec<usize>,
    /// The quickest job so far.
    leader: Option<Leader>,
    then: Option<&'a Step>,
    constraints: &'a Constraints,
}

struct Leader {
    entrant: usize,
    job: Box<dyn Job>,
    /// With the finishing steps that the job does not know of.
    nanos: f64,
}

struct Entrant {
    candidate: Candidate,
    standing: Standing,
}

/// What a method last said.
#[derive(Clone, Copy)]
enum Standing {
    /// It needs about so many nanoseconds, and may be asked again.
    Waiting(f64),
    /// It has offered the best job that it has.
    Finished,
    /// It needs about so many bytes.
    TooLarge(f64),
    Declined(&'static str),
}

impl<'a> Race<'a> {
    fn new(candidates: Vec<Candidate>, then: Option<&'a Step>, constraints: &'a Constraints) -> Self {
        let entrants = candidates.into_iter().map(|candidate| Entrant { candidate, standing: Standing::Waiting(0.0) });
        Self { turns: (0..entrants.len()).collect(), entrants: entrants.collect(), leader: None, then, constraints }
    }

    /// Puts first those that have promised most.
    fn line_up(&mut self) {
        heapsort(&mut self.turns, |&index| (self.entrants[index].standing.nanos().map(f64::to_bits), index));
    }

    /// Asks each entrant that has a chance to beat the target and the leader. One that knows the result wins at once.
    fn run(&mut self, round: u32, target: f64, cx: &mut Context) -> Result<Option<Winner>> {
        for turn in 0..self.turns.len() {
            let index = self.turns[turn];
            let rival = target.min(self.lead()).min(self.constraints.longest_job());
            if !self.entrants[index].has_turn(round, rival) {
                continue;
            }
            let offer = self.entrants[index].offer(rival, self.constraints, cx)?;
            let candidate = &self.entrants[index].candidate;
            self.entrants[index].standing = match offer {
                Offer::Known(values) => {
                    let delivery = Delivery::Done(values, candidate.finish_after(Vec::new(), self.then));
                    return Ok(Some(Winner { delivery, contracted: candidate.contracted }));
                }
                Offer::Job(job) => self.enter(index, job, rival),
                Offer::TooSlow(nanos) => Standing::Waiting(nanos),
                Offer::TooLarge(bytes) => Standing::TooLarge(bytes),
                Offer::Declined(reason) => Standing::Declined(reason),
            };
            cx.found(self.lead());
        }
        Ok(None)
    }

    /// Takes a job as the leader if it is the quickest.
    fn enter(&mut self, entrant: usize, job: Box<dyn Job>, rival: f64) -> Standing {
        let candidate = &self.entrants[entrant].candidate;
        let finishing: f64 = candidate.finish_after(Vec::new(), self.then).iter().map(Step::nanos).sum();
        let nanos = job.estimate().nanos + finishing;
        if nanos < self.lead() {
            self.leader = Some(Leader { entrant, job, nanos });
        }
        if candidate.method.searches() && nanos > rival { Standing::Waiting(nanos) } else { Standing::Finished }
    }

    /// The nanoseconds of the leader.
    fn lead(&self) -> f64 {
        self.leader.as_ref().map_or(f64::INFINITY, |leader| leader.nanos)
    }

    /// Whether the leader has met the target, which all were asked to beat, or nobody is left to ask.
    fn is_over(&self, target: f64) -> bool {
        self.leader.as_ref().is_some_and(|leader| leader.nanos <= target) || self.least(Standing::nanos).is_none()
    }

    fn least(&self, figure: fn(Standing) -> Option<f64>) -> Option<f64> {
        self.entrants.iter().filter_map(|entrant| figure(entrant.standing)).reduce(f64::min)
    }

    /// The quickest of those that are too slow.
    fn nearest(&self) -> Option<(&Candidate, f64)> {
        let waiting = self.entrants.iter().filter_map(|entrant| Some((&entrant.candidate, entrant.standing.nanos()?)));
        waiting.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn winner(mut self, cx: &mut Context) -> Result<Winner> {
        let is_cramped = self.lead() > self.constraints.limit && self.least(Standing::bytes).is_some();
        let leader = self.leader.take_if(|_| !is_cramped || self.constraints.purpose == Purpose::Explain);
        let Some(Leader { entrant, job, .. }) = leader else {
            let explains = self.constraints.purpose == Purpose::Explain && self.least(Standing::bytes).is_none();
            let Some((Candidate { method, problem, contracted, .. }, nanos)) = self.nearest().filter(|_| explains)
            else {
                return Err(self.refusal(cx));
            };
            let delivery = Delivery::Hopeless(PartPlan::hopeless(*method, &problem.graph, nanos));
            return Ok(Winner { delivery, contracted: *contracted });
        };
        let candidate = self.entrants.swap_remove(entrant).candidate;
        let job = refined(&candidate, job, self.constraints, cx)?;
        let finish = candidate.finish_after(job.finish(), self.then);
        let Candidate { method, problem, contracted, .. } = candidate;
        Ok(Winner { delivery: Delivery::Planned(Part { method, problem, job, finish }), contracted })
    }

    /// A method that would be quick enough with more memory is the best thing to name, and then one that is too slow.
    fn refusal(&self, cx: &Context) -> Error {
        if let Some(bytes) = self.least(Standing::bytes) {
            cx.budget.exceeded(if bytes < UNKNOWN_BYTES { bytes } else { 0.0 })
        } else if let Some((candidate, nanos)) = self.nearest() {
            too_long(nanos, self.constraints.limit, Some(candidate.method), &cx.budget)
        } else {
            let reason = self.entrants.iter().rev().find_map(|entrant| entrant.standing.reason());
            declined(self.constraints.method, reason.unwrap_or_default())
        }
    }
}

impl Standing {
    fn nanos(self) -> Option<f64> {
        if let Self::Waiting(nanos) = self { Some(nanos) } else { None }
    }

    fn bytes(self) -> Option<f64> {
        if let Self::TooLarge(bytes) = self { Some(bytes) } else { None }
    }

    fn reason(self) -> Option<&'static str> {
        if let Self::Declined(reason) = self { Some(reason) } else { None }
    }
}

impl Entrant {
    fn has_turn(&self, round: u32, rival: f64) -> bool {
        self.standing.nanos().is_some_and(|nanos| match self.candidate.method.searches() {
            true => round.is_multiple_of(DOUBTFUL_ROUNDS) || libm::log(nanos) <= SEARCH_GAIN * libm::log(rival),
            false => nanos <= rival,
        })
    }

    /// The candidate's offer or, if it is declined, that of its fallback, which takes its place.
    fn offer(&mut self, rival: f64, constraints: &Constraints, cx: &mut Context) -> Result<Offer> {
        loop {
            cx.tick(ASKING_NANOS)?;
            let offer = ask(&self.candidate, rival, None, constraints, cx)?;
            match self.candidate.fallback.take_if(|_| matches!(offer, Offer::Declined(_))) {
                Some(fallback) => self.candidate = *fallback,
                None => return Ok(offer),
            }
        }
    }
}
