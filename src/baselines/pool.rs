//! Pooling: each cell's colour follows from the number of foreground pixels in its block.

use crate::image::grid::Grid;
use crate::image::mask::Mask;

/// The foreground pixels of each block, in reading order.
pub(super) fn counts(mask: &Mask, grid: &Grid) -> Vec<u32> {
    let mut counts = vec![0; grid.width() * grid.height()];
    for (y, row) in counts.chunks_exact_mut(grid.width()).enumerate() {
        count_row(mask, grid, y, row);
    }
    counts
}

/// Overwrites `counts` with the foreground pixels of each block in row `y` of the grid.
fn count_row(mask: &Mask, grid: &Grid, y: usize, counts: &mut [u32]) {
    counts.fill(0);
    for run in grid.y.span(y).flat_map(|row| mask.runs(row)) {
        let first = grid.x.block_of(run.start);
        let last = grid.x.block_of(run.end - 1);
        for (x, count) in (first..).zip(&mut counts[first..=last]) {
            let start = run.start.max(grid.x.edge(x));
            let end = run.end.min(grid.x.edge(x + 1));
            *count += (end - start) as u32;
        }
    }
}

/// The pixels of the block of the cell at `(x, y)`.
pub(super) fn area(grid: &Grid, x: usize, y: usize) -> u64 {
    grid.x.span(x).len() as u64 * grid.y.span(y).len() as u64
}

/// Makes a cell foreground if `rule(foreground pixels, all pixels)` holds for its block.
pub(super) fn pool(mask: &Mask, grid: &Grid, rule: impl Fn(u64, u64) -> bool) -> Mask {
    let mut small = Mask::blank(grid.width(), grid.height());
    let mut counts = vec![0; grid.width()];
    for y in 0..grid.height() {
        count_row(mask, grid, y, &mut counts);
        for (x, &count) in counts.iter().enumerate() {
            small.set(x, y, rule(u64::from(count), area(grid, x, y)));
        }
    }
    small
}

/// The rule of average pooling. A tie is foreground, as in the paper.
pub(super) fn majority(foreground: u64, area: u64) -> bool {
    2 * foreground >= area
}

/// The rule of max pooling.
pub(super) fn any(foreground: u64, _area: u64) -> bool {
    foreground > 0
}

/// The rule of min pooling.
pub(super) fn all(foreground: u64, area: u64) -> bool {
    foreground == area
}
