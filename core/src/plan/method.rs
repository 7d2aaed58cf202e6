//! The methods by name.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::ops::BitOr;
use core::str::FromStr;

use crate::context::Context;
use crate::method::{Demand, Job, Offer, Problem, cutspace, enumerate, frontier, hafnian, planar, sieve, twins};
use crate::{Error, ErrorKind, Result};

const TOO_NARROW: Error = Error::new(ErrorKind::Input, "the stored plan cannot take weights this long");

/// An exact method. A named one runs on the graph as given, without reductions, or says why it cannot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Reduce the graph, then take the quickest method for each part.
    #[default]
    Auto,
    /// Izumi and Wadayama's: the odd graph, its cut weights by the class split, and the MacWilliams identity.
    Cutspace,
    /// The same, with cut weights by the plain 2^n sum.
    CutspaceBasic,
    /// That sum with the transform moved inside it, for bipartite graphs and permanents.
    Sieve,
    /// Dynamic programming along an order or a tree of the edges, for sparse graphs.
    Frontier,
    /// Kasteleyn's Pfaffian, for planar graphs.
    Planar,
    /// Björklund's 2^(N/2) method, for dense graphs that are not bipartite.
    Hafnian,
    /// A sum over the multiplicities of equal rows, equal columns or twin vertices.
    Twins,
    /// The matchings of the sparse complement of a nearly full graph.
    Complement,
    /// Listing the words of a code or of its dual.
    Enumerate,
}

impl Method {
    /// Every method. Later releases may add more.
    pub const ALL: &'static [Self] = &[
        Self::Auto,
        Self::Cutspace,
        Self::CutspaceBasic,
        Self::Sieve,
        Self::Frontier,
        Self::Planar,
        Self::Hafnian,
        Self::Twins,
        Self::Complement,
        Self::Enumerate,
    ];

    /// The name that [`FromStr`] and the command take.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Cutspace => "cutspace",
            Self::CutspaceBasic => "cutspace-basic",
            Self::Sieve => "sieve",
            Self::Frontier => "frontier",
            Self::Planar => "planar",
            Self::Hafnian => "hafnian",
            Self::Twins => "twins",
            Self::Complement => "complement",
            Self::Enumerate => "enumerate",
        }
    }

    /// For `Complement`, the problem is already the matchings of the sparse rest.
    pub(crate) fn plan(self, problem: &Arc<Problem>, demand: &Demand, cx: &mut Context) -> Result<Offer> {
        let demand = &Demand { barred: demand.barred | problem.barred(), ..*demand };
        match self {
            Self::Auto => Ok(Offer::Declined("it is not one method")),
            _ if !self.takes(problem) => Ok(Offer::Declined(
                "it takes a weight as a number of parallel edges, and with denominators cleared one is beyond 64 bits",
            )),
            Self::Cutspace => cutspace::plan(problem, demand, cx),
            Self::CutspaceBasic => cutspace::plan_basic(problem, demand, cx),
            Self::Sieve => sieve::plan(problem, demand, cx),
            Self::Frontier | Self::Complement => frontier::plan(problem, demand, cx),
            Self::Planar => planar::plan(problem, demand, cx),
            Self::Hafnian => hafnian::plan(problem, demand, cx),
            Self::Twins => twins::plan(problem, demand, cx),
            Self::Enumerate => enumerate::plan(problem, demand, cx),
        }
    }

    pub(crate) fn restore(
        self,
        problem: &Arc<Problem>,
        split: &[i64],
        demand: &Demand,
        cx: &mut Context,
    ) -> Result<Box<dyn Job>> {
        let job = match self {
            Self::Auto => Err(error!(Input, "a stored part has no method")),
            _ if !self.takes(problem) => Err(TOO_NARROW),
            Self::Cutspace | Self::CutspaceBasic => cutspace::restore(problem, split, demand, cx),
            Self::Sieve => sieve::restore(problem, split, demand, cx),
            Self::Frontier | Self::Complement => frontier::restore(problem, split, demand, cx),
            Self::Planar => planar::restore(problem, split, demand, cx),
            Self::Hafnian => hafnian::restore(problem, split, demand, cx),
            Self::Twins => twins::restore(problem, split, demand, cx),
            Self::Enumerate => enumerate::restore(problem, split, demand, cx),
        }?;
        if job.multipliers().meets(problem.barred()) { Err(TOO_NARROW) } else { Ok(job) }
    }

    /// A method that only counts has no primes to take long weights to.
    fn takes(self, problem: &Problem) -> bool {
        !problem.is_wide() || !matches!(self, Self::Cutspace | Self::CutspaceBasic)
    }

    /// Whether threads can work on one piece, which fits itself to whatever memory they have.
    pub(super) fn shares_tables(self) -> bool {
        matches!(self, Self::Frontier | Self::Complement)
    }

    /// Whether the method searches for its plan, so that more effort can lower its estimate.
    pub(super) fn searches(self) -> bool {
        matches!(self, Self::Cutspace | Self::Frontier | Self::Complement)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|method| method.name() == name);
        found.copied().ok_or_else(|| error!(Input, "there is no method {name:?}"))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct MethodSet(u32);

impl MethodSet {
    pub(crate) fn of(methods: impl IntoIterator<Item = Method>) -> Self {
        Self(methods.into_iter().fold(0, |set, method| set | 1 << method as u32))
    }

    pub(crate) fn contains(self, method: Method) -> bool {
        self.meets(Self::of([method]))
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Method> {
        Method::ALL.iter().copied().filter(move |&method| self.contains(method))
    }

    /// These and the methods that run the same code under another name.
    pub(crate) fn with_kin(self) -> Self {
        let families = [[Method::Cutspace, Method::CutspaceBasic], [Method::Frontier, Method::Complement]];
        families.map(Self::of).into_iter().filter(|family| family.meets(self)).fold(self, BitOr::bitor)
    }
}

impl BitOr for MethodSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
