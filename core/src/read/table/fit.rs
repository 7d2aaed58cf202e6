//! The evidence for an edge list and for a dense matrix. One of them is always at least plausible, so that its reader
//! can say what is wrong with a file that fits nothing.

use core::fmt;

use super::survey::{Body, Survey};
use crate::read::job::Fit::{self, Conceivable, Evident, No, Plausible};
use crate::read::job::Job;
use crate::read::{MatrixAs, Purpose};

const EDGES: [Fit; 2] = [Plausible, No];
const DENSE: [Fit; 2] = [No, Plausible];
const EITHER: [Fit; 2] = [Plausible, Plausible];

impl Survey<'_> {
    /// How well it fits an edge list, and a matrix.
    pub(in crate::read) fn fits(&self, job: &Job) -> [Fit; 2] {
        let (options, Body { rows, widest, .. }) = (&job.options, &self.body);
        let named = self.lead.edge_header.or(self.declared.header.as_ref().map(|header| header.1));
        let as_edges = options.bipartite || options.repeats.is_some() || options.directed.is_some();
        let fits = match named {
            _ if self.is_marked_as_edges(job) => [Evident, No],
            // R calls the columns of any matrix V1 and V2.
            Some(_) if self.lead.default_names && *rows == 2 && job.purpose.is_some() && !as_edges => DENSE,
            Some(_) if self.lead.default_names => EDGES,
            Some(header) if *rows == *widest && *rows == self.numbers_in_row => {
                match (header.spread || header.in_letters && job.purpose.is_some(), self.lead.edge_header) {
                    (true, Some(_)) => EITHER,
                    (true, None) => [Conceivable, Plausible],
                    _ => [Evident, No],
                }
            }
            Some(_) => [Evident, No],
            _ if options.has_extension("mat matrix") => [No, Evident],
            _ if self.dictionaries || options.directed.is_some() && *widest <= 3 && (rows != widest || *rows < 2) => {
                EDGES
            }
            _ if options.directed.is_some() && *widest <= 3 => EITHER,
            _ if *rows == 0 => self.fits_without_numbers(job),
            _ => self.fits_by_shape(job),
        };
        // Where a header of default names is all that speaks for edges, or leaves a square.
        let numeric = *rows > 0 && self.body.numbers[1] == *rows && !as_edges;
        let headed = options.header == Some(true) && self.body.numbered;
        let unsure = self.lead.default_names || headed && (self.is_square_below(1) || job.purpose.is_some());
        if fits == EDGES && numeric && unsure { [Plausible, Conceivable] } else { fits }
    }

    /// Whether its comments or its extension say that it is an edge list.
    pub(super) fn is_marked_as_edges(&self, job: &Job) -> bool {
        self.declared.edge_list || job.options.has_extension("edgelist edges edge el wel ncol")
    }

    fn fits_by_shape(&self, job: &Job) -> [Fit; 2] {
        let (options, lead) = (&job.options, &self.lead);
        let Body { rows, widest, narrowest, wide, numbers, texts, beyond_bits, beyond_naturals, .. } = self.body;
        let corner = lead.corner && options.index != Some(true);
        let labelled = corner || numbers[0] == 0 && texts[0] > 0;
        let columns = widest - usize::from(labelled).min(widest);
        // Three columns and many rows after an index are as likely to be edges as they are without one.
        let gap = lead.gap && widest == 4 && (self.counted >= rows || lead.default_names) && options.index.is_none();
        let indexed = (corner && matches!(columns, 2 | 3) || gap) && numbers[0] == rows && rows > 3;
        // Names beside an index are those of vertices.
        if widest == 4 && self.counted + 1 >= rows && rows > 1 && texts[1] + 1 == rows {
            return EDGES;
        }
        if widest <= 1 || !indexed && (2 * wide >= rows || corner && numbers[1] == rows) {
            return DENSE;
        }
        let numeric = numbers[1] == rows && (labelled || numbers[0] == rows) && !lead.like_data;
        let square = rows == columns || narrowest != widest && rows <= 3;
        let pandas = self.body.zero_one_two && rows == 4;
        let when = |condition, fits| if condition { fits } else { EITHER };
        let fits = match job.purpose {
            _ if indexed => EITHER,
            _ if options.repeats.is_some() => EDGES,
            _ if options.matrix_as.is_some() => {
                when(rows <= 3 || !beyond_bits || options.matrix_as == Some(MatrixAs::Adjacency), DENSE)
            }
            _ if options.bipartite => when(!square || !numeric || columns == 1, EDGES),
            None if square && (numeric || !labelled) && columns > 1 => EITHER,
            None => when(labelled || !numeric || !(beyond_naturals || !beyond_bits && rows > 1 || pandas), EDGES),
            // A matrix with a bad value must not pass for edges between odd names.
            Some(_) if !numeric => when(rows <= 3 && !labelled && numbers[0] + numbers[1] > rows, DENSE),
            Some(_) if labelled => when(square || lead.rows > 0 && rows <= 3 && columns > 1, DENSE),
            Some(_) if rows <= 3 || beyond_naturals || !beyond_bits || pandas || narrowest == 1 => DENSE,
            Some(purpose) => when(purpose == Purpose::Hafnian, EDGES),
        };
        when(fits != EDGES || !self.body.gap || options.index.is_some(), fits)
    }

    /// A table with no row of numbers is an edge list, unless it is more like a matrix of symbols.
    fn fits_without_numbers(&self, job: &Job) -> [Fit; 2] {
        let (texts, square) = (self.lead.texts, self.lead.rows == self.width && self.width > 1);
        let unlike_names = match job.purpose {
            None => square && texts == 0,
            Some(_) => texts == 0 || square && texts < 2 * self.lead.rows,
        };
        if (unlike_names || self.numbers_in_row > 3) && !job.options.bipartite { DENSE } else { EDGES }
    }

    /// Whether the body is square without its first rows, and without the labels below a corner.
    pub(in crate::read) fn is_square_below(&self, rows: usize) -> bool {
        self.body.rows == self.body.widest + rows
    }

    /// Whether its numbers form a square, with labels or without, or have words for labels below an empty corner.
    pub(in crate::read) fn is_like_matrix(&self) -> bool {
        let (Body { rows, widest, numbers, .. }, corner) = (self.body, self.lead.corner);
        let worded = numbers[0] == 0;
        numbers[1] == rows && (rows + usize::from(worded || corner) == widest || worded && corner)
    }

    /// Whether it is like a matrix, and has labels that release 0.1.0 did not know: R's, or those of `--index`.
    pub(in crate::read) fn is_labelled_matrix(&self, job: &Job) -> bool {
        // The body leaves out an index that the caller has told of.
        if job.options.index == Some(true) {
            return self.is_square_below(0) && self.body.numbers[1] == self.body.rows;
        }
        let is_square_beside_gap = self.lead.gap && self.body.rows + 1 == self.body.widest;
        self.lead.default_names && (self.is_like_matrix() || is_square_beside_gap)
    }

    pub(in crate::read) fn shape(&self) -> impl fmt::Display {
        let (rows, columns) =
            if self.body.rows > 0 { (self.body.rows, self.body.widest) } else { (self.rows(), self.widest()) };
        alloc::format!("table of {rows} x {columns}")
    }
}
