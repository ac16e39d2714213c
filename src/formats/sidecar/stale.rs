//! The files that lie beside an output before it is written, and would say wrong things of it.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::names;
use crate::formats::format::Format;

const ERDAS_MAGIC: [u8; 15] = *b"EHFA_HEADER_TAG";

/// The files that programs would take for sidecars of `image`.
pub fn beside(image: &Path) -> Vec<PathBuf> {
    if !Format::of_name(image).is_some_and(|(format, _)| names::apply_to(format)) {
        return Vec::new();
    }
    let mut paths = names::world_files(image);
    // Without a world file, a projection of that name is a shapefile's.
    if paths.iter().any(|path| path.is_file()) {
        paths.push(names::projection(image));
    }
    let of_one_name = [
        names::pam,
        names::mask,
        names::attribute_table,
        names::code_page,
    ];
    paths.extend(of_one_name.map(|name| name(image)));
    paths.extend(names::colour_tables(image));
    paths.extend(names::overviews(image));
    paths.extend(names::cameras(image));
    paths.extend(
        names::of_erdas(image)
            .into_iter()
            .filter(|path| is_of_erdas(path)),
    );
    paths.retain(|path| path.is_file());
    paths
}

fn is_of_erdas(path: &Path) -> bool {
    let mut start = [0; ERDAS_MAGIC.len()];
    let mut read = || std::fs::File::open(path)?.read_exact(&mut start);
    path.is_file() && read().is_ok() && start == ERDAS_MAGIC
}

/// Whether `sidecar` holds only the pixels of some earlier `image`, and so is of no use to anybody.
pub fn is_overview(sidecar: &Path, image: &Path) -> bool {
    names::overviews(image).iter().any(|name| name == sidecar)
}

/// Whether `sidecar` of `image` has a name that no output is given, and cannot be made again from
/// an image: a colour table that somebody wrote, or a camera's model.
pub fn is_irreplaceable(sidecar: &Path, image: &Path) -> bool {
    let [_, colour_table] = names::colour_tables(image);
    sidecar == colour_table || names::cameras(image).iter().any(|name| name == sidecar)
}

/// Whether `sidecar` exists and could belong to a file other than `image`, as one can whose name
/// has only their stem.
pub fn is_anothers(sidecar: &Path, image: &Path) -> bool {
    if !sidecar.is_file() {
        return false;
    }
    let own = beside(image);
    let folder = sidecar
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let entries = std::fs::read_dir(folder.unwrap_or(Path::new(".")))
        .into_iter()
        .flatten()
        .flatten();
    entries
        .map(|entry| sidecar.with_file_name(entry.file_name()))
        .filter(|other| other != image && other != sidecar && !own.contains(other))
        .filter(|other| *other != names::projection(image) && *other != names::style(image))
        .filter(|other| other.file_stem() == image.file_stem())
        .any(|other| {
            let mut claimed = names::world_files(&other);
            claimed.push(names::projection(&other));
            claimed.extend(names::colour_tables(&other));
            claimed.extend(names::of_erdas(&other));
            claimed.iter().any(|name| name == sidecar)
        })
}
