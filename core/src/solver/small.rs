//! Graphs and matrices so small that counting them is quicker than planning.

use num_bigint::BigInt;
use num_integer::Integer;

use super::{Call, MethodSet, State, number};
use crate::arith::Multipliers;
use crate::method::{frontier::quick, sieve::small};
use crate::{Answer, ErrorKind, Graph, Matrix, Method, Question, Result};

/// The most cells of a stored matrix that are laid out in full for the sieve to look at.
const CELLS: usize = 256;

/// From 20 vertices of mean degree 8 on, the quick sweep tends to give up, after longer than a plan would have taken.
fn is_dense(graph: &Graph) -> bool {
    graph.vertex_count() >= 20 && graph.edges().len() / 4 >= graph.vertex_count()
}

#[derive(Default)]
pub(super) struct Workspace {
    graph: quick::Workspace,
    matrix: small::Workspace,
}

impl State {
    /// Setting up a call would cost as much as a tiny permanent, which needs no table, no poll and no floating point.
    #[inline]
    pub(super) fn tiny_permanent(&mut self, rows: usize, columns: usize, values: &[i64]) -> Option<i128> {
        let square = rows == columns && rows.checked_mul(columns) == Some(values.len());
        if !square || self.options.verify || self.options.modulus.is_some() || !self.allows(Method::Sieve) {
            return None;
        }
        let permanent = small::tiny(rows, values)?;
        self.budget.reset_peak();
        (self.methods, self.verification) = (MethodSet::of([Method::Sieve]), None);
        Some(permanent)
    }

    #[inline]
    fn allows(&self, method: Method) -> bool {
        [Method::Auto, method].contains(&self.options.method)
    }
}

impl Call<'_> {
    /// The answer, if the question is that small.
    pub(super) fn shortcut(&mut self, question: Question) -> Result<Option<BigInt>> {
        match question.narrowed() {
            Question::Count(graph) if self.state.allows(Method::Frontier) && !is_dense(graph) => {
                let count = self.watched(None, |workspace, cx| quick::count(graph, &mut workspace.graph, cx))?;
                Ok(count.map(|count| self.by(Method::Frontier, Multipliers::NONE, count)))
            }
            Question::Permanent(matrix) if matrix.rows().saturating_mul(matrix.columns()) <= CELLS => {
                let (mut cells, columns) = ([0; CELLS], matrix.columns());
                matrix
                    .entries()
                    .iter()
                    .for_each(|entry| cells[entry.row as usize * columns + entry.column as usize] = entry.value);
                self.small_permanent(matrix.rows(), columns, &cells[..matrix.rows() * columns])
            }
            _ => Ok(None),
        }
    }

    pub(super) fn permanent_dense(&mut self, rows: usize, columns: usize, values: &[i64]) -> Result<BigInt> {
        Matrix::check_dense(rows, columns, values.len())?;
        if !self.state.options.verify {
            match self.small_permanent(rows, columns, values) {
                Ok(Some(permanent)) => return Ok(permanent),
                // A plan may fit where the shortcut did not, and otherwise its refusal says what would.
                Err(error) if error.kind() != ErrorKind::Budget => return Err(error),
                _ => {}
            }
        }
        let matrix = Matrix::from_dense(rows, columns, values)?;
        let question = Question::Permanent(&matrix);
        let permanent = self.answer(question, |call| {
            let small = if call.state.options.verify { call.small_permanent(rows, columns, values)? } else { None };
            small.map_or_else(|| call.plan_and_run(question), |permanent| Ok(Answer::Number(permanent)))
        });
        permanent.map(number)
    }

    fn small_permanent(&mut self, rows: usize, columns: usize, values: &[i64]) -> Result<Option<BigInt>> {
        if !self.state.allows(Method::Sieve) {
            return Ok(None);
        }
        let permanent =
            self.watched(None, |workspace, cx| small::permanent(rows, columns, values, &mut workspace.matrix, cx))?;
        Ok(permanent.map(|permanent| self.by(Method::Sieve, Multipliers::LIMBS, permanent)))
    }

    /// Records the method, and reduces its exact result.
    #[inline]
    fn by(&mut self, method: Method, multipliers: Multipliers, exact: BigInt) -> BigInt {
        self.state.methods = MethodSet::of([method]);
        if let Some(provenance) = &mut self.provenance {
            provenance.add(method, multipliers);
        }
        match self.modulus {
            Some(modulus) => exact.mod_floor(&modulus.into()),
            None => exact,
        }
    }
}
