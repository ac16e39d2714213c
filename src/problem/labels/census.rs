//! How many pixels of each id, or of each region, the block of each cell has.

use rustc_hash::FxHashMap;

use crate::base::fraction::Ratio;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::IdIndex;
use crate::image::labels::runs::{RunImage, ValueRun};

/// So many pixels of one block have this value.
#[derive(Clone, Copy)]
pub(crate) struct Share<V = IdIndex> {
    pub value: V,
    pub pixels: u32,
}

/// Cells side by side whose blocks have the same shares.
#[derive(Clone, Copy)]
struct Stretch {
    /// The column of cells after its last.
    end: u32,
    /// Where its shares end. They start where those of the stretch before it end.
    shares_end: u32,
}

/// Its size follows the surface of the labels: the cells inside one take a stretch for each row.
pub(crate) struct Census<V = IdIndex> {
    stretches: Vec<Stretch>,
    shares: Vec<Share<V>>,
    /// Row `i` of cells has the stretches `starts[i]..starts[i + 1]`. The first stretch is in none.
    starts: Vec<u32>,
}

impl<V: Copy + Eq> Census<V> {
    /// Of `runs` with so many `values`, each of which has an `index` below that.
    pub fn of_runs(
        runs: &RunImage<V>,
        grid: &Grid,
        values: usize,
        index: impl Fn(V) -> usize,
    ) -> Self {
        let [_, height, depth] = grid.size();
        let mut census = Self {
            stretches: vec![Stretch {
                end: 0,
                shares_end: 0,
            }],
            shares: Vec::new(),
            starts: vec![1],
        };
        let widths = same_width_until(grid);
        // For each value, where its share is if the block at hand has one.
        let mut places = vec![0; values];
        let mut rows = Vec::new();
        for row in 0..height * depth {
            rows.clear();
            rows.extend(grid.rows_in(row).map(|row| runs.row(row)));
            let mut column = 0;
            while column < widths.len() {
                let block = grid.x.span(column);
                let unchanged_until = census.count_block(
                    &mut rows,
                    block.start as u32,
                    block.end as u32,
                    &mut places,
                    &index,
                );
                // The blocks before any row changes are like this one.
                column = match unchanged_until as usize {
                    end if end <= block.end => column + 1,
                    end if end == runs.sides[0] => widths[column],
                    end => widths[column].min(grid.x.block_of(end)),
                };
                census.stretches.push(Stretch {
                    end: column as u32,
                    shares_end: census.shares.len() as u32,
                });
            }
            census.starts.push(census.stretches.len() as u32);
        }
        census
    }

    /// Adds the shares of the columns `start..end` of `rows`, and drops the runs before those from
    /// each. Returns the first column after `start` at which some row changes.
    #[inline]
    fn count_block(
        &mut self,
        rows: &mut [&[ValueRun<V>]],
        start: u32,
        end: u32,
        places: &mut [usize],
        index: impl Fn(V) -> usize,
    ) -> u32 {
        let first = self.shares.len();
        let mut unchanged_until = u32::MAX;
        for row in rows {
            while row[0].end <= start {
                *row = &row[1..];
            }
            unchanged_until = unchanged_until.min(row[0].end);
            let mut x = start;
            for run in *row {
                let pixels = run.end.min(end) - x;
                let place = &mut places[index(run.value)];
                match self.shares.get_mut(*place) {
                    Some(share) if *place >= first && share.value == run.value => {
                        share.pixels += pixels
                    }
                    _ => {
                        *place = self.shares.len();
                        self.shares.push(Share {
                            value: run.value,
                            pixels,
                        });
                    }
                }
                x += pixels;
                if x == end {
                    break;
                }
            }
        }
        unchanged_until
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn shares_of(&self, stretch: usize) -> &[Share<V>] {
        &self.shares[self.stretches[stretch - 1].shares_end as usize
            ..self.stretches[stretch].shares_end as usize]
    }

    /// The shares of the cell at `column` of `row`.
    #[inline]
    pub fn at(&self, column: usize, row: usize) -> &[Share<V>] {
        let first = self.starts[row] as usize;
        let stretches = &self.stretches[first..self.starts[row + 1] as usize];
        self.shares_of(first + stretches.partition_point(|stretch| stretch.end as usize <= column))
    }

    /// The stretches of `row`: the columns of each, and the shares of each of its cells.
    #[inline]
    pub fn stretches(
        &self,
        row: usize,
    ) -> impl Iterator<Item = (std::ops::Range<usize>, &[Share<V>])> {
        let mut start = 0;
        (self.starts[row] as usize..self.starts[row + 1] as usize).map(move |stretch| {
            let columns = start..self.stretches[stretch].end as usize;
            start = columns.end;
            (columns, self.shares_of(stretch))
        })
    }
}

impl Census {
    pub fn of(image: &LabelImage, grid: &Grid) -> Self {
        Self::of_runs(&image.runs, grid, image.ids.len(), IdIndex::index)
    }

    /// The best pooled IoU that any small image can have with `image`, which this is the census of.
    pub fn best_iou(&self, image: &LabelImage) -> Ratio {
        // Only a block's commonest label can be its best, so blocks fall into a few kinds.
        let mut kinds = FxHashMap::<[u32; 2], u64>::default();
        let mut labelled = 0;
        let mut pure = 0;
        for (columns, shares) in (0..self.rows()).flat_map(|row| self.stretches(row)) {
            let cells = columns.len() as u64;
            let labels = shares
                .iter()
                .filter(|share| !image.is_background(share.value));
            let Some(best) = commonest(labels.clone()) else {
                continue;
            };
            labelled += cells * labels.map(|share| u64::from(share.pixels)).sum::<u64>();
            match shares.iter().map(|share| share.pixels).sum::<u32>() - best.pixels {
                0 => pure += cells * u64::from(best.pixels),
                others => *kinds.entry([best.pixels, others]).or_default() += cells,
            }
        }
        let mixed = kinds.iter().map(|(&split, &cells)| (split, cells));
        Ratio::best(labelled, pure, mixed)
    }

    /// The image in which each cell has the commonest id of its block.
    pub fn modes(&self, grid: &Grid, is_volume: bool) -> RunImage {
        let mut modes = RunImage::new(grid.size(), is_volume);
        for row in 0..self.rows() {
            for (columns, shares) in self.stretches(row) {
                modes.push(
                    columns.end,
                    commonest(shares.iter()).map_or(IdIndex(0), |share| share.value),
                );
            }
        }
        modes
    }
}

/// The largest share. Of several, it is the one whose id comes first.
#[inline]
pub(crate) fn commonest<'a>(shares: impl Iterator<Item = &'a Share>) -> Option<Share> {
    shares
        .copied()
        .max_by_key(|share| (share.pixels, !share.value.0))
}

/// For each column of cells, the first after it whose blocks have another width.
fn same_width_until(grid: &Grid) -> Vec<usize> {
    let across = &grid.x;
    let mut until = vec![across.blocks(); across.blocks()];
    for column in (1..across.blocks()).rev() {
        let is_alike = across.span(column - 1).len() == across.span(column).len();
        until[column - 1] = if is_alike { until[column] } else { column };
    }
    until
}
