//! The choices that state the problem.

use crate::base::named::named;
use crate::base::parse::parsed_by_name;

/// What a small label image is promised to keep.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keep {
    /// Every shape and every contact. Things move as far as they must, and there may be no result.
    #[default]
    All,
    /// As [`Keep::Ids`], and then as many objects whole as it finds room for.
    Objects,
    /// Nothing moves, the IoU stays within the budget, and as many ids as possible have a cell. There is
    /// always a result.
    Ids,
}
named!(Keep, { All => "all", Objects => "objects", Ids => "ids" });
parsed_by_name!(Keep, "what to keep");

/// What makes one valid result better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// Intersection over union of the foreground, in input pixels. It maximises Dice too.
    #[default]
    Iou,
    /// Chen and Peng's windowed count of the pixels whose region a cell takes.
    Paper,
    /// Overlap plus a bonus for covering the skeleton, so that thin structures keep their length.
    Centerline,
}
named!(Objective, {
    Iou => "iou",
    Paper => "paper",
    Centerline => "centerline",
});
parsed_by_name!(Objective, "the objective");

/// How far from its block a cell may look for the region that it takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reach {
    /// Start at [`Reach::Paper`] and widen where that leaves no answer.
    #[default]
    Auto,
    /// A quarter of a block, rounded down, for every cell.
    Paper,
    /// This many pixels across and down, for every cell.
    Fixed(usize, usize),
}

/// What lies beyond the image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Border {
    /// An endless background, which joins all background that touches the edge.
    #[default]
    Background,
    /// Nothing. Regions are taken inside the image, and exactly those that touch its edge still do.
    Keep,
}
named!(Border, {
    Background => "background",
    Keep => "keep",
});
parsed_by_name!(Border, "the border");

/// Which foreground pixels are neighbours. The background always has the other connectivity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Connectivity {
    /// Those that share an edge.
    Four,
    /// Those that share an edge or a vertex.
    #[default]
    Eight,
}
named!(Connectivity, {
    Four => "4",
    Eight => "8",
});
parsed_by_name!(Connectivity, "the connectivity");

/// The corner where blocks start. Partial blocks lie along the two far sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Anchor {
    /// As images are read.
    #[default]
    TopLeft,
    /// As ROS maps are placed.
    BottomLeft,
}
