//! Windows bitmaps.

use image::codecs::bmp::{BmpDecoder, BmpEncoder};
use image::{ExtendedColorType, ImageDecoder};
use rustc_hash::FxHashMap;

use super::palette;
use crate::formats::error::{Fault, Result};
use crate::formats::file::data::{Data, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Depth;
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

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<Raster<'a>> {
    let stored = data.len;
    let head = data.head(34)?;
    let decoder = BmpDecoder::new(data.start()?)?;
    let (width, height) = decoder.dimensions();
    let shape = Shape::checked(width.into(), height.into(), 1, options)?;
    // Four bytes of run-length code can skip 255 rows, so only plain data have a least size.
    if !matches!(head.get(30..), Some([1 | 2, 0, 0, 0])) {
        check_claim(shape.pixels() / 8, stored, 1)?;
    }
    let palette = decoder.get_palette().map(<[_]>::to_vec);
    let channels = if decoder.color_type().has_alpha() {
        Channels::Rgba
    } else {
        Channels::Rgb
    };
    let mut pixels = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut pixels)?;

    if let Some(palette) = palette {
        let places: FxHashMap<&[u8], u8> = palette
            .iter()
            .enumerate()
            .rev()
            .map(|(i, c)| (&c[..], i as u8))
            .collect();
        let indices = pixels
            .chunks_exact(channels as usize)
            .map(|pixel| places.get(pixel).copied())
            .collect();
        if let Some(indices) = indices {
            let palette = palette
                .iter()
                .map(|&[red, green, blue]| [red, green, blue, 255])
                .collect();
            return Ok(palette::indexed_or_grey(shape, palette, indices));
        }
    }
    Ok(Raster::buffered(
        shape,
        Layout::new(Depth::U8, channels),
        pixels,
    ))
}

pub fn write(picture: &Picture<'_>) -> Result<Vec<u8>> {
    let (width, height) = picture.size()?;
    let colour = match picture.layout.channels {
        Channels::Rgba => ExtendedColorType::Rgba8,
        Channels::Rgb => ExtendedColorType::Rgb8,
        _ => ExtendedColorType::L8,
    };
    let palette = picture.layout.palette.as_deref().map(palette::colours);
    let pixels = picture.rows(false).flatten().collect::<Vec<_>>();
    let mut bytes = Vec::new();
    BmpEncoder::new(&mut bytes)
        .encode_with_palette(&pixels, width, height, colour, palette.as_deref())
        .map_err(Fault::unwritable)?;
    Ok(bytes)
}
