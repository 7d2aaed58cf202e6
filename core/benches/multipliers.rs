//! Each multiplier on each kind of work, to show that none can stand in for another:
//! `cargo bench -p permatch --bench multipliers`.
//!
//! Prints the nanoseconds of one product for each 64 bits of modulus, on one thread and in the first-level cache.
#![allow(dead_code, unused_imports, reason = "it compiles some of the core's private modules again")]

extern crate alloc;

#[macro_use]
#[path = "../src/lanes/mod.rs"]
mod lanes;
#[path = "../src/arith"]
mod arith {
    mod modulus;
    mod montgomery;
    mod reals;
    mod ring;
    mod shoup;
    mod whole;

    pub(crate) use self::{modulus::*, montgomery::*, reals::*, ring::*, shoup::*, whole::*};
}

use std::hint::black_box;
use std::time::Instant;

use arith::{Field, Modulus, Montgomery, RealModulus, Ring, Shoup, Whole, Wrapping};
use lanes::{Isa, Kernel, Lanes, LongLanes, Portable};
use permatch::{Error, ErrorKind, Result};

/// The vectors of each operand.
const LENGTH: usize = 128;
/// The sums that are formed side by side.
const SUMS: usize = 8;
const LARGE: u64 = (1 << 63) - 25;

/// The best time of `work`, which makes `products` products modulo so many bits.
fn time(bits: u32, products: usize, mut work: impl FnMut()) -> String {
    let round = |_| {
        let started = Instant::now();
        (0..200).for_each(|_| work());
        started.elapsed().as_secs_f64() / 200.0
    };
    format!("{:.2}", (0..300).map(round).fold(f64::MAX, f64::min) * 1e9 / products as f64 * 64.0 / f64::from(bits))
}

fn numbers() -> impl Iterator<Item = i64> {
    let mut rng = fastrand::Rng::with_seed(0);
    (0..LENGTH).map(move |_| rng.i64(..))
}

/// Sums of many products, as in an elimination or a product of series.
fn sums<L: LongLanes, R: Ring<L>>(ring: R, bits: u32) -> String {
    let elements: Vec<_> = numbers().map(|number| ring.embed(number)).collect();
    time(bits, LENGTH * SUMS * L::WIDTH, || {
        compiled_for!(ring.lanes(), {
            let (elements, mut sums) = (black_box(&elements[..]), [ring.start(elements[0]); SUMS]);
            for &a in elements {
                for k in 0..SUMS {
                    sums[k] = ring.mul_add(sums[k], a, elements[k]);
                }
            }
            for sum in sums {
                black_box(ring.finish(sum));
            }
        });
    })
}

/// Products that are each reduced, as in the terms of a permanent.
fn products<L: LongLanes, F: Field<L>>(field: F, bits: u32) -> String {
    let mut elements: Vec<_> = numbers().map(|number| field.embed(number)).collect();
    let factors = elements.clone();
    time(bits, LENGTH * L::WIDTH, || {
        compiled_for!(field.lanes(), {
            for (a, &b) in black_box(&mut elements).iter_mut().zip(&factors) {
                *a = field.mul(*a, b);
            }
        });
    })
}

/// Real lanes reduce each product, so a sum costs them as much.
fn reals<L: Lanes>(lanes: L) -> String {
    let modulus = RealModulus::new((1 << 50) - 27);
    let mut elements: Vec<_> = numbers().map(|number| Whole::splat(lanes, modulus.shorten(number) as f64)).collect();
    let factors = elements.clone();
    time(50, LENGTH * L::WIDTH, || {
        compiled_for!(lanes, {
            for (a, &b) in black_box(&mut elements).iter_mut().zip(&factors) {
                *a = modulus.mul_add(*a, b, Whole::splat(lanes, -0.0));
            }
        });
    })
}

/// Products by one factor, as in a sweep.
fn shoup() -> String {
    let modulus = black_box(Modulus::new(LARGE));
    let mut elements: Vec<_> = numbers().map(|number| modulus.residue(number)).collect();
    let factor = Shoup::new(elements[0], modulus);
    time(63, LENGTH, || black_box(&mut elements).iter_mut().for_each(|a| *a = factor.times(*a, modulus)))
}

/// Montgomery's products with AVX-512 IFMA, which the core does without.
#[cfg(target_arch = "x86_64")]
fn ifma() -> Option<String> {
    use core::arch::x86_64::*;

    #[target_feature(enable = "avx512f,avx512ifma")]
    fn run() -> String {
        // Only the time matters, so any numbers stand for the modulus and its inverse.
        let mut elements: Vec<_> = numbers().map(|number| _mm512_set1_epi64(number)).collect();
        let (factors, modulus, inverse, zero) = (elements.clone(), elements[1], elements[2], _mm512_setzero_si512());
        time(50, LENGTH * 8, || {
            for (a, &b) in black_box(&mut elements).iter_mut().zip(&factors) {
                let multiple = _mm512_madd52lo_epu64(zero, _mm512_madd52lo_epu64(zero, *a, b), inverse);
                *a = _mm512_sub_epi64(
                    _mm512_madd52hi_epu64(modulus, *a, b),
                    _mm512_madd52hi_epu64(zero, multiple, modulus),
                );
            }
        })
    }
    // SAFETY: the features are detected.
    (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")).then(|| unsafe { run() })
}

fn main() {
    println!("| multiplier | kernel | in a sum | each reduced |\n|---|---|---|---|");
    for kernel in [Kernel::Avx512, Kernel::Avx2, Kernel::Portable] {
        let Some(isa) = Isa::select(kernel) else { continue };
        with_lanes!(isa, |lanes| {
            let (name, field) = (kernel.name(), Montgomery::over(lanes, &[black_box((1 << 28) - 57)]));
            println!("| wrapping, 64 bits | {name} | {} | |", sums(Wrapping(lanes), 64));
            println!("| Montgomery, 28 bits | {name} | {} | {} |", sums(field, 28), products(field, 28));
            println!("| reals, 50 bits | {name} | {0} | {0} |", reals(lanes));
        });
    }
    let division = black_box(Modulus::new(LARGE));
    println!("| division, 63 bits | any | {} | {} |", sums(division, 63), products(division, 63));
    println!("| Shoup, 63 bits, one factor | any | | {} |", shoup());
    #[cfg(target_arch = "x86_64")]
    println!("| IFMA, 50 bits, not used | avx512 | | {} |", ifma().unwrap_or("skipped".into()));
}
