//! The search.

#[cfg(test)]
mod tests;

use toposhrink_encodings::lazy::Candidates;
use toposhrink_encodings::{Cell, Rect, RegionId, Runs};
use tracing::{debug, info_span};

use super::effort::Effort;
use super::relaxation::{Relaxation, Settled};
use super::repair::{Plan, Repaired, repair};
use super::widen::Ladder;
use crate::base::error::Error;
use crate::base::progress::Progress;
use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::problem::objective::Score;
use crate::problem::solution::Solution;
use crate::problem::statement::Problem;
use crate::topology::rooting::Rooting;

#[derive(Debug)]
pub(crate) enum Outcome {
    Solved(Solution),
    /// For each of some disjoint proofs that nothing is valid, the regions that it involves;
    /// and the share of the effort that finding them took.
    Refuted(Vec<Vec<RegionId>>, f64),
    /// Nothing was found, and nothing proven.
    Unsolved(Shortage),
}

/// The nearest that repair came.
#[derive(Debug)]
pub(crate) struct Shortage {
    /// It is valid for the tree without the subtrees in `missing`, at some reach.
    pub labels: Runs,
    pub missing: Vec<RegionId>,
    /// For each cell that would need more reach than is allowed, the regions at and around it.
    pub crowded: Vec<Vec<RegionId>>,
}

/// Where a search starts.
pub(crate) enum Start {
    /// From each cell's best candidate, at this reach.
    Afresh(ReachMap),
    /// From a labelling that is valid at some reach, with no time to spare for proofs.
    From(Runs),
    /// From each cell's best candidate, by repair alone, when it is known that not everything fits.
    RepairOnly,
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    relaxation: Relaxation<'a>,
    effort: Effort,
    /// The best valid labelling. Once there is one, no cell is widened again.
    best: Option<(Runs, Score)>,
    /// In the objective's units, for the present candidates.
    bound: f64,
    shortage: Option<Shortage>,
    repairs: u64,
    overfull: bool,
}

/// What to do after a step of the search.
enum Next {
    Continue,
    Finish,
    Proven,
}

pub(crate) fn solve(problem: &Problem, start: Start) -> Result<Outcome, Error> {
    solve_with(problem, start, Effort::standard(problem))
}

fn solve_with(problem: &Problem, start: Start, effort: Effort) -> Result<Outcome, Error> {
    let reach = if let Start::Afresh(reach) = &start {
        reach.clone()
    } else {
        ReachMap::initial(problem.grid, problem.options)
    };
    let relaxation = Relaxation::new(problem, reach);
    let mut search = Search {
        problem,
        relaxation,
        effort,
        best: None,
        bound: f64::INFINITY,
        shortage: None,
        repairs: 0,
        overfull: matches!(start, Start::RepairOnly),
    };
    let mut next = match start {
        Start::Afresh(_) => Next::Continue,
        Start::From(labels) => {
            search.effort.total /= 8;
            search.repair(Some(labels))
        }
        Start::RepairOnly => {
            search.bound = problem.ceiling();
            search.repair(None);
            Next::Finish
        }
    };
    while let Next::Continue = next {
        let settled = search.settle(search.effort)?;
        debug!(
            ratio = search.relaxation.ratio.value(),
            work = search.relaxation.work(),
            ?settled
        );
        next = match settled {
            Settled::Valid => search.on_valid()?,
            Settled::Stuck => search.on_stuck()?,
            Settled::Refuted(cores) => {
                let share = search.relaxation.work() as f64 / effort.total as f64;
                return Ok(Outcome::Refuted(
                    cores
                        .iter()
                        .map(|core| search.relaxation.regions_of(core))
                        .collect(),
                    share,
                ));
            }
        };
    }
    let Search {
        relaxation,
        best,
        bound,
        shortage,
        ..
    } = search;
    let Some((labels, score)) = best else {
        return shortage
            .map(Outcome::Unsolved)
            .ok_or_else(|| problem.stop.error());
    };
    let bound = matches!(next, Next::Finish).then_some(bound);
    let statistics = relaxation.statistics();
    Ok(Outcome::Solved(Solution {
        labels,
        score,
        reach: relaxation.sites.reach,
        bound,
        statistics,
    }))
}

