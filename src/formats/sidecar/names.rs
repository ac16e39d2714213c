//! The names under which GDAL and other programs look for an image's sidecars.

use std::path::{Path, PathBuf};

use crate::formats::format::Format;

fn extension(image: &Path) -> String {
    image
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The first and last letters of the image's extension and a `w`, as in `tfw`.
fn short_extension(image: &Path) -> Option<String> {
    let extension = extension(image);
    Some(format!(
        "{}{}w",
        extension.chars().next()?,
        extension.chars().last()?
    ))
}

/// The names that a world file may have, the likeliest first.
pub fn world_files(image: &Path) -> Vec<PathBuf> {
    let long = format!("{}w", extension(image));
    let extensions = short_extension(image)
        .into_iter()
        .chain([long, "wld".to_owned()]);
    extensions
        .flat_map(|lower| {
            [
                image.with_extension(&lower),
                image.with_extension(lower.to_ascii_uppercase()),
            ]
        })
        .collect()
}

/// The name under which a world file is written.
pub fn world_file(image: &Path) -> PathBuf {
    // Beside a Netpbm file, GDAL looks for no other.
    let is_pnm = matches!(Format::of_name(image), Some((Format::Pnm, _)));
    let short = short_extension(image).filter(|_| !is_pnm);
    image.with_extension(short.as_deref().unwrap_or("wld"))
}

pub fn projection(image: &Path) -> PathBuf {
    image.with_extension("prj")
}

pub fn pam(image: &Path) -> PathBuf {
    with_suffix(image, ".aux.xml")
}

pub fn mask(image: &Path) -> PathBuf {
    with_suffix(image, ".msk")
}

/// Files that place an image in ways that are not read: RPCs, MapInfo's, ERDAS's and QGIS's.
pub fn others(image: &Path) -> Vec<PathBuf> {
    let stem = image.with_extension("");
    let suffixes = [
        ".RPB", ".rpb", "_RPC.TXT", "_rpc.txt", ".tab", ".TAB", ".aux",
    ];
    let mut paths: Vec<_> = suffixes
        .iter()
        .map(|suffix| with_suffix(&stem, suffix))
        .collect();
    paths.push(with_suffix(image, ".points"));
    paths
}
