//! Reaching the size by dropping equal slabs alone, wherever they lie.
//!
//! The passes pair slabs only within a block. In a tight image, the slabs that repeat may be in
//! other blocks than those that need the room, and moves cannot always shift whole rows to them.

use super::schedule::{Slab, slabs_after};
use crate::image::grid::Grid;
use crate::image::labels::runs::{PerAxis, RunImage};

/// The slabs of `regions`, given to the blocks of `grid` so that those of each block are equal. There
/// are none if some axis has more changes than that allows.
pub fn realigned_slabs<V: Copy + Eq>(
    regions: &RunImage<V>,
    grid: &Grid,
) -> Option<PerAxis<Vec<Slab>>> {
    let mut slabs = slabs_after(grid, [0; 3]);
    for (slabs, is_new) in slabs.iter_mut().zip(changes(regions)) {
        realign(slabs, &is_new)?;
    }
    Some(slabs)
}

/// Along each axis, whether each slab differs from the one before it.
fn changes<V: Copy + Eq>(regions: &RunImage<V>) -> PerAxis<Vec<bool>> {
    let mut is_new = regions.sides.map(|side| vec![false; side]);
    for row in 0..regions.rows() {
        for (columns, _) in regions.spans(row).skip(1) {
            is_new[0][columns.start] = true;
        }
        let place = regions.place_of(row);
        for (axis, step) in [(1, [-1, 0]), (2, [0, -1])] {
            if let Some(before) = regions.row_beside(place, step) {
                is_new[axis][place[axis - 1]] |= regions.row(row) != regions.row(before);
            }
        }
    }
    is_new
}

/// Starts a block at each of `slabs` that `is_new`, and keeps each slab as near to its own block as
/// that leaves room for.
fn realign(slabs: &mut [Slab], is_new: &[bool]) -> Option<()> {
    let last = i64::from(slabs.last()?.block);
    // The changes up to each slab are blocks that it must lie beyond. The blocks that are spare
    // then go to the slabs that lag behind their own, and their number can only grow.
    let mut changes = 0;
    let mut lags = Vec::new();
    for (slab, &is_new) in slabs.iter().zip(is_new) {
        changes += i64::from(is_new);
        lags.push((changes, i64::from(slab.block) - changes));
    }
    let spare = Some(last - changes).filter(|&spare| spare >= 0)?;

    // Halfway between the most lag so far and the least to come, a crowd spreads evenly both ways.
    let mut least_to_come = vec![spare; lags.len() + 1];
    for (place, &(_, lag)) in lags.iter().enumerate().rev() {
        least_to_come[place] = least_to_come[place + 1].min(lag);
    }
    let mut most_so_far = 0;
    let mut block = -1;
    let count = slabs.len();
    for (place, (slab, (changes, lag))) in slabs.iter_mut().zip(lags).enumerate() {
        most_so_far = most_so_far.max(lag);
        let wanted = changes + most_so_far.midpoint(least_to_come[place]).clamp(0, spare);
        // Every block needs a slab: none is skipped, and enough are left for the rest.
        let latest_start = last - (count - 1 - place) as i64;
        block = wanted.max(latest_start).min(block + 1);
        slab.block = block as u32;
    }
    Some(())
}
