//! The front of a [`Grid`] for label images and volumes.

use std::ops::Range;

use super::builder::check_sides;
use super::image::LabelImage;
use crate::base::error::Error;
use crate::image::grid::Grid;
use crate::options::labels::LabelOptions;

/// The blocks of input pixels that the cells of a small label image stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelGrid {
    pub(crate) inner: Grid,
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
        let inner = Grid::over(sides, options.shared.scale, options.shared.anchor)?;
        Ok(Self { inner })
    }

    /// As [`Grid::between`].
    #[must_use]
    pub fn between(original: &LabelImage, small: &LabelImage) -> Option<Self> {
        Grid::between_sides(original.sides(), small.sides()).map(|inner| Self { inner })
    }

    /// The cells along x, y and z.
    #[must_use]
    pub fn size(&self) -> [usize; 3] {
        self.inner.size()
    }

    /// The input pixels along x, y and z that a cell stands for, if there is such a cell.
    #[must_use]
    pub fn block(&self, x: usize, y: usize, z: usize) -> Option<[Range<usize>; 3]> {
        let cell = [x, y, z];
        let axes = self.inner.axes();
        let is_inside = (0..3).all(|axis| cell[axis] < axes[axis].blocks());
        is_inside.then(|| [0, 1, 2].map(|axis| axes[axis].span(cell[axis])))
    }
}
