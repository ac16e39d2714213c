//! Sharing the work of one round among the open clusters.
//!
//! Each gets a slice of work in turn, and the slices grow. So the easy clusters finish before the
//! hard ones drain the total. Slices are fixed before a turn starts, so threads change nothing.

use std::cmp::Reverse;

use toposhrink_encodings::lazy::Rule;

use super::cluster::{Cluster, Setup, State};
use super::clusters::Lent;
use super::effort::Effort;
use super::relaxation::{Core, Relaxation};
use crate::base::error::Error;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::tuning::effort::{
    FEW_HARD_CLUSTERS, FIRST_SLICE, ROUND_DIVISOR, SLICE_GROWTH, TURN_DIVISOR, WORTH_A_THREAD,
};
use crate::solver::choice::branch::Brancher;

impl Relaxation<'_> {
    /// Solves, refutes or freezes every open cluster and writes its labels. Returns the cores of
    /// the refuted. The first that is frozen lowers `effort`.
    pub(super) fn solve_open(&mut self, effort: &mut Effort) -> Result<Vec<Core>, Error> {
        let mut open = self.clusters.take_open();
        self.problem.report(Progress::Searching {
            round: self.rounds,
            clusters: open.len(),
        });

        for lent in &mut open {
            lent.cluster.find_crowds(&self.sites);
        }

        let round_limit = self.work() + self.work_left(*effort) / ROUND_DIVISOR;
        let mut slice = FIRST_SLICE;
        let mut cores = Vec::new();
        while !open.is_empty() {
            let limits = *effort;
            if self.may_work(limits) {
                let fair_share = self.work_left(limits) / open.len() as u64 / TURN_DIVISOR;
                self.give_turn(&mut open, limits, slice.min(fair_share.max(FIRST_SLICE)));
                slice = slice.saturating_mul(SLICE_GROWTH);
            }
            for lent in &mut open {
                self.solver_work += lent.cluster.take_unbilled_work();
            }

            let is_over = !self.may_work(limits) || self.is_hogged(&open, round_limit);
            for lent in open.extract_if(.., |lent| is_over || lent.cluster.is_done(limits)) {
                self.close(lent, limits, &mut cores)?;
            }
            if effort.wants_proof && self.any_frozen {
                *effort = effort.unprovable(self.work());
            }
        }
        self.apply_changes();
        Ok(cores)
    }

    fn may_work(&self, effort: Effort) -> bool {
        self.work_left(effort) > 0 && !self.problem.stop.is_due()
    }

    /// Whether many hard clusters are taking the work that the easy ones need for later rounds.
    fn is_hogged(&self, open: &[Lent], round_limit: u64) -> bool {
        let hard = open.iter().filter(|lent| lent.cluster.state == State::Open);
        hard.count() > FEW_HARD_CLUSTERS && self.work() > round_limit
    }

    /// Gives each cluster one `slice` of work, on several threads if that repays them.
    fn give_turn(&mut self, open: &mut [Lent], effort: Effort, slice: u64) {
        let options = self.problem.options;
        let setup = Setup {
            variant: &options.variant,
            stop: self.problem.stop,
            effort,
        };
        let solve = |lent: &mut Lent, brancher: &mut Brancher| {
            lent.cluster.solve(setup, slice, brancher);
        };

        // One thread must do the largest cluster in any case.
        let expected = open.iter().map(|lent| lent.cluster.expected_work());
        let shareable = expected.clone().sum::<u64>() - expected.max().unwrap_or(0);
        if shareable < WORTH_A_THREAD {
            for lent in open {
                solve(lent, &mut self.brancher);
            }
        } else {
            open.sort_by_key(|lent| Reverse(lent.cluster.expected_work()));
            parallel::share_with_scratch(open, parallel::threads(options.shared.threads), solve);
        }
    }

    /// Ends a cluster's round: notes how it fared, queues its labels, and puts it back.
    fn close(
        &mut self,
        mut lent: Lent,
        effort: Effort,
        cores: &mut Vec<Core>,
    ) -> Result<(), Error> {
        let cluster = &mut lent.cluster;
        if cluster.state == State::Open || self.is_crowded(cluster, effort) {
            cluster.state = State::Frozen;
        }
        match &cluster.state {
            State::Open | State::Frozen => self.any_frozen = true,
            State::Solved => cluster.note_optimal_at(self.ratio),
            State::Refuted(found) => cores.extend(found.iter().map(|core| cluster.rules_at(core))),
            State::Failed(error) => return Err(error.clone()),
        }
        self.changes.extend(cluster.labels(&self.sites));
        self.clusters.put_back(lent);
        Ok(())
    }

    /// Whether `cluster` is refuted after all the widening that `effort` allows, there or in all.
    fn is_crowded(&self, cluster: &Cluster, effort: Effort) -> bool {
        let (State::Refuted(cores), Some(limit)) = (&cluster.state, effort.widening) else {
            return false;
        };
        // At a fixed reach a core is a proof, which costs nothing more.
        if !self.problem.options.has_automatic_reach() {
            return false;
        }
        let is_spent = |&index: &usize| match &cluster.rules[index] {
            Rule::Touch { cell, .. } => self.steps.get(cell).copied().unwrap_or(0) >= limit.steps,
            Rule::Present(_) | Rule::Cut(_) | Rule::Near(_) => false,
        };
        self.sites.reach.widened_cells() > limit.cells || cores.iter().flatten().any(is_spent)
    }
}
