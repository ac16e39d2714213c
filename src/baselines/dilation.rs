//! Chen and Peng's dilation baseline: plant each region as a dot, and grow it.
//!
//! The region tree is planted one level at a time, so that holes nest to any depth. A region
//! grows over the blocks that it or anything inside it touches, which makes the room for its
//! children. At the end each cell moves to its block's majority where it can. Planting adds exactly
//! one leaf to the tree and every other step flips a simple cell, so the topology is right by
//! construction. The method fails only when it finds no site for a dot.

mod layout;
mod territory;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use toposhrink_encodings::RegionId;

use self::layout::Layout;
use self::territory::Territories;
use super::canvas::Canvas;
use super::{go_on, pool};
use crate::base::error::{Error, Shortfall};
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::topology::regions::Regions;
use crate::topology::ring::{Point, around};

/// Cells between two looks at the clock.
const CLOCK_INTERVAL: u64 = 1 << 12;

pub(super) fn shrink(
    mask: &Mask,
    grid: &Grid,
    options: &Options,
    stop: &Stop,
) -> Result<Mask, Error> {
    let regions = Regions::label(mask, options.border, options.connectivity);
    let territories = Territories::new(&regions, grid);
    let mut layout = Layout::new(&regions.tree, grid, options);
    for level in territories.levels() {
        for &region in &level {
            plant_near(&mut layout, region, territories.home(region), stop)?;
        }
        dilate(&mut layout, &territories, &level, stop)?;
    }
    settle(layout.into_canvas(), mask, grid, stop)
}

/// Plants `region` on the smallest square round `home` that has a site for it.
fn plant_near(
    layout: &mut Layout<'_>,
    region: RegionId,
    home: Point,
    stop: &Stop,
) -> Result<(), Error> {
    let (width, height) = layout.size();
    for radius in 0..width.max(height) {
        go_on(stop)?;
        let mut sites = square(home, radius, width, height);
        sites.sort_by_key(|&(x, y)| x.abs_diff(home.0) + y.abs_diff(home.1));
        if sites.into_iter().any(|site| layout.plant(site, region)) {
            return Ok(());
        }
    }
    Err(Error::Unknown(Shortfall::Effort))
}

/// The cells of the grid on the outline of the square of `radius` round `centre`.
fn square(centre: Point, radius: usize, width: usize, height: usize) -> Vec<Point> {
    let span =
        |middle: usize, side: usize| middle.saturating_sub(radius)..side.min(middle + radius + 1);
    let mut cells = Vec::new();
    for y in span(centre.1, height) {
        if y.abs_diff(centre.1) == radius {
            cells.extend(span(centre.0, width).map(|x| (x, y)));
        } else {
            let sides = [centre.0.wrapping_sub(radius), centre.0 + radius];
            cells.extend(sides.into_iter().filter(|&x| x < width).map(|x| (x, y)));
        }
    }
    cells
}

/// Grows the regions of one level into their parents, over the blocks that they cover most first.
fn dilate(
    layout: &mut Layout<'_>,
    territories: &Territories<'_>,
    level: &[RegionId],
    stop: &Stop,
) -> Result<(), Error> {
    let mut frontier = Frontier::default();
    let offer = |frontier: &mut Frontier<_>, layout: &Layout<'_>, cell, region| {
        for next in around(cell)
            .into_iter()
            .filter(|&next| layout.is_open_to(next, region))
        {
            frontier.push(territories.cover(next, region), (next, region));
        }
    };
    for (cell, region) in layout.cells_of(level) {
        offer(&mut frontier, layout, cell, region);
    }
    while let Some((cell, region)) = frontier.pop(stop)? {
        if layout.is_open_to(cell, region) && layout.take(cell, region) {
            offer(&mut frontier, layout, cell, region);
        }
    }
    Ok(())
}

/// Flips simple cells to their blocks' majorities, the clearest majorities first.
fn settle(mut canvas: Canvas, mask: &Mask, grid: &Grid, stop: &Stop) -> Result<Mask, Error> {
    let counts = pool::counts(mask, grid);
    let gain = |canvas: &Canvas, (x, y): Point| {
        let foreground = u64::from(counts[y * grid.width() + x]);
        let area = pool::area(grid, x, y);
        let wrong = pool::majority(foreground, area) != canvas.colour((x, y));
        if wrong {
            1 + (2 * foreground).abs_diff(area)
        } else {
            0
        }
    };
    let mut frontier = Frontier::default();
    for cell in (0..grid.height()).flat_map(|y| (0..grid.width()).map(move |x| (x, y))) {
        frontier.push(gain(&canvas, cell), cell);
    }
    while let Some(cell) = frontier.pop(stop)? {
        if gain(&canvas, cell) > 0 && canvas.is_simple(cell) {
            canvas.flip(cell);
            for next in around(cell)
                .into_iter()
                .filter(|&next| canvas.contains(next))
            {
                frontier.push(gain(&canvas, next), next);
            }
        }
    }
    Ok(canvas.mask)
}

/// Moves that are worth something: the best first and, among equals, the oldest.
#[derive(Default)]
struct Frontier<T> {
    heap: BinaryHeap<(u64, Reverse<u64>, T)>,
    pushed: u64,
}

impl<T: Ord> Frontier<T> {
    fn push(&mut self, worth: u64, item: T) {
        if worth > 0 {
            self.pushed += 1;
            self.heap.push((worth, Reverse(self.pushed), item));
        }
    }

    fn pop(&mut self, stop: &Stop) -> Result<Option<T>, Error> {
        let Some((_, Reverse(age), item)) = self.heap.pop() else {
            return Ok(None);
        };
        if age % CLOCK_INTERVAL == 0 {
            go_on(stop)?;
        }
        Ok(Some(item))
    }
}
