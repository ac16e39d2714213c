//! Homotopic downsampling, after Passat et al. as Chen and Peng's supplement describes it.
//!
//! The input is changed at its own resolution, by flips of simple pixels only, until every block
//! has one colour. Each block first aims at its majority. Where that gets stuck, the aims of the
//! block and its neighbours are reversed, one or two at a time, if that leaves fewer blocks stuck.
//! The topology is right throughout, but the descent can end with mixed blocks, and then it fails.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::checkpoint::checkpoint;
use super::editable::EditableMask;
use super::pool;
use crate::base::error::{Error, Shortfall};
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::topology::ring::{Point, around};

/// Pixels between two looks at the clock.
const CLOCK_INTERVAL: usize = 1 << 14;

pub(super) fn shrink(
    mask: &Mask,
    grid: &Grid,
    options: &Options,
    stop: &Stop,
) -> Result<Mask, Error> {
    let mut descent = Descent::new(mask, grid, options, stop);
    descent.descend(&descent.stuck_cells())?;

    while descent.stuck > 0 {
        let before = descent.stuck;
        // The blocks that are furthest from their aim lose least by reversing it.
        let mut cells = descent.stuck_cells();
        cells.sort_by_key(|&cell| Reverse(descent.wrong_in(cell)));
        for cell in cells {
            // An earlier escape may have freed this block too.
            if descent.wrong_in(cell) > 0 {
                descent.escape(cell)?;
            }
        }
        if descent.stuck == before {
            return Err(Error::Unknown(Shortfall::Effort));
        }
    }
    Ok(descent.aims)
}

/// The input on its way to blocks of one colour.
struct Descent<'a> {
    grid: &'a Grid,
    stop: &'a Stop,
    image: EditableMask,
    /// The colour that each block is heading for.
    aims: Mask,
    /// For each block, its pixels of the other colour.
    wrong: Vec<u32>,
    /// The blocks that have such pixels.
    stuck: usize,
}

impl<'a> Descent<'a> {
    fn new(mask: &Mask, grid: &'a Grid, options: &Options, stop: &'a Stop) -> Self {
        let aims = pool::pool(mask, grid, pool::majority);

        // Where the aim is foreground, it is the background pixels that are wrong.
        let mut wrong = pool::counts(mask, grid);
        for y in 0..grid.height() {
            for x in aims.runs(y).flatten() {
                let count = &mut wrong[y * grid.width() + x];
                *count = pool::area(grid, x, y) as u32 - *count;
            }
        }

        let stuck = wrong.iter().filter(|&&count| count > 0).count();
        Self {
            grid,
            stop,
            image: EditableMask::new(mask.clone(), options),
            aims,
            wrong,
            stuck,
        }
    }

    fn index(&self, (x, y): Point) -> usize {
        y * self.grid.width() + x
    }

    fn wrong_in(&self, cell: Point) -> u32 {
        self.wrong[self.index(cell)]
    }

    fn stuck_cells(&self) -> Vec<Point> {
        let width = self.grid.width();
        (0..self.wrong.len())
            .filter(|&i| self.wrong[i] > 0)
            .map(|i| (i % width, i / width))
            .collect()
    }

    /// Changes a block's count of wrong pixels, and keeps the count of stuck blocks in step.
    fn update_wrong(&mut self, cell: Point, change: impl Fn(u32) -> u32) {
        let index = self.index(cell);
        let count = &mut self.wrong[index];
        self.stuck -= usize::from(*count > 0);
        *count = change(*count);
        self.stuck += usize::from(*count > 0);
    }

    /// Whether a pixel lies in the image and differs from its block's aim.
    fn is_wrong(&self, (x, y): Point) -> bool {
        self.grid
            .cell_of(x, y)
            .is_some_and(|(column, row)| self.aims.get(column, row) != self.image.colour((x, y)))
    }

    fn flip(&mut self, (x, y): Point) {
        let was_wrong = self.is_wrong((x, y));
        self.image.flip((x, y));
        let cell = (self.grid.x.block_of(x), self.grid.y.block_of(y));
        self.update_wrong(cell, |count| if was_wrong { count - 1 } else { count + 1 });
    }

    fn reverse_aims(&mut self, cells: &[Point]) {
        for &(x, y) in cells {
            let area = pool::area(self.grid, x, y) as u32;
            self.aims.set(x, y, !self.aims.get(x, y));
            self.update_wrong((x, y), |count| area - count);
        }
    }

    /// Flips simple pixels towards their aims, from the blocks of `cells` outwards, until none is
    /// left. Returns the pixels flipped.
    fn descend(&mut self, cells: &[Point]) -> Result<Vec<Point>, Error> {
        let mut queue = VecDeque::new();
        for &cell in cells {
            checkpoint(self.stop)?;
            self.enqueue_flippable(cell, &mut queue);
        }

        let mut flipped = Vec::new();
        while let Some(pixel) = queue.pop_front() {
            if !self.is_wrong(pixel) || !self.image.is_simple(pixel) {
                continue;
            }
            self.flip(pixel);
            flipped.push(pixel);

            // Only a flip beside it can make a pixel simple.
            let neighbours = around(pixel).into_iter();
            queue.extend(neighbours.filter(|&other| self.is_wrong(other)));
            if flipped.len() % CLOCK_INTERVAL == 0 {
                checkpoint(self.stop)?;
            }
        }
        Ok(flipped)
    }

    /// Queues the pixels of a block that are wrong and simple.
    fn enqueue_flippable(&self, (x, y): Point, queue: &mut VecDeque<Point>) {
        let aim = self.aims.get(x, y);
        for row in self.grid.y.span(y) {
            for column in self.grid.x.span(x) {
                let pixel = (column, row);
                if self.image.colour(pixel) != aim && self.image.is_simple(pixel) {
                    queue.push_back(pixel);
                }
            }
        }
    }

    /// Makes the first reversal of aims round `cell` that leaves fewer blocks stuck, if there is
    /// one. Single blocks come before pairs.
    fn escape(&mut self, cell: Point) -> Result<(), Error> {
        let near: Vec<Point> = std::iter::once(cell)
            .chain(around(cell))
            .filter(|&(x, y)| x < self.grid.width() && y < self.grid.height())
            .collect();

        for &only in &near {
            if self.try_reversal(&[only])? {
                return Ok(());
            }
        }
        for (i, &first) in near.iter().enumerate() {
            for &second in &near[i + 1..] {
                if self.try_reversal(&[first, second])? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Reverses the aims of `cells` and descends. Undoes both unless fewer blocks are then stuck.
    fn try_reversal(&mut self, cells: &[Point]) -> Result<bool, Error> {
        let before = self.stuck;
        self.reverse_aims(cells);
        let flipped = self.descend(cells)?;
        if self.stuck < before {
            return Ok(true);
        }

        for pixel in flipped {
            self.flip(pixel);
        }
        self.reverse_aims(cells);
        Ok(false)
    }
}
