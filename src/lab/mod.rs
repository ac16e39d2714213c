//! Variants of the encoding, the search and the solver, for research.
//!
//! Every variant solves the same problem and passes the same verifier, so all prove the same
//! optima.
//!
//! ```
//! use toposhrink::lab::{Encoding, Search};
//! use toposhrink::{Mask, Options, Reach, downsample};
//!
//! let line = Mask::from_fn(16, 16, |x, y| x == y)?;
//! let options = Options::factor(4).reach(Reach::Paper).exact(true);
//! let papers_model = options.clone().encoding(Encoding::CornerOrder).search(Search::Linear);
//! assert_eq!(downsample(&line, &papers_model)?.value, downsample(&line, &options)?.value);
//! # Ok::<(), toposhrink::Error>(())
//! ```
//!
//! [`Export`] writes a model for an outside solver, and [`VariableMap::import`] verifies that
//! solver's answer. [`refute`] backs an infeasible result with a proof that can be checked.

pub(crate) mod assignment;
pub(crate) mod export;
mod import;
mod limits;
pub(crate) mod map;
mod model;
pub(crate) mod optimise;
mod pose;
mod prices;
pub(crate) mod proof;

pub use assignment::Assignment;
pub use export::{Export, Language};
pub use map::VariableMap;
pub use proof::{Refutation, refute};
pub use toposhrink_encodings::Amo;

pub use crate::options::variant::{Bounding, Encoding, Family, Search, Solver};
