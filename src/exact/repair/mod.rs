//! Making a valid labelling out of one that breaks rules, without a solver.
//!
//! Erode illegal contacts away, bridge the strays that are worth it, prune the others, extend
//! regions to their demands, place those that are then missing, and polish. From
//! pruning on, every step keeps the `invariant`: the labelling is valid but for missing subtrees.
//! Only the cells near a fault change, so clusters that were solved stay optimal.

mod anneal;
mod bridge;
mod demand;
mod draft;
mod erode;
mod extend;
mod invariant;
mod merit;
mod place;
mod prune;
mod redraw;
mod restore;
mod room;
mod squeeze;
mod stand_in;
#[cfg(test)]
mod tests;
mod untangle;
mod zone;

use fastrand::Rng;
use toposhrink_encodings::{Cell, RegionId, Runs};

use self::anneal::{Cooling, anneal};
use self::draft::Draft;
use self::merit::Merit;
use self::place::Placer;
use self::room::Eviction;
use super::domains::Domains;
use crate::base::tuning::anneal::{
    FEWEST_SWEEPS, MARGIN, MOST_SWEEPS, PER_MIXED_BLOCK, POLISHES, SWEEPS_PER_GAP, WITHIN_FACTOR,
    WORK,
};
use crate::base::tuning::room as room_tuning;
use crate::topology::rooting::Rooting;

/// What the search asks of repair.
pub(super) struct Request<'a> {
    /// A labelling in which every cell holds a candidate.
    pub relaxed: &'a Runs,
    /// Cells to polish round, besides those that differ from `relaxed`.
    pub unsolved: Vec<Cell>,
    pub may_widen: bool,
    /// Whether it is known that not everything fits.
    pub overfull: bool,
    pub seed: u64,
}

/// A labelling that keeps the topology of every region that it has.
#[derive(Clone, Debug)]
pub(super) struct Repaired {
    pub labels: Runs,
    /// The roots of the subtrees that found no room.
    pub missing: Vec<RegionId>,
    /// The cells whose regions are not yet their candidates, and the reach to give each.
    pub to_widen: Vec<(Cell, (usize, usize))>,
    /// The cells among those that may not be widened far enough.
    pub beyond_limit: Vec<Cell>,
}

/// Repairs `labels`.
pub(super) fn run(domains: &mut Domains, labels: Runs, request: &Request) -> Repaired {
    let problem = domains.problem;
    let rooting = Rooting::new(&problem.regions);
    let draft = &mut Draft::new(problem, &rooting, labels);
    let merit = &mut Merit::new(domains, request.may_widen);
    let placer = &mut Placer::default();
    let rng = &mut Rng::with_seed(request.seed);

    let work = room_tuning::WORK.max(room_tuning::PER_MIXED_BLOCK * problem.mixed.len() as u64);
    untangle::untangle(draft, merit);
    // Tethered regions come first, so that specks find room round them and do not crowd them out.
    extend::extend_all(draft, merit, Eviction::Allowed);
    placer.place_all(draft, merit);
    draft.commit();
    let squeezing = if request.overfull {
        work / room_tuning::OVERFULL_DIVISOR
    } else {
        work * room_tuning::WORK_FACTOR
    };
    // Where the demands can give way, the topology comes first.
    merit.heeds_demands &= !problem.options.has_automatic_reach();
    squeeze::squeeze(draft, merit, placer, rng, squeezing);
    merit.heeds_demands = problem.demands.is_some();
    // A redrawn subtree can land anywhere.
    if merit.is_unlimited() {
        redraw::redraw_all(draft, work);
    }
    restore::restore(draft, merit, placer, rng, work);
    polish(draft, merit, rng, request);
    stand_in::stand_in(draft, merit);

    conclude(draft, merit, request.relaxed)
}

/// Anneals for longer the more overlap there is to gain, within a limit on the work.
fn polish(draft: &mut Draft, merit: &mut Merit, rng: &mut Rng, request: &Request) {
    let problem = draft.problem;
    let factor = if problem.demands.is_some() {
        WITHIN_FACTOR
    } else {
        1
    };
    let work = factor * WORK.max(PER_MIXED_BLOCK * problem.mixed.len() as u64);
    for polish in POLISHES {
        let iou = problem.score(&draft.runs).iou();
        // As in Dinkelbach's method, gains at the present IoU are those that raise it.
        merit.aim_at(iou);
        // An unmet demand matters however little overlap is at stake.
        let sweeps = match problem.demands {
            Some(_) => MOST_SWEEPS,
            None => ((problem.unconstrained.value() - iou.value()) * SWEEPS_PER_GAP) as u64,
        };
        let mut seeds = request.unsolved.clone();
        seeds.extend(draft.runs.differences(request.relaxed));
        let cooling = Cooling {
            margin: MARGIN,
            heat: polish.heat,
            work: work / 100 * polish.percent,
            most_sweeps: sweeps.clamp(FEWEST_SWEEPS, MOST_SWEEPS) * polish.percent / 100,
            pressure: &[],
        };
        anneal(draft, merit, rng, &seeds, &cooling);
    }
}

/// Lists what the repaired labelling lacks: room for regions, and reach for cells.
fn conclude(draft: &mut Draft, merit: &mut Merit, relaxed: &Runs) -> Repaired {
    let mut to_widen = Vec::new();
    let mut beyond_limit = Vec::new();
    // Every other cell holds what the relaxation gave it, which is a candidate.
    for cell in draft.runs.differences(relaxed) {
        let region = draft.get(cell);
        if merit.is_candidate(cell, region) {
            continue;
        }
        let steps = merit.steps(cell, region);
        to_widen.push((cell, merit.reach_steps.reach(steps as usize)));
        if !merit.allows(cell, region, steps) {
            beyond_limit.push(cell);
        }
    }

    let missing = draft.missing();
    tracing::debug!(
        missing = missing.len(),
        to_widen = to_widen.len(),
        beyond_limit = beyond_limit.len(),
        work = draft.work,
    );
    Repaired {
        labels: std::mem::take(&mut draft.runs),
        missing,
        to_widen,
        beyond_limit,
    }
}
