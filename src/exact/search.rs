//! The outer loop: solve the relaxation, move Dinkelbach's ratio, and repair when it is stuck.
//!
//! Invariant: `best` is valid at the present reach, and no labelling at that reach is worth more
//! than `bound`. Widening would break the second part, so it ends with the first valid labelling.

#[cfg(test)]
mod tests;

use toposhrink_encodings::lazy::Candidates;
use toposhrink_encodings::{Cell, Rect, RegionId, Runs};
use tracing::{debug, info_span};

use super::effort::Effort;
use super::outcome::{Outcome, Partial, Start};
use super::relaxation::{Relaxation, Relaxed};
use super::repair::{self, Repaired, Request};
use crate::base::error::Error;
use crate::base::progress::Progress;
use crate::base::tuning::bounding;
use crate::base::tuning::effort::WARM_START_DIVISOR;
use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::problem::objective::Score;
use crate::problem::solution::Solution;
use crate::problem::statement::Problem;

/// What a search is trying. It changes each time that the search is stuck, and never goes back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// The brief effort, with hard clusters left to repair.
    First,
    /// Repair has found nothing, or only a compromise, so widening goes on without a limit.
    Retry,
    /// An exact search, whose effort is raised each time that it runs out.
    Exact,
}

/// What to do after a step of the search.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Continue,
    /// End with the best so far, if any.
    Finish,
    /// End, since the best so far is optimal.
    Proven,
}

/// The best valid labelling so far.
struct Best {
    labels: Runs,
    score: Score,
}

/// A labelling that has the topology, and in which repair has let some demands go.
struct Compromise {
    solution: Solution,
    unmet: usize,
}

impl Compromise {
    /// Whether a labelling with so many `unmet` demands and this `score` is to take its place. It
    /// must meet them all or be worse in neither way, so that a longer search never loses overlap
    /// to no purpose.
    fn yields_to(&self, problem: &Problem, unmet: usize, score: &Score) -> bool {
        unmet == 0 || (unmet <= self.unmet && !problem.prefers(&self.solution.score, score))
    }
}

struct LazySearch<'a> {
    problem: &'a Problem<'a>,
    relaxation: Relaxation<'a>,
    phase: Phase,
    effort: Effort,
    /// The effort of [`Phase::Retry`].
    thorough: Effort,
    best: Option<Best>,
    /// In the objective's units.
    bound: f64,
    /// What to return if nothing meets more demands.
    compromise: Option<Compromise>,
    /// What the last failed repair left.
    partial: Option<Partial>,
    repairs: u64,
    /// Whether it is known that not everything fits.
    overfull: bool,
}

/// Searches for the best valid labelling, with the effort that the options allow.
pub(crate) fn solve(problem: &Problem, start: Start) -> Result<Outcome, Error> {
    let _span = info_span!("search").entered();
    let reach = ReachMap::initial(problem.grid, problem.options);
    solve_with(problem, start, reach, Effort::brief(problem))
}

fn solve_with(
    problem: &Problem,
    start: Start,
    reach: ReachMap,
    effort: Effort,
) -> Result<Outcome, Error> {
    let mut search = LazySearch::new(problem, reach, effort);
    let mut next = search.begin(start);
    while next == Next::Continue {
        let relaxed = search.solve_relaxation(search.effort)?;
        let work = search.relaxation.work();
        debug!(ratio = search.relaxation.ratio().value(), work, ?relaxed);
        next = match relaxed {
            Relaxed::Valid => search.on_valid()?,
            Relaxed::Stuck => search.on_stuck()?,
            Relaxed::Refuted(cores) => {
                let effort_share = work as f64 / Effort::thorough(problem).total as f64;
                return Ok(Outcome::Refuted {
                    cores,
                    effort_share,
                });
            }
        };
    }
    search.conclude(next == Next::Proven)
}

impl<'a> LazySearch<'a> {
    fn new(problem: &'a Problem<'a>, reach: ReachMap, effort: Effort) -> Self {
        Self {
            problem,
            relaxation: Relaxation::new(problem, reach),
            phase: Phase::First,
            effort,
            thorough: Effort::thorough(problem),
            best: None,
            bound: f64::INFINITY,
            compromise: None,
            partial: None,
            repairs: 0,
            overfull: false,
        }
    }

    fn begin(&mut self, start: Start) -> Next {
        match start {
            Start::Afresh => Next::Continue,
            Start::From(labels) => {
                self.thorough.total /= WARM_START_DIVISOR;
                self.repair(labels)
            }
            Start::RepairOnly => {
                self.overfull = true;
                self.bound = self.problem.ceiling();
                self.repair(self.relaxation.labels().clone());
                Next::Finish
            }
        }
    }

