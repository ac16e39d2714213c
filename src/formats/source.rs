//! What was read from a file, and writing a result in its terms.

use std::path::{Path, PathBuf};

use super::error::{Fault, FileError, Result, refuse};
use super::foreground::reading::Reading;
use super::foreground::segmentation::Segmentation;
use super::format::Format;
use super::maps::movingai::Tileset;
use super::maps::ros::occupancy::{self, OccupancyMap};
use super::open::Storage;
use super::options::ReadOptions;
use super::output::encode::{Content, encode_masks};
use super::output::files::{Destination, Output};
use super::output::regions::encode_regions;
use super::output::{losses, readback};
use super::pixels::marker::Missing;
use super::pixels::shape::Shape;
use super::pixels::tones::{ToneSource, Tones};
use super::sidecar;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::choices::{Anchor, Border};
use crate::topology::regions::RegionMap;

/// The kind of file that masks came from, with what a smaller file of that kind takes from it.
#[derive(Clone, Debug)]
pub(super) enum Provenance {
    Image(Box<Storage>),
    MovingAi(Tileset),
    Ros(Box<OccupancyMap>),
}

/// What was read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// The masks: at least one, all of one size. Pages, volumes and 3-D arrays have several.
    pub slices: Vec<Mask>,
    /// The format, by the file's content.
    pub format: Format,
    /// How the foreground was decided.
    pub reading: Reading,
    /// The canonical paths of the files that were read.
    files: Vec<PathBuf>,
    /// The shape as it was read, since a caller may take `slices` away.
    shape: Shape,
    tones: Tones,
    missing: Option<Missing>,
    provenance: Provenance,
}

impl Source {
    pub(super) fn new(
        format: Format,
        segmentation: Segmentation,
        provenance: Provenance,
        options: &ReadOptions,
    ) -> Result<Self> {
        Ok(Self {
            shape: Shape::of(&segmentation.slices),
            slices: segmentation.slices,
            format,
            reading: segmentation.reading,
            files: Vec::new(),
            tones: options
                .values
                .map_or(Ok(segmentation.tones), Tones::chosen)?,
            missing: segmentation.missing,
            provenance,
        })
    }

    fn storage(&self) -> Option<&Storage> {
        match &self.provenance {
            Provenance::Image(storage) => Some(storage),
            Provenance::MovingAi(_) | Provenance::Ros(_) => None,
        }
    }

    /// Advice on `--axes`, if the file seems to have been read along the wrong ones.
    #[cfg(feature = "cli")]
    pub(crate) fn axes_hint(&self) -> Option<String> {
        self.storage()?.axes_hint()
    }

    /// Notes that the file at `path` was read, so that no output overwrites it.
    pub(super) fn protect(&mut self, path: &Path) {
        if let Ok(canonical) = path.canonicalize() {
            self.files.push(canonical);
        }
    }

    /// The corner where blocks must start for the geometry to stay right.
    #[must_use]
    pub fn anchor(&self) -> Anchor {
        if self.format == Format::Ros {
            Anchor::BottomLeft
        } else {
            Anchor::TopLeft
        }
    }

    /// The border that suits the format: nothing lies beyond a map.
    #[must_use]
    pub fn border(&self) -> Border {
        if self.format.is_map() {
            Border::Keep
        } else {
            Border::Background
        }
    }

    /// Whether the file has a place in the world. A file of its own format keeps that.
    #[must_use]
    pub fn has_coordinates(&self) -> bool {
        match &self.provenance {
            Provenance::Image(storage) => storage.has_coordinates(),
            Provenance::MovingAi(_) => false,
            Provenance::Ros(_) => true,
        }
    }

    /// Writes `small`, which is every slice shrunk on `grid`, in the format that the extension
    /// names. The file has the input's two values and polarity, is decoded again and compared with
    /// `small`, and appears whole or not at all. A ROS map's image, a world file and an `.aux.xml`
    /// go beside it.
    ///
    /// Missing data is placed by [`slices`](Self::slices), so a file that has any must still have
    /// those.
    ///
    /// # Errors
    /// As for [`Source::check_output`], if `small` does not fit `grid`, or if writing fails.
    pub fn write(
        &self,
        path: impl AsRef<Path>,
        small: &[Mask],
        grid: &Grid,
    ) -> Result<(), FileError> {
        self.write_with_notes(path, small, grid).map(drop)
    }

    /// [`Source::write`], which also says, for a person to read, what the file lacks of the input's
    /// coordinates and missing data.
    ///
    /// # Errors
    /// As for [`Source::write`].
    pub fn write_with_notes(
        &self,
        path: impl AsRef<Path>,
        small: &[Mask],
        grid: &Grid,
    ) -> Result<Vec<String>, FileError> {
        let path = path.as_ref();
        let _span = tracing::info_span!("write").entered();
        self.check_output(path, grid)?;
        let output = self
            .prepare(path, true, small, grid)
            .map_err(|fault| fault.at(path))?;
        self.commit(output, path)
    }

    /// Writes `maps`, one for each slice, as a label image that lies where the input does. They are
    /// on `grid`, or else have the input's size. Returns what of its coordinates is lost.
    #[cfg(feature = "cli")]
    pub(crate) fn write_regions(
        &self,
        path: &Path,
        maps: &[RegionMap],
        grid: Option<&Grid>,
    ) -> Result<Vec<String>, FileError> {
        let encode = || encode_regions(&self.destination(path, true, grid)?, maps);
        let mut output = encode().map_err(|fault| fault.at(path))?;
        if self.format == Format::Ros {
            output.notes.push(losses::only_kept_by(Format::Ros));
        }
        self.commit(output, path)
    }

