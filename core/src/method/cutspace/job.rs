//! A planned sum over subsets. Piece p holds the slices whose last `piece_bits` sliced variables spell p.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::cost::{Cost, Layout, MAX_ROOM, Model};
use super::factors::Factors;
use super::side::Tables;
use super::signature::Signatures;
use super::skeleton::Skeleton;
use super::split::{MAX_SIDE, Split};
use super::worker;
use crate::Result;
use crate::arith::Multipliers;
use crate::context::Context;
use crate::fixed::ones;
use crate::graph::Adjacency;
use crate::lanes::Level;
use crate::memory::Budget;
use crate::method::{Estimate, Job, Step, Worker};

pub(super) const VERSION: i64 = 1;
pub(super) const MAX_PIECE_BITS: u32 = 48;

/// The rows of a side take no more than this, since they are only fast in the cache.
const MAX_ROW_BYTES: usize = 1 << 20;

/// The roles of the variables, as a stored split numbers them.
const SLICED: i64 = 0;
const IN_T: i64 = 1;
const IN_U: i64 = 2;
const PINNED: i64 = 3;

/// A skeleton, written as a sum over the subsets of one cover.
pub(super) struct Sum {
    pub skeleton: Arc<Skeleton>,
    pub factors: Factors,
    pub signatures: Option<Signatures>,
}

impl Sum {
    /// `None` unless `cover`, at most 64 vertices in rising order, is a vertex cover.
    pub(super) fn new(
        skeleton: &Arc<Skeleton>,
        adjacency: &Adjacency,
        cover: &[u32],
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let Some(factors) = Factors::new(&skeleton.graph, adjacency, cover, budget)? else { return Ok(None) };
        Ok(Some(Self { skeleton: skeleton.clone(), signatures: Signatures::new(&factors, budget)?, factors }))
    }

    pub(super) fn model(&self, room: usize, level: Level) -> Model<'_> {
        Model::new(&self.skeleton, &self.factors, self.signatures.as_ref(), room, level)
    }
}

/// All that planning decides.
pub(super) struct Choice {
    pub sum: Sum,
    pub split: Split,
    pub piece_bits: u32,
    pub room: usize,
    pub level: Level,
    pub cost: Cost,
}

impl Choice {
    /// The choice with these stored roles, one for each variable. `None` if no plan could have given them.
    pub(super) fn stored(sum: Sum, piece_bits: i64, room: i64, roles: &[i64], level: Level) -> Option<Self> {
        let having = |role| roles.iter().rfold(0u64, |set, &other| set << 1 | u64::from(other == role));
        let split = Split { t: having(IN_T), u: having(IN_U), pinned: having(PINNED) };
        let (piece_bits, room) = (u32::try_from(piece_bits).ok()?, usize::try_from(room).ok()?);
        let valid = having(SLICED) == split.sliced(&sum.factors)
            && sum.factors.components.iter().all(|component| (component & split.pinned).count_ones() == 1)
            && split.t.count_ones().max(split.u.count_ones()) <= MAX_SIDE
            && piece_bits <= having(SLICED).count_ones().min(MAX_PIECE_BITS)
            && room <= MAX_ROOM;
        let cost = valid.then(|| sum.model(room, level).best(split, piece_bits))?;
        Some(Self { sum, split, piece_bits, room, level, cost })
    }

    pub(super) fn model(&self) -> Model<'_> {
        self.sum.model(self.room, self.level)
    }

    /// The bytes for the rows of each side.
    pub(super) fn row_room(&self) -> usize {
        (self.room / 8).min(MAX_ROW_BYTES)
    }

    /// The sliced variables that are fixed in a piece, and those of them that are in its subsets.
    pub(super) fn piece(&self, piece: u64) -> (u64, u64) {
        let sliced = self.split.sliced(&self.sum.factors);
        let last = ones(sliced).skip((sliced.count_ones() - self.piece_bits) as usize).enumerate();
        last.fold((0, 0), |(fixed, set), (bit, variable)| (fixed | 1 << variable, set | (piece >> bit & 1) << variable))
    }
}

pub(super) struct CutJob {
    pub choice: Choice,
    /// What the workers share, unless the layout is direct.
    pub tables: Option<Tables>,
}

impl CutJob {
    pub(super) fn new(choice: Choice, budget: &Budget) -> Result<Self> {
        Ok(Self { tables: Tables::new(&choice.model(), choice.split, choice.cost.layout, budget)?, choice })
    }
}

impl Job for CutJob {
    fn estimate(&self) -> Estimate {
        let rows = if self.choice.cost.layout == Layout::Direct { 0 } else { 2 * self.choice.row_room() };
        Estimate {
            nanos: self.choice.cost.nanos,
            bytes: ((self.choice.model().base_bytes() + self.choice.cost.bytes) as usize).saturating_add(rows),
        }
    }

    fn multipliers(&self) -> Multipliers {
        Multipliers::NONE
    }

    fn pieces(&self) -> u64 {
        1 << self.choice.piece_bits
    }

    /// The version, the piece bits, the room, the vertices of the cover in the skeleton, and then their roles.
    fn split(&self) -> Vec<i64> {
        let (cover, Split { t, u, pinned }) = (&self.choice.sum.factors.cover, self.choice.split);
        let role = |variable: usize| {
            let mut sets = [(t, IN_T), (u, IN_U), (pinned, PINNED)].into_iter();
            sets.find(|(set, _)| set >> variable & 1 == 1).map_or(SLICED, |(_, role)| role)
        };
        let head = [VERSION, self.choice.piece_bits.into(), self.choice.room as i64].into_iter();
        head.chain(cover.iter().map(|&vertex| vertex.into())).chain((0..cover.len()).map(role)).collect()
    }

    fn finish(&self) -> Vec<Step> {
        self.choice.sum.skeleton.finish.iter().cloned().collect()
    }

    fn worker<'a>(&'a self, cx: &mut Context) -> Result<Box<dyn Worker + 'a>> {
        worker::new(&self.choice, self.tables.as_ref(), cx)
    }
}
