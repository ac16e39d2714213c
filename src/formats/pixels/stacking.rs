//! Which slices of a stack make up one volume.

use std::ops::Range;

use super::shape::Shape;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::IdIndex;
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

    pub fn slice_at(self, volume: usize, z: usize) -> usize {
        (volume / self.stride * self.depth + z) * self.stride + volume % self.stride
    }
}

/// One or more label images of one size, as the slices of a file.
#[derive(Clone, Copy)]
pub struct Stack<'a> {
    pub images: &'a [LabelImage],
    pub stacking: Stacking,
}

impl<'a> Stack<'a> {
    pub fn flat(images: &'a [LabelImage]) -> Self {
        let stacking = Stacking::FLAT;
        Self { images, stacking }
    }

    pub fn shape(self) -> Shape {
        Shape {
            width: self.images[0].width(),
            height: self.images[0].height(),
            slices: self.images.len() * self.stacking.depth,
        }
    }

    pub fn has(self, id: i128) -> bool {
        self.images.iter().any(|image| image.ids.contains(&id))
    }

    /// The image that row `y` of a `slice` is in, and its runs.
    pub fn spans(
        self,
        slice: usize,
        y: usize,
    ) -> (usize, impl Iterator<Item = (Range<usize>, IdIndex)> + 'a) {
        let volume = self.stacking.volume_of(slice);
        let image = &self.images[volume];
        let row = self.stacking.z_of(slice) * image.height() + y;
        (volume, image.runs.spans(row))
    }

    /// For each slice, the pixels whose id passes `test`.
    pub fn masks(self, test: impl Fn(i128) -> bool) -> Vec<Mask> {
        let stacking = self.stacking;
        let mask = |slice| self.images[stacking.volume_of(slice)].mask(stacking.z_of(slice), &test);
        (0..self.shape().slices).map(mask).collect()
    }
}
