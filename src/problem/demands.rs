//! What `within` asks for, in two dimensions or three.
//!
//! A *demand* is a block and a region that has a pixel in it. It is *met* if some cell within the
//! radius of that block, along every axis, holds the region.

use std::ops::{Range, RangeInclusive};

use crate::image::axis::Axis;
use crate::image::grid::Grid;
use crate::image::labels::runs::PerAxis;
use crate::topology::labels::simple::Neighbours;
use crate::topology::regions::Regions;

/// A block or a cell.
pub(crate) type Block = PerAxis<i32>;

/// Blocks side by side that all demand one region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DemandSpan {
    pub region: u32,
    pub start: i32,
    pub end: i32,
}

pub(crate) struct Demands {
    /// In cells. It is cut down to where every window holds the whole grid and its ring.
    pub radius: i32,
    sides: PerAxis<i32>,
    /// Row by row, and sorted in each.
    spans: Vec<DemandSpan>,
    /// Row `i` of blocks has `spans[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
}

impl Demands {
    /// For a grid of `sides`, whose columns are `across`. For each row of blocks, `runs_in` gives
    /// the columns and the region of every run of pixels.
    pub fn new<Runs: Iterator<Item = (Range<usize>, u32)>>(
        radius: usize,
        sides: PerAxis<usize>,
        across: &Axis,
        runs_in: impl Fn(usize) -> Runs,
    ) -> Self {
        let mut spans = Vec::new();
        let mut starts = vec![0];
        let mut row_spans = Vec::new();
        for row in 0..sides[1] * sides[2] {
            row_spans.extend(runs_in(row).map(|(columns, region)| {
                let blocks = across.blocks_near(columns, 0);
                DemandSpan {
                    region,
                    start: blocks.start as i32,
                    end: blocks.end as i32,
                }
            }));
            row_spans.sort_unstable();
            row_spans.dedup_by(|next, span| {
                let is_joined = next.region == span.region && next.start <= span.end;
                if is_joined {
                    span.end = span.end.max(next.end);
                }
                is_joined
            });
            spans.append(&mut row_spans);
            starts.push(spans.len());
        }
        let longest = sides.into_iter().max().unwrap_or(0);
        Self {
            radius: radius.min(longest) as i32,
            sides: sides.map(|side| side as i32),
            spans,
            starts,
        }
    }

    /// The demands of the blocks at `y` and `z`.
    #[inline]
    pub fn row(&self, y: i32, z: i32) -> &[DemandSpan] {
        let row = z as usize * self.sides[1] as usize + y as usize;
        &self.spans[self.starts[row]..self.starts[row + 1]]
    }

    /// Whether `block` demands `region`.
    #[inline]
    fn has(&self, [x, y, z]: Block, region: u32) -> bool {
        let row = self.row(y, z);
        let next = row.partition_point(|span| (span.region, span.end) <= (region, x));
        row.get(next)
            .is_some_and(|span| span.region == region && span.start <= x)
    }

    /// How many demands for `region` only `cell` can meet. `neighbours` has a bit for each cell
    /// round it that is known to hold the region, and `is_met_elsewhere` looks further.
    #[inline]
    pub fn count_sole(
        &self,
        cell: Block,
        region: u32,
        neighbours: Neighbours,
        is_met_elsewhere: impl Fn(Block) -> bool,
    ) -> usize {
        let is_sole = |block: Block| self.has(block, region) && !is_met_elsewhere(block);
        if self.radius == 0 {
            return usize::from(is_sole(cell));
        }

        // A neighbour meets all that the cell does, but on the far sides of the window. So the
        // window is taken in 27 parts, and most of them are decided by one test.
        let parts = if self.sides[2] == 1 { 9..18 } else { 0..27 };
        let mut count = 0;
        for part in parts.filter(|&part| neighbours & SERVING[part] == 0) {
            let xs = self.extent(cell, 0, part % 3);
            let ys = self.extent(cell, 1, part / 3 % 3);
            for z in self.extent(cell, 2, part / 9) {
                for y in ys.clone() {
                    count += xs.clone().filter(|&x| is_sole([x, y, z])).count();
                }
            }
        }
        count
    }

    /// Along `axis`, the low side (0), the inside (1) or the high side (2) of the window round
    /// `cell`, as far as it lies in the grid.
    #[inline]
    fn extent(&self, cell: Block, axis: usize, side: usize) -> RangeInclusive<i32> {
        let low = cell[axis] - self.radius;
        let high = cell[axis].saturating_add(self.radius);
        let (first, last) = [(low, low), (low + 1, high - 1), (high, high)][side];
        first.max(0)..=last.min(self.sides[axis] - 1)
    }
}

/// For each part of a window, numbered as neighbours are, the neighbours that are near all of it:
/// those that lie on its opposite side along no axis.
const SERVING: [Neighbours; 27] = {
    let mut serving = [0; 27];
    let mut pair = 0;
    while pair < 27 * 27 {
        let part: usize = pair / 27;
        let neighbour = pair % 27;
        let is_opposite = (part % 3).abs_diff(neighbour % 3) == 2
            || (part / 3 % 3).abs_diff(neighbour / 3 % 3) == 2
            || (part / 9).abs_diff(neighbour / 9) == 2;
        if !is_opposite {
            serving[part] |= 1 << neighbour;
        }
        pair += 1;
    }
    serving
};

/// The demands of `regions` on `grid`.
pub(super) fn of_mask(regions: &Regions, grid: &Grid, radius: usize) -> Demands {
    let runs_in = |y| {
        let spans = grid.y.span(y).flat_map(|row| regions.runs.spans(row));
        spans.map(|(columns, region)| (columns, region.0))
    };
    Demands::new(radius, [grid.width(), grid.height(), 1], &grid.x, runs_in)
}
