//! What was read from a file, and writing a result in its terms.

use std::path::{Path, PathBuf};

use super::codec;
use super::codec::metadata::Metadata;
use super::encode::encode_masks;
use super::error::{FileError, Result, refuse};
use super::file::atomic;
use super::foreground::reading::Reading;
use super::foreground::segmentation::Segmentation;
use super::format::Format;
use super::maps::movingai::Tileset;
use super::maps::ros::occupancy::{self, OccupancyMap};
use super::pixels::shape::Shape;
use super::pixels::tones::Tones;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::choices::{Anchor, Border};

/// The kind of file that masks came from, with what a smaller file of that kind takes from it.
#[derive(Clone, Debug)]
pub(super) enum Provenance {
    Image(Metadata),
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
    provenance: Provenance,
}

impl Source {
    pub(super) fn new(format: Format, segmentation: Segmentation, provenance: Provenance) -> Self {
        Self {
            shape: Shape::of(&segmentation.slices),
            slices: segmentation.slices,
            format,
            reading: segmentation.reading,
            files: Vec::new(),
            tones: segmentation.tones,
            provenance,
        }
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

    /// Whether the file has a place in the world, which only a file of its own format keeps.
    #[must_use]
    pub fn has_coordinates(&self) -> bool {
        match &self.provenance {
            Provenance::Image(metadata) => metadata.has_coordinates(),
            Provenance::MovingAi(_) => false,
            Provenance::Ros(_) => true,
        }
    }

    /// Writes `small`, which is every slice shrunk on `grid`, in the format that the extension
    /// names. The file has the input's two values and polarity, and appears whole or not at all. A
    /// ROS map's image goes beside its yaml.
    ///
    /// # Errors
    /// As for [`Source::check_output`], if `small` does not fit `grid`, or if writing fails.
    pub fn write(
        &self,
        path: impl AsRef<Path>,
        small: &[Mask],
        grid: &Grid,
    ) -> Result<(), FileError> {
        let path = path.as_ref();
        let _span = tracing::info_span!("write").entered();
        self.check_output(path, grid)?;
        let bytes = self
            .serialize(path, small, grid)
            .map_err(|fault| fault.at(path))?;

        if let Provenance::Ros(map) = &self.provenance
            && let Some((Format::Ros, _)) = Format::of_name(path)
        {
            let image = map.image(&small[0], self.reading.inverted, grid);
            let image_path = occupancy::image_beside(path);
            return atomic::write_files(&[(&image_path, &image), (path, &bytes)]);
        }
        atomic::write_file(path, &bytes)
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
        let name = name.as_ref();
        let encode = || match self.check_format(name, grid)? {
            Format::Ros => refuse!("a ROS map is two files, and cannot go to one stream"),
            _ => self.serialize(name, small, grid),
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
        let (format, _) = Format::to_write(name)?;
        if grid.x.pixels() != self.shape.width || grid.y.pixels() != self.shape.height {
            refuse!("the grid is for an image of another size");
        }
        codec::check_slices(format, self.shape.slices)?;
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

    /// The bytes of a file called `name`. For a ROS map, that is the yaml.
    fn serialize(&self, name: &Path, small: &[Mask], grid: &Grid) -> Result<Vec<u8>> {
        let slices = self.shape.slices;
        let width = grid.width();
        let height = grid.height();
        let fits = |mask: &Mask| mask.width() == width && mask.height() == height;
        if small.len() != slices || !small.iter().all(fits) {
            refuse!("expected {slices} masks of {width}x{height}");
        }

        let (format, _) = Format::to_write(name)?;
        let metadata = match (format, &self.provenance) {
            (Format::Ros, Provenance::Ros(map)) => return map.yaml(name, grid),
            (Format::MovingAi, Provenance::MovingAi(tileset)) => {
                return Ok(tileset.write(&small[0], self.reading.inverted));
            }
            (_, Provenance::Image(metadata)) => metadata,
            _ => &Metadata::None,
        };
        encode_masks(name, small, &self.tones, metadata, Some(grid))
    }
}
