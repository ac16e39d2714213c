//! The Netpbm formats. `image` parses the header; its pixel reader would rescale the values.

use std::io::{BufRead, Read};

use image::codecs::pnm::{PnmDecoder, PnmSubtype, SampleEncoding};

use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::{Data, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::packing;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::{Raster, Sink};
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::support::Support;

pub fn support(extension: &str) -> Support {
    let channels: &[_] = match extension {
        "pbm" | "pgm" => &[Channels::Grey],
        "ppm" => &[Channels::Rgb],
        "pam" => &Channels::ALL,
        _ => &[Channels::Grey, Channels::Rgb],
    };
    Support {
        depths: &[Depth::U8, Depth::U16],
        channels,
        ..Support::GREY
    }
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<Raster<'a>> {
    let (stream, header) = PnmDecoder::new(data.start()?)?.into_inner();
    let start = stream.stream_position()?;
    let shape = Shape::checked(header.width().into(), header.height().into(), 1, options)?;
    let (channels, bitmap) = match header.subtype() {
        PnmSubtype::Bitmap(_) => (1, true),
        PnmSubtype::Graymap(_) => (1, false),
        PnmSubtype::Pixmap(_) => (3, false),
        PnmSubtype::ArbitraryMap => (
            header
                .as_arbitrary()
                .map_or(0, |header| header.depth as usize),
            false,
        ),
    };
    let channels = Channels::of(channels)
        .ok_or_else(|| Fault::damaged(format_args!("{channels} channels")))?;
    let white = header.maximal_sample();
    let depth = if white > 255 { Depth::U16 } else { Depth::U8 };
    let layout = Layout {
        white: white.into(),
        ..Layout::new(depth, channels)
    };

    let text = header.subtype().sample_encoding() == SampleEncoding::Ascii;
    let packed = bitmap && !text;
    let stride = if packed {
        shape.width.div_ceil(8)
    } else {
        shape.width * layout.size()
    };
    check_claim(
        stride as u64 * shape.height as u64,
        data.len.saturating_sub(start),
        1,
    )?;

    let mut raster = Raster::new(shape, layout, move |sink: Sink<'_>| {
        let stream = data.at(start)?;
        let mut row = vec![0; stride];
        for _ in 0..shape.height {
            if text {
                for sample in row.chunks_exact_mut(depth.size()) {
                    sample.copy_from_slice(
                        &number(stream, bitmap, white)?.to_be_bytes()[4 - depth.size()..],
                    );
                }
            } else {
                stream.read_exact(&mut row)?;
            }
            depth.reorder(&mut row, true);
            if bitmap {
                // In a PBM, 1 is black.
                for byte in row.iter_mut() {
                    *byte ^= if packed { 0xff } else { 1 };
                }
            }
            sink(&row)?;
        }
        check_end(stream)
    });
    raster.packing = packed.then_some(1);
    Ok(raster)
}

/// The next sample of a text file. A bitmap's digits need no space between them.
fn number(stream: &mut (impl BufRead + ?Sized), one_digit: bool, white: u32) -> Result<u32> {
    let mut value = None;
    while let Some(&byte) = stream.fill_buf()?.first() {
        stream.consume(1);
        match byte {
            b'0'..=b'9' => value = Some(value.unwrap_or(0) * 10 + u32::from(byte - b'0')),
            b'#' => drop(stream.skip_until(b'\n')?),
            _ if byte.is_ascii_whitespace() => {}
            _ => {
                return Err(Fault::damaged(format_args!(
                    "{:?} is not a digit",
                    char::from(byte)
                )));
            }
        }
        match value {
            Some(value) if value > white => {
                return Err(Fault::damaged(format_args!("a value is above {white}")));
            }
            Some(value) if one_digit || !byte.is_ascii_digit() => return Ok(value),
            _ => {}
        }
    }
    value.ok_or(Fault::Truncated)
}

/// Bytes left over mean a second image, or a header whose line ends were changed, which shifts
/// every pixel.
fn check_end(stream: impl Read) -> Result<()> {
    let mut rest = Vec::new();
    stream.take(64).read_to_end(&mut rest)?;
    match rest.trim_ascii_start() {
        [] | [b'#', ..] => Ok(()),
        [b'P', b'1'..=b'7', ..] => refuse!("the file holds several images; save slices as a TIFF"),
        _ => Err(Fault::damaged("there are more pixels than the header says")),
    }
}

pub fn write(picture: &Picture<'_>, extension: &str) -> Vec<u8> {
    let Shape { width, height, .. } = picture.shape;
    let layout = &picture.layout;
    let bitmap = layout.bits() == 1 && matches!(extension, "pbm" | "pnm");
    let white = layout.white;
    let count = layout.channels as usize;
    let header = match extension {
        _ if bitmap => format!("P4\n{width} {height}\n"),
        "pam" => {
            let kind = ["GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"][count - 1];
            format!(
                "P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {count}\nMAXVAL {white}\nTUPLTYPE {kind}\nENDHDR\n"
            )
        }
        _ => format!(
            "P{}\n{width} {height}\n{white}\n",
            if count == 3 { 6 } else { 5 }
        ),
    };
    let mut bytes = header.into_bytes();
    for mut row in picture.rows(true) {
        if bitmap {
            for sample in row.iter_mut() {
                *sample ^= 1;
            }
            packing::pack(&mut row, 1);
        }
        bytes.extend(row);
    }
    bytes
}
