//! How an image is cut into blocks, one for each cell of the output.

use std::ops::Range;

use super::mask::Mask;
use crate::base::error::Error;
use crate::options::choices::{Anchor, Scale};
use crate::options::settings::Options;

/// The blocks of input pixels that the output's cells stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
}

/// The blocks along one side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Axis {
    /// Block `i` spans `edges[i]..edges[i + 1]`.
    edges: Vec<u32>,
    /// The factor, or with a target size the floor of the ratio of the sides.
    pub factor: usize,
}

impl Axis {
    pub fn by_factor(side: usize, factor: usize, from_end: bool) -> Self {
        let blocks = side.div_ceil(factor);
        let whole = |count: usize| count.saturating_mul(factor).min(side);
        let edge = |i| {
            if from_end {
                side - whole(blocks - i)
            } else {
                whole(i)
            }
        };
        Self {
            edges: (0..=blocks).map(|i| edge(i) as u32).collect(),
            factor,
        }
    }

    pub fn by_size(side: usize, blocks: usize, from_end: bool) -> Self {
        let share = |count: usize| (count as u64 * side as u64 / blocks as u64) as u32;
        let edge = |i| {
            if from_end {
                side as u32 - share(blocks - i)
            } else {
                share(i)
            }
        };
        Self {
            edges: (0..=blocks).map(edge).collect(),
            factor: side / blocks,
        }
    }

    /// The axis whose blocks start at `edges`, of which the last is the side's length. There is none
    /// unless they start at 0 and rise.
    pub fn by_edges(edges: Vec<u32>) -> Option<Self> {
        let is_rising = edges.first() == Some(&0) && edges.is_sorted_by(|a, b| a < b);
        let factor = (*edges.last()? as usize).checked_div(edges.len() - 1)?;
        is_rising.then_some(Self { edges, factor })
    }

    /// Some of its `blocks`, as an axis that starts with the first of them.
    pub fn part(&self, blocks: Range<usize>) -> Self {
        let edges = &self.edges[blocks.start..=blocks.end];
        Self {
            edges: edges.iter().map(|edge| edge - edges[0]).collect(),
            factor: self.factor,
        }
    }

    #[inline]
    pub fn blocks(&self) -> usize {
        self.edges.len() - 1
    }

    #[inline]
    pub fn pixels(&self) -> usize {
        self.edges[self.blocks()] as usize
    }

    /// The first pixel of `block`, or the side's length for one block past the last.
    #[inline]
    pub fn edge(&self, block: usize) -> usize {
        self.edges[block] as usize
    }

    #[inline]
    pub fn span(&self, block: usize) -> Range<usize> {
        self.edge(block)..self.edge(block + 1)
    }

    /// The pixels of the image within `margin` of `block`.
    #[inline]
    pub fn grown(&self, block: usize, margin: usize) -> Range<usize> {
        let start = self.edge(block).saturating_sub(margin);
        let end = self.edge(block + 1).saturating_add(margin);
        start..end.min(self.pixels())
    }

    /// Whether `block`, grown by `margin`, takes in pixels beyond the image.
    #[inline]
    pub fn leaves_image(&self, block: usize, margin: usize) -> bool {
        margin > self.edge(block) || margin > self.pixels() - self.edge(block + 1)
    }

    /// The blocks within `margin` of some `pixels`, of which there is at least one.
    #[inline]
    pub fn blocks_near(&self, pixels: Range<usize>, margin: usize) -> Range<usize> {
        let last = pixels.end.saturating_add(margin).min(self.pixels()) - 1;
        self.block_of(pixels.start.saturating_sub(margin))..self.block_of(last) + 1
    }

    /// The block that holds `pixel`, which must lie inside the image.
    #[inline]
    pub fn block_of(&self, pixel: usize) -> usize {
        // Dividing 32-bit numbers is much the quicker, and a larger factor makes one block anyway.
        let factor = u32::try_from(self.factor).unwrap_or(u32::MAX);
        let guess = ((pixel as u32 / factor) as usize).min(self.blocks() - 1);
        if self.span(guess).contains(&pixel) {
            return guess;
        }
        self.edges.partition_point(|&edge| edge as usize <= pixel) - 1
    }
}

/// The factors that likeliest made the sides `small` of the sides `original`, if any do: one for
/// all axes, or else one for each.
pub(crate) fn likely_factors<const N: usize>(
    original: [usize; N],
    small: [usize; N],
) -> Option<[usize; N]> {
    let each: [usize; N] = std::array::from_fn(|axis| original[axis].div_ceil(small[axis]));
    let fits = |factors: &[usize; N]| {
        (0..N).all(|axis| original[axis].div_ceil(factors[axis]) == small[axis])
    };
    [[each.into_iter().max()?; N], each].into_iter().find(fits)
}

