//! Running the engine on some cells of a canvas, and verifying what it did.

use super::canvas::{Canvas, OUTSIDE};
use super::mosaic::Mosaic;
use super::tiling::{Extent, Slabs, Tiling};
use crate::base::error::Error;
use crate::base::place::Stuck;
use crate::base::stop::Stop;
use crate::deform::boxed::{Frame, Goal, deform_in_box};
use crate::deform::schedule::Slab;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::options::choices::Border;
use crate::problem::labels::census::Census;
use crate::problem::labels::task::Task;
use crate::verify::labels::rim::check_in_rim;

/// What the windows of one box share.
pub(super) struct BoxState<'a> {
    pub tiling: &'a Tiling,
    pub slabs: &'a Slabs,
    pub original: &'a Mosaic<'a>,
    pub stop: Stop,
    pub canvas: Canvas,
}

impl BoxState<'_> {
    /// Works towards `goal` in a window of `cells`, with all else frozen. Returns the pairs that were
    /// forced.
    pub fn work(&mut self, cells: &Extent, goal: &Goal<'_>) -> Result<Option<Stuck>, Error> {
        let settings = &self.tiling.settings;
        let pixels = self.slabs.of(cells);
        let is_kept = settings.border == Border::Keep;
        let before = self.canvas.framed(&pixels, is_kept);
        let (original, grid) = self.original_of(cells)?;
        // Overlap is with the original, so that the errors of earlier passes do not add up.
        let census = Census::of(&original, &grid);
        let task = Task {
            original: &original,
            kept: &before,
            grid: &grid,
            census: &census,
            bound: census.best_iou(&original),
            settings,
            stop: &self.stop,
        };

        // The census counts cells from the window's corner. Starts stay those of the whole image,
        // for the places that are reported.
        let slabs = [0, 1, 2].map(|axis| {
            let in_window = |slab: &Slab| Slab {
                block: slab.block - cells[axis].start as u32,
                ..*slab
            };
            let own = &self.slabs.all[axis][pixels[axis].clone()];
            own.iter().map(in_window).collect()
        });
        let frame = Frame {
            slabs,
            outside: before.label_with(OUTSIDE),
            has_background: self.canvas.has_background(),
        };
        let Some(after) = deform_in_box(&task, &frame, goal)? else {
            return Ok(None);
        };
        self.canvas.paste(&pixels, &after.image);
        // Forcing breaks the rules by design. It is checked in what the box hands on.
        if after.forced.is_some() {
            return Ok(after.forced);
        }
        check_in_rim(
            &before,
            &after.image,
            &after.regions,
            frame.outside,
            settings.connectivity,
        )
        .map_err(|fault| Error::Internal(format!("in a box, {fault}")))?;
        // The canvas is what goes on, so pasting is checked too.
        if self.canvas.framed(&pixels, is_kept) != after.image {
            return Err(Error::Internal(
                "a box does not hold what was verified".to_owned(),
            ));
        }
        Ok(None)
    }

    /// The original's pixels that some `cells` stand for, and the grid over those.
    pub fn original_of(&self, cells: &Extent) -> Result<(LabelImage, Grid), Error> {
        let axes = [0, 1, 2].map(|axis| self.tiling.grid.axes()[axis].part(cells[axis].clone()));
        let original = self.original.crop(&self.tiling.pixels_of(cells))?;
        Ok((original, Grid::of_axes(axes)))
    }
}
