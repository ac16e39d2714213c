//! A mask that is edited one pixel at a time, and knows which flips keep its topology.

use toposhrink_encodings::is_simple;

use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity};
use crate::options::settings::Options;
use crate::topology::ring::{Point, ring};

/// A mask, with the border and the connectivity that define its regions.
pub(super) struct EditableMask {
    pub mask: Mask,
    border: Border,
    /// The colour that connects across a vertex.
    diagonal_colour: bool,
}

impl EditableMask {
    pub fn new(mask: Mask, options: &Options) -> Self {
        Self {
            mask,
            border: options.shared.border,
            diagonal_colour: options.shared.connectivity == Connectivity::Eight,
        }
    }

    pub fn contains(&self, (x, y): Point) -> bool {
        x < self.mask.width() && y < self.mask.height()
    }

    pub fn colour(&self, (x, y): Point) -> bool {
        self.mask.get(x, y)
    }

    pub fn flip(&mut self, (x, y): Point) {
        self.mask.set(x, y, !self.mask.get(x, y));
    }

    /// Whether flipping `pixel` keeps the region tree.
    pub fn is_simple(&self, pixel: Point) -> bool {
        // Under a kept border there is nothing beyond the image. Otherwise there is background.
        let present = if self.border == Border::Keep {
            ring(pixel, |other| self.contains(other))
        } else {
            u8::MAX
        };
        let connecting = ring(pixel, |other| self.colour(other) == self.diagonal_colour);
        is_simple(connecting & present, present)
    }
}
