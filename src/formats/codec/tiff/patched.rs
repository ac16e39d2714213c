//! A view of a TIFF with the two changes that let the decoder expand any page's chunks.

use std::io::{self, Read, Seek, SeekFrom};

use tiff::tags::{ByteOrder, Tag};

use super::Decoder;
use crate::formats::error::Result;
use crate::formats::file::data::Stream;

const BLACK_IS_ZERO: u8 = 1;

pub struct Patched<'a> {
    stream: Box<dyn Stream + 'a>,
    position: u64,
    /// The place of the low byte of a photometric interpretation, which reads as plain grey.
    photometric: Option<u64>,
    /// Whether the bits of every byte are reversed, as a fill order of 2 needs.
    pub reversed: bool,
}

impl<'a> Patched<'a> {
    pub fn new(stream: Box<dyn Stream + 'a>) -> Self {
        Self {
            stream,
            position: 0,
            photometric: None,
            reversed: false,
        }
    }
}

impl Read for Patched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        let buffer = &mut buffer[..count];
        let offset = self
            .photometric
            .and_then(|place| usize::try_from(place.checked_sub(self.position)?).ok());
        if let Some(byte) = offset.and_then(|offset| buffer.get_mut(offset)) {
            *byte = BLACK_IS_ZERO;
        }
        if self.reversed {
            for byte in buffer.iter_mut() {
                *byte = byte.reverse_bits();
            }
        }
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Patched<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.stream.seek(to)?;
        Ok(self.position)
    }
}

/// Goes to the directory `index` and has the decoder take it for grey, so that it hands over every
/// sample unchanged.
pub fn seek_as_grey(decoder: &mut Decoder<'_>, index: usize) -> Result<()> {
    decoder.seek_to_image(index)?;
    let directory = decoder.ifd_pointer().map_or(0, |pointer| pointer.0);
    decoder.goto_offset_u64(2)?;
    let big = decoder.read_short()? == 43;
    decoder.goto_offset_u64(directory)?;
    // An entry is a tag, a type, a count and a value; the last two are `word` bytes each.
    let (count, first, word) = match big {
        true => (decoder.read_long8()?, directory + 8, 8),
        false => (decoder.read_short()?.into(), directory + 2, 4),
    };
    for entry in (0..count).map(|i| first + i * (4 + 2 * word)) {
        decoder.goto_offset_u64(entry)?;
        if decoder.read_short()? == Tag::PhotometricInterpretation.to_u16() {
            let is_short = decoder.read_short()? == 3;
            let low = if decoder.byte_order() == ByteOrder::LittleEndian {
                0
            } else if is_short {
                1
            } else {
                3
            };
            decoder.inner().photometric = Some(entry + 4 + word + low);
        }
    }
    Ok(decoder.seek_to_image(index)?)
}
