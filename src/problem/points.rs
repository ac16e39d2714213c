//! The paper's points. Each pixel of the region that a cell takes gives it one point for each pixel
//! that the cell's block shares with a window round that pixel.
//!
//! Windows and blocks are rectangles, so the count is a product of two counts along the axes.

use std::ops::Range;

use toposhrink_encodings::Runs;

use crate::image::grid::Grid;
use crate::topology::regions::Regions;

/// How far the paper's window extends from its pixel, across and down.
pub(crate) fn window(grid: &Grid) -> (usize, usize) {
    let across = (grid.x.factor / 4).min(grid.x.pixels());
    let down = (grid.y.factor / 4).min(grid.y.pixels());
    (across, down)
}

/// The pairs of one position from each range that lie at most `window` apart.
#[inline]
pub(crate) fn pairs_within(a: &Range<usize>, b: &Range<usize>, window: usize) -> u64 {
    let triangle = |n: i64| n.max(0) * (n + 1) / 2;
    // The pairs in which the position from `b` is at most `lead` beyond the one from `a`.
    let up_to = |lead: i64| {
        let from = |edge: usize| {
            triangle(a.end as i64 + lead - edge as i64)
                - triangle(a.start as i64 + lead - edge as i64)
        };
        from(b.start) - from(b.end)
    };
    (up_to(window as i64) - up_to(-1 - window as i64)) as u64
}

/// [`pairs_within`] for one position, which must lie within `window` of `b`.
#[inline]
pub(crate) fn pairs_with(position: usize, b: &Range<usize>, window: usize) -> u64 {
    let start = position.saturating_sub(window).max(b.start);
    let end = (position + window + 1).min(b.end);
    (end - start) as u64
}

/// The points for `labels`: the background's, then the foreground's.
pub(crate) fn points(labels: &Runs, regions: &Regions, grid: &Grid) -> [u64; 2] {
    let (across, down) = window(grid);
    let mut points = [0; 2];
    for y in 0..grid.height() {
        for (cells, region) in labels.spans(y) {
            // A run of cells scores like one wide block.
            let columns = grid.x.edge(cells.start)..grid.x.edge(cells.end);
            let near =
                columns.start.saturating_sub(across)..grid.x.pixels().min(columns.end + across);
            let whole_row = pairs_within(&near, &columns, across);
            let pairs_of = |span| {
                if span == near {
                    whole_row
                } else {
                    pairs_within(&span, &columns, across)
                }
            };
            let colour = usize::from(regions.tree.is_foreground(region));
            for row in grid.y.grown(y, down) {
                let own = regions
                    .runs
                    .spans_in(row, near.clone())
                    .filter(|&(_, held)| held == region);
                let pairs: u64 = own.map(|(span, _)| pairs_of(span)).sum();
                points[colour] += pairs_with(row, &grid.y.span(y), down) * pairs;
            }
        }
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_match_a_plain_count() {
        let ranges: Vec<Range<usize>> = (0..7)
            .flat_map(|start| (start..8).map(move |end| start..end))
            .collect();
        for window in 0..4 {
            for a in &ranges {
                for b in &ranges {
                    let near =
                        |i: usize| b.clone().filter(|&j| i.abs_diff(j) <= window).count() as u64;
                    assert_eq!(pairs_within(a, b, window), a.clone().map(near).sum::<u64>());
                }
            }
        }
    }
}
