//! Telling a photograph or a probability map in whole numbers from labels.
//!
//! Labels lie in patches, so most of their runs go on in the next row, and their ids are in no
//! order. Shading has many values, which either scatter or climb in short steps.

use rustc_hash::FxHashSet;

use crate::formats::error::{Result, refuse};
use crate::formats::options::ReadOptions;
use crate::image::labels::runs::RunImage;

/// Fewer values or runs than these may be labels however they lie.
const MANY_VALUES: usize = 32;
const MANY_RUNS: usize = 1024;
/// A step of a slope is at most this many pixels wide.
const STEP_WIDTH: usize = 2;

/// Refuses the complete rows of `runs`, whose values are places in `ids`, if they look like
/// shading.
pub fn refuse_shading(runs: &RunImage, ids: &[i128], options: &ReadOptions) -> Result<()> {
    if ids.len() < MANY_VALUES || runs.all().len() < MANY_RUNS {
        return Ok(());
    }
    let mut all = 0;
    let mut scattered = 0;
    let mut steps = 0;
    let mut distinct = 0;
    // A sample of the rows is enough.
    for row in (1..runs.rows()).step_by(1 + runs.all().len() / (1 << 16)) {
        let own = runs.row(row);
        let above = runs.row(row - 1);
        distinct += FxHashSet::from_iter(own.iter().map(|run| run.value)).len();
        for (index, (columns, value)) in runs.spans(row).enumerate() {
            let near = &above[above.partition_point(|run| (run.end as usize) < columns.start)..];
            let touching = &near[..near
                .len()
                .min(1 + near.partition_point(|run| run.end as usize <= columns.end))];
            scattered += usize::from(touching.iter().all(|run| run.value != value));
            if let Some([left, _, right]) = own.get(index.wrapping_sub(1)..index + 2) {
                let [left, middle, right] =
                    [left.value, value, right.value].map(|value| ids[value.index()]);
                steps +=
                    usize::from(columns.len() <= STEP_WIDTH && (left < middle) == (middle < right));
            }
            all += 1;
        }
    }
    // Tiny regions with an id each scatter too, but they are not far outnumbered by their runs.
    let is_scattered =
        2 * scattered > all && (runs.all().len() > 4 * ids.len() || 10 * scattered > 9 * all);
    let is_sloped = 5 * steps > 3 * all && runs.all().len() > 16 * ids.len();
    // Narrow patches that are numbered in reading order climb too. But no id comes back along a
    // row, and later rows have other ids.
    let is_numbered = 10 * distinct > 9 * all && ids.len() * runs.rows() > 3 * runs.all().len();
    if is_scattered || (is_sloped && !is_numbered) {
        refuse!(
            "this looks like a photograph or a probability map, and not like labels: its {} \
             values shade into each other and form no patches; if they are ids, give {}",
            ids.len(),
            options.spell("trust_labels")
        );
    }
    Ok(())
}
