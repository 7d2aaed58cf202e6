//! The C ABI, called as C calls it.
#![allow(clippy::undocumented_unsafe_blocks, reason = "every call keeps the header's rules")]

mod allocation;
mod answers;
#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
mod environment;
mod failures;
mod handles;
mod levels;
mod long_runs;
mod malloc;
mod refusals;
mod steps;
mod text;
mod values;
mod verify;
