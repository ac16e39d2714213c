//! NRRD, and 3D Slicer's segmentations in it.

pub mod header;
mod segments;
mod space;

use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use self::header::NrrdHeader;
use super::payload::{self, Coding, Payload};
use super::placement::{Placement, Placements};
use super::world::World;
use crate::formats::error::{Result, refuse};
use crate::formats::file::data::Data;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::Endian;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::Raster;

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<(Raster<'a>, NrrdHeader)> {
    let (header, mut start) = NrrdHeader::read(&mut data)?;
    let coding = match header.required("encoding")?.to_lowercase().as_str() {
        "raw" => Coding::Raw,
        "gzip" | "gz" => Coding::Gzip,
        "ascii" | "text" | "txt" => Coding::Text,
        other => refuse!(
            "the NRRD encoding {other:.40} is not supported; save the file raw or with gzip"
        ),
    };
    let depth = header.depth()?;
    let is_ordered = depth.size() > 1 && coding != Coding::Text;
    let is_big = is_ordered && header.required("endian")?.eq_ignore_ascii_case("big");
    for _ in 0..header.integer("line skip")?.clamp(0, data.len as i64) {
        start += data.at(start)?.skip_until(b'\n')? as u64;
    }
    let payload = Payload {
        start,
        coding,
        skip: header.integer("byte skip")?.try_into().ok(),
        depth,
        endian: if is_big { Endian::Big } else { Endian::Little },
        axes: space::letters(&header)?
            .into_iter()
            .zip(header.sizes()?)
            .collect(),
    };
    // What places the volume must make sense before anything is solved.
    space::world(&header)?;
    Ok((payload.open(data, options)?, header))
}

/// Its place in the world, and the axes of the file that run through space.
pub fn world(header: &NrrdHeader) -> Option<(World, Vec<usize>)> {
    space::world(header).ok()?
}

pub fn spacing(header: &NrrdHeader, axis: usize) -> Option<f64> {
    space::spacing(header, axis)
}

/// A header for an image of another format.
pub fn new_header(picture: &Picture<'_>, world: Option<World>) -> NrrdHeader {
    let mut header = NrrdHeader::default();
    space::describe(&mut header, payload::sides_of(picture).len(), world);
    header
}

/// A gzipped file with every field of `header` that still applies.
pub fn write(
    picture: &Picture<'_>,
    mut header: NrrdHeader,
    placements: &Placements,
) -> Result<Vec<u8>> {
    let sides = payload::sides_of(picture);
    let along = placements.fastest_first(picture.stack.len());
    if along
        .iter()
        .any(|&placement| placement != Placement::UNCHANGED)
    {
        segments::resize(&mut header, &sides)?;
        space::place(&mut header, &along)?;
    }
    header.describe(&sides, picture.layout.depth);

    let mut encoder = GzEncoder::new(header.to_string().into_bytes(), Compression::default());
    for row in picture.rows(Endian::Little) {
        encoder.write_all(&row)?;
    }
    Ok(encoder.finish()?)
}
