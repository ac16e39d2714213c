//! The Netpbm formats. `image` parses the header; its pixel reader would rescale the values.

use std::io::{BufRead, Read};

use image::codecs::pnm::{PnmDecoder, PnmHeader, PnmSubtype, SampleEncoding};

use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::{Data, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::{Depth, Endian};
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::packing;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::{Raster, Sink};
use crate::formats::pixels::shape::Shape;
use crate::formats::pixels::support::Support;

/// How far past the last pixel to look for more.
const LOOK_AHEAD: u64 = 64;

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
    let layout = layout_of(&header)?;
    let depth = layout.depth;
    let white = header.maximal_sample();

    let is_bitmap = matches!(header.subtype(), PnmSubtype::Bitmap(_));
    let is_text = header.subtype().sample_encoding() == SampleEncoding::Ascii;
    let is_packed = is_bitmap && !is_text;
    let stride = if is_packed {
        shape.width.div_ceil(8)
    } else {
        shape.width * layout.size()
    };
    let claimed = stride as u64 * shape.height as u64;
    check_claim(claimed, data.len.saturating_sub(start), 1)?;

    let mut raster = Raster::new(shape, layout, move |sink: Sink<'_>| {
        let stream = data.at(start)?;
        let mut row = vec![0; stride];
        for _ in 0..shape.height {
            if is_text {
                // Text becomes the bytes that a binary file would have.
                for sample in row.chunks_exact_mut(depth.size()) {
                    let bytes = next_number(stream, is_bitmap, white)?.to_be_bytes();
                    sample.copy_from_slice(&bytes[bytes.len() - depth.size()..]);
                }
            } else {
                stream.read_exact(&mut row)?;
            }
            depth.reorder(&mut row, Endian::Big);
            if is_bitmap {
                swap_black_and_white(&mut row, is_packed);
            }
            sink(&row)?;
        }
        check_end(stream)
    });
    raster.packing = is_packed.then_some(1);
    Ok(raster)
}

fn layout_of(header: &PnmHeader) -> Result<Layout> {
    let count = match header.subtype() {
        PnmSubtype::Bitmap(_) | PnmSubtype::Graymap(_) => 1,
        PnmSubtype::Pixmap(_) => 3,
        PnmSubtype::ArbitraryMap => header.as_arbitrary().map_or(0, |pam| pam.depth as usize),
    };
    let Some(channels) = Channels::of(count) else {
        return Err(Fault::damaged(format_args!("{count} channels")));
    };
    let white = header.maximal_sample();
    let depth = if white > 255 { Depth::U16 } else { Depth::U8 };
    Ok(Layout {
        white: white.into(),
        ..Layout::new(depth, channels)
    })
}

/// In a PBM, 1 is black.
fn swap_black_and_white(row: &mut [u8], is_packed: bool) {
    let pixel_bits = if is_packed { 0xff } else { 1 };
    for byte in row {
        *byte ^= pixel_bits;
    }
}

/// The next sample of a text file. A bitmap's digits need no space between them.
fn next_number(stream: &mut (impl BufRead + ?Sized), one_digit: bool, white: u32) -> Result<u32> {
    let mut value = None;
    while let Some(&byte) = stream.fill_buf()?.first() {
        stream.consume(1);
        if byte.is_ascii_digit() {
            value = Some(value.unwrap_or(0) * 10 + u32::from(byte - b'0'));
        } else if byte == b'#' {
            stream.skip_until(b'\n')?;
        } else if !byte.is_ascii_whitespace() {
            let letter = char::from(byte);
            return Err(Fault::damaged(format_args!("{letter:?} is not a digit")));
        }

        // Checking after each digit also keeps the value from overflowing.
        let Some(value) = value else { continue };
        if value > white {
            return Err(Fault::damaged(format_args!("a value is above {white}")));
        }
        if one_digit || !byte.is_ascii_digit() {
            return Ok(value);
        }
    }
    value.ok_or(Fault::Truncated)
}

/// Bytes left over mean a second image, or a header whose line ends were changed, which shifts
/// every pixel.
fn check_end(stream: impl Read) -> Result<()> {
    let mut rest = Vec::new();
    stream.take(LOOK_AHEAD).read_to_end(&mut rest)?;
    match rest.trim_ascii_start() {
        [] | [b'#', ..] => Ok(()),
        [b'P', b'1'..=b'7', ..] => refuse!("the file holds several images; save slices as a TIFF"),
        _ => Err(Fault::damaged("there are more pixels than the header says")),
    }
}

pub fn write(picture: &Picture<'_>, extension: &str) -> Vec<u8> {
    let Shape { width, height, .. } = picture.shape;
    let layout = &picture.layout;
    let white = layout.white;
    let is_bitmap = layout.bits() == 1 && matches!(extension, "pbm" | "pnm");
    let header = if is_bitmap {
        format!("P4\n{width} {height}\n")
    } else if extension == "pam" {
        pam_header(picture)
    } else if layout.channels == Channels::Rgb {
        format!("P6\n{width} {height}\n{white}\n")
    } else {
        format!("P5\n{width} {height}\n{white}\n")
    };

    let mut bytes = header.into_bytes();
    for mut row in picture.rows(Endian::Big) {
        if is_bitmap {
            // Swapping before packing leaves the padding clear.
            swap_black_and_white(&mut row, false);
            packing::pack(&mut row, 1);
        }
        bytes.extend(row);
    }
    bytes
}

fn pam_header(picture: &Picture<'_>) -> String {
    let Shape { width, height, .. } = picture.shape;
    let white = picture.layout.white;
    let count = picture.layout.channels as usize;
    let tuple_type = match picture.layout.channels {
        Channels::Grey => "GRAYSCALE",
        Channels::GreyAlpha => "GRAYSCALE_ALPHA",
        Channels::Rgb => "RGB",
        Channels::Rgba => "RGB_ALPHA",
    };
    format!(
        "P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {count}\nMAXVAL {white}\n\
         TUPLTYPE {tuple_type}\nENDHDR\n"
    )
}
