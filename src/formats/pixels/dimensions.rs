//! How a file's pixels make the array that NumPy, tifffile or nibabel gives.

use super::layout::{Channels, Layout};
use super::shape::Shape;

/// One axis of a raster or a picture, as its codec gives or takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    /// One of the axes that count slices, by its place in the stack.
    Stack(usize),
    Row,
    Column,
    /// The samples of a pixel.
    Channel,
}

impl Dimension {
    /// 0 for columns, and 1 for rows.
    pub fn in_plane(self) -> Option<usize> {
        [Self::Column, Self::Row]
            .iter()
            .position(|&own| own == self)
    }

    /// Its place in a file that counts its axes from the fastest, and has so many in its `stack`.
    pub fn among_fastest_first(self, stack: usize) -> Option<usize> {
        match self {
            Self::Column => Some(0),
            Self::Row => Some(1),
            Self::Stack(index) => Some(1 + stack - index),
            Self::Channel => None,
        }
    }
}

/// The axes of a raster besides its rows and columns, and the order in which a user knows them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dimensions {
    /// The sides of the axes that count slices, slowest first. Their product is the slices.
    pub stack: Vec<usize>,
    /// The axes of the user's array, first to last. An axis of one element may be left out.
    pub order: Vec<Dimension>,
    /// What the file calls each of those, in tifffile's letters: X, Y, Z, T for time, C for
    /// channels, and others for what has no name. Empty if it does not say.
    pub letters: Vec<char>,
}

impl Dimensions {
    /// The axes of `stack`, then rows and columns, and then channels if a pixel has several.
    pub fn in_stored_order(stack: Vec<usize>, layout: &Layout) -> Self {
        let mut order: Vec<_> = (0..stack.len()).map(Dimension::Stack).collect();
        order.extend([Dimension::Row, Dimension::Column]);
        if layout.channels != Channels::Grey {
            order.push(Dimension::Channel);
        }
        Self {
            stack,
            order,
            letters: Vec::new(),
        }
    }
}

/// The fewest axes that count the slices of `shape`.
pub fn flat_stack(shape: Shape) -> Vec<usize> {
    if shape.slices > 1 {
        vec![shape.slices]
    } else {
        Vec::new()
    }
}

/// What a codec makes of several samples that its file tags as the channels of one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Samples {
    AsTagged,
    /// Every sample is a grey slice of its own, and the last axis of the stack counts them. Only
    /// TIFF, which can have samples that are no channel, heeds this.
    Separate,
}
