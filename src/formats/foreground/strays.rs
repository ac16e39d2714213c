//! Looking for objects among the values that would otherwise pass for a fringe.
//!
//! Smoothing leaves its values beside an edge, and JPEG's ringing stays within a block or two of
//! one. A value that lies elsewhere was put there, and taking the upper half would delete it.

use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity};
use crate::topology::regions::Regions;

/// Pixels from an edge within which a patch of fringe must start.
pub const SMOOTHING_RADIUS: usize = 2;
/// The same for the outer lobes of a resampling filter.
pub const LOBE_RADIUS: usize = 4;
/// Pixels from an edge that ringing reaches in one block.
pub const BLOCK_RADIUS: usize = 8;
/// The same where colour is stored at half the resolution.
pub const MACROBLOCK_RADIUS: usize = 16;
/// A fringe is ringing if more than one in this many of its pixels lie beyond smoothing's reach.
const ONE_FAR_IN: u64 = 10;

/// How many of the `marked` pixels lack one side of `upper` within `radius`, counted up to `most`.
pub fn far_from_edges(marked: &[Mask], upper: &[Mask], radius: usize, most: u64) -> u64 {
    let mut far = 0;
    for (marked, upper) in marked.iter().zip(upper) {
        for y in 0..marked.height() {
            for x in marked.runs(y).flatten() {
                far += u64::from(!is_near_edge(upper, x, y, radius));
                if far == most {
                    return far;
                }
            }
        }
    }
    far
}

/// Whether all but a few of the `marked` pixels have both sides of `upper` within `radius`.
pub fn lie_on_edges(marked: &[Mask], upper: &[Mask], radius: usize) -> bool {
    let allowed = marked.iter().map(Mask::count).sum::<u64>() / ONE_FAR_IN;
    far_from_edges(marked, upper, radius, allowed + 1) <= allowed
}

/// Whether some connected patch of `marked` pixels comes nowhere within `radius` of an edge of
/// `upper`.
pub fn has_detached_patch(marked: &Mask, upper: &Mask, radius: usize) -> bool {
    let patches = Regions::label(marked, Border::Keep, Connectivity::Eight);
    let mut is_detached: Vec<bool> = patches
        .tree
        .nodes
        .iter()
        .map(|node| node.foreground)
        .collect();
    for y in 0..marked.height() {
        for (mut columns, patch) in patches.runs.spans(y) {
            if is_detached[patch.index()] && columns.any(|x| is_near_edge(upper, x, y, radius)) {
                is_detached[patch.index()] = false;
            }
        }
    }
    is_detached.contains(&true)
}

/// Whether `mask` has both foreground and background within `radius` of a pixel.
fn is_near_edge(mask: &Mask, x: usize, y: usize, radius: usize) -> bool {
    let around = |at: usize, side: usize| at.saturating_sub(radius)..side.min(at + radius + 1);
    let columns = around(x, mask.width());
    let rows = around(y, mask.height());
    let area = (columns.len() * rows.len()) as u64;
    let foreground = mask.count_in(columns, rows);
    foreground != 0 && foreground != area
}
