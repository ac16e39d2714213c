//! A binary image, packed 64 pixels to a word.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use bitvec::prelude::{BitSlice, Lsb0};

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
            let word = &mut self.row_mut(y)[x / 64];
            *word = *word & !(1 << (x % 64)) | u64::from(foreground) << (x % 64);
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
        let spare = self.stride() * 64 - self.width;
        for y in 0..self.height {
            let row = self.row_mut(y);
            for word in row.iter_mut() {
                *word = !*word;
            }
            row[row.len() - 1] &= u64::MAX >> spare;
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

    /// Overwrites row `y` from `width` bytes, of which any but zero is foreground.
    pub(crate) fn pack_row(&mut self, y: usize, bytes: &[u8]) {
        const LOW_SEVEN: u64 = 0x7f7f_7f7f_7f7f_7f7f;
        /// Multiplying by this gathers the low bits of eight bytes in the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        debug_assert_eq!(bytes.len(), self.width);
        for (word, bytes) in self.row_mut(y).iter_mut().zip(bytes.chunks(64)) {
            let (eights, rest) = bytes.as_chunks::<8>();
            *word = 0;
            for (i, eight) in eights.iter().enumerate() {
                let eight = u64::from_le_bytes(*eight);
                let nonzero = (((eight & LOW_SEVEN) + LOW_SEVEN) | eight) & !LOW_SEVEN;
                *word |= (nonzero >> 7).wrapping_mul(GATHER) >> 56 << (8 * i);
            }
            for (i, &byte) in rest.iter().enumerate() {
                *word |= u64::from(byte != 0) << (8 * eights.len() + i);
            }
        }
    }

    /// Paints a stretch of row `y`, which must lie inside the image.
    #[inline]
    pub(crate) fn fill(&mut self, y: usize, columns: Range<usize>, foreground: bool) {
        debug_assert!(columns.end <= self.width);
        if columns.is_empty() {
            return;
        }
        let row = self.row_mut(y);
        let first = columns.start / 64;
        let last = (columns.end - 1) / 64;
        let from = u64::MAX << (columns.start % 64);
        let to = u64::MAX >> (63 - (columns.end - 1) % 64);
        let colour = if foreground { u64::MAX } else { 0 };
        let paint = |word: &mut u64, bits: u64| *word = *word & !bits | colour & bits;
        if first == last {
            return paint(&mut row[first], from & to);
        }
        paint(&mut row[first], from);
        row[first + 1..last].fill(colour);
        paint(&mut row[last], to);
    }

    /// The foreground pixels in a rectangle, which must lie inside the image and not be empty.
    #[inline]
    pub(crate) fn count_in(&self, columns: Range<usize>, rows: Range<usize>) -> u64 {
        let word = columns.start / 64;
        let shift = columns.start % 64;
        if shift + columns.len() <= 64 {
            let wanted = u64::MAX >> (64 - columns.len());
            let stride = self.stride();
            let parts = rows
                .clone()
                .map(|y| self.words[y * stride + word] >> shift & wanted);
            // A small block fits in one word, which is counted at once.
            if columns.len() * rows.len() <= 64 {
                return parts
                    .fold(0, |all: u64, part| {
                        all.rotate_left(columns.len() as u32) | part
                    })
                    .count_ones()
                    .into();
            }
            return parts.map(|part| u64::from(part.count_ones())).sum();
        }
        rows.map(|y| {
            BitSlice::<u64, Lsb0>::from_slice(self.row(y))[columns.clone()].count_ones() as u64
        })
        .sum()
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
        let (any, all) = rows.fold((0, wanted), |(any, all), y| {
            let row = self.row(y);
            let bits = ((u128::from(row[last]) << 64 | u128::from(row[first]))
                >> (columns.start % 64)) as u64
                & wanted;
            (any | bits, all & bits)
        });
        any == 0 || all == wanted
    }

    /// Calls `each` with the end of every maximal stretch of one colour in row `y`, left to right.
    #[inline]
    pub(crate) fn run_ends(&self, y: usize, mut each: impl FnMut(u32)) {
        let row = self.row(y);
        let width = self.width as u32;
        let mut carry = row[0] & 1;
        for (i, &word) in row.iter().enumerate() {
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

/// The first bit of `words`, at or after `from`, that equals `wanted`.
#[inline]
pub(crate) fn seek(words: &[u64], from: usize, wanted: bool) -> Option<usize> {
    let mut at = from / 64;
    let flip = if wanted { 0 } else { u64::MAX };
    let mut word = (words.get(at)? ^ flip) & u64::MAX << (from % 64);
    while word == 0 {
        at += 1;
        word = words.get(at)? ^ flip;
    }
    Some(at * 64 + word.trailing_zeros() as usize)
}

/// Draws the mask as lines of `#` and `.`.
impl fmt::Display for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.height).try_for_each(|y| {
            let row: String = (0..self.width)
                .map(|x| if self.get(x, y) { '#' } else { '.' })
                .collect();
            writeln!(f, "{row}")
        })
    }
}

impl fmt::Debug for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mask {}x{}", self.width, self.height)?;
        if self.width.max(self.height) <= 80 {
            write!(f, "\n{self}")
        } else {
            Ok(())
        }
    }
}

/// Reads rows of `#` (foreground) and `.` (background), separated by white space.
impl FromStr for Mask {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if let Some(stray) = text
            .chars()
            .find(|&c| c != '#' && c != '.' && !c.is_whitespace())
        {
            return Err(Error::InvalidMask(format!(
                "{stray:?} is neither '#' nor '.'"
            )));
        }
        let rows: Vec<&[u8]> = text.split_whitespace().map(str::as_bytes).collect();
        let width = rows.first().map_or(0, |row| row.len());
        if let Some(y) = rows.iter().position(|row| row.len() != width) {
            return Err(Error::InvalidMask(format!(
                "row {y} has {} pixels, but row 0 has {width}",
                rows[y].len()
            )));
        }
        Self::from_fn(width, rows.len(), |x, y| rows[y][x] == b'#')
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
