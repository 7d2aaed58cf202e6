#![doc = include_str!("../README.md")]
#![no_std]
#![deny(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(test)]
extern crate std;

/// Items that exist only in the `alloc` tier.
macro_rules! with_alloc {
    ($($item:item)*) => { $(#[cfg(feature = "alloc")] $item)* };
}

#[macro_use]
mod error;
#[cfg(feature = "alloc")]
#[macro_use]
#[allow(unsafe_code)]
mod lanes;

mod arith;
pub mod fixed;
mod kernel;

pub use error::{Error, ErrorKind, Result};

#[cfg(feature = "alloc")]
pub mod code;
#[cfg(feature = "alloc")]
mod context;
#[cfg(feature = "alloc")]
mod costs;
#[cfg(feature = "alloc")]
mod graph;
#[cfg(feature = "alloc")]
mod matrix;
#[cfg(all(test, feature = "alloc"))]
mod measure;
#[cfg(feature = "alloc")]
mod memory;
#[cfg(feature = "alloc")]
mod method;
#[cfg(feature = "alloc")]
mod plan;
#[cfg(feature = "alloc")]
mod product;
#[cfg(feature = "alloc")]
mod rational;
#[cfg(feature = "alloc")]
pub mod read;
#[cfg(feature = "alloc")]
mod record;
#[cfg(feature = "alloc")]
mod reduce;
#[cfg(feature = "alloc")]
mod run;
#[cfg(feature = "alloc")]
mod solver;
#[cfg(feature = "alloc")]
mod sort;
#[cfg(all(test, feature = "alloc"))]
mod testing;
#[cfg(feature = "alloc")]
mod verify;
#[cfg(feature = "alloc")]
pub mod write;

with_alloc! {
    pub use error::{Remedy, Setting};
    pub use graph::{Edge, Graph};
    pub use lanes::Kernel;
    pub use matrix::{Entry, Matrix};
    pub use num_bigint::{BigInt, BigUint};
    pub use plan::{Explanation, Method, PartPlan, Question};
    pub use rational::{Rational, RationalGraph, RationalMatrix};
    pub use run::{Host, Progress, Serial, Store};
    pub use solver::{Answer, Options, Report, Solver, Split, Verification};
}
