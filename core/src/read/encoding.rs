//! The first bytes of a file: its encoding, or the sign that it is not text. UTF-16 and UTF-32 become UTF-8.

use super::Source;
use crate::Result;

const UNPACK: &str = "decompress it first";
const EXPORT: &str = "save the data as CSV or Matrix Market";

/// Files that are not text: their first bytes, what they are, and the remedy.
const BINARY: [(&[u8], &str, &str); 12] = [
    (b"\x1F\x8B", "compressed with gzip", UNPACK),
    (b"BZh91AY&SY", "compressed with bzip2", UNPACK),
    (b"\xFD7zXZ", "compressed with xz", UNPACK),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd", UNPACK),
    (b"PK\x03\x04", "a zip archive, a workbook or a NumPy archive", "unpack it, or save the data as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook", EXPORT),
    (b"Octave-1-", "a binary Octave file", "save it with -text"),
    (b"\x89HDF", "an HDF5 file", EXPORT),
    (b"MATLAB 5.0 MAT", "a binary MATLAB file", EXPORT),
    (b"MATLAB 7.3 MAT", "a binary MATLAB file", EXPORT),
    (b"%PDF-", "a PDF document", EXPORT),
    (b">>edge_code", "in plantri's edge code", "write planar code or sparse6 instead"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    /// UTF-8, or any code page that extends ASCII.
    Bytes,
    Wide {
        width: usize,
        big_endian: bool,
    },
}

/// Turns the bytes of a source into ASCII-compatible text. A byte-order mark stays, as U+FEFF.
pub(super) struct Decoder {
    encoding: Option<Encoding>,
    /// Bytes that have been read and not yet passed on.
    raw: [u8; Self::RAW],
    held: usize,
    ended: bool,
}

impl Decoder {
    const RAW: usize = 512;
    /// The room that `read` needs: two bytes of UTF-16 make at most three of UTF-8.
    pub(super) const ROOM: usize = Self::RAW * 3 / 2;

    pub(super) fn new() -> Self {
        Self { encoding: None, raw: [0; Self::RAW], held: 0, ended: false }
    }

    pub(super) fn pass_through(&mut self) {
        self.encoding = Some(Encoding::Bytes);
    }

    pub(super) fn name(&self) -> &'static str {
        match self.encoding {
            None | Some(Encoding::Bytes) => "UTF-8",
            Some(Encoding::Wide { width: 2, big_endian: false }) => "UTF-16LE",
            Some(Encoding::Wide { width: 2, big_endian: true }) => "UTF-16BE",
            Some(Encoding::Wide { big_endian: false, .. }) => "UTF-32LE",
            Some(Encoding::Wide { big_endian: true, .. }) => "UTF-32BE",
        }
    }

    /// Like [`Source::read`], for `text` of at least [`Self::ROOM`] bytes.
    pub(super) fn read(&mut self, source: &mut (impl Source + ?Sized), text: &mut [u8]) -> Result<usize> {
        loop {
            match self.encoding {
                None => {
                    self.encoding = recognise(&self.raw[..self.held], self.ended)?;
                    if self.encoding.is_some() {
                        continue;
                    }
                }
                Some(Encoding::Bytes) if self.held > 0 => {
                    text[..self.held].copy_from_slice(&self.raw[..self.held]);
                    return Ok(core::mem::take(&mut self.held));
                }
                Some(Encoding::Bytes) => return if self.ended { Ok(0) } else { fetch(source, text) },
                Some(Encoding::Wide { width, big_endian }) => {
                    let written = self.transcode(width, big_endian, text)?;
                    if written > 0 || self.ended {
                        return Ok(written);
                    }
                }
            }
            let count = fetch(source, &mut self.raw[self.held..])?;
            self.held += count;
            self.ended = count == 0;
        }
    }

    /// Converts the whole characters that are held. A bad one is an error once the text before it has been passed on.
    fn transcode(&mut self, width: usize, big_endian: bool, text: &mut [u8]) -> Result<usize> {
        let unit = |at: usize| {
            let bytes = self.raw[..self.held].get(at..at + width)?;
            let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
            Some(if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) })
        };
        let (mut used, mut written, mut broken) = (0, 0, false);
        while let Some(first) = unit(used) {
            let (code, length) = match (first, unit(used + width)) {
                (0xD800..0xDC00, None) => break,
                (0xD800..0xDC00, Some(low @ 0xDC00..0xE000)) => {
                    (0x10000 + ((first & 0x3FF) << 10 | low & 0x3FF), 2 * width)
                }
                _ => (first, width),
            };
            let Some(character) = char::from_u32(code) else {
                broken = true;
                break;
            };
            written += character.encode_utf8(&mut text[written..]).len();
            used += length;
        }
        if written == 0 && (broken || self.ended && self.held > 0) {
            let name = self.name();
            return Err(error!(Input, "the file starts as {name} but is cut short or damaged; save it again as UTF-8"));
        }
        self.raw.copy_within(used..self.held, 0);
        self.held -= used;
        Ok(written)
    }
}

fn fetch(source: &mut (impl Source + ?Sized), buffer: &mut [u8]) -> Result<usize> {
    let count = source.read(buffer)?;
    if count > buffer.len() {
        return Err(error!(Io, "the source reported {count} bytes for a buffer of {}", buffer.len()));
    }
    Ok(count)
}

/// The encoding, or `None` if it takes more bytes to tell. A whole line of text is always enough.
fn recognise(start: &[u8], ended: bool) -> Result<Option<Encoding>> {
    if let Some((_, what, remedy)) = BINARY.iter().find(|(signature, ..)| start.starts_with(signature)) {
        return Err(error!(Input, "the file is {what}; {remedy}"));
    }
    let maybe_wide = matches!(start, [] | [_] | [0 | 0xFE | 0xFF, ..] | [_, 0, ..]);
    if !ended && (maybe_wide && start.len() < 4 || BINARY.iter().any(|(signature, ..)| signature.starts_with(start))) {
        return Ok(None);
    }
    // Without a byte-order mark, the zero bytes of a first character in ASCII give a wide encoding away.
    Ok(Some(match start {
        [0xFF, 0xFE, 0, 0, ..] | [9..=126, 0, 0, 0, ..] => Encoding::Wide { width: 4, big_endian: false },
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 9..=126, ..] => Encoding::Wide { width: 4, big_endian: true },
        [0xFF, 0xFE, ..] | [9..=126, 0, ..] => Encoding::Wide { width: 2, big_endian: false },
        [0xFE, 0xFF, ..] | [0, 9..=126, ..] => Encoding::Wide { width: 2, big_endian: true },
        _ => Encoding::Bytes,
    }))
}
