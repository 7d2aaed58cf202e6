//! What a file calls its vertices.

use core::fmt;

use crate::Result;
use crate::memory::{Budget, Table};

/// The file's own names for the vertices of a graph, or for the rows and then the columns of a matrix.
///
/// ```
/// use permatch::read::{Name, Reader};
///
/// let mut reader = Reader::new(&b"source,target\nAnn,Bo\n"[..], &Default::default());
/// reader.next_graph(&mut Default::default())?;
/// assert_eq!(reader.take_names().get(1), Some(Name::Text(b"Bo")));
/// # Ok::<(), permatch::Error>(())
/// ```
#[derive(Default)]
pub struct Names {
    sides: [Side; 2],
    /// The vertex at each place, unless they are in order.
    order: Option<Table<u32>>,
    /// The rows of an adjacency matrix, whose columns have the same names.
    square: Option<usize>,
}

/// What a file calls one vertex, row or column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Name<'a> {
    /// Its number, in a file that gives no names. It counts from 0 or from 1, as the format does.
    Number(usize),
    /// Its name: in UTF-8, unless the file is in a legacy code page. Bytes that are not display as U+FFFD.
    Text(&'a [u8]),
}

/// So many vertices, of which the last may have no label.
pub(super) enum Side {
    Numbered { from: usize, size: usize },
    Labelled(Labels, usize),
}

impl Default for Side {
    fn default() -> Self {
        Self::Numbered { from: 1, size: 0 }
    }
}

impl Side {
    fn size(&self) -> usize {
        let (Self::Numbered { size, .. } | Self::Labelled(_, size)) = self;
        *size
    }

    fn get(&self, index: usize) -> Option<Name<'_>> {
        match self {
            Self::Numbered { from, size } => (index < *size).then(|| Name::Number(from + index)),
            Self::Labelled(labels, _) => labels.get(index).map(Name::Text),
        }
    }
}

impl Names {
    pub(super) fn of(sides: [Side; 2]) -> Self {
        Self { sides, order: None, square: None }
    }

    pub(super) fn numbered(from: usize, sizes: [usize; 2]) -> Self {
        Self::of(sizes.map(|size| Side::Numbered { from, size }))
    }

    /// Makes the first `order` names those of both the rows and the columns.
    pub(super) fn make_square(&mut self, order: usize) {
        self.square = Some(order);
    }

    /// Keeps only the names of the rows, for the graph of an adjacency matrix.
    pub(super) fn keep_rows(&mut self) {
        (self.sides[1], self.square) = (Side::default(), None);
    }

    /// Gives each vertex its new place.
    pub(super) fn permute(&mut self, places: impl ExactSizeIterator<Item = u32>, budget: &Budget) -> Result<()> {
        let order = self.order.insert(Table::filled(places.len(), 0, budget)?);
        (0..).zip(places).for_each(|(vertex, place)| order[place as usize] = vertex);
        Ok(())
    }

    /// The name at an index from 0. There is none past the end, nor for a vertex that only a stated size accounts for.
    pub fn get(&self, index: usize) -> Option<Name<'_>> {
        let index = match self.square {
            Some(order) if index >= order => Some(index - order).filter(|&column| column < order)?,
            _ => index,
        };
        let vertex = self.order.as_ref().map_or(Some(index), |order| Some(*order.get(index)? as usize))?;
        let [first, second] = &self.sides;
        vertex.checked_sub(first.size()).map_or_else(|| first.get(vertex), |vertex| second.get(vertex))
    }
}

impl fmt::Debug for Names {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Names").finish_non_exhaustive()
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => text.utf8_chunks().try_for_each(|chunk| {
                write!(f, "{}{}", chunk.valid(), if chunk.invalid().is_empty() { "" } else { "\u{FFFD}" })
            }),
        }
    }
}

/// Names, end to end.
pub(super) struct Labels {
    bytes: Table<u8>,
    ends: Table<usize>,
}

impl Labels {
    pub(super) fn new(budget: &Budget) -> Self {
        Self { bytes: Table::new(budget), ends: Table::new(budget) }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn push(&mut self, label: &[u8]) -> Result<()> {
        let start = self.bytes.len();
        self.bytes.resize(start + label.len(), 0)?;
        self.bytes[start..].copy_from_slice(label);
        self.ends.push(self.bytes.len())
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<&[u8]> {
        let end = *self.ends.get(index)?;
        Some(&self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// Turns the doubled quotes of CSV into single ones.
    pub(super) fn unescape_quotes(&mut self) {
        if memchr::memchr(b'"', &self.bytes).is_none() {
            return;
        }
        let (mut read, mut written) = (0, 0);
        for end in self.ends.iter_mut() {
            while read < *end {
                read += usize::from(self.bytes[read..*end].starts_with(b"\"\""));
                self.bytes[written] = self.bytes[read];
                (read, written) = (read + 1, written + 1);
            }
            *end = written;
        }
    }
}
