//! The input files: finding the masks, and parsing the text files that go with them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use super::failure::Failure;
use super::filename::{absolute, is_stream, stem};

use super::passed_over::PassedOver;
use super::print;
use crate::base::error::Error;
use crate::formats::file::text::read_text;
use crate::formats::format::Format;
use crate::formats::maps::ros::yaml;

/// A file to read.
#[derive(Clone, Debug)]
pub struct InputFile {
    pub path: PathBuf,
    /// The folder on the command line that it was found in or below.
    pub root: Option<PathBuf>,
}

impl InputFile {
    /// What to name outputs after: its path below its root, or else its name, without the
    /// extension.
    pub fn name(&self) -> PathBuf {
        if is_stream(&self.path) {
            return "stdin".into();
        }
        if let Some(root) = &self.root
            && let Ok(below) = self.path.strip_prefix(root)
        {
            return stem(below);
        }
        stem(self.path.file_name().map_or(&self.path, Path::new))
    }
}

/// Reads a text file as a `T`.
pub fn parse<T: FromStr<Err = Error>>(path: &Path) -> Result<T, Failure> {
    read_text(path)?
        .parse()
        .map_err(|error| Failure::error(error).about(path))
}

/// One of these lies in the folder of any Zarr array or group.
const ZARR_FILES: [&str; 3] = ["zarr.json", ".zarray", ".zgroup"];

/// The files named, and the masks in and below the folders named: in order, and each path once. It
/// says what it passes over.
pub fn collect(paths: &[PathBuf]) -> Result<Vec<InputFile>, Failure> {
    let mut inputs = Vec::new();
    for path in paths {
        if is_stream(path) || !path.is_dir() {
            inputs.push(InputFile {
                path: path.clone(),
                root: None,
            });
            continue;
        }

        if ZARR_FILES.iter().any(|name| path.join(name).is_file()) {
            let advice = format!(
                "this is a Zarr store; run `toposhrink-zarr {} OUTPUT.zarr`, which comes with \
                 pip install \"toposhrink[zarr]\"",
                path.display()
            );
            return Err(Failure::error(advice).about(path));
        }

        let mut passed_over = PassedOver::default();
        let masks = masks_below(path, &mut passed_over);
        if masks.is_empty() {
            let mut cause = "no file in this folder has the extension of a mask".to_owned();
            if !passed_over.is_empty() {
                cause += &format!("; {passed_over}");
            }
            return Err(Failure::error(cause).about(path));
        }
        if !passed_over.is_empty() {
            print::err(format_args!("{}: {passed_over}", path.display()));
        }
        inputs.extend(masks.into_iter().map(|mask| InputFile {
            path: mask,
            root: Some(path.clone()),
        }));
    }

    // A file may be named twice, or both by itself and through its folder.
    let mut seen = FxHashSet::default();
    inputs.retain(|input| seen.insert(absolute(&input.path)));
    Ok(inputs)
}

/// The files with a mask's extension, apart from hidden ones, the images of ROS maps, other yaml
/// files, and earlier results. What cannot be listed is included, so that reading it reports why.
fn masks_below(root: &Path, passed_over: &mut PassedOver) -> Vec<PathBuf> {
    // Sorting makes the order of a batch the same on every file system.
    let entries = WalkDir::new(root)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(|entry| {
            entry.depth() == 0 || !is_hidden(entry) || !entry.file_type().is_dir()
        });

    let mut files = Vec::new();
    let mut map_images = FxHashSet::default();
    for entry in entries {
        let path = match entry {
            Ok(entry) if entry.depth() > 0 && is_hidden(&entry) => {
                passed_over.add("hidden");
                continue;
            }
            Ok(entry) if entry.file_type().is_file() => entry.into_path(),
            // A link back to an ancestor hides no file, but any other error may.
            Err(error) if error.loop_ancestor().is_none() => {
                let path = error.path().unwrap_or(root);
                if path.is_dir() || Format::of_name(path).is_some() {
                    files.push(path.to_owned());
                }
                continue;
            }
            _ => continue,
        };
        let Some((format, _)) = Format::of_name(&path) else {
            passed_over.add_by_extension(&path);
            continue;
        };
        if format == Format::Ros {
            // Not every yaml file is a map.
            let Some(image) = yaml::image_of(&path) else {
                passed_over.add_by_extension(&path);
                continue;
            };
            if let Some(image) = image
                && let Ok(image) = image.canonicalize()
            {
                map_images.insert(image);
            }
        }
        files.push(path);
    }

    // A file may be listed before the map or the original that rules it out.
    let stems: FxHashSet<_> = files.iter().map(|path| stem(path)).collect();
    for _ in files.extract_if(.., |path| is_earlier_result(path, &stems)) {
        passed_over.add("from an earlier run");
    }
    files.retain(|path| !is_among(path, &map_images));
    files
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// Whether `path` is `NAME.WxH.EXT` or `NAME.WxHxD.EXT` for a `NAME` among `stems`.
fn is_earlier_result(path: &Path, stems: &FxHashSet<PathBuf>) -> bool {
    let stem = stem(path);
    let Some(size) = stem.extension().and_then(OsStr::to_str) else {
        return false;
    };
    size.contains('x')
        && size.split('x').all(|side| side.parse::<usize>().is_ok())
        && stems.contains(&stem.with_extension(""))
}

fn is_among(path: &Path, canonical_paths: &FxHashSet<PathBuf>) -> bool {
    // Resolving a path takes system calls, which a folder without maps is spared.
    if canonical_paths.is_empty() {
        return false;
    }
    path.canonicalize()
        .is_ok_and(|path| canonical_paths.contains(&path))
}
