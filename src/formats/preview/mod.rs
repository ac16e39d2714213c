//! A picture of what plain averaging does to a mask, beside the result that keeps its topology.

mod breaks;
mod colours;
pub(crate) mod labels;
mod panels;
mod sheet;
mod upright;
mod view;

use std::path::Path;

use self::labels::Shown;
use self::panels::ColouredInput;
use self::sheet::{Mark, Sheet};
use self::upright::Upright;
#[cfg(feature = "cli")]
use super::codec::world::World;
use super::error::FileError;
use super::write::{encode_picture, write_picture};
use crate::base::error::Error;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::mask::Mask;
use crate::options::method::Method;
use crate::options::settings::Options;
use crate::options::shared::Settings;
use crate::result::shrunk::Shrunk;

/// A picture with a row for each result: the original, plain averaging and the result, all at one
/// size. A region has one colour throughout, and the places where averaging broke the topology are
/// circled.
#[derive(Clone, Debug, Default)]
pub struct Preview {
    sheet: Sheet,
    upright: Upright,
}

impl Preview {
    /// A picture with no rows yet.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The same for images that lie so in a patient, if they are placed in one.
    #[cfg(feature = "cli")]
    pub(crate) fn placed(world: Option<World>) -> Self {
        Self {
            upright: world.map(Upright::of).unwrap_or_default(),
            ..Self::default()
        }
    }

    /// Adds a row for `shrunk`, which `options` made from `mask`, beside the `average` on its grid.
    pub(crate) fn draw_masks(
        &mut self,
        mask: &Mask,
        options: &Options,
        average: &Shrunk,
        shrunk: &Shrunk,
    ) {
        let input = ColouredInput::new(mask, options);
        let mut averaged = input.panel_of("Plain averaging", average);
        averaged.marks = mark_breaks(shrunk, average, options);
        let name = match options.method {
            Method::Sat => "toposhrink",
            baseline => baseline.name(),
        };
        let panels = [input.panel(), averaged, input.panel_of(name, shrunk)];
        let sides = [mask.width(), mask.height()];
        self.upright.add_row(&mut self.sheet, [0, 1], sides, panels);
    }

    /// Adds a row for two `results` of `image` on `grid`, or for a volume three.
    pub(crate) fn draw_labels(
        &mut self,
        image: &LabelImage,
        grid: &Grid,
        settings: &Settings,
        results: [Shown<'_>; 2],
    ) -> Result<(), Error> {
        labels::add_rows(
            &mut self.sheet,
            self.upright,
            image,
            grid,
            settings,
            results,
        )
    }

    /// Checks, before any solving, that the extension of `path` names a format for colour pictures.
    #[cfg(feature = "cli")]
    pub(crate) fn check_name(path: &Path) -> Result<(), FileError> {
        encode_picture(path, 1, 1, &colours::PAPER)?;
        Ok(())
    }

    /// Writes the picture in the format that the extension names.
    ///
    /// # Errors
    /// As for [`write_picture`], and if there are no rows.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        write_picture(path, Sheet::WIDTH, self.sheet.height(), self.sheet.rgb())
    }

    /// The picture as a PNG file.
    ///
    /// # Errors
    /// If there are no rows.
    pub fn to_png(&self) -> Result<Vec<u8>, FileError> {
        let name = Path::new("preview.png");
        encode_picture(name, Sheet::WIDTH, self.sheet.height(), self.sheet.rgb())
    }
}

/// The blocks in which `average` breaks the topology.
fn mark_breaks(shrunk: &Shrunk, average: &Shrunk, options: &Options) -> Vec<Mark> {
    // Breaks are found by comparing a wrong mask with a right one, so there must be one of each.
    if average.same_tree || !shrunk.same_tree {
        return Vec::new();
    }
    breaks::find(&shrunk.mask, &average.mask, options)
        .into_iter()
        .filter_map(|(x, y)| average.grid.block(x, y))
        .map(|(columns, rows)| Mark { columns, rows })
        .collect()
}
