//! Routes found on the small mask, and their refinement on the original.

use std::time::{Duration, Instant};

use super::route::{Point, Route};
use super::snap::nearest_cell;
use super::terrain::{Terrain, Walk};
use crate::base::error::Error;
use crate::image::mask::Mask;
use crate::options::choices::Border;
use crate::options::settings::Options;
use crate::pipeline::downsample;
use crate::result::shrunk::Shrunk;
use crate::topology::regions::RegionMap;

/// The cells on each side of a coarse route that the first corridor takes in.
const FIRST_MARGIN: usize = 2;

/// A mask and its small version, ready for many queries.
#[derive(Clone, Debug)]
pub struct Planner {
    pub(super) original: Terrain,
    small: Terrain,
    shrunk: Shrunk,
    /// The original's regions, numbered as the small mask's are.
    regions: RegionMap,
    /// The columns and rows of the original, each with that of its cell.
    cell_of: (Vec<usize>, Vec<usize>),
    /// The time that it took to shrink the mask and label both.
    pub(super) set_up: Duration,
}

impl Planner {
    /// Shrinks `mask` as `options` say, for routes in the colour `walk`.
    ///
    /// A route cannot leave the image, so [`Walk::Background`] always shrinks with
    /// [`Border::Keep`].
    ///
    /// # Errors
    /// As for [`downsample`] and [`Terrain::new`].
    pub fn new(mask: &Mask, walk: Walk, options: &Options) -> Result<Self, Error> {
        let original = Terrain::new(mask, walk, options.connectivity)?;
        let start = Instant::now();
        let border = if walk == Walk::Background {
            Border::Keep
        } else {
            options.border
        };
        let shrunk = downsample(mask, &options.clone().border(border))?;
        let across = &shrunk.grid.x;
        let down = &shrunk.grid.y;
        let [width, height] =
            [across, down].map(|axis| axis.pixels() as f64 / axis.blocks() as f64);
        let small = Terrain::of_cells(&shrunk.mask, walk, options.connectivity, (width, height))?;
        let cell_of = [across, down]
            .map(|axis| {
                (0..axis.pixels())
                    .map(|pixel| axis.block_of(pixel))
                    .collect()
            })
            .into();
        let regions = RegionMap::of(mask, border, options.connectivity);
        Ok(Self {
            original,
            small,
            shrunk,
            regions,
            cell_of,
            set_up: start.elapsed(),
        })
    }

    /// The small mask, and what is known about it.
    #[must_use]
    pub fn shrunk(&self) -> &Shrunk {
        &self.shrunk
    }

    /// A shortest route on the small mask, or `None` if it has none. The route runs from `from`
    /// through the middles of blocks to `to`, and may clip what is not passable.
    ///
    /// Each end moves to the nearest cell of its own region. After a baseline, which names no
    /// regions, or if the region was given up, it moves to the nearest passable cell.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if an end is outside the image or not passable.
    pub fn route(&mut self, from: Point, to: Point) -> Result<Option<Route>, Error> {
        self.original.check_ends(from, to)?;
        let Some(cells) = self.cells_between(from, to) else {
            return Ok(None);
        };
        let grid = &self.shrunk.grid;
        let middle = |(x, y): Point| {
            (
                grid.x.edge(x).midpoint(grid.x.edge(x + 1)),
                grid.y.edge(y).midpoint(grid.y.edge(y + 1)),
            )
        };
        // The ends stand in for the middles of the first and last cells.
        let between = cells.get(1..cells.len() - 1).unwrap_or_default();
        let mut points: Vec<Point> = [from]
            .into_iter()
            .chain(between.iter().copied().map(middle))
            .chain([to])
            .collect();
        points.dedup();
        Ok(Some(Route(points)))
    }

    /// A route that can be walked on the original, pixel by pixel, or `None` if there is none.
    ///
    /// It is the shortest inside a corridor round the small mask's route. The corridor doubles in
    /// width until it holds one.
    ///
    /// # Errors
    /// As for [`Planner::route`].
    pub fn refined_route(&mut self, from: Point, to: Point) -> Result<Option<Route>, Error> {
        self.original.check_ends(from, to)?;
        if !self.original.connects(from, to) {
            return Ok(None);
        }
        let width = self.shrunk.grid.width();
        let height = self.shrunk.grid.height();
        if let Some(mut cells) = self.cells_between(from, to) {
            let (columns, rows) = &self.cell_of;
            cells.extend([from, to].map(|(x, y)| (columns[x], rows[y])));
            let mut corridor = Mask::blank(width, height);
            let mut margin = FIRST_MARGIN;
            while margin < width.max(height) {
                for &(x, y) in &cells {
                    let span = |middle: usize, side: usize| {
                        middle.saturating_sub(margin)..side.min(middle + margin + 1)
                    };
                    for row in span(y, height) {
                        corridor.fill(row, span(x, width), true);
                    }
                }
                if let Some(route) = self
                    .original
                    .route_within(from, to, |(x, y)| corridor.get(columns[x], rows[y]))
                {
                    return Ok(Some(route));
                }
                margin *= 2;
            }
        }
        self.original.route(from, to)
    }

    fn cells_between(&mut self, from: Point, to: Point) -> Option<Vec<Point>> {
        let from = self.snap(from)?;
        let to = self.snap(to)?;
        self.small
            .route_within(from, to, |_| true)
            .map(|route| route.0)
    }

    fn snap(&self, pixel: Point) -> Option<Point> {
        let grid = &self.shrunk.grid;
        let region = self.regions.0.get(pixel.0, pixel.1);
        let own = self.shrunk.regions.as_ref().and_then(|cells| {
            nearest_cell(grid, pixel, |y| {
                cells
                    .0
                    .spans(y)
                    .filter(|run| run.1 == region)
                    .map(|run| run.0)
            })
        });
        own.or_else(|| nearest_cell(grid, pixel, |y| self.small.passable().runs(y)))
    }
}
