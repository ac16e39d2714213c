//! How a page stores its samples, and which of those ways can be read.

use tiff::tags::Tag;

use super::codes::photometric::*;
use super::codes::{extra_sample, fill_order, planar_configuration, sample_format};
use super::compression::Compression;
use super::directory::Directory;
use super::predictor::Predictor;
use crate::formats::codec::palette::OPAQUE;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::dimensions::Samples;
use crate::formats::pixels::layout::{Channels, Layout};

const Y_CB_CR_SUBSAMPLING: Tag = Tag::Unknown(530);

/// The tags that say what the bytes of a strip or a tile are.
#[derive(Clone)]
pub struct SampleStorage {
    /// Bits in a sample.
    pub bits: usize,
    /// Samples stored for each pixel, of which the layout may use only the first few.
    pub samples: usize,
    pub photometric: u16,
    pub compression: Compression,
    pub predictor: Predictor,
    /// Whether each sample has chunks of its own.
    pub planar: bool,
    /// Whether the bits of each byte are in reverse order.
    pub reversed: bool,
    /// What each sample beyond the colours is.
    pub extra_samples: Vec<u16>,
    /// As for [`Depth::kind`].
    kind: char,
}

impl SampleStorage {
    /// Reads `directory`, and refuses what cannot be expanded.
    pub fn read(directory: &mut Directory<'_, '_>) -> Result<Self> {
        let mut first =
            |tag, default: u16| Ok::<_, Fault>(directory.integer(tag)?.unwrap_or(default));
        let bits = usize::from(first(Tag::BitsPerSample, 1)?);
        let samples = usize::from(first(Tag::SamplesPerPixel, 1)?);
        let photometric = first(Tag::PhotometricInterpretation, BLACK_IS_ZERO)?;
        let planes = first(Tag::PlanarConfiguration, planar_configuration::CHUNKY)?;
        let fill = first(Tag::FillOrder, fill_order::HIGH_BIT_FIRST)?;
        let kind = match first(Tag::SampleFormat, sample_format::UNSIGNED)? {
            sample_format::UNSIGNED | sample_format::UNDEFINED => 'u',
            sample_format::SIGNED => 'i',
            sample_format::FLOAT => 'f',
            _ => refuse!("the samples are complex numbers"),
        };
        if samples == 0 {
            return Err(Fault::damaged("a pixel has no samples"));
        }
        for tag in [Tag::BitsPerSample, Tag::SampleFormat] {
            let values: Vec<u16> = directory.integers(tag)?;
            if values.iter().take(samples).any(|&value| value != values[0]) {
                refuse!("the samples of a pixel differ in type");
            }
        }

        let compression = Compression::read(directory, bits)?;
        let is_jpeg = matches!(compression, Compression::Jpeg(_));
        if photometric == Y_CB_CR
            && !is_jpeg
            && directory.integers::<u16>(Y_CB_CR_SUBSAMPLING)? != [1, 1]
        {
            refuse!("the colours are subsampled YCbCr; save the file as RGB or grey");
        }
        Ok(Self {
            bits,
            samples,
            photometric,
            predictor: Predictor::read(directory, &compression, bits)?,
            compression,
            planar: planes == planar_configuration::PLANAR && samples > 1,
            reversed: fill == fill_order::LOW_BIT_FIRST && !is_jpeg,
            extra_samples: directory.integers(Tag::ExtraSamples)?,
            kind,
        })
    }

    /// What the samples mean. A palette comes from `directory`.
    pub fn layout(&self, directory: &mut Directory<'_, '_>, samples: Samples) -> Result<Layout> {
        let depth = self.depth()?;
        if self.white_is_zero() && depth.kind() != 'u' {
            refuse!("white is zero, but signed or floating-point samples have no value for black");
        }
        if self.photometric == PALETTE {
            return Ok(Layout {
                depth,
                ..Layout::indexed(read_palette(directory)?)
            });
        }
        let mut layout = Layout::new(depth, self.channels(samples));
        if !self.has_whole_bytes() {
            layout.white = f64::from((1 << self.bits) - 1);
        }
        Ok(layout)
    }

    pub fn white_is_zero(&self) -> bool {
        self.photometric == WHITE_IS_ZERO
    }

    pub fn has_whole_bytes(&self) -> bool {
        self.bits.is_multiple_of(8)
    }

    pub fn is_lossy(&self) -> bool {
        matches!(self.compression, Compression::Jpeg(_))
    }

    /// Whether the samples are luma and chroma, of which the first is the brightness.
    pub fn starts_with_luma(&self) -> bool {
        self.photometric == Y_CB_CR && self.is_lossy()
    }

    /// Whether the samples are tagged as colours that no rule for the foreground knows, as CMYK is.
    pub fn has_foreign_colours(&self) -> bool {
        let known = [
            WHITE_IS_ZERO,
            BLACK_IS_ZERO,
            RGB,
            PALETTE,
            TRANSPARENCY_MASK,
        ];
        !known.contains(&self.photometric) && !self.starts_with_luma()
    }

    /// The samples of a pixel that one chunk holds.
    pub fn samples_in_chunk(&self) -> usize {
        if self.planar { 1 } else { self.samples }
    }

    /// The bytes that `count` pixels take in a chunk.
    pub fn bytes(&self, count: usize) -> usize {
        (count * self.samples_in_chunk() * self.bits).div_ceil(8)
    }

    /// The narrowest type that holds a sample.
    fn depth(&self) -> Result<Depth> {
        let bits = self.bits;
        let depth = match bits {
            _ if self.has_whole_bytes() => Depth::of(self.kind, bits / 8),
            ..8 if self.kind != 'f' => Some(Depth::U8),
            ..16 if self.kind == 'u' => Some(Depth::U16),
            _ => None,
        };
        match depth {
            Some(depth) => Ok(depth),
            None => refuse!("samples of {bits} bits are not supported; save them with 8, 16 or 32"),
        }
    }

    /// Whatever samples these do not take up are bands, unless they follow a colour.
    fn channels(&self, samples: Samples) -> Channels {
        let alphas = [
            extra_sample::ASSOCIATED_ALPHA,
            extra_sample::UNASSOCIATED_ALPHA,
        ];
        let extra = self.extra_samples.first();
        let has_alpha = extra.is_some_and(|extra| alphas.contains(extra));
        match (self.photometric, self.samples) {
            _ if samples == Samples::Separate => Channels::Grey,
            (WHITE_IS_ZERO | BLACK_IS_ZERO, 2) if has_alpha => Channels::GreyAlpha,
            // Old writers leave out the tag that would call a fourth sample alpha.
            (RGB, 4..) if has_alpha || (self.samples == 4 && extra.is_none()) => Channels::Rgba,
            (RGB, 3..) => Channels::Rgb,
            _ => Channels::Grey,
        }
    }
}

/// A colour map lists all reds, then all greens, then all blues.
fn read_palette(directory: &mut Directory<'_, '_>) -> Result<Vec<[u8; 4]>> {
    let map: Vec<u16> = directory.integers(Tag::ColorMap)?;
    if map.is_empty() {
        return Err(Fault::damaged("the palette is missing"));
    }
    // The entries should have 16 bits, but some writers put 8 there.
    let has_8_bits = map.iter().all(|&entry| entry < 256);
    let shift = if has_8_bits { 0 } else { 8 };
    let count = map.len() / 3;
    let sample = |channel: usize, index: usize| (map[channel * count + index] >> shift) as u8;
    let entry = |index| [sample(0, index), sample(1, index), sample(2, index), OPAQUE];
    Ok((0..count).map(entry).collect())
}
