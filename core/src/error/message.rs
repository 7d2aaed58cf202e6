//! Prose with settings in it. They are kept beside the text, so nothing that is quoted from a file can pass for one.

use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::fmt::{self, Write};

use super::{Error, Remedy, Setting};

/// Where a message names a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mention {
    /// An offset in the text.
    pub at: usize,
    pub setting: Setting,
    pub value: Option<Remedy>,
}

impl Mention {
    pub fn of(remedy: Remedy, at: usize) -> Self {
        Self { at, setting: remedy.setting(), value: remedy.value().map(|_| remedy) }
    }
}

/// What `message!` makes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Message {
    pub(super) text: String,
    /// In the order of the text.
    pub(super) mentions: Vec<Mention>,
    pub(super) remedies: Vec<Remedy>,
}

impl Message {
    pub(crate) fn append(&mut self, other: &Self) {
        let start = self.text.len();
        self.text += &other.text;
        self.mentions.extend(other.mentions.iter().map(|&mention| Mention { at: start + mention.at, ..mention }));
        other.remedies.iter().for_each(|&remedy| self.offer(remedy));
    }

    pub(super) fn offer(&mut self, remedy: Remedy) {
        if !self.remedies.contains(&remedy) {
            self.remedies.push(remedy);
        }
    }
}

impl Remedy {
    /// Names the setting and its value, but does not offer them: "this method cannot run".
    pub(crate) fn cited(self) -> Message {
        Message { mentions: [Mention::of(self, 0)].into(), ..Message::default() }
    }

    /// Offers the remedy, but names only its setting: "raise it with this setting".
    pub(crate) fn by_name(self) -> Message {
        Message { remedies: [self].into(), ..self.setting().into() }
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self { mentions: [Mention { at: 0, setting, value: None }].into(), ..Self::default() }
    }
}

impl From<Remedy> for Message {
    fn from(remedy: Remedy) -> Self {
        Self { remedies: [remedy].into(), ..remedy.cited() }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

impl From<Error> for Message {
    fn from(error: Error) -> Self {
        let mut message = error.line.map_or_else(Self::default, |line| message!("line {line}: "));
        message.append(&error.words.into_message());
        message
    }
}

/// A message while `message!` formats it.
#[derive(Default)]
pub(crate) struct Draft(RefCell<Message>);

impl Draft {
    /// An argument that, when its turn comes, adds `part` to this draft.
    pub(crate) fn slot(&self, part: impl Into<Message>) -> Slot<'_> {
        Slot(self, part.into())
    }

    #[cold]
    pub(crate) fn format(mut self: &Self, arguments: fmt::Arguments<'_>) -> Message {
        // Writing to a string does not fail.
        let _ = self.write_fmt(arguments);
        self.0.take()
    }
}

impl Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().text.write_str(text)
    }
}

pub(crate) struct Slot<'a>(&'a Draft, Message);

impl fmt::Display for Slot<'_> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.0.borrow_mut().append(&self.1);
        Ok(())
    }
}
