//! Ending illegal contacts by wearing regions down to their parents.
//!
//! Each step makes one cell's region shallower in the tree, so the process ends. Where a wall has
//! broken, the hole's cell becomes wall; where two siblings touch, one of them yields.

use toposhrink_encodings::Cell;

use super::repairer::Repairer;
use crate::base::tuning::untangle::CUT;

impl Repairer<'_, '_> {
    /// Ends every illegal contact of the `dirty` cells, and those that doing so brings about.
    pub(super) fn erode(&mut self, mut dirty: Vec<Cell>) {
        while let Some(cell) = dirty.pop() {
            let region = self.draft.get(cell);
            let clashes = |&other: &Cell| self.draft.clashes(cell, region, other);
            let Some(other) = cell.around().into_iter().find(clashes) else {
                continue;
            };
            let loser = self.loser(cell, other);
            self.draft
                .set(loser, self.rooting.parent(self.draft.get(loser)));
            dirty.extend([cell, loser]);
        }
    }

    /// Which of two cells that clash gives way: the deeper in the tree, or else the cheaper.
    fn loser(&mut self, cell: Cell, other: Cell) -> Cell {
        let depth = |cell| self.rooting.depth(self.draft.get(cell));
        let by_depth = depth(cell).cmp(&depth(other));
        let order = by_depth.then_with(|| self.harm(other).total_cmp(&self.harm(cell)));
        if order.is_gt() { cell } else { other }
    }

    /// The harm of wearing `cell` down, which is greater if that may cut or end its region.
    fn harm(&mut self, cell: Cell) -> f32 {
        let region = self.draft.get(cell);
        let is_own = cell.around().map(|other| self.draft.get(other) == region);
        let arcs = (0..8)
            .filter(|&at| is_own[at] && !is_own[(at + 1) % 8])
            .count();
        let loss = self.merit.loss(cell, region, self.rooting.parent(region));
        loss + if arcs == 1 { 0.0 } else { CUT }
    }
}
