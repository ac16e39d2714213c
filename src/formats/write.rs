//! Writing images that have no input file to take after.

use std::path::Path;

use super::codec;
use super::error::{FileError, Result, refuse};
use super::file::atomic::write_file;
use super::output::cells::labelled;
use super::output::files::Destination;
use super::output::tones::TwoValues;
use super::output::{ids, readback};
use super::pixels::depth::Depth;
use super::pixels::layout::{Channels, Layout};
use super::pixels::picture::Picture;
use super::pixels::shape::Shape;
use super::pixels::stacking::Stack;
use super::pixels::tones::Tones;
use super::writer::encode_masks;
#[cfg(feature = "cli")]
use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;
use crate::topology::regions::RegionMap;

/// Writes a mask as 255 on 0, in the format that the extension names.
///
/// # Errors
/// If the extension names no lossless format, or writing fails.
pub fn write_mask(path: impl AsRef<Path>, mask: &Mask) -> Result<(), FileError> {
    write_file(&path, &encode_mask(path.as_ref(), mask)?)
}

/// The bytes that [`write_mask`] would put in a file called `name`.
pub(crate) fn encode_mask(name: &Path, mask: &Mask) -> Result<Vec<u8>, FileError> {
    let values = TwoValues {
        tones: Tones::plain(255, false),
        missing: None,
        is_inverted: false,
    };
    let images = [labelled(mask, values.label(), None)];
    let encode = || encode_masks(&Destination::new(name)?, &values, Stack::flat(&images));
    Ok(encode().map_err(|fault| fault.at(name))?.bytes)
}

/// The bytes of a file called `name` that holds a flat `image` whose ids are bytes.
#[cfg(feature = "cli")]
pub(crate) fn encode_ids(name: &Path, image: LabelImage) -> Result<Vec<u8>, FileError> {
    let images = [image];
    let encode =
        || ids::encode_numbers(&Destination::new(name)?, Stack::flat(&images), [Depth::U8]);
    Ok(encode().map_err(|fault| fault.at(name))?.bytes)
}

/// Writes a picture of red, green and blue bytes in reading order, in the format that the extension
/// names.
///
/// # Errors
/// If there are not `3 * width * height` bytes, the format has no colour, or writing fails.
pub fn write_picture(
    path: impl AsRef<Path>,
    width: usize,
    height: usize,
    rgb: &[u8],
) -> Result<(), FileError> {
    write_file(&path, &encode_picture(path.as_ref(), width, height, rgb)?)
}

/// The bytes that [`write_picture`] would put in a file called `name`.
pub(super) fn encode_picture(
    name: &Path,
    width: usize,
    height: usize,
    rgb: &[u8],
) -> Result<Vec<u8>, FileError> {
    encode_rgb(name, width, height, rgb).map_err(|fault| fault.at(name))
}

fn encode_rgb(name: &Path, width: usize, height: usize, rgb: &[u8]) -> Result<Vec<u8>> {
    let layout = Layout::new(Depth::U8, Channels::Rgb);
    let stride = width.saturating_mul(layout.size());
    if rgb.is_empty() || stride.saturating_mul(height) != rgb.len() {
        refuse!("{} bytes do not make a {width}x{height} picture", rgb.len());
    }

    let row = |_, y: usize| rgb[y * stride..][..stride].to_vec();
    let shape = Shape {
        width,
        height,
        slices: 1,
    };
    let destination = Destination::new(name)?;
    let extension = destination.extension;
    let support = codec::support(destination.format, extension);
    if !support.channels.contains(&Channels::Rgb) {
        refuse!("a .{extension} file cannot hold this image; write a .png or a .tif");
    }
    let picture = || Picture::new(shape, layout.clone(), &row);
    let encoded = destination.encode(picture())?;
    readback::check_picture(destination.format, &encoded, &picture())?;
    Ok(encoded.bytes)
}

/// Writes region numbers as a label image with a slice for each map: 16 bits deep, or 32 if need
/// be.
///
/// # Errors
/// If the maps are none or differ in size, the format cannot hold them, or writing fails.
pub fn write_regions(path: impl AsRef<Path>, maps: &[RegionMap]) -> Result<(), FileError> {
    let path = path.as_ref();
    let maps: Vec<_> = maps.iter().map(RegionMap::to_labels).collect();
    let encode = || {
        if maps.is_empty() || maps.iter().any(|map| map.sides() != maps[0].sides()) {
            refuse!("a label image needs one or more maps of one size");
        }
        ids::encode_regions(&Destination::new(path)?, Stack::flat(&maps))
    };
    encode().map_err(|fault| fault.at(path))?.write(path)
}
