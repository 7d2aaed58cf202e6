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

use crate::plan::Plan;

/// The earliest version that has all that the records of this plan use.
fn version(plan: &Plan) -> u32 {
    // Only levels come from cuts with negative weights.
    if plan.conclusion.scale.is_some() { 2 } else { 1 }
}
