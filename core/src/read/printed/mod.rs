//! Matrices as programs print them, where that is something other than a plain table.

pub(super) mod brackets;
pub(super) mod displays;
pub(super) mod flint;
pub(super) mod octave;
