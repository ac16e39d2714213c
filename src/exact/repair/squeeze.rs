//! Finding room for regions that simple flips could not place.
//!
//! Three remedies take turns on the *overfull* parents, those with a missing child. Swelling makes
//! them grow under annealing, at their neighbours' cost. Forcing places a child whatever it breaks,
//! and leaves the pushed aside to find places of their own, so that a crowd spreads towards free
//! space. Moving takes a small parent that is hemmed in, with all that it holds, to more room.

use fastrand::Rng;
use toposhrink_encodings::{Cell, RegionId};

use super::anneal::{Cooling, anneal};
use super::draft::Draft;
use super::invariant;
use super::merit::Merit;
use super::place::Placer;
use super::room::paint;
use super::untangle::untangle;
use crate::base::tuning::repair_price;
use crate::base::tuning::room::{
    MOVABLE, PATIENCE, PRESSURE, PRESSURE_DECAY, ROUNDS, STRETCH, SWELL_DIVISOR, SWELL_HEAT,
    SWELL_MARGIN, SWELL_SWEEPS,
};
use crate::topology::rooting::Subtree;

#[derive(Clone, Copy)]
enum Remedy {
    Swell,
    Force,
    Move,
}

/// The order in which the remedies take turns. Swelling does least harm, so it comes most often.
const TURNS: [Remedy; 6] = [
    Remedy::Swell,
    Remedy::Force,
    Remedy::Swell,
    Remedy::Force,
    Remedy::Swell,
    Remedy::Move,
];

/// Tries to place every region for `work`, or for longer while it gains, and ends in the state
/// that lacked least.
pub(super) fn squeeze(
    draft: &mut Draft,
    merit: &mut Merit,
    placer: &mut Placer,
    rng: &mut Rng,
    work: u64,
) {
    let limit = draft.work + work;
    let stretched_limit = draft.work + STRETCH * work;
    let mut pressure = vec![0.0; draft.tree.nodes.len()];
    let mut least_lack = lack(draft);
    let mut best = draft.runs.clone();
    let mut last_gain = 0;

    for (round, &remedy) in (0..ROUNDS).zip(TURNS.iter().cycle()) {
        let is_gaining = round < last_gain + PATIENCE && draft.work < stretched_limit;
        if least_lack.regions == 0 || (draft.work > limit && !is_gaining) || draft.stop.is_due() {
            break;
        }
        // Forcing and moving take no heed of the reach.
        match remedy {
            Remedy::Force if merit.is_unlimited() => force(draft, merit, rng),
            Remedy::Move if merit.is_unlimited() => {
                move_out(draft, placer, round >= last_gain + PATIENCE / 2)
            }
            _ => swell(draft, merit, rng, &mut pressure, work / SWELL_DIVISOR),
        }
        placer.place_all(draft, merit);
        draft.commit();
        draft.work += repair_price::RUN * draft.runs.all().len() as u64;

        let lack = lack(draft);
        if lack < least_lack {
            least_lack = lack;
            best = draft.runs.clone();
            last_gain = round;
        }
    }

    // Forcing and moving can lose more regions than they place.
    if lack(draft) > least_lack {
        draft.reset(best);
    }
    invariant::debug_assert(draft, "squeezing");
}

/// All that is missing.
fn lack(draft: &Draft) -> Subtree {
    let mut lack = Subtree::default();
    for region in draft.missing() {
        lack += draft.rooting.subtree(region);
    }
    lack
}

/// The parents of the missing regions, sorted.
fn overfull_parents(draft: &Draft) -> Vec<RegionId> {
    let missing = draft.missing().into_iter();
    let mut parents = Vec::from_iter(missing.map(|region| draft.rooting.parent(region)));
    parents.sort_unstable();
    parents.dedup();
    parents
}

/// Both ends of each run of the sorted `regions`: a cheap sample of their boundaries.
fn run_ends(draft: &Draft, regions: &[RegionId]) -> Vec<Cell> {
    let spans = draft.spans_of(|region| regions.binary_search(&region).is_ok());
    let ends = spans.flat_map(|(y, span)| [Cell::new(span.start, y), Cell::new(span.end - 1, y)]);
    ends.collect()
}

