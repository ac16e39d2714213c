//! One box of one stage.

use rustc_hash::FxHashSet;

use super::canvas::Canvas;
use super::cover::{cover, grown, volume};
use super::mosaic::Mosaic;
use super::packed::{Packed, pack};
use super::tiling::{Extent, Job, Slabs, Tiling};
use super::window::Workbench;
use crate::base::error::Error;
use crate::base::place::{Side, Stuck, StuckPair};
use crate::base::tuning::deform::tiles::{SEAM_MARGIN, TRIES, Try};
use crate::deform::boxed::Chore;
use crate::deform::field::Site;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::{LabelImage, NO_LABEL};
use crate::image::labels::runs::PerAxis;
use crate::pipeline::paint::with_backgrounds_of;

/// What a stage has made of a box.
pub struct Step {
    /// Its pixels, for the next stage or for [`Tiling::unpack`].
    pub packed: Vec<u32>,
    /// The pairs that found no room. Each was made equal against the rules, so `packed` is of use
    /// only where losses are allowed.
    pub stuck: Option<Stuck>,
}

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
        let Packed { origin, sides, .. } = Packed::read(packed)?;
        let pixels = [0, 1, 2].map(|axis| origin[axis]..origin[axis] + sides[axis]);
        Mosaic::new(&[packed], self.is_volume)?.crop(&pixels)
    }

    /// Makes the box of `stage` at `index` from the boxes round it, of the stage `before` and of
    /// the `original`. Before stage 0 comes the original.
    ///
    /// # Errors
    /// [`Error::InvalidMask`] if a box is missing or damaged, and [`Error::Unknown`] if time is up.
    pub fn step(
        &self,
        stage: usize,
        index: [usize; 3],
        before: &[&[u32]],
        original: &[&[u32]],
    ) -> Result<Step, Error> {
        let own = self.cells_of(Some(stage), index)?;
        let before = Mosaic::new(before, self.is_volume)?;
        if let [first, second, ..] = before.labels()
            && self.is_binary
        {
            return Err(Error::InvalidMask(format!(
                "it holds both {first} and {second} besides 0; pass labels=True to keep them, or \
                 say which is foreground with `foreground` or `threshold`"
            )));
        }
        let slabs = Slabs::after(&self.grid, self.stages[stage].passes);
        // A box starts with a wall, unless the image does, and ends before the next one.
        let inside = own
            .clone()
            .map(|span| span.start + usize::from(span.start > 0)..span.end);
        let read = slabs.of(&grown(&inside, 1, &self.all_cells()));
        let mut bench = Workbench {
            tiling: self,
            slabs: &slabs,
            original: &Mosaic::new(original, self.is_volume)?,
            stop: self.options.start_clock(),
            canvas: Canvas::new(&before.crop(&read)?, read),
        };
        if volume(&inside) > 0 && !bench.canvas.is_uniform() {
            bench.deform(stage, &inside)?;
        }
        bench.finish(stage, &own)
    }

    fn all_cells(&self) -> Extent {
        self.grid.size().map(|cells| 0..cells)
    }

    /// Whether `cell` has room to be settled in a `window`, or as much as it will ever have.
    fn is_deep(&self, cell: PerAxis<usize>, window: &Extent, depth: usize) -> bool {
        let around = grown(&cell.map(|at| at..at + 1), depth, &self.all_cells());
        (0..3).all(|axis| {
            window[axis].start <= around[axis].start && around[axis].end <= window[axis].end
        })
    }
}

