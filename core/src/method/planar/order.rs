//! A fill-reducing order of elimination, by approximate minimum fill on the quotient graph.
//!
//! What is left of the graph is a union of cliques, at first its edges. Eliminating a vertex merges the cliques that
//! hold it into a new one, its *front*, which also absorbs any clique that it covers. Vertices that are then in no
//! other clique go with it. The next vertex is one whose elimination adds few edges and takes many vertices.

use super::forest::NONE;
use crate::context::Context;
use crate::graph::Adjacency;
use crate::memory::Table;
use crate::{Edge, Result};

/// Fronts in the order of their elimination. The last has no boundary, and is the root of all the others.
pub(super) struct Order {
    /// The front that eliminates each vertex.
    pub front_of: Table<u32>,
    /// The front that absorbs each clique but the last: the edges, then the fronts.
    pub absorber: Table<u32>,
    /// Where the boundary of each front starts in `boundaries`, and where the last one ends.
    starts: Table<usize>,
    boundaries: Table<u32>,
}

impl Order {
    /// The `separators` wait until the others have gone, and then go from the last to the first.
    pub(super) fn new(edges: &[Edge], adjacency: &Adjacency, separators: &[u32], cx: &mut Context) -> Result<Self> {
        let mut quotient = Quotient::new(edges, adjacency, separators, cx)?;
        while let Some(vertex) = quotient.queue.pop() {
            quotient.eliminate(vertex, cx)?;
        }
        for &vertex in separators.iter().rev() {
            cx.tick(10)?;
            if quotient.order.front_of[vertex as usize] == NONE && !quotient.list(vertex).is_empty() {
                quotient.eliminate(vertex, cx)?;
            }
        }
        let mut order = quotient.order;
        let root = order.fronts() as u32;
        order.starts.push(order.boundaries.len())?;
        for front in order.front_of.iter_mut().chain(order.absorber.iter_mut()) {
            *front = root.min(*front);
        }
        Ok(order)
    }

    pub(super) fn fronts(&self) -> usize {
        self.starts.len() - 1
    }

    /// The vertices that a front holds and leaves to later ones.
    pub(super) fn boundary(&self, front: usize) -> &[u32] {
        &self.boundaries[self.starts[front]..self.starts[front + 1]]
    }
}

#[derive(Clone, Copy)]
struct Vertex {
    /// Its cliques are `length` entries of `Quotient::lists` from `start` on. A hub has none listed.
    start: u32,
    length: u32,
    /// The last front that held it.
    seen: u32,
    /// Whether the queue decides when it goes.
    queued: bool,
}

#[derive(Clone, Copy)]
struct Clique {
    size: u32,
    /// Its vertices that are not in front `seen`, counting every hub.
    outside: u32,
    seen: u32,
}

struct Quotient<'a> {
    edges: &'a [Edge],
    vertices: Table<Vertex>,
    /// A clique that is not absorbed holds no eliminated vertex.
    cliques: Table<Clique>,
    lists: Table<u32>,
    queue: Queue,
    /// For the boundary of the newest front: a hash of each vertex's other cliques, its neighbours in them, and itself.
    scores: Table<(u64, u32, u32)>,
    order: Order,
}

impl<'a> Quotient<'a> {
    fn new(edges: &'a [Edge], adjacency: &Adjacency, separators: &[u32], cx: &mut Context) -> Result<Self> {
        let (count, budget) = (adjacency.vertex_count(), &cx.budget.clone());
        let mut vertices = Table::with_capacity(count, budget)?;
        let mut lists = Table::with_capacity(2 * edges.len(), budget)?;
        let mut queue = Queue::new(count, cx)?;
        // Keeping the list of a vertex costs its degree squared. So hubs wait for the last front, and are few enough
        // for it.
        let hub_degree = 16 + 2 * count.isqrt();
        for vertex in 0..count {
            let links = Some(adjacency.links(vertex)).filter(|links| links.len() < hub_degree);
            let (start, length) = (lists.len() as u32, links.map_or(0, <[_]>::len) as u32);
            cx.tick(20 + u64::from(length))?;
            vertices.push(Vertex { start, length, seen: NONE, queued: length > 0 })?;
            lists.extend(links.unwrap_or_default().iter().map(|link| link.edge))?;
        }
        separators.iter().for_each(|&vertex| vertices[vertex as usize].queued = false);
        // On a lattice, ties broken in the order of its rows cost over twice the work of random ones.
        let mut waiting = Table::collect(0..count as u32, budget)?;
        let mut rng = fastrand::Rng::with_seed(0);
        for last in (0..count).rev() {
            cx.tick(50)?;
            waiting.swap(last, rng.u32(..=last as u32) as usize);
            if let Vertex { length, queued: true, .. } = vertices[waiting[last] as usize] {
                queue.insert(waiting[last], score(length, 0, 1));
            }
        }
        let order = Order {
            front_of: Table::filled(count, NONE, budget)?,
            absorber: Table::filled(edges.len(), NONE, budget)?,
            starts: Table::filled(1, 0, budget)?,
            boundaries: Table::new(budget),
        };
        let cliques = Table::filled(edges.len(), Clique { size: 2, outside: 0, seen: NONE }, budget)?;
        Ok(Self { edges, vertices, cliques, lists, queue, scores: Table::new(budget), order })
    }

    fn list(&self, vertex: u32) -> core::ops::Range<usize> {
        let Vertex { start, length, .. } = self.vertices[vertex as usize];
        start as usize..(start + length) as usize
    }

