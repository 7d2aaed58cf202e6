//! Running a plan: pieces are handed to workers, and their values added up. Threads, progress, cancelling,
//! checkpoints and shards all go through here.

mod engine;
mod host;
mod subtotal;

pub(crate) use engine::{Saver, run};
pub use host::{Host, Progress, Serial, Store};
pub(crate) use subtotal::{Shard, Subtotal};
