//! Rules that share cells, solved together and apart from all others.

use std::ops::RangeInclusive;

use toposhrink_encodings::RegionId;
use toposhrink_encodings::lazy::{Choice, Rule};

use super::domains::{DomainId, Domains};
use super::effort::Effort;
use crate::base::error::Error;
use crate::base::fraction::Ratio;
use crate::base::statistics::Statistics;
use crate::base::tuning::{cores, price};
use crate::problem::statement::Problem;
use crate::solver::choice::branch::{Branched, Brancher};
use crate::solver::choice::cores::find_cores;
use crate::solver::choice::instance::{Atom, Instance};
use crate::solver::choice::session::Session;
use crate::solver::maxsat::optimiser::Verdict;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum State {
    /// It has changed since it was last solved.
    #[default]
    Open,
    /// Its picks are optimal.
    Solved,
    /// It has used up its effort. Its picks may break its rules, and it takes no more.
    Frozen,
    /// Each of these sets of its rules is unsatisfiable.
    Refuted(Vec<Vec<usize>>),
    Failed(Error),
}

#[derive(Default)]
pub(super) struct Cluster {
    pub instance: Instance,
    /// The domain of each group.
    pub domains: Vec<DomainId>,
    /// The rule of each constraint.
    pub rules: Vec<Rule>,
    /// The rules of presence that it had when its crowds were last found.
    pub presences: usize,
    /// The regions in the largest of those.
    pub largest_crowd: usize,
    /// The atom that each group has picked.
    picks: Vec<Atom>,
    /// No picks that obey the rules cost less.
    pub lower_bound: u64,
    pub state: State,
    /// From the lowest to the highest IoU ratio at which the picks have been proven optimal. Costs
    /// are linear in the ratio, so they are optimal at every ratio between.
    pub optimal_ratios: Option<RangeInclusive<Ratio>>,
    /// Work spent on it, and on the clusters that it grew from, since its costs last changed.
    spent: u64,
    /// Work spent in the solver since it was last solved or its bound last rose.
    stalled: u64,
    /// Work that the search has yet to count.
    unbilled: u64,
    /// Of all its solving but the present session's.
    statistics: Statistics,
    session: Option<Box<Session>>,
}

impl Cluster {
    /// What the picks cost.
    pub fn cost(&self) -> u64 {
        self.instance.total(&self.picks)
    }

    /// The region that each cell has picked.
    pub fn labels<'a>(&'a self, domains: &'a Domains) -> impl Iterator<Item = Choice> + 'a {
        self.domains.iter().enumerate().map(|(group, &domain)| {
            let index = self.picks[group] - self.instance.atoms(group).start;
            let region = domains.candidates(domain)[index as usize];
            (domains.cell(domain), region)
        })
    }

    /// The rules of some constraints.
    pub fn rules_at(&self, constraints: &[usize]) -> Vec<Rule> {
        let rules = constraints.iter().map(|&index| &self.rules[index]);
        rules.cloned().collect()
    }

    pub fn has_session(&self) -> bool {
        self.session.is_some()
    }

    pub fn statistics(&self) -> Statistics {
        let mut total = self.statistics;
        if let Some(session) = &self.session {
            total += session.oracle().statistics();
        }
        total
    }

    /// The work done since this was last asked.
    pub fn take_unbilled_work(&mut self) -> u64 {
        std::mem::take(&mut self.unbilled)
    }

    /// A guess at the work of solving it once more.
    pub fn expected_work(&self) -> u64 {
        let each = if self.has_session() {
            price::LOADED
        } else {
            price::BRANCHED
        };
        each * self.instance.size() as u64
    }

    /// Whether it has a verdict, or has had all that `effort` allows one cluster.
    pub fn is_done(&self, effort: Effort) -> bool {
        self.state != State::Open || self.spent >= effort.cluster || self.stalled >= effort.stall
    }

    /// Adds a group for `domain`, whose cell now holds `held`.
    pub fn add_domain(&mut self, domain: DomainId, held: RegionId, domains: &Domains) {
        let group = self.domains.len();
        self.domains.push(domain);
        self.instance.add_group(domains.candidates(domain).len());
        self.instance.price(group, domains.gains(domain));

        let index = domains.position(domain, held).unwrap_or(0);
        let first = self.instance.atoms(group).start;
        self.picks.push(first + index as Atom);
    }

    /// Takes in `other`, whose groups follow this cluster's own. This cluster's solver carries on.
    pub fn absorb(&mut self, mut other: Self) {
        let shift = self.instance.append(&other.instance);
        self.statistics += other.statistics();
        self.domains.append(&mut other.domains);
        self.rules.append(&mut other.rules);
        self.picks
            .extend(other.picks.iter().map(|atom| atom + shift));
        // The two share no cell, and further rules can only raise the cost.
        self.lower_bound += other.lower_bound;
        self.spent += other.spent;
        self.unbilled += other.unbilled;
    }

    pub fn note_optimal_at(&mut self, ratio: Ratio) {
        self.optimal_ratios = Some(match &self.optimal_ratios {
            Some(known) => ratio.min(*known.start())..=ratio.max(*known.end()),
            None => ratio..=ratio,
        });
    }

