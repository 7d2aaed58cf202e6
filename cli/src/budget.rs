//! How `--memory` is divided between the program, its input and the solvers, and what it takes to give one more.

use std::fmt;

/// The program's own code, stacks and buffers, which `--memory` has to cover too.
const PROGRAM_BYTES: usize = 8 << 20;

/// What a `--memory` of so many bytes leaves for input and work.
pub fn working(memory: usize) -> usize {
    memory - PROGRAM_BYTES.min(memory / 2)
}

/// The part of the working memory that one reader or solver gets: one of `shares`, after the bytes that are `held`.
#[derive(Clone, Copy)]
pub struct Portion {
    pub held: usize,
    pub shares: usize,
}

impl Portion {
    pub const WHOLE: Self = Self { held: 0, shares: 1 };

    pub fn of(self, working: usize) -> usize {
        working.saturating_sub(self.held) / self.shares
    }

    /// A `--memory` under which this portion has at least so many bytes.
    pub fn sufficient(self, bytes: usize) -> Rounded {
        let working = bytes.saturating_mul(self.shares).saturating_add(self.held);
        Rounded(working.saturating_add(PROGRAM_BYTES.min(working)))
    }
}

/// Bytes as `--memory` takes them, rounded up by less than a tenth, or to a KiB.
pub struct Rounded(usize);

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut units = [('T', 40), ('G', 30), ('M', 20)].into_iter();
        let (unit, shift) = units.find(|&(_, shift)| self.0 as u64 >= 10 << shift).unwrap_or(('K', 10));
        write!(f, "{}{unit}", (self.0 as u64).div_ceil(1 << shift))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stated_memory_suffices_and_is_not_far_above() {
        for bytes in (12..31).flat_map(|shift| [(1 << shift) - 1, 1 << shift, (1 << shift) + 1]) {
            for portion in [Portion::WHOLE, Portion { held: 70_001, shares: 1 }, Portion { held: 0, shares: 3 }] {
                let typed = crate::units::size(&portion.sufficient(bytes).to_string()).unwrap();
                assert!(portion.of(working(typed)) >= bytes && portion.of(working(typed / 8 * 7)) < bytes, "{bytes}");
            }
        }
    }
}
