//! The usual ways to shrink a label image, which promise nothing.

use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::RunImage;
use crate::problem::labels::census::Census;

/// Each cell has the commonest id of its block. A tie goes to the background, and then to the
/// lowest.
pub(crate) fn mode(image: &LabelImage, grid: &Grid) -> LabelImage {
    image.with_runs(Census::of(image, grid).modes(grid, image.is_volume()))
}

/// Each cell has the id of the first pixel of its block.
pub(crate) fn nearest(image: &LabelImage, grid: &Grid) -> LabelImage {
    let [_, height, depth] = grid.size();
    let across = &grid.x;
    let mut small = RunImage::new(grid.size(), image.is_volume());
    for first_row in (0..height * depth).filter_map(|row| grid.rows_in(row).next()) {
        for (columns, value) in image.runs.spans(first_row) {
            let last = across.block_of(columns.end - 1);
            if across.edge(last) >= columns.start {
                small.push(last + 1, value);
            }
        }
    }
    image.with_runs(small)
}
