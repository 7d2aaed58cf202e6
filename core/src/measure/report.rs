//! What a measurement prints.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use std::time::Instant;
use std::{print, println};

use super::ROUNDS;
use super::case::Case;
use super::fit::{Fitted, Tangent};
use crate::context::Context;
use crate::costs::ROWS;
use crate::costs::overrides::{Factors, Key};
use crate::lanes::Isa;
use crate::plan::{Constraints, Purpose};
use crate::solver::probe_ratio;
use crate::{Host, Kernel, Method};

/// The columns of a row with three values.
const KERNELS: [Kernel; 3] = [Kernel::Portable, Kernel::Avx2, Kernel::Avx512];

pub(super) fn cases(cases: &[Case], times: &[f64], (keys, present): (&[Key], &[Tangent]), measured: &Factors) {
    println!("\nEach estimate over its time, with the present costs and with the measured ones.\n");
    println!("{:56} {:8} {:>9} {:>7} {:>8}  rests most on", "workload", "kernel", "ms", "present", "measured");
    let mut squares = [0.0; 2];
    for ((case, time), Tangent { nanos, slopes }) in cases.iter().zip(times).zip(present) {
        let steepest = slopes.iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let (row, share) = steepest.map_or(("nothing", 0.0), |&(key, slope)| (keys[key].0, slope));
        let (before, after) = (nanos / time, case.estimate(measured).0 / time);
        let (name, kernel, percent) = (&case.name, case.isa.kernel().name(), 100.0 * share);
        println!("{name:56} {kernel:8} {:9.3} {before:7.2} {after:8.2}  {row} {percent:.0}%", time / 1e6);
        squares.iter_mut().zip([before, after]).for_each(|(sum, ratio)| *sum += ratio.ln().powi(2));
    }
    let [before, after] = squares.map(|sum| (sum / cases.len() as f64).sqrt().exp());
    println!("{:75} {before:7.2} {after:8.2}", "the factor that they are off by, as a root mean square of logarithms");
}

pub(super) fn rows(fitted: &BTreeMap<Key, Fitted>) {
    println!("\nEach cost, and the factor of one standard error. No workload determines one that is marked ?.\n");
    println!("{:32} {:8} {:8} {:>9} {:>9} {:>6}", "row", "kernel", "unit", "present", "measured", "error");
    let mut open = Vec::new();
    for row in ROWS {
        let found = |column| fitted[&(row.name, column)];
        for (column, &present) in row.values.iter().enumerate().filter(|&(_, &present)| present != 0.0) {
            let kernel = if row.values.len() == 1 { "" } else { KERNELS[column].name() };
            print!("{:32} {kernel:8} {:8} {present:9} ", row.name, row.unit);
            let value = found(column);
            let mark = if value.is_determined() { "" } else { " ?" };
            println!("{:>9} {:6.2}{mark}", three_digits(present * value.factor), value.error.exp());
        }
        if !(0..row.values.len()).map(found).any(|value| value.is_determined()) {
            open.push(row.name);
        }
    }
    println!("\nNo workload determines {} of the {} rows on any kernel:", open.len(), ROWS.len());
    open.chunks(4).for_each(|names| println!("  {}", names.join(", ")));
}

fn three_digits(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 9.0) as usize)
}

struct Stopwatch(Instant);

impl Host for Stopwatch {
    fn clock(&self) -> Option<f64> {
        Some(self.0.elapsed().as_secs_f64())
    }
}

/// The constraints of a plain count on one thread.
fn machine(isa: Isa) -> Constraints {
    Constraints {
        method: Method::Auto,
        modulus: None,
        level: isa.level(),
        memory: None,
        workers: 1,
        pieces: 1,
        longest_piece: f64::INFINITY,
        planners: 1,
        limit: f64::INFINITY,
        purpose: Purpose::Run,
        thorough: false,
        barred: Default::default(),
        check: None,
    }
}

pub(super) fn probes() {
    println!(
        "\nThe probe that scales each method's long estimates: its time over its estimate, with the present costs.\n"
    );
    print!("{:16}", "method");
    Isa::testable().for_each(|isa| print!(" {:>8}", isa.kernel().name()));
    for &method in Method::ALL.iter().filter(|&&method| method != Method::Auto) {
        print!("\n{:16}", method.name());
        for isa in Isa::testable() {
            let cx = &mut Context::unwatched();
            cx.isa = isa;
            let ratios =
                (0..ROUNDS).map(|_| probe_ratio(method, &machine(isa), &Stopwatch(Instant::now()), cx).unwrap());
            print!(" {:8.2}", ratios.fold(f64::INFINITY, f64::min));
        }
    }
    println!();
}
