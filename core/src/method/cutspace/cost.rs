//! What a split costs:
//!
//! slices * (2^|T| + classes * (2^|U| + signatures of T * signatures of U)) + pieces * signatures * expansion.

use super::expand::Width;
use super::factors::Factors;
use super::signature::{Radix, Signatures};
use super::skeleton::Skeleton;
use super::split::Split;
use super::totals::Capacity;
use crate::code::macwilliams::dual_count_nanos;
use crate::costs::cutspace as costs;
use crate::kernel::weights::{MAX_LANES, Terms, byte_nanos};
use crate::lanes::Level;
use crate::method::Step;

/// The bytes for tables: below this none are worth having, and above this they miss the cache too often to help.
pub(super) const MIN_ROOM: usize = 1 << 10;
pub(super) const MAX_ROOM: usize = 1 << 27;

/// For each signature of a side of a split: its place in the whole radix, and in two lists of those that occur.
const CELL_BYTES: f64 = 32.0;

/// How the subsets are gathered. All three give each piece the same value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    /// Each subset is expanded by itself. This needs no tables, and no signatures.
    Direct,
    /// Signatures go straight to the totals, with no use of classes.
    Listed,
    /// Signatures are tallied in an array for each class.
    Tallied,
}

pub(super) struct Model<'a> {
    pub skeleton: &'a Skeleton,
    pub factors: &'a Factors,
    pub signatures: Option<&'a Signatures>,
    /// Half is for the totals, a quarter for the tallies, and an eighth for the rows of each side.
    pub room: usize,
    pub level: Level,
    /// The additions in one product of all the gaps, and its mean degree.
    additions: f64,
    degree: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cost {
    pub layout: Layout,
    pub nanos: f64,
    /// The bytes of the tallies and the totals.
    pub bytes: f64,
}

pub(super) fn power(bits: i64) -> f64 {
    libm::scalbn(1.0, bits as i32)
}

impl<'a> Model<'a> {
    pub(super) fn new(
        skeleton: &'a Skeleton,
        factors: &'a Factors,
        signatures: Option<&'a Signatures>,
        room: usize,
        level: Level,
    ) -> Self {
        // A gap is the magnitude of a sum of signed weights: about 0.8 of its standard deviation.
        let squares = |factor| factors.inputs(factor).iter().map(|&(_, gain)| f64::from(gain) * f64::from(gain)).sum();
        let degree: f64 = factors.vertices().map(|factor| 0.8 * libm::sqrt(squares(factor))).sum();
        let additions = factors.vertices().count() as f64 * (costs::BINOMIAL.get() + degree / 8.0);
        Self { skeleton, factors, signatures: signatures.filter(|_| room >= MIN_ROOM), room, level, additions, degree }
    }

    /// The logarithm of the number of subsets: one for each cut of the cover.
    pub(super) fn subset_bits(&self) -> u32 {
        (self.factors.cover.len() - self.factors.components.len()) as u32
    }

    pub(super) fn width(&self, piece_bits: u32) -> Width {
        Width::new(self.skeleton, self.factors, self.subset_bits() - piece_bits)
    }

    pub(super) fn capacity(&self, signatures: &Signatures, piece_bits: u32) -> Capacity {
        Capacity::new(signatures.whole.cells(), 1 << (self.subset_bits() - piece_bits), self.room / 2)
    }

    /// The most lane bits worth setting up: filling the rows costs as much as some hundred blocks.
    pub(super) fn lane_bits(&self, side: u64, split: Split) -> u32 {
        let other = (split.t | split.u) & !side;
        self.subset_bits().saturating_sub(other.count_ones() + 8).clamp(6, MAX_LANES.ilog2()).min(side.count_ones())
    }

    /// The bytes that a worker takes beside its room.
    pub(super) fn base_bytes(&self) -> f64 {
        let (terms, variables) = (self.factors.list.len(), self.factors.cover.len());
        let walk = Terms::walk_bytes(terms + variables, self.factors.input_count() + terms + variables, variables + 32);
        self.width(0).bytes(self.skeleton) + (2 * walk + 4 * terms + 1) as f64
    }

