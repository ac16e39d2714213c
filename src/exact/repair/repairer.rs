//! The state that the phases of repair share. Each phase adds its methods in a file of its own.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use toposhrink_encodings::{Cell, Rect, RegionId, RegionTree, Runs};

use super::draft::Draft;
use super::invariant;
use super::merit::Merit;
use crate::base::stop::Stop;
use crate::exact::sites::Sites;
use crate::problem::statement::Problem;
use crate::topology::rooting::Rooting;

pub(super) struct Repairer<'s, 'a> {
    pub problem: &'a Problem<'a>,
    pub tree: &'a RegionTree,
    pub rooting: &'s Rooting,
    pub grid: Rect,
    pub draft: Draft<'s>,
    pub merit: Merit<'s, 'a>,
    /// It comes a moment after the search's own.
    pub stop: Stop,
    pub rng: fastrand::Rng,
    /// For regions that were hemmed in, the cells of free space to seek round their next place.
    pub clearances: FxHashMap<RegionId, i32>,
    /// The extra cost of bridging through cells that bridges have been laid on or beside.
    pub congestion: FxHashMap<Cell, f32>,
    /// Where regions were last placed.
    pub places: FxHashMap<RegionId, Cell>,
    /// Whether there are demands, and moves are to be weighed by them.
    pub heeds_demands: bool,
    pub work: u64,
}

impl<'s, 'a> Repairer<'s, 'a> {
    pub fn new(
        sites: &'s mut Sites<'a>,
        rooting: &'s Rooting,
        labels: Runs,
        may_widen: bool,
        seed: u64,
    ) -> Self {
        let problem = sites.problem;
        Self {
            problem,
            tree: problem.tree(),
            rooting,
            grid: problem.cells,
            draft: Draft::new(problem.tree(), rooting, problem.cells, labels),
            merit: Merit::new(sites, may_widen),
            stop: problem.stop.with_grace(),
            rng: fastrand::Rng::with_seed(seed),
            clearances: FxHashMap::default(),
            congestion: FxHashMap::default(),
            places: FxHashMap::default(),
            heeds_demands: problem.demands.is_some(),
            work: 0,
        }
    }

    /// The regions without a cell whose parents have one, those that need most room first.
    pub fn missing(&self) -> Vec<RegionId> {
        let rooting = self.rooting;
        let is_missing = |&region: &RegionId| {
            self.draft.count(region) == 0 && self.draft.count(rooting.parent(region)) > 0
        };
        let mut regions: Vec<_> = rooting.order.iter().copied().filter(is_missing).collect();
        regions.sort_by_key(|&region| Reverse((rooting.subtree(region), rooting.depth(region))));
        regions
    }

    /// In a debug build, asserts that `phase` has left no illegal contact.
    pub fn debug_assert_contacts(&self, phase: &str) {
        debug_assert_eq!(
            invariant::check_contacts(&self.draft),
            Ok(()),
            "after {phase}"
        );
    }

    /// In a debug build, asserts that `phase` has left the labelling valid but for missing
    /// subtrees.
    pub fn debug_assert_invariant(&self, phase: &str) {
        debug_assert_eq!(invariant::check(&self.draft), Ok(()), "after {phase}");
    }
}
