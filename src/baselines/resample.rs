//! OpenCV's `resize` of an 8-bit image of 0 and 255, thresholded at 128.
//!
//! OpenCV stretches the whole image over the output and samples it without a low-pass filter, so
//! only the grid's size matters here. A mask is full of exact ties, so the arithmetic follows
//! OpenCV's too: positions in single precision, and weights in fixed point.

use crate::image::grid::Grid;
use crate::image::mask::Mask;

/// The bits of a weight that stand for fractions.
const WEIGHT_BITS: u32 = 11;
/// A weight of one.
const UNIT: f32 = (1 << WEIGHT_BITS) as f32;
/// The grey of the foreground.
const WHITE: i64 = 255;
/// The least grey that counts as foreground.
const THRESHOLD: i64 = 128;

/// A pixel that a cell samples along one side.
#[derive(Clone, Copy)]
struct Tap {
    pixel: usize,
    weight: i64,
}

/// A row after the horizontal pass, with its weight in the vertical one.
struct FilteredRow {
    grey: i64,
    weight: i64,
}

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
    const DROPPED_BEFORE: u32 = 4;
    const DROPPED_AFTER: u32 = 16;
    let product = |row: &FilteredRow| (row.weight * (row.grey >> DROPPED_BEFORE)) >> DROPPED_AFTER;
    let blend = |rows: [FilteredRow; 2]| {
        let sum = rows.iter().map(product).sum();
        round_off(sum, 2 * WEIGHT_BITS - DROPPED_BEFORE - DROPPED_AFTER)
    };
    interpolate(mask, grid, |t| [1.0 - t, t], blend)
}

/// `INTER_CUBIC`: Keys's kernel with a = -0.75.
pub(super) fn bicubic(mask: &Mask, grid: &Grid) -> Mask {
    const A: f32 = -0.75;
    let inner = |t: f32| ((A + 2.0) * t - (A + 3.0)) * t * t + 1.0;
    let outer = |t: f32| ((A * t - 5.0 * A) * t + 8.0 * A) * t - 4.0 * A;
    let kernel = |t: f32| {
        let first = outer(t + 1.0);
        let second = inner(t);
        let third = inner(1.0 - t);
        [first, second, third, 1.0 - first - second - third]
    };
    let blend = |rows: [FilteredRow; 4]| {
        let sum = rows.iter().map(|row| row.weight * row.grey).sum();
        round_off(sum, 2 * WEIGHT_BITS)
    };
    interpolate(mask, grid, kernel, blend)
}

/// The whole number nearest to `value`, of which `bits` stand for fractions. Halves go up.
fn round_off(value: i64, bits: u32) -> i64 {
    (value + (1 << (bits - 1))) >> bits
}

/// Filters along rows with `kernel`, then lets `blend` combine the rows into a grey.
fn interpolate<const N: usize>(
    mask: &Mask,
    grid: &Grid,
    kernel: impl Fn(f32) -> [f32; N],
    blend: impl Fn([FilteredRow; N]) -> i64,
) -> Mask {
    let columns = taps(mask.width(), grid.width(), &kernel);
    let rows = taps(mask.height(), grid.height(), &kernel);
    paint(grid, |x, y| {
        let filter = |row: Tap| FilteredRow {
            grey: columns[x]
                .iter()
                .map(|column| column.weight * WHITE * i64::from(mask.get(column.pixel, row.pixel)))
                .sum(),
            weight: row.weight,
        };
        blend(rows[y].map(filter)) >= THRESHOLD
    })
}

/// For each cell along a side, the pixels that it samples and their weights. The edge repeats.
fn taps<const N: usize>(
    pixels: usize,
    cells: usize,
    kernel: impl Fn(f32) -> [f32; N],
) -> Vec<[Tap; N]> {
    let of_cell = |cell| {
        let centre = ((cell as f64 + 0.5) * scale(pixels, cells) - 0.5) as f32;
        let weights = kernel(centre - centre.floor());
        // Half the taps lie at or before the centre, and half after it.
        std::array::from_fn(|i| Tap {
            pixel: (centre as usize + i + 1)
                .saturating_sub(N / 2)
                .min(pixels - 1),
            weight: (weights[i] * UNIT).round_ties_even() as i64,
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
