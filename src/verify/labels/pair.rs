//! The invariants of two images, with one numbering for the labels of both.

use toposhrink_encodings::RegionId;

use super::invariants::{Invariants, OUTSIDE};
use crate::base::place::Side;
use crate::image::labels::numbers::Label;

/// A [`Side`] as a number. They sort alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SideId(u32);

impl SideId {
    const OUTSIDE: Self = Self(0);
    const BACKGROUND: Self = Self(1);

    pub fn is_label(self) -> bool {
        self > Self::BACKGROUND
    }
}

/// What a difference is about. They sort as differences are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Shape(SideId),
    /// The lower comes first.
    Contact([SideId; 2]),
}

/// Wherever there are two of a thing, that of the first image comes first.
pub struct InvariantsPair<'a> {
    pub each: [&'a Invariants<'a>; 2],
    /// The regions of each label, by its number in that image.
    pub regions: [Vec<Vec<RegionId>>; 2],
    /// The side of each region.
    sides: [Vec<SideId>; 2],
    /// Each side's label in each image, which is [`Label::NONE`] where it has none.
    numbers: Vec<[Label; 2]>,
    /// The id of each side that is a label.
    ids: Vec<i128>,
}

impl<'a> InvariantsPair<'a> {
    pub fn new(before: &'a Invariants<'a>, after: &'a Invariants<'a>) -> Self {
        let each = [before, after];
        let mut sides = [(); 2].map(|()| vec![SideId::BACKGROUND]);
        let mut numbers = vec![[Label::NONE; 2]; 2];
        let mut ids = vec![0; 2];
        let mut left = each.map(|invariants| invariants.image.labels());
        while let Some(lowest) = left.into_iter().filter_map(<[_]>::first).min() {
            let side = SideId(numbers.len() as u32);
            let mut own = [Label::NONE; 2];
            for which in [0, 1] {
                if left[which].first() == Some(lowest) {
                    left[which] = &left[which][1..];
                    own[which] = Label(sides[which].len() as u32);
                    sides[which].push(side);
                }
            }
            numbers.push(own);
            ids.push(*lowest);
        }
        let sides = [0, 1].map(|which| {
            let pieces = each[which].pieces.iter();
            pieces
                .map(|piece| sides[which][piece.label.index()])
                .collect()
        });
        Self {
            each,
            regions: each.map(Invariants::regions_by_label),
            sides,
            numbers,
            ids,
        }
    }

    /// Those of either image, in order.
    pub fn labels(&self) -> impl Iterator<Item = SideId> + use<> {
        (SideId::BACKGROUND.0 + 1..self.numbers.len() as u32).map(SideId)
    }

    pub fn numbers_of(&self, side: SideId) -> [usize; 2] {
        self.numbers[side.0 as usize].map(Label::index)
    }

    pub fn regions_of(&self, side: SideId) -> [&[RegionId]; 2] {
        let numbers = self.numbers_of(side);
        [0, 1].map(|which| &self.regions[which][numbers[which]][..])
    }

    /// Whether there is any doubt about which of its regions became which.
    pub fn has_several_regions(&self, side: SideId) -> bool {
        self.regions_of(side).iter().any(|own| own.len() > 1)
    }

    /// What a `region` of the image `which` is a region of.
    #[inline]
    pub fn side_of(&self, which: usize, region: RegionId) -> SideId {
        if region == OUTSIDE {
            return SideId::OUTSIDE;
        }
        self.sides[which][region.index()]
    }

    /// The same for two regions, with the lower first.
    #[inline]
    pub fn sides_of(&self, which: usize, regions: [RegionId; 2]) -> [SideId; 2] {
        let [a, b] = regions.map(|region| self.side_of(which, region));
        [a.min(b), a.max(b)]
    }

    pub fn id_of(&self, label: SideId) -> i128 {
        self.ids[label.0 as usize]
    }

    pub fn named(&self, side: SideId) -> Side {
        match side {
            SideId::OUTSIDE => Side::Outside,
            SideId::BACKGROUND => Side::Background,
            _ => Side::Label(self.id_of(side)),
        }
    }
}