impl Search<'_> {
    fn settle(&mut self, effort: Effort) -> Result<Settled, Error> {
        match self.relaxation.settle(Effort {
            leave_time: self.best.is_none() && self.repairs == 0,
            ..effort
        })? {
            Settled::Refuted(_) if self.best.is_some() => {
                Err(Error::Internal("a solved problem was refuted".to_owned()))
            }
            settled => Ok(settled),
        }
    }

    fn offer(&mut self, labels: Runs, score: Score) {
        if self
            .best
            .as_ref()
            .is_none_or(|(_, best)| self.problem.prefers(&score, best))
        {
            self.best = Some((labels, score));
        }
    }

    /// Takes a bound from the relaxation, whose labels earn `relaxed`. Says whether it proves the
    /// best.
    fn proves_best(&mut self, relaxed: &Score) -> bool {
        let problem = self.problem;
        let gains = self.relaxation.sites.gains;
        let ratio = self.relaxation.ratio;
        let most = gains.total(relaxed, problem.foreground) + self.relaxation.headroom();
        self.bound =
            self.bound
                .min(gains.in_units(most, problem.options.objective, problem.foreground));
        self.best.as_ref().is_some_and(|(_, best)| {
            (problem.options.objective != Objective::Iou || best.iou() == ratio)
                && most <= gains.total(best, problem.foreground)
        })
    }

    /// Dinkelbach's step: moves the trial ratio to the best IoU, if it is not there.
    fn retarget(&mut self) -> bool {
        let target = self
            .best
            .as_ref()
            .map(|(_, best)| best.iou())
            .filter(|_| self.problem.options.objective == Objective::Iou);
        target
            .filter(|&target| target != self.relaxation.ratio)
            .map(|target| self.relaxation.reprice(target))
            .is_some()
    }

    fn on_valid(&mut self) -> Result<Next, Error> {
        let known = self
            .best
            .as_ref()
            .filter(|(labels, _)| *labels == self.relaxation.labels)
            .map(|&(_, score)| score);
        let score = known.unwrap_or_else(|| self.problem.score(&self.relaxation.labels));
        if known.is_none() {
            self.offer(self.relaxation.labels.clone(), score);
        }
        if self.proves_best(&score) {
            return Ok(Next::Proven);
        }
        if self.relaxation.headroom() > 0
            || self.relaxation.work() >= self.effort.total
            || self.problem.stop.is_due()
        {
            return self.on_stuck();
        }
        Ok(if self.retarget() {
            Next::Continue
        } else {
            Next::Finish
        })
    }

    fn on_stuck(&mut self) -> Result<Next, Error> {
        // A search that is out of time keeps what it has, and repairs only if it has nothing.
        let widened = self.relaxation.sites.reach.clone();
        let next = if self.best.is_none() || !self.problem.stop.is_due() {
            self.repair(None)
        } else {
            Next::Continue
        };
        if let Next::Finish = next {
            return Ok(Next::Finish);
        }
        if self.best.is_some() && self.relaxation.sites.reach != widened {
            // The widening has cost the bound its hardest clusters. Win some of it back.
            let total = self.relaxation.work() + self.effort.total / 16;
            if let Settled::Valid = self.settle(Effort {
                total,
                cluster: self.effort.cluster / 16,
                ..self.effort
            })? {
                self.offer(
                    self.relaxation.labels.clone(),
                    self.problem.score(&self.relaxation.labels),
                );
            }
        }
        if self.best.is_some() && self.proves_best(&self.problem.score(&self.relaxation.labels)) {
            return Ok(Next::Proven);
        }
        // Where repair has found nothing, what is left of the effort may yet find a result or a
        // proof.
        let hopeful = self.best.is_none()
            && self.effort.steps < usize::MAX
            && self.relaxation.work() < self.effort.total;
        if self.problem.stop.is_due() || !(hopeful || self.problem.options.is_exact()) {
            return Ok(Next::Finish);
        }
        self.effort = if hopeful {
            Effort {
                steps: usize::MAX,
                ..self.effort
            }
        } else {
            self.effort.raised(self.relaxation.work())
        };
        if !self.retarget() {
            self.relaxation.thaw();
        }
        Ok(Next::Continue)
    }

    /// Repairs `start`, or the relaxation's labelling, and widens the cells that the result needs.
    fn repair(&mut self, start: Option<Runs>) -> Next {
        let problem = self.problem;
        let _span = info_span!("repair").entered();
        problem.report(Progress::Repairing);
        let rooting = Rooting::new(&problem.regions);
        let stop = problem.stop.with_grace();
        let unsolved = self.relaxation.unsolved_cells();
        let may_widen = self.best.is_none();
        let plan = Plan {
            rooting: &rooting,
            stop: &stop,
            unsolved,
            may_widen,
            overfull: self.overfull,
            work: self.effort.repair,
            seed: self.repairs,
        };
        self.repairs += 1;
        let Repaired {
            labels,
            missing,
            strained,
            overstrained,
            work,
        } = repair(
            &mut self.relaxation.sites,
            &self.relaxation.labels,
            start,
            plan,
        );
        debug!(
            missing = missing.len(),
            strained = strained.len(),
            overstrained = overstrained.len(),
            work
        );
        if !missing.is_empty() || !overstrained.is_empty() {
            let around = |&cell: &Cell| {
                let cells = Rect::at(cell).grown(1, problem.cells).cells();
                cells
                    .map(|cell| labels.get(cell.x as usize, cell.y as usize))
                    .chain(self.relaxation.sites.of(cell).iter().copied())
                    .collect()
            };
            self.shortage = Some(Shortage {
                crowded: overstrained.iter().map(around).collect(),
                labels,
                missing,
            });
            return Next::Continue;
        }
        let score = problem.score(&labels);
        self.offer(labels, score);
        if strained.is_empty() {
            return Next::Continue;
        }
        self.bound = problem.ceiling();
        let ladder = Ladder::new(problem, &self.relaxation.sites.reach);
        let reaches: Vec<_> = strained
            .iter()
            .map(|&(cell, steps)| (cell, ladder.reach(steps)))
            .collect();
        if self.relaxation.widen_to(&reaches, self.effort.total / 16) {
            Next::Continue
        } else {
            Next::Finish
        }
    }
}
