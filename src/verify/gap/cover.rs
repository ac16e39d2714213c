//! Whether the cells of one region lie near all the blocks of another.

use std::ops::Range;

use crate::image::grid::Grid;
use crate::image::labels::runs::{PerAxis, RunImage};

/// Blocks or cells side by side in one row.
#[derive(Clone)]
pub struct Strip {
    pub row: usize,
    pub columns: Range<usize>,
}

/// A rectangle of cells in one slice.
pub struct Window {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

pub struct Cover<'a> {
    /// For each region of the original, the blocks that it has a pixel in. Some come twice.
    strips: Vec<Vec<Strip>>,
    /// For each region of the small image, its cells in reading order.
    pub cells: Vec<Vec<Strip>>,
    small: &'a RunImage<u32>,
    /// Whether region 0 lies all round the small image.
    has_ring: bool,
}

impl<'a> Cover<'a> {
    /// For two images of so many `regions`.
    pub fn new(
        original: &RunImage<u32>,
        small: &'a RunImage<u32>,
        grid: &Grid,
        regions: usize,
        has_ring: bool,
    ) -> Self {
        let across = &grid.x;
        let mut strips: Vec<Vec<Strip>> = vec![Vec::new(); regions];
        let mut cells = strips.clone();
        for row in 0..small.rows() {
            for (columns, region) in small.spans(row) {
                cells[region as usize].push(Strip { row, columns });
            }

            for (pixels, region) in grid.rows_in(row).flat_map(|row| original.spans(row)) {
                let columns = across.block_of(pixels.start)..across.block_of(pixels.end - 1) + 1;
                let own = &mut strips[region as usize];
                match own.last_mut() {
                    Some(last)
                        if last.row == row
                            && last.columns.start <= columns.end
                            && columns.start <= last.columns.end =>
                    {
                        last.columns = last.columns.start.min(columns.start)
                            ..last.columns.end.max(columns.end);
                    }
                    _ => own.push(Strip { row, columns }),
                }
            }
        }
        Self {
            strips,
            cells,
            small,
            has_ring,
        }
    }

    /// The cells within `radius` of one block of `region`, if it has any. A partner
    /// other than the ring's has a cell there.
    pub fn window(&self, region: u32, radius: usize) -> impl Iterator<Item = Window> {
        self.strips[region as usize]
            .iter()
            .take(1)
            .flat_map(move |strip| {
                let x = strip.columns.start;
                self.rows_near(strip.row, radius).map(move |rows| Window {
                    rows,
                    columns: x.saturating_sub(radius)..x + radius + 1,
                })
            })
    }

    /// A block of `region` that has no cell of `partner` within `radius`, if there is one.
    pub fn first_unmet(&self, region: u32, partner: u32, radius: usize) -> Option<PerAxis<usize>> {
        for Strip { row, columns } in &self.strips[region as usize] {
            let [y, z] = self.small.place_of(*row);
            let mut x = columns.start;
            while x < columns.end {
                let in_rows = |rows| self.met_until(partner, rows, x, radius);
                let by_ring = (partner == 0 && self.sees_ring([x, y, z], radius)).then_some(x + 1);
                let next = in_rows(*row..row + 1)
                    .or(by_ring)
                    .or_else(|| self.rows_near(*row, radius).find_map(in_rows));
                match next {
                    Some(next) => x = next,
                    None => return Some([x, y, z]),
                }
            }
        }
        None
    }

    fn sees_ring(&self, block: PerAxis<usize>, radius: usize) -> bool {
        let axes = if self.small.is_volume { 3 } else { 2 };
        let leaves =
            |axis: usize| block[axis] < radius || block[axis] + radius >= self.small.sides[axis];
        self.has_ring && (0..axes).any(leaves)
    }

    /// The rows within `radius` of `row`, a slice at a time.
    fn rows_near(&self, row: usize, radius: usize) -> impl Iterator<Item = Range<usize>> {
        let [y, z] = self.small.place_of(row);
        let [_, height, depth] = self.small.sides;
        let near = move |place: usize, side: usize| {
            place.saturating_sub(radius)..side.min(place + radius + 1)
        };
        let ys = near(y, height);
        near(z, depth).map(move |z| z * height + ys.start..z * height + ys.end)
    }

    /// If `region` has a cell in `rows` within `radius` of column `x`, a later column up to which
    /// that is so.
    fn met_until(&self, region: u32, rows: Range<usize>, x: usize, radius: usize) -> Option<usize> {
        let mut cells = &self.cells[region as usize][..];
        let mut row = rows.start;
        loop {
            let is_before = |strip: &Strip| (strip.row, strip.columns.end + radius) <= (row, x);
            cells = &cells[cells.partition_point(is_before)..];
            let strip = cells.first().filter(|strip| strip.row < rows.end)?;
            if strip.row > row {
                row = strip.row;
            } else if strip.columns.start <= x + radius {
                return Some(strip.columns.end + radius);
            } else {
                row += 1;
            }
        }
    }
}
