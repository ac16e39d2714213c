//! How a page stores its samples, and which of those ways can be read.

use tiff::tags::Tag;

use super::codes::photometric::*;
use super::codes::{
    compression, extra_sample, fill_order, planar_configuration, predictor, sample_format,
};
use super::decoder::TiffDecoder;
use super::fax::Fax;
use crate::formats::codec::palette::OPAQUE;
use crate::formats::error::{Result, refuse};
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};

const EXPANDED_BY_THE_DECODER: [u16; 6] = [
    compression::NONE,
    compression::LZW,
    compression::JPEG,
    compression::DEFLATE,
    compression::OLD_DEFLATE,
    compression::PACK_BITS,
];

/// The tags that say what the bytes of a strip or a tile are.
pub struct SampleStorage {
    /// Bits in a sample.
    pub bits: usize,
    /// Samples stored for each pixel, of which the layout may use only the first few.
    pub samples: usize,
    pub photometric: u16,
    pub compression: u16,
    pub fax: Option<Fax>,
    /// Whether each sample has chunks of its own.
    pub planar: bool,
    /// Whether the bits of each byte are in reverse order.
    pub reversed: bool,
    /// Whether samples are stored as differences.
    pub predicted: bool,
    has_alpha: bool,
    /// As for [`Depth::kind`].
    kind: char,
}

impl SampleStorage {
    /// Reads the current directory, and refuses a compression that cannot be expanded.
    pub fn read(decoder: &mut TiffDecoder<'_>) -> Result<Self> {
        // Some of these tags have a value for each sample, and the first stands for all.
        let mut first = |tag, default: u16| -> Result<u16> {
            let values = decoder.find_tag_unsigned_vec(tag)?.unwrap_or_default();
            Ok(values.first().copied().unwrap_or(default))
        };
        let bits = usize::from(first(Tag::BitsPerSample, 1)?);
        let samples = usize::from(first(Tag::SamplesPerPixel, 1)?);
        let photometric = first(Tag::PhotometricInterpretation, BLACK_IS_ZERO)?;
        let compression = first(Tag::Compression, compression::NONE)?;
        let extra = first(Tag::ExtraSamples, extra_sample::UNSPECIFIED)?;
        let planes = first(Tag::PlanarConfiguration, planar_configuration::CHUNKY)?;
        let fill = first(Tag::FillOrder, fill_order::HIGH_BIT_FIRST)?;
        let predictor = first(Tag::Predictor, predictor::NONE)?;
        let kind = match first(Tag::SampleFormat, sample_format::UNSIGNED)? {
            sample_format::UNSIGNED | sample_format::UNDEFINED => 'u',
            sample_format::SIGNED => 'i',
            sample_format::FLOAT => 'f',
            _ => refuse!("the samples are complex numbers"),
        };
        let fax = Fax::of(compression, first(Fax::T4_OPTIONS, 0)?);

        let can_expand = match fax {
            Some(_) => bits == 1,
            None => EXPANDED_BY_THE_DECODER.contains(&compression),
        };
        if !can_expand {
            refuse!(
                "TIFF compression {compression} is not supported; save the file with LZW or deflate"
            );
        }

        Ok(Self {
            bits,
            samples,
            photometric,
            compression,
            fax,
            planar: planes == planar_configuration::PLANAR && samples > 1,
            reversed: fill == fill_order::LOW_BIT_FIRST && compression != compression::JPEG,
            predicted: predictor != predictor::NONE,
            has_alpha: matches!(
                extra,
                extra_sample::ASSOCIATED_ALPHA | extra_sample::UNASSOCIATED_ALPHA
            ),
            kind,
        })
    }

    /// What the samples mean. A palette comes from the current directory.
    pub fn layout(&self, decoder: &mut TiffDecoder<'_>) -> Result<Layout> {
        let depth = self.depth()?;
        let channels = self.channels()?;
        if self.white_is_zero() && depth.kind() != 'u' {
            refuse!("white is zero, but signed or floating-point samples have no value for black");
        }

        if self.photometric == PALETTE {
            return Ok(Layout {
                depth,
                ..Layout::indexed(read_palette(decoder)?)
            });
        }
        let mut layout = Layout::new(depth, channels);
        if self.bits < 8 {
            layout.white = f64::from((1 << self.bits) - 1);
        }
        Ok(layout)
    }

    pub fn white_is_zero(&self) -> bool {
        self.photometric == WHITE_IS_ZERO
    }

    /// The bytes that `count` pixels of `samples` samples take.
    pub fn bytes(&self, count: usize, samples: usize) -> usize {
        (count * samples * self.bits).div_ceil(8)
    }

    fn depth(&self) -> Result<Depth> {
        let Self { bits, samples, .. } = *self;
        if matches!(bits, 1 | 2 | 4) && samples == 1 {
            return Ok(Depth::U8);
        }
        match Depth::of(self.kind, bits / 8) {
            Some(depth) if bits.is_multiple_of(8) => Ok(depth),
            _ => refuse!("pixels of {samples} samples of {bits} bits are not supported"),
        }
    }

    fn channels(&self) -> Result<Channels> {
        Ok(match (self.photometric, self.samples) {
            (WHITE_IS_ZERO | BLACK_IS_ZERO, 2) if self.has_alpha => Channels::GreyAlpha,
            (WHITE_IS_ZERO | BLACK_IS_ZERO, _) | (PALETTE | TRANSPARENCY_MASK, 1) => Channels::Grey,
            (RGB, 4..) if self.has_alpha || self.samples == 4 => Channels::Rgba,
            (RGB, 3..) => Channels::Rgb,
            // JPEG hands over luma and chroma, and the luma is the brightness.
            (Y_CB_CR, 3) if self.compression == compression::JPEG => Channels::Grey,
            (other, _) => refuse!(
                "the colours are not grey, RGB or a palette (photometric interpretation {other})"
            ),
        })
    }
}

/// A colour map lists all reds, then all greens, then all blues.
fn read_palette(decoder: &mut TiffDecoder<'_>) -> Result<Vec<[u8; 4]>> {
    let map = decoder.get_tag_u16_vec(Tag::ColorMap)?;
    // The entries should have 16 bits, but some writers put 8 there.
    let has_8_bits = map.iter().all(|&entry| entry < 256);
    let shift = if has_8_bits { 0 } else { 8 };

    let count = map.len() / 3;
    let sample = |channel: usize, index: usize| (map[channel * count + index] >> shift) as u8;
    let entry = |index| [sample(0, index), sample(1, index), sample(2, index), OPAQUE];
    Ok((0..count).map(entry).collect())
}
