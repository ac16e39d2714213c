//! Where the cells of an output lie in its input, for the formats that carry coordinates.

use crate::image::grid::Axis;

/// Along one side, cell `i` spans `start + i * step` to `start + (i + 1) * step`, in input pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub start: f64,
    pub step: f64,
}

impl Placement {
    /// With a factor, a partial block is a whole cell that overhangs the image. With a size that
    /// does not divide the side, the cells share the side evenly.
    pub fn of(axis: &Axis) -> Self {
        if axis.pixels().div_ceil(axis.factor) != axis.blocks() {
            return Self {
                start: 0.0,
                step: axis.pixels() as f64 / axis.blocks() as f64,
            };
        }

        // The first block may be the partial one, so its start is counted back from the second.
        let step = axis.factor as f64;
        let start = if axis.blocks() > 1 {
            axis.edge(1) as f64 - step
        } else {
            0.0
        };
        Self { start, step }
    }

    /// The same for coordinates in which whole numbers are the centres of pixels and cells.
    pub fn centred(self) -> Self {
        Self {
            start: self.start + (self.step - 1.0) / 2.0,
            ..self
        }
    }
}
