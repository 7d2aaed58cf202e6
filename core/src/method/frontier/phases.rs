//! The cheapest way to cut a schedule into phases: a shortest path over its frontiers.

use super::invariant::{Invariant, MAX_BITS, power_of_two};
use super::machine::{LANES, MAX_DIGITS_IN_LANES};
use super::schedule::{Action, Move, NONE, Schedule};
use super::value_cost::ValueCost;
use crate::Result;
use crate::context::{Context, Sharing};
use crate::costs::frontier as costs;
use crate::memory::{Budget, Table};

const MAX_MOVES: usize = 64;
/// The bits by which one phase may lengthen a value. Bounds on the growth then fit an `f64`.
const MAX_GROWTH: u32 = 900;
const MIN_ARRAY: f32 = 200.0;
pub(super) const MAX_ARRAY: f32 = 2e9;
/// The most slots that name a row, and the most bytes of registers, with lanes and without.
const MAX_ROW_BITS: u32 = 14;
const REGISTER_BYTES: [f64; 2] = [600e3, 1.5e6];
/// The bytes of programs, for each row and move.
const PROGRAM_BYTES: f64 = 40.0;
/// Lanes take this many bytes of registers for each digit of a value.
const LANE_BYTES: f64 = 32e3;
/// The share of a worker's memory that registers may take, and that programs may.
const PHASE_SHARE: f64 = 1.0 / 8.0;

/// The moves from the first on that one phase may make: one at least.
pub(super) fn longest_phase(moves: &[Move]) -> impl Iterator<Item = &Move> {
    let mut growth = 0;
    moves.iter().take(MAX_MOVES).take_while(move |next| {
        if let Action::Branch { factor, .. } = next.action {
            growth += factor.weight.unsigned_abs().ilog2() + 1;
        }
        growth <= MAX_GROWTH
    })
}

/// About how many operations a move takes, given the states before and after it.
fn operations(next: &Move, before: f32, after: f32) -> f64 {
    match next.action {
        Action::Raise(_) => 0.0,
        _ if next.time == NONE => {
            if after < before {
                after as f64
            } else {
                0.0
            }
        }
        Action::Branch { factor, .. } if factor.weight == 1 && factor.shift == 0 && after > before => {
            costs::OPENING_OPERATIONS.get() * before as f64
        }
        Action::Branch { .. } => costs::BRANCHING_OPERATIONS.get() * before.min(after) as f64,
    }
}

/// One move on a list, without its arithmetic.
pub(super) fn list_nanos(states: f64, slots: u32) -> f64 {
    costs::MOVE.get() + states * (costs::STATE.get() + costs::STATE_WORD.get() * (slots.saturating_sub(1) / 64) as f64)
}

/// One state of a list: its value in two tables and in registers, three records, and its share of a program.
pub(super) fn list_bytes(value_cost: &ValueCost, digits: f64, slots: u32) -> f64 {
    (2.0 * value_cost.digit_bytes + 12.0) * digits + 48.0 * slots.div_ceil(64) as f64 + 150.0
}

#[derive(Clone, Copy, Default)]
struct Phase {
    /// Where the best phase on an array ends, or 0 if a list is better.
    end: u32,
    /// The largest array from here on.
    peak: f32,
    /// The nanoseconds of its columns, which threads can share.
    shared: f32,
    /// The nanoseconds from here on.
    nanos: f64,
}

/// The best phase from each frontier.
pub(super) struct Phases(Table<Phase>);

impl Phases {
    pub(super) fn new(budget: &Budget) -> Self {
        Self(Table::new(budget))
    }

