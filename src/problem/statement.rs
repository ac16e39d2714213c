//! One task, ready to solve: the regions to keep, the grid, and what each choice is worth.

use std::borrow::Cow;

use toposhrink_encodings::{Cell, Rect, RegionId, RegionTree, Runs};
use tracing::info_span;

use super::demands::{self, Demands};
use super::objective::{self, Content, Gains, Score};
use super::points;
use crate::base::error::Error;
use crate::base::fraction::Ratio;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::stop::Stop;
use crate::image::blocks::{self, Mixed};
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::choices::Objective;
use crate::options::settings::Options;
use crate::topology::regions::Regions;
use crate::topology::skeleton::skeleton;

pub(crate) struct Problem<'a> {
    /// The mask that overlap is measured against.
    pub input: &'a Mask,
    /// The mask whose topology is kept: the input, less any regions removed or given up.
    pub kept: &'a Mask,
    /// The regions of `kept`.
    pub regions: Regions,
    pub grid: &'a Grid,
    pub cells: Rect,
    pub options: &'a Options,
    pub stop: &'a Stop,
    /// The only cells whose best choice can be other than the region of their first pixel.
    pub mixed: Vec<Mixed>,
    /// The input's foreground pixels.
    pub foreground: u64,
    /// The best IoU with no topology to keep.
    pub unconstrained: Ratio,
    /// The objective's weights; for IoU, at the ratio `unconstrained`.
    pub gains: Gains,
    /// What `within` asks for, if it applies.
    pub demands: Option<Demands>,
    pub(super) skeleton: Option<Cow<'a, Mask>>,
    /// How far the paper's window extends, if that is the objective.
    pub(super) window: Option<(usize, usize)>,
}

impl<'a> Problem<'a> {
    pub fn new(
        input: &'a Mask,
        kept: &'a Mask,
        grid: &'a Grid,
        options: &'a Options,
        stop: &'a Stop,
    ) -> Result<Self, Error> {
        let skeleton = Self::skeleton(input, options, stop)?.map(Cow::Owned);
        Self::with_skeleton(input, kept, skeleton, grid, options, stop)
    }

    /// The skeleton of `input`, if the objective needs it.
    pub fn skeleton(input: &Mask, options: &Options, stop: &Stop) -> Result<Option<Mask>, Error> {
        if options.objective != Objective::Centerline {
            return Ok(None);
        }
        // Without it there can be no result at all.
        let stop = stop.with_grace();
        match skeleton(input, || stop.is_due()) {
            Some(skeleton) => Ok(Some(skeleton)),
            None => Err(stop.error()),
        }
    }

    /// [`Problem::new`], given the input's [`skeleton`](Self::skeleton).
    pub fn with_skeleton(
        input: &'a Mask,
        kept: &'a Mask,
        skeleton: Option<Cow<'a, Mask>>,
        grid: &'a Grid,
        options: &'a Options,
        stop: &'a Stop,
    ) -> Result<Self, Error> {
        let window = (options.objective == Objective::Paper).then(|| points::window(grid));
        let find_mixed = || {
            let _span = info_span!("blocks").entered();
            blocks::mixed(input, kept, grid, window.unwrap_or_default())
        };
        let label = || {
            let _span = info_span!("label").entered();
            Regions::label(kept, options.shared.border, options.shared.connectivity)
        };
        let together = options.shared.shares_stages(kept.width() * kept.height());
        let (mixed, regions) = parallel::join(together, find_mixed, label);

        // The regions' areas save a pass over the pixels.
        let foreground = if std::ptr::eq(input, kept) {
            regions.foreground_area()
        } else {
            input.count()
        };
        let unconstrained = objective::best_iou(&mixed, foreground);
        let skeleton_pixels = skeleton.as_deref().map_or(0, Mask::count);
        let gains = Gains::new(options, grid, unconstrained, skeleton_pixels)?;
        let demands = options
            .shared
            .within
            .map(|radius| demands::of_mask(&regions, grid, radius));
        let cells = Rect::grid(grid.width(), grid.height());
        Ok(Self {
            input,
            kept,
            regions,
            grid,
            cells,
            options,
            stop,
            mixed,
            foreground,
            unconstrained,
            gains,
            demands,
            skeleton,
            window,
        })
    }

