//! All that the core knows of processors: a token and a set of operations for each instruction set, the only CPU
//! detection, and the floating-point environment.
//!
//! Everything above is written once, over [`Lanes`]. A new instruction set is a file that implements that trait, a
//! [`Level`], and an arm of `with_lanes!`.

/// Evaluates an expression with `$lanes` bound to the token of an [`Isa`].
macro_rules! with_lanes {
    ($isa:expr, |$lanes:ident| $body:expr) => {
        match $crate::lanes::Isa::token($isa) {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            $crate::lanes::Token::Avx512($lanes) => $body,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            $crate::lanes::Token::Avx2($lanes) => $body,
            $crate::lanes::Token::Portable($lanes) => $body,
        }
    };
}

/// Runs a block in a function that is compiled for the instructions of a token. Only what is inlined into the block
/// gains, so whatever stands between it and an operation is `#[inline(always)]`.
macro_rules! compiled_for {
    ($lanes:expr, $body:expr) => {
        $lanes.enter(
            #[inline(always)]
            || $body,
        )
    };
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[macro_use]
mod x86;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod environment;
mod isa;
mod operations;
mod portable;

pub(crate) use environment::Environment;
pub use isa::Kernel;
pub(crate) use isa::{Isa, Level, Token};
pub(crate) use operations::{BitCounts, Int, Lanes, LongLanes, MAX_WIDTH};
pub(crate) use portable::Portable;

/// Starts fetching an item. The index may be out of range.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch accesses no memory, so any address will do.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(items.as_ptr().wrapping_add(index).cast()) };
    }
    let _ = (items, index);
}
