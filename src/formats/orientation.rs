//! Turning a mask the way that its file says it is seen.

use image::metadata::Orientation;

use crate::image::mask::Mask;

/// Whether the stored rows are seen as columns.
pub fn transposes(orientation: Orientation) -> bool {
    orientation.to_exif() >= 5
}

pub fn apply(stored: Mask, orientation: Orientation) -> Mask {
    let width = stored.width();
    let height = stored.height();
    let (reverse_x, reverse_y) = match orientation {
        Orientation::NoTransforms => return stored,
        Orientation::Rotate90FlipH => (false, false),
        Orientation::FlipHorizontal | Orientation::Rotate270 => (true, false),
        Orientation::FlipVertical | Orientation::Rotate90 => (false, true),
        Orientation::Rotate180 | Orientation::Rotate270FlipH => (true, true),
    };
    let transposes = transposes(orientation);
    let mut seen = if transposes {
        Mask::blank(height, width)
    } else {
        Mask::blank(width, height)
    };
    for row in 0..height {
        let y = if reverse_y { height - 1 - row } else { row };
        for run in stored.runs(row) {
            let run = if reverse_x {
                width - run.end..width - run.start
            } else {
                run
            };
            if transposes {
                run.for_each(|x| seen.set(y, x, true))
            } else {
                seen.fill(y, run, true)
            }
        }
    }
    seen
}
