//! The keys of [`Terms`] for every setting of some bits, a block at a time.
//!
//! A term that differs between lanes has a row of its values for each state of its other inputs. When a variable
//! changes, each such term that reads it trades one row for another in the block of keys. The remaining terms add up
//! to an offset that all lanes share. Keys wrap on the way, and are exact because the true sums fit their type.

use alloc::boxed::Box;

use super::rows::Rows;
use super::terms::{Term, Terms, state_at_zero};
use super::{Key, MAX_LANES};
use crate::Result;
use crate::arith::gray::Flip;
use crate::context::Context;
use crate::lanes::Isa;
use crate::memory::Table;
use crate::sort::heapsort;

/// The rows that one flip reads stay in the first-level cache at this size.
const ROW_BYTES: usize = 2048;

pub(crate) struct Walk<'a, K> {
    isa: Isa,
    values: &'a [u64],
    /// Of the enumerated bits, the first `lane_bits` pick a lane, and those from there to `bits` follow a Gray code.
    lane_bits: u32,
    bits: u32,
    settings: Table<u32>,
    /// Sorted by variable, and `starts` says where those of each begin.
    links: Table<Link>,
    starts: Table<usize>,
    /// For each term, its current row or, if it has no rows, its current index in `values`.
    cursors: Table<usize>,
    rows: Rows<K>,
    keys: Rows<K>,
    offset: u64,
}

/// How a variable moves a cursor.
#[derive(Clone, Copy)]
struct Link {
    variable: u32,
    cursor: u32,
    gain: i32,
    has_rows: bool,
}

/// A walk whose keys are small enough to index a table.
pub(crate) trait Histogram {
    /// Sets a variable that is not enumerated. All start at 0.
    fn set(&mut self, variable: usize, value: u32);

    /// Adds 1 to `counts[key]` for each setting of the enumerated bits.
    fn tally(&mut self, counts: &mut [u32], cx: &mut Context) -> Result<()>;
}

impl Terms {
    /// The walk over the first `bits` variables with the narrowest keys. It takes at most `room` bytes beyond
    /// [`Self::walk_bytes`], and has at most 2^`lane_bits` lanes.
    pub(crate) fn tally(
        &self,
        bits: u32,
        lane_bits: u32,
        room: usize,
        cx: &mut Context,
    ) -> Result<Box<dyn Histogram + '_>> {
        // Bytes are counted so much faster that they are worth a few lanes.
        let most = self.lane_bits::<u8>(lane_bits.min(bits), room);
        let in_bytes = (most.min(9)..=most)
            .rev()
            .find(|&fewer| self.lane_bound(fewer) <= u8::MAX.into() && self.lane_bits::<u8>(fewer, room) == fewer);
        Ok(if let Some(lane_bits) = in_bytes {
            Box::new(Walk::<u8>::new(self, bits, lane_bits, room, cx)?)
        } else if self.lane_bound(self.lane_bits::<u16>(lane_bits.min(bits), room)) <= u16::MAX.into() {
            Box::new(Walk::<u16>::new(self, bits, lane_bits, room, cx)?)
        } else {
            Box::new(Walk::<u32>::new(self, bits, lane_bits, room, cx)?)
        })
    }

    /// The bytes that a walk takes with a single lane.
    pub(crate) fn walk_bytes(terms: usize, inputs: usize, variables: usize) -> usize {
        256 + 8 * terms + size_of::<Link>() * inputs + 28 * variables
    }

    /// The most lane bits, up to `most`, whose rows fit.
    fn lane_bits<K>(&self, most: u32, room: usize) -> u32 {
        let fits = |bits: &u32| {
            let lane = self.row_count(*bits).saturating_add(1).saturating_mul(size_of::<K>()).saturating_add(4);
            lane <= room >> bits
        };
        (1..=most.min((ROW_BYTES / size_of::<K>()).min(MAX_LANES).ilog2())).rev().find(fits).unwrap_or(0)
    }

    /// An upper bound: terms with the same switch share their rows.
    fn row_count(&self, lane_bits: u32) -> usize {
        let mixed = || self.each(lane_bits).filter(|term| !term.inner.is_empty() && !term.outer.is_empty());
        let switches = mixed().filter(|term| term.switch().is_some()).count().min(self.variables());
        2 * switches + mixed().filter(|term| term.switch().is_none()).map(|term| term.outer_states()).sum::<usize>()
    }
}

