//! The size of a stack of slices, and the limits on it.

use crate::formats::error::{Result, refuse};
use crate::formats::options::ReadOptions;
use crate::image::mask::Mask;

/// Each slice costs memory and a report whatever its size, so their number has a limit of its own.
const MAX_SLICES: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub width: usize,
    pub height: usize,
    pub slices: usize,
}

impl Shape {
    /// The shape of one or more masks of one size.
    pub fn of(masks: &[Mask]) -> Self {
        Self {
            width: masks[0].width(),
            height: masks[0].height(),
            slices: masks.len(),
        }
    }

    /// The shape that a header claims, if it is within the limits.
    pub fn checked(width: u64, height: u64, slices: u64, options: &ReadOptions) -> Result<Self> {
        let size = if slices == 1 {
            format!("{width}x{height}")
        } else {
            format!("{width}x{height}x{slices}")
        };
        let area = width.saturating_mul(height);
        let pixels = area.saturating_mul(slices);

        if pixels == 0 {
            refuse!("the image is {size}, which has no pixels");
        }
        if pixels > options.max_pixels {
            let limit = options.max_pixels;
            let option = options.spell("max_pixels");
            refuse!("the image is {size}, above the limit of {limit} pixels; {option} raises it");
        }
        let longest_side = width.max(height);
        if area > Mask::MAX_PIXELS || longest_side > Mask::MAX_SIDE as u64 || slices > MAX_SLICES {
            refuse!(
                "the image is {size}, but the most is {MAX_SLICES} slices of {} pixels, \
                 and {} on a side",
                Mask::MAX_PIXELS,
                Mask::MAX_SIDE
            );
        }
        Ok(Self {
            width: width as usize,
            height: height as usize,
            slices: slices as usize,
        })
    }

    /// The rows of all slices together.
    pub fn rows(self) -> usize {
        self.height * self.slices
    }

    /// The pixels of all slices together.
    pub fn pixels(self) -> u64 {
        self.width as u64 * self.rows() as u64
    }

    /// What a mask for each slice takes of memory.
    pub fn bytes_of_masks(self) -> u64 {
        8 * self.width.div_ceil(64) as u64 * self.rows() as u64
    }

    /// An empty mask for each slice.
    pub fn blank(self) -> Vec<Mask> {
        (0..self.slices)
            .map(|_| Mask::blank(self.width, self.height))
            .collect()
    }
}
