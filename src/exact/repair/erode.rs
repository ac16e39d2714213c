//! Ending illegal contacts by wearing regions down to their parents.
//!
//! Each step makes one cell's region shallower in the tree, so the process ends. Where a wall has
//! broken, the hole's cell becomes wall; where two siblings touch, one of them yields.

use toposhrink_encodings::Cell;

use super::Repair;

impl Repair<'_, '_> {
    /// Ends every illegal contact of the `suspects`, and those that doing so brings about.
    pub(super) fn erode(&mut self, mut suspects: Vec<Cell>) {
        let rooting = self.canvas.rooting;
        while let Some(cell) = suspects.pop() {
            let region = self.canvas.get(cell);
            let Some(other) = cell
                .around()
                .into_iter()
                .find(|&other| self.canvas.clashes(cell, region, other))
            else {
                continue;
            };
            let order = rooting
                .depth(region)
                .cmp(&rooting.depth(self.canvas.get(other)));
            let loser = if order
                .then_with(|| self.wear(other).total_cmp(&self.wear(cell)))
                .is_gt()
            {
                cell
            } else {
                other
            };
            self.canvas
                .set(loser, rooting.parent(self.canvas.get(loser)));
            suspects.extend([cell, loser]);
        }
    }

    /// The harm of wearing `cell` down, which is greater if that may cut or end its region.
    fn wear(&mut self, cell: Cell) -> f32 {
        let region = self.canvas.get(cell);
        let own = |other: &Cell| self.canvas.get(*other) == region;
        let around = cell.around();
        let arcs = (0..8)
            .filter(|&i| own(&around[i]) && !own(&around[(i + 1) % 8]))
            .count();
        let loss =
            self.merit.of(cell, region) - self.merit.of(cell, self.canvas.rooting.parent(region));
        loss + if arcs == 1 { 0.0 } else { 2.0 }
    }
}
