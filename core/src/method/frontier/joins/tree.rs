//! A binary tree with the edges at its leaves, in postfix form. So the edges of a subtree are an interval of times.

use crate::Result;
use crate::context::Context;
use crate::memory::Table;
use crate::method::frontier::job::{FOREIGN, below, permutation};
use crate::method::frontier::network::{Network, Route};
use crate::method::frontier::order::Elimination;

pub(super) struct Tree {
    pub route: Route,
    /// After the edge of each time, how often the two latest subtrees are joined. One is left at the end.
    pub joins: Table<u32>,
}

impl Tree {
    /// Each vertex joins the subtrees of its children, and then those of its edges that lead further up. The network
    /// must have an edge.
    pub(super) fn of(net: &Network, elimination: &Elimination, cx: &mut Context) -> Result<Self> {
        let edges = net.edges().len();
        let (mut sequence, mut joins) =
            (Table::with_capacity(edges, &cx.budget)?, Table::with_capacity(edges, &cx.budget)?);
        let mut is_done = Table::filled(net.vertices(), false, &cx.budget)?;
        // The subtrees that wait for each vertex, and for the end.
        let mut waiting = Table::filled(net.vertices() + 1, 0u32, &cx.budget)?;
        for vertex in elimination.postorder.iter().map(|&vertex| vertex as usize) {
            cx.tick(20 + 5 * net.adjacency.degree(vertex) as u64)?;
            let mut has_subtree = waiting[vertex] > 0;
            joins.last_mut().into_iter().for_each(|last| *last += waiting[vertex].saturating_sub(1));
            for link in net.adjacency.links(vertex).iter().filter(|link| !is_done[link.to as usize]) {
                sequence.push(link.edge)?;
                joins.push(core::mem::replace(&mut has_subtree, true).into())?;
            }
            is_done[vertex] = true;
            waiting[net.vertices().min(elimination.parent[vertex] as usize)] += u32::from(has_subtree);
        }
        joins[edges - 1] += waiting[net.vertices()] - 1;
        Ok(Self { route: Route::along(net, sequence, cx)?, joins })
    }

    pub(super) fn words(&self) -> impl Iterator<Item = i64> {
        self.route.sequence.iter().chain(self.joins.iter()).map(|&word| word.into())
    }

    /// Reads [`Self::words`].
    pub(super) fn read(net: &Network, words: &[i64], cx: &mut Context) -> Result<Self> {
        let edges = net.edges().len();
        let (sequence, counts) =
            words.split_at_checked(edges).filter(|(_, rest)| rest.len() == edges).ok_or(FOREIGN)?;
        let (mut joins, mut subtrees) = (Table::with_capacity(edges, &cx.budget)?, 0);
        for &count in counts {
            joins.push(below(count, subtrees + 1)?)?;
            subtrees = subtrees + 1 - count as usize;
        }
        if subtrees != 1 {
            return Err(FOREIGN);
        }
        Ok(Self { route: Route::along(net, permutation(sequence, cx)?, cx)?, joins })
    }
}
