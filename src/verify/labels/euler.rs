//! The Euler characteristic of a set of voxels, as a sum over its runs.
//!
//! Take each window of one row, of two rows that share a face, and of two by two rows. Where voxels
//! connect at corners, count the intervals along x in the union of the window's rows; where they
//! connect only by faces, count those in the intersection. The characteristic is the count for one
//! row, less that for two, plus that for four. Each interval starts where some run does, so each
//! run can be given its share.

use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::PerAxis;

/// The rows round a row, as steps in y and z. Faces and corners take turns.
pub const AROUND: [[isize; 2]; 8] = [
    [-1, 0],
    [-1, -1],
    [0, -1],
    [1, -1],
    [1, 0],
    [1, 1],
    [0, 1],
    [-1, 1],
];

/// How many of those come before it in reading order. They are the first.
pub const EARLIER: usize = 4;

/// What one of the rows round a run has of the set, at the run's first column and just before it.
#[derive(Clone, Copy, Default)]
pub struct Beside {
    pub before: bool,
    pub at: bool,
}

/// The share of a run, given the rows [`AROUND`] it.
#[inline]
pub fn share(rows: [Beside; 8], connects_at_corners: bool) -> i64 {
    // Whether the run starts an interval as far as each other row goes. Of several runs that start
    // together, the first in reading order starts a union and the last an intersection.
    let starts: [bool; 8] = std::array::from_fn(|index| {
        let Beside { before, at } = rows[index];
        let is_earlier = index < EARLIER;
        if connects_at_corners {
            !(before | (at & is_earlier))
        } else {
            at & (before | is_earlier)
        }
    });
    let mut share = 1;
    for face in [0, 2, 4, 6] {
        share -= i64::from(starts[face]);
        share += i64::from(starts[face] & starts[face + 1] & starts[(face + 2) % 8]);
    }
    share
}

/// Calls `visit` with the index, the first voxel and the share of each run that has a label.
pub fn each_share(
    labels: &LabelImage,
    connects_at_corners: bool,
    mut visit: impl FnMut(usize, PerAxis<usize>, i64),
) {
    let image = &labels.runs;
    for row in 0..image.rows() {
        if image
            .row(row)
            .iter()
            .all(|run| labels.is_background(run.value))
        {
            continue;
        }
        let place = image.place_of(row);
        // What is left of each row round this one, from the run before the current column.
        let mut others = AROUND.map(|step| {
            image
                .row_beside(place, step)
                .map_or(&[][..], |row| image.row(row))
        });
        for (index, (columns, value)) in image.indices(row).zip(image.spans(row)) {
            if labels.is_background(value) {
                continue;
            }
            let x = columns.start as u32;
            let mut rows = [Beside::default(); 8];
            for (beside, runs) in rows
                .iter_mut()
                .zip(&mut others)
                .filter(|(_, runs)| !runs.is_empty())
            {
                while runs[0].end < x {
                    *runs = &runs[1..];
                }
                beside.before = x > 0 && runs[0].value == value;
                beside.at = runs[usize::from(runs[0].end == x)].value == value;
            }
            visit(
                index,
                [columns.start, place[0], place[1]],
                share(rows, connects_at_corners),
            );
        }
    }
}
