//! Making sure that no output lands on an input, or on another output of the same run.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;
use same_file::Handle;

use super::failure::Failure;
use super::filename::{identity, is_ros_map, is_stream};
use crate::formats::maps::ros::yaml;

/// What to do about an output whose folder does not exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MissingFolder {
    Refuse,
    Make,
}

/// The paths that are taken, each as its [`identity`].
pub struct Claims {
    inputs: FxHashSet<PathBuf>,
    /// If it is an input. The shell may have opened a file as that, whose name is not known.
    standard_input: Option<Handle>,
    outputs: Mutex<FxHashSet<PathBuf>>,
}

impl Claims {
    /// Guards `paths`, and the image of each that is a ROS map.
    pub fn new<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        let mut inputs = FxHashSet::default();
        let mut standard_input = None;
        for path in paths {
            if is_stream(path) {
                standard_input = Handle::stdin().ok();
                continue;
            }
            inputs.insert(identity(path));
            if is_ros_map(path)
                && let Some(image) = yaml::image_of(path).flatten()
            {
                inputs.insert(identity(&image));
            }
        }
        Self {
            inputs,
            standard_input,
            outputs: Mutex::default(),
        }
    }

    pub fn is_input(&self, path: &Path) -> bool {
        // Only a plain file is opened to compare it, since opening a pipe would wait.
        let is_same = |input: &Handle| {
            path.is_file() && Handle::from_path(path).is_ok_and(|file| file == *input)
        };
        self.inputs.contains(&identity(path)) || self.standard_input.as_ref().is_some_and(is_same)
    }

    /// Reserves `path` for one output, and sees that its folder exists, so that no search is
    /// wasted.
    pub fn claim(&self, path: &Path, missing: MissingFolder) -> Result<(), Failure> {
        self.reserve(path)
            .and_then(|()| ensure_folder(path, missing))
            .map_err(|failure| failure.about(path))
    }

    fn reserve(&self, path: &Path) -> Result<(), Failure> {
        if self.is_input(path) {
            return Err(Failure::error(
                "this is an input, which is never overwritten",
            ));
        }
        let mut outputs = self.outputs.lock().unwrap_or_else(PoisonError::into_inner);
        let is_new = outputs.insert(identity(path));
        if !is_new {
            return Err(Failure::error(
                "another output of this run has the same name",
            ));
        }
        Ok(())
    }
}

fn ensure_folder(file: &Path, missing: MissingFolder) -> Result<(), Failure> {
    let Some(folder) = file.parent() else {
        return Ok(());
    };
    // The parent of a bare name is empty, and stands for the working folder.
    if folder.as_os_str().is_empty() || folder.is_dir() {
        return Ok(());
    }

    let name = folder.display();
    match missing {
        MissingFolder::Refuse => Err(Failure::error(format_args!(
            "cannot write: there is no folder {name}"
        ))),
        MissingFolder::Make => fs::create_dir_all(folder)
            .map_err(|error| Failure::error(format!("cannot make the folder {name}: {error}"))),
    }
}
