//! The tokens of DOT. Comments are as in C++, and a line that starts with `#` is one too.

use crate::Result;
use crate::context::Context;
use crate::memory::Table;
use crate::read::cursor::{Cursor, split_line};
use crate::read::text::Quoted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A name or a number without quotes, which may be a keyword.
    Word(&'a [u8]),
    /// With its quotes or angle brackets, and any further strings that `+` joins to it.
    String(&'a [u8]),
    /// `->` or `--`.
    Link {
        directed: bool,
    },
    Sign(u8),
    End,
}

pub(super) fn next<'a>(text: &mut Cursor<'a>, cx: &mut Context) -> Result<Token<'a>> {
    skip_comments(text)?;
    let start = text.rest;
    let is_letter = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_' || !byte.is_ascii();
    let token = match start {
        [] => Token::End,
        [b'-', second @ (b'-' | b'>'), ..] => {
            text.take_bytes(2);
            Token::Link { directed: *second == b'>' }
        }
        [b'{' | b'}' | b'[' | b']' | b';' | b',' | b'=' | b':', ..] => Token::Sign(text.take_bytes(1)[0]),
        [b'<', ..] => Token::String(text.take_bytes(markup_length(start)?)),
        [b'"', ..] => {
            loop {
                text.take_bytes(string_length(text.rest)?);
                let mut further = text.clone();
                skip_comments(&mut further)?;
                if !further.rest.starts_with(b"+") {
                    break;
                }
                further.take_bytes(1);
                further.skip_blanks();
                *text = further;
            }
            Token::String(&start[..start.len() - text.rest.len()])
        }
        [b'-' | b'.' | b'0'..=b'9', rest @ ..] => {
            let digits = rest.iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
            // Graphviz would split `2a` into two names, and warn.
            if rest.get(digits).is_some_and(|byte| is_letter(&byte)) || start[..=digits] == *b"-" {
                return Err(unexpected(start));
            }
            Token::Word(text.take_bytes(1 + digits))
        }
        _ => match start.iter().take_while(is_letter).count() {
            0 => return Err(unexpected(start)),
            length => Token::Word(text.take_bytes(length)),
        },
    };
    cx.tick(40 + (start.len() - text.rest.len()) as u64)?;
    Ok(token)
}

/// The text of a name, or `None` for a token that is not one.
pub(super) fn name<'b>(token: Token<'b>, out: &'b mut Table<u8>) -> Result<Option<&'b [u8]>> {
    let mut rest = match token {
        Token::Word(word) | Token::String([b'<', word @ .., b'>']) => return Ok(Some(word)),
        Token::String(strings) => Cursor { rest: strings, line: 0 },
        _ => return Ok(None),
    };
    out.clear();
    while !rest.rest.is_empty() {
        let string = rest.take_bytes(string_length(rest.rest)?);
        let mut inside = &string[1..string.len() - 1];
        while let [first, tail @ ..] = inside {
            let (kept, after): (&[u8], _) = match (first, tail) {
                (b'\\', [b'\r', b'\n', after @ ..] | [b'\n' | b'\r', after @ ..]) => (b"", after),
                (b'\\', [b'"', after @ ..]) => (b"\"", after),
                (b'\\', [b'\\', after @ ..]) => (b"\\\\", after),
                _ => (&inside[..1], tail),
            };
            out.extend(kept.iter().copied())?;
            inside = after;
        }
        skip_comments(&mut rest)?;
        rest.take_bytes(rest.rest.len().min(1));
        rest.skip_blanks();
    }
    Ok(Some(out))
}

fn skip_comments(text: &mut Cursor) -> Result<()> {
    loop {
        text.skip_blanks();
        let length = match text.rest {
            [b'#', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => split_line(text.rest).0.len(),
            [b'/', b'*', inside @ ..] => memchr::memmem::find(inside, b"*/").ok_or_else(unclosed)? + 4,
            _ => return Ok(()),
        };
        text.take_bytes(length);
    }
}

fn string_length(text: &[u8]) -> Result<usize> {
    let mut at = text.strip_prefix(b"\"").map(|_| 1).ok_or_else(|| unexpected(text))?;
    loop {
        at += memchr::memchr2(b'"', b'\\', text.get(at..).unwrap_or_default()).ok_or_else(unclosed)? + 1;
        if text[at - 1] == b'"' {
            return Ok(at);
        }
        at += 1;
    }
}

fn markup_length(text: &[u8]) -> Result<usize> {
    let mut depth = 0usize;
    let closes = |&at: &usize| {
        depth = if text[at] == b'<' { depth + 1 } else { depth - 1 };
        depth == 0
    };
    Ok(memchr::memchr2_iter(b'<', b'>', text).find(closes).ok_or_else(unclosed)? + 1)
}

fn unclosed() -> crate::Error {
    error!(Input, "the file is cut short: a string or a comment is never closed")
}

fn unexpected(text: &[u8]) -> crate::Error {
    error!(Input, "{} does not start with a name of DOT; put such a name in quotes", Quoted(split_line(text).0))
}
