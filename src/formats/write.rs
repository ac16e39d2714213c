//! Writing images that have no input file to take after.

use std::path::Path;

use super::codec;
use super::codec::metadata::Metadata;
use super::encode::encode_masks;
use super::error::{FileError, Result, refuse};
use super::file::atomic::write_file;
use super::format::Format;
use super::pixels::depth::Depth;
use super::pixels::layout::{Channels, Layout};
use super::pixels::picture::Picture;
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
    let tones = Tones::plain(255, false);
    let masks = std::slice::from_ref(mask);
    encode_masks(name, masks, &tones, &Metadata::None, None).map_err(|fault| fault.at(name))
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
    let picture = Picture::new(
        Shape {
            width,
            height,
            slices: 1,
        },
        layout,
        &row,
    );
    encode_exactly(name, &picture)
}

/// Writes region numbers as a label image with a slice for each map: 16 bits deep, or 32 if need
/// be.
///
/// # Errors
/// If the maps are none or differ in size, the format cannot hold them, or writing fails.
pub fn write_regions(path: impl AsRef<Path>, maps: &[RegionMap]) -> Result<(), FileError> {
    let path = path.as_ref();
    let bytes = encode_regions(path, maps).map_err(|fault| fault.at(path))?;
    write_file(path, &bytes)
}

fn encode_regions(name: &Path, maps: &[RegionMap]) -> Result<Vec<u8>> {
    let size = |map: &RegionMap| (map.width(), map.height());
    if maps.is_empty() || maps.iter().any(|map| size(map) != size(&maps[0])) {
        refuse!("a label image needs one or more maps of one size");
    }
    let (width, height) = size(&maps[0]);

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
            .flat_map(|(span, region)| depth.put(region.0.into(), None).repeat(span.len()))
            .collect()
    };
    let picture = Picture::new(
        Shape {
            width,
            height,
            slices: maps.len(),
        },
        Layout::new(depth, Channels::Grey),
        &row,
    );
    encode_exactly(name, &picture)
}

/// Encodes a picture whose values matter, and so cannot be fitted to a format as a mask's are.
fn encode_exactly(name: &Path, picture: &Picture<'_>) -> Result<Vec<u8>> {
    let (format, extension) = Format::to_write(name)?;
    let support = codec::support(format, extension);
    if !support.depths.contains(&picture.layout.depth)
        || !support.channels.contains(&picture.layout.channels)
    {
        refuse!("a .{extension} file cannot hold this image; write a .png or a .tif");
    }
    codec::check_slices(format, picture.shape.slices)?;
    codec::encode(
        name,
        picture,
        &Metadata::None,
        &codec::placement::Placements::UNCHANGED,
    )
}
