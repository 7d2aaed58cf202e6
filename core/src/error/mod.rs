//! The one error type. A result is exact, or it is one of these.

use core::fmt;

with_alloc! {
    /// Like `format!`, with parts after a semicolon that fill the last `{}`s:
    ///
    /// | part | the message names | the error offers |
    /// |---|---|---|
    /// | a [`Setting`] | the setting | |
    /// | a [`Remedy`] | the setting, with its value if it has one | the remedy |
    /// | `remedy.cited()` | the setting and its value | |
    /// | another message, or an [`Error`] | what that does | what that does |
    macro_rules! message {
        ($text:literal $(, $argument:expr)* $(; $($part:expr),+)? $(,)?) => {{
            let draft = $crate::error::Draft::default();
            draft.format(format_args!($text $(, $argument)* $($(, draft.slot($part))+)?))
        }};
    }

    /// `error!(Input, "vertex {v} is out of range")`, or with parts as in `message!`:
    /// `error!(Input, "{} is complex; pass {} to read it as 1", value; Remedy::Pattern)`.
    macro_rules! error {
        ($kind:ident, $($message:tt)+) => {
            $crate::Error::composed($crate::ErrorKind::$kind, message!($($message)+))
        };
    }
}

#[cfg(feature = "alloc")]
mod message;
#[cfg(feature = "alloc")]
mod remedy;
#[cfg(all(test, feature = "alloc"))]
mod tests;

with_alloc! {
    use triomphe::Arc;

    use message::Mention;
    pub(crate) use message::{Draft, Message};
    pub use remedy::{Remedy, Setting};
}

/// The result of anything that can fail.
pub type Result<T> = core::result::Result<T, Error>;

/// What went wrong, in the terms a caller acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument or a file is invalid or ambiguous.
    Input,
    /// The named method or kernel cannot take this input or run on this CPU.
    Unsupported,
    /// The exact result does not fit the fixed-width type that was asked for.
    Overflow,
    /// A limit on size or time was passed.
    Limit,
    /// The job does not fit the memory budget.
    Budget,
    /// The allocator refused a request.
    OutOfMemory,
    /// The host asked the job to stop.
    Cancelled,
    /// The host could not read or write.
    Io,
    /// A consistency check failed: a bug in this library.
    Internal,
    /// A result failed its verification: a second computation gave another.
    Mismatch,
}

/// A kind, a message that names the cause, a place if there is one, and the changes of settings that would help.
///
/// It displays with settings as the fields of the options. A front end has its own names for them: see `worded`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    line: Option<core::num::NonZeroU64>,
    words: Words,
}

#[cfg(not(feature = "alloc"))]
type Words = &'static str;

#[cfg(feature = "alloc")]
#[derive(Clone, Debug, Eq)]
enum Words {
    /// A text, and the remedy that ends it.
    Fixed(&'static str, Option<&'static Remedy>),
    /// Shared, so that a clone allocates nothing.
    Composed(Arc<Message>),
}

// Every `Result` has room for one.
const _: () = assert!(size_of::<Error>() <= 16 + 3 * size_of::<usize>());

impl Error {
    /// An error with a fixed message. Allocates nothing.
    pub const fn new(kind: ErrorKind, message: &'static str) -> Self {
        #[cfg(feature = "alloc")]
        let message = Words::Fixed(message, None);
        Self { kind, line: None, words: message }
    }

    /// The same error, placed at a line of its file. Lines count from 1.
    #[must_use]
    pub fn at_line(mut self, line: u64) -> Self {
        self.line = core::num::NonZeroU64::new(line);
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line of the file, counted from 1, if the error has one.
    pub fn line(&self) -> Option<u64> {
        self.line.map(u64::from)
    }

    fn write_line(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.map_or(Ok(()), |line| write!(f, "line {line}: "))
    }
}

#[cfg(feature = "alloc")]
impl Error {
    /// What a [`Host`](crate::Host) or a source fails with when its time is up: an [`ErrorKind::Limit`] whose remedy is
    /// to raise [`Setting::Timeout`].
    pub const TIMED_OUT: Self =
        Self::ending_in(ErrorKind::Limit, "over the time limit; raise it with ", &Remedy::Raise(Setting::Timeout));

    /// An error with a message composed at run time.
    #[cold]
    pub fn with_message(kind: ErrorKind, message: alloc::string::String) -> Self {
        Self::composed(kind, Message { text: message, ..Message::default() })
    }

    /// An error whose fixed message ends by naming its remedy. Allocates nothing.
    pub(crate) const fn ending_in(kind: ErrorKind, message: &'static str, remedy: &'static Remedy) -> Self {
        Self { kind, line: None, words: Words::Fixed(message, Some(remedy)) }
    }

