//! GIF, of one frame.

use gif::{ColorOutput, DecodeOptions, DecodingError, Encoder, Frame};

use super::palette::{self, OPAQUE};
use crate::base::memory;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::{Data, LZW_RATIO, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Endian;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::Raster;
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::support::Support;

pub const SUPPORT: Support = Support {
    palette: true,
    stretched: true,
    ..Support::GREY
};

impl From<DecodingError> for Fault {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::Io(error) => error.into(),
            DecodingError::UnexpectedEof => Self::Truncated,
            _ => Self::damaged(error),
        }
    }
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<Raster<'a>> {
    let file_len = data.len;
    let mut settings = DecodeOptions::new();
    settings.set_color_output(ColorOutput::Indexed);
    settings.check_frame_consistency(true);
    let mut decoder = settings.read_info(data.start()?)?;
    let shape = Shape::checked(decoder.width().into(), decoder.height().into(), 1, options)?;
    let frame = decoder
        .next_frame_info()?
        .ok_or_else(|| Fault::damaged("there is no frame"))?
        .clone();
    check_claim(decoder.buffer_size() as u64, file_len, LZW_RATIO)?;

    let palette = palette_of(decoder.palette()?, frame.transparent);
    let _memory = memory::promise(decoder.buffer_size() as u64 + shape.pixels())?;
    let mut patch = vec![0; decoder.buffer_size()];
    decoder.read_into_buffer(&mut patch)?;
    let background = decoder.bg_color().map(|index| index as u8);
    let backdrop = frame.transparent.or(background).unwrap_or(0);
    if decoder.next_frame_info()?.is_some() {
        refuse!("this is an animation; save slices as a TIFF");
    }

    // The frame need not cover the screen.
    let mut indices = vec![backdrop; shape.width * shape.height];
    let rows = indices.chunks_exact_mut(shape.width).skip(frame.top.into());
    for (row, part) in rows.zip(patch.chunks_exact(frame.width.max(1).into())) {
        row[frame.left.into()..][..part.len()].copy_from_slice(part);
    }
    Ok(palette::indexed_or_grey(shape, palette, indices, options))
}

/// The entries for a colour table of red, green and blue bytes.
fn palette_of(table: &[u8], transparent: Option<u8>) -> Vec<[u8; 4]> {
    let (colours, _) = table.as_chunks();
    (0..=u8::MAX)
        .zip(colours)
        .map(|(index, &[red, green, blue])| {
            let alpha = if transparent == Some(index) {
                0
            } else {
                OPAQUE
            };
            [red, green, blue, alpha]
        })
        .collect()
}

pub fn write(picture: &Picture<'_>) -> Result<Vec<u8>> {
    let (width, height) = picture.size()?;
    let colours = match &picture.layout.palette {
        Some(palette) => palette::colours(palette),
        // With every grey in its own place, a level is its index.
        None => (0..=u8::MAX).map(|grey| [grey; 3]).collect(),
    };
    let frame = Frame {
        width,
        height,
        buffer: picture.rows(Endian::Little).flatten().collect(),
        ..Frame::default()
    };

    let mut encoder = Encoder::new(Vec::new(), width, height, colours.as_flattened())
        .map_err(Fault::unwritable)?;
    encoder.write_frame(&frame).map_err(Fault::unwritable)?;
    encoder.into_inner().map_err(Fault::unwritable)
}
