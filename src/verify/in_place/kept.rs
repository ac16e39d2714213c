//! What a small image keeps in place.

use crate::base::named::named;
use crate::base::place::Place;
use crate::verify::labels::overlap::LabelOverlap;

/// An IoU this near to the limit that a budget sets is taken to lie on it.
const ROUNDING: f64 = 1e-9;

/// Whether `iou` is more than a `budget` below its `bound`.
pub(crate) fn is_beyond(iou: f64, bound: f64, budget: f64) -> bool {
    iou < bound - budget - ROUNDING
}

/// How a small image measures up to the promise of [`Keep::Ids`](crate::Keep::Ids) or
/// [`Keep::Objects`](crate::Keep::Objects).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Kept {
    /// The cells that hold a label, or the background, that has no pixel in their block.
    pub moved: u64,
    /// The first pixel of the block of the first of those.
    pub moved_at: Option<Place>,
    /// The overlap with the original.
    pub overlap: LabelOverlap,
    /// The best pooled IoU of any small image in which no cell has moved.
    pub bound: f64,
    /// The labels that the original has.
    pub labels: u64,
    /// Those of them that have no cell, in order.
    pub lost_labels: Vec<i128>,
    /// Unless only ids were asked for.
    pub objects: Option<KeptObjects>,
}

impl Kept {
    /// Whether the IoU is at most a `budget` below the bound.
    #[must_use]
    pub fn is_within(&self, budget: f64) -> bool {
        !is_beyond(self.overlap.iou(), self.bound, budget)
    }

    /// Whether every id has a cell, and every object that was looked for is whole.
    #[must_use]
    pub fn is_lossless(&self) -> bool {
        let are_whole = |objects: &KeptObjects| objects.broken.is_empty();
        self.lost_labels.is_empty() && self.objects.as_ref().is_none_or(are_whole)
    }
}

/// What has become of the objects.
///
/// An *object* is a region with as many pixels as the longest side of a block, or the largest region
/// of its label. A cell *stands for* the region of its label that has most pixels in its block. Ties go
/// to the region whose first pixel comes first. An object is *whole* if its cells lie in one region of
/// the small image, and no other object's do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeptObjects {
    /// The objects that the original has.
    pub count: u64,
    /// Those of them that are whole.
    pub whole: u64,
    /// The others, in the order of their first pixels.
    pub broken: Vec<BrokenObject>,
}

/// An object that is not whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BrokenObject {
    /// Its id.
    pub label: i128,
    /// Its first pixel in reading order.
    pub place: Place,
    /// Its pixels.
    pub area: u64,
    /// What has happened to it.
    pub how: Breakage,
    /// Where a person should look.
    pub(crate) near: [usize; 3],
}

/// The first of these that is so of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Breakage {
    /// No cell stands for it.
    Lost,
    /// Its cells lie in several regions.
    Split,
    /// Its region has cells of another object.
    Merged,
}

named!(Breakage, { Lost => "lost", Split => "split", Merged => "merged" });
