//! Vertices by name, numbered in the order that their names first appear.

use core::hash::BuildHasher;
use core::hint::black_box;

use foldhash::quality::FixedState;

use super::names::Labels;
use super::number::whole;
use crate::memory::{Budget, Table};
use crate::{Graph, Result};

const NONE: u32 = u32::MAX;
/// The tables for fewer names than this stay in the cache.
const CACHED: usize = 1 << 11;
/// The top byte of the key of a name too long to be its own key. That of a short one is its length.
const HASHED: u64 = 0xFF << 56;

pub(super) struct Index {
    pub labels: Labels,
    /// Names are told apart by value, so that `7` and `7.0` are one.
    pub by_value: bool,
    /// The vertex of each value below `direct_limit`.
    direct: Table<u32>,
    direct_limit: u64,
    /// Open addressing, at most half full: a key and its vertex.
    slots: Table<(u64, u32)>,
    filled: usize,
    budget: Budget,
}

impl Index {
    pub(super) fn new(by_value: bool, rows: usize, budget: &Budget) -> Self {
        Self {
            labels: Labels::new(budget),
            by_value,
            direct: Table::new(budget),
            direct_limit: if by_value { 2 * rows as u64 + 64 } else { 0 },
            slots: Table::new(budget),
            filled: 0,
            budget: budget.clone(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.labels.len()
    }

    /// The first small number that is no name, though one below it and one above it are.
    pub(super) fn gap(&self) -> Option<usize> {
        self.direct
            .iter()
            .enumerate()
            .skip_while(|(_, vertex)| **vertex == NONE)
            .find(|(_, vertex)| **vertex == NONE)
            .map(|gap| gap.0)
    }

    /// Whether a small number is a name in both.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.direct.iter().zip(other.direct.iter()).any(|(&one, &other)| one != NONE && other != NONE)
    }

    /// What a name is looked up by. `None` if names go by value and this one has none: `007` is text.
    #[inline]
    pub(super) fn key(&self, name: &[u8]) -> Option<u64> {
        match (self.by_value, name) {
            (true, [b'0', b'0'..=b'9', ..] | [b'+' | b'-', ..]) => None,
            (true, _) => whole(name),
            _ if name.len() >= 8 => Some(FixedState::default().hash_one(name) | HASHED),
            _ => Some(name.iter().fold(0, |key, &byte| key << 8 | u64::from(byte)) | (name.len() as u64) << 56),
        }
    }

    /// Reads what looking these keys up will. In short loops the cache misses overlap; among parsing they do not.
    pub(super) fn prefetch(&self, keys: impl Iterator<Item = u64> + Clone) {
        if self.count() < CACHED {
            return;
        }
        let first_guess = |key: u64| match key < self.direct_limit {
            true => self.direct.get(key as usize).copied().unwrap_or(NONE),
            false => self.slots.get(self.home(key)).map_or(NONE, |slot| slot.1),
        };
        black_box(keys.clone().map(first_guess).max());
        let texts = keys.filter(|&key| key >= HASHED).filter_map(|key| self.labels.get(first_guess(key) as usize));
        black_box(texts.clone().map(|text| text.len()).max());
        black_box(texts.map(|text| text.last().copied()).max());
    }

    /// The vertex with this name and key.
    #[inline]
    pub(super) fn vertex(&mut self, key: u64, name: &[u8]) -> Result<u32> {
        if key >= self.direct_limit {
            return self.look_up(key, name);
        }
        let value = key as usize;
        if value >= self.direct.len() {
            self.direct.resize(value + 1, NONE)?;
        }
        if self.direct[value] == NONE {
            self.direct[value] = self.add(name)?;
        }
        Ok(self.direct[value])
    }

    /// The vertex with this name, where names do not go by value.
    pub(super) fn named(&mut self, name: &[u8]) -> Result<u32> {
        super::text::check_length(name)?;
        self.look_up(self.key(name).unwrap_or(HASHED), name)
    }

    fn add(&mut self, name: &[u8]) -> Result<u32> {
        if self.count() == Graph::MAX_VERTICES {
            return Err(error!(Limit, "over the limit of {} vertices", Graph::MAX_VERTICES));
        }
        self.labels.push(name)?;
        Ok(self.count() as u32 - 1)
    }

    /// A value is below 2^63, so its key is never taken for a hash.
    fn look_up(&mut self, key: u64, name: &[u8]) -> Result<u32> {
        if 2 * self.filled >= self.slots.len() {
            let larger = Table::filled((2 * self.slots.len()).max(16), (0, NONE), &self.budget)?;
            let old = core::mem::replace(&mut self.slots, larger);
            for &slot in old.iter().filter(|slot| slot.1 != NONE) {
                let free = self.probe(slot.0, |_| false);
                self.slots[free] = slot;
            }
        }
        let at = self.probe(key, |vertex| key < HASHED || self.labels.get(vertex as usize) == Some(name));
        if self.slots[at].1 == NONE {
            self.slots[at] = (key, self.add(name)?);
            self.filled += 1;
        }
        Ok(self.slots[at].1)
    }

    /// The top bits of a hash choose the first slot to try, so that moving to a larger table writes it in order.
    #[inline]
    fn home(&self, key: u64) -> usize {
        (FixedState::default().hash_one(key) >> (64 - self.slots.len().max(2).ilog2())) as usize
    }

    /// The slot with this key whose vertex is `wanted`, or else the free one where it belongs.
    #[inline]
    fn probe(&self, key: u64, wanted: impl Fn(u32) -> bool) -> usize {
        let mut at = self.home(key);
        while self.slots[at].1 != NONE && !(self.slots[at].0 == key && wanted(self.slots[at].1)) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }
}
