//! Words, blanks and comments. Text stays as bytes, so that labels in any ASCII-based code page pass through.

use core::fmt::{self, Write};

use crate::Result;

/// The longest name or number, in bytes. A count of this many digits is read in a few milliseconds.
pub(super) const MAX_TOKEN: usize = 1 << 16;

/// What editors and web pages leave around text: a byte-order mark, a no-break space, a zero-width space, an
/// ideographic space, and the end-of-file mark of DOS.
const INVISIBLE: [&[u8]; 5] = [b"\xEF\xBB\xBF", b"\xC2\xA0", b"\xE2\x80\x8B", b"\xE3\x80\x80", b"\x1A"];

/// The text without blanks or invisible characters at either end.
#[inline]
pub(super) fn trim(text: &[u8]) -> &[u8] {
    match text {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => text,
        _ => trim_slowly(text),
    }
}

fn trim_slowly(mut text: &[u8]) -> &[u8] {
    loop {
        text = text.trim_ascii();
        match INVISIBLE.iter().find_map(|mark| text.strip_prefix(*mark).or_else(|| text.strip_suffix(*mark))) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// The runs of text between blanks.
pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The first `N` words of a line, padded with empty ones, and the number of words before any trailing comment.
#[inline]
pub(super) fn first_words<const N: usize>(text: &[u8]) -> ([&[u8]; N], usize) {
    let (mut first, mut count) = ([&text[..0]; N], 0);
    for word in words(text).take_while(|word| !matches!(word[0], b'#' | b'%')) {
        if count < N {
            first[count] = word;
        }
        count += 1;
    }
    (first, count)
}

/// Whether the word is one of a space-separated list, in any letter case.
pub(super) fn is_one_of(word: &[u8], list: &str) -> bool {
    list.split(' ').any(|known| known.as_bytes().eq_ignore_ascii_case(word))
}

/// What follows a prefix in any letter case.
pub(super) fn after<'a>(text: &'a [u8], prefix: &str) -> Option<&'a [u8]> {
    let (head, tail) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix.as_bytes()).then_some(tail)
}

/// Whether a trimmed line holds no data in any format: it is empty, a comment or a Markdown fence.
#[inline]
pub(super) fn is_remark(line: &[u8]) -> bool {
    matches!(line, [] | [b'#' | b'%', ..] | [b'/', b'/', ..]) || is_fence(line)
}

/// Whether the line is like `Graph 1, order 6.` or `!Graph 1.`
pub(super) fn is_nauty_title(line: &[u8]) -> bool {
    matches!(line.strip_prefix(b"!").unwrap_or(line).strip_prefix(b"Graph "), Some([b'1'..=b'9', .., b'.']))
}

/// A line of graph6 that starts with a backtick is 89 bytes long.
pub(super) fn is_fence(line: &[u8]) -> bool {
    line.starts_with(b"```") && line.len() <= 20
}

#[inline]
pub(super) fn check_length(token: &[u8]) -> Result<()> {
    if token.len() > MAX_TOKEN {
        return Err(error!(Limit, "{} is over the limit of {MAX_TOKEN} bytes for a name or number", Quoted(token)));
    }
    Ok(())
}

/// Text from a file as a message shows it: in quotes, cut short, and with anything unprintable escaped.
pub(super) struct Quoted<'a>(pub &'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 48;
        let inside_character = |index: usize| self.0.get(index).is_some_and(|byte| byte & 0xC0 == 0x80);
        let end = (SHOWN..SHOWN + 3).find(|&index| !inside_character(index)).unwrap_or(SHOWN).min(self.0.len());
        f.write_char('"')?;
        for chunk in self.0[..end].utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '\'' => f.write_char(character)?,
                    _ => write!(f, "{}", character.escape_debug())?,
                }
            }
            write!(f, "{}", chunk.invalid().escape_ascii())?;
        }
        f.write_str(if end < self.0.len() { "...\"" } else { "\"" })
    }
}
