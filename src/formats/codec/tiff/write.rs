//! Writing a TIFF: a page for each slice, in deflated strips.

use std::io::{Cursor, Write};

use flate2::{Compression, write::ZlibEncoder};
use tiff::TiffResult;
use tiff::encoder::{DirectoryEncoder, Rational, TiffEncoder, TiffKindStandard};
use tiff::tags::Tag;

use super::codes::{compression, extra_sample, photometric, sample_format};
use super::tags::Tags;
use crate::formats::codec::placement::Placements;
use crate::formats::error::{Fault, Result};
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::packing;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::support::Support;

pub const SUPPORT: Support = Support {
    depths: &Depth::ALL,
    channels: &Channels::ALL,
    palette: true,
    ..Support::GREY
};

/// About how many bytes a strip has before it is deflated.
const STRIP_BYTES: usize = 1 << 18;
/// A colour map has an entry for each value of a byte.
const COLOUR_MAP_ENTRIES: usize = 256;
/// The finest that a resolution is written.
const MAX_DENOMINATOR: f64 = 1e9;

type Directory<'a, 'b> = DirectoryEncoder<'a, &'b mut Cursor<Vec<u8>>, TiffKindStandard>;

/// A file with the input's `tags`, moved onto the cells of `grid` if there is one.
pub fn write(picture: &Picture<'_>, tags: &Tags, placements: &Placements) -> Result<Vec<u8>> {
    let tags = output_tags(tags, &picture.layout, placements);
    let (width, height) = picture.size::<u32>()?;

    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).map_err(Fault::unwritable)?;
    let mut write_page = |slice| {
        let mut directory = encoder.image_directory()?;
        write_strips(&mut directory, picture, slice, tags.white_is_zero)?;
        directory.write_tag(Tag::ImageWidth, width)?;
        directory.write_tag(Tag::ImageLength, height)?;
        write_layout(&mut directory, &picture.layout, tags.white_is_zero)?;
        write_numbers(&mut directory, &tags)?;
        write_texts(&mut directory, &tags, slice == 0)?;
        directory.finish()
    };
    for slice in 0..picture.shape.slices {
        write_page(slice).map_err(Fault::unwritable)?;
    }
    Ok(bytes.into_inner())
}

/// The input's tags as they apply to the output.
fn output_tags(input: &Tags, layout: &Layout, placements: &Placements) -> Tags {
    let mut tags = input.clone();
    tags.place([placements.columns, placements.rows]);
    // Only plain greys are stored inverted.
    tags.white_is_zero &= layout.channels == Channels::Grey && layout.palette.is_none();
    // Missing data become background, and a foreground that happens to have their value must not be
    // hidden.
    if tags.has_nonzero_no_data() {
        tags.no_data = None;
    }
    tags
}

fn write_strips(
    directory: &mut Directory<'_, '_>,
    picture: &Picture<'_>,
    slice: usize,
    white_is_zero: bool,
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
            if white_is_zero {
                for byte in &mut row {
                    *byte = !*byte;
                }
            }
            strip.write_all(&row)?;
        }
        let strip = strip.finish()?;
        offsets.push(directory.write_data(&strip[..])?.try_into()?);
        lengths.push(strip.len().try_into()?);
    }

    directory.write_tag(Tag::Compression, compression::DEFLATE)?;
    directory.write_tag(Tag::RowsPerStrip, rows as u32)?;
    directory.write_tag(Tag::StripOffsets, &offsets[..])?;
    directory.write_tag(Tag::StripByteCounts, &lengths[..])
}

fn write_layout(
    directory: &mut Directory<'_, '_>,
    layout: &Layout,
    white_is_zero: bool,
) -> TiffResult<()> {
    if let Some(palette) = &layout.palette {
        directory.write_tag(Tag::ColorMap, &colour_map(palette)[..])?;
    }
    if layout.channels.has_alpha() {
        directory.write_tag(Tag::ExtraSamples, extra_sample::UNASSOCIATED_ALPHA)?;
    }

    let photometric = if layout.palette.is_some() {
        photometric::PALETTE
    } else if layout.channels.has_colour() {
        photometric::RGB
    } else if white_is_zero {
        photometric::WHITE_IS_ZERO
    } else {
        photometric::BLACK_IS_ZERO
    };
    let format = match layout.depth.kind() {
        'u' => sample_format::UNSIGNED,
        'i' => sample_format::SIGNED,
        _ => sample_format::FLOAT,
    };
    let samples = layout.channels as usize;
    directory.write_tag(Tag::PhotometricInterpretation, photometric)?;
    directory.write_tag(Tag::SamplesPerPixel, samples as u16)?;
    directory.write_tag(Tag::BitsPerSample, &vec![layout.bits() as u16; samples][..])?;
    directory.write_tag(Tag::SampleFormat, &vec![format; samples][..])
}

/// All reds, then all greens, then all blues, stretched to 16 bits.
fn colour_map(palette: &[[u8; 4]]) -> Vec<u16> {
    let mut map = Vec::new();
    for channel in 0..3 {
        for index in 0..COLOUR_MAP_ENTRIES {
            let sample = palette.get(index).map_or(0, |entry| entry[channel]);
            map.push(u16::from_ne_bytes([sample; 2]));
        }
    }
    map
}

/// Writes the tags that hold numbers: the resolution and the place in the world.
fn write_numbers(directory: &mut Directory<'_, '_>, tags: &Tags) -> TiffResult<()> {
    if let Some([across, down]) = tags.resolution {
        directory.write_tag(Tag::XResolution, fraction(across))?;
        directory.write_tag(Tag::YResolution, fraction(down))?;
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
    for (tag, values) in numbers {
        if !values.is_empty() {
            directory.write_tag(tag, &values[..])?;
        }
    }
    Ok(())
}

/// `value` over the largest denominator that leaves room for the numerator.
fn fraction(value: f64) -> Rational {
    let room = (f64::from(u32::MAX) / value.max(1.0)).floor();
    let denominator = room.min(MAX_DENOMINATOR);
    Rational {
        n: (value * denominator).round() as u32,
        d: denominator as u32,
    }
}

/// Writes the tags that hold text. ImageJ describes a whole stack on its first page.
fn write_texts(directory: &mut Directory<'_, '_>, tags: &Tags, is_first: bool) -> TiffResult<()> {
    if is_first && let Some(text) = &tags.imagej {
        directory.write_tag(Tag::ImageDescription, to_ascii(text).as_str())?;
    }
    if let Some(text) = &tags.key_text {
        directory.write_tag(Tag::GeoAsciiParamsTag, to_ascii(text).as_str())?;
    }
    if let Some(text) = &tags.no_data {
        directory.write_tag(Tag::GdalNodata, to_ascii(text).as_str())?;
    }
    Ok(())
}

/// The keys point into their text by byte, so each stray byte is replaced by one.
fn to_ascii(text: &str) -> String {
    text.bytes()
        .map(|byte| if byte.is_ascii() { byte } else { b'?' })
        .map(char::from)
        .collect()
}
