//! A number for every cell, at one bit a cell wherever the number does not vary.

use crate::cell::{Cell, Rect};

const SIDE: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Tile {
    /// One more than the tile's place among the varied tiles, or zero if all its cells hold
    /// `value`.
    place: u32,
    value: u32,
}

/// A grid of numbers, ring included, stored as 8 x 8 tiles that take room only once they vary.
#[derive(Clone, Debug)]
pub struct Tiles {
    across: usize,
    tiles: Vec<Tile>,
    varied: Vec<[u32; SIDE * SIDE]>,
}

impl Tiles {
    /// `value` in every cell of `grid` and of its ring.
    #[must_use]
    pub fn new(grid: Rect, value: u32) -> Self {
        let across = (grid.max.x as usize + 3).div_ceil(SIDE);
        let down = (grid.max.y as usize + 3).div_ceil(SIDE);
        Self {
            across,
            tiles: vec![Tile { place: 0, value }; across * down],
            varied: Vec::new(),
        }
    }

    /// The grid whose rows `fill_row` writes, with `ring` round it.
    pub fn from_rows(grid: Rect, ring: u32, mut fill_row: impl FnMut(usize, &mut [u32])) -> Self {
        let mut new = Self::new(grid, ring);
        let width = grid.max.x as usize + 1;
        let stride = new.across * SIDE;
        // One row of tiles at a time, as plain rows.
        let mut band = vec![ring; stride * SIDE];
        for (down, tiles) in new.tiles.chunks_exact_mut(new.across).enumerate() {
            for (i, row) in band.chunks_exact_mut(stride).enumerate() {
                match (down * SIDE + i)
                    .checked_sub(1)
                    .filter(|&y| y <= grid.max.y as usize)
                {
                    Some(y) => fill_row(y, &mut row[1..=width]),
                    None => row.fill(ring),
                }
            }
            for (across, tile) in tiles.iter_mut().enumerate() {
                let part = |i: usize| &band[i * stride + across * SIDE..][..SIDE];
                tile.value = part(0)[0];
                if (0..SIDE).any(|i| part(i) != [tile.value; SIDE]) {
                    new.varied
                        .push(std::array::from_fn(|at| part(at / SIDE)[at % SIDE]));
                    tile.place = new.varied.len() as u32;
                }
            }
        }
        new
    }

    #[inline]
    fn locate(&self, cell: Cell) -> (usize, usize) {
        let x = (cell.x + 1) as usize;
        let y = (cell.y + 1) as usize;
        (
            y / SIDE * self.across + x / SIDE,
            y % SIDE * SIDE + x % SIDE,
        )
    }

    /// The number at `cell`.
    #[inline]
    #[must_use]
    pub fn get(&self, cell: Cell) -> u32 {
        let (tile, at) = self.locate(cell);
        let Tile { place, value } = self.tiles[tile];
        if place == 0 {
            value
        } else {
            self.varied[place as usize - 1][at]
        }
    }

    /// The numbers at the neighbours of `cell`, which lies inside the grid, in the order of
    /// [`Cell::around`].
    #[inline]
    #[must_use]
    pub fn around(&self, cell: Cell) -> [u32; 8] {
        let (tile, at) = self.locate(cell);
        let Tile { place, value } = self.tiles[tile];
        let inner = 1..SIDE - 1;
        if !inner.contains(&(at % SIDE)) || !inner.contains(&(at / SIDE)) {
            let mut around = [0; 8];
            for (number, neighbour) in around.iter_mut().zip(cell.around()) {
                *number = self.get(neighbour);
            }
            return around;
        }

        // All eight lie in the cell's own tile.
        if place == 0 {
            return [value; 8];
        }
        let cells = &self.varied[place as usize - 1];
        let up = at - SIDE;
        let down = at + SIDE;
        [up, up + 1, at + 1, down + 1, down, down - 1, at - 1, up - 1].map(|at| cells[at])
    }

    /// Writes the number at `cell`.
    #[inline]
    pub fn set(&mut self, cell: Cell, value: u32) {
        let (tile, at) = self.locate(cell);
        let tile = &mut self.tiles[tile];
        if tile.place == 0 {
            self.varied.push([tile.value; SIDE * SIDE]);
            tile.place = self.varied.len() as u32;
        }
        self.varied[tile.place as usize - 1][at] = value;
    }
}
