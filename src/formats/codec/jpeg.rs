//! JPEG, read strictly: a lenient decoder paints grey where a file is cut short.

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};

use crate::base::memory;
use crate::formats::error::{Fault, Result};
use crate::formats::file::data::{Data, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::raster::Raster;
use crate::formats::pixels::shape::Shape;

/// Each block of 64 pixels takes at least a bit.
const JPEG_RATIO: u64 = 64 * 8;
/// Above any side that a header can give, so that only the limits of [`Shape::checked`] apply.
const MAX_SIDE: usize = 1 << 16;

/// The byte that starts each marker, and the marker that ends an image.
const MARKER: u8 = 0xff;
const END_OF_IMAGE: u8 = 0xd9;

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<Raster<'a>> {
    let bytes = data.all()?;
    let settings = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(MAX_SIDE)
        .set_max_height(MAX_SIDE);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&bytes), settings);
    decoder.decode_headers().map_err(Fault::damaged)?;

    let (width, height) = decoder.dimensions().unwrap_or_default();
    let shape = Shape::checked(width as u64, height as u64, 1, options)?;
    check_claim(shape.pixels(), data.len, JPEG_RATIO)?;
    if !is_complete(&bytes) {
        return Err(Fault::Truncated);
    }

    let is_grey = decoder.input_colorspace() == Some(ColorSpace::Luma);
    let space = if is_grey {
        ColorSpace::Luma
    } else {
        ColorSpace::RGB
    };
    let channels = if is_grey {
        Channels::Grey
    } else {
        Channels::Rgb
    };
    decoder.set_options(settings.jpeg_set_out_colorspace(space));
    // A progressive file is held as two bytes a sample before it becomes one.
    let _memory = memory::promise(3 * channels as u64 * shape.pixels())?;
    let pixels = decoder.decode().map_err(Fault::damaged)?;

    let mut raster = Raster::buffered(shape, Layout::new(Depth::U8, channels), pixels);
    raster.lossy = true;
    Ok(raster.with_exif(decoder.exif().map(Vec::as_slice)))
}

/// Whether the markers lead to the end of the image. A thumbnail's own end lies inside a segment.
fn is_complete(mut bytes: &[u8]) -> bool {
    loop {
        let step = match *bytes {
            [MARKER, END_OF_IMAGE, ..] => return true,
            // These markers start a segment, whose length counts all of it but the marker.
            [MARKER, 0xc0..=0xcf | 0xda..=0xfe, high, low, ..] => {
                2 + usize::from(u16::from_be_bytes([high, low]))
            }
            _ => 1,
        };
        match bytes.get(step..) {
            Some(rest) => bytes = rest,
            None => return false,
        }
    }
}
