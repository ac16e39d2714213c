//! What 3D Slicer says of a segmentation, and the other keys of a header.

use super::header::NrrdHeader;
use super::space;
use crate::formats::codec::legend::{Sieve, Subject};
use crate::formats::codec::payload;
use crate::formats::error::Result;

/// Leaves the keys and the texts that `sieve` keeps. Where no key names a segment, Slicer makes one
/// of each value.
pub fn sift(header: &mut NrrdHeader, sieve: &mut Sieve) {
    header
        .pairs
        .retain(|(key, text)| match key.strip_prefix("Segment") {
            Some(rest) if rest.starts_with("ation_") => true,
            Some(rest) if rest.starts_with(|letter: char| letter.is_ascii_digit()) => {
                sieve.keeps("the names and colours of the segments", Subject::Values)
            }
            _ => sieve.keeps_tag(key, text),
        });
    let content = header.get("content");
    if content.is_some_and(|text| !sieve.keeps_tag("content", text)) {
        header.remove("content");
    }
    if header.get("sample units").is_some() && !sieve.keeps_tag_of("sample units", Subject::Values)
    {
        header.remove("sample units");
    }
    if header.get("min").or(header.get("max")).is_some() {
        sieve.keeps("the statistics", Subject::Pixels);
    }
}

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
