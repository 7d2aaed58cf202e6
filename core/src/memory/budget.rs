//! Accounting: how many bytes are in use, the most there have been, and how many are allowed.

use core::fmt;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use spin::mutex::SpinMutex;
use triomphe::Arc;

use super::{Heap, REFUSED};
use crate::lanes::Environment;
use crate::{Error, Remedy, Result};

/// A handle on one account. Clones share it, across threads too.
#[derive(Clone)]
pub(crate) struct Budget(Arc<Account>);

struct Account {
    limit: usize,
    used: AtomicUsize,
    peak: AtomicUsize,
    parent: Option<Budget>,
    heap: Heap,
    /// Kept only in the account without a parent.
    shortfall: SpinMutex<Option<Shortfall>>,
}

/// A request that was refused, in bytes.
pub(crate) struct Shortfall {
    pub used: f64,
    pub wanted: f64,
}

/// Offers so many bytes or up to an eighth more, as a round number of KiB or larger units.
fn offer(bytes: f64) -> Remedy {
    let bytes = (bytes as usize).max(1);
    let unit = 1 << bytes.ilog2().saturating_sub(3).max(10);
    Remedy::Memory(bytes.checked_next_multiple_of(unit).unwrap_or(usize::MAX))
}

impl Account {
    fn new(limit: usize, parent: Option<Budget>, heap: Heap) -> Self {
        let (used, peak) = (AtomicUsize::new(0), AtomicUsize::new(0));
        Self { limit, used, peak, parent, heap, shortfall: SpinMutex::new(None) }
    }
}

impl Budget {
    pub(crate) fn new(limit: usize, heap: Heap) -> Self {
        Self::open(limit, None, heap)
    }

    /// Like [`Self::new`], which aborts if the allocator refuses.
    pub(crate) fn try_new(limit: usize, heap: Heap) -> Result<Self> {
        Arc::try_new(Account::new(limit, None, heap)).map(Self).map_err(|_| REFUSED)
    }

    pub(crate) fn unlimited() -> Self {
        Self::new(usize::MAX, Heap::default())
    }

    /// An account of at most `limit` bytes whose use also counts against this one: one worker's share.
    pub(crate) fn share(&self, limit: usize) -> Self {
        Self::open(limit, Some(self.clone()), self.0.heap.clone())
    }

    fn open(limit: usize, parent: Option<Budget>, heap: Heap) -> Self {
        Self(Arc::new(Account::new(limit, parent, heap)))
    }

    /// The bytes that can still be charged.
    pub(crate) fn available(&self) -> usize {
        let own = self.0.limit - self.0.used.load(Relaxed);
        self.0.parent.as_ref().map_or(own, |parent| own.min(parent.available()))
    }

    pub(crate) fn peak(&self) -> usize {
        self.0.peak.load(Relaxed)
    }

    #[inline]
    pub(crate) fn reset_peak(&self) {
        self.0.peak.store(self.0.used.load(Relaxed), Relaxed);
    }

    /// Accounts for memory that is allocated elsewhere (big integers, graphs) until the charge is dropped.
    pub(crate) fn charge(&self, bytes: usize) -> Result<Charge> {
        self.take(bytes)?;
        Ok(Charge { budget: self.clone(), bytes })
    }

    /// Accounts for `count` big integers of at most `bits` bits each.
    pub(crate) fn charge_integers(&self, count: usize, bits: u64) -> Result<Charge> {
        // The handle, the allocator's header, and the limbs.
        let each = usize::try_from(48 + bits.div_ceil(64) * 8).unwrap_or(usize::MAX);
        self.charge(count.saturating_mul(each))
    }

    /// The error for a job that needs `bytes` more than is in use, and nobody knows how much after that.
    #[cold]
    pub(crate) fn exceeded(&self, bytes: f64) -> Error {
        if let Some(parent) = &self.0.parent {
            return parent.exceeded(bytes);
        }
        let used = self.0.used.load(Relaxed) as f64;
        *self.0.shortfall.lock() = Some(Shortfall { used, wanted: bytes });
        self.refusal(used + bytes)
    }

