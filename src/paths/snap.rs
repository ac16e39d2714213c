//! Moving a pixel to the nearest cell that may stand for it.

use std::ops::Range;

use super::route::Point;
use crate::image::grid::Grid;

/// A cell, and how near it is. The fields are in the order of their priority.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Nearby {
    squared_distance: u64,
    cell: Point,
}

/// The cell whose block is nearest to a pixel, among the runs of cells that `runs` gives for each
/// row. Rows are visited outwards, and only while they can still win.
pub(super) fn nearest_cell<Runs: Iterator<Item = Range<usize>>>(
    grid: &Grid,
    (pixel_x, pixel_y): Point,
    runs: impl Fn(usize) -> Runs,
) -> Option<Point> {
    let (home_x, home_y) = grid.cell_of(pixel_x, pixel_y)?;

    // Says whether row `y` could still win, and if so lets its runs compete.
    let mut best: Option<Nearby> = None;
    let mut visit = |y: usize| {
        let down = squared_gap(grid.y.span(y), pixel_y);
        if best.is_some_and(|best| best.squared_distance <= down) {
            return false;
        }
        let nearest_of_run = |run: Range<usize>| {
            let x = home_x.clamp(run.start, run.end - 1);
            Nearby {
                squared_distance: down + squared_gap(grid.x.span(x), pixel_x),
                cell: (x, y),
            }
        };
        best = runs(y).map(nearest_of_run).chain(best).min();
        true
    };

    let mut rows_above = (0..=home_y).rev();
    let mut rows_below = home_y + 1..grid.height();
    let mut going_up = true;
    let mut going_down = true;
    while going_up || going_down {
        if going_up {
            going_up = rows_above.next().is_some_and(&mut visit);
        }
        if going_down {
            going_down = rows_below.next().is_some_and(&mut visit);
        }
    }
    best.map(|best| best.cell)
}

/// The square of the distance from `at` to the nearest pixel of `span`.
fn squared_gap(span: Range<usize>, at: usize) -> u64 {
    let nearest = at.clamp(span.start, span.end - 1);
    (at.abs_diff(nearest) as u64).pow(2)
}
