//! Exact arithmetic, once for every method. Nothing here knows of graphs or of kernels.
//!
//! Wherever exactness rests on a range, a type that only this module can make holds it, or a debug assertion does:
//!
//! | type | holds |
//! |---|---|
//! | `Whole` | no operation on real lanes rounds |
//! | `Carries` | each limb of a product stays within its radix |
//! | `Modulus`, `Montgomery`, `RealModulus`, `Shoup` | the modulus and each residue are in the multiplier's range |
//! | `Basis` | the product of the moduli passes a proven `Bound` on the result |

pub(crate) mod gray;

with_alloc! {
    mod bound;
    pub(crate) mod divisors;
    mod integer;
    mod interpolation;
    pub(crate) mod limbs;
    mod modulus;
    pub(crate) mod montgomery;
    mod multipliers;
    pub(crate) mod primes;
    pub(crate) mod products;
    mod reals;
    mod remainder;
    mod ring;
    mod shoup;
    pub(crate) mod whole;

    pub(crate) use bound::{Bound, LogProduct};
    pub(crate) use integer::Integer;
    pub(crate) use interpolation::{Channels, Interpolant};
    pub(crate) use modulus::Modulus;
    pub(crate) use montgomery::Montgomery;
    pub(crate) use multipliers::Multipliers;
    pub(crate) use reals::{RealModulus, RealRing};
    pub(crate) use remainder::{Basis, Moduli};
    pub(crate) use ring::{Field, MAX_TERMS, Ring, Wrapping};
    pub(crate) use shoup::Shoup;
    pub(crate) use whole::{Aligned, Scale, Whole};
}
