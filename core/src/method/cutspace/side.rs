//! The factors of one side of a split, as terms for the kernel.
//!
//! The kernel's variables are the side's own, then the sliced ones, and then for U a digit of the class for each
//! factor that reads T too. On the side of T, the class is a further part of the key.

use super::cost::{Layout, Model};
use super::factors::{Factor, Factors, MAX_VARIABLES};
use super::signature::{Radix, Signatures};
use super::split::Split;
use crate::Result;
use crate::fixed::ones;
use crate::kernel::weights::{Input, Terms};
use crate::memory::{Budget, Table};
use crate::sort::heapsort;

pub(super) struct Side {
    pub terms: Terms,
    /// The number of variables that it enumerates, and the most of them that should pick lanes.
    pub bits: u32,
    pub lane_bits: u32,
    /// The number of signatures of its factors.
    pub cells: u64,
    /// The kernel's variable for each of ours.
    places: [u32; MAX_VARIABLES],
}

pub(super) struct Tables {
    pub t: Side,
    /// The counters for all classes of T, if the layout has them.
    pub cells: Option<usize>,
    pub block: Option<Block>,
}

/// What a nonempty U adds.
pub(super) struct Block {
    pub u: Side,
    /// The radix of a class, and the kernel's variable for its first digit.
    pub digits: Table<u32>,
    pub first_digit: usize,
    /// For each signature in the radix of a side, the same in the whole radix.
    pub t_widened: Table<u64>,
    pub u_widened: Table<u64>,
}

impl Tables {
    /// The layout must be one that the model has a cost for. The direct one needs no tables.
    pub(super) fn new(model: &Model, split: Split, layout: Layout, budget: &Budget) -> Result<Option<Self>> {
        let Some(signatures) = model.signatures.filter(|_| layout != Layout::Direct) else { return Ok(None) };
        let split = if layout == Layout::Listed { Split { t: split.t | split.u, u: 0, ..split } } else { split };
        let (factors, sides) = (model.factors, split.sides(model.factors, signatures));
        let builder = Builder { factors, signatures, split, budget };
        let t = builder.t(&sides.t, sides.border, model.lane_bits(split.t, split))?;
        let cells = (layout == Layout::Tallied).then(|| sides.classes as usize * t.cells as usize);
        let mut block = None;
        if split.u != 0 {
            block = Some(Block {
                u: builder.side(split.u, 0, &sides.u, model.lane_bits(split.u, split), |f| split.reads_u(f))?,
                digits: Table::collect(builder.class_digits().map(|(_, states)| states), budget)?,
                first_digit: (split.u | split.sliced(factors)).count_ones() as usize,
                t_widened: builder.widening(&sides.t)?,
                u_widened: builder.widening(&sides.u)?,
            });
        }
        Ok(Some(Self { t, cells, block }))
    }
}

struct Builder<'a> {
    factors: &'a Factors,
    signatures: &'a Signatures,
    split: Split,
    budget: &'a Budget,
}

impl Builder<'_> {
    /// The factors that read both T and U, each with the number of states that T can give it: the radix of a class.
    fn class_digits(&self) -> impl Iterator<Item = (&Factor, u32)> {
        let border = self.factors.list.iter().filter(|f| self.split.reads_u(f) && f.members & self.split.t != 0);
        border.map(|factor| (factor, self.factors.gain(factor, self.split.t) + 1))
    }

    /// The side of T, with keys `class * cells + signature`.
    fn t(&self, radix: &Radix, border: u64, lane_bits: u32) -> Result<Side> {
        let mut side = self.side(self.split.t, border, radix, lane_bits, |factor| !self.split.reads_u(factor))?;
        // What each variable adds to the key when it is outside the subset, and when it is inside.
        let (mut gains, mut stride) = ([[0; 2]; MAX_VARIABLES], side.cells);
        for (factor, states) in self.class_digits() {
            for &(variable, gain) in self.factors.inputs(factor) {
                gains[variable as usize][(!factor.inverted >> variable & 1) as usize] += stride * u64::from(gain);
            }
            stride *= u64::from(states);
        }
        for variable in ones(border) {
            let input = Input { variable: side.places[variable], gain: 1 };
            side.terms.push([input].into_iter(), gains[variable].into_iter())?;
        }
        Ok(side)
    }

    fn side(
        &self,
        own: u64,
        border: u64,
        radix: &Radix,
        lane_bits: u32,
        takes: impl Fn(&Factor) -> bool,
    ) -> Result<Side> {
        let (factors, sliced) = (self.factors, self.split.sliced(self.factors));
        let mut places = [0; MAX_VARIABLES];
        let order = walking_order(factors, own, border, lane_bits, self.budget)?;
        (0..).zip(order.iter().copied().chain(ones(sliced))).for_each(|(place, variable)| places[variable] = place);

        let (mut terms, strides) = (Terms::new(self.budget), radix.strides());
        let mut next_digit = (own | sliced).count_ones();
        for (index, factor) in factors.list.iter().enumerate().filter(|(_, factor)| takes(factor)) {
            let read = factors.inputs(factor).iter().filter(|&&(variable, _)| (own | sliced) >> variable & 1 == 1);
            let inputs = read.map(|&(variable, gain)| Input {
                variable: places[variable as usize],
                gain: if factor.inverted >> variable & 1 == 1 { -(gain as i32) } else { gain as i32 },
            });
            let digit = (factor.members & self.split.t & !own != 0).then_some(Input { variable: next_digit, gain: 1 });
            next_digit += u32::from(digit.is_some());
            let least = factors.gain(factor, self.split.pinned & factor.inverted);
            let states = least..=least + factors.gain(factor, !self.split.pinned);
            terms.push(inputs.chain(digit), states.map(|s| self.signatures.part(index, factor.value(s), &strides)))?;
        }
        Ok(Side { terms, bits: own.count_ones(), lane_bits, cells: radix.cells(), places })
    }

    fn widening(&self, radix: &Radix) -> Result<Table<u64>> {
        let mut table = Table::with_capacity(radix.cells() as usize, self.budget)?;
        table.push(0)?;
        for (radix, stride) in radix.radices().zip(self.signatures.whole.strides()) {
            for earlier in 0..table.len() * (radix as usize - 1) {
                table.push(table[earlier] + stride)?;
            }
        }
        Ok(table)
    }
}

/// The lanes are variables that share many factors and do not decide the class, so that their keys lie close together.
/// The others follow by how few neighbours they have among the lanes, since the first flips most often.
fn walking_order(factors: &Factors, own: u64, border: u64, lane_bits: u32, budget: &Budget) -> Result<Table<usize>> {
    let (mut order, mut lanes) = (Table::with_capacity(own.count_ones() as usize, budget)?, 0u64);
    let shared = |variable: usize, lanes: u64| (factors.neighbours[variable] & lanes).count_ones();
    for _ in 0..lane_bits {
        let merit = |&variable: &usize| (!border >> variable & 1, shared(variable, lanes));
        let Some(variable) = ones(own ^ lanes).max_by_key(merit) else { break };
        lanes |= 1 << variable;
        order.push(variable)?;
    }
    order.extend(ones(own ^ lanes))?;
    heapsort(&mut order[lanes.count_ones() as usize..], |&variable| (shared(variable, lanes), variable));
    Ok(order)
}
