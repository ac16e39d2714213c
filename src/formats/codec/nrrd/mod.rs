//! NRRD, and 3D Slicer's segmentations in it.

pub mod header;
mod plain;
pub mod segments;
mod space;

use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use self::header::NrrdHeader;
use super::payload::{self, Coding, Payload};
use super::placement::{Placement, Placements};
use super::world::World;
use crate::formats::error::Result;
use crate::formats::file::data::Data;
use crate::formats::options::ReadOptions;
use crate::formats::pixels::depth::{Depth, Endian};
use crate::formats::pixels::layout::Channels;
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::raster::Raster;

pub fn open<'a>(mut data: Data<'a>, options: &ReadOptions) -> Result<(Raster<'a>, NrrdHeader)> {
    let (header, mut start) = NrrdHeader::read(&mut data)?;
    let coding = header.coding()?;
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
        channels: colours(&header).unwrap_or(Channels::Grey),
        endian: if is_big { Endian::Big } else { Endian::Little },
        axes: space::letters(&header)?
            .into_iter()
            .zip(header.sizes()?)
            .skip(colour_axes(&header))
            .collect(),
    };
    // What places the volume must make sense before anything is solved.
    space::world(&header)?;
    Ok((payload.open(data, options)?, header))
}

/// The colours of a pixel, if the fastest axis is of that kind. ITK calls colours a vector of
/// bytes.
pub fn colours(header: &NrrdHeader) -> Option<Channels> {
    let kind = header
        .get("kinds")?
        .split_whitespace()
        .next()?
        .to_lowercase();
    let is_colour = match kind.as_str() {
        "rgb-color" | "rgba-color" | "3-color" | "4-color" => true,
        "vector" => header.depth().ok()? == Depth::U8,
        _ => false,
    };
    payload::colours(*header.sizes().ok()?.first()?).filter(|_| is_colour)
}

/// How many of the header's axes come before the raster's.
fn colour_axes(header: &NrrdHeader) -> usize {
    colours(header).is_some().into()
}

/// Its place in the world, and the axes of the raster that run through space.
pub fn world(header: &NrrdHeader) -> Option<(World, Vec<usize>)> {
    let (world, axes) = space::world(header).ok()??;
    let of_raster = |axis: usize| axis.checked_sub(colour_axes(header));
    Some((
        world,
        axes.into_iter().map(of_raster).collect::<Option<_>>()?,
    ))
}

pub fn spacing(header: &NrrdHeader, axis: usize) -> Option<f64> {
    space::spacing(header, axis + colour_axes(header))
}

/// A header for an image of another format.
pub fn new_header(picture: &Picture<'_>, world: World) -> NrrdHeader {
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
    let mut sides = payload::sides_of(picture);
    let mut along = placements.fastest_first(picture.stack.len());
    if colours(&header).is_some() {
        sides.insert(0, picture.layout.channels as usize);
        along.insert(0, Placement::UNCHANGED);
    }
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
