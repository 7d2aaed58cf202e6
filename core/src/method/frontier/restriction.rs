//! What the answers to some slices leave of a network.

use super::network::{Network, Route};
use crate::Result;
use crate::context::Context;
use crate::memory::{Budget, Table};

/// So many more slices would take for ever: the memory is too small for anything.
pub(super) const MAX_DEPTH: usize = 48;

/// A question that halves the terms of the sum: is the vertex matched by an edge whose time is from `from` on and
/// before `time`? For cuts: does it have colour 1? A sweep asks only from 0 on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slice {
    pub vertex: u32,
    pub from: u32,
    pub time: u32,
}

/// A slice and its answer.
pub(super) type Choice = (Slice, bool);

/// The choices of a piece: bit k answers slice k.
pub(super) fn choices(slices: &[Slice], answers: u64) -> impl Iterator<Item = Choice> {
    slices.iter().enumerate().map(move |(index, &slice)| (slice, answers >> index & 1 == 1))
}

/// Moves on to the next answers, depth first, to the choices after the first `fixed`. False if there are none.
pub(super) fn advance(choices: &mut Table<Choice>, fixed: usize) -> bool {
    choices.truncate(choices[fixed..].iter().rposition(|choice| !choice.1).map_or(fixed, |last| fixed + last + 1));
    choices[fixed..].last_mut().map(|choice| choice.1 = true).is_some()
}

#[derive(Clone, Copy)]
pub(super) struct Role {
    /// Those that are alive.
    pub edges: u32,
    pub required: bool,
    pub colour: Option<bool>,
}

pub(super) struct Restriction {
    pub roles: Table<Role>,
    pub alive: Table<bool>,
    /// Vertices that may have one edge left, or none.
    suspects: Table<u32>,
}

impl Restriction {
    pub(super) fn new(budget: &Budget) -> Self {
        Self { roles: Table::new(budget), alive: Table::new(budget), suspects: Table::new(budget) }
    }

    /// Leaves every edge, and every colour free.
    pub(super) fn lift(&mut self, net: &Network, cx: &mut Context) -> Result<()> {
        self.roles.clear();
        self.roles.extend((0..net.vertices()).map(|vertex| Role {
            edges: net.adjacency.degree(vertex) as u32,
            required: vertex < net.required,
            colour: None,
        }))?;
        self.alive.clear();
        self.alive.resize(net.edges().len(), true)?;
        self.suspects.clear();
        cx.tick(10 * net.vertices() as u64)
    }

    /// Returns false if no terms are left. Otherwise every required vertex still has an edge.
    pub(super) fn make(&mut self, net: &Network, route: &Route, choices: &[Choice], cx: &mut Context) -> Result<bool> {
        self.lift(net, cx)?;
        if net.is_cuts() { Ok(self.colour(route, choices)) } else { self.thin_out(net, route, choices, cx) }
    }

    fn colour(&mut self, route: &Route, choices: &[Choice]) -> bool {
        let roots = route.roots.iter().map(|&root| (root, false));
        let mut fixed = roots.chain(choices.iter().map(|&(slice, answer)| (slice.vertex, answer)));
        fixed.all(|(vertex, colour)| *self.roles[vertex as usize].colour.get_or_insert(colour) == colour)
    }

    /// Deletes the edges that the choices rule out, and then those that meet a forced edge.
    fn thin_out(&mut self, net: &Network, route: &Route, choices: &[Choice], cx: &mut Context) -> Result<bool> {
        for &(Slice { vertex, from, time }, within) in choices {
            self.roles[vertex as usize].required |= within;
            self.delete(net, vertex, |edge| (from..time).contains(&route.time[edge as usize]) != within, cx)?;
        }
        for vertex in 0..net.vertices() {
            if self.roles[vertex].edges <= 1 {
                self.suspects.push(vertex as u32)?;
            }
        }
        while let Some(vertex) = self.suspects.pop() {
            if self.roles[vertex as usize].required {
                let links = net.adjacency.links(vertex as usize);
                cx.tick(5 * links.len() as u64)?;
                let Some(forced) = links.iter().find(|link| self.alive[link.edge as usize]) else { return Ok(false) };
                self.delete(net, forced.to, |edge| edge != forced.edge, cx)?;
            }
        }
        Ok(true)
    }

    fn delete(&mut self, net: &Network, vertex: u32, doomed: impl Fn(u32) -> bool, cx: &mut Context) -> Result<()> {
        for link in net.adjacency.links(vertex as usize) {
            cx.tick(10)?;
            if doomed(link.edge) && core::mem::take(&mut self.alive[link.edge as usize]) {
                for end in [vertex, link.to] {
                    self.roles[end as usize].edges -= 1;
                    if self.roles[end as usize].edges <= 1 {
                        self.suspects.push(end)?;
                    }
                }
            }
        }
        Ok(())
    }
}
