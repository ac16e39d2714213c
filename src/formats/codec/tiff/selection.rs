//! Which directories of an OME-TIFF are the pages of the image to read.

use tiff::tags::Tag;

use super::codes::subfile;
use super::description::ome::Ome;
use super::description::ome::images::{Choice, Outline};
use super::directory::TiffFile;
use crate::formats::error::{Fault, Result};

/// The description, cut down to the chosen images, and their directories. Nothing if the file is
/// no OME-TIFF, or its description does not fit it.
pub fn of_ome(file: &mut TiffFile<'_>) -> Result<Option<(Ome, Choice)>> {
    let mut ome = None;
    let mut outlines = Vec::new();
    let mut has_masks = false;
    let walked = file.walk(|directory| {
        if ome.is_none() {
            let text = directory.text(Tag::ImageDescription)?;
            ome = Some(Ome::parse(&text).ok_or(Fault::Stopped)?);
        }
        let mut number = |tag, default| Ok::<_, Fault>(directory.integer(tag)?.unwrap_or(default));
        let kind = number(Tag::NewSubfileType, 0)? as u32;
        let outline = Outline {
            sides: [number(Tag::ImageWidth, 0)?, number(Tag::ImageLength, 0)?],
            samples: number(Tag::SamplesPerPixel, 1)?.max(1),
        };
        has_masks |= kind & subfile::MASK != 0;
        outlines.push((kind & (subfile::REDUCED | subfile::MASK) == 0).then_some(outline));
        Ok(())
    });
    if !matches!(walked, Err(Fault::Stopped)) {
        walked?;
    }
    // A validity mask is known to be a page's only by their order.
    let fits = |choice: &Choice| !has_masks || choice.directories.is_sorted();
    Ok(ome.and_then(|mut ome| {
        let choice = ome.choose(&outlines).filter(fits)?;
        Some((ome, choice))
    }))
}
