//! Checking the ids of the background, which the guarantee takes for one.

use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;

/// Checks that each background cell of `small` has a background id of its block in `original`. If
/// its block has none, it may have any of the original's, or one known from `elsewhere`.
pub fn check_backgrounds(
    original: &LabelImage,
    small: &LabelImage,
    grid: &Grid,
    elsewhere: &[i128],
) -> Result<(), String> {
    let is_known = |id: &&i128| original.background().contains(id) || elsewhere.contains(id);
    if let Some(id) = small.background().iter().find(|id| !is_known(id)) {
        return Err(format!("{id} has become an id of the background"));
    }
    // With one id or none, there is none to mistake.
    let ids = original.background();
    if ids.is_empty() || (ids.len() == 1 && ids == small.background()) {
        return Ok(());
    }

    let mut values = Vec::new();
    for row in 0..small.runs.rows() {
        values.clear();
        for (columns, value) in small.runs.spans(row) {
            values.resize(columns.end, value);
        }
        let mut has_any = vec![false; values.len()];
        let mut has_own = has_any.clone();
        let spans = grid.rows_in(row).flat_map(|row| original.runs.spans(row));
        for (columns, value) in spans.filter(|&(_, value)| original.is_background(value)) {
            let id = original.id_at(value);
            for cell in grid.x.blocks_near(columns, 0) {
                has_any[cell] = true;
                has_own[cell] |= small.id_at(values[cell]) == id;
            }
        }
        let is_astray =
            |&cell: &usize| small.is_background(values[cell]) && has_any[cell] && !has_own[cell];
        if let Some(cell) = (0..values.len()).find(is_astray) {
            let id = small.id_at(values[cell]);
            return Err(format!("the background id {id} lies where it never was"));
        }
    }
    Ok(())
}
