//! Chen and Peng's dilation baseline: plant each region as a dot, and grow it.
//!
//! The region tree is planted one level at a time, so that holes nest to any depth. A region
//! grows over the blocks that it or anything inside it touches, which makes the room for its
//! children. At the end each cell moves to its block's majority where it can. Planting adds exactly
//! one leaf to the tree and every other step flips a simple cell, so the topology is right by
//! construction. The method fails only when it finds no cell for a dot.

mod frontier;
mod planting;
mod territory;

use toposhrink_encodings::RegionId;

use self::frontier::Frontier;
use self::planting::Planting;
use self::territory::Territories;
use super::checkpoint::checkpoint;
use super::editable::EditableMask;
use super::pool;
use crate::base::error::{Error, Shortfall};
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::topology::regions::Regions;
use crate::topology::ring::{Point, around};

pub(super) fn shrink(
    mask: &Mask,
    grid: &Grid,
    options: &Options,
    stop: &Stop,
) -> Result<Mask, Error> {
    let regions = Regions::label(mask, options.shared.border, options.shared.connectivity);
    let territories = Territories::new(&regions, grid);
    let mut planting = Planting::new(&regions.tree, grid, options);

    for level in territories.levels() {
        for &region in &level {
            plant_near(&mut planting, region, territories.home(region), stop)?;
        }
        dilate(&mut planting, &territories, &level, stop)?;
    }
    flip_to_majorities(planting.into_mask(), mask, grid, stop)
}

/// Plants `region` on the smallest square round `home` that has a cell for it.
fn plant_near(
    planting: &mut Planting<'_>,
    region: RegionId,
    home: Point,
    stop: &Stop,
) -> Result<(), Error> {
    let width = planting.width();
    let height = planting.height();
    let (home_x, home_y) = home;
    for radius in 0..width.max(height) {
        checkpoint(stop)?;
        let mut cells = square(home, radius, width, height);
        cells.sort_by_key(|&(x, y)| x.abs_diff(home_x) + y.abs_diff(home_y));
        for cell in cells {
            if planting.plant(cell, region) {
                return Ok(());
            }
        }
    }
    Err(Error::Unknown(Shortfall::Effort))
}

/// The cells of the grid on the outline of the square of `radius` round `centre`.
fn square(centre: Point, radius: usize, width: usize, height: usize) -> Vec<Point> {
    let (centre_x, centre_y) = centre;
    let span =
        |middle: usize, side: usize| middle.saturating_sub(radius)..side.min(middle + radius + 1);

    let mut cells = Vec::new();
    for y in span(centre_y, height) {
        if y.abs_diff(centre_y) == radius {
            cells.extend(span(centre_x, width).map(|x| (x, y)));
        } else {
            // Left of the grid, a column wraps round to one far beyond it.
            let sides = [centre_x.wrapping_sub(radius), centre_x + radius];
            cells.extend(sides.into_iter().filter(|&x| x < width).map(|x| (x, y)));
        }
    }
    cells
}

/// Grows the regions of one level into their parents, over the blocks that they cover most first.
fn dilate(
    planting: &mut Planting<'_>,
    territories: &Territories<'_>,
    level: &[RegionId],
    stop: &Stop,
) -> Result<(), Error> {
    let offer_neighbours = |frontier: &mut Frontier<_>, planting: &Planting<'_>, cell, region| {
        for next in around(cell) {
            if planting.is_open_to(next, region) {
                frontier.push(territories.cover(next, region), (next, region));
            }
        }
    };

    let mut frontier = Frontier::new();
    for (cell, region) in planting.cells_of(level) {
        offer_neighbours(&mut frontier, planting, cell, region);
    }
    while let Some((cell, region)) = frontier.pop(stop)? {
        // A sibling may have taken the cell since it was offered.
        if planting.is_open_to(cell, region) && planting.take(cell, region) {
            offer_neighbours(&mut frontier, planting, cell, region);
        }
    }
    Ok(())
}

/// Flips simple cells to their blocks' majorities, the clearest majorities first.
fn flip_to_majorities(
    mut small: EditableMask,
    mask: &Mask,
    grid: &Grid,
    stop: &Stop,
) -> Result<Mask, Error> {
    let counts = pool::counts(mask, grid);
    let gain = |small: &EditableMask, (x, y): Point| {
        let foreground = u64::from(counts[y * grid.width() + x]);
        let area = pool::area(grid, x, y);
        if pool::majority(foreground, area) == small.colour((x, y)) {
            return 0;
        }
        // One more than the margin, so that a tie is worth a flip too.
        1 + (2 * foreground).abs_diff(area)
    };

    let mut frontier = Frontier::new();
    for y in 0..grid.height() {
        for x in 0..grid.width() {
            frontier.push(gain(&small, (x, y)), (x, y));
        }
    }

    while let Some(cell) = frontier.pop(stop)? {
        if gain(&small, cell) == 0 || !small.is_simple(cell) {
            continue;
        }
        small.flip(cell);

        // The flip may have made its neighbours simple.
        for next in around(cell) {
            if small.contains(next) {
                frontier.push(gain(&small, next), next);
            }
        }
    }
    Ok(small.mask)
}
