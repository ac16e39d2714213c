//! Decoding an output again, before it takes its name.
//!
//! The guarantee is about the file. So its bytes go through the decoder, as a user's would, and are
//! held against the verified images themselves and not against the values that were chosen for them.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::files::{Destination, Encoded};
use crate::formats::axes::Axes;
use crate::formats::codec;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::foreground::is_darker;
use crate::formats::format::Format;
use crate::formats::maps::{movingai, ros};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::ids::{IdCoding, MISSING};
use crate::formats::pixels::marker::has_no_data;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::{Raster, runs};
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::stacking::Stack;
use crate::image::mask::Mask;

/// What a file must hold.
pub struct Expected<'a> {
    pub stack: Stack<'a>,
    /// The id that missing data is to look like, which may be its own.
    pub stand_in: i128,
    pub meaning: Meaning<'a>,
}

/// What a reader is to make of the pixels.
pub enum Meaning<'a> {
    /// The one `label` stands out from the id 0, as the darker or else the brighter.
    Contrast { label: i128, is_dark: bool },
    /// Each id reads as the number that is `stored` for it, and `missing` data as this pixel.
    Ids {
        stored: Box<dyn Fn(i128) -> i128 + 'a>,
        missing: Option<Vec<u8>>,
    },
}

/// The error for an output that is wrong in the way that `cause` says.
fn mismatch(cause: impl std::fmt::Display) -> Fault {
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
fn decode(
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

/// Checks that the file has one pixel for each id, and that those mean what they should.
pub fn check(
    destination: &Destination<'_>,
    encoded: &Encoded,
    expected: &Expected<'_>,
) -> Result<()> {
    let _span = tracing::info_span!("read back").entered();
    let keeps_indices = matches!(expected.meaning, Meaning::Ids { .. });
    let mut raster = decode(
        destination.format,
        encoded,
        expected.stack.shape(),
        keeps_indices,
    )?;
    let mut check = || {
        check_validity_mask(
            &raster,
            expected.stack,
            destination.channels_of_slices().is_some(),
        )?;
        let pixels = pixel_of_each_id(&mut raster, expected)?;
        check_meaning(&raster, &pixels, &expected.meaning)?;
        let is_missing = |pixel: &Vec<u8>| {
            let is_no_data = |value| has_no_data(&raster.layout, pixel, value);
            pixels.get(&MISSING) == Some(pixel) || raster.no_data.is_some_and(is_no_data)
        };
        if pixels
            .iter()
            .any(|(&id, pixel)| id != MISSING && is_missing(pixel))
        {
            refuse!("cells that have data count as missing");
        }
        Ok(())
    };
    check().map_err(mismatch)
}

fn check_validity_mask(raster: &Raster<'_>, stack: Stack<'_>, is_shared: bool) -> Result<()> {
    let Some(gaps) = &raster.gaps else {
        return Ok(());
    };
    // The channels of a pixel share one mask, which can hide only what is missing in all of them.
    let is_right = |(hidden, missing): (&Mask, Mask)| {
        let words = |y| hidden.row(y).iter().zip(missing.row(y));
        let mut words = (0..hidden.height()).flat_map(words);
        words.all(|(&hidden, &missing)| hidden == missing || (is_shared && hidden & !missing == 0))
    };
    if !gaps
        .masks
        .iter()
        .zip(stack.masks(|id| id == MISSING))
        .all(is_right)
    {
        refuse!("its validity mask is not the result's");
    }
    Ok(())
}

/// The one pixel that all cells of each id have.
fn pixel_of_each_id(
    raster: &mut Raster<'_>,
    expected: &Expected<'_>,
) -> Result<FxHashMap<i128, Vec<u8>>> {
    let size = raster.layout.size();
    let mut pixels = FxHashMap::default();
    raster.scan(|slice, y, row| {
        let (volume, spans) = expected.stack.spans(slice, y);
        for (columns, value) in spans {
            let id = expected.stack.images[volume].id_at(value);
            let id = if id == MISSING { expected.stand_in } else { id };
            let bytes = &row[columns.start * size..columns.end * size];
            let pixel = pixels.entry(id).or_insert_with(|| bytes[..size].to_vec());
            if !runs(bytes, size).all(|run| run.pixel == pixel) {
                refuse!("row {y} of slice {slice} is not the result's");
            }
        }
        Ok(())
    })?;
    Ok(pixels)
}

fn check_meaning(
    raster: &Raster<'_>,
    pixels: &FxHashMap<i128, Vec<u8>>,
    meaning: &Meaning<'_>,
) -> Result<()> {
    let layout = &raster.layout;
    match meaning {
        &Meaning::Contrast { label, is_dark } => {
            let seen = [label, 0].map(|id| pixels.get(&id).map(|pixel| layout.decode(pixel)));
            if let [Some(foreground), Some(background)] = seen
                && is_darker(layout, foreground, background) != Some(is_dark)
            {
                refuse!("the foreground does not stand out as the input's did");
            }
        }
        Meaning::Ids { stored, missing } => {
            let read = IdCoding {
                inverted_white: raster.inverted_white,
                ..IdCoding::plain(layout.clone())
            };
            let is_right = |id: i128, pixel: &[u8]| match missing {
                // A decoder may add an alpha, or leave one out.
                Some(own) if id == MISSING => pixel.starts_with(own) || own.starts_with(pixel),
                _ => read.id_of(pixel).is_ok_and(|found| found == stored(id)),
            };
            if !pixels.iter().all(|(&id, pixel)| is_right(id, pixel)) {
                refuse!("it has other ids");
            }
        }
    }
    Ok(())
}

/// Checks that the file has the very samples of `picture`.
pub fn check_picture(format: Format, encoded: &Encoded, picture: &Picture<'_>) -> Result<()> {
    let mut raster = decode(format, encoded, picture.shape, false)?;
    let scanned = raster.scan(|slice, y, row| {
        if row != (picture.row)(slice, y) {
            refuse!("row {y} of slice {slice} is not the picture's");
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
