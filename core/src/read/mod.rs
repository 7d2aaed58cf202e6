//! Graphs, matrices and weight distributions from the files that people have.
//!
//! The format is told by the content, with the file's extension as a hint. Where a file could mean two things, the
//! readers do not guess in silence: an error, or for some tables a note in the [`Reading`], names the line, the cause
//! and the option that settles it. Memory is linear in the file, whatever its header claims, and so is time, but for
//! sorting and long values. gzip, GraphML and `.npy` need `std`: wrap the source in `permatch_host::Input`.
//!
//! ```
//! use permatch::read::{self, Options, Purpose};
//!
//! let square = read::graph(b"source,target\na,b\nb,c\nc,d\nd,a\n", &Options::default())?;
//! assert_eq!((square.vertex_count(), square.edges().len()), (4, 4));
//!
//! let matrix = read::matrix(b"{{1, 2}, {3, 4}}", Purpose::Permanent, &Options::default())?;
//! assert_eq!(matrix.get(1, 0), 3);
//! # Ok::<(), permatch::Error>(())
//! ```

mod boeing;
mod choose;
mod codes;
mod coding;
mod convert;
mod cursor;
mod detect;
mod dimacs;
mod distribution;
mod dot;
mod elements;
mod encoding;
mod entries;
mod exact;
mod foreign;
mod format;
mod gml;
mod graph6;
#[doc(hidden)]
pub mod hosted;
mod index;
mod job;
mod lines;
mod lists;
mod literals;
mod lookalikes;
mod market;
mod names;
mod network;
mod number;
mod options;
mod planar_code;
mod printed;
mod punctuation;
mod reader;
mod reading;
mod records;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod values;

pub(crate) use dimacs::PARALLEL_MARK;
pub use distribution::distribution;
pub use format::Format;
pub use names::{Name, Names};
pub use options::{MatrixAs, Options, Purpose, Repeats};
pub use reader::Reader;
pub use reading::Reading;

use crate::{Graph, Matrix, Result};

/// Where the bytes of a file come from.
pub trait Source {
    /// Puts the next bytes at the start of `buffer` and returns how many there are: at least 1, or 0 at the end.
    /// Return what has arrived without waiting for more, so that a slow stream yields each graph as it comes.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize>;

    /// Called every millisecond or so while a large file that has been read is worked on. An error stops the reader.
    fn poll(&mut self) -> Result<()> {
        Ok(())
    }

    #[doc(hidden)]
    fn hosted_parser(&self) -> Option<hosted::Parser> {
        None
    }
}

impl Source for &[u8] {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let (head, tail) = self.split_at(self.len().min(buffer.len()));
        buffer[..head.len()].copy_from_slice(head);
        *self = tail;
        Ok(head.len())
    }
}

impl<S: Source + ?Sized> Source for &mut S {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        (**self).read(buffer)
    }

    fn poll(&mut self) -> Result<()> {
        (**self).poll()
    }

    fn hosted_parser(&self) -> Option<hosted::Parser> {
        (**self).hosted_parser()
    }
}

/// The graph in a file that holds exactly one. See [`Reader::next_graph`]. Its notes are lost, so set
/// [`Options::strict`] unless the file is known.
///
/// ```
/// let k4 = permatch::read::graph(b"C~", &Default::default())?;
/// assert_eq!(k4.edges().len(), 6);
/// # Ok::<(), permatch::Error>(())
/// ```
pub fn graph(bytes: &[u8], options: &Options) -> Result<Graph> {
    only(bytes, options, |reader| {
        let mut graph = Graph::default();
        Ok(reader.next_graph(&mut graph)?.then_some(graph))
    })
}

/// The matrix of a file that holds exactly one matrix or graph. See [`Reader::next_matrix`], and [`graph`] on
/// notes.
///
/// ```
/// use permatch::read::{self, Purpose};
///
/// let matrix = read::matrix(b"1 2\n3 4.0\n", Purpose::Permanent, &Default::default())?;
/// assert_eq!(matrix.get(1, 1), 4);
/// # Ok::<(), permatch::Error>(())
/// ```
pub fn matrix(bytes: &[u8], purpose: Purpose, options: &Options) -> Result<Matrix> {
    only(bytes, options, |reader| reader.next_matrix(purpose))
}

fn only<T>(bytes: &[u8], options: &Options, next: impl Fn(&mut Reader<&[u8]>) -> Result<Option<T>>) -> Result<T> {
    let mut reader = Reader::new(bytes, options);
    let item = next(&mut reader)?.ok_or_else(|| error!(Input, "the file holds no graph"))?;
    match next(&mut reader)? {
        None => Ok(item),
        Some(_) => Err(error!(Input, "a second graph starts here, but one was expected; read them as a stream")
            .at_line(reader.reading().line())),
    }
}
