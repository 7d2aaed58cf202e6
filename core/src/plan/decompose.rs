//! From a question to its parts.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;

use num_bigint::BigInt;
use num_traits::One;

use super::choose::{Delivery, Winner, choose};
use super::independence::{SPARE_NANOS, choose_apart};
use super::{Constraints, Method, Part, PartPlan, Purpose, Question, Reductions, Scale, candidates, levels};
use crate::arith::Modulus;
use crate::code::Code;
use crate::context::Context;
use crate::graph::Adjacency;
use crate::method::{Demand, Goal, Problem, Step, frontier::quick};
use crate::product::Product;
use crate::rational::Palette;
use crate::reduce::{
    Cleared, Parts, bridges, check_factor, expanded, summands, without_crowding, without_denominators,
    without_isolated, without_useless,
};
use crate::{Graph, Matrix, RationalGraph, Result};

/// The longest distribution, and the most components whose subsets are counted. One number of that many bits
/// already takes seconds to print.
pub(super) const MAX_LENGTH: u64 = 1 << 24;
/// Even a thorough plan counts small parts outright when there are more parts than this. No more of those are listed.
const LISTED_PARTS: usize = 64;
/// The vertices without edges that a named method still sees, so that it can say why it refuses the graph.
pub(super) const SPARE_VERTICES: usize = 1 << 16;
/// Once one part is far over the limit, the others only add to an estimate. They are planned as for this limit.
const HASTY_LIMIT: f64 = 1e8;
/// Copying a small part out of its graph.
const PART_NANOS: u64 = 100;

/// The product of an answer's factors, as they are found.
pub(crate) trait RunningProduct {
    /// Takes the polynomial that `finish` makes of `terms`. A number has one term, and an empty polynomial is 0.
    fn times(&mut self, terms: Vec<BigInt>, finish: &[Step], cx: &mut Context) -> Result<()>;
}

impl RunningProduct for Product {
    fn times(&mut self, terms: Vec<BigInt>, finish: &[Step], cx: &mut Context) -> Result<()> {
        Product::times(self, Step::apply_all(finish, terms, cx)?, cx)
    }
}

/// The factors of an answer that take work.
#[derive(Default)]
pub(crate) struct Decomposition {
    pub parts: Vec<Part>,
    /// The number of entries of a distribution, or `None` for one number.
    pub entries: Option<u32>,
    /// The weights of those entries, if the answer is levels.
    pub scale: Option<Scale>,
    /// A last factor, as a [`Step::Multiply`].
    pub scaling: Option<Step>,
    /// What the product of all factors is divided by, if the weights have denominators.
    pub denominator: Option<BigInt>,
    pub reductions: Reductions,
    pub jobless: Vec<PartPlan>,
}

impl Decomposition {
    /// Whether the reductions left the question as it was.
    pub(crate) fn is_whole(&self) -> bool {
        self.parts.len() == 1 && self.reductions == Reductions::default()
    }
}

