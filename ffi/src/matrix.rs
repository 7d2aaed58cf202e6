//! The matrix handle, and the layouts that C has matrices in.

use libc::size_t;
use permatch::read::Names;
use permatch::{Matrix, Rational, RationalMatrix, Result};

use crate::boundary::{Refusal, array, guarded, input_error, pairs, required, room};
use crate::heap::boxed;
use crate::solver::with_solver;
use crate::{PERMATCH_OVERFLOW, permatch_solver, permatch_status};

/// A matrix, stored by its nonzero entries: signed 64-bit integers, or see permatch_values.
#[derive(Default)]
pub struct permatch_matrix(pub(crate) RationalMatrix, pub(crate) Option<Names>);

impl From<Matrix> for permatch_matrix {
    fn from(matrix: Matrix) -> Self {
        Self(matrix.into(), None)
    }
}

/// An array of values, where NULL means that all are 1.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a>(&'a [i64]);

impl Values<'_> {
    /// # Safety
    /// As for [`array`].
    #[inline]
    pub(crate) unsafe fn new(start: *const i64, length: usize, name: &'static str) -> Result<Self> {
        // SAFETY: passed on to the caller.
        unsafe { array(start, if start.is_null() { 0 } else { length }, name) }.map(Self)
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> i64 {
        self.0.get(index).copied().unwrap_or(1)
    }
}

/// # Safety
/// As for [`array`], with `rows * columns` items.
pub(crate) unsafe fn dense(rows: usize, columns: usize, values: *const i64) -> Result<Matrix> {
    // SAFETY: passed on to the caller.
    Matrix::from_dense(rows, columns, unsafe { array(values, rows.saturating_mul(columns), "values") }?)
}

/// # Safety
/// As for [`array`], with `rows + 1` offsets, the last of which is the length of the other arrays.
pub(crate) unsafe fn csr(
    rows: usize,
    columns: usize,
    offsets: *const usize,
    indices: *const u32,
    values: *const i64,
) -> Result<Matrix> {
    // SAFETY: passed on to the caller.
    let offsets = unsafe { array(offsets, rows.saturating_add(1), "offsets") }?;
    if offsets[0] != 0 || !offsets.is_sorted() {
        return Err(input_error!("the offsets must start at 0 and never fall"));
    }
    // SAFETY: passed on to the caller.
    let (indices, values) =
        unsafe { (array(indices, offsets[rows], "indices")?, Values::new(values, offsets[rows], "values")?) };
    let row = |row: usize| (offsets[row]..offsets[row + 1]).map(move |k| (row, indices[k] as usize, values.get(k)));
    Matrix::from_entries(rows, columns, (0..rows).flat_map(row))
}

/// Writes pairs of indices to one array and, unless it is null, their values to another.
///
/// # Safety
/// As for [`room`], with `capacity` pairs and as many values.
pub(crate) unsafe fn scatter(
    items: impl ExactSizeIterator<Item = ([u32; 2], i64)>,
    capacity: usize,
    pairs: *mut u32,
    values: *mut i64,
) -> core::result::Result<(), Refusal> {
    let wanted = if values.is_null() { 0 } else { items.len() };
    // SAFETY: passed on to the caller.
    let (pairs, values) = unsafe { (room(pairs.cast(), capacity, items.len())?, room(values, capacity, wanted)?) };
    for (index, (pair, value)) in items.enumerate() {
        pairs[index] = pair;
        if let Some(slot) = values.get_mut(index) {
            *slot = value;
        }
    }
    Ok(())
}

/// The same for items whose values are not all 64-bit integers, so that only their pairs can be asked for.
///
/// # Safety
/// As for [`scatter`].
pub(crate) unsafe fn scatter_pairs(
    items: impl ExactSizeIterator<Item = (usize, usize, Rational)>,
    capacity: usize,
    pairs: *mut u32,
    values: *mut i64,
) -> core::result::Result<(), Refusal> {
    if !values.is_null() {
        return Err(Refusal(PERMATCH_OVERFLOW));
    }
    // SAFETY: passed on to the caller.
    unsafe { scatter(items.map(|(first, second, _)| ([first as u32, second as u32], 0)), capacity, pairs, values) }
}