    /// The last request that was refused, if it has not been taken yet.
    pub(crate) fn take_shortfall(&self) -> Option<Shortfall> {
        self.0.shortfall.lock().take()
    }

    /// Notes that a request of `bytes` would have followed the one that was refused.
    pub(crate) fn foresee(&self, bytes: usize) {
        if let Some(shortfall) = &mut *self.0.shortfall.lock() {
            shortfall.wanted = shortfall.wanted.max(bytes as f64);
        }
    }

    /// The error for a job that may need more than `bytes`. It offers twice the limit or more, so that a caller who
    /// follows it again and again soon arrives.
    #[cold]
    pub(crate) fn refusal(&self, bytes: f64) -> Error {
        // Readers come here outside any call.
        Environment::briefly(|| {
            let (limit, remedy) = (Size(self.0.limit as f64), offer(bytes.max(2.0 * self.0.limit as f64)));
            error!(Budget, "over the memory limit of {limit}; try at least {}"; remedy)
        })
    }

    /// The error for a job that `bytes` suffice for. If the limit is that high already, they do not.
    #[cold]
    pub(crate) fn refusal_until(&self, bytes: f64) -> Error {
        if bytes <= self.0.limit as f64 {
            return self.refusal(bytes);
        }
        error!(Budget, "over the memory limit of {}; {} is enough", Size(self.0.limit as f64); offer(bytes))
    }

    pub(super) fn heap(&self) -> &Heap {
        &self.0.heap
    }

    fn take(&self, bytes: usize) -> Result<()> {
        let account = &*self.0;
        let mut used = account.used.load(Relaxed);
        loop {
            if bytes > account.limit - used {
                return Err(Environment::briefly(|| self.exceeded(bytes as f64)));
            }
            match account.used.compare_exchange_weak(used, used + bytes, Relaxed, Relaxed) {
                Ok(_) => break,
                Err(now) => used = now,
            }
        }
        if let Some(Err(error)) = account.parent.as_ref().map(|parent| parent.take(bytes)) {
            account.used.fetch_sub(bytes, Relaxed);
            return Err(error);
        }
        if used + bytes > account.peak.load(Relaxed) {
            account.peak.fetch_max(used + bytes, Relaxed);
        }
        Ok(())
    }

    fn give_back(&self, bytes: usize) {
        self.0.used.fetch_sub(bytes, Relaxed);
        if let Some(parent) = &self.0.parent {
            parent.give_back(bytes);
        }
    }
}

/// Bytes held against a budget, and given back on drop.
pub(crate) struct Charge {
    budget: Budget,
    bytes: usize,
}

impl Charge {
    pub(crate) fn resize(&mut self, bytes: usize) -> Result<()> {
        match bytes.checked_sub(self.bytes) {
            Some(more) => self.budget.take(more)?,
            None => self.budget.give_back(self.bytes - bytes),
        }
        self.bytes = bytes;
        Ok(())
    }

    pub(super) fn empty(budget: &Budget) -> Self {
        Self { budget: budget.clone(), bytes: 0 }
    }

    #[inline]
    pub(super) fn budget(&self) -> &Budget {
        &self.budget
    }
}

impl Drop for Charge {
    #[inline(never)]
    fn drop(&mut self) {
        self.budget.give_back(self.bytes);
    }
}

/// A number of bytes, as people read it.
pub(crate) struct Size(pub f64);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut value = self.0;
        if value < 1024.0 {
            return write!(f, "{value:.0} bytes");
        }
        for unit in ["KiB", "MiB", "GiB", "TiB"] {
            value /= 1024.0;
            if value < 1024.0 {
                return write!(f, "{value:.1} {unit}");
            }
        }
        write!(f, "{:.1e} bytes", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn a_share_is_bounded_by_itself_and_by_its_parent() {
        let whole = Budget::new(100, Heap::default());
        let share = whole.share(60);
        assert_eq!(share.charge(61).err().unwrap().kind(), ErrorKind::Budget);
        let held = whole.charge(50).unwrap();
        assert_eq!(share.available(), 50);
        assert!(share.charge(51).is_err());
        drop(held);
        let _held = share.charge(60).unwrap();
        assert_eq!((whole.available(), whole.peak()), (40, 60));
    }
}
