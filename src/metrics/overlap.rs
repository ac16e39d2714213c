//! Overlap in the pixels of the original.

use crate::base::fraction::ratio;
use crate::image::grid::Grid;
use crate::image::mask::Mask;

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
pub(super) fn share_inside(part: &Mask, whole: &Mask) -> f64 {
    let shared = (0..part.height())
        .flat_map(|y| part.row(y).iter().zip(whole.row(y)))
        .map(|(a, b)| u64::from((a & b).count_ones()))
        .sum();
    ratio(shared, part.count())
}