    fn conclude(self, is_proven: bool) -> Result<Outcome, Error> {
        let problem = self.problem;
        let unmet = self
            .best
            .as_ref()
            .map(|best| problem.unmet(&best.labels).len());
        if let Some(compromise) = self.compromise
            && (self.best.as_ref().zip(unmet))
                .is_none_or(|(best, unmet)| !compromise.yields_to(problem, unmet, &best.score))
        {
            let statistics = self.relaxation.statistics();
            return Ok(Outcome::Solved(Solution {
                statistics,
                ..compromise.solution
            }));
        }
        // Where demands have given way, the bound holds only for the allowances that were chosen.
        let bound = match unmet {
            Some(1..) => Some(problem.ceiling()),
            _ => (!is_proven).then_some(self.bound),
        };
        match (self.best, self.partial) {
            (Some(Best { labels, score }), _) => Ok(Outcome::Solved(Solution {
                labels,
                score,
                statistics: self.relaxation.statistics(),
                reach: self.relaxation.into_reach(),
                bound,
            })),
            (None, Some(partial)) => Ok(Outcome::Unsolved(partial)),
            (None, None) => Err(self.problem.stop.error()),
        }
    }

    fn solve_relaxation(&mut self, effort: Effort) -> Result<Relaxed, Error> {
        // Time need be left for repair only while there is nothing to return.
        let relaxed = self.relaxation.solve(Effort {
            leave_time: self.best.is_none() && self.repairs == 0,
            ..effort
        })?;
        if matches!(relaxed, Relaxed::Refuted(_)) && self.best.is_some() {
            return Err(Error::Internal("a solved problem was refuted".to_owned()));
        }
        Ok(relaxed)
    }

    /// The relaxation's labelling breaks no rule.
    fn on_valid(&mut self) -> Result<Next, Error> {
        let score = match &self.best {
            // The last step of Dinkelbach's method usually finds the same labelling again.
            Some(best) if best.labels == *self.relaxation.labels() => best.score,
            _ => self.offer(self.relaxation.labels().clone()),
        };
        if self.proves_best(&score) {
            return Ok(Next::Proven);
        }

        let is_out_of_effort = self.relaxation.work() >= self.effort.total;
        // A new ratio helps only once the clusters are solved at this one.
        if self.relaxation.optimality_gap() > 0 || is_out_of_effort || self.problem.stop.is_due() {
            return self.on_stuck();
        }
        let moved = self.move_ratio();
        Ok(if moved { Next::Continue } else { Next::Finish })
    }

    /// The relaxation can get no further with the present effort.
    fn on_stuck(&mut self) -> Result<Next, Error> {
        // A search that is out of time keeps what it has, and repairs only if it has nothing.
        let has_result = self.best.is_some() || self.compromise.is_some();
        // A compromise is not made twice with one effort.
        let is_repeat = self.phase == Phase::Retry && self.compromise.is_some();
        if !has_result || !(is_repeat || self.problem.stop.is_due()) {
            if self.repair(self.relaxation.labels().clone()) == Next::Finish {
                return Ok(Next::Finish);
            }
            if self.phase == Phase::First && self.best.is_some() && !self.problem.stop.is_due() {
                self.recover_bound()?;
            }
        }
        if self.best.is_some() && self.proves_best(&self.problem.score(self.relaxation.labels())) {
            return Ok(Next::Proven);
        }

        let Some(phase) = self.next_phase() else {
            return Ok(Next::Finish);
        };
        self.phase = phase;
        self.effort = match phase {
            Phase::Exact => self.effort.raised(self.relaxation.work()),
            // With a result in hand, every cluster gets its turn, but in no more work than before.
            _ if self.compromise.is_some() => Effort {
                total: self.effort.total,
                ..self.thorough
            },
            _ => self.thorough,
        };
        self.reopen();
        Ok(Next::Continue)
    }

    /// Gives the frozen clusters another chance, at the ratio of the best result.
    fn reopen(&mut self) {
        // A new ratio reopens them by itself.
        if !self.move_ratio() {
            self.relaxation.thaw();
        }
    }

    /// The phase in which a stuck search goes on, if it does.
    fn next_phase(&self) -> Option<Phase> {
        if self.problem.stop.is_due() {
            return None;
        }
        let limit = if self.compromise.is_some() {
            self.effort
        } else {
            self.thorough
        };
        let has_effort_left = self.relaxation.work() < limit.total;
        match self.phase {
            Phase::First if self.best.is_none() && has_effort_left => Some(Phase::Retry),
            _ if self.problem.options.is_exact() => Some(Phase::Exact),
            _ => None,
        }
    }

    /// Seeks a bound for the repaired result, at its own reach and ratio. That may even prove it.
    fn recover_bound(&mut self) -> Result<(), Error> {
        self.reopen();
        let effort = self.effort.bounding(self.relaxation.work());
        if let Relaxed::Valid = self.solve_relaxation(effort)? {
            self.offer(self.relaxation.labels().clone());
        }
        Ok(())
    }

