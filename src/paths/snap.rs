//! Moving a pixel to the nearest cell that may stand for it.

use std::ops::Range;

use super::route::Point;
use crate::image::grid::Grid;

/// The cell whose block is nearest to `pixel`, among the runs of cells that `runs` gives for each
/// row. Rows are visited outwards, and only while they can still win.
pub(super) fn nearest_cell<Runs: Iterator<Item = Range<usize>>>(
    grid: &Grid,
    pixel: Point,
    runs: impl Fn(usize) -> Runs,
) -> Option<Point> {
    let home = grid.cell_of(pixel.0, pixel.1)?;
    let gap = |span: Range<usize>, at: usize| {
        (at.abs_diff(at.clamp(span.start, span.end - 1)) as u64).pow(2)
    };
    let mut best: Option<(u64, Point)> = None;
    let mut visit = |y: usize| {
        let down = gap(grid.y.span(y), pixel.1);
        if best.is_some_and(|(least, _)| least <= down) {
            return false;
        }
        let columns = runs(y).map(|run| home.0.clamp(run.start, run.end - 1));
        best = columns
            .map(|x| (down + gap(grid.x.span(x), pixel.0), (x, y)))
            .chain(best)
            .min();
        true
    };
    let mut above = true;
    let mut below = true;
    for offset in 0.. {
        above = above && offset <= home.1 && visit(home.1 - offset);
        below = below && home.1 + offset + 1 < grid.height() && visit(home.1 + offset + 1);
        if !above && !below {
            break;
        }
    }
    best.map(|(_, cell)| cell)
}
