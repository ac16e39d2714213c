//! The problem under only the rules that have been posted so far.
//!
//! Invariant: a cell in no cluster holds its best candidate, and every rule holds in every valid
//! labelling of the present candidates. So the best gains, less the clusters' lower bounds, bound
//! the gain of any valid labelling. A demand that has given way counts with its allowance.

use rustc_hash::FxHashMap;
use toposhrink_encodings::lazy::{Inspector, Rule};
use toposhrink_encodings::{Cell, RegionId, Runs};

use super::cluster::{Cluster, State};
use super::clusters::Clusters;
use super::effort::{self, Effort};
use super::sites::Sites;
use crate::base::fraction::Ratio;
use crate::base::statistics::Statistics;
use crate::base::tuning::price;
use crate::image::reach::ReachMap;
use crate::problem::greedy::greedy;
use crate::problem::objective::Gains;
use crate::problem::statement::Problem;
use crate::solver::choice::branch::Brancher;

/// Rules that cannot all hold.
pub(super) type Core = Vec<Rule>;

pub(super) struct Relaxation<'a> {
    pub problem: &'a Problem<'a>,
    pub sites: Sites<'a>,
    pub clusters: Clusters,
    pub labels: Runs,
    /// Whether the labels, as they stand, have passed an inspection.
    pub is_valid: bool,
    /// The trial ratio of the gains, under the IoU objective.
    pub ratio: Ratio,
    /// Labels to be written by [`apply_changes`](Self::apply_changes).
    pub changes: Vec<(Cell, RegionId)>,
    /// For each region, whether it gained or lost a cell since the last inspection.
    pub dirty: Vec<bool>,
    /// How many half blocks of widening each cell has been offered.
    pub steps: FxHashMap<Cell, usize>,
    /// The radius of each demand that has given way.
    pub allowances: FxHashMap<(Cell, RegionId), i32>,
    pub any_frozen: bool,
    pub inspector: Inspector,
    /// Inspections so far.
    pub rounds: u64,
    /// The work of solving clusters.
    pub solver_work: u64,
    /// Memory for the clusters that are solved on the calling thread.
    pub brancher: Brancher,
    /// Memory for the next labels.
    scratch: Runs,
}

impl<'a> Relaxation<'a> {
    /// With no rule yet, so that every cell holds its best candidate at `reach`.
    pub fn new(problem: &'a Problem<'a>, reach: ReachMap) -> Self {
        let labels = tracing::info_span!("greedy")
            .in_scope(|| greedy(problem, &problem.gains, reach.base()));
        let mut new = Self {
            problem,
            sites: Sites::new(problem, problem.gains, reach),
            clusters: Clusters::default(),
            labels,
            is_valid: false,
            ratio: problem.unconstrained,
            changes: Vec::new(),
            dirty: vec![true; problem.tree().nodes.len()],
            steps: FxHashMap::default(),
            allowances: FxHashMap::default(),
            any_frozen: false,
            inspector: Inspector::new(problem.tree(), problem.cells),
            rounds: 0,
            solver_work: 0,
            brancher: Brancher::default(),
            scratch: Runs::default(),
        };

        // The greedy labels know only the base reach.
        for cell in new.sites.reach.widened() {
            let reach = new.sites.reach_of(cell);
            new.sites.widen(cell, reach);
            new.release(cell);
        }
        new.apply_changes();
        new
    }

    /// All the work so far.
    pub fn work(&self) -> u64 {
        let inspecting = price::VISIT * self.inspector.visits();
        let posting = effort::of_posting(self.sites.runs_read, self.clusters.posted);
        self.solver_work + inspecting + posting
    }

    /// The work that `effort` still allows.
    pub fn work_left(&self, effort: Effort) -> u64 {
        if effort.leave_time && self.problem.stop.is_half_gone() {
            return 0;
        }
        effort.total.saturating_sub(self.work())
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            rounds: self.rounds,
            ..self.clusters.statistics()
        }
    }

    /// Lets `cell` go back to its best candidate, unless a cluster decides it.
    pub fn release(&mut self, cell: Cell) {
        let site = self.sites.site(cell);
        if self.clusters.cluster_of(site).is_none() {
            self.changes.push((cell, self.sites.best(site)));
        }
    }

    /// Writes the changes to the labels, and marks the regions that they touch as dirty.
    pub fn apply_changes(&mut self) {
        self.changes.retain(|&(cell, region)| {
            let old = self.labels.get(cell.x as usize, cell.y as usize);
            if old != region {
                self.dirty[old.index()] = true;
                self.dirty[region.index()] = true;
            }
            old != region
        });
        if self.changes.is_empty() {
            return;
        }

        self.changes.sort_unstable();
        self.changes.dedup();
        self.labels.patch(&self.changes, &mut self.scratch);
        std::mem::swap(&mut self.labels, &mut self.scratch);
        self.changes.clear();
        self.is_valid = false;
    }

    /// The most by which the gain of a valid labelling can exceed that of the present one. It can
    /// be negative, since a frozen cluster's picks may break its rules.
    pub fn gap(&self) -> i128 {
        let gap = |cluster: &Cluster| i128::from(cluster.cost()) - i128::from(cluster.lower_bound);
        self.clusters.iter().map(|(_, cluster)| gap(cluster)).sum()
    }

    /// The cells of the clusters that are not solved.
    pub fn unsolved_cells(&self) -> Vec<Cell> {
        self.clusters
            .iter()
            .filter(|(_, cluster)| cluster.state != State::Solved)
            .flat_map(|(_, cluster)| &cluster.sites)
            .map(|&site| self.sites.cell(site))
            .collect()
    }

    /// Reopens the frozen clusters.
    pub fn thaw(&mut self) {
        self.any_frozen = false;
        self.clusters.update(Cluster::thaw);
    }

    /// Moves to a new trial ratio. Rules and cores carry over; costs and bounds do not.
    pub fn reprice(&mut self, ratio: Ratio) {
        let old = self.ratio;
        self.ratio = ratio;
        self.sites.gains = Gains::at(ratio);
        self.any_frozen = false;

        // Outside the clusters, only a block whose better colour has changed needs a look.
        for block in &self.problem.mixed {
            if old.favours(block.split()) != ratio.favours(block.split()) {
                self.release(block.cell);
            }
        }
        self.apply_changes();
        self.clusters
            .update(|cluster| cluster.reprice(&self.sites, ratio));
    }
}
