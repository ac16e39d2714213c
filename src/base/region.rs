//! A region, as results and errors describe it.

use std::fmt;

use super::named::named;

/// What part a region plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RegionKind {
    /// Foreground.
    Component,
    /// Background that does not touch the image's edge.
    Hole,
    /// Background that touches the edge or lies beyond it.
    Background,
}
named!(RegionKind, { Component => "component", Hole => "hole", Background => "background" });

/// A region of a mask, described so that a person can find it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// Its number in the mask's [`RegionMap`](crate::RegionMap).
    pub id: u32,
    /// Its part.
    pub kind: RegionKind,
    /// The column of its first pixel in reading order.
    pub x: usize,
    /// The row of that pixel.
    pub y: usize,
    /// Its pixels, without those of the regions that it encloses.
    pub area: u64,
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the {}-pixel {} at ({}, {})",
            self.area, self.kind, self.x, self.y
        )
    }
}
