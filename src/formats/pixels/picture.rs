//! Pixels on their way out, made a row at a time.

use super::depth::Endian;
use super::dimensions::flat_stack;
use super::layout::Layout;
use super::shape::Shape;
use crate::formats::error::{Result, refuse};
use crate::image::mask::Mask;

/// The pixels of an output.
pub struct Picture<'a> {
    pub shape: Shape,
    pub layout: Layout,
    /// The bytes of a row, given its slice and its number.
    pub row: &'a dyn Fn(usize, usize) -> Vec<u8>,
    /// The sides of the axes that count slices, slowest first.
    pub stack: Vec<usize>,
    /// Whether its numbers are the input's and mean the same, so that a legend of them still holds.
    pub has_own_values: bool,
    /// Whether the input's no-data value marks exactly its missing pixels, and so is to be
    /// declared.
    pub keeps_no_data: bool,
    /// For each slice, the pixels that a validity mask is to hide.
    pub hidden: Option<&'a [Mask]>,
}

impl<'a> Picture<'a> {
    /// With plain values, none of them missing.
    pub fn new(shape: Shape, layout: Layout, row: &'a dyn Fn(usize, usize) -> Vec<u8>) -> Self {
        Self {
            shape,
            layout,
            row,
            stack: flat_stack(shape),
            has_own_values: false,
            keeps_no_data: false,
            hidden: None,
        }
    }

    /// The rows of every slice, in the byte order asked for.
    pub fn rows(&self, endian: Endian) -> impl Iterator<Item = Vec<u8>> {
        (0..self.shape.rows()).map(move |i| {
            let mut row = (self.row)(i / self.shape.height, i % self.shape.height);
            self.layout.depth.reorder(&mut row, endian);
            row
        })
    }

    /// The rows of every slice, as they are made.
    pub fn native_rows(&self) -> impl Iterator<Item = Vec<u8>> {
        self.rows(Endian::NATIVE)
    }

    /// The width and height in a format's own type.
    pub fn size<T: TryFrom<usize>>(&self) -> Result<(T, T)> {
        let Shape { width, height, .. } = self.shape;
        match (width.try_into(), height.try_into()) {
            (Ok(width), Ok(height)) => Ok((width, height)),
            _ => refuse!("{width}x{height} is too large for this format"),
        }
    }
}
