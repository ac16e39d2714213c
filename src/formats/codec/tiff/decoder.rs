//! The `tiff` crate's decoder, on a view of the file with the two changes that let it expand any
//! page's chunks.

use std::io::{self, Read, Seek, SeekFrom};

use tiff::TiffError;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::{ByteOrder, Tag, Type};

use super::codes::photometric;
use crate::formats::error::{Fault, Result};
use crate::formats::file::data::{Data, Stream};
use crate::formats::pixels::depth::Endian;

/// Where a file has its version, and the version of a BigTIFF.
const VERSION_OFFSET: u64 = 2;
const BIG_TIFF: u16 = 43;

/// The bytes of the tag and the type that start an entry of a directory.
const TAG_AND_TYPE: u64 = 4;

pub type TiffDecoder<'a> = Decoder<PatchedStream<'a>>;

impl From<TiffError> for Fault {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::IoError(error) => error.into(),
            _ => Self::damaged(error),
        }
    }
}

/// A decoder at the first directory.
pub fn open(data: Data<'_>) -> Result<TiffDecoder<'_>> {
    let stream = PatchedStream {
        stream: data.into_stream()?,
        position: 0,
        photometric: None,
        reversed: false,
    };
    // A whole image may be one strip, and each page's chunks are checked against the file's length.
    let mut limits = Limits::default();
    limits.intermediate_buffer_size = usize::MAX;
    Ok(Decoder::new(stream)?.with_limits(limits))
}

/// The byte order of the file.
pub fn endian(decoder: &TiffDecoder<'_>) -> Endian {
    match decoder.byte_order() {
        ByteOrder::LittleEndian => Endian::Little,
        ByteOrder::BigEndian => Endian::Big,
    }
}

/// Goes to the directory `index` and has the decoder take it for grey, so that it hands over every
/// sample unchanged.
pub fn seek_as_grey(decoder: &mut TiffDecoder<'_>, index: usize) -> Result<()> {
    decoder.seek_to_image(index)?;
    let directory = decoder.ifd_pointer().map_or(0, |pointer| pointer.0);
    decoder.goto_offset_u64(VERSION_OFFSET)?;
    let is_big = decoder.read_short()? == BIG_TIFF;

    // A directory is the number of its entries, and then each one's tag, type, count and value. The
    // last two are a word each.
    decoder.goto_offset_u64(directory)?;
    let entries = if is_big {
        decoder.read_long8()?
    } else {
        decoder.read_short()?.into()
    };
    let first_entry = directory + if is_big { 8 } else { 2 };
    let word = if is_big { 8 } else { 4 };

    for i in 0..entries {
        let entry = first_entry + i * (TAG_AND_TYPE + 2 * word);
        decoder.goto_offset_u64(entry)?;
        if decoder.read_short()? != Tag::PhotometricInterpretation.to_u16() {
            continue;
        }
        let is_short = decoder.read_short()? == Type::SHORT.to_u16();
        let low_byte = match endian(decoder) {
            Endian::Little => 0,
            Endian::Big if is_short => 1,
            Endian::Big => 3,
        };
        decoder.inner().photometric = Some(entry + TAG_AND_TYPE + word + low_byte);
    }

    // The decoder sees the change only when it parses the directory again.
    Ok(decoder.seek_to_image(index)?)
}

/// The bytes of a file, changed as they are read.
pub struct PatchedStream<'a> {
    stream: Box<dyn Stream + 'a>,
    position: u64,
    /// The place of the low byte of a photometric interpretation, which reads as plain grey.
    photometric: Option<u64>,
    /// Whether the bits of every byte are reversed, as a fill order of 2 needs.
    pub reversed: bool,
}

impl Read for PatchedStream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        let buffer = &mut buffer[..count];
        let span = self.position..self.position + count as u64;
        self.position = span.end;

        if let Some(place) = self.photometric
            && span.contains(&place)
        {
            buffer[(place - span.start) as usize] = photometric::BLACK_IS_ZERO as u8;
        }
        if self.reversed {
            for byte in buffer {
                *byte = byte.reverse_bits();
            }
        }
        Ok(count)
    }
}

impl Seek for PatchedStream<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.stream.seek(to)?;
        Ok(self.position)
    }
}
