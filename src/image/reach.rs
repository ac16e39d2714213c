//! The reach of every cell: one value for most, and a list of the widened.

use rustc_hash::FxHashMap;
use toposhrink_encodings::Cell;

use super::grid::Grid;
use crate::options::choices::Reach;
use crate::options::settings::Options;

/// How many pixels beyond its block, across and down, each cell could look for its region.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReachMap {
    base: (usize, usize),
    /// By column and row.
    widened: FxHashMap<(u32, u32), (u32, u32)>,
}

impl ReachMap {
    /// The reach that every cell starts with.
    pub(crate) fn initial(grid: &Grid, options: &Options) -> Self {
        let (a, b) = grid.factors();
        let cap = options.max_reach.unwrap_or(usize::MAX);
        let base = match options.reach {
            Reach::Fixed(across, down) => (across, down),
            Reach::Auto | Reach::Paper => ((a / 4).min(cap), (b / 4).min(cap)),
        };
        Self {
            base,
            widened: FxHashMap::default(),
        }
    }

    pub(crate) fn widen(&mut self, x: usize, y: usize, reach: (usize, usize)) {
        self.widened
            .insert((x as u32, y as u32), (reach.0 as u32, reach.1 as u32));
    }

    /// The widened cells, in reading order.
    pub(crate) fn widened(&self) -> Vec<Cell> {
        let mut cells: Vec<Cell> = self
            .widened
            .keys()
            .map(|&(x, y)| Cell::new(x as usize, y as usize))
            .collect();
        cells.sort_unstable();
        cells
    }

    /// The reach of the cells that were not widened.
    #[must_use]
    pub fn base(&self) -> (usize, usize) {
        self.base
    }

    /// The reach of the cell at `(x, y)`.
    #[must_use]
    pub fn get(&self, x: usize, y: usize) -> (usize, usize) {
        let cell = u32::try_from(x).ok().zip(u32::try_from(y).ok());
        match cell.and_then(|cell| self.widened.get(&cell)) {
            Some(&(across, down)) => (across as usize, down as usize),
            None => self.base,
        }
    }

    /// The number of cells that were widened.
    #[must_use]
    pub fn widened_cells(&self) -> usize {
        self.widened.len()
    }

    /// The largest reach of any cell, in either direction.
    #[must_use]
    pub fn max(&self) -> usize {
        let widest = self
            .widened
            .values()
            .map(|&(across, down)| across.max(down) as usize)
            .max();
        widest.unwrap_or(0).max(self.base.0).max(self.base.1)
    }
}
