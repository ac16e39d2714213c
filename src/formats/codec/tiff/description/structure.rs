//! The axes that lie within one page.

use crate::formats::codec::tiff::page::Page;
use crate::formats::pixels::dimensions::{Dimension, Dimensions};
use crate::formats::pixels::layout::Channels;
use crate::formats::pixels::picture::Picture;

/// A page holds layers, and each of those has bands or else colours. An axis that is `None` is
/// absent, and one that is there has its place at the end of the stack.
#[derive(Clone, Copy, Debug, Default)]
pub struct PageStructure {
    pub width: usize,
    pub height: usize,
    pub layers: Option<usize>,
    pub bands: Option<usize>,
    pub colours: Option<usize>,
    /// Whether bands or colours are stored one after another, and so come first in an array.
    pub planar: bool,
}

impl PageStructure {
    pub fn of(page: &Page) -> Self {
        let several = |count: usize| (count > 1).then_some(count);
        Self {
            width: page.shape.width,
            height: page.shape.height,
            layers: several(page.shape.slices),
            bands: several(page.bands()),
            colours: several(page.layout.channels as usize),
            planar: page.storage.planar,
        }
    }

    /// The same for `picture`, whose stack has the axes of the file that this is of. Also the sides
    /// of the axes that count its pages.
    pub fn resized(self, picture: &Picture<'_>) -> (Self, Vec<usize>) {
        let mut page_axes = picture.stack.clone();
        let bands = self.bands.and_then(|_| page_axes.pop());
        let layers = self.layers.and_then(|_| page_axes.pop());
        let channels = picture.layout.channels;
        let structure = Self {
            width: picture.shape.width,
            height: picture.shape.height,
            layers,
            bands,
            colours: (channels != Channels::Grey).then_some(channels as usize),
            planar: self.planar,
        };
        (structure, page_axes)
    }

    /// The samples of a pixel.
    pub fn samples(self) -> usize {
        self.bands.or(self.colours).unwrap_or(1)
    }

    /// The sides of a page as an array, each with tifffile's letter for its axis.
    pub fn sides(self) -> Vec<(char, usize)> {
        let mut sides = Vec::from_iter(self.layers.map(|layers| ('Z', layers)));
        sides.extend([('Y', self.height), ('X', self.width)]);
        if let Some(samples) = self.bands.or(self.colours) {
            let place = if self.planar { 0 } else { sides.len() };
            sides.insert(place, ('S', samples));
        }
        sides
    }

    /// The axes of a file whose pages are counted by `page_axes`, each with its letter.
    pub fn dimensions(self, mut page_axes: Vec<(char, usize)>) -> Dimensions {
        page_axes.retain(|&(_, side)| side > 1);
        let letters = page_axes
            .iter()
            .chain(&self.sides())
            .map(|&(letter, _)| letter)
            .collect();
        let page_axes: Vec<_> = page_axes.into_iter().map(|(_, side)| side).collect();
        let mut order: Vec<_> = (0..page_axes.len()).map(Dimension::Stack).collect();
        let layer = Dimension::Stack(page_axes.len());
        let mut stack = page_axes;
        stack.extend(self.layers);
        stack.extend(self.bands);
        order.extend(self.sides().iter().map(|(letter, _)| match letter {
            'Z' => layer,
            'Y' => Dimension::Row,
            'X' => Dimension::Column,
            _ if self.bands.is_some() => Dimension::Stack(stack.len() - 1),
            _ => Dimension::Channel,
        }));
        Dimensions {
            stack,
            order,
            letters,
        }
    }
}
