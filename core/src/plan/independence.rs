//! What sets the plan of a check apart from the first computation, and what that may cost.

use alloc::vec::Vec;

use super::candidates::Candidate;
use super::choose::{Delivery, Winner, choose};
use super::{Constraints, MethodSet};
use crate::context::Context;
use crate::method::Step;
use crate::{ErrorKind, Result};

/// A check may take so many times its least cost for the sake of sharing less. That cost has paid for other multipliers
/// already.
const AFFORDABLE_FACTOR: f64 = 2.0;
/// And so much memory, unless its quickest way takes more.
const AFFORDABLE_BYTES: usize = 256 << 20;
/// A tenth of a second more, for all its parts together.
pub(super) const SPARE_NANOS: f64 = 1e8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Independence {
    /// Taken only where no other is affordable.
    pub avoided: MethodSet,
    /// Whether to reduce the graph, or give it to the methods as it is.
    pub reduces: bool,
}

/// The most nanoseconds of a more independent way to do what takes `nanos` at least.
pub(crate) fn affordable(nanos: f64) -> f64 {
    AFFORDABLE_FACTOR * nanos + SPARE_NANOS
}

/// A plan that can be done without: `None` if it is refused.
pub(crate) fn if_feasible<T>(plan: Result<T>) -> Result<Option<T>> {
    match plan {
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Budget | ErrorKind::Unsupported) => Ok(None),
        plan => plan.map(Some),
    }
}

/// The quickest candidate that is not avoided if it is affordable, and else the quickest of all. It uses up `spare`.
pub(super) fn choose_apart(
    mut candidates: Vec<Candidate>,
    then: Option<&Step>,
    (avoided, spare): (MethodSet, &mut f64),
    constraints: &Constraints,
    cx: &mut Context,
) -> Result<Winner> {
    let quickest = choose(candidates.clone(), then, constraints, cx)?;
    let least = match &quickest.delivery {
        Delivery::Planned(part) if avoided.contains(part.method) => part.job.estimate(),
        _ => return Ok(quickest),
    };
    let (fair, bytes) = (AFFORDABLE_FACTOR * least.nanos, least.bytes.saturating_mul(constraints.workers));
    let memory = Some(constraints.memory.unwrap_or_else(|| cx.budget.available()).min(AFFORDABLE_BYTES.max(bytes)));
    candidates.retain(|candidate| !avoided.contains(candidate.method));
    let frugal = Constraints { limit: constraints.limit.min(fair + *spare), memory, ..*constraints };
    let Some(other) = if_feasible(choose(candidates, then, &frugal, cx))? else { return Ok(quickest) };
    if let Delivery::Planned(part) = &other.delivery {
        let nanos = part.job.estimate().nanos;
        if nanos > frugal.limit {
            return Ok(quickest);
        }
        *spare -= (nanos - fair).max(0.0);
    }
    Ok(other)
}
