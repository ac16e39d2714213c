//! Incremental SAT solvers behind one trait, and an oracle that meters their work.

pub(crate) mod backend;
#[cfg(feature = "cadical")]
pub(crate) mod cadical;
pub(crate) mod oracle;
mod varisat;
