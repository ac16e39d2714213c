//! How a label image or a volume is cut into blocks.

use std::ops::Range;

use super::builder::{check_sides, size_text};
use super::image::LabelImage;
use super::runs::PerAxis;
use crate::base::error::Error;
use crate::image::grid::{Axis, Grid, likely_factors};
use crate::options::labels::{LabelOptions, LabelScale};

/// The blocks of input pixels that the cells of a small label image stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelGrid {
    pub(crate) axes: PerAxis<Axis>,
}

impl LabelGrid {
    /// The grid that `options` lay over `image`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] for a zero factor or size.
    /// [`Error::SizeAboveInput`] or, for a volume, [`Error::InvalidMask`] for an enlargement.
    pub fn new(image: &LabelImage, options: &LabelOptions) -> Result<Self, Error> {
        Self::for_size(image.sides(), options)
    }

    /// The same for any image that has these `sides` along x, y and z.
    ///
    /// # Errors
    /// As for [`LabelGrid::new`], and [`Error::InvalidMask`] if no image has those.
    pub fn for_size(sides: [usize; 3], options: &LabelOptions) -> Result<Self, Error> {
        options.validate()?;
        check_sides(sides)?;
        Self::for_any_size(sides, options)
    }

    /// The same, however many pixels that makes.
    pub(crate) fn for_any_size(sides: [usize; 3], options: &LabelOptions) -> Result<Self, Error> {
        options.validate()?;
        for side in sides {
            check_sides([side, 1, 1])?;
        }
        let each = |make: fn(usize, usize, bool) -> Axis, numbers: PerAxis<usize>| Self {
            axes: [0, 1, 2].map(|axis| make(sides[axis], numbers[axis], false)),
        };
        match options.scale {
            LabelScale::Factors(factors) => Ok(each(Axis::by_factor, factors)),
            LabelScale::Size(size) if (0..3).all(|axis| size[axis] <= sides[axis]) => {
                Ok(each(Axis::by_size, size))
            }
            LabelScale::Size(size) if sides[2] > 1 || size[2] > 1 => {
                Err(Error::InvalidMask(format!(
                    "the size {} is above the input's {}",
                    size_text(size, true),
                    size_text(sides, true)
                )))
            }
            LabelScale::Size([width, height, _]) => Err(Error::SizeAboveInput {
                requested: (width, height),
                input: (sides[0], sides[1]),
            }),
        }
    }

    /// As [`Grid::between`].
    #[must_use]
    pub fn between(original: &LabelImage, small: &LabelImage) -> Option<Self> {
        let options = match likely_factors(original.sides(), small.sides()) {
            Some([x, y, z]) => LabelOptions::factors(x, y, z),
            None => LabelOptions::size(small.width(), small.height(), small.depth()),
        };
        Self::new(original, &options).ok()
    }

    /// The cells along x, y and z.
    #[must_use]
    pub fn size(&self) -> [usize; 3] {
        self.axes.each_ref().map(Axis::blocks)
    }

    /// The input pixels along x, y and z that a cell stands for, if there is such a cell.
    #[must_use]
    pub fn block(&self, x: usize, y: usize, z: usize) -> Option<[Range<usize>; 3]> {
        let cell = [x, y, z];
        let is_inside = (0..3).all(|axis| cell[axis] < self.axes[axis].blocks());
        is_inside.then(|| [0, 1, 2].map(|axis| self.axes[axis].span(cell[axis])))
    }

    /// Whether it lays the cells of `small` over the pixels of `original`.
    pub(crate) fn fits(&self, original: &LabelImage, small: &LabelImage) -> bool {
        self.axes.each_ref().map(Axis::pixels) == original.sides() && self.size() == small.sides()
    }

    /// The numbers of the input's rows that lie in one `row` of cells.
    pub(crate) fn rows_in(&self, row: usize) -> impl Iterator<Item = usize> {
        let [_, down, through] = &self.axes;
        let ys = down.span(row % down.blocks());
        let zs = through.span(row / down.blocks());
        zs.flat_map(move |z| ys.clone().map(move |y| z * down.pixels() + y))
    }

    /// The grid of one slice.
    #[cfg_attr(not(feature = "formats"), expect(dead_code))]
    pub(crate) fn plane(&self) -> Grid {
        let [x, y, _] = self.axes.clone();
        Grid { x, y }
    }
}