    #[cold]
    pub(crate) fn composed(kind: ErrorKind, message: Message) -> Self {
        let shared = Some(message).filter(|message| !message.incomplete).and_then(|whole| Arc::try_new(whole).ok());
        let words = shared.map_or(Words::Fixed("there is no memory left to describe the error", None), Words::Composed);
        Self { kind, line: None, words }
    }

    /// The same error, with a further remedy that its message does not name.
    #[cold]
    pub(crate) fn offering(self, remedy: Remedy) -> Self {
        self.amended(|message| message.offer(remedy))
    }

    /// The same error, placed at an entry of a matrix.
    #[cold]
    pub(crate) fn at_entry(self, row: usize, column: usize) -> Self {
        self.amended(|message| message.entry = Some((row, column)))
    }

    fn amended(self, change: impl FnOnce(&mut Message)) -> Self {
        let mut message = self.words.into_message();
        change(&mut message);
        Self { line: self.line, ..Self::composed(self.kind, message) }
    }

    /// The row and the column, counted from 0, if the error is about one entry of a matrix.
    ///
    /// ```
    /// let error = permatch::Matrix::from_dense(2, 2, &[0, 1, 2, 0])?.to_graph().unwrap_err();
    /// assert_eq!(error.entry(), Some((0, 1)));
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn entry(&self) -> Option<(usize, usize)> {
        if let Words::Composed(message) = &self.words { message.entry } else { None }
    }

    /// The changes of settings that get past this error, each on its own. Where a file could mean two things there is
    /// one for each, and only the caller knows which is right.
    ///
    /// ```
    /// use permatch::Remedy;
    /// use permatch::read::{self, Repeats};
    ///
    /// let error = read::graph(b"a b\na b\n", &Default::default()).unwrap_err();
    /// assert_eq!(error.line(), Some(2));
    /// assert_eq!(error.remedies(), [Remedy::Repeats(Repeats::Merge), Remedy::Repeats(Repeats::Parallel)]);
    /// ```
    pub fn remedies(&self) -> &[Remedy] {
        match &self.words {
            Words::Fixed(_, remedy) => remedy.map_or(&[], core::slice::from_ref),
            Words::Composed(message) => &message.remedies,
        }
    }

    /// The message in a front end's own words. `wording` writes each setting that it names, and is given the value, as
    /// a remedy that has one, if the message states that too. Allocates nothing.
    ///
    /// ```
    /// let message = permatch::Error::TIMED_OUT.worded(|f, setting, _| write!(f, "${}", setting.name())).to_string();
    /// assert_eq!(message, "over the time limit; raise it with $timeout");
    /// ```
    pub fn worded(
        &self,
        wording: impl Fn(&mut fmt::Formatter<'_>, Setting, Option<Remedy>) -> fmt::Result,
    ) -> impl fmt::Display {
        Worded(self, wording)
    }
}

with_alloc! {
    impl Words {
        fn text(&self) -> &str {
            match self {
                Self::Fixed(text, _) => text,
                Self::Composed(message) => &message.text,
            }
        }

        fn mentions(&self) -> impl Iterator<Item = Mention> {
            let (last, all) = match self {
                Self::Fixed(text, remedy) => (remedy.map(|&remedy| Mention::of(remedy, text.len())), &[][..]),
                Self::Composed(message) => (None, &message.mentions[..]),
            };
            all.iter().copied().chain(last)
        }

        fn into_message(self) -> Message {
            match self {
                Self::Fixed(text, None) => text.into(),
                Self::Fixed(text, Some(&remedy)) => message!("{text}{}"; remedy),
                Self::Composed(message) => Arc::unwrap_or_clone(message),
            }
        }
    }

    /// A message is the same whether it was fixed or composed.
    impl PartialEq for Words {
        fn eq(&self, other: &Self) -> bool {
            match (self, other) {
                (Self::Fixed(a, first), Self::Fixed(b, second)) => (a, first) == (b, second),
                _ => self.clone().into_message() == other.clone().into_message(),
            }
        }
    }

    struct Worded<'a, W>(&'a Error, W);

    impl<W: Fn(&mut fmt::Formatter<'_>, Setting, Option<Remedy>) -> fmt::Result> fmt::Display for Worded<'_, W> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            let Self(error, wording) = self;
            error.write_line(f)?;
            let (text, mut written) = (error.words.text(), 0);
            for Mention { at, setting, value } in error.words.mentions() {
                f.write_str(&text[written..at])?;
                wording(f, setting, value)?;
                written = at;
            }
            f.write_str(&text[written..])
        }
    }

    impl From<alloc::collections::TryReserveError> for Error {
        fn from(_: alloc::collections::TryReserveError) -> Self {
            crate::memory::REFUSED
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "alloc")]
        return self.worded(remedy::as_field).fmt(f);
        #[cfg(not(feature = "alloc"))]
        self.write_line(f).and_then(|()| f.write_str(self.words))
    }
}

impl core::error::Error for Error {}
