//! Variants of the encoding, the search and the solver, for research.
//!
//! Every variant solves the same problem and passes the same verifier, so all prove the same optima.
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

mod assignment;
mod export;
mod map;
mod model;
mod optimise;
mod prices;
mod proof;
mod variant;

pub use assignment::Assignment;
pub use export::{Export, Language};
pub use map::VariableMap;
#[cfg(feature = "cli")]
pub(crate) use map::fingerprint;
pub use proof::{Refutation, refute};
pub use toposhrink_encodings::Amo;
pub(crate) use variant::Variant;
pub use variant::{Encoding, Family, Search, Solver};

use crate::problem::Problem;
use crate::{Border, Error, Method, Options, Shrunk};

/// Refuses variants that do not go with the other options.
pub(crate) fn validate(options: &Options) -> Result<(), Error> {
    let (variant, encoding) = (&options.variant, options.variant.encoding);
    let fault = match encoding {
        _ if variant.solver == Solver::Cadical && !cfg!(feature = "cadical") => {
            "this build lacks the cadical feature".to_owned()
        }
        Encoding::Lazy if variant.is_ablated() => {
            "an ablation needs a whole-image encoding, such as corner-order".to_owned()
        }
        Encoding::Lazy => return Ok(()),
        _ if options.method != Method::Sat => return Ok(()),
        _ if options.allow_loss => format!("the {encoding} encoding cannot give up regions; only lazy can"),
        _ if options.max_reach.is_some() => format!("the {encoding} encoding has a fixed reach, and so no maximum"),
        Encoding::CornerOrder | Encoding::CornerBinary if options.border == Border::Keep => {
            format!("the {encoding} encoding needs closed boundaries, so it cannot keep the border; tree and lazy can")
        }
        _ => return Ok(()),
    };
    Err(Error::InvalidOption(fault))
}

/// Solves `problem` if its variant replaces the main engine.
pub(crate) fn solve(problem: &Problem) -> Option<Result<Shrunk, Error>> {
    (problem.options.variant.encoding != Encoding::Lazy).then(|| optimise::solve(problem))
}
