//! NumPy's `.npy`: an array of two dimensions, of booleans, integers or floats. Nothing is unpickled.

use std::fmt::{Display, Write};
use std::io::Cursor;

use npyz::{DType, Deserialize, NpyFile, TypeChar};
use permatch::read::hosted::{Builder, at_entry};
use permatch::{Error, Graph, Result};

use super::{over_limit, refusal};

/// NumPy takes 128 bytes for a matrix.
const MAX_HEADER: usize = 4096;

type File<'a> = NpyFile<Cursor<&'a [u8]>>;

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    let data = data(bytes)?;
    let file = File::new(Cursor::new(bytes)).map_err(|_| damaged())?;
    let (&[rows, columns], DType::Plain(kind)) = (file.shape(), file.dtype()) else { return Err(not_a_matrix()) };
    if rows.saturating_add(columns) > Graph::MAX_VERTICES as u64 {
        return Err(over_limit(format!(
            "{rows} rows and {columns} columns are over the limit of {}",
            Graph::MAX_VERTICES
        )));
    }
    let size = kind.num_bytes().unwrap_or(0);
    let read = match (kind.type_char(), size) {
        (TypeChar::Bool, 1) => entries::<bool>,
        (TypeChar::Int, 1) => entries::<i8>,
        (TypeChar::Int, 2) => entries::<i16>,
        (TypeChar::Int, 4) => entries::<i32>,
        (TypeChar::Int, 8) => entries::<i64>,
        (TypeChar::Uint, 1) => entries::<u8>,
        (TypeChar::Uint, 2) => entries::<u16>,
        (TypeChar::Uint, 4) => entries::<u32>,
        (TypeChar::Uint, 8) => entries::<u64>,
        (TypeChar::Float, 4) => entries::<f32>,
        (TypeChar::Float, 8) => entries::<f64>,
        _ => return Err(refusal(format!("the type {kind} is not read; save the array as int64 or float64"))),
    };
    let stated = u128::from(file.len()) * size as u128;
    if stated != data as u128 {
        let cause = if stated > data as u128 { "it is cut short" } else { "save one array to a file" };
        return Err(refusal(format!("the header states {stated} bytes of entries, but the file has {data}; {cause}")));
    }
    if stated == 0 {
        return builder.empty(rows as usize, columns as usize);
    }
    read(file, builder)
}

/// The bytes after the header. It is checked first, because the parser of Python's literals allocates what the length
/// claims, takes exponential time over nested brackets, and multiplies the sizes unchecked.
fn data(bytes: &[u8]) -> Result<usize> {
    let (length, rest) = match bytes.strip_prefix(b"\x93NUMPY") {
        Some([1, _, a, b, rest @ ..]) => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        Some([2 | 3, _, a, b, c, d, rest @ ..]) => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return Err(damaged()),
    };
    if length as usize > MAX_HEADER {
        return Err(over_limit(format!("the header is over the limit of {MAX_HEADER} bytes")));
    }
    let (header, data) = rest.split_at_checked(length as usize).ok_or_else(damaged)?;
    let shape = header.split(|byte| b"()".contains(byte)).nth(1).unwrap_or_default();
    if header.iter().filter(|byte| b"([{".contains(byte)).count() != 2 || header.contains(&b'[') {
        return Err(not_a_matrix());
    }
    if !shape.iter().all(|byte| b"0123456789, ".contains(byte)) {
        return Err(damaged());
    }
    if shape.iter().filter(|byte| byte.is_ascii_digit()).count() > 19 {
        return Err(over_limit(format!("the shape is over the limit of {} entries", Graph::MAX_EDGES)));
    }
    Ok(data.len())
}

fn entries<T: Entry>(file: File, builder: &mut Builder) -> Result<()> {
    let ([rows, columns], [down, across]) = ([0, 1].map(|at| file.shape()[at]), [0, 1].map(|at| file.strides()[at]));
    let (mut data, mut text, mut rounded) = (file.data::<T>().map_err(|_| damaged())?, String::new(), false);
    for row in 0..rows {
        for column in 0..columns {
            builder.tick(100)?;
            let entry = data.read_at(row * down + column * across).map_err(|_| damaged())?;
            text.clear();
            let past_whole = entry.write(&mut text);
            builder.value(&text).map_err(|error| at_entry(error, row as usize, column as usize))?;
            if past_whole && !builder.is_pattern() && !std::mem::replace(&mut rounded, true) {
                builder.note(refusal(format!("the float {text} is read as it is, but may have been rounded")));
            }
        }
        builder.end_row()?;
    }
    Ok(())
}

trait Entry: Deserialize + Display + Copy {
    /// Writes it exactly if it is whole. Returns whether it is a float so large that its type lacks some whole numbers.
    fn write(self, text: &mut String) -> bool {
        write!(text, "{self}").expect("a string takes any text");
        false
    }
}

macro_rules! entries {
    ($($whole:ty)*; $($float:ty)*) => {
        $(impl Entry for $whole {})*
        $(impl Entry for $float {
            fn write(self, text: &mut String) -> bool {
                // The shortest digits that tell a large float from its neighbours are not its own.
                let written = if self.fract() == 0.0 { write!(text, "{self:.0}") } else { write!(text, "{self}") };
                written.expect("a string takes any text");
                self.abs() >= (1u64 << <$float>::MANTISSA_DIGITS) as $float
            }
        })*
    };
}
entries!(bool i8 i16 i32 i64 u8 u16 u32 u64; f32 f64);

fn damaged() -> Error {
    refusal("the file is not a NumPy array, or is damaged; save it again with numpy.save")
}

fn not_a_matrix() -> Error {
    refusal("the NumPy array is not a matrix of plain numbers; save one of two dimensions")
}
