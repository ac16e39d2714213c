//! What was read from a file, and writing a result in its terms.

use std::path::{Path, PathBuf};

use super::codec::{self, movingai, nifti, npy, ros, tiff};
use super::error::{FileError, Result, refuse};
use super::file::atomic;
use super::foreground::reading::Reading;
use super::foreground::segmentation::Segmentation;
use super::format::Format;
use super::pixels::picture::Picture;
use super::pixels::shape::Shape;
use super::pixels::tones;
use super::pixels::tones::Tones;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::choices::{Anchor, Border};

/// What a file says besides its pixels, and a smaller file of its format must say too.
#[derive(Clone, Debug, Default)]
pub(super) enum Geometry {
    #[default]
    None,
    Tiff(Box<tiff::Tags>),
    Npy(npy::Axes),
    Nifti(nifti::Header),
    MovingAi(movingai::Tiles),
    Ros(Box<ros::Map>),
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
    pub(super) files: Vec<PathBuf>,
    pub(super) shape: Shape,
    tones: Tones,
    geometry: Geometry,
}

impl Source {
    pub(super) fn new(
        format: Format,
        Segmentation {
            slices,
            tones,
            reading,
            ..
        }: Segmentation,
        geometry: Geometry,
    ) -> Self {
        let shape = Shape::of(&slices);
        Self {
            slices,
            format,
            reading,
            files: Vec::new(),
            shape,
            tones,
            geometry,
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
        match &self.geometry {
            Geometry::Tiff(tags) => tags.is_georeferenced(),
            geometry => matches!(geometry, Geometry::Nifti(_) | Geometry::Ros(_)),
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
        match (&self.geometry, Format::of_name(path)) {
            (Geometry::Ros(map), Some((Format::Ros, _))) => {
                let image = map.image(&small[0], self.reading.inverted, grid);
                atomic::write_files(&[(&ros::image_beside(path), &image), (path, &bytes)])
            }
            _ => atomic::write_file(path, &bytes),
        }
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
        let is_input = |path: &Path| {
            path.canonicalize()
                .is_ok_and(|path| self.files.contains(&path))
        };
        let check = || match self.check_format(path, grid)? {
            _ if is_input(path) => refuse!("this is the input, which is never overwritten"),
            Format::Ros if is_input(&ros::image_beside(path)) => {
                refuse!("its image would overwrite the input's")
            }
            _ => Ok(()),
        };
        check().map_err(|fault| fault.at(path))
    }

    fn check_format(&self, name: &Path, grid: &Grid) -> Result<Format> {
        let (format, _) = Format::to_write(name)?;
        if (grid.x.pixels(), grid.y.pixels()) != (self.shape.width, self.shape.height) {
            refuse!("the grid is for an image of another size");
        }
        codec::check_slices(format, self.shape.slices)?;
        match (format, &self.geometry) {
            (Format::Ros, Geometry::Ros(_)) => ros::check_grid(grid)?,
            (Format::Ros, _) => {
                refuse!("only a ROS map has the resolution and origin that a ROS map needs")
            }
            _ => {}
        }
        Ok(format)
    }

    fn serialize(&self, name: &Path, small: &[Mask], grid: &Grid) -> Result<Vec<u8>> {
        let shape = Shape {
            width: grid.width(),
            height: grid.height(),
            ..self.shape
        };
        let fits = |mask: &Mask| (mask.width(), mask.height()) == (shape.width, shape.height);
        if small.len() != shape.slices || !small.iter().all(fits) {
            refuse!(
                "expected {} masks of {}x{}",
                shape.slices,
                shape.width,
                shape.height
            );
        }
        match (Format::to_write(name)?.0, &self.geometry) {
            (Format::Ros, Geometry::Ros(map)) => map.yaml(name, grid),
            (Format::MovingAi, Geometry::MovingAi(tiles)) => {
                Ok(tiles.write(&small[0], self.reading.inverted))
            }
            _ => encode_masks(name, small, &self.tones, &self.geometry, Some(grid)),
        }
    }
}

/// A file of one or more masks of one size.
pub(super) fn encode_masks(
    name: &Path,
    masks: &[Mask],
    tones: &Tones,
    geometry: &Geometry,
    grid: Option<&Grid>,
) -> Result<Vec<u8>> {
    let (format, extension) = Format::to_write(name)?;
    if format == Format::MovingAi {
        return Ok(movingai::Tiles::default().write(&masks[0], false));
    }
    let bilevel = (extension == "pbm").then(|| Tones::plain(1, tones.dark));
    let stored = bilevel
        .as_ref()
        .unwrap_or(tones)
        .fit(codec::support(format, extension), masks);
    let shape = Shape::of(masks);
    let picture = Picture {
        shape,
        layout: stored.layout,
        row: &|slice, y| tones::paint(&masks[slice], y, &stored.background, &stored.foreground),
    };
    codec::encode(name, &picture, geometry, grid)
}
