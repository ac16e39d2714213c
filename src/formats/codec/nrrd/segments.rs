//! What 3D Slicer says of a segmentation in voxels. Its names, colours and ids need no change.

use super::header::NrrdHeader;
use super::space;
use crate::formats::codec::payload;
use crate::formats::error::Result;

/// Makes the keys hold for an output of `sides`.
pub fn resize(header: &mut NrrdHeader, sides: &[usize]) -> Result<()> {
    // Slicer reads a segment only within its extent, and a region may move. So each gets the whole.
    let axes = space::letters(header)?.into_iter().zip(sides);
    let spatial = axes.filter(|(letter, _)| "XYZ".contains(*letter));
    let whole = payload::joined(spatial.flat_map(|(_, side)| [0, side - 1]));
    for (key, value) in &mut header.pairs {
        match key.as_str() {
            "Segmentation_ReferenceImageExtentOffset" => "0 0 0".clone_into(value),
            // The grid to which Slicer would resample the segments is now the file's own.
            "Segmentation_ConversionParameters" => {
                let others = value
                    .split_inclusive('&')
                    .filter(|parameter| !parameter.starts_with("Reference image geometry|"));
                *value = others.collect();
            }
            _ if key.starts_with("Segment") && key.ends_with("_Extent") => whole.clone_into(value),
            _ => {}
        }
    }
    Ok(())
}