    /// The cheapest layout for a split. Only [`Layout::Tallied`] makes use of U.
    pub(super) fn best(&self, split: Split, piece_bits: u32) -> Cost {
        let direct = self.direct(piece_bits);
        let others = [Layout::Listed, Layout::Tallied].into_iter().filter_map(|l| self.cost(l, split, piece_bits));
        others.fold(direct, |best, cost| if cost.nanos < best.nanos { cost } else { best })
    }

    /// `None` if the layout's tables do not fit.
    pub(super) fn cost(&self, layout: Layout, split: Split, piece_bits: u32) -> Option<Cost> {
        let signatures = match layout {
            Layout::Direct => return Some(self.direct(piece_bits)),
            _ => self.signatures?,
        };
        let gathering = self.gathering(signatures, piece_bits);
        let (nanos, bytes) = match layout {
            Layout::Tallied => self.tallying(split, gathering.add)?,
            _ => (self.listing(gathering.add), 0.0),
        };
        let set_up = costs::INPUT.get() * self.factors.input_count() as f64;
        let totals = self.capacity(signatures, piece_bits).bytes() as f64;
        Some(Cost {
            layout,
            nanos: set_up + nanos + gathering.expansion + self.output(piece_bits),
            bytes: bytes + totals,
        })
    }

    fn direct(&self, piece_bits: u32) -> Cost {
        let each = costs::DIRECT_FACTOR.get() * self.factors.list.len() as f64 + self.product_nanos(piece_bits);
        Cost {
            layout: Layout::Direct,
            nanos: power(self.subset_bits().into()) * each + self.output(piece_bits),
            bytes: 0.0,
        }
    }

    fn product_nanos(&self, piece_bits: u32) -> f64 {
        costs::PRODUCT.get() + (self.additions + 3.0 * self.degree) * self.width(piece_bits).add_nanos()
    }

    /// The nanoseconds for the leaves and the big integers of every piece, and for the transform.
    fn output(&self, piece_bits: u32) -> f64 {
        let Skeleton { leaves, length, unit, finish, .. } = self.skeleton;
        let shifts = leaves.len() as f64 * (*length as f64 - leaves.len() as f64 / 2.0);
        let piece = costs::PIECE.get()
            + shifts * self.width(piece_bits).add_nanos()
            + (costs::COEFFICIENT.get() + costs::STRIDE.get() * *unit as f64) * *length as f64;
        let transform = match *finish {
            Some(Step::DualCount { length, weight }) => dual_count_nanos(length as usize, weight as usize),
            _ => 0.0,
        };
        power(piece_bits.into()) * piece + transform
    }

    pub(super) fn gathering(&self, signatures: &Signatures, piece_bits: u32) -> Gathering {
        let subsets = power((self.subset_bits() - piece_bits).into());
        let distinct = signatures.whole.distinct(subsets);
        let (add, scan, expanded) = match self.capacity(signatures, piece_bits) {
            Capacity::Array(cells) => {
                (costs::ARRAY_ADD.get() + miss_nanos(8.0 * distinct), costs::ARRAY_SCAN.get() * cells as f64, distinct)
            }
            Capacity::Slots(slots) => {
                // A table that holds a share of the signatures finds about that share of the subsets.
                let held = distinct.min(slots as f64 / 2.0);
                let expanded = distinct + (subsets - distinct) * (1.0 - held / distinct) * (1.0 - held / distinct);
                let add = costs::HASH_ADD.get() + costs::HASH_MISS.get() * miss_nanos(64.0 * held);
                (add, costs::HASH_SCAN.get() * expanded, expanded)
            }
        };
        let products = expanded / signatures.cuts_per_product(expanded);
        let each = costs::SIGNATURE.get() + 2.0 * self.degree * self.width(piece_bits).add_nanos();
        let piece = scan + expanded * each + products * self.product_nanos(piece_bits);
        Gathering { add, expansion: power(piece_bits.into()) * piece }
    }

    /// The nanoseconds to add every subset to the totals by itself.
    pub(super) fn listing(&self, add_nanos: f64) -> f64 {
        power(self.subset_bits().into()) * (add_nanos + costs::LISTED_SUBSET.get())
    }

