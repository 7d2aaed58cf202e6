//! Something to time on one kernel, and its estimate under any costs.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::hint::black_box;
use std::time::{Duration, Instant};

use super::fit::Tangent;
use super::workloads::Workload;
use crate::Method;
use crate::arith::{Basis, Bound, Channels, Moduli};
use crate::context::Context;
use crate::costs::overrides::{self, Factors, Key};
use crate::costs::{Cost, cutspace, frontier, sieve};
use crate::lanes::Isa;
use crate::memory::Table;
use crate::method::{Demand, Offer, Step, Worker, accumulate};

/// A shorter case is repeated for this long.
const SHORTEST: Duration = Duration::from_millis(5);
/// The share by which a cost is changed, to see how an estimate follows it.
const NUDGE: f64 = 1e-6;
/// An estimate that follows a cost more steeply than this has jumped, because the method broke a tie the other way.
const STEEPEST: f64 = 4.0;
/// The timing of a job leaves out its planning and the frontier's first touch of its tables. So does its estimate here.
const UNTIMED: [Cost<1>; 6] =
    [cutspace::INPUT, frontier::PRIME, frontier::SMALL_PRIME, frontier::FRESH_BYTE, sieve::PRIME, sieve::TABLE_COLUMN];

pub(super) struct Case {
    pub name: String,
    pub isa: Isa,
    estimate: Box<dyn Fn() -> f64>,
    left_out: &'static [Cost<1>],
    time: Box<dyn Fn(&mut Context) -> f64>,
}

impl Case {
    /// A worker, all pieces and the finishing steps. The job is planned once, and made again for each estimate.
    pub(super) fn of_job(workload: &Workload, isa: Isa) -> Self {
        let (method, problem) = (workload.method, workload.problem.clone());
        let name = format!("{}: {}", method.name(), workload.name);
        let demand = Demand { level: isa.level(), ..workload.demand };
        let make = move |split: Option<&[i64]>| match split {
            Some(split) => method.restore(&problem, split, &demand, &mut Context::unwatched()).unwrap(),
            None => match method.plan(&problem, &demand, &mut Context::unwatched()).unwrap() {
                Offer::Job(job) => job,
                _ => panic!("a workload of {} has no job", method.name()),
            },
        };
        let planned = make(None);
        // A split does not record the arithmetic that only a check uses. Such a job is planned again.
        let split = Some(planned.split()).filter(|split| make(Some(split)).multipliers() == planned.multipliers());
        let job = make(split.as_deref());
        let time = move |cx: &mut Context| {
            let run = |worker: &mut dyn Worker, cx: &mut Context| {
                let mut sum = Vec::new();
                (0..job.pieces()).for_each(|piece| accumulate(&mut sum, worker.run(piece, cx).unwrap()));
                black_box(Step::apply_all(&job.finish(), sum, cx).unwrap());
            };
            if method != Method::Frontier {
                return timed(|| run(&mut *job.worker(cx).unwrap(), cx));
            }
            // Whether a new worker's pages are fresh is up to the allocator, so one worker is kept and warmed up.
            let mut worker = job.worker(cx).unwrap();
            run(&mut *worker, cx);
            timed(|| run(&mut *worker, cx))
        };
        let estimate = Box::new(move || make(split.as_deref()).estimate().nanos);
        Self { name, isa, estimate, left_out: &UNTIMED, time: Box::new(time) }
    }

