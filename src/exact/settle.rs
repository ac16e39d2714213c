//! The lazy loop: solve the rules known so far, look for broken ones, post them, and again.

use toposhrink_encodings::RegionId;
use toposhrink_encodings::lazy::Rule;

use super::effort::Effort;
use super::relaxation::{Core, Relaxation};
use crate::base::error::Error;
use crate::base::tuning::price;
use crate::base::tuning::rules::{GUESSING_ROUND, PLAIN_ROUNDS, WORTH_A_GUESS};
use crate::options::choices::Objective;

/// Where the lazy loop ends.
#[derive(Debug)]
pub(super) enum Settled {
    /// The labelling breaks no rule.
    Valid,
    /// It breaks some, and the effort or the time for them has run out.
    Stuck,
    /// Each of these is unsatisfiable at any reach allowed.
    Refuted(Vec<Core>),
}

impl Relaxation<'_> {
    /// Runs the loop until the labelling is valid, or `effort` allows no more.
    pub(super) fn settle(&mut self, mut effort: Effort) -> Result<Settled, Error> {
        let stop = self.problem.stop;
        let mut broken = Vec::new();
        loop {
            let cores = self.solve_open(&mut effort)?;
            if !cores.is_empty() {
                let (gained, final_cores) = self.widen_for_all(cores);
                // Widening also gives up when time is up, which proves nothing.
                if !final_cores.is_empty() && !stop.is_due() {
                    return Ok(Settled::Refuted(final_cores));
                }
                self.rebuild(&gained, self.work_left(effort));
                if !stop.is_due() {
                    continue;
                }
                // With no time left, this freezes the rebuilt clusters and writes their labels.
                self.solve_open(&mut effort)?;
            }

            if !self.is_valid {
                self.inspect(effort, &mut broken);
            }
            if self.is_valid {
                return Ok(Settled::Valid);
            }
            if !self.post(effort, &mut broken) {
                return Ok(Settled::Stuck);
            }
            if effort.wants_proof && self.rounds == GUESSING_ROUND {
                self.guess_ratio();
            }
        }
    }

    /// Moves the trial ratio to the IoU of the labels, which by now is near the best valid one.
    /// Work at a ratio far from that would have to be done again.
    fn guess_ratio(&mut self) {
        if self.problem.options.objective == Objective::Iou && self.solver_work > WORTH_A_GUESS {
            self.reprice(self.problem.score(&self.labels).iou());
        }
    }

    /// Finds out whether the labels are valid, and adds to `broken` some rules that they break.
    fn inspect(&mut self, effort: Effort, broken: &mut Vec<Rule>) {
        self.rounds += 1;
        if self.rounds > PLAIN_ROUNDS {
            self.inspector.list_exits();
        }
        let work_left = self.work_left(effort);
        self.inspector.allow(work_left / price::VISIT);

        // A frozen cluster's faults would be found again in every round, to no purpose.
        let wanted = |region: RegionId| {
            let may_be_new = !self.any_frozen || self.dirty[region.index()];
            may_be_new && work_left > 0 && !self.problem.stop.is_due()
        };
        let tree = self.problem.tree();
        self.is_valid = self
            .inspector
            .inspect(tree, &self.labels, &mut self.sites, wanted, broken);
        if self.problem.demands.is_some() {
            let unmet = self.unmet(&self.labels);
            self.is_valid &= unmet.is_empty();
            self.solver_work += price::DEMAND_RUN * (self.labels.all().len() + unmet.len()) as u64;
            broken.extend(
                unmet
                    .into_iter()
                    .filter(|demand| wanted(demand.region))
                    .map(Rule::Near),
            );
        }
    }

    /// Puts the `broken` rules in force, and says whether any of them was new.
    fn post(&mut self, effort: Effort, broken: &mut Vec<Rule>) -> bool {
        self.dirty.fill(false);
        let before = self.clusters.posted;
        let work_left = self.work_left(effort);
        self.clusters
            .post_all(broken.drain(..), &mut self.sites, &self.labels, work_left);
        self.clusters.posted > before
    }
}
