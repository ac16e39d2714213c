//! The masks of a file: the front of an [`Origin`] and a [`Writer`] for flat binary images.

use std::borrow::Borrow;
use std::path::Path;

use super::error::{FileError, Result, refuse};
use super::foreground::reading::Reading;
use super::format::Format;
use super::origin::{Origin, Provenance};
use super::output::cells::{labelled, with_missing};
use super::output::tones::TwoValues;
use super::pixels::shape::Shape;
use super::writer::Writer;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;
use crate::options::choices::{Anchor, Border};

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
    pub(super) shape: Shape,
    pub(crate) origin: Origin,
}

impl Source {
    /// The size of a pixel along x, y and z in the file's own unit, as far as it says.
    #[must_use]
    pub fn spacing(&self) -> [Option<f64>; 3] {
        self.origin.spacing()
    }

    /// The corner where blocks must start for the geometry to stay right.
    #[must_use]
    pub fn anchor(&self) -> Anchor {
        self.origin.anchor()
    }

    /// The border that suits the format: nothing lies beyond a map.
    #[must_use]
    pub fn border(&self) -> Border {
        self.origin.border()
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
        let small = self.as_labels(small, grid, path)?;
        self.writer().write(path, &small, grid)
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
        let small = self.as_labels(small, grid, name)?;
        Ok(self.writer().encode_for_stream(name, &small, grid)?.bytes)
    }

    /// Checks, before any solving, that a result on `grid` could be written under this name.
    ///
    /// # Errors
    /// If the extension names no lossless format, the format cannot hold the slices or the grid, or
    /// the file is the input.
    pub fn check_output(&self, path: impl AsRef<Path>, grid: &Grid) -> Result<(), FileError> {
        self.writer().check_output(path.as_ref(), grid)
    }

    pub(crate) fn writer(&self) -> Writer<'_> {
        Writer {
            origin: &self.origin,
            sides: [self.shape.width, self.shape.height, 1],
            count: self.shape.slices,
            inputs: &[],
        }
    }

    /// The foreground's id, and for each slice the pixels that are missing, if any are.
    pub(super) fn label_and_missing(&self) -> (i128, &[Mask]) {
        let values = self.origin.two_values();
        let missing = values.and_then(|values| values.missing.as_ref());
        let masks = missing.map_or(&[][..], |missing| &missing.masks);
        (values.map_or(1, TwoValues::label), masks)
    }

    /// `small`, which is every slice shrunk on `grid`, as the writer takes it for a file called `name`.
    pub(crate) fn as_labels(
        &self,
        small: &[impl Borrow<Mask>],
        grid: &Grid,
        name: &Path,
    ) -> Result<Vec<LabelImage>, FileError> {
        let small: Vec<_> = small.iter().map(Borrow::borrow).collect();
        self.label(&small, grid).map_err(|fault| fault.at(name))
    }

    fn label(&self, small: &[&Mask], grid: &Grid) -> Result<Vec<LabelImage>> {
        let Shape {
            width,
            height,
            slices,
        } = self.shape;
        if grid.pixels() != [width, height, 1] {
            refuse!("the grid is for an image of another size");
        }
        if small.len() != slices || small.iter().any(|mask| mask.sides() != grid.size()) {
            refuse!(
                "expected {slices} masks of {}x{}",
                grid.width(),
                grid.height()
            );
        }
        let (label, missing) = self.label_and_missing();
        let is_marked = self.origin.two_values().is_some_and(TwoValues::is_marked);
        if missing.is_empty() || !is_marked {
            return Ok(small
                .iter()
                .map(|mask| labelled(mask, label, None))
                .collect());
        }
        if self.slices.len() != slices
            || self.slices.iter().any(|mask| mask.sides() != grid.pixels())
        {
            refuse!(
                "the input's slices are gone, and without them its missing data cannot be placed"
            );
        }
        let image =
            |at: usize| with_missing(small[at], label, [&self.slices[at], &missing[at]], grid);
        Ok((0..slices).map(image).collect())
    }
}
