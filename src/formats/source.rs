//! What was read from a file, and writing a result in its terms.

use std::path::Path;

use super::error::{FileError, Result, refuse};
use super::foreground::reading::Reading;
use super::foreground::segmentation::Segmentation;
use super::format::Format;
use super::maps::ros::occupancy;
use super::open::Storage;
use super::options::ReadOptions;
use super::origin::{Origin, Provenance};
use super::output::encode::{Content, MissingCells, encode_masks};
use super::output::files::Output;
#[cfg(feature = "cli")]
use super::output::regions::encode_regions;
use super::output::{losses, readback};
use super::pixels::marker::Missing;
use super::pixels::shape::Shape;
use super::pixels::tones::{ToneSource, Tones};
#[cfg(feature = "cli")]
use crate::formats::codec::world::World;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::choices::{Anchor, Border};
#[cfg(feature = "cli")]
use crate::topology::regions::RegionMap;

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
    /// The shape as it was read, since a caller may take `slices` away.
    shape: Shape,
    pub(super) tones: Tones,
    pub(super) missing: Option<Missing>,
    pub(super) origin: Origin,
}

impl Source {
    pub(super) fn new(
        format: Format,
        segmentation: Segmentation,
        origin: Origin,
        options: &ReadOptions,
    ) -> Result<Self> {
        let tones = match options.values {
            Some(values) => Tones {
                replaced: Some(Box::new(segmentation.tones)),
                ..Tones::chosen(values)?
            },
            None => segmentation.tones,
        };
        Ok(Self {
            shape: Shape::of(&segmentation.slices),
            slices: segmentation.slices,
            format,
            reading: segmentation.reading,
            tones,
            missing: segmentation.missing,
            origin,
        })
    }

    /// Advice on `--axes`, if the file seems to have been read along the wrong ones.
    #[cfg(feature = "cli")]
    pub(crate) fn axes_hint(&self) -> Option<String> {
        self.origin.storage()?.axes_hint()
    }

    /// How it lies in a patient, if its format is one that says so.
    #[cfg(feature = "cli")]
    pub(crate) fn anatomy(&self) -> Option<World> {
        self.origin.anatomy()
    }

    /// The size of a pixel along x, y and z in the file's own unit, as far as it says.
    #[must_use]
    pub fn spacing(&self) -> [Option<f64>; 3] {
        self.origin.storage().map_or([None; 3], Storage::spacing)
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

    /// The value of [`Options::within`](crate::Options::within) that suits the format, where the
    /// reach is automatic: a map's walls must stay where they are.
    #[must_use]
    pub fn within(&self) -> Option<usize> {
        self.format.is_map().then_some(1)
    }

    /// Whether the file has a place in the world. A file of its own format keeps that.
    #[must_use]
    pub fn has_coordinates(&self) -> bool {
        match &self.origin.provenance {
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
    /// coordinates, legends and missing data.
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
        self.origin.commit(output, path)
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
        let encode = || encode_regions(&self.origin.destination(path, true, grid.cloned())?, maps);
        let mut output = encode().map_err(|fault| fault.at(path))?;
        if self.format == Format::Ros {
            output.notes.push(losses::only_kept_by(Format::Ros));
        }
        self.origin.commit(output, path)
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
            .and_then(|_| self.origin.check_spares_input(path))
            .map_err(|fault| fault.at(path))
    }

    /// The format that `name` stands for, if it can hold a result on `grid`.
    fn check_format(&self, name: &Path, grid: &Grid) -> Result<Format> {
        let destination = self.origin.destination(name, true, Some(grid.clone()))?;
        let format = destination.format;
        if grid.x.pixels() != self.shape.width || grid.y.pixels() != self.shape.height {
            refuse!("the grid is for an image of another size");
        }
        destination.check_slices(self.shape.slices)?;
        if format.is_map() && self.tones.source == ToneSource::Chosen {
            refuse!("a {format} map has values of its own, so --values does not apply");
        }
        if format == Format::Ros {
            if !matches!(self.origin.provenance, Provenance::Ros(_)) {
                refuse!("only a ROS map has the resolution and origin that a ROS map needs");
            }
            occupancy::check_grid(grid)?;
        }
        Ok(format)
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

        let destination = self.origin.destination(name, is_file, Some(grid.clone()))?;
        let inverted = self.reading.inverted;
        match (destination.format, &self.origin.provenance) {
            (Format::Ros, Provenance::Ros(map)) => {
                let yaml = map.yaml(name, grid)?;
                let image = map.image(&small[0], inverted, grid);
                readback::check_ros(&yaml, &image, &small[0], inverted)?;
                Ok(Output {
                    bytes: yaml,
                    companions: vec![(occupancy::image_beside(name), image)],
                    notes: Vec::from_iter(map.note()),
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
                    cells: MissingCells::Under(&self.slices),
                };
                let mut output = encode_masks(&destination, content)?;
                if let Provenance::Ros(map) = &self.origin.provenance {
                    output.notes.push(losses::only_kept_by(Format::Ros));
                    output
                        .notes
                        .extend(map.has_costs().then(|| "its costs are lost too".to_owned()));
                }
                Ok(output)
            }
        }
    }
}
