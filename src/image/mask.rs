//! A binary image, packed 64 pixels to a word.

use std::ops::Range;

use bitvec::prelude::{BitSlice, Lsb0};
use bitvec::view::BitView;

use super::packed::{self, seek};
use crate::base::error::Error;

/// A binary image of at least one pixel. `true` is foreground.
///
/// ```
/// let ring: toposhrink::Mask = "### #.# ###".parse()?;
/// assert_eq!((ring.width(), ring.height(), ring.count()), (3, 3, 8));
/// assert!(!ring.get(1, 1));
/// # Ok::<(), toposhrink::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Mask {
    width: usize,
    height: usize,
    /// Every row starts a new word, with pixel `x` at bit `x % 64`. Bits past the width are zero.
    words: Vec<u64>,
}

impl Mask {
    /// The most pixels in a mask. Exact IoU arithmetic needs their square to fit in 63 bits.
    pub const MAX_PIXELS: u64 = 3_000_000_000;

    /// The longest side of a mask.
    pub const MAX_SIDE: usize = 1 << 30;

    /// An all-background mask.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if a side is zero, or the size is above the limits.
    pub fn new(width: usize, height: usize) -> Result<Self, Error> {
        if width == 0 || height == 0 {
            return Err(Error::InvalidMask(format!(
                "a {width}x{height} mask has no pixels"
            )));
        }
        if width.max(height) > Self::MAX_SIDE || width as u64 * height as u64 > Self::MAX_PIXELS {
            return Err(Error::InvalidMask(format!(
                "{width}x{height} is above the limit of {} pixels, or {} on a side",
                Self::MAX_PIXELS,
                Self::MAX_SIDE
            )));
        }
        Ok(Self::blank(width, height))
    }

    /// [`Mask::new`] for a size that is known to be legal.
    pub(crate) fn blank(width: usize, height: usize) -> Self {
        Self {
            width,
            height,
            words: vec![0; width.div_ceil(64) * height],
        }
    }

    /// A mask whose pixel at `(x, y)` is `pixel(x, y)`, asked in reading order.
    ///
    /// # Errors
    /// As for [`Mask::new`].
    pub fn from_fn(
        width: usize,
        height: usize,
        mut pixel: impl FnMut(usize, usize) -> bool,
    ) -> Result<Self, Error> {
        let mut mask = Self::new(width, height)?;
        for y in 0..height {
            for (word, left) in mask.row_mut(y).iter_mut().zip((0..).step_by(64)) {
                for x in left..width.min(left + 64) {
                    *word |= u64::from(pixel(x, y)) << (x - left);
                }
            }
        }
        Ok(mask)
    }

    /// A mask from one byte a pixel, in reading order. Any byte but zero is foreground.
    ///
    /// # Errors
    /// As for [`Mask::new`], and if there are not `width * height` bytes.
    pub fn from_bytes(width: usize, height: usize, bytes: &[u8]) -> Result<Self, Error> {
        if width.checked_mul(height) != Some(bytes.len()) {
            return Err(Error::InvalidMask(format!(
                "{} bytes do not make a {width}x{height} mask",
                bytes.len()
            )));
        }
        let mut mask = Self::new(width, height)?;
        for (y, row) in bytes.chunks_exact(width).enumerate() {
            mask.pack_row(y, row);
        }
        Ok(mask)
    }

