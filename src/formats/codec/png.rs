//! PNG, with palette indices and packed rows as they are stored.

use std::io::Write;

use png::{BitDepth, ColorType, Decoder, DecodingError, Encoder, Info, Limits, Reader};

use super::palette;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::{DEFLATE_RATIO, Data, Stream, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::packing;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::{Raster, Sink};
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::support::Support;

pub const SUPPORT: Support = Support {
    depths: &[Depth::U8, Depth::U16],
    channels: &Channels::ALL,
    palette: true,
    keyed: true,
    stretched: false,
};

impl From<DecodingError> for Fault {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => error.into(),
            _ => Self::damaged(error),
        }
    }
}

fn decoder<'s, 'a>(data: &'s mut Data<'a>) -> Result<Decoder<&'s mut (dyn Stream + 'a)>> {
    let mut decoder = Decoder::new_with_limits(data.start()?, Limits { bytes: 1 << 30 });
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    Ok(decoder)
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<Raster<'a>> {
    let stored = data.len;
    let mut decoder = decoder(&mut data)?;
    let header = decoder.read_header_info()?;
    let shape = Shape::checked(header.width.into(), header.height.into(), 1, options)?;
    check_claim(
        shape.pixels() * header.bits_per_pixel() as u64 / 8,
        stored,
        DEFLATE_RATIO,
    )?;
    let info = decoder.read_info()?.info().clone();
    if let Some(animation) = info
        .animation_control
        .filter(|animation| animation.num_frames > 1)
    {
        refuse!(
            "this is an animation of {} frames; save slices as a TIFF",
            animation.num_frames
        );
    }

    let layout = layout_of(&info)?;
    let depth = layout.depth;
    let bits = info.bit_depth as usize;
    let mut raster = Raster::new(shape, layout, move |sink| {
        scan(self::decoder(&mut data)?.read_info()?, depth, sink)
    });
    raster.packing = (bits < 8).then_some(bits);
    Ok(raster.with_exif(info.exif_metadata.as_deref()))
}

fn layout_of(info: &Info<'_>) -> Result<Layout> {
    let transparency = info.trns.as_deref().unwrap_or_default();
    if info.color_type == ColorType::Indexed {
        let colours = info
            .palette
            .as_deref()
            .ok_or_else(|| Fault::damaged("the palette is missing"))?;
        let alphas = transparency.iter().copied().chain(std::iter::repeat(255));
        let entry = |(&[red, green, blue], alpha): (&[u8; 3], u8)| [red, green, blue, alpha];
        return Ok(Layout::indexed(
            colours
                .as_chunks()
                .0
                .iter()
                .zip(alphas)
                .map(entry)
                .collect(),
        ));
    }
    let depth = if info.bit_depth == BitDepth::Sixteen {
        Depth::U16
    } else {
        Depth::U8
    };
    let mut layout = Layout::new(depth, Channels::ALL[info.color_type.samples() - 1]);
    layout.white = f64::from((1 << info.bit_depth as u8) - 1);
    layout.key = transparency.get(..layout.size()).map(|key| {
        let mut key = key.to_vec();
        depth.reorder(&mut key, true);
        layout.decode(&key).colour
    });
    Ok(layout)
}

fn scan(mut reader: Reader<impl Stream>, depth: Depth, sink: Sink<'_>) -> Result<()> {
    let too_large = || Fault::damaged("the image is too large for this machine");
    let stride = reader
        .output_line_size(reader.info().width)
        .ok_or_else(too_large)?;
    if reader.info().interlaced {
        // No row is complete before the last pass.
        let mut frame = vec![0; reader.output_buffer_size().ok_or_else(too_large)?];
        reader.next_frame(&mut frame)?;
        depth.reorder(&mut frame, true);
        frame.chunks_exact(stride).try_for_each(sink)?;
    } else {
        let mut row = vec![0; stride];
        while reader.read_row(&mut row)?.is_some() {
            depth.reorder(&mut row, true);
            sink(&row)?;
        }
    }
    Ok(reader.finish()?)
}

pub fn write(picture: &Picture<'_>) -> Result<Vec<u8>> {
    let layout = &picture.layout;
    let (width, height) = picture.size()?;
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, width, height);
    encoder.set_depth(BitDepth::from_u8(layout.bits() as u8).unwrap_or(BitDepth::Eight));
    encoder.set_color(match layout.channels {
        _ if layout.palette.is_some() => ColorType::Indexed,
        Channels::Grey => ColorType::Grayscale,
        Channels::GreyAlpha => ColorType::GrayscaleAlpha,
        Channels::Rgb => ColorType::Rgb,
        Channels::Rgba => ColorType::Rgba,
    });
    if let Some(palette) = &layout.palette {
        encoder.set_palette(palette::colours(palette).into_flattened());
        if palette.iter().any(|entry| entry[3] != 255) {
            encoder.set_trns(palette.iter().map(|entry| entry[3]).collect::<Vec<_>>());
        }
    } else if let Some(key) = layout.key {
        let samples = key.iter().take(layout.channels as usize);
        encoder.set_trns(
            samples
                .flat_map(|&sample| (sample as u16).to_be_bytes())
                .collect::<Vec<_>>(),
        );
    }
    let mut writer = encoder.write_header().map_err(Fault::unwritable)?;
    let mut stream = writer
        .stream_writer_with_size(1 << 16)
        .map_err(Fault::unwritable)?;
    for mut row in picture.rows(true) {
        packing::pack(&mut row, layout.bits());
        stream.write_all(&row)?;
    }
    stream.finish().map_err(Fault::unwritable)?;
    writer.finish().map_err(Fault::unwritable)?;
    Ok(bytes)
}
