//! From the engine's regions back to ids.

use crate::deform::task::Task;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::RunImage;
use crate::problem::labels::background::with_background_ids;

/// The image of `regions`, given the number of each one's label.
pub(super) fn paint(task: &Task<'_>, regions: &RunImage, labels: &[u32]) -> LabelImage {
    let original = task.original;
    let values = task.values();
    let small = regions.map(|_, region| values[labels[region as usize] as usize].unwrap_or(0));
    let small = original.with_runs(small);
    if original.backgrounds < 2 {
        return small;
    }
    with_background_ids(&small, original, task.grid, task.census)
}
