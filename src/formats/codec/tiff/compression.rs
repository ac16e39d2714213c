//! Expanding the bytes of one strip or tile.

use std::io::Read;

use flate2::read::ZlibDecoder;
use ruzstd::decoding::StreamingDecoder;
use tiff::tags::Tag;
use weezl::{BitOrder, LzwStatus};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::{bytestream::ZCursor, options::DecoderOptions};

use super::codes::compression::*;
use super::directory::Directory;
use super::fax::Fax;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::LZW_RATIO;

/// The most that Zstandard expands by: four bytes can stand for a block of 128 KiB.
const ZSTD_RATIO: u64 = 1 << 15;

/// The bytes of the marker that starts a JPEG stream, and of the one that ends it.
const JPEG_MARKER: usize = 2;

#[derive(Clone)]
pub enum Compression {
    None,
    Fax(Fax),
    Lzw,
    /// With the tables that all chunks share, if there are any.
    Jpeg(Vec<u8>),
    Deflate,
    PackBits,
    Zstd,
}

impl Compression {
    /// That of `directory`, whose pixels have `bits` bits in each sample.
    pub fn read(directory: &mut Directory<'_, '_>, bits: usize) -> Result<Self> {
        let code = directory.integer(Tag::Compression)?.unwrap_or(NONE);
        let options = directory.integer(Fax::T4_OPTIONS)?.unwrap_or(0);
        if let Some(fax) = Fax::of(code, options).filter(|_| bits == 1) {
            return Ok(Self::Fax(fax));
        }
        Ok(match code {
            NONE => Self::None,
            LZW => Self::Lzw,
            JPEG if bits == 8 => Self::Jpeg(directory.bytes(Tag::JPEGTables)?),
            DEFLATE | OLD_DEFLATE => Self::Deflate,
            PACK_BITS => Self::PackBits,
            ZSTD | OLD_ZSTD => Self::Zstd,
            _ => refuse!(
                "TIFF compression {code}{} is not supported; save the file with deflate, LZW or \
                 ZSTD",
                name(code).map_or(String::new(), |name| format!(" ({name})"))
            ),
        })
    }

    /// The most that it expands a chunk by, for rows of `width` pixels.
    pub fn ratio(&self, width: usize) -> u64 {
        match self {
            Self::None => 1,
            // A blank row takes one bit, however long it is.
            Self::Fax(_) => width as u64,
            Self::Zstd => ZSTD_RATIO,
            Self::Lzw | Self::Jpeg(_) | Self::Deflate | Self::PackBits => LZW_RATIO,
        }
    }

    /// Fills `rows`, which start out clear and are `columns` pixels and `stride` bytes each.
    pub fn expand(
        &self,
        code: &[u8],
        columns: usize,
        stride: usize,
        rows: &mut [u8],
    ) -> Result<()> {
        match self {
            Self::None => rows.copy_from_slice(code.get(..rows.len()).ok_or(Fault::Truncated)?),
            Self::Fax(fax) => fax.expand(code, columns as u32, rows, stride)?,
            Self::Lzw => expand_lzw(code, rows)?,
            Self::Jpeg(tables) => expand_jpeg(tables, code, columns, stride, rows)?,
            Self::Deflate => ZlibDecoder::new(code).read_exact(rows)?,
            Self::PackBits => expand_pack_bits(code, rows).ok_or(Fault::Truncated)?,
            Self::Zstd => {
                let mut decoder = StreamingDecoder::new(code).map_err(Fault::damaged)?;
                decoder.read_exact(rows).map_err(Fault::damaged)?;
            }
        }
        Ok(())
    }
}

/// What people call the compressions that are not read.
fn name(code: u16) -> Option<&'static str> {
    Some(match code {
        6 => "old JPEG",
        33003 | 33005 | 34712 => "JPEG 2000",
        34887 => "LERC",
        34925 => "LZMA",
        50001 => "WebP",
        50002 | 52546 => "JPEG XL",
        _ => return None,
    })
}

fn expand_lzw(mut code: &[u8], mut rows: &mut [u8]) -> Result<()> {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8);
    while !rows.is_empty() {
        let step = decoder.decode_bytes(code, rows);
        code = &code[step.consumed_in..];
        rows = &mut rows[step.consumed_out..];
        // What follows the last pixel does not matter, and a pause is not the end.
        let has_moved = step.consumed_in + step.consumed_out > 0;
        match step.status {
            _ if rows.is_empty() => {}
            Err(error) => return Err(Fault::damaged(error)),
            Ok(LzwStatus::Done) => return Err(Fault::Truncated),
            Ok(LzwStatus::NoProgress) if !has_moved => return Err(Fault::Truncated),
            Ok(_) => {}
        }
    }
    Ok(())
}

/// Nothing if the code ends before the rows do.
fn expand_pack_bits(mut code: &[u8], mut rows: &mut [u8]) -> Option<()> {
    while !rows.is_empty() {
        let header = *code.split_off_first()? as i8;
        if header == i8::MIN {
            continue;
        }
        let count = 1 + usize::from(header.unsigned_abs());
        let run = rows.split_off_mut(..count.min(rows.len()))?;
        if header < 0 {
            run.fill(*code.split_off_first()?);
        } else {
            run.copy_from_slice(code.split_off(..run.len())?);
        }
    }
    Some(())
}

/// The samples as they are coded, with no change of colour space.
fn expand_jpeg(
    tables: &[u8],
    code: &[u8],
    columns: usize,
    stride: usize,
    rows: &mut [u8],
) -> Result<()> {
    // The tables are a stream of their own, so their end and the chunk's start are left out.
    let stream = match tables.len().checked_sub(JPEG_MARKER) {
        Some(end) => [
            &tables[..end],
            code.get(JPEG_MARKER..).ok_or(Fault::Truncated)?,
        ]
        .concat(),
        None => code.to_vec(),
    };
    let settings = DecoderOptions::default()
        .set_max_width(columns)
        .set_max_height(usize::from(u16::MAX));
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&stream), settings);
    decoder.decode_headers().map_err(Fault::damaged)?;
    if let Some(space) = decoder.input_colorspace() {
        decoder.set_options(settings.jpeg_set_out_colorspace(space));
    }
    let (_, height) = decoder.dimensions().unwrap_or_default();
    let size = height * stride;
    if decoder.output_buffer_size() != Some(size) || size as u64 > LZW_RATIO * stream.len() as u64 {
        return Err(Fault::damaged(
            "a JPEG chunk does not have the size of its page's",
        ));
    }
    let samples = decoder.decode().map_err(Fault::damaged)?;
    rows.copy_from_slice(samples.get(..rows.len()).ok_or(Fault::Truncated)?);
    Ok(())
}
