//! What users store: shards and checkpoints. `docs/long-runs.md` specifies both, and every release must read every
//! earlier version.

mod checkpoint;
mod conclusion;
mod fingerprint;
mod shard;
mod text;

pub(crate) use checkpoint::{Checkpointer, restore};
pub(crate) use fingerprint::{Fingerprint, Identity};
pub(crate) use shard::{merge, write_shard};

use crate::method::Step;
use crate::plan::Plan;

/// The earliest version that has all that the records of this plan use.
fn version(plan: &Plan) -> u32 {
    let has_long_weight = |step: &Step| matches!(step, Step::Complete { weight, .. } if i64::try_from(weight).is_err());
    let is_wide = plan.parts.iter().any(|part| part.problem.is_wide() || part.finish.iter().any(has_long_weight));
    // Only levels come from cuts with negative weights.
    if is_wide || plan.conclusion.scale.is_some() || plan.conclusion.denominator.is_some() { 2 } else { 1 }
}
