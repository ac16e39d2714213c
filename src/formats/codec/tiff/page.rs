//! What one directory says about its pixels.

use tiff::tags::Tag;

use super::codes::{compression, photometric};
use super::decoder::TiffDecoder;
use super::storage::SampleStorage;
use crate::formats::error::{Fault, Result};
use crate::formats::file::data::{LZW_RATIO, check_claim};
use crate::formats::options::ReadOptions;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::shape::Shape;

/// A tile may be larger than its image, so it may have this many pixels however low the limit is.
const TILE_ALLOWANCE: u64 = 1 << 24;

/// Where a strip or a tile lies in the file.
#[derive(Clone, Copy)]
pub struct Chunk {
    pub offset: u64,
    pub length: u64,
}

impl Chunk {
    /// Whether it is left out for holding nothing but zeros, as GDAL may do.
    pub fn is_omitted(self) -> bool {
        self.offset == 0 && self.length == 0
    }
}

/// One image of a file.
pub struct Page {
    /// Its place among the file's directories.
    pub index: usize,
    pub width: usize,
    pub height: usize,
    pub layout: Layout,
    pub storage: SampleStorage,
    pub chunks: Vec<Chunk>,
    /// Whether the chunks are tiles rather than strips.
    tiled: bool,
}

impl Page {
    /// Reads the current directory, which is number `index` of a file of `file_len` bytes.
    pub fn read(
        decoder: &mut TiffDecoder<'_>,
        index: usize,
        file_len: u64,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (width, height) = decoder.dimensions()?;
        let Shape { width, height, .. } = Shape::checked(width.into(), height.into(), 1, options)?;
        let storage = SampleStorage::read(decoder)?;
        let layout = storage.layout(decoder)?;

        let tiled = decoder.find_tag(Tag::TileOffsets)?.is_some();
        let chunks = if tiled {
            read_chunks(decoder, Tag::TileOffsets, Tag::TileByteCounts)?
        } else {
            read_chunks(decoder, Tag::StripOffsets, Tag::StripByteCounts)?
        };
        if tiled {
            check_tile_size(decoder, options)?;
        }

        let page = Self {
            index,
            width,
            height,
            layout,
            storage,
            chunks,
            tiled,
        };
        page.check_length(file_len)?;
        Ok(page)
    }

    /// Refuses chunks that lie beyond the file, or are too short for the pixels claimed.
    fn check_length(&self, file_len: u64) -> Result<()> {
        let overruns = |chunk: &Chunk| chunk.offset.saturating_add(chunk.length) > file_len;
        if self.chunks.iter().any(overruns) {
            return Err(Fault::Truncated);
        }
        if self.is_sparse() {
            return Ok(());
        }

        let pixel_bits = (self.storage.samples * self.storage.bits) as u64;
        let claimed = self.width as u64 * self.height as u64 * pixel_bits / 8;
        let lengths = self.chunks.iter().map(|chunk| chunk.length);
        let held = lengths.fold(0, u64::saturating_add);
        let ratio = if self.storage.fax.is_some() {
            // A blank row takes one bit, however long it is.
            self.width as u64
        } else if self.storage.compression == compression::NONE {
            1
        } else {
            LZW_RATIO
        };
        check_claim(claimed, held, ratio)
    }

    /// Whether `other` can be a slice of the same volume.
    pub fn matches(&self, other: &Self) -> bool {
        self.width == other.width
            && self.height == other.height
            && self.storage.bits == other.storage.bits
            && self.bands() == other.bands()
            && self.layout == other.layout
    }

    /// The slices that the page holds. Each sample of a grey image is one.
    pub fn bands(&self) -> usize {
        let is_grey = matches!(
            self.storage.photometric,
            photometric::WHITE_IS_ZERO | photometric::BLACK_IS_ZERO
        );
        if is_grey && self.layout.channels == Channels::Grey {
            self.storage.samples
        } else {
            1
        }
    }

    /// The bits of a sample, if that is less than a byte.
    pub fn packing(&self) -> Option<usize> {
        (self.storage.bits < 8).then_some(self.storage.bits)
    }

    /// Whether the chunks are strips of rows that can be read as they are.
    pub fn is_raw(&self) -> bool {
        let storage = &self.storage;
        storage.compression == compression::NONE
            && !storage.predicted
            && !storage.planar
            && storage.samples == self.layout.channels as usize
            && !self.tiled
            && !self.is_sparse()
    }

    pub fn is_lossy(&self) -> bool {
        self.storage.compression == compression::JPEG
    }

    /// Whether some chunks are left out.
    pub fn is_sparse(&self) -> bool {
        self.chunks.iter().any(|chunk| chunk.is_omitted())
    }
}

fn read_chunks(decoder: &mut TiffDecoder<'_>, offsets: Tag, lengths: Tag) -> Result<Vec<Chunk>> {
    let offsets = decoder.get_tag_u64_vec(offsets)?;
    let lengths = decoder.get_tag_u64_vec(lengths)?;
    let chunks = offsets.into_iter().zip(lengths);
    Ok(chunks
        .map(|(offset, length)| Chunk { offset, length })
        .collect())
}

/// A tile is expanded whole, so its size is limited as an image's is.
fn check_tile_size(decoder: &TiffDecoder<'_>, options: &ReadOptions) -> Result<()> {
    let (width, height) = decoder.chunk_dimensions();
    let limit = options.max_pixels.max(TILE_ALLOWANCE);
    let options = options.clone().max_pixels(limit);
    Shape::checked(width.into(), height.into(), 1, &options)?;
    Ok(())
}
