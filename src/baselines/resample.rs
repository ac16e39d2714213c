//! OpenCV's `resize` of an 8-bit image of 0 and 255, thresholded at 128.
//!
//! OpenCV stretches the whole image over the output and samples it without a low-pass filter, so
//! only the grid's size matters here. A mask is full of exact ties, so the arithmetic follows
//! OpenCV's too: positions in single precision, and weights in fixed point.

use crate::image::grid::Grid;
use crate::image::mask::Mask;

/// A weight of one.
const UNIT: f32 = 2048.0;

/// Input pixels to a cell, rounded as OpenCV rounds it.
fn scale(pixels: usize, cells: usize) -> f64 {
    1.0 / (cells as f64 / pixels as f64)
}

/// `INTER_NEAREST`: the pixel at each cell's top left corner.
pub(super) fn nearest(mask: &Mask, grid: &Grid) -> Mask {
    let source = |pixels, cells| {
        move |cell: usize| ((cell as f64 * scale(pixels, cells)) as usize).min(pixels - 1)
    };
    let column = source(mask.width(), grid.width());
    let row = source(mask.height(), grid.height());
    paint(grid, |x, y| mask.get(column(x), row(y)))
}

/// `INTER_LINEAR`.
pub(super) fn bilinear(mask: &Mask, grid: &Grid) -> Mask {
    // OpenCV drops low bits before and after each product of the vertical pass.
    let grey = |rows: [(i64, i64); 2]| {
        (rows
            .iter()
            .map(|(weight, row)| (weight * (row >> 4)) >> 16)
            .sum::<i64>()
            + 2)
            >> 2
    };
    interpolate(mask, grid, |t| [1.0 - t, t], grey)
}

/// `INTER_CUBIC`: Keys's kernel with a = -0.75.
pub(super) fn bicubic(mask: &Mask, grid: &Grid) -> Mask {
    const A: f32 = -0.75;
    let inner = |t: f32| ((A + 2.0) * t - (A + 3.0)) * t * t + 1.0;
    let outer = |t: f32| ((A * t - 5.0 * A) * t + 8.0 * A) * t - 4.0 * A;
    let kernel = |t: f32| {
        let [a, b, c] = [outer(t + 1.0), inner(t), inner(1.0 - t)];
        [a, b, c, 1.0 - a - b - c]
    };
    let grey = |rows: [(i64, i64); 4]| {
        (rows.iter().map(|(weight, row)| weight * row).sum::<i64>() + (1 << 21)) >> 22
    };
    interpolate(mask, grid, kernel, grey)
}

/// Filters along rows with `kernel`, then lets `grey` combine each row's weight and value.
fn interpolate<const N: usize>(
    mask: &Mask,
    grid: &Grid,
    kernel: impl Fn(f32) -> [f32; N],
    grey: impl Fn([(i64, i64); N]) -> i64,
) -> Mask {
    let columns = taps(mask.width(), grid.width(), &kernel);
    let rows = taps(mask.height(), grid.height(), &kernel);
    paint(grid, |x, y| {
        let along = |row| {
            columns[x]
                .iter()
                .map(|&(column, weight)| weight * 255 * i64::from(mask.get(column, row)))
                .sum()
        };
        grey(rows[y].map(|(row, weight)| (weight, along(row)))) >= 128
    })
}

/// For each cell along a side, the pixels that it samples and their weights. The edge repeats.
fn taps<const N: usize>(
    pixels: usize,
    cells: usize,
    kernel: impl Fn(f32) -> [f32; N],
) -> Vec<[(usize, i64); N]> {
    let of_cell = |cell| {
        let centre = ((cell as f64 + 0.5) * scale(pixels, cells) - 0.5) as f32;
        let weights = kernel(centre - centre.floor());
        std::array::from_fn(|i| {
            let pixel = (centre as usize + i + 1)
                .saturating_sub(N / 2)
                .min(pixels - 1);
            (pixel, (weights[i] * UNIT).round_ties_even() as i64)
        })
    };
    (0..cells).map(of_cell).collect()
}

fn paint(grid: &Grid, colour: impl Fn(usize, usize) -> bool) -> Mask {
    let mut small = Mask::blank(grid.width(), grid.height());
    for y in 0..grid.height() {
        for x in 0..grid.width() {
            small.set(x, y, colour(x, y));
        }
    }
    small
}
