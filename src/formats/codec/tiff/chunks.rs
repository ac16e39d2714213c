//! Putting strips, tiles and planes together into rows, one line of chunks at a time.

use std::io::Read;

use super::decoder::{self, TiffDecoder};
use super::page::Page;
use crate::formats::error::{Fault, Result};
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::raster::Sink;

/// Gives `sink` the rows of each of the page's slices, with black as zero.
pub fn scan(decoder: &mut TiffDecoder<'_>, page: &Page, sink: Sink<'_>) -> Result<()> {
    decoder::seek_as_grey(decoder, page.index)?;
    let mut emit = |row: &mut [u8]| {
        if page.storage.white_is_zero() {
            invert_greys(row, &page.layout);
        }
        sink(row)
    };

    // The fill order is that of the pixels alone, so it is off again before a directory is read.
    decoder.inner().reversed = page.storage.reversed;
    let scanned = if page.is_raw() {
        scan_raw(decoder, page, &mut emit)
    } else {
        scan_chunks(decoder, page, &mut emit)
    };
    decoder.inner().reversed = false;
    scanned
}

/// Inverts each grey, and leaves any alpha as it is.
fn invert_greys(row: &mut [u8], layout: &Layout) {
    if layout.channels == Channels::Grey {
        invert(row);
        return;
    }
    let size = layout.depth.size();
    for pixel in row.chunks_exact_mut(2 * size) {
        invert(&mut pixel[..size]);
    }
}

fn invert(bytes: &mut [u8]) {
    for byte in bytes {
        *byte = !*byte;
    }
}

/// Many writers make the whole image one uncompressed strip, which need not be in memory at once.
fn scan_raw(
    decoder: &mut TiffDecoder<'_>,
    page: &Page,
    emit: &mut impl FnMut(&mut [u8]) -> Result<()>,
) -> Result<()> {
    let endian = decoder::endian(decoder);
    let mut row = vec![0; page.storage.bytes(page.width, page.storage.samples)];
    for (index, strip) in (0..).zip(&page.chunks) {
        decoder.goto_offset_u64(strip.offset)?;
        let (_, rows) = decoder.chunk_data_dimensions(index);
        for _ in 0..rows {
            decoder.inner().read_exact(&mut row)?;
            page.layout.depth.reorder(&mut row, endian);
            emit(&mut row)?;
        }
    }
    Ok(())
}

fn scan_chunks(
    decoder: &mut TiffDecoder<'_>,
    page: &Page,
    emit: &mut impl FnMut(&mut [u8]) -> Result<()>,
) -> Result<()> {
    for band in 0..page.bands() {
        let tiling = Tiling::new(decoder, page)?;
        for line in 0..tiling.down {
            let mut rows = tiling.read_line(decoder, band, line)?;
            for row in rows
                .chunks_exact_mut(tiling.stride)
                .take(tiling.rows_in(line))
            {
                emit(row)?;
            }
        }
    }
    Ok(())
}

/// The channels of each pixel that the chunks of one plane give.
struct PlaneShare {
    plane: usize,
    /// The first of them among a chunk's samples.
    from_sample: usize,
    /// The first of them among a row's channels.
    to_channel: usize,
    count: usize,
}

/// How chunks cover a page. A strip is a tile as wide as the page.
struct Tiling<'a> {
    page: &'a Page,
    chunk_width: usize,
    chunk_height: usize,
    /// Chunks in a line.
    across: usize,
    /// Lines of chunks in a plane.
    down: usize,
    /// Samples for each pixel in a chunk.
    samples: usize,
    /// Samples for each pixel in a finished row.
    channels: usize,
    /// Bytes in a finished row.
    stride: usize,
}

