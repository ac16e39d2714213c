//! The file that something was read from: what its copy takes over, and what no output may harm.

use std::path::{Path, PathBuf};

#[cfg(feature = "cli")]
use super::codec::world::World;
use super::error::{Fault, FileError, Result, refuse};
use super::format::Format;
use super::maps::movingai::Tileset;
use super::maps::ros::occupancy::{self, OccupancyMap};
use super::open::Storage;
use super::output::files::Output;
use super::output::tones::TwoValues;
use super::pixels::ids::IdCoding;
use super::pixels::marker::Marker;
use super::pixels::stacking::Stacking;
use super::sidecar::stale;
use crate::options::choices::{Anchor, Border};

/// The kind of file that it is, with what a smaller file of that kind takes from it.
#[derive(Clone, Debug)]
pub enum Provenance {
    Image(Box<Storage>),
    MovingAi(Tileset),
    Ros(Box<OccupancyMap>),
}

/// What the ids of its images are in the file.
#[derive(Clone, Debug)]
pub enum Values {
    Ids {
        coding: IdCoding,
        marker: Option<Marker>,
    },
    /// The one label is a mask's foreground.
    Two(Box<TwoValues>),
}

#[derive(Clone, Debug)]
pub struct Origin {
    pub format: Format,
    pub provenance: Provenance,
    pub values: Values,
    /// Which slices make each volume, if its images are volumes.
    pub stacking: Option<Stacking>,
    /// The canonical paths of the files that were read.
    files: Vec<PathBuf>,
}

impl Origin {
    /// No output will overwrite one of `paths`, or a sidecar that was read.
    pub fn new(format: Format, provenance: Provenance, values: Values, paths: &[PathBuf]) -> Self {
        let mut origin = Self {
            format,
            provenance,
            values,
            stacking: None,
            files: Vec::new(),
        };
        let sidecars = origin
            .storage()
            .into_iter()
            .flat_map(|storage| &storage.sidecars.paths);
        origin.files = paths
            .iter()
            .chain(sidecars)
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        origin
    }

    pub fn storage(&self) -> Option<&Storage> {
        match &self.provenance {
            Provenance::Image(storage) => Some(storage),
            Provenance::MovingAi(_) | Provenance::Ros(_) => None,
        }
    }

    pub fn two_values(&self) -> Option<&TwoValues> {
        match &self.values {
            Values::Two(values) => Some(values),
            Values::Ids { .. } => None,
        }
    }

    /// The size of a pixel along x, y and z in the file's own unit, as far as it says.
    pub fn spacing(&self) -> [Option<f64>; 3] {
        self.storage().map_or([None; 3], Storage::spacing)
    }

    /// The corner where blocks must start for the geometry to stay right.
    pub fn anchor(&self) -> Anchor {
        if self.format == Format::Ros {
            Anchor::BottomLeft
        } else {
            Anchor::TopLeft
        }
    }

    /// Nothing lies beyond a map.
    pub fn border(&self) -> Border {
        if self.format.is_map() {
            Border::Keep
        } else {
            Border::Background
        }
    }

    /// Advice on `--axes`, if the file seems to have been read along the wrong ones.
    #[cfg(feature = "cli")]
    pub fn axes_hint(&self) -> Option<String> {
        self.storage()?.axes_hint()
    }

    /// How it lies in a patient, if its format is one that says so.
    #[cfg(feature = "cli")]
    pub fn anatomy(&self) -> Option<World> {
        self.storage()
            .filter(|storage| storage.format.has_world())?
            .world()
    }

    fn was_read_from(&self, path: &Path) -> bool {
        path.canonicalize()
            .is_ok_and(|canonical| self.files.contains(&canonical))
    }

    pub fn check_spares_input(&self, path: &Path) -> Result<()> {
        if self.was_read_from(path) {
            refuse!("this is the input, which is never overwritten");
        }
        let is_ros = matches!(Format::of_name(path), Some((Format::Ros, _)));
        if is_ros && self.was_read_from(&occupancy::image_beside(path)) {
            refuse!("its image would overwrite the input's");
        }
        Ok(())
    }

    /// Writes `output`, and returns its notes. The sidecars of a file that it replaces would
    /// misplace it or show other pixels, and are removed.
    pub fn commit(&self, mut output: Output, path: &Path) -> Result<Vec<String>, FileError> {
        for (companion, bytes) in &output.companions {
            let is_taken = self.was_read_from(companion) || stale::is_anothers(companion, path);
            if is_taken && std::fs::read(companion).is_ok_and(|old| old != *bytes) {
                let cause = format!(
                    "{} would overwrite that of the input or of another file",
                    companion.display()
                );
                return Err(Fault::Refused(cause).at(path));
            }
        }
        let mut earlier = stale::beside(path);
        earlier.retain(|old| output.companions.iter().all(|(new, _)| new != old));
        // Who owns a file is told by those round it, so that is decided before any goes.
        let is_removable = |old: &PathBuf| {
            (path.is_file() || stale::is_overview(old, path))
                && !self.was_read_from(old)
                && !stale::is_irreplaceable(old, path)
                && !stale::is_anothers(old, path)
        };
        let removable: Vec<_> = earlier.iter().map(is_removable).collect();
        output.write(path)?;
        for (old, is_removable) in earlier.into_iter().zip(removable) {
            if is_removable {
                // A file system that ignores case has one file under two of the names.
                if old.is_file() {
                    std::fs::remove_file(&old).map_err(|error| Fault::from(error).at(&old))?;
                    let note = format!("removed {}, which was of an earlier file", old.display());
                    output.notes.push(note);
                }
            } else {
                output.notes.push(format!(
                    "{} is not the output's, but programs will take it for that",
                    old.display()
                ));
            }
        }
        Ok(output.notes)
    }
}
