//! What the core knows of the processor.

mod environment;

pub(crate) use environment::Environment;
