//! Other values for the costs, on one thread and for a while.

use alloc::collections::{BTreeMap, BTreeSet};
use core::cell::{Cell, RefCell};

/// One value of the table: the name of its row, and its column.
pub(crate) type Key = (&'static str, usize);
/// What values are multiplied by. One that is not listed stays as it is.
pub(crate) type Factors = BTreeMap<Key, f64>;

std::thread_local! {
    static ARE_SET: Cell<bool> = const { Cell::new(false) };
    static FACTORS: RefCell<Factors> = const { RefCell::new(Factors::new()) };
    static READ: RefCell<BTreeSet<Key>> = const { RefCell::new(BTreeSet::new()) };
}

/// Runs `work` under these factors, and tells which values it read.
pub(crate) fn with<R>(factors: &Factors, work: impl FnOnce() -> R) -> (R, BTreeSet<Key>) {
    FACTORS.set(factors.clone());
    ARE_SET.set(true);
    let result = work();
    ARE_SET.set(false);
    (result, READ.take())
}

#[inline]
pub(super) fn are_set() -> bool {
    ARE_SET.get()
}

#[cold]
#[inline(never)]
pub(super) fn read(key: Key, value: f64) -> f64 {
    READ.with_borrow_mut(|read| read.insert(key));
    value * FACTORS.with_borrow(|factors| factors.get(&key).copied().unwrap_or(1.0))
}
