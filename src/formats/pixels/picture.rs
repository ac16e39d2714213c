//! Pixels on their way out, made a row at a time.

use super::depth::Endian;
use super::layout::Layout;
use super::shape::Shape;
use crate::formats::error::{Result, refuse};

/// The pixels of an output.
pub struct Picture<'a> {
    pub shape: Shape,
    pub layout: Layout,
    /// The bytes of a row, given its slice and its number.
    pub row: &'a dyn Fn(usize, usize) -> Vec<u8>,
}

impl Picture<'_> {
    /// The rows of every slice, in the byte order asked for.
    pub fn rows(&self, endian: Endian) -> impl Iterator<Item = Vec<u8>> {
        (0..self.shape.rows()).map(move |i| {
            let mut row = (self.row)(i / self.shape.height, i % self.shape.height);
            self.layout.depth.reorder(&mut row, endian);
            row
        })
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
