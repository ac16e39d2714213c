//! Pictures whose values matter, and so cannot be fitted to a format as a mask's are.

use super::files::{Destination, Encoded, Output};
use super::{losses, readback};
use crate::formats::codec;
use crate::formats::error::{Result, refuse};
use crate::formats::pixels::depth::Depth;
use crate::formats::pixels::layout::{Channels, Layout};
use crate::formats::pixels::picture::Picture;
use crate::formats::pixels::shape::Shape;
use crate::topology::regions::RegionMap;

/// Region numbers as a label image with a slice for each map: 16 bits deep, or 32 if need be.
pub fn encode_regions(destination: &Destination<'_>, maps: &[RegionMap]) -> Result<Output> {
    let size = |map: &RegionMap| (map.width(), map.height());
    if maps.is_empty() || maps.iter().any(|map| size(map) != size(&maps[0])) {
        refuse!("a label image needs one or more maps of one size");
    }
    let (width, height) = size(&maps[0]);
    let mut runs = maps.iter().flat_map(|map| map.0.all());
    let depth = if runs.any(|run| run.region.0 > u16::MAX.into()) {
        Depth::U32
    } else {
        Depth::U16
    };
    let row = |slice: usize, y| {
        let spans = maps[slice].0.spans(y);
        spans
            .flat_map(|(span, region)| depth.put(region.0.into(), None).repeat(span.len()))
            .collect()
    };
    let shape = Shape {
        width,
        height,
        slices: maps.len(),
    };
    let encoded = encode_exactly(
        destination,
        shape,
        &Layout::new(depth, Channels::Grey),
        &row,
    )?;
    destination.output(encoded, losses::of_coordinates(destination))
}

/// The file of the rows that `row` gives by slice and number.
pub fn encode_exactly(
    destination: &Destination<'_>,
    shape: Shape,
    layout: &Layout,
    row: &dyn Fn(usize, usize) -> Vec<u8>,
) -> Result<Encoded> {
    let extension = destination.extension;
    let support = codec::support(destination.format, extension);
    if !support.depths.contains(&layout.depth) || !support.channels.contains(&layout.channels) {
        refuse!("a .{extension} file cannot hold this image; write a .png or a .tif");
    }
    destination.check_slices(shape.slices)?;
    let picture = || Picture::new(shape, layout.clone(), row);
    let encoded = destination.encode(picture())?;
    readback::check_picture(destination.format, &encoded, &picture())?;
    Ok(encoded)
}
