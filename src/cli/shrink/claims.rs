//! Making sure that no output lands on an input, or on another output of the same run.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use crate::cli::failure::Failure;
use crate::cli::input::is_stream;
use crate::formats;
use crate::formats::format::Format;

/// One spelling of a path, whether or not the file exists yet.
pub fn identity(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolve = |ancestor: &Path| {
        Some(
            ancestor
                .canonicalize()
                .ok()?
                .join(path.strip_prefix(ancestor).ok()?),
        )
    };
    path.ancestors()
        .find_map(resolve)
        .unwrap_or_else(|| path.clone())
}

pub struct Claims {
    inputs: FxHashSet<PathBuf>,
    outputs: Mutex<FxHashSet<PathBuf>>,
}

impl Claims {
    /// Guards `inputs`, and the image of each that is a ROS map.
    pub fn new<'a>(inputs: impl IntoIterator<Item = &'a PathBuf, IntoIter: Clone>) -> Self {
        let paths = inputs
            .into_iter()
            .map(PathBuf::as_path)
            .filter(|path| !is_stream(path));
        let maps = paths
            .clone()
            .filter(|path| matches!(Format::of_name(path), Some((Format::Ros, _))));
        let images = maps
            .filter_map(formats::ros_image_of)
            .flatten()
            .map(|image| identity(&image));
        Self {
            inputs: paths.map(identity).chain(images).collect(),
            outputs: Mutex::default(),
        }
    }

    pub fn is_input(&self, path: &Path) -> bool {
        self.inputs.contains(&identity(path))
    }

    /// Reserves `path` for one output, and sees that its folder exists, so that no search is
    /// wasted.
    pub fn claim(&self, path: &Path, make_folder: bool) -> Result<(), Failure> {
        let refuse = |why: &dyn std::fmt::Display| Err(Failure::error(why).about(path));
        if self.is_input(path) {
            return refuse(&"this is an input, which is never overwritten");
        }
        if !self
            .outputs
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(identity(path))
        {
            return refuse(&"another output of this run has the same name");
        }
        match path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
        {
            Some(folder) if make_folder => std::fs::create_dir_all(folder).or_else(|error| {
                refuse(&format_args!(
                    "cannot make the folder {}: {error}",
                    folder.display()
                ))
            }),
            Some(folder) => refuse(&format_args!(
                "cannot write: there is no folder {}",
                folder.display()
            )),
            None => Ok(()),
        }
    }
}
