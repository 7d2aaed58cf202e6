//! Choices, and numbers beside a switch.

/// Choices from a fuzzer's bytes and, once those run out, from a seed.
pub struct Source<'a> {
    bytes: &'a [u8],
    rng: fastrand::Rng,
}

impl<'a> Source<'a> {
    pub fn new(bytes: &'a [u8], seed: u64) -> Self {
        Self { bytes, rng: fastrand::Rng::with_seed(seed) }
    }

    /// A number from 0 to `most`, from as few bytes as hold it.
    pub fn up_to(&mut self, most: u64) -> u64 {
        let length = (u64::BITS - most.leading_zeros()).div_ceil(8) as usize;
        match self.bytes.split_off(..length) {
            Some(bytes) => {
                let word = bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
                most.checked_add(1).map_or(word, |count| word % count)
            }
            None => self.rng.u64(..=most),
        }
    }

    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.up_to((most - least) as u64) as usize
    }

    pub fn one_in(&mut self, count: u64) -> bool {
        self.up_to(count - 1) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0, choices.len() - 1)]
    }

    pub fn permutation(&mut self, length: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..length).collect();
        (1..length).for_each(|last| order.swap(last, self.between(0, last)));
        order
    }

    /// From 1 to 3, of either sign.
    pub fn light(&mut self) -> i64 {
        self.pick(&[1, -1, 2, -2, 3, -3])
    }
}

/// One side of 2^`bits`, where the arithmetic changes or a bound ends.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    /// From 1 to 63.
    pub bits: u32,
    pub above: bool,
}

impl Switch {
    pub fn among(switches: &[u32], source: &mut Source) -> Self {
        Self { bits: source.pick(switches), above: source.one_in(2) }
    }

    /// The nearest number on this side. The power of two itself is above.
    pub fn nearest(self) -> u64 {
        (1 << self.bits) - u64::from(!self.above)
    }

    /// A number on this side, off by at most a 64th and mostly by far less.
    pub fn near(self, source: &mut Source) -> u64 {
        let reach = source.pick(&[0, 1, 1000, u64::MAX]).min(self.nearest() / 64);
        let distance = source.up_to(reach);
        if self.above { self.nearest() + distance } else { self.nearest() - distance }
    }

    /// The number whose `count`-th power is nearest on this side.
    pub fn root(self, count: u32) -> u64 {
        let below = permatch::BigUint::from((1u64 << self.bits) - 1).nth_root(count);
        u64::try_from(below).unwrap() + u64::from(self.above)
    }
}

/// How the signs of one input fall. Equal signs reach a bound, and mixed ones cancel.
#[derive(Clone, Copy)]
pub enum Signs {
    Plus,
    Minus,
    Mixed,
}

impl Signs {
    pub fn any(source: &mut Source) -> Self {
        source.pick(&[Self::Plus, Self::Plus, Self::Minus, Self::Mixed, Self::Mixed])
    }

    /// One sign that these could give.
    pub fn settled(self, source: &mut Source) -> Self {
        if self.give(1, source) < 0 { Self::Minus } else { Self::Plus }
    }

    /// The magnitude with a sign, or the nearest that 64 bits hold.
    pub fn give(self, magnitude: u64, source: &mut Source) -> i64 {
        let negative = match self {
            Self::Plus => false,
            Self::Minus => true,
            Self::Mixed => source.one_in(2),
        };
        if negative { 0i64.saturating_sub_unsigned(magnitude) } else { 0i64.saturating_add_unsigned(magnitude) }
    }

    /// A number whose magnitude is near the switch.
    pub fn near(self, switch: Switch, source: &mut Source) -> i64 {
        self.give(switch.near(source), source)
    }
}