    /// Keeps the valid `labels` if they are the best so far, and returns their score.
    fn offer(&mut self, labels: Runs) -> Score {
        let score = self.problem.score(&labels);
        let is_better = |best: &Best| self.problem.prefers(&score, &best.score);
        if self.best.as_ref().is_none_or(is_better) {
            self.best = Some(Best { labels, score });
        }
        score
    }

    /// Takes a bound from the relaxation, whose labels earn `relaxed`, and says whether the best
    /// labelling meets it.
    fn proves_best(&mut self, relaxed: &Score) -> bool {
        let objective = self.problem.options.objective;
        let foreground = self.problem.foreground;
        let gains = self.relaxation.domains().gains;
        let most = gains.total(relaxed, foreground) + self.relaxation.optimality_gap();
        self.bound = self.bound.min(gains.in_units(most, objective, foreground));

        let Some(best) = &self.best else {
            return false;
        };
        self.is_at_ratio(best) && most <= gains.total(&best.score, foreground)
    }

    /// The highest gain proves an IoU only at that IoU's own ratio.
    fn is_at_ratio(&self, best: &Best) -> bool {
        self.problem.options.objective != Objective::Iou
            || best.score.iou() == self.relaxation.ratio()
    }

    /// Dinkelbach's step: moves the trial ratio to the best IoU. Says whether it moved.
    fn move_ratio(&mut self) -> bool {
        let Some(best) = self.best.as_ref().filter(|best| !self.is_at_ratio(best)) else {
            return false;
        };
        self.relaxation.reprice(best.score.iou());
        true
    }

    /// Repairs `labels`, offers the result if it is whole, and widens the cells that it needs.
    fn repair(&mut self, labels: Runs) -> Next {
        let _span = info_span!("repair").entered();
        self.problem.report(Progress::Repairing);
        let unsolved = self.relaxation.unsolved_cells();
        let (domains, relaxed) = self.relaxation.domains_and_labels();
        let request = Request {
            relaxed,
            unsolved,
            // Widening after the first result would void the bounds that were found for it.
            may_widen: self.best.is_none(),
            overfull: self.overfull,
            // Another repair of the same labels then tries other moves.
            seed: self.repairs,
        };
        self.repairs += 1;
        let Repaired {
            labels,
            missing,
            to_widen,
            mut beyond_limit,
        } = repair::run(domains, labels, &request);

        let unmet = self.relaxation.unmet(&labels);
        // What is missing meets no demand, which says nothing about the regions round it.
        if missing.is_empty() && !self.problem.options.has_automatic_reach() {
            beyond_limit.extend(unmet.iter().map(|demand| demand.block));
        }
        if !missing.is_empty() || !beyond_limit.is_empty() {
            let around = |&cell: &Cell| self.regions_around(cell, &labels);
            let overreaching = beyond_limit.iter().map(around).collect();
            self.partial = Some(Partial {
                labels,
                missing,
                overreaching,
            });
            return Next::Continue;
        }
        if !unmet.is_empty() {
            self.offer_compromise(labels, &to_widen);
            return Next::Continue;
        }
        self.offer(labels);
        if to_widen.is_empty() {
            return Next::Continue;
        }

        // The bound held for the old candidates only.
        self.bound = self.problem.ceiling();
        let work = self.effort.total / bounding::DIVISOR;
        if !self.relaxation.widen_to(&to_widen, work) {
            // Cells were widened too far to list their candidates, so the relaxation is of no use.
            return Next::Finish;
        }
        Next::Continue
    }

    /// Keeps `labels`, which need the reaches `to_widen`, unless the compromise so far is better.
    fn offer_compromise(&mut self, labels: Runs, to_widen: &[(Cell, (usize, usize))]) {
        let problem = self.problem;
        let unmet = problem.unmet(&labels).len();
        let score = problem.score(&labels);
        let is_better = |old: &Compromise| old.yields_to(problem, unmet, &score);
        if !self.compromise.as_ref().is_none_or(is_better) {
            return;
        }
        // The search goes on at the old reach, so only the compromise's own copy is widened.
        let mut reach = self.relaxation.domains().reach.clone();
        for &(cell, wider) in to_widen {
            reach.widen(cell.x as usize, cell.y as usize, wider);
        }
        let solution = Solution {
            labels,
            score,
            reach,
            bound: Some(problem.ceiling()),
            statistics: self.relaxation.statistics(),
        };
        self.compromise = Some(Compromise { solution, unmet });
    }

    /// The regions that `labels` has at and beside `cell`, and the cell's candidates.
    fn regions_around(&mut self, cell: Cell, labels: &Runs) -> Vec<RegionId> {
        let near = Rect::at(cell).grown(1, self.problem.cells).cells();
        let held = near.map(|cell| labels.get(cell.x as usize, cell.y as usize));
        let (domains, _) = self.relaxation.domains_and_labels();
        held.chain(domains.of(cell).iter().copied()).collect()
    }
}
