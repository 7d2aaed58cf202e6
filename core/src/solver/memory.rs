//! A refusal for lack of memory names a budget that would do.

use super::Call;
use crate::memory::Shortfall;
use crate::plan::{Part, Sufficiency};
use crate::{Error, ErrorKind, Question};

impl Call<'_> {
    /// The error of a question, with a budget that suffices for it if the error is of the budget.
    #[cold]
    pub(super) fn with_figure(&self, error: Error, question: Question) -> Error {
        self.with_bound(error, Sufficiency::of(question, self.state.options.method))
    }

    /// The same, by the bound of the question. If more than that was in use, the bound has failed.
    #[cold]
    pub(super) fn with_bound(&self, error: Error, bound: Sufficiency) -> Error {
        let budget = &self.state.budget;
        match budget.take_shortfall().filter(|_| error.kind() == ErrorKind::Budget) {
            Some(Shortfall { used, wanted }) if used <= bound.bytes(wanted) => {
                budget.refusal_until(bound.bytes(wanted))
            }
            _ => error,
        }
    }

    /// The same, where what lies ahead cannot be known, and the bound is only likely to do.
    #[cold]
    pub(super) fn with_guess(&self, error: Error, bound: Sufficiency) -> Error {
        let budget = &self.state.budget;
        match budget.take_shortfall().filter(|_| error.kind() == ErrorKind::Budget) {
            Some(Shortfall { used, wanted }) => budget.refusal(bound.bytes(0.0).max(used) + wanted),
            None => error,
        }
    }

    /// After a run was stopped: whatever was refused, each of these workers has yet to fit.
    #[cold]
    pub(super) fn foresee_workers(&self, parts: &[Part]) {
        self.state.budget.foresee(parts.iter().map(|part| part.job.estimate().bytes).max().unwrap_or(0));
    }
}