impl<'a, K: Key> Walk<'a, K> {
    /// See [`Terms::tally`]. The sum of the terms that differ between lanes must fit `K`.
    pub(crate) fn new(terms: &'a Terms, bits: u32, lane_bits: u32, room: usize, cx: &mut Context) -> Result<Self> {
        let lane_bits = terms.lane_bits::<K>(lane_bits.min(bits), room);
        assert!(K::wrap(terms.lane_bound(lane_bits)).into() == terms.lane_bound(lane_bits));
        let (lanes, variables, budget) = (1 << lane_bits, terms.variables().max(bits as usize), &cx.budget);
        let mut walk = Self {
            isa: cx.isa,
            values: &terms.values,
            lane_bits,
            bits,
            settings: Table::filled(variables, 0, budget)?,
            links: Table::with_capacity(terms.input_count(), budget)?,
            starts: Table::with_capacity(variables + 1, budget)?,
            cursors: Table::with_capacity(terms.each(0).count(), budget)?,
            rows: Rows::zeros(terms.row_count(lane_bits), lanes, budget)?,
            keys: Rows::zeros(1, lanes, budget)?,
            offset: 0,
        };
        let mut states = Table::filled(lanes, 0, budget)?;
        let mut switch_rows = Table::filled(variables, None, budget)?;
        let mut next_row = 0;
        for term in terms.each(lane_bits) {
            let (values, first) = (&terms.values[term.values.clone()], state_at_zero(term.outer));
            let outer = term.outer.iter().map(|input| (input.variable, input.gain));
            if term.inner.is_empty() {
                walk.offset += values[first];
                walk.link(outer, term.values.start + first, false)?;
                continue;
            }
            lane_states(&term, &mut states);
            add_values(walk.keys.row_mut(0), &values[first..], &states);
            if let Some(input) = term.switch() {
                let row = *switch_rows[input.variable as usize].get_or_insert(next_row);
                if row == next_row {
                    walk.link([(input.variable, 1)].into_iter(), row, true)?;
                    next_row += 2;
                }
                add_values(walk.rows.row_mut(row), &values[first..], &states);
                add_values(walk.rows.row_mut(row + 1), &values[input.gain.max(0) as usize..], &states);
            } else if !term.outer.is_empty() {
                walk.link(outer, next_row + first, true)?;
                for state in 0..term.outer_states() {
                    add_values(walk.rows.row_mut(next_row), &values[state..], &states);
                    next_row += 1;
                }
            }
            cx.tick((term.outer_states() * lanes) as u64)?;
        }
        heapsort(&mut walk.links, |link| link.variable);
        let links = &walk.links;
        walk.starts
            .extend((0..=variables).map(|next| links.partition_point(|link| (link.variable as usize) < next)))?;
        Ok(walk)
    }

    fn link(&mut self, inputs: impl Iterator<Item = (u32, i32)>, start: usize, has_rows: bool) -> Result<()> {
        let cursor = self.cursors.len() as u32;
        self.links.extend(inputs.map(|(variable, gain)| Link { variable, cursor, gain, has_rows }))?;
        self.cursors.push(start)
    }

    /// See [`Histogram::set`].
    pub(crate) fn assign(&mut self, variable: usize, value: u32) {
        let Some(setting) = self.settings.get_mut(variable).filter(|setting| **setting != value) else { return };
        let change = value as isize - core::mem::replace(setting, value) as isize;
        compiled_for!(self.isa, {
            for link in &self.links[self.starts[variable]..self.starts[variable + 1]] {
                let cursor = &mut self.cursors[link.cursor as usize];
                let (old, new) = (*cursor, cursor.wrapping_add_signed(change * link.gain as isize));
                *cursor = new;
                if link.has_rows {
                    exchange(self.keys.row_mut(0), self.rows.row(old), self.rows.row(new));
                } else {
                    self.offset = self.offset - self.values[old] + self.values[new];
                }
            }
        });
    }

    /// Passes each block to `visit`, as an offset and what each lane adds to it. A Gray code covers every setting
    /// wherever it starts, so each walk goes on from the end of the last.
    #[inline]
    pub(crate) fn each_block(
        &mut self,
        cx: &mut Context,
        mut visit: impl FnMut(u64, &[K], &mut Context) -> Result<()>,
    ) -> Result<()> {
        let nanos = 30 + ((size_of::<K>() << self.lane_bits) / 4 + self.links.len()) as u64;
        for block in 0..1u64 << (self.bits - self.lane_bits) {
            if block > 0 {
                let variable = self.lane_bits as usize + Flip::to(block).bit;
                self.assign(variable, self.settings[variable] ^ 1);
            }
            cx.tick(nanos)?;
            visit(self.offset, self.keys.row(0), cx)?;
        }
        Ok(())
    }
}

impl<K: Key> Histogram for Walk<'_, K> {
    fn set(&mut self, variable: usize, value: u32) {
        self.assign(variable, value);
    }

    fn tally(&mut self, counts: &mut [u32], cx: &mut Context) -> Result<()> {
        self.each_block(cx, |offset, keys, cx| {
            K::tally(cx.isa, keys, &mut counts[offset as usize..]);
            Ok(())
        })
    }
}

/// keys += new - old
#[inline(always)]
fn exchange<K: Key>(keys: &mut [K], old: &[K], new: &[K]) {
    for (key, (&old, &new)) in keys.iter_mut().zip(old.iter().zip(new)) {
        *key = K::wrap((*key).into().wrapping_add(new.into()).wrapping_sub(old.into()));
    }
}

/// What the term's inner inputs add to the index in each lane.
fn lane_states(term: &Term, states: &mut [u32]) {
    states[0] = state_at_zero(term.inner) as u32;
    for bit in 0..states.len().ilog2() {
        let gain = term.inner.iter().find(|input| input.variable == bit).map_or(0, |input| input.gain);
        let (low, high) = states.split_at_mut(1 << bit);
        high.iter_mut().zip(low).for_each(|(high, low)| *high = low.wrapping_add_signed(gain));
    }
}

fn add_values<K: Key>(row: &mut [K], values: &[u64], states: &[u32]) {
    for (key, &state) in row.iter_mut().zip(states) {
        *key = K::wrap(values[state as usize].wrapping_add((*key).into()));
    }
}
