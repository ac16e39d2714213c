//! The usual case, at speed: a file of at most two values goes straight into packed rows.

use crate::formats::error::{Fault, Result};
use crate::formats::pixels::layout::Pixel;
use crate::formats::pixels::raster::Raster;
use crate::image::mask::Mask;

/// The pixels in a word of a mask.
const WORD: usize = u64::BITS as usize;

/// Masks whose bits say which of two pixels lies at each place.
pub struct Bilevel {
    slices: Vec<Mask>,
    /// The pixel for a clear bit, if there is such a bit.
    clear: Option<Pixel>,
    /// The same for a set bit.
    set: Option<Pixel>,
}

impl Bilevel {
    /// The one or two values.
    pub fn pixels(&self) -> impl Iterator<Item = Pixel> {
        self.clear.into_iter().chain(self.set)
    }

    /// The masks of the pixels that pass `test`.
    pub fn select(mut self, test: impl Fn(&Pixel) -> bool) -> Vec<Mask> {
        let clear_passes = self.clear.as_ref().map(&test);
        let set_passes = self.set.as_ref().map(&test);
        // Without a clear bit the masks are full, which is wrong only if their one value fails.
        let inverts = clear_passes.unwrap_or(set_passes == Some(false));
        for mask in &mut self.slices {
            if clear_passes == set_passes {
                *mask = Mask::blank(mask.width(), mask.height());
            }
            if inverts {
                mask.invert();
            }
        }
        self.slices
    }
}

/// Reads `raster` as two values, or gives up at the row of its third.
pub fn read(raster: &mut Raster<'_>) -> Result<Option<Bilevel>> {
    let outcome = match raster.layout.size() {
        _ if raster.packing == Some(1) && raster.filter.is_idle() => read_bits(raster),
        1 => read_pixels::<1>(raster),
        2 => read_pixels::<2>(raster),
        3 => read_pixels::<3>(raster),
        4 => read_pixels::<4>(raster),
        8 => read_pixels::<8>(raster),
        // Deep colour is rare, and the path for many values reads it as well.
        _ => return Ok(None),
    };
    match outcome {
        Ok(bilevel) => Ok(Some(bilevel)),
        Err(Fault::Stopped) => Ok(None),
        Err(fault) => Err(fault),
    }
}

/// Copies rows that have one bit a pixel already.
fn read_bits(raster: &mut Raster<'_>) -> Result<Bilevel> {
    let shape = raster.shape;
    let mut slices = shape.blank();
    let padding = shape.width.next_multiple_of(WORD) - shape.width;
    raster.scan_packed(|slice, y, row| {
        let words = slices[slice].row_mut(y);
        for (word, bytes) in words.iter_mut().zip(row.chunks(8)) {
            let mut eight = [0; 8];
            eight[..bytes.len()].copy_from_slice(bytes);
            // A file has its leftmost pixel in the highest bit, and a mask in the lowest.
            *word = u64::from_be_bytes(eight).reverse_bits();
        }
        // A file may pad its rows with anything.
        words[words.len() - 1] &= u64::MAX >> padding;
        Ok(())
    })?;

    let ones: u64 = slices.iter().map(Mask::count).sum();
    Ok(Bilevel {
        slices,
        clear: (ones < shape.pixels()).then(|| raster.layout.decode(&[0])),
        set: (ones > 0).then(|| raster.layout.decode(&[1])),
    })
}

/// Packs pixels of `N` bytes, with a clear bit for the value that comes first in the file.
fn read_pixels<const N: usize>(raster: &mut Raster<'_>) -> Result<Bilevel> {
    let mut slices = raster.shape.blank();
    let mut first = None;
    let mut second = None;
    raster.scan(|slice, y, row| {
        let (row, _) = row.as_chunks::<N>();
        let first = *first.get_or_insert(row[0]);
        let words = slices[slice].row_mut(y);
        let (whole, rest) = row.as_chunks::<WORD>();
        for (word, pixels) in words.iter_mut().zip(whole) {
            *word = pack(pixels, first, &mut second)?;
        }
        if !rest.is_empty() {
            // Padding with the first value leaves the bits beyond the row clear.
            let mut pixels = [first; WORD];
            pixels[..rest.len()].copy_from_slice(rest);
            words[whole.len()] = pack(&pixels, first, &mut second)?;
        }
        Ok(())
    })?;

    Ok(Bilevel {
        slices,
        clear: first.map(|bytes| raster.layout.decode(&bytes)),
        set: second.map(|bytes| raster.layout.decode(&bytes)),
    })
}

/// A bit for each pixel that is not `first`. The first such pixel of the file becomes `second`, and
/// a third value stops the scan.
#[inline]
fn pack<const N: usize>(
    pixels: &[[u8; N]; WORD],
    first: [u8; N],
    second: &mut Option<[u8; N]>,
) -> Result<u64> {
    /// Multiplying by this gathers the low bits of eight bytes in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;

    if *pixels == [first; WORD] {
        return Ok(0);
    }
    let second = *second.get_or_insert_with(|| {
        let other = pixels.iter().copied().find(|&pixel| pixel != first);
        other.unwrap_or(first)
    });

    // The loops have no branches, so that they are vectorised.
    let mut flags = [0; WORD];
    let mut third = 0;
    for i in 0..WORD {
        flags[i] = u8::from(pixels[i] != first);
        third |= flags[i] & u8::from(pixels[i] != second);
    }
    if third != 0 {
        return Err(Fault::Stopped);
    }

    let (octets, _) = flags.as_chunks();
    let mut word = 0;
    for &octet in octets.iter().rev() {
        let byte = u64::from_le_bytes(octet).wrapping_mul(GATHER) >> 56;
        word = (word << 8) | byte;
    }
    Ok(word)
}
