//! Windows bitmaps.

use std::ops::Range;

use image::codecs::bmp::{BmpDecoder, BmpEncoder};
use image::{ExtendedColorType, ImageDecoder};

use super::density::Density;
use super::palette::{self, OPAQUE};
use super::placement::Placements;
use crate::base::memory;
use crate::formats::error::{Fault, Result};
use crate::formats::file::data::{Data, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::{Depth, Endian};
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::Raster;
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::support::Support;

pub const SUPPORT: Support = Support {
    channels: &[Channels::Grey, Channels::Rgb, Channels::Rgba],
    palette: true,
    stretched: true,
    ..Support::GREY
};

/// Where the header has its compression, in four bytes, and the codes for run-length coding.
const COMPRESSION_OFFSET: usize = 30;
const RLE8: u8 = 1;
const RLE4: u8 = 2;

/// Where the header has its pixels in a metre: four bytes across, and four down.
const DENSITY: Range<usize> = 38..46;
/// Where it has its own length, which is this low only in the oldest kind. That has no density.
const HEADER_LENGTH_OFFSET: usize = 14;
const OLDEST_HEADER_LENGTH: u8 = 12;

pub fn density(data: &mut Data<'_>) -> Result<Option<Density>> {
    let head = data.head(DENSITY.end as u64)?;
    let counts = head
        .get(DENSITY)
        .filter(|_| head[HEADER_LENGTH_OFFSET] != OLDEST_HEADER_LENGTH);
    let &[across, down] = counts.unwrap_or_default().as_chunks().0 else {
        return Ok(None);
    };
    Ok(Density::new(
        i32::from_le_bytes(across).into(),
        i32::from_le_bytes(down).into(),
        true,
    ))
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<Raster<'a>> {
    let file_len = data.len;
    let is_run_length_coded = is_run_length_coded(&mut data)?;
    let colours = BmpDecoder::new(data.start()?)?
        .get_palette()
        .map(<[_]>::to_vec);
    let mut bytes = data.all()?;
    if colours.is_some() {
        number_the_palette(&mut bytes);
    }
    let decoder = BmpDecoder::new(std::io::Cursor::new(bytes))?;
    let (width, height) = decoder.dimensions();
    let shape = Shape::checked(width.into(), height.into(), 1, options)?;
    // Four bytes of run-length code can skip 255 rows, so only plain data have a least size.
    if !is_run_length_coded {
        check_claim(shape.pixels() / 8, file_len, 1)?;
    }

    let channels = if decoder.color_type().has_alpha() {
        Channels::Rgba
    } else {
        Channels::Rgb
    };
    let mut pixels = memory::zeros(decoder.total_bytes() as usize)?;
    decoder.read_image(&mut pixels)?;

    if let Some(colours) = colours {
        let indices = pixels.iter().step_by(channels as usize).copied().collect();
        let entry = |[red, green, blue]: [u8; 3]| [red, green, blue, OPAQUE];
        let palette = colours.into_iter().map(entry).collect();
        return Ok(palette::indexed_or_grey(shape, palette, indices, options));
    }
    let layout = Layout::new(Depth::U8, channels);
    Ok(Raster::buffered(shape, layout, pixels))
}

fn is_run_length_coded(data: &mut Data<'_>) -> Result<bool> {
    let head = data.head(COMPRESSION_OFFSET as u64 + 4)?;
    let compression = head.get(COMPRESSION_OFFSET..);
    Ok(matches!(compression, Some([RLE8 | RLE4, 0, 0, 0])))
}

/// Makes each entry of the palette the grey of its own index. The decoder gives only colours, and
/// two indices may have the same.
fn number_the_palette(bytes: &mut [u8]) {
    /// Where a file has the offset of its pixels.
    const PIXELS_OFFSET: usize = 10;
    let word = |at: usize| {
        bytes
            .get(at..)
            .and_then(|rest| rest.first_chunk())
            .map_or(0, |&word| u32::from_le_bytes(word) as usize)
    };
    let header_length = word(HEADER_LENGTH_OFFSET);
    let entry_length = if header_length == usize::from(OLDEST_HEADER_LENGTH) {
        3
    } else {
        4
    };
    let table = HEADER_LENGTH_OFFSET + header_length..word(PIXELS_OFFSET).min(bytes.len());
    let entries = bytes
        .get_mut(table)
        .unwrap_or_default()
        .chunks_exact_mut(entry_length);
    for (index, entry) in (0..=u8::MAX).zip(entries) {
        entry[..3].fill(index);
    }
}

pub fn write(
    picture: &Picture<'_>,
    density: Option<Density>,
    placements: &Placements,
) -> Result<Vec<u8>> {
    let (width, height) = picture.size()?;
    let colour = match picture.layout.channels {
        Channels::Rgba => ExtendedColorType::Rgba8,
        Channels::Rgb => ExtendedColorType::Rgb8,
        _ => ExtendedColorType::L8,
    };
    let palette = picture.layout.palette.as_deref().map(palette::colours);
    let pixels = picture.rows(Endian::Little).flatten().collect::<Vec<_>>();

    let mut bytes = Vec::new();
    BmpEncoder::new(&mut bytes)
        .encode_with_palette(&pixels, width, height, colour, palette.as_deref())
        .map_err(Fault::unwritable)?;
    if let Some(counts) = density
        .filter(|density| density.is_metric)
        .and_then(|density| density.of_cells(placements))
    {
        bytes[DENSITY].copy_from_slice(counts.map(u32::to_le_bytes).as_flattened());
    }
    Ok(bytes)
}
