//! Repair under `within`: what a cell is worth for the demands that it meets, and growing walls and
//! branches back to the demands that are unmet.
//!
//! A wall's blocks lie side by side, so some unmet demand is always one cell beyond its tip. Growth
//! therefore needs no search for a path.

use toposhrink_encodings::lazy::Demand;
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::repairer::Repairer;
use super::room::Eviction;
use crate::base::tuning::repair_price;
use crate::base::tuning::within::{OF_A_SPECK, OF_A_WALL};

impl Repairer<'_, '_> {
    /// What `cell` gains in demands met by going `from` one region `to` another.
    #[inline]
    pub(super) fn demand_gain(&mut self, cell: Cell, from: RegionId, to: RegionId) -> f32 {
        if self.problem.demands.is_none() {
            return 0.0;
        }
        self.sole_demands(cell, to) - self.sole_demands(cell, from)
    }

    /// The same for giving two cells other regions. Changes nothing.
    #[inline]
    pub(super) fn demand_gain_of(&mut self, writes: [(Cell, RegionId); 2]) -> f32 {
        if self.problem.demands.is_none() {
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
        let mut neighbours = 0;
        for other in cell.around() {
            let bit = 13 + 3 * (other.y - cell.y) + other.x - cell.x;
            neighbours |= u32::from(self.draft.get(other) == region) << bit;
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
        let weight = if self.problem.is_compact(region) {
            OF_A_SPECK
        } else {
            OF_A_WALL
        };
        weight * count as f32
    }

    /// Grows regions towards their unmet demands, for as long as that gains.
    pub(super) fn extend_all(&mut self, eviction: Eviction) {
        self.draft.commit();
        let mut unmet = self.problem.unmet(&self.draft.runs);
        unmet.retain(|demand| self.draft.count(demand.region) > 0);
        // Each sweep runs against the one before, so a straight wall is back after two.
        let mut has_grown = true;
        while has_grown && !self.stop.is_due() {
            has_grown = false;
            unmet.reverse();
            unmet.retain(|&demand| {
                let window = demand.window(self.grid);
                if window
                    .cells()
                    .any(|cell| self.draft.get(cell) == demand.region)
                {
                    return false;
                }
                let is_met = self.extend(window, demand.region, eviction);
                has_grown |= is_met;
                !is_met
            });
        }
        self.draft.commit();
        self.debug_assert_invariant("extending");
    }

    /// Gives `region` the best cell of `window` that lies beside it, if that is a gain.
    fn extend(&mut self, window: Rect, region: RegionId, eviction: Eviction) -> bool {
        let mut best: Option<(f32, Cell)> = None;
        for cell in window.cells().filter(|&cell| window.has_on_edge(cell)) {
            self.work += repair_price::CLEARANCE;
            if cell
                .around()
                .iter()
                .all(|&other| self.draft.get(other) != region)
            {
                continue;
            }
            let mark = self.draft.mark();
            if self.grow(cell, region, eviction)
                && let Some(cost) = self.undo_and_cost(mark)
                && cost < best.map_or(0.0, |(least, _)| least)
            {
                best = Some((cost, cell));
            }
        }
        best.is_some_and(|(_, cell)| self.grow(cell, region, eviction))
    }
}
