//! What one directory says about its pixels.

use tiff::tags::Tag;

use super::codes::{IMAGE_DEPTH, TILE_DEPTH};
use super::compression::Compression;
use super::directory::Directory;
use super::storage::SampleStorage;
use crate::formats::error::{Fault, Result};
use crate::formats::file::data::check_claim;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::dimensions::Samples;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::shape::Shape;

/// A tile may be larger than its image, so it may have this many samples however low the limit is.
const TILE_ALLOWANCE: u64 = 1 << 24;

/// Where a strip or a tile lies in the file.
#[derive(Clone, Copy)]
pub struct Chunk {
    pub offset: u64,
    pub length: u64,
}

impl Chunk {
    /// Whether it is left out, as GDAL may do with one that holds no data.
    pub fn is_omitted(self) -> bool {
        self.offset == 0 && self.length == 0
    }
}

/// One image of a file.
#[derive(Clone)]
pub struct Page {
    /// Its slices are the layers of a volumetric page. Others have one.
    pub shape: Shape,
    /// A strip is a tile as wide as the page.
    pub tile: Shape,
    pub layout: Layout,
    pub storage: SampleStorage,
    /// By plane, then layer, then line, then column.
    pub chunks: Vec<Chunk>,
}

impl Page {
    pub fn read(
        directory: &mut Directory<'_, '_>,
        samples: Samples,
        options: &ReadOptions,
    ) -> Result<Self> {
        let sides = [Tag::ImageWidth, Tag::ImageLength, IMAGE_DEPTH];
        let shape = read_shape(directory, sides, options)?;
        let storage = SampleStorage::read(directory)?;
        let layout = storage.layout(directory, samples)?;

        let tile = if directory.has(Tag::TileWidth) {
            let limit = options.max_pixels.max(TILE_ALLOWANCE) / storage.samples_in_chunk() as u64;
            let sides = [Tag::TileWidth, Tag::TileLength, TILE_DEPTH];
            read_shape(directory, sides, &options.clone().max_pixels(limit))?
        } else {
            let rows: Option<usize> = directory.integer(Tag::RowsPerStrip)?;
            let rows = rows.filter(|rows| (1..shape.height).contains(rows));
            Shape {
                width: shape.width,
                height: rows.unwrap_or(shape.height),
                slices: 1,
            }
        };
        let chunks = if directory.has(Tag::TileOffsets) {
            read_chunks(directory, Tag::TileOffsets, Tag::TileByteCounts)?
        } else {
            read_chunks(directory, Tag::StripOffsets, Tag::StripByteCounts)?
        };

        let page = Self {
            shape,
            tile,
            layout,
            storage,
            chunks,
        };
        page.check_chunks(directory.file_length())?;
        Ok(page)
    }

    /// Refuses chunks that are too few, lie beyond the file, or are too short for their pixels.
    fn check_chunks(&self, file_length: u64) -> Result<()> {
        let planes = self.storage.samples / self.storage.samples_in_chunk();
        let needed = self.tiles().pixels() * planes as u64;
        if self.chunks.len() as u64 != needed {
            let found = self.chunks.len();
            return Err(Fault::damaged(format_args!(
                "a page has {found} strips or tiles, and needs {needed}"
            )));
        }
        let overruns = |chunk: &Chunk| chunk.offset.saturating_add(chunk.length) > file_length;
        if self.chunks.iter().any(overruns) {
            return Err(Fault::Truncated);
        }
        if self.is_sparse() {
            return Ok(());
        }
        let pixel_bits = (self.storage.samples * self.storage.bits) as u64;
        let claimed = self.shape.pixels().saturating_mul(pixel_bits) / 8;
        let lengths = self.chunks.iter().map(|chunk| chunk.length);
        let held = lengths.fold(0, u64::saturating_add);
        check_claim(
            claimed,
            held,
            self.storage.compression.ratio(self.shape.width),
        )
    }

    /// How many tiles there are along each axis.
    pub fn tiles(&self) -> Shape {
        Shape {
            width: self.shape.width.div_ceil(self.tile.width),
            height: self.shape.height.div_ceil(self.tile.height),
            slices: self.shape.slices.div_ceil(self.tile.slices),
        }
    }

