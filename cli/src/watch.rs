//! Signals, the timeout and the progress bar. One thread looks after them, so that a poll is only a load and a store.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use permatch::{Error, ErrorKind, Progress};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::arguments::Run;
use crate::failure::Failure;
use crate::output;

const TICK: Duration = Duration::from_millis(20);
/// A job that ends sooner shows no bar.
const QUIET: Duration = Duration::from_millis(500);
/// How long a stopped job gets to end by itself. It cannot while it waits for input or writes out a huge number.
const GRACE: Duration = Duration::from_millis(80);
/// The same, when it may be saving a checkpoint to a slow disk.
const SAVING_GRACE: Duration = Duration::from_secs(30);
/// The steps of the bar.
const SCALE: u32 = 1_000_000;
const PLANNING: u32 = u32::MAX;
const IDLE: u32 = u32::MAX - 1;

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static TIMED_OUT: AtomicBool = AtomicBool::new(false);
static SAVING: AtomicBool = AtomicBool::new(false);
/// Steps of the bar, `PLANNING` or `IDLE`.
static POSITION: AtomicU32 = AtomicU32::new(IDLE);
/// The bits of the seconds of the best plan so far, or 0.
static ESTIMATE: AtomicU64 = AtomicU64::new(0);
static BAR: Mutex<Option<Bar>> = Mutex::new(None);

pub fn start(run: &Run) -> Result<(), Failure> {
    let failed = |cause| Error::with_message(ErrorKind::Io, format!("cannot watch for signals: {cause}"));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, INTERRUPTED.clone()).map_err(failed)?;
    }
    let (started, timeout) = (Instant::now(), run.timeout);
    thread::Builder::new().spawn(move || keep_watch(started, timeout)).map_err(failed)?;
    // Flushing has a thread to itself, because a full pipe would stop the watch.
    let flush = || loop {
        thread::sleep(TICK);
        output::flush().unwrap_or_else(|failure| failure.exit());
    };
    thread::Builder::new().spawn(flush).map_err(failed)?;
    Ok(())
}

/// Fails once the run is to stop.
pub fn check() -> permatch::Result<()> {
    if INTERRUPTED.load(Relaxed) {
        Err(Error::new(ErrorKind::Cancelled, "interrupted"))
    } else if TIMED_OUT.load(Relaxed) {
        Err(Error::new(ErrorKind::Limit, "the time limit was reached; raise it with --timeout"))
    } else {
        Ok(())
    }
}

/// The poll of the one job whose progress is shown.
pub fn follow(progress: Progress) -> permatch::Result<()> {
    POSITION.store(progress.fraction.map_or(PLANNING, |fraction| (fraction * SCALE as f64) as u32), Relaxed);
    ESTIMATE.store(progress.estimate.map_or(0, f64::to_bits), Relaxed);
    check()
}

/// From now on, a stopped job has a checkpoint to save first.
pub fn allow_saving() {
    SAVING.store(true, Relaxed);
}

/// Clears the bar until the job polls again.
pub fn hide_bar() {
    if POSITION.load(Relaxed) != IDLE {
        POSITION.store(IDLE, Relaxed);
        if let Some(bar) = BAR.lock().unwrap_or_else(PoisonError::into_inner).take() {
            bar.drawn.finish_and_clear();
        }
    }
}

fn keep_watch(started: Instant, timeout: Option<Duration>) -> ! {
    let mut stopped = None;
    loop {
        thread::sleep(TICK);
        if timeout.is_some_and(|timeout| started.elapsed() >= timeout) {
            TIMED_OUT.store(true, Relaxed);
        }
        if let Err(reason) = check() {
            let grace = if SAVING.load(Relaxed) { SAVING_GRACE } else { GRACE };
            if stopped.get_or_insert_with(Instant::now).elapsed() >= grace {
                Failure::from(reason).exit();
            }
        } else if started.elapsed() >= QUIET {
            let mut bar = BAR.lock().unwrap_or_else(PoisonError::into_inner);
            match POSITION.load(Relaxed) {
                IDLE => {}
                position => bar.get_or_insert_with(Bar::new).show(position),
            }
        }
    }
}

/// Drawn on stderr, and only if that is a terminal.
struct Bar {
    drawn: ProgressBar,
    /// When counting was first seen, and where: a resumed job does not start from 0.
    origin: Option<(Instant, u32)>,
}

impl Bar {
    fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {msg:36}").expect("the template is valid");
        Self { drawn: ProgressBar::new(SCALE.into()).with_style(style), origin: None }
    }

    fn show(&mut self, position: u32) {
        if position == PLANNING {
            return self.drawn.set_message(planning(f64::from_bits(ESTIMATE.load(Relaxed))));
        }
        let (since, first) = *self.origin.get_or_insert((Instant::now(), position));
        let left = since.elapsed().as_secs_f64() * (SCALE - position) as f64 / position.saturating_sub(first) as f64;
        self.drawn.set_position(position.into());
        self.drawn.set_message(match Duration::try_from_secs_f64(left) {
            Ok(left) => format!("{} left", HumanDuration(left)),
            Err(_) => "counting".to_owned(),
        });
    }
}

fn planning(best_seconds: f64) -> String {
    match Duration::try_from_secs_f64(best_seconds) {
        Ok(best) if best.as_secs() > 0 => format!("planning, best so far {}", HumanDuration(best)),
        _ => "planning".to_owned(),
    }
}
