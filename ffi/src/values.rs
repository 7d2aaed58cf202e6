//! Exact values of any kind, into graphs and matrices and out of them.

use libc::{c_char, c_int, size_t};
use permatch::{BigInt, BigUint, Rational, RationalMatrix, Result};

use crate::boundary::{array, input_error, pairs, required};
use crate::fraction::{number, parsed};
use crate::heap::{boxed, collected};
use crate::question::answer;
use crate::solver::with_solver;
use crate::{permatch_graph, permatch_matrix, permatch_result, permatch_solver, permatch_status};

/// A list of exact values: integers of any length, decimals and fractions. It fills a graph or a matrix in place of an
/// array of 64-bit integers. See c-examples/values.c.
///
/// Counts, permanents and hafnians take any values, and so do their plans, shards, checkpoints and checks. Under a
/// modulus the result is an integer, and a denominator without an inverse is PERMATCH_INVALID. To every other
/// question and step, a value that is no 64-bit integer is PERMATCH_INVALID.
#[derive(Default)]
pub struct permatch_values(Vec<Rational>);

/// Runs a call that makes one value for the end of a list.
fn add(
    solver: Option<&mut permatch_solver>,
    values: Option<&mut permatch_values>,
    make: impl FnOnce() -> Result<Rational>,
) -> permatch_status {
    with_solver(solver, |_| {
        let values = &mut required(values, "values")?.0;
        values.try_reserve(1)?;
        values.push(make()?);
        Ok(())
    })
}

/// Copies of the values of a list, which must have `count`.
fn exactly(values: Option<&permatch_values>, count: usize) -> Result<impl Iterator<Item = Rational>> {
    let values = &required(values, "values")?.0;
    if values.len() != count {
        return Err(input_error!("the argument `values` holds {} values, but the sizes ask for {count}", values.len()));
    }
    Ok(values.iter().cloned())
}

fn magnitude(limbs: &[u64]) -> Result<BigUint> {
    collected((0..2 * limbs.len()).map(|half| Ok((limbs[half / 2] >> (half % 2 * 32)) as u32))).map(BigUint::new)
}

/// An empty list.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_values_new() -> Option<Box<permatch_values>> {
    boxed(permatch_values::default()).ok()
}

/// Frees a list.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_values_free(values: Option<Box<permatch_values>>) {
    drop(values);
}

/// Adds the value in `size` bytes of text, such as "12", "-1.5e-3" or "2/3", with nothing but white space around it.
/// The locale has no say. Over a million digits, counting those that an exponent stands for, are PERMATCH_LIMIT at
/// once. Quadratic time at worst, and it cannot be stopped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_values_add_text(
    solver: Option<&mut permatch_solver>,
    values: Option<&mut permatch_values>,
    size: size_t,
    text: *const c_char,
) -> permatch_status {
    // SAFETY: the header's rule on pointers.
    add(solver, values, || parsed(unsafe { array(text.cast::<u8>(), size, "text") }?))
}

/// Adds `sign`, which is -1, 1, or for a numerator of 0 also 0, times a quotient that need not be in lowest terms.
/// Each part is limbs, the least significant first, as `mpz_export(limbs, &size, -1, 8, 0, 0, z)` gives them. For an
/// integer, pass a size of 0 and NULL for `denominator`. Quadratic time at worst, and it cannot be stopped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_values_add_limbs(
    solver: Option<&mut permatch_solver>,
    values: Option<&mut permatch_values>,
    sign: c_int,
    numerator_size: size_t,
    numerator: *const u64,
    denominator_size: size_t,
    denominator: *const u64,
) -> permatch_status {
    add(solver, values, || {
        // SAFETY: the header's rule on pointers.
        let (above, below) = unsafe {
            (array(numerator, numerator_size, "numerator")?, array(denominator, denominator_size, "denominator")?)
        };
        let above = match (sign, BigInt::from(magnitude(above)?)) {
            (-1, above) => -above,
            (1, above) => above,
            (0, zero) if zero == BigInt::ZERO => zero,
            _ => return Err(input_error!("the sign must be -1, 1, or for a numerator of 0 also 0, but it is {sign}")),
        };
        if denominator.is_null() { Ok(above.into()) } else { Rational::new(above, magnitude(below)?.into()) }
    })
}

