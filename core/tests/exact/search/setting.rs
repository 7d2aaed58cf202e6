//! The ways to put one question, none of which may change its answer.

use std::ffi::c_int;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use permatch::{Answer, BigInt, Error, Host, Kernel, Method, Options, Progress, Question, Result, Solver};

use super::definition::primes_below;
use super::input::Input;
use super::source::Source;

/// C's `FE_DOWNWARD`, `FE_UPWARD` and `FE_TOWARDZERO` in some order, where they are known.
pub const DIRECTED: &[c_int] = if cfg!(all(unix, target_arch = "x86_64")) {
    &[1 << 10, 2 << 10, 3 << 10]
} else if cfg!(all(unix, target_arch = "aarch64")) {
    &[1 << 22, 2 << 22, 3 << 22]
} else {
    &[]
};
pub const TO_NEAREST: c_int = 0;

unsafe extern "C" {
    safe fn fegetround() -> c_int;
    safe fn fesetround(mode: c_int) -> c_int;
}

pub fn kernels() -> impl Iterator<Item = Kernel> {
    [Kernel::Portable, Kernel::Avx2, Kernel::Avx512].into_iter().filter(|kernel| kernel.is_available())
}

/// A power of two, a neighbour of one or the prime before it, mostly where one multiplier gives way to another.
pub fn modulus(source: &mut Source) -> u64 {
    let any = source.between(2, 63);
    let power = 1u64 << source.pick(&[2, 28, 28, 29, 32, 50, 50, 51, 53, 62, 63, 63, any]);
    match source.up_to(7) {
        0 => power,
        1 => (power + 1).min(1 << 63),
        2 => power - 1,
        3 => power - 2,
        4 => 1 + source.up_to(power - 1),
        _ => primes_below(power).nth(source.between(0, 1)).unwrap(),
    }
}

/// How the work is cut into pieces.
#[derive(Clone, Copy, Debug)]
pub enum Spread {
    /// A host that claims so many threads, and does all their work on one.
    Claimed(usize),
    Threads(usize),
    Shards(usize),
}

impl Spread {
    pub fn few(source: &mut Source) -> Self {
        source.pick(&[Self::Claimed(1), Self::Claimed(1), Self::Claimed(1), Self::Shards(1), Self::Threads(2)])
    }

    /// With 4,096 pieces, a matrix of order 19 has as many fixed rows as it can.
    pub fn many(source: &mut Source) -> Self {
        source.pick(&[Self::Claimed(16), Self::Claimed(1024), Self::Claimed(1024), Self::Shards(5)])
    }

    pub fn any(source: &mut Source) -> Self {
        if source.one_in(3) { Self::many(source) } else { Self::few(source) }
    }
}

/// The polls of about half a second's work. In too little memory, `frontier` can take thousands of times its estimate.
const CRAMPED_POLLS: u64 = 2000;

pub struct Machine {
    spread: Spread,
    polls: AtomicU64,
    most_polls: u64,
}

impl Host for Machine {
    fn threads(&self) -> usize {
        match self.spread {
            Spread::Claimed(threads) | Spread::Threads(threads) => threads,
            Spread::Shards(_) => 1,
        }
    }

    fn poll(&self, _: Progress) -> Result<()> {
        if self.polls.fetch_add(1, Relaxed) < self.most_polls { Ok(()) } else { Err(Error::TIMED_OUT) }
    }

    fn parallel(&self, workers: usize, work: &(dyn Fn() + Sync), _: &mut dyn FnMut()) {
        let (others, rounding) = (if let Spread::Threads(_) = self.spread { workers - 1 } else { 0 }, fegetround());
        std::thread::scope(|scope| {
            for _ in 0..others {
                scope.spawn(|| rounded(rounding, work));
            }
            work();
        });
    }
}

/// Does the work in a rounding mode, which it must leave in force.
fn rounded<T>(mode: c_int, work: impl FnOnce() -> T) -> T {
    assert_eq!(fesetround(mode), 0);
    let (outcome, left) = (work(), fegetround());
    assert_eq!((fesetround(TO_NEAREST), left), (0, mode));
    outcome
}

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub method: Method,
    pub kernel: Kernel,
    pub modulus: Option<u64>,
    pub memory: Option<usize>,
    pub spread: Spread,
    pub rounding: c_int,
    /// The longest estimate for all pieces together. Estimates read no clock, so none decides what is tested.
    pub seconds: f64,
}

impl Setting {
    pub const PLAIN: Self = Self {
        method: Method::Auto,
        kernel: Kernel::Auto,
        modulus: None,
        memory: None,
        spread: Spread::Claimed(1),
        rounding: TO_NEAREST,
        seconds: 0.03,
    };

    /// Any setting with one of these methods that rounds to nearest.
    pub fn any(methods: &[Method], source: &mut Source) -> Self {
        Self {
            method: source.pick(methods),
            kernel: source.pick(&kernels().collect::<Vec<_>>()),
            spread: Spread::any(source),
            modulus: source.one_in(3).then(|| modulus(source)),
            ..Self::PLAIN
        }
        .perhaps_cramped(source)
    }

    /// Now and then with so little memory that a method must cut its tables into slices, or do without them. Not in
    /// shards, whose planning no estimate limits.
    pub fn perhaps_cramped(self, source: &mut Source) -> Self {
        let is_cramped = source.one_in(4) && !matches!(self.spread, Spread::Shards(_));
        Self { memory: is_cramped.then(|| 1 << source.between(15, 19)), ..self }
    }

    pub fn reduce(self, value: BigInt) -> BigInt {
        match self.modulus {
            Some(modulus) => (value % modulus + modulus) % modulus,
            None => value,
        }
    }

    /// Lends a solver with this setting.
    pub fn with_solver<T>(self, work: impl FnOnce(&mut Solver<Machine>) -> T) -> T {
        let (Spread::Claimed(ways) | Spread::Threads(ways) | Spread::Shards(ways)) = self.spread;
        let most_polls = if self.memory.is_some() && self.seconds.is_finite() { CRAMPED_POLLS } else { u64::MAX };
        let (mut solver, mut options) =
            (Solver::with_host(Machine { spread: self.spread, polls: 0.into(), most_polls }), Options::default());
        (options.method, options.kernel, options.modulus) = (self.method, self.kernel, self.modulus);
        (options.memory, options.max_estimate) = (self.memory, self.seconds / ways as f64);
        solver.set_options(options).unwrap();
        rounded(self.rounding, || work(&mut solver))
    }

    pub fn solve(self, input: &Input) -> Result<Vec<BigInt>> {
        let answer = input.ask(|question| {
            self.with_solver(|solver| match self.spread {
                Spread::Shards(count) => by_shards(solver, question, count as u64),
                _ => solver.solve(question),
            })
        });
        Ok(match answer? {
            Answer::Number(number) => vec![number],
            Answer::Distribution(counts) => counts.into_iter().map(BigInt::from).collect(),
            other => panic!("{other:?} was not asked for"),
        })
    }
}

/// The answer from `count` shards, merged last to first. Shards never take the shortcut for small inputs.
pub fn by_shards<H: Host>(solver: &mut Solver<H>, question: Question, count: u64) -> Result<Answer> {
    let split = solver.split(question, count)?;
    let shards = (1..=count).rev().map(|index| solver.run_shard(&split, index)).collect::<Result<Vec<_>>>()?;
    solver.merge(&shards.iter().map(|shard| ("shard", shard.as_bytes())).collect::<Vec<_>>())
}
