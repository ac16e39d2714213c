//! How much work the search may do.
//!
//! Work is counted, never timed, so that a result repeats exactly. The prices make one unit about
//! a nanosecond on a current core.

use crate::options::variant::{Search, Solver};
use crate::problem::statement::Problem;

const MILLISECOND: u64 = 1_000_000;

/// The work that every open cluster gets before any gets more.
pub(super) const FIRST_SLICE: u64 = 5 * MILLISECOND;
/// Up to this many hard clusters may spend all the work on one round.
pub(super) const MANY: usize = 3;
/// The least work that repays starting a thread.
pub(super) const WORTH_A_THREAD: u64 = MILLISECOND / 2;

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
    pub steps: usize,
    /// Whether to give up at half the time limit, so that repair can still make a first result.
    pub leave_time: bool,
}

impl Effort {
    /// The bounded effort of a default search. Beyond a floor it grows with the length of the
    /// boundaries.
    pub fn standard(problem: &Problem) -> Self {
        let total = (1200 * MILLISECOND).max(40_000 * problem.mixed.len() as u64);
        let repair = (300 * MILLISECOND).max(total / 8);
        // A search or a solver that was asked for by name gets every cluster.
        let variant = &problem.options.variant;
        let usual = variant.search == Search::default() && variant.solver == Solver::default();
        let branching = if usual { 2 * MILLISECOND / 5 } else { 0 };
        Self {
            branching,
            cluster: 800 * MILLISECOND,
            total,
            repair,
            steps: 4,
            leave_time: false,
        }
    }

    /// The work without progress after which a cluster is frozen. That is the mark of a pigeonhole
    /// problem, which more work would not settle.
    pub fn stall(self) -> u64 {
        self.cluster.div_ceil(6)
    }

    /// Once a cluster is frozen there will be no proof, and repair does nearly as well for much
    /// less.
    pub fn past_proving(self, work: u64) -> Self {
        Self {
            cluster: self.cluster / 8,
            total: self.total - self.total.saturating_sub(work) / 4 * 3,
            ..self
        }
    }

    /// The next stage of an exact search that has done `work` so far.
    pub fn raised(self, work: u64) -> Self {
        Self {
            cluster: self.cluster.saturating_mul(4),
            total: work.max(self.total).saturating_mul(4),
            steps: usize::MAX,
            ..self
        }
    }
}

/// The work of one of the inspector's visits.
pub(super) const VISIT: u64 = 20;

/// The work of inspecting labellings, listing candidates and posting rules.
pub(super) fn of_bookkeeping(visits: u64, runs_read: u64, posted: u64) -> u64 {
    VISIT * visits + 15 * runs_read + 40 * posted
}

/// The work of giving a solver a cluster of `size`.
pub(super) fn of_loading(size: usize) -> u64 {
    1000 * size as u64
}

/// A guess at the work of solving a cluster of `size` once more.
pub(super) fn expected(size: usize, in_solver: bool) -> u64 {
    if in_solver {
        of_loading(size)
    } else {
        50 * size as u64
    }
}
