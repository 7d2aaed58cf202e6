//! From the pattern of a state to its place in a table, or to its pattern in another, by two small tables.

use crate::Result;
use crate::context::Context;
use crate::memory::{Budget, Table};
use crate::method::frontier::invariant::{Invariant, MAX_BITS};

/// The patterns that a table has entries for, in rising order. A bit is set for a vertex that is covered, or has colour
/// 1; for an inverted vertex it is the other way round. There are 31 vertices at most.
#[derive(Clone, Copy)]
pub(super) struct Patterns<'a> {
    pub vertices: &'a [u32],
    pub class: u32,
}

impl Patterns<'_> {
    /// The bit of a vertex, or 0 if it is not open here.
    pub(super) fn bit(self, vertex: u32) -> u32 {
        self.vertices.iter().position(|&other| other == vertex).map_or(0, |place| 1 << place)
    }

    pub(super) fn mask(self, has: impl Fn(u32) -> bool) -> u32 {
        self.vertices.iter().rev().fold(0, |mask, &vertex| mask << 1 | u32::from(has(vertex)))
    }
}

/// The class that the other bits must have, beside those of `pattern`.
#[inline(always)]
pub(super) fn rest(invariant: Invariant, class: u32, pattern: u32) -> u32 {
    invariant.rest(class, invariant.class_of(pattern.count_ones()))
}

/// A function of a pattern that is a sum over its two halves.
pub(super) struct Lookup {
    low_bits: u32,
    /// For the low half, and then for the high one.
    table: Table<u32>,
}

impl Lookup {
    pub(super) fn new(budget: &Budget) -> Self {
        Self { low_bits: 0, table: Table::new(budget) }
    }

    /// The function, with all that it reads in registers.
    #[inline(always)]
    pub(super) fn function(&self) -> impl Fn(u32) -> u32 + Copy {
        let (bits, (low, high)) = (self.low_bits, self.table.split_at(1 << self.low_bits));
        #[inline(always)]
        move |pattern| low[pattern as usize & (low.len() - 1)] + high[(pattern >> bits) as usize]
    }

    fn halves(&mut self, bits: usize, cx: &mut Context) -> Result<(&mut [u32], &mut [u32])> {
        self.low_bits = bits.div_ceil(2) as u32;
        let len = (1 << self.low_bits) + (1 << (bits / 2));
        cx.tick(50 + 2 * len as u64)?;
        Ok(self.table.scratch(len, 2 * len, cx)?.split_at_mut(1 << self.low_bits))
    }

    /// From a pattern of one table to the bits that the same vertices have in another.
    pub(super) fn set_translation(&mut self, from: Patterns, to: Patterns, cx: &mut Context) -> Result<()> {
        let ((low, high), mut vertices) = (self.halves(from.vertices.len(), cx)?, from.vertices.iter());
        for half in [low, high] {
            half[0] = 0;
            for (place, &vertex) in (0..half.len().ilog2()).zip(&mut vertices) {
                let ((without, with), bit) = (half.split_at_mut(1 << place), to.bit(vertex));
                with.iter_mut().zip(without).for_each(|(with, without)| *with = *without | bit);
            }
        }
        Ok(())
    }

    /// From a pattern to its place.
    #[inline(always)]
    pub(super) fn set_places(&mut self, invariant: Invariant, patterns: Patterns, cx: &mut Context) -> Result<()> {
        let ((low, high), mut counts, mut before) = (self.halves(patterns.vertices.len(), cx)?, [0; MAX_BITS], 0);
        for (pattern, place) in low.iter_mut().enumerate() {
            let count = &mut counts[invariant.class_of(pattern.count_ones()) as usize];
            *place = core::mem::replace(count, *count + 1);
        }
        for (pattern, place) in high.iter_mut().enumerate() {
            *place = before;
            before += counts.get(rest(invariant, patterns.class, pattern as u32) as usize).unwrap_or(&0);
        }
        Ok(())
    }
}
