//! Making a label image from its pixels.

use rustc_hash::FxHashMap;

use super::image::LabelImage;
use super::numbers::IdIndex;
use super::runs::{PerAxis, RunImage};
use crate::base::error::Error;
use crate::image::grid::size_text;
use crate::image::mask::Mask;

/// Takes the runs of an image in reading order.
pub(crate) struct LabelBuilder {
    runs: RunImage,
    /// In the order in which they first came.
    ids: Vec<i128>,
    places: FxHashMap<i128, IdIndex>,
}

impl LabelBuilder {
    pub fn new(sides: PerAxis<usize>, is_volume: bool) -> Self {
        Self {
            runs: RunImage::new(sides, is_volume),
            ids: Vec::new(),
            places: FxHashMap::default(),
        }
    }

    /// Gives `id` to the next pixels of the row, up to column `end`.
    #[inline]
    pub fn push(&mut self, end: usize, id: i128) {
        let place = *self.places.entry(id).or_insert_with(|| {
            self.ids.push(id);
            IdIndex(self.ids.len() as u32 - 1)
        });
        self.runs.push(end, place);
    }

    /// Adds a slice in which each of one or two masks, which share no pixel, has its id, and the
    /// rest is 0.
    pub fn push_mask(&mut self, (mask, first_id): (&Mask, i128), second: Option<(&Mask, i128)>) {
        let mut marked = Vec::new();
        for y in 0..mask.height() {
            marked.extend(mask.runs(y).map(|columns| (columns, first_id)));
            if let Some((second, id)) = second {
                marked.extend(second.runs(y).map(|columns| (columns, id)));
                marked.sort_unstable_by_key(|(columns, _)| columns.start);
            }
            let mut end = 0;
            for (columns, id) in marked.drain(..) {
                if columns.start > end {
                    self.push(columns.start, 0);
                }
                self.push(columns.end, id);
                end = columns.end;
            }
            if end < mask.width() {
                self.push(mask.width(), 0);
            }
        }
    }

    /// The runs so far, and the id that each of their values stands for.
    #[cfg(feature = "formats")]
    pub fn so_far(&self) -> (&RunImage, &[i128]) {
        (&self.runs, &self.ids)
    }

    /// About what it holds of memory. An id is in a list, and in a table that is half empty.
    #[cfg(feature = "formats")]
    pub fn bytes(&self) -> u64 {
        let rows_and_runs = self.runs.rows() + self.runs.all().len();
        8 * rows_and_runs as u64 + 64 * self.ids.len() as u64
    }

    pub fn finish(self, is_background: impl Fn(i128) -> bool) -> LabelImage {
        LabelImage::new(self.runs, &self.ids, is_background)
    }
}

impl LabelImage {
    /// The most pixels in an image or a volume. Runs are counted in 32 bits.
    pub const MAX_PIXELS: u64 = 4_000_000_000;

    /// An image of `pixels` in reading order, with 0 as its background.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if there are not `width * height` pixels, or none, or too many.
    pub fn flat<T: Copy + PartialEq + Into<i128>>(
        width: usize,
        height: usize,
        pixels: &[T],
    ) -> Result<Self, Error> {
        Self::of_pixels([width, height, 1], false, pixels)
    }

    /// A volume of `voxels`, slice after slice, with 0 as its background.
    ///
    /// # Errors
    /// As for [`LabelImage::flat`].
    pub fn volume<T: Copy + PartialEq + Into<i128>>(
        width: usize,
        height: usize,
        depth: usize,
        voxels: &[T],
    ) -> Result<Self, Error> {
        Self::of_pixels([width, height, depth], true, voxels)
    }

    /// The volume whose slices are `masks`, with the label 1 on a background of 0.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if there are none, or too many, or they differ in size.
    pub fn from_masks(masks: &[Mask]) -> Result<Self, Error> {
        let sides_of = |mask: &Mask| [mask.width(), mask.height(), masks.len()];
        let sides = masks.first().map_or([0; 3], sides_of);
        check_sides(sides)?;
        if masks.iter().any(|mask| sides_of(mask) != sides) {
            return Err(Error::InvalidMask("the slices differ in size".to_owned()));
        }
        let mut builder = LabelBuilder::new(sides, true);
        for mask in masks {
            builder.push_mask((mask, 1), None);
        }
        Ok(builder.finish(|id| id == 0))
    }

    /// The flat image of `mask`, with the label 1 on a background of 0.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if it has too many pixels.
    pub fn from_mask(mask: &Mask) -> Result<Self, Error> {
        check_sides(mask.sides())?;
        let mut builder = LabelBuilder::new(mask.sides(), false);
        builder.push_mask((mask, 1), None);
        Ok(builder.finish(|id| id == 0))
    }

    fn of_pixels<T: Copy + PartialEq + Into<i128>>(
        sides: PerAxis<usize>,
        is_volume: bool,
        pixels: &[T],
    ) -> Result<Self, Error> {
        if check_sides(sides)? != pixels.len() as u64 {
            let size = size_text(sides, is_volume);
            return Err(Error::InvalidMask(format!(
                "{} pixels do not make an image of {size}",
                pixels.len()
            )));
        }
        let mut builder = LabelBuilder::new(sides, is_volume);
        for row in pixels.chunks_exact(sides[0]) {
            let mut end = 0;
            for run in row.chunk_by(|a, b| a == b) {
                end += run.len();
                builder.push(end, run[0].into());
            }
        }
        Ok(builder.finish(|id| id == 0))
    }
}

/// The pixels of an image of `sides`, if a label image can have those.
pub(crate) fn check_sides(sides: PerAxis<usize>) -> Result<u64, Error> {
    let pixels = sides
        .iter()
        .map(|&side| side as u64)
        .fold(1, u64::saturating_mul);
    if pixels == 0 {
        return Err(Error::InvalidMask("the image has no pixels".to_owned()));
    }
    if pixels > LabelImage::MAX_PIXELS || sides.iter().any(|&side| side > Mask::MAX_SIDE) {
        return Err(Error::InvalidMask(format!(
            "a label image can have at most {} pixels, and {} on a side",
            LabelImage::MAX_PIXELS,
            Mask::MAX_SIDE
        )));
    }
    Ok(pixels)
}
