//! Writing a TIFF: a page for each slice, in deflated strips.

use std::io::{Cursor, Write};

use flate2::{Compression, write::ZlibEncoder};
use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, Rational, TiffEncoder, TiffKindStandard};
use tiff::tags::Tag;

use super::tags::Tags;
use crate::formats::codec::placement::Placement;
use crate::formats::error::{Fault, Result};
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::packing;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::support::Support;
use crate::image::grid::Grid;

pub const SUPPORT: Support = Support {
    depths: &Depth::ALL,
    channels: &Channels::ALL,
    palette: true,
    ..Support::GREY
};

const STRIP_BYTES: usize = 1 << 18;
const DEFLATE: u16 = 8;
const UNASSOCIATED_ALPHA: u16 = 2;

type Directory<'a, 'b> = DirectoryEncoder<'a, &'b mut Cursor<Vec<u8>>, TiffKindStandard>;

pub fn write(picture: &Picture<'_>, tags: &Tags, grid: Option<&Grid>) -> Result<Vec<u8>> {
    let mut tags = tags.clone();
    let layout = &picture.layout;
    if let Some(grid) = grid {
        tags.place([&grid.x, &grid.y].map(Placement::of));
    }
    tags.white_is_zero &= layout.channels == Channels::Grey && layout.palette.is_none();
    // Missing data are now background, and a foreground that happens to have their value must not
    // be hidden.
    if tags.no_data().is_some_and(|value| value != 0.0) {
        tags.no_data = None;
    }
    let size = picture.size()?;
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).map_err(Fault::unwritable)?;
    for slice in 0..picture.shape.slices {
        let mut page = || {
            let mut directory = encoder.image_directory()?;
            write_strips(&mut directory, picture, slice, tags.white_is_zero)?;
            write_layout(&mut directory, layout, size, tags.white_is_zero)?;
            write_tags(&mut directory, &tags, slice == 0)?;
            directory.finish()
        };
        page().map_err(Fault::unwritable)?;
    }
    Ok(bytes.into_inner())
}

fn write_strips(
    directory: &mut Directory<'_, '_>,
    picture: &Picture<'_>,
    slice: usize,
    invert: bool,
) -> TiffResult<()> {
    let height = picture.shape.height;
    let rows = (STRIP_BYTES / (picture.shape.width * picture.layout.size())).clamp(1, height);
    let mut offsets = Vec::<u32>::new();
    let mut lengths = Vec::<u32>::new();
    for top in (0..height).step_by(rows) {
        let mut strip = ZlibEncoder::new(Vec::new(), Compression::default());
        for y in top..height.min(top + rows) {
            let mut row = (picture.row)(slice, y);
            packing::pack(&mut row, picture.layout.bits());
            if invert {
                for byte in row.iter_mut() {
                    *byte = !*byte;
                }
            }
            strip.write_all(&row)?;
        }
        let strip = strip.finish()?;
        offsets.push(directory.write_data(&strip[..])?.try_into()?);
        lengths.push(strip.len().try_into()?);
    }
    directory.write_tag(Tag::Compression, DEFLATE)?;
    directory.write_tag(Tag::RowsPerStrip, rows as u32)?;
    directory.write_tag(Tag::StripOffsets, &offsets[..])?;
    directory.write_tag(Tag::StripByteCounts, &lengths[..])
}

fn write_layout(
    directory: &mut Directory<'_, '_>,
    layout: &Layout,
    size: (u32, u32),
    invert: bool,
) -> TiffResult<()> {
    let samples = layout.channels as usize;
    let format: u16 = match layout.depth.kind() {
        'u' => 1,
        'i' => 2,
        _ => 3,
    };
    let photometric: u16 = match &layout.palette {
        Some(palette) => {
            let entry = |i: usize| {
                palette
                    .get(i % 256)
                    .map_or(0, |colour| u16::from(colour[i / 256]) * 257)
            };
            directory.write_tag(
                Tag::ColorMap,
                &(0..3 * 256).map(entry).collect::<Vec<_>>()[..],
            )?;
            3
        }
        None if layout.channels.has_colour() => 2,
        None => u16::from(!invert),
    };
    if layout.channels.has_alpha() {
        directory.write_tag(Tag::ExtraSamples, UNASSOCIATED_ALPHA)?;
    }
    directory.write_tag(Tag::ImageWidth, size.0)?;
    directory.write_tag(Tag::ImageLength, size.1)?;
    directory.write_tag(Tag::PhotometricInterpretation, photometric)?;
    directory.write_tag(Tag::SamplesPerPixel, samples as u16)?;
    directory.write_tag(Tag::BitsPerSample, &vec![layout.bits() as u16; samples][..])?;
    directory.write_tag(Tag::SampleFormat, &vec![format; samples][..])
}

fn write_tags(directory: &mut Directory<'_, '_>, tags: &Tags, is_first: bool) -> TiffResult<()> {
    for (tag, value) in [Tag::XResolution, Tag::YResolution]
        .into_iter()
        .zip(tags.resolution.into_iter().flatten())
    {
        let below = (f64::from(u32::MAX) / value.max(1.0)).floor().min(1e9);
        directory.write_tag(
            tag,
            Rational {
                n: (value * below).round() as u32,
                d: below as u32,
            },
        )?;
    }
    if let Some(unit) = tags.unit {
        directory.write_tag(Tag::ResolutionUnit, unit)?;
    }
    if !tags.keys.is_empty() {
        directory.write_tag(Tag::GeoKeyDirectoryTag, &tags.keys[..])?;
    }
    let numbers = [
        (Tag::ModelPixelScaleTag, &tags.scale),
        (Tag::ModelTiepointTag, &tags.tie_points),
        (Tag::ModelTransformationTag, &tags.matrix),
        (Tag::GeoDoubleParamsTag, &tags.key_numbers),
    ];
    for (tag, values) in numbers.into_iter().filter(|(_, values)| !values.is_empty()) {
        directory.write_tag(tag, &values[..])?;
    }
    let texts = [
        (
            Tag::ImageDescription,
            tags.imagej.as_ref().filter(|_| is_first),
        ),
        (Tag::GeoAsciiParamsTag, tags.key_text.as_ref()),
        (Tag::GdalNodata, tags.no_data.as_ref()),
    ];
    for (tag, text) in texts {
        if let Some(text) = text {
            // The keys point into their text by byte, so each stray byte is replaced by one.
            let ascii: String = text
                .bytes()
                .map(|byte| {
                    if byte.is_ascii() {
                        char::from(byte)
                    } else {
                        '?'
                    }
                })
                .collect();
            directory.write_tag(tag, &ascii[..])?;
        }
    }
    Ok(())
}
