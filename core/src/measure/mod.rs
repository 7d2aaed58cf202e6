//! Measures the [table of costs](crate::costs) on this machine.
//!
//! No cost can be timed by itself. So whole jobs are timed, and the costs are fitted to make the methods' own
//! estimates agree with those times. No formula is copied here: each estimate is asked again under other costs.

mod case;
mod fit;
mod graphs;
mod report;
mod workloads;

use alloc::vec;
use alloc::vec::Vec;
use std::time::Instant;

use self::case::Case;
use crate::costs::ROWS;
use crate::costs::overrides::{Factors, Key};
use crate::lanes::Isa;

/// The quickest of so many timings counts. Each round times every case, so that no busy spell spoils all of one's.
const ROUNDS: usize = 5;

#[test]
#[ignore = "takes a minute or two, and wants a release build and a quiet machine"]
fn costs() {
    let start = Instant::now();
    let workloads = workloads::all();
    let jobs = workloads.iter().flat_map(|workload| Isa::testable().map(|isa| Case::of_job(workload, isa)));
    let cases: Vec<Case> = jobs.chain(Case::of_operations()).collect();
    let mut times = vec![f64::INFINITY; cases.len()];
    for round in 1..=ROUNDS {
        std::eprintln!("timing {} cases: round {round} of {ROUNDS}", cases.len());
        times.iter_mut().zip(&cases).for_each(|(time, case)| *time = time.min(case.time()));
    }

    std::eprintln!("fitting, after {:.0} s", start.elapsed().as_secs_f64());
    let keys: Vec<Key> = ROWS.iter().flat_map(|row| (0..row.values.len()).map(|column| (row.name, column))).collect();
    let factors = |values: &[f64]| Factors::from_iter(keys.iter().copied().zip(values.iter().copied()));
    let under = |values: &[f64]| Vec::from_iter(cases.iter().map(|case| case.tangent(&keys, &factors(values))));
    let present = under(&vec![1.0; keys.len()]);
    let fitted = fit::fit(keys.len(), &times, &present, under);

    let measured = factors(&Vec::from_iter(fitted.iter().map(|value| value.factor)));
    report::cases(&cases, &times, (&keys, &present), &measured);
    report::rows(&keys.into_iter().zip(fitted).collect());
    report::probes();
    std::println!("\nmeasured in {:.0} s", start.elapsed().as_secs_f64());
    if cfg!(debug_assertions) {
        std::println!("This is not a release build, so the figures mean nothing.");
    }
}
