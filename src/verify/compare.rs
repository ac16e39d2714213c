//! Comparing the topology of any two masks, and naming the differences.
//!
//! The verdict is exact. The names come from matching regions by overlap, with the second mask
//! stretched over the first, so they are a guide to where to look.

use std::collections::BTreeMap;
use std::fmt;

use super::components::Components;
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
/// let (ring, open): (Mask, Mask) = ("### #.# ###".parse()?, "### #.. ###".parse()?);
/// let comparison = check(&ring, &open, Border::Background, Connectivity::Eight);
/// assert!(!comparison.same_tree);
/// assert_eq!(comparison.differences[0].to_string(), "the 1-pixel hole at (1, 1) opened to the background");
/// # Ok::<(), toposhrink::Error>(())
/// ```
#[must_use]
pub fn check(a: &Mask, b: &Mask, border: Border, connectivity: Connectivity) -> Comparison {
    let a = Components::of(a, border, connectivity);
    let b = Components::of(b, border, connectivity);
    let same_tree = same_tree(&a, &b);
    let before = a.betti();
    let after = b.betti();
    let differences = if same_tree {
        Vec::new()
    } else {
        differences(&a, &b)
    };
    Comparison {
        same_tree,
        components: (before.0, after.0),
        holes: (before.1, after.1),
        differences,
    }
}

/// For each region of `a`, then of `b`, the region of its colour in the other that overlaps it
/// most.
fn likeliest(a: &Components, b: &Components) -> [Vec<Option<u32>>; 2] {
    // Positions are scaled by the other mask's side, so that both masks have one size.
    let mut overlaps: BTreeMap<(u32, u32), u64> = BTreeMap::new();
    let mut ya = 0;
    let mut yb = 0;
    let mut top = 0;
    while ya < a.height() && yb < b.height() {
        let end_a = (ya as u64 + 1) * b.height() as u64;
        let end_b = (yb as u64 + 1) * a.height() as u64;
        let mut row_a = a.row(ya);
        let mut row_b = b.row(yb);
        let mut left = 0;
        while let (Some(one), Some(other)) = (row_a.first(), row_b.first()) {
            let right_a = u64::from(one.end) * b.width as u64;
            let right_b = u64::from(other.end) * a.width as u64;
            if a.all[one.component as usize].foreground
                == b.all[other.component as usize].foreground
            {
                *overlaps
                    .entry((one.component, other.component))
                    .or_default() += (right_a.min(right_b) - left) * (end_a.min(end_b) - top);
            }
            left = right_a.min(right_b);
            row_a = &row_a[usize::from(right_a == left)..];
            row_b = &row_b[usize::from(right_b == left)..];
        }
        top = end_a.min(end_b);
        ya = ya + usize::from(end_a == top);
        yb = yb + usize::from(end_b == top);
    }
    if a.bordered {
        overlaps.insert((0, 0), u64::MAX);
    }
    let mut best = [vec![None; a.all.len()], vec![None; b.all.len()]];
    for (&(one, other), &area) in &overlaps {
        best[0][one as usize] = best[0][one as usize].max(Some((area, other)));
        best[1][other as usize] = best[1][other as usize].max(Some((area, one)));
    }
    best.map(|side| {
        side.into_iter()
            .map(|found| found.map(|(_, id)| id))
            .collect()
    })
}

/// Pairs regions that overlap nothing of their colour but lie within a few cells of each other:
/// specks that were kept, though not in place.
fn pair_displaced(a: &Components, b: &Components, [forth, back]: &mut [Vec<Option<u32>>; 2]) {
    const NEAR: i64 = 3;
    let width = a.width.min(b.width) as i64;
    let height = a.height().min(b.height()) as i64;
    let place = |of: &Components, id: usize| {
        let (x, y) = of.all[id].first;
        (
            of.all[id].foreground,
            i64::from(y) * height / of.height() as i64,
            i64::from(x) * width / of.width as i64,
        )
    };
    let mut free: BTreeMap<_, usize> = (0..back.len())
        .filter(|&id| back[id].is_none())
        .map(|id| (place(b, id), id))
        .collect();
    for (id, partner) in forth
        .iter_mut()
        .enumerate()
        .filter(|(_, partner)| partner.is_none())
    {
        let (colour, y, x) = place(a, id);
        let around = (y - NEAR..=y + NEAR)
            .flat_map(|y| free.range((colour, y, x - NEAR)..=(colour, y, x + NEAR)));
        let nearest = around
            .map(|(&key, _)| key)
            .min_by_key(|key| (key.1 - y).pow(2) + (key.2 - x).pow(2));
        if let Some(other) = nearest.and_then(|key| free.remove(&key)) {
            *partner = Some(other as u32);
            back[other] = Some(id as u32);
        }
    }
}

fn differences(a: &Components, b: &Components) -> Vec<Difference> {
    let mut likeliest = likeliest(a, b);
    pair_displaced(a, b, &mut likeliest);
    let [forth, back] = likeliest;
    let twin = |id: u32| forth[id as usize].filter(|&other| back[other as usize] == Some(id));
    let first = a.describe();
    let second = b.describe();
    let mut found = Vec::new();
    for id in 0..a.all.len() as u32 {
        let region = first[id as usize];
        let component = a.all[id as usize];
        let Some(other) = forth[id as usize] else {
            found.push(Difference::Vanished(region));
            continue;
        };
        let now = b.all[other as usize];
        let into = back[other as usize].unwrap_or(id);
        let apart = |beside: u32| now.before != beside && b.all[beside as usize].before != other;
        if into != id {
            found.push(Difference::Merged(region, first[into as usize]));
        } else if id > 0 && twin(component.before).is_some_and(apart) {
            found.push(Difference::Moved(region, second[now.before as usize]));
        } else if !a.bordered && component.on_edge != now.on_edge {
            found.push(Difference::EdgeContact(region));
        }
    }
    for other in 0..b.all.len() as u32 {
        match back[other as usize] {
            None => found.push(Difference::Appeared(second[other as usize])),
            Some(id) if forth[id as usize] != Some(other) => found.push(Difference::Split(
                first[id as usize],
                second[other as usize],
            )),
            Some(_) => {}
        }
    }
    found
}
