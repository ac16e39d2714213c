//! How much of each label a small image covers, once it is enlarged.

use std::ops::Range;

use crate::base::fraction::ratio;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::RunImage;

/// Input pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LabelOverlap {
    /// Those that have the same label in both images.
    pub intersection: u64,
    /// Over all labels, the sum of those that have the label in either image.
    pub union: u64,
    /// The mean over the labels of each one's own intersection over union; 1 if there are none.
    pub mean_iou: f64,
}

impl LabelOverlap {
    /// The overlap of `input` and `small`, which has the size of `grid`.
    pub(crate) fn of(input: &LabelImage, small: &LabelImage, grid: &Grid) -> Self {
        // Labels that only the small image has are numbered after the input's.
        let known = input.labels();
        let mut count = known.len() + 1;
        let mut numbers = vec![0];
        for id in small.labels() {
            let found = known.binary_search(id);
            numbers.push(found.map_or(count, |place| place + 1));
            count += usize::from(found.is_err());
        }

        let mut both = vec![0_u64; count];
        let mut either = vec![0_u64; count];
        let [pixels, cells] = [input, small].map(|image| image.runs.all());
        each_overlap(&input.runs, &small.runs, grid, |runs, _, columns| {
            let length = columns.len() as u64;
            let was = input.label_of(pixels[runs[0]].value).index();
            let now = numbers[small.label_of(cells[runs[1]].value).index()];
            either[was] += length;
            let counts = if was == now { &mut both } else { &mut either };
            counts[now] += length;
        });

        let ratios = (1..count).map(|label| both[label] as f64 / either[label] as f64);
        Self {
            intersection: both[1..].iter().sum(),
            union: either[1..].iter().sum(),
            mean_iou: if count > 1 {
                ratios.sum::<f64>() / (count - 1) as f64
            } else {
                1.0
            },
        }
    }

    /// The intersection over the union, with all labels pooled; 1 if there are none.
    #[must_use]
    pub fn iou(&self) -> f64 {
        ratio(self.intersection, self.union)
    }

    /// The Dice coefficient, with all labels pooled.
    #[must_use]
    pub fn dice(&self) -> f64 {
        2.0 * self.iou() / (1.0 + self.iou())
    }
}

/// Calls `visit` with the indices of each run of `input` and each run of `small` that lie on each
/// other, the row of `small`, and the columns of `input` in which they do.
#[inline]
pub(super) fn each_overlap(
    input: &RunImage,
    small: &RunImage,
    grid: &Grid,
    mut visit: impl FnMut([usize; 2], usize, Range<usize>),
) {
    let [pixels, cells] = [input, small].map(RunImage::all);
    for row in 0..small.rows() {
        for input_row in grid.rows_in(row) {
            let mut pixel_run = input.indices(input_row).start;
            let mut cell_run = small.indices(row).start;
            let mut start = 0;
            while start < input.sides[0] {
                let pixels_end = pixels[pixel_run].end as usize;
                let cells_end = grid.x.edge(cells[cell_run].end as usize);
                let end = pixels_end.min(cells_end);
                visit([pixel_run, cell_run], row, start..end);
                pixel_run += usize::from(pixels_end == end);
                cell_run += usize::from(cells_end == end);
                start = end;
            }
        }
    }
}
