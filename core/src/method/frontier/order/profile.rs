//! The number of states along an order.
//!
//! A vertex is seen once it or a neighbour is done, and open while it is seen and not done.

use core::ops::{Add, AddAssign, Sub, SubAssign};

use crate::Result;
use crate::context::Context;
use crate::memory::Table;
use crate::method::frontier::invariant::Invariant;
use crate::method::frontier::network::Network;

/// Logarithms of states are counted in these parts of a bit.
pub(super) const RESOLUTION: usize = 16;
/// No frontier is told apart from one of 2^500 states.
pub(super) const MAX_LEVEL: usize = 500 * RESOLUTION;
const MAX_WIDTH: usize = 1 << 14;

/// A frontier, or a change to one: its width, and the ones that [`Invariant::Balance`] counts in its states.
#[derive(Clone, Copy, Default)]
pub(super) struct Boundary {
    width: i32,
    ones: i32,
}

impl Add for Boundary {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { width: self.width + other.width, ones: self.ones + other.ones }
    }
}

impl Sub for Boundary {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { width: self.width - other.width, ones: self.ones - other.ones }
    }
}

impl AddAssign for Boundary {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Boundary {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

pub(in super::super) struct Profile {
    starts: Table<u32>,
    /// Each vertex, followed by its distinct neighbours.
    members: Table<u32>,
    inverted: Table<bool>,
    /// The level of a frontier is `whole[width] - part[ones] - part[width - ones]`, with 8 more bits of precision.
    whole: Table<i32>,
    part: Table<i32>,
}

impl Profile {
    pub(super) fn new(net: &Network, cx: &mut Context) -> Result<Self> {
        let vertices = net.vertices();
        let mut starts = Table::with_capacity(vertices + 1, &cx.budget)?;
        let mut members = Table::with_capacity(vertices + 2 * net.edges().len(), &cx.budget)?;
        starts.push(0)?;
        for vertex in 0..vertices {
            let links = net.adjacency.links(vertex);
            cx.tick(5 + 3 * links.len() as u64)?;
            members.push(vertex as u32)?;
            links.chunk_by(|a, b| a.to == b.to).try_for_each(|parallel| members.push(parallel[0].to))?;
            starts.push(members.len() as u32)?;
        }
        let inverted = Table::collect((0..vertices).map(|vertex| net.is_inverted(vertex)), &cx.budget)?;
        let (mut log, unit) = (0.0, (RESOLUTION << 8) as f64);
        let whole = (0..vertices.min(MAX_WIDTH) + 1).map(|width| {
            log = match net.invariant {
                Invariant::Balance => log + libm::log2(width.max(1) as f64),
                Invariant::Parity => width.saturating_sub(1) as f64,
                Invariant::Free => width as f64,
            };
            (log * unit) as i32
        });
        let whole = Table::collect(whole, &cx.budget)?;
        let part = Table::collect(
            whole.iter().map(|&log| if net.invariant == Invariant::Balance { log } else { 0 }),
            &cx.budget,
        )?;
        Ok(Self { starts, members, inverted, whole, part })
    }

    pub(super) fn vertices(&self) -> usize {
        self.inverted.len()
    }

    /// The total length of all neighbourhoods.
    pub(in super::super) fn size(&self) -> usize {
        self.members.len()
    }

    /// The vertex, and then its neighbours.
    #[inline]
    pub(super) fn around(&self, vertex: u32) -> &[u32] {
        &self.members[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// What seeing a vertex adds.
    #[inline]
    pub(super) fn seen(&self, vertex: u32) -> Boundary {
        Boundary { width: 1, ones: self.inverted[vertex as usize] as i32 }
    }

    /// What finishing a vertex takes away.
    #[inline]
    pub(super) fn done(&self, vertex: u32) -> Boundary {
        Boundary { width: 1, ones: !self.inverted[vertex as usize] as i32 }
    }

    /// The logarithm of the number of states.
    #[inline]
    pub(super) fn level(&self, Boundary { width, ones }: Boundary) -> usize {
        let Some(whole) = self.whole.get(width as usize) else { return MAX_LEVEL };
        let ones = ones.max(0).min(width);
        let log = whole - self.part[ones as usize] - self.part[(width - ones) as usize];
        ((log + 128) as usize >> 8).min(MAX_LEVEL)
    }

    /// The states of all frontiers of an order together.
    pub(super) fn states(&self, order: &[u32], cx: &mut Context) -> Result<f64> {
        let mut seen = Table::filled(order.len(), false, &cx.budget)?;
        let (mut boundary, mut total) = (Boundary::default(), 0.0);
        for &vertex in order {
            cx.tick(10 + 3 * self.around(vertex).len() as u64)?;
            for &near in self.around(vertex) {
                if !core::mem::replace(&mut seen[near as usize], true) {
                    boundary += self.seen(near);
                }
            }
            boundary -= self.done(vertex);
            total += states_at(self.level(boundary));
        }
        Ok(total)
    }
}

pub(super) fn states_at(level: usize) -> f64 {
    libm::exp2(level as f64 / RESOLUTION as f64)
}
