//! A seeded search for wrong digits, through the public interface alone. The fuzz target `identities` goes on with it.
#![cfg(feature = "alloc")]

mod search;

use std::collections::HashSet;

use permatch::{Kernel, Method};
use search::families::{self, Family};
use search::setting::{DIRECTED, Setting, Spread, kernels, modulus};
use search::source::{Source, Switch};
use search::{Case, identities};

/// Calls `visit` with so many inputs from each side of each of the family's switches.
fn for_each_case(family: &Family, repeats: u64, mut visit: impl FnMut(&Case, &mut Source)) {
    for &bits in family.switches {
        for draw in 0..2 * repeats {
            let source = &mut Source::new(&[], u64::from(bits) << 32 | draw);
            visit(&Case::new(family, Switch { bits, above: draw % 2 == 1 }, source), source);
        }
    }
}

/// Every method of the family on every kernel: in few pieces, in many, and under a modulus. Then every identity.
fn search(family: &Family, repeats: u64) {
    let mut answered = HashSet::new();
    for_each_case(family, repeats, |case, source| {
        let mut settings = Vec::new();
        for &method in family.methods {
            for kernel in kernels() {
                let plain = Setting { method, kernel, ..Setting::PLAIN };
                for setting in [
                    Setting { spread: Spread::few(source), ..plain }.perhaps_cramped(source),
                    Setting { spread: Spread::many(source), ..plain },
                    Setting { spread: Spread::any(source), modulus: Some(modulus(source)), ..plain },
                ] {
                    if case.check(setting) {
                        answered.insert((method, kernel, setting.modulus.is_some()));
                        settings.push(setting);
                    }
                }
            }
        }
        settings.push(Setting::PLAIN);
        for identity in identities::ALL {
            identity(case, source.pick(&settings), source);
        }
    });
    let wanted = 2 * family.methods.len() * kernels().count();
    assert_eq!(answered.len(), wanted, "a method refused every input, for these alone answered: {answered:?}");
}

macro_rules! searches {
    ($($name:ident: $family:ident * $repeats:literal,)*) => {
        $(#[test]
        fn $name() {
            search(&families::$family, $repeats);
        })*

        #[test]
        fn every_family_and_every_method_is_searched() {
            assert_eq!([$(families::$family.name),*], families::ALL.map(|family| family.name));
            let is_searched = |method| families::ALL.iter().any(|family| family.methods.contains(method));
            assert!(Method::ALL.iter().all(is_searched));
            for kernel in [Kernel::Avx2, Kernel::Avx512].into_iter().filter(|kernel| !kernel.is_available()) {
                eprintln!("skipped: this CPU has no {} kernel", kernel.name());
            }
        }
    };
}

searches! {
    tiny_matrices: TINY * 3,
    full_columns: FULL_COLUMNS * 2,
    heavy_columns: HEAVY_COLUMNS * 1,
    heavy_diagonals: HEAVY_DIAGONAL * 1,
    byte_columns: BYTE_COLUMNS * 2,
    wide_matrices: WIDE * 1,
    repeated_lines: REPEATED_LINES * 1,
    nearly_constant_inputs: NEARLY_CONSTANT * 1,
    products_of_primes: PRODUCTS * 8,
    dense_graphs: DENSE * 1,
    multigraphs: MULTIGRAPHS * 2,
    strips: STRIPS * 1,
    boards: BOARDS * 1,
    twin_vertices: TWINS * 1,
    heavy_cuts: HEAVY_CUTS * 1,
    hubs: HUBS * 3,
    codes: CODES * 2,
}

#[test]
fn the_rounding_mode_changes_nothing() {
    if DIRECTED.is_empty() {
        return eprintln!("skipped: the rounding modes of this target are not known");
    }
    for family in families::ALL {
        let source = &mut Source::new(&[], 0);
        for &rounding in DIRECTED {
            let case = Case::new(family, Switch::among(family.switches, source), source);
            for kernel in kernels() {
                case.check(Setting { kernel, rounding, ..Setting::any(family.methods, source) });
            }
        }
    }
}
