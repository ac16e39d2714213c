//! NIfTI volumes. The first axis is columns, the second is rows, and the others are slices.

mod extensions;
mod fields;

pub mod header;
mod scaling;
pub mod space;

use std::io::{self, Read, Write};

use flate2::{Compression, write::GzEncoder};

use self::extensions::Extensions;
use self::header::NiftiHeader;
use self::scaling::Scaling;
use super::gzip;
use crate::base::memory;
use crate::formats::codec::placement::{Placement, Placements};
use crate::formats::error::{Result, refuse};
use crate::formats::file::data::{DEFLATE_RATIO, Data, check_claim};
use crate::formats::foreign;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::{Raster, Sink};
use crate::formats::pixels::support::Support;

pub const SUPPORT: Support = {
    use Depth::*;
    Support {
        depths: &[U8, U16, U32, U64, I8, I16, I32, I64, F32, F64],
        ..Support::GREY
    }
};

/// Whether a file that starts with `head` is NIfTI, or may be once it is unzipped.
pub fn is_at(head: &[u8]) -> bool {
    head.starts_with(gzip::MAGIC) || NiftiHeader::is_at(head)
}

/// The bytes of the volume, from the first.
fn unzip<'s>(data: &'s mut Data<'_>, zipped: bool) -> Result<Box<dyn Read + 's>> {
    let stream = data.start()?;
    Ok(if zipped {
        Box::new(gzip::Members::new(stream))
    } else {
        Box::new(stream)
    })
}

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<(Raster<'a>, NiftiHeader)> {
    let zipped = data.head(2)? == gzip::MAGIC;
    let header = read_header(&mut data, zipped)?;
    let shape = header.shape(options)?;
    let stored = header.layout()?;
    let start = header.start()?;
    let endian = header.endian;
    let depth = stored.depth;

    let stride = shape.width * stored.size();
    let claimed = start.saturating_add(stride as u64 * shape.rows() as u64);
    check_claim(claimed, data.len, if zipped { DEFLATE_RATIO } else { 1 })?;

    let rows = move |sink: Sink<'_>| {
        let mut stream = unzip(&mut data, zipped)?;
        // A zipped stream cannot seek.
        io::copy(&mut stream.by_ref().take(start), &mut io::sink())?;
        let mut row = memory::zeros(stride)?;
        for _ in 0..shape.rows() {
            stream.read_exact(&mut row)?;
            depth.reorder(&mut row, endian);
            sink(&row)?;
        }
        // Gzip's checksum comes last.
        io::copy(&mut stream, &mut io::sink())?;
        Ok(())
    };
    let mut raster = Raster::new(shape, stored, rows);
    if let Some(scaling) = header.scaling() {
        raster = scaled(raster, scaling)?;
    }
    raster.dimensions = header.dimensions();
    Ok((raster, header))
}

fn read_header(data: &mut Data<'_>, zipped: bool) -> Result<NiftiHeader> {
    let mut head = Vec::new();
    unzip(data, zipped)?
        .take(NiftiHeader::LONGEST)
        .read_to_end(&mut head)?;
    if !NiftiHeader::is_at(&head) {
        refuse!(
            "this is {}",
            foreign::advice(&head)
                .unwrap_or("a gzip file that holds no NIfTI volume; unpack it first")
        );
    }
    let mut header = NiftiHeader::parse(head)?;
    if let Some(place) = header.place_of_extensions()? {
        let mut stream = unzip(data, zipped)?;
        io::copy(&mut stream.by_ref().take(place.start), &mut io::sink())?;
        let length = place.end - place.start;
        let mut bytes = Vec::new();
        let mut stream = stream.take(length.min(Extensions::LONGEST));
        stream.read_to_end(&mut bytes)?;
        header.extensions = Extensions::parse(&bytes, header.endian);
        header.extensions.has_others |= length > Extensions::LONGEST;
    }
    Ok(header)
}

/// The real values of `stored`.
fn scaled(mut stored: Raster<'_>, scaling: Scaling) -> Result<Raster<'_>> {
    let depths @ [from, to] = [stored.layout.depth, scaling.depth_for(&mut stored)?];
    let layout = Layout::new(to, Channels::Grey);
    let mut real = Vec::new();
    let mut raster = Raster::new(stored.shape, layout, move |sink: Sink<'_>| {
        stored.scan(|_, _, row| {
            scaling.apply(row, depths, &mut real);
            sink(&real)
        })
    });
    if from.kind() != 'f' {
        raster.rounding = scaling.slope.abs() / 2.0;
    }
    Ok(raster)
}

/// A volume with every field of `header` that still applies. It is zipped unless it is a `.nii`.
pub fn write(
    picture: &Picture<'_>,
    mut header: NiftiHeader,
    placements: &Placements,
    extension: &str,
) -> Result<Vec<u8>> {
    header.describe(picture)?;
    for (axis, placement) in placements
        .fastest_first(picture.stack.len())
        .into_iter()
        .enumerate()
    {
        if placement != Placement::UNCHANGED {
            header.place(axis, placement.centred());
        }
    }
    let parts = std::iter::once(header.to_bytes()).chain(picture.rows(header.endian));
    if extension == "nii" {
        return Ok(parts.flatten().collect());
    }
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    for part in parts {
        encoder.write_all(&part)?;
    }
    Ok(encoder.finish()?)
}
