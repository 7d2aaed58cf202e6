//! Orders that always take a vertex that opens few others. A hub is open for long and taken late, so it costs one bit.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;

use super::profile::{Boundary, Profile, states_at};
use crate::Result;
use crate::context::Context;
use crate::memory::{Budget, Charge, Table};

const UNSEEN: u32 = u32::MAX;

/// Vertices by rising key, within the memory budget.
pub(super) struct Queue {
    heap: BinaryHeap<Reverse<(u64, u32)>>,
    charge: Charge,
}

impl Queue {
    pub(super) fn new(budget: &Budget) -> Result<Self> {
        Ok(Self { heap: BinaryHeap::new(), charge: budget.charge(0)? })
    }

    pub(super) fn push(&mut self, key: u64, vertex: u32) -> Result<()> {
        if self.heap.len() == self.heap.capacity() {
            let more = self.heap.len().max(32);
            self.charge.resize((self.heap.len() + more).saturating_mul(size_of::<(u64, u32)>()))?;
            self.heap.try_reserve_exact(more)?;
        }
        self.heap.push(Reverse((key, vertex)));
        Ok(())
    }

    pub(super) fn pop(&mut self) -> Option<(u64, u32)> {
        self.heap.pop().map(|Reverse(entry)| entry)
    }
}

#[derive(Clone, Copy)]
struct Vertex {
    /// In its neighbourhood.
    unseen: u32,
    /// How many vertices were seen before it.
    stamp: u32,
    done: bool,
}

/// An order and its states. Each component begins at its first vertex in `starts`. Opening one vertex fewer is worth
/// being `patience` places younger. The order stops short once the states pass `ceiling`.
pub(super) fn order(
    profile: &Profile,
    mut starts: impl Iterator<Item = u32>,
    patience: u32,
    ceiling: f64,
    cx: &mut Context,
) -> Result<(Table<u32>, f64)> {
    let fresh = |vertex| Vertex { unseen: profile.around(vertex).len() as u32, stamp: UNSEEN, done: false };
    let mut vertices = Table::collect((0..profile.vertices() as u32).map(fresh), &cx.budget)?;
    let (mut order, mut queue) = (Table::with_capacity(vertices.len(), &cx.budget)?, Queue::new(&cx.budget)?);
    let (mut boundary, mut states, mut clock, mut waiting) = (Boundary::default(), 0.0, 0, 0);
    while order.len() < vertices.len() && states <= ceiling {
        cx.tick(40)?;
        if waiting == 0 {
            queue.heap.clear();
        }
        let Some(vertex) = queue.pop().map(|(_, vertex)| vertex).or_else(|| starts.next()) else { break };
        if core::mem::replace(&mut vertices[vertex as usize].done, true) {
            continue;
        }
        for &near in profile.around(vertex) {
            if vertices[near as usize].stamp != UNSEEN {
                continue;
            }
            vertices[near as usize].stamp = clock;
            (clock, waiting) = (clock + 1, waiting + 1);
            boundary += profile.seen(near);
            for &next in profile.around(near) {
                cx.tick(20)?;
                let candidate = &mut vertices[next as usize];
                candidate.unseen -= 1;
                if !candidate.done {
                    let age = (candidate.stamp as u64).min(clock as u64 + patience as u64 / 2);
                    queue.push(candidate.unseen as u64 * patience as u64 + age, next)?;
                }
            }
        }
        waiting -= 1;
        boundary -= profile.done(vertex);
        states += states_at(profile.level(boundary));
        order.push(vertex)?;
    }
    Ok((order, states))
}
