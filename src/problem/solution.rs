//! What an engine hands to the verifier.

use toposhrink_encodings::Runs;

use super::objective::Score;
use crate::base::statistics::Statistics;
use crate::image::reach::ReachMap;

/// A valid labelling, not yet verified, and what is proven about it.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub labels: Runs,
    pub score: Score,
    pub reach: ReachMap,
    /// In the objective's own units; `None` if the labelling is proven best.
    pub bound: Option<f64>,
    pub statistics: Statistics,
}
