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