    pub(super) fn choose(
        &mut self,
        schedule: &Schedule,
        invariant: Invariant,
        value_cost: &ValueCost,
        cx: &mut Context,
    ) -> Result<()> {
        let (moves, fronts) = (&schedule.moves[..], &schedule.fronts[..]);
        let phases = self.0.scratch(fronts.len(), 0, cx)?;
        phases[moves.len()] = Phase::default();
        let numbered = |time: usize| {
            schedule.slots <= 64 && fronts[time].size < MAX_ARRAY && fronts[time].open.count_ones() as usize <= MAX_BITS
        };
        let cached_states = costs::CACHED_STATES.get() as f32;
        for start in (0..moves.len()).rev() {
            let (front, digits) = (fronts[start], value_cost.digits(start as f64 / moves.len() as f64));
            let (operation, transfer) = (value_cost.operation * digits, value_cost.transfer * digits);
            let listed = list_nanos(front.size as f64, schedule.slots)
                + costs::LIST_TRANSFERS.get() * front.size as f64 * transfer
                + operations(&moves[start], front.size, fronts[start + 1].size) * operation;
            let listed = if front.size > cached_states { costs::UNCACHED_LIST.get() * listed } else { listed };
            let mut best = Phase { end: 0, nanos: listed + phases[start + 1].nanos, ..phases[start + 1] };
            cx.tick(20)?;
            if front.size >= MIN_ARRAY && numbered(start) {
                let in_lanes = digits <= (MAX_DIGITS_IN_LANES as f64).min(value_cost.memory / LANE_BYTES);
                let lanes = if in_lanes { LANES as f64 } else { 1.0 };
                let registers =
                    REGISTER_BYTES[!in_lanes as usize].min(value_cost.memory * PHASE_SHARE) / (8.0 * lanes * digits);
                let rows_per_register = [4.0, 2.0, 1.0][invariant as usize];
                let row_bits = ((registers * rows_per_register) as u32).max(16).ilog2().min(MAX_ROW_BITS);
                let (operation, transfer) = if in_lanes {
                    (operation, transfer)
                } else {
                    (costs::SINGLE_LANE.get() * operation, costs::SINGLE_LANE.get() * transfer)
                };
                let (mut active, mut widest) = (0, front.open.count_ones());
                let (mut ops, mut states, mut patterns) = (0.0, 0.0, 0.0);
                for (end, next) in (start + 1..).zip(longest_phase(&moves[start..])) {
                    let (size, width) = (fronts[end].size, fronts[end].open.count_ones());
                    active |= next.mask();
                    widest = widest.max(width);
                    let spectators = (front.open & !active).count_ones();
                    if widest - spectators > row_bits {
                        break;
                    }
                    ops += operations(next, fronts[end - 1].size, size);
                    states += size as f64;
                    patterns += power_of_two(width);
                    let columns = power_of_two(spectators);
                    let rows = (patterns / columns).min(states);
                    if rows * PROGRAM_BYTES > value_cost.memory * PHASE_SHARE && end > start + 1 {
                        break;
                    }
                    let on_columns = costs::COLUMN.get() * columns.min(front.size as f64)
                        + (front.size + size) as f64 * transfer
                        + ops * operation;
                    let nanos = costs::PHASE.get()
                        + rows * (costs::STATE.get() + costs::IDLE_LANES.get() * lanes * operation)
                        + on_columns
                        + phases[end].nanos;
                    // A large table stays an array, since leaving and entering one cost more than a few moves save.
                    if (nanos < best.nanos || best.end == 0 && front.size > cached_states) && numbered(end) {
                        let shared = if columns > lanes { on_columns as f32 } else { 0.0 };
                        let peak = phases[end].peak.max(front.size).max(size);
                        best = Phase { end: end as u32, peak, shared, nanos };
                    }
                }
                cx.tick(400)?;
            }
            phases[start] = best;
        }
        Ok(())
    }

    pub(super) fn array_end(&self, time: usize) -> Option<usize> {
        Some(self.0[time].end as usize).filter(|&end| end > 0)
    }

    pub(super) fn peak(&self, time: usize) -> usize {
        self.0[time].peak as usize
    }

    pub(super) fn nanos(&self) -> f64 {
        self.0[0].nanos
    }

    /// Of the phase on an array that begins at this time.
    pub(super) fn shared_nanos(&self, time: usize) -> f64 {
        self.0[time].shared.into()
    }

    pub(super) fn sharing(&self, moves: usize) -> Sharing {
        let (mut time, mut sharing) = (0, Sharing::default());
        while time < moves {
            let end = self.array_end(time).inspect(|_| sharing.add(self.shared_nanos(time)));
            time = end.unwrap_or(time + 1);
        }
        sharing
    }

    /// The share of the nanoseconds that come before this time.
    pub(super) fn done(&self, time: usize) -> f64 {
        (1.0 - self.0[time].nanos / self.nanos().max(1.0)).max(0.0)
    }

    /// The most bytes that states and values take, and the frontier at which they do.
    pub(super) fn bytes(&self, schedule: &Schedule, value_cost: &ValueCost) -> (f64, usize) {
        let (mut time, mut most, mut in_array) = (0, (0.0, 0), false);
        while time < schedule.moves.len() {
            let digits = value_cost.digits(time as f64 / schedule.moves.len() as f64);
            let end = self.array_end(time);
            let each = match end.is_some() || in_array {
                true => 2.0 * value_cost.digit_bytes * digits,
                false => list_bytes(value_cost, digits, schedule.slots),
            };
            let bytes = each * schedule.fronts[time].size as f64;
            most = if bytes > most.0 { (bytes, time) } else { most };
            (time, in_array) = (end.unwrap_or(time + 1), end.is_some());
        }
        most
    }
}