    /// The nanoseconds to tally all slices and add them to the totals, and the bytes of the tallies. Before any
    /// variable is pinned, this takes each pin to halve the slices.
    pub(super) fn tallying(&self, split: Split, add_nanos: f64) -> Option<(f64, f64)> {
        let sides = split.sides(self.factors, self.signatures?);
        let (t_cells, u_cells) = (sides.t.cells() as f64, sides.u.cells() as f64);
        let lists = if split.u == 0 { 8.0 * t_cells.min(COLLECTED as f64) } else { CELL_BYTES * t_cells };
        let bytes = 4.0 * sides.classes * t_cells + lists + (4.0 + CELL_BYTES) * u_cells;
        if bytes > (self.room / 4) as f64 {
            return None;
        }
        let (t_bits, u_bits) = (i64::from(split.t.count_ones()), i64::from(split.u.count_ones()));
        let classes = sides.classes.min(power(sides.border.count_ones().into()));
        let (t_found, u_found) = (sides.t.distinct(power(t_bits) / classes), sides.u.distinct(power(u_bits)));
        // Lanes that differ in class have keys far apart.
        let mixed = (split.t & !sides.border).count_ones() < self.lane_bits(split.t, split);
        let t_side = self.side_nanos(&sides.t, split.t, split, mixed, classes * t_found);
        let u_side = if split.u == 0 { 0.0 } else { self.side_nanos(&sides.u, split.u, split, false, u_found) };
        let scans = sides.classes * (costs::CLASS.get() + costs::TALLY_SCAN.get() * t_cells)
            + classes * (costs::TALLY_SCAN.get() * u_cells + costs::TALLY_FOUND.get() * (t_found + u_found));
        let slice = t_side + classes * (u_side + t_found * u_found * add_nanos) + scans;
        let lane = self.factors.input_count().min(80) as f64 * costs::ROW_FILL.get();
        let rows = |side| power(self.lane_bits(side, split).into()) * lane;
        let slices = power(i64::from(self.subset_bits()) - t_bits - u_bits);
        Some((slices * slice + rows(split.t) + rows(split.u) + costs::TALLY_CELL.get() * (t_cells + u_cells), bytes))
    }

    /// The nanoseconds of one walk over a side, which touches this many counters.
    fn side_nanos(&self, radix: &Radix, side: u64, split: Split, mixed: bool, touched: f64) -> f64 {
        let inputs = self.factors.input_count() as f64 / self.factors.cover.len().max(1) as f64;
        let (lane_bits, bits) = (self.lane_bits(side, split), side.count_ones());
        let lanes = power(lane_bits.into());
        // Only the factors that read a lane make the keys of a block differ.
        let varying =
            (1.5 * f64::from(lane_bits) / f64::from((side | split.sliced(self.factors)).count_ones() + 1)).min(1.0);
        let (key_bytes, count) = match radix.cells() as f64 * varying {
            ..=256.0 if !mixed => {
                (1, byte_nanos(1.0 + 6.0 * radix.deviation() * libm::sqrt(varying), lanes, self.level))
            }
            ..=65536.0 => (2, costs::WIDE_KEY.get() + miss_nanos(16.0 * touched)),
            _ => (4, costs::WIDE_KEY.get() + miss_nanos(32.0 * touched)),
        };
        // A flip trades a row for each factor that reads both the variable and a lane: for most, unless there are many.
        let rows = libm::sqrt(inputs) * f64::from(key_bytes) * costs::ROW_BYTE.at(self.level);
        let block = costs::BLOCK.get() + costs::BLOCK_INPUT.get() * inputs;
        power(bits.into()) * (count + rows + block / lanes.min(MAX_LANES as f64 / f64::from(key_bytes)))
    }
}

/// The counters that are collected at a time when U is empty.
pub(super) const COLLECTED: usize = 1 << 12;

/// The cost of the totals.
pub(super) struct Gathering {
    /// The nanoseconds to add one count.
    pub add: f64,
    /// The nanoseconds to expand them, in all pieces.
    pub expansion: f64,
}

/// The extra nanoseconds of a random update in a table of this many bytes.
fn miss_nanos(bytes: f64) -> f64 {
    let beyond = |cache: f64| (1.0 - cache / bytes).max(0.0);
    costs::L1_MISS.get() * beyond(costs::L1_SIZE.get())
        + costs::L2_MISS.get() * beyond(costs::L2_SIZE.get())
        + costs::L3_MISS.get() * beyond(costs::L3_SIZE.get())
}
