//! One slice of a route, as a list of moves on states.
//!
//! A vertex is open from its first edge to its last, and for that time owns a slot: one bit of every state. The bit
//! says whether it is matched or, for cuts, gives its colour.

use super::invariant::Invariant;
use super::network::{Network, Route};
use super::restriction::{Choice, Restriction, Role};
use crate::Result;
use crate::context::Context;
use crate::kernel::sweep::Monomial;
use crate::memory::{Budget, Table};
use crate::method::Goal;

/// No slot, or no move. A vertex without a slot reads as bit 0.
pub(super) const NONE: u32 = u32::MAX;

/// A map on states that keeps their order, since it flips only bits that are equal in all states it accepts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    /// Bit `a + 2 * b` is set if states with a and b in the two slots pass.
    pub accepts: u8,
    /// Bit k is set if slot k is inverted.
    pub flips: u8,
}

impl Rule {
    const KEEP: Self = Self { accepts: 0b1111, flips: 0 };

    fn requiring(self, end: usize, bit: bool) -> Self {
        let ones = [0b1010, 0b1100][end];
        Self { accepts: self.accepts & if bit { ones } else { !ones }, ..self }
    }

    fn flipping(self, end: usize) -> Self {
        Self { flips: self.flips | 1 << end, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// The new states are the image of `skip`, plus `factor` times the image of `take`.
    Branch { skip: Rule, take: Rule, factor: Monomial },
    /// A state with a and b in the two slots is multiplied by x to the power at index `a + 2 * b`.
    Raise([u32; 4]),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub slots: [u32; 2],
    /// The time of its edge, or [`NONE`] if it only opens or closes a vertex.
    pub time: u32,
    pub action: Action,
}

impl Move {
    /// The slots as a mask, where all are below 64.
    pub(super) fn mask(&self) -> u64 {
        self.slots.iter().map(|&slot| bit(slot)).sum()
    }
}

fn bit(slot: u32) -> u64 {
    1u64.checked_shl(slot).unwrap_or(0)
}

/// The frontier between two moves. The masks leave out slots from 64 on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Front {
    pub open: u64,
    pub inverted: u64,
    /// The class of every state.
    pub class: u32,
    /// How many states the invariant allows.
    pub size: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// Edges that are alive and still to come.
    left: u32,
    slot: u32,
    required: bool,
    colour: Option<bool>,
    /// The moves that open and close it, if it has a slot.
    pub life: [u32; 2],
}

pub(super) struct Schedule {
    pub moves: Table<Move>,
    /// The frontier before each move, and after the last.
    pub fronts: Table<Front>,
    pub vertices: Table<Vertex>,
    pub slots: u32,
    restriction: Restriction,
    /// Free slots.
    stack: Table<u32>,
    front: Front,
    width: u32,
    /// Inverted vertices that have been opened, less other vertices that have been closed.
    ones: i64,
}

impl Schedule {
    pub(super) fn new(budget: &Budget) -> Self {
        Self {
            moves: Table::new(budget),
            fronts: Table::new(budget),
            vertices: Table::new(budget),
            slots: 0,
            restriction: Restriction::new(budget),
            stack: Table::new(budget),
            front: Front::default(),
            width: 0,
            ones: 0,
        }
    }

