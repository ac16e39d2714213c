//! One task, ready to solve: the regions to keep, the grid, and what each choice is worth.

use std::borrow::Cow;

use toposhrink_encodings::{Cell, Rect, RegionId, RegionTree, Runs};

use super::objective::{self, Content, Gains, Ratio, Score};
use crate::base::error::Error;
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
        Self::with_skeleton(
            input,
            kept,
            Self::skeleton(input, options, stop)?.map(Cow::Owned),
            grid,
            options,
            stop,
        )
    }

    /// The skeleton of `input`, if the objective needs it.
    pub fn skeleton(input: &Mask, options: &Options, stop: &Stop) -> Result<Option<Mask>, Error> {
        let stop = stop.with_grace();
        (options.objective == Objective::Centerline)
            .then(|| skeleton(input, || stop.is_due()).ok_or_else(|| stop.error()))
            .transpose()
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
        let window = (options.objective == Objective::Paper).then(|| objective::window(grid));
        let (mixed, regions) = parallel::join(
            options.shares_stages(kept.width() * kept.height()),
            || {
                tracing::info_span!("blocks")
                    .in_scope(|| blocks::mixed(input, kept, grid, window.unwrap_or_default()))
            },
            || {
                tracing::info_span!("label")
                    .in_scope(|| Regions::label(kept, options.border, options.connectivity))
            },
        );
        let areas = regions
            .extents
            .iter()
            .zip(&regions.tree.nodes)
            .filter(|(_, node)| node.foreground)
            .map(|(extent, _)| extent.area);
        let foreground = if std::ptr::eq(input, kept) {
            areas.sum()
        } else {
            input.count()
        };
        let unconstrained = Ratio::unconstrained(&mixed, foreground);
        let gains = Gains::new(
            options,
            grid,
            unconstrained,
            skeleton.as_deref().map_or(0, Mask::count),
        )?;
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
            skeleton,
            window,
        })
    }

    #[inline]
    pub fn tree(&self) -> &RegionTree {
        &self.regions.tree
    }

    pub fn report(&self, progress: Progress) {
        self.options.report(progress);
    }

    /// The cell whose block holds the first pixel of `region`.
    pub fn home(&self, region: RegionId) -> Cell {
        let extent = self.regions.extents[region.index()];
        Cell::new(
            self.grid.x.block_of(extent.first as usize),
            self.grid.y.block_of(extent.top as usize),
        )
    }

    /// A rectangle that holds every cell within `reach` of the pixels of `region`.
    pub fn cells_near(&self, region: RegionId, reach: (usize, usize)) -> Rect {
        let extent = self.regions.extents[region.index()];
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

    /// Whether `region` has a pixel within `reach` of the block of `cell`.
    pub fn sees(&self, cell: Cell, region: RegionId, reach: (usize, usize)) -> bool {
        let grid = self.grid;
        let x = cell.x as usize;
        let y = cell.y as usize;
        let extent = self.regions.extents[region.index()];
        let columns = grid.x.grown(x, reach.0);
        let rows = grid.y.grown(y, reach.1);
        let columns =
            columns.start.max(extent.left as usize)..columns.end.min(extent.right as usize);
        let mut rows = rows.start.max(extent.top as usize)..rows.end.min(extent.bottom as usize);
        region == self.tree().ring()
            && (grid.x.leaves_image(x, reach.0) || grid.y.leaves_image(y, reach.1))
            || !columns.is_empty()
                && rows.any(|row| {
                    self.regions
                        .runs
                        .spans_in(row, columns.clone())
                        .any(|(_, held)| held == region)
                })
    }

    /// What the block of `cell` holds, of which `ink` may be known already.
    #[inline]
    pub fn content(&self, cell: Cell, ink: Option<u32>) -> Content {
        Content {
            ink: ink.unwrap_or_else(|| blocks::ink(self.input, self.grid, cell)),
            area: blocks::area(self.grid, cell),
            spine: self
                .skeleton
                .as_ref()
                .map_or(0, |skeleton| blocks::ink(skeleton, self.grid, cell)),
        }
    }

    /// Counts what `labels` earns.
    pub fn score(&self, labels: &Runs) -> Score {
        let small = objective::paint(labels, self.tree());
        let (intersection, spilt) = self.grid.covered(self.input, &small);
        Score {
            intersection,
            union: self.foreground + spilt,
            spine: self
                .skeleton
                .as_ref()
                .map_or(0, |skeleton| self.grid.covered(skeleton, &small).0),
            points: self.window.map_or([0; 2], |_| {
                objective::points(labels, &self.regions, self.grid)
            }),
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
