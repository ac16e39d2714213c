//! Rules that share cells, solved together and apart from all others.

use toposhrink_encodings::lazy::Rule;

use super::branch::{Brancher, Outcome};
use super::effort;
use super::instance::{Atom, Instance};
use super::session::{self, Session};
use super::sites::SiteId;
use crate::base::error::Error;
use crate::base::statistics::Statistics;
use crate::base::stop::Stop;
use crate::options::variant::Variant;
use crate::problem::objective::Ratio;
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
    /// The cell of each group.
    pub sites: Vec<SiteId>,
    /// The rule of each constraint.
    pub rules: Vec<Rule>,
    pub picks: Vec<Atom>,
    /// No picks that obey the rules cost less.
    pub lower_bound: u64,
    pub state: State,
    /// The lowest and highest IoU ratios at which the picks have been proven optimal. Costs are
    /// linear in the ratio, so they are optimal at every ratio between.
    pub steady: Option<(Ratio, Ratio)>,
    /// Work spent on it, and on the clusters that it grew from, since its costs last changed.
    pub spent: u64,
    /// Work spent in the solver since it was last solved or its bound last rose.
    pub stalled: u64,
    /// Work and statistics that the search has yet to collect.
    pub uncollected: (u64, Statistics),
    pub session: Option<Box<Session>>,
}

/// What solving needs besides the cluster.
#[derive(Clone, Copy)]
pub(super) struct Means<'a> {
    pub variant: &'a Variant,
    pub stop: &'a Stop,
    /// The work that branch and bound may do before MaxSAT takes over.
    pub branching: u64,
    /// The most work that a cluster may take. One that costs more just to load is frozen at once.
    pub most: u64,
}

impl Cluster {
    /// Works on an open cluster for about `effort`. It stays open if that is not enough.
    pub fn solve(&mut self, means: Means, effort: u64, brancher: &mut Brancher) {
        if self.session.is_none() && means.branching > 0 {
            self.branch(means.branching, brancher);
        }
        if self.state == State::Open && effort::of_loading(self.instance.size()) > means.most {
            self.state = State::Frozen;
        }
        if self.state == State::Open
            && let Err(error) = self.maxsat(means, effort)
        {
            self.state = State::Failed(error);
        }
        if self.state == State::Solved {
            self.lower_bound = self.instance.total(&self.picks);
        }
    }

    fn spend(&mut self, work: u64) {
        self.spent += work;
        self.uncollected.0 += work;
    }

    fn branch(&mut self, effort: u64, brancher: &mut Brancher) {
        /// A core longer than this is left to the SAT solver to shorten.
        const LONGEST_MINIMISED: usize = 100;
        brancher.work = 0;
        brancher.nodes = 0;
        let known = self
            .instance
            .is_satisfied_by(&self.picks)
            .then(|| self.instance.total(&self.picks));
        match brancher.solve(
            &self.instance,
            (self.lower_bound, known.unwrap_or(u64::MAX)),
            effort,
        ) {
            Outcome::Optimal(picks) => {
                (self.picks, self.state, self.steady) = (picks, State::Solved, None)
            }
            Outcome::Refuted(_) if known.is_some() => self.state = State::Solved,
            Outcome::Refuted(core) if core.len() <= LONGEST_MINIMISED => {
                self.state =
                    State::Refuted(vec![brancher.minimise(&self.instance, core, effort / 16)]);
            }
            Outcome::Refuted(_) => {}
            Outcome::Unfinished(bound) => self.lower_bound = bound,
        }
        self.uncollected.1.nodes += brancher.nodes;
        self.spend(brancher.work);
    }

    fn maxsat(&mut self, means: Means, effort: u64) -> Result<(), Error> {
        let before = self
            .session
            .as_ref()
            .map_or(0, |session| session.oracle().work());
        let session = match &mut self.session {
            Some(session) => session,
            none => none.insert(Box::new(Session::new(means.variant, means.stop)?)),
        };
        let old_picks = self.picks.clone();
        let old_bound = session.lower_bound();
        let verdict = session.solve(&self.instance, &mut self.picks, effort)?;
        let work = session.oracle().work() - before;
        self.stalled = if verdict == Verdict::Unfinished && session.lower_bound() == old_bound {
            self.stalled + work
        } else {
            0
        };
        self.lower_bound = self.lower_bound.max(session.lower_bound());
        self.steady = self.steady.filter(|_| self.picks == old_picks);
        self.spend(work);
        match verdict {
            Verdict::Optimal => self.state = State::Solved,
            Verdict::Unfinished => {}
            Verdict::Unsatisfiable => {
                let (cores, oracle) = session::cores(
                    &self.instance,
                    means.variant,
                    means.stop,
                    effort.max(4 * work),
                )?;
                self.spend(oracle.work());
                self.uncollected.1 += oracle.statistics();
                self.state = State::Refuted(cores);
            }
        }
        Ok(())
    }

    /// Drops the solver, keeping its statistics.
    pub fn close_session(&mut self) {
        if let Some(session) = self.session.take() {
            self.uncollected.1 += session.oracle().statistics();
        }
    }

    /// Takes in `other`, whose groups follow this cluster's own. This cluster's solver carries on.
    pub fn absorb(&mut self, mut other: Self) {
        other.close_session();
        let shift = self.instance.append(&other.instance);
        self.sites.append(&mut other.sites);
        self.rules.append(&mut other.rules);
        self.picks
            .extend(other.picks.iter().map(|atom| atom + shift));
        self.lower_bound += other.lower_bound;
        self.spent += other.spent;
        self.uncollected.0 += other.uncollected.0;
        self.uncollected.1 += other.uncollected.1;
    }
}
