//! key(s) = sum over the terms of values[sum over the term's inputs of gain * s[variable], less the least such sum].

use core::ops::Range;

use crate::Result;
use crate::memory::{Budget, Table};
use crate::sort::heapsort;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Input {
    pub variable: u32,
    /// Negative only if the variable is a bit.
    pub gain: i32,
}

/// What these inputs add to the index of a value while their variables are all 0.
pub(super) fn state_at_zero(inputs: &[Input]) -> usize {
    inputs.iter().map(|input| input.gain.min(0).unsigned_abs() as usize).sum()
}

/// A function of some variables, each a small number, as a sum of table lookups.
pub(crate) struct Terms {
    spans: Table<(Range<usize>, Range<usize>)>,
    inputs: Table<Input>,
    pub(super) values: Table<u64>,
}

/// A term, given that the first few variables are bits that pick a lane.
pub(super) struct Term<'a> {
    /// The inputs that pick a lane, and the others.
    pub inner: &'a [Input],
    pub outer: &'a [Input],
    /// Where its table is in [`Terms::values`].
    pub values: Range<usize>,
}

impl Terms {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self { spans: Table::new(budget), inputs: Table::new(budget), values: Table::new(budget) }
    }

    /// Adds a term. Its inputs have distinct variables, and its last value is for their greatest sum.
    pub(crate) fn push(
        &mut self,
        inputs: impl Iterator<Item = Input>,
        values: impl Iterator<Item = u64>,
    ) -> Result<()> {
        let (first_input, first_value) = (self.inputs.len(), self.values.len());
        self.inputs.extend(inputs)?;
        heapsort(&mut self.inputs[first_input..], |input| input.variable);
        self.values.extend(values)?;
        self.spans.push((first_input..self.inputs.len(), first_value..self.values.len()))
    }

    pub(super) fn each(&self, lane_bits: u32) -> impl Iterator<Item = Term<'_>> {
        self.spans.iter().map(move |(inputs, values)| {
            let inputs = &self.inputs[inputs.clone()];
            let (inner, outer) = inputs.split_at(inputs.partition_point(|input| input.variable < lane_bits));
            Term { inner, outer, values: values.clone() }
        })
    }

    pub(super) fn variables(&self) -> usize {
        self.inputs.iter().map(|input| input.variable as usize + 1).max().unwrap_or(0)
    }

    pub(super) fn input_count(&self) -> usize {
        self.inputs.len()
    }

    /// A bound on the sum of the terms that differ between lanes.
    pub(super) fn lane_bound(&self, lane_bits: u32) -> u64 {
        let varying = self.each(lane_bits).filter(|term| !term.inner.is_empty());
        varying.filter_map(|term| self.values[term.values].iter().max()).sum()
    }
}

impl Term<'_> {
    /// The number of sums, from 0 up, that the outer inputs can range over.
    pub(super) fn outer_states(&self) -> usize {
        self.values.len() - self.inner.iter().map(|input| input.gain.unsigned_abs() as usize).sum::<usize>()
    }

    /// The outer input, if it is the only one and a bit.
    pub(super) fn switch(&self) -> Option<Input> {
        match *self.outer {
            [input] if self.outer_states() == input.gain.unsigned_abs() as usize + 1 => Some(input),
            _ => None,
        }
    }
}
