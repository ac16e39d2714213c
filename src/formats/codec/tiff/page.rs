//! What one directory says about its pixels.

use tiff::tags::Tag;

use super::Decoder;
use super::fax::Fax;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::file::data::{LZW_RATIO, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::shape::Shape;

const UNCOMPRESSED: u16 = 1;
const JPEG: u16 = 7;
/// None, LZW, JPEG, the two codes of deflate, and PackBits.
const EXPANDED_BY_THE_DECODER: [u16; 6] = [UNCOMPRESSED, 5, JPEG, 8, 32946, 32773];

pub struct Page {
    /// Its place among the file's directories.
    pub index: usize,
    pub width: usize,
    pub height: usize,
    pub layout: Layout,
    pub bits: usize,
    /// Samples stored for each pixel, of which `layout` may use only the first few.
    pub samples: usize,
    /// Whether each sample is a slice of its own.
    pub banded: bool,
    /// Whether each sample has chunks of its own.
    pub planar: bool,
    pub white_is_zero: bool,
    pub reversed: bool,
    pub fax: Option<Fax>,
    /// Whether the chunks are strips of rows that can be read as they are.
    pub plain: bool,
    compression: u16,
    /// The offset and length of each strip or tile.
    pub chunks: Vec<(u64, u64)>,
}

impl Page {
    pub fn read(
        decoder: &mut Decoder<'_>,
        index: usize,
        stored: u64,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (width, height) = decoder.dimensions()?;
        let Shape { width, height, .. } = Shape::checked(width.into(), height.into(), 1, options)?;
        let mut first = |tag, default: u16| -> Result<u16> {
            Ok(decoder
                .find_tag_unsigned_vec(tag)?
                .and_then(|values| values.first().copied())
                .unwrap_or(default))
        };
        let bits = usize::from(first(Tag::BitsPerSample, 1)?);
        let samples = usize::from(first(Tag::SamplesPerPixel, 1)?);
        let photometric = first(Tag::PhotometricInterpretation, 1)?;
        let compression = first(Tag::Compression, 1)?;
        let has_alpha = matches!(first(Tag::ExtraSamples, 0)?, 1 | 2);
        let planar = first(Tag::PlanarConfiguration, 1)? == 2 && samples > 1;
        let reversed = first(Tag::FillOrder, 1)? == 2 && compression != JPEG;
        let unpredicted = first(Tag::Predictor, 1)? == 1;
        let kind = match first(Tag::SampleFormat, 1)? {
            2 => 'i',
            3 => 'f',
            1 | 4 => 'u',
            _ => refuse!("the samples are complex numbers"),
        };
        let fax = Fax::of(compression, first(Tag::Unknown(Fax::OPTIONS), 0)?);
        if (fax.is_none() && !EXPANDED_BY_THE_DECODER.contains(&compression))
            || (fax.is_some() && bits != 1)
        {
            refuse!(
                "TIFF compression {compression} is not supported; save the file with LZW or deflate"
            );
        }

        let depth = match bits {
            1 | 2 | 4 if samples == 1 => Some(Depth::U8),
            _ => Depth::of(kind, bits / 8).filter(|_| bits % 8 == 0),
        };
        let Some(depth) = depth else {
            refuse!("pixels of {samples} samples of {bits} bits are not supported")
        };
        let channels = match (photometric, samples) {
            (0 | 1, 2) if has_alpha => Channels::GreyAlpha,
            (0 | 1, _) | (3 | 4, 1) => Channels::Grey,
            (2, 4..) if has_alpha || samples == 4 => Channels::Rgba,
            (2, 3..) => Channels::Rgb,
            // JPEG hands over luma and chroma, and the luma is the brightness.
            (6, 3) if compression == JPEG => Channels::Grey,
            _ => refuse!(
                "the colours are not grey, RGB or a palette (photometric interpretation {photometric})"
            ),
        };
        let mut layout = Layout::new(depth, channels);
        if photometric == 3 {
            layout = Layout {
                depth,
                ..Layout::indexed(palette(decoder)?)
            };
        } else if bits < 8 {
            layout.white = f64::from((1 << bits) - 1);
        }
        if photometric == 0 && depth.kind() != 'u' {
            refuse!("white is zero, but signed or floating-point samples have no value for black");
        }

        let tiled = decoder.find_tag(Tag::TileOffsets)?.is_some();
        let (offsets, lengths) = match tiled {
            true => (Tag::TileOffsets, Tag::TileByteCounts),
            false => (Tag::StripOffsets, Tag::StripByteCounts),
        };
        let chunks = decoder
            .get_tag_u64_vec(offsets)?
            .into_iter()
            .zip(decoder.get_tag_u64_vec(lengths)?)
            .collect();
        if tiled {
            let (across, down) = decoder.chunk_dimensions();
            Shape::checked(
                across.into(),
                down.into(),
                1,
                &options.clone().max_pixels(options.max_pixels.max(1 << 24)),
            )?;
        }
        let page = Self {
            index,
            width,
            height,
            layout,
            bits,
            samples,
            banded: photometric <= 1 && channels == Channels::Grey,
            planar,
            white_is_zero: photometric == 0,
            reversed,
            fax,
            plain: compression == UNCOMPRESSED
                && unpredicted
                && !tiled
                && samples == channels as usize
                && !planar,
            compression,
            chunks,
        };
        page.check_length(stored).map(|()| page)
    }

    fn check_length(&self, stored: u64) -> Result<()> {
        if self
            .chunks
            .iter()
            .any(|&(offset, length)| offset.saturating_add(length) > stored)
        {
            return Err(Fault::Truncated);
        }
        let claimed =
            self.width as u64 * self.height as u64 * (self.samples * self.bits) as u64 / 8;
        let held = self
            .chunks
            .iter()
            .fold(0, |sum: u64, chunk| sum.saturating_add(chunk.1));
        match self.compression {
            _ if self.is_sparse() => Ok(()),
            // A blank row takes one bit, however long it is.
            _ if self.fax.is_some() => check_claim(claimed, held, self.width as u64),
            UNCOMPRESSED => check_claim(claimed, held, 1),
            _ => check_claim(claimed, held, LZW_RATIO),
        }
    }

    /// Whether `other` can be a slice of the same volume.
    pub fn matches(&self, other: &Self) -> bool {
        let key = |page: &Self| (page.width, page.height, page.bits, page.bands());
        key(self) == key(other) && self.layout == other.layout
    }

    /// The slices that the page holds.
    pub fn bands(&self) -> usize {
        if self.banded { self.samples } else { 1 }
    }

    pub fn packing(&self) -> Option<usize> {
        (self.bits < 8).then_some(self.bits)
    }

    pub fn is_lossy(&self) -> bool {
        self.compression == JPEG
    }

    /// Whether chunks of nothing but zeros are left out, as GDAL may do.
    pub fn is_sparse(&self) -> bool {
        self.chunks.contains(&(0, 0))
    }
}

fn palette(decoder: &mut Decoder<'_>) -> Result<Vec<[u8; 4]>> {
    let map = decoder.get_tag_u16_vec(Tag::ColorMap)?;
    // The entries should have 16 bits, but some writers put 8 there.
    let shift = if map.iter().all(|&entry| entry < 256) {
        0
    } else {
        8
    };
    let count = map.len() / 3;
    let channel = |i: usize| (map[i] >> shift) as u8;
    Ok((0..count)
        .map(|i| [channel(i), channel(count + i), channel(2 * count + i), 255])
        .collect())
}
