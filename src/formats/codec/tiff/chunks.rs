//! Putting strips, tiles and planes together into rows, one line of chunks at a time.

use std::io::Read;

use tiff::tags::ByteOrder;

use super::page::Page;
use super::{Decoder, patched};
use crate::formats::error::{Fault, Result};
use crate::formats::pixels::layout::Channels;
use crate::formats::pixels::raster::Sink;

pub fn scan(decoder: &mut Decoder<'_>, page: &Page, sink: Sink<'_>) -> Result<()> {
    patched::seek_as_grey(decoder, page.index)?;
    let mut emit = |row: &mut [u8]| {
        if page.white_is_zero {
            let grey = page.layout.depth.size();
            match page.layout.channels {
                Channels::Grey => row.iter_mut().for_each(|byte| *byte = !*byte),
                _ => row
                    .chunks_exact_mut(2 * grey)
                    .flat_map(|pixel| &mut pixel[..grey])
                    .for_each(|byte| *byte = !*byte),
            }
        }
        sink(row)
    };
    decoder.inner().reversed = page.reversed;
    let scanned = match page.plain && !page.is_sparse() {
        true => scan_plain(decoder, page, &mut emit),
        false => (0..page.bands()).try_for_each(|band| scan_band(decoder, page, band, &mut emit)),
    };
    decoder.inner().reversed = false;
    scanned
}

/// The bytes that `count` pixels of `samples` samples take.
fn bytes(page: &Page, count: usize, samples: usize) -> usize {
    (count * samples * page.bits).div_ceil(8)
}

/// Many writers make the whole image one uncompressed strip, which need not be in memory at once.
fn scan_plain(
    decoder: &mut Decoder<'_>,
    page: &Page,
    emit: &mut impl FnMut(&mut [u8]) -> Result<()>,
) -> Result<()> {
    let mut row = vec![0; bytes(page, page.width, page.samples)];
    for (strip, &(offset, _)) in (0..).zip(&page.chunks) {
        decoder.goto_offset_u64(offset)?;
        for _ in 0..decoder.chunk_data_dimensions(strip).1 {
            decoder.inner().read_exact(&mut row)?;
            page.layout
                .depth
                .reorder(&mut row, decoder.byte_order() == ByteOrder::BigEndian);
            emit(&mut row)?;
        }
    }
    Ok(())
}

/// Emits the pixels that start at sample `band`.
fn scan_band(
    decoder: &mut Decoder<'_>,
    page: &Page,
    band: usize,
    emit: &mut impl FnMut(&mut [u8]) -> Result<()>,
) -> Result<()> {
    let (chunk_width, chunk_height) = decoder.chunk_dimensions();
    let chunk_width = chunk_width as usize;
    let chunk_height = chunk_height as usize;
    let across = page.width.div_ceil(chunk_width);
    let down = page.height.div_ceil(chunk_height);
    if across > 1 && !(chunk_width * page.bits).is_multiple_of(8) {
        return Err(Fault::damaged("the tiles do not start at whole bytes"));
    }
    let channels = page.layout.channels as usize;
    let size = page.layout.depth.size();
    let stride = bytes(page, page.width, channels);
    let interleaved = if page.planar { 1 } else { page.samples };

    for line in 0..down {
        let rows = chunk_height.min(page.height - line * chunk_height);
        if across == 1 && interleaved == channels && !page.planar {
            expand(decoder, page, line, interleaved)?
                .chunks_exact_mut(stride)
                .take(rows)
                .try_for_each(&mut *emit)?;
            continue;
        }
        let mut lines = vec![0; rows * stride];
        // A chunk gives `taken` channels of each pixel, from its sample `from` into the channel
        // `to`.
        let parts = match page.planar {
            true => (0..channels)
                .map(|channel| (band + channel, 0, channel, 1))
                .collect(),
            false => vec![(0, band, 0, channels)],
        };
        for ((plane, from, to, taken), column) in parts
            .into_iter()
            .flat_map(|part| (0..across).map(move |x| (part, x)))
        {
            let chunk = expand(
                decoder,
                page,
                (plane * down + line) * across + column,
                interleaved,
            )?;
            let width = chunk_width.min(page.width - column * chunk_width);
            for (row, part) in lines.chunks_exact_mut(stride).zip(chunk.chunks_exact(bytes(
                page,
                width,
                interleaved,
            ))) {
                let row = &mut row[bytes(page, column * chunk_width, channels)..];
                if interleaved == channels {
                    row[..part.len()].copy_from_slice(part);
                    continue;
                }
                for (pixel, samples) in row
                    .chunks_exact_mut(channels * size)
                    .zip(part.chunks_exact(interleaved * size))
                {
                    pixel[to * size..][..taken * size]
                        .copy_from_slice(&samples[from * size..][..taken * size]);
                }
            }
        }
        lines.chunks_exact_mut(stride).try_for_each(&mut *emit)?;
    }
    Ok(())
}

/// The rows of a chunk, as wide as its part of the image.
fn expand(decoder: &mut Decoder<'_>, page: &Page, chunk: usize, samples: usize) -> Result<Vec<u8>> {
    let (offset, length) = *page.chunks.get(chunk).ok_or(Fault::Truncated)?;
    let (width, height) = decoder.chunk_data_dimensions(chunk as u32);
    let stride = bytes(page, width as usize, samples);
    let mut rows = vec![0; stride * height as usize];
    match page.fax {
        _ if (offset, length) == (0, 0) => {}
        Some(fax) => {
            let mut code = vec![0; length as usize];
            decoder.goto_offset_u64(offset)?;
            decoder.inner().read_exact(&mut code)?;
            fax.expand(&code, decoder.chunk_dimensions().0, &mut rows, stride)?;
        }
        None => decoder.read_chunk_bytes(chunk as u32, &mut rows)?,
    }
    Ok(rows)
}
