//! Putting strips, tiles and planes together into rows, one line of chunks at a time.

use std::collections::hash_map::Entry;

use bitvec::{field::BitField, order::Msb0, view::BitView};
use rustc_hash::FxHashMap;

use super::directory::TiffFile;
use super::page::Page;
use crate::base::memory;
use crate::formats::error::Result;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::raster::Sink;
use crate::image::mask::Mask;

/// Gives `sink` the rows of each of the page's slices, with black as zero. They are packed as
/// [`Page::packing`] says.
pub fn scan(file: &mut TiffFile<'_>, page: &Page, sink: Sink<'_>) -> Result<()> {
    let mut emit = |row: &mut [u8]| {
        if page.storage.white_is_zero() {
            invert_greys(row, page);
        }
        sink(row)
    };
    if page.is_raw() {
        return scan_raw(file, page, &mut emit);
    }

    let mut reader = LineReader {
        file,
        page,
        expanded: FxHashMap::default(),
    };
    let stride = row_bytes(page, page.shape.width, page.layout.channels as usize);
    for layer in 0..page.shape.slices {
        if layer.is_multiple_of(page.tile.slices) {
            reader.expanded.clear();
        }
        for band in 0..page.bands() {
            for line in 0..page.tiles().height {
                let mut rows = reader.read_line(layer, band, line)?;
                for row in rows.chunks_exact_mut(stride) {
                    emit(row)?;
                }
            }
        }
    }
    Ok(())
}

/// Turns signed samples of 16 bits into unsigned ones that are 32768 higher, and those back.
pub fn flip_offset(row: &[u8]) -> Vec<u8> {
    let flip = |&sample: &[u8; 2]| (i16::from_ne_bytes(sample) ^ i16::MIN).to_ne_bytes();
    row.as_chunks().0.iter().flat_map(flip).collect()
}

/// For each slice of `page`, the pixels whose chunk is left out.
pub fn omitted(page: &Page) -> Vec<Mask> {
    let mut masks = Vec::new();
    for slice in 0..page.slices() {
        let layer = slice / page.bands();
        let band = slice % page.bands();
        let mut mask = Mask::blank(page.shape.width, page.shape.height);
        for y in 0..page.shape.height {
            // A colour is there if any of its planes is.
            let is_omitted = |column: &usize| {
                (band..band + page.layout.channels as usize).all(|sample| {
                    page.chunks[page.line_start(sample, layer, y / page.tile.height) + column]
                        .is_omitted()
                })
            };
            for column in (0..page.tiles().width).filter(is_omitted) {
                let left = column * page.tile.width;
                mask.fill(y, left..page.shape.width.min(left + page.tile.width), true);
            }
        }
        masks.push(mask);
    }
    masks
}

/// The bytes that `width` pixels of so many `samples` take once they are expanded.
fn row_bytes(page: &Page, width: usize, samples: usize) -> usize {
    let bits = page.packing().unwrap_or(8 * page.layout.depth.size());
    (width * samples * bits).div_ceil(8)
}

/// Inverts each grey, and leaves any alpha as it is.
fn invert_greys(row: &mut [u8], page: &Page) {
    let layout = &page.layout;
    let white = if page.packing().is_some() || page.storage.has_whole_bytes() {
        vec![u8::MAX; layout.depth.size()]
    } else {
        layout.depth.put(layout.white, None)
    };
    for pixel in row.chunks_exact_mut(layout.size()) {
        for (byte, ones) in pixel.iter_mut().zip(&white) {
            *byte ^= ones;
        }
    }
}

/// Many writers make the whole image one uncompressed strip, which need not be in memory at once.
fn scan_raw(
    file: &mut TiffFile<'_>,
    page: &Page,
    emit: &mut impl FnMut(&mut [u8]) -> Result<()>,
) -> Result<()> {
    let mut row = memory::zeros(page.storage.bytes(page.shape.width))?;
    for (index, strip) in page.chunks.iter().enumerate() {
        let stream = file.data.at(strip.offset)?;
        for _ in 0..rows_in(page, index % page.tiles().height) {
            stream.read_exact(&mut row)?;
            page.layout.depth.reorder(&mut row, file.endian);
            emit(&mut row)?;
        }
    }
    Ok(())
}

/// The last line of chunks may have fewer rows than the others.
fn rows_in(page: &Page, line: usize) -> usize {
    page.tile
        .height
        .min(page.shape.height - line * page.tile.height)
}

struct LineReader<'r, 'a> {
    file: &'r mut TiffFile<'a>,
    page: &'r Page,
    /// Chunks by their index, kept for as long as another slice needs them.
    expanded: FxHashMap<usize, Vec<u8>>,
}