impl Grid {
    /// The grid that `options` lay over `mask`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] for a zero factor or size, [`Error::SizeAboveInput`] for an
    /// enlargement.
    pub fn new(mask: &Mask, options: &Options) -> Result<Self, Error> {
        let width = mask.width();
        let height = mask.height();
        let from_bottom = options.anchor == Anchor::BottomLeft;
        options.validate()?;
        match options.scale {
            Scale::Factors(a, b) => Ok(Self {
                x: Axis::by_factor(width, a, false),
                y: Axis::by_factor(height, b, from_bottom),
            }),
            Scale::Size(w, h) if w > width || h > height => Err(Error::SizeAboveInput {
                requested: (w, h),
                input: (width, height),
            }),
            Scale::Size(w, h) => Ok(Self {
                x: Axis::by_size(width, w, false),
                y: Axis::by_size(height, h, from_bottom),
            }),
        }
    }

    /// The grid that likeliest made `small` of `original`: by one factor, by one for each side, or
    /// else by its size. There is none if `small` is the larger on some side.
    #[must_use]
    pub fn between(original: &Mask, small: &Mask) -> Option<Self> {
        let sides = |mask: &Mask| [mask.width(), mask.height()];
        let options = match likely_factors(sides(original), sides(small)) {
            Some([across, down]) => Options::factors(across, down),
            None => Options::size(small.width(), small.height()),
        };
        Self::new(original, &options).ok()
    }

    /// Cells in a row of the output.
    #[must_use]
    pub fn width(&self) -> usize {
        self.x.blocks()
    }

    /// Rows of the output.
    #[must_use]
    pub fn height(&self) -> usize {
        self.y.blocks()
    }

    /// The factors across and down. With a target size they are the floors of the sides' ratios.
    #[must_use]
    pub fn factors(&self) -> (usize, usize) {
        (self.x.factor, self.y.factor)
    }

    /// The input columns and rows that the cell at `(x, y)` stands for, if there is such a cell.
    #[must_use]
    pub fn block(&self, x: usize, y: usize) -> Option<(Range<usize>, Range<usize>)> {
        (x < self.width() && y < self.height()).then(|| (self.x.span(x), self.y.span(y)))
    }

    /// The cell whose block holds the input pixel at `(x, y)`, if there is such a pixel.
    #[must_use]
    pub fn cell_of(&self, x: usize, y: usize) -> Option<(usize, usize)> {
        (x < self.x.pixels() && y < self.y.pixels())
            .then(|| (self.x.block_of(x), self.y.block_of(y)))
    }

    /// The foreground pixels that `input` shares with `small` enlarged, and those in either.
    pub(crate) fn overlap(&self, input: &Mask, small: &Mask) -> (u64, u64) {
        let (foreground, background) = self.covered(input, small);
        (foreground, input.count() + background)
    }

    /// The foreground pixels of `input` that `small` covers when enlarged, and the background
    /// pixels.
    pub(crate) fn covered(&self, input: &Mask, small: &Mask) -> (u64, u64) {
        // One row of cells at a time, as a row of pixels.
        let mut enlarged = Mask::blank(input.width(), 1);
        let mut foreground = 0;
        let mut all = 0;
        for y in 0..self.height() {
            let rows = self.y.span(y);
            let mut first_word = usize::MAX;
            let mut end_word = 0;
            for run in small.runs(y) {
                let columns = self.x.edge(run.start)..self.x.edge(run.end);
                all += columns.len() as u64 * rows.len() as u64;
                first_word = first_word.min(columns.start / 64);
                end_word = columns.end.div_ceil(64);
                enlarged.fill(0, columns, true);
            }

            // Only the words from the first run to the last are read, and cleared again.
            let words = first_word..end_word;
            if words.is_empty() {
                continue;
            }
            let cover = &mut enlarged.row_mut(0)[words.clone()];
            for row in rows {
                let pairs = input.row(row)[words.clone()].iter().zip(&*cover);
                foreground += pairs
                    .map(|(a, b)| u64::from((a & b).count_ones()))
                    .sum::<u64>();
            }
            cover.fill(0);
        }
        (foreground, all - foreground)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(options: &Options) -> Grid {
        Grid::new(&Mask::new(10, 7).unwrap(), options).unwrap()
    }

    #[test]
    fn partial_blocks_lie_away_from_the_anchor() {
        let options = Options::factors(4, 3);
        assert_eq!(grid(&options).x.edges, [0, 4, 8, 10]);
        assert_eq!(grid(&options).y.edges, [0, 3, 6, 7]);
        assert_eq!(
            grid(&options.anchor(Anchor::BottomLeft)).y.edges,
            [0, 1, 4, 7]
        );
    }

    #[test]
    fn every_pixel_lies_in_the_block_of_its_cell() {
        for options in [
            Options::size(6, 4),
            Options::factor(usize::MAX),
            Options::factor(3).anchor(Anchor::BottomLeft),
        ] {
            let grid = grid(&options);
            for (x, y) in (0..10).flat_map(|x| (0..7).map(move |y| (x, y))) {
                let (cx, cy) = grid.cell_of(x, y).unwrap();
                let (columns, rows) = grid.block(cx, cy).unwrap();
                assert!(columns.contains(&x) && rows.contains(&y));
            }
        }
    }
}
