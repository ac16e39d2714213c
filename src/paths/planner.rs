//! Routes found on the small mask, and their refinement on the original.

use std::time::{Duration, Instant};

use super::astar::CellSize;
use super::route::{Point, Route};
use super::snap::nearest_cell;
use super::terrain::{Terrain, Walk};
use crate::base::error::Error;
use crate::image::axis::Axis;
use crate::image::mask::Mask;
use crate::options::choices::Border;
use crate::options::settings::Options;
use crate::pipeline::masks::downsample;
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
    /// For each column of the original, that of its cell.
    column_of: Vec<usize>,
    /// For each row of the original, that of its cell.
    row_of: Vec<usize>,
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
        let original = Terrain::new(mask, walk, options.shared.connectivity)?;

        let start = Instant::now();
        let border = if walk == Walk::Background {
            Border::Keep
        } else {
            options.shared.border
        };
        let shrunk = downsample(mask, &options.clone().border(border))?;

        let grid = &shrunk.grid;
        let cell = CellSize {
            width: mean_block(&grid.x),
            height: mean_block(&grid.y),
        };
        let small = Terrain::of_cells(&shrunk.mask, walk, options.shared.connectivity, cell)?;
        let column_of = block_of_each_pixel(&grid.x);
        let row_of = block_of_each_pixel(&grid.y);
        let regions = RegionMap::of(mask, border, options.shared.connectivity);
        Ok(Self {
            original,
            small,
            shrunk,
            regions,
            column_of,
            row_of,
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
        let middle = |(x, y): Point| (middle_of(&grid.x, x), middle_of(&grid.y, y));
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
        if let Some(route) = self.route_in_corridor(from, to) {
            return Ok(Some(route));
        }
        // The small mask has no route, or the corridor has grown to the whole image.
        self.original.route(from, to)
    }

    /// The shortest route in the first corridor that holds one.
    fn route_in_corridor(&mut self, from: Point, to: Point) -> Option<Route> {
        // An end may have moved to a cell far away, so the corridor takes in its own cell too.
        let mut cells = self.cells_between(from, to)?;
        let columns = &self.column_of;
        let rows = &self.row_of;
        cells.extend([from, to].map(|(x, y)| (columns[x], rows[y])));

        let grid = &self.shrunk.grid;
        let mut corridor = Mask::blank(grid.width(), grid.height());
        let mut margin = FIRST_MARGIN;
        while margin < grid.width().max(grid.height()) {
            for &cell in &cells {
                fill_square(&mut corridor, cell, margin);
            }
            let inside = |(x, y): Point| corridor.get(columns[x], rows[y]);
            if let Some(route) = self.original.route_within(from, to, inside) {
                return Some(route);
            }
            margin *= 2;
        }
        None
    }

    /// A shortest route on the small mask, between the cells that stand for two pixels.
    fn cells_between(&mut self, from: Point, to: Point) -> Option<Vec<Point>> {
        let from = self.snap(from)?;
        let to = self.snap(to)?;
        let Route(cells) = self.small.route_within(from, to, |_| true)?;
        Some(cells)
    }

    /// The nearest cell of the region of `pixel`, or else the nearest that is passable.
    fn snap(&self, pixel: Point) -> Option<Point> {
        let passable = |y| self.small.passable().runs(y);
        self.snap_to_own_region(pixel)
            .or_else(|| nearest_cell(&self.shrunk.grid, pixel, passable))
    }

    fn snap_to_own_region(&self, (x, y): Point) -> Option<Point> {
        let RegionMap(cells) = self.shrunk.regions.as_ref()?;
        let RegionMap(pixels) = &self.regions;
        let own = pixels.get(x, y);
        let runs = |row| {
            cells
                .spans(row)
                .filter(move |&(_, region)| region == own)
                .map(|(span, _)| span)
        };
        nearest_cell(&self.shrunk.grid, (x, y), runs)
    }
}

/// The mean number of pixels in a block.
fn mean_block(axis: &Axis) -> f64 {
    axis.pixels() as f64 / axis.blocks() as f64
}

fn block_of_each_pixel(axis: &Axis) -> Vec<usize> {
    (0..axis.pixels())
        .map(|pixel| axis.block_of(pixel))
        .collect()
}

/// The pixel in the middle of a block.
fn middle_of(axis: &Axis, block: usize) -> usize {
    axis.edge(block).midpoint(axis.edge(block + 1))
}

/// Sets the cells of `mask` that lie within `margin` of a cell.
fn fill_square(mask: &mut Mask, (x, y): Point, margin: usize) {
    let span = |at: usize, side: usize| at.saturating_sub(margin)..side.min(at + margin + 1);
    for row in span(y, mask.height()) {
        mask.fill(row, span(x, mask.width()), true);
    }
}
