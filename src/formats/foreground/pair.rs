//! The usual case, at speed: a file of at most two values goes straight into packed rows.

use crate::formats::error::{Fault, Result};
use crate::formats::layout::Pixel;
use crate::formats::raster::Raster;
use crate::image::mask::Mask;

/// Masks whose bits say which of two pixels lies at each place.
pub struct Pair {
    slices: Vec<Mask>,
    /// The pixel for a clear bit and for a set one, where there is such a bit.
    pub pixels: [Option<Pixel>; 2],
}

impl Pair {
    /// The masks of the pixels that pass `test`.
    pub fn select(mut self, test: impl Fn(&Pixel) -> bool) -> Vec<Mask> {
        let [clear, set] = self.pixels.map(|pixel| pixel.as_ref().map(&test));
        for mask in &mut self.slices {
            if clear == set {
                *mask = Mask::blank(mask.width(), mask.height());
            }
            if clear.unwrap_or(set == Some(false)) {
                mask.invert();
            }
        }
        self.slices
    }
}

/// Reads `raster` as a pair, or gives up at the row of its third value.
pub fn split(raster: &mut Raster<'_>) -> Result<Option<Pair>> {
    let pair = match raster.layout.size() {
        _ if raster.packing == Some(1) => split_bits(raster),
        1 => split_pixels::<1>(raster),
        2 => split_pixels::<2>(raster),
        3 => split_pixels::<3>(raster),
        4 => split_pixels::<4>(raster),
        8 => split_pixels::<8>(raster),
        // Deep colour is rare, and the path for many values reads it as well.
        _ => return Ok(None),
    };
    match pair {
        Err(Fault::Stopped) => Ok(None),
        pair => pair.map(Some),
    }
}

fn split_bits(raster: &mut Raster<'_>) -> Result<Pair> {
    let shape = raster.shape;
    let mut slices = raster.shape.blank();
    let last = u64::MAX >> (shape.width.next_multiple_of(64) - shape.width);
    raster.scan_packed(|slice, y, row| {
        let words = slices[slice].row_mut(y);
        for (word, bytes) in words.iter_mut().zip(row.chunks(8)) {
            let mut eight = [0; 8];
            eight[..bytes.len()].copy_from_slice(bytes);
            *word = u64::from_be_bytes(eight).reverse_bits();
        }
        words[words.len() - 1] &= last;
        Ok(())
    })?;
    let set: u64 = slices.iter().map(Mask::count).sum();
    let pixel = |value: u8, present: bool| present.then(|| raster.layout.decode(&[value]));
    Ok(Pair {
        slices,
        pixels: [pixel(0, set < shape.pixels()), pixel(1, set > 0)],
    })
}

fn split_pixels<const N: usize>(raster: &mut Raster<'_>) -> Result<Pair> {
    let mut slices = raster.shape.blank();
    let mut first = None;
    let mut second = None;
    raster.scan(|slice, y, row| {
        let row = row.as_chunks::<N>().0;
        let first = *first.get_or_insert(row[0]);
        let words = slices[slice].row_mut(y);
        let (whole, rest) = row.as_chunks::<64>();
        for (word, pixels) in words.iter_mut().zip(whole) {
            *word = pack(pixels, first, &mut second)?;
        }
        if !rest.is_empty() {
            let mut pixels = [first; 64];
            pixels[..rest.len()].copy_from_slice(rest);
            words[whole.len()] = pack(&pixels, first, &mut second)?;
        }
        Ok(())
    })?;
    Ok(Pair {
        slices,
        pixels: [first, second].map(|bytes| bytes.map(|bytes| raster.layout.decode(&bytes))),
    })
}

/// A bit for each pixel that is not `first`. The loops have no branches, so that they are
/// vectorised.
#[inline]
fn pack<const N: usize>(
    pixels: &[[u8; N]; 64],
    first: [u8; N],
    second: &mut Option<[u8; N]>,
) -> Result<u64> {
    /// Multiplying by this gathers the low bits of eight bytes in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    if *pixels == [first; 64] {
        return Ok(0);
    }
    let second = *second.get_or_insert_with(|| {
        pixels
            .iter()
            .copied()
            .find(|&pixel| pixel != first)
            .unwrap_or(first)
    });
    let mut flags = [0; 64];
    let mut third = 0;
    for i in 0..64 {
        flags[i] = u8::from(pixels[i] != first);
        third |= flags[i] & u8::from(pixels[i] != second);
    }
    if third != 0 {
        return Err(Fault::Stopped);
    }
    let gather =
        |word, eight: &[u8; 8]| word << 8 | u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56;
    Ok(flags.as_chunks().0.iter().rev().fold(0, gather))
}
