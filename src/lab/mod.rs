//! Variants of the encoding, the search and the solver, for research.

mod variant;

pub(crate) use variant::Variant;
pub use variant::{Search, Solver};
