//! How much work the search may do. Work is counted, never timed, so that a result repeats exactly.

use crate::base::tuning::{effort, price, rules};
use crate::options::variant::{Search, Solver};
use crate::problem::statement::Problem;

/// The limits of one stage of a search.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// For branch and bound on one cluster, before MaxSAT takes over.
    pub branching: u64,
    /// For one cluster at one ratio, before it is frozen.
    pub cluster: u64,
    /// The count of all work at which the search ends.
    pub total: u64,
    /// For polishing a repaired labelling.
    pub repair: u64,
    /// The half blocks of widening after which a cluster that is still refuted is left to repair.
    /// Without a limit, widening goes on to a result or a proof.
    pub widening_steps: Option<usize>,
    /// Whether to give up at half the time limit, so that repair can still make a first result.
    pub leave_time: bool,
}

impl Effort {
    /// The bounded effort of a default search. Beyond a floor it grows with the boundaries.
    pub fn standard(problem: &Problem) -> Self {
        let total = effort::TOTAL.max(effort::PER_MIXED_BLOCK * problem.mixed.len() as u64);
        // A search or a solver that was asked for by name gets every cluster.
        let variant = &problem.options.variant;
        let is_usual = variant.search == Search::default() && variant.solver == Solver::default();
        Self {
            branching: if is_usual { effort::BRANCHING } else { 0 },
            cluster: effort::CLUSTER,
            total,
            repair: effort::REPAIR.max(total / effort::REPAIR_DIVISOR),
            widening_steps: Some(rules::WIDENING_STEPS),
            leave_time: false,
        }
    }

    /// The work without progress after which a cluster is frozen.
    pub fn stall(self) -> u64 {
        self.cluster.div_ceil(effort::STALL_DIVISOR)
    }

    /// The lower effort of a search that, after `work`, can no longer end in a proof.
    pub fn unprovable(self, work: u64) -> Self {
        let left = self.total.saturating_sub(work);
        Self {
            cluster: self.cluster / effort::UNPROVABLE_CLUSTER_DIVISOR,
            total: self.total - left / 4 * effort::UNPROVABLE_QUARTERS,
            ..self
        }
    }

    /// A little more after `work`, for solving again the clusters that widening has dissolved.
    pub fn recovery(self, work: u64) -> Self {
        Self {
            cluster: self.cluster / effort::RECOVERY_DIVISOR,
            total: work + self.total / effort::RECOVERY_DIVISOR,
            ..self
        }
    }

    /// The next stage of an exact search that has done `work` so far.
    pub fn raised(self, work: u64) -> Self {
        Self {
            cluster: self.cluster.saturating_mul(effort::GROWTH),
            total: work.max(self.total).saturating_mul(effort::GROWTH),

            ..self
        }
    }
}

/// The work of listing candidates and posting rules.
pub(super) fn of_posting(runs_read: u64, posted: u64) -> u64 {
    price::RUN_READ * runs_read + price::POSTED * posted
}