    #[inline]
    pub fn tree(&self) -> &RegionTree {
        &self.regions.tree
    }

    pub fn report(&self, progress: Progress) {
        self.options.shared.report(progress);
    }

    /// The cell whose block holds the first pixel of `region` or, if it must stay on the image's
    /// edge, its first pixel there.
    pub fn home(&self, region: RegionId) -> Cell {
        let extent = self.regions.extents[region.index()];
        let runs = &self.regions.runs;
        let on_edge = |y: usize| {
            let is_outer_row = y == 0 || y + 1 == runs.height();
            let (span, _) = runs.spans(y).find(|(span, held)| {
                *held == region && (is_outer_row || span.start == 0 || span.end == runs.width())
            })?;
            Some((
                if span.start > 0 && !is_outer_row {
                    span.end - 1
                } else {
                    span.start
                },
                y,
            ))
        };
        let pixel = self
            .tree()
            .needs_edge(region)
            .then(|| extent.rows().find_map(on_edge))
            .flatten();
        let (x, y) = pixel.unwrap_or((extent.first as usize, extent.top as usize));
        Cell::new(self.grid.x.block_of(x), self.grid.y.block_of(y))
    }

    /// A rectangle that holds every cell within `reach` of the pixels of `region`.
    pub fn cells_near(&self, region: RegionId, reach: (usize, usize)) -> Rect {
        let extent = self.regions.extents[region.index()];
        // The outer region may have no pixel at all.
        let columns = self
            .grid
            .x
            .blocks_near(extent.left as usize..extent.right.max(1) as usize, reach.0);
        let rows = self
            .grid
            .y
            .blocks_near(extent.top as usize..extent.bottom.max(1) as usize, reach.1);
        Rect {
            min: Cell::new(columns.start, rows.start),
            max: Cell::new(columns.end - 1, rows.end - 1),
        }
    }

    /// What the block of `cell` holds, of which the `foreground` pixels may be known already.
    #[inline]
    pub fn content(&self, cell: Cell, foreground: Option<u32>) -> Content {
        let count = |mask| blocks::foreground(mask, self.grid, cell);
        Content {
            foreground: foreground.unwrap_or_else(|| count(self.input)),
            area: blocks::area(self.grid, cell),
            skeleton: self.skeleton.as_deref().map_or(0, count),
        }
    }

    /// Counts what `labels` earns.
    pub fn score(&self, labels: &Runs) -> Score {
        let small = objective::paint(labels, self.tree());
        let (intersection, background) = self.grid.covered(self.input, &small);
        Score {
            intersection,
            union: self.foreground + background,
            skeleton: self
                .skeleton
                .as_ref()
                .map_or(0, |skeleton| self.grid.covered(skeleton, &small).0),
            points: self
                .window
                .map_or([0; 2], |_| points::points(labels, &self.regions, self.grid)),
        }
    }

    /// The objective's value for `score`, in its own units.
    pub fn value(&self, score: &Score) -> f64 {
        match self.options.objective {
            Objective::Iou => score.iou().value(),
            objective => self.gains.in_units(
                self.gains.total(score, self.foreground),
                objective,
                self.foreground,
            ),
        }
    }

    /// Whether `a` is strictly better than `b`.
    pub fn prefers(&self, a: &Score, b: &Score) -> bool {
        match self.options.objective {
            Objective::Iou => a.iou() > b.iou(),
            _ => self.gains.total(a, self.foreground) > self.gains.total(b, self.foreground),
        }
    }
}