/// A matrix with no rows and no columns.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_matrix_new() -> Option<Box<permatch_matrix>> {
    boxed(permatch_matrix::default()).ok()
}

/// Frees a matrix.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_matrix_free(matrix: Option<Box<permatch_matrix>>) {
    drop(matrix);
}

/// Replaces a matrix by `rows * columns` values, row by row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_matrix_set_dense(
    solver: Option<&mut permatch_solver>,
    matrix: Option<&mut permatch_matrix>,
    rows: size_t,
    columns: size_t,
    values: *const i64,
) -> permatch_status {
    with_solver(solver, |_| {
        // SAFETY: the header's rule on pointers.
        *required(matrix, "matrix")? = unsafe { dense(rows, columns, values) }?.into();
        Ok(())
    })
}

/// Replaces a matrix by compressed sparse rows. There are `rows + 1` offsets, from 0 up. For each k from `offsets[i]`
/// to `offsets[i + 1] - 1`, row i has `values[k]`, or 1 if `values` is NULL, in column `indices[k]`. Columns may come
/// in any order, and values at one position are added. Near-linear time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_matrix_set_csr(
    solver: Option<&mut permatch_solver>,
    matrix: Option<&mut permatch_matrix>,
    rows: size_t,
    columns: size_t,
    offsets: *const size_t,
    indices: *const u32,
    values: *const i64,
) -> permatch_status {
    with_solver(solver, |_| {
        // SAFETY: the header's rule on pointers.
        *required(matrix, "matrix")? = unsafe { csr(rows, columns, offsets, indices, values) }?.into();
        Ok(())
    })
}

/// Replaces a matrix by entries in any order: `values[k]`, or 1 if `values` is NULL, in row `positions[2k]` and column
/// `positions[2k + 1]`. Values at one position are added. Near-linear time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_matrix_set_entries(
    solver: Option<&mut permatch_solver>,
    matrix: Option<&mut permatch_matrix>,
    rows: size_t,
    columns: size_t,
    entries: size_t,
    positions: *const u32,
    values: *const i64,
) -> permatch_status {
    with_solver(solver, |_| {
        // SAFETY: the header's rule on pointers.
        let (positions, values) =
            unsafe { (pairs(positions, entries, "positions")?, Values::new(values, entries, "values")?) };
        let entries = positions.enumerate().map(|(k, (row, column))| (row, column, values.get(k)));
        *required(matrix, "matrix")? = Matrix::from_entries(rows, columns, entries)?.into();
        Ok(())
    })
}

/// The number of rows. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_matrix_row_count(matrix: Option<&permatch_matrix>) -> size_t {
    matrix.map_or(0, |matrix| matrix.0.rows())
}

/// The number of columns. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_matrix_column_count(matrix: Option<&permatch_matrix>) -> size_t {
    matrix.map_or(0, |matrix| matrix.0.columns())
}

/// The number of nonzero entries. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_matrix_entry_count(matrix: Option<&permatch_matrix>) -> size_t {
    matrix.map_or(0, |matrix| matrix.0.entries().len())
}

/// Writes the nonzero entries, row by row, as permatch_matrix_set_entries takes them, to arrays with room for
/// `capacity` entries. `values` may be NULL. If it is not, a value that is no 64-bit integer is PERMATCH_OVERFLOW: see
/// permatch_matrix_entry_value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_matrix_entries(
    matrix: Option<&permatch_matrix>,
    capacity: size_t,
    positions: *mut u32,
    values: *mut i64,
) -> permatch_status {
    guarded(|| {
        let matrix = &required(matrix, "matrix")?.0;
        let Ok(short) = matrix.as_integers() else {
            // SAFETY: the header's rule on pointers.
            return unsafe { scatter_pairs(matrix.entries(), capacity, positions, values) };
        };
        let entries = short.entries().iter();
        // SAFETY: the header's rule on pointers.
        unsafe { scatter(entries.map(|entry| ([entry.row, entry.column], entry.value)), capacity, positions, values) }
    })
}
