//! Growing regions back to the demands of `within` that are unmet.
//!
//! A region's blocks lie side by side, so some unmet demand is always one cell beyond it. Growth
//! therefore needs no search for a path.

use toposhrink_encodings::lazy::Demand;
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::draft::Draft;
use super::invariant;
use super::merit::Merit;
use super::room::{Eviction, grow};
use crate::base::tuning::repair_price;

/// Grows regions towards their unmet demands, for as long as that gains.
pub(super) fn extend_all(draft: &mut Draft, merit: &mut Merit, eviction: Eviction) {
    if draft.problem.demands.is_none() {
        return;
    }
    draft.commit();
    extend_to(draft, merit, draft.problem.unmet(&draft.runs), eviction);
}

/// The same for some demands.
pub(super) fn extend_to(
    draft: &mut Draft,
    merit: &mut Merit,
    mut unmet: Vec<Demand>,
    eviction: Eviction,
) {
    // A missing region has no cell to grow from.
    unmet.retain(|demand| draft.count(demand.region) > 0);
    // Each sweep runs against the one before, so a straight branch is back after two.
    let mut has_grown = true;
    while has_grown && !draft.stop.is_due() {
        has_grown = false;
        unmet.reverse();
        unmet.retain(|&demand| {
            let window = demand.window(draft.grid);
            if window.cells().any(|cell| draft.get(cell) == demand.region) {
                return false;
            }
            let is_met = extend(draft, merit, window, demand.region, eviction);
            has_grown |= is_met;
            !is_met
        });
    }
    draft.commit();
    invariant::debug_assert(draft, "extending");
}

/// Gives `region` the best cell of `window` that lies beside it, if that is a gain.
fn extend(
    draft: &mut Draft,
    merit: &mut Merit,
    window: Rect,
    region: RegionId,
    eviction: Eviction,
) -> bool {
    let mut best: Option<(f32, Cell)> = None;
    // The region has no cell in the window, so it can enter only at the rim.
    for cell in window.cells().filter(|&cell| window.has_on_edge(cell)) {
        draft.work += repair_price::CLEARANCE;
        if !draft.around(cell).contains(&region.0) {
            continue;
        }
        let mark = draft.mark();
        if grow(draft, cell, region, eviction)
            && let Some(cost) = merit.undo_and_cost(draft, mark)
            && cost < best.map_or(0.0, |(least, _)| least)
        {
            best = Some((cost, cell));
        }
    }
    best.is_some_and(|(_, cell)| grow(draft, cell, region, eviction))
}