    /// Reopens it if it is frozen. A solver that has stalled does better to start again.
    pub fn thaw(&mut self) {
        if self.state == State::Frozen {
            self.state = State::Open;
            self.stalled = 0;
            self.end_session();
        }
    }

    fn end_session(&mut self) {
        self.statistics = self.statistics();
        self.session = None;
    }

    /// Takes the gains of `domains`, which are those of a new trial `ratio`.
    pub fn reprice(&mut self, domains: &Domains, ratio: Ratio) {
        self.thaw();
        if let Some(session) = &mut self.session {
            // Recharging takes work, so it waits until the cluster needs its solver again.
            session.is_repriced = true;
        }
        self.spent = 0;
        self.stalled = 0;
        for (group, &domain) in self.domains.iter().enumerate() {
            self.instance.price(group, domains.gains(domain));
        }

        let is_known = self
            .optimal_ratios
            .as_ref()
            .is_some_and(|known| known.contains(&ratio));
        if self.state == State::Solved && is_known {
            self.lower_bound = self.cost();
        } else {
            self.state = State::Open;
            self.lower_bound = 0;
        }
    }

    /// Works on an open cluster for about `slice`. It stays open if that is not enough.
    pub fn solve(
        &mut self,
        problem: &Problem,
        effort: Effort,
        slice: u64,
        brancher: &mut Brancher,
    ) {
        let slice = slice
            .min(effort.stall)
            .min(effort.cluster.saturating_sub(self.spent));
        // A cluster that has a session has been too hard for branch and bound already.
        if !self.has_session() && effort.branching > 0 {
            self.branch(effort.branching, brancher);
        }

        if self.state == State::Open {
            let is_too_hard =
                self.instance.size() > effort.size || self.largest_crowd > effort.crowd;
            self.state = if is_too_hard {
                State::Frozen
            } else {
                self.maxsat(problem, slice).unwrap_or_else(State::Failed)
            };
        }
        if self.state == State::Solved {
            self.lower_bound = self.cost();
        }
    }

    fn spend(&mut self, work: u64) {
        self.spent += work;
        self.unbilled += work;
    }

    /// Tries branch and bound for `work`.
    fn branch(&mut self, work: u64, brancher: &mut Brancher) {
        let is_satisfied = self.instance.is_satisfied_by(&self.picks);
        // Picks that still hold spare the search all that is no cheaper.
        let upper = if is_satisfied { self.cost() } else { u64::MAX };
        match brancher.solve(&self.instance, self.lower_bound..upper, work) {
            Branched::Optimal(picks) => {
                self.picks = picks;
                self.optimal_ratios = None;
                self.state = State::Solved;
            }
            // Nothing is cheaper than the old picks.
            Branched::Refuted(_) if is_satisfied => self.state = State::Solved,
            Branched::Refuted(core) if core.len() <= cores::LONGEST_BY_BRANCHING => {
                let core = brancher.minimise(&self.instance, core, work / cores::BRANCHING_DIVISOR);
                self.state = State::Refuted(vec![core]);
            }
            // The cluster stays open, for the SAT solver to find a shorter core.
            Branched::Refuted(_) => {}
            Branched::Unfinished(bound) => self.lower_bound = bound,
        }
        self.statistics.nodes += std::mem::take(&mut brancher.nodes);
        self.spend(std::mem::take(&mut brancher.work));
    }

    /// Runs MaxSAT for `slice`, and returns the new state.
    fn maxsat(&mut self, problem: &Problem, slice: u64) -> Result<State, Error> {
        let variant = &problem.options.variant;
        if let Some(session) = &mut self.session
            && session.is_repriced
            && !session.recharge(&self.instance)?
        {
            self.end_session();
        }
        let work_before = self
            .session
            .as_ref()
            .map_or(0, |session| session.oracle().work());
        let session = match &mut self.session {
            Some(session) => session,
            none => none.insert(Box::new(Session::new(variant, problem.stop)?)),
        };
        let old_picks = self.picks.clone();
        let old_bound = session.lower_bound();
        let verdict = session.solve(&self.instance, &mut self.picks, slice)?;
        let work = session.oracle().work() - work_before;

        let has_stalled = verdict == Verdict::Unfinished && session.lower_bound() == old_bound;
        self.stalled = if has_stalled { self.stalled + work } else { 0 };
        self.lower_bound = self.lower_bound.max(session.lower_bound());
        // The ratios that are known belong to the old picks.
        if self.picks != old_picks {
            self.optimal_ratios = None;
        }
        self.spend(work);

        match verdict {
            Verdict::Optimal => Ok(State::Solved),
            Verdict::Unfinished => Ok(State::Open),
            Verdict::Unsatisfiable => {
                let limit = slice.max(cores::WORK_FACTOR * work);
                let (cores, oracle) = find_cores(&self.instance, variant, problem.stop, limit)?;
                self.spend(oracle.work());
                self.statistics += oracle.statistics();
                Ok(State::Refuted(cores))
            }
        }
    }
}