    /// The index of the first chunk of the `line` of tiles that holds `sample` in `layer`.
    pub fn line_start(&self, sample: usize, layer: usize, line: usize) -> usize {
        let tiles = self.tiles();
        let plane = if self.storage.planar { sample } else { 0 };
        ((plane * tiles.slices + layer / self.tile.slices) * tiles.height + line) * tiles.width
    }

    /// Whether `other` can be part of the same stack.
    pub fn matches(&self, other: &Self) -> bool {
        self.shape == other.shape
            && self.storage.bits == other.storage.bits
            && self.bands() == other.bands()
            && self.layout == other.layout
    }

    /// The slices that each layer holds: every sample that is not part of a colour is one.
    pub fn bands(&self) -> usize {
        if self.layout.channels == Channels::Grey && !self.storage.starts_with_luma() {
            self.storage.samples
        } else {
            1
        }
    }

    pub fn slices(&self) -> usize {
        self.shape.slices * self.bands()
    }

    /// The samples of a pixel that follow its colour, and are not read.
    pub fn unread_samples(&self) -> usize {
        match self.layout.channels {
            Channels::Grey => 0,
            channels => self.storage.samples - channels as usize,
        }
    }

    /// The bits of a sample, if rows are handed on with several samples in a byte.
    pub fn packing(&self) -> Option<usize> {
        let storage = &self.storage;
        let tiles_start_at_bytes =
            self.tiles().width == 1 || (self.tile.width * storage.bits).is_multiple_of(8);
        (matches!(storage.bits, 1 | 2 | 4) && storage.samples == 1 && tiles_start_at_bytes)
            .then_some(storage.bits)
    }

    /// Whether the chunks are strips of rows that can be handed on as they are.
    pub fn is_raw(&self) -> bool {
        let storage = &self.storage;
        matches!(storage.compression, Compression::None)
            && !storage.planar
            && !storage.reversed
            && storage.samples == self.layout.channels as usize
            && (storage.has_whole_bytes() || self.packing().is_some())
            && self.tile.width == self.shape.width
            && self.tile.slices == 1
            && !self.is_sparse()
    }

    /// Whether some chunks are left out.
    pub fn is_sparse(&self) -> bool {
        self.chunks.iter().any(|chunk| chunk.is_omitted())
    }

    /// This page and those that follow it in the file with no directory of their own, `count` in
    /// all. Nothing if the file is not laid out so.
    pub fn with_followers(&self, count: usize, file_length: u64) -> Option<Vec<Self>> {
        let touch = |pair: &[Chunk]| pair[0].offset + pair[0].length == pair[1].offset;
        let is_plain = matches!(self.storage.compression, Compression::None) && !self.is_sparse();
        let length: u64 = self.chunks.iter().map(|chunk| chunk.length).sum();
        let end = length
            .checked_mul(count as u64)?
            .checked_add(self.chunks[0].offset)?;
        if !is_plain || !self.chunks.windows(2).all(touch) || end > file_length {
            return None;
        }
        let follower = |number| {
            let mut page = self.clone();
            for chunk in &mut page.chunks {
                chunk.offset += number * length;
            }
            page
        };
        Some((0..count as u64).map(follower).collect())
    }
}

/// The values of the tags for a width, a height and a depth, the last of which may be absent.
fn read_shape(
    directory: &mut Directory<'_, '_>,
    tags: [Tag; 3],
    options: &ReadOptions,
) -> Result<Shape> {
    let width = directory.integer(tags[0])?.unwrap_or(0);
    let height = directory.integer(tags[1])?.unwrap_or(0);
    let depth = directory.integer(tags[2])?.unwrap_or(1);
    Shape::checked(width, height, depth, options)
}

fn read_chunks(
    directory: &mut Directory<'_, '_>,
    offsets: Tag,
    lengths: Tag,
) -> Result<Vec<Chunk>> {
    let offsets = directory.integers(offsets)?;
    let lengths = directory.integers(lengths)?;
    let chunks = offsets.into_iter().zip(lengths);
    Ok(chunks
        .map(|(offset, length)| Chunk { offset, length })
        .collect())
}
