//! What a join costs, from the sizes of its three tables alone. No result depends on it.

use crate::context::Sharing;
use crate::costs::frontier as costs;
use crate::kernel::join::{BLOCK, TILE_COLUMNS, TILE_ROWS};
use crate::lanes::Level;
use crate::method::frontier::invariant::{Invariant, power_of_two};
use crate::method::frontier::network::Network;

/// Wider tables are all taken for this wide.
pub(super) const MAX_WIDTH: usize = 64;

/// The open vertices of a table, and its entries.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub width: u32,
    pub entries: f64,
}

/// The nanoseconds of a pass: for finding the entries, and for each plane of them.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    pub places: f64,
    pub plane: f64,
}

impl Work {
    pub(super) fn nanos(self, planes: f64) -> f64 {
        self.places + planes * self.plane
    }
}

/// All the work of some passes.
#[derive(Clone, Copy, Default)]
pub(super) struct Total {
    pub nanos: f64,
    pub sharing: Sharing,
    pub bytes: f64,
}

pub(super) struct Model {
    pub invariant: Invariant,
    /// The channels of a plane, and its bytes.
    pub lanes: usize,
    pub plane_bytes: f64,
    /// Of an entry written, a product by itself, and one in a block.
    nanos: [f64; 3],
    /// By the number of vertices: the ways for the two sides to share those that stay open, and the usual number of
    /// patterns in one class.
    ways: [f64; MAX_WIDTH + 1],
    class: [f64; MAX_WIDTH + 1],
}

impl Model {
    /// For an instruction set, or for single words.
    pub(super) fn new(net: &Network, level: Option<Level>) -> Self {
        let (lanes, invariant) = (level.map_or(1, Level::width), net.invariant);
        let (mut ways, each) = ([1.0; MAX_WIDTH + 1], if net.is_cuts() { 2.0 } else { 3.0 });
        (0..MAX_WIDTH).for_each(|count| ways[count + 1] = each * ways[count]);
        let class = core::array::from_fn(|bits| match invariant {
            Invariant::Balance => power_of_two(bits as u32) / libm::sqrt(1.0 + 3.0 * bits as f64),
            _ => invariant.states(bits as u32, 0),
        });
        let plane_bytes = 4.0 * lanes.max(2) as f64;
        let nanos = match level {
            Some(level) => [costs::ENTRY.at(level), costs::LONE_PRODUCT.at(level), costs::BLOCKED_PRODUCT.at(level)],
            None => [costs::WORD_ENTRY.get(), costs::WORD_LONE_PRODUCT.get(), costs::WORD_BLOCKED_PRODUCT.get()],
        };
        Self { invariant, lanes, plane_bytes, nanos, ways, class }
    }

    /// `ones` is the count that [`Invariant::Balance`] fixes, or any number of the parity that `Parity` does.
    pub(super) fn size(&self, width: u32, ones: i32) -> Size {
        let class = self.invariant.class_of(ones as u32);
        Size { width, entries: if class <= width { self.invariant.states(width, class) } else { 0.0 } }
    }

    pub(super) fn leaf(&self) -> Work {
        Work { places: costs::LEAF.get(), plane: costs::LEAF_ENTRIES.get() * self.nanos[0] }
    }

    /// The two sides and the result, and the vertices that close.
    #[inline]
    pub(super) fn join(&self, sizes: [Size; 3], closed: u32) -> Work {
        let [left, right, out] = sizes.map(|size| size.width);
        let kept = left + right - out - 2 * closed;
        let (more, fewer) = (left.max(right) - kept - closed, left.min(right) - kept - closed);
        let capped = |count: u32| (count as usize).min(MAX_WIDTH);
        let power = |count: u32| power_of_two(count.min(2 * MAX_WIDTH as u32));
        // Any two of the tables' classes fix the third, so the two that rule out least are taken as independent.
        let [a, b, c] = sizes.map(|size| size.entries.max(1.0) / power(size.width));
        let products = power(more + fewer + closed) * self.ways[capped(kept)] * (a * b).max(a * c).max(b * c);
        let (rows, columns) = (self.class[capped(more)], self.class[capped(fewer)]);
        let entries = sizes[2].entries.max(1.0);
        let (by_row, by_column) = (1.0 / columns.min(TILE_COLUMNS as f64), 1.0 / rows.min(TILE_ROWS as f64));
        let places = costs::JOIN.get()
            + costs::LOOKUP.get() * (power(left.div_ceil(2)) + power(right.div_ceil(2)) + power(out.div_ceil(2)))
            + costs::TILE.get() * (entries * by_row * by_column).max(power(kept))
            + costs::ROW.get() * entries * by_row
            + costs::PLACE.get() * (entries + products * (by_row + by_column))
            + costs::TERM.get() * products * by_row * by_column;
        let [entry, single, blocked] = self.nanos;
        let product = if columns >= BLOCK as f64 { blocked + single * (by_row + by_column) } else { single };
        // The wider side gives the rows.
        let miss = |size: Size| (size.entries / costs::CACHED_ENTRIES.get()).min(1.0);
        let (wider, other) = if left >= right { (sizes[0], sizes[1]) } else { (sizes[1], sizes[0]) };
        let misses = products * (by_row * miss(wider) + by_column * miss(other)) + entries * miss(sizes[2]);
        Work { places, plane: entries * entry + products * product + misses * costs::MISS.get() }
    }
}