/// Adds `count` doubles, each as exactly the number that it is: 0.1 is 3602879701896397 / 2^55. An infinity or a NaN is
/// PERMATCH_INVALID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_values_add_doubles(
    solver: Option<&mut permatch_solver>,
    values: Option<&mut permatch_values>,
    count: size_t,
    doubles: *const f64,
) -> permatch_status {
    with_solver(solver, |_| {
        // SAFETY: the header's rule on pointers.
        let (values, doubles) = (&mut required(values, "values")?.0, unsafe { array(doubles, count, "doubles") }?);
        let before = values.len();
        values.try_reserve(count)?;
        for (index, &double) in doubles.iter().enumerate() {
            let Ok(value) = Rational::try_from(double) else {
                values.truncate(before);
                return Err(input_error!("doubles[{index}] is infinite or not a number"));
            };
            values.push(value);
        }
        Ok(())
    })
}

/// permatch_graph_set_edges, with a list of one value for each edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_graph_set_edge_values(
    solver: Option<&mut permatch_solver>,
    graph: Option<&mut permatch_graph>,
    vertices: size_t,
    edges: size_t,
    ends: *const u32,
    values: Option<&permatch_values>,
) -> permatch_status {
    with_solver(solver, |solver| {
        let (graph, weights) = (required(graph, "graph")?, exactly(values, edges)?);
        // SAFETY: the header's rule on pointers.
        let ends = unsafe { pairs(ends, edges, "ends") }?;
        solver.draft.reset(vertices)?;
        ends.zip(weights).try_for_each(|((u, v), weight)| solver.draft.add_edge(u, v, weight))?;
        solver.publish(graph);
        Ok(())
    })
}

/// permatch_matrix_set_entries, with a list of one value for each entry.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permatch_matrix_set_entry_values(
    solver: Option<&mut permatch_solver>,
    matrix: Option<&mut permatch_matrix>,
    rows: size_t,
    columns: size_t,
    entries: size_t,
    positions: *const u32,
    values: Option<&permatch_values>,
) -> permatch_status {
    with_solver(solver, |_| {
        let (matrix, values) = (required(matrix, "matrix")?, exactly(values, entries)?);
        // SAFETY: the header's rule on pointers.
        let positions = unsafe { pairs(positions, entries, "positions") }?;
        let entries = positions.zip(values).map(|((row, column), value)| (row, column, value));
        *matrix = permatch_matrix(RationalMatrix::from_entries(rows, columns, entries)?, None);
        Ok(())
    })
}

/// permatch_matrix_set_dense, with a list of `rows * columns` values. The count of a graph is the hafnian of its
/// adjacency matrix, and the permanent of a square biadjacency matrix.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_matrix_set_dense_values(
    solver: Option<&mut permatch_solver>,
    matrix: Option<&mut permatch_matrix>,
    rows: size_t,
    columns: size_t,
    values: Option<&permatch_values>,
) -> permatch_status {
    with_solver(solver, |_| {
        let (matrix, values) = (required(matrix, "matrix")?, exactly(values, rows.saturating_mul(columns))?);
        let cells = values.enumerate().map(|(k, value)| (k / columns, k % columns, value));
        let entries = cells.filter(|cell| *cell.2.numerator() != BigInt::ZERO);
        *matrix = permatch_matrix(RationalMatrix::from_entries(rows, columns, entries)?, None);
        Ok(())
    })
}

/// Replaces a result by the weight of edge `index`, in the order of permatch_graph_edges. The modulus has no say.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_graph_edge_value(
    solver: Option<&mut permatch_solver>,
    graph: Option<&permatch_graph>,
    index: size_t,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |_| {
        let weight = required(graph, "graph")?.0.weight(index);
        weight.map(number).ok_or_else(|| input_error!("the graph has no edge {index}, counted from 0"))
    })
}

/// The same for entry `index`, in the order of permatch_matrix_entries.
#[unsafe(no_mangle)]
pub extern "C" fn permatch_matrix_entry_value(
    solver: Option<&mut permatch_solver>,
    matrix: Option<&permatch_matrix>,
    index: size_t,
    result: Option<&mut permatch_result>,
) -> permatch_status {
    answer(solver, result, |_| {
        let value = required(matrix, "matrix")?.0.value(index);
        value.map(number).ok_or_else(|| input_error!("the matrix has no nonzero entry {index}, counted from 0"))
    })
}
