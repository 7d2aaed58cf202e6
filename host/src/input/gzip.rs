//! gzip: any number of members, with any zeros between and after them, as tapes and block devices leave.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;
use permatch::read::Source;
use permatch::{Error, Result};

use super::refusal;

const MAGIC: [u8; 2] = [0x1F, 0x8B];

pub(super) struct Members<S> {
    /// `None` only while one member gives way to the next.
    place: Option<Place<S>>,
}

enum Place<S> {
    Start(Packed<S>),
    Inside(GzDecoder<Packed<S>>),
    /// The file only began as gzip does.
    Plain(Packed<S>),
}

type Packed<S> = BufReader<io::Chain<io::Cursor<Vec<u8>>, Bytes<S>>>;

/// A source as the standard library reads it. Its own error travels inside the library's.
struct Bytes<S>(S);

impl<S: Source> Read for Bytes<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer).map_err(io::Error::other)? {
            count if count > buffer.len() => {
                Err(io::Error::other("the source reported more bytes than it had room for"))
            }
            count => Ok(count),
        }
    }
}

impl<S: Source> Members<S> {
    /// `start` has been taken from the source.
    pub(super) fn new(start: &[u8], source: S) -> Self {
        Self { place: Some(Place::Start(BufReader::new(io::Cursor::new(start.to_vec()).chain(Bytes(source))))) }
    }

    pub(super) fn poll(&mut self) -> Result<()> {
        match &mut self.place {
            Some(Place::Start(packed) | Place::Plain(packed)) => packed.get_mut().get_mut().1.0.poll(),
            Some(Place::Inside(member)) => member.get_mut().get_mut().get_mut().1.0.poll(),
            None => Ok(()),
        }
    }

    pub(super) fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        // A few packed bytes can make a great many.
        self.poll()?;
        self.unpack(buffer).map_err(|cause| {
            let damaged = |cause| refusal(format!("the gzip data is damaged or cut short ({cause}); copy it again"));
            cause.downcast::<Error>().unwrap_or_else(damaged)
        })
    }

    fn unpack(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut self.place {
                Some(Place::Plain(packed)) => return packed.read(buffer),
                Some(Place::Inside(member)) => match member.read(buffer)? {
                    0 if !buffer.is_empty() && skip_zeros(member.get_mut())? => {}
                    count => return Ok(count),
                },
                Some(Place::Start(packed)) => {
                    let (start, source) = packed.get_mut().get_mut();
                    let missing = MAGIC.len().saturating_sub(start.get_ref().len());
                    source.take(missing as u64).read_to_end(start.get_mut())?;
                }
                None => return Ok(0),
            }
            self.place = self.place.take().map(|place| match place {
                Place::Start(packed) if !packed.get_ref().get_ref().0.get_ref().starts_with(&MAGIC) => {
                    Place::Plain(packed)
                }
                Place::Start(packed) | Place::Plain(packed) => Place::Inside(GzDecoder::new(packed)),
                Place::Inside(member) => Place::Inside(GzDecoder::new(member.into_inner())),
            });
        }
    }
}

/// Returns whether anything follows them.
fn skip_zeros(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = packed.fill_buf()?;
        let (zeros, length) = (bytes.iter().take_while(|&&byte| byte == 0).count(), bytes.len());
        packed.consume(zeros);
        if zeros < length || length == 0 {
            return Ok(length > 0);
        }
    }
}
