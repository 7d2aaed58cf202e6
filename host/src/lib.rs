//! What the `no_std` core of permatch takes from an operating system: threads, a memory allowance, a file for
//! checkpoints, and the file formats whose libraries need `std`.
//!
//! ```
//! use permatch::{Matrix, Solver};
//! use permatch_host::System;
//!
//! let mut solver = Solver::with_host(System::all_cores());
//! assert_eq!(solver.permanent(&Matrix::from_dense(3, 3, &[1; 9])?)?, 6.into());
//! # Ok::<(), permatch::Error>(())
//! ```

mod checkpoint;
mod input;
mod memory;
mod system;

pub use checkpoint::CheckpointFile;
pub use input::Input;
pub use system::System;

/// The example in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
struct Manual;