    fn eliminate(&mut self, pivot: u32, cx: &mut Context) -> Result<()> {
        let (front, start) = (self.order.fronts() as u32, self.order.boundaries.len());
        self.gather(pivot, front)?;
        for index in start..self.order.boundaries.len() {
            let list = self.list(self.order.boundaries[index]);
            cx.tick(50 + 10 * list.len() as u64)?;
            for &clique in &self.lists[list] {
                let clique = &mut self.cliques[clique as usize];
                clique.outside = if clique.seen == front { clique.outside } else { clique.size } - 1;
                clique.seen = front;
            }
        }
        self.scores.clear();
        let mut end = start;
        for index in start..self.order.boundaries.len() {
            let vertex = self.order.boundaries[index];
            if self.join(vertex, front)? {
                self.order.boundaries[end] = vertex;
                end += 1;
            }
        }
        let size = (end - start) as u32;
        self.order.boundaries.truncate(end);
        self.order.starts.push(end)?;
        self.order.absorber.push(NONE)?;
        self.cliques.push(Clique { size, outside: 0, seen: NONE })?;

        // Vertices in the same cliques will go together. A collision of hashes only makes a score worse.
        self.scores.sort_unstable();
        for twins in self.scores.chunk_by(|a, b| a.0 == b.0) {
            for &(_, outside, vertex) in twins.iter().filter(|twin| self.vertices[twin.2 as usize].queued) {
                self.queue.insert(vertex, score(outside, size - twins.len() as u32, twins.len() as u32));
            }
        }
        cx.tick(50)
    }

    /// Absorbs the cliques of the pivot, and appends their other vertices to the boundaries.
    fn gather(&mut self, pivot: u32, front: u32) -> Result<()> {
        self.order.front_of[pivot as usize] = front;
        self.vertices[pivot as usize].seen = front;
        for &clique in &self.lists[self.list(pivot)] {
            let Order { absorber, starts, boundaries, .. } = &mut self.order;
            absorber[clique as usize] = front;
            let mut is_new = |vertex: u32| core::mem::replace(&mut self.vertices[vertex as usize].seen, front) != front;
            if let Some(edge) = self.edges.get(clique as usize) {
                boundaries.extend(Some(edge.u ^ edge.v ^ pivot).filter(|&vertex| is_new(vertex)))?;
                continue;
            }
            let earlier = clique as usize - self.edges.len();
            for index in starts[earlier]..starts[earlier + 1] {
                let vertex = boundaries[index];
                if is_new(vertex) {
                    boundaries.push(vertex)?;
                }
            }
        }
        Ok(())
    }

    /// Replaces the absorbed cliques of a vertex by the new front. Returns whether the vertex outlasts that front.
    fn join(&mut self, vertex: u32, front: u32) -> Result<bool> {
        let list = self.list(vertex);
        if list.is_empty() {
            return Ok(true);
        }
        self.queue.remove(vertex);
        let (mut end, mut hash, mut outside) = (list.start, 0u64, 0u32);
        for index in list.clone() {
            let clique = self.lists[index];
            let (absorber, beyond) = (&mut self.order.absorber[clique as usize], self.cliques[clique as usize].outside);
            if *absorber != NONE || beyond == 0 {
                *absorber = front;
                continue;
            }
            self.lists[end] = clique;
            end += 1;
            let mixed = (u64::from(clique) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (hash, outside) = (hash.wrapping_add(mixed ^ mixed >> 29), outside.saturating_add(beyond));
        }
        if end == list.start {
            self.order.front_of[vertex as usize] = front;
            return Ok(false);
        }
        // The vertex shared a clique with the pivot, so there is room.
        self.lists[end] = self.edges.len() as u32 + front;
        self.vertices[vertex as usize].length = (end + 1 - list.start) as u32;
        self.scores.push((hash, outside, vertex))?;
        Ok(true)
    }
}

/// Rises with the edges added by eliminating `twins` vertices, whose other neighbours are `inside` one clique or not.
/// Dividing by the root of their number did better on lattices and meshes than dividing by the number, or not at all.
fn score(outside: u32, inside: u32, twins: u32) -> usize {
    let (outside, inside) = (f64::from(outside), f64::from(inside));
    let fill = outside * (outside - 1.0) / 2.0 + outside * inside;
    libm::sqrt(16.0 * fill / libm::sqrt(twins.into())) as usize
}

/// Vertices by score, the latest first among equals: a circular list for each score, headed by a node after the
/// vertices.
struct Queue {
    /// The node before each node, and the one after it.
    links: Table<[u32; 2]>,
    vertices: usize,
    /// No list before this node's has a vertex.
    least: usize,
}

impl Queue {
    fn new(vertices: usize, cx: &Context) -> Result<Self> {
        let nodes = vertices + 64 + 64 * vertices.isqrt();
        Ok(Self { links: Table::collect((0..nodes as u32).map(|node| [node; 2]), &cx.budget)?, vertices, least: nodes })
    }

    fn insert(&mut self, vertex: u32, score: usize) {
        let head = self.vertices.saturating_add(score).min(self.links.len() - 1);
        let next = core::mem::replace(&mut self.links[head][1], vertex);
        self.links[next as usize][0] = vertex;
        self.links[vertex as usize] = [head as u32, next];
        self.least = self.least.min(head);
    }

    /// Does nothing to a vertex that was never inserted.
    fn remove(&mut self, vertex: u32) {
        let [before, after] = self.links[vertex as usize];
        self.links[before as usize][1] = after;
        self.links[after as usize][0] = before;
    }

    fn pop(&mut self) -> Option<u32> {
        self.least = (self.least..self.links.len()).find(|&head| self.links[head][1] as usize != head)?;
        let vertex = self.links[self.least][1];
        self.remove(vertex);
        Some(vertex)
    }
}
