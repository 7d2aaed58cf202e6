//! The lines that say how sums of pieces become the answer.

use alloc::vec::Vec;
use core::fmt::Display;

use num_bigint::BigUint;
use num_traits::Zero;

use super::text::{Hex, Reader, Values, Writer, malformed};
use crate::Result;
use crate::method::Step;
use crate::plan::{Conclusion, Scale};

impl Writer {
    pub(super) fn conclusion(&mut self, conclusion: &Conclusion) {
        match conclusion.entries {
            None => self.line("answer", ["number"]),
            Some(entries) => self.line("answer", [&"distribution" as &dyn Display, &entries]),
        }
        if let Some(denominator) = &conclusion.denominator {
            self.line("denominator", [Hex(denominator)]);
        }
        if let Some(Scale { first, step }) = conclusion.scale {
            self.line("levels", [first, step]);
        }
        self.line("known", conclusion.known.iter().map(Hex));
        self.steps(&conclusion.finish);
    }

    pub(super) fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            match step {
                Step::Residue { modulus, signed: false } => self.line("step residue", [Hex(modulus)]),
                Step::Residue { modulus, signed: true } => self.line("step signed-residue", [Hex(modulus)]),
                Step::Divide(divisor) => self.line("step divide", [Hex(divisor)]),
                Step::Multiply(factor) => self.line("step multiply", [Hex(factor)]),
                Step::Dual { length } => self.line("step dual", [length]),
                Step::DualCount { length, weight } => self.line("step dual-count", [length, weight]),
                Step::Complete { pairs, first, stride, weight } => {
                    self.line("step complete", [pairs as &dyn Display, first, stride, weight]);
                }
            }
        }
    }
}

impl Reader<'_> {
    pub(super) fn conclusion(&mut self) -> Result<Conclusion> {
        let mut answer = self.line("answer")?;
        let entries = match answer.word()? {
            "number" => None,
            "distribution" => Some(answer.value()?),
            _ => return Err(malformed()),
        };
        let scale = self.optional("levels").map(|line| scale(line, entries)).transpose()?;
        let line = entries.is_none().then(|| self.optional("denominator")).flatten();
        let denominator = line.map(|mut line| positive(&mut line)).transpose()?.map(Into::into);
        Ok(Conclusion {
            entries,
            scale,
            denominator,
            known: self.line("known")?.rest(Values::hex)?,
            finish: self.steps()?,
        })
    }

    pub(super) fn steps(&mut self) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        while let Some(mut line) = self.optional("step") {
            steps.push(match line.word()? {
                "residue" => Step::Residue { modulus: positive(&mut line)?, signed: false },
                "signed-residue" => Step::Residue { modulus: positive(&mut line)?, signed: true },
                "divide" => Step::Divide(positive(&mut line)?),
                "multiply" => Step::Multiply(line.hex()?),
                "dual" => Step::Dual { length: line.value()? },
                "dual-count" => Step::DualCount { length: line.value()?, weight: line.value()? },
                "complete" => Step::Complete {
                    pairs: line.value()?,
                    first: line.value()?,
                    stride: line.value()?,
                    weight: line.value()?,
                },
                _ => return Err(malformed()),
            });
        }
        Ok(steps)
    }
}

fn scale(mut line: Values, entries: Option<u32>) -> Result<Scale> {
    let scale = Scale { first: line.value()?, step: line.value()? };
    entries.filter(|&entries| scale.holds(entries)).map(|_| scale).ok_or_else(malformed)
}

fn positive(line: &mut Values) -> Result<BigUint> {
    BigUint::try_from(line.hex()?).ok().filter(|value| !value.is_zero()).ok_or_else(malformed)
}
