//! clDice (Shit et al., 2021): how much of each mask's skeleton lies in the other mask.

use crate::skeleton::skeleton;
use crate::{Grid, Mask};

/// The skeleton of `mask`. Zhang-Suen thinning erases a 2x2 square, so a mask that it erases
/// altogether stands for its own skeleton.
pub(super) fn centerline(mask: &Mask) -> Mask {
    skeleton(mask, || false).filter(|thin| thin.count() > 0).unwrap_or_else(|| mask.clone())
}

/// `small` at the size of its original, with each cell filling its block.
pub(super) fn enlarge(small: &Mask, grid: &Grid) -> Mask {
    let mut large = Mask::blank(grid.x.pixels(), grid.y.pixels());
    for y in 0..grid.height() {
        for run in small.runs(y) {
            grid.y.span(y).for_each(|row| large.fill(row, grid.x.edge(run.start)..grid.x.edge(run.end), true));
        }
    }
    large
}

/// The share of the foreground of `part` that lies in `whole`, which has the same size; 1 if it is empty.
pub(super) fn share_inside(part: &Mask, whole: &Mask) -> f64 {
    let words = (0..part.height()).flat_map(|y| part.row(y).iter().zip(whole.row(y)));
    super::reference::ratio(words.map(|(a, b)| u64::from((a & b).count_ones())).sum(), part.count())
}

/// The harmonic mean of the two shares.
pub(super) fn cl_dice(precision: f64, sensitivity: f64) -> f64 {
    if precision + sensitivity > 0.0 { 2.0 * precision * sensitivity / (precision + sensitivity) } else { 0.0 }
}
