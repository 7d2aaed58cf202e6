//! The factors of survivors in plain Rust. A survivor's row of column values is added up, and folded twice into
//! products of four columns.

use core::array::from_fn;

use super::MAX_ORDER;
use super::lines::Row;
use super::survivors::{Factoriser, MAX_FACTORS, Nibbles, PADDING};
use crate::arith::products::{BATCH, Batch, Carries};

pub(super) struct Folding {
    /// The columns past the matrix hold 1.
    nibbles: Nibbles,
    top: [Row; 16],
    order: usize,
    odd: bool,
    unit: f64,
    /// Where each factor's run of products of four ends.
    ends: [u8; MAX_FACTORS],
}

impl Folding {
    /// The first factor is scaled by `unit`.
    pub(super) fn new(unit: f64, order: usize, nibbles: &Nibbles) -> Self {
        let mut top = nibbles[4];
        top.iter_mut().for_each(|row| row.0[order..].fill(1));
        Self { nibbles: *nibbles, top, order, odd: false, unit, ends: [0; MAX_FACTORS] }
    }

    fn quads(&self) -> usize {
        self.order.next_multiple_of(16).max(32) / 4
    }

    /// `COLUMNS` is four times `QUADS`. Each stage is a plain loop of its own, which is what compilers vectorise.
    #[inline(never)]
    fn fold<const QUADS: usize, const COLUMNS: usize>(&self, indices: &[u32; BATCH], factors: &mut [Batch]) {
        // Each quarter of the columns is kept apart, so that the next stage runs straight through all four.
        let mut quarters = [[[0i8; QUADS]; BATCH]; 4];
        for (term, &index) in indices.iter().enumerate() {
            let rows: [&Row; 5] = from_fn(|k| &self.nibbles[k][(index as usize >> (4 * k)) % 16]);
            let values: [i8; COLUMNS] = from_fn(|j| rows.iter().fold(0i8, |sum, row| sum.wrapping_add(row.0[j])));
            quarters.iter_mut().zip(values.as_chunks().0).for_each(|(quarter, values)| quarter[term] = *values);
        }
        let mut quads = [[0; QUADS]; BATCH];
        let [a, b, c, d] = quarters.each_ref().map(|quarter| quarter.as_flattened());
        for (k, quad) in quads.as_flattened_mut().iter_mut().enumerate() {
            *quad = i32::from(i16::from(a[k]) * i16::from(b[k])) * i32::from(i16::from(c[k]) * i16::from(d[k]));
        }
        let mut start = 0;
        for (factor, &end) in factors.iter_mut().zip(&self.ends) {
            let run = start..usize::from(end).min(QUADS);
            for (out, quads) in factor.0.as_chunks_mut::<8>().0.iter_mut().zip(quads.as_chunks::<8>().0) {
                let mut products = [1.0; 8];
                for j in run.clone() {
                    products = from_fn(|term| products[term] * f64::from(quads[term][j]));
                }
                // No factor is a fraction, so a product that is in range was so all along. `Products` checks that.
                *out = products;
            }
            start = run.end;
        }
        for (factor, &index) in factors[0].0.iter_mut().zip(indices) {
            let odd = [16, 8, 4, 2, 1].iter().fold(index ^ u32::from(self.odd), |bits, shift| bits ^ bits >> shift) & 1;
            *factor *= self.unit * f64::from(if index == PADDING { 0 } else { 1 - 2 * odd as i32 });
        }
    }
}

impl Factoriser for Folding {
    fn start_tile(&mut self, sums: &Row, odd: bool, bounds: &[u8]) -> Carries {
        (self.nibbles[4], self.odd) = (self.top.map(|row| row.plus(sums)), odd);
        let quads = self.quads();
        let products: [u64; MAX_ORDER / 4] =
            from_fn(|j| bounds.iter().skip(j).step_by(quads).map(|&bound| u64::from(bound)).product());
        self.ends.fill(quads as u8);
        Carries::of_runs(&products[..quads], &mut self.ends)
    }

    fn factorise(&self, indices: &[u32; BATCH], factors: &mut [Batch]) {
        match self.quads() {
            8 => self.fold::<8, 32>(indices, factors),
            12 => self.fold::<12, 48>(indices, factors),
            _ => self.fold::<16, 64>(indices, factors),
        }
    }
}
