//! The vertices of an edge list, numbered in the order that their names first appear.

use core::hash::BuildHasher;
use core::hint::black_box;

use foldhash::quality::FixedState;

use super::cell::{Cell, classify, is_missing, is_spreadsheet_error, whole};
use super::separator::is_several_numbers;
use crate::context::Context;
use crate::memory::{Budget, Table};
use crate::read::Format;
use crate::read::text::Quoted;
use crate::{Graph, Remedy, Result};

const NONE: u32 = u32::MAX;
/// The tables for fewer names than this stay in the cache.
const CACHED: u32 = 1 << 11;
/// The top byte of the key of a name too long to be its own key. That of a short one is its length.
const HASHED: u64 = 0xFF << 56;

pub(super) struct Names<'a> {
    /// The text of each, unless they are told apart by value, so that `7` and `7.0` are one.
    texts: Option<Table<&'a [u8]>>,
    count: u32,
    /// The vertex of each value below `direct_limit`.
    direct: Table<u32>,
    direct_limit: u64,
    /// Open addressing, at most half full: a key and its vertex.
    slots: Table<(u64, u32)>,
    filled: usize,
    budget: Budget,
}

impl<'a> Names<'a> {
    pub(super) fn new(by_value: bool, rows: usize, budget: &Budget) -> Self {
        Self {
            texts: (!by_value).then(|| Table::new(budget)),
            count: 0,
            direct: Table::new(budget),
            direct_limit: if by_value { 2 * rows as u64 + 64 } else { 0 },
            slots: Table::new(budget),
            filled: 0,
            budget: budget.clone(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count as usize
    }

    pub(super) fn texts(&self) -> &[&'a [u8]] {
        self.texts.as_deref().unwrap_or_default()
    }

    /// What a name is looked up by. `None` if names go by value and this one has none: `007` is text.
    #[inline]
    pub(super) fn key(&self, name: &[u8]) -> Option<u64> {
        match (&self.texts, name) {
            (None, [b'0', b'0'..=b'9', ..] | [b'+' | b'-', ..]) => None,
            (None, _) => whole(name),
            _ if name.len() >= 8 => Some(FixedState::default().hash_one(name) | HASHED),
            _ => Some(name.iter().fold(0, |key, &byte| key << 8 | u64::from(byte)) | (name.len() as u64) << 56),
        }
    }

    /// Reads what looking these keys up will. In short loops the cache misses overlap; among parsing they do not.
    pub(super) fn prefetch(&self, keys: impl Iterator<Item = u64> + Clone) {
        if self.count < CACHED {
            return;
        }
        let first_guess = |key: u64| match key < self.direct_limit {
            true => self.direct.get(key as usize).copied().unwrap_or(NONE),
            false => self.slots.get(self.home(key)).map_or(NONE, |slot| slot.1),
        };
        black_box(keys.clone().map(first_guess).max());
        let texts = keys.filter(|&key| key >= HASHED).filter_map(|key| self.texts().get(first_guess(key) as usize));
        black_box(texts.clone().map(|text| text.len()).max());
        black_box(texts.map(|text| text.last().copied()).max());
    }

    /// The vertex with this name and key.
    #[inline]
    pub(super) fn vertex(&mut self, key: u64, name: &'a [u8]) -> Result<u32> {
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

    fn add(&mut self, name: &'a [u8]) -> Result<u32> {
        if self.count() == Graph::MAX_VERTICES {
            return Err(error!(Limit, "over the limit of {} vertices", Graph::MAX_VERTICES));
        }
        if let Some(texts) = &mut self.texts {
            texts.push(name)?;
        }
        self.count += 1;
        Ok(self.count - 1)
    }

    /// A value is below 2^63, so its key is never taken for a hash.
    fn look_up(&mut self, key: u64, name: &'a [u8]) -> Result<u32> {
        if 2 * self.filled >= self.slots.len() {
            let larger = Table::filled((2 * self.slots.len()).max(16), (0, NONE), &self.budget)?;
            let old = core::mem::replace(&mut self.slots, larger);
            for &slot in old.iter().filter(|slot| slot.1 != NONE) {
                let free = self.probe(slot.0, |_| false);
                self.slots[free] = slot;
            }
        }
        let at = self.probe(key, |vertex| key < HASHED || self.texts()[vertex as usize] == name);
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

    /// A name that stands for a missing value or is in full-width digits, when all the others are numbers.
    pub(super) fn failed_number(&self) -> Option<&'a [u8]> {
        let mut words = self.texts().iter().copied().filter(|name| classify(name) != Cell::Number);
        let failed =
            |name: &[u8]| is_missing(name) || name.chunks(3).all(|digit| matches!(digit, [0xEF, 0xBC, 0x90..=0x99]));
        let first = words.next().filter(|name| failed(name) && self.count > 2)?;
        words.all(failed).then_some(first)
    }

    /// Refuses two names that may be one: the same but for how an accent is stored, or for the encoding.
    pub(super) fn check_spellings(&self, cx: &mut Context) -> Result<()> {
        let mut outlines = Table::new(&cx.budget);
        for &name in self.texts().iter().filter(|name| !name.is_ascii() && name.iter().any(u8::is_ascii_alphabetic)) {
            cx.tick(100 + 10 * name.len() as u64)?;
            let (outline, storage) = outline(name);
            outlines.push((outline, storage, name))?;
        }
        if outlines.iter().any(|other| other.1 != outlines[0].1) {
            outlines.sort_unstable();
        }
        match outlines.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1) {
            None => Ok(()),
            Some(pair) => Err(error!(
                Input,
                "{} and {} may be one name, with its accents stored in two ways; save the file in one encoding, \
                 or rename one",
                Quoted(pair[0].2),
                Quoted(pair[1].2)
            )),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Storage {
    Composed,
    Combining,
    Legacy,
}

/// A hash of the name in which all letters outside ASCII are alike, and how it stores them.
fn outline(name: &[u8]) -> (u64, Storage) {
    const OTHER: u8 = 0x80;
    let (mut hash, mut last, mut storage) = (0, 0, Storage::Composed);
    let mut append =
        |last: &mut u8, next| hash = FixedState::default().hash_one((hash, core::mem::replace(last, next)));
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\u{300}'..='\u{36F}' => (last, storage) = (OTHER, storage.max(Storage::Combining)),
                _ => append(&mut last, if character.is_ascii() { character as u8 } else { OTHER }),
            }
        }
        for _ in chunk.invalid() {
            append(&mut last, OTHER);
            storage = Storage::Legacy;
        }
    }
    append(&mut last, 0);
    (hash, storage)
}

/// Refuses a name that shows its line to have been split wrongly.
pub(super) fn check_name(name: &[u8], delimited: bool, format_given: bool) -> Result<()> {
    let shown = Quoted(name);

    if name == b"{}" || name.starts_with(b"{'") && name.contains(&b':') {
        return Err(error!(Input, "{shown} follows only one name; give each line two (adjacency lists are not read)"));
    }
    if is_spreadsheet_error(name) {
        return Err(error!(Input, "{shown} is the error of a formula; put the name of the vertex in its place"));
    }
    if delimited && name.windows(3).any(|part| part == b" # ") {
        return Err(error!(Input, "{shown} could be a name, or a name and a comment; move the comment or drop the #"));
    }
    let unsplit = match delimited {
        true => is_several_numbers(name),
        false => {
            !matches!(name, [.., b')' | b'}']) && !name.contains(&b' ') && name.iter().any(|byte| b",;".contains(byte))
        }
    };
    if unsplit && !format_given {
        return Err(error!(
            Input,
            "{shown} could be one name or several fields; use one separator throughout, \
             or pass {} if it is a name";
            Remedy::Format(Format::EdgeList)
        ));
    }
    Ok(())
}
