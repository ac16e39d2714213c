//! Whether the cells of one region lie near all the blocks of another.

use std::ops::Range;

use crate::image::labels::grid::LabelGrid;
use crate::image::labels::runs::{PerAxis, RunImage, ValueRun};

/// Blocks side by side in one row.
#[derive(Clone)]
struct Strip {
    row: usize,
    columns: Range<usize>,
}

pub struct Cover<'a> {
    /// For each region of the original, the blocks that it has a pixel in. Some come twice.
    strips: Vec<Vec<Strip>>,
    small: &'a RunImage,
    /// Whether region 0 lies all round the small image.
    has_ring: bool,
}

impl<'a> Cover<'a> {
    /// For an `original` of so many `regions`.
    pub fn new(
        original: &RunImage,
        small: &'a RunImage,
        grid: &LabelGrid,
        regions: usize,
        has_ring: bool,
    ) -> Self {
        let across = &grid.axes[0];
        let mut strips: Vec<Vec<Strip>> = vec![Vec::new(); regions];
        for row in 0..small.rows() {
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
            small,
            has_ring,
        }
    }

    /// Calls `visit` with the region of every run of cells within `radius` of one block of `region`.
    pub fn visit_near(&self, region: u32, radius: usize, mut visit: impl FnMut(u32)) {
        let Some(strip) = self.strips[region as usize].first() else {
            return;
        };
        for row in self.rows_near(strip.row, radius) {
            for run in self.runs_near(row, strip.columns.start, radius) {
                visit(run.value);
            }
        }
        if self.has_ring {
            visit(0);
        }
    }

    /// A block of `region` that has no cell of `partner` within `radius`, if there is one.
    pub fn first_unmet(&self, region: u32, partner: u32, radius: usize) -> Option<PerAxis<usize>> {
        for Strip { row, columns } in &self.strips[region as usize] {
            let [y, z] = self.small.place_of(*row);
            let mut x = columns.start;
            while x < columns.end {
                let in_row = |row| {
                    self.runs_near(row, x, radius)
                        .iter()
                        .rfind(|run| run.value == partner)
                };
                let by_ring = (partner == 0 && self.sees_ring([x, y, z], radius)).then_some(x + 1);
                let next = in_row(*row)
                    .map(|run| run.end as usize + radius)
                    .or(by_ring)
                    .or_else(|| {
                        let run = self.rows_near(*row, radius).find_map(in_row)?;
                        Some(run.end as usize + radius)
                    });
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

    /// The rows within `radius` of `row`, the near ones first.
    fn rows_near(&self, row: usize, radius: usize) -> impl Iterator<Item = usize> {
        let [y, z] = self.small.place_of(row);
        let [_, height, depth] = self.small.sides;
        let outwards = move |from: usize, side: usize| {
            let either_way = move |step| [from.wrapping_sub(step), from + step];
            let others = (1..=radius.min(side - 1)).flat_map(either_way);
            std::iter::once(from).chain(others.filter(move |&place| place < side))
        };
        outwards(z, depth).flat_map(move |z| outwards(y, height).map(move |y| z * height + y))
    }

    /// The runs of `row` that come within `radius` of column `x`.
    fn runs_near(&self, row: usize, x: usize, radius: usize) -> &[ValueRun] {
        let runs = self.small.row(row);
        let first = runs.partition_point(|run| run.end as usize + radius <= x);
        let last = runs.partition_point(|run| run.end as usize <= x + radius);
        &runs[first..=last.min(runs.len() - 1)]
    }
}
