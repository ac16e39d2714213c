//! How an image is cut into blocks, one for each cell of the output.

use std::ops::Range;

use super::axis::Axis;
use super::mask::Mask;
use crate::base::error::Error;
use crate::options::choices::Anchor;
use crate::options::scale::Scale;
use crate::options::settings::Options;

/// The blocks of input pixels that the output's cells stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    /// A flat image has one block of one pixel.
    pub(crate) z: Axis,
}

/// `64x48`, or `64x48x20` for a volume.
pub(crate) fn size_text([width, height, depth]: [usize; 3], is_volume: bool) -> String {
    if is_volume {
        format!("{width}x{height}x{depth}")
    } else {
        format!("{width}x{height}")
    }
}

/// The scale that likeliest made the sides `small` of the sides `original`: one factor for all
/// axes, or one for each, or else that size.
pub(crate) fn likely_scale(original: [usize; 3], small: [usize; 3]) -> Scale {
    let each = [0, 1, 2].map(|axis| original[axis].div_ceil(small[axis]));
    let common = [each[0].max(each[1]).max(each[2]); 3];
    let fits = |factors: &[usize; 3]| {
        (0..3).all(|axis| original[axis].div_ceil(factors[axis]) == small[axis])
    };
    let factors = [common, each].into_iter().find(fits);
    factors.map_or(Scale::Size(small), Scale::Factors)
}

impl Grid {
    /// The grid that `options` lay over `mask`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] for a zero factor or size, [`Error::SizeAboveInput`] for an
    /// enlargement.
    pub fn new(mask: &Mask, options: &Options) -> Result<Self, Error> {
        options.validate()?;
        Self::over(mask.sides(), options.shared.scale, options.shared.anchor)
    }

    /// The grid of a valid `scale` over an image of these `sides`.
    pub(crate) fn over(sides: [usize; 3], scale: Scale, anchor: Anchor) -> Result<Self, Error> {
        let from_end = [false, anchor == Anchor::BottomLeft, false];
        let each = |make: fn(usize, usize, bool) -> Axis, numbers: [usize; 3]| {
            Self::of_axes([0, 1, 2].map(|axis| make(sides[axis], numbers[axis], from_end[axis])))
        };
        match scale {
            Scale::Factors(factors) => Ok(each(Axis::by_factor, factors)),
            Scale::Size(size) if (0..3).all(|axis| size[axis] <= sides[axis]) => {
                Ok(each(Axis::by_size, size))
            }
            Scale::Size(size) if sides[2] > 1 || size[2] > 1 => Err(Error::InvalidMask(format!(
                "the size {} is above the input's {}",
                size_text(size, true),
                size_text(sides, true)
            ))),
            Scale::Size([width, height, _]) => Err(Error::SizeAboveInput {
                requested: (width, height),
                input: (sides[0], sides[1]),
            }),
        }
    }

    pub(crate) fn of_axes([x, y, z]: [Axis; 3]) -> Self {
        Self { x, y, z }
    }

    /// The grid that likeliest made `small` of `original`: by one factor, by one for each side, or
    /// else by its size. There is none if `small` is the larger on some side.
    #[must_use]
    pub fn between(original: &Mask, small: &Mask) -> Option<Self> {
        let scale = likely_scale(original.sides(), small.sides()).flat();
        Self::over(original.sides(), scale, Anchor::TopLeft).ok()
    }

    pub(crate) fn between_sides(original: [usize; 3], small: [usize; 3]) -> Option<Self> {
        Self::over(original, likely_scale(original, small), Anchor::TopLeft).ok()
    }

    #[inline]
    pub(crate) fn axes(&self) -> [&Axis; 3] {
        [&self.x, &self.y, &self.z]
    }

    /// The cells along x, y and z.
    pub(crate) fn size(&self) -> [usize; 3] {
        self.axes().map(Axis::blocks)
    }

    /// The input's pixels along x, y and z.
    pub(crate) fn pixels(&self) -> [usize; 3] {
        self.axes().map(Axis::pixels)
    }

    /// Whether it lays a `small` image of these sides over an `original` of those.
    pub(crate) fn fits(&self, original: [usize; 3], small: [usize; 3]) -> bool {
        self.pixels() == original && self.size() == small
    }

    /// The numbers of the input's rows that lie in one `row` of cells.
    pub(crate) fn rows_in(&self, row: usize) -> impl Iterator<Item = usize> {
        let ys = self.y.span(row % self.y.blocks());
        let zs = self.z.span(row / self.y.blocks());
        zs.flat_map(move |z| ys.clone().map(move |y| z * self.y.pixels() + y))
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
