//! Homotopic downsampling, after Passat et al. as Chen and Peng's supplement describes it.
//!
//! The input is changed at its own resolution, by flips of simple pixels only, until every block
//! has one colour. Each block first aims at its majority. Where that gets stuck, the aims of the
//! block and its neighbours are reversed, one or two at a time, if that leaves fewer blocks stuck.
//! The topology is right throughout, but the descent can end with mixed blocks, and then it fails.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::canvas::Canvas;
use super::{go_on, pool};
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
    let mut stuck = descent.stuck_cells();
    descent.descend(&stuck)?;
    while descent.stuck > 0 {
        let before = descent.stuck;
        stuck = descent.stuck_cells();
        // The blocks that are furthest from their aim lose least by reversing it.
        stuck.sort_by_key(|&cell| Reverse(descent.wrong[descent.index(cell)]));
        for &cell in &stuck {
            if descent.wrong[descent.index(cell)] > 0 {
                descent.escape(cell)?;
            }
        }
        if descent.stuck == before {
            return Err(Error::Unknown(Shortfall::Effort));
        }
    }
    Ok(descent.aims)
}

struct Descent<'a> {
    grid: &'a Grid,
    stop: &'a Stop,
    canvas: Canvas,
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
            canvas: Canvas::new(mask.clone(), options),
            aims,
            wrong,
            stuck,
        }
    }

    fn index(&self, (x, y): Point) -> usize {
        y * self.grid.width() + x
    }

    fn stuck_cells(&self) -> Vec<Point> {
        let width = self.grid.width();
        (0..self.wrong.len())
            .filter(|&i| self.wrong[i] > 0)
            .map(|i| (i % width, i / width))
            .collect()
    }

    fn set_wrong(&mut self, cell: Point, change: impl Fn(u32) -> u32) {
        let index = self.index(cell);
        let count = &mut self.wrong[index];
        self.stuck -= usize::from(*count > 0);
        *count = change(*count);
        self.stuck += usize::from(*count > 0);
    }

    fn is_wrong(&self, pixel: Point) -> bool {
        self.grid
            .cell_of(pixel.0, pixel.1)
            .is_some_and(|(x, y)| self.aims.get(x, y) != self.canvas.colour(pixel))
    }

    fn flip(&mut self, pixel: Point) {
        let was_wrong = self.is_wrong(pixel);
        self.canvas.flip(pixel);
        let cell = (self.grid.x.block_of(pixel.0), self.grid.y.block_of(pixel.1));
        self.set_wrong(cell, |count| if was_wrong { count - 1 } else { count + 1 });
    }

    fn reverse_aims(&mut self, cells: &[Point]) {
        for &(x, y) in cells {
            let area = pool::area(self.grid, x, y) as u32;
            self.aims.set(x, y, !self.aims.get(x, y));
            self.set_wrong((x, y), |count| area - count);
        }
    }

    /// Flips simple pixels towards their aims, from the blocks of `cells` outwards, until none is
    /// left. Returns the pixels flipped.
    fn descend(&mut self, cells: &[Point]) -> Result<Vec<Point>, Error> {
        let mut queue = VecDeque::new();
        for &(x, y) in cells {
            go_on(self.stop)?;
            let aim = self.aims.get(x, y);
            let block = self
                .grid
                .y
                .span(y)
                .flat_map(|row| self.grid.x.span(x).map(move |column| (column, row)));
            queue.extend(
                block.filter(|&pixel| {
                    self.canvas.colour(pixel) != aim && self.canvas.is_simple(pixel)
                }),
            );
        }
        let mut flipped = Vec::new();
        while let Some(pixel) = queue.pop_front() {
            if self.is_wrong(pixel) && self.canvas.is_simple(pixel) {
                self.flip(pixel);
                flipped.push(pixel);
                queue.extend(
                    around(pixel)
                        .into_iter()
                        .filter(|&other| self.is_wrong(other)),
                );
                if flipped.len() % CLOCK_INTERVAL == 0 {
                    go_on(self.stop)?;
                }
            }
        }
        Ok(flipped)
    }

    /// Makes the first reversal of aims round `cell` that leaves fewer blocks stuck, if there is
    /// one.
    fn escape(&mut self, cell: Point) -> Result<(), Error> {
        let inside = |&(x, y): &Point| x < self.grid.width() && y < self.grid.height();
        let near: Vec<Point> = std::iter::once(cell)
            .chain(around(cell))
            .filter(inside)
            .collect();
        let singles = near.iter().map(|&only| vec![only]);
        let pairs =
            (0..near.len()).flat_map(|i| near[i + 1..].iter().map(move |&second| (i, second)));
        for cells in singles.chain(pairs.map(|(i, second)| vec![near[i], second])) {
            let before = self.stuck;
            self.reverse_aims(&cells);
            let flipped = self.descend(&cells)?;
            if self.stuck < before {
                break;
            }
            for pixel in flipped {
                self.flip(pixel);
            }
            self.reverse_aims(&cells);
        }
        Ok(())
    }
}
