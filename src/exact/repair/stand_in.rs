//! Letting others of its colour stand in where a tethered region found no way back.
//!
//! The demand stays unmet, and the gap says so. But a reader of the small map sees no opening.

use toposhrink_encodings::lazy::Demand;
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::demand::{bare_demands, is_bare};
use super::draft::Draft;
use super::invariant;
use super::merit::Merit;
use crate::base::tuning::within::APPROACH;

/// It comes last, since no merit holds these cells in place.
pub(super) fn stand_in(draft: &mut Draft, merit: &mut Merit) {
    if draft.problem.demands.is_none() || !draft.missing().is_empty() {
        return;
    }
    for demand in bare_demands(draft) {
        if draft.stop.is_due() {
            break;
        }
        let mark = draft.mark();
        if !approach(draft, merit, demand) {
            draft.undo(mark);
        }
    }
    draft.commit();
    invariant::debug_assert(draft, "standing in");
}

/// Flips ever nearer cells to the colour of `demand`, and says whether that reached its window.
fn approach(draft: &mut Draft, merit: &mut Merit, demand: Demand) -> bool {
    let colour = draft.tree.is_foreground(demand.region);
    let away = |cell: Cell| {
        let across = (cell.x - demand.block.x).abs();
        let down = (cell.y - demand.block.y).abs();
        (across.max(down), across + down)
    };
    let mut cells: Vec<Cell> = Rect::at(demand.block)
        .grown(demand.radius.saturating_add(APPROACH), draft.grid)
        .cells()
        .collect();
    cells.sort_by_key(|&cell| away(cell));

    while is_bare(draft, demand) {
        let next = cells.iter().enumerate().find_map(|(index, &cell)| {
            let region = harmless_flip(draft, merit, cell, colour)?;
            Some((index, cell, region))
        });
        let Some((index, cell, region)) = next else {
            return false;
        };
        draft.set(cell, region);
        cells.truncate(index);
    }
    true
}

/// The region of `colour` that `cell` can take by a simple flip, if the reach allows it and no
/// demand relies on the cell.
fn harmless_flip(
    draft: &mut Draft,
    merit: &mut Merit,
    cell: Cell,
    colour: bool,
) -> Option<RegionId> {
    let region = draft
        .simple_flip(cell)
        .filter(|&region| draft.tree.is_foreground(region) == colour)?;
    let steps = merit.steps(cell, region);
    let is_harmless = merit.allows(cell, region, steps)
        && merit.demand_gain(draft, cell, draft.get(cell), region) >= 0.0;
    is_harmless.then_some(region)
}
