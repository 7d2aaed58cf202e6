//! A solver's last failure: its message in C's words, and its place and remedies as data.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Write};
use std::ops::Range;

use libc::{c_char, size_t};
use permatch::{Error, Remedy, Result, Setting};

use crate::boundary::{Refusal, guarded, required};
use crate::heap::{Text, collected};
use crate::permatch_solver;
use crate::status::*;

/// What a remedy does to its setting: one of the PERMATCH_REMEDY_ constants. Later releases may add more.
pub type permatch_remedy = i32;

/// Give it the remedy's value.
pub const PERMATCH_REMEDY_SET: permatch_remedy = 1;
/// Leave it at its default.
pub const PERMATCH_REMEDY_UNSET: permatch_remedy = 2;
/// Raise it, by an amount that is not known.
pub const PERMATCH_REMEDY_RAISE: permatch_remedy = 3;
/// Lower it, by an amount that is not known.
pub const PERMATCH_REMEDY_LOWER: permatch_remedy = 4;
/// Give it another value, which only the caller can know.
pub const PERMATCH_REMEDY_CHANGE: permatch_remedy = 5;

/// The default is no failure.
#[derive(Default)]
pub(crate) struct Failure {
    pub status: permatch_status,
    line: Option<u64>,
    entry: Option<(usize, usize)>,
    /// `None` also if there was no memory for it.
    account: Option<Account>,
}

struct Account {
    message: Text,
    /// Each with the bytes that it takes in the message.
    mentions: Vec<(Range<usize>, Named)>,
    remedies: Vec<(permatch_remedy, Named)>,
}

/// A setting, and its value or "".
struct Named(Text, Text);

impl Failure {
    pub(crate) fn new(error: &Error) -> Self {
        let timed_out = error.remedies().contains(&Remedy::Raise(Setting::Timeout));
        let status = if timed_out { PERMATCH_TIMEOUT } else { status_of(error.kind()) };
        Self { status, line: error.line(), entry: error.entry(), account: Account::new(error).ok() }
    }
}

impl Account {
    fn new(error: &Error) -> Result<Self> {
        let (written, mentions) = (Cell::new(0), RefCell::new(Vec::new()));
        let message = error.worded(|f, setting, value| {
            let start = written.get();
            in_c(f, setting, value)?;
            let mut mentions = mentions.borrow_mut();
            mentions.try_reserve(1).map_err(|_| fmt::Error)?;
            mentions.push((start..written.get(), Named::new(setting, value).map_err(|_| fmt::Error)?));
            Ok(())
        });
        let message = Text::new(Measured(message, &written))?;
        let remedies = error.remedies().iter().map(|&remedy| {
            let action = match remedy {
                Remedy::Unset(_) => PERMATCH_REMEDY_UNSET,
                Remedy::Raise(_) => PERMATCH_REMEDY_RAISE,
                Remedy::Lower(_) => PERMATCH_REMEDY_LOWER,
                _ if remedy.value().is_some() => PERMATCH_REMEDY_SET,
                _ => PERMATCH_REMEDY_CHANGE,
            };
            Ok((action, Named::new(remedy.setting(), Some(remedy))?))
        });
        Ok(Self { message, mentions: mentions.take(), remedies: collected(remedies)? })
    }
}

impl Named {
    fn new(setting: Setting, remedy: Option<Remedy>) -> Result<Self> {
        let value = remedy.and_then(Remedy::value).map(Text::new).transpose()?;
        Ok(Self(Text::new(setting.name())?, value.unwrap_or_default()))
    }
}

/// Displays a text, and meanwhile counts the bytes that it has taken in a [`Text`].
struct Measured<'a, T>(T, &'a Cell<usize>);

impl<T: fmt::Display> fmt::Display for Measured<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(Measured(f, self.1), "{}", self.0)
    }
}

impl Write for Measured<'_, &mut fmt::Formatter<'_>> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.1.set(self.1.get() + text.len() + text.matches('\0').count());
        self.0.write_str(text)
    }
}

