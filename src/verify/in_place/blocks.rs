//! Counting the pixels that lie under the cells of a small image.

use std::ops::Range;

use crate::image::grid::Grid;
use crate::image::labels::runs::RunImage;

/// Pixels by some number, of which few are in use at a time.
pub struct Counts {
    pixels: Vec<u64>,
    used: Vec<usize>,
}

impl Counts {
    pub fn new(numbers: usize) -> Self {
        Self {
            pixels: vec![0; numbers],
            used: Vec::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, number: usize, pixels: u64) {
        if self.pixels[number] == 0 {
            self.used.push(number);
        }
        self.pixels[number] += pixels;
    }

    #[inline]
    pub fn of(&self, number: usize) -> u64 {
        self.pixels[number]
    }

    /// Each number that has any, with its pixels.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (usize, u64)> {
        self.used
            .iter()
            .map(|&number| (number, self.pixels[number]))
    }

    #[inline]
    pub fn clear(&mut self) {
        for number in self.used.drain(..) {
            self.pixels[number] = 0;
        }
    }
}

/// Cells of one run whose blocks all have the same things in the same proportions.
pub struct Stretch<'a> {
    pub row: usize,
    pub columns: Range<usize>,
    /// Its index in the small image.
    pub run: usize,
    /// Of all those blocks together.
    pub counts: &'a Counts,
}

/// Calls `visit` with stretches that make up `small`, in reading order. Each run of `original` counts
/// for one of so many `numbers`, by its index.
pub fn each_stretch(
    [original, small]: [&RunImage; 2],
    grid: &Grid,
    numbers: usize,
    number_of: impl Fn(usize) -> usize,
    mut visit: impl FnMut(Stretch<'_>),
) {
    let runs = original.all();
    let mut counts = Counts::new(numbers);
    // In each row of pixels, the run that holds the next column.
    let mut cursors = Vec::new();
    for row in 0..small.rows() {
        cursors.clear();
        cursors.extend(grid.rows_in(row).map(|row| original.indices(row).start));
        for (run, (mut left, _)) in small.indices(row).zip(small.spans(row)) {
            while !left.is_empty() {
                let change = cursors
                    .iter()
                    .map(|&cursor| runs[cursor].end as usize)
                    .min();
                let alike = match change.filter(|&change| change < original.sides[0]) {
                    Some(change) => grid.x.block_of(change).clamp(left.start + 1, left.end),
                    None => left.end,
                };
                let end = grid.x.edge(alike);
                for cursor in &mut cursors {
                    let mut x = grid.x.edge(left.start);
                    while x < end {
                        let run_end = runs[*cursor].end as usize;
                        counts.add(number_of(*cursor), (run_end.min(end) - x) as u64);
                        *cursor += usize::from(run_end <= end);
                        x = run_end;
                    }
                }
                visit(Stretch {
                    row,
                    columns: left.start..alike,
                    run,
                    counts: &counts,
                });
                counts.clear();
                left.start = alike;
            }
        }
    }
}
