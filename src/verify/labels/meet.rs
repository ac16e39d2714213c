//! Walking along two neighbouring rows of runs.

use super::euler::{AROUND, EARLIER};
use crate::image::labels::runs::RunImage;

/// Calls `visit` with each run of `row`, each run of an earlier row that it touches, and whether
/// they share a face. Without `corners`, rows that share no face with this one are left out.
#[inline]
pub fn meet_earlier_rows(
    image: &RunImage,
    row: usize,
    corners: bool,
    mut visit: impl FnMut(usize, usize, bool),
) {
    let runs = image.all();
    let place = image.place_of(row);
    for step in &AROUND[..EARLIER] {
        let rows_share_face = step.contains(&0);
        let Some(earlier) = image
            .row_beside(place, *step)
            .filter(|_| corners || rows_share_face)
        else {
            continue;
        };
        let mut own = image.indices(row).start;
        let mut other = image.indices(earlier).start;
        loop {
            visit(own, other, rows_share_face);
            let own_end = runs[own].end;
            let other_end = runs[other].end;
            if own_end == other_end {
                if own_end as usize == image.sides[0] {
                    break;
                }
                visit(own + 1, other, false);
                visit(own, other + 1, false);
            }
            own += usize::from(own_end <= other_end);
            other += usize::from(other_end <= own_end);
        }
    }
}
