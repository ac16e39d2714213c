//! Turning a mask the way that its file says it is seen.

use image::metadata::Orientation::{self, *};

use crate::image::mask::Mask;

/// Whether the image is seen as it is stored.
pub fn is_upright(orientation: Orientation) -> bool {
    orientation == NoTransforms
}

/// Whether the stored rows are seen as columns.
pub fn transposes(orientation: Orientation) -> bool {
    matches!(
        orientation,
        Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH
    )
}

/// Whether the stored x and y are reversed, before they are perhaps swapped.
pub fn reverses(orientation: Orientation) -> [bool; 2] {
    [
        matches!(
            orientation,
            FlipHorizontal | Rotate180 | Rotate270 | Rotate270FlipH
        ),
        matches!(
            orientation,
            FlipVertical | Rotate90 | Rotate180 | Rotate270FlipH
        ),
    ]
}

/// The mask as it is seen.
pub fn apply(stored: Mask, orientation: Orientation) -> Mask {
    if orientation == NoTransforms {
        return stored;
    }

    let [reverses_x, reverses_y] = reverses(orientation);
    let transposes = transposes(orientation);

    let width = stored.width();
    let height = stored.height();
    let mut seen = if transposes {
        Mask::blank(height, width)
    } else {
        Mask::blank(width, height)
    };
    for row in 0..height {
        let y = if reverses_y { height - 1 - row } else { row };
        for mut run in stored.runs(row) {
            if reverses_x {
                run = width - run.end..width - run.start;
            }
            if transposes {
                for x in run {
                    seen.set(y, x, true);
                }
            } else {
                seen.fill(y, run, true);
            }
        }
    }
    seen
}
