//! PNG, with palette indices and packed rows as they are stored.

use std::io::Write;

use png::chunk::ChunkType;
use png::{
    BitDepth, ColorType, Decoder, DecodingError, Encoder, Info, Limits, PixelDimensions, Reader,
    Unit,
};

use super::density::{Density, PixelScale};
use super::palette::{self, OPAQUE};
use super::placement::Placements;
use super::png_notes;
use crate::base::memory;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::{DEFLATE_RATIO, Data, Stream, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::{Depth, Endian};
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

/// The most memory that the decoder may take for itself.
const DECODER_BYTES: usize = 1 << 30;
/// The most compressed pixels that are written in one chunk.
const IDAT_BYTES: usize = 1 << 16;

impl From<DecodingError> for Fault {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => error.into(),
            _ => Self::damaged(error),
        }
    }
}

/// A decoder at the start of the file, which skips what has no bearing on the pixels.
fn new_decoder<'s, 'a>(data: &'s mut Data<'a>) -> Result<Decoder<&'s mut (dyn Stream + 'a)>> {
    let limits = Limits {
        bytes: DECODER_BYTES,
    };
    let mut decoder = Decoder::new_with_limits(data.start()?, limits);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    Ok(decoder)
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<(Raster<'a>, PixelScale)> {
    let file_len = data.len;
    let mut decoder = new_decoder(&mut data)?;
    let header = decoder.read_header_info()?;
    let shape = Shape::checked(header.width.into(), header.height.into(), 1, options)?;
    let claimed = shape.pixels() * header.bits_per_pixel() as u64 / 8;
    check_claim(claimed, file_len, DEFLATE_RATIO)?;

    let info = decoder.read_info()?.info().clone();
    let frames = info
        .animation_control
        .map_or(1, |control| control.num_frames);
    if frames > 1 {
        refuse!("this is an animation of {frames} frames; save slices as a TIFF");
    }

    let density = info.pixel_dims.and_then(|dims| {
        Density::new(dims.xppu.into(), dims.yppu.into(), dims.unit == Unit::Meter)
    });
    let mut scale = PixelScale::of(density);
    png_notes::read(&mut data, &mut scale)?;
    let layout = layout_of(&info)?;
    let depth = layout.depth;
    let bits = info.bit_depth as usize;
    let mut raster = Raster::new(shape, layout, move |sink| {
        scan(new_decoder(&mut data)?.read_info()?, depth, sink)
    });
    raster.packing = (bits < 8).then_some(bits);
    Ok((raster.with_exif(info.exif_metadata.as_deref()), scale))
}

fn layout_of(info: &Info<'_>) -> Result<Layout> {
    let transparency = info.trns.as_deref().unwrap_or_default();
    if info.color_type == ColorType::Indexed {
        let Some(colours) = info.palette.as_deref() else {
            return Err(Fault::damaged("the palette is missing"));
        };
        let (colours, _) = colours.as_chunks();
        // The list of alphas may stop short of the palette's end.
        let alphas = transparency
            .iter()
            .copied()
            .chain(std::iter::repeat(OPAQUE));
        let palette = colours
            .iter()
            .zip(alphas)
            .map(|(&[red, green, blue], alpha)| [red, green, blue, alpha])
            .collect();
        return Ok(Layout::indexed(palette));
    }

    let depth = if info.bit_depth == BitDepth::Sixteen {
        Depth::U16
    } else {
        Depth::U8
    };
    let mut layout = Layout::new(depth, Channels::ALL[info.color_type.samples() - 1]);
    layout.white = f64::from((1 << info.bit_depth as u8) - 1);

    // Without a palette, the transparency chunk holds the one colour that is transparent.
    if let Some(key) = transparency.get(..layout.size()) {
        let mut key = key.to_vec();
        depth.reorder(&mut key, Endian::Big);
        layout.key = Some(layout.decode(&key).colour);
    }
    Ok(layout)
}

fn scan(mut reader: Reader<impl Stream>, depth: Depth, sink: Sink<'_>) -> Result<()> {
    let too_large = || Fault::damaged("the image is too large for this machine");
    let stride = reader
        .output_line_size(reader.info().width)
        .ok_or_else(too_large)?;

    if reader.info().interlaced {
        // No row is complete before the last pass.
        let mut frame = memory::zeros(reader.output_buffer_size().ok_or_else(too_large)?)?;
        reader.next_frame(&mut frame)?;
        depth.reorder(&mut frame, Endian::Big);
        for row in frame.chunks_exact(stride) {
            sink(row)?;
        }
    } else {
        let mut row = vec![0; stride];
        while reader.read_row(&mut row)?.is_some() {
            depth.reorder(&mut row, Endian::Big);
            sink(&row)?;
        }
    }
    Ok(reader.finish()?)
}

pub fn write(
    picture: &Picture<'_>,
    density: Option<Density>,
    texts: &[([u8; 4], Vec<u8>)],
    placements: &Placements,
) -> Result<Vec<u8>> {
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
    }
    if let Some(transparency) = transparency_chunk(layout) {
        encoder.set_trns(transparency);
    }

    if let Some(density) = density
        && let Some([xppu, yppu]) = density.of_cells(placements)
    {
        let unit = if density.is_metric {
            Unit::Meter
        } else {
            Unit::Unspecified
        };
        encoder.set_pixel_dims(Some(PixelDimensions { xppu, yppu, unit }));
    }
    let mut writer = encoder.write_header().map_err(Fault::unwritable)?;
    for (name, data) in texts {
        writer
            .write_chunk(ChunkType(*name), data)
            .map_err(Fault::unwritable)?;
    }
    let mut stream = writer
        .stream_writer_with_size(IDAT_BYTES)
        .map_err(Fault::unwritable)?;
    for mut row in picture.rows(Endian::Big) {
        packing::pack(&mut row, layout.bits());
        stream.write_all(&row)?;
    }
    stream.finish().map_err(Fault::unwritable)?;
    writer.finish().map_err(Fault::unwritable)?;
    Ok(bytes)
}

/// The alphas of the palette or the transparent colour, if `layout` has any.
fn transparency_chunk(layout: &Layout) -> Option<Vec<u8>> {
    if let Some(palette) = &layout.palette {
        let alphas: Vec<_> = palette.iter().map(|&[.., alpha]| alpha).collect();
        let is_translucent = alphas.iter().any(|&alpha| alpha != OPAQUE);
        return is_translucent.then_some(alphas);
    }
    // The key has 16 bits a sample at any depth.
    let samples = layout.key?.into_iter().take(layout.channels as usize);
    Some(
        samples
            .flat_map(|sample| (sample as u16).to_be_bytes())
            .collect(),
    )
}