impl Workbench<'_> {
    fn deform(&mut self, stage: usize, inside: &Extent) -> Result<(), Error> {
        match self.tiling.stages[stage].job {
            Job::Settle {
                axis,
                is_first: true,
                ..
            } => self.settle(inside, axis, TRIES[TRIES.len() - 1], &FxHashSet::default()),
            Job::Settle { axis, is_last, .. } => self.settle_seams(inside, axis, is_last),
            Job::Polish => self.polish(inside),
            Job::PolishSeams => {
                for (axis, cuts) in self.tiling.cuts(Some(stage - 1)).iter().enumerate() {
                    for &wall in &cuts[1..cuts.len() - 1] {
                        if inside[axis].contains(&wall) {
                            let mut seam = inside.clone();
                            seam[axis] = wall..wall + 1;
                            self.polish(&grown(&seam, SEAM_MARGIN, inside))?;
                        }
                    }
                }
                Ok(())
            }
        }
    }

    /// Settles what earlier stages have left, in small windows and then, where those fail, in ever
    /// larger ones.
    fn settle_seams(&mut self, inside: &Extent, axis: usize, is_last: bool) -> Result<(), Error> {
        let slabs = self.slabs;
        let pixels = slabs.of(inside);
        let depth = self.tiling.depth();
        let mut pairs = self.canvas.unequal_pairs(&pixels, slabs, axis);
        // A pair near a wall is left to a later stage, unless this one has made it.
        let is_early =
            |&pair: &_| !is_last && !self.tiling.is_deep(slabs.cell_of(pair), inside, depth);
        let early: FxHashSet<_> = pairs.iter().copied().filter(is_early).collect();

        let mut overdue = FxHashSet::default();
        for attempt in TRIES {
            let mut cells: Vec<_> = pairs.iter().map(|&pair| slabs.cell_of(pair)).collect();
            cells.dedup();
            for window in cover(cells, attempt.margin, inside) {
                self.settle(&window, axis, attempt, &overdue)?;
            }
            pairs = self.canvas.unequal_pairs(&pixels, slabs, axis);
            pairs.retain(|pair| !early.contains(pair));
            if pairs.is_empty() {
                break;
            }
            overdue = pairs.iter().copied().collect();
        }
        Ok(())
    }

    /// Settles the pairs of a `window`, and makes room for those deep inside it or `overdue`.
    fn settle(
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
        let is_due = |site: Site| {
            let pair = [0, 1, 2].map(|axis| pixels[axis].start + site[axis] as usize);
            tiling.is_deep(slabs.cell_of(pair), window, depth) || overdue.contains(&pair)
        };
        let chore = Chore::Settle {
            axis,
            attempt,
            is_due: &is_due,
        };
        self.work(window, &chore)
    }

    fn polish(&mut self, window: &Extent) -> Result<(), Error> {
        let all: f64 = self
            .tiling
            .grid
            .size()
            .map(|cells| cells as f64)
            .iter()
            .product();
        let share = volume(window) as f64 / all;
        self.work(window, &Chore::Polish { share })
    }

    /// The box's `own` cells, as the next stage is to have them.
    fn finish(mut self, stage: usize, own: &Extent) -> Result<Step, Error> {
        let Tiling { grid, stages, .. } = self.tiling;
        let slabs = self.slabs;
        let pixels = slabs.of(own);
        let mut origin = pixels.clone().map(|span| span.start);
        let mut stuck = None;
        let image = match stages[stage].job {
            Job::Settle {
                axis,
                is_last: true,
                ..
            } => {
                stuck = self.force(&pixels, axis)?;
                origin[axis] = Slabs::after(grid, stages[stage + 1].passes).of(own)[axis].start;
                let is_kept = |along, slab| along != axis || !slabs.is_second(axis, slab);
                self.canvas.select(&pixels, is_kept)
            }
            Job::PolishSeams if self.original.background() != [self.canvas.background()] => {
                let original = self.original.crop(&self.tiling.pixels_of(own))?;
                let axes = [0, 1, 2].map(|axis| grid.axes[axis].part(own[axis].clone()));
                let small = self.canvas.select(&pixels, |_, _| true);
                with_backgrounds_of(small, &original, &LabelGrid { axes })
            }
            _ => self.canvas.select(&pixels, |_, _| true),
        };
        Ok(Step {
            packed: pack(&image, origin),
            stuck,
        })
    }

    /// Gives each pair that is still unequal its rarer label, which has the more to lose.
    fn force(&mut self, pixels: &Extent, axis: usize) -> Result<Option<Stuck>, Error> {
        let unequal = self.canvas.unequal_pairs(pixels, self.slabs, axis);
        if unequal.is_empty() {
            return Ok(None);
        }
        if self.stop.is_due() && !self.tiling.options.allow_loss {
            return Err(self.stop.error());
        }
        let areas = self.canvas.areas();
        let rank = |value: u32| (value == NO_LABEL, areas[value as usize], value);
        let mut pairs = Vec::new();
        for pair in unequal {
            let mut partner = pair;
            partner[axis] += 1;
            let values = [pair, partner].map(|pixel| self.canvas.get(pixel));
            if rank(values[1]) < rank(values[0]) {
                self.canvas.set(pair, values[1]);
            }
            let mut sides = values.map(|value| {
                self.canvas
                    .label(value)
                    .map_or(Side::Background, Side::Label)
            });
            sides.sort_unstable();
            let place = self.slabs.place_of(pair, self.tiling.is_volume);
            pairs.push(StuckPair { sides, place });
        }
        Ok(Some(Stuck { pairs }))
    }
}
