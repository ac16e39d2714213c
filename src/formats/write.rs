//! Writing images that have no input file to take after.

use std::path::Path;

use super::error::{FileError, Result, refuse};
use super::file::atomic::write_file;
use super::output::encode::{Content, MissingCells, encode_masks};
use super::output::files::Destination;
use super::output::regions::{encode_exactly, encode_regions};
use super::pixels::depth::Depth;
use super::pixels::layout::{Channels, Layout};
use super::pixels::shape::Shape;
use super::pixels::tones::Tones;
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
    let content = Content {
        masks: std::slice::from_ref(mask),
        tones: &Tones::plain(255, false),
        missing: None,
        cells: MissingCells::Known(&[]),
    };
    let output = Destination::new(name).and_then(|destination| encode_masks(&destination, content));
    output
        .map(|output| output.bytes)
        .map_err(|fault| fault.at(name))
}

/// The bytes of a file called `name` that holds a flat `image` whose ids are bytes.
#[cfg(feature = "cli")]
pub(crate) fn encode_ids(
    name: &Path,
    image: &crate::image::labels::image::LabelImage,
) -> Result<Vec<u8>, FileError> {
    let ids = image.to_vec(|id| id as u8);
    let shape = Shape {
        width: image.width(),
        height: image.height(),
        slices: 1,
    };
    let row = |_, y: usize| ids[y * shape.width..][..shape.width].to_vec();
    let encode = || encode_exactly(&Destination::new(name)?, shape, &Layout::grey(255), &row);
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
    Ok(encode_exactly(&Destination::new(name)?, shape, &layout, &row)?.bytes)
}

/// Writes region numbers as a label image with a slice for each map: 16 bits deep, or 32 if need
/// be.
///
/// # Errors
/// If the maps are none or differ in size, the format cannot hold them, or writing fails.
pub fn write_regions(path: impl AsRef<Path>, maps: &[RegionMap]) -> Result<(), FileError> {
    let path = path.as_ref();
    let output = Destination::new(path).and_then(|destination| encode_regions(&destination, maps));
    output.map_err(|fault| fault.at(path))?.write(path)
}
