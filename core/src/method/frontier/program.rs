//! What some moves do to the values of a list of states, as a straight-line program.
//!
//! A state that merely passes through a move costs no operation, and neither does one that dies before the program
//! ends.

use core::ops::Range;

use crate::Result;
use crate::context::Context;
use crate::kernel::sweep::{Monomial, Op};
use crate::memory::{Budget, Table};

/// Register 0 holds zero, and the inputs follow.
#[derive(Clone)]
pub(super) struct Program {
    pub inputs: usize,
    pub registers: usize,
    pub ops: Range<usize>,
    pub outputs: Range<usize>,
}

/// The programs of one phase.
pub(super) struct Programs {
    pub list: Table<Program>,
    pub ops: Table<Op>,
    /// The register of each state at the end.
    pub outputs: Table<u32>,
    pub factors: Table<Monomial>,
    /// Indices of recent factors, by shift.
    recent: [u32; 64],
    /// The program being written. Values are numbered like registers, and each operation makes the next.
    draft: Table<Op>,
    inputs: usize,
    uses: Table<u32>,
    homes: Table<u32>,
    free: Table<u32>,
    bounds: Table<f64>,
}

impl Programs {
    pub(super) fn new(budget: &Budget) -> Self {
        Self {
            list: Table::new(budget),
            ops: Table::new(budget),
            outputs: Table::new(budget),
            factors: Table::new(budget),
            recent: [0; 64],
            draft: Table::new(budget),
            inputs: 0,
            uses: Table::new(budget),
            homes: Table::new(budget),
            free: Table::new(budget),
            bounds: Table::new(budget),
        }
    }

    pub(super) fn clear(&mut self) -> Result<()> {
        self.list.clear();
        self.ops.clear();
        self.outputs.clear();
        self.factors.clear();
        self.recent = [0; 64];
        self.factors.push(Monomial::ONE)
    }

    pub(super) fn begin(&mut self, inputs: usize) {
        self.draft.clear();
        self.inputs = inputs;
    }

    pub(super) fn drafted(&self) -> usize {
        self.draft.len()
    }

    /// The number of the new value `base + factor * source`.
    #[inline]
    pub(super) fn emit(&mut self, base: u32, factor: Monomial, source: u32) -> Result<u32> {
        let mut index = 0;
        if factor != Monomial::ONE {
            let recent = &mut self.recent[factor.shift as usize % 64];
            if self.factors[*recent as usize] != factor {
                *recent = self.factors.len() as u32;
                self.factors.push(factor)?;
            }
            index = *recent;
        }
        let target = (1 + self.inputs + self.draft.len()) as u32;
        self.draft.push(Op { target, base, source, factor: index })?;
        Ok(target)
    }

    /// Keeps the operations that `results` need, and gives each value a register until its last use.
    pub(super) fn end(&mut self, results: impl Iterator<Item = u32> + Clone, cx: &mut Context) -> Result<()> {
        let values = 1 + self.inputs + self.draft.len();
        let uses = self.uses.scratch(values, 2 * values, cx)?;
        let homes = self.homes.scratch(values, 2 * values, cx)?;
        uses.fill(0);
        results.clone().chain([0]).for_each(|value| uses[value as usize] = 1);
        for op in self.draft.iter().rev() {
            cx.tick(3)?;
            let needed = (uses[op.target as usize] > 0) as u32;
            uses[op.base as usize] += needed;
            uses[op.source as usize] += needed;
        }

        let free = self.free.scratch(values + 1, 2 * values, cx)?;
        let (mut registers, mut spare) = (1 + self.inputs, 0);
        for input in 0..registers {
            (homes[input], free[spare]) = (input as u32, input as u32);
            spare += (uses[input] == 0) as usize;
        }
        let (first_op, first_output) = (self.ops.len(), self.outputs.len());
        self.ops.reserve(self.draft.len())?;
        for op in self.draft.iter() {
            cx.tick(6)?;
            if uses[op.target as usize] == 0 {
                continue;
            }
            let target = if spare > 0 { free[spare - 1] } else { registers as u32 };
            registers += (spare == 0) as usize;
            spare = spare.saturating_sub(1);
            homes[op.target as usize] = target;
            let [source, base] = [op.source as usize, op.base as usize].map(|value| {
                uses[value] -= 1;
                free[spare] = homes[value];
                spare += (uses[value] == 0) as usize;
                homes[value]
            });
            self.ops.push(Op { target, base, source, factor: op.factor })?;
        }
        self.outputs.extend(results.map(|value| homes[value as usize]))?;
        let (ops, outputs) = (first_op..self.ops.len(), first_output..self.outputs.len());
        self.list.push(Program { inputs: self.inputs, registers, ops, outputs })
    }

    /// Runs every program on one real number a register, with all inputs at `input`. Returns the largest number met.
    /// `rule` gets an operation, its factor, and the numbers of its base and its source.
    pub(super) fn bound(
        &mut self,
        input: f64,
        rule: impl Fn(&mut Op, Monomial, f64, f64) -> f64,
        cx: &mut Context,
    ) -> Result<f64> {
        let mut largest = input;
        for program in self.list.iter() {
            let bounds = self.bounds.scratch(program.registers, 2 * program.registers, cx)?;
            bounds[0] = 0.0;
            bounds[1..=program.inputs].fill(input);
            for op in &mut self.ops[program.ops.clone()] {
                cx.tick(2)?;
                let (base, source) = (bounds[op.base as usize], bounds[op.source as usize]);
                let bound = rule(op, self.factors[op.factor as usize], base, source);
                bounds[op.target as usize] = bound;
                largest = if bound > largest { bound } else { largest };
            }
        }
        Ok(largest)
    }
}
