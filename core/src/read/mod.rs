//! Graphs, matrices and weight distributions from the files that people have.
//!
//! The format is told by the content, with the file's extension as a hint. Where a file could mean two things, the
//! readers do not guess: the error names the line, the cause and the option that settles it. Memory is linear in the
//! file, whatever its header claims, and so is time, but for sorting the entries of a matrix.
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

mod convert;
mod detect;
mod dimacs;
mod distribution;
mod encoding;
mod foreign;
mod graph6;
mod lines;
mod market;
mod number;
mod options;
mod reader;
mod reading;
mod records;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use dimacs::PARALLEL_MARK;
pub use distribution::distribution;
pub use options::{Format, MatrixAs, Options, Purpose, Repeats};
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
}

/// The graph in a file that holds exactly one. See [`Reader::next_graph`].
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

/// The matrix of a file that holds exactly one matrix or graph. See [`Reader::next_matrix`].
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
