//! Comparing the topology of any two masks, and naming the differences.
//!
//! The verdict is exact. The names come from matching regions by overlap, with the second mask
//! stretched over the first, so they are a guide to where to look.

use std::fmt;

use super::components::Components;
use super::matching::Counterparts;
use super::shape::same_tree;
use crate::base::region::{Region, RegionKind};
use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity};

/// How the topologies of two masks compare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether the region trees are alike: the same components and holes, nested in the same way.
    pub same_tree: bool,
    /// Foreground components in the first mask and in the second.
    pub components: (usize, usize),
    /// Holes in the first mask and in the second.
    pub holes: (usize, usize),
    /// What changed. Empty exactly when the trees are alike.
    pub differences: Vec<Difference>,
}

/// One change from the first mask to the second. Regions are the first mask's unless it says
/// otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Difference {
    /// Nothing is left of this region.
    Vanished(Region),
    /// This region of the second mask has no counterpart.
    Appeared(Region),
    /// The first region has become part of the second.
    Merged(Region, Region),
    /// A part of the first region has come away as the second, which is of the second mask.
    Split(Region, Region),
    /// The first region now lies against the second, which is of the second mask, as it did not.
    Moved(Region, Region),
    /// Under [`Border::Keep`], this region has gained or lost its contact with the edge.
    EdgeContact(Region),
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outside = |region: &Region| region.kind == RegionKind::Background;
        match self {
            Self::Vanished(region) if region.kind == RegionKind::Hole => {
                write!(f, "{region} was filled")
            }
            Self::Vanished(region) => write!(f, "{region} vanished"),
            Self::Appeared(region) => write!(f, "{region} of the second mask is new"),
            Self::Merged(region, into) if !outside(region) && outside(into) => {
                write!(f, "{region} opened to the background")
            }
            Self::Merged(region, into) => write!(f, "{region} merged with {into}"),
            Self::Split(region, part) if outside(region) && !outside(part) => {
                write!(
                    f,
                    "{part} of the second mask was closed off from the background"
                )
            }
            Self::Split(region, part) => {
                write!(f, "{region} split; one part is {part} of the second mask")
            }
            Self::Moved(region, beside) if outside(beside) => {
                write!(f, "{region} moved out into the background")
            }
            Self::Moved(region, beside) => {
                write!(f, "{region} moved into {beside} of the second mask")
            }
            Self::EdgeContact(region) => {
                write!(f, "{region} gained or lost its contact with the edge")
            }
        }
    }
}

/// Compares the topology of two masks, which may differ in size.
///
/// ```
/// use toposhrink::{Border, Connectivity, Mask, check};
///
/// let ring: Mask = "### #.# ###".parse()?;
/// let open: Mask = "### #.. ###".parse()?;
/// let comparison = check(&ring, &open, Border::Background, Connectivity::Eight);
/// assert!(!comparison.same_tree);
/// let first = comparison.differences[0].to_string();
/// assert_eq!(first, "the 1-pixel hole at (1, 1) opened to the background");
/// # Ok::<(), toposhrink::Error>(())
/// ```
#[must_use]
pub fn check(a: &Mask, b: &Mask, border: Border, connectivity: Connectivity) -> Comparison {
    let a = Components::of(a, border, connectivity);
    let b = Components::of(b, border, connectivity);
    let same_tree = same_tree(&a, &b);
    let count = |kind| (a.count(kind), b.count(kind));
    Comparison {
        same_tree,
        components: count(RegionKind::Component),
        holes: count(RegionKind::Hole),
        differences: if same_tree {
            Vec::new()
        } else {
            differences(&a, &b)
        },
    }
}

/// What has become of each region of `a`, and then what is new in `b`.
fn differences(a: &Components, b: &Components) -> Vec<Difference> {
    let Counterparts { forth, back } = Counterparts::new(a, b);
    // A region's match, if that is matched back to it.
    let twin = |id: u32| forth[id as usize].filter(|&other| back[other as usize] == Some(id));
    let are_neighbours = |one: u32, other: u32| {
        b.all[one as usize].parent == other || b.all[other as usize].parent == one
    };
    let first = a.describe();
    let second = b.describe();

    let mut found = Vec::new();
    for (&region, component) in first.iter().zip(&a.all) {
        let Some(other) = forth[region.id as usize] else {
            found.push(Difference::Vanished(region));
            continue;
        };
        let now = b.all[other as usize];
        let origin = back[other as usize].unwrap_or(region.id);
        let has_left_parent =
            twin(component.parent).is_some_and(|parent| !are_neighbours(other, parent));
        if origin != region.id {
            found.push(Difference::Merged(region, first[origin as usize]));
        } else if region.id > 0 && has_left_parent {
            found.push(Difference::Moved(region, second[now.parent as usize]));
        } else if !a.has_outer && component.on_edge != now.on_edge {
            found.push(Difference::EdgeContact(region));
        }
    }
    for (&region, &origin) in second.iter().zip(&back) {
        match origin {
            None => found.push(Difference::Appeared(region)),
            Some(id) if forth[id as usize] != Some(region.id) => {
                found.push(Difference::Split(first[id as usize], region));
            }
            Some(_) => {}
        }
    }
    found
}
