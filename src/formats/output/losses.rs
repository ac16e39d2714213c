//! Saying what of an input's place in the world an output lacks.

use super::files::Destination;
use crate::formats::codec::metadata::Metadata;
use crate::formats::format::Format;

pub const MISSING_AS_BACKGROUND: &str =
    "the missing data is written as background, since this output cannot mark it; a .tif can";

/// A note for each loss.
pub fn of_coordinates(destination: &Destination<'_>) -> Vec<String> {
    let Some(storage) = destination.storage else {
        return Vec::new();
    };
    let format = storage.format;
    let metadata = &storage.metadata;
    let mut notes = Vec::new();

    if storage.sidecars.have_coordinates() && !destination.takes_sidecars() {
        notes.push(
            "the world coordinates are dropped; they are in files beside the input, and \
             this output can have none"
                .to_owned(),
        );
    } else if metadata.has_coordinates()
        && destination.followed().is_none()
        && destination.world().is_none()
    {
        notes.push(only_kept_by(format));
    } else if metadata.is_calibrated()
        && destination.world().is_none()
        && !metadata.keeps_pixel_size(destination.format, &destination.placements())
    {
        notes.push("the size of a pixel is dropped, since this output cannot hold it".to_owned());
    }
    if destination.format.has_world()
        && matches!(metadata, Metadata::Nifti(header) if !header.has_form())
    {
        notes.push(
            "the input has no qform or sform, so its origin is dropped: the spacing is kept, \
             but programs differ on where such a volume lies"
                .to_owned(),
        );
    }

    if destination.followed().is_none()
        && matches!(metadata, Metadata::Nrrd(header) if !header.pairs.is_empty())
    {
        notes.push("dropped: the header's keys, such as the names of segments".to_owned());
    }
    let dropped = metadata
        .dropped()
        .into_iter()
        .chain(storage.sidecars.dropped.iter().cloned());
    notes.extend(dropped.map(|what| format!("dropped: {what}")));
    notes
}

/// The note for an output of another format than the input's, which has coordinates.
pub fn only_kept_by(format: Format) -> String {
    let keepers = if format.has_world() {
        "NIfTI, NRRD or MetaImage".to_owned()
    } else {
        format.to_string()
    };
    format!("the world coordinates are dropped; only a {keepers} output keeps them")
}
