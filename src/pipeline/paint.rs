//! From the engine's regions back to ids.

use crate::deform::task::Task;
use crate::image::labels::image::{LabelImage, NO_LABEL};
use crate::image::labels::runs::RunImage;
use crate::problem::labels::census::commonest;

/// The image of `regions`, given the number of each one's label. A background cell takes the
/// commonest background id of its block or, if that has none, of the image.
pub(super) fn paint(task: &Task<'_>, regions: &RunImage, labels: &[u32]) -> LabelImage {
    let original = task.original;
    let values = task.values();
    if original.backgrounds < 2 {
        return original.with_runs(
            regions.map(|_, region| values[labels[region as usize] as usize].unwrap_or(0)),
        );
    }

    let mut areas = vec![0; original.backgrounds as usize];
    for (columns, value) in (0..original.runs.rows()).flat_map(|row| original.runs.spans(row)) {
        if let Some(area) = areas.get_mut(value as usize) {
            *area += columns.len();
        }
    }
    let usual = (0..original.backgrounds)
        .max_by_key(|&value| (areas[value as usize], !value))
        .unwrap_or(0);

    let mut small = RunImage::new(regions.sides, regions.is_volume);
    for row in 0..regions.rows() {
        let mut stretches = task.census.stretches(row).peekable();
        for (mut columns, region) in regions.spans(row) {
            let label = labels[region as usize];
            if label != NO_LABEL {
                small.push(columns.end, values[label as usize].unwrap_or(usual));
                continue;
            }
            while !columns.is_empty()
                && let Some((stretch, shares)) = stretches.peek()
            {
                if stretch.end <= columns.start {
                    stretches.next();
                    continue;
                }
                let background = commonest(
                    shares
                        .iter()
                        .filter(|share| share.value < original.backgrounds),
                );
                columns.start = stretch.end.min(columns.end);
                small.push(columns.start, background.map_or(usual, |share| share.value));
            }
        }
    }
    original.with_runs(small)
}
