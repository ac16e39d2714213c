//! clDice (Shit et al., 2021): how much of each mask's skeleton lies in the other mask.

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

/// `small` at the size of its original, with each cell filling its block.
pub(super) fn enlarge(small: &Mask, grid: &Grid) -> Mask {
    let mut large = Mask::blank(grid.x.pixels(), grid.y.pixels());
    for y in 0..grid.height() {
        for run in small.runs(y) {
            for row in grid.y.span(y) {
                large.fill(row, grid.x.edge(run.start)..grid.x.edge(run.end), true);
            }
        }
    }
    large
}

/// The share of the foreground of `part` that lies in `whole`, which has the same size; 1 if it is
/// empty.
fn share_inside(part: &Mask, whole: &Mask) -> f64 {
    let words = (0..part.height()).flat_map(|y| part.row(y).iter().zip(whole.row(y)));
    super::reference::ratio(
        words.map(|(a, b)| u64::from((a & b).count_ones())).sum(),
        part.count(),
    )
}

/// The clDice of `input` and `enlarged`, and the share of `thin`, the input's skeleton, that is
/// covered.
pub(super) fn scores(input: &Mask, thin: &Mask, enlarged: &Mask) -> (f64, f64) {
    let recall = share_inside(thin, enlarged);
    (
        cl_dice(share_inside(&centerline(enlarged), input), recall),
        recall,
    )
}

/// [`scores`] with nothing prepared.
#[cfg(feature = "cli")]
pub(crate) fn centerline_scores(input: &Mask, small: &Mask, grid: &Grid) -> (f64, f64) {
    scores(input, &centerline(input), &enlarge(small, grid))
}

/// The harmonic mean of the two shares.
fn cl_dice(precision: f64, sensitivity: f64) -> f64 {
    if precision + sensitivity > 0.0 {
        2.0 * precision * sensitivity / (precision + sensitivity)
    } else {
        0.0
    }
}
