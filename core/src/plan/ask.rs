//! What one method is asked for: how much memory a worker gets, and how many pieces there are.

use alloc::boxed::Box;

use super::Setting;
use super::choose::HOPELESS;
use super::routes::Route;
use crate::context::Context;
use crate::method::{Demand, Job, Offer};
use crate::{ErrorKind, Result};

/// With a share of at least this much, a method that is too slow is not taken to be short of memory.
const AMPLE_BYTES: usize = 1 << 30;
/// Below this cost to beat, asking again would cost more than it could gain.
const LONG_STEPS: f64 = 1e9;

/// The method's best offer. All workers share the memory at first. If the method is cramped by that, fewer workers
/// with more memory each may end sooner, so those are tried too.
pub(super) fn ask(route: &Route, rival: f64, pieces: u64, setting: &Setting, cx: &mut Context) -> Result<Offer> {
    let memory = setting.memory.unwrap_or_else(|| cx.budget.available());
    let wall_steps = |job: &dyn Job| {
        let workers = (memory / job.estimate().bytes.max(1)).clamp(1, setting.workers);
        job.estimate().steps / job.pieces().min(workers as u64) as f64
    };
    let (mut sharers, mut best) = (setting.workers, Offer::TooLarge(0.0));
    loop {
        let share = memory / sharers;
        let demand = Demand {
            memory: share,
            pieces,
            level: setting.level,
            rival,
            planners: setting.planners,
            barred: Default::default(),
        };
        let offer = match route.method.plan(&route.problem, &demand, cx) {
            // One method's plan may not fit where another's does. A plan for any machine must not depend on that.
            Err(error) if error.kind() == ErrorKind::Budget && !setting.is_for_any_machine() => {
                Offer::TooLarge(memory as f64 + 1.0)
            }
            offer => offer?,
        };
        let cramped = match &offer {
            Offer::TooLarge(_) => true,
            Offer::Job(job) => route.method.searches() && job.estimate().bytes > share / 2,
            Offer::TooSlow(_) => route.method.searches() && share < AMPLE_BYTES && rival >= LONG_STEPS,
            Offer::Known(_) | Offer::Declined(_) => false,
        };
        best = match (best, offer) {
            (Offer::Job(old), Offer::Job(new)) if wall_steps(&*new) < wall_steps(&*old) => Offer::Job(new),
            (Offer::Job(old), _) => Offer::Job(old),
            (_, offer) => offer,
        };
        if !cramped || sharers == 1 {
            return Ok(best);
        }
        sharers = (sharers / 4).max(1);
    }
}

/// The job in shorter pieces, if its own are too long for a checkpoint and that costs little.
pub(super) fn refined(route: &Route, job: Box<dyn Job>, setting: &Setting, cx: &mut Context) -> Result<Box<dyn Job>> {
    let steps = job.estimate().steps;
    let excess = steps / job.pieces() as f64 / setting.longest_piece;
    if excess <= 1.0 {
        return Ok(job);
    }
    // Where a piece is twenty times too long, the risk of losing it is worth a good deal of time.
    let affordable = steps * if excess > 20.0 { 1.5 } else { 1.02 };
    Ok(match ask(route, HOPELESS, (2.0 * steps / setting.longest_piece) as u64, setting, cx)? {
        Offer::Job(finer) if finer.estimate().steps <= affordable && finer.pieces() > job.pieces() => finer,
        _ => job,
    })
}
