//! Guessing where a difference is. No verdict depends on this.
//!
//! Each thing that one image has is matched with the nearest of its kind in the other, and the one
//! that is left furthest from a match is taken for the change.

use std::cell::OnceCell;

use super::difference::LabelChange;
use super::loops::{self, distance};
use super::survey::Survey;
use crate::base::place::Place;
use crate::image::labels::runs::PerAxis;

/// Among more things than this, only the first are matched, since each is held against all.
const MATCHED: usize = 500;

pub struct Locator<'a> {
    /// Before, and after.
    surveys: [&'a Survey<'a>; 2],
    regions: [Vec<Vec<u32>>; 2],
    loops: [OnceCell<Vec<Vec<PerAxis<usize>>>>; 2],
}

impl<'a> Locator<'a> {
    pub fn new(before: &'a Survey<'a>, after: &'a Survey<'a>) -> Self {
        let surveys = [before, after];
        Self {
            surveys,
            regions: surveys.map(Survey::regions_by_label),
            loops: Default::default(),
        }
    }

    /// The centre of a pixel of the image `which`, in the first image.
    fn in_first(&self, which: usize, pixel: PerAxis<usize>) -> PerAxis<usize> {
        let to = self.surveys[0].image.sides();
        let from = self.surveys[which].image.sides();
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
        Some(Place::new(
            *more.first()?,
            self.surveys[0].image.is_volume(),
        ))
    }

    fn or_corner(&self, place: Option<Place>) -> Place {
        place.unwrap_or(Place::new([0; 3], self.surveys[0].image.is_volume()))
    }

    pub fn of_label(&self, change: LabelChange, id: i128) -> Place {
        // A label that an image lacks has the number of the background, which lists nothing.
        let numbers = self.surveys.map(|survey| {
            survey
                .image
                .labels()
                .binary_search(&id)
                .map_or(0, |place| place + 1)
        });
        let components = |which: usize| {
            let regions = self.regions[which][numbers[which]].iter();
            regions
                .map(|&region| self.surveys[which].pieces[region as usize].first)
                .collect()
        };
        let holes = |which: usize| {
            let parts = self.surveys[which].complements[numbers[which]].iter();
            parts
                .filter(|part| !part.is_open)
                .map(|part| part.first)
                .collect()
        };
        let tunnels = |which: usize| {
            self.loops[which].get_or_init(|| loops::closing_voxels(self.surveys[which]))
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

    /// Given the pairs of regions of two labels that touch in each image.
    pub fn of_contact(&self, old: &[[u32; 2]], new: &[[u32; 2]]) -> Place {
        let places = |which: usize| {
            let pairs = [old, new][which].iter();
            pairs
                .map(|pair| {
                    self.surveys[which].touches[pair]
                        .at
                        .map(|place| place as usize)
                })
                .collect()
        };
        self.or_corner(self.odd_one(places))
    }
}
