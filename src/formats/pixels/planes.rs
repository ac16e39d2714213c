//! Telling a few masks from the colours of one picture.
//!
//! GDAL and tifffile tag any three or four planes of bytes as RGB or RGBA. No picture is drawn in
//! zeros and ones, so planes that hold only those are masks. So are those that tifffile was handed
//! as a stack, unless they are one grey picture three times over.

use super::depth::Depth;
use super::layout::Channels;
use super::raster::{Raster, runs};
use crate::formats::error::{Fault, Result};
use crate::formats::options::ReadOptions;

/// Red, green and blue.
const COLOURS: usize = 3;
/// How far from 0 or 1 arithmetic in single precision may leave a mask.
const ROUNDING: f64 = 4e-6;

/// Whether the colour channels of `raster` are masks of their own.
pub fn are_masks(raster: &mut Raster<'_>, options: &ReadOptions) -> Result<bool> {
    let layout = raster.layout.clone();
    if !layout.channels.has_colour() || raster.lossy {
        return Ok(false);
    }
    if raster.is_tagged_by_default && !is_grey_picture(raster, options)? {
        return Ok(true);
    }

    let no_data = raster.no_data;
    let size = layout.depth.size();
    let mut colours_differ = false;
    let mut has_alpha = false;
    let scanned = raster.scan(|_, _, row| {
        for run in runs(row, layout.size()) {
            let mut first = None;
            for (plane, sample) in run.pixel.chunks_exact(size).enumerate() {
                let number = layout.depth.get(sample);
                let is_near = |whole: f64| (number.value - whole).abs() <= ROUNDING;
                let is_missing = number.value.is_nan()
                    || no_data.is_some_and(|no_data| number.is(no_data, layout.depth));
                if is_near(0.0) || is_near(1.0) || is_missing {
                    let state = (is_near(1.0), is_missing);
                    colours_differ |= plane < COLOURS && *first.get_or_insert(state) != state;
                } else if plane == COLOURS && number.value == layout.white {
                    has_alpha = true;
                } else {
                    return Err(Fault::Stopped);
                }
            }
        }
        Ok(())
    });
    // Three equal planes are one grey picture, and go back as three whichever they are.
    let has_more = (layout.channels == Channels::Rgba && !has_alpha) || raster.has_unread_samples;
    match scanned {
        Ok(()) => Ok(colours_differ || has_more || layout.is_boolean()),
        Err(Fault::Stopped) => Ok(false),
        Err(fault) => Err(fault),
    }
}

/// Whether red, green and blue are equal in every pixel, and any fourth plane is not one more of
/// the same.
fn is_grey_picture(raster: &mut Raster<'_>, options: &ReadOptions) -> Result<bool> {
    let layout = raster.layout.clone();
    // A volume needs its planes for z, and the parts of a colour that is an id are 16 bits at most.
    let is_too_deep = options.keeps_indices && !matches!(layout.depth, Depth::U8 | Depth::U16);
    if options.volume || is_too_deep || raster.has_unread_samples {
        return Ok(false);
    }
    let size = layout.depth.size();
    let mut is_picture = layout.channels == Channels::Rgb;
    let scanned = raster.scan(|_, _, row| {
        for run in runs(row, layout.size()) {
            let (colours, alpha) = run.pixel.split_at(COLOURS * size);
            if colours[size..] != colours[..2 * size] {
                return Err(Fault::Stopped);
            }
            is_picture |= *alpha != colours[..size];
        }
        Ok(())
    });
    match scanned {
        Err(Fault::Stopped) => Ok(false),
        other => other.map(|()| is_picture),
    }
}
