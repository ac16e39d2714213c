//! Making a valid labelling out of one that breaks rules, without a solver.
//!
//! Erode illegal contacts away, bridge the strays that are worth it, prune the others, seat the
//! regions that are then missing, and polish. From pruning on, every step keeps the topology of the
//! regions present. Only the cells near a fault change, so clusters that were solved stay optimal.

mod anneal;
mod bridge;
mod canvas;
mod erode;
mod merit;
mod plant;
mod prune;
mod seat;
mod squeeze;

use rustc_hash::FxHashMap;
use toposhrink_encodings::lazy::Pieces;
use toposhrink_encodings::{Cell, RegionId, Runs};

use self::anneal::Schedule;
use self::canvas::Canvas;
use self::merit::Merit;
use super::sites::Sites;
use crate::base::stop::Stop;
use crate::topology::rooting::Rooting;

/// For each pass of bridging, the least that a stray must be worth.
const BRIDGINGS: [f32; 14] = [
    0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 4.0, 4.0, 8.0, 8.0, 16.0, 16.0, 32.0, 64.0,
];
/// The heat of each polish and its quarters of the work. A hot one rearranges crowds of specks, but
/// melts thin lines and is then undone; a cool one mends those.
const POLISHES: [(f32, u64); 2] = [(0.5, 3), (0.2, 1)];

/// A labelling that keeps the topology of every region that it has.
#[derive(Clone, Debug)]
pub(super) struct Repaired {
    pub labels: Runs,
    /// The roots of the subtrees that found no room.
    pub missing: Vec<RegionId>,
    /// The cells whose regions are not yet their candidates, and the half blocks of widening each
    /// needs.
    pub strained: Vec<(Cell, usize)>,
    /// The cells among those that may not be widened so far.
    pub overstrained: Vec<Cell>,
    pub work: u64,
}

pub(super) struct Plan<'a> {
    pub rooting: &'a Rooting,
    pub stop: &'a Stop,
    /// Cells to polish round, besides those that repair changes.
    pub unsolved: Vec<Cell>,
    pub may_widen: bool,
    /// Whether it is known that not everything fits.
    pub overfull: bool,
    /// Work for polishing, and three times that for making room if that is needed.
    pub work: u64,
    pub seed: u64,
}

struct Repair<'s, 'a> {
    canvas: Canvas<'s>,
    merit: Merit<'s, 'a>,
    stop: &'s Stop,
    rng: fastrand::Rng,
    /// For regions that were hemmed in, how many cells of free space their next seat should have
    /// round it.
    clearings: FxHashMap<RegionId, i32>,
    /// The extra cost of bridging through cells that bridges have been laid on.
    contested: FxHashMap<Cell, f32>,
    /// Where regions were last seated.
    seats: FxHashMap<RegionId, Cell>,
    work: u64,
}

/// Repairs `start` or, without one, `relaxed`, in which every cell holds a candidate.
pub(super) fn repair(
    sites: &mut Sites,
    relaxed: &Runs,
    start: Option<Runs>,
    plan: Plan,
) -> Repaired {
    let labels = start.unwrap_or_else(|| relaxed.clone());
    let problem = sites.problem;
    let canvas = Canvas::new(problem.tree(), plan.rooting, problem.cells, labels);
    let merit = Merit::new(sites, plan.may_widen);
    let rng = fastrand::Rng::with_seed(plan.seed);
    let mut repair = Repair {
        canvas,
        merit,
        stop: plan.stop,
        rng,
        clearings: FxHashMap::default(),
        seats: FxHashMap::default(),
        contested: FxHashMap::default(),
        work: 0,
    };
    repair.untangle();
    repair.seat_all();
    repair.canvas.commit();
    repair.squeeze(if plan.overfull {
        plan.work / 2
    } else {
        3 * plan.work
    });
    if repair.merit.is_unlimited() && !repair.unseated().is_empty() {
        repair.plant_all(repair.work + plan.work);
    }
    for (heat, share) in POLISHES {
        let seeds = [&plan.unsolved[..], &repair.canvas.runs.differences(relaxed)].concat();
        repair.anneal(
            &seeds,
            &Schedule {
                heat,
                work: plan.work / 4 * share,
                most_sweeps: 1000 * share,
                pressure: &[],
            },
        );
    }
    repair.finish(relaxed)
}

impl Repair<'_, '_> {
    /// Makes the labelling valid but for missing regions.
    fn untangle(&mut self) {
        let tree = self.canvas.tree;
        let mut pieces = Pieces::default();
        self.canvas.commit();
        pieces.find(tree, &self.canvas.runs);
        self.erode(
            pieces
                .clashes
                .iter()
                .flatten()
                .map(|&(cell, _)| cell)
                .collect(),
        );
        for pass in 0.. {
            self.canvas.commit();
            pieces.find(tree, &self.canvas.runs);
            self.work += 20 * self.canvas.runs.all().len() as u64;
            if !BRIDGINGS
                .get(pass)
                .is_some_and(|&least| self.bridge(&pieces, least))
            {
                break;
            }
        }
        self.prune(&pieces);
        self.contested.clear();
    }

    fn finish(mut self, relaxed: &Runs) -> Repaired {
        let mut strained = Vec::new();
        let mut overstrained = Vec::new();
        for cell in self.canvas.runs.differences(relaxed) {
            let region = self.canvas.get(cell);
            if !self.merit.is_candidate(cell, region) {
                let steps = self.merit.steps(cell, region);
                strained.push((cell, steps as usize));
                overstrained.extend((!self.merit.allows(cell, region, steps)).then_some(cell));
            }
        }
        Repaired {
            missing: self.unseated(),
            labels: self.canvas.runs,
            strained,
            overstrained,
            work: self.work,
        }
    }
}
