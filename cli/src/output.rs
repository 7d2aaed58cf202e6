//! Standard output, buffered and shared between threads. The watcher flushes it, so no result waits long.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use crate::failure::Failure;
use crate::watch;

static OUTPUT: LazyLock<Mutex<BufWriter<Stdout>>> =
    LazyLock::new(|| Mutex::new(BufWriter::with_capacity(1 << 16, io::stdout())));

fn lock() -> MutexGuard<'static, BufWriter<Stdout>> {
    OUTPUT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn write(results: &[u8]) -> Result<(), Failure> {
    watch::hide_bar();
    lock().write_all(results).map_err(Failure::of_output)
}

pub fn flush() -> Result<(), Failure> {
    lock().flush().map_err(Failure::of_output)
}

/// Flushes unless another thread is writing, which may be stuck on a full pipe. A failure shows at the next flush.
pub fn flush_if_free() {
    if let Ok(mut output) = OUTPUT.try_lock() {
        let _ = output.flush();
    }
}

/// A remark on stderr. The run goes on whether or not it can be written.
pub fn note(text: &str) {
    watch::hide_bar();
    let _ = writeln!(io::stderr(), "permatch: {text}");
}

/// A remark for a person only.
pub fn inform(text: &str) {
    if io::stderr().is_terminal() {
        note(text);
    }
}

/// The same, after the results: a script learns it from the status.
pub fn reassure(text: &str) -> Result<(), Failure> {
    if io::stderr().is_terminal() {
        flush()?;
        note(text);
    }
    Ok(())
}
