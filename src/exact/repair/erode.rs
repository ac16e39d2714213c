//! Ending illegal contacts by wearing regions down to their parents.
//!
//! Each step makes one cell's region shallower in the tree, so the process ends. Where a wall has
//! broken, the hole's cell becomes wall; where two siblings touch, one of them yields.

use toposhrink_encodings::Cell;

use super::draft::Draft;
use super::merit::Merit;
use crate::base::tuning::untangle::CUT;

/// Ends every illegal contact of the `dirty` cells, and those that doing so brings about.
pub(super) fn erode(draft: &mut Draft, merit: &mut Merit, mut dirty: Vec<Cell>) {
    while let Some(cell) = dirty.pop() {
        let region = draft.get(cell);
        let clashes = |&other: &Cell| draft.clashes(cell, region, other);
        let Some(other) = cell.around().into_iter().find(clashes) else {
            continue;
        };
        let loser = loser(draft, merit, cell, other);
        draft.set(loser, draft.rooting.parent(draft.get(loser)));
        // The cell may have other clashes, and the loser new ones.
        dirty.extend([cell, loser]);
    }
}

/// Which of two cells that clash gives way: the deeper in the tree, or else the cheaper.
fn loser(draft: &Draft, merit: &mut Merit, cell: Cell, other: Cell) -> Cell {
    let depth = |cell| draft.rooting.depth(draft.get(cell));
    let by_depth = depth(cell).cmp(&depth(other));
    let order =
        by_depth.then_with(|| harm(draft, merit, other).total_cmp(&harm(draft, merit, cell)));
    if order.is_gt() { cell } else { other }
}

/// The harm of wearing `cell` down, which is greater if that may cut or end its region.
fn harm(draft: &Draft, merit: &mut Merit, cell: Cell) -> f32 {
    let region = draft.get(cell);
    let is_own = cell.around().map(|other| draft.get(other) == region);
    // With exactly one arc of its own region round it, the cell joins nothing and is not alone.
    let arcs = (0..8)
        .filter(|&at| is_own[at] && !is_own[(at + 1) % 8])
        .count();
    let loss = merit.loss(cell, region, draft.rooting.parent(region));
    loss + if arcs == 1 { 0.0 } else { CUT }
}
