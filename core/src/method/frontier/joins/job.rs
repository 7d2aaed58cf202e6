//! A planned tree of joins, and the words that store it.
//!
//! With k slices, the low k bits of the number of a piece answer them, and the other bits choose a group of channels.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::model::Model;
use super::tree::Tree;
use super::worker::Climber;
use crate::Result;
use crate::arith::{Basis, Bound, Channels, Integer, Moduli, Multipliers};
use crate::context::{Context, Sharing};
use crate::lanes::Level;
use crate::memory::Table;
use crate::method::frontier::job::{FOREIGN, MAX_PIECE_BITS, below};
use crate::method::frontier::network::Network;
use crate::method::frontier::restriction::Slice;
use crate::method::{Estimate, Job, Step, Worker};

/// The first word of a split. That of a sweep is 1.
pub(in super::super) const VERSION: i64 = 2;

/// The numbers are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Multiplier {
    /// Primes below 2^28, one to a lane.
    Lanes = 0,
    /// Primes below 2^63, one at a time.
    Words = 1,
    /// The problem's own modulus, which for a polynomial must be prime.
    Given = 2,
}

impl Multiplier {
    pub(super) const ALL: [Self; 3] = [Self::Lanes, Self::Words, Self::Given];

    pub(super) fn name(self) -> Multipliers {
        if self == Self::Lanes { Multipliers::MONTGOMERY } else { Multipliers::DIVISION }
    }

    pub(super) fn model(self, net: &Network, level: Level) -> Model {
        Model::new(net, (self == Self::Lanes).then_some(level))
    }

    fn moduli(self, net: &Network) -> Moduli {
        match (self, net.terms() as u64) {
            (Self::Lanes, 1) => Moduli::Montgomery,
            (Self::Lanes, points) => Moduli::MontgomeryFourier(points),
            (_, points) => Moduli::Fourier(points),
        }
    }

    /// The fewest channels that give the result, if it can be had this way.
    pub(super) fn channels(self, net: &Network, bound: Bound) -> Option<u64> {
        if self == Self::Given {
            return net
                .problem
                .modulus
                .filter(|&modulus| Channels::can_give(modulus, net.terms()))
                .map(|_| net.terms() as u64);
        }
        let moduli = self.moduli(net);
        let is_possible = net.terms() <= Channels::MAX_POINTS && moduli.abound(bound);
        is_possible.then(|| (moduli.fewest_primes(bound) as u64).saturating_mul(net.terms() as u64))
    }

    /// The fewest that are enough, or those with a stored number of primes.
    pub(super) fn open(self, net: &Network, primes: Option<i64>, cx: &mut Context) -> Result<Channels> {
        let bound = net.bound(cx)?;
        self.channels(net, bound).ok_or(FOREIGN)?;
        let basis = match (net.problem.modulus, primes) {
            (Some(modulus), None | Some(0)) if self == Self::Given => return Channels::given(modulus, net.terms(), cx),
            _ if self == Self::Given => return Err(FOREIGN),
            (_, Some(primes)) => Basis::restore(self.moduli(net), bound, primes, cx)?.ok_or(FOREIGN)?,
            (_, None) => Basis::new(self.moduli(net), bound, 0, cx)?,
        };
        Channels::new(basis, net.terms() as u64, cx)
    }

    /// Channels are dealt out to groups this many at a time, so that they fill whole vectors.
    pub(super) fn batch(self) -> u64 {
        if self == Self::Lanes { 8 } else { 1 }
    }
}

pub(super) struct Joins {
    pub net: Network,
    pub tree: Tree,
    pub multiplier: Multiplier,
    pub channels: Channels,
    /// At most as many as there are batches of channels.
    pub groups: u64,
    pub slices: Table<Slice>,
    pub estimate: Estimate,
    pub sharing: Sharing,
}

impl Joins {
    /// Reads what [`Job::split`] wrote. The job has no estimate yet.
    pub(super) fn read(net: Network, words: &[i64], cx: &mut Context) -> Result<Self> {
        let (&[VERSION, multiplier, primes, groups, count], rest) = words.split_first_chunk().ok_or(FOREIGN)? else {
            return Err(FOREIGN);
        };
        let multiplier = Multiplier::ALL[below(multiplier, Multiplier::ALL.len())? as usize];
        let count = below(count, MAX_PIECE_BITS + 1)? as usize;
        let (stored, tree) = rest.split_at_checked(3 * count).ok_or(FOREIGN)?;
        let (tree, channels) = (Tree::read(&net, tree, cx)?, multiplier.open(&net, Some(primes), cx)?);
        let most = channels.count().div_ceil(multiplier.batch()).min(1 << (MAX_PIECE_BITS - count));
        let groups = Some(groups as u64).filter(|groups| (1..=most).contains(groups)).ok_or(FOREIGN)?;
        let mut slices = Table::new(&cx.budget);
        for &[vertex, from, time] in stored.as_chunks().0 {
            let (vertex, time) = (below(vertex, net.vertices())?, below(time, net.edges().len() + 1)?);
            slices.push(Slice { vertex, from: below(from, time as usize + 1)?, time })?;
        }
        let (estimate, sharing) = (Estimate { nanos: 0.0, bytes: 0 }, Sharing::default());
        Ok(Self { net, tree, multiplier, channels, groups, slices, estimate, sharing })
    }

    /// That of the edge at this time.
    pub(super) fn weight(&self, time: u32) -> Integer<'_> {
        self.net.problem.integer(self.net.edges()[self.tree.route.sequence[time as usize] as usize].weight)
    }

    pub(super) fn channels_of(&self, group: u64) -> Range<u64> {
        let (count, batch) = (self.channels.count(), self.multiplier.batch());
        let first = |group: u64| (count.div_ceil(batch) as u128 * group as u128 / self.groups as u128) as u64 * batch;
        first(group)..first(group + 1).min(count)
    }
}

impl Job for Joins {
    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn sharing(&self) -> Sharing {
        self.sharing
    }

    fn multipliers(&self) -> Multipliers {
        self.multiplier.name()
    }

    fn pieces(&self) -> u64 {
        self.groups << self.slices.len()
    }

    fn split(&self) -> Vec<i64> {
        let (primes, count) = (self.channels.basis.primes() as i64, self.slices.len() as i64);
        let mut words = vec![VERSION, self.multiplier as i64, primes, self.groups as i64, count];
        words.extend(self.slices.iter().flat_map(|slice| [slice.vertex, slice.from, slice.time].map(i64::from)));
        words.extend(self.tree.words());
        words
    }

    fn finish(&self) -> Vec<Step> {
        vec![Step::remainder(&self.channels.basis)]
    }

    fn worker<'a>(&'a self, cx: &mut Context) -> Result<Box<dyn Worker + 'a>> {
        Ok(Box::new(Climber::new(self, cx)))
    }
}
