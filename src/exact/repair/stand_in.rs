//! Letting other regions of a wall's colour stand where the wall itself found no way back.
//!
//! The demand stays unmet, and the gap says so. But a reader of the small map sees no opening.

use toposhrink_encodings::lazy::Demand;
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::repairer::Repairer;
use crate::base::tuning::within::APPROACH;

impl Repairer<'_, '_> {
    /// It comes last, since no merit holds these cells in place.
    pub(super) fn stand_in_for_walls(&mut self) {
        if self.problem.demands.is_none() || !self.missing().is_empty() {
            return;
        }
        for demand in self.bare_demands() {
            if self.stop.is_due() {
                break;
            }
            let mark = self.draft.mark();
            if !self.approach(demand) {
                self.draft.undo(mark);
            }
        }
        self.draft.commit();
        self.debug_assert_invariant("standing in");
    }

    /// Flips ever nearer cells to the colour of `demand`, and says whether that reached its window.
    fn approach(&mut self, demand: Demand) -> bool {
        let colour = self.tree.is_foreground(demand.region);
        let away = |cell: Cell| {
            let across = (cell.x - demand.block.x).abs();
            let down = (cell.y - demand.block.y).abs();
            (across.max(down), across + down)
        };
        let mut cells: Vec<Cell> = Rect::at(demand.block)
            .grown(demand.radius.saturating_add(APPROACH), self.grid)
            .cells()
            .collect();
        cells.sort_by_key(|&cell| away(cell));

        while self.is_bare(demand) {
            let next = cells.iter().enumerate().find_map(|(index, &cell)| {
                let region = self.harmless_flip(cell, colour)?;
                Some((index, cell, region))
            });
            let Some((index, cell, region)) = next else {
                return false;
            };
            self.draft.set(cell, region);
            cells.truncate(index);
        }
        true
    }

    /// The region of `colour` that `cell` can take by a simple flip, if the reach allows it and no
    /// demand relies on the cell.
    fn harmless_flip(&mut self, cell: Cell, colour: bool) -> Option<RegionId> {
        let region = self
            .draft
            .simple_flip(cell)
            .filter(|&region| self.tree.is_foreground(region) == colour)?;
        let steps = self.merit.steps(cell, region);
        let is_harmless = self.merit.allows(cell, region, steps)
            && self.demand_gain(cell, self.draft.get(cell), region) >= 0.0;
        is_harmless.then_some(region)
    }
}
