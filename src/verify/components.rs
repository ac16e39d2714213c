//! The verifier's own labelling of a mask. It shares no code with the engines', so that one
//! mistake cannot make both agree.
//!
//! It is the textbook method, in three passes:
//!
//! 1. Split each row into *stretches* of one colour.
//! 2. Join every two stretches of one colour that touch across two rows, and join the background
//!    on the image's edge to the outside.
//! 3. Number the joined sets in reading order.

#[cfg(test)]
mod tests;

use std::ops::Range;

use super::sets::Sets;
use crate::base::region::{Region, RegionKind};
use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity};

/// A stretch of one colour in a row, which starts where the one before it ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    /// One past its last column.
    pub end: u32,
    pub component: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Component {
    pub foreground: bool,
    /// Whether it touches the image's edge or lies beyond it.
    pub on_edge: bool,
    /// Its neighbour on the way to component 0, which is its own.
    pub parent: u32,
    /// The column of its first pixel in reading order.
    pub x: u32,
    /// The row of that pixel.
    pub y: u32,
}

/// The connected sets of both colours, numbered by first pixel after the outer background, if any.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    pub(super) width: usize,
    pub(super) all: Vec<Component>,
    /// Whether component 0 is the background round the image.
    pub(super) has_outer: bool,
    /// In reading order, after one that stands for the outside.
    stretches: Vec<Stretch>,
    /// Row `y` has the stretches from `row_starts[y]` up to `row_starts[y + 1]`.
    row_starts: Vec<u32>,
}

/// The stretch that stands for all that lies beyond the image. It is in no row.
const OUTSIDE: usize = 0;

impl Components {
    pub fn of(mask: &Mask, border: Border, connectivity: Connectivity) -> Self {
        let mut components = Self::split(mask, border == Border::Background);
        let mut sets = Sets::new(components.stretches.len());
        for y in 0..mask.height() {
            if y > 0 {
                components.join_to_row_above(mask, y, connectivity, &mut sets);
            }
            if components.has_outer {
                components.join_to_outside(mask, y, &mut sets);
            }
        }
        components.number(mask, &sets);
        components
    }

    /// Finds the stretches. They have no components yet.
    fn split(mask: &Mask, has_outer: bool) -> Self {
        let width = mask.width() as u32;
        let stretch = |end| Stretch { end, component: 0 };
        let mut stretches = Vec::with_capacity(8 * mask.height());
        let mut row_starts = Vec::with_capacity(mask.height() + 1);
        stretches.push(stretch(0));
        for y in 0..mask.height() {
            row_starts.push(stretches.len() as u32);
            let words = mask.row(y);
            let mut pixel_before = words[0] & 1;
            for (word, left) in words.iter().zip((0_u32..).step_by(64)) {
                // Shifting a word up puts each pixel's left neighbour in its place. So this has a
                // bit for each
                // pixel that starts a stretch, and they are taken lowest first.
                let mut changes = word ^ (word << 1 | pixel_before);
                while changes != 0 && left + changes.trailing_zeros() < width {
                    stretches.push(stretch(left + changes.trailing_zeros()));
                    changes &= changes - 1;
                }
                pixel_before = word >> 63;
            }
            stretches.push(stretch(width));
        }
        row_starts.push(stretches.len() as u32);
        Self {
            width: mask.width(),
            all: Vec::new(),
            has_outer,
            stretches,
            row_starts,
        }
    }

    /// Joins each stretch of row `y` to those of its colour that it touches in the row above.
    fn join_to_row_above(
        &self,
        mask: &Mask,
        y: usize,
        connectivity: Connectivity,
        sets: &mut Sets,
    ) {
        let upper_row = self.indices(y - 1);
        let lower_row = self.indices(y);
        for foreground in [false, true] {
            // Stretches of the 8-connected colour also touch at a corner.
            let slack = u32::from(foreground == (connectivity == Connectivity::Eight));
            // Colours alternate along a row, so this one has every second stretch.
            let mut upper = upper_row.start + usize::from(mask.get(0, y - 1) != foreground);
            let mut lower = lower_row.start + usize::from(mask.get(0, y) != foreground);
            while upper < upper_row.end && lower < lower_row.end {
                let a = self.columns(upper, &upper_row);
                let b = self.columns(lower, &lower_row);
                if a.start < b.end + slack && b.start < a.end + slack {
                    sets.unite(upper, lower);
                }
                // The one that ends first can touch nothing further.
                if a.end < b.end {
                    upper += 2;
                } else {
                    lower += 2;
                }
            }
        }
    }