/// The samples of each pixel that one chunk gives to a row, in bytes.
struct Share {
    from: usize,
    to: usize,
    length: usize,
}

impl LineReader<'_, '_> {
    /// The rows of one line of chunks in one slice.
    fn read_line(&mut self, layer: usize, band: usize, line: usize) -> Result<Vec<u8>> {
        let page = self.page;
        let channels = page.layout.channels as usize;
        let samples = page.storage.samples_in_chunk();
        let is_shared = page.tile.slices > 1 || (samples > 1 && page.bands() > 1);
        // Usually one chunk is those rows already.
        if page.tile.width == page.shape.width && samples == channels && !is_shared {
            return expand(self.file, page, page.line_start(band, layer, line), line);
        }

        let size = page.layout.depth.size();
        let mut rows =
            memory::zeros(rows_in(page, line) * row_bytes(page, page.shape.width, channels))?;
        let skipped =
            layer % page.tile.slices * page.tile.height * row_bytes(page, page.tile.width, samples);
        let planes = if page.storage.planar { channels } else { 1 };
        for plane in 0..planes {
            let share = if page.storage.planar {
                Share {
                    from: 0,
                    to: plane * size,
                    length: size,
                }
            } else {
                Share {
                    from: band * size,
                    to: 0,
                    length: channels * size,
                }
            };
            for column in 0..page.tiles().width {
                let index = page.line_start(band + plane, layer, line) + column;
                let chunk = match self.expanded.entry(index) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(expand(self.file, page, index, line)?),
                };
                paste(page, &chunk[skipped..], column, &share, &mut rows);
                if !is_shared {
                    self.expanded.clear();
                }
            }
        }
        Ok(rows)
    }
}

/// Copies its `share` of the samples from the chunk at `column` into the `rows` of its line.
fn paste(page: &Page, chunk: &[u8], column: usize, share: &Share, rows: &mut [u8]) {
    let channels = page.layout.channels as usize;
    let samples = page.storage.samples_in_chunk();
    let size = page.layout.depth.size();
    let left = row_bytes(page, column * page.tile.width, channels);
    let rows = rows.chunks_exact_mut(row_bytes(page, page.shape.width, channels));
    for (row, chunk_row) in rows.zip(chunk.chunks_exact(row_bytes(page, page.tile.width, samples)))
    {
        let row = &mut row[left..];
        // Whole pixels move as bytes, which also serves samples of less than a byte.
        if samples == channels {
            let length = row.len().min(chunk_row.len());
            row[..length].copy_from_slice(&chunk_row[..length]);
            continue;
        }
        let pixels = row.chunks_exact_mut(channels * size);
        for (pixel, stored) in pixels.zip(chunk_row.chunks_exact(samples * size)) {
            pixel[share.to..][..share.length]
                .copy_from_slice(&stored[share.from..][..share.length]);
        }
    }
}

/// The rows of the chunk `index`, which lies in `line`, as far down as the image goes.
fn expand(file: &mut TiffFile<'_>, page: &Page, index: usize, line: usize) -> Result<Vec<u8>> {
    let storage = &page.storage;
    let samples = storage.samples_in_chunk();
    let stride = storage.bytes(page.tile.width);
    let count = (page.tile.slices - 1) * page.tile.height + rows_in(page, line);
    let mut rows = memory::zeros(stride * count)?;

    let chunk = page.chunks[index];
    if !chunk.is_omitted() {
        let mut code = file.bytes_at(chunk.offset, chunk.length)?;
        if storage.reversed {
            for byte in &mut code {
                *byte = byte.reverse_bits();
            }
        }
        storage
            .compression
            .expand(&code, page.tile.width, stride, &mut rows)?;
    }

    if storage.has_whole_bytes() {
        for row in rows.chunks_exact_mut(stride) {
            storage
                .predictor
                .undo(row, page.layout.depth, samples, file.endian);
        }
    } else if page.packing().is_none() {
        let mut widened = Vec::new();
        for row in rows.chunks_exact(stride) {
            widen(
                row,
                storage.bits,
                page.tile.width * samples,
                page.layout.depth,
                &mut widened,
            );
        }
        rows = widened;
    }
    Ok(rows)
}

/// Appends the `count` samples of `bits` bits in `row` to `widened`, as one or two bytes each.
fn widen(row: &[u8], bits: usize, count: usize, depth: Depth, widened: &mut Vec<u8>) {
    for sample in row.view_bits::<Msb0>().chunks_exact(bits).take(count) {
        let value: u16 = sample.load_be();
        if depth == Depth::U8 {
            widened.push(value as u8);
        } else {
            widened.extend(value.to_ne_bytes());
        }
    }
}
