//! What AVX2 and AVX-512 share. They differ in little but width, so each imports its intrinsics under the names that
//! are used here, in which a number is the width of the lanes.

/// Defines operations that are one expression of intrinsics.
macro_rules! intrinsics {
    ($($name:ident($($argument:ident: $type:ty),*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $output {
            // SAFETY: `self` proves that the CPU has the instructions. A pointer comes from an array or slice of the
            // size that is accessed, and a transmutation is between integers and vectors, where any bits are valid.
            #[allow(unused_unsafe)]
            unsafe { $body }
        }
    )*};
}

/// Defines `enter`.
macro_rules! enter_with {
    ($features:literal) => {
        #[inline(always)]
        fn enter<R>(self, work: impl FnOnce() -> R) -> R {
            #[target_feature(enable = $features)]
            #[inline(never)]
            fn enabled<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `self` proves that the CPU has these features.
            unsafe { enabled(work) }
        }
    };
}

/// The shared part of `LongLanes`.
macro_rules! shared_long_lanes {
    () => {
        type Longs = Vector;

        intrinsics! {
            pack(values: [i64; MAX_WIDTH]) -> Vector = transmute(values.as_chunks::<WIDTH>().0[0]);
            add(a: Vector, b: Vector) -> Vector = add_64(a, b);
            sub(a: Vector, b: Vector) -> Vector = sub_64(a, b);
            wrapping_add(a: Vector, b: Vector) -> Vector = add_64(a, b);
            mul_halves(a: Vector, b: Vector) -> Vector = mul_even_32(a, b);
            upper(a: Vector) -> Vector = shift_64::<32>(a);
        }
    };
}

/// The shared part of `Lanes`.
macro_rules! shared_lanes {
    () => {
        const FUSES: bool = true;
        const LOOKS_UP: bool = true;
        type Reals = Reals;
        type Ints = Vector;
        type Shorts = [Vector; 2];
        type Bytes = Vector;
        type Bits = [Vector; 8 / WIDTH];

        intrinsics! {
            splat_real(value: f64) -> Reals = splat_real(value);
            load_reals(from: &[f64], part: usize) -> Reals = transmute(from.as_chunks::<WIDTH>().0[part]);
            store_reals(to: &mut [f64], part: usize, a: Reals) -> () =
                to.as_chunks_mut::<WIDTH>().0[part] = transmute(a);
            add_reals(a: Reals, b: Reals) -> Reals = add_reals(a, b);
            sub_reals(a: Reals, b: Reals) -> Reals = sub_reals(a, b);
            mul_reals(a: Reals, b: Reals) -> Reals = mul_reals(a, b);
            fused(a: Reals, b: Reals, c: Reals) -> Reals = fused(a, b, c);
            fused_sub(a: Reals, b: Reals, c: Reals) -> Reals = fused_sub(a, b, c);
            to_bits(a: Reals) -> Vector = transmute(a);
            as_reals(bits: Vector) -> Reals = transmute(bits);

            splat_int(value: u32) -> Vector = splat_32(value as i32);
            load_ints(from: &[u32], part: usize) -> Vector = transmute(from.as_chunks::<{ 2 * WIDTH }>().0[part]);
            store_ints(to: &mut [u32], part: usize, a: Vector) -> () =
                to.as_chunks_mut::<{ 2 * WIDTH }>().0[part] = transmute(a);
            add_ints(a: Vector, b: Vector) -> Vector = add_32(a, b);
            take_lowest(a: Vector) -> [Vector; 2] = {
                // The exponent of a lone bit is its place, plus 127. Bit 31 converts as a negative number.
                let rest = and(a, add_32(a, splat_32(-1)));
                let exponents = shift_32::<23>(transmute(convert_32(xor(a, rest))));
                [rest, and(add_32(exponents, splat_32(-127)), splat_32(31))]
            };

            splat_short(value: &[i16; 2]) -> [Vector; 2] = [splat_32(transmute(*value)); 2];
            load_shorts(from: &[i16], part: usize) -> [Vector; 2] =
                transmute(from.as_chunks::<{ 8 * WIDTH }>().0[part]);
            add_shorts(a: [Vector; 2], b: [Vector; 2]) -> [Vector; 2] = [add_16(a[0], b[0]), add_16(a[1], b[1])];
            mul_shorts(a: [Vector; 2], b: [Vector; 2]) -> [Vector; 2] = {
                let low = [mul_16(a[0], b[0]), mul_16(a[1], b[1])];
                if cfg!(debug_assertions) {
                    let first = xor(mul_high_16(a[0], b[0]), sign_shift_16::<15>(low[0]));
                    let second = xor(mul_high_16(a[1], b[1]), sign_shift_16::<15>(low[1]));
                    assert!(Self(()).nonzero(or(first, second)) == 0, "a product passes 16 bits");
                }
                low
            };
            store_products(four: &[[Vector; 2]; 4], unit: f64, to: &mut [f64]) -> () = for index in 0..4 {
                let (side, half) = (index / 2, splat_32(0xffff << (index % 2 * 16)));
                let left = dot_16(and(four[0][side], half), four[1][side]);
                let right = dot_16(and(four[2][side], half), four[3][side]);
                let odd = mul_even_32(shift_64::<32>(left), shift_64::<32>(right));
                Self(()).store_reals(to, 2 * index, Self(()).scaled(mul_even_32(left, right), unit));
                Self(()).store_reals(to, 2 * index + 1, Self(()).scaled(odd, unit));
            };
            halves(from: &[u32], part: usize) -> [[Vector; 2]; 2] = {
                let [a, b, c, d]: [Vector; 4] = transmute(from.as_chunks::<{ 8 * WIDTH }>().0[part]);
                let half = splat_32(0xffff);
                [
                    [pack_32(and(a, half), and(b, half)), pack_32(and(c, half), and(d, half))],
                    [pack_32(shift_32::<16>(a), shift_32::<16>(b)), pack_32(shift_32::<16>(c), shift_32::<16>(d))],
                ]
            };
            bytes(a: [Vector; 2]) -> [Vector; 2] = [
                pack_16(and(a[0], splat_16(0xff)), and(a[1], splat_16(0xff))),
                pack_16(shift_16::<8>(a[0]), shift_16::<8>(a[1])),
            ];

            nibbles(a: Vector) -> [Vector; 2] = [and(a, splat_8(15)), and(shift_16::<4>(a), splat_8(15))];
            load_bytes(from: &[u8], part: usize) -> Vector = transmute(from.as_chunks::<{ 8 * WIDTH }>().0[part]);
            repeat(table: &[i8; 16]) -> Vector = repeat(transmute(*table));
            look_up(table: Vector, indices: Vector) -> Vector = look_up(table, indices);
            add_bytes(a: Vector, b: Vector) -> Vector = add_8(a, b);
            xor_bytes(a: Vector, b: Vector) -> Vector = xor(a, b);
            widen(a: Vector) -> [Vector; 2] = [dot_8(splat_16(1), a), sign_shift_16::<8>(a)];
            totals(four: [Vector; 4]) -> [u16; 4] = {
                // The four totals, each below 2^14, share a word.
                let mut packed = splat_8(0);
                for k in (0..4).rev() {
                    packed = or(shift_up_64::<16>(packed), distances_8(four[k], splat_8(0)));
                }
                transmute(transmute::<Vector, [u64; WIDTH]>(packed).iter().sum::<u64>())
            };

            load_bits(from: &[u64; 8]) -> Self::Bits = transmute(*from);
            and_bits(a: Self::Bits, b: Self::Bits) -> Self::Bits = {
                let mut both = a;
                for k in 0..8 / WIDTH {
                    both[k] = and(a[k], b[k]);
                }
                both
            };
            ints_of(a: Self::Bits, part: usize) -> Vector = a[part];
        }
    };
}

/// Defines the token, which is proof that the CPU has the instruction set.
macro_rules! token {
    ($name:ident) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $name(());

        impl $name {
            /// # Safety
            /// The CPU has the instruction set.
            #[inline(always)]
            pub(super) unsafe fn new() -> Self {
                Self(())
            }

            intrinsics! {
                // Integers below 2^51, times `unit`. They are added to the bits of a real whose last place is that.
                biased(a: Vector, unit: f64) -> Reals = {
                    let bias = splat_real((3u64 << 51) as f64 * unit);
                    sub_reals(transmute(add_64(a, transmute(bias))), bias)
                };
            }
        }
    };
}
