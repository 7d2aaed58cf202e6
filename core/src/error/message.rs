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

/// What `message!` makes. Errors are composed when memory is short, so nothing here aborts for want of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Message {
    pub(super) text: String,
    /// In the order of the text.
    pub(super) mentions: Vec<Mention>,
    pub(super) remedies: Vec<Remedy>,
    pub(super) entry: Option<(usize, usize)>,
    /// The allocator refused, so some of the above is missing.
    pub(super) incomplete: bool,
}

impl Message {
    fn write(&mut self, text: &str) {
        match self.text.try_reserve(text.len()) {
            Ok(()) => self.text += text,
            Err(_) => self.incomplete = true,
        }
    }

    fn mention(&mut self, mention: Mention) {
        self.incomplete |= !pushed(&mut self.mentions, mention);
    }

    pub(super) fn offer(&mut self, remedy: Remedy) {
        self.incomplete |= !(self.remedies.contains(&remedy) || pushed(&mut self.remedies, remedy));
    }

    fn append(&mut self, other: &Self) {
        let start = self.text.len();
        self.write(&other.text);
        other.mentions.iter().for_each(|&mention| self.mention(Mention { at: start + mention.at, ..mention }));
        other.remedies.iter().for_each(|&remedy| self.offer(remedy));
        self.entry = self.entry.or(other.entry);
        self.incomplete |= other.incomplete;
    }

    fn naming(mention: Mention, offered: Option<Remedy>) -> Self {
        let mut message = Self::default();
        message.mention(mention);
        offered.into_iter().for_each(|remedy| message.offer(remedy));
        message
    }
}

fn pushed<T>(items: &mut Vec<T>, item: T) -> bool {
    items.try_reserve(1).map(|()| items.push(item)).is_ok()
}

impl Remedy {
    /// Names the setting and its value, but does not offer them: "this method cannot run".
    pub(crate) fn cited(self) -> Message {
        Message::naming(Mention::of(self, 0), None)
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self::naming(Mention { at: 0, setting, value: None }, None)
    }
}

impl From<Remedy> for Message {
    fn from(remedy: Remedy) -> Self {
        Self::naming(Mention::of(remedy, 0), Some(remedy))
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        message!("{text}")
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
        // A draft takes any text.
        let _ = self.write_fmt(arguments);
        self.0.take()
    }
}

impl Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().write(text);
        Ok(())
    }
}

pub(crate) struct Slot<'a>(&'a Draft, Message);

impl fmt::Display for Slot<'_> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.0.borrow_mut().append(&self.1);
        Ok(())
    }
}
