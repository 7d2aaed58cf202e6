//! Lists the states without their values, to find graphs on which far fewer occur than the invariant allows.

use super::job::{Arithmetic, Draft, Split};
use super::list::List;
use super::network::{Network, Route};
use super::phases::{list_bytes, list_nanos};
use super::program::Programs;
use super::schedule::Schedule;
use super::sweep::break_even;
use super::value_cost::ValueCost;
use crate::context::{Context, Sharing};
use crate::costs::frontier as costs;
use crate::memory::Table;
use crate::{ErrorKind, Result};

/// The nanoseconds that a trial may take, if it is worth making for a job that would otherwise take `nanos`.
pub(super) fn allowance(net: &Network, nanos: f64) -> Option<f64> {
    Some((0.01 * nanos).min(2e8))
        .filter(|&allowance| allowance > 1e5 + 5.0 * costs::MOVE.get() * net.edges().len() as f64)
}

/// The job of one piece on a list, unless the trial runs out of nanoseconds or memory, or an array would do as well.
pub(super) fn run(
    course: (&Network, &Route),
    arithmetic: Arithmetic,
    exact: ValueCost,
    allowance: f64,
    cx: &mut Context,
) -> Result<Option<Draft>> {
    let split = Split { arithmetic, slices: Table::new(&cx.budget) };
    let mut draft =
        Draft { split, nanos: costs::TRIED_PIECE.get(), sharing: Sharing::default(), bytes: 0.0, states: 1.0 };
    match measure(course, &arithmetic.value_cost(exact), allowance, &mut draft, cx) {
        Err(error) if error.kind() == ErrorKind::Budget => Ok(None),
        finished => Ok(finished?.then_some(draft)),
    }
}

fn measure(
    (net, route): (&Network, &Route),
    value_cost: &ValueCost,
    mut allowance: f64,
    draft: &mut Draft,
    cx: &mut Context,
) -> Result<bool> {
    let mut schedule = Schedule::new(&cx.budget);
    if !schedule.build(net, route, &[], cx)? {
        return Ok(true);
    }
    let (mut list, mut programs) = (List::new(&cx.budget), Programs::new(&cx.budget));
    list.start(schedule.slots, cx)?;
    for (time, next) in schedule.moves.iter().enumerate() {
        programs.clear()?;
        programs.begin(0);
        list.apply(next, &mut programs, cx)?;
        let (states, digits) = (list.len() as f64, value_cost.digits(time as f64 / schedule.moves.len() as f64));
        let nanos = list_nanos(states, schedule.slots);
        allowance -= nanos;
        if allowance < 0.0 || (states > 4096.0 && states * break_even(1) > schedule.fronts[time + 1].size as f64) {
            return Ok(false);
        }
        draft.nanos += nanos + programs.drafted() as f64 * value_cost.operation * digits;
        draft.bytes = draft.bytes.max(states * list_bytes(value_cost, digits, schedule.slots));
        draft.states = draft.states.max(states);
    }
    Ok(true)
}
