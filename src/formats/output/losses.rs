//! Saying what of an input's place in the world, or of its palette, an output lacks.

use super::files::Destination;
use crate::formats::codec::metadata::Metadata;
use crate::formats::codec::nifti::header::NiftiHeader;
use crate::formats::codec::nifti::space::forms_differ;
use crate::formats::format::Format;
use crate::formats::pixels::layout::Layout;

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
    let position = storage.position();
    if position != [Some(0.0); 3]
        && destination.followed().is_none()
        && (destination.world().is_none() || position.contains(&None))
    {
        notes.push("dropped: the origin or the position of the stage".to_owned());
    }
    if let Metadata::Nifti(header) = metadata {
        notes.extend(of_forms(header, destination.format).map(str::to_owned));
    }

    let dropped = metadata
        .dropped()
        .into_iter()
        .chain(storage.sidecars.dropped.iter().cloned());
    notes.extend(dropped.map(|what| format!("dropped: {what}")));
    notes
}

/// What became of a NIfTI volume's place in an output of `format`, where programs differ on it.
fn of_forms(header: &NiftiHeader, format: Format) -> Option<&'static str> {
    if !format.has_world() {
        None
    } else if !header.has_form() {
        Some(
            "the input has no qform or sform, so its origin is dropped: the spacing is kept, \
             but programs differ on where such a volume lies",
        )
    } else if !forms_differ(header) {
        None
    } else if format == Format::Nifti {
        Some("the input's qform and sform differ, and each is kept")
    } else {
        Some(
            "the input's qform and sform differ, and the sform is taken, as nibabel takes it \
             and ITK may not",
        )
    }
}

/// The note for masks that are stored in `layout`, if the input has a palette and that has none.
pub fn of_palette(destination: &Destination<'_>, layout: &Layout) -> Option<String> {
    let is_dropped = destination.storage?.has_palette && layout.palette.is_none();
    is_dropped.then(|| "dropped: the palette".to_owned())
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
