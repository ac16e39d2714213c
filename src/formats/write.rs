//! Writing images that have no input file to take after.

use std::path::Path;

use super::codec;
use super::error::{FileError, Result, refuse};
use super::file::atomic::write_file;
use super::format::Format;
use super::pixels::depth::Depth;
use super::pixels::layout::{Channels, Layout};
use super::pixels::picture::Picture;
use super::pixels::shape::Shape;
use super::pixels::tones::Tones;
use super::source::{Geometry, encode_masks};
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
    let tones = Tones::plain(255, false);
    encode_masks(
        name,
        std::slice::from_ref(mask),
        &tones,
        &Geometry::None,
        None,
    )
    .map_err(|fault| fault.at(name))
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

pub(super) fn encode_picture(
    name: &Path,
    width: usize,
    height: usize,
    rgb: &[u8],
) -> Result<Vec<u8>, FileError> {
    let bytes = || {
        if rgb.is_empty() || width.saturating_mul(height).saturating_mul(3) != rgb.len() {
            refuse!("{} bytes do not make a {width}x{height} picture", rgb.len());
        }
        let shape = Shape {
            width,
            height,
            slices: 1,
        };
        let layout = Layout::new(Depth::U8, Channels::Rgb);
        encode(
            name,
            &Picture {
                shape,
                layout,
                row: &|_, y| rgb[3 * width * y..][..3 * width].to_vec(),
            },
        )
    };
    bytes().map_err(|fault| fault.at(name))
}

/// Writes region numbers as a label image with a slice for each map: 16 bits deep, or 32 if need
/// be.
///
/// # Errors
/// If the maps are none or differ in size, the format cannot hold them, or writing fails.
pub fn write_regions(path: impl AsRef<Path>, maps: &[RegionMap]) -> Result<(), FileError> {
    let path = path.as_ref();
    let bytes = || {
        let size = |map: &RegionMap| (map.width(), map.height());
        let Some((width, height)) = maps
            .first()
            .map(size)
            .filter(|&first| maps.iter().all(|map| size(map) == first))
        else {
            refuse!("a label image needs one or more maps of one size");
        };
        let mut spans = maps
            .iter()
            .flat_map(|map| (0..height).flat_map(|y| map.0.spans(y)));
        let depth = if spans.any(|(_, region)| region.0 > u16::MAX.into()) {
            Depth::U32
        } else {
            Depth::U16
        };
        let row = |slice: usize, y| {
            maps[slice]
                .0
                .spans(y)
                .flat_map(|(span, id)| depth.put(id.0.into(), None).repeat(span.len()))
                .collect()
        };
        let shape = Shape {
            width,
            height,
            slices: maps.len(),
        };
        encode(
            path,
            &Picture {
                shape,
                layout: Layout::new(depth, Channels::Grey),
                row: &row,
            },
        )
    };
    write_file(path, &bytes().map_err(|fault| fault.at(path))?)
}

fn encode(name: &Path, picture: &Picture<'_>) -> Result<Vec<u8>> {
    let (format, extension) = Format::to_write(name)?;
    let support = codec::support(format, extension);
    if !support.depths.contains(&picture.layout.depth)
        || !support.channels.contains(&picture.layout.channels)
    {
        refuse!("a .{extension} file cannot hold this image; write a .png or a .tif");
    }
    codec::check_slices(format, picture.shape.slices)?;
    codec::encode(name, picture, &Geometry::None, None)
}
