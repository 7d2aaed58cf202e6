//! A question with its answer by brute force, and a solver to put it to.

use permatch::{Answer, BigInt, BigUint, Graph, Kernel, Matrix, Method, Options, Question, Rational, RationalGraph};

use crate::brute;
use crate::draw::{Draw, Weights};

#[derive(Debug)]
pub enum Case {
    Count(Graph),
    Permanent(Matrix),
    Hafnian(Matrix),
    Cuts(Graph),
    CutLevels(Graph),
    Cycles(Graph),
    Weights(Matrix),
    DualWeights(Matrix),
    /// A graph, and the same with [`numerator`] over [`denominator`] for each weight.
    Fractions(Graph, RationalGraph),
}

/// Two primes that are above every modulus.
fn primes() -> [BigInt; 2] {
    [89u8, 107].map(|exponent| (BigInt::from(1) << exponent) - 1)
}

fn denominator() -> BigInt {
    primes().into_iter().product()
}

/// An odd function, so that opposite weights cancel. Either prime, both or none may cancel from the fraction.
fn numerator(weight: i64) -> BigInt {
    let cancelled = primes().into_iter().zip([2, 3]).filter(|(_, divisor)| weight % divisor == 0);
    BigInt::from(weight).pow(3) * cancelled.map(|(prime, _)| prime).product::<BigInt>()
}

fn fractions(graph: Graph) -> Case {
    let mut weighted = RationalGraph::new(graph.vertex_count()).unwrap();
    for edge in graph.edges() {
        let weight = Rational::new(numerator(edge.weight), denominator()).unwrap();
        weighted.add_edge(edge.u as usize, edge.v as usize, weight).unwrap();
    }
    Case::Fractions(graph, weighted)
}

impl Case {
    /// A case that every method can take in milliseconds.
    pub fn small(draw: &mut Draw) -> Self {
        let weights = draw.pick(&[Weights::Unit, Weights::Positive, Weights::Any]);
        let positive = if weights == Weights::Any { Weights::Unit } else { weights };
        match draw.below(13) {
            11.. => fractions(draw.graph(14, 40, weights)),
            0..3 => Self::Count(draw.graph(14, 50, weights)),
            3..5 => Self::Permanent(draw.matrix(9, 9, weights)),
            5 => Self::Hafnian(Matrix::from_graph(&draw.graph(12, 40, weights)).unwrap_or_default()),
            6 => Self::Cuts(draw.graph(11, 24, positive)),
            7 => Self::Cycles(draw.graph(9, 13, Weights::Unit)),
            8 => Self::Weights(draw.matrix(8, 12, Weights::Unit)),
            9 => Self::DualWeights(draw.matrix(8, 12, Weights::Unit)),
            _ => {
                let (factor, signs) = (draw.pick(&[1, 1, 6, i64::MAX / 3]), draw.word());
                let graph = draw.graph(11, 24, positive);
                let edges = graph.edges().iter().enumerate().map(|(index, edge)| {
                    (
                        edge.u as usize,
                        edge.v as usize,
                        edge.weight * if signs >> index & 1 == 1 { -factor } else { factor },
                    )
                });
                Self::CutLevels(Graph::from_weighted_edges(graph.vertex_count(), edges).unwrap())
            }
        }
    }

    pub fn question(&self) -> Question<'_> {
        match self {
            Self::Count(graph) => Question::Count(graph),
            Self::Permanent(matrix) => Question::Permanent(matrix),
            Self::Hafnian(matrix) => Question::Hafnian(matrix),
            Self::Cuts(graph) => Question::Cuts(graph),
            Self::CutLevels(graph) => Question::CutLevels(graph),
            Self::Cycles(graph) => Question::Cycles(graph),
            Self::Weights(matrix) => Question::Weights(matrix),
            Self::DualWeights(matrix) => Question::DualWeights(matrix),
            Self::Fractions(_, graph) => Question::RationalCount(graph),
        }
    }

    pub fn expected(&self, modulus: Option<u64>) -> Answer {
        let number = |exact: BigInt| Answer::Number(modulus.map_or(exact.clone(), |m| (exact % m + m) % m));
        let counts = |exact: &[BigUint]| {
            Answer::Distribution(exact.iter().map(|count| modulus.map_or(count.clone(), |m| count % m)).collect())
        };
        match self {
            Self::Count(graph) => number(brute::matchings(graph)),
            Self::Permanent(matrix) => number(brute::permanent(matrix)),
            Self::Hafnian(matrix) => number(brute::matchings(&matrix.to_graph().unwrap())),
            Self::Cuts(graph) => counts(&brute::cuts(graph)),
            Self::CutLevels(graph) => {
                let levels =
                    brute::cut_levels(graph).map(|(weight, count)| (weight, count % modulus.unwrap_or(u64::MAX)));
                Answer::Levels(
                    levels.filter(|&(_, count)| count > 0).map(|(weight, count)| (weight, count.into())).collect(),
                )
            }
            Self::Cycles(graph) => counts(&brute::cycles(graph)),
            Self::Weights(matrix) => counts(&brute::code_and_dual(matrix)[0]),
            Self::DualWeights(matrix) => counts(&brute::code_and_dual(matrix)[1]),
            Self::Fractions(graph, _) => {
                let above = brute::reweighted_matchings(graph, numerator);
                let below = denominator().pow(graph.vertex_count() as u32 / 2);
                match modulus {
                    Some(modulus) => number(above * below.modinv(&modulus.into()).unwrap()),
                    None if &above % &below == BigInt::ZERO => number(above / below),
                    None => Answer::Fraction(Rational::new(above, below).unwrap()),
                }
            }
        }
    }
}

/// No modulus in half the cases, and otherwise one at an edge of the range or anywhere in it.
pub fn modulus(draw: &mut Draw) -> Option<u64> {
    match draw.below(8) {
        0..4 => None,
        4..7 => Some(draw.pick(&[1, 2, 6, 7, 1 << 32, 1_000_000_007, (1 << 63) - 25, 1 << 63])),
        _ => Some((draw.word() >> 1) + 1),
    }
}

pub fn options(method: Method, kernel: Kernel, modulus: Option<u64>) -> Options {
    let mut options = Options::default();
    (options.method, options.kernel, options.modulus) = (method, kernel, modulus);
    options
}