/// Gives `known` the factors that take no work, and plans the others.
pub(crate) fn decompose(
    question: Question,
    constraints: &Constraints,
    known: &mut dyn RunningProduct,
    cx: &mut Context,
) -> Result<Decomposition> {
    let (question, palette) = question.coded();
    let mut decomposer = Decomposer {
        palette: Cow::Borrowed(palette),
        denominator: Product::new(constraints.modulus),
        denominator_bits: 0,
        constraints: *constraints,
        known,
        decomposition: Decomposition::default(),
        quick: None,
        spare: SPARE_NANOS,
    };
    let length = match question {
        Question::Count(graph) => decomposer.count_whole(graph.filtered(|_, _| true)?, cx).map(|()| None)?,
        Question::Hafnian(matrix) => decomposer.count_whole(matrix.to_coded_graph(palette)?, cx).map(|()| None)?,
        Question::Permanent(matrix) => decomposer.permanent(matrix, cx).map(|()| None)?,
        Question::Cuts(graph) | Question::Partitions(graph) | Question::Cycles(graph) => {
            Some(decomposer.spaces(graph, question, cx)?)
        }
        Question::CutLevels(graph) | Question::PartitionLevels(graph) => Some(decomposer.levels(graph, question, cx)?),
        Question::Weights(generator) => Some(decomposer.weights(generator, false, cx)?),
        Question::DualWeights(generator) => Some(decomposer.weights(generator, true, cx)?),
        Question::MacWilliams(counts, length) => {
            let length = checked_length(length as u128)?;
            let _charge = cx.budget.charge_integers(counts.len(), 0)?;
            decomposer.known.times(counts.iter().cloned().map(BigInt::from).collect(), &[Step::Dual { length }], cx)?;
            Some(length)
        }
        Question::RationalCount(_) | Question::RationalPermanent(_) | Question::RationalHafnian(_) => {
            unreachable!("the question is about codes")
        }
    };
    let denominator = (!palette.is_empty()).then(|| decomposer.denominator.number(cx)).transpose()?;
    let denominator = denominator.filter(|denominator| !denominator.is_one());
    Ok(Decomposition { entries: length.map(|length| length + 1), denominator, ..decomposer.decomposition })
}

struct Decomposer<'a> {
    constraints: Constraints,
    /// What the weights of matchings are codes for. Unless it is empty, no graph here has parallel edges.
    palette: Cow<'a, Palette>,
    known: &'a mut dyn RunningProduct,
    denominator: Product,
    denominator_bits: u64,
    decomposition: Decomposition,
    quick: Option<quick::Workspace>,
    /// The nanoseconds that a check may still spend on other methods, beyond each part's due.
    spare: f64,
}

