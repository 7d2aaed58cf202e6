use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;

use super::*;
use crate::Graph;
use crate::testing::{Values, seeded};

fn value(text: &str) -> Rational {
    text.parse().unwrap()
}

#[test]
fn values_print_in_their_plainest_form() {
    for (text, printed) in [
        ("-0", "0"),
        ("0e999999999", "0"),
        (" 12.500 ", "12.5"),
        ("-1.25e-3", "-0.00125"),
        ("1.2D+01", "12"),
        ("3/-12", "-0.25"),
        ("-4/-6", "2/3"),
        ("1/1024", "0.0009765625"),
        ("7/625", "0.0112"),
        ("1/30", "1/30"),
        ("1e22", "10000000000000000000000"),
    ] {
        assert_eq!(value(text).to_string(), printed);
    }
}

#[test]
fn what_is_printed_parses_to_the_same() {
    for mut rng in seeded(500) {
        let drawn = Values::Mixed.draw(&mut rng);
        assert_eq!(value(&drawn.to_string()), drawn);
    }
}

#[test]
fn text_that_is_no_real_number_is_refused() {
    for text in ["", "1/0", "1/", "/2", "1/2/3", "0.5/3", "1,000", "1,5", "1+2j", "nan", "inf", "0x10", "1 2"] {
        assert_eq!(text.parse::<Rational>().unwrap_err().kind(), ErrorKind::Input, "{text}");
    }
    for text in ["1e999999999", "1e-999999999", "1e1000000", "1e-1000001", "1e99999999999999999999999"] {
        assert_eq!(text.parse::<Rational>().unwrap_err().kind(), ErrorKind::Limit, "{text}");
    }
    assert!(Rational::new(1.into(), 0.into()).is_err());
}

#[test]
fn rounding_is_to_nearest_and_ties_to_even() {
    for (text, digits, rounded) in [
        ("12340", 5, "1.2340e4"),
        ("-0.005", 5, "-5.0000e-3"),
        ("0", 3, "0.00e0"),
        ("2.5", 1, "2e0"),
        ("3.5", 1, "4e0"),
        ("2.5000000000000000000000001", 1, "3e0"),
        ("9.95", 2, "1.0e1"),
        ("9.949", 2, "9.9e0"),
        ("-999999/1000000", 3, "-1.00e0"),
        ("1e-400", 2, "1.0e-400"),
        ("1/3", 4, "3.333e-1"),
    ] {
        assert_eq!(value(text).rounded(digits).unwrap(), rounded);
    }
    assert!(value("1").rounded(0).is_err() && value("1").rounded(Rational::MAX_DIGITS + 1).is_err());
}

/// The standard library prints and parses doubles with correct rounding.
#[test]
fn doubles_agree_with_the_standard_library() {
    for mut rng in seeded(1500) {
        let double = f64::from_bits(rng.u64(..) >> [0, 0, 12, 40][rng.usize(..4)]);
        let Ok(exact) = Rational::try_from(double) else {
            assert!(!double.is_finite());
            continue;
        };
        assert_eq!(exact.to_f64().unwrap().to_bits(), double.to_bits());
        let places = rng.usize(..25);
        assert_eq!(exact.rounded(places + 1).unwrap(), format!("{double:.places$e}"));

        let text = format!("{}e{}", rng.i128(1..) >> rng.u32(..120) | 1, rng.i32(-370..320));
        let nearest = text.parse::<f64>().ok().filter(|nearest| nearest.is_finite() && *nearest != 0.0);
        assert_eq!(value(&text).to_f64().ok(), nearest, "{text}");
    }
}

#[test]
fn the_ends_of_the_doubles_round_as_ties_do() {
    let scaled = |odd: i64, power: i64| {
        Rational::new(BigInt::from(odd) << power.max(0), BigInt::one() << (-power).max(0)).unwrap().to_f64()
    };
    assert_eq!(scaled((1 << 53) + 1, 0).unwrap(), 9_007_199_254_740_992.0);
    assert_eq!(scaled((1 << 53) + 3, 0).unwrap(), 9_007_199_254_740_996.0);
    assert_eq!(scaled((1 << 55) - 3, 969).unwrap(), f64::MAX);
    assert_eq!(scaled(-3, -1076).unwrap(), -f64::from_bits(1));
    assert_eq!(scaled((1 << 53) - 1, -1075).unwrap(), f64::MIN_POSITIVE);
    for beyond in [scaled((1 << 54) - 1, 970), scaled(1, -1075), scaled(-1, 5000)] {
        assert_eq!(beyond.unwrap_err().kind(), ErrorKind::Overflow);
    }
    assert!(Rational::try_from(f64::NEG_INFINITY).is_err() && Rational::try_from(-0.0).unwrap() == 0.into());
}

#[test]
fn a_graph_keeps_the_integers_that_look_like_codes() {
    let mut graph =
        RationalGraph::from(Graph::from_weighted_edges(2, [(0, 1, i64::MIN), (0, 1, i64::MIN + 1)]).unwrap());
    assert!(graph.add_edge(0, 2, value("1/3")).is_err() && graph.as_integers().is_ok());
    graph.add_edge(0, 1, value("1/3")).unwrap();
    graph.add_edge(0, 1, (i64::MIN + 2).into()).unwrap();
    let weights: Vec<Rational> = graph.edges().map(|edge| edge.2).collect();
    assert_eq!(weights, [i64::MIN.into(), (i64::MIN + 1).into(), value("1/3"), (i64::MIN + 2).into()]);
    assert!(graph.as_integers().unwrap_err().to_string().contains("1/3"));
}

#[test]
fn a_matrix_whose_fractions_add_up_is_one_of_integers() {
    let entries = [(0, 0, "1/3"), (0, 1, "-9223372036854775808"), (0, 0, "2/3"), (1, 1, "0.5"), (1, 1, "-0.5")];
    let matrix = RationalMatrix::from_entries(2, 2, entries.map(|(row, column, text)| (row, column, value(text))));
    assert_eq!(matrix.unwrap().as_integers().unwrap(), &crate::Matrix::from_dense(2, 2, &[1, i64::MIN, 0, 0]).unwrap());
}
