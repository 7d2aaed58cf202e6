//! Any values as 64-bit *codes*, which stand in the weights of an ordinary graph or matrix.
//!
//! Value k of a palette has the code `i64::MIN + k`, and any other code is the integer that it looks like. So an empty
//! palette changes nothing. A value has one code, and 0 and 1 are their own: whatever only moves weights or compares
//! them for equality works on codes as it is. Sums, signs and sizes must ask the palette.

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::hash::BuildHasher;

use super::Rational;
use crate::arith::divisors::pass_nanos;
use crate::arith::{Integer, Modulus};
use crate::context::Context;
use crate::{Graph, Remedy, Result, Setting};

/// The codes that may stand for something else. An integer among them is a value of the palette like any other.
const CAPACITY: u64 = 1 << 32;
/// For each value, without its limbs: itself in a vector that may have doubled, two allocations, and its place.
const VALUE_BYTES: usize = 2 * size_of::<Rational>() + 96;

#[derive(Clone, Debug, Default)]
pub(crate) struct Palette {
    values: Vec<Rational>,
    /// The place of each value, under its hash or the next key that was free.
    places: BTreeMap<u64, u32>,
    bytes: usize,
}

impl Palette {
    pub(crate) const EMPTY: &'static Self = &Self { values: Vec::new(), places: BTreeMap::new(), bytes: 0 };

    pub(crate) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// What it holds, for whoever keeps it to charge.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The values that are not their own codes, in the order of their codes.
    pub(crate) fn values(&self) -> &[Rational] {
        &self.values
    }

    /// Whether an integer is its own code in every palette.
    #[inline]
    pub(crate) fn is_literal(integer: i64) -> bool {
        integer.abs_diff(i64::MIN) >= CAPACITY
    }

    /// The code of a value, which is added if need be.
    pub(crate) fn code(&mut self, value: Rational) -> Result<i64> {
        if let Some(integer) = value.to_i64().filter(|&integer| Self::is_literal(integer)) {
            return Ok(integer);
        }
        let mut key = foldhash::quality::FixedState::default().hash_one(&value);
        while let Some(&place) = self.places.get(&key) {
            if self.values[place as usize] == value {
                return Ok(i64::MIN + i64::from(place));
            }
            key = key.wrapping_add(1);
        }
        let place = u32::try_from(self.values.len()).map_err(|_| error!(Limit, "over the limit of 2^32 values"))?;
        self.values.try_reserve(1)?;
        self.bytes += VALUE_BYTES + (value.bits() / 8) as usize;
        self.values.push(value);
        self.places.insert(key, place);
        Ok(i64::MIN + i64::from(place))
    }

    /// The value of a code that is not its own.
    #[inline]
    pub(crate) fn get(&self, code: i64) -> Option<&Rational> {
        self.values.get(usize::try_from(code.abs_diff(i64::MIN)).ok()?)
    }

    pub(crate) fn value(&self, code: i64) -> Cow<'_, Rational> {
        self.get(code).map_or_else(|| Cow::Owned(code.into()), Cow::Borrowed)
    }

    /// In a palette of integers.
    #[inline]
    pub(crate) fn integer(&self, code: i64) -> Integer<'_> {
        self.get(code).map_or(Integer::Short(code), |value| {
            debug_assert!(value.is_integer());
            Integer::Long(value.numerator())
        })
    }

    /// The value, if it is a 64-bit integer.
    pub(crate) fn short(&self, code: i64) -> Option<i64> {
        self.get(code).map_or(Some(code), Rational::to_i64)
    }

    /// The residue of least magnitude. A denominator without an inverse is an error.
    pub(crate) fn residue(&self, code: i64, modulus: Modulus, cx: &mut Context) -> Result<i64> {
        let value = self.value(code);
        cx.tick(300 + value.bits() / 4)?;
        let residue = value.residue(modulus).ok_or_else(|| {
            error!(
                Input,
                "the value {} has no residue modulo {}, since its denominator has no inverse; choose a {} that shares \
                 no factor with any denominator",
                value.quoted(), modulus.get(); Remedy::Change(Setting::Modulus)
            )
        })?;
        Ok(if residue > modulus.get() / 2 { residue.wrapping_sub(modulus.get()) } else { residue } as i64)
    }

    /// A graph of codes with that residue for each weight.
    pub(crate) fn residues(&self, codes: &Graph, modulus: Modulus, cx: &mut Context) -> Result<Graph> {
        let mut graph = Graph::with_capacity(codes.vertex_count(), codes.edges().len())?;
        for edge in codes.edges() {
            graph.add_edge(edge.u as usize, edge.v as usize, self.residue(edge.weight, modulus, cx)?)?;
        }
        Ok(graph)
    }

    /// Turns the codes of 64-bit integers into those integers, and returns the empty palette that they then have.
    pub(crate) fn dissolve<'a>(self, codes: impl Iterator<Item = &'a mut i64>) -> Self {
        if !self.is_empty() {
            codes.for_each(|code| *code = self.short(*code).expect("the value is short"));
        }
        Self::default()
    }

    /// The sum of some codes' values.
    pub(crate) fn sum(&self, codes: impl IntoIterator<Item = i64>, cx: &mut Context) -> Result<Rational> {
        let mut values = codes.into_iter().map(|code| self.value(code));
        let first = values.next().map_or_else(|| 0.into(), Cow::into_owned);
        cx.tick(pass_nanos(first.bits()))?;
        values.try_fold(first, |sum, value| sum.plus(&value, cx))
    }
}
