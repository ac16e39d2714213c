//! Decoding an output again, before it takes its name.
//!
//! The guarantee is about the file. So its bytes go through the decoder, as a user's would, and are
//! held against the verified masks themselves and not against the values that were chosen for them.

#[cfg(test)]
mod tests;

use super::files::Encoded;
use crate::formats::axes::Axes;
use crate::formats::codec;
use crate::formats::error::{Fault, Result};
use crate::formats::file::data::Data;
use crate::formats::foreground::is_darker;
use crate::formats::format::Format;
use crate::formats::maps::{movingai, ros};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::marker::has_no_data;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::{Raster, runs};
use crate::formats::pixels::shape::Shape;
use crate::image::mask::Mask;

/// What a file of masks must hold.
#[derive(Clone, Copy)]
pub struct Expected<'a> {
    pub masks: &'a [Mask],
    /// The cells that a third value is to mark as missing.
    pub marked: Option<&'a [Mask]>,
    /// Whether the foreground is to be darker than the background.
    pub is_dark: bool,
}

/// The kinds of cell, as indices.
const BACKGROUND: usize = 0;
const FOREGROUND: usize = 1;
const MISSING: usize = 2;

/// The error for an output that is wrong in the way that `cause` says.
pub fn mismatch(cause: impl std::fmt::Display) -> Fault {
    Fault::Refused(format!(
        "internal error, please report it: the file was not written, since when it is \
         decoded again {cause}"
    ))
}

/// No limit applies to a file that was just made.
fn unlimited() -> ReadOptions {
    ReadOptions::new().max_pixels(u64::MAX)
}

/// The pixels of `encoded`, in the order of the picture that it was made of.
pub fn decode(
    format: Format,
    encoded: &Encoded,
    shape: Shape,
    keeps_indices: bool,
) -> Result<Raster<'_>> {
    // An array does not say what its axes are, and a small one would be guessed at wrongly.
    let options = ReadOptions {
        keeps_indices,
        ..unlimited()
    }
    .axes(Axes::in_stored_order(
        encoded.stack.len(),
        encoded.has_channel_axis,
    ));
    let (mut raster, _) = codec::open(format, Data::of(&encoded.bytes), encoded.samples, &options)
        .map_err(mismatch)?;
    if let Some(arrangement) = &encoded.arrangement {
        if !arrangement.fits(&raster) {
            return Err(mismatch("it has other axes"));
        }
        raster = arrangement.apply(raster, &options).map_err(mismatch)?;
    }
    if raster.shape != shape {
        return Err(mismatch("it has another size"));
    }
    let Some(stacking) = encoded.restacked.filter(|stacking| stacking.stride > 1) else {
        return Ok(raster);
    };
    let mut slices = vec![Vec::new(); shape.slices];
    raster.scan(|slice, _, row| {
        slices[stacking.slice_at(slice / stacking.depth, slice % stacking.depth)]
            .extend_from_slice(row);
        Ok(())
    })?;
    Ok(Raster::buffered(
        shape,
        raster.layout.clone(),
        slices.concat(),
    ))
}

/// Checks that the file has one value for each kind of cell, and that they tell the kinds apart.
pub fn check_masks(format: Format, encoded: &Encoded, expected: Expected<'_>) -> Result<()> {
    let _span = tracing::info_span!("read back").entered();
    let mut raster = decode(format, encoded, Shape::of(expected.masks), false)?;
    let pixels = pixel_of_each_kind(&mut raster, expected).map_err(mismatch)?;

    let layout = &raster.layout;
    let decoded = pixels
        .each_ref()
        .map(|pixel| pixel.as_deref().map(|pixel| layout.decode(pixel)));
    if let [Some(background), Some(foreground), _] = decoded
        && is_darker(layout, foreground, background) != Some(expected.is_dark)
    {
        return Err(mismatch(
            "the foreground does not stand out as the input's did",
        ));
    }
    for (kind, pixel) in pixels.iter().enumerate() {
        let Some(pixel) = pixel else { continue };
        let is_no_data = raster
            .no_data
            .is_some_and(|value| has_no_data(layout, pixel, value));
        if kind != MISSING && (is_no_data || pixels[MISSING].as_ref() == Some(pixel)) {
            return Err(mismatch("cells that have data count as missing"));
        }
    }
    let hidden = raster.gaps.iter().flat_map(|gaps| &gaps.masks);
    if hidden
        .zip(expected.masks)
        .any(|(hidden, mask)| overlap(hidden, mask))
    {
        return Err(mismatch("its validity mask hides foreground"));
    }
    Ok(())
}

/// The one pixel that all cells of each kind have, by the kind's index, if there are any.
fn pixel_of_each_kind(
    raster: &mut Raster<'_>,
    expected: Expected<'_>,
) -> Result<[Option<Vec<u8>>; 3]> {
    let size = raster.layout.size();
    let mut pixels = [None, None, None];
    raster.scan(|slice, y, row| {
        let mask = &expected.masks[slice];
        let marked = expected.marked.map(|marked| &marked[slice]);
        for run in runs(row, size) {
            let length = run.columns.len() as u64;
            let count = |mask: &Mask| mask.count_in(run.columns.clone(), y..y + 1);
            let kind = match (count(mask), marked.map_or(0, count)) {
                (0, 0) => Some(BACKGROUND),
                (foreground, 0) if foreground == length => Some(FOREGROUND),
                (0, missing) if missing == length => Some(MISSING),
                _ => None,
            };
            if kind.is_none_or(|kind| {
                pixels[kind].get_or_insert_with(|| run.pixel.to_vec()) != run.pixel
            }) {
                return Err(Fault::Refused(format!(
                    "row {y} of slice {slice} is not the result's"
                )));
            }
        }
        Ok(())
    })?;
    Ok(pixels)
}

fn overlap(a: &Mask, b: &Mask) -> bool {
    (0..a.height()).any(|y| a.row(y).iter().zip(b.row(y)).any(|(a, b)| a & b != 0))
}

/// Checks that the file has the very samples of `picture`.
pub fn check_picture(format: Format, encoded: &Encoded, picture: &Picture<'_>) -> Result<()> {
    let mut raster = decode(format, encoded, picture.shape, false)?;
    let scanned = raster.scan(|slice, y, row| {
        if row != (picture.row)(slice, y) {
            return Err(Fault::Refused(format!(
                "row {y} of slice {slice} is not the picture's"
            )));
        }
        Ok(())
    });
    scanned.map_err(mismatch)
}

/// Checks that the obstacles of a Moving AI map are `mask` or, if `inverted`, the rest.
pub fn check_moving_ai(bytes: &[u8], mask: &Mask, inverted: bool) -> Result<()> {
    let text = String::from_utf8_lossy(bytes);
    let (read, _) = movingai::read(&text, &unlimited().invert(inverted)).map_err(mismatch)?;
    if read.slices[0] != *mask {
        return Err(mismatch("it has other obstacles"));
    }
    Ok(())
}

/// Checks that what is not free in a ROS map is `mask` or, if `inverted`, the rest.
pub fn check_ros(yaml: &[u8], image: &[u8], mask: &Mask, inverted: bool) -> Result<()> {
    let mut blocked =
        ros::blocked_in(&String::from_utf8_lossy(yaml), image, &unlimited()).map_err(mismatch)?;
    if inverted {
        blocked.invert();
    }
    if blocked != *mask {
        return Err(mismatch("other cells are free"));
    }
    Ok(())
}