/// Raises the `pressure` of the overfull parents, and anneals round them.
fn swell(draft: &mut Draft, merit: &mut Merit, rng: &mut Rng, pressure: &mut [f32], work: u64) {
    let parents = overfull_parents(draft);
    for pressure in pressure.iter_mut() {
        *pressure *= PRESSURE_DECAY;
    }
    for parent in &parents {
        pressure[parent.index()] += PRESSURE;
    }
    let cooling = Cooling {
        margin: SWELL_MARGIN,
        heat: SWELL_HEAT,
        work,
        most_sweeps: SWELL_SWEEPS,
        pressure,
    };
    anneal(draft, merit, rng, &run_ends(draft, &parents), &cooling);
}

/// Erases each small overfull parent, to be placed again with a wider clearing round it. One
/// that is tethered goes only if squeezing `has_stalled`.
fn move_out(draft: &mut Draft, placer: &mut Placer, has_stalled: bool) {
    let parents = overfull_parents(draft);
    let mut is_tried = vec![false; parents.len()];
    for cell in run_ends(draft, &parents) {
        let region = draft.get(cell);
        // The cell may have gone with another parent already.
        let Ok(index) = parents.binary_search(&region) else {
            continue;
        };
        let is_tethered = draft.problem.is_tethered(region);
        if is_tried[index] || (is_tethered && !has_stalled) || region == draft.rooting.root() {
            continue;
        }
        is_tried[index] = true;
        if erase_if_small(draft, cell) {
            let side = (draft.rooting.subtree(region).regions as i32).isqrt();
            placer.raise_clearance(region, side);
        }
    }
    invariant::debug_assert(draft, "moving out");
}

/// Floods the subtree of the region at `start` with its parent. Changes nothing, and returns
/// `false`, if that has too many cells.
fn erase_if_small(draft: &mut Draft, start: Cell) -> bool {
    let region = draft.get(start);
    let parent = draft.rooting.parent(region);
    // The journal serves as the flood's queue.
    let mark = draft.mark();
    draft.set(start, parent);
    let mut next = mark;
    while let Some(&edit) = draft.journal.get(next) {
        if next == mark + MOVABLE {
            draft.undo(mark);
            return false;
        }
        for other in edit.cell.around() {
            if draft.grid.contains(other) && draft.rooting.is_within(draft.get(other), region) {
                draft.set(other, parent);
            }
        }
        next += 1;
    }
    true
}

/// Forces one missing child of each overfull parent in, at a random place on its boundary.
fn force(draft: &mut Draft, merit: &mut Merit, rng: &mut Rng) {
    let mut ends = run_ends(draft, &overfull_parents(draft));
    rng.shuffle(&mut ends);
    // The sort is stable, so each parent's cells stay shuffled.
    ends.sort_by_key(|&cell| draft.get(cell));
    let holders: Vec<RegionId> = ends.iter().map(|&cell| draft.get(cell)).collect();

    let mut children = draft.missing();
    children.sort_by_key(|&region| draft.rooting.parent(region));
    children.dedup_by_key(|region| draft.rooting.parent(*region));
    for region in children {
        let parent = draft.rooting.parent(region);
        let first = holders.partition_point(|&holder| holder < parent);
        let end = holders.partition_point(|&holder| holder <= parent);
        force_at_one_of(draft, &ends[first..end], region);
    }
    untangle(draft, merit);
}

/// Starts `region` at or beside the first of `cells` where the image's edge allows it.
fn force_at_one_of(draft: &mut Draft, cells: &[Cell], region: RegionId) {
    let parent = draft.rooting.parent(region);
    let can_hold_parent = |cell| draft.get(cell) == parent || draft.may_stand(cell, parent);
    let fits = |&cell: &Cell| {
        draft
            .footprint(cell, region)
            .is_some_and(|mut cells| cells.all(can_hold_parent))
    };
    // A parent that hugs the image's edge has no place on its own cells, only beside them.
    let beside = cells.iter().flat_map(|cell| cell.around());
    let Some(cell) = cells.iter().copied().chain(beside).find(fits) else {
        return;
    };

    for other in draft.footprint(cell, region).into_iter().flatten() {
        if draft.get(other) != parent {
            paint(draft, other, parent);
        }
    }
    draft.set(cell, region);
}
