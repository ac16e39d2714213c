//! Refusing options that are out of range or do not go together.

use super::choices::{Border, Objective, Reach};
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
        match self
            .problem_fault()
            .map(str::to_owned)
            .or_else(|| self.variant_fault())
        {
            Some(fault) => Err(Error::InvalidOption(fault)),
            None => Ok(()),
        }
    }

    /// The first thing wrong with the options that state the problem.
    fn problem_fault(&self) -> Option<&'static str> {
        let bonus = self.skeleton_bonus;
        let fault = if let Some(fault) = self.shared.fault(true) {
            fault
        } else if !(0.001..=1000.0).contains(&self.foreground_weight) {
            "the foreground weight must be between 0.001 and 1000"
        } else if self.foreground_weight != 1.0 && self.objective != Objective::Paper {
            "the foreground weight applies only to the paper objective"
        } else if bonus.is_some_and(|bonus| !(0.0..=1e6).contains(&bonus)) {
            "the skeleton bonus must be between 0 and 1000000"
        } else if bonus.is_some() && self.objective != Objective::Centerline {
            "the skeleton bonus applies only to the centerline objective"
        } else if self.max_reach.is_some() && self.reach != Reach::Auto {
            "the maximum reach applies only to the automatic reach"
        } else {
            return None;
        };
        Some(fault)
    }

    /// The first way in which the variant does not go with the other options.
    fn variant_fault(&self) -> Option<String> {
        let encoding = self.variant.encoding;
        if self.variant.solver == Solver::Cadical && !cfg!(feature = "cadical") {
            return Some("this build lacks the cadical feature".to_owned());
        }
        if encoding == Encoding::Lazy {
            let fault = "an ablation needs a whole-image encoding, such as corner-order";
            return self.variant.is_ablated().then(|| fault.to_owned());
        }
        // A baseline uses no encoding.
        if self.method != Method::Sat {
            return None;
        }

        let has_corners = matches!(encoding, Encoding::CornerOrder | Encoding::CornerBinary);
        let fault = if self.shared.allow_loss {
            "cannot give up regions; only lazy can"
        } else if self.max_reach.is_some() {
            "has a fixed reach, and so no maximum"
        } else if has_corners && self.shared.border == Border::Keep {
            "needs closed boundaries, so it cannot keep the border; tree and lazy can"
        } else {
            return None;
        };
        Some(format!("the {encoding} encoding {fault}"))
    }
}
