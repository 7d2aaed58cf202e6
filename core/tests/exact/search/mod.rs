//! The search for wrong digits that the test `exact` and the fuzz target `identities` share.
//!
//! A family draws an input beside a switch of the arithmetic. Its answer is checked against the definition, where that
//! is within reach. Every other way to compute it must then agree, and so must the inputs that identities relate to it.

mod definition;
pub mod families;
pub mod identities;
mod input;
pub mod setting;
pub mod source;

use permatch::{BigInt, ErrorKind, Method};

use self::families::Family;
use self::input::Input;
use self::setting::Setting;
use self::source::{Source, Switch};

/// An input with its exact answer.
#[derive(Debug)]
pub struct Case {
    switch: Switch,
    input: Input,
    /// A number, or a distribution.
    exact: Vec<BigInt>,
}

impl Case {
    pub fn new(family: &Family, switch: Switch, source: &mut Source) -> Self {
        let input = (family.draw)(switch, source);
        let exact = answer(&input, Setting::PLAIN);
        let case = Self { switch, input, exact };
        if let Some(expected) = definition::fingerprint(&case.input) {
            assert_eq!(definition::fingerprint_of(&case.exact), expected, "against the definition: {case:?}");
        }
        case
    }

    /// Whether the setting gives an answer, which must be the exact one.
    pub fn check(&self, setting: Setting) -> bool {
        let found = attempt(&self.input, setting);
        found.inspect(|found| self.compare("the same input", setting, found, &self.exact)).is_some()
    }

    fn compare(&self, what: &str, setting: Setting, found: &[BigInt], expected: &[BigInt]) {
        let agree = match setting.modulus {
            Some(_) => found.iter().cloned().eq(expected.iter().map(|value| setting.reduce(value.clone()))),
            None => found == expected,
        };
        assert!(agree, "{what} under {setting:?} gives {found:?}: {self:?}");
    }
}

/// The answer, or `None` if the setting has a reason to refuse.
fn attempt(input: &Input, setting: Setting) -> Option<Vec<BigInt>> {
    let excused = |kind| match kind {
        ErrorKind::Unsupported => setting.method != Method::Auto,
        ErrorKind::Budget => setting.method != Method::Auto || setting.memory.is_some(),
        ErrorKind::Limit => setting.seconds.is_finite(),
        _ => false,
    };
    setting.solve(input).inspect_err(|error| assert!(excused(error.kind()), "{error}: {setting:?} {input:?}")).ok()
}

/// The answer under the setting or, if that refuses, from the planner under the same modulus.
fn answer(input: &Input, setting: Setting) -> Vec<BigInt> {
    let planned = Setting { modulus: setting.modulus, seconds: f64::INFINITY, ..Setting::PLAIN };
    attempt(input, setting).or_else(|| attempt(input, planned)).expect("the planner has no excuse")
}
