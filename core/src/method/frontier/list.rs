//! A sorted list of states, each with the name of its value. A move is two filters and a merge.

use core::cmp::Ordering;

use super::program::Programs;
use super::schedule::{Action, Move, NONE, Rule};
use crate::Result;
use crate::context::Context;
use crate::kernel::sweep::Monomial;
use crate::memory::{Budget, Table};

/// With at most this many states before a move, and so a few times as many operations in a phase, the numbers of
/// values and factors stay below 2^31, and one pass over the list is short enough to need no tick.
const MAX_STATES: usize = 1 << 24;

pub(super) struct List {
    /// Records of `words` words of bits, and then a name: the number of a value, plus 2^32 times a power of x by which
    /// it is still to be multiplied.
    records: Table<u64>,
    words: usize,
    len: usize,
    images: [Table<u64>; 2],
}

/// The word and the bit of each slot of a move.
#[derive(Clone, Copy)]
struct Probe([(usize, u64); 2]);

impl Probe {
    #[inline(always)]
    fn new(slots: [u32; 2], words: usize) -> Self {
        Self(slots.map(|slot| match slot {
            NONE => (0, 0),
            _ => (if words == 1 { 0 } else { slot as usize / 64 }, 1 << (slot % 64)),
        }))
    }

    #[inline(always)]
    fn read(self, record: &[u64]) -> usize {
        let [a, b] = self.0.map(|(word, bit)| (record[word] & bit != 0) as usize);
        a + 2 * b
    }

    /// Writes the image of `records` under `rule`, and returns it.
    #[inline(always)]
    fn filter<'a>(self, rule: Rule, records: &[u64], stride: usize, image: &'a mut [u64]) -> &'a [u64] {
        let flips = [0, 1].map(|end| (self.0[end].0, self.0[end].1 * (rule.flips >> end & 1) as u64));
        let mut len = 0;
        for record in records.chunks_exact(stride) {
            let copy = &mut image[len..len + stride];
            copy.copy_from_slice(record);
            flips.iter().for_each(|&(word, bit)| copy[word] ^= bit);
            len += stride * (rule.accepts >> self.read(record) & 1) as usize;
        }
        &image[..len]
    }
}

impl List {
    pub(super) fn new(budget: &Budget) -> Self {
        Self { records: Table::new(budget), words: 1, len: 0, images: [Table::new(budget), Table::new(budget)] }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The state with no open vertex, and value 1.
    pub(super) fn start(&mut self, slots: u32, cx: &mut Context) -> Result<()> {
        (self.words, self.len) = ((slots as usize).div_ceil(64).max(1), 1);
        self.records.scratch(self.words + 1, 64, cx)?.fill(0);
        self.records[self.words] = 1;
        Ok(())
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    /// Adds a state of one word, with the next value. The list must be sorted before a move.
    pub(super) fn push(&mut self, state: u64) -> Result<()> {
        if self.records.len() < 2 * self.len + 2 {
            self.records.resize(2 * self.len + 2, 0)?;
        }
        self.len += 1;
        self.records[2 * self.len - 2..][..2].copy_from_slice(&[state, self.len as u64]);
        Ok(())
    }

    pub(super) fn sort(&mut self) {
        self.records[..2 * self.len].as_chunks_mut::<2>().0.sort_unstable_by_key(|record| record[0]);
    }

    /// States of one word between phases, each with the index of its value.
    pub(super) fn states(&self) -> impl Iterator<Item = (u64, usize)> {
        self.records[..2 * self.len].chunks_exact(2).map(|record| (record[0], record[1] as usize - 1))
    }

    pub(super) fn apply(&mut self, next: &Move, programs: &mut Programs, cx: &mut Context) -> Result<()> {
        if self.len > MAX_STATES {
            return Err(cx.budget.exceeded(cx.budget.available() as f64 + 1.0));
        }
        // The first arm is compiled for its constant.
        match self.words {
            1 => self.apply_to(1, next, programs, cx),
            words => self.apply_to(words, next, programs, cx),
        }
    }

    #[inline(always)]
    fn apply_to(&mut self, words: usize, next: &Move, programs: &mut Programs, cx: &mut Context) -> Result<()> {
        let (probe, stride) = (Probe::new(next.slots, words), words + 1);
        let size = self.len * stride;
        cx.tick(size as u64 + 30)?;
        let (skip, take, factor) = match next.action {
            Action::Branch { skip, take, factor } => (skip, take, factor),
            Action::Raise(shifts) => {
                for record in self.records[..size].chunks_exact_mut(stride) {
                    record[words] += (shifts[probe.read(record)] as u64) << 32;
                }
                return Ok(());
            }
        };
        let [skipped, taken] = &mut self.images;
        let mut skipped = probe.filter(skip, &self.records[..size], stride, skipped.scratch(size, 2 * size, cx)?);
        let mut taken = probe.filter(take, &self.records[..size], stride, taken.scratch(size, 2 * size, cx)?);

        let most = skipped.len() + taken.len();
        let merged = self.records.scratch(most, 2 * most, cx)?;
        let mut len = 0;
        while !taken.is_empty() {
            cx.tick(4)?;
            let record = &mut merged[len..len + stride];
            len += stride;
            let order = if skipped.is_empty() { Ordering::Greater } else { skipped[..words].cmp(&taken[..words]) };
            if order.is_le() {
                record.copy_from_slice(&skipped[..stride]);
                skipped = &skipped[stride..];
                if order.is_eq() {
                    record[words] = add(record[words], factor, taken[words], programs)?;
                    taken = &taken[stride..];
                }
            } else {
                record.copy_from_slice(&taken[..stride]);
                taken = &taken[stride..];
                if factor != Monomial::ONE {
                    record[words] = add(0, factor, record[words], programs)?;
                }
            }
        }
        merged[len..len + skipped.len()].copy_from_slice(skipped);
        self.len = (len + skipped.len()) / stride;
        Ok(())
    }

    /// Ends the program. The states then name its outputs, in their order.
    pub(super) fn end(&mut self, programs: &mut Programs, cx: &mut Context) -> Result<()> {
        let (words, records) = (self.words, &mut self.records[..self.len * (self.words + 1)]);
        for record in records.chunks_exact_mut(words + 1).filter(|record| record[words] >> 32 != 0) {
            cx.tick(4)?;
            record[words] = add(0, Monomial::ONE, record[words], programs)?;
        }
        programs.end(records.chunks_exact(words + 1).map(|record| record[words] as u32), cx)?;
        records.chunks_exact_mut(words + 1).zip(1..).for_each(|(record, value)| record[words] = value);
        Ok(())
    }
}

/// The name of `base + factor * source`. Only cuts leave powers of x in names, and their factor is always 1, so the
/// operands may change places. The common power stays in the name. Powers add up to less than 2^31.
#[inline(always)]
fn add(base: u64, factor: Monomial, source: u64, programs: &mut Programs) -> Result<u64> {
    let (low, high) = if base >> 32 > source >> 32 { (source, base) } else { (base, source) };
    let factor = Monomial { shift: factor.shift + ((high >> 32) - (low >> 32)) as u32, ..factor };
    Ok(low >> 32 << 32 | programs.emit(low as u32, factor, high as u32)? as u64)
}