    /// What the timings of jobs leave out, each by itself.
    pub(super) fn of_operations() -> [Self; 4] {
        const PRIMES: usize = 100;
        const POINTS: u64 = 120;
        /// Too many for an allocator to keep once they are freed.
        const BYTES: usize = 1 << 26;
        fn primes(moduli: Moduli, cx: &mut Context) {
            let basis = Basis::new(moduli, Bound { bits: 1, signed: false }, PRIMES, cx).unwrap();
            black_box(Channels::new(basis, POINTS, cx).unwrap());
        }
        let case = |name: &str, count: usize, cost: Cost<1>, run: fn(&mut Context)| Self {
            name: name.into(),
            isa: Isa::best(),
            estimate: Box::new(move || count as f64 * cost.get()),
            left_out: &[],
            time: Box::new(move |cx| timed(|| run(cx))),
        };
        [
            case("primes for a sweep", PRIMES, frontier::PRIME, |cx| primes(Moduli::Fourier(POINTS), cx)),
            case("primes for joins", PRIMES, frontier::SMALL_PRIME, |cx| primes(Moduli::MontgomeryFourier(POINTS), cx)),
            case("primes for the sieve", PRIMES, sieve::PRIME, |cx| {
                let basis = Basis::new(Moduli::Reals, Bound { bits: 1, signed: false }, PRIMES, cx).unwrap();
                black_box(basis.lift(0, &[1; PRIMES], cx).unwrap());
            }),
            case("fresh memory", BYTES, frontier::FRESH_BYTE, |cx| {
                black_box(Table::filled(BYTES / 8, 1u64, &cx.budget).unwrap());
            }),
        ]
    }

    /// The nanoseconds of one run.
    pub(super) fn time(&self) -> f64 {
        let cx = &mut Context::unwatched();
        cx.isa = self.isa;
        (self.time)(cx)
    }

    /// The nanoseconds under these factors, and the values that they were worked out from.
    pub(super) fn estimate(&self, factors: &Factors) -> (f64, BTreeSet<Key>) {
        let mut factors = factors.clone();
        factors.extend(self.left_out.iter().map(|cost| ((cost.name, 0), 0.0)));
        overrides::with(&factors, &self.estimate)
    }

    /// The same nanoseconds, and d ln(nanoseconds) / d ln(value) for each of `keys` that moves them. For a term of a
    /// sum, that is its share.
    pub(super) fn tangent(&self, keys: &[Key], factors: &Factors) -> Tangent {
        let (nanos, read) = self.estimate(factors);
        let slope = |key: Key, nudge: f64| {
            let mut nudged = factors.clone();
            *nudged.entry(key).or_insert(1.0) *= 1.0 + nudge;
            Some((self.estimate(&nudged).0 / nanos - 1.0) / nudge).filter(|slope| slope.abs() < STEEPEST)
        };
        let read = keys.iter().enumerate().filter(|(_, key)| read.contains(key));
        let slopes = read.filter_map(|(index, &key)| Some((index, slope(key, NUDGE).or_else(|| slope(key, -NUDGE))?)));
        Tangent { nanos, slopes: slopes.filter(|&(_, slope)| slope != 0.0).collect() }
    }
}

/// The mean nanoseconds of a run. The runs double, so that reading the clock adds nothing to the tiniest.
fn timed(mut run: impl FnMut()) -> f64 {
    let (start, mut runs) = (Instant::now(), 0u32);
    while runs == 0 || start.elapsed() < SHORTEST {
        (0..=runs).for_each(|_| run());
        runs = 2 * runs + 1;
    }
    start.elapsed().as_nanos() as f64 / f64::from(runs)
}

#[test]
fn an_estimate_follows_its_costs() {
    use crate::method::Goal;
    let workload = Workload::new(Method::Hafnian, "", Goal::Matchings, super::graphs::dense(12, 0.8));
    let (case, present) = (Case::of_job(&workload, Isa::PORTABLE), Factors::new());
    // The hafnian's estimate is a plain sum of three costs.
    let keys = Vec::from_iter(case.estimate(&present).1);
    let Tangent { nanos, slopes } = case.tangent(&keys, &present);
    let total: f64 = slopes.iter().map(|(_, slope)| slope).sum();
    assert!(slopes.len() == 3 && (total - 1.0).abs() < 1e-6, "{slopes:?}");
    assert_eq!(case.estimate(&keys.iter().map(|&key| (key, 2.0)).collect()).0, 2.0 * nanos);
    assert_eq!((case.estimate)(), nanos);
}
