//! NumPy's `.npy`: an array of two dimensions, of booleans, integers or floats. Nothing is unpickled.

use std::fmt::{Display, Write};
use std::io::Cursor;

use npyz::{DType, Deserialize, Endianness, NpyFile, TypeChar};
use permatch::read::hosted::{Builder, at_entry};
use permatch::{Error, Graph, Result};

use super::{over_limit, refusal};

/// NumPy takes 128 bytes for a matrix.
const MAX_HEADER: usize = 4096;
/// The binary digits of a `float16`.
const HALF_DIGITS: u32 = 11;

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
        (TypeChar::Bool, 1) => integers::<bool>,
        (TypeChar::Int, 1) => integers::<i8>,
        (TypeChar::Int, 2) => integers::<i16>,
        (TypeChar::Int, 4) => integers::<i32>,
        (TypeChar::Int, 8) => integers::<i64>,
        (TypeChar::Uint, 1) => integers::<u8>,
        (TypeChar::Uint, 2) => integers::<u16>,
        (TypeChar::Uint, 4) => integers::<u32>,
        (TypeChar::Uint, 8) => integers::<u64>,
        (TypeChar::Float, 2 | 4 | 8) => floats,
        (TypeChar::Float, _) => {
            let cause = "is a long double, whose layout depends on a machine that the file does not name";
            return Err(refusal(format!("the type {kind} {cause}; save the array as float64, or as text")));
        }
        (TypeChar::Complex, _) => {
            return Err(refusal(format!(
                "the type {kind} is complex, and complex numbers are not read; save a real array"
            )));
        }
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
    read(file, &bytes[bytes.len() - data..], builder)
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

/// Hands over the entries row by row. `entry` takes the place of one in the file.
fn entries(
    [shape, strides]: [[u64; 2]; 2],
    builder: &mut Builder,
    mut entry: impl FnMut(u64, &mut Builder) -> Result<()>,
) -> Result<()> {
    for row in 0..shape[0] {
        for column in 0..shape[1] {
            builder.tick(100)?;
            entry(row * strides[0] + column * strides[1], builder)
                .map_err(|error| at_entry(error, row as usize, column as usize))?;
        }
        builder.end_row()?;
    }
    Ok(())
}

fn layout(file: &File) -> [[u64; 2]; 2] {
    [file.shape(), file.strides()].map(|sizes| [sizes[0], sizes[1]])
}

fn integers<T: Deserialize + Display>(file: File, _: &[u8], builder: &mut Builder) -> Result<()> {
    let (layout, mut data, mut text) = (layout(&file), file.data::<T>().map_err(|_| damaged())?, String::new());
    entries(layout, builder, |place, builder| {
        text.clear();
        write!(text, "{}", data.read_at(place).map_err(|_| damaged())?).expect("a string takes any text");
        builder.value(&text)
    })
}

/// Floats of 2, 4 or 8 bytes, each of which is exactly a double.
fn floats(file: File, data: &[u8], builder: &mut Builder) -> Result<()> {
    let DType::Plain(kind) = file.dtype() else { return Err(not_a_matrix()) };
    let (size, mut text, mut rounded) = (data.len() / file.len() as usize, String::new(), false);
    entries(layout(&file), builder, |place, builder| {
        let (bytes, append) = (data[place as usize * size..][..size].iter(), |bits, &byte| bits << 8 | u64::from(byte));
        let bits = if kind.endianness() == Endianness::Big { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        let (value, digits) = match size {
            2 => (half(bits as u16), HALF_DIGITS),
            4 => (f32::from_bits(bits as u32).into(), f32::MANTISSA_DIGITS),
            _ => (f64::from_bits(bits), f64::MANTISSA_DIGITS),
        };
        if value.is_finite() && value.fract() != 0.0 {
            return builder.fraction(value);
        }
        // The shortest digits that tell a large float from its neighbours are not its own.
        text.clear();
        write!(text, "{value:.0}").expect("a string takes any text");
        builder.value(&text)?;
        // From there on, its type lacks some whole numbers.
        if value.abs() >= (1u64 << digits) as f64 && !builder.is_pattern() && !std::mem::replace(&mut rounded, true) {
            builder.note(refusal(format!("the float {text} is read as it is, but may have been rounded")));
        }
        Ok(())
    })
}

/// IEEE 754's binary16: a sign, five bits of exponent and ten of fraction, in units of 2^-24.
fn half(bits: u16) -> f64 {
    let size = match (bits >> 10 & 31, u64::from(bits & 1023)) {
        (31, 0) => f64::INFINITY,
        (31, _) => f64::NAN,
        (0, fraction) => fraction as f64,
        (exponent, fraction) => ((1024 + fraction) << (exponent - 1)) as f64,
    };
    size / f64::from(if bits >> 15 == 0 { 1 << 24 } else { -1 << 24 })
}

fn damaged() -> Error {
    refusal("the file is not a NumPy array, or is damaged; save it again with numpy.save")
}

fn not_a_matrix() -> Error {
    refusal("the NumPy array is not a matrix of plain numbers; save one of two dimensions")
}
