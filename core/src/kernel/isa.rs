//! Which instructions this CPU and its operating system allow.

use crate::Result;

/// The instruction set of the inner loops. Every kernel gives the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// The fastest one this CPU can run.
    #[default]
    Auto,
    /// x86-64 with AVX-512 F, BW, DQ and VL.
    Avx512,
    /// x86-64 with AVX2, FMA and BMI2.
    Avx2,
    /// Plain Rust, for any processor.
    Portable,
}

impl Kernel {
    /// The name that the command's `--kernel` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Portable => "portable",
        }
    }

    /// Whether this CPU can run the kernel.
    pub fn is_available(self) -> bool {
        Isa::select(self).is_ok()
    }
}

/// An instruction set, whether or not this CPU has it. Cost models take this; kernels take an [`Isa`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Portable,
    /// `avx2,fma,bmi1,bmi2,popcnt`
    Avx2,
    /// Those of `Avx2`, and `avx512f,avx512bw,avx512dq,avx512vl`
    Avx512,
}

/// Proof that this CPU runs a [`Level`]: only detection makes one, so kernels may rely on it for safety.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Isa(Level);

with_x86! {
    cpufeatures::new!(has_avx2, "avx2", "fma", "bmi1", "bmi2", "popcnt");
    cpufeatures::new!(has_avx512, "avx512f", "avx512bw", "avx512dq", "avx512vl");
}

impl Isa {
    pub(crate) fn best() -> Self {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if has_avx2::get() {
            return Self(if has_avx512::get() { Level::Avx512 } else { Level::Avx2 });
        }
        Self(Level::Portable)
    }

    pub(crate) fn select(kernel: Kernel) -> Result<Self> {
        let best = Self::best();
        let level = match kernel {
            Kernel::Auto => best.0,
            Kernel::Avx512 => Level::Avx512,
            Kernel::Avx2 => Level::Avx2,
            Kernel::Portable => Level::Portable,
        };
        if level > best.0 {
            return Err(
                error!(Unsupported, "this CPU cannot run that kernel; use {}"; crate::Remedy::Kernel(Kernel::Auto)),
            );
        }
        Ok(Self(level))
    }

    pub(crate) fn level(self) -> Level {
        self.0
    }

    pub(crate) fn kernel(self) -> Kernel {
        match self.0 {
            Level::Portable => Kernel::Portable,
            Level::Avx2 => Kernel::Avx2,
            Level::Avx512 => Kernel::Avx512,
        }
    }

    /// Every instruction set that can be tested here. The others are reported as skipped.
    #[cfg(test)]
    pub(crate) fn testable() -> impl Iterator<Item = Self> {
        [Kernel::Portable, Kernel::Avx2, Kernel::Avx512].into_iter().filter_map(|kernel| {
            Self::select(kernel).inspect_err(|_| std::eprintln!("skipped: this CPU has no {}", kernel.name())).ok()
        })
    }
}
