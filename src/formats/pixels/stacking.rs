//! Which slices of a stack make up one volume.

use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;

/// Slices are counted with z among their axes, which need not be the fastest.
#[derive(Clone, Copy, Debug)]
pub struct Stacking {
    /// The slices of one volume.
    pub depth: usize,
    /// The step from one of those to the next.
    pub stride: usize,
}

impl Stacking {
    /// Each slice is on its own.
    pub const FLAT: Self = Self {
        depth: 1,
        stride: 1,
    };

    pub fn volume_of(self, slice: usize) -> usize {
        slice / (self.depth * self.stride) * self.stride + slice % self.stride
    }

    pub fn z_of(self, slice: usize) -> usize {
        slice / self.stride % self.depth
    }

    /// For each slice of `images`, the pixels whose id passes `test`.
    pub fn masks(self, images: &[LabelImage], test: impl Fn(i128) -> bool) -> Vec<Mask> {
        let mask = |slice| images[self.volume_of(slice)].mask(self.z_of(slice), &test);
        (0..images.len() * self.depth).map(mask).collect()
    }

    pub fn slice_at(self, volume: usize, z: usize) -> usize {
        (volume / self.stride * self.depth + z) * self.stride + volume % self.stride
    }
}
