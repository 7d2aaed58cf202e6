//! Elimination trees, for graphs that branch like trees, on which a greedy front would spread into every branch.
//!
//! Eliminating a vertex joins its neighbours to each other, and its parent is the first of them to go next. In the
//! postorder with the largest subtree first, at most log2(n) finished subtrees wait at a time, each with no more open
//! vertices than the largest degree eliminated.

use fastrand::Rng;

use super::greedy::Queue;
use super::profile::Profile;
use crate::Result;
use crate::context::Context;
use crate::memory::Table;

const NONE: u32 = u32::MAX;
/// The bits of a key that break ties between equal degrees.
const TIE_BITS: u32 = 16;

/// Where an elimination gives up: at a vertex of a higher degree, or with so many times the links of the graph.
#[derive(Clone, Copy)]
pub(in super::super) struct Fill {
    pub degree: usize,
    pub growth: usize,
}

pub(in super::super) struct Elimination {
    pub postorder: Table<u32>,
    /// Of each vertex, or a number past the last for a root.
    pub parent: Table<u32>,
}

impl Elimination {
    /// Always of a vertex of least degree: the first, or one at random.
    pub(in super::super) fn by_degree(
        profile: &Profile,
        fill: Fill,
        ties: Option<&mut Rng>,
        cx: &mut Context,
    ) -> Result<Option<Self>> {
        least_degree(profile, fill, ties, cx)?.map(|order| Self::along(profile, order, cx)).transpose()
    }

    pub(in super::super) fn along(profile: &Profile, mut eliminated: Table<u32>, cx: &mut Context) -> Result<Self> {
        let vertices = profile.vertices();
        // Liu's algorithm. A vertex gets its size when it is reached.
        let mut parent = Table::filled(vertices, NONE, &cx.budget)?;
        let mut shortcut = Table::filled(vertices, NONE, &cx.budget)?;
        let mut size = Table::filled(vertices, 0u32, &cx.budget)?;
        for &vertex in eliminated.iter() {
            size[vertex as usize] = 1;
            for &near in profile.around(vertex) {
                let mut below = near;
                while below != vertex && size[below as usize] > 0 {
                    cx.tick(10)?;
                    let above = core::mem::replace(&mut shortcut[below as usize], vertex);
                    if above == NONE {
                        parent[below as usize] = vertex;
                        size[vertex as usize] += size[below as usize];
                        break;
                    }
                    below = above;
                }
            }
        }
        // Parents come before children, and each subtree takes the next places among those of its parent.
        sort_by_falling_size(&mut eliminated, &size, cx)?;
        let (mut order, mut cursor, mut roots) = (Table::filled(vertices, 0, &cx.budget)?, shortcut, 0);
        for vertex in eliminated.iter().map(|&vertex| vertex as usize) {
            cx.tick(50)?;
            let next = if parent[vertex] == NONE { &mut roots } else { &mut cursor[parent[vertex] as usize] };
            let first = core::mem::replace(next, *next + size[vertex]);
            cursor[vertex] = first;
            order[(first + size[vertex] - 1) as usize] = vertex as u32;
        }
        Ok(Self { postorder: order, parent })
    }
}

/// A counting sort of all vertices, whose sizes are from 1 to their number.
fn sort_by_falling_size(vertices: &mut [u32], size: &[u32], cx: &mut Context) -> Result<()> {
    let mut places = Table::filled(size.len() + 1, 0u32, &cx.budget)?;
    size.iter().for_each(|&size| places[size as usize] += 1);
    places.iter_mut().rev().fold(0, |larger, place| larger + core::mem::replace(place, larger));
    for (vertex, &size) in size.iter().enumerate() {
        cx.tick(10)?;
        vertices[places[size as usize] as usize] = vertex as u32;
        places[size as usize] += 1;
    }
    Ok(())
}

/// The minimum-degree order, unless degrees or fill grow large.
fn least_degree(
    profile: &Profile,
    fill: Fill,
    mut ties: Option<&mut Rng>,
    cx: &mut Context,
) -> Result<Option<Table<u32>>> {
    let mut key = |degree: usize| (degree as u64) << TIE_BITS | ties.as_mut().map_or(0, |rng| rng.u64(..1 << TIE_BITS));
    let vertices = profile.vertices();
    // Neighbours as linked lists, with repeats and eliminated vertices that are weeded out when a list is read.
    let (mut links, mut heads) = (Table::new(&cx.budget), Table::filled(vertices, NONE, &cx.budget)?);
    // A lower bound on each degree, or `NONE` once the vertex is eliminated. A hub is read only after most of its
    // neighbours have gone, which keeps the work near-linear.
    let (mut bounds, mut queue) = (Table::with_capacity(vertices, &cx.budget)?, Queue::new(&cx.budget)?);
    for vertex in 0..vertices as u32 {
        let neighbours = &profile.around(vertex)[1..];
        cx.tick(20 + 5 * neighbours.len() as u64)?;
        neighbours.iter().try_for_each(|&near| link(&mut links, &mut heads[vertex as usize], near))?;
        bounds.push(neighbours.len() as u32)?;
        queue.push(key(neighbours.len()), vertex)?;
    }
    let (mut order, mut bag) = (Table::with_capacity(vertices, &cx.budget)?, Table::new(&cx.budget));
    let mut marked = Table::filled(vertices, false, &cx.budget)?;
    while let Some((bound, vertex)) = queue.pop().map(|(key, vertex)| (key >> TIE_BITS, vertex)) {
        cx.tick(60)?;
        if bound != bounds[vertex as usize] as u64 {
            continue;
        }
        bag.clear();
        let mut next = core::mem::replace(&mut heads[vertex as usize], NONE);
        while next != NONE {
            cx.tick(10)?;
            let (near, rest): (u32, u32) = links[next as usize];
            if bounds[near as usize] != NONE && !core::mem::replace(&mut marked[near as usize], true) {
                bag.push(near)?;
                links[next as usize].1 = core::mem::replace(&mut heads[vertex as usize], next);
            }
            next = rest;
        }
        bag.iter().for_each(|&near| marked[near as usize] = false);
        if bag.len() as u64 > bound {
            bounds[vertex as usize] = bag.len() as u32;
            queue.push(key(bag.len()), vertex)?;
            continue;
        }
        if bag.len() > fill.degree || links.len() > profile.size().saturating_mul(fill.growth).min(1 << 31) {
            return Ok(None);
        }
        bounds[vertex as usize] = NONE;
        order.push(vertex)?;
        for &near in bag.iter() {
            let mut others = bag.iter().filter(|&&other| other != near);
            others.try_for_each(|&other| link(&mut links, &mut heads[near as usize], other))?;
            bounds[near as usize] = bounds[near as usize].max(bag.len() as u32) - 1;
            queue.push(key(bounds[near as usize] as usize), near)?;
        }
    }
    Ok(Some(order))
}

fn link(links: &mut Table<(u32, u32)>, head: &mut u32, to: u32) -> Result<()> {
    let rest = core::mem::replace(head, links.len() as u32);
    links.push((to, rest))
}
