//! The candidates of every cell.

use std::ops::Range;

use crate::cell::{Cell, Rect};
use crate::regions::{RegionId, RegionTree};

/// One candidate of one cell.
#[derive(Clone, Copy, Debug)]
struct Candidacy {
    region: RegionId,
    /// Where the cell comes among that region's cells.
    place: u32,
}

/// The regions that each cell may take. An *atom* is one candidate of one cell; atoms are numbered
/// cell by cell in reading order.
#[derive(Clone, Debug)]
pub struct Table<'a> {
    /// The regions.
    pub tree: &'a RegionTree,
    /// The cells.
    pub grid: Rect,
    /// The first atom of each cell, and one past the last cell's last.
    starts: Vec<u32>,
    atoms: Vec<Candidacy>,
    /// The cells that may take each region.
    cells: Vec<Vec<Cell>>,
}

impl<'a> Table<'a> {
    /// A table that awaits a [`push`](Self::push) for each cell of `grid`.
    #[must_use]
    pub fn new(tree: &'a RegionTree, grid: Rect) -> Self {
        Self {
            tree,
            grid,
            starts: vec![0],
            atoms: Vec::new(),
            cells: vec![Vec::new(); tree.nodes.len()],
        }
    }

    /// Lists the candidates of the next cell in reading order, the preferred first. There is at
    /// least one, and an edge cell has only those [allowed there](RegionTree::allowed_on_edge).
    pub fn push(&mut self, candidates: impl IntoIterator<Item = RegionId>) {
        let index = self.starts.len() - 1;
        let cell = Cell::new(index % self.width(), index / self.width());
        for region in candidates {
            let cells = &mut self.cells[region.index()];
            let place = cells.len() as u32;
            self.atoms.push(Candidacy { region, place });
            cells.push(cell);
        }
        self.starts.push(self.atoms.len() as u32);
    }

    fn width(&self) -> usize {
        self.grid.max.x as usize + 1
    }

    /// The atoms of `cell`, which lies inside the grid.
    #[inline]
    #[must_use]
    pub fn atoms(&self, cell: Cell) -> Range<usize> {
        let index = cell.y as usize * self.width() + cell.x as usize;
        self.starts[index] as usize..self.starts[index + 1] as usize
    }

    /// The region of `atom`.
    #[inline]
    #[must_use]
    pub fn region(&self, atom: usize) -> RegionId {
        self.atoms[atom].region
    }

    /// The cells that may take `region`, in reading order.
    #[must_use]
    pub fn cells_of(&self, region: RegionId) -> &[Cell] {
        &self.cells[region.index()]
    }

    /// The atom by which `cell` takes `region`, if it is inside the grid and may.
    #[inline]
    #[must_use]
    pub fn atom(&self, cell: Cell, region: RegionId) -> Option<usize> {
        if !self.grid.contains(cell) {
            return None;
        }
        self.atoms(cell).find(|&atom| self.region(atom) == region)
    }

    /// Where `cell` comes in [`cells_of`](Self::cells_of), if it does.
    #[inline]
    #[must_use]
    pub fn place(&self, cell: Cell, region: RegionId) -> Option<usize> {
        self.atom(cell, region)
            .map(|atom| self.atoms[atom].place as usize)
    }
}
