//! A seeded search for wrong digits, through the public interface alone. The fuzz target `identities` goes on with it.
#![cfg(feature = "alloc")]

mod search;

use std::collections::HashSet;

use permatch::{Kernel, Matrix, Method, Question};
use search::families::{self, Family};
use search::setting::{DIRECTED, Setting, Spread, kernels, modulus};
use search::source::{Signs, Source, Switch};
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
    heavy_columns: HEAVY_COLUMNS * 2,
    heavy_diagonals: HEAVY_DIAGONAL * 1,
    byte_columns: BYTE_COLUMNS * 2,
    wide_matrices: WIDE * 1,
    repeated_lines: REPEATED_LINES * 1,
    nearly_constant_inputs: NEARLY_CONSTANT * 1,
    products_of_primes: PRODUCTS * 6,
    dense_graphs: DENSE * 1,
    multigraphs: MULTIGRAPHS * 2,
    strips: STRIPS * 1,
    boards: BOARDS * 1,
    wide_boards: WIDE_BOARDS * 1,
    vanishing_pivots: VANISHING * 3,
    twin_vertices: TWINS * 1,
    heavy_cuts: HEAVY_CUTS * 1,
    dense_cuts: DENSE_CUTS * 1,
    sparse_cuts: SPARSE_CUTS * 1,
    long_cuts: LONG_CUTS * 1,
    hubs: HUBS * 3,
    codes: CODES * 2,
}

/// A sweep whose integers outgrow the memory goes over to residues, and to values at points.
#[test]
fn sweeps_in_little_memory() {
    for family in [&families::BOARDS, &families::LONG_CUTS] {
        let mut answers = 0;
        for_each_case(family, 1, |case, source| {
            for memory in [1 << 16, 1 << 17, 1 << 18].map(Some) {
                let (kernel, spread) = (source.pick(&Vec::from_iter(kernels())), Spread::Claimed(source.between(1, 2)));
                let setting = Setting { method: Method::Frontier, kernel, spread, memory, ..Setting::PLAIN };
                answers += u32::from(case.check(Setting { seconds: 0.2, ..setting }));
            }
        });
        assert!(answers > 0, "every sweep of {} was refused", family.name);
    }
}

/// No whole permanent of these orders is quick, but one of very many shards is, and it may not depend on the kernel.
#[test]
fn shards_of_large_permanents_are_the_same_on_every_kernel() {
    for (bits, order) in
        [1, 2, 7, 15, 25, 50, 51, 63].into_iter().flat_map(|bits| [27, 33, 38, 39, 45].map(|n| (bits, n)))
    {
        let source = &mut Source::new(&[], u64::from(bits) << 32 | order as u64);
        let (switch, signs) = (Switch::among(&[bits], source), Signs::any(source));
        // The switch is for the sum of a column, unless that leaves its entries 0 or 1.
        let mut value = |_| {
            let share = switch.near(source) / order as u64;
            signs.give(if share == 0 { source.up_to(1) } else { share - source.up_to(share / 64) }, source)
        };
        let matrix = Matrix::from_dense(order, order, &(0..order * order).map(&mut value).collect::<Vec<_>>()).unwrap();
        let (count, sieve) = (1 << (order - 13).min(32), Setting { method: Method::Sieve, ..Setting::PLAIN });
        let sieve = Setting { seconds: f64::INFINITY, ..sieve };
        let split = sieve.with_solver(|solver| solver.split(Question::Permanent(&matrix), count)).unwrap();
        for _ in 0..if bits < 8 { 20 } else { 1 } {
            let index = 1 + source.up_to(count - 1);
            let shard = |kernel| Setting { kernel, ..sieve }.with_solver(|solver| solver.run_shard(&split, index));
            let shards: HashSet<_> = kernels().map(|kernel| shard(kernel).unwrap()).collect();
            assert_eq!(shards.len(), 1, "{shards:?} of {matrix:?}");
        }
    }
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
