//! Making a valid labelling out of one that breaks rules, without a solver.
//!
//! Erode illegal contacts away, bridge the strays that are worth it, prune the others, extend
//! the walls that `within` asks for, place the regions that are then missing, and polish. From
//! pruning on, every phase keeps the `invariant`: the labelling is valid but for missing subtrees.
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
mod repairer;
mod restore;
mod room;
mod squeeze;
mod stand_in;
#[cfg(test)]
mod tests;
mod untangle;
mod zone;

use toposhrink_encodings::{Cell, RegionId, Runs};

use self::anneal::Schedule;
use self::repairer::Repairer;
use self::room::Eviction;

use super::sites::Sites;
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
pub(super) fn run(sites: &mut Sites, labels: Runs, request: &Request) -> Repaired {
    let rooting = Rooting::new(&sites.problem.regions);
    let mut repairer = Repairer::new(sites, &rooting, labels, request.may_widen, request.seed);

    let mixed = repairer.problem.mixed.len() as u64;
    let work = room_tuning::WORK.max(room_tuning::PER_MIXED_BLOCK * mixed);
    repairer.untangle();
    // Walls come first, so that specks find room round them and do not crowd them out.
    repairer.extend_all(Eviction::Allowed);
    repairer.place_all();
    repairer.draft.commit();
    let squeezing = if request.overfull {
        work / room_tuning::OVERFULL_DIVISOR
    } else {
        work * room_tuning::WORK_FACTOR
    };
    // Where the demands can give way, the topology comes first.
    let has_demands = repairer.heeds_demands;
    repairer.heeds_demands &= !repairer.problem.options.has_automatic_reach();
    repairer.squeeze(squeezing);
    repairer.heeds_demands = has_demands;
    // A redrawn subtree can land anywhere.
    if repairer.merit.is_unlimited() {
        repairer.redraw_all(work);
    }
    repairer.restore_walls(work);
    polish(&mut repairer, request);
    repairer.stand_in_for_walls();

    conclude(repairer, request.relaxed)
}

/// Anneals for longer the more overlap there is to gain, within a limit on the work.
fn polish(repairer: &mut Repairer, request: &Request) {
    let problem = repairer.problem;
    let factor = if problem.demands.is_some() {
        WITHIN_FACTOR
    } else {
        1
    };
    let work = factor * WORK.max(PER_MIXED_BLOCK * problem.mixed.len() as u64);
    for polish in POLISHES {
        let iou = problem.score(&repairer.draft.runs).iou();
        repairer.merit.aim_at(iou);
        // An unmet demand matters however little overlap is at stake.
        let sweeps = match problem.demands {
            Some(_) => MOST_SWEEPS,
            None => ((problem.unconstrained.value() - iou.value()) * SWEEPS_PER_GAP) as u64,
        };
        let mut seeds = request.unsolved.clone();
        seeds.extend(repairer.draft.runs.differences(request.relaxed));
        let schedule = Schedule {
            margin: MARGIN,
            heat: polish.heat,
            work: work / 100 * polish.percent,
            most_sweeps: sweeps.clamp(FEWEST_SWEEPS, MOST_SWEEPS) * polish.percent / 100,
            pressure: &[],
        };
        repairer.anneal(&seeds, &schedule);
    }
}

/// Lists what the repaired labelling lacks: room for regions, and reach for cells.
fn conclude(mut repairer: Repairer, relaxed: &Runs) -> Repaired {
    let mut to_widen = Vec::new();
    let mut beyond_limit = Vec::new();
    for cell in repairer.draft.runs.differences(relaxed) {
        let region = repairer.draft.get(cell);
        if repairer.merit.is_candidate(cell, region) {
            continue;
        }
        let steps = repairer.merit.steps(cell, region);
        to_widen.push((cell, repairer.merit.reach_steps.reach(steps as usize)));
        if !repairer.merit.allows(cell, region, steps) {
            beyond_limit.push(cell);
        }
    }

    let missing = repairer.missing();
    tracing::debug!(
        missing = missing.len(),
        to_widen = to_widen.len(),
        beyond_limit = beyond_limit.len(),
        work = repairer.work,
    );
    Repaired {
        labels: repairer.draft.runs,
        missing,
        to_widen,
        beyond_limit,
    }
}
