//! What a box hands to the next stage: forcing, dropping slabs and repainting the background, and
//! then the verifier's look at the very words that are handed on.

#[cfg(test)]
mod tests;

use super::mosaic::Mosaic;
use super::packed::{Packed, pack};
use super::tiling::{Extent, Job, Slabs};
use super::window::BoxState;
use crate::base::error::Error;
use crate::base::place::Stuck;
use crate::deform::boxed::Goal;
use crate::deform::pairing::Pairing;
use crate::image::labels::image::LabelImage;
use crate::problem::labels::background::with_background_ids;
use crate::problem::labels::census::Census;
use crate::verify::labels::background::check_backgrounds;
use crate::verify::labels::handover::{PlacedBox, check_handover};

/// What a stage has made of a box.
pub struct Step {
    /// Its pixels, for the next stage or for [`Tiling::unpack`](super::tiling::Tiling::unpack).
    pub packed: Vec<u32>,
    /// The pairs that found no room. Each was made equal against the rules, so `packed` is of use
    /// only where losses are allowed.
    pub stuck: Option<Stuck>,
}

impl BoxState<'_> {
    /// The box's `own` cells, as the next stage is to have them.
    pub fn finish(self, stage: usize, own: &Extent) -> Result<Step, Error> {
        self.finish_and(stage, own, |_| {})
    }

    /// The same, where a test can `tamper` with the step before the verifier sees it.
    fn finish_and(
        mut self,
        stage: usize,
        own: &Extent,
        tamper: impl FnOnce(&mut Step),
    ) -> Result<Step, Error> {
        let pixels = self.slabs.of(own);
        let verified = self.canvas.select(&pixels, |_, _| true);
        let mut step = match self.tiling.stages[stage].job {
            Job::Equalise {
                axis,
                is_last: true,
                ..
            } => self.drop_slabs(stage, own, axis)?,
            Job::PolishSeams => self.repaint(own, &verified)?,
            // Nothing has changed since the last window was verified.
            _ => return Ok(unforced(&verified, &pixels)),
        };
        tamper(&mut step);
        self.verify(stage, own, &verified, &step)?;
        Ok(step)
    }

    fn drop_slabs(&mut self, stage: usize, own: &Extent, axis: usize) -> Result<Step, Error> {
        let pixels = self.slabs.of(own);
        let pairing = Pairing::along(&self.slabs.all, axis);
        let mut stuck = None;
        // Most boxes have nothing left, which their runs show far sooner than a window would.
        if !self.canvas.unequal_pairs(&pixels, &pairing).is_empty() {
            if self.stop.is_due() && !self.tiling.settings.allow_loss {
                return Err(self.stop.error());
            }
            stuck = self.work(own, &Goal::Force { axis })?;
        }
        let is_kept = |along, slab| along != axis || !pairing.is_second(slab);
        let image = self.canvas.select(&pixels, is_kept);
        Ok(Step {
            stuck,
            ..unforced(&image, &self.slabs_after(stage).of(own))
        })
    }

    /// The canvas has one id for all background, so each cell gets that of its block back.
    fn repaint(&self, own: &Extent, small: &LabelImage) -> Result<Step, Error> {
        if self.original.background() == [self.canvas.background()] {
            return Ok(unforced(small, own));
        }
        let (original, grid) = self.original_of(own)?;
        if original.backgrounds == 0 {
            return Ok(unforced(small, own));
        }
        let repainted = with_background_ids(small, &original, &grid, &Census::of(&original, &grid));
        Ok(unforced(&repainted, own))
    }

    /// The slabs of the whole image once `stage` is done.
    fn slabs_after(&self, stage: usize) -> Slabs {
        let stages = &self.tiling.stages;
        let next = stages.get(stage + 1).unwrap_or(&stages[stage]);
        Slabs::after(&self.tiling.grid, next.passes)
    }

    /// Holds `step` against the box's `own` cells as they were last `verified`.
    fn verify(
        &self,
        stage: usize,
        own: &Extent,
        verified: &LabelImage,
        step: &Step,
    ) -> Result<(), Error> {
        let rejected = |fault| Error::Internal(format!("in what a box hands on, {fault}"));
        let slabs = self.slabs_after(stage);
        // It is read back from its words, so that a fault in packing is found too.
        if Packed::read(&step.packed)?.origin != slabs.of(own).map(|span| span.start) {
            return Err(rejected("the place is wrong".to_owned()));
        }
        let written = Mosaic::unpack(&step.packed, self.tiling.is_volume)?;
        let [old, new] = [(verified, self.slabs), (&written, &slabs)].map(|(image, slabs)| {
            let starts = slabs.starts_in(own);
            PlacedBox { image, starts }
        });
        let forced = step.stuck.as_ref().map_or(&[][..], |stuck| &stuck.pairs);
        check_handover(&old, &new, forced).map_err(rejected)?;

        // Cropping the original is most of the work, and the one id that it has needs no check.
        let is_plain = matches!(self.original.background(), [id] if written.background().iter().all(|own| own == id));
        if stage + 1 == self.tiling.stages() && !is_plain {
            let (original, grid) = self.original_of(own)?;
            check_backgrounds(&original, &written, &grid, verified.background())
                .map_err(rejected)?;
        }
        Ok(())
    }
}

/// The step whose `image` is these `pixels` of the whole.
fn unforced(image: &LabelImage, pixels: &Extent) -> Step {
    Step {
        packed: pack(image, pixels.clone().map(|span| span.start)),
        stuck: None,
    }
}
