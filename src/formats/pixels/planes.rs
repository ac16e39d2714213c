//! Telling a few masks from the colours of one picture.
//!
//! GDAL and tifffile tag any three or four planes of bytes as RGB or RGBA. No picture is drawn in
//! zeros and ones, so planes that hold only those are masks.

use super::layout::Channels;
use super::raster::{Raster, runs};
use crate::formats::error::{Fault, Result};

/// Whether the colour channels of `raster` are masks of their own.
pub fn are_masks(raster: &mut Raster<'_>) -> Result<bool> {
    let layout = raster.layout.clone();
    if !layout.channels.has_colour() || raster.lossy {
        return Ok(false);
    }
    // A stack that was tagged by default may have any one value beside zero.
    let mut set = (!raster.is_tagged_by_default).then_some(1.0);
    let no_data = raster.no_data;
    let mut planes_differ = false;
    let scanned = raster.scan(|_, _, row| {
        for run in runs(row, layout.size()) {
            let size = layout.depth.size();
            for sample in run.pixel.chunks_exact(size) {
                planes_differ |= sample != &run.pixel[..size];
                let number = layout.depth.get(sample);
                let is_missing = number.value.is_nan()
                    || no_data.is_some_and(|no_data| number.is(no_data, layout.depth));
                if number.value != 0.0
                    && !is_missing
                    && number.value != *set.get_or_insert(number.value)
                {
                    return Err(Fault::Stopped);
                }
            }
        }
        Ok(())
    });
    match scanned {
        // Three equal planes are one grey picture, and go back as three whichever they are.
        Ok(()) => Ok(planes_differ
            || layout.channels == Channels::Rgba
            || raster.has_unread_samples
            || layout.is_boolean()
            || raster.is_tagged_by_default),
        Err(Fault::Stopped) => Ok(false),
        Err(fault) => Err(fault),
    }
}
