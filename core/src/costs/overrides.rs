//! Other values for the costs, on one thread and for a while.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

/// One value of the table: the name of its row, and its column.
pub(crate) type Key = (&'static str, usize);
/// What values are multiplied by. One that is not listed stays as it is.
pub(crate) type Factors = BTreeMap<Key, f64>;

std::thread_local! {
    static ARE_SET: Cell<bool> = const { Cell::new(false) };
    static FACTORS: RefCell<Factors> = const { RefCell::new(Factors::new()) };
    /// The values that were read, with their factors.
    static READ: RefCell<Vec<(Key, f64)>> = const { RefCell::new(Vec::new()) };
}

/// Runs `work` under these factors, and tells which values it read.
pub(crate) fn with<R>(factors: &Factors, work: impl FnOnce() -> R) -> (R, BTreeSet<Key>) {
    FACTORS.set(factors.clone());
    ARE_SET.set(true);
    let result = work();
    ARE_SET.set(false);
    (result, READ.take().into_iter().map(|(key, _)| key).collect())
}

#[inline]
pub(super) fn are_set() -> bool {
    ARE_SET.get()
}

#[cold]
#[inline(never)]
pub(super) fn read(key: Key, value: f64) -> f64 {
    READ.with_borrow_mut(|read| {
        // An estimate reads a few values very often, and comparing their names would take most of its time.
        if let Some((_, factor)) =
            read.iter().find(|((name, column), _)| core::ptr::eq(*name, key.0) && *column == key.1)
        {
            return value * factor;
        }
        let factor = FACTORS.with_borrow(|factors| factors.get(&key).copied().unwrap_or(1.0));
        read.push((key, factor));
        value * factor
    })
}
