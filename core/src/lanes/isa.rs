//! Which instructions this CPU and its operating system allow.

use super::{LongLanes, MAX_WIDTH, Portable};
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use super::{avx2::Avx2, avx512::Avx512};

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
        Isa::select(self).is_some()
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

impl Level {
    /// [`LongLanes::WIDTH`] of its token.
    pub(crate) const fn width(self) -> usize {
        match self {
            Self::Portable => 2,
            Self::Avx2 => 4,
            Self::Avx512 => MAX_WIDTH,
        }
    }
}

/// Proof that this CPU runs a [`Level`] and some optional features: only detection makes one, so tokens rely on it for
/// safety. The features change speed alone, and cost models ignore them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Isa {
    level: Level,
    /// AVX-512 BITALG, which counts the ones in bytes and in 16-bit lanes.
    pub(super) bitalg: bool,
    /// GFNI, which transposes bits.
    pub(super) gfni: bool,
}

/// What `with_lanes!` matches on.
pub(crate) enum Token {
    Portable(Portable),
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2(Avx2),
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx512(Avx512),
}

impl Isa {
    pub(crate) const PORTABLE: Self = Self::plain(Level::Portable);

    const fn plain(level: Level) -> Self {
        Self { level, bitalg: false, gfni: false }
    }

    pub(crate) fn best() -> Self {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        {
            cpufeatures::new!(avx2, "avx2", "fma", "bmi1", "bmi2", "popcnt");
            cpufeatures::new!(avx512, "avx512f", "avx512bw", "avx512dq", "avx512vl");
            cpufeatures::new!(bitalg, "avx512bitalg");
            cpufeatures::new!(gfni, "gfni");
            if avx2::get() && avx512::get() {
                return Self { level: Level::Avx512, bitalg: bitalg::get(), gfni: gfni::get() };
            } else if avx2::get() {
                return Self::plain(Level::Avx2);
            }
        }
        Self::PORTABLE
    }

    /// `None` if this CPU cannot run the kernel.
    pub(crate) fn select(kernel: Kernel) -> Option<Self> {
        let best = Self::best();
        let level = match kernel {
            Kernel::Auto => best.level,
            Kernel::Avx512 => Level::Avx512,
            Kernel::Avx2 => Level::Avx2,
            Kernel::Portable => Level::Portable,
        };
        (level <= best.level).then_some(if level == best.level { best } else { Self::plain(level) })
    }

    pub(crate) fn level(self) -> Level {
        self.level
    }

    pub(crate) fn kernel(self) -> Kernel {
        match self.level {
            Level::Portable => Kernel::Portable,
            Level::Avx2 => Kernel::Avx2,
            Level::Avx512 => Kernel::Avx512,
        }
    }

    #[inline(always)]
    pub(crate) fn token(self) -> Token {
        match self.level {
            // SAFETY: `self` proves that the CPU has its level.
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Level::Avx512 => Token::Avx512(unsafe { Avx512::new() }),
            // SAFETY: as above.
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Level::Avx2 => Token::Avx2(unsafe { Avx2::new() }),
            _ => Token::Portable(Portable),
        }
    }

    /// [`LongLanes::enter`], for plain Rust that the compiler vectorises.
    #[inline(always)]
    pub(crate) fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        with_lanes!(self, |lanes| lanes.enter(work))
    }
}

#[cfg(test)]
impl Isa {
    /// Every instruction set that can be tested here. The others are reported as skipped.
    pub(crate) fn testable() -> impl Iterator<Item = Self> {
        let isas = [Kernel::Portable, Kernel::Avx2, Kernel::Avx512].into_iter();
        isas.filter_map(|kernel| Self::select(kernel).or_else(|| skipped(kernel.name())))
    }

    /// The same, and then AVX-512 with its optional features turned off one after the other.
    pub(crate) fn testable_with_fewer_features() -> impl Iterator<Item = Self> {
        let best = Self::best();
        let without_gfni = best.gfni.then_some(Self { gfni: false, ..best }).or_else(|| skipped("GFNI"));
        let without_both = best.bitalg.then_some(Self::plain(best.level)).or_else(|| skipped("BITALG"));
        Self::testable().chain(without_gfni).chain(without_both)
    }
}

/// Says so once, and past the test harness, which would hide it.
#[cfg(test)]
fn skipped(name: &'static str) -> Option<Isa> {
    use std::io::Write;
    static SAID: std::sync::Mutex<alloc::vec::Vec<&str>> = std::sync::Mutex::new(alloc::vec::Vec::new());
    let mut said = SAID.lock().unwrap();
    if !said.contains(&name) {
        said.push(name);
        writeln!(std::io::stderr(), "skipped: this CPU has no {name}").unwrap();
    }
    None
}
