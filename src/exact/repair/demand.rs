//! What a cell is worth to repair for the demands of `within` that it meets.

use toposhrink_encodings::lazy::Demand;
use toposhrink_encodings::{Cell, RegionId};

use super::repairer::Repairer;
use crate::base::tuning::repair_price;
use crate::base::tuning::within::{OF_A_SPECK, OF_A_WALL};

/// The bits that the demands have for the cells of [`Cell::around`].
const BITS_AROUND: [u32; 8] = [10, 11, 14, 17, 16, 15, 12, 9];

impl Repairer<'_, '_> {
    /// What `cell` gains in demands met by going `from` one region `to` another.
    #[inline]
    pub(super) fn demand_gain(&mut self, cell: Cell, from: RegionId, to: RegionId) -> f32 {
        if !self.heeds_demands {
            return 0.0;
        }
        self.sole_demands(cell, to) - self.sole_demands(cell, from)
    }

    /// The same for giving two cells other regions. Changes nothing.
    #[inline]
    pub(super) fn demand_gain_of(&mut self, writes: [(Cell, RegionId); 2]) -> f32 {
        if !self.heeds_demands {
            return 0.0;
        }
        let [(first, region), (second, other)] = writes;
        let old = self.draft.get(first);
        let mut gain = self.demand_gain(first, old, region);
        self.draft.write(first, region);
        gain += self.demand_gain(second, self.draft.get(second), other);
        self.draft.write(first, old);
        gain
    }

    /// The merit of the demands for `region` that no cell but `cell` meets.
    fn sole_demands(&mut self, cell: Cell, region: RegionId) -> f32 {
        let Some(demands) = &self.problem.demands else {
            return 0.0;
        };
        let is_compact = self.problem.is_compact(region);
        if is_compact
            && !self
                .problem
                .cells_near(region, (0, 0))
                .grown(demands.radius, self.grid)
                .contains(cell)
        {
            return 0.0;
        }
        let mut neighbours = 0;
        for (other, bit) in self.draft.around(cell).into_iter().zip(BITS_AROUND) {
            neighbours |= u32::from(other == region.0) << bit;
        }
        let looks = std::cell::Cell::new(0);
        let is_met_elsewhere = |[x, y, _]: [i32; 3]| {
            let demand = Demand {
                block: Cell { x, y },
                region,
                radius: demands.radius,
            };
            let meets = |other| {
                looks.set(looks.get() + 1);
                other != cell && self.draft.get(other) == region
            };
            demand.is_met_by_ring(self.tree, self.grid)
                || demand.window(self.grid).cells().any(meets)
        };
        let count = demands.count_sole([cell.x, cell.y, 0], region.0, neighbours, is_met_elsewhere);
        self.work += repair_price::DEMANDS * demands.radius.max(1) as u64
            + repair_price::CELL_READ * looks.get();
        let weight = if is_compact { OF_A_SPECK } else { OF_A_WALL };
        weight * count as f32
    }
}
