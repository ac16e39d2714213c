//! Running the engine on some cells of a canvas, and verifying what it did before that is kept.

use super::canvas::{Canvas, OUTSIDE};
use super::mosaic::Mosaic;
use super::tiling::{Extent, Slabs, Tiling};
use crate::base::error::Error;
use crate::base::fraction::Ratio;
use crate::base::stop::Stop;
use crate::deform::boxed::{Chore, Frame, deform_in_box};
use crate::deform::field::Slab;
use crate::deform::task::Task;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::options::choices::Border;
use crate::problem::labels::census::Census;
use crate::verify::labels::rim::check_in_rim;

/// What the windows of one box share.
pub(super) struct Workbench<'a> {
    pub tiling: &'a Tiling,
    pub slabs: &'a Slabs,
    pub original: &'a Mosaic<'a>,
    pub stop: Stop,
    pub canvas: Canvas,
}

impl Workbench<'_> {
    /// Does a `chore` in a window of `cells`, with all else frozen.
    pub fn work(&mut self, cells: &Extent, chore: &Chore<'_>) -> Result<(), Error> {
        let settings = &self.tiling.settings;
        let pixels = self.slabs.of(cells);
        let is_kept = settings.border == Border::Keep;
        let before = self.canvas.framed(&pixels, is_kept);
        let (original, grid) = self.original_of(cells)?;
        let census = Census::of(&original, &grid);
        let task = Task {
            original: &original,
            kept: &before,
            grid: &grid,
            census: &census,
            bound: census.best_iou(&original),
            settings,
            stop: &self.stop,
            is_hopeless: false,
        };

        let slabs = [0, 1, 2].map(|axis| {
            let in_window = |slab: &Slab| Slab {
                block: slab.block - cells[axis].start as u32,
                ..*slab
            };
            let own = &self.slabs.all[axis][pixels[axis].clone()];
            own.iter().map(in_window).collect()
        });
        let labels = before.labels();
        let frame = Frame {
            slabs,
            outside: (labels.last() == Some(&OUTSIDE)).then_some(labels.len() as u32),
            has_background: self.canvas.has_background(),
        };
        let Some((after, claim)) = deform_in_box(&task, &frame, chore)? else {
            return Ok(());
        };
        check_in_rim(
            &before,
            &after,
            &claim,
            frame.outside,
            settings.connectivity,
        )
        .map_err(|fault| Error::Internal(format!("in a box, {fault}")))?;
        self.canvas.paste(&pixels, &after);
        if self.canvas.framed(&pixels, is_kept) != after {
            return Err(Error::Internal(
                "a box does not hold what was verified".to_owned(),
            ));
        }
        Ok(())
    }

    /// The original's pixels that some `cells` stand for, and the grid over those.
    pub fn original_of(&self, cells: &Extent) -> Result<(LabelImage, Grid), Error> {
        let axes = [0, 1, 2].map(|axis| self.tiling.grid.axes()[axis].part(cells[axis].clone()));
        let original = self.original.crop(&self.tiling.pixels_of(cells))?;
        Ok((original, Grid::of_axes(axes)))
    }
}