impl<'a> Tiling<'a> {
    fn new(decoder: &TiffDecoder<'_>, page: &'a Page) -> Result<Self> {
        let storage = &page.storage;
        let (chunk_width, chunk_height) = decoder.chunk_dimensions();
        let chunk_width = chunk_width as usize;
        let chunk_height = chunk_height as usize;
        let across = page.width.div_ceil(chunk_width);
        let down = page.height.div_ceil(chunk_height);
        if across > 1 && !(chunk_width * storage.bits).is_multiple_of(8) {
            return Err(Fault::damaged("the tiles do not start at whole bytes"));
        }

        let channels = page.layout.channels as usize;
        Ok(Self {
            page,
            chunk_width,
            chunk_height,
            across,
            down,
            samples: if storage.planar { 1 } else { storage.samples },
            channels,
            stride: storage.bytes(page.width, channels),
        })
    }

    /// The last line of chunks may have fewer rows than the others.
    fn rows_in(&self, line: usize) -> usize {
        self.chunk_height
            .min(self.page.height - line * self.chunk_height)
    }

    /// The rows of one line of chunks, with the pixels that start at sample `band`.
    fn read_line(
        &self,
        decoder: &mut TiffDecoder<'_>,
        band: usize,
        line: usize,
    ) -> Result<Vec<u8>> {
        // Usually one chunk is those rows already.
        if self.across == 1 && self.samples == self.channels && !self.page.storage.planar {
            return self.expand(decoder, line);
        }

        let mut rows = vec![0; self.rows_in(line) * self.stride];
        for share in self.shares(band) {
            for column in 0..self.across {
                let index = (share.plane * self.down + line) * self.across + column;
                let chunk = self.expand(decoder, index)?;
                self.paste(&chunk, column, &share, &mut rows);
            }
        }
        Ok(rows)
    }

    /// Where the channels of `band` are: each in a plane of its own, or side by side in the one.
    fn shares(&self, band: usize) -> Vec<PlaneShare> {
        if !self.page.storage.planar {
            return vec![PlaneShare {
                plane: 0,
                from_sample: band,
                to_channel: 0,
                count: self.channels,
            }];
        }
        (0..self.channels)
            .map(|channel| PlaneShare {
                plane: band + channel,
                from_sample: 0,
                to_channel: channel,
                count: 1,
            })
            .collect()
    }

    /// Copies its `share` of the channels from the chunk at `column` into the `rows` of its line.
    fn paste(&self, chunk: &[u8], column: usize, share: &PlaneShare, rows: &mut [u8]) {
        let storage = &self.page.storage;
        let left = column * self.chunk_width;
        let width = self.chunk_width.min(self.page.width - left);
        let chunk_rows = chunk.chunks_exact(storage.bytes(width, self.samples));

        let size = self.page.layout.depth.size();
        let from = share.from_sample * size;
        let to = share.to_channel * size;
        let length = share.count * size;

        for (row, chunk_row) in rows.chunks_exact_mut(self.stride).zip(chunk_rows) {
            let row = &mut row[storage.bytes(left, self.channels)..];
            // Whole pixels move as bytes, which also serves samples of less than a byte.
            if self.samples == self.channels {
                row[..chunk_row.len()].copy_from_slice(chunk_row);
                continue;
            }
            let pixels = row.chunks_exact_mut(self.channels * size);
            for (pixel, samples) in pixels.zip(chunk_row.chunks_exact(self.samples * size)) {
                pixel[to..][..length].copy_from_slice(&samples[from..][..length]);
            }
        }
    }

    /// The rows of a chunk, as wide as its part of the image.
    fn expand(&self, decoder: &mut TiffDecoder<'_>, index: usize) -> Result<Vec<u8>> {
        let chunk = *self.page.chunks.get(index).ok_or(Fault::Truncated)?;
        let (width, height) = decoder.chunk_data_dimensions(index as u32);
        let stride = self.page.storage.bytes(width as usize, self.samples);
        let mut rows = vec![0; stride * height as usize];
        if chunk.is_omitted() {
            return Ok(rows);
        }

        if let Some(fax) = self.page.storage.fax {
            let mut code = vec![0; chunk.length as usize];
            decoder.goto_offset_u64(chunk.offset)?;
            decoder.inner().read_exact(&mut code)?;
            fax.expand(&code, self.chunk_width as u32, &mut rows, stride)?;
        } else {
            decoder.read_chunk_bytes(index as u32, &mut rows)?;
        }
        Ok(rows)
    }
}
