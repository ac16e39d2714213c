//! Finding a voxel on each tunnel's loop, as a guide for a person.
//!
//! As the runs are taken in reading order, the Euler characteristic changes by each one's share.
//! What of that is not a new piece or the joining of two is a loop that closes, or one that is
//! filled in. Each filling cancels the nearest closing, and the closings that are left are the
//! tunnels.

use super::euler;
use super::invariants::Invariants;
use super::meet::meet_earlier_rows;
use crate::image::labels::runs::PerAxis;
use crate::verify::sets::Sets;

/// A filling looks at this many closings on each side of it in reading order.
const NEAR: usize = 256;

/// For each label by its number, about one voxel for each tunnel.
pub fn closing_voxels(invariants: &Invariants<'_>) -> Vec<Vec<PerAxis<usize>>> {
    let image = invariants.image;
    let corners = invariants.connects_at_corners;
    let regions = &invariants.region_of_run;
    let mut sets = Sets::new(regions.len());
    let mut joins = vec![0; regions.len()];
    for row in 0..image.runs.rows() {
        meet_earlier_rows(&image.runs, row, corners, |own, other, shares_face| {
            if regions[own] == regions[other]
                && (shares_face || corners)
                && sets.lowest(own) != sets.lowest(other)
            {
                sets.unite(own, other);
                joins[own] += 1;
            }
        });
    }

    let mut closings = vec![Vec::new(); invariants.complements.len()];
    let mut fillings = closings.clone();
    euler::each_share(image, corners, |run, voxel, share| {
        let label = invariants.pieces[regions[run].index()].label.index();
        let closed: i64 = 1 - joins[run] - share;
        let events = if closed > 0 {
            &mut closings
        } else {
            &mut fillings
        };
        events[label].extend(std::iter::repeat_n(voxel, closed.unsigned_abs() as usize));
    });
    for (closings, fillings) in closings.iter_mut().zip(fillings) {
        for filling in fillings {
            let middle =
                closings.partition_point(|closing| closing.iter().rev().lt(filling.iter().rev()));
            let near = middle.saturating_sub(NEAR)..closings.len().min(middle + NEAR);
            if let Some(nearest) = near.min_by_key(|&index| distance(closings[index], filling)) {
                closings.remove(nearest);
            }
        }
    }
    closings
}

pub fn distance(a: PerAxis<usize>, b: PerAxis<usize>) -> usize {
    (0..3).map(|axis| a[axis].abs_diff(b[axis])).sum()
}
