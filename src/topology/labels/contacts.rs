//! Which regions touch, and over how much area.

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use super::regions::{BACKGROUND, each_meeting, rows_before};
use crate::image::labels::runs::RunImage;

/// The area of the faces that each two regions share. It is 0 for two that touch only at corners.
#[derive(Default)]
pub(crate) struct ContactAreas(FxHashMap<u64, u64>);

/// The same number for two regions either way round.
#[inline]
pub(crate) fn pair_key(a: RegionId, b: RegionId) -> u64 {
    u64::from(a.min(b).0) << 32 | u64::from(a.max(b).0)
}

impl ContactAreas {
    /// The contacts of `regions`, round which lies the region `beyond`. Corners of [`BACKGROUND`]
    /// are left out.
    pub fn of(regions: &RunImage<RegionId>, beyond: RegionId) -> Self {
        let mut areas = Self::default();
        let [_, height, depth] = regions.sides;
        // Faces with the background are most of all, and are summed without hashing.
        let most = regions
            .all()
            .iter()
            .map(|run| run.value)
            .fold(beyond, RegionId::max);
        let mut with_background = vec![0; most.index() + 1];
        let mut add = |a: RegionId, b: RegionId, area: u64| {
            if a == BACKGROUND || b == BACKGROUND {
                with_background[a.max(b).index()] += area;
            } else if a != b {
                *areas.0.entry(pair_key(a, b)).or_default() += area;
            }
        };

        for row in 0..regions.rows() {
            let own = regions.row(row);
            let [y, z] = regions.place_of(row);
            let edges = [
                y == 0,
                y + 1 == height,
                regions.is_volume && z == 0,
                regions.is_volume && z + 1 == depth,
            ];
            let open_sides = edges.into_iter().filter(|&is_edge| is_edge).count();
            let mut left = beyond;
            for (columns, region) in regions.spans(row) {
                add(left, region, 1);
                if open_sides > 0 {
                    add(beyond, region, (open_sides * columns.len()) as u64);
                }
                left = region;
            }
            add(left, beyond, 1);

            for (other, is_diagonal) in rows_before(regions, row) {
                let others = regions.row(other);
                each_meeting(own, others, |i, j, length| {
                    add(
                        own[i].value,
                        others[j].value,
                        if is_diagonal { 0 } else { length.into() },
                    )
                });
            }
        }
        for (region, area) in (0..)
            .zip(with_background)
            .skip(1)
            .filter(|&(_, area)| area > 0)
        {
            areas.0.insert(pair_key(BACKGROUND, RegionId(region)), area);
        }
        areas
    }

    /// Each pair, the lower first, with its area. The order is not that of the regions.
    pub fn iter(&self) -> impl Iterator<Item = ([RegionId; 2], u64)> {
        self.0
            .iter()
            .map(|(&key, &area)| ([(key >> 32) as u32, key as u32].map(RegionId), area))
    }
}
