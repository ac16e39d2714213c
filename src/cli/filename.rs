//! Taking the names of files apart, and putting them together.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::formats::file::links::{self, Target};
use crate::formats::format::Format;

/// Whether `path` stands for standard input or output.
pub fn is_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether `path` is named as the yaml file of a ROS map is.
pub fn is_ros_map(path: &Path) -> bool {
    matches!(Format::of_name(path), Some((Format::Ros, _)))
}

/// `path` without the extension of its format, which has two parts in `.nii.gz`.
pub fn stem(path: &Path) -> PathBuf {
    let mut stem = path.to_owned();
    if let Some((_, extension)) = Format::of_name(path) {
        for _part in extension.split('.') {
            stem = stem.with_extension("");
        }
    }
    stem
}

/// `stem` and then `ending`, after a dot.
pub fn named(stem: &Path, ending: impl Display) -> PathBuf {
    let mut name = OsString::from(stem);
    name.push(format!(".{ending}"));
    name.into()
}

/// One spelling of a path, whether or not the file exists yet.
pub fn identity(path: &Path) -> PathBuf {
    let path = match links::follow(path) {
        Ok(Target::Path(target)) => target,
        _ => absolute(path),
    };

    // Only what exists can be resolved, so the rest is appended as it is spelled.
    for ancestor in path.ancestors() {
        if let Ok(resolved) = ancestor.canonicalize()
            && let Ok(rest) = path.strip_prefix(ancestor)
        {
            return resolved.join(rest);
        }
    }
    path
}

/// `path` from the root if that can be found, with no link followed.
pub fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// Whether an output called `path` goes to standard output, as `-` and `/dev/stdout` do.
pub fn is_standard_output(path: &Path) -> bool {
    is_stream(path) || links::follow(path).is_ok_and(|target| target == Target::Descriptor(1))
}

/// Whether `path` is a device, a pipe, or a file that the process has open.
pub fn is_device(path: &Path) -> bool {
    path.metadata()
        .is_ok_and(|file| !file.is_file() && !file.is_dir())
        || matches!(links::follow(path), Ok(Target::Descriptor(_)))
}
