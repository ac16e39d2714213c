//! The demands of a flat mask, and those that a labelling leaves unmet.

use toposhrink_encodings::lazy::Demand;
use toposhrink_encodings::{Cell, Rect, RegionId, Runs};

use super::statement::Problem;
use crate::base::tuning::within::COMPACT_BLOCKS;

impl Problem<'_> {
    /// Every demand, in reading order of rows.
    pub fn all_demands(&self) -> impl Iterator<Item = Demand> {
        let rows = self
            .demands
            .iter()
            .flat_map(|demands| (0..=self.cells.max.y).map(move |y| (demands, y)));
        rows.flat_map(|(demands, y)| {
            demands.row(y, 0).iter().flat_map(move |span| {
                (span.start..span.end).map(move |x| Demand {
                    block: Cell { x, y },
                    region: RegionId(span.region),
                    radius: demands.radius,
                })
            })
        })
    }

    /// The demands that `labels` does not meet.
    pub fn unmet(&self, labels: &Runs) -> Vec<Demand> {
        let mut unmet = Vec::new();
        let Some(demands) = &self.demands else {
            return unmet;
        };
        for y in 0..=self.cells.max.y {
            for span in demands.row(y, 0) {
                let mut demand = Demand {
                    block: Cell { x: span.start, y },
                    region: RegionId(span.region),
                    radius: demands.radius,
                };
                while demand.block.x < span.end {
                    // One run meets the demands of many blocks in a row, which are skipped
                    // together.
                    let next = self.met_until(demand, labels);
                    if next.is_none() {
                        unmet.push(demand);
                    }
                    demand.block.x = next.unwrap_or(demand.block.x + 1);
                }
            }
        }
        unmet
    }

    /// If `labels` meets `demand`, a later column up to which it meets the like.
    pub fn met_until(&self, demand: Demand, labels: &Runs) -> Option<i32> {
        let Rect { min, max } = demand.window(self.cells);
        let met_in = |y: i32| {
            let row = labels.row(y as usize);
            let first = row.partition_point(|run| run.end as i32 <= min.x);
            let last = row.partition_point(|run| run.end as i32 <= max.x);
            let run = row[first..=last]
                .iter()
                .rfind(|run| run.region == demand.region)?;
            Some((run.end as i32).saturating_add(demand.radius))
        };
        let by_ring = demand
            .is_met_by_ring(self.tree(), self.cells)
            .then_some(demand.block.x + 1);
        // The block's own row is the likeliest to hold the region.
        met_in(demand.block.y)
            .or(by_ring)
            .or_else(|| (min.y..=max.y).find_map(met_in))
    }

    /// Whether `within` applies, and keeps `region` in place before any speck.
    pub fn is_tethered(&self, region: RegionId) -> bool {
        self.demands.is_some() && !self.is_compact(region)
    }

    /// Whether `region` is so small that to move it a little leaves no part of it missing.
    #[inline]
    pub fn is_compact(&self, region: RegionId) -> bool {
        let extent = self.regions.extents[region.index()];
        let (across, down) = self.grid.factors();
        region != self.tree().ring()
            && extent.columns().len() <= across.saturating_mul(COMPACT_BLOCKS)
            && extent.rows().len() <= down.saturating_mul(COMPACT_BLOCKS)
    }
}