    /// Returns false if the slice turns out to have no terms.
    pub(super) fn build(&mut self, net: &Network, route: &Route, choices: &[Choice], cx: &mut Context) -> Result<bool> {
        let (vertices, edges) = (net.vertices(), net.edges().len());
        if !self.restriction.make(net, route, choices, cx)? {
            return Ok(false);
        }
        self.vertices.clear();
        self.vertices.extend(self.restriction.roles.iter().map(|&Role { edges, required, colour }| Vertex {
            left: edges,
            slot: NONE,
            required,
            colour,
            life: [NONE; 2],
        }))?;
        self.stack.clear();

        let moves = edges + if net.is_cuts() { 2 * vertices } else { vertices - net.required };
        self.moves.clear();
        self.moves.reserve_exact(moves)?;
        self.fronts.clear();
        self.fronts.reserve_exact(moves + 1)?;
        (self.front, self.slots, self.width, self.ones) = (Front { size: 1.0, ..Front::default() }, 0, 0, 0);
        self.fronts.push(self.front)?;
        for (time, &edge) in route.sequence.iter().enumerate() {
            cx.tick(60)?;
            if net.is_cuts() {
                self.cut_edge(net, edge as usize, time as u32)?;
            } else if self.restriction.alive[edge as usize] {
                self.match_edge(net, edge as usize, time as u32)?;
            }
            if self.front.size == 0.0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn match_edge(&mut self, net: &Network, edge: usize, time: u32) -> Result<()> {
        let edge = net.edges()[edge];
        let ends = [edge.u as usize, edge.v as usize];
        let (mut skip, mut take, mut slots) = (Rule::KEEP, Rule::KEEP, [NONE; 2]);
        for (end, &vertex) in ends.iter().enumerate() {
            self.vertices[vertex].left -= 1;
            let Vertex { left, slot, required, .. } = self.vertices[vertex];
            slots[end] = if slot == NONE && left > 0 { self.open(net, vertex) } else { slot };
            take = take.requiring(end, false);
            if left == 0 && required {
                skip = skip.requiring(end, true).flipping(end);
            } else {
                take = take.flipping(end);
            }
        }
        for vertex in ends {
            let Vertex { left, slot, required, .. } = self.vertices[vertex];
            if left == 0 && slot != NONE && required {
                self.close(net, vertex)?;
            } else if left == 0 && slot == NONE {
                self.ones += if net.is_inverted(vertex) { 1 } else { -1 };
            }
        }
        let factor = Monomial { weight: edge.weight, shift: (net.problem.goal == Goal::MatchingSizes) as u32 };
        if slots != [NONE; 2] || factor != Monomial::ONE || skip.accepts & 1 == 1 {
            self.push(net, Move { slots, time, action: Action::Branch { skip, take, factor } })?;
        }
        self.sum_out(net, ends)
    }

    fn cut_edge(&mut self, net: &Network, edge: usize, time: u32) -> Result<()> {
        let ends = [net.edges()[edge].u as usize, net.edges()[edge].v as usize];
        let mut fixed = 0;
        for (end, &vertex) in ends.iter().enumerate() {
            self.vertices[vertex].left -= 1;
            match self.vertices[vertex].colour {
                Some(colour) => fixed |= (colour as usize) << end,
                None if self.vertices[vertex].slot == NONE => {
                    let slot = self.open(net, vertex);
                    self.push_plain(net, slot, Rule::KEEP, Rule::KEEP.flipping(0))?;
                }
                None => {}
            }
        }
        let shifts = net.cut_shifts(edge);
        let action = Action::Raise(core::array::from_fn(|bits| shifts[bits | fixed]));
        self.push(net, Move { slots: ends.map(|vertex| self.vertices[vertex].slot), time, action })?;
        self.sum_out(net, ends)
    }

    /// Closes those of `ends` that are still open after their last edge, by adding up both values of the bit.
    fn sum_out(&mut self, net: &Network, ends: [usize; 2]) -> Result<()> {
        for vertex in ends {
            let Vertex { left, slot, .. } = self.vertices[vertex];
            if left == 0 && slot != NONE {
                self.close(net, vertex)?;
                self.push_plain(net, slot, Rule::KEEP.requiring(0, false), Rule::KEEP.requiring(0, true).flipping(0))?;
            }
        }
        Ok(())
    }

    fn open(&mut self, net: &Network, vertex: usize) -> u32 {
        let slot = self.stack.pop().unwrap_or(self.slots);
        self.slots = self.slots.max(slot + 1);
        (self.vertices[vertex].slot, self.vertices[vertex].life[0]) = (slot, self.moves.len() as u32);
        self.width += 1;
        self.front.open |= bit(slot);
        if net.is_inverted(vertex) {
            self.front.inverted |= bit(slot);
            self.ones += 1;
        }
        slot
    }

    fn close(&mut self, net: &Network, vertex: usize) -> Result<()> {
        let slot = core::mem::replace(&mut self.vertices[vertex].slot, NONE);
        self.vertices[vertex].life[1] = self.moves.len() as u32;
        self.width -= 1;
        self.front.open &= !bit(slot);
        self.front.inverted &= !bit(slot);
        self.ones -= !net.is_inverted(vertex) as i64;
        self.stack.push(slot)
    }

    fn push_plain(&mut self, net: &Network, slot: u32, skip: Rule, take: Rule) -> Result<()> {
        let action = Action::Branch { skip, take, factor: Monomial::ONE };
        self.push(net, Move { slots: [slot, NONE], time: NONE, action })
    }

    fn push(&mut self, net: &Network, next: Move) -> Result<()> {
        self.front.class = net.invariant.class_of(self.ones as u32);
        let possible = net.invariant == Invariant::Free || self.front.class <= self.width;
        self.front.size = if possible { net.invariant.states(self.width, self.front.class) as f32 } else { 0.0 };
        self.moves.push(next)?;
        self.fronts.push(self.front)
    }
}