/// A setting as a C program gives it: a reading option, a constant, or a function.
pub(crate) fn in_c(f: &mut fmt::Formatter<'_>, setting: Setting, remedy: Option<Remedy>) -> fmt::Result {
    let constant = |f: &mut fmt::Formatter<'_>, prefix, name: &str| {
        f.write_str(prefix)?;
        name.chars().try_for_each(|c| f.write_char(if c == '-' { '_' } else { c.to_ascii_uppercase() }))
    };
    let (name, value) = (setting.name(), remedy.and_then(Remedy::value));
    match (setting, remedy) {
        (_, Some(Remedy::Method(method))) => constant(f, "PERMATCH_METHOD_", method.name()),
        (_, Some(Remedy::Kernel(kernel))) => constant(f, "PERMATCH_KERNEL_", kernel.name()),
        (_, Some(Remedy::Shard(index, count))) => write!(f, "shard {index} of {count}"),
        (Setting::Shard, _) => f.write_str("permatch_run_shard"),
        (_, Some(Remedy::Directed(false))) => f.write_str("--undirected"),
        (Setting::Bipartite | Setting::Pattern | Setting::Directed, _) => write!(f, "--{name}"),
        (Setting::Format | Setting::MatrixAs | Setting::Repeats | Setting::Header | Setting::Index, _) => {
            write!(f, "--{}", if setting == Setting::MatrixAs { "as" } else { name })?;
            value.map_or(Ok(()), |value| write!(f, " {value}"))
        }
        _ => {
            write!(f, "permatch_solver_set_{name}")?;
            value.map_or(Ok(()), |value| write!(f, "(solver, {value})"))
        }
    }
}

/// The cause and the remedy of the last failure of a call that took this solver, in UTF-8, or "" if there was none.
/// The text lasts until the next failure, as do those of the functions below. If malloc refused room for it, it is
/// that of permatch_status_message, and there are no remedies.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_error(solver: Option<&permatch_solver>) -> *const c_char {
    match solver.map(|solver| &solver.failure) {
        None => c"the solver is a null pointer".as_ptr(),
        Some(Failure { account: Some(account), .. }) => account.message.as_ptr(),
        Some(Failure { status: PERMATCH_OK, .. }) => c"".as_ptr(),
        Some(failure) => permatch_status_message(failure.status),
    }
}

/// The line of a text that the last failure is about, counted from 1, or else 0.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_error_line(solver: Option<&permatch_solver>) -> u64 {
    solver.and_then(|solver| solver.failure.line).unwrap_or(0)
}

/// The entry of a matrix that the last failure is about, or else PERMATCH_END.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_error_entry(
    solver: Option<&permatch_solver>,
    row: Option<&mut size_t>,
    column: Option<&mut size_t>,
) -> permatch_status {
    guarded(|| {
        let (row, column) = (required(row, "row")?, required(column, "column")?);
        (*row, *column) = required(solver, "solver")?.failure.entry.ok_or(Refusal(PERMATCH_END))?;
        Ok(())
    })
}

/// Remedy `index` of the last failure, or PERMATCH_END after the last. Each is a change to one setting that gets past
/// the failure. Where a text could mean two things there is one for each, and only the caller knows which is right.
///
/// `*setting` is a reading option: "format", "matrix_as" (which is --as), "bipartite", "pattern", "repeats",
/// "header", "index" or "directed" (whose "no" is --undirected); or what follows permatch_solver_set_ in a function's
/// name, such as "memory"; or "shard". `*value` is "" unless `*action` is PERMATCH_REMEDY_SET: then it is a word such
/// as "edgelist", "auto", "yes" or "no", a number of bytes in decimal, or a shard as "INDEX/COUNT". See
/// c-examples/stream.c.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_error_remedy(
    solver: Option<&permatch_solver>,
    index: size_t,
    action: Option<&mut permatch_remedy>,
    setting: Option<&mut *const c_char>,
    value: Option<&mut *const c_char>,
) -> permatch_status {
    guarded(|| {
        let (action, setting) = (required(action, "action")?, required(setting, "setting")?);
        let (value, account) = (required(value, "value")?, required(solver, "solver")?.failure.account.as_ref());
        let (found, named) = account.and_then(|account| account.remedies.get(index)).ok_or(Refusal(PERMATCH_END))?;
        (*action, *setting, *value) = (*found, named.0.as_ptr(), named.1.as_ptr());
        Ok(())
    })
}

/// For a binding that has its own words for the settings: mention `index` of one in permatch_solver_error, in the
/// order of that text, or PERMATCH_END after the last. It takes the bytes from `*start` to `*end - 1`. `*setting` and
/// `*value` are as for a remedy, the value being "" if the text states none.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_solver_error_mention(
    solver: Option<&permatch_solver>,
    index: size_t,
    start: Option<&mut size_t>,
    end: Option<&mut size_t>,
    setting: Option<&mut *const c_char>,
    value: Option<&mut *const c_char>,
) -> permatch_status {
    guarded(|| {
        let (start, end, setting) = (required(start, "start")?, required(end, "end")?, required(setting, "setting")?);
        let (value, account) = (required(value, "value")?, required(solver, "solver")?.failure.account.as_ref());
        let (bytes, named) = account.and_then(|account| account.mentions.get(index)).ok_or(Refusal(PERMATCH_END))?;
        (*start, *end, *setting, *value) = (bytes.start, bytes.end, named.0.as_ptr(), named.1.as_ptr());
        Ok(())
    })
}
