//! Which id a cell of background takes, where the background has several.
//!
//! The guarantee takes them all for one, so this is decided last. A cell takes the commonest of
//! its block. A block that has none takes that of the pixels round it. A mask's missing data is a
//! second id of its background.

use super::census::{Census, commonest};
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::IdIndex;
use crate::image::labels::runs::{PerAxis, RunImage};

/// `small`, with the background ids of an `original` that has some. The `census` is of that.
pub(crate) fn with_background_ids(
    small: &LabelImage,
    original: &LabelImage,
    grid: &Grid,
    census: &Census,
) -> LabelImage {
    let mut runs = RunImage::new(small.sides(), small.is_volume());
    for row in 0..small.runs.rows() {
        let [y, z] = small.runs.place_of(row);
        let mut stretches = census.stretches(row).peekable();
        for (mut columns, value) in small.runs.spans(row) {
            if !small.is_background(value) {
                runs.push(
                    columns.end,
                    IdIndex(value.0 - small.backgrounds + original.backgrounds),
                );
                continue;
            }
            while !columns.is_empty()
                && let Some((stretch, shares)) = stretches.peek()
            {
                if stretch.end <= columns.start {
                    stretches.next();
                    continue;
                }
                let x = columns.start;
                let own = shares
                    .iter()
                    .filter(|share| original.is_background(share.value));
                let (end, value) = match commonest(own) {
                    Some(share) => (stretch.end.min(columns.end), share.value),
                    None => (x + 1, commonest_round(original, grid, [x, y, z])),
                };
                runs.push(end, value);
                columns.start = end;
            }
        }
    }
    let ids = [original.background(), small.labels()].concat();
    LabelImage::new(runs, &ids, |id| {
        original.background().binary_search(&id).is_ok()
    })
}

/// The commonest background id in the least of ever wider windows round a `block` that has any.
fn commonest_round(original: &LabelImage, grid: &Grid, block: PerAxis<usize>) -> IdIndex {
    let mut areas = vec![0; original.backgrounds as usize];
    let mut margin = 0;
    // The image has background somewhere, so this ends once a window is all of it.
    while areas.iter().all(|&area| area == 0) {
        margin = 2 * margin + 1;
        let [columns, ys, zs] = [0, 1, 2].map(|axis| grid.axes()[axis].grown(block[axis], margin));
        for row in zs.flat_map(|z| ys.clone().map(move |y| z * original.height() + y)) {
            for (span, value) in original.runs.spans_in(row, columns.clone()) {
                if let Some(area) = areas.get_mut(value.index()) {
                    *area += span.len();
                }
            }
        }
    }
    let values = 0..original.backgrounds;
    let most = values.max_by_key(|&value| (areas[value as usize], !value));
    IdIndex(most.unwrap_or(0))
}
