//! What a file calls its vertices, rows and columns.

use libc::{c_char, size_t};
use permatch::read::{Name, Names};

use crate::boundary::{Refusal, guarded, required};
use crate::heap::string;
use crate::result::export;
use crate::status::*;
use crate::{permatch_graph, permatch_matrix};

/// Writes the name at `index`, among `count` that start at `start`.
///
/// # Safety
/// As for [`export`].
unsafe fn write(
    names: &Option<Names>,
    (start, count, index): (usize, usize, usize),
    capacity: usize,
    text: *mut c_char,
    size: Option<&mut usize>,
) -> Result<(), Refusal> {
    if index >= count {
        return Err(Refusal(PERMATCH_INVALID));
    }
    let number;
    let name = match names.as_ref().and_then(|names| names.get(start + index)).ok_or(Refusal(PERMATCH_END))? {
        Name::Text(name) => name,
        other => {
            number = string(other)?;
            number.as_bytes()
        }
    };
    // SAFETY: passed on to the caller.
    unsafe { export((0..name.len() + 1).map(|at| name.get(at).copied().unwrap_or(0)), capacity, text.cast(), size) }
}

/// Writes what the file that a graph was read from calls a vertex: its name, or its number as that format counts.
/// The text is given as by permatch_result_decimal, in UTF-8 unless the file is in a legacy code page. It is
/// PERMATCH_END if the graph was not read from a file, or if only a stated size accounts for the vertex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_graph_vertex_name(
    graph: Option<&permatch_graph>,
    vertex: size_t,
    capacity: size_t,
    text: *mut c_char,
    size: Option<&mut size_t>,
) -> permatch_status {
    guarded(|| {
        let permatch_graph(graph, names) = required(graph, "graph")?;
        // SAFETY: the header's rule on pointers.
        unsafe { write(names, (0, graph.vertex_count(), vertex), capacity, text, size) }
    })
}

/// The same for a row of a matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_matrix_row_name(
    matrix: Option<&permatch_matrix>,
    row: size_t,
    capacity: size_t,
    text: *mut c_char,
    size: Option<&mut size_t>,
) -> permatch_status {
    guarded(|| {
        let permatch_matrix(matrix, names) = required(matrix, "matrix")?;
        // SAFETY: the header's rule on pointers.
        unsafe { write(names, (0, matrix.rows(), row), capacity, text, size) }
    })
}

/// The same for a column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_matrix_column_name(
    matrix: Option<&permatch_matrix>,
    column: size_t,
    capacity: size_t,
    text: *mut c_char,
    size: Option<&mut size_t>,
) -> permatch_status {
    guarded(|| {
        let permatch_matrix(matrix, names) = required(matrix, "matrix")?;
        // SAFETY: the header's rule on pointers.
        unsafe { write(names, (matrix.rows(), matrix.columns(), column), capacity, text, size) }
    })
}
