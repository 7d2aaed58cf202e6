//! A drawing in the plane, as the cyclic order of the edges around each vertex, and Kasteleyn's orientation of it.
//!
//! Arc e has two *darts*: 2e leaves its source and 2e + 1 leaves its target. Euler's formula checks every drawing: a
//! component with V vertices and E > 0 edges has 2 - V + E faces.

use super::forest::{Forest, NONE, Visit};
use super::left_right;
use crate::context::Context;
use crate::graph::Adjacency;
use crate::memory::Table;
use crate::{Error, ErrorKind, Graph, Result};

impl Graph {
    /// Whether the graph can be drawn in the plane without crossings. Linear time and memory in its vertices and edges.
    ///
    /// ```
    /// use permatch::Graph;
    ///
    /// let complete = |n| Graph::from_edges(n, (0..n).flat_map(|v| (0..v).map(move |u| (u, v))));
    /// assert!(complete(4)?.is_planar()?);
    /// assert!(!complete(5)?.is_planar()?);
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn is_planar(&self) -> Result<bool> {
        let cx = &mut Context::unwatched();
        let mut forest = Forest::new(&Adjacency::new(self, &cx.budget)?, self.edges().len(), cx)?;
        Ok(left_right::sides(&mut forest, cx)?.is_some())
    }
}

pub(super) struct Embedding {
    forest: Forest,
    /// The face along each dart.
    faces: Table<u32>,
    face_count: usize,
}

impl Embedding {
    /// For a graph without loops. `None` if it is not planar.
    pub(super) fn new(adjacency: &Adjacency, edges: usize, cx: &mut Context) -> Result<Option<Self>> {
        let mut forest = Forest::new(adjacency, edges, cx)?;
        let Some(left) = left_right::sides(&mut forest, cx)? else { return Ok(None) };
        forest.sort(|arc| left[arc], cx)?;
        let next = rotations(&forest, &left, cx)?;

        let (mut faces, mut face_count) = (Table::filled(next.len(), NONE, &cx.budget)?, 0);
        for mut dart in 0..next.len() {
            face_count += usize::from(faces[dart] == NONE);
            while faces[dart] == NONE {
                cx.tick(20)?;
                faces[dart] = face_count as u32 - 1;
                dart = next[dart ^ 1] as usize;
            }
        }
        let tree_edges = forest.nodes.iter().filter(|node| node.parent != NONE).count();
        let components = forest.nodes.iter().filter(|node| node.parent == NONE && node.first != NONE).count();
        if face_count != edges - tree_edges + components {
            return Err(Error::new(ErrorKind::Internal, "an embedding fails Euler's formula"));
        }
        Ok(Some(Self { forest, faces, face_count }))
    }

    /// The tail of each edge, such that a walk around any face but one in each component follows an odd number of
    /// edges. Then all perfect matchings have the same sign in the Pfaffian.
    ///
    /// The back edges join the faces of a component into a tree. A face with one of them left fixes its direction.
    pub(super) fn orient(&self, cx: &mut Context) -> Result<Table<u32>> {
        #[derive(Clone, Copy, Default)]
        struct Face {
            open: u32,
            /// The exclusive or of its open darts.
            darts: u32,
            odd: bool,
        }
        let mut tails = Table::collect(self.forest.arcs.iter().map(|arc| arc.source), &cx.budget)?;
        let mut faces = Table::filled(self.face_count, Face::default(), &cx.budget)?;
        for (dart, &face) in (0..).zip(self.faces.iter()) {
            cx.tick(10)?;
            let face = &mut faces[face as usize];
            face.odd ^= dart % 2 == 0;
            if !self.forest.in_tree(dart / 2) {
                (face.open, face.darts) = (face.open + 1, face.darts ^ dart);
            }
        }
        for mut leaf in 0..faces.len() {
            while let Face { open: 1, darts: dart, odd } = faces[leaf] {
                cx.tick(30)?;
                faces[leaf].open = 0;
                leaf = self.faces[dart as usize ^ 1] as usize;
                let other = &mut faces[leaf];
                (other.open, other.darts) = (other.open - 1, other.darts ^ dart ^ 1);
                if !odd {
                    tails[dart as usize / 2] = self.forest.arc(dart / 2).target;
                    other.odd = !other.odd;
                }
            }
        }
        Ok(tails)
    }
}

/// The dart after each dart around its vertex: the one to the parent, then those of the sorted arcs, with each back
/// edge that arrives put to the left or the right of the branch that it comes from.
fn rotations(forest: &Forest, left: &[bool], cx: &mut Context) -> Result<Table<u32>> {
    let mut next = Table::filled(2 * left.len(), NONE, &cx.budget)?;
    // For each vertex: the dart before the branch being walked and its left back edges, the branch, and the last dart.
    let mut places = Table::filled(forest.nodes.len(), [NONE; 3], &cx.budget)?;
    let mut insert = |dart: u32, after: u32| {
        next[dart as usize] = next.get_mut(after as usize).map_or(dart, |link| core::mem::replace(link, dart));
    };
    for visit in forest.tour() {
        cx.tick(20)?;
        let Visit::Enter(index) = visit else { continue };
        let (arc, out, back) = (forest.arc(index), 2 * index, 2 * index + 1);
        let last = places[arc.source as usize][2];
        insert(out, last);
        places[arc.source as usize] = [last, out, out];
        let [before, branch, last] = &mut places[arc.target as usize];
        if forest.in_tree(index) {
            insert(back, NONE);
            *last = back;
        } else if left[index as usize] {
            // At a root, the first branch has nothing before it but the end of the cycle.
            insert(back, if *before == NONE { *last } else { *before });
        } else {
            insert(back, *branch);
            if last == branch {
                *last = back;
            }
        }
    }
    Ok(next)
}
