//! The engine: lazy rules, independent clusters, local widening, and repair where those give out.

mod branch;
mod cluster;
mod clusters;
mod effort;
mod greedy;
mod instance;
mod relaxation;
mod session;
mod sites;
mod widen;

use toposhrink_encodings::{RegionId, Runs};

use self::effort::Effort;
use self::relaxation::{Relaxation, Settled};
use crate::objective::Score;
use crate::problem::Problem;
use crate::{Error, Objective, ReachMap, Statistics};

/// A valid labelling, not yet verified, and what is proven about it.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub labels: Runs,
    pub score: Score,
    pub reach: ReachMap,
    /// In the objective's own units; `None` if the labelling is proven best.
    pub bound: Option<f64>,
    pub statistics: Statistics,
}

#[derive(Debug)]
pub(crate) enum Outcome {
    Solved(Solution),
    /// For each of some disjoint proofs that nothing is valid, the regions that it involves.
    Refuted(Vec<Vec<RegionId>>),
    /// Nothing was found. Giving up these regions would help.
    Unsolved(Vec<RegionId>),
}

pub(crate) fn solve(problem: &Problem, reach: ReachMap) -> Result<Outcome, Error> {
    let mut relaxation = Relaxation::new(problem, reach);
    let effort = Effort::standard(problem);
    loop {
        let settled = relaxation.settle(effort)?;
        tracing::debug!(?settled, work = relaxation.work(), stats = ?relaxation.statistics());
        match settled {
            Settled::Valid => {}
            Settled::Stuck => return Ok(Outcome::Unsolved(vec![])),
            Settled::Refuted(cores) => {
                return Ok(Outcome::Refuted(
                    cores.iter().map(|core| core.iter().map(|r| r.region()).collect()).collect(),
                ));
            }
        }
        let score = problem.score(&relaxation.labels);
        let bound = if relaxation.headroom() > 0 { Some(1.0) } else { None };
        if bound.is_none() && problem.options.objective == Objective::Iou && score.iou() != relaxation.ratio {
            relaxation.reprice(score.iou());
            continue;
        }
        let statistics = relaxation.statistics();
        return Ok(Outcome::Solved(Solution {
            labels: relaxation.labels,
            score,
            reach: relaxation.sites.reach,
            bound,
            statistics,
        }));
    }
}
