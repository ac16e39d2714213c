//! WebP, of one frame, and written without loss.

use image_webp::{ColorType, DecodingError, WebPDecoder, WebPEncoder};

use crate::base::memory;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::{Depth, Endian};
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::Raster;
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::support::Support;

pub const SUPPORT: Support = Support {
    channels: &Channels::ALL,
    stretched: true,
    ..Support::GREY
};

/// A file starts with `RIFF` and the length of all that follows these two.
const RIFF_HEADER: u64 = 8;

impl From<DecodingError> for Fault {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => error.into(),
            _ => Self::damaged(error),
        }
    }
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<Raster<'a>> {
    check_length(&mut data)?;
    let mut decoder = WebPDecoder::new(data.start()?)?;
    let (width, height) = decoder.dimensions();
    let shape = Shape::checked(width.into(), height.into(), 1, options)?;
    let frames = decoder.num_frames();
    if frames > 1 {
        refuse!("this is an animation of {frames} frames; save slices as a TIFF");
    }

    let channels = if decoder.has_alpha() {
        Channels::Rgba
    } else {
        Channels::Rgb
    };
    let layout = Layout::new(Depth::U8, channels);
    // The decoder has a frame of its own, of four bytes a pixel.
    let _memory = memory::promise(8 * shape.pixels())?;
    let mut pixels = vec![0; shape.width * shape.height * layout.size()];
    decoder.read_image(&mut pixels)?;

    let mut raster = Raster::buffered(shape, layout, pixels);
    raster.lossy = decoder.is_lossy();
    Ok(raster.with_exif(decoder.exif_metadata()?.as_deref()))
}

/// Refuses a file that is shorter than it says.
fn check_length(data: &mut Data<'_>) -> Result<()> {
    if let [_, _, _, _, a, b, c, d] = data.head(RIFF_HEADER)?[..]
        && RIFF_HEADER + u64::from(u32::from_le_bytes([a, b, c, d])) > data.len
    {
        return Err(Fault::Truncated);
    }
    Ok(())
}

pub fn write(picture: &Picture<'_>) -> Result<Vec<u8>> {
    let (width, height) = picture.size()?;
    let colour = match picture.layout.channels {
        Channels::Grey => ColorType::L8,
        Channels::GreyAlpha => ColorType::La8,
        Channels::Rgb => ColorType::Rgb8,
        Channels::Rgba => ColorType::Rgba8,
    };
    let pixels = picture.rows(Endian::Little).flatten().collect::<Vec<_>>();

    let mut bytes = Vec::new();
    WebPEncoder::new(&mut bytes)
        .encode(&pixels, width, height, colour)
        .map_err(Fault::unwritable)?;
    Ok(bytes)
}
