//! Variants of the encoding, the search and the solver, for research.

mod variant;

pub(crate) use variant::Variant;
pub use variant::{Search, Solver};

use crate::problem::Problem;
use crate::{Error, Options, Shrunk};

/// Refuses variants that do not go with the other options.
pub(crate) fn validate(_options: &Options) -> Result<(), Error> {
    Ok(())
}

/// Solves `problem` if its variant replaces the main engine.
pub(crate) fn solve(_problem: &Problem) -> Option<Result<Shrunk, Error>> {
    None
}
