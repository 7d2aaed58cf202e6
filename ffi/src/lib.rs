//! The C ABI of permatch. It checks arguments and converts them; all the mathematics is in the core.
//!
//! The doc comments become `include/permatch.h`.
//!
//! # Safety
//! The rules at the top of that header are the contract of every function here. Where Rust's types can state them,
//! they do: `Option<&T>` is a pointer that may be null, and `Option<Box<T>>` is a handle changing hands.
//!
//! ```
//! use permatch_ffi::*;
//!
//! let (mut solver, mut result, mut permanent) = (permatch_solver_new(), permatch_result_new(), 0);
//! let values = [1, 2, 3, 4];
//! // SAFETY: there are 2 * 2 values.
//! unsafe { permatch_permanent_dense(solver.as_deref_mut(), 2, 2, values.as_ptr(), result.as_deref_mut()) };
//! assert_eq!(permatch_result_i64(result.as_deref(), 0, Some(&mut permanent)), PERMATCH_OK);
//! assert_eq!(permanent, 10);
//! ```
#![cfg_attr(not(feature = "std"), no_std)]
#![allow(non_camel_case_types, reason = "the types have their C names")]
#![allow(clippy::missing_safety_doc, reason = "the contract is stated once, above")]

mod boundary;
#[cfg(feature = "std")]
mod heap;

// The header lists the modules in this order.
mod status;

#[cfg(feature = "std")]
mod solver;

#[cfg(feature = "std")]
mod callbacks;
#[cfg(feature = "std")]
mod failure;
#[cfg(feature = "std")]
mod graph;
#[cfg(feature = "std")]
mod matrix;
#[cfg(feature = "std")]
mod question;
#[cfg(feature = "std")]
mod result;

#[cfg(feature = "std")]
mod levels;

#[cfg(feature = "std")]
mod code;
#[cfg(feature = "std")]
mod plan;
#[cfg(feature = "std")]
mod read;

#[cfg(feature = "std")]
mod names;
#[cfg(feature = "std")]
mod verify;

#[cfg(feature = "std")]
mod values;

#[cfg(feature = "std")]
mod fraction;

mod fixed;

#[cfg(feature = "std")]
pub use {
    callbacks::*, code::*, failure::*, fraction::*, graph::*, levels::*, matrix::*, names::*, plan::*, question::*,
    read::*, result::*, solver::*, values::*, verify::*,
};
pub use {fixed::*, status::*};
