//! Bringing back the parts of tethered regions that gave way while room was made for the others.

use fastrand::Rng;
use rustc_hash::FxHashSet;
use toposhrink_encodings::{Cell, Rect};

use super::anneal::{Cooling, anneal};
use super::demand::bare_demands;
use super::draft::Draft;
use super::extend::{extend_all, extend_to};
use super::merit::Merit;
use super::place::Placer;
use super::room::Eviction;
use super::squeeze::squeeze;
use crate::base::tuning::within::{
    APPROACH, RESTORING_DIVISOR, RESTORING_HEAT, RESTORING_MARGIN, RESTORING_SWEEPS, RESTORINGS,
};

/// Grows back what making room has taken of them. Specks that are in the way are placed
/// anew, with `work` for squeezing, unless some then find no room.
pub(super) fn restore(
    draft: &mut Draft,
    merit: &mut Merit,
    placer: &mut Placer,
    rng: &mut Rng,
    work: u64,
) {
    if draft.problem.demands.is_none() || !draft.missing().is_empty() {
        return;
    }
    extend_all(draft, merit, Eviction::Forbidden);
    for _ in 0..RESTORINGS {
        // Heat moves the large neighbours that no push of a cell or two can.
        let bare = bare_demands(draft);
        let seeds: Vec<Cell> = bare.iter().map(|demand| demand.block).collect();
        let cooling = Cooling {
            margin: RESTORING_MARGIN,
            heat: RESTORING_HEAT,
            work: work / RESTORING_DIVISOR,
            most_sweeps: RESTORING_SWEEPS,
            pressure: &[],
        };
        anneal(draft, merit, rng, &seeds, &cooling);
        if !evict(draft, merit, placer, rng, work / RESTORING_DIVISOR) {
            return;
        }
    }
}

/// Grows regions to their bare demands through the specks, and places those again. Returns
/// `false`, with nothing changed, unless all find room and fewer demands are then bare.
fn evict(
    draft: &mut Draft,
    merit: &mut Merit,
    placer: &mut Placer,
    rng: &mut Rng,
    work: u64,
) -> bool {
    let bare = bare_demands(draft);
    if bare.is_empty() {
        return false;
    }
    // What lies between a region's tip and a bare stretch must be grown too.
    let mut near_bare = FxHashSet::default();
    for demand in &bare {
        let cells = Rect::at(demand.block).grown(APPROACH, draft.grid).cells();
        near_bare.extend(cells.map(|cell| (cell, demand.region)));
    }
    let before = draft.runs.clone();
    let mut unmet = draft.problem.unmet(&before);
    unmet.retain(|demand| near_bare.contains(&(demand.block, demand.region)));

    extend_to(draft, merit, unmet, Eviction::Allowed);
    placer.place_all(draft, merit);
    draft.commit();
    squeeze(draft, merit, placer, rng, work);
    extend_all(draft, merit, Eviction::Forbidden);
    let has_helped = draft.missing().is_empty() && bare_demands(draft).len() < bare.len();
    if !has_helped {
        draft.reset(before);
    }
    has_helped
}
