//! How a run ends badly: a message and an exit status.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Mutex;

use permatch::{Error, ErrorKind, Remedy, Setting};

use crate::budget::Portion;
use crate::{input, output, watch};

/// Why the limit in a message is less than the one that was typed.
const BUDGET_GLOSS: &str = " (that option also covers the program and its input)";

pub struct Failure {
    status: i32,
    /// Empty for a closed pipe, which ends the run quietly.
    message: String,
}

impl Failure {
    pub fn usage(message: String) -> Self {
        Self { status: 2, message }
    }

    pub fn of_output(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self { status: 0, message: String::new() },
            _ => Self { status: 1, message: format!("cannot write the result: {cause}") },
        }
    }

    /// The failure of a reader or a solver that had this portion of the memory.
    pub fn of(error: Error, portion: Portion) -> Self {
        let status = match error.kind() {
            ErrorKind::Input | ErrorKind::Unsupported => 2,
            ErrorKind::Limit | ErrorKind::Budget | ErrorKind::OutOfMemory | ErrorKind::Overflow => 3,
            ErrorKind::Cancelled => 130,
            _ => 1,
        };
        let gloss = if error.kind() == ErrorKind::Budget { BUDGET_GLOSS } else { "" };
        Self { status, message: worded(&error, portion) + gloss }
    }

    pub fn in_file(self, file: &Path) -> Self {
        Self { message: format!("{}: {}", input::name(file), self.message), ..self }
    }

    /// Ends the process, after the results so far. Any thread may call it, and the first one speaks.
    pub fn exit(self) -> ! {
        static EXITING: Mutex<()> = Mutex::new(());
        let _first = EXITING.lock();
        watch::hide_bar();
        output::flush_if_free();
        if !self.message.is_empty() {
            // If stderr is closed too, the status is all that can be said.
            let _ = writeln!(io::stderr(), "permatch: {}", self.message);
        }
        std::process::exit(self.status)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::of(error, Portion::WHOLE)
    }
}

/// An error or a note, with its settings as they are typed.
pub fn worded(error: &Error, portion: Portion) -> String {
    error.worded(|f, setting, value| as_flag(f, setting, value, portion)).to_string()
}
fn as_flag(f: &mut fmt::Formatter<'_>, setting: Setting, value: Option<Remedy>, portion: Portion) -> fmt::Result {
    match setting {
        Setting::MatrixAs => f.write_str("--as"),
        Setting::Directed if value == Some(Remedy::Directed(false)) => f.write_str("--undirected"),
        Setting::Modulus => f.write_str("--mod"),
        _ => write!(f, "--{}", setting.name().replace('_', "-")),
    }?;
    match value {
        Some(Remedy::Bipartite | Remedy::Pattern | Remedy::Directed(_)) => Ok(()),
        Some(Remedy::Memory(bytes)) => write!(f, " {}", portion.sufficient(bytes)),
        _ => value.and_then(Remedy::value).map_or(Ok(()), |value| write!(f, " {value}")),
    }
}
