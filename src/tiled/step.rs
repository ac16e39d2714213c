//! One box of one stage.

use rustc_hash::FxHashSet;

use super::canvas::Canvas;
use super::cover::{cover, grown, volume};
use super::finish::Step;
use super::mosaic::Mosaic;
use super::packed::pack;
use super::tiling::{Extent, Job, Slabs, Tiling};
use super::window::BoxState;
use crate::base::error::Error;
use crate::base::tuning::deform::tiles::{SEAM_MARGIN, TRIES, Try};
use crate::deform::boxed::Goal;
use crate::deform::field::Pixel;
use crate::deform::pairing::Pairing;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::PerAxis;

impl Tiling {
    /// The box of the original at `index`, whose pixels are `image`.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if it has another size, and [`Error::InvalidOption`] if there is no
    /// such box.
    pub fn pack(&self, index: [usize; 3], image: &LabelImage) -> Result<Vec<u32>, Error> {
        let pixels = self.pixels_of(&self.cells_of(None, index)?);
        if image.sides() != pixels.clone().map(|span| span.len()) {
            return Err(Error::InvalidMask(
                "a chunk does not have the shape that its array states".to_owned(),
            ));
        }
        Ok(pack(image, pixels.map(|span| span.start)))
    }

    /// The pixels of a box.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if they are damaged.
    pub fn unpack(&self, packed: &[u32]) -> Result<LabelImage, Error> {
        Mosaic::unpack(packed, self.is_volume)
    }

    /// Makes the box of `stage` at `index` from the boxes round it, of the stage `before` and of
    /// the `original`. Before stage 0 comes the original.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if a box is missing or damaged, [`Error::Unknown`] if time is up, and
    /// [`Error::Internal`] if the verifier rejects what was made.
    pub fn step(
        &self,
        stage: usize,
        index: [usize; 3],
        before: &[&[u32]],
        original: &[&[u32]],
    ) -> Result<Step, Error> {
        let own = self.cells_of(Some(stage), index)?;
        let before = Mosaic::new(before, self.is_volume)?;
        // Each box was read alone, so only where several meet can a second value show.
        if let [first, second, ..] = before.labels()
            && self.is_binary
        {
            return Err(Error::InvalidMask(format!(
                "it holds both {first} and {second} besides 0; pass labels=True to keep them, or \
                 say which is foreground with `foreground` or `threshold`"
            )));
        }
        let slabs = Slabs::after(&self.grid, self.stages[stage].passes);
        // A box starts with a seam, unless the image does, and ends before the next one.
        let inside = own
            .clone()
            .map(|span| span.start + usize::from(span.start > 0)..span.end);
        // The cells round those are the frozen rim, which other boxes read too and none changes.
        let read = slabs.of(&grown(&inside, 1, &self.all_cells()));
        let mut state = BoxState {
            tiling: self,
            slabs: &slabs,
            original: &Mosaic::new(original, self.is_volume)?,
            stop: self.settings.start_clock(),
            canvas: Canvas::new(&before.crop(&read)?, read),
        };
        if volume(&inside) > 0 && !state.canvas.is_uniform() {
            state.deform(stage, &inside)?;
        }
        state.finish(stage, &own)
    }

    pub(super) fn all_cells(&self) -> Extent {
        self.grid.size().map(|cells| 0..cells)
    }

    /// Whether `cell` has room to be equalised in a `window`, or as much as it will ever have.
    fn is_deep(&self, cell: PerAxis<usize>, window: &Extent, depth: usize) -> bool {
        let around = grown(&cell.map(|at| at..at + 1), depth, &self.all_cells());
        (0..3).all(|axis| {
            window[axis].start <= around[axis].start && around[axis].end <= window[axis].end
        })
    }
}

impl BoxState<'_> {
    fn deform(&mut self, stage: usize, inside: &Extent) -> Result<(), Error> {
        match self.tiling.stages[stage].job {
            Job::Equalise {
                axis,
                is_first: true,
                ..
            } => self.equalise(inside, axis, TRIES[TRIES.len() - 1], &FxHashSet::default()),
            Job::Equalise { axis, is_last, .. } => self.equalise_seams(inside, axis, is_last),
            Job::Polish => self.polish(inside),
            Job::PolishSeams => {
                // The seams of the stage before were frozen then, and now lie inside boxes.
                for (axis, cuts) in self.tiling.cuts(Some(stage - 1)).iter().enumerate() {
                    for &seam in &cuts[1..cuts.len() - 1] {
                        if inside[axis].contains(&seam) {
                            let mut plane = inside.clone();
                            plane[axis] = seam..seam + 1;
                            self.polish(&grown(&plane, SEAM_MARGIN, inside))?;
                        }
                    }
                }
                Ok(())
            }
        }
    }

    /// Equalises what earlier stages have left, in small windows and then, where those fail, in ever
    /// larger ones.
    fn equalise_seams(&mut self, inside: &Extent, axis: usize, is_last: bool) -> Result<(), Error> {
        let slabs = self.slabs;
        let pixels = slabs.of(inside);
        let depth = self.tiling.depth();
        let pairing = Pairing::along(&slabs.all, axis);
        let mut pairs = self.canvas.unequal_pairs(&pixels, &pairing);
        // A pair near a seam is left to a later stage, unless this one has made it.
        let is_early =
            |&pair: &_| !is_last && !self.tiling.is_deep(slabs.cell_of(pair), inside, depth);
        let early: FxHashSet<_> = pairs.iter().copied().filter(is_early).collect();

        // A pair that one window has failed gets room in the next, however near its rim.
        let mut overdue = FxHashSet::default();
        for attempt in TRIES {
            let mut cells: Vec<_> = pairs.iter().map(|&pair| slabs.cell_of(pair)).collect();
            cells.dedup();
            for window in cover(cells, attempt.margin, inside) {
                self.equalise(&window, axis, attempt, &overdue)?;
            }
            pairs = self.canvas.unequal_pairs(&pixels, &pairing);
            pairs.retain(|pair| !early.contains(pair));
            if pairs.is_empty() {
                break;
            }
            overdue = pairs.iter().copied().collect();
        }
        Ok(())
    }

    /// Equalises the pairs of a `window`, and makes room for those deep inside it or `overdue`.
    fn equalise(
        &mut self,
        window: &Extent,
        axis: usize,
        attempt: Try,
        overdue: &FxHashSet<PerAxis<usize>>,
    ) -> Result<(), Error> {
        let tiling = self.tiling;
        let slabs = self.slabs;
        let depth = tiling.depth();
        let pixels = slabs.of(window);
        let is_due = |pixel: Pixel| {
            let pair = [0, 1, 2].map(|axis| pixels[axis].start + pixel[axis] as usize);
            tiling.is_deep(slabs.cell_of(pair), window, depth) || overdue.contains(&pair)
        };
        let goal = Goal::Equalise {
            axis,
            attempt,
            is_due: &is_due,
        };
        self.work(window, &goal).map(drop)
    }

    fn polish(&mut self, window: &Extent) -> Result<(), Error> {
        let all: f64 = self
            .tiling
            .grid
            .size()
            .map(|cells| cells as f64)
            .iter()
            .product();
        // So all boxes together anneal for as long as the whole image would.
        let share = volume(window) as f64 / all;
        self.work(window, &Goal::Polish { share }).map(drop)
    }
}
