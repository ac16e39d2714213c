//! The two ways in which an image numbers its ids. Regions have a third, the encodings' `RegionId`.

/// A place among all the ids of one image, those of the background first. Its runs store these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct IdIndex(pub u32);

/// A label of one image. They count from 1 in the order of their ids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(pub u32);

impl IdIndex {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Label {
    /// Stands for every id of the background.
    pub const NONE: Self = Self(0);
    /// That of what lies beyond a border that is kept.
    pub const OUTSIDE: Self = Self(u32::MAX);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