    /// Joins to the outside the background of row `y` that lies on the image's edge.
    fn join_to_outside(&self, mask: &Mask, y: usize, sets: &mut Sets) {
        let row = self.indices(y);
        let starts_foreground = mask.get(0, y);
        if y == 0 || y + 1 == mask.height() {
            for index in row.skip(usize::from(starts_foreground)).step_by(2) {
                sets.unite(OUTSIDE, index);
            }
            return;
        }
        if !starts_foreground {
            sets.unite(OUTSIDE, row.start);
        }
        if !mask.get(self.width - 1, y) {
            sets.unite(OUTSIDE, row.end - 1);
        }
    }

    /// Makes a component of each set, and gives every stretch its number.
    fn number(&mut self, mask: &Mask, sets: &Sets) {
        if self.has_outer {
            self.all.push(Component {
                foreground: false,
                on_edge: true,
                parent: 0,
                x: 0,
                y: 0,
            });
        }
        for y in 0..mask.height() {
            let row = self.indices(y);
            for index in row.clone() {
                self.stretches[index].component = match sets.earlier_member(index) {
                    Some(earlier) => self.stretches[earlier].component,
                    None => self.add_component(mask, y, index),
                };
            }

            // The first and last rows lie on the edge, and so do both ends of every row.
            self.mark_on_edge(row.start);
            self.mark_on_edge(row.end - 1);
            if y == 0 || y + 1 == mask.height() {
                for index in row {
                    self.mark_on_edge(index);
                }
            }
        }
    }

    fn mark_on_edge(&mut self, index: usize) {
        self.all[self.stretches[index].component as usize].on_edge = true;
    }

    /// Adds the component whose first stretch is `index`, in row `y`, and returns its number.
    fn add_component(&mut self, mask: &Mask, y: usize, index: usize) -> u32 {
        let row = self.indices(y);
        let x = self.columns(index, &row).start;
        // The pixel before a component's first shares an edge with it, and is of an earlier one.
        let before = if x > 0 {
            index - 1
        } else if y > 0 && !self.has_outer {
            self.indices(y - 1).start
        } else {
            OUTSIDE
        };
        self.all.push(Component {
            foreground: mask.get(x as usize, y),
            on_edge: false,
            parent: self.stretches[before].component,
            x,
            y: y as u32,
        });
        self.all.len() as u32 - 1
    }

    /// Where the stretches of row `y` lie among all.
    #[inline]
    fn indices(&self, y: usize) -> Range<usize> {
        self.row_starts[y] as usize..self.row_starts[y + 1] as usize
    }

    /// The columns of stretch `index`, which is one of `row`.
    #[inline]
    fn columns(&self, index: usize, row: &Range<usize>) -> Range<u32> {
        let start = if index == row.start {
            0
        } else {
            self.stretches[index - 1].end
        };
        start..self.stretches[index].end
    }

    pub(super) fn height(&self) -> usize {
        self.row_starts.len() - 1
    }

    #[inline]
    pub(super) fn row(&self, y: usize) -> &[Stretch] {
        &self.stretches[self.indices(y)]
    }

    /// Every component, by number.
    pub(super) fn describe(&self) -> Vec<Region> {
        let describe = |(id, component): (u32, &Component)| Region {
            id,
            kind: component.kind(),
            x: component.x as usize,
            y: component.y as usize,
            area: 0,
        };
        let mut regions: Vec<Region> = (0..).zip(&self.all).map(describe).collect();
        for y in 0..self.height() {
            let mut start = 0;
            for stretch in self.row(y) {
                regions[stretch.component as usize].area += u64::from(stretch.end - start);
                start = stretch.end;
            }
        }
        regions
    }

    /// How many components are of `kind`.
    pub fn count(&self, kind: RegionKind) -> usize {
        self.all
            .iter()
            .filter(|component| component.kind() == kind)
            .count()
    }
}

impl Component {
    fn kind(&self) -> RegionKind {
        match (self.foreground, self.on_edge) {
            (true, _) => RegionKind::Component,
            (false, false) => RegionKind::Hole,
            (false, true) => RegionKind::Background,
        }
    }
}
