//! What the operations of a sweep cost on the reference core, in nanoseconds or as a share of another. No result
//! depends on them.
//!
//! To measure one, time a count with `--method frontier --threads 1 --json` on a graph where it dominates, and divide
//! by the number of its operations. `bench/run CORPUS planner` compares the whole model with the clock.

use crate::lanes::Level;

// Lists and programs dominate on a long ladder.

/// One move, on a list or in writing a program.
pub(super) const MOVE: f64 = 60.0;
/// One state in a move, and each further word of its bits.
pub(super) const STATE: f64 = 6.0;
pub(super) const STATE_WORD: f64 = 1.5;
/// The states from which a list runs out of cache, and how much slower it is then.
pub(super) const CACHED_STATES: f32 = 1e4;
pub(super) const UNCACHED_LIST: f64 = 2.0;
/// A list's values are loaded and stored once in about ten moves.
pub(super) const LIST_TRANSFERS: f64 = 0.1;
/// The share of its states for which a move takes an operation: one that only opens a vertex, and any other.
pub(super) const OPENING_OPERATIONS: f64 = 0.1;
pub(super) const BRANCHING_OPERATIONS: f64 = 0.3;

// Arrays dominate on a random cubic graph.

/// One phase on an array, and finding one column of it.
pub(super) const PHASE: f64 = 4000.0;
pub(super) const COLUMN: f64 = 30.0;
/// Tiles that are not full waste this share of an operation on all lanes, for each row and move.
pub(super) const IDLE_LANES: f64 = 0.1;
/// Long values in one lane are less well served by the caches.
pub(super) const SINGLE_LANE: f64 = 1.4;
/// Touching a byte for the first time.
pub(super) const FRESH_BYTE: f64 = 0.6;

// Digits dominate on the cuts of a torus.

/// Adding a digit, and loading or storing one with no carry.
pub(super) fn addition_and_transfer(level: Level) -> (f64, f64) {
    match level {
        Level::Avx512 => (0.2, 0.5),
        Level::Avx2 => (0.22, 0.6),
        Level::Portable => (0.35, 0.8),
    }
}

/// What multiplying a digit by a weight adds to an operation, and what settling its carries does.
pub(super) const WEIGHT: f64 = 0.1;
pub(super) const CARRY: f64 = 1.2;
/// The bits of a value from which carries go one by one, and how much slower a transfer is then.
pub(super) const LONG_BITS: f64 = 200.0;
pub(super) const LONG_TRANSFER: f64 = 1.5;
/// How much slower a residue is to add, and to transfer, than a digit.
pub(super) const RESIDUE_ADDITION: f64 = 1.3;
pub(super) const RESIDUE_TRANSFER: f64 = 2.0;

// Channels dominate on a long lattice in little memory.

/// Finding a prime and its root.
pub(super) const PRIME: f64 = 50e3;
/// For one coefficient: interpolating it from one channel, lifting it by one prime, and each word of that.
pub(super) const INTERPOLATION: f64 = 3.0;
pub(super) const LIFT: f64 = 60.0;
pub(super) const LIFT_WORD: f64 = 3.0;
pub(super) const SMALL_PRIME: f64 = 3e3;
/// Finding a channel's point and its inverse.
pub(super) const CHANNEL: f64 = 300.0;

// Places dominate joins on a graph of small clusters with a short result, and planes on its cuts.

/// Laying out a piece, for each edge.
pub(super) const LAYOUT: f64 = 300.0;
/// Setting up a leaf and a join, and one entry of a join's look-ups.
pub(super) const LEAF: f64 = 60.0;
pub(super) const JOIN: f64 = 300.0;
pub(super) const LOOKUP: f64 = 5.0;
/// Setting up a tile, a row and a term of it, and finding the place of one factor.
pub(super) const TILE: f64 = 60.0;
pub(super) const ROW: f64 = 3.0;
pub(super) const TERM: f64 = 4.0;
pub(super) const PLACE: f64 = 1.5;
/// A plane of a leaf costs as much as so many entries.
pub(super) const LEAF_ENTRIES: f64 = 10.0;
/// Fetching an entry from a table of at least so many.
pub(super) const MISS: f64 = 7.0;
pub(super) const CACHED_ENTRIES: f64 = 3e5;
/// The bytes from which a pass runs out of cache, and how much slower its planes are then.
pub(super) const CACHED_JOINS: f64 = 4e6;
pub(super) const UNCACHED_JOINS: f64 = 1.15;

/// For one plane, on an instruction set or in single words: writing an entry, a product by itself, and one in a block.
pub(super) fn entry_and_products(level: Option<Level>) -> [f64; 3] {
    match level {
        Some(Level::Avx512) => [2.5, 1.3, 0.55],
        Some(Level::Avx2) => [2.0, 1.1, 0.4],
        Some(Level::Portable) => [4.0, 1.2, 0.8],
        None => [7.0, 1.2, 1.2],
    }
}
