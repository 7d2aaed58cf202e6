//! A worker keeps its tables from piece to piece, and gives them up where something else needs the memory.

use crate::context::Context;
use crate::memory::Budget;
use crate::{ErrorKind, Result};

/// Tries again after `release`, if the budget is short. Any other error stands: a cancellation may come only once.
pub(super) fn with_room<T>(
    release: impl FnOnce(&Budget),
    cx: &mut Context,
    work: impl Fn(&mut Context) -> Result<T>,
) -> Result<T> {
    match work(cx) {
        Err(error) if error.kind() == ErrorKind::Budget => {
            release(&cx.budget);
            work(cx)
        }
        outcome => outcome,
    }
}
