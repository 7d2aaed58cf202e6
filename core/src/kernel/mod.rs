//! The inner loops, each written once over the lanes. They know nothing of graphs, and have no `unsafe`.

pub(crate) mod subcube;

with_alloc! {
    pub(crate) mod elimination;
    pub(crate) mod join;
    pub(crate) mod permanent;
    pub(crate) mod series;
    pub(crate) mod sweep;
    pub(crate) mod weights;
}
