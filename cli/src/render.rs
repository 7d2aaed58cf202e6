//! Results as text and as JSON. Writing to a vector cannot fail.

use std::io::Write;

use permatch::{Answer, BigUint, Explanation, Method, Report, Verification};
use serde_json::{Value, json};

pub fn text(answer: &Answer, out: &mut Vec<u8>) {
    match answer {
        Answer::Number(number) => {
            match u64::try_from(number) {
                Ok(small) => out.extend_from_slice(itoa::Buffer::new().format(small).as_bytes()),
                Err(_) => out.extend_from_slice(number.to_string().as_bytes()),
            }
            out.push(b'\n');
        }
        Answer::Fraction(fraction) => line(fraction, out),
        Answer::Distribution(counts) => {
            occurring(counts).for_each(|(weight, count)| line(format_args!("{weight} {count}"), out))
        }
        Answer::Levels(levels) => levels.iter().for_each(|(weight, count)| line(format_args!("{weight} {count}"), out)),
        _ => unreachable!("no verb asks for another kind of answer"),
    }
}

pub fn line(text: impl std::fmt::Display, out: &mut Vec<u8>) {
    writeln!(out, "{text}").expect("a vector takes any bytes");
}

pub fn answer(answer: &Answer) -> Value {
    match answer {
        Answer::Number(number) => number.to_string().into(),
        Answer::Fraction(fraction) => fraction.to_string().into(),
        Answer::Distribution(counts) => {
            occurring(counts).map(|(weight, count)| json!([weight, count.to_string()])).collect()
        }
        Answer::Levels(levels) => levels.iter().map(|(at, count)| json!([weight(*at), count.to_string()])).collect(),
        _ => unreachable!("no verb asks for another kind of answer"),
    }
}

/// A string from 2^53 on, where many readers would round a number.
fn weight(weight: i128) -> Value {
    if weight.unsigned_abs() < 1 << 53 { (weight as i64).into() } else { weight.to_string().into() }
}

/// The fields that say how a result was found.
pub fn report(report: &Report, seconds: f64) -> Value {
    let (method, kernel) = (joined(report.methods()), report.kernel.name());
    let mut fields =
        json!({ "method": method, "kernel": kernel, "seconds": seconds, "peak_memory": report.peak_memory });
    if let Some(check) = report.verification {
        // A modulus of 63 bits would not survive as a number.
        let modulus = check.modulus.to_string();
        fields["verification"] =
            json!({ "method": joined(check.methods()), "kernel": check.kernel.name(), "modulus": modulus });
    }
    fields
}

/// That a result passed its check, and how.
pub fn passed(check: &Verification) -> String {
    let (method, kernel) = (joined(check.methods()), check.kernel.name());
    format!("verified: a second count agrees modulo {} (method {method}, kernel {kernel})", check.modulus)
}

fn joined(methods: impl Iterator<Item = Method>) -> String {
    let names: Vec<_> = methods.map(|method| method.name()).collect();
    if names.is_empty() { "none".to_owned() } else { names.join("+") }
}

pub fn explanation(explanation: &Explanation) -> Value {
    let parts = explanation.parts().iter().map(|part| {
        json!({
            "method": part.method.name(),
            "vertices": part.vertices,
            "edges": part.edges,
            "pieces": part.pieces,
            "seconds": part.seconds,
            "memory": part.memory,
        })
    });
    json!({
        "parts": parts.collect::<Value>(),
        "seconds": explanation.seconds(),
        "memory": explanation.memory(),
        "text": explanation.to_string(),
    })
}

fn occurring(counts: &[BigUint]) -> impl Iterator<Item = (usize, &BigUint)> {
    counts.iter().enumerate().filter(|(_, count)| **count != BigUint::ZERO)
}