impl Decomposer<'_> {
    fn reduces(&self) -> bool {
        self.constraints.method == Method::Auto && self.constraints.check.is_none_or(|check| check.reduces)
    }

    fn times_number(&mut self, number: BigInt, cx: &mut Context) -> Result<()> {
        if number.is_one() { Ok(()) } else { self.known.times(vec![number], &[], cx) }
    }

    fn no_matching(&mut self, cx: &mut Context) -> Result<()> {
        self.decomposition.reductions.no_matching = true;
        self.decomposition.parts.clear();
        self.decomposition.jobless.clear();
        self.times_number(BigInt::ZERO, cx)
    }

    /// Refuses a value that has no residue, even if no matching uses it.
    fn check_residues(&self, mut codes: impl Iterator<Item = i64>, cx: &mut Context) -> Result<()> {
        let Some(modulus) = self.constraints.modulus.filter(|_| !self.palette.is_empty()) else { return Ok(()) };
        codes.try_for_each(|code| self.palette.residue(code, Modulus::new(modulus), cx).map(drop))
    }

    /// For a graph that may have loops and parallel edges.
    fn count_whole(&mut self, graph: Graph, cx: &mut Context) -> Result<()> {
        if self.palette.is_empty() {
            return self.count(graph, cx);
        }
        self.check_residues(graph.edges().iter().filter(|edge| edge.u != edge.v).map(|edge| edge.weight), cx)?;
        let RationalGraph { codes, palette } = RationalGraph::simple(graph, &self.palette, cx)?;
        let _charge = cx.budget.charge(palette.bytes())?;
        self.palette = Cow::Owned(palette);
        self.count(codes, cx)
    }

    /// A part with integers for weights. What that takes goes into the answer.
    fn cleared(&mut self, goal: Goal, graph: Graph, cx: &mut Context) -> Result<RationalGraph> {
        if self.palette.is_empty() || graph.edges().iter().all(|edge| self.palette.get(edge.weight).is_none()) {
            return Ok(graph.into());
        }
        let Cleared { integers, numerator, denominator } =
            without_denominators(goal, &graph, &self.palette, self.constraints.modulus, cx)?;
        self.times_fraction(numerator, denominator, cx).map(|()| integers)
    }

    fn times_fraction(&mut self, numerator: BigInt, denominator: BigInt, cx: &mut Context) -> Result<()> {
        if self.constraints.modulus.is_none() {
            self.denominator_bits += denominator.bits() - 1;
            check_factor(self.denominator_bits)?;
        }
        self.denominator.times_number(denominator, cx)?;
        self.times_number(numerator, cx)
    }

    fn count(&mut self, mut graph: Graph, cx: &mut Context) -> Result<()> {
        // No table is sized by vertices that the edges cannot cover.
        let spare = if self.reduces() { 0 } else { SPARE_VERTICES };
        if graph.vertex_count() > 2 * graph.edges().len() + spare || (self.reduces() && graph.vertex_count() % 2 == 1) {
            return self.no_matching(cx);
        }
        if !self.reduces() {
            let weighted = self.cleared(Goal::Matchings, graph, cx)?;
            return self.add(Goal::Matchings, weighted, None, cx);
        }
        let mut charge = cx.budget.charge(graph.bytes())?;
        graph.simplify();
        let Some(pruned) = without_useless(&graph, cx)? else { return self.no_matching(cx) };
        self.decomposition.reductions.useless_edges += graph.edges().len() - pruned.edges().len();
        drop(graph);
        charge.resize(pruned.bytes())?;
        let parts = Parts::new(&pruned, 0, cx)?;
        // A graph that the reductions left whole has had its chance of a quick count.
        let quick = if self.constraints.thorough { parts.count() > LISTED_PARTS } else { parts.count() > 1 };
        let quick = quick && self.constraints.check.is_none();
        parts.iter().try_for_each(|part| self.count_connected(part?.0, quick, cx))
    }

    fn count_connected(&mut self, graph: Graph, quick: bool, cx: &mut Context) -> Result<()> {
        cx.tick(PART_NANOS)?;
        if graph.vertex_count() == 2 {
            self.decomposition.reductions.forced_edges += 1;
            let weight = self.palette.sum(graph.edges().iter().map(|edge| edge.weight), cx)?;
            return self.times_fraction(weight.numerator().clone(), weight.denominator().clone().into(), cx);
        }
        let weighted = self.cleared(Goal::Matchings, graph, cx)?;
        let graph = &weighted.codes;
        let count = match weighted.palette.is_empty() {
            true if quick => quick::count(graph, self.quick.get_or_insert_default(), cx)?,
            true => None,
            false => expanded(&weighted, cx)?,
        };
        if let Some(count) = count {
            self.decomposition.reductions.small_parts += 1;
            if self.constraints.purpose == Purpose::Explain && self.decomposition.jobless.len() < LISTED_PARTS {
                let (vertices, edges) = (graph.vertex_count(), graph.edges().len());
                self.decomposition.jobless.push(PartPlan::outright(Method::Frontier, vertices, edges));
            }
            return self.times_number(count, cx);
        }
        self.add(Goal::Matchings, weighted, None, cx)
    }

    fn permanent(&mut self, matrix: &Matrix, cx: &mut Context) -> Result<()> {
        self.check_residues(matrix.entries().iter().map(|entry| entry.value), cx)?;
        if matrix.rows() == matrix.columns() {
            return self.count(matrix.to_bipartite_graph()?, cx);
        }
        let rows = matrix.rows().min(matrix.columns());
        let edges = matrix.entries().iter().map(|entry| {
            let (row, column) = (entry.row as usize, entry.column as usize);
            if matrix.rows() == rows { (row, rows + column, entry.value) } else { (column, rows + row, entry.value) }
        });
        let wide = Graph::from_weighted_edges(matrix.rows() + matrix.columns(), edges)?;
        let _charge = cx.budget.charge(3 * wide.bytes())?;
        let (wide, used_rows) = without_isolated(&wide, rows, &cx.budget)?;
        if used_rows < rows || wide.vertex_count() < 2 * rows {
            return self.no_matching(cx);
        }
        if !self.reduces() {
            return self.injections(wide, rows, cx);
        }
        let Some(split) = without_crowding(&wide, rows, cx)? else { return self.no_matching(cx) };
        self.decomposition.reductions.useless_edges += wide.edges().len() - split.edges().len();
        Parts::new(&split, rows, cx)?.iter().try_for_each(|part| {
            let (graph, rows) = part?;
            self.injections(graph, rows, cx)
        })
    }

    fn injections(&mut self, graph: Graph, rows: usize, cx: &mut Context) -> Result<()> {
        if graph.vertex_count() == 2 * rows {
            return self.count(graph, cx);
        }
        let goal = Goal::Injections { rows: rows as u32 };
        let weighted = self.cleared(goal, graph, cx)?;
        self.add(goal, weighted, None, cx)
    }

    /// Plans the cuts, partitions or cycles of a graph, and returns the length of their code.
    fn spaces(&mut self, whole: &Graph, question: Question, cx: &mut Context) -> Result<u32> {
        let length = levels::dense_length(whole, question)?;
        let _charge = cx.budget.charge(3 * whole.bytes())?;
        let (mut graph, _) = without_isolated(whole, 0, &cx.budget)?;
        graph.simplify();
        if let Question::Partitions(_) = question {
            let components = Parts::new(&graph, 0, cx)?.count() + (whole.vertex_count() - graph.vertex_count());
            self.double_for(components)?;
        }
        self.direct_sum(graph, matches!(question, Question::Cycles(_)), length, cx)
    }

    /// Plans the levels of cuts or partitions, and returns the last entry of their scale.
    fn levels(&mut self, whole: &Graph, question: Question, cx: &mut Context) -> Result<u32> {
        let _charge = cx.budget.charge(3 * whole.bytes())?;
        let (graph, _) = without_isolated(whole, 0, &cx.budget)?;
        let (isolated, given) = (whole.vertex_count() - graph.vertex_count(), Parts::new(&graph, 0, cx)?.count());
        let (graph, scale) = levels::in_steps(graph, cx)?;
        self.decomposition.scale = Some(scale);
        // Parallel edges that cancel are gone, but a cut with them is still another than the cut without.
        let components = Parts::new(&graph, 0, cx)?.count();
        self.double_for(if let Question::CutLevels(_) = question {
            components - given
        } else {
            components + isolated
        })?;
        let length = graph.magnitude() as u32;
        self.direct_sum(graph, false, length, cx)
    }

    fn double_for(&mut self, components: usize) -> Result<()> {
        if components as u64 > MAX_LENGTH {
            return Err(error!(Limit, "{components} components are over the limit of {MAX_LENGTH} for partitions"));
        }
        self.decomposition.scaling = Some(Step::Multiply(BigInt::one() << components));
        Ok(())
    }

    /// Plans the cuts or cycles of a simple graph, and returns `length`, which includes the loops that it had.
    fn direct_sum(&mut self, graph: Graph, cycles: bool, length: u32, cx: &mut Context) -> Result<u32> {
        if !self.reduces() {
            self.add(Goal::Cuts, graph, cycles.then_some(Step::Dual { length }), cx)?;
            return Ok(length);
        }

        // Both spaces are direct sums over the loops, the bridges, and the components of the rest.
        let weight_of = |graph: &Graph| graph.edges().iter().map(|edge| edge.weight as u32).sum::<u32>();
        if cycles {
            let loops = Step::Dual { length: length - weight_of(&graph) };
            self.known.times(vec![BigInt::one()], &[loops], cx)?;
        }
        let is_bridge = bridges(&Adjacency::new(&graph, &cx.budget)?, graph.edges().len(), cx)?;
        for (edge, _) in graph.edges().iter().zip(&*is_bridge).filter(|&(_, &bridge)| bridge) {
            self.decomposition.reductions.bridges += 1;
            let magnitude = edge.weight.unsigned_abs() as usize;
            let _charge = cx.budget.charge_integers(magnitude + 1, 0)?;
            let mut cuts = vec![BigInt::ZERO; magnitude + 1];
            (cuts[0], cuts[magnitude]) = (BigInt::one(), BigInt::one());
            match (cycles, edge.weight) {
                (false, _) => self.known.times(cuts, &[], cx)?,
                (true, 1) => {}
                (true, weight) => self.known.times(cuts, &[Step::Dual { length: weight as u32 }], cx)?,
            }
        }
        let rest = graph.filtered(|index, _| !is_bridge[index])?;
        for part in Parts::new(&rest, 0, cx)?.iter() {
            let (graph, _) = part?;
            let dual = cycles.then(|| Step::Dual { length: weight_of(&graph) });
            self.add(Goal::Cuts, graph, dual, cx)?;
        }
        Ok(length)
    }

    fn weights(&mut self, generator: &Matrix, dual: bool, cx: &mut Context) -> Result<u32> {
        Code::check_generator(generator)?;
        let length = checked_length(generator.columns() as u128)?;
        let Some(summands) = self.reduces().then(|| summands(generator, dual, cx)).transpose()?.flatten() else {
            let goal = Goal::Codewords { rows: generator.rows() as u32 };
            self.add(goal, generator.to_bipartite_graph()?, dual.then_some(Step::Dual { length }), cx)?;
            return Ok(length);
        };
        // The dual is the direct sum of the duals, and of all words on the positions where the code has only zeros.
        let (_charge, mut unused) = (cx.budget.charge(2 * summands.graph.bytes())?, length);
        for part in Parts::new(&summands.graph, summands.rows, cx)?.iter() {
            let (graph, rows) = part?;
            let length = (graph.vertex_count() - rows) as u32;
            unused -= length;
            self.decomposition.reductions.summands += 1;
            self.add(Goal::Codewords { rows: rows as u32 }, graph, dual.then_some(Step::Dual { length }), cx)?;
        }
        if dual {
            self.known.times(vec![BigInt::one()], &[Step::Dual { length: unused }], cx)?;
        }
        Ok(length)
    }

    /// Chooses a method for one part, whose result goes through `then`.
    fn add(&mut self, goal: Goal, graph: impl Into<RationalGraph>, then: Option<Step>, cx: &mut Context) -> Result<()> {
        // A transform divides, so a distribution is computed exactly, but for a check, which divides modulo its prime.
        let modular = matches!(goal, Goal::Matchings | Goal::Injections { .. }) || self.constraints.check.is_some();
        let problem = Problem::coded(goal, graph.into(), self.constraints.modulus.filter(|_| modular), cx)?;
        let candidates = match self.constraints.method {
            Method::Auto => candidates::automatic(&problem, self.reduces(), cx)?,
            method => vec![candidates::named(method, &problem, cx)?],
        };
        let Winner { delivery, contracted } = match self.constraints.check {
            None => choose(candidates, then.as_ref(), &self.constraints, cx)?,
            Some(check) => {
                choose_apart(candidates, then.as_ref(), (check.avoided, &mut self.spare), &self.constraints, cx)?
            }
        };
        self.decomposition.reductions.contracted_vertices += contracted;
        match delivery {
            Delivery::Done(values, finish) => self.known.times(values, &finish, cx),
            Delivery::Hopeless(part) => {
                self.constraints.limit = self.constraints.limit.min(HASTY_LIMIT);
                self.decomposition.jobless.try_reserve(1)?;
                self.decomposition.jobless.push(part);
                Ok(())
            }
            Delivery::Planned(part) => {
                let is_hopeless = part.job.estimate().nanos > Demand::FAR_OVER * self.constraints.planning_limit();
                if is_hopeless && self.constraints.purpose != Purpose::Compare && !self.constraints.is_for_any_machine()
                {
                    self.constraints.limit = self.constraints.limit.min(HASTY_LIMIT);
                }
                self.decomposition.parts.try_reserve(1)?;
                self.decomposition.parts.push(part);
                Ok(())
            }
        }
    }
}

pub(super) fn checked_length(length: u128) -> Result<u32> {
    if length > MAX_LENGTH as u128 {
        return Err(error!(Limit, "a distribution of length {length} is over the limit of {MAX_LENGTH}"));
    }
    Ok(length as u32)
}