    /// Writes `output`, and removes the sidecars of a file that it replaces, which would misplace
    /// it.
    fn commit(&self, output: Output, path: &Path) -> Result<Vec<String>, FileError> {
        let mut companions = output.companions.iter().map(|(path, _)| path);
        // The same projection can serve both.
        let is_shared = |path: &Path| path.extension().is_some_and(|extension| extension == "prj");
        if let Some(taken) = companions.find(|path| self.was_read_from(path) && !is_shared(path)) {
            let cause = format!(
                "its sidecar {} would overwrite the input's",
                taken.display()
            );
            return Err(Fault::Refused(cause).at(path));
        }
        let mut stale = if path.is_file() {
            sidecar::beside(path)
        } else {
            Vec::new()
        };
        stale.retain(|old| {
            !self.was_read_from(old) && output.companions.iter().all(|(new, _)| new != old)
        });
        for old in stale {
            std::fs::remove_file(&old).map_err(|error| Fault::from(error).at(&old))?;
        }
        output.write(path)?;
        Ok(output.notes)
    }

    /// The bytes that [`Source::write`] would put in a file called `name`.
    ///
    /// # Errors
    /// As for [`Source::write`], and for a ROS map, which is two files.
    pub fn encode(
        &self,
        name: impl AsRef<Path>,
        small: &[Mask],
        grid: &Grid,
    ) -> Result<Vec<u8>, FileError> {
        Ok(self.encode_for_stream(name.as_ref(), small, grid)?.bytes)
    }

    /// [`Source::encode`], with the notes on what is lost.
    pub(crate) fn encode_for_stream(
        &self,
        name: &Path,
        small: &[Mask],
        grid: &Grid,
    ) -> Result<Output, FileError> {
        let encode = || match self.check_format(name, grid)? {
            Format::Ros => refuse!("a ROS map is two files, and cannot go to one stream"),
            _ => self.prepare(name, false, small, grid),
        };
        encode().map_err(|fault| fault.at(name))
    }

    /// Checks, before any solving, that a result on `grid` could be written under this name.
    ///
    /// # Errors
    /// If the extension names no lossless format, the format cannot hold the slices or the grid, or
    /// the file is the input.
    pub fn check_output(&self, path: impl AsRef<Path>, grid: &Grid) -> Result<(), FileError> {
        let path = path.as_ref();
        self.check_format(path, grid)
            .and_then(|format| self.check_spares_input(path, format))
            .map_err(|fault| fault.at(path))
    }

    /// The format that `name` stands for, if it can hold a result on `grid`.
    fn check_format(&self, name: &Path, grid: &Grid) -> Result<Format> {
        let destination = self.destination(name, true, Some(grid))?;
        let format = destination.format;
        if grid.x.pixels() != self.shape.width || grid.y.pixels() != self.shape.height {
            refuse!("the grid is for an image of another size");
        }
        destination.check_slices(self.shape.slices)?;
        if format.is_map() && self.tones.source == ToneSource::Chosen {
            refuse!("a {format} map has values of its own, so --values does not apply");
        }
        if format == Format::Ros {
            if !matches!(self.provenance, Provenance::Ros(_)) {
                refuse!("only a ROS map has the resolution and origin that a ROS map needs");
            }
            occupancy::check_grid(grid)?;
        }
        Ok(format)
    }

    fn check_spares_input(&self, path: &Path, format: Format) -> Result<()> {
        if self.was_read_from(path) {
            refuse!("this is the input, which is never overwritten");
        }
        if format == Format::Ros && self.was_read_from(&occupancy::image_beside(path)) {
            refuse!("its image would overwrite the input's");
        }
        Ok(())
    }

    fn was_read_from(&self, path: &Path) -> bool {
        path.canonicalize()
            .is_ok_and(|canonical| self.files.contains(&canonical))
    }

    fn destination<'a>(
        &'a self,
        name: &'a Path,
        is_file: bool,
        grid: Option<&'a Grid>,
    ) -> Result<Destination<'a>> {
        Ok(Destination {
            is_file,
            storage: self.storage(),
            grid,
            ..Destination::new(name)?
        })
    }

    /// The file called `name`, and any that go beside it.
    fn prepare(&self, name: &Path, is_file: bool, small: &[Mask], grid: &Grid) -> Result<Output> {
        let slices = self.shape.slices;
        let width = grid.width();
        let height = grid.height();
        let fits = |mask: &Mask| mask.width() == width && mask.height() == height;
        if small.len() != slices || !small.iter().all(fits) {
            refuse!("expected {slices} masks of {width}x{height}");
        }

        let destination = self.destination(name, is_file, Some(grid))?;
        let inverted = self.reading.inverted;
        match (destination.format, &self.provenance) {
            (Format::Ros, Provenance::Ros(map)) => {
                let yaml = map.yaml(name, grid)?;
                let image = map.image(&small[0], inverted, grid);
                readback::check_ros(&yaml, &image, &small[0], inverted)?;
                Ok(Output {
                    bytes: yaml,
                    companions: vec![(occupancy::image_beside(name), image)],
                    notes: Vec::new(),
                })
            }
            (Format::MovingAi, Provenance::MovingAi(tileset)) => {
                let bytes = tileset.write(&small[0], inverted);
                readback::check_moving_ai(&bytes, &small[0], inverted)?;
                Ok(Output {
                    bytes,
                    ..Output::default()
                })
            }
            _ => {
                let content = Content {
                    masks: small,
                    tones: &self.tones,
                    missing: self.missing.as_ref(),
                    originals: &self.slices,
                };
                let mut output = encode_masks(&destination, content)?;
                if self.format == Format::Ros {
                    output.notes.push(losses::only_kept_by(Format::Ros));
                }
                Ok(output)
            }
        }
    }
}
