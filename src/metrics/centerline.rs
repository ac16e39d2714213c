//! clDice (Shit et al., 2021): how much of each mask's skeleton lies in the other mask.

use super::overlap::share_inside;
#[cfg(feature = "cli")]
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::topology::skeleton::skeleton;

/// The skeleton of `mask`. Zhang-Suen thinning erases a 2x2 square, so a mask that it erases
/// altogether stands for its own skeleton.
pub(super) fn centerline(mask: &Mask) -> Mask {
    skeleton(mask, || false)
        .filter(|thin| thin.count() > 0)
        .unwrap_or_else(|| mask.clone())
}

/// How well a small mask and its input cover each other's skeletons.
pub(super) struct SkeletonScores {
    pub cl_dice: f64,
    /// The share of the input's skeleton that is covered.
    pub recall: f64,
}

impl SkeletonScores {
    pub fn new(input: &Mask, input_skeleton: &Mask, enlarged: &Mask) -> Self {
        let recall = share_inside(input_skeleton, enlarged);
        let precision = share_inside(&centerline(enlarged), input);
        Self {
            cl_dice: harmonic_mean(precision, recall),
            recall,
        }
    }
}

/// The clDice of `input` and `small`, and the share of the input's skeleton that is covered.
#[cfg(feature = "cli")]
pub(crate) fn centerline_scores(input: &Mask, small: &Mask, grid: &Grid) -> (f64, f64) {
    let enlarged = super::overlap::enlarge(small, grid);
    let scores = SkeletonScores::new(input, &centerline(input), &enlarged);
    (scores.cl_dice, scores.recall)
}

fn harmonic_mean(a: f64, b: f64) -> f64 {
    if a + b > 0.0 {
        2.0 * a * b / (a + b)
    } else {
        0.0
    }
}
