//! The costs that estimates are made of. [`table`] has their values, and each method has the formula that adds them up.
//!
//! A cost is a constant, except in a test build, where `measure` may try other values on its own thread.

#[cfg(test)]
pub(crate) mod overrides;
mod table;

pub(crate) use table::*;

use crate::lanes::Level;

/// A row of the table: one value, or one for each [`Level`].
#[derive(Clone, Copy)]
pub(crate) struct Cost<const VALUES: usize> {
    values: [f64; VALUES],
    #[cfg(test)]
    pub name: &'static str,
}

impl Cost<1> {
    #[inline(always)]
    pub(crate) fn get(self) -> f64 {
        self.value(0)
    }
}

impl Cost<3> {
    #[inline(always)]
    pub(crate) fn at(self, level: Level) -> f64 {
        self.value(level as usize)
    }
}

impl<const VALUES: usize> Cost<VALUES> {
    #[inline(always)]
    fn value(self, column: usize) -> f64 {
        #[cfg(test)]
        if overrides::are_set() {
            return overrides::read((self.name, column), self.values[column]);
        }
        self.values[column]
    }
}

/// A row as `measure` lists it.
#[cfg(test)]
pub(crate) struct Row {
    pub name: &'static str,
    pub values: &'static [f64],
    pub unit: &'static str,
}

/// Makes a module of each group, and a constant of each row.
macro_rules! groups {
    ($($group:ident { $($name:ident = $($value:literal),+ $unit:ident $what:literal;)* })*) => {
        $(pub(crate) mod $group {
            $(#[doc = $what]
            pub(crate) const $name: crate::costs::Cost<{ [$($value),+].len() }> = crate::costs::Cost {
                values: [$($value),+],
                #[cfg(test)]
                name: concat!(stringify!($group), "::", stringify!($name)),
            };)*
        })*

        #[cfg(test)]
        pub(crate) const ROWS: &[crate::costs::Row] = &[
            $($(crate::costs::Row { name: $group::$name.name, values: &[$($value),+], unit: stringify!($unit) },)*)*
        ];
    };
}
use groups;
