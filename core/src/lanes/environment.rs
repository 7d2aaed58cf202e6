//! The floating-point environment. Kernels keep integers in `f64` lanes and rely on rounding to nearest, and plans
//! must come out the same everywhere. A host may have chosen another rounding mode, flushed subnormals or unmasked
//! traps, so each thread that works for a call holds an [`Environment`] meanwhile.

use core::cell::Cell;
use core::hint::black_box;
use core::marker::PhantomData;

use self::registers::{DEFAULT, Registers, read, write};
use crate::{Error, ErrorKind, Result};

/// While it lives, this thread rounds to nearest and traps nothing. Dropping it gives the host its modes and its
/// exception flags back.
pub(crate) struct Environment {
    host: Cell<Registers>,
    /// The registers are one thread's.
    _thread: PhantomData<*const ()>,
}

impl Environment {
    /// Fails only on a processor whose registers are not known here, if it does not round to nearest already.
    #[inline]
    pub(crate) fn enter() -> Result<Self> {
        let environment = Self { host: Cell::new(DEFAULT), _thread: PhantomData };
        environment.take_over();
        if registers::are_set() {
            Ok(environment)
        } else {
            Err(Error::new(ErrorKind::Unsupported, "on this processor, the caller must round to nearest"))
        }
    }

    /// Runs floating-point work that may come outside a call, such as an estimate or the figure in a message. No
    /// result rests on its rounding, but it must not trap or leave a flag.
    pub(crate) fn briefly<R>(work: impl FnOnce() -> R) -> R {
        let _environment = Self::enter();
        // Work on registers alone could otherwise move out.
        black_box(black_box(work)())
    }

    /// Runs the host's code in the host's environment. What it changes there is the host's to keep.
    pub(crate) fn outside<R>(&self, call: impl FnOnce() -> R) -> R {
        self.hand_back();
        let result = call();
        self.take_over();
        result
    }

    /// Runs the core's code from within [`Self::outside`].
    pub(crate) fn inside<R>(&self, call: impl FnOnce() -> R) -> R {
        self.take_over();
        let result = call();
        self.hand_back();
        result
    }

    #[inline]
    fn hand_back(&self) {
        write(self.host.get());
    }

    /// Writing the registers is slow, and most hosts differ from the default only in their flags.
    #[inline]
    fn take_over(&self) {
        self.host.set(read());
        if registers::modes(self.host.get()) != DEFAULT {
            write(DEFAULT);
        }
    }
}

impl Drop for Environment {
    #[inline]
    fn drop(&mut self) {
        self.hand_back();
    }
}

// No `asm!` here is marked `nomem`, so no work on data in memory moves across one.

#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
mod registers {
    use core::arch::asm;

    /// MXCSR.
    pub(super) type Registers = u32;
    /// Every exception masked, rounding to nearest, and subnormals kept.
    pub(super) const DEFAULT: Registers = 0x1f80;

    /// Without the six flags.
    pub(super) fn modes(registers: Registers) -> Registers {
        registers & !0x3f
    }

    #[inline]
    pub(super) fn read() -> Registers {
        let mut registers = 0;
        // SAFETY: the target has SSE, and the instruction writes the four bytes of `registers`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut registers, options(nostack, preserves_flags)) };
        registers
    }

    #[inline]
    pub(super) fn write(registers: Registers) {
        // SAFETY: the value is the default or was read from the register, so it has no reserved bit.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const registers, options(nostack)) };
    }

    pub(super) fn are_set() -> bool {
        true
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod registers {
    use core::arch::asm;

    /// FPCR and FPSR.
    pub(super) type Registers = [u64; 2];
    pub(super) const DEFAULT: Registers = [0; 2];

    pub(super) fn modes([control, _]: Registers) -> Registers {
        [control, 0]
    }

    #[inline]
    pub(super) fn read() -> Registers {
        let (control, status);
        // SAFETY: the target has a floating-point unit, whose registers any privilege level may read.
        unsafe { asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) status, options(nostack)) };
        [control, status]
    }

    #[inline]
    pub(super) fn write([control, status]: Registers) {
        // SAFETY: the values are the default or were read from the registers.
        unsafe { asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) status, options(nostack)) };
    }

    pub(super) fn are_set() -> bool {
        true
    }
}

/// WebAssembly and software floats have no modes. Any other processor is asked how it rounds.
#[cfg(not(any(
    all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon")
)))]
mod registers {
    #[derive(Clone, Copy, PartialEq)]
    pub(super) struct Registers;
    pub(super) const DEFAULT: Registers = Registers;

    pub(super) fn modes(registers: Registers) -> Registers {
        registers
    }

    pub(super) fn read() -> Registers {
        Registers
    }

    pub(super) fn write(_: Registers) {}

    pub(super) fn are_set() -> bool {
        // From 2^52 on, doubles are whole numbers.
        let whole = super::black_box((1u64 << 52) as f64);
        (whole + 0.25 - whole, whole + 0.75 - whole) == (0.0, 1.0)
    }
}
