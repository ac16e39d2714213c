//! Where the cells of an output lie in its input, for the formats that carry coordinates.

use crate::image::axis::Axis;

/// Along one side, cell `i` spans `start + i * step` to `start + (i + 1) * step`, in input pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub start: f64,
    pub step: f64,
}

/// Where a picture lies in the raster that it is a copy of, along each axis as the codec has them.
#[derive(Clone, Debug, PartialEq)]
pub struct Placements {
    pub columns: Placement,
    pub rows: Placement,
    /// By the axes of the stack, of which those that are not listed are unchanged. One shrinks only
    /// where it is z in a volume, or has been named as x or y.
    pub stack: Vec<Placement>,
}

impl Placements {
    pub const UNCHANGED: Self = Self {
        columns: Placement::UNCHANGED,
        rows: Placement::UNCHANGED,
        stack: Vec::new(),
    };

    /// Along columns, rows, and then the axes of a stack that has so many, from its last.
    pub fn fastest_first(&self, stack: usize) -> Vec<Placement> {
        let slower = (0..stack).rev().map(|index| self.along_stack(index));
        [self.columns, self.rows]
            .into_iter()
            .chain(slower)
            .collect()
    }

    /// Along axis `index` of the stack.
    pub fn along_stack(&self, index: usize) -> Placement {
        self.stack
            .get(index)
            .copied()
            .unwrap_or(Placement::UNCHANGED)
    }
}

impl Placement {
    pub const UNCHANGED: Self = Self {
        start: 0.0,
        step: 1.0,
    };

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
