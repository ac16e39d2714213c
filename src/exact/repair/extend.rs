//! Growing walls and branches back to the demands of `within` that are unmet.
//!
//! A wall's blocks lie side by side, so some unmet demand is always one cell beyond its tip. Growth
//! therefore needs no search for a path.

use toposhrink_encodings::lazy::Demand;
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::repairer::Repairer;
use super::room::Eviction;
use crate::base::tuning::repair_price;

impl Repairer<'_, '_> {
    /// Grows regions towards their unmet demands, for as long as that gains.
    pub(super) fn extend_all(&mut self, eviction: Eviction) {
        if self.problem.demands.is_none() {
            return;
        }
        self.draft.commit();
        self.extend_to(self.problem.unmet(&self.draft.runs), eviction);
    }

    /// The same for some demands.
    pub(super) fn extend_to(&mut self, mut unmet: Vec<Demand>, eviction: Eviction) {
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
