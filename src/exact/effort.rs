//! How much work the search may do. Work is counted, never timed, so that a result repeats exactly.

use crate::base::stop::Stop;
use crate::base::tuning::{bounding, brief, effort, price};
use crate::options::variant::{Search, Solver};
use crate::problem::statement::Problem;

/// The limits of one stage of a search.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// For branch and bound on one cluster, before MaxSAT takes over.
    pub branching: u64,
    /// For one cluster at one ratio, before it is frozen.
    pub cluster: u64,
    /// The same for one whose bound does not rise.
    pub stall: u64,
    /// The count of all work at which the search ends.
    pub total: u64,
    /// Atoms and mentions of the largest cluster that MaxSAT is given.
    pub size: usize,
    /// Regions of the largest crowd in it.
    pub crowd: usize,
    /// How far to widen for a refuted cluster before it is left to repair. Without a limit,
    /// widening goes on to a result or a proof.
    pub widening: Option<Widening>,
    /// Whether a frozen cluster is to lower this effort, since there will then be no proof.
    pub wants_proof: bool,
    /// Whether to give up at half the time limit, so that repair can still make a first result.
    pub leave_time: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Widening {
    /// Half blocks, for any one cell.
    pub steps: usize,
    /// Widened cells in all.
    pub cells: usize,
}

impl Effort {
    /// What every search starts with: enough for the proofs that come easily.
    pub fn brief(problem: &Problem) -> Self {
        let mixed = problem.mixed.len();
        Self {
            cluster: brief::WORK,
            stall: brief::WORK / brief::STALL_DIVISOR,
            total: brief::WORK.max(brief::PER_MIXED_BLOCK * mixed as u64),
            size: brief::SIZE,
            crowd: brief::CROWD,
            widening: Some(Widening {
                steps: brief::WIDENING_STEPS,
                cells: brief::WIDENED_CELLS + mixed / brief::MIXED_PER_WIDENED,
            }),
            ..Self::thorough(problem)
        }
    }

    /// For when repair has found nothing, so that a result or a proof is worth waiting for.
    pub fn thorough(problem: &Problem) -> Self {
        // A search or a solver that was asked for by name gets every cluster.
        let variant = &problem.options.variant;
        let is_usual = variant.search == Search::default() && variant.solver == Solver::default();
        let total = effort::TOTAL.max(effort::PER_MIXED_BLOCK * problem.mixed.len() as u64);
        Self::open_ended(
            if is_usual { effort::BRANCHING } else { 0 },
            effort::CLUSTER,
            total,
        )
    }

    /// An effort that work alone limits.
    fn open_ended(branching: u64, cluster: u64, total: u64) -> Self {
        Self {
            branching,
            cluster,
            stall: cluster.div_ceil(effort::STALL_DIVISOR),
            total,
            size: usize::try_from(cluster / price::LOADED).unwrap_or(usize::MAX),
            crowd: usize::MAX,
            widening: None,
            wants_proof: true,
            leave_time: false,
        }
    }

    /// What it still allows after `work`.
    pub fn left(self, work: u64, stop: &Stop) -> u64 {
        if self.leave_time && stop.is_half_gone() {
            return 0;
        }
        self.total.saturating_sub(work)
    }

    /// The lower effort of a search that, after `work`, can no longer end in a proof. Where repair
    /// comes next, it widens no more and leaves MaxSAT out: repair would undo what those did.
    pub fn unprovable(self, work: u64) -> Self {
        let left = self.total.saturating_sub(work);
        Self {
            cluster: self.cluster / effort::UNPROVABLE_CLUSTER_DIVISOR,
            stall: self.stall.div_ceil(effort::UNPROVABLE_CLUSTER_DIVISOR),
            total: self.total - left + left / effort::UNPROVABLE_DIVISOR,
            size: if self.widening.is_some() {
                0
            } else {
                self.size
            },
            widening: self.widening.map(|widening| Widening {
                steps: 0,
                ..widening
            }),
            wants_proof: false,
            ..self
        }
    }

    /// Some more after `work`, for a bound at the reach that repair has left.
    pub fn bounding(self, work: u64) -> Self {
        Self {
            cluster: bounding::CLUSTER,
            stall: bounding::CLUSTER / brief::STALL_DIVISOR,
            total: work + self.total / bounding::DIVISOR,
            size: bounding::SIZE,
            crowd: bounding::CROWD,
            wants_proof: false,
            ..self
        }
    }

    /// The next stage of an exact search that has done `work` so far.
    pub fn raised(self, work: u64) -> Self {
        let cluster = self
            .cluster
            .saturating_mul(effort::GROWTH)
            .max(effort::CLUSTER);
        // Work can overrun its limit, and the new total must lie well beyond both.
        let total = work.max(self.total).saturating_mul(effort::GROWTH);
        Self::open_ended(self.branching, cluster, total.max(effort::TOTAL))
    }
}

/// The work of listing candidates and posting rules.
pub(super) fn of_posting(runs_read: u64, posted: u64) -> u64 {
    price::RUN_READ * runs_read + price::POSTED * posted
}
