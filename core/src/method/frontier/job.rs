//! A planned sweep, and the words that store it.
//!
//! With k slices, the low k bits of the number of a piece answer them, and the other bits choose a group of channels.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::network::{Network, Route};
use super::restriction::Slice;
use super::value_cost::ValueCost;
use super::worker::Sweeper;
use crate::arith::{Channels, Moduli, Multipliers};
use crate::context::{Context, Sharing};
use crate::memory::Table;
use crate::method::{Estimate, Job, Step, Worker};
use crate::{Error, ErrorKind, Result};

const VERSION: i64 = 1;
pub(super) const MAX_PIECE_BITS: usize = 48;
pub(super) const FOREIGN: Error = Error::new(ErrorKind::Input, "the stored plan does not fit this input");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Exact,
    /// Modulo the problem's own modulus.
    Modulo(u64),
    /// In `primes * points` channels, which are dealt out evenly to `groups` pieces.
    Channels {
        primes: u64,
        points: u64,
        groups: u64,
    },
}

impl Arithmetic {
    /// Coefficients modulo the fewest primes, in one piece: how an exact result is had where digits are barred.
    pub(super) fn in_primes(net: &Network, cx: &mut Context) -> Result<Self> {
        Ok(Self::Channels { primes: Self::fewest_primes(net, cx)?, points: 1, groups: 1 })
    }

    pub(super) fn fewest_primes(net: &Network, cx: &Context) -> Result<u64> {
        Ok(Moduli::Fourier(1).fewest_primes(net.bound(cx)?) as u64)
    }

    /// For one residue at a time, given the cost of exact values.
    pub(super) fn value_cost(self, exact: ValueCost) -> ValueCost {
        match self {
            Self::Exact => exact,
            Self::Modulo(_) => exact.modular(1, false),
            Self::Channels { points, .. } => exact.modular(1, points > 1),
        }
    }

    pub(super) fn multipliers(self) -> Multipliers {
        if self == Self::Exact { Multipliers::DIGITS } else { Multipliers::SHOUP }
    }

    pub(super) fn groups(self) -> u64 {
        if let Self::Channels { groups, .. } = self { groups } else { 1 }
    }
}

/// All that fixes the pieces, but for the order.
pub(super) struct Split {
    pub arithmetic: Arithmetic,
    pub slices: Table<Slice>,
}

impl Split {
    pub(super) fn pieces(&self) -> u64 {
        self.arithmetic.groups() << self.slices.len()
    }

    /// Reads what [`Job::split`] wrote: the split and the order.
    pub(super) fn read(net: &Network, words: &[i64], cx: &mut Context) -> Result<(Self, Table<u32>)> {
        let (&[VERSION, primes, points, groups, count], rest) = words.split_first_chunk().ok_or(FOREIGN)? else {
            return Err(FOREIGN);
        };
        let (slices, order) = usize::try_from(count)
            .ok()
            .filter(|&count| count <= MAX_PIECE_BITS)
            .and_then(|count| rest.split_at_checked(2 * count))
            .filter(|(_, order)| order.len() == net.vertices())
            .ok_or(FOREIGN)?;

        let arithmetic = match ([primes, points, groups].map(|word| word as u64), net.problem.modulus) {
            ([0, 0, 0], _) => Arithmetic::Exact,
            ([0, 0, 1], Some(modulus)) => Arithmetic::Modulo(modulus),
            ([primes, points, groups], _) => {
                // Whether the primes are enough is for their basis to say.
                let valid = (1..1 << 32).contains(&primes)
                    && (points == 1 || points == net.terms() as u64 && net.terms() <= Channels::MAX_POINTS)
                    && (1..=(primes * points).min(1 << (MAX_PIECE_BITS - count as usize))).contains(&groups);
                valid.then_some(Arithmetic::Channels { primes, points, groups }).ok_or(FOREIGN)?
            }
        };
        let mut split = Self { arithmetic, slices: Table::new(&cx.budget) };
        for slice in slices.chunks(2) {
            let (vertex, time) = (below(slice[0], net.vertices())?, below(slice[1], net.edges().len() + 1)?);
            split.slices.push(Slice { vertex, from: 0, time })?;
        }
        Ok((split, permutation(order, cx)?))
    }
}

/// A stored word, which must be from 0 up and below `end`.
pub(super) fn below(word: i64, end: usize) -> Result<u32> {
    u32::try_from(word).ok().filter(|&word| (word as usize) < end).ok_or(FOREIGN)
}

/// Stored words, which must hold each of their own places once.
pub(super) fn permutation(words: &[i64], cx: &mut Context) -> Result<Table<u32>> {
    let mut seen = Table::filled(words.len(), false, &cx.budget)?;
    for &word in words {
        cx.tick(10)?;
        if core::mem::replace(&mut seen[below(word, words.len())? as usize], true) {
            return Err(FOREIGN);
        }
    }
    Table::collect(words.iter().map(|&word| word as u32), &cx.budget)
}

/// A split and what it costs.
pub(super) struct Draft {
    pub split: Split,
    pub nanos: f64,
    pub sharing: Sharing,
    /// For the states and values of one piece.
    pub bytes: f64,
    pub states: f64,
}

pub(super) struct Frontier {
    pub net: Network,
    pub route: Route,
    pub split: Split,
    /// Present if the arithmetic has channels.
    pub channels: Option<Channels>,
    /// For exact values.
    pub value_cost: ValueCost,
    /// About the most states that a piece holds.
    pub states: f64,
    pub estimate: Estimate,
    pub sharing: Sharing,
}

impl Job for Frontier {
    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn sharing(&self) -> Sharing {
        self.sharing
    }

    fn multipliers(&self) -> Multipliers {
        self.split.arithmetic.multipliers()
    }

    fn pieces(&self) -> u64 {
        self.split.pieces()
    }

    fn split(&self) -> Vec<i64> {
        let arithmetic = match self.split.arithmetic {
            Arithmetic::Exact => [0, 0, 0],
            Arithmetic::Modulo(_) => [0, 0, 1],
            Arithmetic::Channels { primes, points, groups } => [primes, points, groups],
        };
        let mut words = vec![VERSION];
        words.extend(arithmetic.map(|word| word as i64));
        words.push(self.split.slices.len() as i64);
        words.extend(self.split.slices.iter().flat_map(|slice| [slice.vertex as i64, slice.time as i64]));
        words.extend(self.route.order.iter().map(|&vertex| vertex as i64));
        words
    }

    fn finish(&self) -> Vec<Step> {
        match (self.split.arithmetic, &self.channels) {
            (Arithmetic::Modulo(modulus), _) => vec![Step::Residue { modulus: modulus.into(), signed: false }],
            (_, Some(channels)) => vec![Step::remainder(&channels.basis)],
            _ => Vec::new(),
        }
    }

    fn worker<'a>(&'a self, cx: &mut Context) -> Result<Box<dyn Worker + 'a>> {
        Ok(Box::new(Sweeper::new(self, &cx.budget)))
    }
}
