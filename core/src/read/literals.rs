//! Tuples, strings and dictionaries, as Python prints them.

use super::text::{is_one_of, trim};

/// The length of the tuple or dictionary that starts the text, as Python prints it: all of it, if that does not close.
pub(super) fn group_length(text: &[u8]) -> usize {
    let (mut depth, mut at) = (0usize, 0);
    while let Some(&byte) = text.get(at) {
        match byte {
            b'(' | b'{' | b'[' => depth += 1,
            b')' | b'}' | b']' if depth <= 1 => return at + 1,
            b')' | b'}' | b']' => depth -= 1,
            b'\'' | b'"' if at > 0 && b"({[ ,:".contains(&text[at - 1]) => at += string_length(&text[at..]) - 1,
            _ => {}
        }
        at += 1;
    }
    text.len()
}

/// The length of the Python string that starts the text, with its quotes.
pub(super) fn string_length(text: &[u8]) -> usize {
    let mut at = 1;
    while text.get(at).is_some_and(|&byte| byte != text[0]) {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + 1)
}

/// The value under `'weight'` among the items of a Python dictionary.
pub(super) fn weight_item(mut items: &[u8]) -> Option<&[u8]> {
    while !items.is_empty() {
        let mut length = 0;
        let mut colon = None;
        while let Some(&byte) = items.get(length).filter(|&&byte| byte != b',') {
            colon = colon.or((byte == b':').then_some(length));
            length += match byte {
                b'\'' | b'"' => string_length(&items[length..]),
                b'(' | b'[' | b'{' => group_length(&items[length..]),
                _ => 1,
            };
        }
        if let Some(colon) = colon
            && is_one_of(trim(&items[..colon]), "'weight' \"weight\" \"\"weight\"\" weight")
        {
            return Some(trim(&items[colon + 1..length]));
        }
        items = items.get(length + 1..)?;
    }
    None
}
