//! How an output differs from the file that a description is of.

use super::structure::PageStructure;
use crate::formats::codec::placement::{Placement, Placements};
use crate::formats::pixels::picture::Picture;

pub struct Resizing<'a> {
    pub before: PageStructure,
    pub after: PageStructure,
    /// The output's sides along the axes that counted more than one page in the input.
    pub page_axes: Vec<usize>,
    pub placements: &'a Placements,
    pub picture: &'a Picture<'a>,
}

impl Resizing<'_> {
    /// For each of the input's `sides` that count pages, the output's and where its cells lie.
    pub fn along(&self, sides: &[usize]) -> Vec<(usize, Placement)> {
        let mut resized = self.page_axes.iter().enumerate();
        let mut next = |side: usize| {
            let (index, &side) = if side > 1 {
                resized.next()?
            } else {
                return None;
            };
            Some((side, self.placements.along_stack(index)))
        };
        sides
            .iter()
            .map(|&side| next(side).unwrap_or((1, Placement::UNCHANGED)))
            .collect()
    }

    pub fn pages(&self) -> usize {
        self.page_axes.iter().product()
    }
}
