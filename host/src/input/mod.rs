//! What a reader can take once there is a standard library.

mod graphml;
mod gzip;
mod npy;
#[cfg(test)]
mod tests;

use std::io;

use permatch::read::hosted::Parser;
use permatch::read::{Format, Source};
use permatch::{Error, ErrorKind, Result};

use gzip::Members;

/// A source that is unpacked if it is gzip, and from which a reader can also take GraphML and NumPy's `.npy`.
///
/// ```
/// use permatch::read::{Options, Reader};
/// use permatch_host::Input;
///
/// let file = br#"<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>"#;
/// let (mut reader, mut graph) = (Reader::new(Input::from_reader(&file[..]), &Options::default()), Default::default());
/// assert!(reader.next_graph(&mut graph)?);
/// assert_eq!(graph.edges().len(), 1);
/// # Ok::<(), permatch::Error>(())
/// ```
pub struct Input<S>(Option<Stage<S>>);

enum Stage<S> {
    Fresh(S),
    Plain(S),
    Packed(Box<Members<S>>),
}

impl<S: Source> Input<S> {
    /// Nothing is read yet.
    pub fn new(source: S) -> Self {
        Self(Some(Stage::Fresh(source)))
    }

    /// Reads the first bytes. No text starts with the first of gzip, so that is all that it waits for.
    fn start(&mut self, mut source: S, buffer: &mut [u8]) -> Result<usize> {
        let read = source.read(buffer);
        match buffer.get(..*read.as_ref().unwrap_or(&0)) {
            // Planar code without a header starts so for 31 vertices, but has no neighbour 139.
            Some(start @ ([0x1F] | [0x1F, 0x8B, ..])) => {
                self.0 = Some(Stage::Packed(Box::new(Members::new(start, source))));
                self.read(buffer)
            }
            _ => {
                self.0 = Some(Stage::Plain(source));
                read
            }
        }
    }
}

impl Input<()> {
    /// The bytes of a file, a pipe or the like.
    pub fn from_reader(reader: impl io::Read) -> Input<impl Source> {
        Input::new(Standard(reader))
    }
}

impl<S: Source> Source for Input<S> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        match &mut self.0 {
            Some(Stage::Plain(source)) => source.read(buffer),
            Some(Stage::Packed(members)) => members.read(buffer),
            stage => match stage.take() {
                Some(Stage::Fresh(source)) => self.start(source, buffer),
                _ => Err(Error::new(ErrorKind::Io, "the source panicked in an earlier call")),
            },
        }
    }

    fn poll(&mut self) -> Result<()> {
        match &mut self.0 {
            Some(Stage::Fresh(source) | Stage::Plain(source)) => source.poll(),
            Some(Stage::Packed(members)) => members.poll(),
            None => Ok(()),
        }
    }

    fn hosted_parser(&self) -> Option<Parser> {
        Some(|format, bytes, builder| match format {
            Format::Npy => npy::read(bytes, builder),
            _ => graphml::read(bytes, builder),
        })
    }
}

struct Standard<R>(R);

impl<R: io::Read> Source for Standard<R> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                read => {
                    return read
                        .map_err(|cause| Error::with_message(ErrorKind::Io, format!("cannot read it: {cause}")));
                }
            }
        }
    }
}

fn refusal(message: impl Into<String>) -> Error {
    Error::with_message(ErrorKind::Input, message.into())
}

fn over_limit(message: String) -> Error {
    Error::with_message(ErrorKind::Limit, message)
}
