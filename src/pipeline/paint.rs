//! From the engine's regions back to ids.

use crate::deform::task::Task;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::RunImage;
use crate::problem::labels::census::{Census, commonest};

/// The image of `regions`, given the number of each one's label.
pub(super) fn paint(task: &Task<'_>, regions: &RunImage, labels: &[u32]) -> LabelImage {
    let original = task.original;
    let values = task.values();
    let small = regions.map(|_, region| values[labels[region as usize] as usize].unwrap_or(0));
    let small = original.with_runs(small);
    if original.backgrounds < 2 {
        return small;
    }
    repaint(&small, original, task.census)
}

/// `small`, with the background ids that `original` has in the blocks of `grid`, if it has any.
pub(crate) fn with_backgrounds_of(
    small: LabelImage,
    original: &LabelImage,
    grid: &Grid,
) -> LabelImage {
    if original.backgrounds == 0 {
        return small;
    }
    repaint(&small, original, &Census::of(original, grid))
}

/// Gives a background cell the commonest background id of its block or, if that has none, of the
/// `original`.
fn repaint(small: &LabelImage, original: &LabelImage, census: &Census) -> LabelImage {
    let backgrounds = original.backgrounds;
    let mut areas = vec![0; backgrounds as usize];
    for (columns, value) in (0..original.runs.rows()).flat_map(|row| original.runs.spans(row)) {
        if let Some(area) = areas.get_mut(value as usize) {
            *area += columns.len();
        }
    }
    let usual = (0..backgrounds)
        .max_by_key(|&value| (areas[value as usize], !value))
        .unwrap_or(0);

    let mut runs = RunImage::new(small.sides(), small.is_volume());
    for row in 0..small.runs.rows() {
        let mut stretches = census.stretches(row).peekable();
        for (mut columns, value) in small.runs.spans(row) {
            if value >= small.backgrounds {
                runs.push(columns.end, value - small.backgrounds + backgrounds);
                continue;
            }
            while !columns.is_empty()
                && let Some((stretch, shares)) = stretches.peek()
            {
                if stretch.end <= columns.start {
                    stretches.next();
                    continue;
                }
                let background = commonest(shares.iter().filter(|share| share.value < backgrounds));
                columns.start = stretch.end.min(columns.end);
                runs.push(columns.start, background.map_or(usual, |share| share.value));
            }
        }
    }
    let ids = [original.background(), small.labels()].concat();
    LabelImage::new(runs, &ids, |id| {
        original.background().binary_search(&id).is_ok()
    })
}
