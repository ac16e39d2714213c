//! Telling a few masks from the colours of one picture.
//!
//! GDAL and tifffile tag any three or four planes of bytes as RGB or RGBA. No picture is drawn in
//! zeros and ones, so planes that hold only those are masks.

use super::layout::Channels;
use super::raster::{Raster, runs};
use crate::formats::error::{Fault, Result};

/// Red, green and blue.
const COLOURS: usize = 3;
/// How far from 0 or 1 arithmetic in single precision may leave a mask.
const ROUNDING: f64 = 4e-6;

/// Whether the colour channels of `raster` are masks of their own.
pub fn are_masks(raster: &mut Raster<'_>) -> Result<bool> {
    let layout = raster.layout.clone();
    if !layout.channels.has_colour() || raster.lossy {
        return Ok(false);
    }
    if raster.is_tagged_by_default {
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
