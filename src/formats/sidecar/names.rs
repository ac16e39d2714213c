//! The names under which GDAL and other programs look for an image's sidecars.

use std::path::{Path, PathBuf};

use crate::formats::format::Format;

/// Whether programs look for sidecars beside a file of `format`.
pub fn apply_to(format: Format) -> bool {
    !format.is_map() && !format.has_world() && !matches!(format, Format::Npy | Format::Npz)
}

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

pub fn attribute_table(image: &Path) -> PathBuf {
    with_suffix(image, ".vat.dbf")
}

/// The file that names the code page of the attribute table.
pub fn code_page(image: &Path) -> PathBuf {
    with_suffix(image, ".vat.cpg")
}

/// The names that Esri's colour table may have. It is written under the first.
pub fn colour_tables(image: &Path) -> [PathBuf; 2] {
    [with_suffix(image, ".clr"), image.with_extension("clr")]
}

/// QGIS's style.
pub fn style(image: &Path) -> PathBuf {
    image.with_extension("qml")
}

/// GDAL's overviews of the image and of its mask, and their own sidecars.
pub fn overviews(image: &Path) -> [PathBuf; 5] {
    [".ovr", ".OVR", ".ovr.aux.xml", ".msk.ovr", ".msk.aux.xml"].map(|end| with_suffix(image, end))
}

/// ERDAS's overviews and statistics. Other programs give their files these names too.
pub fn of_erdas(image: &Path) -> [PathBuf; 3] {
    [
        image.with_extension("aux"),
        image.with_extension("rrd"),
        with_suffix(image, ".aux"),
    ]
}

fn after_stem<const N: usize>(image: &Path, suffixes: [&str; N]) -> [PathBuf; N] {
    suffixes.map(|suffix| with_suffix(&image.with_extension(""), suffix))
}

/// A camera's rational polynomials.
pub fn cameras(image: &Path) -> [PathBuf; 4] {
    after_stem(image, [".RPB", ".rpb", "_RPC.TXT", "_rpc.txt"])
}

/// Files that place an image in ways that are not read: RPCs, MapInfo's, ERDAS's and QGIS's.
pub fn others(image: &Path) -> Vec<PathBuf> {
    let mut paths = cameras(image).to_vec();
    paths.extend(after_stem(image, [".tab", ".TAB", ".aux"]));
    paths.push(with_suffix(image, ".points"));
    paths
}
