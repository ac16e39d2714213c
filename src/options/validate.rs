//! Refusing options that are out of range or do not go together.

use super::choices::{Border, Objective, Reach, Scale};
use super::method::Method;
use super::settings::Options;
use super::variant::{Encoding, Solver};
use crate::base::error::Error;

impl Options {
    /// Checks what can be checked without a mask.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] for a value out of range, or one that the other options would
    /// ignore.
    pub fn validate(&self) -> Result<(), Error> {
        let fault = match self.scale {
            Scale::Factors(0, _) | Scale::Factors(_, 0) => "a factor must be at least 1",
            Scale::Size(0, _) | Scale::Size(_, 0) => "a size must be at least 1x1",
            _ if !(0.001..=1000.0).contains(&self.foreground_weight) => {
                "the foreground weight must be between 0.001 and 1000"
            }
            _ if self.foreground_weight != 1.0 && self.objective != Objective::Paper => {
                "the foreground weight applies only to the paper objective"
            }
            _ if self
                .skeleton_bonus
                .is_some_and(|bonus| !(0.0..=1e6).contains(&bonus)) =>
            {
                "the skeleton bonus must be between 0 and 1000000"
            }
            _ if self.skeleton_bonus.is_some() && self.objective != Objective::Centerline => {
                "the skeleton bonus applies only to the centerline objective"
            }
            _ if self.max_reach.is_some() && self.reach != Reach::Auto => {
                "the maximum reach applies only to the automatic reach"
            }
            _ => return validate_variant(self),
        };
        Err(Error::InvalidOption(fault.to_owned()))
    }
}

/// Refuses variants that do not go with the other options.
fn validate_variant(options: &Options) -> Result<(), Error> {
    let variant = &options.variant;
    let encoding = options.variant.encoding;
    let fault = match encoding {
        _ if variant.solver == Solver::Cadical && !cfg!(feature = "cadical") => {
            "this build lacks the cadical feature".to_owned()
        }
        Encoding::Lazy if variant.is_ablated() => {
            "an ablation needs a whole-image encoding, such as corner-order".to_owned()
        }
        Encoding::Lazy => return Ok(()),
        _ if options.method != Method::Sat => return Ok(()),
        _ if options.allow_loss => {
            format!("the {encoding} encoding cannot give up regions; only lazy can")
        }
        _ if options.max_reach.is_some() => {
            format!("the {encoding} encoding has a fixed reach, and so no maximum")
        }
        Encoding::CornerOrder | Encoding::CornerBinary if options.border == Border::Keep => {
            format!(
                "the {encoding} encoding needs closed boundaries, so it cannot keep the border; tree and lazy can"
            )
        }
        _ => return Ok(()),
    };
    Err(Error::InvalidOption(fault))
}