    /// One byte a pixel, 0 or 1, in reading order.
    #[must_use]
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; self.width * self.height];
        for (y, row) in bytes.chunks_exact_mut(self.width).enumerate() {
            for run in self.runs(y) {
                row[run].fill(1);
            }
        }
        bytes
    }

    /// Pixels in a row.
    #[must_use]
    pub fn width(&self) -> usize {
        self.width
    }

    /// Rows.
    #[must_use]
    pub fn height(&self) -> usize {
        self.height
    }

    /// The pixels along x, y and z.
    pub(crate) fn sides(&self) -> [usize; 3] {
        [self.width(), self.height(), 1]
    }

    /// Whether `(x, y)` is foreground. Everything beyond the image is background.
    #[must_use]
    #[inline]
    pub fn get(&self, x: usize, y: usize) -> bool {
        x < self.width
            && y < self.height
            && self.words[y * self.stride() + x / 64] >> (x % 64) & 1 == 1
    }

    /// Paints one pixel. A point beyond the image is clipped, as in any drawing.
    #[inline]
    pub fn set(&mut self, x: usize, y: usize, foreground: bool) {
        if x < self.width && y < self.height {
            self.bits_mut(y).set(x, foreground);
        }
    }

    /// The number of foreground pixels.
    #[must_use]
    pub fn count(&self) -> u64 {
        self.words
            .iter()
            .filter(|&&word| word != 0)
            .map(|word| u64::from(word.count_ones()))
            .sum()
    }

    /// Swaps foreground and background.
    pub fn invert(&mut self) {
        for word in &mut self.words {
            *word = !*word;
        }
        let width = self.width;
        for y in 0..self.height {
            self.bits_mut(y)[width..].fill(false);
        }
    }

    #[inline]
    fn stride(&self) -> usize {
        self.width.div_ceil(64)
    }

    /// The words of row `y`.
    #[inline]
    pub(crate) fn row(&self, y: usize) -> &[u64] {
        &self.words[y * self.stride()..][..self.stride()]
    }

    /// The words of row `y`. The caller leaves the bits past the width zero.
    #[inline]
    pub(crate) fn row_mut(&mut self, y: usize) -> &mut [u64] {
        let stride = self.stride();
        &mut self.words[y * stride..][..stride]
    }

    /// Row `y` as bits, with those past the width.
    #[inline]
    fn bits_mut(&mut self, y: usize) -> &mut BitSlice<u64, Lsb0> {
        self.row_mut(y).view_bits_mut()
    }

    /// Overwrites row `y` from `width` bytes, of which any but zero is foreground.
    pub(crate) fn pack_row(&mut self, y: usize, bytes: &[u8]) {
        debug_assert_eq!(bytes.len(), self.width);
        packed::pack(self.row_mut(y), bytes);
    }

    /// Paints a stretch of row `y`, which must lie inside the image.
    #[inline]
    pub(crate) fn fill(&mut self, y: usize, columns: Range<usize>, foreground: bool) {
        debug_assert!(columns.end <= self.width);
        packed::fill(self.row_mut(y), columns, foreground);
    }

    /// The foreground pixels in a rectangle, which must lie inside the image and not be empty.
    #[inline]
    pub(crate) fn count_in(&self, columns: Range<usize>, rows: Range<usize>) -> u64 {
        let word = columns.start / 64;
        let shift = columns.start % 64;
        if shift + columns.len() > 64 {
            let count = |y| self.row(y).view_bits::<Lsb0>()[columns.clone()].count_ones() as u64;
            return rows.map(count).sum();
        }

        let wanted = u64::MAX >> (64 - columns.len());
        let stride = self.stride();
        let parts = rows
            .clone()
            .map(|y| (self.words[y * stride + word] >> shift) & wanted);
        if columns.len() * rows.len() > 64 {
            return parts.map(|part| u64::from(part.count_ones())).sum();
        }
        // A small block fits in one word, which is counted at once.
        let mut block = 0_u64;
        for part in parts {
            block = block.rotate_left(columns.len() as u32) | part;
        }
        block.count_ones().into()
    }

    /// Whether a rectangle inside the image is surely all one colour. One wider than a word never
    /// is.
    #[inline]
    pub(crate) fn is_plain(&self, columns: Range<usize>, rows: Range<usize>) -> bool {
        if columns.len() > 64 {
            return false;
        }
        let first = columns.start / 64;
        let last = (columns.end - 1) / 64;
        let wanted = u64::MAX >> (64 - columns.len());
        let mut in_any_row = 0;
        let mut in_every_row = wanted;
        for y in rows {
            let row = self.row(y);
            let both_words = (u128::from(row[last]) << 64) | u128::from(row[first]);
            let bits = (both_words >> (columns.start % 64)) as u64 & wanted;
            in_any_row |= bits;
            in_every_row &= bits;
        }
        in_any_row == 0 || in_every_row == wanted
    }

    /// Calls `each` with the end of every maximal stretch of one colour in row `y`, left to right.
    #[inline]
    pub(crate) fn run_ends(&self, y: usize, mut each: impl FnMut(u32)) {
        let row = self.row(y);
        let width = self.width as u32;
        let mut carry = row[0] & 1;
        for (i, &word) in row.iter().enumerate() {
            // A bit for each pixel that differs from the one to its left.
            let mut changes = word ^ (word << 1 | carry);
            carry = word >> 63;
            while changes != 0 {
                let end = 64 * i as u32 + changes.trailing_zeros();
                changes &= changes - 1;
                if end < width {
                    each(end);
                }
            }
        }
        each(width);
    }

    /// The maximal foreground stretches of row `y`, left to right.
    #[inline]
    pub(crate) fn runs(&self, y: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        let row = self.row(y);
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = seek(row, end, true)?;
            end = seek(row, start, false).unwrap_or(self.width);
            Some(start..end)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_operations_agree_with_single_pixels() {
        let mut rng = fastrand::Rng::with_seed(1);
        for width in [1, 7, 8, 63, 64, 65, 128, 200] {
            let bytes: Vec<u8> = (0..width * 3)
                .map(|_| [0, 0, 1, 128, 255][rng.usize(..5)])
                .collect();
            let mut mask = Mask::from_bytes(width, 3, &bytes).unwrap();
            assert_eq!(
                mask,
                Mask::from_fn(width, 3, |x, y| bytes[y * width + x] != 0).unwrap()
            );
            assert_eq!(
                mask.to_bytes(),
                bytes.iter().map(|&b| u8::from(b != 0)).collect::<Vec<_>>()
            );

            let start = rng.usize(..width);
            let stretch = start..rng.usize(start + 1..=width);
            let mut by_pixel = mask.clone();
            for x in stretch.clone() {
                by_pixel.set(x, 1, true);
            }
            mask.fill(1, stretch.clone(), true);
            assert_eq!(mask, by_pixel);
            assert_eq!(mask.count_in(stretch.clone(), 1..2), stretch.len() as u64);

            mask.invert();
            assert_eq!(mask.count() + by_pixel.count(), 3 * width as u64);
        }
    }

    #[test]
    fn impossible_sizes_are_errors() {
        assert!(Mask::new(0, 5).is_err());
        assert!(Mask::new(usize::MAX, usize::MAX).is_err());
        assert!(Mask::from_bytes(2, 2, &[0; 3]).is_err());
        assert!("## #".parse::<Mask>().is_err());
        assert!("#x".parse::<Mask>().is_err());
    }
}
