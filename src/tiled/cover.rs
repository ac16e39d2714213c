//! Choosing small windows that hold some cells.
//!
//! What a stage leaves to the next lies on its seams, or where those of several stages cross. So
//! the cells are split into the planes and the lines that hold many of them.

use super::tiling::Extent;
use crate::base::tuning::deform::tiles::PLANE_DIVISOR;
use crate::image::labels::runs::PerAxis;

/// Windows inside `limits` that have each of `cells` and, where there is room, `margin` more cells
/// all round it.
pub(super) fn cover(cells: Vec<PerAxis<usize>>, margin: usize, limits: &Extent) -> Vec<Extent> {
    if cells.is_empty() {
        return Vec::new();
    }
    let whole = grown(&bounds(&cells), margin, limits);
    let Some((axis, place)) = fullest_plane(&cells) else {
        return vec![whole];
    };
    let (on, off) = cells.into_iter().partition(|cell| cell[axis] == place);
    let mut windows = cover(on, margin, limits);
    windows.extend(cover(off, margin, limits));
    // Margins overlap, so many thin windows can cost more than one round them all.
    if windows.iter().map(volume).sum::<usize>() < volume(&whole) {
        windows
    } else {
        vec![whole]
    }
}

/// The axis and the place of the plane with most `cells`, if it has many of them and not all.
fn fullest_plane(cells: &[PerAxis<usize>]) -> Option<(usize, usize)> {
    let planes = bounds(cells)
        .into_iter()
        .enumerate()
        .flat_map(|(axis, span)| {
            let mut counts = vec![0; span.len()];
            for cell in cells {
                counts[cell[axis] - span.start] += 1;
            }
            span.zip(counts)
                .map(move |(place, count)| (count, axis, place))
        });
    let (count, axis, place) = planes.filter(|&(count, ..)| count < cells.len()).max()?;
    (count * PLANE_DIVISOR >= cells.len()).then_some((axis, place))
}

fn bounds(cells: &[PerAxis<usize>]) -> Extent {
    [0, 1, 2].map(|axis| {
        let places = cells.iter().map(|cell| cell[axis]);
        places.clone().min().unwrap_or(0)..places.max().unwrap_or(0) + 1
    })
}

pub(super) fn grown(cells: &Extent, margin: usize, limits: &Extent) -> Extent {
    [0, 1, 2].map(|axis| {
        let start = cells[axis].start.saturating_sub(margin);
        let end = cells[axis].end.saturating_add(margin);
        start.max(limits[axis].start)..end.min(limits[axis].end)
    })
}

pub(super) fn volume(cells: &Extent) -> usize {
    cells.iter().map(ExactSizeIterator::len).product()
}
