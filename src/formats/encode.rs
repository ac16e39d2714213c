//! From masks to the bytes of a file.

use std::path::Path;

use super::codec;
use super::codec::metadata::Metadata;
use super::error::Result;
use super::format::Format;
use super::maps::movingai::Tileset;
use super::pixels::picture::Picture;
use super::pixels::shape::Shape;
use super::pixels::tones::{self, Tones};
use crate::image::grid::Grid;
use crate::image::mask::Mask;

/// A file called `name` of one or more masks of one size, as near to `tones` as its format allows.
/// `metadata` and `grid` are as for [`codec::encode`].
pub fn encode_masks(
    name: &Path,
    masks: &[Mask],
    tones: &Tones,
    metadata: &Metadata,
    grid: Option<&Grid>,
) -> Result<Vec<u8>> {
    let (format, extension) = Format::to_write(name)?;
    if format == Format::MovingAi {
        return Ok(Tileset::default().write(&masks[0], false));
    }

    let support = codec::support(format, extension);
    let stored = if extension == "pbm" {
        // One bit a pixel keeps nothing of the input's values but their order.
        Tones::plain(1, tones.dark).fit(support, masks)
    } else {
        tones.fit(support, masks)
    };
    let row =
        |slice: usize, y| tones::paint(&masks[slice], y, &stored.background, &stored.foreground);
    let picture = Picture::new(Shape::of(masks), stored.layout.clone(), &row);
    codec::encode(
        name,
        &picture,
        metadata,
        &grid.map_or(
            codec::placement::Placements::UNCHANGED,
            codec::placement::Placements::of,
        ),
    )
}
