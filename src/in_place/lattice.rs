//! The cells of the small image inside a rim, so that every one has all its neighbours.

use crate::image::labels::runs::PerAxis;
use crate::topology::labels::simple::{Adjacency, bits, steps};

/// A place among the cells and the rim.
pub type Cell = usize;

pub struct Lattice {
    pub adjacency: Adjacency,
    sides: PerAxis<usize>,
    /// The step to each neighbour, by its bit, and those to the ones that a cell connects to.
    steps: [isize; 27],
    links: Vec<isize>,
}

impl Lattice {
    pub fn new(sides: PerAxis<usize>, adjacency: Adjacency) -> Self {
        let [row, slice] =
            [sides[0] + 2, (sides[0] + 2) * (sides[1] + 2)].map(|step| step as isize);
        let steps = steps(row, slice);
        let links = bits(adjacency.connected()).map(|bit| steps[bit as usize]);
        Self {
            adjacency,
            sides,
            links: links.collect(),
            steps,
        }
    }

    /// The places that there are.
    pub fn len(&self) -> usize {
        let [width, height, depth] = self.sides;
        (width + 2) * (height + 2) * (depth + 2 * usize::from(self.adjacency.is_volume))
    }

    /// The first cell of a `row` of the small image.
    #[inline]
    pub fn first_of(&self, row: usize) -> Cell {
        let [width, height, _] = self.sides;
        let slice = row / height + usize::from(self.adjacency.is_volume);
        (slice * (height + 2) + row % height + 1) * (width + 2) + 1
    }

    /// The cell with this `number` in reading order.
    #[inline]
    pub fn cell(&self, number: u32) -> Cell {
        let width = self.sides[0] as u32;
        self.first_of((number / width) as usize) + (number % width) as usize
    }

    #[inline]
    pub fn neighbour(&self, cell: Cell, bit: u32) -> Cell {
        cell.wrapping_add_signed(self.steps[bit as usize])
    }

    /// The neighbours that `cell` connects to if they have its label.
    #[inline]
    pub fn connected(&self, cell: Cell) -> impl Iterator<Item = Cell> {
        self.links
            .iter()
            .map(move |&step| cell.wrapping_add_signed(step))
    }

    /// How many those are.
    #[inline]
    pub fn degree(&self) -> usize {
        self.links.len()
    }
}
