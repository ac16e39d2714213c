//! Guessing where a difference is. No verdict depends on this.
//!
//! Each thing that one image has is matched with the nearest of its kind in the other, and the one
//! that is left furthest from a match is taken for the change.

use std::cell::OnceCell;

use toposhrink_encodings::RegionId;

use super::difference::{LabelChange, LabelDifference};
use super::invariants::Invariants;
use super::loops::{self, distance};
use super::pair::InvariantsPair;
use crate::base::place::Place;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::PerAxis;

/// Among more things than this, only the first are matched, since each is held against all.
const MATCHED: usize = 500;

/// That some `lost` labels of `image` have vanished, each at its first pixel.
pub fn vanished(image: &LabelImage, lost: &[i128]) -> Vec<LabelDifference> {
    if lost.is_empty() {
        return Vec::new();
    }
    // The number of each label's first pixel, plus 1. Ids may be in any order, so this table is kept small.
    let mut firsts = vec![0_u32; image.labels().len() + 1];
    let width = image.width();
    for row in 0..image.runs.rows() {
        for (columns, value) in image.runs.spans(row) {
            let first = &mut firsts[image.label_of(value).index()];
            if *first == 0 {
                *first = (row * width + columns.start + 1) as u32;
            }
        }
    }
    let mut lost = lost.iter().peekable();
    let labels = image.labels().iter().zip(&firsts[1..]);
    let difference = |(id, &first): (&i128, &u32)| {
        let pixel = first.checked_sub(1)? as usize;
        let [y, z] = image.runs.place_of(pixel / width);
        Some(LabelDifference {
            change: LabelChange::Vanished(*lost.next_if_eq(&id)?),
            place: Place::new([pixel % width, y, z], image.is_volume()),
        })
    };
    labels.filter_map(difference).collect()
}

pub struct Locator<'a> {
    /// Before, and after.
    each: [&'a Invariants<'a>; 2],
    regions: &'a [Vec<Vec<RegionId>>; 2],
    loops: [OnceCell<Vec<Vec<PerAxis<usize>>>>; 2],
}

impl<'a> Locator<'a> {
    pub fn new(both: &'a InvariantsPair<'a>) -> Self {
        Self {
            each: both.each,
            regions: &both.regions,
            loops: Default::default(),
        }
    }

    /// The centre of a pixel of the image `which`, in the first image.
    fn in_first(&self, which: usize, pixel: PerAxis<usize>) -> PerAxis<usize> {
        let to = self.each[0].image.sides();
        let from = self.each[which].image.sides();
        [0, 1, 2].map(|axis| {
            ((2 * pixel[axis] + 1) as u64 * to[axis] as u64 / (2 * from[axis]) as u64) as usize
        })
    }

    /// Of the things that `find` gives in each image, the odd one out in the image that has more.
    fn odd_one(&self, find: impl Fn(usize) -> Vec<PerAxis<usize>>) -> Option<Place> {
        let [mut more, mut fewer] = [0, 1].map(|which| {
            Vec::from_iter(
                find(which)
                    .into_iter()
                    .map(|pixel| self.in_first(which, pixel)),
            )
        });
        if more.len() < fewer.len() {
            std::mem::swap(&mut more, &mut fewer);
        }
        more.truncate(MATCHED);
        fewer.truncate(more.len().saturating_sub(1));
        for other in fewer {
            let nearest = (0..more.len()).min_by_key(|&index| distance(more[index], other))?;
            more.remove(nearest);
        }
        Some(Place::new(*more.first()?, self.each[0].image.is_volume()))
    }

    fn or_corner(&self, place: Option<Place>) -> Place {
        place.unwrap_or(Place::new([0; 3], self.each[0].image.is_volume()))
    }

    /// Given the label's `numbers` in each image. One that an image lacks has the number of the
    /// background, which lists nothing.
    pub fn of_label(&self, change: LabelChange, numbers: [usize; 2]) -> Place {
        let components = |which: usize| {
            let regions = self.regions[which][numbers[which]].iter();
            regions
                .map(|&region| self.each[which].pieces[region.index()].first)
                .collect()
        };
        let holes = |which: usize| {
            let parts = self.each[which].complements[numbers[which]].iter();
            parts
                .filter(|part| !part.is_open)
                .map(|part| part.first)
                .collect()
        };
        let tunnels = |which: usize| {
            self.loops[which].get_or_init(|| loops::closing_voxels(self.each[which]))
                [numbers[which]]
                .clone()
        };
        let found = match change {
            LabelChange::Reshaped { before, after, .. }
                if before[0] == after[0] && before[2] != after[2] =>
            {
                self.odd_one(holes)
            }
            LabelChange::Reshaped { before, after, .. }
                if before[0] == after[0] && before[1] != after[1] =>
            {
                self.odd_one(tunnels)
            }
            _ => None,
        };
        self.or_corner(found.or_else(|| self.odd_one(components)))
    }

    /// Given a pixel of each contact in question, in the image that it is asked for.
    pub fn of_contact<I>(&self, pixels: impl Fn(usize) -> I) -> Place
    where
        I: Iterator<Item = PerAxis<u32>>,
    {
        let widened = |pixel: PerAxis<u32>| pixel.map(|place| place as usize);
        self.or_corner(self.odd_one(|which| pixels(which).map(widened).collect()))
    }
}
