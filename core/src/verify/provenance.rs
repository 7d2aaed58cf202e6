//! How an answer was computed: what its check is to keep clear of.

use alloc::vec::Vec;

use crate::Method;
use crate::arith::Multipliers;
use crate::plan::{MethodSet, Plan};

#[derive(Default)]
pub(crate) struct Provenance {
    pub methods: MethodSet,
    /// Those of each part, without repeats. For each set, some recount must use none of it.
    pub multipliers: Vec<Multipliers>,
    /// Whether the reductions had a part in it.
    pub is_reduced: bool,
}

impl Provenance {
    pub(crate) fn add(&mut self, method: Method, multipliers: Multipliers) {
        self.methods = self.methods | MethodSet::of([method]);
        if multipliers != Multipliers::NONE && !self.multipliers.contains(&multipliers) {
            self.multipliers.push(multipliers);
        }
    }

    /// A plan that was made for the method `asked`.
    pub(crate) fn add_plan(&mut self, plan: &Plan, asked: Method) {
        self.methods = self.methods | plan.methods();
        self.is_reduced |= asked == Method::Auto;
        plan.parts.iter().for_each(|part| self.add(part.method, part.job.multipliers()));
    }

    /// Whether a method that only counts had a part. It has no other arithmetic than another kernel's.
    pub(crate) fn has_counting(&self) -> bool {
        self.methods.meets(MethodSet::of([Method::Cutspace, Method::CutspaceBasic, Method::Enumerate]))
    }
}
